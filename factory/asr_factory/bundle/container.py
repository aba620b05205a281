"""The file itself: a ZIP of JSON and NumPy arrays, with a manifest of their checksums. Nothing in it is code."""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write

FORMAT = 1
MAX_BYTES = 2 << 30  # unpacked
_MAX_JSON_BYTES = 128 << 20  # parsed, JSON takes many times its size
_MANIFEST, _KIND = "manifest.json", "asr-factory bundle"
_FIRST = "asr-factory"  # an empty member, which makes the file known by its first bytes
_AGAIN = "Copy it again, or build it again."

# By name: an array, or anything that JSON can hold.
Parts: TypeAlias = Mapping[str, Any]


def write_parts(path: Path, parts: Parts) -> None:
    """The same parts always give the same bytes."""
    checksums = {}
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_FIRST), b"")
        for name, value in sorted(parts.items()):
            if isinstance(value, np.ndarray):
                member, buffer = f"{name}.npy", io.BytesIO()
                np.lib.format.write_array(buffer, np.ascontiguousarray(value), (1, 0), allow_pickle=False)
                content = buffer.getvalue()
            else:
                member, content = f"{name}.json", json.dumps(value, allow_nan=False).encode()
            checksums[member] = hashlib.sha256(content).hexdigest()
            # Weights hardly shrink, and would load slower.
            as_is = isinstance(value, np.ndarray) and (value.dtype.kind == "f" or value.dtype == np.int8)
            archive.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_STORED if as_is else zipfile.ZIP_DEFLATED)
        manifest = {"kind": _KIND, "format": FORMAT, "sha256": checksums}
        archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))


def may_replace(path: Path) -> bool:
    """Whether the file is empty, or begins as our bundles do. A cut bundle counts; another ZIP does not."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            start = stream.read(30 + len(_FIRST))
    except OSError:
        return False
    return not start or (start[:2], start[30:]) == (b"PK", _FIRST.encode())


def read_parts(path: Path) -> dict[str, Any]:
    try:
        stream = path.open("rb")
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', None) or error})"
        raise InputError(path, cause, "Name a file that `asr-factory build` wrote.") from error
    with stream:
        if stream.read(2) != b"PK":
            raise InputError(path, "is not a bundle", "Name a file that `asr-factory build` wrote.")
        try:
            with zipfile.ZipFile(stream) as archive:
                return _read_archive(archive, path)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
            raise InputError(path, f"is truncated or damaged ({error})", _AGAIN) from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(path, f"is damaged, or is not a bundle ({error})", _AGAIN) from error


def _read_archive(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    members = archive.infolist()
    text_bytes = sum(member.file_size for member in members if not member.filename.endswith(".npy"))
    if sum(member.file_size for member in members) > MAX_BYTES or text_bytes > _MAX_JSON_BYTES:
        cause = f"unpacks to more than {MAX_BYTES >> 30} GB, or {_MAX_JSON_BYTES >> 20} MB of text"
        raise InputError(path, cause, "Build it with a smaller language model.")
    manifest = json.loads(_content(archive, _MANIFEST))
    if manifest["kind"] != _KIND:
        raise ValueError("its manifest is of another kind")
    if manifest["format"] != FORMAT:
        cause = f"has format {manifest['format']!r}, and this version reads format {FORMAT}"
        raise InputError(path, cause, "Upgrade asr-factory.")
    parts = {}
    for member, checksum in manifest["sha256"].items():
        content = _content(archive, member)
        if hashlib.sha256(content).hexdigest() != checksum:
            raise InputError(path, f"was altered: the checksum of {member} is wrong", _AGAIN)
        name, _, suffix = member.rpartition(".")
        parts[name] = _array(content) if suffix == "npy" else json.loads(content)
    return parts


def _content(archive: zipfile.ZipFile, name: str) -> bytes:
    """Never more than the stated size, which has been checked."""
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is compressed in an unknown way")
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _array(content: bytes) -> np.ndarray:
    stream = io.BytesIO(content)
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("an array has an unknown version")
    shape, transposed, kind = np.lib.format.read_array_header_1_0(stream)
    if transposed or kind.kind not in "bif" or math.prod(shape) * kind.itemsize != len(content) - stream.tell():
        raise ValueError("an array does not hold the numbers that its header states")
    return np.frombuffer(content, kind, offset=stream.tell()).reshape(shape).copy()
