"""Maximum-likelihood linear regression of means and variances (Leggetter and Woodland 1995; Gales 1998).

Each class's transform starts from its parent's result and is drawn toward no further change, so a thin class does
little and no system is singular. The less data, the fewer of a transform's entries are free.
"""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import GaussianStats
from asr_factory.adaptation.regression_tree import halves

Structure: TypeAlias = Literal["full", "block", "diagonal", "bias"]

_BLOCKS = 3
_FRAMES_PER_ENTRY = 15  # of one row of a transform
_LEAST_CLASS = 50.0  # frames
_RIDGE = 1e-6


def structure_for(frames: float, dimension: int) -> Structure:
    entries = frames / _FRAMES_PER_ENTRY
    if entries > dimension / _BLOCKS:
        return "full" if entries > dimension else "block"
    return "diagonal" if entries > 4 else "bias"


def free_entries(structure: Structure, dimension: int) -> np.ndarray:
    """bool (dimension, dimension + 1). The last column is the bias."""
    block = np.arange(dimension) * {"full": 1, "block": _BLOCKS}.get(structure, dimension) // dimension
    return np.hstack([(block[:, None] == block) & (structure != "bias"), np.ones((dimension, 1), bool)])


def mllr(
    mixtures: DiagGmms,
    sums: np.ndarray,
    is_speech: np.ndarray,
    prior_frames: float,
    depth: int = 0,
    variances: bool = False,
) -> DiagGmms:
    """One transform for the states that are speech and one for silence; then speech is split `depth` times."""
    moments, speech = GaussianStats(sums, mixtures.dimension), is_speech[mixtures.state_of]
    means, scaled = mixtures.means.astype(np.float64), mixtures.variances.astype(np.float64)
    pending = [(np.flatnonzero(~speech), 0), (np.flatnonzero(speech), depth)]
    for members, left in pending:  # it grows
        own = GaussianStats(sums[members], mixtures.dimension)
        if not own.counts.sum() > 0:
            continue
        means[members] += _shifts(means[members], scaled[members], own, prior_frames)
        if variances:
            scaled[members] *= _variance_factors(means[members], scaled[members], own, prior_frames)
        if left and own.counts.sum() >= 2 * _LEAST_CLASS and all(map(len, parts := halves(mixtures, members))):
            pending += [(part, left - 1) for part in parts if moments.counts[part].sum() >= _LEAST_CLASS]
    return replace(mixtures, means=means.astype(np.float32), variances=scaled.astype(np.float32))


def _shifts(means: np.ndarray, variances: np.ndarray, moments: GaussianStats, prior_frames: float) -> np.ndarray:
    """The prior is `prior_frames` frames that lie on the class's means."""
    size, counts = moments.dimension, moments.counts
    extended = np.hstack([means - means.mean(axis=0), np.ones((len(means), 1))])
    seen, free = counts > 0, free_entries(structure_for(counts.sum(), size), size)
    rows, precisions = extended[seen], 1 / variances[seen]
    imagined = prior_frames * extended.T @ extended / len(extended) + _RIDGE * np.eye(size + 1)
    pulls = ((moments.sums[seen, :size] - counts[seen, None] * means[seen]) * precisions).T @ rows
    change, usual = np.zeros((size, size + 1)), (1 / variances).mean(axis=0)
    for row, columns in enumerate(free):
        some = rows[:, columns]
        products = (some.T * (counts[seen] * precisions[:, row])) @ some + usual[row] * imagined[columns][:, columns]
        change[row, columns] = np.linalg.solve(products, pulls[row, columns])
    return extended @ change.T


def _variance_factors(
    means: np.ndarray, variances: np.ndarray, moments: GaussianStats, prior_frames: float
) -> np.ndarray:
    size, sums, counts = moments.dimension, moments.sums, moments.counts[:, None]
    scatter = np.maximum(sums[:, size : 2 * size] - 2 * means * sums[:, :size] + counts * means**2, 0)
    return ((scatter / variances).sum(axis=0) + prior_frames + _RIDGE) / (counts.sum() + prior_frames + _RIDGE)
