import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from asr_factory.audio.rasta_plp import all_pole_cepstra, rasta_plp, spoken_span


def noise(length, seed=0):
    return np.random.default_rng(seed).normal(0, 0.1, length).astype(np.float32)


@pytest.mark.parametrize("length", [0, 1, 159, 160, 161, 319, 320, 400, 799, 800, 4321])
@pytest.mark.parametrize("gain", [0, 1])
def test_any_clip_gives_a_finite_frame_for_each_ten_milliseconds(length, gain):
    plp = rasta_plp(gain * noise(length))
    assert plp.shape == (length // 160, 45) and plp.dtype == np.float32 and np.isfinite(plp).all()
    assert len(plp[spoken_span(plp)]) >= min(len(plp), 1)


def test_the_cepstra_are_those_of_the_all_pole_spectrum():
    correlations = np.fft.irfft(np.random.default_rng(0).uniform(0.2, 2, (3, 21)))[:, :15]
    for row, cepstra in zip(correlations, all_pole_cepstra(correlations), strict=True):
        predictor = np.r_[1, -solve_toeplitz(row[:-1], row[1:])]
        expected = np.fft.irfft(-2 * np.log(np.abs(np.fft.rfft(predictor, 4096))))
        np.testing.assert_allclose(cepstra[1:], expected[1:15], atol=1e-9)


def test_gain_changes_nothing_and_a_channel_little():
    samples = noise(8000) * np.repeat([0.1, 1, 0.3, 1, 0.1], 1600)
    plp = rasta_plp(samples)
    np.testing.assert_allclose(rasta_plp(samples / 50), plp, atol=1e-4)
    tilted = rasta_plp(np.convolve(samples, [1, -0.6])[:-1])
    assert np.abs(tilted - plp).mean() < 0.15 * np.abs(rasta_plp(noise(8000, 1)) - plp).mean()


@pytest.mark.parametrize("room", [0, 0.01])
@pytest.mark.parametrize(("start", "stop"), [(30, 60), (0, 40), (50, 200)])
def test_the_span_is_the_sound_however_long_it_lasts(room, start, stop):
    samples = room * noise(32000, 1)
    samples[160 * start : 160 * stop] += noise(160 * (stop - start))
    span = spoken_span(rasta_plp(samples))
    assert abs(span.start - start) <= 3 and abs(span.stop - stop) <= 3
