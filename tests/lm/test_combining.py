"""Several grammars together, and one that extends another."""

import math
import time
from itertools import islice, product

import pytest

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar
from asr_factory.lm.tasks import grammar_notes, spec_language_model
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.spec.loading import load_spec

HOME = """
extends: home-care
intents:
  CallForHelp: {data: [{sentences: [mayday]}]}
  Unlock: {risky: true, data: [{sentences: ["[<could_you>] unlock the {room}"]}]}
lists:
  person: {values: [Maria, {in: my daughter, out: Anna}]}
  minutes: {values: [{in: ninety, out: 90}]}
"""


@pytest.fixture
def read(tmp_path, language):
    def build(*names, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
        return from_grammar([tmp_path / name for name in names], language("en"))

    return build


def meaning(model, sentence):
    return (
        model.meanings.resolve(sentence.split()) if model.graph.log_probability(sentence.split()) > -math.inf else None
    )


def test_an_extension_adds_intents_sentences_and_values(read):
    model = read("home.yaml", home_yaml=HOME)
    expected = {
        "help me": IntentMatch("CallForHelp", urgent=True),
        "mayday please": IntentMatch("CallForHelp", urgent=True),
        "can you unlock the kitchen": IntentMatch("Unlock", {"room": "kitchen"}, risky=True),
        "call maria": IntentMatch("PhonePerson", {"person": "Maria"}),
        "call my son": IntentMatch("PhonePerson", {"person": "son"}),
        "remind me about my pills in ninety minutes": IntentMatch("RemindMedicine", {"minutes": 90}),
        "remind me about my pills in ten minutes": IntentMatch("RemindMedicine", {"minutes": 10}),
    }
    assert {sentence: meaning(model, sentence) for sentence in expected} == expected
    assert model.meanings.resolve_all(["call", "my", "daughter"]) == [IntentMatch("PhonePerson", {"person": "Anna"})]


def test_files_of_every_kind_combine_and_keep_their_own_lists(read):
    model = read(
        "home-care",
        "a.yaml",
        "b.gram",
        "c.txt",
        a_yaml='intents: {Feed: {data: [{sentences: ["feed {person}"]}]}}\nlists: {person: {values: [Rex]}}',
        b_gram="public <count> = (up | down)+;",
        c_txt="good night",
    )
    said = ("help", "feed rex", "up up down", "good night", "call rex", "feed my son", "up help")
    assert [(found := meaning(model, s)) and (found.intent, found.urgent) for s in said] == [
        *(("CallForHelp", True), ("Feed", False), ("count", False), (None, False)),
        *(None, None, None),
    ]


def test_a_spec_may_list_grammars(tmp_path, language):
    (tmp_path / "c.txt").write_text("good night")
    (tmp_path / "spec.yaml").write_text("extends: en\ngrammar: [home-care, c.txt]")
    model = spec_language_model(load_spec(tmp_path / "spec.yaml"), language("en"))
    assert meaning(model, "help").urgent
    assert meaning(model, "good night")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("extends: homecare", r"a\.yaml:1: extends 'homecare', which is neither"),
        ("extends: a.yaml", "goes in a circle"),
        ("extends: [a, b]", "takes one name"),
        ("lists: {person: {values: [Rex]}}", "begin with `extends: home-care`"),
        ("extends: home-care\nlists:\n  person:\n    values: ['(Rex']", r"a\.yaml:4: .*unmatched"),
        ("extends: home-care\nintents: {CallForHelp: {risky: true}}", "cannot be both urgent"),
        ("intents: {CallForHelp: {risky: true, data: [{sentences: [hi]}]}}", "makes CallForHelp risky, but en.yaml"),
        ("intents: {}", r"a\.yaml: the grammar accepts no sentence"),
    ],
)
def test_a_mistake_names_its_file(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("home-care", "a.yaml", a_yaml=text)


def test_five_thousand_names_are_compiled_and_pronounced_in_five_seconds(read, language):
    syllables = [consonant + vowel for consonant in "bdfklmnprst" for vowel in "ao"]
    names = ["".join(parts).title() for parts in islice(product(syllables, repeat=3), 5000)]
    start = time.process_time()
    model = read("a.yaml", a_yaml=f"extends: home-care\nlists: {{person: {{values: [{', '.join(names)}]}}}}")
    grammar_notes(model, language("en"), language("en").pronounce(model.graph.words, model.spellings))
    assert time.process_time() - start < 5
    assert meaning(model, f"call {names[-1].lower()}").slots == {"person": names[-1]}
