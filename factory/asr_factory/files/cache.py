"""The cache folder, and keys that follow from content."""

import errno
import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Literal, get_args

from asr_factory.errors import InputError
from asr_factory.files.cache_trimming import DAY, ENTRY_SUFFIX, trim
from asr_factory.support.spare_folder import spare_folder

Kind = Literal["frames", "stages"]
_PACKAGE = Path(__file__).resolve().parent.parent


def cache_folder() -> Path:
    """The one that the user names, or the usual one, or a spare one if the home is missing or read-only."""
    if named := os.environ.get("ASR_FACTORY_CACHE"):
        with _naming_the_cache(folder := Path(named).absolute()):
            folder.mkdir(parents=True, exist_ok=True)
        return folder
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "asr-factory"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder.absolute()
    with _naming_the_cache("the home and the temporary folder"):
        return spare_folder()


def entry_path(folder: Path, kind: Kind, key: str) -> Path:
    """The suffix tells it from a user's own file, should the folder hold any."""
    return folder / kind / f"{key}{ENTRY_SUFFIX}"


@contextmanager
def writing_to_cache(folder: Path) -> Iterator[None]:
    """Makes room first, since this is when the cache grows."""
    with _naming_the_cache(folder):
        _trim_once(folder, int(time.time() // DAY))
        yield


@cache
def _trim_once(folder: Path, _day: int) -> None:
    trim(folder / kind for kind in get_args(Kind))


@contextmanager
def _naming_the_cache(folder: Path | str) -> Iterator[None]:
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
def code_key(*names: str) -> str:
    """A digest of the named packages' and modules' source, so that an upgrade never reuses stale results.

    Names are dotted, as `training.tempo`. An unknown one raises, since hashing nothing would hide a move.
    """
    files = sorted(path for name in names for path in _source_files(name))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:32]


def _source_files(name: str) -> list[Path]:
    path = _PACKAGE.joinpath(*name.split("."))
    if (path / "__init__.py").is_file():
        return list(path.rglob("*.py"))
    if path.with_suffix(".py").is_file():
        return [path.with_suffix(".py")]
    raise ModuleNotFoundError(f"asr_factory has no package or module {name}.")
