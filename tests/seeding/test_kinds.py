"""Three languages have the same sounds, but for the `i` of `z`, which is unlike any other."""

import itertools
from functools import cache
from typing import get_args

import numpy as np
import pytest

from asr_factory.acoustic.context_tree import INSIDE
from asr_factory.acoustic.statistics import GaussianStats
from asr_factory.phones.tags import sound_of
from asr_factory.seeding.kinds import Sharing
from asr_factory.seeding.recipe import Kind
from asr_factory.training.tying import grow_tree

SOUNDS = "aeipts"
TAGGED = [f"{language}:{sound}" for language in "xyz" for sound in SOUNDS]
PHONES = ("sil", *SOUNDS, *TAGGED)
# `e` is next to `a`, nearer even than one language's `a` is to another's.
MEANS = {"sil": 0, "a": 10, "e": 10.01, "i": 20, "p": 30, "t": 40, "s": 50, "z:i": 70}
ACCENTS = {"x": 0, "y": 0.1, "z": 0.3, "s": 0}


@cache
def tied(kind, leaves=200):
    """Each phone's state in a tree of one state a phone, grown on the tagged phones alone."""
    heard = ["sil", *TAGGED]
    means = np.array([MEANS.get(phone, MEANS[sound_of(phone)]) + ACCENTS[phone[0]] for phone in heard])
    sums = 100 * np.stack([means, means**2 + 1, np.ones(len(heard))], axis=1)
    columns = np.array([(0, PHONES.index(phone), 0, INSIDE, 0) for phone in heard])
    tree = grow_tree(columns, GaussianStats(sums, 1), (len(PHONES), 1), leaves, rule=Sharing(kind, PHONES))
    states = tree.lookup(np.array([(0, phone, 0, INSIDE) for phone in range(len(PHONES))]))[:, 0]
    assert set(states) == set(range(tree.states))
    return dict(zip(PHONES, states.tolist(), strict=True))


def shared(states):
    return {(one, other) for one, other in itertools.combinations(TAGGED, 2) if states[one] == states[other]}


SAME_SOUND = shared({phone: sound_of(phone) for phone in TAGGED})


@pytest.mark.parametrize("kind", get_args(Kind))
def test_silence_is_alone_and_a_plain_sound_gets_a_state_that_was_trained_on_it(kind):
    states = tied(kind)
    assert list(states.values()).count(states["sil"]) == 1
    for sound in SOUNDS:
        assert states[sound] in {states[f"{language}:{sound}"] for language in "xyz"}


@pytest.mark.parametrize("kind", ["pooled", "tree"])
def test_these_never_tell_languages_apart(kind):
    assert shared(tied(kind)) == SAME_SOUND


def test_not_merged_shares_nothing():
    assert not shared(tied("not-merged"))


def test_post_merged_joins_what_sounds_alike_but_never_within_a_language():
    pairs = shared(tied("post-merged"))
    assert {("x:i", "y:i"), ("x:p", "y:p"), ("x:a", "y:a")} & pairs and len(pairs) >= len(SOUNDS)
    assert not any(one[0] == other[0] or "z:i" in (one, other) for one, other in pairs)
    assert all(abs(MEANS[sound_of(one)] - MEANS[sound_of(other)]) < 1 for one, other in pairs)


def test_a_small_tree_joins_sounds_but_never_a_vowel_and_a_consonant():
    states = tied("tree", leaves=3)
    assert [{states[sound] for sound in group} for group in ("aei", "pts")] == [{states["a"]}, {states["p"]}]
    assert states["a"] != states["p"]
    assert tied("tree", leaves=6)["a"] == tied("tree", leaves=6)["e"] != tied("tree", leaves=6)["i"]


def test_the_language_tree_parts_a_language_where_it_differs():
    states = tied("language-tree", leaves=8)
    assert states["i"] == states["x:i"] == states["y:i"] != states["z:i"]
    assert states["p"] == states["x:p"] == states["z:p"]
