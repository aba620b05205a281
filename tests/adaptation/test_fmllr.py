import numpy as np
import pytest

from asr_factory.adaptation import fmllr
from asr_factory.adaptation.transform_statistics import transform_statistics
from toy import random_mixtures, sample_frames

SIZE, STATES = 4, 30


@pytest.fixture
def mixtures():
    return random_mixtures(np.random.default_rng(0), STATES, SIZE, most=1, spread=2)


@pytest.fixture
def imagined(mixtures):
    return fmllr.imagined_frame(mixtures, np.ones(STATES))


def speaker_statistics(mixtures, planted, count):
    """Of a speaker whom `planted` brings back to the model."""
    rng = np.random.default_rng(1)
    states = rng.integers(0, STATES, count, np.int32)
    frames = ((sample_frames(rng, mixtures, states) - planted[:, -1]) @ np.linalg.inv(planted[:, :-1]).T).astype("f")
    return transform_statistics(mixtures, frames, frames, states, np.ones(count))


def departure(seed):
    return 0.15 * np.random.default_rng(seed).normal(size=(SIZE, SIZE + 1))


def test_a_planted_transform_is_recovered(mixtures, imagined):
    planted = fmllr.identity(SIZE) + departure(0)
    found = fmllr.full_transform(speaker_statistics(mixtures, planted, 20_000), fmllr.identity(SIZE), imagined, 10)
    np.testing.assert_allclose(found, planted, atol=0.03)


@pytest.mark.parametrize("count", [0, 1, 3])
def test_with_next_to_no_data_the_prior_stays(mixtures, imagined, count):
    start = fmllr.identity(SIZE) + departure(1)
    statistics = speaker_statistics(mixtures, fmllr.identity(SIZE), count)
    np.testing.assert_allclose(fmllr.full_transform(statistics, start, imagined, 500), start, atol=0.02)


def test_directions_recover_a_transform_from_fewer_frames_than_a_full_one(mixtures, imagined):
    amounts = np.random.default_rng(0).normal(size=(50, 2))
    speakers = fmllr.identity(SIZE) + np.tensordot(amounts, [departure(2), departure(3)], 1)
    planted = fmllr.identity(SIZE) + 0.8 * departure(2) - 0.6 * departure(3)
    statistics = speaker_statistics(mixtures, planted, 40)
    along = fmllr.transform_along(statistics, fmllr.main_directions(speakers, imagined, 2), 1.0)
    full = fmllr.full_transform(statistics, fmllr.identity(SIZE), imagined, 1.0)
    assert np.linalg.norm(along - planted) < 0.5 * np.linalg.norm(full - planted)
    assert fmllr.objective(statistics, full) > fmllr.objective(statistics, along)


def test_useless_directions_change_nothing(mixtures):
    statistics = speaker_statistics(mixtures, fmllr.identity(SIZE) + departure(0), 50)
    assert (fmllr.transform_along(statistics, np.zeros((3, SIZE, SIZE + 1), "f"), 10.0) == fmllr.identity(SIZE)).all()
