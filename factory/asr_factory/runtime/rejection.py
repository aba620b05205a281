"""The rejection policy: whether an utterance's best sentence is a command, holds an urgent one, or is neither."""

from dataclasses import replace

from asr_factory.bundle.bundle import Task
from asr_factory.errors import InputError
from asr_factory.runtime.result import Result, Word
from asr_factory.runtime.utterance_decoder import Candidate, Decoding
from asr_factory.search.confidence import Calibration, probability

THRESHOLD = 0.3  # the default: a result of lower confidence is rejected

# Factors on the odds of the rejection threshold.
_URGENT_ODDS = 0.5  # accept a call for help more readily
_SPOTTED_ODDS = 2.0  # keyword spotting has more chance matches
_EARLY_REJECT_ODDS = 0.25  # below this, skip the n-best search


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

    def decide(self, decoding: Decoding, nbest: int = 1, spot: bool = True) -> Result:
        """The best sentence if it is accepted, or else a result without text.

        With `spot`, an utterance that is rejected as a whole is searched again for an urgent command among other words.
        """
        found = decoding.candidates(nbest, self._is_loose, self._is_hopeless if self._threshold else None)
        results = [self._result(candidate, self._is_loose) for candidate in found]
        if found and self._accepts(found[0], results[0]):
            return replace(results[0], alternatives=tuple(results[1:]))
        rejected = tuple(results[: nbest - 1])
        if spot and (call := self._spot_urgent_call(decoding)):
            return replace(call, alternatives=rejected)
        return Result(confidence=results[0].confidence if results else 0.0, alternatives=rejected)

    def _accepts(self, candidate: Candidate, result: Result) -> bool:
        if not self._threshold:
            return True
        return bool(candidate.meaning) and self._passes(result, _URGENT_ODDS if result.urgent else 1.0)

    def _spot_urgent_call(self, decoding: Decoding) -> Result | None:
        if not self._threshold or self._is_loose or not (self._task.meanings and self._task.meanings.urgent):
            return None
        found = decoding.candidates(among_others=True, hopeless=lambda best: not self._is_urgent_call(best))
        return self._result(found[0], True) if found and self._is_urgent_call(found[0]) else None

    def _is_hopeless(self, best: Candidate) -> bool:
        return not self._passes(self._result(best, self._is_loose), _EARLY_REJECT_ODDS)

    def _is_urgent_call(self, spotted: Candidate) -> bool:
        is_urgent = bool(spotted.meaning and spotted.meaning.urgent)
        return is_urgent and self._passes(self._result(spotted, True), _SPOTTED_ODDS)

    def _passes(self, result: Result, odds: float) -> bool:
        """True if the confidence reaches the threshold, after the threshold's odds are multiplied by `odds`."""
        return result.confidence >= odds * self._threshold / (odds * self._threshold + 1 - self._threshold)

    def _result(self, candidate: Candidate, spotted: bool) -> Result:
        calibration, meaning = self._calibration, candidate.meaning
        words = probability(calibration.word, candidate.words)
        if self._task.meanings:
            confidence = float(
                probability(calibration.spotted if spotted else calibration.sentence, candidate.sentence)
            )
        else:
            confidence = float(words.prod())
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
