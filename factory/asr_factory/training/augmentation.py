"""Copies of the training audio as other speakers, rooms and microphones might have given it."""

import numpy as np
import soxr

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.training.recipe import Augment

_GAIN_DB = (-20.0, 6.0)
_DECAY_SECONDS = (0.15, 0.7)  # to fall by 60 dB: from a furnished room to a bare one
_DIRECT_DB = (0.0, 15.0)  # the direct sound over the reverberation


def perturb(samples: np.ndarray, options: Augment, rng: np.random.Generator) -> np.ndarray:
    """A change of speed moves the formants with the tempo, as a longer or shorter vocal tract would."""
    samples = soxr.resample(samples, round(SAMPLE_RATE * (1 + rng.uniform(-1, 1) * options.speed)), SAMPLE_RATE, "LQ")
    if not len(samples):
        return samples
    if rng.random() < options.reverberation:
        samples = _convolved(samples, _room(rng))
    if rng.random() < options.noise:
        noise = _hiss(len(samples), rng)
        level = np.sqrt(np.mean(samples**2) / max(np.mean(noise**2), 1e-12)) * _ratio(-rng.uniform(*options.snr))
        samples = samples + level * noise
    if rng.random() < options.narrow_band:
        samples = soxr.resample(soxr.resample(samples, SAMPLE_RATE, 8000, "LQ"), 8000, SAMPLE_RATE, "LQ")
    return np.clip(samples * _ratio(rng.uniform(*_GAIN_DB)), -1, 1).astype(np.float32)


def _ratio(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def _room(rng: np.random.Generator) -> np.ndarray:
    """An impulse, then noise that decays exponentially."""
    length = int(rng.uniform(*_DECAY_SECONDS) * SAMPLE_RATE)
    response = rng.standard_normal(length) * 1e-3 ** (np.arange(length) / length)
    response[: rng.integers(30, 200)] = 0
    response *= _ratio(-rng.uniform(*_DIRECT_DB)) / np.linalg.norm(response)
    response[0] = 1
    return (response / np.linalg.norm(response)).astype(np.float32)


def _convolved(samples: np.ndarray, response: np.ndarray) -> np.ndarray:
    size = 1 << (len(samples) + len(response)).bit_length()
    return np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(response, size))[: len(samples)]


def _hiss(length: int, rng: np.random.Generator) -> np.ndarray:
    """Steady noise, from white to brown, with a few random bumps in its spectrum."""
    bins = np.arange(8193)
    shape = (bins + 50.0) ** -rng.uniform(0, 1) * np.exp(
        np.interp(bins**0.5, np.linspace(0, 91, 8), rng.normal(0, 0.5, 8))
    )
    return np.resize(np.fft.irfft(shape * np.exp(2j * np.pi * rng.random(len(bins)))).astype(np.float32), length)
