"""The words that a search may output, with their pronunciations and how likely each is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from asr_factory.phones.lexicon import Pronunciation


class Variant(NamedTuple):
    phones: Pronunciation
    probability: float = 1.0  # relative to the word's most common variant
    pause_after: float = 0.5  # the probability that silence follows


Vocabulary: TypeAlias = Mapping[str, tuple[Variant, ...]]


@dataclass(frozen=True)
class PronunciationProbs:
    """Pronunciation and silence probabilities, as estimated in training (Chen et al. 2015)."""

    heard: Mapping[str, tuple[Variant, ...]] = field(default_factory=dict)
    pause_after: float = 0.5  # for words that were not heard

    def variants(self, word: str, pronunciations: tuple[Pronunciation, ...]) -> tuple[Variant, ...]:
        known = {variant.phones: variant for variant in self.heard.get(word, ())}
        return tuple(known.get(phones, Variant(phones, 1.0, self.pause_after)) for phones in pronunciations)
