"""What a corpus may change of a seed, and how far."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.corpus.utterance import Utterance
from asr_factory.porting.association import associate
from asr_factory.porting.blending import blend
from asr_factory.porting.knowledge import Source
from asr_factory.porting.voices import effective_voices, trust
from toy import random_mixtures

SOUNDS = ("sil", "a", "e", "i", "ɛ", "k", "s")


@given(st.lists(st.sampled_from([0, 0.01, 0.3, 0.5, 0.99, 1]), min_size=1, max_size=6), st.integers(0, 100))
def test_a_blend_is_the_weighted_sum_of_both_densities(shares, number):
    rng, rounded = np.random.default_rng(number), np.round(shares, 1)
    prior, learnt = (random_mixtures(rng, len(shares), 2) for _ in range(2))
    blended, frames = blend(prior, learnt, np.array(shares)), rng.standard_normal((5, 2), np.float32)
    wanted = (1 - rounded) * np.exp(prior.score(frames)) + rounded * np.exp(learnt.score(frames))
    np.testing.assert_allclose(np.exp(blended.score(frames)), wanted, rtol=1e-3)
    sizes = np.diff(prior.first) * (rounded < 1) + np.diff(learnt.first) * (rounded > 0)
    np.testing.assert_array_equal(np.diff(blended.first), sizes)


@pytest.mark.parametrize(
    ("seconds", "voices"),
    [
        ({}, 0),
        ({"a": [600] * 60}, 1),
        ({"a": [6], "b": [3, 3], "c": [1, 2, 3]}, 3),
        ({"a": [3], "b": [1]}, 1.6),
        ({"a": [3600], **{str(number): [1] for number in range(18)}}, 1.01),
    ],
)
def test_voices_count_by_their_share_of_the_audio(seconds, voices):
    utterances = [Utterance("", None, name, "", seconds=length) for name, own in seconds.items() for length in own]
    assert effective_voices(utterances) == pytest.approx(voices, abs=0.001)


def test_one_voice_never_outweighs_the_seed_and_many_do():
    frames = np.array([0, 10, 1e3, 1e9])
    one, many = trust(frames, 1), trust(frames, 200)
    assert one[0] == many[0] == 0 and (np.diff(one) > 0).all()
    assert one[-1] < 0.25 and many[-1] > 0.95


def associated(sources, heard, method="nearest"):
    phones = ("sil", *sources)
    counts = np.array([[heard.get(phone, {}).get(sound, 0) for sound in SOUNDS] for phone in phones], float)
    return associate({phone: Source((own,), 1.0, method) for phone, own in sources.items()}, counts, phones, SOUNDS)


@pytest.mark.parametrize(
    ("heard", "source"),
    [
        ({"e": 90, "i": 30}, "e"),
        ({"e": 90, "sil": 900}, "e"),
        ({"e": 89, "i": 30}, "i"),  # no clear lead
        ({"e": 29}, "i"),  # too few frames
        ({"k": 900}, "i"),  # nothing like it
        ({}, "i"),
    ],
)
def test_a_source_changes_only_on_clear_evidence(heard, source):
    found = associated({"ɪ": "i"}, {"ɪ": heard, "sil": {"a": 500}})
    assert list(found) == ["ɪ"]
    assert (found["ɪ"].phones, found["ɪ"].method) == ((source,), "nearest" if source == "i" else "association")


def test_an_override_stays():
    assert associated({"ɪ": "i"}, {"ɪ": {"e": 900}}, "override")["ɪ"] == Source(("i",), 1.0, "override")


def test_two_phones_in_use_never_become_one():
    assert associated({"ɪ": "i", "e": "e"}, {"ɪ": {"e": 900}, "e": {"e": 5}})["ɪ"].phones == ("i",)
    assert associated({"ɪ": "i", "e": "e"}, {"ɪ": {"e": 900}})["ɪ"].phones == ("e",)  # nobody says e
    found = associated({"ɪ": "i", "ɛ": "ɛ"}, {"ɪ": {"e": 100}, "ɛ": {"e": 900}})
    assert (found["ɪ"].phones, found["ɛ"].phones) == (("i",), ("e",))
