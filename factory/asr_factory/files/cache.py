"""The cache folder, and keys that follow from content."""

import hashlib
import json
import os
from functools import cache
from pathlib import Path

from asr_factory.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent


def cache_folder() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "asr-factory"
    folder = Path(os.environ.get("ASR_FACTORY_CACHE") or default)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"the cache folder cannot be made ({error.strerror})"
        raise InputError(folder, cause, "Set ASR_FACTORY_CACHE to a folder that you can write to.") from error
    return folder


def content_key(*parts: object) -> str:
    """A name for whatever follows from `parts`, which are plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def code_key(*packages: str) -> str:
    """Changes with the source of the named sub-packages, so that an upgrade never reuses stale results."""
    files = sorted(path for package in packages for path in (_PACKAGE / package).glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:32]
