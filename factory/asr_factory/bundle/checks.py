"""Checking a bundle's parts as they are read. Kernels do not check their indices, so all of that happens here."""

from typing import Any

import numpy as np

from asr_factory.bundle.container import Parts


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


def whole(value: Any, what: str, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"{what} is out of range")
    return int(value)


def number(value: Any, what: str, low: float, high: float) -> float:
    require(type(value) in (int, float) and low <= value <= high, f"{what} is out of range")
    return float(value)


def strings(value: Any, what: str) -> tuple[str, ...]:
    require(isinstance(value, list) and all(isinstance(item, str) for item in value), f"{what} is not a list of texts")
    return tuple(value)
