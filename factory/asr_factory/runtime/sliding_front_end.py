"""The frames of a stream's recent sound, computed in overlapping windows."""

from math import inf

import numpy as np

from asr_factory.audio.endpointer import HOP, Segment
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.timed_audio import LONGEST_PAUSE, TimedAudio

# All in seconds.
_WINDOW = 3.0  # the front end sees at least this much of unbroken sound at a time
_LEAD = 0.9  # and this much before what is new or undecided
_MARGIN = 0.2  # of a window's start serves only as context
_LONGEST = 14.0  # of sound is kept


class SlidingFrontEnd:
    """Unbroken sound has only the frames of its latest window. Those of sound before a short pause are kept.

    The tuned encoder takes a television for speech while it is alone in a window, and for silence beside a louder
    voice. So frames from two windows of one sound would not agree.
    """

    def __init__(self, front_end: FrontEnd | WithPlp) -> None:
        self._front_end = front_end
        self._sound = Segment(0, np.zeros(0, np.float32), False)  # since the last pause
        self._cut: Segment | None = None  # what the endpointer cut off the sound that still goes on
        self._before_pause: TimedAudio | None = None
        self._has_paused = False
        self._window_start = inf  # -inf if the window holds all the sound
        self._forgotten_until = 0.0
        self.audio: TimedAudio | None = None
        self.until = 0.0  # seconds into the stream

    def extend(self, segment: Segment, undecided_from: float) -> bool:
        """Whether the segment has new sound. The window reaches back over what is undecided, to see it whole."""
        sound = self._continued(segment)
        end = (sound.start + len(sound.samples)) / SAMPLE_RATE
        if end <= self.until:
            return False
        if self._has_paused:
            self._before_pause = self.audio if sound.start / SAMPLE_RATE - self.until <= LONGEST_PAUSE else None
        first = min(end - _WINDOW, min(self.until, undecided_from) - _LEAD)
        self._sound, self._has_paused, self.until = sound, False, end
        self._compute(first)
        return True

    def look_back(self, time: float) -> TimedAudio | None:
        """The frames of a wider window that reaches back to `time`. None if the window already does."""
        if self._window_start <= max(time, self._forgotten_until):
            return None
        self._compute(time - _MARGIN)
        return self.audio

    def end_segment(self, segment: Segment, undecided_from: float) -> None:
        if not segment.cut:
            self.extend(segment, undecided_from)
        self._cut, self._has_paused = self._continued(segment) if segment.cut else None, not segment.cut

    def forget(self, until: float) -> None:
        """So that a command is not heard twice. Its sound still serves the front end as context."""
        self._forgotten_until = until
        self.audio = self.audio and self.audio.since(until)

    def _compute(self, first: float) -> None:
        (start, samples, _), first = self._sound, max(first, self.until - _LONGEST)
        skipped = max(0, round(first * SAMPLE_RATE) - start) // HOP * HOP
        audio = TimedAudio.of(self._front_end, start + skipped, samples[skipped:])
        if self._before_pause and not skipped:
            audio = self._before_pause.followed_by(audio)
        self._window_start = first + _MARGIN if skipped else -inf
        self.audio = audio.since(max(self._window_start, self._forgotten_until)).tail(_LONGEST)

    def _continued(self, segment: Segment) -> Segment:
        if self._cut is None or self._cut.start + len(self._cut.samples) != segment.start:
            return segment
        before = self._cut.samples[-round(_LONGEST * SAMPLE_RATE) :]
        return Segment(segment.start - len(before), np.concatenate([before, segment.samples]), segment.cut)
