"""Words that are learned under meaningless labels, from real people."""

import json
from dataclasses import replace
from itertools import cycle, islice

import numpy as np
import pytest

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.bundle.learned import Learned
from asr_factory.runtime.word_scorers import WordScorers
from running import command, manifest_rows, write_rows

LABELS = {"left": "zork", "stop": "W 7", "yes": "ωμέγα", "down": "help me"}


@pytest.fixture(scope="module")
def clips(speech):
    """`clips(word, first, last)` gives rows of the training speakers with the word's label."""
    rows = manifest_rows(speech / "words" / "train.tsv")
    return lambda word, first, last: [r | {"text": LABELS.get(word, word)} for r in rows if r["text"] == word][
        first:last
    ]


@pytest.fixture(scope="module")
def taught(encoder_bundle, clips, tmp_path_factory):
    folder = tmp_path_factory.mktemp("taught")
    corpus = write_rows(folder / "examples.tsv", [row for word in LABELS for row in clips(word, 0, 3)])
    assert "personal data" in command("learn", encoder_bundle, corpus, "-o", folder / "b").stdout
    return folder / "b"


def heard(bundle, rows, **options):
    recognizer = asr_factory.load(bundle, **options)
    return [recognizer.recognize(row["audio"]) for row in rows]


def test_other_people_are_understood_and_other_words_rejected(taught, clips, tmp_path):
    rows = [row for word in [*LABELS, "right"] for row in clips(word, 20, 25)]
    report = asr_factory.evaluate(taught, write_rows(tmp_path / "test.tsv", rows))
    assert report["intent_accuracy"] >= 65 and report["false_accepts"] <= 20


def test_a_label_from_the_grammar_keeps_its_intent(taught, clips):
    results = heard(taught, clips("down", 0, 3))
    assert {(result.text, result.intent, result.urgent) for result in results} == {("help me", "CallForHelp", True)}


def test_it_stands_beside_ordinary_words_and_only_where_the_grammar_has_it(taught, clips, tmp_path):
    (tmp_path / "g.txt").write_text("go zork\ngo ωμέγα\nzork\ngo right\n", "utf-8")
    recognizer = asr_factory.load(taught, grammar=tmp_path / "g.txt")
    go, left, stop = (read_audio(clips(word, 1, 2)[0]["audio"]).samples for word in ("go", "left", "stop"))
    assert recognizer.recognize(np.concatenate([go, left])).text == "go zork"
    assert recognizer.recognize(stop).text == ""


def test_it_survives_adapting(taught, clips, speech, tmp_path):
    corpus = write_rows(tmp_path / "own.tsv", manifest_rows(speech / "elderly" / "1016-adapt.tsv")[4::12])
    asr_factory.adapt(taught, corpus, tmp_path / "b", method="map")
    assert [result.text for result in heard(tmp_path / "b", clips("left", 0, 3))] == ["zork"] * 3


def test_words_are_added_to_and_forgotten_without_a_trace(taught, encoder_bundle, clips, tmp_path):
    more = write_rows(tmp_path / "more.tsv", clips("left", 2, 5))
    report = asr_factory.learn(taught, more, tmp_path / "b", forget="w 7")
    assert {row["word"]: row["examples"] for row in report["words"]} == {"zork": 5, "ωμέγα": 3, "help me": 3}
    assert [row["kind"] for row in report["left_out"]] == ["duplicate"]
    asr_factory.learn(tmp_path / "b", None, tmp_path / "c", forget=[row["word"] for row in report["words"]])
    assert (tmp_path / "c").read_bytes() == encoder_bundle.read_bytes()
    with pytest.raises(asr_factory.InputError, match="Did you mean 'zork'"):
        asr_factory.learn(taught, None, tmp_path / "d", forget="zorc")


def test_a_twin_and_an_odd_example_are_warned_of(encoder_bundle, clips, tmp_path):
    odd = clips("stop", 0, 1)[0]
    rows = [row | {"text": "blip"} for row in (*clips("yes", 0, 4), odd)]
    twin, unlike = asr_factory.learn(encoder_bundle, write_rows(tmp_path / "e.tsv", rows), tmp_path / "b")["warnings"]
    assert "sounds much like 'yes'" in twin and unlike.startswith(odd["id"])


@pytest.mark.parametrize("method", ["pronunciation", "hmm", "dtw", "knn", "ayllon"])
def test_every_method_learns_one_voice_a_word_at_a_time(method, mfcc_bundle, speech, tmp_path):
    rows = [row for row in manifest_rows(speech / "digits" / "all.tsv") if row["speaker"] == "jackson"]
    takes = {
        label: [r | {"text": label} for r in rows if r["text"] == word]
        for label, word in (("ba", "four"), ("bo", "seven"))
    }
    asr_factory.learn(mfcc_bundle, write_rows(tmp_path / "1.tsv", takes["ba"][:3]), tmp_path / "1", method=method)
    assert (
        asr_factory.learn(tmp_path / "1", write_rows(tmp_path / "2.tsv", takes["bo"][:3]), tmp_path / "2")["method"]
        == method
    )
    (tmp_path / "g.txt").write_text("ba\nbo\n")
    test = write_rows(tmp_path / "test.tsv", takes["ba"][3:7] + takes["bo"][3:7])
    assert asr_factory.evaluate(tmp_path / "2", test, grammar=tmp_path / "g.txt", threshold=0)["errors"] == 0


def test_an_example_with_no_pause_after_it_is_learned(encoder_bundle, speech, tmp_path):
    rows = [row for row in manifest_rows(speech / "digits" / "all.tsv") if row["id"] == "8_jackson_10"]
    (word,) = asr_factory.learn(encoder_bundle, write_rows(tmp_path / "c.tsv", rows), tmp_path / "b")["words"]
    assert word["pronunciations"][0].startswith("eɪ")


def test_a_twenty_first_word_leaves_the_scores_of_the_other_twenty(taught):
    bundle = load_bundle(taught)
    takes = [(word, frames) for word in bundle.learned.words for frames in word.examples]
    # Half have one example and half have five, so the last word moves any median over them.
    words = [
        replace(word, label=(f"w{n}",), examples=(frames,) * (1, 5)[n % 2])
        for n, (word, frames) in enumerate(islice(cycle(takes), 21), 1)
    ]
    clip = bundle.acoustics.model.features(takes[0][1])
    before, after = (
        WordScorers(bundle.acoustics, Learned("auto", (*own,)))(clip, clip[:0]) for own in (words[:20], words)
    )
    np.testing.assert_allclose(after[0][:20], before[0], rtol=1e-5)


def test_a_later_lesson_changes_no_stored_number_of_earlier_words(mfcc_bundle, speech, tmp_path):
    rows = [row for row in manifest_rows(speech / "digits" / "all.tsv") if row["speaker"] == "jackson"]
    rows = [row for first in range(0, 90, 15) for row in rows[first : first + 4]]
    asr_factory.learn(mfcc_bundle, write_rows(tmp_path / "1.tsv", rows[:20]), tmp_path / "1", method="ayllon-rlm")
    asr_factory.learn(tmp_path / "1", write_rows(tmp_path / "2.tsv", rows[20:21]), tmp_path / "2")
    before, after = read_parts(tmp_path / "1"), read_parts(tmp_path / "2")
    assert after["learned"]["words"][:-1] == before["learned"]["words"]
    for name in (name for name in before if name.startswith("learned/")):
        np.testing.assert_array_equal(after[name][: len(before[name])], before[name], name)


@pytest.mark.parametrize(
    "damage",
    [{"pronunciations": [["?"]]}, {"pronunciations": []}, {"pronunciations": [[]]}, {"label": []}, {"label": [3]}],
    ids=json.dumps,
)
def test_a_damaged_word_is_refused(damage, taught, tmp_path):
    parts = read_parts(taught)
    parts["learned"]["words"][0] |= damage
    write_parts(tmp_path / "b", parts)
    with pytest.raises(asr_factory.InputError, match="damaged"):
        asr_factory.load(tmp_path / "b")
