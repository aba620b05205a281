"""What every corpus format is read into."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

MAX_LINES = 10_000_000  # of a file that lists utterances


@dataclass(frozen=True, slots=True)
class Utterance:
    id: str
    audio: Path | None  # None where `features` stand in for it
    speaker: str
    text: str  # as written
    start: float | None = None  # seconds into the audio
    end: float | None = None
    features: str | None = None  # a Kaldi archive location, `file:offset`
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)  # lower-case names; no empty values
    # Selection fills in these three.
    words: tuple[str, ...] = ()
    seconds: float = 0.0
    digest: str = ""  # of the audio's bytes and the span
    corpus: str = ""


@dataclass(frozen=True, slots=True)
class Dropped:
    id: str
    corpus: str
    kind: str  # a fixed word to count by; the docstring of `check` lists them
    reason: str


@dataclass(frozen=True)
class Corpus:
    name: str
    format: str
    utterances: tuple[Utterance, ...]
    dropped: tuple[Dropped, ...]
    notes: tuple[str, ...] = ()


# A reader yields these. A string is a note. An utterance's id or speaker is empty where the format gives none.
Record = Utterance | Dropped | str


def malformed(utterance_id: str, path: Path, line: int, cause: str) -> Dropped:
    place = f"{path.name}:{line}"
    return Dropped(utterance_id or place, "", "malformed", f"{place}: {cause}")
