"""Maximum a posteriori estimation of mixtures (Gauvain and Lee 1994), with the model itself as the prior."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import GaussianStats

_SLOWER = 4.0  # a variance needs this many times the frames of a mean


def map_update(prior: DiagGmms, sums: np.ndarray, prior_frames: float, means_only: bool = False) -> DiagGmms:
    """Each Gaussian moves as if it had already seen `prior_frames` frames. `sums` are its moments of the new data."""
    size, counts = prior.dimension, GaussianStats(sums, prior.dimension).counts[:, None]
    first, second = sums[:, :size], sums[:, size : 2 * size]
    means = (prior_frames * prior.means + first) / (prior_frames + counts)
    if means_only:
        return replace(prior, means=means.astype(np.float32))
    held = _SLOWER * prior_frames
    scatter = np.maximum(second - 2 * means * first + counts * means**2, 0)
    variances = (held * prior.variances + prior_frames * (prior.means - means) ** 2 + scatter) / (held + counts)
    weights = held * prior.weights + counts[:, 0]
    weights /= np.add.reduceat(weights, prior.first[:-1])[prior.state_of]
    return DiagGmms(prior.first, *(part.astype(np.float32) for part in (weights, means, variances)))
