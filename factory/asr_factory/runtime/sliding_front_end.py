"""The frames of a stream's recent sound, computed in overlapping windows."""

import numpy as np

from asr_factory.audio.endpointer import HOP, Segment
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.timed_audio import LONGEST_PAUSE, TimedAudio

# All in seconds.
WINDOW = 3.4  # the front end sees at least this much of unbroken sound at a time
_MARGIN = 0.4  # of a window's start serves only as context
_LONGEST = 14.0  # of sound is kept


class SlidingFrontEnd:
    """An encoder looks both ways, so the newest window's frames replace older ones. Earlier frames are kept."""

    def __init__(self, front_end: FrontEnd | WithPlp) -> None:
        self._front_end = front_end
        self._cut: Segment | None = None  # what the endpointer cut off the sound that still goes on
        self._forgotten_until = 0.0
        self.audio: TimedAudio | None = None  # since the last long pause
        self.until = 0.0  # seconds into the stream

    def extend(self, segment: Segment, undecided_from: float) -> bool:
        """Whether the segment has new sound. The window reaches back over what is undecided, to see it whole."""
        start, samples, _ = self._continued(segment)
        end = (start + len(samples)) / SAMPLE_RATE
        if end <= self.until:
            return False
        first = max(end - _LONGEST, min(end - WINDOW, min(self.until, undecided_from) - 2 * _MARGIN))
        skipped = max(0, round(first * SAMPLE_RATE) - start) // HOP * HOP
        window = TimedAudio.of(self._front_end, start + skipped, samples[skipped:])
        window = window.since(max(first + _MARGIN if skipped else 0, self._forgotten_until))
        if self.audio is not None and start / SAMPLE_RATE - self.until <= LONGEST_PAUSE:
            window = self.audio.followed_by(window)
        self.audio, self.until = window.tail(_LONGEST), end
        return True

    def end_segment(self, segment: Segment, undecided_from: float) -> None:
        if not segment.cut:
            self.extend(segment, undecided_from)
        self._cut = self._continued(segment) if segment.cut else None

    def forget(self, until: float) -> None:
        """So that a command is not heard twice. Its sound still serves the front end as context."""
        self._forgotten_until = until
        self.audio = self.audio and self.audio.since(until)

    def _continued(self, segment: Segment) -> Segment:
        if self._cut is None or self._cut.start + len(self._cut.samples) != segment.start:
            return segment
        before = self._cut.samples[-round(_LONGEST * SAMPLE_RATE) :]
        return Segment(segment.start - len(before), np.concatenate([before, segment.samples]), segment.cut)
