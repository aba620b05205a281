from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.lm.sources import from_grammar
from asr_factory.reports.alike import alike_commands
from asr_factory.reports.commands import commands_of, without_skip_words
from asr_factory.reports.near_strings import near_pairs
from asr_factory.reports.word_use import of_commands

COSTS = np.array([[0, 0.3, 1], [0.3, 0, 0.55], [1, 0.55, 0]])
INTENTS = """
intents:
  Take: {data: [{sentences: ["[so] (pat|pad)", "lumo {what}", "kurels lumo {what}"]}]}
  Hit: {urgent: true, data: [{sentences: ["bat"]}]}
lists:
  what: {values: [fin, vin, rokus]}
skip_words: [merino]
"""


def grammar(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return without_skip_words(from_grammar(folder / name, str.split), folder / name, str.split)


def alike(commands):
    found = alike_commands(commands, {word: tuple(word) for c in commands.sentences for word in c.words})
    return found, {frozenset(command["text"] for command in pair["commands"]): pair for pair in found["pairs"]}


@cache
def plain_distance(one, other, gap):
    if not one or not other:
        return gap * len(one + other)
    changed = plain_distance(one[1:], other[1:], gap) + COSTS[one[0], other[0]]
    return min(changed, plain_distance(one[1:], other, gap) + gap, plain_distance(one, other[1:], gap) + gap)


@given(
    st.lists(st.tuples(st.lists(st.integers(0, 2), max_size=6).map(tuple), st.integers(0, 3)), max_size=25),
    st.sampled_from([0.4, 0.75]),
)
def test_the_pruned_search_equals_brute_force(items, gap):
    strings, classes = [string for string, _ in items], [kind for _, kind in items]
    found = near_pairs(strings, classes, COSTS, gap, 1.27)
    for (one, other), distance in found.items():
        assert classes[one] != classes[other]
        assert distance == pytest.approx(plain_distance(strings[one], strings[other], gap))
    for index, (string, kind) in enumerate(items):
        nearest = min((plain_distance(string, other, gap) for other, its in items if its != kind), default=9)
        reported = min((distance for pair, distance in found.items() if index in pair), default=None)
        assert reported == (pytest.approx(nearest) if nearest < 1.27 else None)


def test_only_different_meanings_are_paired_and_each_difference_once(tmp_path):
    found, pairs = alike(commands_of(grammar(tmp_path, "g.yaml", INTENTS)))
    assert (found["sentences"], found["sampled"]) == (11, False)
    assert frozenset({"pat", "pad"}) not in pairs
    assert [command["urgent"] for command in pairs[frozenset({"pat", "bat"})]["commands"]] == [True, False]
    assert pairs[frozenset({"lumo fin", "lumo vin"})]["cases"] == 2
    assert not any("rokus" in text for pair in pairs for text in pair)


def test_each_intent_weighs_the_same(tmp_path):
    weights = of_commands(commands_of(grammar(tmp_path, "g.yaml", INTENTS))).weights
    assert weights["bat"] == pytest.approx(weights["pat"] + weights["pad"] + weights["lumo"])
    assert "merino" not in weights


def test_every_phrase_is_a_command_and_near_sounds_come_first(tmp_path):
    _, pairs = alike(commands_of(grammar(tmp_path, "g.txt", "mesu pat\nmesu bat\nkoril\nkorif\nsunifelo\n")))
    assert list(pairs) == [{"mesu pat", "mesu bat"}, {"koril", "korif"}]


@pytest.mark.parametrize("rest", ["<w> " * 14, "<w>+"])
def test_a_huge_or_endless_grammar_is_sampled_and_its_near_words_are_still_found(tmp_path, rest):
    text = f"#JSGF V1.0;\ngrammar g;\npublic <c> = (pat | bat) {rest};\n<w> = rokus | limena | fusoti | ekalumi;"
    found, pairs = alike(commands_of(grammar(tmp_path, "g.jsgf", text), limit=200))
    assert found["sampled"] and found["sentences"] <= 200
    assert [{text.split()[0] for text in pair} for pair in pairs] == [{"pat", "bat"}]
