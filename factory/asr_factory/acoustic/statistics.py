"""Sufficient statistics. They add over shards, and training and adaptation both start from them."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms, GaussianTable, load_moments, score_state
from asr_factory.acoustic.vectors import add_row
from asr_factory.support.kernels import kernel


class GaussianStats(NamedTuple):
    """Weighted sums of `[x, x², 1]`, one row for each Gaussian, state or context."""

    sums: np.ndarray  # float64 (rows, at least 2 * dimension + 1)
    dimension: int

    @property
    def counts(self) -> np.ndarray:
        return self.sums[:, 2 * self.dimension]

    def means_and_variances(self) -> tuple[np.ndarray, np.ndarray]:
        """Zero for a row without data."""
        size = self.dimension
        averages = self.sums[:, : 2 * size] / np.maximum(self.counts, 1e-10)[:, None]
        return averages[:, :size], np.maximum(averages[:, size:] - averages[:, :size] ** 2, 0)

    def pooled(self, groups: np.ndarray, count: int) -> "GaussianStats":
        return GaussianStats(sum_by_label(self.sums, groups, count), self.dimension)


def gaussian_sums(
    mixtures: DiagGmms, frames: np.ndarray, frame: np.ndarray, state: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """Each Gaussian's moments, given that `frames[frame[i]]` was in `state[i]` with `weight[i]`."""
    return _gaussian_sums(mixtures.table, frames, frame, state, weight)


@kernel
def _gaussian_sums(
    table: GaussianTable, frames: np.ndarray, frame: np.ndarray, state: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    sums = np.zeros(table.rows.shape)
    current, shares = np.zeros((1, table.rows.shape[1]), np.float32), np.empty(len(table.rows), np.float32)
    for entry in range(len(frame)):
        first, last = table.first[state[entry]], table.first[state[entry] + 1]
        load_moments(frames, frame[entry], current)
        score_state(table.rows, first, last, current, shares)
        for gaussian in range(first, last):
            if shares[gaussian - first] > 0:
                add_row(sums, gaussian, np.float64(weight[entry] * shares[gaussian - first]), current, 0)
    return sums


def sum_by_label(rows: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    """float64 (count, columns)."""
    return _sum_by_label(np.ascontiguousarray(rows), labels.astype(np.int64), count)


@kernel
def _sum_by_label(rows: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros((count, rows.shape[1]))
    for row in range(len(rows)):
        target, source = sums[labels[row]], rows[row]
        for column in range(len(source)):
            target[column] += source[column]
    return sums
