"""Spotting and the rival search, on planted scores: each frame fits one state, and no other."""

import numpy as np
import pytest

from asr_factory.lm.sources import from_grammar
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.rivals import COSTS, RivalSearch
from asr_factory.search.spotting import Spotter
from asr_factory.search.surroundings import Surroundings, other_speech_seconds
from asr_factory.search.vocabulary import Variant
from toy import random_model, state_chain

MODEL = random_model(np.random.default_rng(0), "abcdefghijklmnopqrstuvwxyz", splits=0)
SETTINGS = SearchSettings(lm_weight=10, word_penalty=-1)
FRAMES_PER_STATE = 4
RIVALS = {
    "negators": [("not",), ("never",), ("do", "not")],
    "questions": [("why",), ("did", "you")],
    "frequent": [("the",), ("oh",)],
    "numbers": [("six",), ("sixty",), ("two",)],
}


class Spelled(dict):
    def __missing__(self, word):
        return (Variant(tuple(word)),)


def vocabulary(words):
    return {word: Spelled()[word] for word in words}


def scores(text):
    """An underscore is a pause."""
    units = [(0,) if word == "_" else tuple(MODEL.phone_index[letter] for letter in word) for word in text.split()]
    states = np.repeat(state_chain(MODEL, [(0,), *units, (0,)]), FRAMES_PER_STATE)
    return np.where(states[:, None] == np.arange(MODEL.tree.states), 0, -25).astype(np.float32)


def hits(tmp_path, text, phrases=("help", "help me up", "lamp to six")):
    (tmp_path / "g.txt").write_text("\n".join(phrases))
    graph = from_grammar(tmp_path / "g.txt", lambda line: tuple(line.split())).graph
    found = Spotter(MODEL, graph, vocabulary(graph.words), SETTINGS).hits(scores(text), np.asarray)
    letters = "_" + text.replace(" ", "")
    each = FRAMES_PER_STATE * MODEL.tree.states_per_phone
    return [(letters[round(hit.start / each) : round(hit.whole_until / each)], hit.may_go_on) for hit in found]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("help", ["help"]),
        ("zzz qwq help qwq zzz", ["help"]),
        ("help help _ help", ["help"] * 3),
        ("qwq lamp to six help me up zzz", ["lamptosix", "helpmeup"]),
        ("help _ _ _ me _ up", ["help___me_up"]),
        ("help me zzz qwq lamp to six", ["help", "lamptosix"]),
        ("lamp to zzz qwq zzz qwq help", ["help"]),
        ("lamp qwq zzz to six", []),
        ("zzz qwq _ _", []),
    ],
)
def test_every_whole_sentence_is_found_wherever_it_stands(tmp_path, text, wanted):
    assert [letters for letters, _ in hits(tmp_path, text) if letters] == wanted


def test_a_beginning_may_go_on_only_while_silence_follows(tmp_path):
    assert hits(tmp_path, "lamp to _ _") == [("", True)]
    assert hits(tmp_path, "help me _ _") == [("help", True)]
    assert not any(may_go_on for _, may_go_on in hits(tmp_path, "lamp to _ zzz qwq _"))


def test_the_rest_of_the_grammar_changes_nothing(tmp_path):
    others = [f"{a}{b}{c}j k{a}" for a in "bcdfg" for b in "bcdfgjk" for c in "bcdfgjkvxy"]
    assert hits(tmp_path, "zzz help qwq", ["help", *others]) == hits(tmp_path, "zzz help qwq", ["help"]) != []


def rival(sentence, text, is_urgent=False):
    words = tuple(sentence.split())
    known = vocabulary([*words, *(word for phrases in RIVALS.values() for phrase in phrases for word in phrase)])
    said = text.split()
    places = [place for place, word in enumerate(said) if word in words]
    last_pause = len(scores("")) // 2
    frames = slice(*(len(scores(" ".join(said[:end]))) - last_pause for end in (places[0], places[-1] + 1)))
    return RivalSearch(MODEL, SETTINGS, known, RIVALS, words, is_urgent, range(len(words))).best(scores(text), frames)


@pytest.mark.parametrize(
    ("sentence", "text"),
    [
        ("cancel alarm", "do not cancel alarm"),
        ("cancel alarm", "never _ _ _ cancel alarm"),
        ("cancel alarm", "not the cancel alarm"),
        ("cancel alarm", "cancel not alarm"),
        ("cancel alarm", "cancel alarm not"),
        ("cancel alarm", "why cancel alarm"),
        ("we cancel alarm", "did you cancel alarm"),
        ("am not fine", "am fine"),
        ("false alarm", "alarm"),
        ("lamp six", "lamp sixty"),
        ("lamp sixty", "lamp sixty two"),
    ],
)
def test_a_change_of_meaning_beats_the_sentence(sentence, text):
    found = rival(sentence, text)
    assert found.margin < 0 and found.words == tuple(text.replace("_", "").split())


@pytest.mark.parametrize(
    "text", ["lamp sixty", "oh lamp the sixty", "zzz qwq _ lamp _ sixty _ qwq", "not zzz qwq lamp sixty"]
)
def test_harmless_words_around_it_do_not(text):
    assert rival("lamp sixty", text).margin >= min(COSTS.values())


@pytest.mark.parametrize(("sentence", "text"), [("we hy fell", "why fell"), ("t wo fell", "why fell")])
def test_one_question_word_does_not_stand_for_two_hurried_words(sentence, text):
    assert rival(sentence, text, True).words != tuple(text.split())


def test_a_negator_after_a_call_for_help_counts_only_as_its_last_word():
    assert rival("bleed", "bleed never _", True).margin < 0 < rival("bleed", "bleed never zzz qwq", True).margin


def surroundings(before_db, after_db):
    """A second of speech between two seconds of other speech on each side, or of silence where the level is None."""
    levels = np.repeat([-60 if level is None else level for level in (before_db, 0, after_db)], [100, 50, 100])
    return Surroundings((levels > -60) * 1.0, 10 ** (levels / 10), np.arange(250) / 50, slice(100, 150), 50)


@pytest.mark.parametrize(("before", "after", "seconds"), [(None, None, 0), (-12, -12, 0), (0, None, 1), (0, 0, 1.65)])
def test_only_speech_about_as_loud_counts_as_other_words(before, after, seconds):
    assert other_speech_seconds(surroundings(before, after).measures()) == pytest.approx(seconds, abs=0.05)


@pytest.mark.parametrize(("before", "after", "weight"), [(-12, None, 1), (-12, -12, 0), (0, -12, 1)])
def test_a_soft_word_may_negate_unless_it_is_as_soft_as_the_background(before, after, weight):
    assert surroundings(before, after).foreground()[90] == pytest.approx(weight)
