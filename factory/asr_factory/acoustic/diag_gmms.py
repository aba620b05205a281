"""Diagonal-covariance Gaussian mixture models (GMMs), one per tied state, and their log-likelihoods.

A Gaussian's log-density is linear in `[x, x², 1]`, the frame's moments. Scoring is therefore a product with one
table, and a Gaussian's sufficient statistics are a sum of the same moments.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.vectors import LANES, dot_rows
from asr_factory.support.kernels import inlined, kernel

_BLOCK = 128  # frames per matrix product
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
        scores = np.empty((len(frames), self.states), np.float32)
        for start in range(0, len(frames), _BLOCK):
            block = moments(frames[start : start + _BLOCK])
            _sum_within_states(self.table.rows @ block.T, self.first, scores[start : start + _BLOCK])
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


@kernel
def _sum_within_states(gaussians: np.ndarray, first: np.ndarray, scores: np.ndarray) -> None:
    """Log-sum-exp of (gaussians, frames) into (frames, states). The inner loops run along time, to vectorize."""
    count = gaussians.shape[1]
    best, total = np.empty(count, np.float32), np.empty(count, np.float32)
    for state in range(len(first) - 1):
        best[:], total[:] = -np.inf, 0.0
        for gaussian in range(first[state], first[state + 1]):
            for time in range(count):
                best[time] = max(best[time], gaussians[gaussian, time])
        for gaussian in range(first[state], first[state + 1]):
            for time in range(count):
                total[time] += _exp_below_zero(gaussians[gaussian, time] - best[time])
        for time in range(count):
            scores[time, state] = best[time] + np.log(total[time])
