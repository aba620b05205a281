"""Continuous spotting in a stream. While there is sound, its last few seconds are searched every second and a half."""

from collections.abc import Callable
from math import inf

import numpy as np

from asr_factory.audio.endpointer import Endpointer, Segment
from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.calm import RecentTalk
from asr_factory.runtime.confidence_scorer import RIVAL_REACH
from asr_factory.runtime.decoding import Decoding
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.rejection import RejectionPolicy, Spotted
from asr_factory.runtime.result import Result
from asr_factory.runtime.sliding_front_end import SlidingFrontEnd
from asr_factory.runtime.timed_audio import LONGEST_PAUSE, TimedAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder

# All in seconds.
_STEP = 1.5  # between two searches, unless a command falls due sooner
_LOOK_AHEAD = 0.7  # what follows a sentence for this long has a say in its confidence
_URGENT_PATIENCE = 1.0  # a call for help never waits longer
_JITTER = 0.15  # a word's end may move this much from one search to the next
_SEARCHED = 6.0  # before a sentence that is new or undecided, where there are frames
_LONG_BEGINNING = 0.9
_LONG_SENTENCE = 1.0  # talk seldom comes near a command for this long
_SAME_MOMENT = 0.05


class ContinuousSearch:
    """Gives each command once, `patience` after its last word, whatever sound follows.

    A segment in which nothing was accepted gives one result without text.
    """

    def __init__(
        self,
        front_end: FrontEnd | WithPlp,
        decoder: UtteranceDecoder,
        policy: RejectionPolicy,
        patience: float,
        nbest: int,
    ) -> None:
        self._front_end, self._decoder, self._policy = SlidingFrontEnd(front_end), decoder, policy
        self._patience, self._nbest = patience, nbest
        self._talk = RecentTalk()
        self.on_near_miss: Callable[[NearMiss], None] = lambda _: None  # one may be told several times
        self._next_search = inf
        self._judged_until = 0.0  # a sentence that ended earlier has had its chance, unless it is undecided
        self._undecided_from = inf
        self._last: Result | None = None  # the last command
        self._has_answered = False  # in this segment

    def step(self, now: float, ended: list[Segment], endpointer: Endpointer, is_last: bool = False) -> list[Result]:
        """After the endpointer was fed up to `now`, and gave the segments that `ended`."""
        now, results = inf if is_last else now, []
        for segment in ended:
            self._front_end.end_segment(segment, self._undecided_from)
            results += [] if segment.cut else self._search(now, segment)
            results += [] if self._has_answered or not segment.cut else [Result()]
            self._has_answered = False
        if now + _SAME_MOMENT >= self._next_search:
            self._next_search = inf
            is_new = (so_far := endpointer.so_far()) and self._front_end.extend(so_far, self._undecided_from)
            results += self._search(now) if is_new or self._undecided_from < inf else []
        if endpointer.is_open:
            self._next_search = min(self._next_search, now + _STEP)
        return results

    def discount_talk(self, until: float) -> None:
        """No sound up to that time counts as talk."""
        self._talk = self._talk.at(until)

    def share_talk(self, other: "ContinuousSearch", its_time: float) -> None:
        """Before the first step: the room is as talkative as the other search knows it to be at `its_time`."""
        self._talk = other._talk.at(its_time)._replace(until=0.0)

    def _search(self, now: float, ended: Segment | None = None) -> list[Result]:
        """If a segment has `ended`, the quiet after it has lasted for `patience`."""
        since, heard = min(self._judged_until, self._undecided_from) - _JITTER, self._front_end.audio
        self._judged_until = self._front_end.until if ended else now - min(self._patience, _LOOK_AHEAD)
        self._undecided_from = self._next_search = inf
        if heard is None or not len((audio := heard.since(since - _SEARCHED)).times):
            return [Result()] if ended and not self._has_answered else []
        audio, decoding, found = self._spot_in_context(audio, since, now, ended is not None)
        results = self._decide(found, audio, now, ended is not None)
        if ended and not self._has_answered:
            results += self._as_a_whole(ended, audio, decoding)
        until = min(self._judged_until, self._undecided_from)
        self._talk = self._talk.with_talk(_talk_in(decoding, found, audio), decoding.powers, audio.times, until)
        return results

    def _spot_in_context(
        self, audio: TimedAudio, since: float, now: float, is_quiet: bool
    ) -> tuple[TimedAudio, Decoding, list[Spotted]]:
        """A command is rare, so only when one falls due is all the sound computed that could negate it."""
        settled = inf if is_quiet else self._judged_until + 2 * _SAME_MOMENT
        decoding, found = self._spot(audio, since, settled)
        command = next((one for one in found if one.is_accepted and one.looks_back), None)
        is_due = command and self._due(command, audio, is_quiet) <= now + _SAME_MOMENT
        if command and is_due and (longer := self._front_end.look_back(audio.times[command.hit.start] - RIVAL_REACH)):
            return longer, *self._spot(longer, since, settled)
        return audio, decoding, found

    def _decide(self, found: list[Spotted], audio: TimedAudio, now: float, is_quiet: bool) -> list[Result]:
        """Gives the commands that are due, and plans the search for those that are not."""
        dues, results = [self._due(spotted, audio, is_quiet) for spotted in found], list[Result]()
        for index, spotted in enumerate(found):
            due, end = dues[index], audio.time_after(spotted.hit.end)
            # What follows it at once may turn out to be another command, and so no part of this one.
            if spotted.is_promising and not spotted.is_accepted and index + 1 < len(found):
                following = found[index + 1].hit
                is_joined = audio.times[following.start] - end < _LOOK_AHEAD and not following.is_broken_off
                due = max(due, dues[index + 1]) if is_joined else due
            if due > now + _SAME_MOMENT:
                self._undecided_from = min(self._undecided_from, float(audio.times[spotted.hit.start]))
                if spotted.is_promising or spotted.hit.may_go_on:
                    self._next_search = min(self._next_search, due)
            elif spotted.is_accepted:
                precedes_risk = any(later.is_risky for later in found[index + 1 :])
                results += self._answer(audio.in_stream_time(spotted.result), precedes_risk)
            elif spotted.result.text:
                self.on_near_miss(NearMiss(audio.in_stream_time(spotted.result), spotted.reason))
        return results

    def _as_a_whole(self, segment: Segment, audio: TimedAudio, decoding: Decoding) -> list[Result]:
        """A faint command may be spotted nowhere, and still fit the whole of its segment."""
        start = audio.frame_at(segment.start / SAMPLE_RATE)
        whole = audio.in_stream_time(self._policy.decide_within(decoding, self._nbest, slice(start, None)))
        if not whole.text:
            if whole.alternatives and self._undecided_from == inf:
                self.on_near_miss(NearMiss(whole.alternatives[0], "unclear"))
            return [whole]
        return self._answer(whole) if self._undecided_from == inf else [Result()]

    def _spot(self, audio: TimedAudio, since: float, settled: float) -> tuple[Decoding, list[Spotted]]:
        decoding = self._decoder.decode(audio.utterance._replace(talk=self._talk.at(audio.times[-1])))
        return decoding, self._policy.spot(decoding, self._nbest, audio.frame_at(since), audio.frame_at(settled))

    def _due(self, spotted: Spotted, audio: TimedAudio, is_quiet: bool) -> float:
        """When to decide. A beginning waits for its end, unless it is already a call for help."""
        hit = spotted.hit
        if spotted.is_accepted and spotted.result.urgent:
            end = audio.time_after(round(spotted.result.words[-1].end * audio.rate))
            return 0 if is_quiet else end + min(self._patience, _URGENT_PATIENCE)
        if hit.is_broken_off:  # a long beginning may have been cut in mid-word, and gets one more search
            is_long = hit.end - hit.start >= _LONG_BEGINNING * audio.rate
            return audio.time_after(hit.end) + _STEP if is_long and not is_quiet else 0
        if hit.may_go_on:
            return audio.time_after(hit.end) + max(self._patience, LONGEST_PAUSE)
        patience = self._patience if spotted.is_promising else min(self._patience, _LOOK_AHEAD)
        if spotted.lacks_pause:  # what follows may be a call, too little of which has been heard to spot it
            patience = max(patience, _LOOK_AHEAD + _STEP)
        return 0 if is_quiet else audio.time_after(hit.end) + patience

    def _answer(self, result: Result, precedes_risk: bool = False) -> list[Result]:
        """Nothing if it repeats the last command in the same breath. Its sound is kept if it may negate the next."""
        last, self._last, self._has_answered = self._last, result, True
        is_kept = self._policy.may_negate(result) or (precedes_risk and not result.urgent)
        self._front_end.forget(result.words[0].start if is_kept else result.words[-1].end)
        self._talk = self._talk.at(result.words[-1].end)
        self._undecided_from = inf
        if last is None or result.words[0].start - last.words[-1].end >= self._patience:
            return [result]
        return [] if _meaning(result) == _meaning(last) else [result]


def _talk_in(decoding: Decoding, found: list[Spotted], audio: TimedAudio) -> np.ndarray:
    """Seconds for each frame. A command that was nearly heard is no talk, or each miss would make the next likelier."""
    talk = decoding.speech / audio.rate
    for spotted in found:
        if spotted.is_promising and spotted.hit.end - spotted.hit.start >= _LONG_SENTENCE * audio.rate:
            talk[spotted.hit.start : spotted.hit.end] = 0
    return talk


def _meaning(result: Result) -> object:
    return (result.intent, result.slots) if result.intent else result.text
