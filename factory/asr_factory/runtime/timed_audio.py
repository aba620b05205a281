"""Sound from a stream with its long pauses left out, so that each frame needs its time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.result import Result
from asr_factory.runtime.utterance import UtteranceAudio

LONGEST_PAUSE = 3.0  # seconds within a slow speaker's command


class TimedAudio(NamedTuple):
    samples: np.ndarray  # (frames, samples per frame)
    frames: np.ndarray
    times: np.ndarray  # of each frame, in seconds into the stream
    rate: float  # frames per second

    @staticmethod
    def of(front_end: FrontEnd | WithPlp, start: int, samples: np.ndarray) -> "TimedAudio":
        """Of unbroken sound, `start` samples into the stream."""
        frames, rate = front_end.frames(samples), front_end.frames_per_second
        in_step = np.resize(samples, (len(frames), round(SAMPLE_RATE / rate)))
        return TimedAudio(in_step, frames, start / SAMPLE_RATE + np.arange(len(frames)) / rate, rate)

    @property
    def utterance(self) -> UtteranceAudio:
        return UtteranceAudio(self.frames, self.samples.ravel(), self.times)

    def frame_at(self, time: float) -> int:
        """The first frame from that time on."""
        return int(self.times.searchsorted(time - 0.5 / self.rate))

    def time_after(self, end: int) -> float:
        """When the frames before `end` are over."""
        return float(self.times[end - 1]) + 1 / self.rate

    def since(self, time: float) -> "TimedAudio":
        return self._part(slice(self.frame_at(time), None))

    def tail(self, seconds: float) -> "TimedAudio":
        """The last `seconds` of sound."""
        return self._part(slice(max(0, len(self.times) - round(seconds * self.rate)), None))

    def followed_by(self, later: "TimedAudio") -> "TimedAudio":
        """Where both have frames of one time, those of `later` count."""
        if not len(later.times):
            return self
        earlier = self._part(slice(self.frame_at(later.times[0])))
        samples, frames, times = (np.concatenate(pair) for pair in zip(earlier[:3], later[:3], strict=True))
        return TimedAudio(samples, frames, times, self.rate)

    def in_stream_time(self, result: Result) -> Result:
        """Of a result whose times count these frames."""
        words = tuple(
            replace(
                word,
                start=round(float(self.times[round(word.start * self.rate)]), 3),
                end=round(self.time_after(round(word.end * self.rate)), 3),
            )
            for word in result.words
        )
        return replace(result, words=words, alternatives=tuple(map(self.in_stream_time, result.alternatives)))

    def _part(self, span: slice) -> "TimedAudio":
        return TimedAudio(self.samples[span], self.frames[span], self.times[span], self.rate)
