"""The README's examples and the tutorials, as written, on an installed package. Their speech is synthetic."""

import json
import socket
import subprocess
import sys

import pytest

import asr_factory
from manual import DOCS, README
from receivers import Hook
from release.installing import NOT_LENT, files_of, git_url_in, install, lend_kernels, remove, wheel_in
from release.user import User
from running import command, manifest_rows, write_rows
from synthetic_speech import speak

TUTORIALS = DOCS / "tutorials"


def say_into(folder, label, text, voice, paces):
    folder.mkdir()
    for pace in paces:
        speak(folder / f"{pace}.wav", text, voice, pace)
        (folder / f"{pace}.txt").write_text(label, "utf-8")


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
    before = files_of(site)
    speak(tmp_path / "clip.wav", "I have fallen and I cannot get up", "en-us")
    assert "ReportFall" in User(site, tmp_path, **no_network).follow(README)["listen"]
    assert files_of(site) == before
    assert list((site.parent / "cache").rglob(f"{NOT_LENT}*.nbc"))


@pytest.mark.usefixtures("encoder_bundle")
def test_the_tutorial_on_adding_a_language(site, no_network, tmp_path):
    speak(tmp_path / "hilfe.wav", "Hilfe, ich bin gestürzt", "de")
    say_into(tmp_path / "test", "ich brauche Hilfe", "ich brauche Hilfe", "de+m3", [150])
    printed = User(site, tmp_path, "de", **no_network).follow(TUTORIALS / "add-a-language.md")
    assert asr_factory.inspect(tmp_path / "better.bundle")["data"]["utterances"] >= 2
    assert printed["evaluate"]


@pytest.mark.usefixtures("encoder_bundle")
def test_the_tutorial_on_an_older_relative(site, no_network, tmp_path):
    speak(tmp_path / "clip.wav", "I have fallen", "en-us")
    say_into(tmp_path / "cry", "help me", "barbapapa", "en-us", [130, 145, 160])
    with Hook(lambda request: 200) as phone:
        user = User(site, tmp_path, CARER=phone.url.replace("http", "json"), **no_network)
        printed = user.follow(TUTORIALS / "older-relative.md")
    assert "Wrote personal.bundle" in printed["enrol"] and "failed" not in printed["selftest"]
    assert b"i have fallen" in phone.taken[-1].body
    recognizer = asr_factory.load(tmp_path / "home.bundle")
    assert recognizer.recognize(speak(tmp_path / "a.wav", "barbapapa", "en-us", 150)).urgent
    assert recognizer.recognize(speak(tmp_path / "b.wav", "call Neeve", "en-us")).slots == {"person": "Niamh"}


def test_the_tutorial_on_the_audit(site, no_network, tmp_path):
    User(site, tmp_path, HF_HUB_CACHE=str(tmp_path / "empty"), **no_network).follow(TUTORIALS / "audit-coverage.md")
    assert "<table" in (tmp_path / "audit.html").read_text("utf-8")


def test_the_mfcc_seed_needs_no_download(site, no_network, tmp_path):
    user = User(site, tmp_path, HF_HUB_CACHE=str(tmp_path / "empty"), **no_network)
    speak(tmp_path / "clip.wav", "appelle ma fille", "fr")
    user.type("asr-factory build fr --seed mfcc -o fr.bundle")
    assert user.type("asr-factory recognize fr.bundle clip.wav --no-reject") == "appelle ma fille\n"


def test_the_wheel_trains_on_an4_and_recognizes_it(site, an4_flags, speech, tmp_path):
    away = User(site, tmp_path).options
    corpus = write_rows(tmp_path / "part.tsv", manifest_rows(an4_flags["corpus"])[::5])
    test = write_rows(tmp_path / "test.tsv", manifest_rows(speech / "an4/test.tsv")[::3])
    flags = [part for name, value in (an4_flags | {"corpus": corpus}).items() for part in (f"--{name}", value)]
    command("build", "en", "-o", "b", "--recipe", "fast", *flags, **away)
    assert json.loads(command("evaluate", "b", test, "--json", **away).stdout)["wer"] < 25


def test_a_git_url_installs_what_the_wheel_does(site, tmp_path):
    def shipped(folder):
        return {path: content for path, content in files_of(folder).items() if path.suffix != ".pyc"}

    install(git_url_in(tmp_path), other := tmp_path / "site", "--no-compile")
    try:
        assert shipped(other) == shipped(site)
        assert "recognize" in User(other, tmp_path).type("asr-factory --help")
    finally:
        remove(other)
