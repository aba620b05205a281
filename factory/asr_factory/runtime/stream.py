"""Recognizing an endless stream. The front end rests in silence, and sees each stretch of sound as a whole."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.audio.endpointer import Endpointer, Segment
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.stream_resampler import StreamResampler
from asr_factory.errors import InputError
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result

PATIENCE = 0.7  # seconds
_LONGEST_PAUSE = 3.0  # seconds within one command, whose first part was no command by itself
_LONGEST_JOINED = 8.0  # seconds of sound
_MOST_JOINED = 3  # earlier stretches
_OVERLAP = 2.0  # seconds before a cut in unbroken sound that are heard again
_PARTIAL_STEP, _PARTIAL_GROWTH = 0.5, 1.5  # so that all partial results together cost at most three final ones
_PIECE = 10 * SAMPLE_RATE


class _Heard(NamedTuple):
    frames: np.ndarray
    times: np.ndarray  # of each frame, in seconds into the stream


class Stream:
    """Made by `Recognizer.stream`, for one thread at a time. Its memory does not grow."""

    def __init__(self, decider: RejectionPolicy, sample_rate: int, patience: float, nbest: int) -> None:
        if not 0.2 <= patience <= 10:
            raise InputError("patience", f"cannot be {patience}", "Give 0.2 to 10 seconds.")
        self._decider, self._rate, self._patience, self._nbest = decider, sample_rate, patience, nbest
        self._front_end = decider.listener.front_end
        self._start()

    def _start(self) -> None:
        self._resampler, self._endpointer = StreamResampler(self._rate), Endpointer(self._patience)
        self._rejected: list[_Heard] = []
        self._was_cut, self._partial, self._partial_of = False, "", (-1, 0.0)

    def feed(self, chunk: bytes | np.ndarray) -> list[Result]:
        """The utterances that ended in this chunk, with times since the stream began. A rejected one has no text."""
        return self._results(self._resampler.samples(chunk))

    def partial(self) -> str:
        """The words so far of an utterance that has not ended. They may change, and nothing is rejected."""
        segment = self._endpointer.so_far()
        if segment is None:
            return ""
        seconds, (start, before) = len(segment.samples) / SAMPLE_RATE, self._partial_of
        if segment.start != start:
            self._partial, before = "", 0.2
        if seconds >= max(before + _PARTIAL_STEP, before * _PARTIAL_GROWTH):
            self._partial = self._decider.listener.so_far(self._front_end.frames(segment.samples))
            self._partial_of = segment.start, seconds
        return self._partial

    def finish(self) -> list[Result]:
        """Ends the last utterance. The stream may then be used afresh."""
        results = self._results(self._resampler.samples(b"", last=True))
        if segment := self._endpointer.finish():
            results.append(self._recognize(segment))
        self._start()
        return results

    def _results(self, samples: np.ndarray) -> list[Result]:
        pieces = (samples[first : first + _PIECE] for first in range(0, len(samples), _PIECE))
        return [self._recognize(segment) for piece in pieces for segment in self._endpointer.feed(piece)]

    def _recognize(self, segment: Segment) -> Result:
        """A slow speaker's command may span several stretches, so one is first tried with those just rejected."""
        frames, rate = self._front_end.frames(segment.samples), self._front_end.frames_per_second
        if not len(frames):
            return Result()
        heard = _Heard(frames, segment.start / SAMPLE_RATE + np.arange(len(frames)) / rate)
        earlier = self._rejected[-_MOST_JOINED:]
        if self._was_cut and earlier:
            heard, earlier = _joined([earlier[-1], heard]), []
        if earlier and heard.times[0] - earlier[-1].times[-1] > _LONGEST_PAUSE:
            earlier = []
        while earlier and sum(len(part.frames) for part in (*earlier, heard)) > _LONGEST_JOINED * rate:
            del earlier[0]
        result = self._decide(heard)
        for first in range(len(earlier)):
            whole = self._decide(_joined([*earlier[first:], heard]), spot=False)
            if (
                whole.text
                and whole.words[0].start < heard.times[0] < whole.words[-1].end
                and (whole.urgent or not result.urgent or whole.confidence >= result.confidence)
            ):
                result = whole
                break
        if segment.cut:
            heard = _Heard(*(column[-round(_OVERLAP * rate) :] for column in heard))
        self._rejected, self._was_cut = [] if result.text else [*earlier, heard], segment.cut
        return result

    def _decide(self, heard: _Heard, spot: bool = True) -> Result:
        result = self._decider.decide(self._decider.listener.hear(heard.frames), self._nbest, spot)
        return _timed(result, heard.times, self._front_end.frames_per_second)


def _joined(parts: list[_Heard]) -> _Heard:
    return _Heard(*map(np.concatenate, zip(*parts, strict=True)))


def _timed(result: Result, times: np.ndarray, rate: float) -> Result:
    words = tuple(
        replace(
            word,
            start=round(float(times[round(word.start * rate)]), 3),
            end=round(float(times[round(word.end * rate) - 1]) + 1 / rate, 3),
        )
        for word in result.words
    )
    return replace(result, words=words, alternatives=tuple(_timed(other, times, rate) for other in result.alternatives))
