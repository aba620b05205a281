"""From expressions to an automaton over pieces of written text."""

from collections.abc import Sequence
from math import inf, lgamma, log
from typing import NamedTuple

import numpy as np

from asr_factory.lm import limits
from asr_factory.lm.expressions import (
    BREAK,
    NOTHING,
    Break,
    Choice,
    Decimal,
    Expression,
    Fill,
    Grammar,
    Permutation,
    Place,
    Reference,
    Repeat,
    Series,
    Text,
)

Piece = tuple[Text | Break | Fill | None, int, float]  # what an arc holds, its target and its weight


class Layout(NamedTuple):
    pieces: list[list[Piece]]  # by state
    start: int
    endings: dict[int, str]  # the intent of each final state


def lay_out(grammar: Grammar, decimal_marks: str) -> Layout:
    builder = _Builder(grammar, decimal_marks)
    skipped = Choice((NOTHING, *grammar.skip_phrases)) if grammar.skip_phrases else NOTHING
    endings = {builder.state(): intent for intent in grammar.intents}
    starts = [
        builder.enter(Series((BREAK, grammar.intents[intent], BREAK, skipped, BREAK)), ending, 0)
        for ending, intent in endings.items()
    ]
    start = builder.enter(skipped, builder.state(*((None, start, 0.0) for start in starts)), 0)
    return Layout(builder.pieces, start, endings)


class _Builder:
    """Builds from the end: `enter` gives a state from which an expression leads to the state `after`.

    No arc ever leads back into a state that another branch shares, so a loop cannot leak into its neighbours.
    """

    def __init__(self, grammar: Grammar, decimal_marks: str) -> None:
        self.grammar, self.decimal_marks = grammar, decimal_marks
        self.spend = limits.budget(grammar.path, limits.MAX_STEPS, "steps to be compiled")
        self.pieces: list[list[Piece]] = []
        self.entries: dict[tuple[Expression, int], int] = {}
        self.open_rules: dict[Expression, tuple[int, int]] = {}  # the entry and the exit of each
        self.log_counts: dict[Expression, float] = {}

    def state(self, *pieces: Piece) -> int:
        if len(self.pieces) >= limits.MAX_STATES:
            raise limits.too_large(self.grammar.path, f"{limits.MAX_STATES:,} states")
        self.pieces.append(list(pieces))
        return len(self.pieces) - 1

    def enter(self, node: Expression, after: int, depth: int) -> int:
        if depth > 3 * limits.MAX_NESTING:
            raise Place(self.grammar.path, None).error("its rules and brackets are nested too deeply", "Flatten them.")
        self.spend(1)
        if (node, after) not in self.entries:
            self.entries[node, after] = self._build(node, after, depth + 1)
        return self.entries[node, after]

    def _build(self, node: Expression, after: int, depth: int) -> int:
        match node:
            case Text() | Break() | Fill():
                return self.state((node, after, 0.0))
            case Decimal(whole, fraction, place):
                texts = (Text(whole + mark + fraction, place) for mark in self.decimal_marks)
                return self.state(*((text, after, 0.0) for text in texts))
            case Series(items):
                for item in reversed(items):
                    after = self.enter(item, after, depth)
                return after
            case Choice(items):
                entries = [self.enter(item, after, depth) for item in items]
                return self.state(*zip([None] * len(items), entries, self._weights(node), strict=True))
            case Repeat(item):
                again = self.state()
                entry = self.enter(item, again, depth)
                self.pieces[again] += [(None, entry, 0.0), (None, after, 0.0)]
                return entry
            case Permutation(items):
                return self._permutation(items, after, depth)
            case Reference():
                return self._rule(node, after, depth)

    def _permutation(self, items: Sequence[Expression], after: int, depth: int) -> int:
        """One state for each set of items still to be said, which is far fewer than one for each order."""
        if len(items) > limits.MAX_PERMUTED:
            raise limits.too_large(self.grammar.path, f"{limits.MAX_PERMUTED} items in one permutation")
        states = [self.enter(BREAK, after, depth)]
        for left in range(1, 1 << len(items)):
            entries = [self.enter(item, states[left ^ 1 << n], depth) for n, item in enumerate(items) if left >> n & 1]
            states.append(self.enter(BREAK, self.state(*((None, entry, 0.0) for entry in entries)), depth))
        return states[-1]

    def _rule(self, reference: Reference, after: int, depth: int) -> int:
        body = self.grammar.rules[reference.key]
        if body in self.open_rules:
            entry, rule_exit = self.open_rules[body]
            if after != rule_exit:
                remedy = "A rule may refer to itself only as its very last item; use * or + to repeat."
                raise reference.place.error(f"{reference.shown} has left or embedded recursion", remedy)
            return entry
        entry = self.state()
        self.open_rules[body] = (entry, after)
        self.pieces[entry].append((None, self.enter(body, after, depth), 0.0))
        del self.open_rules[body]
        return entry

    def _weights(self, choice: Choice) -> list[float]:
        """Unweighted, every sentence counts alike. Weights share out the same total among the alternatives."""
        if choice.weights is None:
            return [0.0] * len(choice.items)
        counts = [max(self._log_count(item), 0.0) for item in choice.items]
        unit = float(np.logaddexp.reduce(counts)) - log(sum(choice.weights))
        return [log(weight) + unit - count for weight, count in zip(choice.weights, counts, strict=True)]

    def _log_count(self, node: Expression) -> float:
        """Log of the number of ways to say it, going through any loop once."""
        if node not in self.log_counts:
            self.log_counts[node] = count = 0.0
            match node:
                case Series(items):
                    count = sum(map(self._log_count, items))
                case Permutation(items):
                    count = sum(map(self._log_count, items)) + lgamma(len(items) + 1)
                case Choice(items):
                    count = float(np.logaddexp.reduce([-inf, *map(self._log_count, items)]))
                case Repeat(item):
                    count = self._log_count(item)
                case Reference(key):
                    count = self._log_count(self.grammar.rules[key])
            self.log_counts[node] = count
        return self.log_counts[node]
