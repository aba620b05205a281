"""Temporary files that outlive no kill: each is locked while in use, and the next run removes the unlocked ones."""

import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_NAME = re.compile(r"\.asr-factory-[0-9a-f]{32}\.partial")
_LIFE_WITHOUT_LOCKS = 7 * 24 * 3600  # seconds
_swept: set[Path] = set()


@contextmanager
def temporary_file(parent: Path) -> Iterator[Path]:
    """An empty file, which may be renamed to keep it."""
    parent.mkdir(parents=True, exist_ok=True)
    if parent not in _swept:  # once, or writing many files would take quadratic time
        _swept.add(parent)
        remove_abandoned(parent)
    while True:
        path = parent / f".asr-factory-{uuid.uuid4().hex}.partial"
        with path.open("xb") as handle:
            try:
                taken = _lock(handle.fileno())
                if taken is None:
                    handle.close()  # Windows cannot rename an open file
                elif not taken or not path.exists():  # another process took it for abandoned, before it was locked
                    continue
                yield path
                return
            finally:
                _remove(path)


@contextmanager
def temporary_folder(parent: Path) -> Iterator[Path]:
    """It lives as long as a temporary file beside it, since not every file system can lock a folder."""
    with temporary_file(parent) as path:
        _folder_of(path).mkdir(mode=0o700)
        yield _folder_of(path)


def temporaries_in(parent: Path) -> list[Path]:
    """Files and folders, whether in use or not."""
    return [path for file in _files_in(parent) for path in (file, _folder_of(file)) if os.path.lexists(path)]


def remove_abandoned(parent: Path) -> None:
    for path in _files_in(parent):
        with suppress(OSError), path.open("r+b") as handle:
            taken = _lock(handle.fileno())
            if taken is None:
                handle.close()
                taken = time.time() - path.stat().st_mtime > _LIFE_WITHOUT_LOCKS
            if taken:
                _remove(path)


def _files_in(parent: Path) -> list[Path]:
    try:
        with os.scandir(parent) as found:
            return [Path(each) for each in found if _NAME.fullmatch(each.name) and each.is_file(follow_symlinks=False)]
    except OSError:
        return []


def _lock(descriptor: int) -> bool | None:
    """Whether the lock was free, or None where there are no locks."""
    if sys.platform == "win32":
        return None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return None
    return True


def _folder_of(path: Path) -> Path:
    return path.with_suffix("")


def _remove(path: Path) -> None:
    shutil.rmtree(_folder_of(path), ignore_errors=True)
    with suppress(OSError):
        path.unlink()
