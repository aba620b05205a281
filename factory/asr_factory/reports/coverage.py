"""How much of one set of sounds another set has, and which other languages have the most of it."""

from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any, NamedTuple

_MAX_SOURCES = 5


class Donor(NamedTuple):
    language: str
    origin: str  # "seed" for a language of the seed's data, "spec" for one of the audit
    phones: Collection[str]


def percent(part: float, whole: float) -> float:
    """To one decimal, but 100 only when nothing lacks."""
    return 100.0 if part >= whole else min(round(100 * part / whole, 1), 99.9)


def coverage(weights: Mapping[str, float], available: Container[str]) -> dict[str, float] | None:
    """Percentages by type and by frequency. None if there is nothing to cover."""
    if not weights:
        return None
    covered = [weight for item, weight in weights.items() if item in available]
    return {"types": percent(len(covered), len(weights)), "weighted": percent(sum(covered), sum(weights.values()))}


def share_factor(inventories: Collection[Collection[str]]) -> float:
    """Schultz and Waibel's: how many languages share a phone on average. From 1 to the number of languages."""
    return sum(map(len, inventories)) / len(set().union(*inventories))


def best_sources(weights: Mapping[str, float], donors: Iterable[Donor], seed: Container[str]) -> list[dict[str, Any]]:
    """The best donors by frequency, then any other that has a phone which the seed and those before it lack."""
    rows: list[dict[str, Any]] = [
        {"language": donor.language, "origin": donor.origin, **(coverage(weights, donor.phones) or {})}
        | {"adds": [phone for phone in weights if phone in donor.phones and phone not in seed]}
        for donor in donors
    ]
    rows.sort(key=lambda row: (-row["weighted"], -row["types"], row["language"], row["origin"]))
    chosen: list[dict[str, Any]] = []
    for row in rows:
        new = set(row["adds"]).difference(*(earlier["adds"] for earlier in chosen))
        repeated = any(earlier["language"] == row["language"] for earlier in chosen)
        if new or (row["types"] and len(chosen) < _MAX_SOURCES and not repeated):
            chosen.append(row)
    return chosen
