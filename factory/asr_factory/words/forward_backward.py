"""The expectation step of Baum-Welch, on any small HMM."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.scorers.trellis import Trellis
from asr_factory.support.kernels import inlined, kernel

_NEGLIGIBLE = -16.0  # log-probability


class Expectations(NamedTuple):
    log_likelihood: float
    sums: np.ndarray  # each Gaussian's moments
    arcs: np.ndarray  # how often each arc is taken


def expectations(mixtures: DiagGmms, trellis: Trellis, clips: Sequence[np.ndarray]) -> Expectations:
    """Every clip must have a path through the trellis."""
    frames = np.concatenate(clips)
    scores = mixtures.score(frames)
    occupancy, arcs = np.zeros(scores.shape, np.float32), np.zeros(len(trellis.source))
    total, start = 0.0, 0
    for clip in clips:
        span = slice(start, start + len(clip))
        total += forward_backward(trellis, scores[span], occupancy[span], arcs)
        start = span.stop
    entries = np.flatnonzero(occupancy > 1e-5)
    frame, state = (index.astype(np.int32) for index in np.divmod(entries, mixtures.states))
    return Expectations(total, gaussian_sums(mixtures, frames, frame, state, occupancy.ravel()[entries]), arcs)


@kernel
def forward_backward(trellis: Trellis, scores: np.ndarray, occupancy: np.ndarray, arcs: np.ndarray) -> float:
    """Returns the log-likelihood, and adds the posteriors to `occupancy` (frames, states) and to `arcs`."""
    state, start, end, source, target, weight = trellis
    frames, nodes = len(scores), len(state)
    forward, posterior = np.empty((frames, nodes)), np.zeros((frames, nodes))
    for time in range(frames):
        for node in range(nodes):
            forward[time, node] = -np.inf if time else start[node]
        for arc in range(len(source) if time else 0):
            arriving = forward[time - 1, source[arc]] + weight[arc]
            forward[time, target[arc]] = _log_add(forward[time, target[arc]], arriving)
        for node in range(nodes):
            forward[time, node] += scores[time, state[node]]
    total = -np.inf
    for node in range(nodes):
        total = _log_add(total, forward[frames - 1, node] + end[node])
    for node in range(nodes):
        posterior[frames - 1, node] = np.exp(forward[frames - 1, node] + end[node] - total)
    # Going back, a node shares its posterior among the arcs into it. Nodes with next to none cost no exponential.
    for time in range(frames - 1, -1, -1):
        for node in range(nodes):
            occupancy[time, state[node]] += posterior[time, node]
        for arc in range(len(source) if time else 0):
            node = target[arc]
            if posterior[time, node] > 1e-9:
                share = forward[time - 1, source[arc]] + weight[arc] + scores[time, state[node]] - forward[time, node]
                taken = posterior[time, node] * np.exp(share)
                posterior[time - 1, source[arc]] += taken
                arcs[arc] += taken
    return total


@inlined
def _log_add(a: float, b: float) -> float:
    high, low = max(a, b), min(a, b)
    return high + np.log(1 + np.exp(low - high)) if low > high + _NEGLIGIBLE else high
