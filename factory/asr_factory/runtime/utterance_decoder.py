"""Decoding one utterance: the search, the n-best list, intents and confidence features."""

import json
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, SILENT
from asr_factory.acoustic.model import unusable_numbers
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.bundle.learned import Learned
from asr_factory.runtime.decodable import Decodable
from asr_factory.runtime.taught import Rescorer, with_learned
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.confidence import posteriors, word_posterior
from asr_factory.search.confidence_features import ConfidenceFeatures
from asr_factory.search.decoder import Decoder
from asr_factory.search.fillers import Fillers, PhoneLoopScores
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.search.lattice import Hypothesis, Span
from asr_factory.search.nearest_intent import nearest_intent
from asr_factory.search.speaker_normalizer import SpeakerNormalizer
from asr_factory.search.spotting import Hit, Spotter
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.search.verification import context_measures

_POSTERIOR_NBEST = 10  # sentences over which posteriors are computed
_POSTERIOR_BEAM = 6.0  # a sentence further behind the best has a negligible posterior
_LONGEST_COUNTED = 30  # words; longer sentences count as this long
_ALIGNMENT_BEAM = 400.0
_MAX_ACTIVE_FOR_COMMANDS = 800  # other sound fills any beam, while a command needs few paths


@dataclass(frozen=True)
class Candidate:
    """An entry of the n-best list."""

    hypothesis: Hypothesis
    meaning: IntentMatch | None
    sentence: np.ndarray  # confidence features: (SENTENCE_MEASURES,)
    words: np.ndarray  # confidence features: (words, WORD_MEASURES)
    details: np.ndarray  # confidence features: (DETAIL_MEASURES,)

    @property
    def frames(self) -> slice:
        return slice(self.hypothesis.spans[0].start, self.hypothesis.spans[-1].end)


class UtteranceDecoder:
    """Decodes utterances with one bundle. Holds the acoustic model, search network and filler models.

    Threads may share it.
    """

    def __init__(
        self, acoustics: Acoustics, task: Task, learned: Learned | None = None, phone_loop: bool = False
    ) -> None:
        task = with_learned(task, learned, acoustics) if learned else task
        self.model, self.settings, self.task = acoustics.model, acoustics.settings, task
        self.rescorer = Rescorer(acoustics, task, learned) if learned and learned.method != "pronunciation" else None
        if task.meanings or task.kind == "grammar":
            self.settings = replace(self.settings, max_active=min(self.settings.max_active, _MAX_ACTIVE_FOR_COMMANDS))
        self.search = Decoder(self.model, task.graph, task.vocabulary, phone_loop)
        self.fillers = Fillers(self.model.tree, 1 / self.settings.lm_weight, self.model.front_end.frames_per_second)
        self._normalizer = SpeakerNormalizer(self.model, self.search, task.vocabulary)
        self._sentence_counts = task.graph.sentence_counts(_LONGEST_COUNTED) if task.kind == "grammar" else None
        self._spotter: Spotter | None = None
        self._making_spotter = threading.Lock()

    @property
    def spotter(self) -> Spotter:
        """For a grammar. It is made at its first use, which a clip that is a command never comes to."""
        with self._making_spotter:
            self._spotter = self._spotter or Spotter(self.model, self.task.graph, self.task.vocabulary, self.settings)
        return self._spotter

    def decode(self, utterance: UtteranceAudio) -> "Decoding":
        """Scores an utterance, after CMN and fMLLR where the model has them. The search runs on demand."""
        with _estimating_fmllr():
            scorer_input = self._normalizer.scorer_input(self._model_frames(utterance.frames), self.settings)
        return Decoding(self, utterance, Decodable(self.model, scorer_input))

    def decode_speaker(self, utterances: Sequence[UtteranceAudio]) -> Iterator["Decoding"]:
        """Like `decode`, for utterances of one speaker. They share one cepstral mean and one fMLLR transform."""
        with _estimating_fmllr():
            frames = [self._model_frames(utterance.frames) for utterance in utterances]
            inputs = self._normalizer.scorer_inputs_of_speaker(frames, self.settings)
        return (Decoding(self, one, Decodable(self.model, own)) for one, own in zip(utterances, inputs, strict=True))

    def partial(self, frames: np.ndarray) -> str:
        """The best words of a sentence that may not have ended, from one pass without fMLLR."""
        model = self.model.unadapted
        scorer_input = model.scorer_input(model.features(self._model_frames(frames)))
        return self.task.written(self.search.begin(scorer_input, model.score, self.settings).so_far())

    def choices(self, words: tuple[str, ...]) -> float:
        """Log of the number of grammar sentences of this length; for an n-gram, the negative log-probability.

        Confidence uses it because large grammars match by chance more often.
        """
        if self._sentence_counts is None:
            return -self.task.graph.log_probability(words)
        return float(np.log1p(self._sentence_counts[min(len(words), _LONGEST_COUNTED)]))

    def _model_frames(self, frames: np.ndarray) -> np.ndarray:
        """Without the PLP features that only whole-word models read."""
        return np.ascontiguousarray(frames[:, : self.model.front_end.dimension])


@contextmanager
def _estimating_fmllr() -> Iterator[None]:
    """Reports the singular equations of a damaged model as bad input. Overflow is caught later, in the features."""
    try:
        with np.errstate(all="ignore"):
            yield
    except np.linalg.LinAlgError as error:
        raise unusable_numbers() from error


class Decoding:
    """The searches over one utterance, for one thread. They share its scores and confidence features."""

    def __init__(self, decoder: UtteranceDecoder, utterance: UtteranceAudio, decodable: Decodable) -> None:
        self.utterance, self._decoder, self._decodable = utterance, decoder, decodable
        self._features: dict[tuple[Span, ...], ConfidenceFeatures | None] = {}
        self._phone_loop_scores: PhoneLoopScores | None = None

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
        decoder, decodable = self._decoder, self._decodable
        scorer = (lambda rows: decoder.fillers.in_pauses(decodable.scorer(rows))) if among_others else decodable.scorer
        tries = (1 if among_others else 2) if hopeless else None
        lattice = decoder.search.decode(decodable.rows[within], scorer, decoder.settings, tries)
        best = lattice.best()
        if not best or not best.spans:
            return []
        rescored = self._rescored(best.later(within.start))
        if hopeless and (alone := self._ranked(rescored[:1], 1)) and hopeless(alone[0]):
            return alone
        hypotheses = lattice.n_best(_POSTERIOR_NBEST, _POSTERIOR_BEAM)
        if len(hypotheses) < count:
            near = {hypothesis.words for hypothesis in hypotheses}
            hypotheses += [hypothesis for hypothesis in lattice.n_best(count) if hypothesis.words not in near]
        hypotheses = [hypothesis.later(within.start) for hypothesis in hypotheses]
        judged = {hypothesis.words for hypothesis in rescored}
        hypotheses = rescored + [hypothesis for hypothesis in hypotheses if hypothesis.words not in judged]
        return self._ranked(sorted(hypotheses, key=lambda hypothesis: -hypothesis.score), count)

    def hits(self) -> list[Hit]:
        """Where a grammar's sentences may be, amid other sound."""
        return self._decoder.spotter.hits(self._decodable.rows, self._decodable.scorer)

    def context(self, candidate: Candidate, commands: Sequence[Candidate] = ()) -> np.ndarray:
        """CONTEXT_MEASURES: the speech around a sentence, apart from other `commands`."""
        speech = 1 - np.exp(self._phone_loop.log_posteriors[:, SILENT])
        for other in commands:
            speech[other.frames] = 0
        return context_measures(speech, self.times, candidate.frames.start, candidate.frames.stop, self._rate)

    @property
    def times(self) -> np.ndarray:
        """(frames,): seconds."""
        return np.arange(len(self._decodable)) / self._rate if self.utterance.times is None else self.utterance.times

    @property
    def _rate(self) -> float:
        return self._decoder.model.front_end.frames_per_second

    def words(self) -> tuple[str, ...]:
        """The words of the best sentence, without the cost of an n-best list or confidences."""
        best = self._decoder.search.decode(self._decodable.rows, self._decodable.scorer, self._decoder.settings).best()
        return self._rescored(best)[0].words if best else ()

    def _rescored(self, best: Hypothesis) -> list[Hypothesis]:
        """The best sentence and its variants, as the learned words' own models score them."""
        rescorer = self._decoder.rescorer
        return rescorer(best, self.utterance.frames) if rescorer else [best]

    def _ranked(self, hypotheses: list[Hypothesis], count: int) -> list[Candidate]:
        """Up to `count` candidates, led by the best sentence of the most probable intent."""
        shares, meanings = posteriors(hypotheses), [self._intent(hypothesis) for hypothesis in hypotheses]
        keys, totals = list(map(self._key, hypotheses, meanings)), defaultdict[Hashable, float](float)
        for key, share in zip(keys, shares, strict=True):
            totals[key] += share
        best = keys.index(max(totals, key=totals.__getitem__))
        found = []
        for rank in [best, *(rank for rank in range(len(keys)) if rank != best)][:count]:
            hypothesis = hypotheses[rank]
            if hypothesis.spans not in self._features:
                self._features[hypothesis.spans] = self._confidence_features(hypothesis) if hypothesis.spans else None
            if features := self._features[hypothesis.spans]:
                words = features.words([word_posterior(span, hypotheses, shares) for span in hypothesis.spans])
                sentence = features.sentence(totals[keys[rank]])
                found.append(Candidate(hypothesis, meanings[rank], sentence, words, features.details()))
        return found

    def _intent(self, hypothesis: Hypothesis) -> IntentMatch | None:
        task = self._decoder.task
        if not task.meanings:
            return None
        words = task.spelled(hypothesis.words)
        return task.meanings.resolve(words) if task.kind == "grammar" else nearest_intent(task.meanings, words)

    def _key(self, hypothesis: Hypothesis, meaning: IntentMatch | None) -> Hashable:
        """Sentences with equal keys share a posterior: those of one intent and slots, or else homophones."""
        if meaning and meaning.intent:
            return meaning.intent, json.dumps(meaning.slots, sort_keys=True)
        task = self._decoder.task
        if task.labels:
            return task.spelled(hypothesis.words)
        return tuple(phone for word in hypothesis.words for phone in task.vocabulary[word][0].phones)

    def _confidence_features(self, hypothesis: Hypothesis) -> ConfidenceFeatures | None:
        """From a forced alignment of the sentence. None if it cannot be aligned."""
        decoder, count, spans = self._decoder, len(self._decodable), hypothesis.spans
        model, vocabulary = decoder.model, decoder.task.vocabulary
        # The search's own word times are kept, so that a word cannot spread over what a filler took.
        frame = np.concatenate([np.arange(span.start, span.end) for span in spans])
        whole = transcript_graphs([[model.indices(v.phones for v in vocabulary[span.word]) for span in spans]])
        path = align(model, join_clips([self._decodable.features[frame]]), whole, beam=_ALIGNMENT_BEAM)
        if not len(path.state):
            return None
        phone, node, word = np.full(count, SILENT), np.full(count, -1), np.full(count, -1)
        phone[frame], node[frame], word[frame] = whole.contexts[path.node, CENTRE], path.node, whole.word[path.node]
        own = self._phone_loop.phones[:, SILENT].copy()
        own[frame] = self._decodable.along(frame, path.state) / decoder.settings.lm_weight
        steps, choices = model.tree.states_per_phone, decoder.choices(hypothesis.words)
        return ConfidenceFeatures(self._phone_loop, own, phone, node, word, steps, choices, self._rate)

    @property
    def _phone_loop(self) -> PhoneLoopScores:
        # No cached_property: before Python 3.12 that has one lock for all instances, and threads would queue.
        if self._phone_loop_scores is None:
            fillers = self._decoder.fillers
            pooled = np.concatenate([fillers.pooled(scores) for scores in self._decodable.blocks()])
            self._phone_loop_scores = fillers.phone_loop(pooled)
        return self._phone_loop_scores
