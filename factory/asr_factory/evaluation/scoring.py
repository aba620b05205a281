"""Counting errors in words and in meaning, with intervals."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from asr_factory.corpus.utterance import Utterance
from asr_factory.runtime.result import Result
from asr_factory.search.edit_distance import levenshtein_alignment
from asr_factory.search.intent_parser import IntentMatch, IntentParser

_CONFUSIONS = 20
_Z = 1.96


@dataclass(frozen=True)
class Outcome:
    utterance: Utterance
    reference: Sequence[str]
    heard: Sequence[str]
    result: Result | None = None  # under a grammar


def score(outcomes: Sequence[Outcome], meanings: IntentParser | None = None) -> dict[str, Any]:
    """Percentages are 0 to 100, and None where there is nothing to count."""
    wrong = [[pair for pair in levenshtein_alignment(o.reference, o.heard) if pair[0] != pair[1]] for o in outcomes]
    pairs = Counter(pair for errors in wrong for pair in errors)
    insertions = sum(count for (wanted, _), count in pairs.items() if wanted is None)
    deletions = sum(count for (_, heard), count in pairs.items() if heard is None)
    rates = {
        "wer": _ratio([len(found) for found in wrong], [len(outcome.reference) for outcome in outcomes]),
        "sentence_accuracy": share([not found for found in wrong]),
    }
    rates |= _meaning_rates(outcomes, meanings) if meanings else {}
    return {name: rate and rate[0] for name, rate in rates.items()} | {
        "intervals": {name: rate and rate[1:] for name, rate in rates.items()},
        "errors": pairs.total(),
        "words": sum(len(outcome.reference) for outcome in outcomes),
        "substitutions": pairs.total() - insertions - deletions,
        "deletions": deletions,
        "insertions": insertions,
        "sentences": len(outcomes),
        "confusions": [{"said": a, "heard": b, "count": count} for (a, b), count in pairs.most_common(_CONFUSIONS)],
        "utterances": [_row(outcome, len(found)) for outcome, found in zip(outcomes, wrong, strict=True)],
    }


def _row(outcome: Outcome, errors: int) -> dict[str, Any]:
    row = {"id": outcome.utterance.id, "reference": " ".join(outcome.reference), "text": " ".join(outcome.heard)}
    result = {"intent": outcome.result.intent, "confidence": outcome.result.confidence} if outcome.result else {}
    return row | {"errors": errors} | result


def _meaning_rates(outcomes: Sequence[Outcome], meanings: IntentParser) -> dict[str, list[float] | None]:
    """A clip is a command if the grammar has its text, or if it has an `intent` column, for a loose wording."""
    commands, others, errors, sizes = [], [], [], []
    for outcome in outcomes:
        result, said = outcome.result or Result(), outcome.utterance.words
        meant = meanings.resolve(said) if said else None
        heard = _concepts(IntentMatch(result.intent, result.slots), outcome.heard) if result.text else []
        if not meant and (intent := outcome.utterance.columns.get("intent")):
            meant, heard = IntentMatch(intent), heard[:1]
        if not meant:
            others.append(bool(heard))
            continue
        wanted = _concepts(meant, outcome.reference)
        commands.append((wanted[:1] == heard[:1], not heard))
        errors.append(max(len(set(wanted) - set(heard)), len(set(heard) - set(wanted))))
        sizes.append(len(wanted))
    return {
        "intent_accuracy": share([right for right, _ in commands]),
        "concept_error_rate": _ratio(errors, sizes),
        "false_rejects": share([rejected for _, rejected in commands]),
        "false_accepts": share(others),
    }


def _concepts(meaning: IntentMatch, words: Sequence[str]) -> list[str]:
    """The intent, then each slot with its value. A phrase without an intent means itself."""
    return [meaning.intent or " ".join(words), *(json.dumps(slot, sort_keys=True) for slot in meaning.slots.items())]


def share(hits: Sequence[bool]) -> list[float] | None:
    """With Wilson's 95% interval."""
    if not hits:
        return None
    count, part = len(hits), sum(hits) / len(hits)
    middle, half = part + _Z**2 / (2 * count), _Z * np.sqrt(part * (1 - part) / count + _Z**2 / (4 * count**2))
    return _percent(part, (middle - half) / (1 + _Z**2 / count), (middle + half) / (1 + _Z**2 / count))


def _ratio(errors: Sequence[int], sizes: Sequence[int]) -> list[float] | None:
    """With a 95% interval that takes clips, not words, as independent."""
    if not sum(sizes):
        return None
    rate = sum(errors) / sum(sizes)
    half = _Z * np.linalg.norm(np.array(errors) - rate * np.array(sizes)) / sum(sizes)
    return _percent(rate, rate - half, rate + half if any(errors) else min(1, 3 / len(sizes)))


def _percent(*parts: float) -> list[float]:
    return [round(100 * max(float(part), 0.0), 2) for part in parts]
