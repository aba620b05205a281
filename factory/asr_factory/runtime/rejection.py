"""The rejection policy: whether an utterance's best sentence is a command, holds an urgent one, or is neither."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from math import inf
from typing import NamedTuple

from asr_factory.bundle.bundle import Task
from asr_factory.errors import InputError
from asr_factory.runtime.confidence_scorer import NO_CONTEXT, ConfidenceScorer
from asr_factory.runtime.decoding import Candidate, Decoding
from asr_factory.runtime.near_miss import Reason
from asr_factory.runtime.result import Result, Word
from asr_factory.search.confidence import Calibration
from asr_factory.search.spotting import Hit

THRESHOLD = 0.3  # the default: a result of lower confidence is rejected

# Factors on the odds of the rejection threshold.
_URGENT_ODDS = 0.5  # accept a call for help more readily
_RISKY_ODDS = 4.0  # such as cancelling an alarm
_SPOTTED_ODDS = 2.0  # without a verifier: keyword spotting has more chance matches
_EARLY_REJECT_ODDS = 0.25  # below this, skip the n-best search

_JOINED = 0.25  # seconds between two words of one sentence, at most
_LIKELY_COMMAND = 0.3  # the confidence, taken alone, from which a neighbour is no longer other speech


def _odds_factor(is_urgent: bool, is_risky: bool) -> float:
    return _URGENT_ODDS if is_urgent else _RISKY_ODDS if is_risky else 1.0


def highest_threshold(result: Result, task: Task) -> float:
    """The highest that the result's confidence passes."""
    factor = _odds_factor(result.urgent, bool(task.meanings and result.intent in task.meanings.risky))
    return result.confidence / (result.confidence + factor * (1 - result.confidence))


def _runs_into_risk(other: Candidate, candidate: Candidate, decoding: Decoding) -> bool:
    """An ordinary command just before a risky one may be its misheard beginning, with the negator."""
    gap = decoding.times[candidate.frames.start] - decoding.times[other.frames.stop - 1]
    return candidate.is_risky and not (other.is_urgent or other.is_risky) and 0 <= gap < _JOINED


class Spotted(NamedTuple):
    hit: Hit
    result: Result  # with its text, even if it is not accepted
    is_accepted: bool
    is_promising: bool  # it would have a chance with silence around it
    looks_back: bool = False  # whether a negator seconds before it would be the same speaker's, or must not be missed
    is_risky: bool = False
    lacks_pause: bool = False  # it would be accepted but for the speech around it
    reason: Reason = "unclear"  # why it is not accepted, if it is not


class RejectionPolicy:
    """Calibrates confidences and compares them with the threshold. Threads may share it.

    A task without a grammar rejects nothing, and neither does a threshold of 0.
    """

    def __init__(
        self, task: Task, calibration: Calibration, frames_per_second: float, threshold: float | None = None
    ) -> None:
        threshold = THRESHOLD if threshold is None else threshold
        if not 0 <= threshold <= 1:
            raise InputError("threshold", f"cannot be {threshold}", "Give one from 0, which rejects nothing, to 1.")
        self._task, self._frames_per_second = task, frames_per_second
        self._scorer = ConfidenceScorer(task, calibration, frames_per_second)
        self._threshold = threshold if task.meanings else 0.0
        self._is_loose = task.kind == "ngram" and task.meanings is not None  # a grammar compiled as an n-gram

    @property
    def spots(self) -> bool:
        """Whether commands are sought anywhere in a stream's sound."""
        return bool(self._threshold) and not self._is_loose

    def may_negate(self, result: Result) -> bool:
        """Whether it is a bare "no", which may turn out to be the first word of a negation."""
        return (result.text,) in self._task.rivals.get("negators", ())

    def decide(self, decoding: Decoding, nbest: int = 1) -> Result:
        """The best sentence if it is accepted, or else a result without text.

        An utterance that is rejected as a whole is searched again for an urgent command among other words.
        """
        whole = self.decide_within(decoding, nbest)
        if whole.text or not (self.spots and self._task.meanings and self._task.meanings.has_urgent):
            return whole
        if self._scorer.verifier:
            calls = [found.result for found in self.spot(decoding) if found.is_accepted and found.result.urgent]
        else:
            calls = self._call_between_fillers(decoding)
        call = max(calls, key=lambda result: result.confidence, default=None)
        return replace(call, alternatives=whole.alternatives) if call else whole

    def decide_within(self, decoding: Decoding, nbest: int = 1, frames: slice = slice(0, None)) -> Result:
        """Takes these frames for one sentence."""

        def is_hopeless(best: Candidate) -> bool:
            return not self._passes(self._scorer.of_whole(decoding, best), _EARLY_REJECT_ODDS)

        if not (found := decoding.candidates(nbest, self._is_loose, is_hopeless if self._threshold else None, frames)):
            return Result()
        result = self._judged(decoding, found, [self._scorer.of_whole(decoding, candidate) for candidate in found])
        if self._accepts(found[0], result.confidence):
            return result
        guesses = replace(result, alternatives=()), *result.alternatives
        return Result(confidence=result.confidence, alternatives=guesses[: nbest - 1])

    def spot(self, decoding: Decoding, nbest: int = 1, since: int = 0, settled: float = inf) -> list[Spotted]:
        """Each place where a sentence may be, if it ends after the frame `since`.

        One that ends after the frame `settled` will be judged again, and meets its rivals only then.
        """
        everything, scorer = decoding.hits(), self._scorer
        hits = [hit for hit in everything if not hit.is_broken_off]

        def is_hopeless(best: Candidate) -> bool:
            return not self._passes(scorer.at_best(decoding, best), _EARLY_REJECT_ODDS)

        @cache
        def candidates(hit: Hit) -> list[Candidate]:
            found = (decoding.candidates(nbest, hopeless=is_hopeless, within=own) for own in decoding.frames_of(hit))
            return max(filter(None, found), key=lambda own: scorer.of_whole(decoding, own[0]), default=[])

        @cache
        def is_command(hit: Hit) -> bool:
            return bool(found := candidates(hit)) and scorer.at_best(decoding, found[0]) >= _LIKELY_COMMAND

        def spotted(hit: Hit) -> Spotted:
            if hit.is_broken_off or not (found := candidates(hit)) or is_hopeless(found[0]):
                return Spotted(hit, Result(), False, False)
            commands = [candidates(other)[0] for other in hits if other != hit and is_command(other)]
            commands = [other for other in commands if not _runs_into_risk(other, found[0], decoding)]
            confidences = [scorer.in_context(candidate, decoding.context(candidate, commands)) for candidate in found]
            result = self._judged(decoding, found, confidences, commands, found[0].frames.stop <= settled)
            looks_back = found[0].is_risky or (found[0].calm > 0 and not found[0].is_urgent)
            lacks_pause = not self._accepts(found[0], confidences[0]) and not found[0].is_urgent
            lacks_pause = lacks_pause and self._accepts(found[0], scorer.in_context(found[0], NO_CONTEXT))
            is_accepted = self._accepts(found[0], result.confidence)
            reason = "unclear" if is_accepted else self._why_not(found[0], confidences[0])
            return Spotted(hit, result, is_accepted, True, looks_back, found[0].is_risky, lacks_pause, reason)

        return [spotted(hit) for hit in everything if hit.end > since]

    def _why_not(self, candidate: Candidate, before_rivals: float) -> Reason:
        if self._accepts(candidate, before_rivals):
            return "rival"
        if self._accepts(candidate, self._scorer.in_context(candidate, NO_CONTEXT)):
            return "context"
        in_calm = self._scorer.in_context(replace(candidate, calm=1.0), NO_CONTEXT)
        return "talk" if self._accepts(candidate, in_calm) else "unclear"

    def _call_between_fillers(self, decoding: Decoding) -> list[Result]:
        """How a clip is searched without a verifier."""

        def is_call(candidate: Candidate) -> bool:
            return candidate.is_urgent and self._passes(self._scorer.between_fillers(candidate), _SPOTTED_ODDS)

        found = filter(is_call, decoding.candidates(among_others=True, hopeless=lambda best: not is_call(best)))
        results = [self._judged(decoding, [call], [self._scorer.between_fillers(call)]) for call in found]
        return [result for result in results if self._passes(result.confidence, _SPOTTED_ODDS)]

    def _judged(
        self,
        decoding: Decoding,
        found: list[Candidate],
        confidences: list[float],
        commands: Sequence[Candidate] = (),
        is_final: bool = True,
    ) -> Result:
        """The first, with the rest as alternatives. If it would be accepted so far, it must now beat its rivals."""
        is_tested = is_final and self._accepts(found[0], confidences[0])
        factor = self._against_rivals(decoding, found[0], commands) if is_tested else 1.0
        first, *rest = (self._result(one, factor * own) for one, own in zip(found, confidences, strict=True))
        return replace(first, alternatives=tuple(rest))

    def _against_rivals(self, decoding: Decoding, candidate: Candidate, commands: Sequence[Candidate]) -> float:
        """A command before it that loses to its own rivals may have swallowed this one's negator."""
        standing = [
            other
            for other in commands
            if other.frames.start > candidate.frames.start
            or self._scorer.against_rivals(decoding, other, [candidate]) >= _LIKELY_COMMAND
        ]
        return self._scorer.against_rivals(decoding, candidate, standing)

    def _accepts(self, candidate: Candidate, confidence: float) -> bool:
        if not self._threshold:
            return True
        meaning = candidate.reading.meaning
        return meaning is not None and self._passes(confidence, _odds_factor(meaning.urgent, meaning.risky))

    def _passes(self, confidence: float, odds: float) -> bool:
        """True if the confidence reaches the threshold, after the threshold's odds are multiplied by `odds`."""
        return round(confidence, 4) >= odds * self._threshold / (odds * self._threshold + 1 - self._threshold)

    def _result(self, candidate: Candidate, confidence: float) -> Result:
        meaning, rate, written = candidate.reading.meaning, self._frames_per_second, self._task.written
        words = zip(candidate.hypothesis.spans, self._scorer.of_words(candidate).tolist(), strict=True)
        return Result(
            text=written(candidate.hypothesis.words),
            intent=meaning.intent if meaning else None,
            slots=dict(meaning.slots) if meaning else {},
            confidence=round(confidence, 4),
            words=tuple(
                Word(written([span.word]), span.start / rate, span.end / rate, round(max(own, confidence), 4))
                for span, own in words
            ),
            urgent=candidate.is_urgent,
            slot_confidences={
                name: round(own, 4) for name, own in self._scorer.of_slots(candidate, confidence).items()
            },
            homophones=tuple(
                Result(written(spelling), other.intent, dict(other.slots), round(confidence, 4), urgent=other.urgent)
                for spelling, other in candidate.reading.homophones
            ),
        )
