"""The state of training after a stage, cached so that a stopped or repeated build goes on from there."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from asr_factory.bundle.bundle import Acoustics, acoustics_from_parts, acoustics_to_parts, checking
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.errors import InputError


@dataclass(frozen=True)
class History:
    mismatched: dict[str, str] = field(default_factory=dict)  # the reason, by utterance
    stages: list[dict[str, Any]] = field(default_factory=list)  # each one's size and training curve
    notes: list[str] = field(default_factory=list)
    scale: float = 1.0  # on the recipe's size, as chosen on held-out speakers
    accuracy: dict[str, Any] | None = None


@dataclass(frozen=True)
class Checkpoint:
    acoustics: Acoustics
    history: History


def save_checkpoint(checkpoint: Checkpoint, path: Path) -> None:
    write_parts(path, acoustics_to_parts(checkpoint.acoustics) | {"history": asdict(checkpoint.history)})


def load_checkpoint(path: Path) -> Checkpoint | None:
    """None if it is missing or damaged, so that the stage runs again."""
    try:
        parts = read_parts(path)
        with checking(path):
            return Checkpoint(acoustics_from_parts(parts), History(**parts["history"]))
    except InputError:
        return None
