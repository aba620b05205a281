"""Paths as the public functions take them."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

Location: TypeAlias = str | PathLike[str]


def paths_of(locations: Location | Sequence[Location] | None) -> list[Path]:
    """Of an argument that takes one path or several."""
    return [Path(one) for one in ([locations] if isinstance(locations, str | PathLike) else locations or ())]


def optional_path(location: Location | None) -> Path | None:
    return None if location is None else Path(location)
