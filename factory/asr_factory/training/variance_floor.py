"""The adaptive variance floor of Ayllón Clemente (2014, section 4.2): floor(d, n) = K · f(n) · V(d).

The thesis's unit is a word model. Here V belongs to a phone, whose states together have enough Gaussians to take
a percentile of, and n to each tied state, since a common phone still has rare states.
"""

import numpy as np

from asr_factory.acoustic.statistics import GaussianStats
from asr_factory.training.recipe import Floor

# K, from the thesis. The fixed floor is the customary hundredth of all the data's variance.
_SCALES = {"percentile": 1.0, "mean": 1 / 2, "global": 2 / 5, "fixed": 0.01}


def sample_factor(samples: np.ndarray) -> np.ndarray:
    """f(n): 4.1 for one sample, and nearly 1 from five on. Below one sample it has a pole, hence the clamp."""
    n = np.maximum(samples, 1.0)
    return 0.5 * (1 + np.exp(-n)) / (np.exp(-3 * np.exp(-2 * n)) - 0.5)


def variance_floor(
    floor: Floor, moments: GaussianStats, variances: np.ndarray, phone: np.ndarray, samples: np.ndarray
) -> np.ndarray:
    """(gaussians, dimension), from each Gaussian's moments, unfloored variances, phone and state's samples."""
    scale = floor.scale or _SCALES[floor.basis]
    by_phone = moments.pooled(phone, int(phone.max()) + 1)
    overall = np.maximum(by_phone.pooled(np.zeros(len(by_phone.sums)), 1).means_and_variances()[1], 1e-6)
    if floor.basis == "fixed":
        return np.broadcast_to(scale * overall, variances.shape)
    bases = by_phone.means_and_variances()[1]
    if floor.basis != "global":
        for unit in range(len(bases)):
            own = variances[(phone == unit) & (moments.counts > 0)]
            if len(own):
                bases[unit] = own.mean(axis=0) if floor.basis == "mean" else np.median(own, axis=0)
    # A phone seen for a frame or two has no variance of its own to scale.
    bases = np.maximum(scale * bases, _SCALES["fixed"] * overall)
    return sample_factor(samples)[:, None] * bases[phone]
