"""What recognition gives."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Word:
    """One recognized word, with its place in the audio."""

    word: str
    start: float  # seconds
    end: float
    confidence: float  # 0 to 1


@dataclass(frozen=True)
class Result:
    """What was recognized in one utterance. `recognize --json` prints these fields.

    - `text` has the normalized words, with elisions joined (`j'ai`). It is empty when the sentence is rejected, or the
      audio is muted.
    - `intent` and `slots` come from the grammar, and are None and empty where it gives none. `urgent` says whether it
      marks the intent, or a slot's value, so.
    - `confidence` is the probability that the best sentence is right, also when that is rejected. `slot_confidences`
      has the same for each slot.
    - `alternatives` has up to `nbest` - 1 more results. After a rejection they are the best guesses.
    - `homophones` has the results for sentences that sound the same and mean something else. They have no `words`.
    """

    text: str = ""
    intent: str | None = None
    slots: dict[str, Any] = field(default_factory=dict)
    confidence: float = 0.0
    words: tuple[Word, ...] = ()
    alternatives: tuple["Result", ...] = ()
    urgent: bool = False
    slot_confidences: dict[str, float] = field(default_factory=dict)
    homophones: tuple["Result", ...] = ()
