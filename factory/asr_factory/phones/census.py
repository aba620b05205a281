"""What a model's training data held of each sound. A seed's card has it, and so has a trained bundle's."""

from collections import Counter
from collections.abc import Collection, Mapping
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

    def within(self, phones: Collection[str]) -> "Census":
        """What is left of a seed's census in a model that has only these phones."""
        known = {*phones, "#"}
        return Census(
            {phone: facts for phone, facts in self.phones.items() if phone in known},
            {name: count for name, count in self.triphones.items() if known.issuperset(name.split())},
        )

    def joined(self, later: "Census") -> "Census":
        phones = {**self.phones, **later.phones}
        for phone in self.phones.keys() & later.phones.keys():
            one, other = self.phones[phone], later.phones[phone]
            languages = tuple(sorted({*one.languages, *other.languages}))
            phones[phone] = PhoneFacts(
                one.tokens + other.tokens, one.speakers + other.speakers, languages, other.floored
            )
        return Census(phones, dict(Counter(self.triphones) + Counter(later.triphones)))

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
