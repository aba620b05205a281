"""Rejection, spotting and streams, on real people and noises that the seeds never heard."""

import numpy as np
import pytest

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.corpus.formats import read_corpus
from running import command, manifest_rows, write_rows

GRAMMAR = """
intents:
  Jacket: {data: [{sentences: ["don't forget a jacket"]}]}
  Slick: {data: [{sentences: ["the surface is slick"]}]}
  Stop: {data: [{sentences: ["stop", "stop (left|right|down)"]}]}
  Go: {data: [{sentences: ["yes go left"]}]}
  Appointment: {urgent: true, data: [{sentences: ["I have a doctor's appointment"]}]}
"""


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    path = tmp_path_factory.mktemp("grammar") / "commands.yaml"
    path.write_text(GRAMMAR)
    return path


@pytest.fixture(scope="module")
def recognizer(encoder_bundle, grammar):
    return asr_factory.load(encoder_bundle, grammar=grammar)


@pytest.fixture(scope="module")
def said(speech):
    """A neutral take of each sentence, by its code."""
    rows = [row for part in ("adapt", "test") for row in manifest_rows(speech / "elderly" / f"1020-{part}.tsv")]
    return {row["id"].split("_")[1]: read_audio(row["audio"]).samples for row in rows if "NEU" in row["id"]}


def quiet(seconds):
    return np.random.default_rng(0).normal(0, 3e-4, round(16000 * seconds)).astype(np.float32)


def commands(stream, samples, size=1600):
    results = [result for first in range(0, len(samples), size) for result in stream.feed(samples[first:][:size])]
    return [result for result in (*results, *stream.finish()) if result.text]


# The default seed takes one noise for "yeah", and spots "fire" in "Firefox".
@pytest.mark.parametrize(("bundle", "most"), [("encoder_bundle", 10), ("mfcc_bundle", 5)])
def test_noise_and_other_speech_are_no_commands(bundle, most, speech, request, tmp_path):
    rows = [row for row in manifest_rows(speech / "noise" / "all.tsv") if row["id"].startswith("2-")][::8]
    clips = [{"audio": row["audio"], "text": ""} for row in rows]
    clips += [{"audio": str(u.audio), "text": u.text} for u in read_corpus(speech / "common-voice/en").utterances[:10]]
    report = asr_factory.evaluate(request.getfixturevalue(bundle), write_rows(tmp_path / "clips.tsv", clips))
    assert report["false_accepts"] <= most and report["false_rejects"] is None


def test_commands_pass_and_other_words_do_not(encoder_bundle, speech, tmp_path):
    (tmp_path / "four.txt").write_text("down\nleft\nstop\nyes\n")
    clips = write_rows(tmp_path / "clips.tsv", manifest_rows(speech / "words" / "test.tsv")[::8])
    report = asr_factory.evaluate(encoder_bundle, clips, grammar=tmp_path / "four.txt")
    assert report["intent_accuracy"] > 80 and report["false_accepts"] < 10
    low, high = report["intervals"]["intent_accuracy"]
    assert low < report["intent_accuracy"] <= high


def test_a_threshold_of_zero_rejects_nothing(recognizer, encoder_bundle, grammar, said):
    rejected = recognizer.recognize(said["IEO"], nbest=2)
    forced = asr_factory.load(encoder_bundle, grammar=grammar, threshold=0).recognize(said["IEO"])
    assert (rejected.text, rejected.intent, rejected.words) == ("", None, ())
    assert forced.text == rejected.alternatives[0].text != ""
    assert max(forced.confidence, rejected.confidence) < 0.2


def test_only_an_urgent_intent_is_spotted_in_longer_speech(recognizer, said):
    spotted = recognizer.recognize(np.concatenate([said["IEO"], said["ITH"]]))
    assert (spotted.intent, spotted.urgent) == ("Appointment", True)
    assert spotted.words[-1].start > len(said["IEO"]) / 16000
    assert not recognizer.recognize(np.concatenate([said["IEO"], said["DFA"], said["ITS"]])).text


def test_a_stream_hears_what_files_do_in_any_chunks(recognizer, said):
    parts = [said["DFA"], quiet(4), said["IEO"], quiet(4), said["TSI"], quiet(4), said["DFA"]]
    stream, samples = recognizer.stream(), np.concatenate(parts)
    heard = commands(stream, samples)
    assert [result.intent for result in heard] == ["Jacket", "Slick", "Jacket"]
    start = sum(map(len, parts[:4])) / 16000 + recognizer.recognize(said["TSI"]).words[0].start
    assert heard[1].words[0].start == pytest.approx(start, abs=0.2)
    assert commands(stream, samples, 7919) == heard


def test_partial_results_come_before_the_end(recognizer, said):
    stream, partials = recognizer.stream(), []
    for chunk in np.array_split(said["TSI"], 12):
        assert not stream.feed(chunk)
        partials.append(stream.partial())
    assert partials[0] == "" and partials[-1].startswith("the surface")


def test_a_long_pause_inside_a_command_is_waited_for(recognizer, said):
    cut = round(16000 * recognizer.recognize(said["TSI"]).words[1].end)
    samples = np.concatenate([said["TSI"][:cut], quiet(2), said["TSI"][cut:]])
    assert [result.intent for result in commands(recognizer.stream(), samples)] == ["Slick"]


def test_a_loose_wording_gets_the_nearest_intent(said, tmp_path):
    (tmp_path / "g.yaml").write_text(GRAMMAR.replace("the surface is slick", "the surface is very slick"))
    (tmp_path / "spec.yaml").write_text("extends: en\ngrammar: g.yaml\ngrammar_as_ngram: true\nseed: mfcc\n")
    asr_factory.build(tmp_path / "spec.yaml", tmp_path / "b")
    assert [asr_factory.load(tmp_path / "b").recognize(said[code]).intent for code in ("TSI", "IEO")] == ["Slick", None]


def test_rejection_loses_no_sentence_that_fits_but_strands_the_beam(encoder_bundle, speech, tmp_path):
    clips = read_corpus(speech / "common-voice/en").utterances
    (tmp_path / "all.txt").write_text("\n".join(u.text for u in clips), "utf-8")
    recognizer = asr_factory.load(encoder_bundle, grammar=tmp_path / "all.txt")
    hard = [u for u in clips if u.text.startswith(("Wei Guan", "Nucs"))]
    assert [recognizer.recognize(u.audio).confidence > 0.3 for u in hard] == [True, True]


def test_a_rejected_guess_is_not_printed_like_a_command(mfcc_bundle, speech):
    audio = manifest_rows(speech / "elderly" / "1016-adapt.tsv")[4]["audio"]
    assert asr_factory.load(mfcc_bundle, threshold=1).recognize(audio, nbest=3).alternatives
    assert command("recognize", mfcc_bundle, audio, "--nbest", 3, "--threshold", 1).stdout == "\n"
