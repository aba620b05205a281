"""From a deterministic acceptor to a word graph: trimmed, normalized, pushed and merged, from the end backwards."""

from math import exp, inf, log

import numpy as np

from asr_factory.lm.automaton import Acceptor
from asr_factory.lm.components import components
from asr_factory.search.word_graph import WordGraph

_Row = tuple[float, tuple[tuple[str, int, float], ...]]  # a finished state: its final weight and its arcs
_DIGITS = 6  # weights that agree this far let their states merge


def grammar_graph(acceptor: Acceptor) -> WordGraph | None:
    """None when no sentence with a word in it is accepted.

    Sentences keep their ratios, apart from a cost per word inside loops, and their probabilities sum to one. Every
    difference between sentences is pushed toward the start, where a beam can use it. The normalizing constant is
    the same for all and sits on the final weights: on the first arcs it would only push every word out of the beam.
    """
    builder = _Builder(acceptor)
    for component in components(acceptor):
        state = component[0]
        if len(component) == 1 and all(target != state for _, target, _ in acceptor.arcs[state]):
            builder.add_state(state)
        else:
            builder.add_loop(component)
    if builder.best[0] == -inf or not builder.rows[builder.row_of[0]][1]:
        return None
    return _pack(builder.rows, builder.row_of[0], builder.best[0] - builder.mass[0])


class _Builder:
    def __init__(self, acceptor: Acceptor) -> None:
        self.acceptor = acceptor
        self.best = [-inf] * len(acceptor.arcs)  # the weight that is pushed out of each state; -inf for a dead end
        self.mass = [-inf] * len(acceptor.arcs)  # log of the sum over all ways to end
        self.row_of = [-1] * len(acceptor.arcs)
        self.rows: list[_Row] = []
        self.known: dict[_Row, int] = {}

    def add_state(self, state: int) -> None:
        self.best[state], self.mass[state] = self._exits(state)
        if self.best[state] > -inf:
            row = self._row(state, set(), 0.0)
            self.row_of[state] = self.known.setdefault(row, len(self.rows))
            if self.row_of[state] == len(self.rows):
                self.rows.append(row)

    def add_loop(self, states: list[int]) -> None:
        """Each word in a loop pays enough for every added word to halve the sum, which thus stays finite."""
        best_exits, exit_masses = np.array([self._exits(state) for state in states]).T
        scale = float(exit_masses.max())
        if scale == -inf:
            return
        place = {state: number for number, state in enumerate(states)}
        inner = [(place[s], place[t], w) for s in states for _, t, w in self.acceptor.arcs[s] if t in place]
        source, target, weight = (np.array(column) for column in zip(*inner, strict=True))
        factor = np.exp(weight - weight.max())
        growth = 2 * _spectral_bound(source, target, factor)
        mass = exits = np.exp(exit_masses - scale)
        for _ in range(60):
            mass = exits + np.bincount(source, factor * mass[target]) / growth
        for number, state in enumerate(states):
            self.best[state], self.mass[state] = float(best_exits.max()), scale + log(max(mass[number], 1e-300))
            self.row_of[state] = len(self.rows) + number
        members, cost = set(states), log(growth) + float(weight.max())
        self.rows += [self._row(state, members, cost) for state in states]
        self.known.update((self.rows[self.row_of[state]], self.row_of[state]) for state in states)

    def _exits(self, state: int) -> tuple[float, float]:
        """The best and the summed weight of ending here or through a finished state."""
        best = self.acceptor.final[state]
        masses = [best] if best > -inf else []
        for _, target, weight in self.acceptor.arcs[state]:
            if self.best[target] > -inf:
                best = max(best, weight + self.best[target])
                masses.append(weight + self.mass[target])
        top = max(masses, default=-inf)
        return best, top + log(sum(exp(mass - top) for mass in masses)) if len(masses) > 1 else top

    def _row(self, state: int, loop: set[int], cost: float) -> _Row:
        best = self.best
        arcs = [
            (word, self.row_of[target], round(weight + best[target] - best[state] - cost * (target in loop), _DIGITS))
            for word, target, weight in self.acceptor.arcs[state]
            if best[target] > -inf
        ]
        return round(self.acceptor.final[state] - best[state], _DIGITS), tuple(sorted(arcs))


def _spectral_bound(source: np.ndarray, target: np.ndarray, factor: np.ndarray) -> float:
    """An upper bound on how fast the sum over paths grows with each word (Collatz-Wielandt, by power iteration)."""
    vector, bound = np.ones(source.max() + 1), inf
    for _ in range(30):
        grown = np.bincount(source, factor * vector[target])
        ratios = grown / vector
        bound = float(ratios.max())
        if ratios.min() > 0.99 * bound:
            break
        vector = np.maximum(np.sqrt(vector * grown / grown.max()), 1e-12)  # the mean damps a periodic loop
    return bound


def _pack(rows: list[_Row], start: int, normalizer: float) -> WordGraph:
    order = [start, *(row for row in reversed(range(len(rows))) if row != start)]
    state = np.argsort(order)
    arc_words, targets, weights = zip(*(arc for row in order for arc in rows[row][1]), strict=True)
    index = {word: number for number, word in enumerate(sorted(set(arc_words)))}
    return WordGraph(
        words=tuple(index),
        first_arc=np.cumsum([0, *(len(rows[row][1]) for row in order)], dtype=np.int32),
        arc_word=np.array([index[word] for word in arc_words], np.int32),
        arc_target=state[list(targets)].astype(np.int32),
        arc_weight=np.array(weights, np.float32),
        backoff_target=np.full(len(rows), -1, np.int32),
        backoff_weight=np.zeros(len(rows), np.float32),
        final_weight=np.array([rows[row][0] + normalizer for row in order], np.float32),
    )


def graph_acceptor(graph: WordGraph) -> Acceptor:
    """A grammar's graph as plain lists again."""
    words = [graph.words[word] for word in graph.arc_word.tolist()]
    arcs = list(zip(words, graph.arc_target.tolist(), graph.arc_weight.tolist(), strict=True))
    first = graph.first_arc.tolist()
    return Acceptor([arcs[first[s] : first[s + 1]] for s in range(len(first) - 1)], graph.final_weight.tolist())
