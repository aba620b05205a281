"""The search networks and filler models of one bundle."""

import threading
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.bundle.learned import Learned
from asr_factory.runtime.memory_scorer import MemoryScorer
from asr_factory.runtime.taught import Rescorer, with_learned
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.fillers import Fillers
from asr_factory.search.rivals import RivalSearch
from asr_factory.search.spotting import Spotter

_LONGEST_COUNTED = 30  # words; longer sentences count as this long
_MAX_ACTIVE_FOR_COMMANDS = 800  # other sound fills any beam, while a command needs few paths
_BEAM_FOR_COMMANDS, _WORD_BEAM_FOR_COMMANDS = 24.0, 13.0  # one word that is lost in an echo must not lose its sentence
_KEPT_RIVAL_SEARCHES = 8


def _for_commands(settings: SearchSettings) -> SearchSettings:
    return replace(
        settings,
        beam=max(settings.beam, _BEAM_FOR_COMMANDS),
        word_beam=max(settings.word_beam, _WORD_BEAM_FOR_COMMANDS),
        max_active=min(settings.max_active, _MAX_ACTIVE_FOR_COMMANDS),
    )


class Searches:
    """Threads may share it."""

    def __init__(
        self, acoustics: Acoustics, task: Task, learned: Learned | None = None, phone_loop: bool = False
    ) -> None:
        task = with_learned(task, learned, acoustics) if learned else task
        self.model, self.settings, self.task = acoustics.model, acoustics.settings, task
        self.rescorer = Rescorer(acoustics, task, learned) if learned and learned.method != "pronunciation" else None
        self.memory = MemoryScorer(self.model, acoustics.memory, self.settings.lm_weight) if acoustics.memory else None
        if task.meanings or task.kind == "grammar":
            self.settings = _for_commands(self.settings)
        self.search = Decoder(self.model, task.graph, task.vocabulary, phone_loop)
        self.fillers = Fillers(self.model.tree, 1 / self.settings.lm_weight, self.model.front_end.frames_per_second)
        self._sentence_counts = task.graph.sentence_counts(_LONGEST_COUNTED) if task.kind == "grammar" else None
        self.rival_search = lru_cache(_KEPT_RIVAL_SEARCHES)(
            partial(RivalSearch, self.model, self.settings, task.vocabulary, task.rivals)
        )
        self._spotter: Spotter | None = None
        self._making_spotter = threading.Lock()

    @property
    def spotter(self) -> Spotter:
        """For a grammar. It is made at its first use, which a clip that is a command never comes to."""
        with self._making_spotter:
            self._spotter = self._spotter or Spotter(self.model, self.task.graph, self.task.vocabulary, self.settings)
        return self._spotter

    def choices(self, words: tuple[str, ...]) -> float:
        """Log of the number of grammar sentences of this length; for an n-gram, the negative log-probability.

        Confidence uses it because large grammars match by chance more often.
        """
        if self._sentence_counts is None:
            return -self.task.graph.log_probability(words)
        return float(np.log1p(self._sentence_counts[min(len(words), _LONGEST_COUNTED)]))

    def branching(self, words: tuple[str, ...]) -> float:
        """Log of the product of the choices after each word but the last. An intent that begins otherwise adds none."""
        graph, state, total = self.task.graph, 0, 0.0
        for word in words[:-1] if self.task.kind == "grammar" else ():
            state = (graph.walk(state, [word]) or (0,))[0]
            targets = graph.arc_target[graph.first_arc[state] : graph.first_arc[state + 1]]
            total += float(np.log(max(1, int((targets != state).sum()))))  # a skip word leads nowhere
        return total
