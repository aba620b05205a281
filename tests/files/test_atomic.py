import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from asr_factory import InputError
from asr_factory.files import temporary
from asr_factory.files.atomic import atomic_write, check_writable, write_text
from asr_factory.files.temporary import remove_abandoned, temporary_folder

WRITER = """
import sys
from pathlib import Path
from asr_factory.files.atomic import atomic_write
from asr_factory.files.temporary import temporary_folder
with atomic_write(Path("old")) as stream, temporary_folder(Path()) as folder:
    (folder / "scratch").touch()
    stream.write(bytes(100_000))
    print(flush=True)
    sys.stdin.read()
"""


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_what_a_writer_has_begun_stays_while_it_lives_and_goes_after_its_death(tmp_path):
    (tmp_path / "old").write_text("whole")
    (tmp_path / f".{'0' * 32}.partial").write_text("the user's own")
    before, pipes = names(tmp_path), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER], cwd=tmp_path, **pipes) as writer:
        writer.stdout.readline()
        remove_abandoned(tmp_path)
        assert len(names(tmp_path)) == len(before) + 3
        writer.kill()
    write_text(tmp_path / "z", "")
    assert names(tmp_path) == [*before, "z"] and (tmp_path / "old").read_text() == "whole"


def test_a_file_that_is_swept_before_it_is_locked_is_made_again(tmp_path, monkeypatch):
    lock = temporary._lock

    def late(descriptor):
        monkeypatch.setattr(temporary, "_lock", lock)
        remove_abandoned(tmp_path)
        return lock(descriptor)

    monkeypatch.setattr(temporary, "_lock", late)
    with atomic_write(tmp_path / "new"):
        remove_abandoned(tmp_path)
    assert names(tmp_path) == ["new"]


def test_without_locks_only_age_tells_what_is_abandoned(tmp_path, monkeypatch):
    monkeypatch.setattr(temporary, "_lock", lambda _: None)
    with temporary_folder(tmp_path) as folder:
        remove_abandoned(tmp_path)
        assert folder.is_dir()
        os.utime(f"{folder}.partial", (0, 0))
        remove_abandoned(tmp_path)
        assert not names(tmp_path)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "old").write_text("whole")
    monkeypatch.setattr(os, step, full)
    with pytest.raises(InputError, match=r"old: cannot be written \(No space.*free space"):
        write_text(tmp_path / "old", "new")
    assert names(tmp_path) == ["old"] and (tmp_path / "old").read_text() == "whole"


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "own").touch(mode=0o600)
    write_text(tmp_path / "own", "a voice")
    assert stat.S_IMODE((tmp_path / "own").stat().st_mode) == 0o600


@pytest.mark.parametrize("use", [check_writable, lambda path: write_text(path, "")])
def test_a_pipe_is_never_replaced(tmp_path, use):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="device or a pipe"):
        use(tmp_path / "pipe")
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("looks", range(1, 7))
def test_a_file_is_written_whenever_another_process_removes_the_old_one(tmp_path, monkeypatch, looks):
    path, real_stat, left = tmp_path / "entry", os.stat, looks
    path.write_text("old")

    def stat_then_remove(name, **options):
        nonlocal left
        status = real_stat(name, **options)
        if str(name) == str(path) and (left := left - 1) == 0:
            path.unlink()
        return status

    with monkeypatch.context() as patched:
        patched.setattr(os, "stat", stat_then_remove)
        write_text(path, "new")
    assert path.read_text() == "new"


def test_a_standard_stream_is_no_file_to_replace():
    with pytest.raises(InputError, match="device or a pipe"):
        check_writable(Path("/dev/stdout"))
