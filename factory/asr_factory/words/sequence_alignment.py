"""Multiple sequence alignment: merging the examples' state sequences into one (Ayllón Clemente 2014, 5.2.3)."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby, pairwise, permutations

import numpy as np

States = tuple[int, ...]
_START, _END = -2, -1  # tokens; as indices they are the last two rows of the table of likeness
_FOLLOWING = 0.5  # the thesis's K: what the surest successor of a state scores, where the state itself scores 1


def merged_sequence(paths: Iterable[Iterable[int]], forward: bool = False) -> States:
    """Merges the least similar pair until one sequence is left. No state follows itself in it."""
    sequences = [_with_tokens(path) for path in paths]
    likeness = _likeness(sequences)

    @cache
    def grid(first: States, second: States) -> np.ndarray:
        return similarity_grid(likeness[np.ix_(first, second)])

    while len(sequences) > 1:
        pairs = [pair for pair in permutations(sequences, 2) if forward or len(pair[0]) <= len(pair[1])]
        first, second = min(pairs, key=lambda pair: grid(*pair)[-1, -1])
        sequences.remove(first)
        sequences.remove(second)
        merged = _with_tokens((_walk_forward if forward else _trace_back)(grid(first, second), first, second))
        sequences.append(merged if len(merged) > 2 else max(first, second, key=len))
    return sequences[0][1:-1]


def similarity_grid(gains: np.ndarray) -> np.ndarray:
    """Equation 5.6, without its border of zeros. Each column stays in its row or moves down one."""
    grid = np.zeros((gains.shape[0] + 1, gains.shape[1] + 1))
    for column in range(gains.shape[1]):
        grid[1:, column + 1] = np.maximum(grid[1:, column], grid[:-1, column]) + gains[:, column]
    return grid[1:, 1:]


def _with_tokens(states: Iterable[int]) -> States:
    return (_START, *(int(state) for state, _ in groupby(state for state in states if state >= 0)), _END)


def _likeness(sequences: Sequence[States]) -> np.ndarray:
    """[a, b] is 1 where a is b, and otherwise grows with the probability that b follows a (equations 5.5 and 5.7)."""
    size = max(map(max, sequences)) + 3
    counts = np.zeros((size, size))
    for sequence in sequences:
        for step in pairwise(sequence):
            counts[step] += 1
    return _FOLLOWING * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1) + np.eye(size)


def _trace_back(grid: np.ndarray, first: States, second: States) -> list[int]:
    """Follows the grid's best path from its end, and keeps every state of both. `first` must not be the longer."""
    row, merged = len(first) - 1, []
    for column in range(len(second) - 1, 0, -1):
        merged.append(second[column])
        if row and (row == column or grid[row - 1, column - 1] >= grid[row, column - 1]):
            merged.append(first[row])
            row -= 1
    return merged[::-1]


def _walk_forward(grid: np.ndarray, first: States, second: States) -> list[int]:
    """The thesis's way, along each column's best row. It drops most of two sequences that agree late."""
    last = len(first) - 1
    row = start = 1
    # A column that scores less than two matches lies before the sequences agree.
    while start < len(second) - 1 and grid[:, start].max() < 2:
        row, start = min(row + 1, last), start + 1
    merged: list[int] = []
    for column in range(start, len(second)):
        best = int(grid[:, column].argmax())
        # Dropping a stray state would lose the end of the first sequence, if that is the longer.
        if abs(best - row) > 1 and len(first) <= len(second):
            continue
        if best >= row:
            merged += first[row : best + 1]
            row = min(best + 1, last)
        merged.append(second[column])
    return merged
