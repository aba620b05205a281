"""Mel-frequency cepstra, equal to Kaldi's with `--use-energy=false`."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.spectra import band_energies

WINDOW, SHIFT, FFT_SIZE = 400, 160, 512  # samples: 25 ms every 10 ms
_PRE_EMPHASIS, _LIFTER = 0.97, 22
_FULL_SCALE = 32768.0
_BLOCK = 512  # frames at a time, to stay in the processor's cache


@dataclass(frozen=True)
class Mfcc:
    kind: ClassVar[str] = "mfcc"
    frames_per_second: ClassVar[float] = SAMPLE_RATE / SHIFT

    bands: int = 23
    cepstra: int = 13
    low_hz: float = 20.0
    high_hz: float = 7600.0
    dither: float = 1.0  # in steps of 16-bit audio; digital silence would otherwise look like no real pause

    @property
    def dimension(self) -> int:
        return self.cepstra

    @property
    def level_per_unit(self) -> float:
        """The mean log energy of the bands is this times the first coefficient."""
        return float(self.bands**-0.5)

    def frames(self, samples: np.ndarray) -> np.ndarray:
        """16 kHz samples in [-1, 1] to float32 (frames, cepstra)."""
        count = max(0, (len(samples) - WINDOW) // SHIFT + 1)
        cepstra = np.empty((count, self.cepstra), np.float32)
        for first in range(0, count, _BLOCK):
            block = samples[first * SHIFT : (first + _BLOCK - 1) * SHIFT + WINDOW]
            block = block.astype(np.float32) * _FULL_SCALE + np.float32(self.dither) * _noise()[: len(block)]
            energies = band_energies(block, SHIFT, _povey_window(), _PRE_EMPHASIS, self._filters)
            cepstra[first : first + _BLOCK] = np.log(np.maximum(energies, np.finfo(np.float32).eps)) @ self.cosines
        return cepstra

    @cached_property
    def band_edges(self) -> np.ndarray:
        """(bands + 2,) in mel: band b rises from edge b, peaks at edge b + 1 and ends at edge b + 2."""
        return np.linspace(mel(np.array(self.low_hz)), mel(np.array(self.high_hz)), self.bands + 2)

    @cached_property
    def cosines(self) -> np.ndarray:
        """(bands, cepstra): the orthonormal DCT, then the lifter."""
        orders = np.arange(self.cepstra)
        basis = np.cos(np.pi / self.bands * np.outer(np.arange(self.bands) + 0.5, orders))
        scale = np.sqrt(np.where(orders == 0, 1, 2) / self.bands) * (1 + _LIFTER / 2 * np.sin(np.pi * orders / _LIFTER))
        return (basis * scale).astype(np.float32)

    @cached_property
    def _filters(self) -> np.ndarray:
        """(bands, bins)"""
        bins = mel(np.arange(FFT_SIZE // 2 + 1) * (SAMPLE_RATE / FFT_SIZE))
        width = self.band_edges[1] - self.band_edges[0]
        return np.maximum(0, 1 - np.abs(bins - self.band_edges[1:-1, None]) / width).astype(np.float32)


def mel(hertz: np.ndarray) -> np.ndarray:
    return 1127.0 * np.log1p(hertz / 700.0)


@cache
def _povey_window() -> np.ndarray:
    return (np.hanning(WINDOW) ** 0.85).astype(np.float32)


@cache
def _noise() -> np.ndarray:
    """One fixed period, so that the same audio always gives the same frames. RandomState never changes its stream."""
    period = np.random.RandomState(0).standard_normal(_BLOCK * SHIFT).astype(np.float32)
    return np.concatenate([period, period[:WINDOW]])
