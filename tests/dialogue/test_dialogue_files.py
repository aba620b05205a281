"""From a dialogue's YAML into a bundle, and out again."""

import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from asr_factory import InputError
from asr_factory.bundle.bundle import bundle_to_parts, load_bundle
from asr_factory.bundle.container import write_parts
from asr_factory.bundle.dialogue import PROMPTS, Prompt
from asr_factory.dialogue.compiling import dialogue_for, with_dialogue_of
from asr_factory.dialogue.file import load_dialogue_file, shipped_dialogue
from asr_factory.files.shipped import shipped
from asr_factory.spec.loading import shipped_names

TONE = 0.2 * np.sin(np.arange(8000) / 3)


@pytest.fixture(scope="module")
def bundle(mfcc_bundle):
    return load_bundle(mfcc_bundle)


@pytest.fixture
def compiled(bundle, mfcc_bundle, tmp_path):
    def compile_text(text):
        (path := tmp_path / "own.yaml").write_text(f"extends: en\n{text}\n", encoding="utf-8")
        return dialogue_for(bundle, mfcc_bundle, path)

    return compile_text


@pytest.mark.parametrize("code", shipped_names(shipped("recipes") / "dialogue"))
def test_no_shipped_prompt_ends_in_an_answer(code):
    stated = load_dialogue_file(shipped_dialogue(f"{code}-XX"))
    answers = {sentence.split()[0].strip("()[]").lower() for _, sentences in stated.answers for sentence in sentences}
    assert not {prompt.text.rstrip("?. ").split()[-1].lower() for _, prompt in stated.prompts} & answers


def test_a_build_holds_the_languages_dialogue_and_the_same_one_each_time(bundle, mfcc_bundle):
    again = dialogue_for(bundle, mfcc_bundle)
    assert bundle.dialogue.prompts["question"].words == ("do", "you", "need", "help")
    assert bundle.dialogue.rules == again.rules
    assert all(np.array_equal(bundle.dialogue.prompts[name].coded, again.prompts[name].coded) for name in PROMPTS)
    assert set(bundle.dialogue.answers.meanings.risky) == {"no", "cancel"}


def test_another_model_keeps_the_prompts_and_gets_the_answers_again(bundle, mfcc_bundle):
    moved = with_dialogue_of(bundle, replace(bundle, dialogue=None), mfcc_bundle).dialogue
    assert moved.prompts is bundle.dialogue.prompts and moved.answers.graph.words == bundle.dialogue.answers.graph.words


def test_prompts_lose_little_in_one_byte_a_sample():
    assert np.std(Prompt.of((), TONE).samples - TONE) < 0.02 * np.std(TONE)


def test_a_recording_is_trimmed_and_piper_speaks_the_rest(compiled, tmp_path, monkeypatch):
    def synthesize_wav(text, file):
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes((32767 * TONE).astype("<i2").tobytes())

    voice = SimpleNamespace(load=lambda _: SimpleNamespace(synthesize_wav=synthesize_wav))
    monkeypatch.setitem(sys.modules, "piper", SimpleNamespace(PiperVoice=voice))
    for name in ("v.onnx", "v.onnx.json"):
        (tmp_path / name).touch()
    soundfile.write(tmp_path / "son.wav", np.pad(TONE, 32000), 16000)
    prompts = compiled("piper: v.onnx\nprompts: {question: {audio: son.wav}}").prompts
    assert prompts["question"].seconds == pytest.approx(0.7, abs=0.01) and "help" in prompts["question"].words
    assert prompts["raised"].seconds == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("ask_form: 0.1", "own.yaml:2.*ask_from"),
        ("answer_within: 0", "own.yaml:2"),
        ("answers: {no: []}", "own.yaml:2"),
        ("answers: {no: '(never'}", "own.yaml: in `answers`"),
        ("voice: nosuch", "own.yaml.*no voice"),
        ("piper: absent.onnx", "absent.onnx: does not exist"),
        ("prompts: {raised: {audio: absent.wav}}", "absent.wav"),
        ("piper: /", "does not exist"),
        ("answers: {no: '?'}", "own.yaml:2.*has no word"),
        ("prompts: {raised: '**Help** is coming'}", "own.yaml: the prompt `raised`.*asterisk"),
        ("prompts: {raised: '...'}", "own.yaml.*no sound"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(compiled, text, cause):
    with pytest.raises(InputError, match=cause):
        compiled(text)


def test_a_misspelt_intent_is_told_of(compiled, caplog):
    compiled("cancel_intents: [CancelAlarm, CancelAlram]")
    assert "`cancel_intents` names intents that the grammar lacks: CancelAlram." in caplog.text


@pytest.mark.parametrize("part", ["dialogue", "dialogue/audio/raised", "dialogue/graph/arc_target"])
def test_a_damaged_dialogue_is_refused(bundle, tmp_path, part):
    write_parts(path := tmp_path / "bad.bundle", bundle_to_parts(bundle) | {part: np.zeros(0, np.int8)})
    with pytest.raises(InputError, match="is damaged"):
        load_bundle(path)
