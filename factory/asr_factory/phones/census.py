"""What a model's training data held of each sound. A seed's card has it, and so has a trained bundle's."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class PhoneFacts:
    tokens: int
    speakers: int
    languages: tuple[str, ...]
    floored: float  # the share of its Gaussians' variances that the floor raised, 0 to 1


@dataclass(frozen=True)
class Census:
    phones: Mapping[str, PhoneFacts]  # by IPA phone, without silence
    triphones: Mapping[str, int]  # "left centre right" inside words, with "#" beyond a word's ends

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Census":
        """Raises ValueError, KeyError, TypeError or AttributeError for anything else."""
        phones = {
            phone: PhoneFacts(
                int(f["tokens"]), int(f["speakers"]), tuple(map(str, f["languages"])), float(f["floored"])
            )
            for phone, f in stored["phones"].items()
        }
        return Census(phones, {name: int(count) for name, count in stored["triphones"].items()})


def triphones_of(phones: tuple[str, ...]) -> list[str]:
    padded = ("#", *phones, "#")
    return [" ".join(padded[index : index + 3]) for index in range(len(phones))]
