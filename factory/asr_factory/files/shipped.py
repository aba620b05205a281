"""Where the languages, lexicons, mappings and recipes that come with the package are."""

from pathlib import Path

from asr_factory.errors import InputError, install_remedy

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: str) -> Path:
    """A wheel holds the folders under `data`; a checkout has them at its top."""
    in_wheel = _PACKAGE / "data" / folder
    if in_wheel.parent.is_dir() and not in_wheel.is_dir():  # the listening install has no seeds
        raise InputError(f"the {folder}", "are not installed", install_remedy())
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parent.parent / folder
