"""Recognizing an endless stream: resampler → endpointer → front end → decoder → rejection policy.

No features are computed during silence.
"""

import numpy as np

from asr_factory.audio.endpointer import HOP, Endpointer
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.stream_resampler import StreamResampler
from asr_factory.errors import InputError
from asr_factory.runtime.by_segment import SegmentSearch
from asr_factory.runtime.continuous import ContinuousSearch
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result
from asr_factory.runtime.utterance_decoder import UtteranceDecoder

PATIENCE = 0.7  # seconds without speech that end an utterance
_BLOCK = 5 * HOP  # samples; all decisions fall on this grid, so that the chunks' sizes change nothing

# Partial results are spaced so that all of them together cost at most three final ones.
_PARTIAL_STEP = 0.5  # seconds that the segment must have grown by
_PARTIAL_GROWTH = 1.5  # and the factor


class Stream:
    """Made by `Recognizer.stream`, for one thread at a time. Its memory does not grow.

    How the audio is cut into chunks changes nothing.
    """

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
        self._waiting, self._blocks = np.zeros(0, np.float32), 0
        self._partial, self._partial_of = "", (-1, 0.0)
        path = self._front_end, self._decoder, self._policy
        self._search = (
            ContinuousSearch(*path, self._patience, self._nbest)
            if self._policy.spots
            else SegmentSearch(*path, self._nbest)
        )

    def feed(self, chunk: bytes | np.ndarray) -> list[Result]:
        """The utterances that ended in this chunk, with times since the stream began. A rejected one has no text.

        A chunk is bytes of mono 16-bit little-endian audio, or an array, of any size. An array of (samples, channels)
        is mixed 50 ms at a time: a dead channel is left out, and one in opposite phase is turned over. A sample that is
        not a number counts as silence, and one that is out of range is clipped.
        """
        return self._results(self._resampler.samples(chunk))

    def partial(self) -> str:
        """The words so far of an utterance that has not ended. They may change, and nothing is rejected.

        The sound since the last pause is recognized again only when it has grown by half.
        """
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
        ended = [*self._endpointer.feed(self._waiting), *filter(None, [self._endpointer.finish()])]
        results += self._search.step(self._blocks * _BLOCK / SAMPLE_RATE, ended, self._endpointer, is_last=True)
        self._start()
        return results

    def _results(self, samples: np.ndarray) -> list[Result]:
        samples, results = np.concatenate([self._waiting, samples]), []
        whole = len(samples) // _BLOCK * _BLOCK
        self._waiting = samples[whole:].copy()
        for block in samples[:whole].reshape(-1, _BLOCK):
            self._blocks += 1
            now = self._blocks * _BLOCK / SAMPLE_RATE
            results += self._search.step(now, self._endpointer.feed(block), self._endpointer)
        return results
