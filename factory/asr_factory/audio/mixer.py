"""Mixing a stream's channels to one, a block at a time."""

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE, to_mono_16k

_LEAST = 16  # samples; a smaller block would be taken for (channels, samples)
_MEMORY = 0.9


class Mixer:
    def __init__(self) -> None:
        self._polarity: np.ndarray | float = 0.0  # how the mix has lately gone with each channel

    def mono(self, channels: np.ndarray) -> np.ndarray:
        """`channels` is (samples, channels) at any rate, which is kept."""
        padded = np.pad(channels, ((0, max(0, _LEAST - len(channels))), (0, 0)))
        mix = to_mono_16k(padded, SAMPLE_RATE)[: len(channels)]
        # The mix follows the loudest channel. With an inverted twin that varies, and each change would be a click.
        polarity = mix.astype(np.float64) @ channels
        sign = -1 if np.sum(polarity * self._polarity) < 0 else 1
        self._polarity = _MEMORY * self._polarity + sign * polarity
        return sign * mix
