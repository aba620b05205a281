"""Paths as the public functions take them."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias, overload

Location: TypeAlias = str | PathLike[str]


def paths_of(locations: Location | Sequence[Location] | None) -> list[Path]:
    """Of an argument that takes one path or several."""
    return [Path(one) for one in ([locations] if isinstance(locations, str | PathLike) else locations or ())]


@overload
def optional_path(location: Location | None) -> Path | None: ...  # type: ignore[overload-overlap]
@overload
def optional_path(location: Sequence[Location]) -> Path | list[Path]: ...
def optional_path(location: Location | Sequence[Location] | None) -> Path | list[Path] | None:
    if isinstance(location, str | PathLike):
        return Path(location)
    return None if location is None else paths_of(location)
