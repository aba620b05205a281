"""Converting a stream's chunks, of any size, rate and channel count, to 16 kHz mono samples."""

import numpy as np
import soxr

from asr_factory.audio.mixer import Mixer
from asr_factory.audio.reading import SAMPLE_RATE, check_rate
from asr_factory.errors import InputError

_SOURCE = "the stream"
_MOST_CHANNELS = 64
_MIXED_TOGETHER = 0.05  # seconds


def finite(samples: np.ndarray) -> np.ndarray:
    """With silence for NaN and infinity. A stream must go on through a glitch, since a call may follow it."""
    return np.where(np.isfinite(samples), samples, 0)


class StreamResampler:
    def __init__(self, rate: int) -> None:
        check_rate(rate, _SOURCE)
        self._resampler = None if rate == SAMPLE_RATE else soxr.ResampleStream(rate, SAMPLE_RATE, 1)
        self._odd_byte = b""
        self._mixer, self._block, self._unmixed = Mixer(), round(_MIXED_TOGETHER * rate), np.zeros((0, 1), np.float32)

    def samples(self, chunk: bytes | np.ndarray, last: bool = False) -> np.ndarray:
        """Bytes are mono 16-bit little-endian, and may end in mid-sample."""
        if not isinstance(chunk, np.ndarray):
            data = self._odd_byte + chunk
            chunk, self._odd_byte = np.frombuffer(data, "<i2", len(data) // 2), data[len(data) // 2 * 2 :]
        shaped = chunk.ndim == 1 or (chunk.ndim == 2 and 0 < chunk.shape[1] <= _MOST_CHANNELS)
        if not shaped or not (chunk.dtype.kind == "f" or chunk.dtype.str[1:] == "i2"):
            remedy = "Give bytes, or int16 or floats shaped (samples,) or (samples, channels)."
            raise InputError(_SOURCE, f"got an array of {chunk.dtype} with shape {chunk.shape}", remedy)
        samples = chunk / np.float32(2**15) if chunk.dtype.kind == "i" else finite(chunk).clip(-1, 1).astype(np.float32)
        samples = self._mono(samples if samples.ndim == 2 else samples[:, None])
        return self._resampler.resample_chunk(samples, last).clip(-1, 1) if self._resampler else samples

    def _mono(self, channels: np.ndarray) -> np.ndarray:
        """Mixes in blocks of one size, so that the chunks' sizes change nothing. A mono chunk ends the last block."""
        blocks = []
        if channels.shape[1] == self._unmixed.shape[1]:
            channels = np.concatenate([self._unmixed, channels])
        elif len(self._unmixed):
            blocks.append(self._mixer.mono(self._unmixed))
        if channels.shape[1] != self._unmixed.shape[1]:
            self._mixer = Mixer()
        if channels.shape[1] == 1:
            self._unmixed = channels[:0].copy()
            return np.concatenate([*blocks, channels[:, 0]])
        end = len(channels) // self._block * self._block
        blocks += [self._mixer.mono(channels[first : first + self._block]) for first in range(0, end, self._block)]
        self._unmixed = channels[end:].copy()
        return np.concatenate([np.zeros(0, np.float32), *blocks], dtype=np.float32)
