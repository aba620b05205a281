"""Splitting sets of contexts, always by the question that gains the most likelihood."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import POSITION
from asr_factory.acoustic.statistics import GaussianStats
from asr_factory.support.kernels import kernel

_LEAST_FRAMES = 40.0  # on each side of a split


class Questions(NamedTuple):
    column: np.ndarray  # int32 (questions,): which part of the context is asked about
    members: np.ndarray  # bool (questions, values)


class Grown(NamedTuple):
    links: np.ndarray  # int32: the roots, then each node's two children, as in a `ContextTree`
    column: np.ndarray
    members: np.ndarray
    origin: np.ndarray  # (leaves,): the root above each


def grow(
    columns: np.ndarray,
    contexts: GaussianStats,
    root: np.ndarray,
    roots: int,
    starts: Iterable[int],
    splits: int,
    questions: Questions,
    floor: np.ndarray,
) -> Grown:
    """`root` is each context's, of `roots` in all. Only those in `starts` are split."""
    asked, members = questions
    links, origin = [-1] * roots, list(range(roots))  # a leaf is known by its place in these
    chosen: list[int] = []
    candidates: list[tuple[float, int, int, np.ndarray]] = []

    def consider(place: int, rows: np.ndarray) -> None:
        gain, question = _best_question(columns[rows], contexts.sums[rows], asked, members, floor)
        if question >= 0:
            heapq.heappush(candidates, (-gain, place, question, rows))

    for place in starts:
        consider(place, np.flatnonzero(root == place))
    while candidates and len(chosen) < splits:
        _, place, question, rows = heapq.heappop(candidates)
        links[place] = len(chosen)
        chosen.append(question)
        yes = members[question, columns[rows, asked[question]]]
        for side in (rows[~yes], rows[yes]):
            links.append(-1)
            origin.append(origin[place])
            consider(len(links) - 1, side)

    table = np.array(links, np.int32)
    is_leaf = table < 0
    table[is_leaf] = ~np.arange(np.count_nonzero(is_leaf))
    return Grown(table, asked[chosen], members[chosen], np.array(origin)[is_leaf])


@kernel
def _best_question(
    columns: np.ndarray, sums: np.ndarray, asked: np.ndarray, members: np.ndarray, floor: np.ndarray
) -> tuple[float, int]:
    """The greatest gain in log-likelihood and its question, or -1 where none leaves enough frames on both sides."""
    count, width = 2 * len(floor), sums.shape[1]
    by_value, whole = np.zeros((POSITION + 1, members.shape[1], width)), np.zeros(width)
    for row in range(len(sums)):
        for k in range(width):
            whole[k] += sums[row, k]
        for column in range(POSITION + 1):
            for k in range(width):
                by_value[column, columns[row, column], k] += sums[row, k]
    best, best_question = 0.0, -1
    yes, no, before = np.empty(width), np.empty(width), _cost(whole, floor)
    for question in range(len(asked)):
        yes[:] = 0.0
        for value in range(members.shape[1]):
            if members[question, value] and by_value[asked[question], value, count] > 0:
                for k in range(width):
                    yes[k] += by_value[asked[question], value, k]
        if min(yes[count], whole[count] - yes[count]) >= _LEAST_FRAMES:
            for k in range(width):
                no[k] = whole[k] - yes[k]
            gain = before - _cost(yes, floor) - _cost(no, floor)
            if gain > best + 1e-6:  # the margin keeps rounding from choosing between equal questions
                best, best_question = gain, question
    return best, best_question


@kernel
def _cost(sums: np.ndarray, floor: np.ndarray) -> float:
    """As `gaussian_cost`, with one logarithm. Variances are in hundreds of floors, so their product stays in range."""
    size = len(floor)
    count, product = max(sums[2 * size], 1e-10), 1.0
    for d in range(size):
        product *= (sums[size + d] / count - (sums[d] / count) ** 2 + floor[d]) / (100 * floor[d])
    return 0.5 * count * np.log(product)
