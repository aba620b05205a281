"""Choosing sentences that cover every phone twice: set multicover, as an integer program."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from asr_factory.prompting.pool import Sentence

TIMES = 2
_PER_PHONE = 8  # sentences that each phone puts on the shortlist, for each of two reasons
_MAX_NODES = 200  # a limit on work and not on time, so that every run chooses the same


def choose_sentences(pool: Sequence[Sentence], phones: Sequence[str], count: int) -> list[Sentence]:
    """The most phones once, then the most twice, then the easiest sentences. They come easiest first."""
    pool = sorted(pool, key=lambda sentence: sentence.difficulty)
    if len(pool) <= count or not phones:
        return pool[:count]
    counts = np.array([[min(sentence.phones[phone], TIMES) for sentence in pool] for phone in phones])
    listed = _shortlist(counts, count)
    taken = _solve(counts[:, listed], np.array([pool[index].difficulty for index in listed]), count)
    return [pool[index] for index in listed[taken]]


def _shortlist(counts: np.ndarray, count: int) -> np.ndarray:
    """The easiest sentences, and for each phone the easiest ones with it and those richest in rare phones."""
    richness = (counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)).sum(axis=0)
    listed = set(range(min(5 * count, counts.shape[1])))
    for having in map(np.flatnonzero, counts):
        listed.update(having[:_PER_PHONE], having[np.argsort(-richness[having], kind="stable")[:_PER_PHONE]])
    return np.array(sorted(listed))


def _solve(counts: np.ndarray, difficulty: np.ndarray, count: int) -> np.ndarray:
    """The unknowns, all 0 or 1: each sentence is taken, each phone is never heard, each phone is not heard twice."""
    phones, sentences = counts.shape
    not_twice = count * difficulty.max() + 1  # outweighs any difficulty
    cost = np.concatenate([difficulty, np.full(phones, not_twice * (phones + 1)), np.full(phones, not_twice)])
    each = sparse.identity(phones)
    covered = LinearConstraint(sparse.hstack([sparse.csr_matrix(counts), each, each]), TIMES)
    size = LinearConstraint(np.concatenate([np.ones(sentences), np.zeros(2 * phones)]), count, count)
    options = {"node_limit": _MAX_NODES, "mip_rel_gap": 0}
    found = milp(cost, integrality=1, bounds=Bounds(0, 1), constraints=[covered, size], options=options)
    return np.arange(count) if found.x is None else np.flatnonzero(found.x[:sentences] > 0.5)
