"""A stream's chunks, of any size and rate, to 16 kHz samples."""

import numpy as np
import soxr

from asr_factory.audio.reading import SAMPLE_RATE, check_rate
from asr_factory.errors import InputError

_SOURCE = "the stream"


class Chunks:
    def __init__(self, rate: int) -> None:
        check_rate(rate, _SOURCE)
        self._resampler = None if rate == SAMPLE_RATE else soxr.ResampleStream(rate, SAMPLE_RATE, 1)
        self._odd_byte = b""

    def samples(self, chunk: bytes | np.ndarray, last: bool = False) -> np.ndarray:
        """Bytes are mono 16-bit little-endian, and may end in mid-sample."""
        if not isinstance(chunk, np.ndarray):
            data = self._odd_byte + chunk
            chunk, self._odd_byte = np.frombuffer(data, "<i2", len(data) // 2), data[len(data) // 2 * 2 :]
        if chunk.ndim not in (1, 2) or not (chunk.dtype.kind == "f" or chunk.dtype.str[1:] == "i2"):
            remedy = "Give bytes, or int16 or floats shaped (samples,) or (samples, channels)."
            raise InputError(_SOURCE, f"got an array of {chunk.dtype} with shape {chunk.shape}", remedy)
        samples = chunk.astype(np.float32) / np.float32(2**15 if chunk.dtype.kind == "i" else 1)
        if not np.isfinite(samples).all():
            raise InputError(_SOURCE, "got samples that are not finite numbers", "Check the source of the sound.")
        samples = (samples.mean(axis=1) if samples.ndim == 2 else samples).clip(-1, 1)
        return self._resampler.resample_chunk(samples, last).clip(-1, 1) if self._resampler else samples
