"""A sentence of the grammar that was nearly accepted, and why it was not."""

from typing import Literal, NamedTuple

from asr_factory.runtime.result import Result

# A rival sentence fitted better; other words were around it; the room had much talk; it fitted the sound badly.
Reason = Literal["rival", "context", "talk", "unclear"]


class NearMiss(NamedTuple):
    guess: Result  # with its text and words
    reason: Reason


def span(result: Result) -> tuple[float, float]:
    """From the start of its first word to the end of its last, in seconds."""
    return result.words[0].start, result.words[-1].end


def overlaps(result: Result, start: float, end: float) -> bool:
    return result.words[0].start < end and start < result.words[-1].end
