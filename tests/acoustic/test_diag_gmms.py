import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm

from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.adaptation.transform_statistics import transform_statistics
from toy import random_mixtures


def densities(mixtures, frames):
    each = norm.logpdf(frames[:, None].astype(float), mixtures.means, np.sqrt(mixtures.variances)).sum(axis=2)
    return each + np.log(mixtures.weights)


@pytest.mark.parametrize(
    ("dimension", "states", "most"), [(1, 9, 6), (7, 9, 6), (8, 200, 1), (39, 60, 6), (48, 9, 6), (3, 5, 250)]
)
def test_scores_equal_scipys(dimension, states, most):
    """Also where the states, or the Gaussians of one, fill several blocks."""
    rng = np.random.default_rng(dimension)
    mixtures = random_mixtures(rng, states, dimension, most)
    frames = rng.normal(size=(300, dimension)).astype(np.float32)
    expected = [logsumexp(part, axis=1) for part in np.split(densities(mixtures, frames), mixtures.first[1:-1], axis=1)]
    np.testing.assert_allclose(mixtures.score(frames), np.transpose(expected), atol=5e-4)


def test_a_frame_gets_the_same_scores_wherever_it_falls_in_a_block():
    rng = np.random.default_rng(0)
    mixtures, frames = random_mixtures(rng, 9, 13, 6), rng.normal(size=(150, 13)).astype(np.float32)
    np.testing.assert_array_equal(mixtures.score(frames[5:140]), mixtures.score(frames)[5:140])


@pytest.mark.parametrize("dimension", [1, 7, 8, 39])
def test_transform_statistics_are_products_weighted_by_precisions(dimension):
    rng = np.random.default_rng(dimension)
    mixtures, frames = random_mixtures(rng, 4, dimension, 1), rng.normal(size=(300, dimension)).astype(np.float32)
    states, weights = rng.integers(0, 4, 300, np.int32), rng.random(300)
    extended, precisions = np.hstack([frames, np.ones((300, 1))]), weights[:, None] / mixtures.variances[states]
    expected = np.einsum("td,ti,tj->dij", precisions, extended, extended)
    found = transform_statistics(mixtures, frames, frames, states, weights)
    np.testing.assert_allclose(found.quadratic, expected, atol=1e-5 * expected.max())


@pytest.mark.parametrize("dimension", [1, 7, 8, 39])
def test_statistics_are_moments_weighted_by_posteriors(dimension):
    rng = np.random.default_rng(dimension)
    mixtures, frames = random_mixtures(rng, 4, dimension, 6, 0.3), rng.normal(size=(50, dimension)).astype(np.float32)
    states, weights = rng.integers(0, 4, 50, np.int32), rng.random(50, np.float32)
    own = np.where(mixtures.state_of == states[:, None], densities(mixtures, frames), -np.inf)
    posteriors = np.exp(own - logsumexp(own, axis=1, keepdims=True)) * weights[:, None]
    sums = gaussian_sums(mixtures, frames, np.arange(50, dtype=np.int32), states, weights)
    expected = posteriors.T @ np.hstack([frames, frames**2, np.ones((50, 1))])
    np.testing.assert_allclose(sums[:, : 2 * dimension + 1], expected, atol=1e-3)
