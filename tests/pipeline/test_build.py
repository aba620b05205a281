"""Smoke tests on synthetic speech."""

import json
import logging
import os
import shutil
import zipfile

import pytest

import asr_factory
from asr_factory.training.stages import Trainer
from running import manifest_rows, write_rows


@pytest.fixture
def build(synthetic, tmp_path, monkeypatch):
    monkeypatch.setenv("ASR_FACTORY_CACHE", str(tmp_path / "cache"))

    def run(name="b", **flags):
        asr_factory.build("en", tmp_path / name, **{"seed": "none", "corpus": synthetic / "synthetic.tsv"} | flags)
        return (tmp_path / name).read_bytes()

    return run


def failing(*_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("jobs", [1, 3])
def test_the_same_inputs_give_the_same_bytes(build, synthetic, jobs):
    assert build(jobs=jobs) == (synthetic / "en.bundle").read_bytes()


def test_a_stopped_build_goes_on_where_it_was(build, synthetic, monkeypatch, tmp_path):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Trainer, "triphones", failing)
        build()
    assert not (tmp_path / "b").exists()
    monkeypatch.setattr(Trainer, "monophones", failing)
    assert build() == (synthetic / "en.bundle").read_bytes()


def test_a_changed_grammar_trains_nothing(build, monkeypatch, tmp_path, synthetic):
    build()
    monkeypatch.setattr(Trainer, "iterate", failing)
    (tmp_path / "g.txt").write_text("please help me\nwater the plants\n")
    build(grammar=tmp_path / "g.txt")
    assert asr_factory.load(tmp_path / "b").recognize(synthetic / "m1-0.wav").text == "please help me"


def test_a_damaged_cache_is_made_again(build, tmp_path):
    first = build()
    for path in (tmp_path / "cache").rglob("*"):
        if path.is_file():
            path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert build() == first


def test_changed_audio_is_noticed(build, synthetic, tmp_path):
    rows = manifest_rows(synthetic / "synthetic.tsv")[:6]
    rows[0]["audio"] = str(shutil.copy(rows[0]["audio"], tmp_path))
    before = build(corpus=write_rows(tmp_path / "c.tsv", rows))
    shutil.copy(synthetic / "f1-0.wav", rows[0]["audio"])
    assert build(corpus=tmp_path / "c.tsv") != before


@pytest.mark.parametrize("count", [1, 3])
def test_a_tiny_corpus_gives_a_simple_model_and_says_so(build, synthetic, tmp_path, caplog, count):
    with caplog.at_level(logging.WARNING):
        build(corpus=write_rows(tmp_path / "c.tsv", manifest_rows(synthetic / "synthetic.tsv")[:count]))
    model = asr_factory.inspect(tmp_path / "b")["model"]
    assert model["states"] == 3 * len(model["phones"])
    assert "too little for the stage triphones" in caplog.text
    assert asr_factory.load(tmp_path / "b").recognize(synthetic / "m1-0.wav").words


def test_bad_utterances_are_reported_and_stop_nothing(build, synthetic, tmp_path):
    rows = manifest_rows(synthetic / "synthetic.tsv")
    (tmp_path / "empty.wav").touch()
    rows[0]["audio"], rows[1]["audio"], rows[2]["text"] = "gone.wav", "empty.wav", ""
    rows[3]["text"] = "we usually measure the young judge"
    build(corpus=write_rows(tmp_path / "c.tsv", rows))
    report = json.loads((tmp_path / "b.report.json").read_text())
    assert {item["kind"] for item in report["dropped"]} == {"missing", "unreadable", "no-transcript", "mismatch"}
    assert report["data"]["utterances"] + len(report["dropped"]) == len(rows)


def test_baum_welch_in_a_recipe(build, synthetic, tmp_path):
    (tmp_path / "r.yaml").write_text(
        "extends: default\nmonophones: {method: baum-welch}\ntriphones: {method: baum-welch}"
    )
    build(recipe=tmp_path / "r.yaml")
    assert asr_factory.load(tmp_path / "b").recognize(synthetic / "m1-4.wav").text == "call my son"


def test_a_file_that_is_no_bundle_is_never_replaced(build, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with zipfile.ZipFile(tmp_path / "sheet.xlsx", "w") as archive:
        archive.writestr("manifest.json", "mine")
    for name in ("notes.txt", "sheet.xlsx"):
        with pytest.raises(asr_factory.InputError, match="is not a bundle"):
            build(name)
        assert b"mine" in (tmp_path / name).read_bytes()


@pytest.mark.parametrize("count", [2, 3, 5, 19])
def test_a_tiny_corpus_loses_no_right_transcript(build, synthetic, tmp_path, count):
    build(corpus=write_rows(tmp_path / "c.tsv", manifest_rows(synthetic / "synthetic.tsv")[:count]))
    assert asr_factory.inspect(tmp_path / "b")["data"]["utterances"] == count


def test_names_that_are_not_utf8(build, synthetic, tmp_path):
    folder = tmp_path / os.fsdecode(b"caf\xe9")
    folder.mkdir()
    rows = manifest_rows(synthetic / "synthetic.tsv")[:4]
    build(corpus=write_rows(folder / "c.tsv", [*rows, rows[0] | {"audio": "gone.wav"}]))
    assert len(json.loads((tmp_path / "b.report.json").read_text())["dropped"]) == 1
    assert asr_factory.inspect(tmp_path / "b")["data"]["utterances"] == 4


def test_mistakes_are_found_before_training(build, tmp_path, monkeypatch):
    monkeypatch.setattr(Trainer, "iterate", lambda *_: pytest.fail("training began"))
    (tmp_path / "g.txt").write_text("你好\n", "utf-8")
    (tmp_path / "file").touch()
    for flags in ({"grammar": tmp_path / "g.txt"}, {"name": "x" * 300}, {"name": "file/b"}):
        with pytest.raises(asr_factory.InputError):
            build(**flags)


@pytest.mark.parametrize(
    "line",
    [
        "search: {beam: 0.0001}",
        "augment: {snr: [30, 5]}",
        "features: {bands: 10}",
        "stages: [monophones]",
        "stages: [flat-start, network, lda]",
        "stages: [flat-start, sat, triphones]",
    ],
)
def test_a_recipe_that_cannot_work_is_refused(build, tmp_path, line):
    (tmp_path / "r.yaml").write_text(f"extends: default\n{line}\n")
    with pytest.raises(asr_factory.InputError, match=r"r\.yaml"):
        build(recipe=tmp_path / "r.yaml")


def test_new_search_options_keep_the_early_stages(build, monkeypatch, tmp_path):
    build()
    monkeypatch.setattr(Trainer, "triphones", lambda *_: pytest.fail("trained again"))
    (tmp_path / "r.yaml").write_text("extends: default\nsearch: {beam: 20}\n")
    build(recipe=tmp_path / "r.yaml")
    assert asr_factory.inspect(tmp_path / "b")["search"]["beam"] == 20
