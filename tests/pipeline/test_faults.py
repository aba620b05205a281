"""Kills, full disks and a shared cache, on synthetic speech. benchmarks/faults.py kills at random moments."""

import errno
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

import asr_factory
from asr_factory.cli.main import app
from asr_factory.files import temporary
from asr_factory.files.cache_contents import clear_cache
from running import manifest_rows, write_rows

# Dies when a file is written and about to get a name that contains the first argument.
DOOMED = """
import os, signal, sys
from asr_factory.cli.main import main
name = sys.argv.pop(1)
sys.addaudithook(lambda event, of: event == "os.rename" and name in str(of[1]) and os.kill(os.getpid(), signal.SIGKILL))
main()
"""


@pytest.fixture(scope="module")
def corpus(synthetic, tmp_path_factory):
    return write_rows(tmp_path_factory.mktemp("few") / "c.tsv", manifest_rows(synthetic / "synthetic.tsv")[:4])


@pytest.fixture(scope="module")
def expected(corpus):
    return build(corpus, corpus.with_name("b"))


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ASR_FACTORY_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def build(corpus, path):
    asr_factory.build("en", path, seed="none", corpus=corpus)
    return path.read_bytes()


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def listing(*flags):
    return json.loads(run("cache", "--json", *flags))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("command", "doomed"), [("build", "/stages/"), ("adapt", "/out/"), ("learn", "/out/")])
def test_a_killed_run_harms_nothing_and_the_next_tidies_up(
    command, doomed, corpus, expected, mfcc_bundle, cache, tmp_path, monkeypatch
):
    flags = {"build": ["en", "--seed", "none", "--corpus"], "adapt": ["--method", "map", mfcc_bundle]}
    line = [command, *flags.get(command, [mfcc_bundle]), corpus, "-o"]
    (output := tmp_path / "out" / "b").parent.mkdir()
    shutil.copy(mfcc_bundle, output)
    killed = subprocess.run([sys.executable, "-c", DOOMED, doomed, *line, output], capture_output=True)
    assert killed.returncode == -signal.SIGKILL and output.read_bytes() == mfcc_bundle.read_bytes()
    assert list(tmp_path.rglob("*.partial"))
    monkeypatch.setattr(temporary, "_swept", set())
    run(*line, output)
    if command != "build":
        run(*line, tmp_path / "undisturbed")
        expected = (tmp_path / "undisturbed").read_bytes()
    assert output.read_bytes() == expected and not list(tmp_path.rglob(".*"))


@pytest.mark.parametrize("place", ["/frames/", "/stages/", "/cache/.asr-factory", "/out/"])
def test_a_full_disk_is_named_and_loses_nothing(corpus, expected, cache, tmp_path, monkeypatch, place):
    def full(source, target, replace=os.replace):
        if place in str(target):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    (output := tmp_path / "out" / "b").parent.mkdir()
    output.write_bytes(expected)
    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(asr_factory.InputError, match="No space left") as raised:
        build(corpus, output)
    assert raised.value.source == (output if place == "/out/" else cache)
    assert output.read_bytes() == expected and not list(tmp_path.rglob(".*"))


def test_two_builds_share_a_cache_that_is_being_cleared(corpus, expected, cache, tmp_path, monkeypatch, caplog):
    removed = []

    def clear(record):
        removed.append(clear_cache(cache))

    monkeypatch.setattr(logging.getLogger("asr_factory"), "filters", [clear])
    with caplog.at_level(logging.INFO, "asr_factory"), ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda name: build(corpus, tmp_path / name), "ab")) == [expected] * 2
    assert all(any(each[kind].files for each in removed) for kind in ("measures", "frames", "stages"))


def test_clearing_removes_all_that_we_made_and_nothing_else(corpus, cache, tmp_path):
    for name in ("notes.txt", f"frames/{'0' * 32}", "stages/mine.asr-factory", "scratch-1/a", "audio-measures.sqlite"):
        (cache / name).parent.mkdir(parents=True, exist_ok=True)
        (cache / name).write_text("the user's own")
    own = files_in(cache)
    build(corpus, tmp_path / "b")
    (cache / "frames" / f".asr-factory-{'0' * 32}.partial").write_text("left by a kill")
    made = [len(content) for path, content in files_in(cache).items() if path not in own]
    listed = listing()
    assert (listed["folder"], listed["files"], listed["bytes"]) == (str(cache), len(made), sum(made))
    assert all(kind["files"] for kind in listed["kinds"].values()) and "  frames: " in run("cache")
    cleared = listing("--clear")
    assert cleared["removed"] == {"files": len(made), "bytes": sum(made)} and not cleared["files"]
    assert files_in(cache) == own
