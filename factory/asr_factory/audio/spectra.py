"""Filter-bank energies of short frames. Each SIMD lane takes one frame through the FFT, so no step needs a shuffle."""

from functools import cache

import numpy as np

from asr_factory.support.kernels import bare_kernel, kernel
from asr_factory.support.lanes import LANES, TILE, as_index, fill, fill_from, load, multiply, store


def band_energies(
    samples: np.ndarray, shift: int, window: np.ndarray, pre_emphasis: float, filters: np.ndarray
) -> np.ndarray:
    """float32 (frames, bands), from `filters` of (bands, bins) on the power spectrum, with a power of two bins and one.

    Each frame loses its mean and is pre-emphasized first. The window must be zero at its first sample.
    """
    return _band_energies(samples, shift, window, pre_emphasis, filters, *_tables(filters.shape[1] - 1))


@cache
def _tables(size: int) -> tuple[np.ndarray, np.ndarray]:
    """For a complex FFT of `size`: each index with its bits reversed, and (size + 1, 2) cosines and sines to -π."""
    reversed_bits = np.arange(size).reshape((2,) * (size.bit_length() - 1)).T.ravel()
    angles = -np.pi * np.arange(size + 1) / size
    return reversed_bits, np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(np.float32)


@kernel
def _band_energies(
    samples: np.ndarray,
    shift: int,
    window: np.ndarray,
    pre_emphasis: float,
    filters: np.ndarray,
    reversed_bits: np.ndarray,
    turns: np.ndarray,
) -> np.ndarray:
    (bands, bins), length = filters.shape, len(window)
    energies = np.empty(((len(samples) - length) // shift + 1, bands), np.float32)
    frames, power = np.zeros((length, LANES), np.float32), np.empty((bins, LANES), np.float32)
    points, filtered = np.empty((bins - 1, 2 * LANES), np.float32), np.empty((bands + TILE, LANES), np.float32)
    for first in range(0, len(energies), LANES):
        count, total = min(LANES, len(energies) - first), fill(0.0)
        for lane in range(count):
            frame = samples[(first + lane) * shift :]
            for time in range(length):
                frames[time, lane] = frame[time]
        for time in range(length):
            total = total + load(frames, time, 0)
        mean = total / fill(length)
        for time in range(2 * len(points)):  # even samples are the real parts, and odd ones the imaginary
            value = fill(0.0)
            if 0 < time < length:
                value = load(frames, time, 0) - mean - fill(pre_emphasis) * (load(frames, time - 1, 0) - mean)
                value = value * fill(window[time])
            store(points, reversed_bits[time >> 1], (time & 1) * LANES, value)
        _transform(points, turns)
        _power_of_real_signal(points, turns, power)
        multiply(filters, as_index(0), bands, power, bins, filtered)
        for lane in range(count):
            for band in range(bands):
                energies[first + lane, band] = filtered[band, lane]
    return energies


@bare_kernel
def _transform(points: np.ndarray, turns: np.ndarray) -> None:
    """A radix-2 FFT in place, from bit-reversed order. A row holds the real parts, then the imaginary parts."""
    size, half = len(points), 1
    while half < size:
        step = size // half
        for start in range(0, size, 2 * half):
            for index in range(half):
                low, high = start + index, start + index + half
                cosine, sine = fill_from(turns, index * step, 0), fill_from(turns, index * step, 1)
                real = load(points, high, 0) * cosine - load(points, high, LANES) * sine
                imaginary = load(points, high, 0) * sine + load(points, high, LANES) * cosine
                low_real, low_imaginary = load(points, low, 0), load(points, low, LANES)
                store(points, high, 0, low_real - real)
                store(points, high, LANES, low_imaginary - imaginary)
                store(points, low, 0, low_real + real)
                store(points, low, LANES, low_imaginary + imaginary)
        half *= 2


@bare_kernel
def _power_of_real_signal(points: np.ndarray, turns: np.ndarray, power: np.ndarray) -> None:
    """Parts the spectra of the even and the odd samples by their symmetry, and joins them as the FFT's last step."""
    mask = len(points) - 1
    for index in range(len(power)):
        own, mirrored = index & mask, -index & mask
        a, b = load(points, own, 0), load(points, own, LANES)
        c, d = load(points, mirrored, 0), load(points, mirrored, LANES)
        cosine, sine = fill_from(turns, index, 0), fill_from(turns, index, 1)
        real = a + c + (b + d) * cosine + (a - c) * sine
        imaginary = b - d + (b + d) * sine - (a - c) * cosine
        store(power, index, 0, (real * real + imaginary * imaginary) * fill(0.25))
