"""Accuracy on people who were not trained on."""

import json

import kaldiio
import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.reading import read_audio
from running import in_process, manifest_rows, write_rows


@pytest.fixture
def some(speech, tmp_path):
    return write_rows(tmp_path / "some.tsv", manifest_rows(speech / "an4/test.tsv")[::3])


def test_an4_word_errors(an4_bundle, speech):
    report = json.loads(in_process("evaluate", an4_bundle, speech / "an4/test.tsv", "--json").stdout)
    assert report["words"] == 773
    assert report["wer"] <= 9.7  # Kaldi's best
    assert asr_factory.inspect(an4_bundle)["accuracy"]["wer"] <= 20


def test_word_and_phone_loops(an4_bundle, some):
    words, phones = (asr_factory.evaluate(an4_bundle, some, **{loop: True}) for loop in ("word_loop", "phones"))
    assert words["wer"] < 15
    assert phones["words"] > 2 * words["words"]
    assert phones["wer"] < 45


def test_words_that_no_lexicon_or_transcript_had(an4_bundle, speech, tmp_path):
    (tmp_path / "new.txt").write_text("yess\nknow\ngoh\nstopp\nstarrt\nhelpp\nreepeat\nerayse\nenterr\n")
    spelled = {"yes": "yess", "no": "know", "go": "goh", "stop": "stopp", "start": "starrt", "help": "helpp"}
    rows = [row for row in manifest_rows(speech / "an4/test.tsv") if row["text"] in spelled]
    recognizer = asr_factory.load(an4_bundle, grammar=tmp_path / "new.txt")
    assert len(rows) >= 5
    assert sum(recognizer.recognize(row["audio"]).text != spelled[row["text"]] for row in rows) <= 1


def test_wrong_transcripts_are_dropped_and_named(an4_flags, tmp_path):
    rows = manifest_rows(an4_flags["corpus"])[::2]
    long = [row for row in rows if len(row["text"].split()) >= 4][::12]
    for row, text in zip(long, [row["text"] for row in [*long[1:], long[0]]], strict=True):
        row["text"] = text
    (tmp_path / "r.yaml").write_text("extends: default\nstages: [flat-start, monophones, drop-mismatched]")
    flags = an4_flags | {"corpus": write_rows(tmp_path / "wrong.tsv", rows), "recipe": tmp_path / "r.yaml"}
    dropped = {item["id"] for item in asr_factory.build("en", tmp_path / "b", **flags)["dropped"]}
    wrong = {row["id"] for row in long}
    assert len(dropped & wrong) >= 0.8 * len(wrong)
    assert len(dropped - wrong) <= 0.02 * len(rows)


def test_a_flat_start_gives_the_echo_to_silence(speech, tmp_path):
    corpus = write_rows(tmp_path / "train.tsv", manifest_rows(speech / "dutch/train.tsv")[::8])
    (tmp_path / "r.yaml").write_text("extends: default\nstages: [flat-start, monophones]")
    asr_factory.build("nl", tmp_path / "b", seed="none", corpus=corpus, recipe=tmp_path / "r.yaml")
    rows = manifest_rows(speech / "dutch/test.tsv")[::15]
    asr_factory.align(tmp_path / "b", write_rows(tmp_path / "test.tsv", rows), tmp_path, format="ctm")
    last = {name: float(length) for name, _, _, length, _ in map(str.split, (tmp_path / "phones.ctm").open())}
    assert len(last) == len(rows)
    assert sum(length < 0.4 for length in last.values()) >= 0.85 * len(rows)  # the echo lasts about a second


def test_training_on_kaldi_features(an4_flags, speech, tmp_path):
    for part, step in (("train", 4), ("test", 3)):
        folder, rows = tmp_path / part, manifest_rows(speech / f"an4/{part}.tsv")[::step]
        folder.mkdir()
        features = {row["id"]: Mfcc(23, 13).frames(read_audio(row["audio"]).samples) for row in rows}
        kaldiio.save_ark(str(folder / "feats.ark"), features, scp=str(folder / "feats.scp"))
        for table, column in (("text", "text"), ("utt2spk", "speaker")):
            (folder / table).write_text("".join(f"{row['id']} {row[column]}\n" for row in rows))
    asr_factory.build("en", tmp_path / "b", **an4_flags | {"corpus": tmp_path / "train"})
    assert asr_factory.evaluate(tmp_path / "b", tmp_path / "test")["wer"] < 25
    with pytest.raises(asr_factory.InputError, match="precomputed features"):
        asr_factory.load(tmp_path / "b").recognize(rows[0]["audio"])


def test_a_flat_start_on_very_long_utterances(an4_flags, some, tmp_path):
    rows, joined = manifest_rows(an4_flags["corpus"])[::6][:140], []
    for number in range(4):
        part, audio = rows[number::4], tmp_path / f"{number}.wav"
        soundfile.write(audio, np.concatenate([read_audio(row["audio"]).samples for row in part]), 16000)
        joined.append({"audio": str(audio), "text": " ".join(row["text"] for row in part)})
    asr_factory.build(
        "en", tmp_path / "b", **an4_flags | {"corpus": write_rows(tmp_path / "c.tsv", joined)}, recipe="fast"
    )
    assert asr_factory.evaluate(tmp_path / "b", some)["wer"] < 50


def test_adapting_by_speaker_helps(an4_bundle, speech):
    assert asr_factory.evaluate(an4_bundle, speech / "an4/test.tsv", by_speaker=True)["wer"] <= 8.5


def test_the_network_and_the_optional_stages(an4_flags, some, tmp_path):
    stages = "flat-start, monophones, triphones, lda, choose-size, sat, network, add-held-out, augment, mmi"
    options = "network: {epochs: 4, width: 96, augment: {copies: 1}}\naugment: {copies: 1}\nmmi: {iterations: 1}"
    (tmp_path / "r.yaml").write_text(f"extends: fast\nstages: [{stages}]\n{options}\nfloor: {{smoothing: 5}}")
    corpus = write_rows(tmp_path / "c.tsv", manifest_rows(an4_flags["corpus"])[::3])
    report = asr_factory.build("en", tmp_path / "b", **an4_flags | {"corpus": corpus}, recipe=tmp_path / "r.yaml")
    curves = {stage["stage"]: stage["curve"] for stage in report["training"]}
    assert {"choose-size", "mmi"} <= curves.keys()
    assert curves["network"][-1] > curves["network"][0] + 2
    assert asr_factory.evaluate(tmp_path / "b", some)["wer"] < 20
