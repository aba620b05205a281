"""The folder of an export. Files appear once all are ready, and replace only those of an earlier export."""

import filecmp
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write, check_writable
from asr_factory.files.temporary import temporary_folder


class Folder:
    def __init__(self, path: Path, staging: Path) -> None:
        self.path, self._staging = path, staging
        self.names: list[str] = []

    def staged(self, name: str) -> Path:
        """Where to write the file that will be `path / name`."""
        self.names.append(name)
        (self._staging / name).parent.mkdir(parents=True, exist_ok=True)
        return self._staging / name

    def write(self, name: str, lines: Iterable[str]) -> Path:
        with atomic_write(path := self.staged(name)) as stream:
            stream.writelines(f"{line}\n".encode("utf-8", "surrogateescape") for line in lines)
        return path

    def listed_as(self, name: str) -> str:
        """The file's full path, for a list of one path a line."""
        text = str(self.path.absolute() / name)
        if "\n" in text or "\r" in text:
            raise InputError(self.path, "has a line break in its path, so no list can name it", "Give -o another name.")
        return text


@contextmanager
def exporting_to(path: Path, target: str) -> Iterator[Folder]:
    record = path / f".{target}-export"
    check_writable(record)
    try:
        # Inside the folder if that exists, since it may be a file system of its own.
        nearest = next(place for place in record.absolute().parents if place.exists())
        with temporary_folder(nearest) as staging:
            yield (folder := Folder(path, staging))
            _move_in(folder, staging, record)
    except OSError as error:
        cause = f"cannot be written ({error.strerror or error})"
        raise InputError(path, cause, "Check the path, its permissions and the free space.") from error


def _move_in(folder: Folder, staging: Path, record: Path) -> None:
    listed = record.read_text("utf-8", "replace").splitlines() if record.is_file() else []
    inside = folder.path.resolve()
    earlier = {name for name in listed if "\0" not in name and inside in (inside / name).resolve().parents}
    for name in folder.names:
        path = folder.path / name
        if path.exists() and name not in earlier and not filecmp.cmp(path, staging / name, shallow=False):
            raise InputError(path, "exists, and is not from an earlier export", "Give -o another folder, or remove it.")
    _write_record(record, {*earlier, *folder.names})  # first, so that an interrupted export can be run again
    for name in folder.names:
        (folder.path / name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).replace(folder.path / name)
    for name in earlier.difference(folder.names):  # a file left over from another model would be taken for this one's
        (folder.path / name).unlink(missing_ok=True)
    _write_record(record, set(folder.names))


def _write_record(record: Path, names: set[str]) -> None:
    with atomic_write(record) as stream:
        stream.writelines(f"{name}\n".encode() for name in sorted(names))
