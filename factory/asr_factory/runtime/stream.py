"""Recognizing an endless stream: resampler → endpointer → front end → decoder → rejection policy.

No features are computed during silence, and the front end sees each segment as a whole.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.audio.endpointer import Endpointer, Segment
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.stream_resampler import StreamResampler
from asr_factory.errors import InputError
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder

PATIENCE = 0.7  # seconds of silence that end a segment
_PIECE = 10 * SAMPLE_RATE  # samples given to the endpointer at a time, to bound memory

# A slow speaker's command may span several segments, so rejected ones are joined with the next.
_LONGEST_PAUSE = 3.0  # seconds between joined segments
_LONGEST_JOINED = 8.0  # seconds of sound
_MOST_JOINED = 3  # earlier segments
_OVERLAP = 2.0  # seconds before a cut in unbroken sound that are decoded again

# Partial results are spaced so that all of them together cost at most three final ones.
_PARTIAL_STEP = 0.5  # seconds that the segment must have grown by
_PARTIAL_GROWTH = 1.5  # and the factor


class _TimedAudio(NamedTuple):
    """One or more segments, without the pauses between them."""

    samples: np.ndarray
    frames: np.ndarray
    times: np.ndarray  # of each frame, in seconds into the stream

    def tail(self, count: int, rate: float) -> "_TimedAudio":
        """The last `count` frames, with their samples."""
        first = max(0, len(self.frames) - count)
        return _TimedAudio(self.samples[round(first * SAMPLE_RATE / rate) :], self.frames[first:], self.times[first:])


class Stream:
    """Made by `Recognizer.stream`, for one thread at a time. Its memory does not grow."""

    def __init__(
        self,
        front_end: FrontEnd | WithPlp,
        decoder: UtteranceDecoder,
        policy: RejectionPolicy,
        sample_rate: int,
        patience: float,
        nbest: int,
    ) -> None:
        if not 0.2 <= patience <= 10:
            raise InputError("patience", f"cannot be {patience}", "Give 0.2 to 10 seconds.")
        self._front_end, self._decoder, self._policy = front_end, decoder, policy
        self._rate, self._patience, self._nbest = sample_rate, patience, nbest
        self._start()

    def _start(self) -> None:
        self._resampler, self._endpointer = StreamResampler(self._rate), Endpointer(self._patience)
        self._rejected: list[_TimedAudio] = []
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
            self._partial = self._decoder.partial(self._front_end.frames(segment.samples))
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
        """Decodes the segment alone, then joined with those just rejected. A command across the pause wins."""
        frames, rate = self._front_end.frames(segment.samples), self._front_end.frames_per_second
        if not len(frames):
            return Result()
        audio = _TimedAudio(segment.samples, frames, segment.start / SAMPLE_RATE + np.arange(len(frames)) / rate)
        earlier = self._rejected[-_MOST_JOINED:]
        if self._was_cut and earlier:
            audio, earlier = _joined([earlier[-1], audio], rate), []
        if earlier and audio.times[0] - earlier[-1].times[-1] > _LONGEST_PAUSE:
            earlier = []
        while earlier and sum(len(part.frames) for part in (*earlier, audio)) > _LONGEST_JOINED * rate:
            del earlier[0]
        result = self._decide(audio)
        for first in range(len(earlier)):
            whole = self._decide(_joined([*earlier[first:], audio], rate), spot=False)
            if (
                whole.text
                and whole.words[0].start < audio.times[0] < whole.words[-1].end
                and (whole.urgent or not result.urgent or whole.confidence >= result.confidence)
            ):
                result = whole
                break
        if segment.cut:
            audio = audio.tail(round(_OVERLAP * rate), rate)
        self._rejected, self._was_cut = [] if result.text else [*earlier, audio], segment.cut
        return result

    def _decide(self, audio: _TimedAudio, spot: bool = True) -> Result:
        decoding = self._decoder.decode(UtteranceAudio(audio.frames, audio.samples))
        result = self._policy.decide(decoding, self._nbest, spot)
        return _in_stream_time(result, audio.times, self._front_end.frames_per_second)


def _joined(parts: list[_TimedAudio], rate: float) -> _TimedAudio:
    """Each earlier part's samples are cut or padded to whole frames, so that samples and frames stay in step."""
    samples = []
    for part in parts[:-1]:
        length = round(len(part.frames) * SAMPLE_RATE / rate)
        samples.append(np.pad(part.samples[:length], (0, max(0, length - len(part.samples)))))
    return _TimedAudio(
        np.concatenate([*samples, parts[-1].samples]),
        np.concatenate([part.frames for part in parts]),
        np.concatenate([part.times for part in parts]),
    )


def _in_stream_time(result: Result, times: np.ndarray, rate: float) -> Result:
    words = tuple(
        replace(
            word,
            start=round(float(times[round(word.start * rate)]), 3),
            end=round(float(times[round(word.end * rate) - 1]) + 1 / rate, 3),
        )
        for word in result.words
    )
    return replace(
        result, words=words, alternatives=tuple(_in_stream_time(other, times, rate) for other in result.alternatives)
    )
