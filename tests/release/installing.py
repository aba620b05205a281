"""The package as pip installs it, read-only and away from the checkout. Its dependencies are this environment's."""

import ctypes
import os
import shutil
import subprocess
import sys

from numba.core.caching import UserWideCacheLocator

from conftest import ROOT

_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1
NOT_LENT = "fillers."  # so that the read-only installation still has to compile, and to find a place for the code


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
    tables = ["add", "--force", "factory/asr_factory/text/panphon_tables"]  # or the build would ask the index
    for step in (["init"], ["add", "."], tables, [*author, "commit", "-m", "x"]):
        subprocess.run(["git", *step], cwd=folder / "repo", check=True, capture_output=True)
    return f"git+{(folder / 'repo').as_uri()}"


def install(source, site, *flags):
    remove(site)
    _pip("install", source, "--target", site, *flags)
    for path in (site, *site.rglob("*")):
        path.chmod(path.stat().st_mode & 0o555)


def lend_kernels(site, cache):
    """Gives the user's `cache` what the checkout has compiled. numba takes it only if the source is the same."""
    for path in (ROOT / "factory").rglob("__pycache__/*.nb[ic]"):
        package = site / path.parent.parent.relative_to(ROOT / "factory")
        folder = cache / "numba" / UserWideCacheLocator.get_suitable_cache_subpath(package / "__init__.py")
        if not path.name.startswith(NOT_LENT):
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, folder)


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
