"""Sufficient statistics. They add over shards, and training and adaptation both start from them."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms, GaussianTable, load_block, room_for_densities, sum_mixture
from asr_factory.acoustic.vectors import add_row
from asr_factory.support.kernels import bare_kernel, kernel
from asr_factory.support.lanes import LANES, as_index, load, multiply, store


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
    return _gaussian_sums(mixtures.table, frames, frame, state, weight.astype(np.float32, copy=False))


@kernel
def _gaussian_sums(
    table: GaussianTable, frames: np.ndarray, frame: np.ndarray, state: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """A state's frames are taken `LANES` at a time. Only sums of so few are in float32."""
    sums, width, depth = np.zeros(table.rows.shape), table.rows.shape[1], 2 * frames.shape[1] + 1
    first_entry, times, weights = _by_state(frame, state, weight, len(table.first) - 1)
    block, rows = np.zeros((depth, LANES), np.float32), np.zeros((LANES, width), np.float32)
    shares, scores = room_for_densities(table.first), np.empty((1, LANES), np.float32)
    partial = np.empty((len(shares), width), np.float32)
    for own in range(len(table.first) - 1):
        first, last = as_index(table.first[own]), as_index(table.first[own + 1])
        for entry in range(first_entry[own], first_entry[own + 1], LANES):
            some, zero = times[entry : min(entry + LANES, first_entry[own + 1])], as_index(0)
            load_block(frames, some, block)
            multiply(table.rows, first, last, block, depth, shares)
            sum_mixture(shares, zero, last - first, scores, zero)
            for gaussian in range(last - first):
                store(shares, gaussian, 0, load(shares, gaussian, 0) * load(weights, 0, entry))
            _load_rows(frames, some, rows)
            multiply(shares, zero, last - first, rows, len(some), partial)
            for gaussian in range(first, last):
                add_row(sums, gaussian, 1.0, partial, gaussian - first)
    return sums


@kernel
def _by_state(
    frame: np.ndarray, state: np.ndarray, weight: np.ndarray, states: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A counting sort: each state's first entry, and the entries' frames and weights. The weights are one row."""
    first = np.zeros(states + 2, np.int64)
    for own in state:
        first[own + 2] += 1
    for own in range(states):
        first[own + 2] += first[own + 1]
    times, weights = np.empty(len(frame), np.int64), np.zeros((1, len(frame) + LANES), np.float32)
    for entry in range(len(frame)):
        place = first[state[entry] + 1]
        times[place], weights[0, place] = frame[entry], weight[entry]
        first[state[entry] + 1] += 1
    return first, times, weights


@bare_kernel
def _load_rows(frames: np.ndarray, times: np.ndarray, rows: np.ndarray) -> None:
    """The frames' moments, one to a row."""
    size = frames.shape[1]
    for lane in range(len(times)):
        frame, squares = frames[times[lane]], rows[lane, size:]
        for d in range(size):
            rows[lane, d], squares[d] = frame[d], frame[d] * frame[d]
        squares[size] = 1.0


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
