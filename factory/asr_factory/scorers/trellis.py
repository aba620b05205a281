"""Small HMMs as lists of arcs, and their best path. Nothing is pruned."""

from typing import NamedTuple

import numpy as np

from asr_factory.support.kernels import kernel


class Trellis(NamedTuple):
    """Weights are float64 log-probabilities, and indices are int64."""

    state: np.ndarray  # (nodes,): the column of the scores that a node emits
    start: np.ndarray  # (nodes,)
    end: np.ndarray  # (nodes,)
    source: np.ndarray  # (arcs,)
    target: np.ndarray  # (arcs,)
    weight: np.ndarray  # (arcs,)


def stretched(rows: np.ndarray, least: int) -> np.ndarray:
    """Repeats rows evenly until there are `least`, so that a short clip can pass through every state of a word."""
    return rows if len(rows) >= least else rows[np.arange(least) * len(rows) // least]


@kernel
def best_path(trellis: Trellis, scores: np.ndarray) -> tuple[float, np.ndarray]:
    """Viterbi over (frames, states), with at least one frame: the log-likelihood, and the state of each frame."""
    state, start, end, source, target, weight = trellis
    frames, nodes = len(scores), len(state)
    best, origin = np.empty((frames, nodes)), np.zeros((frames, nodes), np.int64)
    for time in range(frames):
        for node in range(nodes):
            best[time, node] = -np.inf if time else start[node]
        for arc in range(len(source) if time else 0):
            arriving = best[time - 1, source[arc]] + weight[arc]
            if arriving > best[time, target[arc]]:
                best[time, target[arc]], origin[time, target[arc]] = arriving, source[arc]
        for node in range(nodes):
            best[time, node] += scores[time, state[node]]
    total, last = -np.inf, 0
    for node in range(nodes):
        if best[frames - 1, node] + end[node] > total:
            total, last = best[frames - 1, node] + end[node], node
    path = np.empty(frames, np.int64)
    for time in range(frames - 1, -1, -1):
        path[time], last = state[last], origin[time, last]
    return total, path
