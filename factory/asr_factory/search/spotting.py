"""Keyword spotting: where in unbroken sound a grammar's sentences fit better than a filler (garbage) model.

The search runs over any sequence of fillers and sentences. The filler scores each frame as its best state less a
margin, or as silence. It only proposes: confidence decides.
"""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.phones.lexicon import SILENCE
from asr_factory.search.decoder import Decoder, Scorer, SearchSettings
from asr_factory.search.lattice import Span
from asr_factory.search.vocabulary import Variant, Vocabulary
from asr_factory.search.word_graph import WordGraph

FILLER = "<filler word>"  # no word holds a space

# In the language model's units.
_MARGIN = 48.0  # for each second
_SENTENCE_COST = 1.0
_ABANDONING_COST = 10.0  # within the beam, so that no path is stranded in mid-sentence
_UNFINISHED_GAIN = 0.5  # at the end of the sound, so that "set the lamp to" is not yet "set the lamp two"


class Hit(NamedTuple):
    """In frames."""

    start: int
    end: int
    whole_until: int  # where its longest beginning that is a whole sentence ends; `start` if there is none
    may_go_on: bool  # it is no whole sentence, and only silence has followed

    @property
    def is_broken_off(self) -> bool:
        return self.whole_until == self.start and not self.may_go_on


class FillerScorer:
    """Appends the filler's score to each frame's."""

    def __init__(self, model: AcousticModel, settings: SearchSettings, scorer: Scorer, margin: float = _MARGIN) -> None:
        self._scorer, self._silent = scorer, np.flatnonzero(model.tree.phone_of == SILENT)
        self._margin = np.float32(margin * settings.lm_weight / model.front_end.frames_per_second)

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        scores = self._scorer(rows)
        silence = scores[:, self._silent].max(axis=1, keepdims=True)
        scores = np.hstack([scores, np.maximum(silence, scores.max(axis=1, keepdims=True) - self._margin)])
        scores[:, self._silent] = silence  # so that a pause costs no more inside a sentence than in the filler
        return scores


def with_filler(vocabulary: Vocabulary) -> Vocabulary:
    """The filler is pronounced as silence, which gives its neighbours their contexts."""
    return {**vocabulary, FILLER: (Variant((SILENCE,)),)}


class Spotter:
    """Threads may share it."""

    def __init__(
        self, model: AcousticModel, graph: WordGraph, vocabulary: Vocabulary, settings: SearchSettings
    ) -> None:
        self._model, self._graph, self._settings = model, graph, settings
        looped = _between_fillers(graph, settings.word_penalty)
        self._search = Decoder(model, looped, with_filler(vocabulary), filler=FILLER)

    def hits(self, rows: np.ndarray, scorer: Scorer) -> list[Hit]:
        """In order of time, and never overlapping."""
        lattice = self._search.begin(rows, FillerScorer(self._model, self._settings, scorer), self._settings)
        best, found, words = lattice.best(), [], list[Span]()
        for span in best.spans if best else lattice.spans_so_far():
            if span.word != FILLER:
                words.append(span)
            elif words:
                found.append(self._hit(words, False))
                words = []
        return [*found, self._hit(words, True)] if words else found

    def _hit(self, spans: list[Span], is_last: bool) -> Hit:
        state, whole_until = 0, spans[0].start
        for span in spans:
            state = (self._graph.walk(state, [span.word]) or (0,))[0]
            whole_until = span.end if self._graph.final_weight[state] > -np.inf else whole_until
        return Hit(spans[0].start, spans[-1].end, whole_until, is_last and whole_until < spans[-1].end)


def _between_fillers(graph: WordGraph, word_penalty: float) -> WordGraph:
    """A new start, with the old one's arcs, to which the filler leads back from every state.

    The constant that makes a grammar's sentences sum to one is left out, so that its size changes nothing.
    """
    first, states = graph.first_arc[1], len(graph.final_weight) + 1
    is_final, ending = graph.final_weight > -np.inf, graph.final_weight - graph.final_weight.max()
    leaving = np.append(0, np.where(is_final, ending - _SENTENCE_COST, -_ABANDONING_COST))
    source = np.concatenate([np.zeros(first, np.int64), graph.arc_source + 1, np.arange(states)])
    word = np.concatenate([graph.arc_word[:first], graph.arc_word, np.full(states, len(graph.words))])
    target = np.concatenate([graph.arc_target[:first] + 1, graph.arc_target + 1, np.zeros(states)])
    weight = np.concatenate([graph.arc_weight[:first], graph.arc_weight, leaving + word_penalty])
    final = np.append(0, np.where(is_final, ending, _UNFINISHED_GAIN) - _SENTENCE_COST)
    return WordGraph.of_arcs((*graph.words, FILLER), source, word, target, weight, final)
