"""Paths as the public functions take them."""

from os import PathLike
from pathlib import Path
from typing import TypeAlias

Location: TypeAlias = str | PathLike[str]


def optional_path(location: Location | None) -> Path | None:
    return None if location is None else Path(location)
