"""Where caches go for a user whose home is missing or read-only."""

import os
import stat
import tempfile
from pathlib import Path


def spare_folder() -> Path:
    """A lasting folder among the temporary files. It holds compiled code, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows, each user has temporary files of their own
    folder = Path(tempfile.gettempdir()) / f"asr-factory-{user or 0}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or (user is not None and (found.st_uid != user or found.st_mode & 0o077)):
        raise PermissionError(0, f"{folder} is not private")
    return folder
