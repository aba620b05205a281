"""The package as pip installs it, away from the checkout. Its dependencies are this environment's."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from conftest import ROOT
from running import command


def pip(*arguments):
    subprocess.run(
        [sys.executable, "-m", "pip", "--quiet", *map(str, arguments), "--no-deps", "--no-build-isolation"], check=True
    )


def installed_files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    pip("wheel", ROOT, "--wheel-dir", folder)
    pip("install", *folder.glob("*.whl"), "--target", folder / "site", "--no-compile")
    return folder / "site"


def test_a_git_url_installs_the_same_as_the_wheel(site, tmp_path):
    shutil.copytree(ROOT, tmp_path / "repo", ignore=shutil.ignore_patterns(".git", ".venv", "build", ".*_cache"))
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "x"],
    ):
        subprocess.run(["git", *step], cwd=tmp_path / "repo", check=True, capture_output=True)
    pip("install", f"git+{(tmp_path / 'repo').as_uri()}", "--target", tmp_path / "site", "--no-compile")
    from_git, from_wheel = (installed_files(folder / "asr_factory") for folder in (tmp_path / "site", site))
    assert from_git == {path: data for path, data in from_wheel.items() if "__pycache__" not in path.parts}


def test_the_wheel_trains_on_an4_and_recognizes_it(site, an4_flags, speech, tmp_path):
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site), "ASR_FACTORY_CACHE": str(tmp_path)}}
    flags = [part for name, value in an4_flags.items() for part in (f"--{name}", value)]
    built = command("build", "en", "-o", "b", "--recipe", "fast", *flags, **away)
    assert built.stderr.count("Compiling numeric kernels") == 1  # so this is not the checkout, whose kernels are cached
    assert json.loads(command("evaluate", "b", speech / "an4/test.tsv", "--json", **away).stdout)["wer"] < 15
