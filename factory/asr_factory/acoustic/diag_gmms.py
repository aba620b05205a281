"""Diagonal-covariance Gaussian mixture models (GMMs), one per tied state, and their log-likelihoods.

A Gaussian's log-density is linear in `[x, x², 1]`, the frame's moments. Scoring is therefore a product with one
table, and a Gaussian's sufficient statistics are a sum of the same moments.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.vectors import dot_rows
from asr_factory.support.kernels import bare_kernel, inlined, kernel
from asr_factory.support.lanes import LANES, TILE, Lanes, as_index, fill, load, log, multiply, store, where_greater

# Frames and Gaussians that are scored together, so that both stay in the processor's cache.
_BLOCK_FRAMES, _BLOCK_GAUSSIANS = 128, 96
_NEGLIGIBLE = -12.0  # a Gaussian this far below the best of its state adds less than float32 can tell


class GaussianTable(NamedTuple):
    first: np.ndarray  # int32 (states + 1,): state s owns Gaussians first[s] to first[s + 1]
    rows: np.ndarray  # float32 (gaussians, moment_width): the factors of a frame's moments


@dataclass(frozen=True)
class DiagGmms:
    first: np.ndarray  # int32 (states + 1,)
    weights: np.ndarray  # float32 (gaussians,): they sum to one in each state
    means: np.ndarray  # float32 (gaussians, dimension)
    variances: np.ndarray  # float32 (gaussians, dimension)

    @property
    def states(self) -> int:
        return len(self.first) - 1

    @property
    def dimension(self) -> int:
        return int(self.means.shape[1])

    @cached_property
    def state_of(self) -> np.ndarray:
        """(gaussians,)"""
        return np.repeat(np.arange(self.states), np.diff(self.first))

    @cached_property
    def table(self) -> GaussianTable:
        size = self.dimension
        rows = np.zeros((len(self.weights), moment_width(size)), np.float32)
        rows[:, :size] = self.means / self.variances
        rows[:, size : 2 * size] = -0.5 / self.variances
        normalizers = np.log(np.float32(2 * np.pi) * self.variances) + self.means * rows[:, :size]
        rows[:, 2 * size] = np.log(self.weights) - 0.5 * normalizers.sum(axis=1)
        return GaussianTable(self.first, rows)

    def score(self, frames: np.ndarray) -> np.ndarray:
        """float32 (frames, states): every state's log-likelihood."""
        if frames.shape[1] != self.dimension:
            raise ValueError(f"Frames of {frames.shape[1]} dimensions do not fit Gaussians of {self.dimension}.")
        scores = np.empty((len(frames), self.states), np.float32)
        _score(self.table, np.ascontiguousarray(frames, np.float32), scores)
        return scores


def moment_width(dimension: int) -> int:
    return -(-(2 * dimension + 1) // LANES) * LANES


def moments(frames: np.ndarray) -> np.ndarray:
    """float32 (frames, moment_width): `[x, x², 1]`, padded with zeros."""
    size = frames.shape[1]
    result = np.zeros((len(frames), moment_width(size)), np.float32)
    result[:, :size], result[:, size : 2 * size], result[:, 2 * size] = frames, frames * frames, 1
    return result


@inlined
def load_moments(frames: np.ndarray, time: int, current: np.ndarray) -> None:
    """Puts one frame's moments in `current`, a zeroed (1, moment_width)."""
    size = frames.shape[1]
    for d in range(size):
        current[0, d] = frames[time, d]
        current[0, size + d] = frames[time, d] * frames[time, d]
    current[0, 2 * size] = 1.0


@inlined
def score_state(rows: np.ndarray, first: int, last: int, current: np.ndarray, shares: np.ndarray) -> float:
    """The log-likelihood of Gaussians `first` to `last`. Leaves their posteriors at the start of `shares`."""
    best = np.float32(-np.inf)
    for gaussian in range(first, last):
        shares[gaussian - first] = dot_rows(rows, gaussian, current, 0)
        best = max(best, shares[gaussian - first])
    total = np.float32(0.0)
    for index in range(last - first):
        shares[index] = _exp_below_zero(shares[index] - best)
        total += shares[index]
    for index in range(last - first):
        shares[index] /= total
    return float(best + np.log(total))


@inlined
def _exp_below_zero(value: np.float32) -> np.float32:
    """exp to about 1e-6, as a short series squared five times. Unlike the library's, it vectorizes."""
    one = np.float32(1.0)
    x = max(value, np.float32(_NEGLIGIBLE)) * np.float32(1 / 32)
    y = one + x * (one + x * (np.float32(1 / 2) + x * (np.float32(1 / 6) + x * np.float32(1 / 24))))
    for _ in range(5):
        y *= y
    return y if value > np.float32(_NEGLIGIBLE) else np.float32(0.0)


@inlined
def _exp_of_lanes(value: Lanes) -> Lanes:
    """As `_exp_below_zero`."""
    one, x = fill(1.0), where_greater(value, fill(_NEGLIGIBLE), value, fill(_NEGLIGIBLE)) * fill(1 / 32)
    y = one + x * (one + x * (fill(1 / 2) + x * (fill(1 / 6) + x * fill(1 / 24))))
    for _ in range(5):
        y = y * y
    return where_greater(value, fill(_NEGLIGIBLE), y, fill(0.0))


@bare_kernel
def load_block(frames: np.ndarray, times: np.ndarray, block: np.ndarray) -> None:
    """Puts the moments of up to `LANES` frames in the columns of `block`, a (2 * dimension + 1, LANES)."""
    size = frames.shape[1]
    for lane in range(len(times)):
        frame = frames[times[lane]]
        for d in range(size):
            block[d, lane] = frame[d]
    for d in range(size):
        store(block, size + d, 0, load(block, d, 0) * load(block, d, 0))
    store(block, 2 * size, 0, fill(1.0))


@bare_kernel
def sum_mixture(densities: np.ndarray, first: int, last: int, scores: np.ndarray, row: int) -> None:
    """Log-sum-exp of rows `first` to `last` of (gaussians, LANES), into `scores[row]`. They become posteriors."""
    best, total = fill(-np.inf), fill(0.0)
    for gaussian in range(first, last):
        density = load(densities, gaussian, 0)
        best = where_greater(density, best, density, best)
    for gaussian in range(first, last):
        share = _exp_of_lanes(load(densities, gaussian, 0) - best)
        store(densities, gaussian, 0, share)
        total = total + share
    store(scores, row, 0, best + log(total))
    scale = fill(1.0) / total
    for gaussian in range(first, last):
        store(densities, gaussian, 0, load(densities, gaussian, 0) * scale)


@kernel
def room_for_densities(first: np.ndarray) -> np.ndarray:
    """For `multiply` to put the Gaussians of any one state in, or a block of them."""
    most = _BLOCK_GAUSSIANS
    for state in range(len(first) - 1):
        most = max(most, first[state + 1] - first[state])
    return np.empty((most + TILE, LANES), np.float32)


@kernel
def _score(table: GaussianTable, frames: np.ndarray, scores: np.ndarray) -> None:
    first, depth, states = table.first, 2 * frames.shape[1] + 1, len(table.first) - 1
    blocks, times = np.zeros((_BLOCK_FRAMES // LANES, depth, LANES), np.float32), np.arange(len(frames))
    densities, sums = room_for_densities(first), np.empty((_BLOCK_GAUSSIANS, LANES), np.float32)
    for start in range(0, len(frames), _BLOCK_FRAMES):
        end, low = min(start + _BLOCK_FRAMES, len(frames)), 0
        for time in range(start, end, LANES):
            load_block(frames, times[time : time + LANES], blocks[(time - start) // LANES])
        while low < states:
            high = low + 1
            while high < min(states, low + len(sums)) and first[high + 1] - first[low] <= _BLOCK_GAUSSIANS:
                high += 1
            offset = as_index(first[low])
            for time in range(start, end, LANES):
                multiply(table.rows, offset, as_index(first[high]), blocks[(time - start) // LANES], depth, densities)
                for state in range(low, high):
                    sum_mixture(densities, first[state] - offset, first[state + 1] - offset, sums, state - low)
                _transpose(sums, scores, time, low, high)
            low = high


@bare_kernel
def _transpose(sums: np.ndarray, scores: np.ndarray, time: int, low: int, high: int) -> None:
    for lane in range(min(LANES, len(scores) - time)):
        target = scores[time + lane, low:high]
        for state in range(high - low):
            target[state] = sums[state, lane]
