"""The one place where an audio file becomes samples."""

import math
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from asr_factory.errors import InputError

SAMPLE_RATE = 16000
MIN_RATE, MAX_RATE = 4000, 768000
MAX_SAMPLES = 1 << 30  # in one read, over all channels: 4 GB, or 18 hours at 16 kHz
MAX_OVERSHOOT = 0.5  # seconds that a span may run past the end of its file, as in Kaldi

_FULL_SCALE = 0.98  # the loudest sample of mu-law; 8-bit PCM and lossy codecs also stay just under 1
_DEAD_CHANNEL = 0.01  # of the loudest channel's power
_CONVERT = "Convert it to WAV, FLAC, Ogg, Opus or MP3."
_COPY_AGAIN = "Copy or record it again."
# libsndfile reads what is left of a cut file, and tells of it only in its log.
_SHORT_CHUNK = re.compile(r"^\s*(?:data|SSND|Data Size|riff)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE)
_CUT_STREAM = re.compile(r"lacks an end-of-stream bit.*Junk after the last page|from 'ds64' chunk", re.DOTALL)
_UNKNOWN_SIZE = 0x7F000000  # programs that write to a pipe put about 2 or 4 GB in the header
_UNKNOWN_FRAMES = 1 << 62


@dataclass(frozen=True, eq=False)
class Audio:
    samples: np.ndarray  # float32, mono, in [-1, 1]; from `read_audio` at 16 kHz
    source_rate: int
    clipped_share: float


def read_audio(path: Path, start: float | None = None, end: float | None = None) -> Audio:
    """The file, or its span in seconds, at 16 kHz. The format is known by content, whatever the file's name."""
    with open_audio(path) as recording:
        audio = recording.read(start, end)
    return Audio(_resampled(audio.samples, audio.source_rate), audio.source_rate, audio.clipped_share)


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
        scaled /= 2.0**15 if _peak(scaled, source) <= 2**15 else 2.0**31
    return _resampled(_mixed(_within_range(scaled, source)), rate)


class Recording:
    """An open file, from which many spans can be read."""

    def __init__(self, path: Path, file: soundfile.SoundFile) -> None:
        self.path, self._file = path, file

    def seconds(self, start: float | None = None, end: float | None = None) -> float:
        """The span's length, without decoding it."""
        first, last = self._frames(start, end)
        return (last - first) / self._file.samplerate

    def read(self, start: float | None = None, end: float | None = None) -> Audio:
        """The span in mono, still at the file's own rate."""
        file = self._file
        first, last = self._frames(start, end)
        if (last - first) * file.channels > MAX_SAMPLES:
            cause = f"is too long to read at once ({self.seconds(start, end) / 3600:.1f} hours)"
            raise InputError(self.path, cause, "Cut it into parts.")
        try:
            if file.seekable() and file.tell() != first:
                file.seek(first)
            skip = 0 if file.seekable() else first  # GSM can only be read from the start
            channels = file.read(last - first + skip, dtype="float32", always_2d=True)[skip:]
        except soundfile.SoundFileError as error:
            raise InputError(self.path, f"is truncated or damaged ({_said(error)})", _COPY_AGAIN) from error
        # The length of an MP3 file may be only an estimate from its size.
        if len(channels) < (last - first) * (0.9 if file.format == "MP3" else 0.99):
            found, promised = len(channels) / file.samplerate, (last - first) / file.samplerate
            raise InputError(self.path, f"is truncated: it holds {found:.2f} s of {promised:.2f} s", _COPY_AGAIN)
        if file.subtype in ("FLOAT", "DOUBLE"):
            channels = _within_range(channels, self.path)
        clipped = _clipped_share(channels, self.path)
        return Audio(_mixed(np.clip(channels, -1, 1, out=channels)), file.samplerate, clipped)

    def _frames(self, start: float | None, end: float | None) -> tuple[int, int]:
        rate, frames = self._file.samplerate, self._file.frames
        length = frames / rate
        begin, stop = start or 0.0, length if end is None else end
        if not (0 <= begin < min(stop, length) and stop <= length + MAX_OVERSHOOT):
            cause = f"lasts {length:.2f} s, and has no span from {begin:g} to {stop:g} s"
            raise InputError(self.path, cause, "Give the start and the end in seconds.")
        first = min(round(begin * rate), frames - 1)
        return first, max(first + 1, min(round(stop * rate), frames))


@contextmanager
def open_audio(path: Path) -> Iterator[Recording]:
    path = Path(path)
    check_file(path)
    try:
        file = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else path)
    except (soundfile.SoundFileError, TypeError) as error:  # TypeError: a `.raw` file, which does not state its rate
        raise InputError(path, f"is not audio that can be read ({_said(error)})", _CONVERT) from error
    with file:
        check_rate(file.samplerate, path)
        _check_whole(file, path)
        yield Recording(path, file)


def check_file(path: Path) -> os.stat_result:
    """Says what is wrong with a path more exactly than libsndfile does."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(path, "does not exist", "Check the path.") from error
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', None) or error})"
        raise InputError(path, cause, "Check the path and its permissions.") from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError(path, "is a folder, a pipe or a device", "Name an audio file.")
    if not os.access(path, os.R_OK):
        raise InputError(path, "cannot be read (permission denied)", "Check its permissions.")
    if status.st_size == 0:
        raise InputError(path, "is empty", _COPY_AGAIN)
    return status


def _check_whole(file: soundfile.SoundFile, path: Path) -> None:
    if file.frames == 0:
        raise InputError(path, "holds no samples", _COPY_AGAIN)
    if file.frames >= _UNKNOWN_FRAMES:
        raise InputError(path, "is truncated, or does not state its length", "Copy it again, or encode it to a file.")
    log = file.extra_info
    if _CUT_STREAM.search(log) or (file.format == "NIST" and file.frames < 0.99 * _sphere_frames(path)):
        raise InputError(path, "is truncated: it ends in the middle of its samples", _COPY_AGAIN)
    for promised, found in _SHORT_CHUNK.findall(log):
        if int(found) < 0.99 * int(promised) and int(promised) < _UNKNOWN_SIZE:
            raise InputError(path, f"is truncated: it holds {found} of {promised} bytes of samples", _COPY_AGAIN)


def _sphere_frames(path: Path) -> int:
    with path.open("rb") as stream:
        count = re.search(rb"sample_count -i (\d{1,15})", stream.read(1024))
    return int(count[1]) if count else 0


def check_rate(rate: float, source: Path | str) -> None:
    if not MIN_RATE <= rate <= MAX_RATE:
        raise InputError(source, f"has a sample rate of {rate} Hz", f"Give one from {MIN_RATE} to {MAX_RATE} Hz.")


def _said(error: Exception) -> str:
    return str(getattr(error, "error_string", error)).removeprefix("Error : ").rstrip(".")


def _peak(samples: np.ndarray, source: Path | str) -> float:
    peak = max(float(samples.max()), -float(samples.min()))
    if not math.isfinite(peak):
        raise InputError(source, "holds samples that are not finite numbers", "Export it again.")
    return peak


def _within_range(samples: np.ndarray, source: Path | str) -> np.ndarray:
    """Floats may go over full scale unharmed, and some programs store 16-bit values as floats."""
    peak = _peak(samples, source)
    return samples if peak <= 1 else samples / np.float32(2**15 if 16 < peak <= 2**15 else peak)


def clipped_share(samples: np.ndarray) -> float:
    return _clipped_share(samples[:, None], "the audio") if len(samples) else 0.0


def _clipped_share(channels: np.ndarray, path: Path | str) -> float:
    """The worst channel's share of samples at full scale, or on flat tops if it was turned down after clipping."""
    peak = _peak(channels, path)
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
