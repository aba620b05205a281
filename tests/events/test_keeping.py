import errno
import json
import os
import shutil
import stat
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from asr_factory import InputError, Result, Word
from asr_factory.audio.kept_utterances import KeptUtterances
from asr_factory.audio.reading import read_audio
from asr_factory.audio.ring_buffer import RingBuffer
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.untranscribed import read_untranscribed
from asr_factory.events.keeper import keeping
from running import in_process
from synthetic_speech import speak

SECOND = np.random.default_rng(0).normal(0, 0.1, 16000).astype(np.float32)
ON_DISK = 10 * 4096  # one second, with what was heard in it and its confirmed text


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    path = tmp_path_factory.mktemp("scene") / "scene.wav"
    said = read_audio(speak(path, "I have fallen and I cannot get up", "en-us")).samples
    quiet = np.random.default_rng(0).normal(0, 0.002, 24000)
    soundfile.write(path, np.concatenate([quiet, said, quiet]), 16000)
    return path


@pytest.fixture
def store(tmp_path):
    store = KeptUtterances(tmp_path / "kept")
    for text, is_accepted in (("help me", True), ("=call my son", False), ("yes", True)):
        store.add(SECOND, text, 0.5, is_accepted, 10**6)
    return store


def listed(folder, *flags):
    return json.loads(in_process("kept", folder, *flags, "--json").stdout)["utterances"]


def test_listen_keeps_the_very_samples_of_a_command_for_their_owner_only(mfcc_bundle, scene, tmp_path):
    folder = tmp_path / "kept"
    heard = json.loads(in_process("listen", mfcc_bundle, scene, "--no-reject", "--json", "--keep", folder).stdout)
    (row,) = listed(folder)
    assert (row["status"], row["text"]) == ("accepted", heard["text"])
    first, last = round((heard["start"] - 0.3) * 16000), round((heard["end"] + 0.3) * 16000)
    np.testing.assert_allclose(soundfile.read(row["audio"])[0], soundfile.read(scene)[0][first:last], atol=1e-4)
    listed(folder, "--confirm", row["id"])
    assert not any(stat.S_IMODE(path.stat().st_mode) & 0o077 for path in (folder, *folder.rglob("*")))


@pytest.mark.parametrize("call", ["mkdir", "fsync"])
def test_a_full_disk_never_stops_listening(mfcc_bundle, scene, tmp_path, monkeypatch, call):
    real = getattr(os, call)

    def full(target, *rest, **options):
        if call == "fsync" or "kept" in str(target):
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(target, *rest, **options)

    monkeypatch.setattr(os, call, full)
    done = in_process("listen", mfcc_bundle, scene, "--no-reject", "--keep", tmp_path / "kept")
    assert "ReportFall" in done.stdout and done.stderr.count("utterances are not kept") == 1
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_the_last_of_a_disk_is_left_to_the_outbox(store, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    with pytest.raises(InputError, match="nearly full"):
        store.add(SECOND, "no", 0.5, True, 10**6)


def test_a_near_miss_is_kept_with_its_guess_and_other_talk_is_not(tmp_path):
    def rejected(text, confidence):
        guess = Result(text, confidence=confidence, words=(Word(text, 1.0, 1.5, confidence),))
        return Result(confidence=confidence, alternatives=(guess,))

    with keeping(tmp_path, None) as keeper:
        list(keeper.recorded([SECOND] * 3))
        for result in (rejected("help", 0.1), rejected("yes", 0.001), Result()):
            keeper.offer(result)
    assert [(row["status"], row["text"], row["seconds"]) for row in listed(tmp_path)] == [("rejected", "help", 1.7)]


def test_the_ring_gives_a_span_by_its_times_and_forgets_old_ones():
    ring, samples = RingBuffer(2), np.arange(160_000, dtype=np.float32)
    for block in np.array_split(samples, 37):
        ring.append(block)
    np.testing.assert_array_equal(ring.between(8, 11), samples[128_000:])
    assert ring.between(7, 9) is None and ring.between(10, 11) is None


def test_only_what_is_confirmed_or_corrected_is_a_corpus(store):
    first, second, _ = (one.id for one in store.utterances())
    assert "\t =call my son\t" in in_process("kept", store.folder).stdout
    rows = listed(store.folder, "--confirm", first, "--correct", f"{second}=call my\ndaughter")
    assert [row["status"] for row in rows] == ["confirmed", "corrected", "accepted"]
    corpus = read_corpus(store.folder)
    assert [one.text for one in corpus.utterances] == ["help me", "call my daughter"] and not corpus.dropped
    assert len(read_untranscribed(store.folder).utterances) == 2


def test_erasing_leaves_nothing_of_an_utterance_and_touches_no_other_file(store):
    first, second, third = (one.id for one in store.utterances())
    (store.folder / "take-1.wav").touch()
    assert "has no utterance" in in_process("kept", store.folder, "--erase", first, "--erase", "../x", expect=2).stderr
    assert [row["id"] for row in listed(store.folder, "--confirm", first, "--erase", second)] == [first, third]
    assert not listed(store.folder, "--erase-all")
    assert [path.name for path in store.folder.rglob("*") if path.is_file()] == ["take-1.wav"]


def test_the_size_holds_and_what_is_confirmed_is_never_erased_for_it(store):
    store.confirm(store.utterances()[0].id, "help me")
    for number in range(5):
        store.add(SECOND, f"near {number}", 0.1, False, 4 * ON_DISK)
        assert store.size() <= 4 * ON_DISK
    assert [one.text for one in store.utterances()] == ["help me", "yes", "near 3", "near 4"]
    for one in store.utterances():
        store.confirm(one.id, one.text)
    with pytest.raises(InputError, match="full of confirmed"):
        store.add(SECOND, "no", 0.5, True, 4 * ON_DISK)
    assert len(store.utterances()) == 4 and store.size() <= 4 * ON_DISK


@pytest.mark.parametrize(
    ("facts", "text"),
    [
        ("[" * 5000, ""),
        ('{"heard": null, "confidence": 0.5, "accepted": true}', ""),
        ('{"heard": "help", "confidence": NaN, "accepted": true}', "help"),
        (f'{{"heard": "help", "confidence": {10**400}, "accepted": true}}', "help"),
    ],
    ids=["deep", "null", "nan", "huge"],
)
def test_damaged_facts_are_not_believed_and_hide_no_utterance(store, facts, text):
    for path in store.folder.rglob("*.json"):
        path.write_text(facts)
    assert [(row["text"], row["confidence"]) for row in listed(store.folder)] == 3 * [(text, None)]


@pytest.mark.parametrize("damage", [lambda wav: bytes(len(wav)), lambda wav: wav[:20], lambda wav: wav[:44]])
def test_damaged_audio_cannot_be_confirmed_and_can_be_erased(store, damage):
    whole, damaged, _ = store.utterances()
    damaged.audio.write_bytes(damage(damaged.audio.read_bytes()))
    refusal = in_process("kept", store.folder, "--confirm", whole.id, "--confirm", damaged.id, expect=2).stderr
    assert damaged.audio.name in refusal and f"--erase {damaged.id}" in refusal
    assert [row["status"] for row in listed(store.folder, "--erase", damaged.id)] == [whole.status, "accepted"]


def test_what_was_heard_does_not_pass_for_a_lost_correction(store):
    store.confirm(name := store.utterances()[0].id, "help them")
    store.find(name).audio.with_suffix(".txt").write_bytes(bytes(9))
    assert store.find(name).text == ""
    assert "no words" in in_process("kept", store.folder, "--confirm", name, expect=2).stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--correct", "{}=a\x1bb"], "control character"),
        (["--correct", "{}=caf\udce9"], "not UTF-8"),
        (["--confirm", "{}", "--correct", "{}=other"], "two texts"),
        (["--erase-all", "--erase", "{}0"], "has no utterance"),
    ],
)
def test_a_mistaken_flag_changes_nothing(store, flags, cause):
    before = store.utterances()
    assert cause in in_process("kept", store.folder, *(flag.format(before[0].id) for flag in flags), expect=2).stderr
    assert store.utterances() == before
