"""Writing a file so that it is either whole or as it was."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from asr_factory.errors import InputError


@contextmanager
def atomic_write(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Yields a stream whose content replaces `path` on a clean exit. Scratch files need not be `durable`."""
    partial = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as error:
        cause = f"cannot be written ({error.strerror or error})"
        raise InputError(path, cause, "Check the path, its permissions and the free space.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    """The undecodable bytes of a file's name are written as JSON would escape them."""
    with atomic_write(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def check_writable(path: Path) -> None:
    """Finds out now what would otherwise be found after long work."""
    try:
        if path.is_dir():
            raise InputError(path, "is a folder", "Name a file.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
    except (OSError, ValueError) as error:
        raise InputError(
            path, f"cannot be written ({getattr(error, 'strerror', error)})", "Choose another name."
        ) from error
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(path, f"cannot be written in {folder}", "Choose another place.")
