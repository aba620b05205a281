"""The file itself: a ZIP of JSON and NumPy arrays, with a manifest of their checksums. Nothing in it is code."""

import hashlib
import io
import json
import os
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from asr_factory.bundle import limits
from asr_factory.bundle.formats import newest_format, upgraded
from asr_factory.bundle.limits import LimitError, within
from asr_factory.bundle.members import ARRAY, TEXT, decoded_array, decoded_json, encoded, json_values
from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write

SMALLER = "Build it with a smaller model, lexicon or language model."
_MANIFEST, _KIND = "manifest.json", "asr-factory bundle"
_FIRST = "asr-factory"  # an empty member, which makes the file known by its first bytes
_MAX_LIST_BYTES = 4 << 20  # of the archive's directory, and of the manifest
_AGAIN, _NAME_ONE = "Copy it again, or build it again.", "Name a file that `asr-factory build` wrote."

# By name: an array, or anything that JSON can hold.
Parts: TypeAlias = Mapping[str, Any]


def write_parts(path: Path, parts: Parts) -> None:
    """The same parts always give the same bytes. What `read_parts` would refuse for its size is not written."""
    with atomic_write(path) as stream, _sizes_checked(path, "would have"):
        members = _write_archive(stream, parts, zipfile.ZIP_DEFLATED)
        if sum(member.file_size for member in members) > _most_unpacked(stream.tell()):
            stream.seek(0)
            stream.truncate()
            members = _write_archive(stream, parts, zipfile.ZIP_STORED)
        _check_sizes(members, stream.tell())


def _write_archive(stream: BinaryIO, parts: Parts, compression: int) -> list[zipfile.ZipInfo]:
    checksums, values = {}, 0
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_FIRST), b"")
        for name, value in sorted(parts.items()):
            suffix, content = encoded(value)
            checksums[name + suffix] = hashlib.sha256(content).hexdigest()
            values += json_values(content) if suffix == TEXT else 0
            within(values, limits.MAX_JSON_VALUES, "values of JSON")
            # Weights hardly shrink, and would load slower.
            as_is = isinstance(value, np.ndarray) and (value.dtype.kind == "f" or value.dtype == np.int8)
            archive.writestr(zipfile.ZipInfo(name + suffix), content, zipfile.ZIP_STORED if as_is else compression)
        manifest = {"kind": _KIND, "format": newest_format(), "sha256": checksums}
        archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))
        return archive.infolist()


def may_replace(path: Path) -> bool:
    """Whether the file is empty, or begins as our bundles do. A cut bundle counts; another ZIP does not."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            start = stream.read(30 + len(_FIRST))
    except OSError:
        return False
    return not start or _is_ours(start)


def _is_ours(start: bytes) -> bool:
    return (start[:2], start[30:]) == (b"PK", _FIRST.encode())


class _File(io.BufferedReader):
    """zipfile makes an object of every entry before they can be counted, so its one read of them is capped."""

    is_opening = True

    def read(self, size: int | None = -1) -> bytes:
        if self.is_opening:
            within(size or 0, _MAX_LIST_BYTES, "bytes of names")
        return super().read(size)


def read_parts(path: Path) -> dict[str, Any]:
    """The parts in the newest format. Those of an older file are converted in memory."""
    with _archive(path) as (archive, file_bytes):
        number, checksums = _manifest(archive, path)  # first, since a newer format may have other limits
        _check_sizes(archive.infolist(), file_bytes)
        return upgraded(_read_members(archive, checksums, path), number)


def stored_format(path: Path) -> int:
    """The format that the file was written in."""
    with _archive(path) as (archive, _):
        return _manifest(archive, path)[0]


@contextmanager
def _archive(path: Path) -> Iterator[tuple[zipfile.ZipFile, int]]:
    """The open archive and the file's size. Whatever fails while it is read becomes an `InputError`."""
    with _opened(path) as stream:
        start = b""
        try:
            if not (start := stream.read(30 + len(_FIRST))).startswith(b"PK"):
                raise InputError(path, "is not a bundle" if start else "is empty", _NAME_ONE)
            with _sizes_checked(path, "has"), zipfile.ZipFile(stream) as archive:
                stream.is_opening = False
                yield archive, os.fstat(stream.fileno()).st_size
        except (zipfile.BadZipFile, zlib.error, struct.error, OSError, EOFError, RuntimeError, OverflowError) as error:
            raise InputError(path, f"is truncated or damaged ({error!s:.200})", _AGAIN) from error
        except ValueError as error:
            cause, remedy = ("is damaged", _AGAIN) if _is_ours(start) else ("is not a bundle", _NAME_ONE)
            raise InputError(path, f"{cause}: {error!s:.200}", remedy) from error


def _opened(path: Path) -> _File:
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # opening a pipe would wait for a writer
            raise InputError(path, "is a folder" if path.is_dir() else "is not a regular file", _NAME_ONE)
        return _File(io.FileIO(path))
    except (OSError, ValueError) as error:
        raise InputError(path, f"cannot be read ({getattr(error, 'strerror', None) or error})", _NAME_ONE) from error


@contextmanager
def _sizes_checked(path: Path, has: str) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise InputError(path, f"{has} {error}", SMALLER) from error


def _most_unpacked(file_bytes: int) -> int:
    return limits.FREE_BYTES + limits.MAX_EXPANSION * file_bytes


def _check_sizes(members: Sequence[zipfile.ZipInfo], file_bytes: int) -> None:
    within(len(members) - 2, limits.MAX_PARTS, "parts")
    unpacked = sum(member.file_size for member in members)
    within(unpacked, limits.MAX_BYTES, "bytes when unpacked")
    within(unpacked, _most_unpacked(file_bytes), f"bytes packed into {file_bytes:,}")
    text = sum(member.file_size for member in members if not member.filename.endswith(ARRAY))
    within(text, limits.MAX_JSON_BYTES, "bytes of JSON")
    if sum(member.compress_size for member in members) > file_bytes:
        raise ValueError("its members overlap")


def _read_members(archive: zipfile.ZipFile, checksums: dict[str, Any], path: Path) -> dict[str, Any]:
    names = [name for name in archive.namelist() if name not in (_FIRST, _MANIFEST)]
    if odd := checksums.keys() ^ set(names):
        what = "was removed" if min(odd) in checksums else "is not in its manifest"
        raise InputError(path, f"was altered: {min(odd):.200} {what}", _AGAIN)
    parts, values = {}, 0
    for member in names:
        content = _content(archive, member)
        if hashlib.sha256(content).hexdigest() != checksums[member]:
            raise InputError(path, f"was altered: the checksum of {member:.200} is wrong", _AGAIN)
        name = member.rpartition(".")[0]
        if name in parts or not member.endswith((ARRAY, TEXT)):
            raise ValueError(f"{member} is of an unknown kind, or is there twice")
        values += json_values(content) if member.endswith(TEXT) else 0
        within(values, limits.MAX_JSON_VALUES, "values of JSON")
        try:
            parts[name] = decoded_array(content) if member.endswith(ARRAY) else decoded_json(content)
        except ValueError as error:
            raise ValueError(f"{member}: {error}") from error
    return parts


def _manifest(archive: zipfile.ZipFile, path: Path) -> tuple[int, dict[str, Any]]:
    """The number of the format, and the checksum of each member."""
    if _MANIFEST not in archive.namelist():
        raise ValueError("it has no manifest")
    within(archive.getinfo(_MANIFEST).file_size, _MAX_LIST_BYTES, "bytes of manifest")
    match decoded_json(_content(archive, _MANIFEST)):
        case {"kind": kind, "format": int(number)} if kind == _KIND and number > newest_format():
            cause = f"has format {number!s:.20}, and this version reads up to format {newest_format()}"
            raise InputError(path, cause, "A newer asr-factory made it. Upgrade asr-factory.")
        case {"kind": kind, "format": int(number), "sha256": dict(checksums)} if kind == _KIND and number >= 1:
            return int(number), checksums
    raise ValueError("its manifest is not a bundle's")


def _content(archive: zipfile.ZipFile, name: str) -> bytes:
    """Never more than the stated size, which has been checked."""
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is compressed in an unknown way")
    with archive.open(member) as stream:
        return stream.read(member.file_size)
