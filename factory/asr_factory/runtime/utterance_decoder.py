"""One clip's best sentences, what they mean, and how well they fit."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, SILENT
from asr_factory.acoustic.model import unusable_numbers
from asr_factory.audio.front_end import WithPlp
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.bundle.learned import Learned
from asr_factory.runtime.taught import Rescorer, with_learned
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.confidence import posteriors, word_posterior
from asr_factory.search.confidence_features import ConfidenceFeatures
from asr_factory.search.decoder import Scorer
from asr_factory.search.fillers import Fillers, PhoneLoopScores
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.search.lattice import Hypothesis, Span
from asr_factory.search.nearest_intent import nearest_intent
from asr_factory.search.speaker_normalizer import SpeakerNormalizer
from asr_factory.search.transcript_graph import transcript_graphs

_RIVALS = 10  # sentences weighed against the best one
_NEAR = 6.0  # a sentence further behind has no share worth the search
_LONGEST = 30  # words; longer sentences count as this long
_BLOCK = 3000  # frames; a longer clip is scored again whenever it is read, to bound memory
_MOST_SCORES = 60_000_000  # in a block; a model with very many states gets shorter ones
_BEAM = 400.0
_MOST_ACTIVE = 800


@dataclass(frozen=True)
class Candidate:
    hypothesis: Hypothesis
    meaning: IntentMatch | None
    sentence: np.ndarray  # its measures
    words: np.ndarray  # each word's


@contextmanager
def _fitting_a_speaker() -> Iterator[None]:
    """A damaged model can make the equations singular. What overflows is caught in the features that come out."""
    try:
        with np.errstate(all="ignore"):
            yield
    except np.linalg.LinAlgError as error:
        raise unusable_numbers() from error


class UtteranceDecoder:
    """What all clips share."""

    def __init__(
        self, acoustics: Acoustics, task: Task, learned: Learned | None = None, phone_loop: bool = False
    ) -> None:
        task = with_learned(task, learned, acoustics) if learned else task
        self.model, self.settings, self.task = acoustics.model, acoustics.settings, task
        self.rescorer = Rescorer(acoustics, task, learned) if learned and learned.method != "pronunciation" else None
        self.front_end = WithPlp(self.model.front_end) if learned and learned.models else self.model.front_end
        if task.meanings or task.kind == "grammar":  # other sound fills any beam, while a command needs few paths
            self.settings = replace(self.settings, max_active=min(self.settings.max_active, _MOST_ACTIVE))
        self.transcriber = SpeakerNormalizer(self.model, task.graph, task.vocabulary, phone_loop)
        self.fillers = Fillers(self.model.tree, 1 / self.settings.lm_weight, self.model.front_end.frames_per_second)
        self._counts = task.graph.sentence_counts(_LONGEST) if task.kind == "grammar" else None

    def choices(self, words: tuple[str, ...]) -> float:
        """The more sentences of a length there are, the better the best of them fits anything."""
        if self._counts is None:
            return -self.task.graph.log_probability(words)
        return float(np.log1p(self._counts[min(len(words), _LONGEST)]))

    def hear(self, frames: np.ndarray) -> "Decodable":
        with _fitting_a_speaker():
            scorer_input = self.transcriber.scorer_input(self._own(frames), self.settings)
        return Decodable(self, frames, scorer_input)

    def hear_together(self, clips: list[np.ndarray]) -> Iterator["Decodable"]:
        """Clips of one speaker."""
        with _fitting_a_speaker():
            scorer_input = self.transcriber.scorer_inputs_of_speaker(list(map(self._own, clips)), self.settings)
        return (Decodable(self, frames, own) for frames, own in zip(clips, scorer_input, strict=True))

    def _own(self, frames: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(frames[:, : self.model.front_end.dimension])

    def so_far(self, frames: np.ndarray) -> str:
        """The best words of a sentence that may not have ended, in one quick pass."""
        model = self.model.unadapted
        scorer_input = model.scorer_input(model.features(self._own(frames)))
        return self.task.written(self.transcriber.decoder.begin(scorer_input, model.score, self.settings).so_far())


class Decodable:
    def __init__(self, listener: UtteranceDecoder, frames: np.ndarray, scorer_input: np.ndarray) -> None:
        self._listener, self._frames, self._scorer_input, model = listener, frames, scorer_input, listener.model
        self._block = min(_BLOCK, _MOST_SCORES // model.tree.states)
        short = len(scorer_input) <= self._block
        self._source = model.score(scorer_input) if short else scorer_input
        self._scorer: Scorer = np.asarray if short else model.score
        self._fits: dict[tuple[Span, ...], ConfidenceFeatures | None] = {}
        self._free_paths: PhoneLoopScores | None = None

    def candidates(
        self, count: int = 1, among_others: bool = False, hopeless: Callable[[Candidate], bool] | None = None
    ) -> list[Candidate]:
        """Best first, where sentences that mean the same add up. With `among_others`, fillers may stand in pauses.

        Most sound is no command, so with `hopeless` the beam is widened less, and no rivals are sought for a
        sentence that is hopeless without them.
        """
        listener = self._listener
        scorer = (lambda block: listener.fillers.in_pauses(self._scorer(block))) if among_others else self._scorer
        tries = (1 if among_others else 2) if hopeless else None
        lattice = listener.transcriber.decoder.decode(self._source, scorer, listener.settings, tries)
        best = lattice.best()
        if not best or not best.spans:
            return []
        rescored = listener.rescorer(best, self._frames) if listener.rescorer else [best]
        if hopeless and (alone := self._weighed(rescored[:1], 1)) and hopeless(alone[0]):
            return alone
        hypotheses = lattice.n_best(_RIVALS, _NEAR)
        if len(hypotheses) < count:
            near = {hypothesis.words for hypothesis in hypotheses}
            hypotheses += [hypothesis for hypothesis in lattice.n_best(count) if hypothesis.words not in near]
        judged = {hypothesis.words for hypothesis in rescored}
        hypotheses = rescored + [hypothesis for hypothesis in hypotheses if hypothesis.words not in judged]
        return self._weighed(sorted(hypotheses, key=lambda hypothesis: -hypothesis.score), count)

    def words(self) -> tuple[str, ...]:
        """Those of the best sentence, with nothing weighed."""
        listener = self._listener
        best = listener.transcriber.decoder.decode(self._source, self._scorer, listener.settings).best()
        if best and listener.rescorer:
            best = listener.rescorer(best, self._frames)[0]
        return best.words if best else ()

    def _weighed(self, hypotheses: list[Hypothesis], count: int) -> list[Candidate]:
        shares, meanings = posteriors(hypotheses), [self._meaning(hypothesis) for hypothesis in hypotheses]
        keys, totals = list(map(self._key, hypotheses, meanings)), defaultdict[Hashable, float](float)
        for key, share in zip(keys, shares, strict=True):
            totals[key] += share
        best = keys.index(max(totals, key=totals.__getitem__))
        found = []
        for rank in [best, *(rank for rank in range(len(keys)) if rank != best)][:count]:
            hypothesis = hypotheses[rank]
            if hypothesis.spans not in self._fits:
                self._fits[hypothesis.spans] = self._fit(hypothesis) if hypothesis.spans else None
            if fit := self._fits[hypothesis.spans]:
                words = fit.words([word_posterior(span, hypotheses, shares) for span in hypothesis.spans])
                found.append(Candidate(hypothesis, meanings[rank], fit.sentence(totals[keys[rank]]), words))
        return found

    def _meaning(self, hypothesis: Hypothesis) -> IntentMatch | None:
        task = self._listener.task
        if not task.meanings:
            return None
        words = task.spelled(hypothesis.words)
        return task.meanings.resolve(words) if task.kind == "grammar" else nearest_intent(task.meanings, words)

    def _key(self, hypothesis: Hypothesis, meaning: IntentMatch | None) -> Hashable:
        """Without an intent, sentences that sound the same count as one."""
        if meaning and meaning.intent:
            return meaning.intent, json.dumps(meaning.slots, sort_keys=True)
        task = self._listener.task
        if task.labels:
            return task.spelled(hypothesis.words)
        return tuple(phone for word in hypothesis.words for phone in task.vocabulary[word][0].phones)

    def _fit(self, hypothesis: Hypothesis) -> ConfidenceFeatures | None:
        model, vocabulary, count = self._listener.model, self._listener.task.vocabulary, len(self._scorer_input)
        spans = hypothesis.spans
        # The search's own word times are kept, so that a word cannot spread over what a filler took.
        frame = np.concatenate([np.arange(span.start, span.end) for span in spans])
        whole = transcript_graphs([[model.indices(v.phones for v in vocabulary[span.word]) for span in spans]])
        path = align(model, join_clips([self._scorer_input[frame, : model.mixtures.dimension]]), whole, beam=_BEAM)
        if not len(path.state):
            return None
        phone, node, word = np.full(count, SILENT), np.full(count, -1), np.full(count, -1)
        phone[frame], node[frame], word[frame] = whole.contexts[path.node, CENTRE], path.node, whole.word[path.node]
        own = self._free.phones[:, SILENT].copy()
        for first in range(0, len(frame), self._block):
            times, states = frame[first : first + self._block], path.state[first : first + self._block]
            scores = self._scorer(self._source[times])
            own[times] = scores[np.arange(len(times)), states] / self._listener.settings.lm_weight
        return ConfidenceFeatures(
            self._free, own, phone, node, word, model.tree.states_per_phone, self._listener.choices(hypothesis.words)
        )

    @property
    def _free(self) -> PhoneLoopScores:
        """No cached_property: before Python 3.12 that has one lock for all clips, and threads would queue."""
        if self._free_paths is None:
            fillers, blocks = self._listener.fillers, range(0, len(self._source), self._block)
            pooled = [fillers.pooled(self._scorer(self._source[i : i + self._block])) for i in blocks]
            self._free_paths = fillers.free(np.concatenate(pooled))
        return self._free_paths
