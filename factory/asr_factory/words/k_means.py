"""K-means inside each of many small groups at once, where a library call for each would cost more than the work."""

import numpy as np

from asr_factory.acoustic.statistics import sum_by_label

_ROUNDS = 6


def k_means(frames: np.ndarray, group: np.ndarray, clusters: int) -> np.ndarray:
    """(frames,): `group * clusters` plus each frame's cluster. Some clusters may stay empty.

    It starts from equal runs of each group's frames in their order, so it needs no chance.
    """
    sizes = np.bincount(group)
    rank = np.argsort(np.argsort(group, kind="stable")) - (np.cumsum(sizes) - sizes)[group]
    labels = group * clusters + rank * clusters // sizes[group]
    allowed = group[:, None] * clusters + np.arange(clusters)
    for _ in range(_ROUNDS):
        counts = np.bincount(labels, minlength=len(sizes) * clusters)
        centres = (sum_by_label(frames, labels, len(counts)) / np.maximum(counts, 1)[:, None]).astype(np.float32)
        distances = np.where(counts, 0.5 * (centres**2).sum(axis=1), np.inf) - frames @ centres.T
        before, labels = labels, group * clusters + np.take_along_axis(distances, allowed, axis=1).argmin(axis=1)
        if np.array_equal(before, labels):
            break
    return labels
