"""Audio as it comes through a pipe: raw samples, or WAV. libsndfile would stop at the length in a made-up header."""

import io
import os
import queue
import re
import struct
import sys
import threading
import time
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import soundfile

from asr_factory.audio.mixer import Mixer
from asr_factory.audio.reading import SAMPLE_RATE, check_rate
from asr_factory.audio.stream_resampler import StreamResampler, finite
from asr_factory.errors import InputError

Value = TypeVar("Value")
_Reading = Generator[np.ndarray, None, Value]

_READ, _READS_AHEAD = 1 << 14, 256  # bytes; at most 4 MB wait while the recognizer is busy
_STALL = 0.5  # seconds
_UNKNOWN_SIZE = 0x7F000000  # programs that write to a pipe put about 2 or 4 GB in the header, or 0
_EXTENSIBLE = 0xFFFE
_SUBTYPES = {
    (1, 8): "PCM_U8",
    (1, 16): "PCM_16",
    (1, 24): "PCM_24",
    (1, 32): "PCM_32",
    (3, 32): "FLOAT",
    (3, 64): "DOUBLE",
    (6, 8): "ALAW",
    (7, 8): "ULAW",
}
_WAV = (b"RIFF", b"RF64")
_OTHER_FORMATS = re.compile(rb"OggS|fLaC|ID3[\2-\4]|FORM|RIFX|\.snd|caff|NIST|\x1aE\xdf\xa3|....ftyp", re.DOTALL)
_CONVERT = "Name the file instead, or convert it: ffmpeg -i INPUT -f s16le -ac 1 -ar 16000 -"


class _Layout(NamedTuple):
    rate: int
    channels: int = 1
    subtype: str = "PCM_16"
    frame: int = 2  # bytes


class Pipe:
    """Standard input, or a path. Without a header it holds mono 16-bit little-endian samples at `rate`."""

    def __init__(self, path: Path | None, rate: int | None) -> None:
        self.name, self._path, self._rate = str(path or "stdin"), path, rate
        if rate is not None:
            check_rate(rate, self.name)
        if path is None and (sys.__stdin__ is None or os.isatty(0)):
            raise InputError(self.name, "is a terminal, or closed", "Pipe audio in, or leave out - for the microphone.")
        self._reads: queue.Queue[bytes | OSError] = queue.Queue(_READS_AHEAD)
        self._buffer, self._ended, self._frames = b"", False, 0
        threading.Thread(target=self._read_ahead, daemon=True).start()

    def __iter__(self) -> Iterator[np.ndarray]:
        """Mono floats at 16 kHz. While nothing comes, an empty block is given now and then."""
        yield from self._fill(12)
        if _OTHER_FORMATS.match(self._buffer):
            raise InputError(self.name, "holds neither raw samples nor WAV", _CONVERT)
        yield from self._wav() if self._buffer.startswith(_WAV) else self._samples(_Layout(self._rate or SAMPLE_RATE))
        if not self._frames:
            raise InputError(self.name, "ended before any samples came", "Check the program that writes to it.")

    def _wav(self) -> _Reading[None]:
        """Files may follow each other, as from `cat`."""
        layout = None
        while len(header := (yield from self._take(8))) == 8:
            name, size = struct.unpack("<4sI", header)
            if name in _WAV:
                yield from self._take(4)
            elif name == b"data" and layout:
                yield from self._samples(layout, size if 0 < size < _UNKNOWN_SIZE else None)
            elif name == b"fmt " and 16 <= size <= _READ:
                layout = self._layout((yield from self._take(size)))
            elif name in (b"data", b"fmt ") or not (name.isascii() and name.decode().isprintable()):
                raise InputError(self.name, "is damaged WAV, or longer than its header says", "Send raw samples.")
            else:
                for first in range(0, size, _READ):
                    yield from self._take(min(_READ, size - first))
            yield from self._fill(1)
            if size % 2 and self._buffer.startswith(b"\0"):  # not every writer pads
                yield from self._take(1)

    def _layout(self, chunk: bytes) -> _Layout:
        code, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunk.ljust(16, b"\0"))
        subtype = _SUBTYPES.get((int.from_bytes(chunk[24:26], "little") if code == _EXTENSIBLE else code, bits))
        if not subtype or not 1 <= channels <= 64:
            raise InputError(self.name, "is WAV in an encoding that cannot be read from a pipe", _CONVERT)
        check_rate(rate, self.name)
        if self._rate not in (None, rate):
            raise InputError(self.name, f"is WAV at {rate} Hz, not {self._rate} Hz", "Leave out --rate.")
        return _Layout(rate, channels, subtype, channels * bits // 8)

    def _samples(self, layout: _Layout, size: int | None = None) -> _Reading[None]:
        chunks, mixer, left = StreamResampler(layout.rate), Mixer(), size or 1 << 62
        while left >= layout.frame:
            yield from self._fill(layout.frame)
            count = min(len(self._buffer), left) // layout.frame
            if not count:
                break
            data = yield from self._take(count * layout.frame)
            left, self._frames = left - len(data), self._frames + count
            yield chunks.samples(data if layout == _Layout(layout.rate) else mixer.mono(finite(_decoded(data, layout))))
        yield chunks.samples(b"", last=True)
        yield from self._take(min(left, layout.frame))

    def _take(self, count: int) -> _Reading[bytes]:
        yield from self._fill(count)
        taken, self._buffer = self._buffer[:count], self._buffer[count:]
        return taken

    def _fill(self, count: int) -> _Reading[None]:
        while len(self._buffer) < count and not self._ended:
            try:
                data = self._reads.get(timeout=_STALL)
            except queue.Empty:
                yield np.zeros(0, np.float32)
                continue
            if isinstance(data, OSError):
                raise InputError(self.name, f"cannot be read ({data.strerror})", "Check its source.") from data
            self._buffer, self._ended = self._buffer + data, not data

    def _read_ahead(self) -> None:
        """Unbuffered, so that each read gives what is there, and the exit waits for no lock."""
        try:
            with io.FileIO(self._path or 0, closefd=self._path is not None) as stream:
                while (data := stream.read(_READ)) != b"":
                    if data is None:  # the writer left the pipe non-blocking
                        time.sleep(0.02)
                    else:
                        self._reads.put(data)
            self._reads.put(b"")
        except OSError as error:
            self._reads.put(error)


def _decoded(data: bytes, layout: _Layout) -> np.ndarray:
    options = {"samplerate": layout.rate, "channels": layout.channels, "subtype": layout.subtype, "endian": "LITTLE"}
    return soundfile.read(io.BytesIO(data), dtype="float32", always_2d=True, format="RAW", **options)[0]
