"""Continuous spotting, on real people, talk and noise that the seeds never heard. The rooms are simulated."""

import io
import subprocess
import sys

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.audio.levels import at_level
from asr_factory.audio.reading import read_audio
from asr_factory.corpus.formats import read_corpus
from asr_factory.runtime.calm import RecentTalk
from running import in_process, manifest_rows, write_rows

GRAMMAR = """
intents:
  Slick: {data: [{sentences: ["the surface is slick"]}]}
  Meeting: {data: [{sentences: ["I'm on my way to the meeting"]}]}
  Full: {urgent: true, data: [{sentences: ["the airplane is almost full"]}]}
  Eleven: {urgent: true, data: [{sentences: ["it's eleven o'clock"]}]}
"""
RATE = 16000


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    path = tmp_path_factory.mktemp("grammar") / "commands.yaml"
    path.write_text(GRAMMAR)
    return path


@pytest.fixture(scope="module")
def recognizer(encoder_bundle, grammar):
    return asr_factory.load(encoder_bundle, grammar=grammar)


@pytest.fixture(scope="module")
def rows(speech):
    return [row for part in ("adapt", "test") for row in manifest_rows(speech / "elderly" / f"1020-{part}.tsv")]


@pytest.fixture(scope="module")
def said(rows):
    """A neutral take of each sentence, by its code."""
    takes = {row["id"].split("_")[1]: row["audio"] for row in rows if "NEU" in row["id"]}
    return {code: at_level(read_audio(path).samples, 0.06) for code, path in takes.items()}


@pytest.fixture(scope="module")
def words(recognizer, said):
    """The commands without the pauses at their ends."""
    found = {code: recognizer.recognize(said[code]).words for code in ("TSI", "TAI", "IEO")}
    return {code: said[code][round(RATE * own[0].start) : round(RATE * own[-1].end)] for code, own in found.items()}


@pytest.fixture(scope="module")
def talk(speech):
    clips = read_corpus(speech / "common-voice/en").utterances[:4]
    return np.concatenate([at_level(read_audio(clip.audio).samples, 0.02) for clip in clips])


@pytest.fixture(scope="module")
def noise(speech):
    rows = [row for row in manifest_rows(speech / "noise/all.tsv") if row["id"].startswith("2-")][:80:20]
    return np.concatenate([at_level(read_audio(row["audio"]).samples, 0.02) for row in rows])


def pause(seconds):
    return np.zeros(round(RATE * seconds), np.float32)


def events(recognizer, *parts, under=None, hiss=1e-3, **options):
    """(seconds from the last word until it was given, result)"""
    samples = np.concatenate([pause(2), *parts, pause(3)])
    samples += np.random.default_rng(0).normal(0, hiss, len(samples)) + (0 if under is None else under[: len(samples)])
    stream, found = recognizer.stream(**options), []
    for end in range(800, len(samples), 800):
        found += [(end / RATE - r.words[-1].end, r) for r in stream.feed(samples[end - 800 : end]) if r.text]
    assert not any(result.text for result in stream.finish())
    return found


def intents(*arguments, **options):
    return [result.intent for _, result in events(*arguments, **options)]


@pytest.mark.parametrize("background", ["talk", "noise"])
@pytest.mark.parametrize(("code", "intent"), [("IOM", "Meeting"), ("TAI", "Full")])
def test_one_command_gives_one_event_at_once_whatever_sound_goes_on(
    recognizer, said, code, intent, background, request
):
    [(delay, result)] = events(recognizer, said[code], pause(3), under=request.getfixturevalue(background))
    # Talk right after an ordinary command may be the start of another, which is waited for.
    assert result.intent == intent and 0.6 <= delay <= (3.5 if background == "talk" and not result.urgent else 1.4)


def test_patience_is_the_time_after_the_last_word_and_a_call_for_help_waits_less(recognizer, said, noise):
    delays = [events(recognizer, said[code], under=noise, patience=2)[0][0] for code in ("TSI", "TAI")]
    assert delays == pytest.approx([2, 1.1], abs=0.25)


def test_talk_alone_is_no_command(recognizer, talk):
    assert intents(recognizer, talk) == []


@pytest.mark.parametrize("gap", [0.05, 0.2])
@pytest.mark.parametrize(
    ("codes", "wanted"),
    [(["IEO", "IEO"], ["Eleven"]), (["IEO", "TAI"], ["Eleven", "Full"]), (["TSI", "IEO"], ["Slick", "Eleven"])],
)
def test_commands_in_one_breath_are_each_heard_once(recognizer, words, codes, wanted, gap):
    assert intents(recognizer, words[codes[0]], pause(gap), words[codes[1]]) == wanted


def test_a_call_is_heard_amid_the_persons_other_words(recognizer, said, words):
    assert intents(recognizer, said["DFA"][:-4000], words["TAI"], said["WSI"][4000:]) == ["Full"]


@pytest.mark.parametrize("hiss", [1e-4, 1e-3])
def test_the_same_command_two_seconds_later_is_another_event(recognizer, said, hiss):
    assert intents(recognizer, said["TSI"], pause(2), said["TSI"], hiss=hiss) == ["Slick", "Slick"]


def test_a_command_that_is_nearly_heard_again_and_again_leaves_the_room_calm(encoder_bundle, grammar, said):
    samples = np.concatenate([pause(1), said["IOM"], pause(1)])
    samples += np.random.default_rng(0).normal(0, 1e-3, len(samples))
    [result] = asr_factory.load(encoder_bundle, grammar=grammar).stream().feed(samples)
    odds = 2.5 * result.confidence / (1 - result.confidence)
    stream = asr_factory.load(encoder_bundle, grammar=grammar, threshold=odds / (1 + odds)).stream()
    assert not any(own.text for own in stream.feed(np.tile(samples, 3)))
    assert stream._search._talk.seconds.sum() < 1


def test_memory_does_not_grow_in_unbroken_sound(recognizer, talk):
    stream = recognizer.stream()
    stream.feed(np.tile(talk, 2) + 0.5 * np.tile(talk[::-1], 2))
    assert len(stream._search._front_end.audio.times) <= 14 * 50 < len(talk) * 2 / 320


def test_a_bundle_without_a_verifier_spots_too(mfcc_bundle, grammar, words):
    recognizer = asr_factory.load(mfcc_bundle, grammar=grammar)
    assert intents(recognizer, words["TAI"], pause(0.1), words["IEO"], hiss=1e-4) == ["Full", "Eleven"]


@pytest.mark.parametrize("source", ["file", "pipe"])
def test_no_sample_ends_listen(encoder_bundle, grammar, said, source, tmp_path):
    samples = np.concatenate([pause(2), said["TSI"], pause(1)])
    samples[[100, 4000, 9000, 12000]] = np.nan, np.inf, -np.inf, 1e30
    soundfile.write(wav := io.BytesIO(), samples, RATE, "FLOAT", format="WAV")
    (tmp_path / "a.wav").write_bytes(wav.getvalue())
    line = [sys.executable, "-m", "asr_factory", "listen", encoder_bundle, "--grammar", grammar]
    printed = subprocess.check_output([*line, tmp_path / "a.wav" if source == "file" else "-"], input=wav.getvalue())
    assert b"the surface is slick" in printed


def test_evaluate_plays_clips_in_a_home(encoder_bundle, grammar, rows, talk, tmp_path):
    soundfile.write(tmp_path / "television.wav", talk, RATE)
    clips = [row for row in rows if row["id"].split("_")[1] in ("TSI", "TAI")][::2]
    clips.append(rows[0] | {"audio": "gone.wav"})
    home = {"rooms": "simulated", "background": tmp_path / "television.wav", "html": tmp_path / "home.html"}
    report = asr_factory.evaluate(encoder_bundle, write_rows(tmp_path / "clips.tsv", clips), grammar=grammar, **home)
    assert report["commands"] == 6 and report["heard"] >= 50 and report["wrong"] < 20 and len(report["skipped"]) == 1
    assert all(row["heard"] for row in report["utterances"] if "TAI" in row["id"])  # the urgent ones
    assert report["heard"] + report["missed"] < 100.1 and 0.6 < report["median_delay"] < 2
    for key in ("heard", "alarms_per_hour"):
        curve = [point[key] for point in report["curve"]]
        assert curve == sorted(curve, reverse=True) and len(curve) > 5
    assert "<polyline" in (tmp_path / "home.html").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--snr", 5], "--background"),
        (["--background", "gone.wav"], "gone.wav"),
        (["--rooms", "simulated", "--word-loop"], "only a grammar"),
        (["--rooms", "silent.wav"], "no impulse response"),
        (["--background", "silent.wav", "--snr", "nan"], "snr"),
    ],
)
def test_a_bad_home_is_refused_with_the_cause(mfcc_bundle, rows, flags, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("silent.wav", pause(1), RATE)
    corpus = write_rows(tmp_path / "clips.tsv", rows[:1])
    assert message in in_process("evaluate", mfcc_bundle, corpus, *flags, expect=2).stderr


def test_a_room_is_calm_until_talk_goes_on_and_again_once_that_is_forgotten():
    talk, times = RecentTalk(), np.arange(1, 3001) / 50
    found = []
    for until in (4, 4, *range(6, 61, 2)):
        talk = talk.with_talk(np.full(len(times), 0.6 / 50), np.ones(len(times)), times, until)
        found.append(talk.calm(0))
    assert found[:2] == [1, 1] and found == sorted(found, reverse=True) and found[-1] == 0
    assert talk.at(120).calm(0) == 1 and not len(talk.at(600).levels)


def test_talk_counts_only_against_a_voice_that_does_not_stand_out():
    times = np.arange(1, 1001) / 50
    talk = RecentTalk().with_talk(np.full(len(times), 0.6 / 50), np.full(len(times), 100.0), times, 20)
    assert [talk.calm(20 + louder) for louder in (-10, 0, 4, 8)] == [0, 0, 0, 1]
