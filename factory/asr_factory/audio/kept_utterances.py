"""The folder of `listen --keep`.

A confirmed utterance is a WAV file with a text of the same name, so the folder is a corpus. The others wait in a
hidden folder, which no corpus reader enters. That folder also says what was recognized in each.
"""

import io
import json
import math
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write
from asr_factory.files.decoding import read_text
from asr_factory.files.temporary import remove_abandoned

_HIDDEN = ".unconfirmed"
_NAME = re.compile(r"kept-(\d{8}-\d{6}-\d{1,9})\.(?:wav|txt|json)")
_BLOCK = 4096  # bytes; a file takes whole blocks of a disk
_LEFT_FREE = 50_000_000  # bytes; the outbox of events may be on the same disk
_WAV_HEADER = 44  # bytes
_LONGEST_TEXT = 1 << 20  # bytes


@dataclass(frozen=True)
class KeptUtterance:
    id: str  # the local date and time, and a count
    status: str  # "accepted" or "rejected" by the recognizer; "confirmed" or "corrected" by a person
    text: str
    heard: str  # what was recognized, or the best guess
    confidence: float | None
    seconds: float
    audio: Path

    @property
    def is_confirmed(self) -> bool:
        return self.status in ("confirmed", "corrected")


def is_kept(audio: Path) -> bool:
    return bool(_NAME.fullmatch(audio.name))


class KeptUtterances:
    """One process may add to it while another confirms and erases. Files with other names are never touched."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._hidden = folder, folder / _HIDDEN
        self._count = 0

    def exists(self) -> bool:
        with self._errors("read"):
            return self._hidden.is_dir() or any(self._files())

    def create(self) -> None:
        with self._errors("made"):
            for folder in (self.folder, self._hidden):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def utterances(self) -> list[KeptUtterance]:
        """Oldest first."""
        with self._errors("read"):
            names = sorted({name for name, _ in self._files()}, key=lambda name: [*map(int, name.split("-"))])
            return [found for name in names if (found := self._read(name))]

    def size(self) -> int:
        """Bytes on the disk."""
        with self._errors("read"):
            return sum(_on_disk(_length(path)) for _, path in self._files())

    def add(self, samples: np.ndarray, heard: str, confidence: float, is_accepted: bool, limit: int) -> None:
        """Erases unconfirmed utterances to stay within `limit` bytes. Raises InputError if there is no room."""
        wav = io.BytesIO()
        soundfile.write(wav, samples, SAMPLE_RATE, "PCM_16", format="WAV")
        facts = json.dumps({"heard": heard, "confidence": confidence, "accepted": is_accepted}).encode()
        self.create()
        with self._errors("written"):
            if shutil.disk_usage(self.folder).free < _LEFT_FREE:
                raise InputError(self.folder, "is on a disk that is nearly full", "Free some space.")
            self._make_room(limit - _on_disk(len(wav.getvalue())) - _on_disk(len(facts)))
            name = self._new_name()
            try:
                _write_private(self._waiting(name), wav.getvalue())
                _write_private(self._facts(name), facts)
            except InputError:
                self._waiting(name).unlink(missing_ok=True)
                raise

    def find(self, name: str) -> KeptUtterance:
        with self._errors("read"):
            if _NAME.fullmatch(f"kept-{name}.wav") and (found := self._read(name)):
                return found
        raise InputError(self.folder, f"has no utterance '{name}'", "Run `asr-factory kept` on it to list the ids.")

    def confirm(self, name: str, text: str) -> None:
        """The text comes first, so that the corpus never has audio without it."""
        audio = self._confirmed(name)
        with self._errors("written"):
            _write_private(audio.with_suffix(".txt"), f"{text}\n".encode(errors="backslashreplace"))
            with suppress(FileNotFoundError):
                self._waiting(name).replace(audio)
            if not audio.exists():
                self.erase(name)
                raise InputError(self.folder, f"has just erased '{name}' to make room", "Raise --keep-size.")

    def erase(self, name: str) -> None:
        audio = self._confirmed(name)
        with self._errors("erased"):
            for path in (self._waiting(name), audio, audio.with_suffix(".txt"), self._facts(name)):
                path.unlink(missing_ok=True)

    def erase_all(self) -> None:
        """Also what a power cut left half written."""
        with self._errors("erased"):
            for _, path in list(self._files()):
                path.unlink(missing_ok=True)
        for folder in (self.folder, self._hidden):
            remove_abandoned(folder)

    def _make_room(self, allowed: int) -> None:
        """The oldest of the larger kind goes first, so that near misses and commands do not crowd each other out."""
        # Each keeps a block free for the text that confirming it would add.
        reserved = _BLOCK * (1 + sum(1 for _ in self._hidden.glob("kept-*.wav")))
        if (excess := self.size() + reserved - allowed) <= 0:
            return
        waiting = [one for one in self.utterances() if not one.is_confirmed]
        sizes = {
            one.id: _on_disk(_length(one.audio)) + _on_disk(_length(self._facts(one.id))) + _BLOCK for one in waiting
        }
        if sum(sizes.values()) < excess:
            raise InputError(self.folder, "is full of confirmed utterances", "Erase some, or raise --keep-size.")
        kinds = [[one.id for one in waiting if one.status == status] for status in ("rejected", "accepted")]
        while excess > 0 and any(kinds):
            name = max(filter(None, kinds), key=lambda names: sum(sizes[name] for name in names)).pop(0)
            with suppress(FileNotFoundError):  # it has just been confirmed or erased
                self._waiting(name).unlink()
                excess -= sizes[name]
                self._facts(name).unlink()

    def _new_name(self) -> str:
        while True:
            self._count += 1
            name = f"{datetime.now():%Y%m%d-%H%M%S}-{self._count}"
            if not self._waiting(name).exists() and not self._confirmed(name).exists():
                return name

    def _read(self, name: str) -> KeptUtterance | None:
        audio = self._confirmed(name) if self._confirmed(name).exists() else self._waiting(name)
        if not (length := _length(audio)):
            return None
        heard, confidence, status = _recognized(self._facts(name))
        text = heard
        if audio == self._confirmed(name):
            text = ""  # what was heard must not pass for a lost correction
            with suppress(InputError):
                text = " ".join(read_text(audio.with_suffix(".txt"), _LONGEST_TEXT).split())
            status = "confirmed" if text in (heard, "") else "corrected"
        seconds = round(max(length - _WAV_HEADER, 0) / 2 / SAMPLE_RATE, 2)
        return KeptUtterance(name, status, text, heard, confidence, seconds, audio)

    def _files(self) -> Iterator[tuple[str, Path]]:
        """Each with its utterance's id."""
        for folder in filter(Path.is_dir, (self.folder, self._hidden)):
            yield from ((found[1], path) for path in folder.iterdir() if (found := _NAME.fullmatch(path.name)))

    def _waiting(self, name: str) -> Path:
        return self._hidden / f"kept-{name}.wav"

    def _confirmed(self, name: str) -> Path:
        return self.folder / f"kept-{name}.wav"

    def _facts(self, name: str) -> Path:
        return self._hidden / f"kept-{name}.json"

    @contextmanager
    def _errors(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"cannot be {verb} ({error.strerror})"
            raise InputError(
                error.filename or self.folder, cause, "Check its permissions and the free space."
            ) from error


def _recognized(facts: Path) -> tuple[str, float | None, str]:
    """The text, the confidence and the status. Without them, an utterance can still be played, corrected and erased."""
    with suppress(InputError, ValueError, RecursionError):
        match json.loads(read_text(facts, _LONGEST_TEXT)):
            case {"heard": str(heard), "confidence": int(confidence) | float(confidence), "accepted": accepted}:
                status = "accepted" if accepted is True else "rejected"
                return heard, float(confidence) if 0 <= confidence <= 1 else None, status
    return "", None, "rejected"


def _length(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def _on_disk(length: int) -> int:
    return math.ceil(length / _BLOCK) * _BLOCK


def _write_private(path: Path, content: bytes) -> None:
    with atomic_write(path) as stream:
        if sys.platform != "win32":
            os.fchmod(stream.fileno(), 0o600)
        stream.write(content)
