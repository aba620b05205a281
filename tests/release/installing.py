"""The package as pip installs it, read-only and away from the checkout. Its dependencies are this environment's."""

import ctypes
import os
import shutil
import subprocess
import sys

from conftest import ROOT

_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1


def _pip(*arguments):
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *options], check=True)


def wheel_in(folder):
    _pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def git_url_in(folder):
    """Of the working tree, so that what is not yet committed is tested too."""
    ignored = shutil.ignore_patterns(".git", ".venv", "build", ".*_cache", "__pycache__")
    shutil.copytree(ROOT, folder / "repo", ignore=ignored)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "x"]):
        subprocess.run(["git", *step], cwd=folder / "repo", check=True, capture_output=True)
    return f"git+{(folder / 'repo').as_uri()}"


def install(source, site):
    """Every installation gets the same dates, so that one at the same place finds the kernels of the last."""
    remove(site)
    _pip("install", source, "--target", site, "--no-compile")
    for path in (site, *site.rglob("*")):
        os.utime(path, (1e9, 1e9))
        path.chmod(path.stat().st_mode & 0o555)


def remove(site):
    if site.exists():
        for path in (site, *site.rglob("*")):
            path.chmod(0o700)
        shutil.rmtree(site)


def files_of(site):
    return {path.relative_to(site): path.read_bytes() for path in (site / "asr_factory").rglob("*") if path.is_file()}


def obey_permissions():
    """For a child process: root would write into a read-only folder."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE, 0, 0, 0)
