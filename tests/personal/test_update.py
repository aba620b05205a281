import json
import shutil
import stat
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory import InputError
from asr_factory.audio.kept_utterances import KeptUtterances
from asr_factory.audio.reading import read_audio
from asr_factory.building.finding import RecordingFinder
from asr_factory.building.recordings import copy_to, read_recordings
from asr_factory.building.taught_words import moved_to
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.container import read_parts
from asr_factory.lm.tasks import language_of
from running import in_process, write_rows
from synthetic_speech import speak

FORMAT_1 = Path(__file__).parent.parent / "formats" / "1"
SENTENCES = ["help me", "call my son", "the young judge showed five boys a toy"]
GRAMMAR = """
language: en
intents:
  CallForHelp: {urgent: true, data: [{sentences: ["help me"]}]}
  Call: {data: [{sentences: ["call {person}"]}]}
lists:
  person: {values: [my son, {in: Niamh, phones: n iː v}]}
"""


def record(folder, name, said, text=None, **voice):
    folder.mkdir(exist_ok=True)
    (folder / f"{name}.txt").write_text(text or said)
    return speak(folder / f"{name}.wav", said, "en-us", **voice)


@pytest.fixture(autouse=True)
def one_method(monkeypatch):
    """Choosing among all methods takes seconds, and has its own tests."""
    monkeypatch.setattr("asr_factory.api.update.adapt", partial(asr_factory.adapt, method="map"))


@pytest.fixture(scope="module")
def home(shared):
    """`anna.bundle` is adapted, and takes "banana" for a call for help. Her enrolment is under another name."""

    def fill(folder):
        (folder / "old.yaml").write_text(GRAMMAR, "utf-8")
        asr_factory.build("en", folder / "general", seed="mfcc", grammar=folder / "old.yaml")
        for number, text in enumerate(SENTENCES):
            record(folder / "enrolled.recordings", f"take-{number}", text)
        for speed in (140, 170):
            record(folder / "cries", f"cry-{speed}", "banana", "help me", words_per_minute=speed)
        asr_factory.adapt(folder / "general", folder / "enrolled.recordings", folder / "enrolled", method="map")
        asr_factory.learn(folder / "enrolled", folder / "cries", folder / "anna.bundle")
        speak(folder / "new-cry.wav", "banana", "en-us", words_per_minute=155)

    return shared("update", fill)


@pytest.fixture(scope="module")
def regrammared(home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("regrammared")
    (folder / "new.yaml").write_text(GRAMMAR.replace("my son,", "my son, Zoe,").replace("Call:", "Phone:"), "utf-8")
    flags = ["--grammar", folder / "new.yaml", "--recordings", home / "cries", "-o", folder / "anna.bundle"]
    return folder / "anna.bundle", in_process("update", home / "anna.bundle", *flags).stdout


def test_a_new_grammar_changes_only_the_task_and_takes_the_recordings_along(home, regrammared):
    bundle, printed = regrammared
    before, after = read_parts(home / "anna.bundle"), read_parts(bundle)
    changed = {name for name in before | after if not np.array_equal(before[name], after[name])}
    assert {name.partition("/")[0] for name in changed} == {"graph", "task", "card"}
    assert after["card"] == before["card"] | {"spec": before["card"]["spec"] | {"grammar": "new.yaml"}}
    assert "zoe" in after["task"]["vocabulary"]
    assert "Intents gained: Phone." in printed and "Intents lost: Call." in printed and "Warning" not in printed
    assert "The old bundle was adapted on 3 of them, and the new one on 3. Expect more errors" in printed
    copies = Path(f"{bundle}.recordings")
    assert {path.stem for path in copies.iterdir()} == {"take-0", "take-1", "take-2", "cry-140", "cry-170"}
    assert stat.S_IMODE(copies.stat().st_mode) == 0o700


def test_then_a_new_seed_adapts_again_and_keeps_the_cry_and_stated_phones(home, regrammared, tmp_path):
    (row,) = asr_factory.update(regrammared[0], tmp_path / "b", seed="mfcc")["bundles"]
    assert row["adaptation"]["recordings"] == len(SENTENCES)  # and not the cries
    assert row["learned"][0]["after"] == {"examples": 2, "intent": "CallForHelp", "urgent": True, "heard": 2}
    assert asr_factory.load(tmp_path / "b").recognize(home / "new-cry.wav").urgent
    assert [variant.phones for variant in load_bundle(tmp_path / "b").task.vocabulary["niamh"]] == [("n", "iː", "v")]
    old, new = (load_bundle(path).dialogue for path in (regrammared[0], tmp_path / "b"))
    assert (new.rules, new.sentences) == (old.rules, old.sentences)


def test_another_front_end_learns_from_the_examples_and_not_from_the_sentence_of_their_label(home):
    """The stored bundle's model has other frames, and needs no download."""
    general = load_bundle(FORMAT_1 / "encoder.bundle")
    old = load_bundle(path := home / "anna.bundle")
    found = RecordingFinder([home / "enrolled.recordings", home / "cries"], False).find(
        path, old, language_of(old, path)
    )
    examples = found.examples["help me"]
    assert [examples[place].audio.stem for place in (0, 1)] == ["cry-140", "cry-170"]
    samples = examples[0].samples()
    (word,) = moved_to(general.acoustics, old, language_of(old, path), {"help me": [samples]}).words
    np.testing.assert_array_equal(word.examples, [general.acoustics.model.front_end.frames(samples)])
    assert len(word.pronunciations) > 1  # the missing example's is kept


def test_a_bundle_of_format_1_keeps_the_pronunciations_of_words_whose_recordings_are_gone(tmp_path):
    old, new = FORMAT_1 / "encoder.bundle", tmp_path / "b"
    with pytest.raises(InputError, match="a new seed would undo that"):
        asr_factory.update(old, new, seed="mfcc")
    assert not list(tmp_path.iterdir())
    flags = {"seed": "mfcc", "grammar": FORMAT_1 / "intents.yaml", "recordings": FORMAT_1 / "clips.tsv"}
    (row,) = asr_factory.update(old, new, **flags)["bundles"]
    words = [word.name for word in load_bundle(old).learned.words]
    card, warnings = asr_factory.inspect(new), "\n".join(row["warnings"])
    assert [(word["word"], word["examples"]) for word in card["learned"]["words"]] == [(word, 0) for word in words]
    assert all(f"'{word}' were not found, so only its pronunciations are kept" in warnings for word in words)
    assert "that it was adapted on were not found" in warnings and "is not carried to the new seed" in warnings
    assert asr_factory.load(new, threshold=0).recognize(FORMAT_1 / "water.flac").text == "water"
    with pytest.raises(InputError, match="holds only the pronunciations"):
        asr_factory.learn(new, FORMAT_1 / "clips.tsv", tmp_path / "c", method="dtw", forget="water")


def test_in_a_folder_a_bad_bundle_stops_no_other_and_a_lost_alarm_is_named(home, tmp_path):
    (old := tmp_path / "old").mkdir()
    (old / "a.bundle").write_bytes((home / "anna.bundle").read_bytes()[:5000])
    shutil.copy(home / "anna.bundle", old / "b.bundle")
    shutil.copy(FORMAT_1 / "cepstra.bundle", old / "c.bundle")
    (grammar := tmp_path / "g.txt").write_text("call my son\n")
    done = in_process("update", old, "--grammar", grammar, "-o", tmp_path / "new", "--json", expect=2)
    bad, anna, first = json.loads(done.stdout)["bundles"]
    assert "a.bundle" in bad["error"] and "written for a.bundle" in done.stderr
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == ["b.bundle", "c.bundle"]
    assert anna["intents"]["urgent_lost"] == first["intents"]["urgent_lost"] == ["CallForHelp"]
    assert any("'help me' no longer raises an alarm" in warning for warning in anna["warnings"])
    assert anna["word_errors"] is None and anna["recordings"] is None
    assert asr_factory.load(tmp_path / "new/b.bundle").recognize(home / "new-cry.wav").text == "help me"


def test_only_confirmed_utterances_feed_an_update_and_none_is_copied(tmp_path):
    store = KeptUtterances(tmp_path / "kept")
    for clip in ("light-off.flac", "help-me.flac"):
        store.add(read_audio(FORMAT_1 / clip).samples, "help me", 0.1, False, 10**6)
    assert not read_recordings(store.folder).readable
    store.confirm(store.utterances()[0].id, "light off")
    (row,) = asr_factory.update(FORMAT_1 / "encoder.bundle", tmp_path / "b", recordings=store.folder)["bundles"]
    assert row["adaptation"]["recordings"] == 1 and not row["left_out"]
    assert row["measured"] == {"recordings": 1, "adapted_on": {"before": 0, "after": 1}}
    assert not (tmp_path / "b.recordings").exists()


def test_another_persons_recordings_at_the_output_are_refused(home, tmp_path):
    record(tmp_path / "b.recordings", "take-0", "no thank you")
    with pytest.raises(InputError, match="holds other recordings"):
        asr_factory.update(home / "enrolled", tmp_path / "b", grammar=home / "old.yaml")
    assert not (tmp_path / "b").exists()


def test_a_tree_of_several_residents_is_not_taken_for_one_person(home, tmp_path):
    for name in ("bob", "carla"):
        record(tmp_path / name, "take", f"this is {name}")
    old = load_bundle(path := home / "anna.bundle")
    found = RecordingFinder([tmp_path], False).find(path, old, language_of(old, path))
    assert not any(one.audio.is_relative_to(tmp_path) for one in found.recordings.values())


def test_copies_of_spans_and_of_namesakes_have_the_same_samples(tmp_path):
    rows = []
    for number, end in enumerate(["", "", "0.5"]):
        (folder := tmp_path / str(number)).mkdir()
        soundfile.write(folder / "a.wav", np.random.default_rng(number).normal(0, 0.1, 22050), 22050)
        rows.append({"audio": str(folder / "a.wav"), "text": f"take {number}", "start": end and "0.1", "end": end})
    originals = read_recordings(write_rows(tmp_path / "list.tsv", rows)).readable
    copy_to(tmp_path / "copies", originals)
    copies = read_recordings(tmp_path / "copies").readable
    assert len(copies) == 3
    assert {one.digest: one.utterance.text for one in copies} == {one.digest: one.utterance.text for one in originals}


def test_building_from_a_personal_bundle_keeps_its_cry_and_says_whose_it_is(home, tmp_path):
    report = asr_factory.build("en", tmp_path / "b", seed=home / "anna.bundle", grammar=home / "old.yaml")
    assert any("adapted to one person" in note for note in report["notes"])
    assert "Adapted to one person by map" in in_process("inspect", tmp_path / "b").stdout
    assert asr_factory.load(tmp_path / "b").recognize(home / "new-cry.wav").urgent
