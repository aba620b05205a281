"""The cache folder, and keys that follow from content."""

import errno
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Literal

from asr_factory.errors import InputError
from asr_factory.spare_folder import spare_folder

Kind = Literal["frames", "stages"]
ENTRY_SUFFIX = ".asr-factory"
_PACKAGE = Path(__file__).resolve().parent.parent


def cache_folder() -> Path:
    """The one that the user names, or the usual one, or a spare one if the home is missing or read-only."""
    if named := os.environ.get("ASR_FACTORY_CACHE"):
        with writing_to_cache(folder := Path(named).absolute()):
            folder.mkdir(parents=True, exist_ok=True)
        return folder
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "asr-factory"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder.absolute()
    with writing_to_cache("the home and the temporary folder"):
        return spare_folder()


def entry_path(folder: Path, kind: Kind, key: str) -> Path:
    """The suffix tells it from a user's own file, should the folder hold any."""
    return folder / kind / f"{key}{ENTRY_SUFFIX}"


@contextmanager
def writing_to_cache(folder: Path | str) -> Iterator[None]:
    """Names the cache in an error, rather than a file in it that the user has never heard of."""
    try:
        yield
    except (OSError, InputError) as error:
        fault = error if isinstance(error, OSError) else error.__cause__
        if not isinstance(fault, OSError):
            raise
        remedy = "Set ASR_FACTORY_CACHE to a folder with room that you can write to"
        remedy += ", or run `asr-factory cache --clear`." if fault.errno in (errno.ENOSPC, errno.EDQUOT) else "."
        raise InputError(folder, f"the cache cannot be written ({fault.strerror or fault})", remedy) from fault


def content_key(*parts: object) -> str:
    """A name for whatever follows from `parts`, which are plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def code_key(*packages: str) -> str:
    """Changes with the source of the named sub-packages, so that an upgrade never reuses stale results."""
    files = sorted(path for package in packages for path in (_PACKAGE / package).glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:32]
