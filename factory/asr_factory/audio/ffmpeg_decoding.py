"""WebM and MP4, which browsers and phones record and libsndfile cannot read: a WAV copy in memory, made by PyAV.

FFmpeg gets an open file and the name of one demuxer. It never guesses a format, so no playlist is followed, and it is
allowed no protocol, so it cannot open another file or a URL.
"""

import io
import os
import re
import wave
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, groupby
from pathlib import Path
from typing import Any, NoReturn

from asr_factory.errors import InputError, install_remedy

MAX_BYTES = 1 << 30  # of 16-bit samples
_MAX_SAMPLES_PER_SECOND = 8 * 48_000  # over all channels
_DEMUXERS = {"matroska": re.compile(rb"\x1aE\xdf\xa3"), "mov": re.compile(rb"....ftyp", re.DOTALL)}
_DECODERS = (
    *("aac", "alac", "amrnb", "amrwb", "flac", "libopus", "mp3", "mp3float", "opus", "vorbis"),
    *("pcm_f32le", "pcm_s16be", "pcm_s16le", "pcm_s24le"),
)
_OPTIONS = {"protocol_whitelist": "none", "codec_whitelist": ",".join(_DECODERS), "enable_drefs": "0"}
_LENGTH_SLACK = 0.25  # seconds; a stated length may count the codec's delay and padding
_COPY_AGAIN = "Copy or record it again."
_CONVERT = "Convert it to FLAC."


def decoded_to_wav(path: Path, status: os.stat_result, longest: float | None = None) -> bytes | None:
    """None for a file of another kind. Decoding stops once it has passed `longest` seconds."""
    with path.open("rb") as stream:
        head = stream.read(8)
    for demuxer, signature in _DEMUXERS.items():
        if signature.match(head):
            stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            return _decoded(path, demuxer, longest, stamp)
    return None


@lru_cache(maxsize=1)  # the spans of one recording are read one after another
def _decoded(path: Path, demuxer: str, longest: float | None, _stamp: tuple[int, ...]) -> bytes:
    av = _pyav(path)

    def refuse(*_: object) -> NoReturn:
        raise InputError(path, "refers to another file, which is not opened", _CONVERT)

    settings = {"format": demuxer, "options": _OPTIONS, "io_open": refuse, "metadata_errors": "ignore"}
    try:
        with path.open("rb") as stream, av.open(stream, "r", **settings) as container:
            return _as_wav(_as_16_bit(av, _frames(container, path)), path, longest)
    except (av.FFmpegError, OSError, ValueError) as error:  # the last two: a seek to where no file reaches
        cause = f"is truncated or damaged ({getattr(error, 'strerror', None) or error})"
        raise InputError(path, cause, _COPY_AGAIN) from error
    except MemoryError as error:
        raise InputError(path, "is too long to decode in the memory that is free", _CONVERT) from error


def _frames(container: Any, path: Path) -> Iterator[Any]:
    """Of the first audio track. FFmpeg takes a cut for the end, so the stated length is checked where there is one."""
    if not container.streams.audio:
        raise InputError(path, "holds no audio track", _COPY_AGAIN)
    track = container.streams.audio[0]
    if track.codec_context is None or track.codec_context.name not in _DECODERS:
        raise InputError(path, "holds audio in a codec that is not read", _CONVERT)
    track.codec_context.thread_count = 1
    end = 0.0
    for frame in container.decode(track):
        end = max(end, frame.time or 0) + frame.samples / frame.sample_rate
        yield frame
    if end < (stated := _stated_seconds(container, track)) - _LENGTH_SLACK:
        raise InputError(path, f"is truncated: it holds {end:.2f} s of {stated:.2f} s", _COPY_AGAIN)


def _stated_seconds(container: Any, track: Any) -> float:
    """0 if unknown, as it is in a browser's recording. A video may outlast its sound."""
    if track.duration and container.format.name.startswith("mov"):
        return float(track.duration * track.time_base)
    return (container.duration or 0) / 1e6 if len(container.streams) == 1 and not track.duration else 0


def _as_16_bit(av: Any, frames: Iterator[Any]) -> Iterator[Any]:
    """Interleaved, at the first frame's rate and channels, which a stream may change later."""
    target = None
    for _, alike in groupby(frames, lambda frame: (frame.format.name, frame.layout.name, frame.sample_rate)):
        first = next(alike)
        target = target or (first.layout, first.sample_rate)
        resampler = av.AudioResampler("s16", *target)
        for frame in chain([first], alike, [None]):
            yield from resampler.resample(frame)


def _as_wav(frames: Iterator[Any], path: Path, longest: float | None) -> bytes:
    if (first := next(frames, None)) is None:
        raise InputError(path, "holds no samples", _COPY_AGAIN)
    rate, channels = first.sample_rate, len(first.layout.channels)
    if rate * channels > _MAX_SAMPLES_PER_SECOND:
        raise InputError(path, f"has {channels} channels at {rate} Hz, which is too much to decode", _CONVERT)
    copy = io.BytesIO()
    with wave.open(copy, "wb") as wav:
        wav.setparams((channels, 2, rate, 0, "NONE", ""))
        for frame in chain([first], frames):
            wav.writeframesraw(frame.to_ndarray().tobytes())
            if longest is not None and wav.tell() > longest * rate:
                break
            if copy.tell() > MAX_BYTES:
                raise InputError(path, f"is too long to decode (over {wav.tell() / rate / 3600:.1f} hours)", _CONVERT)
    return copy.getvalue()


def _pyav(path: Path) -> Any:
    try:
        import av
    except ImportError as error:
        cause = "is WebM or MP4, which needs PyAV, and that is not installed"
        raise InputError(path, cause, install_remedy(part="av")) from error
    return av
