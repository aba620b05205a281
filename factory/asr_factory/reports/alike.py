"""Commands that mean different things and sound nearly the same.

The distance is a sum, not a mean: what two sentences share adds nothing to the gap between their scores.
The costs are rules of thumb, not fitted to recognition errors.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.reports.commands import Command, Commands, Sentence
from asr_factory.reports.near_strings import common_prefix, near_pairs
from asr_factory.text import articulation

TOO_ALIKE = 1.25
GAP = 0.75  # a phone more or less
_LEAST_CHANGE = 0.25  # two phones with the same features still have two models
_UNRELATED = 2.0  # the feature distance from which a changed phone costs the full 1
_MAX_LISTED = 100


def alike_commands(commands: Commands, sounds: Mapping[str, Pronunciation]) -> dict[str, Any]:
    """Pairs that differ in the same words are listed once, by their shortest example. The closest come first."""
    sentences = commands.sentences
    heard = [tuple(phone for word in command.words for phone in sounds[word]) for command in sentences]
    phones = {phone: number for number, phone in enumerate(sorted({phone for each in heard for phone in each}))}
    meanings = {meaning: number for number, meaning in enumerate(dict.fromkeys(c.meaning for c in sentences))}
    strings = [tuple(phones[phone] for phone in each) for each in heard]
    classes = [meanings[command.meaning] for command in sentences]

    groups: defaultdict[tuple[Sentence, ...], list[tuple[float, int, int, int]]] = defaultdict(list)
    for (one, other), distance in near_pairs(strings, classes, change_costs(list(phones)), GAP, TOO_ALIKE).items():
        words = tuple(sorted(_differing(sentences[one].words, sentences[other].words)))
        groups[words].append((round(distance, 2), len(heard[one]) + len(heard[other]), one, other))
    ranked = sorted((min(found), len(found)) for found in groups.values())
    pairs = [
        {"distance": distance, "cases": cases, "commands": [_shown(sentences[i], heard[i]) for i in (one, other)]}
        for (distance, _, one, other), cases in ranked[:_MAX_LISTED]
    ]
    return {"sentences": len(sentences), "sampled": commands.sampled, "found": len(ranked), "pairs": pairs}


def change_costs(phones: Sequence[str]) -> np.ndarray:
    """(phones, phones): the cost of hearing one for another, from 0 to 1."""
    costs = np.zeros((len(phones), len(phones)))
    for one, other in combinations(range(len(phones)), 2):
        distance = articulation.distance(phones[one], phones[other])
        apart = 1.0 if distance is None else min(distance / _UNRELATED, 1.0)
        costs[one, other] = costs[other, one] = _LEAST_CHANGE + (1 - _LEAST_CHANGE) * apart
    return costs


def _differing(one: Sentence, other: Sentence) -> tuple[Sentence, Sentence]:
    """What is left of each without the words that both begin and end with."""
    start = common_prefix(one, other)
    end = common_prefix(one[start:][::-1], other[start:][::-1])
    return one[start : len(one) - end], other[start : len(other) - end]


def _shown(command: Command, phones: Pronunciation) -> dict[str, Any]:
    return {
        "text": command.text,
        "phones": " ".join(phones),
        "intent": command.intent,
        "slots": command.slots,
        "urgent": command.urgent,
    }
