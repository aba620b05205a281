"""Each string's nearest string of another class, by a weighted edit distance.

The strings are sorted, which makes them a prefix tree: neighbours share rows of the edit table, and a prefix that is
already too far rules out all the strings that have it.
"""

from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from asr_factory.support.kernels import kernel


class _Sorted(NamedTuple):
    symbols: np.ndarray  # int32: all strings, end to end
    starts: np.ndarray  # (strings + 1,)
    shared: np.ndarray  # (strings,): the length of the prefix in common with the string before
    shallower: np.ndarray  # (strings,): the next string whose `shared` is smaller
    classes: np.ndarray  # (strings,)


def near_pairs(
    strings: Sequence[tuple[int, ...]], classes: Sequence[int], costs: np.ndarray, gap: float, limit: float
) -> dict[tuple[int, int], float]:
    """The distances of at most `limit`, by pair of indexes. `costs` is (symbols, symbols); `gap` inserts or deletes."""
    if not strings:
        return {}
    order = sorted(range(len(strings)), key=strings.__getitem__)
    ordered = [strings[index] for index in order]
    shared = [0, *(common_prefix(one, other) for one, other in pairwise(ordered))]
    tree = _Sorted(
        np.array([symbol for string in ordered for symbol in string], np.int32),
        np.cumsum([0, *map(len, ordered)]),
        np.array(shared),
        _next_smaller(shared),
        np.array(classes)[order],
    )
    rivals, distances = _nearest(tree, costs, gap, limit + 1e-9, max(map(len, strings)))
    found = ((order[own], order[rival], float(distances[own])) for own, rival in enumerate(rivals) if rival >= 0)
    return {(min(one, other), max(one, other)): distance for one, other, distance in found}


def common_prefix(one: Sequence[object], other: Sequence[object]) -> int:
    return sum(takewhile(bool, (a == b for a, b in zip(one, other, strict=False))))


def _next_smaller(values: list[int]) -> np.ndarray:
    following = np.full(len(values), len(values))
    waiting: list[int] = []
    for index, value in enumerate(values):
        while waiting and values[waiting[-1]] > value:
            following[waiting.pop()] = index
        waiting.append(index)
    return following


@kernel
def _nearest(tree: _Sorted, costs: np.ndarray, gap: float, limit: float, longest: int) -> tuple[np.ndarray, np.ndarray]:
    count, band = len(tree.classes), int(limit / gap)
    rivals, distances = np.full(count, -1), np.full(count, limit)
    # Cell [depth, 1 + band + d] compares the other's first `depth` symbols with our first `depth + d`.
    table = np.full((longest + 1, 2 * band + 3), np.inf)
    for ahead in range(band + 1):
        table[0, 1 + band + ahead] = ahead * gap
    for own in range(count):
        ours, other = tree.symbols[tree.starts[own] : tree.starts[own + 1]], 0
        while other < count:
            depth, length, within = tree.shared[other], tree.starts[other + 1] - tree.starts[other], True
            while within and depth < length:
                depth += 1
                symbol = tree.symbols[tree.starts[other] + depth - 1]
                within = _fill_row(table, depth, ours, costs, symbol, gap) < distances[own]
            if within and abs(len(ours) - length) <= band and tree.classes[other] != tree.classes[own]:
                distance = table[length, 1 + band + len(ours) - length]
                if distance < distances[own]:
                    rivals[own], distances[own] = other, distance
            other += 1
            while not within and other < count and tree.shared[other] >= depth:
                other = tree.shallower[other]
    return rivals, distances


@kernel
def _fill_row(table: np.ndarray, depth: int, ours: np.ndarray, costs: np.ndarray, symbol: int, gap: float) -> float:
    """Gives the row's least cost."""
    middle, least = table.shape[1] // 2, np.inf
    for cell in range(1, table.shape[1] - 1):
        used, cost = depth + cell - middle, np.inf
        if 0 <= used <= len(ours):
            cost = min(table[depth - 1, cell + 1], table[depth, cell - 1]) + gap
            if used:
                cost = min(cost, table[depth - 1, cell] + costs[symbol, ours[used - 1]])
        table[depth, cell] = cost
        least = min(least, cost)
    return least
