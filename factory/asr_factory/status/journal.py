"""What was heard lately, and what became of it. It holds words only, and only in memory."""

import threading
from collections import deque
from datetime import datetime
from typing import NamedTuple

from asr_factory.dialogue.machine import Step
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.result import Result

_KEPT = 50  # of each kind, so that an evening of television does not push out a call

_REASONS = {
    "rival": "A sentence with another meaning, such as a negation, fitted about as well.",
    "context": "It was said amid other words.",
    "talk": "The room had much talk that was as loud, such as a television.",
    "unclear": "It fitted the sound too badly: faint, far away, or other words.",
}
_OUTCOMES = {
    ("command", None): "Command",
    ("raise", "clear"): "Alarm raised",
    ("raise", "yes"): "Alarm raised: the answer was yes",
    ("raise", "silence"): "Alarm raised: no answer",
    ("raise", "no speaker"): "Alarm raised: no speaker to ask with",
    ("raise", "stopped"): "Alarm raised: the sound stopped before an answer",
    ("ask", None): "Asked whether help is needed",
    ("dismiss", None): "No alarm: the answer was no",
    ("cancel", None): "Alarm cancelled",
}
_IGNORED = {"own voice": "It was heard while the box itself spoke.", "unasked answer": "No question was open."}


class Entry(NamedTuple):
    time: datetime
    text: str
    confidence: float
    urgent: bool
    outcome: str  # or why it was turned down


class Journal:
    """One thread may write while others read."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._results: deque[Entry] = deque(maxlen=_KEPT)
        self._near_misses = {is_urgent: deque[Entry](maxlen=_KEPT) for is_urgent in (True, False)}

    def add_step(self, step: Step) -> None:
        if step.kind in _IGNORED:
            self._add(self._near_misses[step.result.urgent], step.result, _IGNORED[step.kind])
        else:
            self._add(self._results, step.result, _OUTCOMES[step.kind, step.cause])

    def add_result(self, result: Result) -> None:
        self.add_step(Step("raise", result, "clear") if result.urgent else Step("command", result))

    def add_near_miss(self, miss: NearMiss) -> None:
        self._add(self._near_misses[miss.guess.urgent], miss.guess, _REASONS[miss.reason])

    def results(self) -> list[Entry]:
        """Newest first."""
        with self._lock:
            return list(reversed(self._results))

    def near_misses(self) -> list[Entry]:
        """Newest first."""
        with self._lock:
            return sorted((*self._near_misses[True], *self._near_misses[False]), reverse=True)

    def _add(self, entries: deque[Entry], result: Result, outcome: str) -> None:
        with self._lock:
            entries.append(Entry(datetime.now().astimezone(), result.text, result.confidence, result.urgent, outcome))
