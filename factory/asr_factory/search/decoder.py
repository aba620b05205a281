"""The decoder: log-likelihoods in, a lattice of words out."""

import copy
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.beam import Limits, advance, start_beam
from asr_factory.search.lattice import Lattice
from asr_factory.search.lookahead import new_memo
from asr_factory.search.network import arcs_by_pronunciation, build_network, with_own_state
from asr_factory.search.vocabulary import Vocabulary
from asr_factory.search.word_graph import WordGraph

# (frames, dimension) to float32 (frames, states) log-likelihoods.
Scorer: TypeAlias = Callable[[np.ndarray], np.ndarray]

_BLOCK = 512  # frames scored at a time
_WIDENINGS = (1, 3, 12)  # a grammar can strand every path within the beam in mid-sentence


@dataclass(frozen=True)
class SearchSettings:
    lm_weight: float = 14.0
    word_penalty: float = 0.0  # this and the beams are in the language model's units, natural logarithms
    beam: float = 13.0
    word_beam: float = 7.0
    max_active: int = 4000


class Decoder:
    """Holds no state between clips, and may be used from several threads."""

    def __init__(
        self,
        model: AcousticModel,
        graph: WordGraph,
        vocabulary: Vocabulary,
        phone_loop: bool = False,
        filler: str | None = None,
    ) -> None:
        """The word `filler` lasts for any time at no cost, and takes its score from a column after the states'."""
        self._transitions, self._graph = model.transitions, graph
        self._network = build_network(model, graph.words, vocabulary, phone_loop)
        if filler:
            self._network = with_own_state(self._network, graph.words.index(filler), model.tree.states)
            self._transitions = np.pad(self._transitions, ((0, 1), (0, 0)))
        self._arcs = arcs_by_pronunciation(graph, self._network)
        self._local = threading.local()

    def with_transitions(self, transitions: np.ndarray) -> "Decoder":
        other = copy.copy(self)
        other._transitions = transitions
        return other

    def decode(
        self, features: np.ndarray, scorer: Scorer, settings: SearchSettings, tries: int | None = None
    ) -> Lattice:
        for widening in _WIDENINGS[:tries]:
            lattice = self.begin(features, scorer, settings, widening)
            if lattice.best() is not None:
                break
        return lattice

    def begin(self, features: np.ndarray, scorer: Scorer, settings: SearchSettings, widening: int = 1) -> Lattice:
        """One search, in which no sentence need have ended."""
        if not hasattr(self._local, "memo"):
            self._local.memo = new_memo(len(self._network.nodes), len(self._arcs.first))
        scale = 1 / settings.lm_weight
        moves = self._transitions * np.float32(scale)
        beams = float(settings.beam * widening), float(settings.word_beam * widening)
        limits = Limits(scale, float(settings.word_penalty), *beams, settings.max_active)
        beam = start_beam(self._network, self._arcs, limits, self._local.memo)
        for first in range(0, len(features), _BLOCK):
            beam = advance(beam, self._network, self._arcs, limits, moves, scorer(features[first : first + _BLOCK]))
        return Lattice(beam.ends[: beam.counters[0]["ends"]], len(features), self._network, self._graph)
