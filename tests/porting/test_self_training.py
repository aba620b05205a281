"""Recordings without transcripts."""

import json
import shutil

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.building import self_training
from running import manifest_rows


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "raw").mkdir()
    corpus = {"path": "raw", "format": "untranscribed"}
    (tmp_path / "spec.yaml").write_text(json.dumps({"extends": "en", "corpora": [corpus], "dialogue": "none"}))
    return tmp_path / "spec.yaml"


def test_a_long_recording_is_cut_and_a_damaged_one_dropped(spec, tmp_path):
    time = np.arange(8000 * 125) / 8000
    soundfile.write(tmp_path / "raw/long.wav", 0.3 * np.sin(900 * time) * (time % 1 < 0.5), 8000)
    (tmp_path / "raw/bad.wav").write_bytes(b"RIFF")
    (tmp_path / "own.txt").write_text("help\n")
    data = asr_factory.check(spec, grammar=tmp_path / "own.txt")["data"]
    assert (data["utterances"], data["dropped"]) == (5, {"unreadable": 1})
    assert data["hours"] == pytest.approx(125 / 3600, abs=1e-4)
    with pytest.raises(asr_factory.InputError, match="raw: has no transcripts"):
        asr_factory.build(spec, tmp_path / "b", seed="none", grammar=tmp_path / "own.txt")


def test_clips_are_learnt_from_only_where_the_known_words_fit(spec, speech, encoder_bundle, monkeypatch, tmp_path):
    monkeypatch.setattr(self_training, "_LEAST_SECONDS", 5)
    rows = manifest_rows(speech / "an4/test.tsv")[::20]
    for row in rows:
        shutil.copy(row["audio"], tmp_path / "raw")

    def built(phrases):
        (tmp_path / "own.txt").write_text("\n".join(phrases))
        return asr_factory.build(spec, tmp_path / "b", grammar=tmp_path / "own.txt")

    (stage,) = built(row["text"] for row in rows)["training"]
    assert stage["stage"] == "self-training" and stage["utterances"] > len(rows) / 2
    unfitting = built(["umbrella", "ladder"])
    assert unfitting["training"] == [] and any("were not used" in note for note in unfitting["notes"])
