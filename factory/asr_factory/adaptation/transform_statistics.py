"""The statistics from which a linear transform of the features is estimated (Gales 1998)."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms, GaussianTable, load_moments, score_state
from asr_factory.support.kernels import kernel

_BLOCK = 256


class TransformStatistics(NamedTuple):
    """For a transform W of ξ = [x, 1], the objective is `frames · log|A| + Σ_i w_i·k_i - ½ w_i G_i w_i`."""

    frames: float
    linear: np.ndarray  # float64 (dimension, dimension + 1): the k_i
    quadratic: np.ndarray  # float64 (dimension, dimension + 1, dimension + 1): the G_i


def transform_statistics(
    mixtures: DiagGmms, seen: np.ndarray, original: np.ndarray, states: np.ndarray, weights: np.ndarray
) -> TransformStatistics:
    """One state and one weight for each frame. The Gaussians' posteriors come from the frames as they are `seen`
    now; the transform is to apply to the `original` ones."""
    size = mixtures.dimension
    expected = _expected_rows(mixtures.table, seen, states) * weights[:, None].astype(np.float32)
    extended = np.hstack([original, np.ones((len(original), 1), np.float32)])
    rows, columns = np.tril_indices(size + 1)
    packed = np.zeros((size, len(rows)))
    for first in range(0, len(extended), _BLOCK):
        block = slice(first, first + _BLOCK)
        packed -= 2 * (expected[block, size : 2 * size].T @ _products(extended[block]))
    quadratic = np.empty((size, size + 1, size + 1))
    quadratic[:, rows, columns] = quadratic[:, columns, rows] = packed
    return TransformStatistics(float(weights.sum()), (expected[:, :size].T @ extended).astype(np.float64), quadratic)


@kernel
def _expected_rows(table: GaussianTable, frames: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Each frame's `[μ/σ², -1/(2σ²)]`, averaged over its state's Gaussians by their posteriors."""
    width = table.rows.shape[1]
    expected = np.zeros((len(frames), width), np.float32)
    current, shares = np.zeros((1, width), np.float32), np.empty(len(table.rows), np.float32)
    for time in range(len(frames)):
        first, last = table.first[states[time]], table.first[states[time] + 1]
        load_moments(frames, time, current)
        score_state(table.rows, first, last, current, shares)
        for gaussian in range(first, last):
            share = shares[gaussian - first]
            if share > 0:
                for column in range(width):
                    expected[time, column] += share * table.rows[gaussian, column]
    return expected


@kernel
def _products(frames: np.ndarray) -> np.ndarray:
    """The lower triangle of each frame's outer product."""
    size = frames.shape[1]
    products = np.empty((len(frames), size * (size + 1) // 2), np.float32)
    for time in range(len(frames)):
        for row in range(size):
            target, factor = products[time, row * (row + 1) // 2 :], frames[time, row]
            for column in range(row + 1):
                target[column] = factor * frames[time, column]
    return products
