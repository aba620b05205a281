"""Twelve digits make 10^12 sentences, so a command that listed them would never end."""

import math

import pytest

import asr_factory
from asr_factory.bundle.bundle import load_bundle
from asr_factory.lm.sources import from_arpa, from_grammar
from synthetic_speech import speak

NUMBER = "dial one two three four five six seven eight nine zero one two"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vast")
    (folder / "dial.yaml").write_text(f"intents: {{Dial: {{data: [{{sentences: ['dial{' {0..9:n}' * 12}']}}]}}}}")
    (folder / "spec.yaml").write_text("extends: en\ngrammar: dial.yaml\n")
    asr_factory.build(folder / "spec.yaml", folder / "dial.bundle", seed="mfcc")
    return folder / "dial.bundle"


def test_it_is_built_small_and_recognized(bundle, tmp_path):
    graph = load_bundle(bundle).task.graph
    assert (graph.sentence_counts(13).sum(), len(graph.arc_word)) == (10**12, 121)
    result = asr_factory.load(bundle, threshold=0).recognize(speak(tmp_path / "number.wav", NUMBER, "en-us", 130))
    assert (result.intent, len(result.slots["n"])) == ("Dial", 12)


def test_it_gives_prompts_and_an_audit(bundle):
    commands = [prompt["text"] for prompt in asr_factory.prompts(bundle)["prompts"] if prompt["intent"] == "Dial"]
    assert commands and all(len(text.split()) == 13 for text in commands)
    [language] = asr_factory.audit(bundle.with_name("spec.yaml"), seed="mfcc")["languages"]
    assert language["alike"]["sampled"]


def test_it_is_exported(bundle, tmp_path):
    [jsgf], [arpa] = (asr_factory.export(bundle, tmp_path, to=to) for to in ("jsgf", "arpa"))
    assert from_grammar(jsgf, str.split).graph.log_probability(NUMBER.split()) == pytest.approx(-12 * math.log(10))
    assert from_arpa(arpa, str.split).graph.log_probability(NUMBER.split()) > -50
    asr_factory.export(bundle, tmp_path / "kaldi", to="kaldi")
    assert len((tmp_path / "kaldi" / "G.txt").read_text().splitlines()) == 122
