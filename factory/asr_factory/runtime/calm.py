"""How calm a room has been. An utterance is far likelier a command there than amid hours of talk.

Only talk that is about as loud counts: to a voice that stands out, a room with the television on is calm too.
"""

from math import exp
from typing import NamedTuple

import numpy as np

from asr_factory.audio.levels import speech_level

# In seconds.
_MEMORY, _FORGOTTEN = 30.0, 0.01
_CALM, _TALKATIVE = 3.5, 9.0  # of remembered talk; two calls that went unheard leave the room calm

_UNDER = (4.0, 8.0)  # dB under an utterance: up to the first, talk counts fully, and from the second not at all


class RecentTalk(NamedTuple):
    """The stretches of speech that were no command, each forgotten gradually."""

    levels: np.ndarray = np.zeros(0)  # dB
    seconds: np.ndarray = np.zeros(0)  # as they are remembered
    until: float = 0.0  # seconds into the stream

    def with_talk(self, speech: np.ndarray, powers: np.ndarray, times: np.ndarray, until: float) -> "RecentTalk":
        """`speech` is in seconds for each frame. What was counted before is skipped."""
        new = (times > self.until) & (times <= until)
        if not new.any():
            return self
        earlier, level = self.at(times[new][-1]), speech_level(powers[new], speech[new])
        return RecentTalk(
            np.append(earlier.levels, level), np.append(earlier.seconds, speech[new].sum()), earlier.until
        )

    def at(self, time: float) -> "RecentTalk":
        """With no more talk until then."""
        seconds = self.seconds * exp(min(0, self.until - time) / _MEMORY)
        return RecentTalk(self.levels[seconds > _FORGOTTEN], seconds[seconds > _FORGOTTEN], max(time, self.until))

    def calm(self, level: float) -> float:
        """From 0 to 1, for an utterance at this level in dB."""
        as_loud = self.seconds @ np.interp(level - self.levels, _UNDER, (1, 0))
        return float(np.interp(as_loud, (_CALM, _TALKATIVE), (1, 0)))
