"""The statistics from which a linear transform of the features is estimated (Gales 1998)."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms, GaussianTable, load_moments, score_state
from asr_factory.acoustic.vectors import add_row
from asr_factory.support.kernels import kernel
from asr_factory.support.lanes import LANES, TILE, as_index, fill_from, load, multiply, padded, store

_BLOCK = 128  # frames whose sum is taken in float32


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
    extended = np.ones((len(original), size + 1), np.float32)
    extended[:, :size] = original
    quadratic = _weighted_products(-2 * expected[:, size : 2 * size], extended)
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
def _weighted_products(weights: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """float64 (sums, size, size): the frames' outer products, summed under each column of `weights`."""
    count, size = weights.shape[1], frames.shape[1]
    width = padded(size * (size + 1) // 2)  # of a lower triangle
    frame, products = np.zeros((1, padded(size)), np.float32), np.zeros((_BLOCK, width + LANES), np.float32)
    block_weights = np.empty((count, _BLOCK), np.float32)
    partial, packed = np.empty((count + TILE, width), np.float32), np.zeros((count, width))
    for first in range(0, len(frames), _BLOCK):
        length = min(_BLOCK, len(frames) - first)
        for time in range(length):
            for column in range(size):
                frame[0, column] = frames[first + time, column]
            for index in range(count):
                block_weights[index, time] = weights[first + time, index]
            for row in range(size):  # what a row writes past its end, the next one overwrites
                factor, start = fill_from(frame, 0, row), row * (row + 1) // 2
                for column in range(0, row + 1, LANES):
                    store(products, time, start + column, factor * load(frame, 0, column))
        multiply(block_weights, as_index(0), count, products, length, partial)
        for index in range(count):
            add_row(packed, index, 1.0, partial, index)
    sums = np.empty((count, size, size))
    for index in range(count):
        for row in range(size):
            for column in range(row + 1):
                sums[index, row, column] = sums[index, column, row] = packed[index, row * (row + 1) // 2 + column]
    return sums
