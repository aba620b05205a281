"""A part as the bytes of one member of the archive: JSON, or an array of numbers in NumPy's format 1.0."""

import io
import json
import math
import re
from typing import Any

import numpy as np

ARRAY, TEXT = ".npy", ".json"
_MAGIC = b"\x93NUMPY\x01\x00"
# NumPy's own reader hands the header to Python's parser, and knows many more types.
_HEADER = re.compile(
    rb"\{'descr': '(\|b1|\|i1|<i4|<i8|<f4|<f8)', 'fortran_order': False, 'shape': \(((?:\d{1,9},? ?){0,4})\), \} *\n"
)


def encoded(value: Any) -> tuple[str, bytes]:
    """The suffix of the member's name, and its content."""
    if not isinstance(value, np.ndarray):
        return TEXT, json.dumps(value, allow_nan=False).encode()
    buffer = io.BytesIO()
    np.lib.format.write_array(buffer, np.ascontiguousarray(value), (1, 0), allow_pickle=False)
    return ARRAY, buffer.getvalue()


def json_values(content: bytes) -> int:
    """At least as many as parsing would make."""
    return 1 + sum(map(content.count, (b",", b"[", b"{")))


def decoded_json(content: bytes) -> Any:
    try:
        return json.loads(content.decode(), parse_constant=_refuse_constant)
    except RecursionError as error:
        raise ValueError("it is nested too deeply") from error


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is no number of JSON")


def decoded_array(content: bytes) -> np.ndarray:
    start = len(_MAGIC) + 2
    end = start + int.from_bytes(content[len(_MAGIC) : start], "little")
    header = content.startswith(_MAGIC) and _HEADER.fullmatch(content, start, end)
    if not header:
        raise ValueError("it is no plain array of numbers")
    kind, shape = np.dtype(header[1].decode()), tuple(map(int, re.findall(rb"\d+", header[2])))
    if math.prod(shape) * kind.itemsize != len(content) - end:
        raise ValueError("it does not hold the numbers that its header states")
    if kind.kind == "b":  # compiled code takes a truth value to be 0 or 1
        return np.frombuffer(content, np.uint8, offset=end).reshape(shape) != 0
    return np.frombuffer(content, kind, offset=end).reshape(shape).copy()
