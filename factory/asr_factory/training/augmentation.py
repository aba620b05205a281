"""Copies of the training audio as other speakers, rooms and microphones might have given it."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from asr_factory.audio.levels import ratio
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.corpus.splitting import shuffle_key
from asr_factory.training.recipe import Augment
from asr_factory.training.tempo import stretch

_GAIN_DB = (-20.0, 6.0)
_DECAY_SECONDS = (0.15, 0.7)  # to fall by 60 dB: from a furnished room to a bare one
_DIRECT_DB = (0.0, 15.0)  # the direct sound over the reverberation
_RETIMED = 0.5  # of the clips
_EDGE_SECONDS, _EDGE_DB = 0.6, (-70.0, -30.0)
_FADE = 80  # samples
_COLOUR_DB = 5.0


class AugmentedCopy(NamedTuple):
    """One perturbed copy of a corpus."""

    number: int
    options: Augment
    noises: tuple[Path, ...] = ()  # recordings to mix in

    def of(self, samples: np.ndarray, digest: str) -> np.ndarray:
        """A clip's perturbed samples. They depend only on this copy and the clip's `digest`."""
        return perturb(
            samples, self.options, np.random.default_rng(list(shuffle_key(digest, self.number))), self.noises
        )


def perturb(samples: np.ndarray, options: Augment, rng: np.random.Generator, noises: Sequence[Path] = ()) -> np.ndarray:
    """A change of speed moves the formants with the tempo, as a longer or shorter vocal tract would."""
    samples = soxr.resample(samples, round(SAMPLE_RATE * (1 + rng.uniform(-1, 1) * options.speed)), SAMPLE_RATE, "LQ")
    if not len(samples):
        return samples
    if options.tempo and rng.random() < _RETIMED:
        samples = stretch(samples, 1 + options.tempo * rng.uniform(-0.4, 1))
    power = np.mean(samples**2)
    if options.edges and rng.random() < options.edges:
        samples = _with_edges(samples, rng)
    if rng.random() < options.reverberation:
        samples = _convolved(samples, statistical_room(rng))
    if rng.random() < options.noise:
        noise = _recorded(noises, len(samples), rng) if noises and rng.random() < 0.5 else _hiss(len(samples), rng)
        samples = samples + _at_power(noise, power) * ratio(-rng.uniform(*options.snr))
    if options.microphone and rng.random() < options.microphone:
        samples = _convolved(samples, _microphone(rng))
    if rng.random() < options.narrow_band:
        samples = soxr.resample(soxr.resample(samples, SAMPLE_RATE, 8000, "LQ"), 8000, SAMPLE_RATE, "LQ")
    return np.clip(samples * ratio(rng.uniform(*_GAIN_DB)), -1, 1).astype(np.float32)


def _at_power(sound: np.ndarray, power: float) -> np.ndarray:
    return sound * np.sqrt(power / max(np.mean(sound**2), 1e-12))


def _with_edges(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A quiet stretch before and after, as when one command is recorded alone."""
    place = np.arange(len(samples))
    faded = samples * np.minimum(1, np.minimum(place, place[::-1]) / _FADE).astype(np.float32)
    padded = np.pad(faded, tuple(rng.integers(int(_EDGE_SECONDS * SAMPLE_RATE), size=2)))
    return padded + _at_power(_hiss(len(padded), rng), np.mean(samples**2)) * ratio(rng.uniform(*_EDGE_DB))


def _microphone(rng: np.random.Generator) -> np.ndarray:
    """A short filter with a few random bumps, that loses some bass."""
    hertz = np.fft.rfftfreq(256, 1 / SAMPLE_RATE)
    decibels = np.interp(hertz**0.5, np.linspace(0, 90, 7), rng.normal(0, _COLOUR_DB, 7))
    gains = 10 ** (decibels / 20) * hertz / np.hypot(hertz, rng.uniform(20, 300))
    return (np.roll(np.fft.irfft(gains), 128) * np.hanning(256) / gains[:64].mean()).astype(np.float32)


@lru_cache(maxsize=256)
def _recording(path: Path) -> np.ndarray:
    return read_audio(path).samples


def _recorded(noises: Sequence[Path], length: int, rng: np.random.Generator) -> np.ndarray:
    noise = _recording(noises[int(rng.integers(len(noises)))])
    return np.resize(np.roll(noise, rng.integers(len(noise))), length)


def statistical_room(rng: np.random.Generator, direct_db: tuple[float, float] = _DIRECT_DB) -> np.ndarray:
    """An impulse, then noise that decays exponentially."""
    length = int(rng.uniform(*_DECAY_SECONDS) * SAMPLE_RATE)
    response = rng.standard_normal(length) * 1e-3 ** (np.arange(length) / length)
    response[: rng.integers(30, 200)] = 0
    response *= ratio(-rng.uniform(*direct_db)) / np.linalg.norm(response)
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
