"""The one place where an audio file becomes samples."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from asr_factory.audio.opening import check_decoded, damaged, open_whole
from asr_factory.errors import InputError

SAMPLE_RATE = 16000
MIN_RATE, MAX_RATE = 4000, 768000
MAX_SECONDS = 4 * 3600  # in one read
MAX_SAMPLES = 1 << 30  # in one read, over all channels: 4 GB, or 3 hours of stereo at 48 kHz
MAX_OVERSHOOT = 0.5  # seconds that a span may run past the end of its file, as in Kaldi
FLOATS = ("FLOAT", "DOUBLE")  # libsndfile's subtypes

_FULL_SCALE = 0.98  # the loudest sample of mu-law; 8-bit PCM and lossy codecs also stay just under 1
_DEAD_CHANNEL = 0.01  # of the loudest channel's power
_CUT_IT = "Cut it into parts, or name spans of it in a manifest."


@dataclass(frozen=True, eq=False)
class Audio:
    samples: np.ndarray  # float32, mono, in [-1, 1]; from `read_audio` at 16 kHz
    source_rate: int
    clipped_share: float


def read_audio(path: Path, start: float | None = None, end: float | None = None) -> Audio:
    """The file, or its span in seconds, at 16 kHz. The format is known by content, whatever the file's name."""
    with open_audio(path) as recording:
        audio = recording.read(start, end)
    try:
        return Audio(_resampled(audio.samples, audio.source_rate), audio.source_rate, audio.clipped_share)
    except MemoryError as error:
        raise InputError(path, "is too long to convert in the memory that is free", _CUT_IT) from error


def to_mono_16k(samples: np.ndarray, rate: int) -> np.ndarray:
    """Converts integers or floats, shaped (samples,), (samples, channels) or (channels, samples)."""
    source, array = "the audio", np.asarray(samples)
    check_rate(rate, source)
    if array.ndim not in (1, 2) or array.dtype.kind not in "iuf":
        cause = f"is an array of {array.dtype} with shape {array.shape}"
        raise InputError(source, cause, "Give numbers, shaped (samples,) or (samples, channels).")
    if array.size == 0:
        return np.zeros(0, np.float32)
    channels = array.reshape(len(array), -1)
    if len(channels) <= 8 < channels.shape[1] or len(channels) == 1:
        channels = channels.T
    scaled = channels.astype(np.float32)
    if array.dtype.kind in "iu" and array.itemsize <= 2:
        half = 2.0 ** (8 * array.itemsize - 1)
        scaled = scaled / half - (array.dtype.kind == "u")
    elif array.dtype.kind in "iu":
        # Wide integers often hold 16-bit values, as those from a Python list do.
        scaled /= 2.0**15 if peak_of(scaled, source) <= 2**15 else 2.0**31
    return _resampled(_mixed(_within_range(scaled, source)), rate)


class Recording:
    """An open file, from which many spans can be read."""

    def __init__(self, path: Path, file: soundfile.SoundFile) -> None:
        self.path, self._file = path, file
        self.rate: int = file.samplerate
        self.channels: int = file.channels
        self.subtype: str = file.subtype

    def seconds(self, start: float | None = None, end: float | None = None) -> float:
        """The span's length, without decoding it."""
        first, last = self._frames(start, end)
        return (last - first) / self.rate

    def read(self, start: float | None = None, end: float | None = None) -> Audio:
        """The span in mono, still at the file's own rate."""
        first, last = self._frames(start, end)
        too_long = f"is too long to read at once ({(last - first) / self.rate / 3600:.1f} hours)"
        if last - first > min(MAX_SECONDS * self.rate, MAX_SAMPLES // self._file.channels):
            raise InputError(self.path, too_long, _CUT_IT)
        try:
            channels = self._decode(first, last)
            check_decoded(self._file, self.path, len(channels), last - first)
            if self.subtype in FLOATS:
                channels = _within_range(channels, self.path)
            clipped = _clipped_share(channels, self.path)
            return Audio(_mixed(np.clip(channels, -1, 1, out=channels)), self.rate, clipped)
        except soundfile.SoundFileError as error:
            raise damaged(self.path, error) from error
        except MemoryError as error:
            raise InputError(self.path, f"{too_long} in the memory that is free", _CUT_IT) from error

    def _decode(self, first: int, last: int) -> np.ndarray:
        if not self._file.seekable():  # GSM can only be read from the start
            with open_whole(self.path, soundfile.SoundFile) as file:
                return file.read(last, dtype="float32", always_2d=True)[first:]
        if self._file.tell() != first and self._file.seek(first) != first:
            raise soundfile.SoundFileError("the start of the span cannot be found")
        return self._file.read(last - first, dtype="float32", always_2d=True)

    def _frames(self, start: float | None, end: float | None) -> tuple[int, int]:
        rate, frames = self.rate, self._file.frames
        length = frames / rate
        begin, stop = start or 0.0, length if end is None else end
        if not (0 <= begin < min(stop, length) and stop <= length + MAX_OVERSHOOT):
            cause = f"lasts {length:.2f} s, and has no span from {begin:g} to {stop:g} s"
            raise InputError(self.path, cause, "Give the start and the end in seconds.")
        first = min(round(begin * rate), frames - 1)
        return first, max(first + 1, min(round(stop * rate), frames))


@contextmanager
def open_audio(path: Path, longest: float | None = None) -> Iterator[Recording]:
    """A caller that refuses more than `longest` seconds should say so: WebM and MP4 are then decoded no further."""
    path = Path(path)
    with open_whole(path, soundfile.SoundFile, longest) as file:
        check_rate(file.samplerate, path)
        yield Recording(path, file)


def check_rate(rate: float, source: Path | str) -> None:
    if not MIN_RATE <= rate <= MAX_RATE:
        raise InputError(source, f"has a sample rate of {rate} Hz", f"Give one from {MIN_RATE} to {MAX_RATE} Hz.")


def peak_of(samples: np.ndarray, source: Path | str) -> float:
    peak = max(float(samples.max()), -float(samples.min()))
    if not math.isfinite(peak):
        raise InputError(source, "holds samples that are not finite numbers", "Export it again.")
    return peak


def full_scale(peak: float) -> np.float32:
    """Floats may go over full scale unharmed, and some programs store 16-bit values as floats."""
    return np.float32(2**15 if 16 < peak <= 2**15 else max(1, peak))


def _within_range(samples: np.ndarray, source: Path | str) -> np.ndarray:
    scale = full_scale(peak_of(samples, source))
    return samples if scale == 1 else samples / scale


def clipped_share(samples: np.ndarray) -> float:
    return _clipped_share(samples[:, None], "the audio") if len(samples) else 0.0


def _clipped_share(channels: np.ndarray, path: Path | str) -> float:
    """The worst channel's share of samples at full scale, or on flat tops if it was turned down after clipping."""
    peak = peak_of(channels, path)
    if peak < 0.1:
        return 0.0
    at_top = np.abs(channels) >= min(peak, _FULL_SCALE)
    if peak < _FULL_SCALE:
        at_top = at_top[1:] & at_top[:-1]
    return max(np.count_nonzero(channel) for channel in at_top.T) / len(channels)


def _mixed(channels: np.ndarray) -> np.ndarray:
    """The mean of the live channels, each in phase with the loudest, so that none halves or cancels the speech."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    centred = channels - channels.mean(axis=0, dtype=np.float64).astype(np.float32)
    covariance = centred.T @ centred
    power = covariance.diagonal()
    weights = np.where(covariance[power.argmax()] < 0, -1.0, 1.0) * (power >= _DEAD_CHANNEL * power.max())
    return channels @ (weights / np.count_nonzero(weights)).astype(np.float32)


def _resampled(samples: np.ndarray, rate: int) -> np.ndarray:
    if rate == SAMPLE_RATE:
        return np.ascontiguousarray(samples)
    return np.clip(soxr.resample(np.ascontiguousarray(samples), rate, SAMPLE_RATE), -1, 1)
