"""The rejection policy: whether an utterance's best sentence is a command, holds an urgent one, or is neither."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from asr_factory.bundle.bundle import Task
from asr_factory.errors import InputError
from asr_factory.runtime.result import Result, Word
from asr_factory.runtime.utterance_decoder import Candidate, Decoding
from asr_factory.search.confidence import Calibration, probability
from asr_factory.search.spotting import Hit
from asr_factory.search.verification import CONTEXT_MEASURES, linear_verdict, verifier_measures

THRESHOLD = 0.3  # the default: a result of lower confidence is rejected

# Factors on the odds of the rejection threshold.
_URGENT_ODDS = 0.5  # accept a call for help more readily
_SPOTTED_ODDS = 2.0  # without a verifier: keyword spotting has more chance matches
_EARLY_REJECT_ODDS = 0.25  # below this, skip the n-best search

_LIKELY_COMMAND = 0.5  # the confidence, taken alone, from which a neighbour is no longer other speech
_NO_CONTEXT = np.zeros(len(CONTEXT_MEASURES))


class Spotted(NamedTuple):
    hit: Hit
    result: Result  # with its text, even if it is not accepted
    is_accepted: bool
    is_promising: bool  # it would have a chance with silence around it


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
        self._task, self._calibration, self._frames_per_second = task, calibration, frames_per_second
        self._threshold = threshold if task.meanings else 0.0
        self._is_loose = task.kind == "ngram" and task.meanings is not None  # a grammar compiled as an n-gram
        self._verifier = calibration.verifier if task.kind == "grammar" else None

    @property
    def spots(self) -> bool:
        """Whether commands are sought anywhere in a stream's sound."""
        return bool(self._threshold) and not self._is_loose

    def decide(self, decoding: Decoding, nbest: int = 1) -> Result:
        """The best sentence if it is accepted, or else a result without text.

        An utterance that is rejected as a whole is searched again for an urgent command among other words.
        """
        whole = self.decide_within(decoding, nbest, slice(0, None))
        if whole.text or not (self.spots and self._task.meanings and self._task.meanings.urgent):
            return whole
        if self._verifier:
            calls = [found.result for found in self.spot(decoding) if found.is_accepted and found.result.urgent]
        else:
            calls = self._call_between_fillers(decoding)
        call = max(calls, key=lambda result: result.confidence, default=None)
        return replace(call, alternatives=whole.alternatives) if call else whole

    def decide_within(self, decoding: Decoding, nbest: int, frames: slice) -> Result:
        """Takes these frames for one sentence."""

        def confidence(candidate: Candidate) -> float:
            return self._whole_confidence(decoding, candidate)

        def is_hopeless(best: Candidate) -> bool:
            return not self._passes(confidence(best), _EARLY_REJECT_ODDS)

        found = decoding.candidates(nbest, self._is_loose, is_hopeless if self._threshold else None, frames)
        results = [self._result(candidate, confidence(candidate)) for candidate in found]
        if found and self._accepts(found[0], results[0].confidence):
            return replace(results[0], alternatives=tuple(results[1:]))
        return Result(confidence=results[0].confidence if results else 0.0, alternatives=tuple(results[: nbest - 1]))

    def spot(self, decoding: Decoding, nbest: int = 1, since: int = 0) -> list[Spotted]:
        """Each place where a sentence may be, if it ends after the frame `since`."""
        hits = [hit for hit in decoding.hits() if hit.may_go_on or hit.whole_until > hit.start]

        def is_hopeless(best: Candidate) -> bool:
            return not self._passes(self._spotted_confidence(best, _NO_CONTEXT), _EARLY_REJECT_ODDS)

        @cache
        def candidates(hit: Hit) -> list[Candidate]:
            end = hit.whole_until if hit.whole_until > hit.start else hit.end
            return decoding.candidates(nbest, hopeless=is_hopeless, within=slice(hit.start, end))

        def judged(hit: Hit) -> Spotted:
            if not (found := candidates(hit)) or is_hopeless(found[0]):
                return Spotted(hit, Result(), False, False)
            others = [best for other in hits if other != hit for best in candidates(other)[:1]]
            commands = [best for best in others if self._spotted_confidence(best, _NO_CONTEXT) >= _LIKELY_COMMAND]
            first, *rest = (
                self._result(one, self._spotted_confidence(one, decoding.context(one, commands))) for one in found
            )
            return Spotted(hit, replace(first, alternatives=tuple(rest)), self._accepts(found[0], first.confidence), True)

        return [judged(hit) for hit in hits if hit.end > since]

    def _whole_confidence(self, decoding: Decoding, candidate: Candidate) -> float:
        if self._verifier:
            return self._spotted_confidence(candidate, decoding.context(candidate))
        if not self._task.meanings:
            return float(probability(self._calibration.word, candidate.words).prod())
        weights = self._calibration.spotted if self._is_loose else self._calibration.sentence
        return float(probability(weights, candidate.sentence))

    def _spotted_confidence(self, candidate: Candidate, context: np.ndarray) -> float:
        """Only a call for help may stand amid other words. Any other command could be negated by them."""
        if self._verifier:
            verdict = self._verifier(verifier_measures(candidate.sentence, candidate.details, context))
        else:
            seconds = (candidate.frames.stop - candidate.frames.start) / self._frames_per_second
            weights = self._calibration.sentence, self._calibration.spotted
            verdict = linear_verdict(*weights, candidate.sentence, context, seconds)
        return verdict.said if candidate.meaning and candidate.meaning.urgent else verdict.alone

    def _call_between_fillers(self, decoding: Decoding) -> list[Result]:
        """How a clip is searched without a verifier."""

        def is_call(candidate: Candidate) -> bool:
            is_urgent = bool(candidate.meaning and candidate.meaning.urgent)
            return is_urgent and self._passes(confidence(candidate), _SPOTTED_ODDS)

        def confidence(candidate: Candidate) -> float:
            return float(probability(self._calibration.spotted, candidate.sentence))

        found = decoding.candidates(among_others=True, hopeless=lambda best: not is_call(best))
        return [self._result(candidate, confidence(candidate)) for candidate in found if is_call(candidate)]

    def _accepts(self, candidate: Candidate, confidence: float) -> bool:
        if not self._threshold:
            return True
        meaning = candidate.meaning
        return meaning is not None and self._passes(confidence, _URGENT_ODDS if meaning.urgent else 1.0)

    def _passes(self, confidence: float, odds: float) -> bool:
        """True if the confidence reaches the threshold, after the threshold's odds are multiplied by `odds`."""
        return round(confidence, 4) >= odds * self._threshold / (odds * self._threshold + 1 - self._threshold)

    def _result(self, candidate: Candidate, confidence: float) -> Result:
        meaning, words = candidate.meaning, probability(self._calibration.word, candidate.words)
        rate, spans = self._frames_per_second, candidate.hypothesis.spans
        return Result(
            text=self._task.written(candidate.hypothesis.words),
            intent=meaning.intent if meaning else None,
            slots=dict(meaning.slots) if meaning else {},
            confidence=round(confidence, 4),
            words=tuple(
                Word(
                    self._task.written([span.word]), span.start / rate, span.end / rate, round(max(own, confidence), 4)
                )
                for span, own in zip(spans, words.tolist(), strict=True)
            ),
            urgent=bool(meaning and meaning.urgent),
        )
