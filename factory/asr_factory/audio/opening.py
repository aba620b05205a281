"""Opening an audio file with libsndfile, and finding out what is wrong with it before any sample is decoded."""

import io
import os
import re
import stat
from pathlib import Path
from typing import TypeVar

import soundfile

from asr_factory.audio.ffmpeg_decoding import decoded_to_wav
from asr_factory.audio.stated_length import with_stated_length
from asr_factory.errors import InputError

File = TypeVar("File", bound=soundfile.SoundFile)

_CONVERT = "Convert it to WAV, FLAC, Ogg, Opus, MP3, WebM or M4A."
_COPY_AGAIN = "Copy or record it again."
# libsndfile reads what is left of a cut file, and tells of it only in its log.
_SHORT_CHUNK = re.compile(r"^\s*(?:data|SSND|Data Size|riff)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE)
_CUT_STREAM = re.compile(r"lacks an end-of-stream bit.*Junk after the last page|from 'ds64' chunk", re.DOTALL)
_UNKNOWN_SIZE = 0x7F000000  # programs that write to a pipe put about 2 or 4 GB in the header
_UNKNOWN_FRAMES = 1 << 62
_OGG_PAGE = re.compile(rb"OggS\0[\0-\7].{8}(.{4})", re.DOTALL)  # up to the serial number of its stream
_LONGEST_OGG_PAGE = 1 << 16
_NO_SUCH_FILE = 7  # libsndfile's code, which it also gives for a `.mp3` that holds something else


def open_whole(path: Path, kind: type[File], longest: float | None = None) -> File:
    """An open file of that class, which has all the samples that it promises as far as its header can tell."""
    status = check_file(path)
    if decoded := decoded_to_wav(path, status, longest):
        return kind(io.BytesIO(decoded))
    try:
        file = kind(os.fsencode(path) if os.name == "posix" else path)
        if (file.format == "MP3" or not file.frames) and (data := with_stated_length(path, status, file.format)):
            file.close()
            file = kind(io.BytesIO(data))
    except (soundfile.SoundFileError, TypeError) as error:  # TypeError: a `.raw` file, which does not state its rate
        said = "Format not recognised" if getattr(error, "code", 0) == _NO_SUCH_FILE else _said(error)
        raise InputError(path, f"is not audio that can be read ({said})", _CONVERT) from error
    try:
        _check_whole(file, path)
    except InputError:
        file.close()
        raise
    return file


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


def damaged(path: Path, error: soundfile.SoundFileError) -> InputError:
    return InputError(path, f"is truncated or damaged ({_said(error)})", _COPY_AGAIN)


def check_decoded(file: soundfile.SoundFile, path: Path, found: int, promised: int) -> None:
    """Both are counts of frames. The length of an MP3 file may be only an estimate from its size."""
    if found < promised * (0.9 if file.format == "MP3" else 0.99):
        cause = f"is truncated: it holds {found / file.samplerate:.2f} s of {promised / file.samplerate:.2f} s"
        raise InputError(path, cause, _COPY_AGAIN)


def _check_whole(file: soundfile.SoundFile, path: Path) -> None:
    if file.frames == 0:
        raise InputError(path, "holds no samples", _COPY_AGAIN)
    if file.format == "OGG" and _is_chained(path):
        raise InputError(path, "holds several Ogg streams, of which only the first can be read", "Convert it to FLAC.")
    if file.frames >= _UNKNOWN_FRAMES:
        raise InputError(path, "is truncated, or does not state its length", "Copy it again, or encode it to a file.")
    log = file.extra_info
    if _CUT_STREAM.search(log) or (file.format == "NIST" and file.frames < 0.99 * _sphere_frames(path)):
        raise InputError(path, "is truncated: it ends in the middle of its samples", _COPY_AGAIN)
    for promised, found in _SHORT_CHUNK.findall(log):
        if int(found) < 0.99 * int(promised) and int(promised) < _UNKNOWN_SIZE:
            raise InputError(path, f"is truncated: it holds {found} of {promised} bytes of samples", _COPY_AGAIN)


def _is_chained(path: Path) -> bool:
    with path.open("rb") as stream:
        first = _OGG_PAGE.findall(stream.read(32))
        stream.seek(max(0, path.stat().st_size - _LONGEST_OGG_PAGE))
        return len({*first, *_OGG_PAGE.findall(stream.read())[-1:]}) > 1


def _sphere_frames(path: Path) -> int:
    with path.open("rb") as stream:
        count = re.search(rb"sample_count -i (\d{1,15})", stream.read(1024))
    return int(count[1]) if count else 0


def _said(error: Exception) -> str:
    return str(getattr(error, "error_string", error)).removeprefix("Error : ").rstrip(".")
