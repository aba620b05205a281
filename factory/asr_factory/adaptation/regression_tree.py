"""Regression classes: Gaussians that lie close together, and so can share a transform (Gales 1996)."""

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import sum_by_label

_ROUNDS = 5


def halves(mixtures: DiagGmms, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Splits Gaussians along their widest direction, then by 2-means. A state's Gaussians stay together."""
    states, own = np.unique(mixtures.state_of[members], return_inverse=True)
    points = sum_by_label(mixtures.weights[members, None] * mixtures.means[members], own, len(states))
    points = (points - points.mean(axis=0)) / np.sqrt(mixtures.variances[members].mean(axis=0))
    side = points @ np.linalg.eigh(points.T @ points)[1][:, -1] > 0
    for _ in range(_ROUNDS):
        if side.all() or not side.any():
            break
        one, other = points[side].mean(axis=0), points[~side].mean(axis=0)
        side = (points - (one + other) / 2) @ (one - other) > 0
    side = side == side[0]  # a solver may give either sign
    return members[side[own]], members[~side[own]]
