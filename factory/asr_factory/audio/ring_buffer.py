"""The last seconds of an endless stream, addressed by time."""

from collections import deque

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE


class RingBuffer:
    """Holds the newest block, however long, and at least `seconds` before it."""

    def __init__(self, seconds: float) -> None:
        self._least, self._blocks = round(seconds * SAMPLE_RATE), deque[np.ndarray]()
        self._start = self._end = 0  # samples into the stream

    def append(self, samples: np.ndarray) -> None:
        if not len(samples):
            return
        while self._blocks and self._end - self._start - len(self._blocks[0]) >= self._least:
            self._start += len(self._blocks.popleft())
        self._blocks.append(samples)
        self._end += len(samples)

    def between(self, start: float, end: float) -> np.ndarray | None:
        """In seconds since the stream began, and cut to its two ends. None if part of it is no longer held."""
        first, last = (max(round(time * SAMPLE_RATE), 0) - self._start for time in (start, end))
        if first < 0 or first >= min(last, self._end - self._start):
            return None
        return np.concatenate(self._blocks)[first:last].copy()
