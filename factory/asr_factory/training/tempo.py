"""Changing the tempo of speech and not its voice, by overlap-add of similar stretches (Verhelst and Roelands 1993)."""

import numpy as np

from asr_factory.support.kernels import kernel

_HOP = 240  # samples; a stretch is twice as long
_LEEWAY = 120  # to each side, which covers a low voice's period


def stretch(samples: np.ndarray, factor: float) -> np.ndarray:
    """About `factor` times as long."""
    padded = np.pad(samples.astype(np.float32), (_HOP + _LEEWAY, 6 * _HOP))
    length = round(len(samples) * factor)
    window = np.hanning(2 * _HOP + 1)[:-1].astype(np.float32)
    return _overlap_add(padded, window, length // _HOP + 2, factor)[_HOP : _HOP + length]


@kernel
def _overlap_add(samples: np.ndarray, window: np.ndarray, count: int, factor: float) -> np.ndarray:
    result, start = np.zeros((count + 1) * _HOP, np.float32), _LEEWAY
    for index in range(count):
        for offset in range(2 * _HOP):
            result[index * _HOP + offset] += window[offset] * samples[start + offset]
        natural, best = samples[start + _HOP : start + 2 * _HOP], -np.inf
        lowest = min(int((index + 1) * _HOP / factor), len(samples) - 2 * _HOP - 2 * _LEEWAY)
        for candidate in range(lowest, lowest + 2 * _LEEWAY):
            other, product, power = samples[candidate : candidate + _HOP], np.float32(0), np.float32(1e-12)
            for offset in range(_HOP):
                product += natural[offset] * other[offset]
                power += other[offset] * other[offset]
            if product / np.sqrt(power) > best:
                start, best = candidate, product / np.sqrt(power)
    return result
