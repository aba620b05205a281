from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.adaptation.maximum_a_posteriori import map_update
from asr_factory.adaptation.mllr import mllr, structure_for
from asr_factory.adaptation.regression_tree import halves
from toy import random_mixtures, sample_frames

SIZE, STATES = 18, 40
MIXTURES = random_mixtures(np.random.default_rng(0), STATES, SIZE, spread=2.0)
MEANS, VARIANCES = MIXTURES.means.astype(float), MIXTURES.variances.astype(float)
EXTENDED = np.hstack([MEANS, np.ones((len(MEANS), 1))])
SPEECH = np.ones(STATES, bool)


def sums_of(means, counts, variances=VARIANCES):
    """The moments of frames that follow these Gaussians exactly."""
    return np.reshape(counts, (-1, 1)) * np.hstack([means, variances + means**2, np.ones((len(means), 1))])


def departure(seed=1):
    return 0.2 * np.random.default_rng(seed).normal(size=(SIZE + 1, SIZE))


def test_mllr_recovers_a_planted_transform_from_frames():
    rng = np.random.default_rng(2)
    states, planted = np.arange(8000) % STATES, MEANS + EXTENDED @ (0.3 * departure())
    frames = sample_frames(rng, replace(MIXTURES, means=planted, variances=0.5 * VARIANCES), states)
    sums = gaussian_sums(MIXTURES, frames, np.arange(8000), states, np.ones(8000, "f"))
    found = mllr(MIXTURES, sums, SPEECH, 0, variances=True)
    assert np.abs(found.means - planted).mean() < 0.1 * np.abs(MEANS - planted).mean()
    np.testing.assert_allclose(found.variances, 0.5 * VARIANCES, rtol=0.06)


def test_mllr_equals_weighted_least_squares():
    rng = np.random.default_rng(3)
    heard, counts = MEANS + rng.normal(size=MEANS.shape), rng.uniform(0, 50, len(MEANS))
    found = mllr(MIXTURES, sums_of(heard, counts), SPEECH, 0)
    for row in range(SIZE):
        weights = np.sqrt(counts / VARIANCES[:, row])
        fitted = np.linalg.lstsq(EXTENDED * weights[:, None], heard[:, row] * weights)[0]
        np.testing.assert_allclose(found.means[:, row], EXTENDED @ fitted, atol=1e-4)


@pytest.mark.parametrize(
    ("frames", "structure", "free"),
    [
        (300, "full", np.ones((SIZE, SIZE))),
        (150, "block", np.kron(np.eye(3), np.ones((6, 6)))),
        (75, "diagonal", np.eye(SIZE)),
        (30, "bias", np.zeros((SIZE, SIZE))),
    ],
)
def test_with_fewer_frames_fewer_entries_move(frames, structure, free):
    assert structure_for(frames, SIZE) == structure
    free = np.vstack([free, np.ones(SIZE)])

    def change(planted):
        found = mllr(MIXTURES, sums_of(MEANS + EXTENDED @ planted, frames / len(MEANS)), SPEECH, 0)
        return np.linalg.lstsq(EXTENDED, found.means - MEANS)[0]

    np.testing.assert_allclose(change(departure() * free), departure() * free, atol=1e-4)
    np.testing.assert_allclose(change(departure())[free == 0], 0, atol=1e-5)


def test_the_prior_holds_a_transform_back():
    sums = sums_of(MEANS + 1, 10 * VARIANCES.mean())
    moves = [(mllr(MIXTURES, sums, SPEECH, prior).means - MEANS).mean() for prior in (0, sums[:, -1].sum(), 1e9)]
    assert moves == pytest.approx([1, 0.5, 0], abs=0.01)


def test_silence_has_its_own_transform_and_none_without_data():
    is_speech = np.arange(STATES) >= 3
    speech = is_speech[MIXTURES.state_of]
    planted = MEANS + np.where(speech, 1, -2)[:, None]
    np.testing.assert_allclose(mllr(MIXTURES, sums_of(planted, 100), is_speech, 0).means, planted, atol=1e-3)
    found = mllr(MIXTURES, sums_of(planted, 100 * speech), is_speech, 0, depth=2, variances=True)
    np.testing.assert_array_equal(found.means[~speech], MIXTURES.means[~speech])
    np.testing.assert_array_equal(found.variances[~speech], MIXTURES.variances[~speech])


def test_regression_classes_find_two_planted_transforms():
    far = MIXTURES.state_of % 2 == 1
    mixtures = replace(MIXTURES, means=(MEANS + 20 * far[:, None]).astype("f"))
    near_half, far_half = halves(mixtures, np.arange(len(far)))
    assert (near_half.tolist(), far_half.tolist()) == (np.flatnonzero(~far).tolist(), np.flatnonzero(far).tolist())
    planted = mixtures.means + np.where(far[:, None], EXTENDED @ departure(1), EXTENDED @ departure(2))
    one, two = (
        np.abs(mllr(mixtures, sums_of(planted, 50), SPEECH, 0, depth).means - planted).max() for depth in (0, 1)
    )
    assert two < 1e-3 and one > 1


@given(st.integers(0, 4), st.sampled_from([1e-6, 1, 1e6]), st.sampled_from([0, 100]), st.booleans())
def test_mllr_survives_singular_data_and_never_fits_it_worse(seen, frames, prior, collapsed):
    """A few Gaussians heard one frame over and over, and perhaps all of them lie on one point."""
    mixtures = replace(MIXTURES, means=np.ones_like(MIXTURES.means)) if collapsed else MIXTURES
    heard, counts = np.full_like(MEANS, 3), frames * (np.arange(len(MEANS)) < seen)
    found = mllr(mixtures, sums_of(heard, counts, 0), SPEECH, prior, depth=3, variances=prior > 0)
    assert np.abs(found.means).max() < 100 and (found.variances > 0).all() and np.isfinite(found.table.rows).all()
    before, after = (counts @ ((heard - own.means) ** 2 / VARIANCES).sum(axis=1) for own in (mixtures, found))
    assert after <= before * (1 + 1e-6)


def test_map_gives_the_prior_without_data():
    found = map_update(MIXTURES, sums_of(MEANS, np.zeros(len(MEANS))), 20)
    for name in ("first", "weights", "means", "variances"):
        np.testing.assert_allclose(getattr(found, name), getattr(MIXTURES, name), rtol=1e-5)


def test_map_gives_the_maximum_likelihood_estimate_with_much_data():
    rng = np.random.default_rng(4)
    means, variances = rng.normal(size=MEANS.shape), rng.uniform(0.1, 4, MEANS.shape)
    counts = 1e8 * rng.uniform(1, 5, len(MEANS))
    found = map_update(MIXTURES, sums_of(means, counts, variances), 20)
    np.testing.assert_allclose(found.means, means, atol=1e-4)
    np.testing.assert_allclose(found.variances, variances, atol=1e-4)
    np.testing.assert_allclose(found.weights, counts / np.bincount(MIXTURES.state_of, counts)[MIXTURES.state_of], 1e-4)


@pytest.mark.parametrize("means_only", [False, True])
def test_map_goes_halfway_with_as_many_frames_as_the_prior(means_only):
    found = map_update(MIXTURES, sums_of(MEANS + 2, np.full(len(MEANS), 20)), 20, means_only)
    np.testing.assert_allclose(found.means, MEANS + 1, atol=1e-5)
    assert np.array_equal(found.variances, MIXTURES.variances) == means_only
    assert (found.variances >= MIXTURES.variances).all()  # the two disagree, so it is less sure
