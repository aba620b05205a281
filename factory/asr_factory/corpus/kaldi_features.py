"""Reading one feature matrix from a Kaldi archive.

kaldiio's own loaders run pipes and unpickle entries. So the file is opened here, and only its matrix parser is used.
"""

import os
import re
import struct
from pathlib import Path
from types import ModuleType
from typing import BinaryIO

import numpy as np

from asr_factory.audio.opening import check_file
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError, install_remedy

FRAME_SECONDS = 0.01  # Kaldi's default shift, assumed where utt2dur does not give the length
MAX_TEXT_BYTES = 64 << 20

_LOCATION = re.compile(r"(.*?)((?::(\d{1,18}))?(?:\[(\d{1,9}:\d{1,9}|:?)(?:,(\d{1,9}:\d{1,9}|:?))?\])?)", re.DOTALL)
# For each kind of binary matrix: where its header has the rows and columns, and the bytes of one value.
_HEADERS = {
    b"\0BFM ": ("<xixi", 4),
    b"\0BDM ": ("<xixi", 8),
    b"\0BCM ": ("<8xii", 1),
    b"\0BCM2 ": ("<8xii", 2),
    b"\0BCM3 ": ("<8xii", 1),
}
_SPARE_ROWS = 3  # that a range may run past the end, as in Kaldi
_REMEDY = "Write the archive and feats.scp again, with Kaldi's copy-feats."


def import_matrix_reader(needed_for: Path) -> ModuleType:
    try:
        from kaldiio import matio
    except ImportError as error:
        remedy = install_remedy("kaldi")
        raise InputError(needed_for, "can only be read with kaldiio, which is not installed", remedy) from error
    return matio


def split_location(location: str) -> tuple[str, str]:
    """`a.ark:12[0:9]` as the file `a.ark` and the place `:12[0:9]` in it."""
    parts = _parse(location)
    return parts[1], parts[2]


def read_features(utterance: Utterance) -> np.ndarray:
    """float32, shaped (frames, dimensions)."""
    if utterance.features is None:
        raise InputError(utterance.id, "has audio, not Kaldi features", "Do not mix the two kinds of corpora.")
    name, _, offset, rows, columns = _parse(utterance.features).groups()
    path = Path(name)
    matio = import_matrix_reader(path)
    check_file(path)
    try:
        with path.open("rb") as stream, np.errstate(all="ignore"):
            stream.seek(int(offset or 0))
            whole = _read_matrix(stream, matio)
            part = _range(rows, len(whole) + _SPARE_ROWS), _range(columns, whole.shape[1])
            matrix = whole[part].astype(np.float32, order="C")
    except (OSError, ValueError, AssertionError, struct.error) as error:
        cause = f"has no feature matrix for '{utterance.id}' at byte {offset or 0} ({error})"
        raise InputError(path, cause, _REMEDY) from error
    if matrix.size == 0 or not np.isfinite(matrix).all():
        raise InputError(path, f"the features of '{utterance.id}' are empty or not finite", _REMEDY)
    return matrix


def _parse(location: str) -> re.Match[str]:
    parts = _LOCATION.fullmatch(location)
    assert parts  # all but the file's name is optional
    return parts


def _range(written: str | None, size: int) -> slice:
    if not written or written == ":":
        return slice(None)
    first, last = map(int, written.split(":"))
    if not first <= last < size:
        raise ValueError(f"the range {written} is not inside it")
    return slice(first, last + 1)


def _read_matrix(stream: BinaryIO, matio: ModuleType) -> np.ndarray:
    start = stream.tell()
    head = stream.read(32)
    stream.seek(start)
    for mark, (layout, value_bytes) in _HEADERS.items():
        if head.startswith(mark):
            rows, columns = struct.unpack_from(layout, head, len(mark))
            if min(rows, columns) <= 0 or rows * columns * value_bytes > os.fstat(stream.fileno()).st_size - start:
                raise ValueError(f"one of {rows} by {columns} is empty or truncated")
            return matio.read_matrix_or_vector(stream)
    if not head.lstrip().startswith(b"["):
        raise ValueError("something else stands there; pickles and other objects are never loaded")
    text = bytearray()
    while b"]" not in (line := stream.readline(1 << 20)):
        text += line
        if not line or len(text) > MAX_TEXT_BYTES:
            raise ValueError("its text does not end")
    body = (text + line).decode("ascii").partition("[")[2].partition("]")[0]
    return np.array([row.split() for row in body.splitlines() if row.strip()], dtype=np.float32, ndmin=2)
