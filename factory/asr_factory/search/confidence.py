"""How sure the search is of a sentence and of each word, from its rivals in the n-best list."""

from collections.abc import Sequence

import numpy as np

from asr_factory.search.lattice import Hypothesis, Span


def posteriors(hypotheses: Sequence[Hypothesis]) -> list[float]:
    weights = np.exp(np.array([hypothesis.score for hypothesis in hypotheses]) - hypotheses[0].score)
    return list((weights / weights.sum()).tolist())


def word_posterior(span: Span, hypotheses: Sequence[Hypothesis], shares: Sequence[float]) -> float:
    """The share of the sentences that have the same word at the middle of its time."""
    middle = (span.start + span.end) / 2
    return sum(
        share
        for hypothesis, share in zip(hypotheses, shares, strict=True)
        if any(other.word == span.word and other.start <= middle <= other.end for other in hypothesis.spans)
    )
