"""Levenshtein distance and alignment, for counting errors against a reference."""

from collections.abc import Sequence

import numpy as np


def levenshtein_alignment(reference: Sequence[str], heard: Sequence[str]) -> list[tuple[str | None, str | None]]:
    """An alignment with the fewest errors. None on the left is an insertion, on the right a deletion."""
    columns, words = np.arange(len(heard) + 1, dtype=np.int32), np.array(heard, object)
    costs = np.empty((len(reference) + 1, len(columns)), np.int32)
    costs[0] = columns
    for row, word in enumerate(reference, 1):
        costs[row, 0] = row
        costs[row, 1:] = np.minimum(costs[row - 1, 1:] + 1, costs[row - 1, :-1] + (words != word))
        costs[row] = np.minimum.accumulate(costs[row] - columns) + columns  # insertions
    pairs: list[tuple[str | None, str | None]] = []
    row, column = len(reference), len(heard)
    while row or column:
        if (
            row
            and column
            and costs[row, column] == costs[row - 1, column - 1] + (reference[row - 1] != heard[column - 1])
        ):
            row, column = row - 1, column - 1
            pairs.append((reference[row], heard[column]))
        elif row and costs[row, column] == costs[row - 1, column] + 1:
            row -= 1
            pairs.append((reference[row], None))
        else:
            column -= 1
            pairs.append((None, heard[column]))
    return pairs[::-1]


def count_errors(reference: Sequence[str], heard: Sequence[str]) -> int:
    return sum(wanted != found for wanted, found in levenshtein_alignment(reference, heard))
