"""Distances between phones by their articulatory features, as panphon gives them."""

from collections.abc import Iterable
from functools import lru_cache

from asr_factory.text import ipa
from asr_factory.text.feature_table import feature_table

# Letters in which panphon finds no segment.
_KNOWN_AS = str.maketrans(
    {"ɚ": "ə˞", "ɝ": "ɜ˞", "ᵻ": "ɨ", "ᵿ": "ʉ", "g": "ɡ", "ʦ": "ts", "ʧ": "tʃ", "ʤ": "dʒ", "ʣ": "dz"}
)
_EXTRA_SEGMENT = 1.0  # As much as differing in one of the major features.


@lru_cache(maxsize=4096)
def _features(phone: str) -> tuple[tuple[int, ...], ...]:
    vectors = []
    for segment in ipa.segments(phone.translate(_KNOWN_AS)):
        known = map(feature_table().first_segment, (segment, *ipa.plainer(segment)))
        if vector := next(filter(None, known), None):
            vectors.append(vector)
    return tuple(vectors)


def feature_values(phone: str) -> tuple[dict[str, int], ...]:
    """panphon's features by name, each -1, 0 or 1, for each segment. Empty if the phone is unknown."""
    return tuple(dict(zip(feature_table().names, vector, strict=True)) for vector in _features(phone))


def distance(first: str, second: str) -> float | None:
    """The weighted count of features that differ, segment by segment. None if a phone has no known features."""
    ours, theirs = _features(first), _features(second)
    if not ours or not theirs:
        return None
    differing = sum(
        weight * abs(a - b) / 2
        for one, other in zip(ours, theirs, strict=False)
        for weight, a, b in zip(feature_table().weights, one, other, strict=False)
    )
    return float(differing) + _EXTRA_SEGMENT * abs(len(ours) - len(theirs))


def nearest(phone: str, candidates: Iterable[str]) -> str | None:
    """Ties go to the first in alphabetical order."""
    measured = [(gap, other) for other in candidates if (gap := distance(phone, other)) is not None]
    return min(measured)[1] if measured else None
