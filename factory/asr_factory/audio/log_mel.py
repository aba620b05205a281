"""The log-mel spectrum that Whisper's encoder reads (Radford et al. 2022)."""

from functools import cache

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE

BANDS, HOP = 80, 160
_WINDOW = 400
_RANGE = 8.0  # powers of ten under the loudest value
_USUAL_PEAK = 1.0  # of speech at an ordinary volume


def log_mel(samples: np.ndarray, levelled: bool = True) -> np.ndarray:
    """float32 (len(samples) // HOP, BANDS). Unlike Whisper's own, a `levelled` one is the same at any volume."""
    padded = np.pad(samples.astype(np.float32), _WINDOW // 2, "reflect")
    spectra = np.fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::HOP][:-1] * _hann())
    levels = np.log10(np.maximum((spectra.real**2 + spectra.imag**2) @ _filters(), 1e-20))
    levels = levels + (_USUAL_PEAK - levels.max()) if levelled else np.maximum(levels, -10)
    return (np.maximum(levels, levels.max() - _RANGE) + 4) / 4


@cache
def _hann() -> np.ndarray:
    return np.hanning(_WINDOW + 1)[:-1].astype(np.float32)


@cache
def _filters() -> np.ndarray:
    """Triangles of equal area on Slaney's scale, which is linear up to 15 mel (1 kHz) and logarithmic above."""
    mels = np.linspace(0, 15 + 27 * np.log(SAMPLE_RATE / 2000) / np.log(6.4), BANDS + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * 6.4 ** ((mels - 15) / 27))
    low, peak, high, bins = edges[:-2], edges[1:-1], edges[2:], np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)[:, None]
    triangles = np.maximum(0, np.minimum((bins - low) / (peak - low), (high - bins) / (high - peak)))
    return (triangles * 2 / (high - low)).astype(np.float32)
