"""The stream of a listener that never stops: its times go on across stalls, and it tells of near misses."""

from collections import deque
from dataclasses import replace

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.continuous import ContinuousSearch
from asr_factory.runtime.near_miss import NearMiss, overlaps, span
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.runtime.result import Result, Word

_NBEST = 3
_LEAST_CONFIDENCE = 0.005  # of a near miss; below it is all other talk
_REMEMBERED = 8  # sentences, since one stretch of sound is searched several times


class WatchedStream:
    """For blocks at 16 kHz. Its times count from `start` seconds."""

    def __init__(self, recognizer: Recognizer, patience: float, start: float = 0.0) -> None:
        self._stream = recognizer.stream(patience=patience, nbest=_NBEST)
        self._origin, self._fed = start, 0  # of the inner stream, which starts again after `finish`
        self._told: deque[Result] = deque(maxlen=_REMEMBERED)
        self._near_misses: list[NearMiss] = []
        self._watch()

    @property
    def now(self) -> float:
        return self._origin + self._fed / SAMPLE_RATE

    @property
    def has_sound(self) -> bool:
        """Whether it was fed since it last finished."""
        return self._fed > 0

    def feed(self, block: np.ndarray) -> tuple[list[Result], list[NearMiss]]:
        self._fed += len(block)
        return self._news(self._stream.feed(block))

    def finish(self) -> tuple[list[Result], list[NearMiss]]:
        news = self._news(self._stream.finish())
        self._origin, self._fed = self.now, 0
        self._watch()
        return news

    def partial(self) -> str:
        return self._stream.partial()

    def discount_talk(self, until: float) -> None:
        """The sound up to then is the box's own voice, which must not make the room count as talkative."""
        if search := self._search:
            search.discount_talk(until - self._origin)

    def share_talk(self, other: "WatchedStream") -> None:
        """Takes over how talkative the room has been, so that a television does not answer for the person."""
        if (search := self._search) and (known := other._search):
            search.share_talk(known, other._fed / SAMPLE_RATE)

    @property
    def _search(self) -> ContinuousSearch | None:
        search = self._stream._search  # not offered, since Stream's names are public
        return search if isinstance(search, ContinuousSearch) else None

    def _watch(self) -> None:
        if search := self._search:
            search.on_near_miss = self._near_misses.append

    def _news(self, results: list[Result]) -> tuple[list[Result], list[NearMiss]]:
        results, misses = [_later(result, self._origin) for result in results], []
        commands = [result for result in results if result.text]
        for guess, reason in sorted(self._near_misses, key=lambda miss: -miss.guess.confidence):
            guess = _later(guess, self._origin)
            if guess.confidence >= _LEAST_CONFIDENCE and not any(_covers(o, guess) for o in (*commands, *self._told)):
                misses.append(NearMiss(guess, reason))
                self._told.append(guess)
        self._told.extend(commands)
        self._near_misses.clear()
        return results, misses


def _covers(told: Result, guess: Result) -> bool:
    """Whether the guess is the same sound again, and no better. Only a call for help covers a call for help."""
    return overlaps(guess, *span(told)) and told.confidence >= guess.confidence and told.urgent >= guess.urgent


def _later(result: Result, seconds: float) -> Result:
    def moved(word: Word) -> Word:
        return replace(word, start=round(word.start + seconds, 3), end=round(word.end + seconds, 3))

    alternatives = tuple(_later(other, seconds) for other in result.alternatives)
    return replace(result, words=tuple(map(moved, result.words)), alternatives=alternatives)
