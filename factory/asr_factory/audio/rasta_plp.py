"""RASTA-PLP cepstra (Hermansky and Morgan 1994): 15 coefficients with their first and second differences.

The first coefficient is the mean of the filtered log bands instead of the predictor's gain. It is then linear in
the log spectrum, so `loudness` can undo the filter.
"""

from functools import cache

import numpy as np

from asr_factory.audio.mfcc import FFT_SIZE, SHIFT, WINDOW
from asr_factory.audio.reading import SAMPLE_RATE

CEPSTRA = 15
DIMENSION = 3 * CEPSTRA
_BANDS = 21  # one Bark apart
_POLE = 0.94
_COMPRESSION = 1 / 3  # from intensity to loudness
_FLOOR = 1e-5  # of the clip's strongest band. Digital silence and a quiet room then look alike
_SLOPE = np.array([-2, -1, 0, 1, 2]) / 10
_EDGE_SHARE, _SHORTEST_SOUND = 0.25, 5  # of the way from quiet to loudest; frames, which a click does not last


def rasta_plp(samples: np.ndarray) -> np.ndarray:
    """One clip's 16 kHz samples to float32 (len(samples) // 160, 45)."""
    count = len(samples) // SHIFT
    if not count:
        return np.zeros((0, DIMENSION), np.float32)
    padded = np.pad(samples.astype(np.float64), (WINDOW - SHIFT) // 2, mode="reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[::SHIFT]
    spectra = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * np.hamming(WINDOW), FFT_SIZE)
    filters, equal_loudness = _critical_bands()
    bands = (spectra.real**2 + spectra.imag**2) @ filters
    filtered = _rasta(np.log(bands + _FLOOR * bands.max() + 1e-20))
    auditory = (np.exp(filtered) * equal_loudness) ** _COMPRESSION
    # The outer bands are half outside the spectrum.
    auditory[:, 0], auditory[:, -1] = auditory[:, 1], auditory[:, -2]
    cepstra = all_pole_cepstra(np.fft.irfft(auditory)[:, :CEPSTRA])
    cepstra[:, 0] = filtered.mean(axis=1)
    deltas = _slopes(cepstra)
    return np.hstack([cepstra, deltas, _slopes(deltas)]).astype(np.float32)


def loudness(plp: np.ndarray) -> np.ndarray:
    """(frames,): the mean log band energy, smoothed over four frames, up to a constant."""
    return plp[:, 0] + (1 - _POLE) * (np.cumsum(plp[:, 0]) - plp[:, 0])


def spoken_span(plp: np.ndarray) -> slice:
    """From the first sound to the last. It is the whole clip where nothing stands out."""
    if len(plp) < _SHORTEST_SOUND:
        return slice(0, len(plp))
    level = loudness(plp)
    quiet = np.percentile(level, 5)
    loud = level > quiet + _EDGE_SHARE * (level.max() - quiet)
    starts = np.flatnonzero(np.lib.stride_tricks.sliding_window_view(loud, _SHORTEST_SOUND).all(axis=1))
    return slice(int(starts[0]), int(starts[-1]) + _SHORTEST_SOUND) if len(starts) else slice(0, len(plp))


def all_pole_cepstra(correlations: np.ndarray) -> np.ndarray:
    """Levinson's recursion on each row of (frames, order + 1), then the predictor's cepstrum. Column 0 is zero."""
    predictor, cepstra = np.zeros_like(correlations), np.zeros_like(correlations)
    predictor[:, 0], error = 1, correlations[:, 0]
    orders = np.arange(correlations.shape[1])
    for n in orders[1:]:
        reflection = -(predictor[:, :n] * correlations[:, n:0:-1]).sum(axis=1) / error
        predictor[:, : n + 1] += reflection[:, None] * predictor[:, n::-1]
        error = error * (1 - reflection**2)
    for n in orders[1:]:
        cepstra[:, n] = -predictor[:, n] - (orders[:n] * cepstra[:, :n] * predictor[:, n:0:-1]).sum(axis=1) / n
    return cepstra


def _rasta(log_bands: np.ndarray) -> np.ndarray:
    """The filter starts as if the clip's quietest tenth had gone before, since a clip may begin inside its word."""
    quietest = np.argsort(log_bands.mean(axis=1))[: len(log_bands) // 10 + 1]
    filtered = _slopes(np.vstack([np.tile(log_bands[quietest].mean(axis=0), (2, 1)), log_bands]))
    for time in range(1, len(filtered)):
        filtered[time] += _POLE * filtered[time - 1]
    return filtered[2:]


def _slopes(frames: np.ndarray) -> np.ndarray:
    padded = np.pad(frames, ((2, 2), (0, 0)), mode="edge")
    return np.lib.stride_tricks.sliding_window_view(padded, len(_SLOPE), axis=0) @ _SLOPE


@cache
def _critical_bands() -> tuple[np.ndarray, np.ndarray]:
    """The masking curves as (bins, bands), and the ear's sensitivity at each band's centre."""
    barks = 6 * np.arcsinh(np.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE) / 600)
    centres = np.linspace(0, barks[-1], _BANDS)
    above = barks[:, None] - centres
    filters = 10 ** np.minimum(0, np.minimum(above + 0.5, -2.5 * (above - 0.5)))
    squared = (600 * np.sinh(centres / 6)) ** 2
    return filters, (squared / (squared + 1.6e5)) ** 2 * (squared + 1.44e6) / (squared + 9.61e6)
