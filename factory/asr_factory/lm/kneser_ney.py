"""Interpolated modified Kneser-Ney (Chen and Goodman, 1998), of any order."""

from collections.abc import Iterable, Sequence

import numpy as np

from asr_factory.lm.ngrams import END, MARKERS, NEVER, START, NgramModel, NgramTree, build_tree

# For counts of 0, 1, 2, and 3 or more, where a text is too small or too regular to estimate them.
FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])


def estimate(sentences: Iterable[Sequence[str]], order: int) -> tuple[NgramModel, tuple[int, ...]]:
    """The model over the sentences' own words, and the orders that took the fallback discounts."""
    tree, counts = _count(sentences, order)
    probability, left_over = np.zeros(len(counts)), np.zeros(len(counts))
    probability[0] = 1 / (len(tree.words) - 1)  # unigrams interpolate with a uniform choice of anything but <s>
    fallbacks = []
    for n, level in enumerate(tree.levels(), 1):
        count, history = counts[level], tree.parent[level]
        discounts = estimate_discounts(count)
        if discounts is None:
            discounts = FALLBACK_DISCOUNTS
            fallbacks.append(n)
        discount = discounts[np.minimum(count, 3)]
        total = np.bincount(history, count)[history]
        left_over[history] = np.bincount(history, discount)[history] / total
        probability[level] = (count - discount) / total + left_over[history] * probability[tree.suffix[level]]
    log_probability = np.log(probability)
    log_probability[START + 1] = NEVER
    return NgramModel(tree, log_probability, np.log(np.where(left_over > 0, left_over, 1))), tuple(fallbacks)


def estimate_discounts(counts: np.ndarray) -> np.ndarray | None:
    """D(k) = k - (k + 1) Y n(k + 1) / n(k), with Y = n(1) / (n(1) + 2 n(2)); None where that is no discount."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    if not n[1:5].all():
        return None
    k = np.arange(1, 4)
    discounts = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
    return np.concatenate([[0.0], discounts]) if (discounts > 0).all() else None


def _count(sentences: Iterable[Sequence[str]], order: int) -> tuple[NgramTree, np.ndarray]:
    """Occurrences for the highest order and at a sentence's start; elsewhere, the number of words seen before."""
    index = {marker: number for number, marker in enumerate(MARKERS)}
    stream: list[int] = []
    for sentence in sentences:
        stream += [START, *(index.setdefault(word, len(index)) for word in sentence), END]
    tokens = np.array(stream)
    starts = np.flatnonzero(tokens == START)
    position = np.arange(len(tokens)) - starts[np.cumsum(tokens == START) - 1]
    length = np.where(position > 0, np.minimum(position + 1, order), 0)
    # Each token ends one longest n-gram. The shorter ones that it ends are suffixes, and must be nodes too.
    ends = [np.flatnonzero(length >= n) for n in range(1, order + 1)]
    tree, nodes = build_tree(list(index), [tokens[end[:, None] + np.arange(-n, 1)] for n, end in enumerate(ends)])
    longest = np.concatenate([nodes[n][length[end] == n + 1] for n, end in enumerate(ends)])
    size = len(tree.parent)
    return tree, np.bincount(longest, minlength=size) + np.bincount(tree.suffix[tree.bounds[1] :], minlength=size)
