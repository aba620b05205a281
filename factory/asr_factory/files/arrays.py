"""Named arrays in one file that is mapped into memory, for the cache and for scratch data."""

import json
import mmap
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from asr_factory.files.atomic import atomic_write

_ALIGNMENT = 64


def save_arrays(path: Path, arrays: Mapping[str, np.ndarray], durable: bool = True) -> None:
    """The arrays come first and a line of JSON that indexes them last, so a cut file never reads as whole."""
    index = {}
    with atomic_write(path, durable) as stream:
        for name, array in arrays.items():
            stream.write(bytes(-stream.tell() % _ALIGNMENT))
            index[name] = (array.dtype.str, array.shape, stream.tell())
            stream.write(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
        stream.write(b"\n" + json.dumps(index).encode())


def map_arrays(path: Path) -> dict[str, np.ndarray]:
    """Raises OSError or ValueError for a file that is missing or cut. Changes to the arrays stay in memory."""
    with path.open("rb") as stream:
        memory = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_COPY)
    index = json.loads(memory[memory.rfind(b"\n") + 1 :])
    return {
        name: np.frombuffer(memory, kind, int(np.prod(shape)), offset).reshape(shape)
        for name, (kind, shape, offset) in dict(index).items()
    }
