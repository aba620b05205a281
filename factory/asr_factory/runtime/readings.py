"""What the sentences of an n-best list mean, and how probable each meaning is."""

import json
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from asr_factory.bundle.bundle import Task
from asr_factory.search.confidence import posteriors
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.search.lattice import Hypothesis
from asr_factory.search.nearest_intent import nearest_intent

_PLAUSIBLE_CALL = 0.05  # the share from which a call for help wins over a risky command


class Reading(NamedTuple):
    hypothesis: Hypothesis
    meaning: IntentMatch | None
    share: float  # the posterior of all sentences with this meaning
    slot_shares: dict[str, float]  # the same for all with this intent and that slot's value
    homophones: tuple[tuple[tuple[str, ...], IntentMatch], ...] = ()  # other meanings that sound the same


def meaning_of(words: Sequence[str], task: Task) -> IntentMatch | None:
    if not task.meanings:
        return None
    words = task.spelled(words)
    return task.meanings.resolve(words) if task.kind == "grammar" else nearest_intent(task.meanings, words)


def readings(hypotheses: list[Hypothesis], task: Task, with_homophones: bool) -> list[Reading]:
    """In their order, but led by the best sentence of the most probable meaning."""
    shares, meanings = posteriors(hypotheses), [meaning_of(hypothesis.words, task) for hypothesis in hypotheses]
    keys = [_key(hypothesis.words, meaning, task) for hypothesis, meaning in zip(hypotheses, meanings, strict=True)]
    alike = _homophones(hypotheses[0].words, task) if with_homophones else {}
    keys = [keys[0] if key in alike else key for key in keys]
    totals = defaultdict[Hashable, float](float)
    for key, share in zip(keys, shares, strict=True):
        totals[key] += share
    best = keys.index(max(totals, key=totals.__getitem__))
    if (leading := meanings[best]) and leading.risky:
        calls = [rank for rank, meaning in enumerate(meanings) if meaning and meaning.urgent]
        if calls and sum(shares[rank] for rank in calls) >= _PLAUSIBLE_CALL:
            totals[keys[calls[0]]], best = max(totals[keys[calls[0]]], totals[keys[best]]), calls[0]

    def reading(rank: int) -> Reading:
        own, key = meanings[rank], keys[rank]
        slot_shares = {
            name: sum(
                share
                for share, other, other_key in zip(shares, meanings, keys, strict=True)
                if other_key == key or (own and other and other.intent == own.intent and other.slots.get(name) == value)
            )
            for name, value in (own.slots if own else {}).items()
        }
        others = tuple(found for name, found in alike.items() if key == keys[0] and name != _key((), own, task))
        return Reading(hypotheses[rank], own, totals[key], slot_shares, others)

    return [reading(best), *(reading(rank) for rank in range(len(keys)) if rank != best)]


def _homophones(words: tuple[str, ...], task: Task) -> dict[Hashable, tuple[tuple[str, ...], IntentMatch]]:
    """Every meaning of this sound, its own too, by key. Learned words are told apart by their examples instead."""
    if not task.meanings or task.kind != "grammar" or task.labels.keys() & set(words):
        return {}
    sentences = [words, *(other for other in task.homophones(words) if not task.labels.keys() & set(other))]
    found = [(own, meaning) for own in sentences for meaning in task.meanings.resolve_all(own) if meaning.intent]
    return {_key(own, meaning, task): (own, meaning) for own, meaning in found}


def _key(words: tuple[str, ...], meaning: IntentMatch | None, task: Task) -> Hashable:
    """Sentences with equal keys share a posterior: those of one intent and slots, or else of the same phones."""
    if meaning and meaning.intent:
        return meaning.intent, json.dumps(meaning.slots, sort_keys=True)
    if task.labels:
        return task.spelled(words)
    return tuple(phone for word in words for phone in task.vocabulary[word][0].phones)
