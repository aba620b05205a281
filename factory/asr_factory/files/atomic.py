"""Writing a file so that it is either whole or as it was."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from asr_factory.errors import InputError
from asr_factory.files.temporary import temporary_file

_DEVICE_FOLDERS = (Path("/dev"), Path("/dev/fd"))  # whose links may lead to an ordinary file


@contextmanager
def atomic_write(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Yields a stream whose content replaces `path` on a clean exit. Scratch files need not be `durable`."""
    try:
        _check_kind(path)
        with temporary_file(path.parent) as partial:
            with partial.open("wb") as stream:
                with suppress(OSError):
                    shutil.copymode(path, partial)  # what its owner made private stays so
                yield stream
                if durable:
                    stream.flush()
                    os.fsync(stream.fileno())
            partial.replace(path)
    except OSError as error:
        cause = f"cannot be written ({error.strerror or error})"
        raise InputError(path, cause, "Check the path, its permissions and the free space.") from error
    if durable:
        _sync_names(path.parent)


def write_text(path: Path, text: str) -> None:
    """The undecodable bytes of a file's name are written as JSON would escape them."""
    with atomic_write(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def check_writable(path: Path) -> None:
    """Finds out now what would otherwise be found after long work."""
    try:
        _check_kind(path)
        folder = next(parent for parent in path.absolute().parents if parent.exists())
    except (OSError, ValueError) as error:
        raise InputError(
            path, f"cannot be written ({getattr(error, 'strerror', error)})", "Choose another name."
        ) from error
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(path, f"cannot be written in {folder}", "Choose another place.")


def _check_kind(path: Path) -> None:
    if path.is_dir():
        raise InputError(path, "is a folder", "Name a file.")
    # Each kind by name: "exists, and is no file" also holds for a file that is removed between the two looks.
    is_special = path.is_fifo() or path.is_socket() or path.is_char_device() or path.is_block_device()
    if is_special or path.absolute().parent in _DEVICE_FOLDERS:
        raise InputError(path, "is a device or a pipe, and a file would take its place", "Name a file.")


def _sync_names(folder: Path) -> None:
    """Or a power cut could undo the renaming. Not every system can do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
