"""The phones that a seed's speech had, and that were trained as other phones. A file beside the seed lists them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

FOLDS_SUFFIX = ".folds.json"


class Fold(NamedTuple):
    into: str  # the seed's phones, with spaces between them; empty if it was left out
    tokens: int
    speakers: int
    reason: str


def folds_to_json(folds: Mapping[str, Fold]) -> dict[str, Any]:
    return {phone: fold._asdict() for phone, fold in sorted(folds.items())}


def folds_from_json(stored: Any) -> dict[str, Fold]:
    """Raises ValueError, KeyError, TypeError or AttributeError for anything else."""
    return {
        phone: Fold(str(fold["into"]), int(fold["tokens"]), int(fold["speakers"]), str(fold["reason"]))
        for phone, fold in stored.items()
    }
