"""The README's examples, as written, on an installed package. Their speech is synthetic."""

import json
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from huggingface_hub.constants import HF_HUB_CACHE

import asr_factory
from conftest import ROOT
from release.installing import NOT_LENT, files_of, git_url_in, install, lend_kernels, obey_permissions, remove, wheel_in
from running import command, manifest_rows, write_rows
from synthetic_speech import speak

EXAMPLES = re.findall(r"^    (asr-factory .*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)


def as_at_a_terminal():
    obey_permissions()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # tests that run in the background would pass on an ignored Ctrl-C


class User:
    """Has a folder to work in, and `site` first on both paths."""

    def __init__(self, site, folder, **variables):
        self.site, self.folder = site, folder
        environment = {key: value for key, value in os.environ.items() if not key.startswith(("NUMBA_", "ASR_"))}
        environment |= {
            "PATH": os.pathsep.join([str(site / "bin"), os.environ["PATH"]]),
            "PYTHONPATH": os.pathsep.join([str(site), str(Path(__file__).parent / "mocks")]),
            "XDG_CACHE_HOME": str(site.parent / "cache"),
            "HF_HUB_CACHE": HF_HUB_CACHE,
        }
        self.options = {"cwd": folder, "env": environment | variables, "preexec_fn": as_at_a_terminal}

    @contextmanager
    def running(self, line, expect):
        with subprocess.Popen(shlex.split(line), stdout=subprocess.PIPE, encoding="utf-8", **self.options) as process:
            watchdog = threading.Timer(180, process.kill)
            watchdog.start()
            try:
                yield process
                process.communicate()
            finally:
                watchdog.cancel()
                process.kill()
        assert process.returncode == expect, line

    def type(self, line):
        return {"listen": self._listen, "enrol": self._enrol}.get(line.split()[1], self._wait)(line)

    def _wait(self, line):
        with self.running(line, 0) as process:
            return process.stdout.read()

    def _listen(self, line):
        with self.running(line, 130) as process:
            heard = process.stdout.readline()
            process.send_signal(signal.SIGINT)
        return heard

    def _enrol(self, line):
        """Does what the page does."""
        with self.running(line, 0) as process:
            address = re.search(r"http://\S+/", process.stdout.readline())[0]

            def ask(method, path, body=None):
                request = Request(address + path, body, {"Origin": address.rstrip("/")}, method=method)
                with build_opener(ProxyHandler({})).open(request) as response:
                    return json.load(response)

            for prompt in ask("GET", "state")["prompts"][:4]:
                ask(
                    "PUT", f"takes/{prompt['name']}", speak(self.folder / "take.wav", prompt["text"], "fr").read_bytes()
                )
            state = ask("POST", "adapt")
            while state["adapting"]:
                time.sleep(0.2)
                state = ask("GET", "state")
            assert state["report"], state["failure"]
            ask("POST", "close")
            return process.stdout.read()


def bring_files(folder):
    speak(folder / "clip.wav", "appelle ma fille", "fr")
    (folder / "comandi.txt").write_text("chiama un medico\naccendi la luce\n")
    (folder / "examples").mkdir()
    for pace in (130, 160):
        speak(folder / f"examples/{pace}.wav", "barbapapa", "fr", pace)
        (folder / f"examples/{pace}.txt").write_text("mimi")


def follow_the_readme(user):
    bring_files(user.folder)
    before = files_of(user.site)
    printed = {line.split()[1]: user.type(line) for line in EXAMPLES}
    assert json.loads(printed["recognize"])["intent"] == "PhonePerson"
    assert "PhonePerson" in printed["listen"]
    assert "Wrote personal.bundle" in printed["enrol"]
    assert [row["word"] for row in asr_factory.inspect(user.folder / "taught.bundle")["learned"]["words"]] == ["mimi"]
    said = speak(user.folder / "it.wav", "chiama un medico", "it")
    assert asr_factory.load(user.folder / "it.bundle").recognize(said).text == "chiama un medico"
    assert "<table" in (user.folder / "audit.html").read_text("utf-8")
    assert files_of(user.site) == before
    assert list((user.site.parent / "cache").rglob(f"{NOT_LENT}*.nbc"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    install(wheel_in(folder), folder / "site")
    lend_kernels(folder / "site", folder / "cache")
    yield folder / "site"
    remove(folder / "site")


@pytest.fixture
def no_network():
    """The hub's address is a port of ours that takes no connection."""
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        yield {"HF_ENDPOINT": f"http://127.0.0.1:{deaf.getsockname()[1]}", "NO_PROXY": "127.0.0.1"}


def test_the_installed_copy_is_the_one_that_runs(site, tmp_path):
    line = [sys.executable, "-c", "import asr_factory; print(asr_factory.__file__)"]
    assert subprocess.check_output(line, text=True, **User(site, tmp_path).options).startswith(str(site))


@pytest.mark.usefixtures("encoder_bundle")
def test_the_readme_from_a_wheel_with_no_network_after_the_download(site, no_network, tmp_path):
    follow_the_readme(User(site, tmp_path, **no_network))


def test_the_mfcc_seed_needs_no_download(site, no_network, tmp_path):
    user = User(site, tmp_path, HF_HUB_CACHE=str(tmp_path / "empty"), **no_network)
    bring_files(tmp_path)
    user.type("asr-factory build fr --seed mfcc -o fr.bundle")
    assert user.type("asr-factory recognize fr.bundle clip.wav --no-reject") == "appelle ma fille\n"


def test_the_wheel_trains_on_an4_and_recognizes_it(site, an4_flags, speech, tmp_path):
    away = User(site, tmp_path).options
    corpus = write_rows(tmp_path / "half.tsv", manifest_rows(an4_flags["corpus"])[::2])
    flags = [part for name, value in (an4_flags | {"corpus": corpus}).items() for part in (f"--{name}", value)]
    command("build", "en", "-o", "b", "--recipe", "fast", *flags, **away)
    assert json.loads(command("evaluate", "b", speech / "an4/test.tsv", "--json", **away).stdout)["wer"] < 18


@pytest.mark.usefixtures("encoder_bundle")
def test_a_git_url_installs_what_the_wheel_does(site, tmp_path_factory, tmp_path):
    def shipped():
        return {path: content for path, content in files_of(site).items() if path.suffix != ".pyc"}

    from_wheel = shipped()
    install(git_url_in(tmp_path_factory.mktemp("git")), site)
    assert shipped() == from_wheel
    bring_files(tmp_path)
    build, recognize = EXAMPLES[:2]
    user = User(site, tmp_path)
    user.type(build)
    assert json.loads(user.type(recognize))["intent"] == "PhonePerson"
