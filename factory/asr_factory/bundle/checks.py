"""Checking a bundle's parts as they are read. Kernels do not check their indices, so all of that happens here."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from asr_factory.bundle.container import SMALLER, Parts
from asr_factory.bundle.formats import MALFORMED, what_is_wrong
from asr_factory.bundle.limits import MAX_WORD_CHARACTERS, LimitError, within
from asr_factory.errors import InputError

_IN_NO_WORD = re.compile(r"[\s\0\ud800-\udfff]")


@contextmanager
def checking(path: Path, saving: bool = False) -> Iterator[None]:
    """Turns what reading a part of the wrong form raises into the error that a user sees."""
    try:
        yield
    except LimitError as error:
        raise InputError(path, f"{'would have' if saving else 'has'} {error}", SMALLER) from error
    except MALFORMED as error:
        what = what_is_wrong(error)
        if saving:
            raise InputError(path, f"would not load: {what:.300}", "Check what it is made from.") from error
        raise InputError(path, f"is damaged: {what:.300}", "Build it again.") from error


def require(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(what)


def array(
    parts: Parts, name: str, kind: type, shape: tuple[int | None, ...], low: float = -1e30, high: float = 1e30
) -> np.ndarray:
    """The named array, if it has this type and shape (None is any size), and all its values are in [low, high]."""
    value = parts[name]
    require(isinstance(value, np.ndarray) and value.dtype == kind, f"{name} has the wrong type")
    fits = value.ndim == len(shape) and all(
        size in (None, found) for size, found in zip(shape, value.shape, strict=True)
    )
    require(fits, f"{name} has the wrong shape")
    require(
        not value.size or (low <= float(value.min()) and float(value.max()) <= high), f"{name} has a value out of range"
    )
    return value


def offsets(parts: Parts, name: str, total: int, least: int) -> np.ndarray:
    """Boundaries that cut `total` items into runs of at least `least`."""
    value = array(parts, name, np.int32, (None,), 0, total)
    in_order = len(value) > 1 and value[0] == 0 and value[-1] == total and np.diff(value).min() >= least
    require(in_order, f"{name} is out of order")
    return value


def table(parts: Parts, name: str) -> dict[str, Any]:
    require(isinstance(parts[name], dict), f"{name} is not a table")
    return dict(parts[name])


def whole(value: Any, what: str, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"{what} is out of range")
    return int(value)


def number(value: Any, what: str, low: float, high: float) -> float:
    require(type(value) in (int, float) and low <= value <= high, f"{what} is out of range")
    return float(value)


def flag(value: Any, what: str) -> bool:
    require(type(value) is bool, f"{what} is neither true nor false")
    return bool(value)


def strings(value: Any, what: str) -> tuple[str, ...]:
    require(isinstance(value, list) and all(isinstance(item, str) for item in value), f"{what} is not a list of texts")
    return tuple(value)


def tokens(value: Any, what: str) -> tuple[str, ...]:
    """Words or phones. Results and exports put spaces and line breaks between them, so they hold none."""
    found = strings(value, what)
    within(max(map(len, found), default=0), MAX_WORD_CHARACTERS, f"characters in one item of {what}")
    require(all(found) and not any(map(_IN_NO_WORD.search, found)), f"{what} has an empty or malformed item")
    return found


def distinct(items: Collection[str], what: str) -> None:
    require(len(set(items)) == len(items), f"{what} has an item twice")
