"""What may be said: one weighted automaton over words, for grammars and n-grams alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class WordGraph:
    """A deterministic automaton with no empty arcs, and with back-off. Weights are natural logarithms.

    State 0 is the start. A word that has no arc in a state is looked up in its back-off state, at the back-off
    weight, as in an ARPA file. Grammars have no back-off. The arcs of a state are sorted by word.
    """

    words: tuple[str, ...]
    first_arc: np.ndarray  # int32 (states + 1,): state s owns arcs first_arc[s] to first_arc[s + 1]
    arc_word: np.ndarray  # int32 (arcs,): index into `words`
    arc_target: np.ndarray  # int32 (arcs,)
    arc_weight: np.ndarray  # float32 (arcs,)
    backoff_target: np.ndarray  # int32 (states,): -1 for none
    backoff_weight: np.ndarray  # float32 (states,)
    final_weight: np.ndarray  # float32 (states,): ending here, with back-off already applied; -inf where one cannot

    @staticmethod
    def of_arcs(
        words: tuple[str, ...],
        source: np.ndarray,
        word: np.ndarray,
        target: np.ndarray,
        weight: np.ndarray,
        final_weight: np.ndarray,
    ) -> "WordGraph":
        """A grammar, from arcs in any order."""
        order, states = np.lexsort((word, source)), len(final_weight)
        return WordGraph(
            words,
            source[order].searchsorted(np.arange(states + 1)).astype(np.int32),
            word[order].astype(np.int32),
            target[order].astype(np.int32),
            weight[order].astype(np.float32),
            np.full(states, -1, np.int32),
            np.zeros(states, np.float32),
            final_weight.astype(np.float32),
        )

    def step(self, state: int, word: int) -> tuple[int, float] | None:
        """The next state and the weight of `word`, or None where it cannot follow."""
        weight = 0.0
        while state >= 0:
            first, last = int(self.first_arc[state]), int(self.first_arc[state + 1])
            arc = first + int(self.arc_word[first:last].searchsorted(word))
            if arc < last and self.arc_word[arc] == word:
                return int(self.arc_target[arc]), weight + float(self.arc_weight[arc])
            weight += float(self.backoff_weight[state])
            state = int(self.backoff_target[state])
        return None

    def walk(self, state: int, words: Sequence[str]) -> tuple[int, float] | None:
        total = 0.0
        for word in words:
            if word not in self._numbers or (step := self.step(state, self._numbers[word])) is None:
                return None
            state, total = step[0], total + step[1]
        return state, total

    def log_probability(self, words: Sequence[str]) -> float:
        end = self.walk(0, words)
        return end[1] + float(self.final_weight[end[0]]) if end else -np.inf

    def paths(self, words: Sequence[str]) -> list[tuple[int, int, float]]:
        """The source, target and weight of each way to say these words, anywhere in a sentence."""
        sources = self.arc_source[self.arc_word == self._numbers.get(words[0], -1)].tolist()
        return [(source, *end) for source in sources if (end := self.walk(source, words))]

    @property
    def arc_source(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.final_weight)), np.diff(self.first_arc))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def sentence_counts(self, longest: int) -> np.ndarray:
        """How many sentences a grammar has of each number of words, from 0 to `longest`."""
        sources, paths, counts = self.arc_source, np.eye(1, len(self.final_weight))[0], []
        for _ in range(longest + 1):
            counts.append(paths[self.final_weight > -np.inf].sum())
            paths = np.bincount(self.arc_target, paths[sources], len(paths)).astype(np.float64)
        return np.array(counts)
