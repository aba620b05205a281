"""Removing the cache's entries that have not been used for long."""

import re
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

ENTRY_SUFFIX = ".asr-factory"
ENTRY_NAME = re.compile(rf"[0-9a-f]{{32}}{re.escape(ENTRY_SUFFIX)}")
DAY = 86400  # seconds
MAX_BYTES = 10 * 10**9
_MAX_AGE = 30 * DAY
_IN_USE = 2 * DAY  # a build may still need it; Linux records a read only once a day


def trim(folders: Iterable[Path]) -> None:
    """Removes what is too old, then the least recently used until the rest fits. What cannot be removed stays."""
    entries = []
    for folder in folders:
        for path in folder.glob(f"*{ENTRY_SUFFIX}"):
            with suppress(OSError):
                if ENTRY_NAME.fullmatch(path.name):
                    status = path.lstat()
                    entries.append((max(status.st_atime, status.st_mtime), status.st_size, path))
    held, now = sum(size for _, size, _ in entries), time.time()
    for used, size, path in sorted(entries):
        if now - used > (_IN_USE if held > MAX_BYTES else _MAX_AGE):
            with suppress(OSError):
                path.unlink()
                held -= size
