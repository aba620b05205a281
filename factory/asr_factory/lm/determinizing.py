"""The subset construction, with weights (Mohri, 1997): a sentence keeps the weight of its best path."""

from math import inf
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.automaton import Acceptor, Automaton
from asr_factory.lm.model import listed

Subset = tuple[tuple[int, float], ...]  # states, each with how far it lags behind the best


class _Precision(NamedTuple):
    """Lags are rounded and bounded. Otherwise two loops that read the same words could drift apart for ever."""

    step: float
    floor: float


_FINE, _COARSE = _Precision(1e-6, -50.0), _Precision(1.0, -3.0)


class _Reach(NamedTuple):
    """What lies beyond a state's empty arcs."""

    moves: list[tuple[str, int, float]]
    endings: list[tuple[int, float]]


def determinize(automaton: Automaton) -> tuple[Acceptor, list[str]]:
    """The acceptor of the same sentences, and notes on those that belong to several intents."""
    try:
        return _Subsets(automaton, _FINE).run()
    except InputError:
        if not any(weight for arcs in automaton.arcs for _, _, weight in arcs):
            raise
    acceptor, notes = _Subsets(automaton, _COARSE).run()
    return acceptor, [*notes, "Weighted alternatives that match the same words were given rounded weights."]


class _Subsets:
    def __init__(self, automaton: Automaton, precision: _Precision) -> None:
        self.automaton, self.precision = automaton, precision
        self.reaches: dict[int, _Reach] = {}
        steps = limits.MAX_STEPS + 4 * len(automaton.arcs)
        self.spend = limits.budget(automaton.path, steps, "steps to be made deterministic")

    def run(self) -> tuple[Acceptor, list[str]]:
        subsets: list[Subset] = [((0, 0.0),)]
        numbers = {subsets[0]: 0}
        came_from = [(0, "")]
        acceptor, shared = Acceptor([], []), dict[tuple[str, ...], int]()
        for number, subset in enumerate(subsets):
            following, endings = self._advance(subset)
            arcs = []
            for word, targets in following.items():
                best, successor = self._subset(targets)
                if successor not in numbers:
                    numbers[successor] = len(subsets)
                    subsets.append(successor)
                    came_from.append((number, word))
                arcs.append((word, numbers[successor], best))
            if len(subsets) > limits.MAX_ADDED_STATES + len(self.automaton.arcs):
                what = f"{limits.MAX_ADDED_STATES:,} added states to be made deterministic"
                raise limits.too_large(self.automaton.path, what)
            acceptor.arcs.append(arcs)
            acceptor.final.append(max(endings.values()) if endings else -inf)
            if len(endings) > 1 and number:
                intents = tuple(
                    dict.fromkeys(self.automaton.endings[state] or "a phrase list" for state in sorted(endings))
                )
                shared.setdefault(intents, number)
        examples = [(intents, number) for intents, number in shared.items() if len(intents) > 1][:20]
        return acceptor, [
            f'"{_sentence(came_from, number)}" belongs to several intents: {listed(intents)}. The first one wins.'
            for intents, number in examples
        ]

    def _advance(self, subset: Subset) -> tuple[dict[str, dict[int, float]], dict[int, float]]:
        following: dict[str, dict[int, float]] = {}
        endings: dict[int, float] = {}
        for state, lag in subset:
            reach = self.reaches.get(state) or self._reach(state)
            self.spend(len(reach.moves) + len(reach.endings) + 1)
            for word, target, weight in reach.moves:
                targets = following.setdefault(word, {})
                if lag + weight > targets.get(target, -inf):
                    targets[target] = lag + weight
            for ending, weight in reach.endings:
                endings[ending] = max(endings.get(ending, -inf), lag + weight)
        return following, endings

    def _subset(self, targets: dict[int, float]) -> tuple[float, Subset]:
        if len(targets) == 1:
            ((state, best),) = targets.items()
            return best, ((state, 0.0),)
        best, (step, floor) = max(targets.values()), self.precision
        return best, tuple((s, round(max(targets[s] - best, floor) / step) * step) for s in sorted(targets))

    def _reach(self, start: int) -> _Reach:
        reach = self.reaches[start] = _Reach([], [])
        best = {start: 0.0}
        pending: list[tuple[int, float, tuple[int, ...]]] = [(start, 0.0, (start,))]
        while pending:
            state, so_far, trail = pending.pop()
            if state in self.automaton.endings:
                reach.endings.append((state, so_far))
            self.spend(len(self.automaton.arcs[state]) * (1 + len(trail) // 50))
            for label, target, weight in self.automaton.arcs[state]:
                weight += so_far
                if isinstance(label, str):
                    reach.moves.append((label, *self._skip_ahead(target, weight)))
                # The trail holds the weighted steps so far: an empty loop must not be able to gain weight.
                elif weight > best.get(target, -inf) and target not in trail:
                    best[target] = weight
                    pending.append((target, weight, trail if weight == so_far else (*trail, target)))
        return reach

    def _skip_ahead(self, state: int, weight: float) -> tuple[int, float]:
        """Follows forced empty arcs, so that all the values of a list arrive in the same state."""
        for _ in range(100):
            arcs = self.automaton.arcs[state]
            if len(arcs) != 1 or isinstance(arcs[0][0], str) or state in self.automaton.endings:
                break
            state, weight = arcs[0][1], weight + arcs[0][2]
        return state, weight


def _sentence(came_from: list[tuple[int, str]], state: int) -> str:
    words = []
    while state:
        state, word = came_from[state]
        words.append(word)
    return " ".join(reversed(words))
