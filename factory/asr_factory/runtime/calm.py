"""How calm a room has been. An utterance is far likelier a command there than amid hours of talk."""

from math import exp

import numpy as np

# All in seconds.
_MEMORY = 30.0
_CALM, _TALKATIVE = 5.0, 9.0  # of remembered talk; a few calls that went unheard leave the room calm


class RecentTalk:
    """Counts the speech that was no command, and forgets it gradually."""

    def __init__(self) -> None:
        self._seconds, self._until = 0.0, 0.0

    def add(self, speech: np.ndarray, times: np.ndarray, until: float) -> None:
        """`speech` is in seconds for each frame. What was counted before is skipped."""
        until = min(until, float(times[-1]))
        if until > self._until:
            self._seconds = self._at(until) + float(speech[(times > self._until) & (times <= until)].sum())
            self._until = until

    def skip(self, until: float) -> None:
        if until > self._until:
            self._seconds, self._until = self._at(until), until

    def calm(self, now: float) -> float:
        """From 0 to 1."""
        return float(np.clip((_TALKATIVE - self._at(now)) / (_TALKATIVE - _CALM), 0, 1))

    def _at(self, time: float) -> float:
        return self._seconds * exp(min(0, self._until - time) / _MEMORY)
