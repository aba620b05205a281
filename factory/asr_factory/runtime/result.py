"""What recognition gives."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Word:
    word: str
    start: float  # seconds
    end: float
    confidence: float  # 0 to 1


@dataclass(frozen=True)
class Result:
    text: str = ""  # empty when nothing was recognized, or it was rejected
    intent: str | None = None
    slots: dict[str, Any] = field(default_factory=dict)
    confidence: float = 0.0
    words: tuple[Word, ...] = ()
    alternatives: tuple["Result", ...] = ()  # the next best sentences, when they are asked for
    urgent: bool = False  # the grammar marks its intent so
    slot_confidences: dict[str, float] = field(default_factory=dict)
    homophones: tuple["Result", ...] = ()  # the grammar's other meanings that sound the same; they have no `words`
