"""What format 2 added, every later version reads. If one of these fails, mend the code and not the files."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest
import yaml

import asr_factory
from asr_factory.building.inputs import language_for
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, stored_format
from asr_factory.dialogue.file import load_dialogue_file
from asr_factory.lm.tasks import spec_language_model
from asr_factory.spec.loading import load_spec
from formats.test_format_1 import assert_holds

FOLDER = Path(__file__).parent / "2"
CLIPS = FOLDER.parent / "1"
BUNDLE, EXPECTED = FOLDER / "verified.bundle", json.loads((FOLDER / "expected.json").read_bytes())


@pytest.mark.parametrize("name", ["verified", "dialogue", "memory", "words"])
def test_it_opens_whole(name, tmp_path):
    save_bundle(load_bundle(stored := FOLDER / f"{name}.bundle"), tmp_path / "b")
    assert_holds(read_parts(tmp_path / "b"), read_parts(stored))
    assert stored_format(stored) == 2


def test_it_has_its_verifier_and_rivals():
    bundle = load_bundle(BUNDLE)
    assert bundle.calibration.verifier
    assert ("never",) in bundle.task.rivals["negators"] and set(bundle.task.meanings.risky) == {"Light"}


@pytest.mark.parametrize("grammar", [None, FOLDER / "intents.yaml"])
def test_it_recognizes_alike(grammar):
    recognizer = asr_factory.load(BUNDLE, grammar=grammar, threshold=0)
    for clip, expected in EXPECTED.items():
        assert_holds(asdict(recognizer.recognize(CLIPS / clip)), expected, 0.035)


@pytest.mark.parametrize(
    ("name", "call", "confidence"),
    [("dialogue", "help me", 0.918), ("memory", "help me", 0.892), ("words", "nurse", 0.892)],
)
def test_what_was_learned_is_heard_alike(name, call, confidence):
    recognizer = asr_factory.load(FOLDER / f"{name}.bundle")
    results = [recognizer.recognize(CLIPS / clip) for clip in EXPECTED]
    assert [result.text for result in results] == [call, "light off", "water"]
    assert results[1].confidence == pytest.approx(confidence, abs=0.035)


def test_a_spec_says_the_same():
    stated, spec = yaml.safe_load((FOLDER / "spec.yaml").read_bytes()), load_spec(FOLDER / "spec.yaml").to_json()
    assert_holds(*json.loads(json.dumps([spec, {key: stated[key] for key in ("text", "rivals")}])))
    assert [corpus["format"] for corpus in spec["corpora"]] == ["untranscribed"]


def test_its_grammars_combine():
    spec = load_spec(FOLDER / "spec.yaml")
    meanings = spec_language_model(spec, language_for(spec)).meanings
    assert meanings.resolve(["wake-up", "call", "at", "half", "past", "two"]).intent == "Wake"
    said = ["wet one", "phone my son", "false alarm"]
    assert [asdict(meanings.resolve(sentence.split())) for sentence in said] == [
        {"intent": "Fetch", "slots": {"thing": "water"}, "urgent": True, "risky": False},
        {"intent": "CallPerson", "slots": {"person": "son"}, "urgent": False, "risky": False},
        {"intent": "CancelAlarm", "slots": {}, "urgent": False, "risky": True},
    ]
    assert asr_factory.check(FOLDER / "spec.yaml", corpus=CLIPS / "clips.tsv")["untranslated"]


def test_a_dialogue_file_says_the_same():
    stated, own = yaml.safe_load((FOLDER / "dialogue.yaml").read_bytes()), load_dialogue_file(FOLDER / "dialogue.yaml")
    plain = stated.keys() - {"prompts", "answers", "answer_intents"}
    assert own.model_dump(include=plain) == {key: stated[key] for key in plain}
    assert (own.answers.yes, own.answers.cancel, own.answer_intents) == (["water [please]"], ["stop"], ["Wake"])
    assert own.prompts.question.audio.samefile(CLIPS / "help-me.flac") and own.prompts.raised.text == "Sent."
    other = load_dialogue_file(FOLDER / "dialogue-piper.yaml")
    assert (other.voice, other.piper, other.prompts) == (None, FOLDER / "voice.onnx", own.prompts)
