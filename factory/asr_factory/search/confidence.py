"""How sure the search is of a sentence and of each word: against its rivals, and as a calibrated probability."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr_factory.search.lattice import Hypothesis, Span
from asr_factory.search.verification import Verifier, logistic


def posteriors(hypotheses: Sequence[Hypothesis]) -> list[float]:
    weights = np.exp(np.array([hypothesis.score for hypothesis in hypotheses]) - hypotheses[0].score)
    return list((weights / weights.sum()).tolist())


def word_posterior(span: Span, hypotheses: Sequence[Hypothesis], shares: Sequence[float]) -> float:
    """The share of the sentences that have the same word at the middle of its time."""
    middle = (span.start + span.end) / 2

    def has_it(spans: Sequence[Span]) -> bool:
        first = bisect_left(spans, middle, key=lambda other: other.end)
        return any(other.word == span.word and other.start <= middle for other in spans[first : first + 2])

    return sum(share for hypothesis, share in zip(hypotheses, shares, strict=True) if has_it(hypothesis.spans))


@dataclass(frozen=True)
class Calibration:
    """Logistic weights on `search.confidence_features`. They give the probability that a result is right."""

    sentence: np.ndarray
    spotted: np.ndarray  # for words that were found among others, on a word's measures
    word: np.ndarray
    verifier: Verifier | None = None  # where there is one, it judges a grammar's sentences


def probability(weights: np.ndarray, measures: np.ndarray) -> np.ndarray:
    """Of (..., measures). Those past the weights are ignored."""
    return logistic(measures[..., : len(weights)] @ weights)
