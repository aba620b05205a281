"""The loudness of sound."""

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE

_FRAME = 320  # samples
_ACTIVE = 10**-2.5  # frames within 25 dB of the loudest count, so that pauses do not
_SPEECH_BAND = (200, 4000)  # Hz


def ratio(decibels: float) -> float:
    """Of amplitudes."""
    return float(10 ** (decibels / 20))


def active_level(samples: np.ndarray) -> float:
    """The root mean square of the active frames. It is never zero."""
    powers = np.square(np.pad(samples, (0, -len(samples) % _FRAME or _FRAME))).reshape(-1, _FRAME).mean(axis=1)
    return float(np.sqrt(powers[powers >= _ACTIVE * powers.max()].mean() + 1e-20))


def at_level(samples: np.ndarray, level: float) -> np.ndarray:
    return (samples * (level / active_level(samples))).astype(np.float32)


def speech_level(powers: np.ndarray, speech: np.ndarray) -> float:
    """In dB, of frames that count by how much speech each holds."""
    return float(10 * np.log10(np.average(powers, weights=speech + 0.01 * speech.max() + 1e-20) + 1e-20))


def speech_band_powers(samples: np.ndarray, frames: int, frames_per_second: float) -> np.ndarray:
    """(frames,), without hum and hiss."""
    hop = round(SAMPLE_RATE / frames_per_second)
    blocks = np.pad(samples[: frames * hop], (0, max(0, frames * hop - len(samples)))).reshape(frames, hop)
    low, high = (round(hertz / frames_per_second) for hertz in _SPEECH_BAND)
    return np.square(np.abs(np.fft.rfft(blocks * np.hanning(hop))[:, low:high])).sum(axis=1)
