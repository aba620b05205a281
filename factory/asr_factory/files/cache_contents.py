"""Listing and clearing what we made in the cache folder, which may also hold the user's own files."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, get_args

from asr_factory.errors import InputError
from asr_factory.files.cache import Kind
from asr_factory.files.cache_trimming import ENTRY_NAME
from asr_factory.files.temporary import remove_abandoned, temporaries_in

_MEASURES = re.compile(r"audio-measures-\d+\.sqlite(-journal)?")


class Amount(NamedTuple):
    files: int
    bytes: int


def cache_contents(folder: Path) -> dict[str, Amount]:
    """By kind."""
    temporary = [path for place in _places(folder) for path in temporaries_in(place)]
    return {kind: _amount(paths) for kind, paths in (_entries(folder) | {"temporary": temporary}).items()}


def clear_cache(folder: Path) -> dict[str, Amount]:
    """Returns what went. A running build keeps its temporary files, and can do without all the rest."""
    removed = {}
    for kind, paths in _entries(folder).items():
        removed[kind] = _amount(paths)
        for path in paths:
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(path, f"cannot be removed ({error.strerror})", "Check its permissions.") from error
    sizes = {path: _amount([path]) for place in _places(folder) for path in temporaries_in(place)}
    for place in _places(folder):
        remove_abandoned(place)
    return removed | {"temporary": total(size for path, size in sizes.items() if not path.exists())}


def total(amounts: Iterable[Amount]) -> Amount:
    listed = list(amounts)
    return Amount(sum(amount.files for amount in listed), sum(amount.bytes for amount in listed))


def _places(folder: Path) -> list[Path]:
    return [folder, *(folder / kind for kind in get_args(Kind))]


def _entries(folder: Path) -> dict[str, list[Path]]:
    return {"measures": _named(folder, _MEASURES)} | {
        kind: _named(folder / kind, ENTRY_NAME) for kind in get_args(Kind)
    }


def _named(folder: Path, name: re.Pattern[str]) -> list[Path]:
    try:
        with os.scandir(folder) as found:
            return sorted(Path(each) for each in found if name.fullmatch(each.name) and each.is_file())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(folder, f"cannot be listed ({error.strerror})", "Check its permissions.") from error


def _amount(paths: Iterable[Path]) -> Amount:
    sizes = []
    for path in paths:
        inside = [Path(place, name) for place, _, names in os.walk(path) for name in names]
        for file in inside if path.is_dir() else [path]:
            with suppress(OSError):  # a running build has just removed it
                sizes.append(file.lstat().st_size)
    return Amount(len(sizes), sum(sizes))
