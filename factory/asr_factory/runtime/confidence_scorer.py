"""The confidence of a candidate: how well it fits, what surrounds it, and whether a rival sentence fits better."""

from collections.abc import Sequence

import numpy as np

from asr_factory.bundle.bundle import Task
from asr_factory.runtime.decoding import Candidate, Decoding
from asr_factory.runtime.readings import meaning_of
from asr_factory.search.confidence import Calibration, probability
from asr_factory.search.confidence_features import DETAIL_MEASURES, LEAST_SHARE, SENTENCE_MEASURES
from asr_factory.search.surroundings import CONTEXT_MEASURES
from asr_factory.search.verification import linear_verdict, logistic, verifier_measures

NO_CONTEXT = np.zeros(len(CONTEXT_MEASURES))
RIVAL_REACH = 3.6  # seconds before a command in which a negator still counts: a word, and the longest pause

_LOOK_AHEAD = 0.8  # seconds after it
_BREATH = 0.3  # seconds of silence, across which nothing negates a call for help
_PROCLITIC = 0.3  # seconds from its start to the next word; the answer "no" is drawn out for longer
# On a rival's margin. A doubt goes against a risky command, and for a call for help.
_RISKY_MARGIN, _ORDINARY_MARGIN, _URGENT_MARGIN = -3.0, 0.25, 0.5
_UNCLEAR_MARGIN = 2.5  # more in unclear sound, where some rival or other wins by chance
_UNCLEAR_ENTROPY = (1.3, 1.9)  # of its phones' posteriors, from clear to unclear
_LONG_MARGIN, _USUAL_WORDS = 1.2, 5  # more for each e-fold of length, since each word is a chance for a rival
_SHARPNESS = 2.0  # log-odds for each unit of the margin


class ConfidenceScorer:
    """Threads may share it."""

    def __init__(self, task: Task, calibration: Calibration, frames_per_second: float) -> None:
        self._task, self._calibration, self._frames_per_second = task, calibration, frames_per_second
        self.verifier = calibration.verifier if task.kind == "grammar" else None
        self._negators = {phrase[-1] for phrase in task.rivals.get("negators", ())}

    def of_whole(self, decoding: Decoding, candidate: Candidate) -> float:
        """For a sentence that is taken to be the whole utterance."""
        if self.verifier:
            return self.in_context(candidate, decoding.context(candidate))
        if not self._task.meanings:
            return float(self.of_words(candidate).prod())
        if self._task.kind == "ngram":
            return self.between_fillers(candidate)
        return float(probability(self._calibration.sentence, candidate.sentence))

    def between_fillers(self, candidate: Candidate) -> float:
        return float(probability(self._calibration.spotted, candidate.sentence))

    def in_context(self, candidate: Candidate, context: np.ndarray, share: float | None = None) -> float:
        """Only a call for help may stand amid other words. Any other command could be changed by them.

        `share` stands in for the posterior of its meaning.
        """
        sentence = candidate.sentence.copy()
        if share is not None:
            sentence[SENTENCE_MEASURES.index("rivals")] = -np.log(max(share, LEAST_SHARE))
        if self.verifier:
            measures = verifier_measures(sentence, candidate.details, candidate.branching, context)
            verdict = self.verifier(measures, candidate.calm)
        else:
            seconds = (candidate.frames.stop - candidate.frames.start) / self._frames_per_second
            verdict = linear_verdict(self._calibration.sentence, self._calibration.spotted, sentence, context, seconds)
        return verdict.said if candidate.is_urgent else verdict.alone

    def at_best(self, decoding: Decoding, candidate: Candidate) -> float:
        """Whatever the speech around it turns out to be. A background excuses a poor fit, so silence is not best."""
        return max(self.in_context(candidate, context) for context in (NO_CONTEXT, decoding.context(candidate)))

    def of_words(self, candidate: Candidate) -> np.ndarray:
        return probability(self._calibration.word, candidate.words)

    def of_slots(self, candidate: Candidate, confidence: float) -> dict[str, float]:
        """A slot that all the close sentences agree on is surer than the whole."""
        whole = max(self.in_context(candidate, NO_CONTEXT), 1e-9) if candidate.reading.slot_shares else 1.0
        return {
            name: min(1.0, confidence * max(1.0, self.in_context(candidate, NO_CONTEXT, share) / whole))
            for name, share in candidate.reading.slot_shares.items()
        }

    def against_rivals(self, decoding: Decoding, candidate: Candidate, commands: Sequence[Candidate] = ()) -> float:
        """The probability that no negation, question or other number was said instead. Other `commands` are no part."""
        meaning = candidate.reading.meaning
        if not self._task.rivals or not meaning:
            return 1.0
        rival = decoding.best_rival(candidate, self._reach(decoding, candidate, commands))
        is_harmless = self._weighty(rival.words) == self._weighty(candidate.hypothesis.words)
        is_harmless |= bool(meaning.intent) and meaning_of(rival.words, self._task) == meaning
        shift = _URGENT_MARGIN if meaning.urgent else _RISKY_MARGIN if meaning.risky else _ORDINARY_MARGIN
        if self.verifier and not meaning.risky:
            excuse = np.interp(candidate.details[DETAIL_MEASURES.index("sharp_entropy")], _UNCLEAR_ENTROPY, (0, 1))
            shift += excuse * (_UNCLEAR_MARGIN if meaning.urgent else _UNCLEAR_MARGIN / 2)
            shift += _LONG_MARGIN * max(0, np.log(len(candidate.hypothesis.words) / _USUAL_WORDS))
        return 1.0 if is_harmless else float(logistic(_SHARPNESS * (rival.margin + shift)))

    def _weighty(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """Questions are made of frequent words, so only a sentence with a negator is stripped of them."""
        if self._negators.isdisjoint(words):
            return words
        return tuple(word for word in words if (word,) not in self._task.rivals.get("frequent", ()))

    def _may_belong(self, other: Candidate, candidate: Candidate, times: np.ndarray) -> bool:
        """Whether what was heard as another command may be words of this one's sentence. "No" is a command too."""
        start, words = times[candidate.frames.start], other.hypothesis.words
        if candidate.is_urgent:
            is_proclitic = words in self._task.rivals.get("proclitics", ()) and len(candidate.hypothesis.words) > 1
            return is_proclitic and 0 < start - times[other.frames.start] < _PROCLITIC
        gap = start - times[other.frames.stop - 1]
        return gap <= (RIVAL_REACH if candidate.is_risky else 2 * _BREATH) and not self._negators.isdisjoint(words)

    def _reach(self, decoding: Decoding, candidate: Candidate, commands: Sequence[Candidate]) -> slice:
        """The frames around the sentence that may belong to it."""
        times, own = decoding.times, candidate.frames
        first, last = times.searchsorted([times[own.start] - RIVAL_REACH, times[own.stop - 1] + _LOOK_AHEAD]).tolist()
        commands = [other for other in commands if not self._may_belong(other, candidate, times)]
        first = max([first, *(other.frames.stop for other in commands if other.frames.stop <= own.start)])
        last = min([last, *(other.frames.start for other in commands if other.frames.start >= own.stop)])
        if candidate.is_urgent:
            length = round(_BREATH * self._frames_per_second)
            pauses = np.flatnonzero(np.convolve(decoding.speech > 0.5, np.ones(length), "valid") == 0)
            first = max([first, *pauses[pauses + length <= own.start][-1:].tolist()])
            last = min([last, *(pauses[pauses >= own.stop][:1] + length).tolist()])
        return slice(first, last)
