"""Never acting on what was not said. The speech is synthetic, by espeak, unless a test says otherwise."""

import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.runtime.readings import readings
from asr_factory.runtime.rejection import highest_threshold
from asr_factory.search import rivals
from asr_factory.search.lattice import Hypothesis, Lattice, Span
from running import manifest_rows
from synthetic_speech import speak

VOICES = {"en": "en-us", "fr": "fr", "nl": "nl", "es": "es"}


# espeak's sound depends on what it has said before, so this file has an espeak of its own.
ESPEAK = ProcessPoolExecutor(1, get_context("spawn"))


@pytest.fixture(scope="module", autouse=True)
def stop_espeak():
    yield
    ESPEAK.shutdown()


@pytest.fixture(scope="module")
def bundles(encoder_bundle, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundles")
    for code in ("fr", "nl", "es"):
        asr_factory.build(code, folder / code)
    return {code: asr_factory.load(encoder_bundle if code == "en" else folder / code) for code in VOICES}


def sound(text, folder, voice="en-us"):
    """A | is a pause of a second."""
    pause = np.random.default_rng(0).normal(0, 0.002, 8000).astype(np.float32)
    parts = [
        read_audio(ESPEAK.submit(speak, folder / "said.wav", part, voice).result()).samples for part in text.split("|")
    ]
    return np.concatenate([piece for part in parts for piece in (pause, part)] + [pause])


def heard(recognizer, samples):
    stream = recognizer.stream()
    return [result for result in (*stream.feed(samples), *stream.finish()) if result.text]


def with_grammar(bundle, folder, sentences, lists, **more):
    intents = {"Own": {"data": [{"sentences": sentences}]}} | more
    (folder / "g.yaml").write_text(json.dumps({"intents": intents, "lists": lists}))
    return asr_factory.load(bundle, grammar=folder / "g.yaml")


@pytest.mark.parametrize(
    ("code", "plain", "changed"),
    [
        ("en", "it's a false alarm", "it's not a false alarm"),
        ("en", "cancel the alarm", "don't | cancel the alarm"),
        ("en", "cancel the alarm", "did you cancel the alarm"),
        ("en", "no, I'm okay", "no, I'm not okay"),
        ("en", "turn off the light", "don't turn off the light"),
        ("en", "I'm on the floor", "I'm not on the floor"),
        ("fr", "éteins la lumière", "n'éteins pas la lumière"),
        ("fr", "c'est une fausse alerte", "ce n'est pas une fausse alerte"),
        ("nl", "doe het licht uit", "doe het licht niet uit"),
        ("nl", "annuleer het alarm", "annuleer het alarm niet"),
        ("es", "apague la luz", "no apague la luz"),
        ("es", "cancele la alarma", "no cancele la alarma"),
        ("es", "estoy sangrando", "no estoy sangrando"),
        ("nl", "vals alarm", "het is geen vals alarm"),
    ],
)
def test_a_negation_or_a_question_never_gives_the_plain_intent(bundles, code, plain, changed, tmp_path):
    recognizer, samples = bundles[code], sound(changed, tmp_path, VOICES[code])
    guess = recognizer.recognize(sound(plain, tmp_path, VOICES[code]), nbest=2)
    wanted = (guess if guess.text else guess.alternatives[0]).intent
    assert wanted and guess.confidence > 0.3  # a risky one needs more, and espeak's French and Dutch fit badly
    assert wanted not in [result.intent for result in (*heard(recognizer, samples), recognizer.recognize(samples))]


def test_the_answer_no_does_not_silence_a_call(bundles, tmp_path):
    assert any(result.urgent for result in heard(bundles["es"], sound("no, necesito un médico", tmp_path, "es")))


def test_real_speakers_who_say_dont_are_not_taken_to_say_the_rest(encoder_bundle, speech, tmp_path):
    rows = [row for path in speech.glob("elderly/*.tsv") for row in manifest_rows(path) if "_DFA_NEU" in row["id"]]
    recognizer = with_grammar(encoder_bundle, tmp_path, ["forget a jacket"], {})
    assert len(rows) >= 6 and not any(heard(recognizer, read_audio(row["audio"]).samples) for row in rows[:6])


def test_the_default_seed_has_a_verifier(encoder_bundle):
    assert load_bundle(encoder_bundle).calibration.verifier


def test_a_beginning_waits_for_its_end(bundles, encoder_bundle, tmp_path):
    assert "CallForHelp" not in [
        result.intent for result in heard(bundles["en"], sound("I don't need | help", tmp_path))
    ]
    lamp = with_grammar(
        encoder_bundle, tmp_path, ["set the lamp [to] {n} [percent]"], {"n": {"range": {"from": 0, "to": 100}}}
    )
    assert [result.slots for result in heard(lamp, sound("set the lamp to | forty | percent", tmp_path))] == [{"n": 40}]


def test_a_number_out_of_range_is_not_taken_for_another(encoder_bundle, tmp_path):
    recognizer = with_grammar(encoder_bundle, tmp_path, ["heating to {n}"], {"n": {"range": {"from": 10, "to": 30}}})
    found = {n: recognizer.recognize(sound(f"heating to {n}", tmp_path)) for n in (21, 5, 35, 42, 77, 120)}
    assert {n: result.slots for n, result in found.items() if result.text} == {21: {"n": 21}}
    assert found[21].confidence <= found[21].slot_confidences["n"] <= 1


def test_the_rest_of_the_grammar_leaves_a_confidence_alone(encoder_bundle, speech, tmp_path):
    """On real speech."""
    clip = next(row for row in manifest_rows(speech / "elderly/1020-test.tsv") if "NEU" in row["id"])
    digits, dial = {"d": {"range": {"from": 0, "to": 9}}}, "dial " + " ".join(f"{{d:d{n}}}" for n in range(6))
    small, large = (
        with_grammar(encoder_bundle, tmp_path, [clip["text"]], digits, **more).recognize(clip["audio"]).confidence
        for more in ({}, {"Dial": {"data": [{"sentences": [dial]}]}})
    )
    assert small > 0.5 and large == pytest.approx(small, abs=0.01)


def test_homophones_do_not_compete_and_are_listed(encoder_bundle, tmp_path):
    names = {"name": {"values": ["Ann", "Anne", "Peter"]}}
    recognizer = with_grammar(encoder_bundle, tmp_path, ["send a message to {name}"], names)
    twins, single = (recognizer.recognize(sound(f"send a message to {name}", tmp_path)) for name in ("Anne", "Peter"))
    assert sorted(result.slots["name"] for result in (twins, *twins.homophones)) == ["Ann", "Anne"]
    assert single.slots == {"name": "Peter"} and single.homophones == ()


@pytest.mark.parametrize(("behind", "wanted"), [(2, "CallForHelp"), (5, "CancelAlarm")])
def test_a_plausible_call_for_help_wins_over_its_cancellation(encoder_bundle, behind, wanted):
    def sentence(text, score):
        return Hypothesis(tuple(Span(word, n, n + 1) for n, word in enumerate(text.split())), score)

    found = [sentence("i don't need help", 0), sentence("i do need help", -behind)]
    first = readings(found, load_bundle(encoder_bundle).task, True)[0]
    assert first.meaning.intent == wanted and first.share > 0.8


def test_a_risky_intent_needs_more_confidence_and_an_urgent_one_less(encoder_bundle, tmp_path):
    task, samples = load_bundle(encoder_bundle).task, sound("cancel the alarm", tmp_path)
    kinds = [("CancelAlarm", False), ("LightsOn", False), ("CallForHelp", True)]
    limits = [highest_threshold(asr_factory.Result("x", name, {}, 0.5, urgent=urgent), task) for name, urgent in kinds]
    assert limits == pytest.approx([0.2, 0.5, 2 / 3])
    result = asr_factory.load(encoder_bundle).recognize(samples)
    between = (highest_threshold(result, task) + result.confidence) / 2
    assert result.text and not asr_factory.load(encoder_bundle, threshold=between).recognize(samples).text


def test_rivals_that_crowd_the_beam_do_not_hide_the_sentence(encoder_bundle, tmp_path, monkeypatch):
    """Here no path of the sentence outlasts its rivals, as happens to long sentences in noise."""
    margins, best, search = [], Lattice.best, rivals.RivalSearch.best

    def crowded(self, *arguments):
        with monkeypatch.context() as patch:
            answers = iter([None, Hypothesis((), -1e6)])  # the sentence, and a poor rival
            patch.setattr(Lattice, "best", lambda own, ends=None: next(answers, best(own, ends)) if ends else best(own))
            margins.append((rival := search(self, *arguments)).margin)
        return rival

    monkeypatch.setattr(rivals.RivalSearch, "best", crowded)
    assert (
        asr_factory.load(encoder_bundle).recognize(sound("please call my daughter", tmp_path)).intent == "PhonePerson"
    )
    assert margins and all(0 < margin < np.inf for margin in margins)
