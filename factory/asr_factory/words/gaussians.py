"""A word's Gaussians from their moments, under the word's own variance floor (Ayllón Clemente 2014, 4.1.4, 4.2)."""

from dataclasses import dataclass

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms, moments
from asr_factory.acoustic.statistics import GaussianStats, sum_by_label
from asr_factory.scorers.word_models import LEAST_VARIANCE
from asr_factory.training.recipe import Floor
from asr_factory.training.variance_floor import variance_floor
from asr_factory.words.k_means import k_means

_LEAST_COUNT = 1e-3  # frames. A Gaussian with fewer stays where it is
_CUSTOMARY_FLOOR = 0.01
_SPLIT_DISTANCE = 0.2  # standard deviations


@dataclass(frozen=True)
class Flooring:
    floor: Floor
    examples: float = np.inf  # the n of f(n); infinity turns that factor off

    def estimate(self, first: np.ndarray, sums: np.ndarray, dimension: int) -> DiagGmms:
        """Every row of `sums` must have some count."""
        seen = GaussianStats(sums, dimension)
        means, variances = seen.means_and_variances()
        if self.floor.basis == "fixed":
            # All the examples' frames together have a variance near 1, so this floor is the same for every word.
            least = np.array(self.floor.scale or _CUSTOMARY_FLOOR)
        else:
            one_unit = np.zeros(len(sums), np.int64)
            least = variance_floor(self.floor, seen, variances, one_unit, np.array([self.examples]))
        variances = np.maximum(np.maximum(variances, least), LEAST_VARIANCE)
        weights = seen.counts / np.repeat(np.add.reduceat(seen.counts, first[:-1]), np.diff(first))
        return DiagGmms(first, *(values.astype(np.float32) for values in (weights, means, variances)))

    def update(self, mixtures: DiagGmms, sums: np.ndarray) -> DiagGmms:
        unseen = GaussianStats(sums, mixtures.dimension).counts < _LEAST_COUNT
        if unseen.any():
            sums = np.where(unseen[:, None], implied_sums(mixtures, np.full(len(sums), _LEAST_COUNT)), sums)
        return self.estimate(mixtures.first, sums, mixtures.dimension)

    def clustered(self, frames: np.ndarray, state: np.ndarray, components: int) -> DiagGmms:
        """Up to `components` Gaussians for each state that has frames, by k-means."""
        used, labels = np.unique(k_means(frames, state, components), return_inverse=True)
        first = np.append(np.unique(used // components, return_index=True)[1], len(used)).astype(np.int32)
        return self.estimate(first, sum_by_label(moments(frames), labels, len(used)), frames.shape[1])


def implied_sums(mixtures: DiagGmms, counts: np.ndarray) -> np.ndarray:
    """The moments of `counts` frames from each Gaussian."""
    sums = moments(mixtures.means).astype(np.float64)
    sums[:, mixtures.dimension : 2 * mixtures.dimension] += mixtures.variances
    return sums * counts[:, None]


def split_heaviest(mixtures: DiagGmms) -> DiagGmms:
    """One more Gaussian in each state."""
    heaviest = np.lexsort((-mixtures.weights, mixtures.state_of))[mixtures.first[:-1]]
    copies = np.ones(len(mixtures.weights), np.int64)
    copies[heaviest] = 2
    weights = np.repeat(mixtures.weights / copies.astype(np.float32), copies)
    means, variances = np.repeat(mixtures.means, copies, axis=0), np.repeat(mixtures.variances, copies, axis=0)
    halves, step = heaviest + np.arange(mixtures.states), _SPLIT_DISTANCE * np.sqrt(mixtures.variances[heaviest])
    means[halves] -= step
    means[halves + 1] += step
    return DiagGmms(mixtures.first + np.arange(mixtures.states + 1, dtype=np.int32), weights, means, variances)
