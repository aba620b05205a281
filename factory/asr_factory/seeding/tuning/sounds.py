"""Synthetic household sound and music. A few minutes of recorded noise alone would be learnt by heart."""

import numpy as np
from scipy import fft

from asr_factory.audio.reading import SAMPLE_RATE

_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])  # semitones
_PERIOD = 2048  # samples of a wavetable


def coloured_noise(length: int, rng: np.random.Generator) -> np.ndarray:
    """From white to brown, with bumps: a fan, a tap, a fridge."""
    size = fft.next_fast_len(length, real=True)
    places = np.linspace(0, 1, size // 2 + 1, dtype=np.float32)
    bumps = np.interp(places**0.5, np.linspace(0, 1, 12), rng.normal(0, 0.7, 12)).astype(np.float32)
    shape = (places + 0.01) ** -rng.uniform(0, 1.1) * np.exp(bumps)
    return fft.irfft(fft.rfft(rng.standard_normal(size, np.float32)) * shape, size)[:length]


def surging_noise(length: int, rng: np.random.Generator) -> np.ndarray:
    """Sweeping, splashing, rustling."""
    knots = max(2, round(length / SAMPLE_RATE * rng.uniform(1, 25)))
    loudness = np.interp(np.arange(length), np.linspace(0, length, knots), rng.normal(0, rng.uniform(0.3, 1.3), knots))
    return coloured_noise(length, rng) * np.exp(loudness).astype(np.float32)


def clatter(length: int, rng: np.random.Generator) -> np.ndarray:
    """Struck things that ring: dishes, doors, steps."""
    sound, noise = np.zeros(length, np.float32), coloured_noise(SAMPLE_RATE // 2, rng)
    for start in rng.integers(length, size=1 + rng.poisson(length / SAMPLE_RATE * rng.uniform(0.5, 4))):
        decay = np.exp(rng.uniform(np.log(0.004), np.log(0.15)))
        time = np.arange(min(length - start, len(noise), round(5 * decay * SAMPLE_RATE)), dtype=np.float32)
        modes = np.exp(rng.uniform(np.log(80), np.log(7000), (rng.integers(1, 6), 1))).astype(np.float32)
        ringing = np.sin(2 * np.pi / SAMPLE_RATE * modes * time).sum(axis=0)
        struck = ringing * rng.random() + noise[: len(time)] / noise.std() * rng.random()
        sound[start : start + len(time)] += struck * np.exp(rng.normal(0, 0.8) - time / (decay * SAMPLE_RATE))
    return sound


def music(length: int, rng: np.random.Generator) -> np.ndarray:
    """A few instruments in one key, often with drums. One instrument alone may pass for a beeper or a whistle."""
    sound, beat, key = np.zeros(length, np.float32), round(rng.uniform(0.12, 0.4) * SAMPLE_RATE), rng.integers(12)
    for _ in range(rng.integers(1, 5)):
        strengths = rng.random(12) * np.arange(1, 13) ** -rng.uniform(0.5, 2.5)
        table = fft.irfft(np.append(0, strengths), _PERIOD).astype(np.float32)
        time = np.arange(beat * int(rng.choice([1, 2, 4, 8])), dtype=np.float32) / SAMPLE_RATE
        envelope = np.minimum(1, time / rng.uniform(0.003, 0.08)) * np.exp(-time * rng.uniform(0, 8))
        wavering = time + rng.choice([0, 4e-4]) * np.sin(2 * np.pi * 5.5 * time)
        lowest = 55 * 2 ** (rng.integers(4) + key / 12)
        for start in range(0, length, len(time)):
            pitch = lowest * 2 ** (rng.choice(_SCALE) / 12)
            note = table[(wavering * pitch * _PERIOD).astype(np.int64) % _PERIOD] * envelope / table.std()
            sound[start : start + len(time)] += note[: length - start]
    if rng.random() < 0.6:
        drums = coloured_noise(length, rng) * np.exp(-(np.arange(length) % beat) / rng.uniform(200, 1200))
        sound += (drums * rng.random() * sound.std() / drums.std()).astype(np.float32)
    return sound
