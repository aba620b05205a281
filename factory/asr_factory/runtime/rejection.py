"""From a clip's candidates to a result: a command, an urgent one among other words, or nothing."""

from dataclasses import replace

from asr_factory.bundle.bundle import Bundle
from asr_factory.errors import InputError
from asr_factory.runtime.result import Result, Word
from asr_factory.runtime.utterance_decoder import Candidate, Decodable, UtteranceDecoder
from asr_factory.search.confidence import probability

THRESHOLD = 0.3
# On the threshold's odds. Words among others have far more chances to fit by accident.
_URGENT, _SPOTTED, _HOPELESS = 0.5, 2.0, 0.25


class RejectionPolicy:
    def __init__(self, bundle: Bundle, threshold: float | None = None) -> None:
        threshold = THRESHOLD if threshold is None else threshold
        if not 0 <= threshold <= 1:
            raise InputError("threshold", f"cannot be {threshold}", "Give one from 0, which rejects nothing, to 1.")
        self.listener = UtteranceDecoder(bundle.acoustics, bundle.task, bundle.learned)
        self._task, self._calibration = self.listener.task, bundle.calibration
        self._threshold = threshold if self._task.meanings else 0.0
        self._is_loose = self._task.kind == "ngram" and self._task.meanings is not None

    def decide(self, hearing: Decodable, nbest: int = 1, spot: bool = True) -> Result:
        """With `spot`, a clip that is no command as a whole is searched for an urgent one."""
        found = hearing.candidates(nbest, self._is_loose, self._is_hopeless if self._threshold else None)
        results = [self._result(candidate, self._is_loose) for candidate in found]
        odds = _URGENT if results and results[0].urgent else 1.0
        if results and (not self._threshold or (found[0].meaning and self._passes(results[0], odds))):
            return replace(results[0], alternatives=tuple(results[1:]))
        if spot and self._threshold and not self._is_loose and self._task.meanings and self._task.meanings.urgent:
            for candidate in hearing.candidates(1, True, lambda best: not self._is_urgent_call(best)):
                if self._is_urgent_call(candidate):
                    return replace(self._result(candidate, True), alternatives=tuple(results[: nbest - 1]))
        return Result(confidence=results[0].confidence if results else 0.0, alternatives=tuple(results[: nbest - 1]))

    def _is_hopeless(self, best: Candidate) -> bool:
        return not self._passes(self._result(best, self._is_loose), _HOPELESS)

    def _is_urgent_call(self, spotted: Candidate) -> bool:
        return bool(spotted.meaning and spotted.meaning.urgent) and self._passes(self._result(spotted, True), _SPOTTED)

    def _passes(self, result: Result, odds: float) -> bool:
        return result.confidence >= odds * self._threshold / (odds * self._threshold + 1 - self._threshold)

    def _result(self, candidate: Candidate, spotted: bool) -> Result:
        calibration, meaning = self._calibration, candidate.meaning
        words = probability(calibration.word, candidate.words)
        if self._task.meanings:
            sure = float(probability(calibration.spotted if spotted else calibration.sentence, candidate.sentence))
        else:
            sure = float(words.prod())
        rate, spans = self.listener.model.front_end.frames_per_second, candidate.hypothesis.spans
        return Result(
            text=self._task.written(candidate.hypothesis.words),
            intent=meaning.intent if meaning else None,
            slots=dict(meaning.slots) if meaning else {},
            confidence=round(sure, 4),
            words=tuple(
                Word(self._task.written([span.word]), span.start / rate, span.end / rate, round(max(own, sure), 4))
                for span, own in zip(spans, words.tolist(), strict=True)
            ),
            urgent=bool(meaning and meaning.urgent),
        )
