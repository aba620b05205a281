"""The searches over one utterance: the n-best list with its confidence features, spotting, and rivals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, SILENT
from asr_factory.audio.levels import speech_band_powers, speech_level
from asr_factory.runtime.decodable import Decodable
from asr_factory.runtime.readings import Reading, readings
from asr_factory.runtime.searches import Searches
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.confidence import posteriors, word_posterior
from asr_factory.search.confidence_features import ConfidenceFeatures
from asr_factory.search.decoder import Scorer
from asr_factory.search.fillers import PhoneLoopScores
from asr_factory.search.lattice import Hypothesis, Span
from asr_factory.search.rivals import Rival
from asr_factory.search.spotting import Hit
from asr_factory.search.surroundings import Surroundings
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.search.verification import logistic

_POSTERIOR_NBEST = 10  # sentences over which posteriors are computed
_POSTERIOR_BEAM = 6.0  # a sentence further behind the best has a negligible posterior
_ALIGNMENT_BEAM = 400.0
_VAD_SHARPNESS = 6.0  # log-odds for each unit by which the best phone beats silence
_FAINT_END, _PAUSE_EDGE = 0.6, 0.12  # seconds
_FAINT_SPEECH = 0.1  # a probability
_SQUEEZED = 1.5  # a word no longer than this many times its least length may not have been said


@dataclass(frozen=True)
class Candidate:
    """An entry of the n-best list."""

    reading: Reading
    sentence: np.ndarray  # confidence features: (SENTENCE_MEASURES,)
    words: np.ndarray  # confidence features: (words, WORD_MEASURES)
    details: np.ndarray  # confidence features: (DETAIL_MEASURES,)
    calm: float  # 0 if much talk at its level came before it
    branching: float  # the log of how many ways its first word could have gone on

    @property
    def hypothesis(self) -> Hypothesis:
        return self.reading.hypothesis

    @property
    def is_urgent(self) -> bool:
        return bool(self.reading.meaning and self.reading.meaning.urgent)

    @property
    def is_risky(self) -> bool:
        return bool(self.reading.meaning and self.reading.meaning.risky)

    @property
    def frames(self) -> slice:
        return slice(self.hypothesis.spans[0].start, self.hypothesis.spans[-1].end)


class Decoding:
    """The searches over one utterance, for one thread. They share its scores and confidence features."""

    def __init__(self, searches: Searches, utterance: UtteranceAudio, decodable: Decodable) -> None:
        self.utterance, self._searches, self._decodable = utterance, searches, decodable
        self._features: dict[tuple[Span, ...], ConfidenceFeatures | None] = {}
        self._phone_loop_scores: PhoneLoopScores | None = None
        self._speech: np.ndarray | None = None
        self._powers: np.ndarray | None = None

    def under(self, searches: Searches) -> "Decoding":
        """The same scores for another grammar over the same model."""
        other = Decoding(searches, self.utterance, self._decodable)
        other._phone_loop_scores = self._phone_loop
        return other

    def candidates(
        self,
        count: int = 1,
        among_others: bool = False,
        hopeless: Callable[[Candidate], bool] | None = None,
        within: slice = slice(0, None),
    ) -> list[Candidate]:
        """The n-best list, best first. The posteriors of sentences with the same intent and slots are added.

        With `among_others`, fillers may stand in pauses. Only the frames `within` are searched.
        `hopeless` is the early exit, since most sound is no command: the beam is widened less, and a best sentence
        for which it is true comes back alone, without an n-best search.
        """
        searches, (rows, plain) = self._searches, self._search_input(within)
        scorer = (lambda block: searches.fillers.in_pauses(plain(block))) if among_others else plain
        tries = (1 if among_others else 2) if hopeless else None
        lattice = searches.search.decode(rows, scorer, searches.settings, tries)
        best = lattice.best()
        if not best or not best.spans:
            return []
        rescored = self._rescored(best.later(within.start))
        if hopeless and (alone := self._ranked(rescored[:1], 1, False)) and hopeless(alone[0]):
            return alone
        hypotheses = lattice.n_best(_POSTERIOR_NBEST, _POSTERIOR_BEAM)
        if len(hypotheses) < count:
            near = {hypothesis.words for hypothesis in hypotheses}
            hypotheses += [hypothesis for hypothesis in lattice.n_best(count) if hypothesis.words not in near]
        hypotheses = [hypothesis.later(within.start) for hypothesis in hypotheses]
        judged = {hypothesis.words for hypothesis in rescored}
        hypotheses = rescored + [hypothesis for hypothesis in hypotheses if hypothesis.words not in judged]
        return self._ranked(sorted(hypotheses, key=lambda hypothesis: -hypothesis.score), count, True)

    def hits(self) -> list[Hit]:
        """Where a grammar's sentences may be, amid other sound."""
        return self._searches.spotter.hits(self._decodable.rows, self._decodable.scorer)

    def frames_of(self, hit: Hit) -> list[slice]:
        """Where its sentence is sought: in its whole beginning, and in all of it, since a last word may be faint."""
        faint_end = hit.end + round(_FAINT_END * self._rate)
        if hit.whole_until == hit.start:
            return [slice(hit.start, faint_end)]
        has_trailed_off = hit.may_go_on and faint_end <= len(self._decodable)
        return [slice(hit.start, hit.whole_until), *[slice(hit.start, faint_end)] * has_trailed_off]

    def context(self, candidate: Candidate, commands: Sequence[Candidate] = ()) -> np.ndarray:
        """CONTEXT_MEASURES: the speech around a sentence, apart from other `commands`."""
        return self._surroundings(candidate, commands).measures()

    def _surroundings(self, candidate: Candidate, commands: Sequence[Candidate] = ()) -> Surroundings:
        speech, powers = self.speech.copy(), self.powers.copy()
        for other in commands:
            speech[other.frames] = powers[other.frames] = 0
        return Surroundings(speech, powers, self.times, candidate.frames, self._rate)

    def best_rival(self, candidate: Candidate, within: slice) -> Rival:
        searches, spans = self._searches, candidate.hypothesis.spans
        least = _SQUEEZED * searches.model.tree.states_per_phone
        phones = [min(len(variant.phones) for variant in searches.task.vocabulary[span.word]) for span in spans]
        squeezed = tuple(place for place, span in enumerate(spans) if span.end - span.start <= least * phones[place])
        search = searches.rival_search(candidate.hypothesis.words, candidate.is_urgent, squeezed)
        # Flat scores are no evidence, so a word in the background negates nothing.
        weights = self._surroundings(candidate).foreground()
        # In a long pause all paths tie and crowd the beam, so only its edges are searched.
        edge = round(_PAUSE_EDGE * self._rate)
        is_kept = np.convolve(weights * self.speech > _FAINT_SPEECH, np.ones(2 * edge + 1))[edge:-edge] > 0
        is_kept[candidate.frames] = True
        frames = np.arange(len(weights))[within][is_kept[within]]
        scores, weights = self._decodable.scorer(self._decodable.rows[frames]), weights[frames, None].astype(np.float32)
        sentence = slice(*frames.searchsorted([candidate.frames.start, candidate.frames.stop]).tolist())
        return search.best(weights * (scores - scores.max(axis=1, keepdims=True)), sentence)

    @property
    def speech(self) -> np.ndarray:
        """(frames,): the probability that the foremost talker speaks. This is the model's own VAD."""
        if self._speech is None:
            phones = self._phone_loop.phones
            lead = np.delete(phones, SILENT, axis=1).max(axis=1) - phones[:, SILENT]
            self._speech = logistic(_VAD_SHARPNESS * lead)
        return self._speech

    @property
    def powers(self) -> np.ndarray:
        """(frames,), in the band of speech. With features alone, all speech counts as equally loud."""
        if self._powers is None:
            samples, speech = self.utterance.samples, self.speech
            self._powers = speech if samples is None else speech_band_powers(samples, len(speech), self._rate)
        return self._powers

    @property
    def times(self) -> np.ndarray:
        """(frames,): seconds."""
        return np.arange(len(self._decodable)) / self._rate if self.utterance.times is None else self.utterance.times

    @property
    def _rate(self) -> float:
        return self._searches.model.front_end.frames_per_second

    def words(self) -> tuple[str, ...]:
        """The words of the best sentence, without the cost of an n-best list or confidences."""
        best = self._searches.search.decode(*self._search_input(slice(None)), self._searches.settings).best()
        return self._rescored(best)[0].words if best else ()

    def _search_input(self, within: slice) -> tuple[np.ndarray, Scorer]:
        """The rows and the scorer that decide the words: the model's, or those of the bundle's phone memory."""
        if memory := self._searches.memory:
            return memory.rows(self.utterance.frames, within), memory.score
        return self._decodable.rows[within], self._decodable.scorer

    def _rescored(self, best: Hypothesis) -> list[Hypothesis]:
        """The best sentence and its variants, as the learned words' own models score them."""
        rescorer = self._searches.rescorer
        return rescorer(best, self.utterance.frames) if rescorer else [best]

    def _ranked(self, hypotheses: list[Hypothesis], count: int, with_homophones: bool) -> list[Candidate]:
        """Up to `count` candidates, led by the best sentence of the most probable meaning."""
        shares, found = posteriors(hypotheses), []
        for reading in readings(hypotheses, self._searches.task, with_homophones)[:count]:
            spans = reading.hypothesis.spans
            if spans not in self._features:
                self._features[spans] = self._confidence_features(reading.hypothesis) if spans else None
            if features := self._features[spans]:
                words = features.words([word_posterior(span, hypotheses, shares) for span in spans])
                measures = features.sentence(reading.share), words, features.details()
                branching = self._searches.branching(reading.hypothesis.words)
                frames = slice(spans[0].start, spans[-1].end)
                calm = self.utterance.talk.calm(speech_level(self.powers[frames], self.speech[frames]))
                found.append(Candidate(reading, *measures, calm, branching))
        return found

    def _confidence_features(self, hypothesis: Hypothesis) -> ConfidenceFeatures | None:
        """From a forced alignment of the sentence. None if it cannot be aligned."""
        searches, count, spans = self._searches, len(self._decodable), hypothesis.spans
        model, vocabulary = searches.model, searches.task.vocabulary
        # The search's own word times are kept, so that a word cannot spread over what a filler took.
        frame = np.concatenate([np.arange(span.start, span.end) for span in spans])
        whole = transcript_graphs([[model.indices(v.phones for v in vocabulary[span.word]) for span in spans]])
        path = align(model, join_clips([self._decodable.features[frame]]), whole, beam=_ALIGNMENT_BEAM)
        if not len(path.state):
            return None
        phone, node, word = np.full(count, SILENT), np.full(count, -1), np.full(count, -1)
        phone[frame], node[frame], word[frame] = whole.contexts[path.node, CENTRE], path.node, whole.word[path.node]
        own = self._phone_loop.phones[:, SILENT].copy()
        own[frame] = self._decodable.along(frame, path.state) / searches.settings.lm_weight
        steps, choices = model.tree.states_per_phone, searches.choices(hypothesis.words)
        return ConfidenceFeatures(self._phone_loop, own, phone, node, word, steps, choices, self._rate)

    @property
    def _phone_loop(self) -> PhoneLoopScores:
        # No cached_property: before Python 3.12 that has one lock for all instances, and threads would queue.
        if self._phone_loop_scores is None:
            fillers = self._searches.fillers
            pooled = np.concatenate([fillers.pooled(scores) for scores in self._decodable.blocks()])
            self._phone_loop_scores = fillers.phone_loop(pooled)
        return self._phone_loop_scores
