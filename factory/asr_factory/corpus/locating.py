"""Finding the files of a corpus on disk."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.decoding import compose

# In order of preference. The last few cannot be decoded, but a reason to drop them is better than overlooking them.
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".aiff", ".aif", ".aifc", ".sph", ".au", ".caf", ".w64", ".ogg", ".oga", ".opus", ".mp3"),
    *(".m4a", ".aac", ".wma", ".webm", ".mp4"),
)
_LONGEST_PATH = 4096


def is_audio(name: str) -> bool:
    return name.lower().endswith(AUDIO_SUFFIXES)


def composed(name: str) -> str:
    """A file's name as text: NFC, and with any bytes that are not UTF-8 spelled out."""
    return compose(name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace"))


class Locator:
    """Finds the file that a table names, although that was written on another system.

    Slashes may lean either way, accents may be composed or not, and the case may differ where only one file fits.
    """

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = list(folders)
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def find(self, written: str) -> Path:
        """Where there is no such file, the path at which it was first expected."""
        name = written.replace("\\", "/")
        for folder in self._folders:
            if os.path.exists(path := folder / name):  # noqa: PTH110 (Path's raises on a name that is too long)
                return path
        if len(name) > _LONGEST_PATH:
            return self._folders[0] / name
        endings = [""] if is_audio(name) else ["", *AUDIO_SUFFIXES]
        found = (self._loosely(folder, Path(name + ending)) for folder in self._folders for ending in endings)
        return next(filter(None, found), self._folders[0] / name)

    def _loosely(self, folder: Path, relative: Path) -> Path | None:
        for part in relative.parts:
            if part in ("..", relative.anchor):
                folder /= part
                continue
            names = self._listing(folder).get(composed(part).casefold(), [])
            names = [name for name in names if composed(name) == part] or names
            if len(names) != 1:
                return None
            folder /= names[0]
        return folder

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            try:
                names = os.listdir(folder)  # noqa: PTH208
            except (OSError, ValueError):
                names = []
            for name in names:
                listing.setdefault(composed(name).casefold(), []).append(name)
        return self._listings[folder]


def walk(root: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each folder with its files' names, sorted. Follows links once, and skips what is hidden, such as `._a.wav`."""

    def refuse(error: OSError) -> None:
        raise InputError(error.filename, f"cannot be listed ({error.strerror})", "Check its permissions.")

    seen = set()
    for folder, subfolders, names in os.walk(root, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(".") and name != "__MACOSX")
        yield Path(folder), sorted(name for name in names if not name.startswith("."))


def by_stem(names: Sequence[str], suffixes: Sequence[str]) -> dict[str, str]:
    """The names with one of the suffixes, by their composed stem. Of two with one stem, the earlier suffix wins."""
    found: dict[str, str] = {}
    for suffix in suffixes:
        for name in names:
            if name.lower().endswith(suffix):
                found.setdefault(composed(name[: -len(suffix)]), name)
    return dict(sorted(found.items()))
