"""Each `run` imports two small modules anew, as a new process would."""

import errno
import importlib
import os
import sys
import tempfile

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from asr_factory.support import kernel_cache

HELPER = "from asr_factory.support.kernels import inlined\nSTEP = 1\n@inlined\ndef twice(x): return 2 * x\n"
MAIN = """
from asr_factory.support.kernels import kernel
from toy_helper import STEP, twice
@kernel
def compute(x): return twice(x) + STEP
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Gives the result, and whether the code came from the cache."""
    (tmp_path / "toy_helper.py").write_text(HELPER)
    (tmp_path / "toy_main.py").write_text(MAIN)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def ran():
        kernel_cache._fingerprint.cache_clear()
        try:
            compute = importlib.import_module("toy_main").compute
            return compute(3), bool(compute.stats.cache_hits)
        finally:
            del sys.modules["toy_main"], sys.modules["toy_helper"]

    return ran


def test_an_upgrade_of_a_helper_in_another_file_is_noticed(run, tmp_path):
    assert [run(), run()] == [(7, False), (7, True)]
    (tmp_path / "toy_helper.py").write_text(HELPER.replace("2 * x", "3 * x"))
    assert run() == (10, False)


def test_a_full_disk_stops_nothing_and_pairs_no_index_with_older_code(run, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run()
    (tmp_path / "toy_main.py").write_text(MAIN.replace("+ STEP", "- STEP * 2"))
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", full)
        assert run() == (4, False)
    assert [run(), run()] == [(4, False), (4, True)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_file_that_a_power_cut_emptied_is_made_again(run, tmp_path, suffix):
    run()
    next(tmp_path.rglob(f"*.{suffix}")).write_bytes(b"")
    assert [run(), run()] == [(7, False), (7, True)]


@pytest.mark.parametrize("has_temporary_folder", [True, False])
def test_a_read_only_installation_and_home(run, tmp_path, monkeypatch, has_temporary_folder):
    (blocked := tmp_path / "__pycache__").touch()  # permissions would not hold root back
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_temporary_folder else blocked))
    assert [run(), run()] == [(7, False), (7, has_temporary_folder)]


def test_a_user_with_no_home_leaves_nothing_where_the_command_is_run(run, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(os.path, "expanduser", str)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert [run(), run()] == [(7, False), (7, True)] and not (tmp_path / "~").exists()


def test_numbas_own_cache_stands_in_where_its_inner_classes_have_changed(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "asr_factory.support.kernel_cache", None)
    assert [run(), run()] == [(7, False), (7, True)]
