import json
import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from typer.testing import CliRunner

import asr_factory
from asr_factory import InputError, listening
from asr_factory.audio.reading import read_audio
from asr_factory.cli.main import app
from asr_factory.events.publisher import Publisher
from asr_factory.events.publishing import publishing
from receivers import Hook, until
from synthetic_speech import speak

COMMANDS = ["I have fallen and I cannot get up", "turn off the light in the kitchen"]
INTENT = "ReportFall"
# Runs the command, and tells which kernels were first needed after it had begun to listen.
WATCHED = """
import gc, sys
from numba.core.dispatcher import Dispatcher
from asr_factory.cli.main import main
from asr_factory.events.systemd_notifier import SystemdNotifier
def kernels(): return {(k.__name__, s) for k in gc.get_objects() if type(k) in KINDS for s in k.signatures}
KINDS, warm, ready = Dispatcher.__subclasses__(), set(), SystemdNotifier.ready
SystemdNotifier.ready = lambda self: (warm.update(kernels()), ready(self))
try: main()
finally: gc.unfreeze(); print("cold:", [name for name, _ in kernels() - warm], "warm:", len(warm), file=sys.stderr)
"""


def quiet(seconds):
    return np.random.default_rng(0).normal(0, 0.002, round(16000 * seconds))


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    folder = tmp_path_factory.mktemp("said")
    return [read_audio(speak(folder / "one.wav", text, "en-us")).samples for text in COMMANDS]


@pytest.fixture(scope="module")
def recognizer(mfcc_bundle):
    return asr_factory.load(mfcc_bundle, threshold=0)


class Source:
    name = "hall"

    def __init__(self, blocks):
        self.blocks = blocks

    def __iter__(self):
        return iter(self.blocks)


def invoke(*arguments):
    return CliRunner().invoke(app, ["listen", *map(str, arguments)], catch_exceptions=False).stdout.splitlines()


def test_a_service_on_stdin_answers_at_once_with_warm_kernels_and_outlives_its_output(mfcc_bundle, said, outbox):
    first, second = ((np.concatenate([quiet(1), clip, quiet(1.5)]) * 32767).astype("<i2").tobytes() for clip in said)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with Hook() as hook, socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(address := str(outbox.parent.with_name("notify")))
        systemd.settimeout(300)
        flags = ["--json", "--partial", "--no-reject", "--webhook", hook.url, "--outbox", outbox]
        line = [sys.executable, "-c", WATCHED, "listen", mfcc_bundle, "-", *flags]
        with subprocess.Popen(line, env=os.environ | {"NOTIFY_SOCKET": address}, **pipes) as process:
            assert systemd.recv(100) == b"READY=1"
            process.stdin.write(first)
            process.stdin.flush()
            assert json.loads(process.stdout.readline()).keys() == {"partial"}
            command = next(line for line in map(json.loads, process.stdout) if "text" in line)
            assert systemd.recv(100) == b"WATCHDOG=1"
            process.stdout.close()
            process.stdin.write(second)
            process.stdin.close()
            errors = process.stderr.read().decode()
    assert process.returncode == 0 and "events only" in errors, errors
    assert re.search(r"cold: \[\] warm: [1-9]", errors), errors
    assert command["intent"] == INTENT and 1 <= command["start"] < command["end"] <= 1 + len(said[0]) / 16000
    events = sorted((request.json() for request in hook.taken), key=lambda event: event["time"])
    assert [event["text"].lower() for event in events] == [text.lower() for text in COMMANDS]
    assert (events[0]["bundle"], events[0]["source"], events[0]["urgent"]) == ("en", "stdin", True)
    assert events[0]["words"] == command["words"]


def test_a_file_gives_a_line_for_each_command_unless_it_is_rejected(mfcc_bundle, said, tmp_path):
    soundfile.write(path := tmp_path / "day.flac", np.concatenate([said[0], quiet(2), said[1]]), 16000)
    first, second = (line.split("\t") for line in invoke(mfcc_bundle, path, "--no-reject"))
    assert [first[2].lower(), second[2].lower(), first[3]] == [*map(str.lower, COMMANDS), INTENT]
    assert float(first[0]) < float(first[1]) < float(second[0]) - 2
    assert "kitchen" in json.loads(second[4]).values()
    soundfile.write(path, np.concatenate([quiet(1), 50 * quiet(1), quiet(1)]), 16000)
    assert invoke(mfcc_bundle, path, "--threshold", 1) == []


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["missing.wav"], "does not exist"),
        (["a.wav", "--device", "1"], "not both"),
        (["a.wav", "--rate", "8000"], "its own sample rate"),
        (["a.raw", "--rate", "5"], "sample rate of 5"),
        (["a.wav", "--patience", "nan"], "patience"),
        (["a.wav", "--webhook", "nowhere"], "--webhook"),
        (["a.wav", "--status", "0", "--outbox", "."], "is a folder"),
    ],
)
def test_bad_input(mfcc_bundle, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("a.wav", "a.raw"):
        soundfile.write(name, quiet(0.1), 16000, "PCM_16")
    with pytest.raises(InputError, match=cause):
        invoke(mfcc_bundle, *arguments)


def test_what_was_said_before_a_source_stalled_or_broke_is_given(recognizer, said, monkeypatch):
    def breaking():
        yield from (said[0], np.zeros(0), said[0])
        raise InputError("hall", "broke")

    monkeypatch.setattr(listening, "_STALLED_AFTER", 0)
    news = listening.listen(recognizer, Source(breaking()), Publisher(), "en")
    first, second = next(news), next(news)
    assert first.intent == second.intent == INTENT
    assert second.words[0].start - first.words[0].start == pytest.approx(len(said[0]) / 16000, abs=0.002)
    with pytest.raises(InputError, match="broke"):
        next(news)


def test_a_mute_or_stalled_source_is_told_of_once_and_so_is_its_return(recognizer, outbox, monkeypatch, caplog):
    monkeypatch.setattr(listening, "_DEAF_AFTER", 0)
    blocks = [quiet(0.1), np.zeros(0), np.zeros(0), quiet(0.1), np.full(800, 0.001), np.zeros(800)]
    with Hook() as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        list(listening.listen(recognizer, Source(blocks), publisher, "en"))
        until(lambda: len(hook.taken) >= 3)
    told = [(event["type"], event["source"]) for event in map(json.loads, (r.body for r in hook.taken))]
    assert [kind for kind in told if kind[0] != "command"] == [("deaf", "hall"), ("hearing", "hall"), ("deaf", "hall")]
    assert caplog.text.count("muted or unplugged") == 2


def test_systemd_accepts_the_documented_unit(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    page = (Path(__file__).parents[2] / "docs" / "how-to" / "install.md").read_text("utf-8")
    [unit] = re.findall(r"```ini\n(.*?)```", page, re.DOTALL)
    (path := tmp_path / "asr-factory.service").write_text(re.sub(r"ExecStart=\S+", f"ExecStart={sys.executable}", unit))
    verified = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
    assert verified.returncode == 0 and path.name not in verified.stderr, verified.stderr


def test_freed_memory_is_given_back_now_and_then_and_not_at_every_block(mfcc_bundle, tmp_path, monkeypatch):
    releases = []
    monkeypatch.setattr("asr_factory.listening.release_freed_memory", lambda: releases.append(None))
    soundfile.write(tmp_path / "day.wav", quiet(70), 16000, "PCM_16")
    invoke(mfcc_bundle, tmp_path / "day.wav")
    assert len(releases) == 2
