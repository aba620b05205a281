"""Smoke tests on synthetic speech."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from praatio import textgrid

import asr_factory
from running import command, in_process, manifest_rows, write_rows
from synthetic_speech import write_corpus


@pytest.fixture
def bundle(synthetic):
    return synthetic / "en.bundle"


def test_recognize_gives_one_line_a_file_whatever_the_order(bundle, synthetic):
    clips = [synthetic / "m1-4.wav", synthetic / "gone.wav", synthetic / "f2-0.wav"]
    forward, backward = (
        [
            json.loads(line)
            for line in run("recognize", bundle, *order, "--json", "--nbest", 3, expect=2).stdout.splitlines()
        ]
        for run, order in ((command, clips), (in_process, clips[::-1]))
    )
    assert forward == backward[::-1]
    first, missing, _ = forward
    assert (first["audio"], first["text"]) == (str(clips[0]), "call my son")
    assert first["intent"] and list(first["slots"].values()) == ["son"]
    assert [word["word"] for word in first["words"]] == ["call", "my", "son"]
    assert all(0.1 < word["start"] < word["end"] and 0.5 < word["confidence"] <= 1 for word in first["words"])
    assert "does not exist" in missing["error"]


def test_samples_give_the_same_as_their_file(bundle, synthetic):
    recognizer = asr_factory.load(bundle)
    samples, rate = soundfile.read(synthetic / "m1-4.wav", dtype="int16")
    assert recognizer.recognize(samples, rate) == recognizer.recognize(synthetic / "m1-4.wav")
    assert recognizer.recognize(np.zeros(10)) == asr_factory.Result()


def test_recognizing_imports_nothing_that_only_training_needs(bundle, synthetic):
    script = "import sys, asr_factory; print(asr_factory.load(sys.argv[1]).recognize(sys.argv[2]).text, *sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, bundle, synthetic / "m1-4.wav"], text=True)
    assert output.startswith("call my son")
    assert not set(output.split()) & {"phonemizer", "kaldiio", "panphon", "pandas", "sklearn", "torch", "pydantic"}


def test_check_and_inspect(bundle, synthetic):
    checked = json.loads(in_process("check", "en", "--corpus", synthetic / "synthetic.tsv", "--json").stdout)
    assert checked["data"]["speakers"] == 6
    assert "6 speakers" in in_process("inspect", bundle).stdout


def test_align_writes_textgrids_inside_its_folder(bundle, synthetic, tmp_path):
    rows = manifest_rows(synthetic / "synthetic.tsv")[4:6]
    corpus = write_rows(
        tmp_path / "c.tsv", [row | {"id": name} for row, name in zip(rows, ["a", "../../b"], strict=True)]
    )
    in_process("align", bundle, corpus, "-o", tmp_path / "out")
    assert len(list((tmp_path / "out").iterdir())) == 2
    grid = textgrid.openTextgrid(str(tmp_path / "out/a.TextGrid"), includeEmptyIntervals=False)
    words, phones = grid.getTier("words").entries, grid.getTier("phones").entries
    assert [word.label for word in words] == ["call", "my", "son"]
    assert words[0].start == phones[0].start == pytest.approx(0.27, abs=0.08)
    assert grid.maxTimestamp == pytest.approx(soundfile.info(rows[0]["audio"]).duration)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["build", "frr", "-o", "b"], "Did you mean 'fr'"),
        (["build", "en", "-o", "b", "--seed", "none"], "--corpus"),
        (["build", "en", "-o", "b", "--recipe", "defualt"], "Did you mean 'default'"),
        (["build", "en", "-o", "b", "--grammar", "g.txt", "--lm", "l.arpa"], "--grammar or --lm"),
        (["build", "en", "-o", "."], "is a folder"),
        (["inspect", "gone\x1b[2J"], "gone\\u001b[2J: cannot be read"),
    ],
)
def test_bad_input_exits_2_with_a_message(arguments, message, tmp_path):
    assert message in in_process(*arguments, expect=2, cwd=tmp_path).stderr


def test_any_locale_can_print_phones(bundle):
    environment = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert "ə" in json.loads(command("inspect", bundle, "--json", env=environment).stdout)["model"]["phones"]


@pytest.mark.parametrize("level", [0, 0.25])
@pytest.mark.parametrize("dither", [0, 1])
def test_a_muted_microphone_calls_for_nothing(bundle, level, dither):
    samples = level + dither * np.random.default_rng(0).integers(-1, 2, 80_000) / 32768
    assert asr_factory.load(bundle).recognize(samples) == asr_factory.Result()


def test_narrow_band_audio_is_said_to_be_so(bundle, synthetic, tmp_path, caplog):
    soundfile.write(tmp_path / "a.wav", soundfile.read(synthetic / "m1-4.wav")[0][::3], 7350)
    asr_factory.load(bundle).recognize(tmp_path / "a.wav")
    asr_factory.evaluate(bundle, write_rows(tmp_path / "c.tsv", [{"audio": "a.wav", "text": "call my son"}]))
    assert caplog.text.count("is narrow-band") == 2


def test_align_may_repeat_but_never_replaces_a_transcript(bundle, synthetic, tmp_path):
    shutil.copy(synthetic / "m1-4.wav", tmp_path / "a.wav")
    corpus = write_rows(tmp_path / "c.tsv", [{"audio": "a.wav", "text": "call my son"}])
    for _ in range(2):
        assert asr_factory.align(bundle, corpus, tmp_path / "out")["aligned"] == 1
    (tmp_path / "a.TextGrid").write_text("mine")
    with pytest.raises(asr_factory.InputError, match="could be replaced"):
        asr_factory.align(bundle, corpus, tmp_path)


def test_an_exported_arpa_file_serves_as_a_language_model(bundle, synthetic, tmp_path):
    in_process("export", bundle, "--to", "arpa", "-o", tmp_path)
    assert asr_factory.load(bundle, lm=tmp_path / "lm.arpa").recognize(synthetic / "m1-4.wav").text == "call my son"


def test_elisions_are_words_apart_and_one_in_the_text(tmp_path):
    corpus = write_corpus(tmp_path, ["J’ai mal.", "À l'aide !", "Au secours"], "fr")
    asr_factory.build("fr", tmp_path / "b", seed="none", corpus=corpus)
    result = asr_factory.load(tmp_path / "b").recognize(tmp_path / "m1-0.wav")
    assert (result.text, result.intent) == ("j'ai mal", "ReportPain")
    assert [word.word for word in result.words] == ["j'", "ai", "mal"]
