"""Users' text stays text in what every command prints, and a stream that fails is no crash."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from asr_factory import InputError, Result, Word
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.cli import listen
from asr_factory.cli.main import app
from asr_factory.cli.terminal import complain, no_formula, plain, tabbed
from running import command

TEXT = "=[red]\x1b[2J\x9b\x07\r\u202e\u2028\tCELL\nLINE"
NAME = f"{TEXT}\udce9"  # of a file, with a byte that is not UTF-8
ACTIVE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u202e\ud800-\udfff]|\nLINE")


def with_text(value):
    """Every string of a card, as a stranger could have written it."""
    if isinstance(value, dict):
        return {key: with_text(item) for key, item in value.items()}
    return [*map(with_text, value)] if isinstance(value, list) else TEXT if isinstance(value, str) else value


@pytest.fixture(scope="module")
def folder(mfcc_bundle, synthetic, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    (folder / "corpus" / TEXT).mkdir(parents=True)
    for name, text in ((TEXT, "call my son"), (NAME, "call my son")):
        shutil.copy(synthetic / "m1-4.wav", folder / "corpus" / TEXT / f"{name}.wav")
        (folder / "corpus" / TEXT / f"{name}.txt").write_text(text)
    (folder / "corpus" / TEXT / f"{NAME}.wav").write_bytes(b"")
    shutil.copy(synthetic / "m1-4.wav", folder / f"{NAME}.wav")
    bundle = load_bundle(shutil.copy(mfcc_bundle, folder / "en.bundle"))
    card = bundle.card | {key: with_text(bundle.card[key]) for key in ("made_by", "porting", "spec")}
    save_bundle(replace(bundle, card=card), folder / "stranger.bundle")
    (folder / "spec.yaml").write_text(
        json.dumps({"extends": "en", "name": "\u202e\u2028\nLINE", "grammar": "phrases.txt"})
    )
    (folder / "phrases.txt").write_text("help\n")
    return folder


COMMANDS = [
    ["new", "it", "-o", f"{NAME}.yaml"],
    ["build", "spec.yaml", "--seed", "mfcc", "-o", f"{NAME}.built"],
    ["check", "spec.yaml", "--corpus", "corpus"],
    ["audit", "spec.yaml", "--seed", "mfcc", "--html", f"{NAME}.html"],
    ["inspect", "stranger.bundle"],
    ["recognize", "en.bundle", f"{NAME}.wav", f"{NAME}.wav"],
    ["evaluate", "en.bundle", "corpus"],
    ["align", "en.bundle", "corpus", "-o", f"{NAME}.aligned"],
    ["adapt", "en.bundle", "corpus", "--each-speaker", "--method", "map", "-o", f"{NAME}.adapted"],
    ["learn", "en.bundle", "corpus", "-o", f"{NAME}.learned"],
    ["export", "en.bundle", "--to", "jsgf", "-o", f"{NAME}.exported"],
    ["cache"],
]


@pytest.mark.parametrize("line", COMMANDS, ids=lambda line: line[0])
def test_no_command_lets_a_name_act(folder, monkeypatch, line):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("ASR_FACTORY_CACHE", f"{NAME}.cache" if line == ["cache"] else "cache")
    printed = CliRunner().invoke(app, line, catch_exceptions=False).stdout_bytes.decode()
    assert "[red]\\u001b[2J" in printed and not ACTIVE.search(printed)
    assert not [row for row in printed.split("\n") if "\tCELL" in row and "\t" in row.replace("\tCELL", "")]
    assert line[0] != "adapt" or not re.search("(^|\t)=", printed, re.MULTILINE)


def test_a_heard_command_is_one_row(capsys):
    listen._show(Result(TEXT, TEXT, {TEXT: TEXT}, 1, (Word(TEXT, 0, 1, 1),)), as_json=False)
    printed = capsys.readouterr().out
    assert printed.count("\t") == 4 and printed.count("\n") == 1 and not ACTIVE.search(printed)


def test_an_error_is_one_line(capsys):
    complain(str(InputError(NAME, TEXT)))
    assert not ACTIVE.search(printed := capsys.readouterr().err) and printed.count("\n") == 1


@given(st.lists(st.text(st.characters() | st.sampled_from(TEXT)), min_size=1))
def test_any_text_is_one_cell_of_one_line_and_json_keeps_its_value(cells):
    line = plain(tabbed(*map(no_formula, cells)))
    assert len(f"{line}.".splitlines()) == 1 and len(line.split("\t")) == len(cells)
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in line.split("\t"))
    assert json.loads(plain(json.dumps(cells, ensure_ascii=False))) == cells


def test_a_usage_error_quotes_an_argument_as_text():
    assert not ACTIVE.search(command("cache", NAME.replace("\n", ""), expect=2).stderr)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_output_is_an_error_and_a_full_log_is_not():
    script = "from asr_factory.cli.main import *; from asr_factory.support.progress import log"
    script += "; app.command('chatty')(lambda: (log.warning('a note'), print('done'))); main()"
    line = [sys.executable, "-c", script, "chatty"]
    with Path("/dev/full").open("w") as full:
        no_log = subprocess.run(line, stdout=subprocess.PIPE, stderr=full, text=True)
        no_output = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (no_log.returncode, no_log.stdout, no_output.returncode) == (0, "done\n", 2)
    assert re.fullmatch(r"note: a note\nerror: the output: cannot be written \(No space.*\n", no_output.stderr)
