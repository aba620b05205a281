"""Decoding a stream one segment at a time: for n-grams, and for a grammar that rejects nothing."""

from functools import reduce

from asr_factory.audio.endpointer import Endpointer, Segment
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result
from asr_factory.runtime.timed_audio import LONGEST_PAUSE, TimedAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder

# A slow speaker's command may span several segments, so rejected ones are joined with the next.
_LONGEST_JOINED = 8.0  # seconds of sound
_MOST_JOINED = 3  # earlier segments
_OVERLAP = 2.0  # seconds before a cut in unbroken sound that are decoded again


class SegmentSearch:
    """Gives one result for each segment. The front end sees each segment as a whole."""

    def __init__(
        self, front_end: FrontEnd | WithPlp, decoder: UtteranceDecoder, policy: RejectionPolicy, nbest: int
    ) -> None:
        self._front_end, self._decoder, self._policy, self._nbest = front_end, decoder, policy, nbest
        self._rejected: list[TimedAudio] = []
        self._was_cut = False

    def step(self, now: float, ended: list[Segment], endpointer: Endpointer, is_last: bool = False) -> list[Result]:
        return [self._recognize(segment) for segment in ended]

    def _recognize(self, segment: Segment) -> Result:
        """Decodes the segment alone, then joined with those just rejected. A command across the pause wins."""
        audio = TimedAudio.of(self._front_end, segment.start, segment.samples)
        if not len(audio.frames):
            return Result()
        earlier = self._rejected[-_MOST_JOINED:]
        if self._was_cut and earlier:
            audio, earlier = earlier[-1].followed_by(audio), []
        if earlier and audio.times[0] - earlier[-1].times[-1] > LONGEST_PAUSE:
            earlier = []
        while earlier and sum(len(part.frames) for part in (*earlier, audio)) > _LONGEST_JOINED * audio.rate:
            del earlier[0]
        result = self._decide(audio)
        for first in range(len(earlier)):
            whole = self._decide(reduce(TimedAudio.followed_by, [*earlier[first:], audio]))
            if (
                whole.text
                and whole.words[0].start < audio.times[0] < whole.words[-1].end
                and (whole.urgent or not result.urgent or whole.confidence >= result.confidence)
            ):
                result = whole
                break
        self._rejected = [] if result.text else [*earlier, audio.tail(_OVERLAP) if segment.cut else audio]
        self._was_cut = segment.cut
        return result

    def _decide(self, audio: TimedAudio) -> Result:
        return audio.in_stream_time(self._policy.decide(self._decoder.decode(audio.utterance), self._nbest))
