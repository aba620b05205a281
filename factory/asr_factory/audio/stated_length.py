"""Files that do not state their length, which libsndfile would cut short or refuse: a copy in memory that does."""

import os
import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

MAX_BYTES = 1 << 30
_HEAD = 1 << 18  # a minute of silence in MP3, after which a variable bit rate has shown itself

_LAYER_3_FRAME = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef].", re.DOTALL)
_KILOBITS = {
    True: (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),  # MPEG 1
    False: (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_RATES = (44100, 48000, 32000)  # of MPEG 1; version 2 halves them, and 2.5 does so again
_HALVINGS = {3: 0, 2: 1, 0: 2}
_XING_BIT_RATE = 9  # any whose frame has room for the tag


def with_stated_length(path: Path, status: os.stat_result, kind: str) -> bytes | None:
    """None for a file that can be read as it is. `kind` is libsndfile's name of its format."""
    if status.st_size > MAX_BYTES:
        return None
    return _mended(path, kind, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=1)  # the spans of one recording are read one after another
def _mended(path: Path, kind: str, _stamp: tuple[int, ...]) -> bytes | None:
    return _counted_mp3(path) if kind == "MP3" else _finished_wav(path)


def _finished_wav(path: Path) -> bytes | None:
    """A recorder that was stopped, or that wrote to a pipe, leaves 0 as the size."""
    with path.open("rb") as stream:
        head = stream.read(_HEAD)
        start = head.find(b"data\0\0\0\0") + 8
        if not head.startswith(b"RIFF") or start < 8 or int.from_bytes(head[4:8], "little") > start:
            return None
        samples = head[start:] + stream.read()
    sizes = struct.pack("<I", start - 8 + len(samples)), struct.pack("<I", len(samples))
    return b"RIFF" + sizes[0] + head[8 : start - 4] + sizes[1] + samples


def _counted_mp3(path: Path) -> bytes | None:
    """With no Xing tag, the length is guessed from the file's size and its first frame. This puts such a tag first."""
    with path.open("rb") as stream:
        start = _id3_size(stream.read(10))
        stream.seek(start)
        head = stream.read(_HEAD)
        frames = list(_frames(head))
        if not frames or re.search(b"Xing|Info", head[frames[0][0] :][:44]):
            return None
        is_variable = len({header[2] >> 4 for _, header in frames}) > 1
        if not is_variable and start < len(head) // 20:  # a large picture in the ID3 tag misleads the guess too
            return None
        data = head[frames[0][0] :] + stream.read()
    return _xing_frame(frames[0][1], sum(1 for _ in _frames(data))) + data


def _id3_size(head: bytes) -> int:
    if not head.startswith(b"ID3"):
        return 0
    return 10 + sum((byte & 0x7F) << 7 * place for place, byte in enumerate(reversed(head[6:10])))


def _frames(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each frame's position and header. One counts if it follows another or is followed by one, as junk seldom is."""
    position, expected = 0, -1
    while found := _LAYER_3_FRAME.search(data, position):
        position, size = found.start(), _frame_size(found[0])
        if size and (position == expected or data.startswith(found[0][:2], position + size)):
            yield position, found[0]
            position = expected = position + size
        else:
            position += 1


def _frame_size(header: bytes) -> int:
    version, rate = header[1] >> 3 & 3, header[2] >> 2 & 3
    if rate == len(_RATES):
        return 0
    bits, samples = 1000 * _KILOBITS[version == 3][header[2] >> 4], 1152 if version == 3 else 576
    return samples // 8 * bits // (_RATES[rate] >> _HALVINGS[version]) + (header[2] >> 1 & 1)


def _xing_frame(first: bytes, count: int) -> bytes:
    header = bytes([first[0], first[1] | 1, _XING_BIT_RATE << 4 | first[2] & 0x0C, first[3]])  # no checksum or padding
    is_mono, is_mpeg_1 = header[3] >> 6 == 3, header[1] >> 3 & 3 == 3
    side_information = ((17, 9), (32, 17))[is_mpeg_1][is_mono]
    return (header + bytes(side_information) + b"Xing" + struct.pack(">II", 1, count)).ljust(_frame_size(header), b"\0")
