"""The maximum-likelihood linear transform: the rotation that suits diagonal Gaussians best (Gales 1999)."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.acoustic.statistics import GaussianStats, gaussian_sums
from asr_factory.adaptation.row_update import maximize_rows
from asr_factory.adaptation.transform_statistics import transform_statistics
from asr_factory.search.alignment import Alignment, Clips

_SWEEPS = 20
_RIDGE = 1e-4
_STRIDE = 3  # neighbouring frames say much the same


def accumulate_mllt(
    features: Clips, alignment: Alignment, model: AcousticModel
) -> tuple[float, np.ndarray, np.ndarray]:
    """The frames, their products weighted by each precision, and the Gaussians' moments of the same frames."""
    frame, state, weight = (column[::_STRIDE].copy() for column in (alignment.frame, alignment.state, alignment.weight))
    chosen = features.frames[frame]
    statistics = transform_statistics(model.mixtures, chosen, chosen, state, weight)
    sums = gaussian_sums(model.mixtures, features.frames, frame, state, weight)
    return statistics.frames, statistics.quadratic[:, :-1, :-1], sums


def update_mllt(
    model: AcousticModel, frames: float, products: np.ndarray, sums: np.ndarray
) -> tuple[AcousticModel, Layer]:
    """Rotates the last layer and the means, and gives the rotation too. The variances follow at the next update."""
    mixtures = model.mixtures
    size, means = mixtures.dimension, mixtures.means.astype(np.float64)
    # Σ (x - μ)(x - μ)ᵀ = Σ x xᵀ - (h μᵀ + μ hᵀ), with h = Σ x - ½ n μ.
    halves = (sums[:, :size] - 0.5 * GaussianStats(sums, size).counts[:, None] * means).astype(np.float32)
    crossed = np.stack([(halves / column[:, None]).T @ mixtures.means for column in mixtures.variances.T])
    scatters = products - crossed - crossed.transpose(0, 2, 1) + _RIDGE * frames * np.eye(size)
    matrix = maximize_rows(frames, np.zeros((size, size)), scatters, np.eye(size), _SWEEPS)
    rotated = replace(mixtures, means=(means @ matrix.T).astype(np.float32))
    rotation = Layer((0,), matrix.T.astype(np.float32, order="C"), np.zeros(size, np.float32))
    return replace(model, layers=(*model.layers[:-1], model.layers[-1].then(matrix)), mixtures=rotated), rotation
