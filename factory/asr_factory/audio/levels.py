"""The loudness of sound, for mixing one under another."""

import numpy as np

_FRAME = 320  # samples
_ACTIVE = 10**-2.5  # frames within 25 dB of the loudest count, so that pauses do not


def ratio(decibels: float) -> float:
    """Of amplitudes."""
    return float(10 ** (decibels / 20))


def active_level(samples: np.ndarray) -> float:
    """The root mean square of the active frames. It is never zero."""
    powers = np.square(np.pad(samples, (0, -len(samples) % _FRAME or _FRAME))).reshape(-1, _FRAME).mean(axis=1)
    return float(np.sqrt(powers[powers >= _ACTIVE * powers.max()].mean() + 1e-20))


def at_level(samples: np.ndarray, level: float) -> np.ndarray:
    return (samples * (level / active_level(samples))).astype(np.float32)
