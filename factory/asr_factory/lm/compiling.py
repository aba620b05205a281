"""From expressions to an automaton over words, without listing sentences.

The first pass lays out pieces of text. The second joins the pieces that touch, as in `light[s]`, and normalizes what
stands between two breaks, so that the normalizer sees the same words as in a transcript.
"""

from collections.abc import Sequence
from functools import cache
from math import inf, lgamma, log

import numpy as np

from asr_factory.lm.automaton import MAX_STATES, Automaton, too_large
from asr_factory.lm.expressions import (
    BREAK,
    MAX_NESTING,
    NOTHING,
    Break,
    Choice,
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
from asr_factory.lm.model import Normalize
from asr_factory.text.normalizer import UnspeakableError

MAX_PERMUTED = 10
MAX_JOINED_TEXTS = 100_000

_Piece = tuple[Text | Break | Fill | None, int, float]


def compile_grammar(grammar: Grammar, normalize: Normalize) -> Automaton:
    layout = _Layout(grammar)
    skipped = Choice((NOTHING, *grammar.skip_phrases)) if grammar.skip_phrases else NOTHING
    endings = {layout.state(): intent for intent in grammar.intents}
    starts = [
        layout.enter(Series((BREAK, grammar.intents[intent], BREAK, skipped, BREAK)), ending, 0)
        for ending, intent in endings.items()
    ]
    start = layout.enter(skipped, layout.state(*((None, start, 0.0) for start in starts)), 0)
    return _join_pieces(grammar, layout.pieces, start, endings, normalize)


def spoken(text: str, place: Place, normalize: Normalize) -> tuple[str, ...]:
    try:
        return tuple(normalize(text))
    except UnspeakableError as error:
        raise place.error(f"{text[:80]!r} cannot be spoken ({error})", "Write it out in words.") from error


class _Layout:
    """Builds from the end: `enter` gives a state from which an expression leads to the state `after`.

    No arc ever leads back into a state that another branch shares, so a loop cannot leak into its neighbours.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.pieces: list[list[_Piece]] = []
        self.entries: dict[tuple[Expression, int], int] = {}
        self.open_rules: dict[Expression, tuple[int, int]] = {}  # the entry and the exit of each
        self.log_counts: dict[Expression, float] = {}

    def state(self, *pieces: _Piece) -> int:
        if len(self.pieces) >= MAX_STATES:
            raise too_large(self.grammar.path, f"{MAX_STATES:,} states")
        self.pieces.append(list(pieces))
        return len(self.pieces) - 1

    def enter(self, node: Expression, after: int, depth: int) -> int:
        if depth > 3 * MAX_NESTING:
            raise Place(self.grammar.path, None).error("its rules and brackets are nested too deeply", "Flatten them.")
        if (node, after) not in self.entries:
            self.entries[node, after] = self._build(node, after, depth + 1)
        return self.entries[node, after]

    def _build(self, node: Expression, after: int, depth: int) -> int:
        match node:
            case Text() | Break() | Fill():
                return self.state((node, after, 0.0))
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
        if len(items) > MAX_PERMUTED:
            raise too_large(self.grammar.path, f"{MAX_PERMUTED} items in one permutation")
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


def _join_pieces(
    grammar: Grammar, pieces: list[list[_Piece]], start: int, endings: dict[int, str], normalize: Normalize
) -> Automaton:
    """A state of the result is a state of the layout with the text gathered since the last break."""
    automaton = Automaton(grammar.path)
    numbers = {(start, ""): 0}
    for ending, intent in endings.items():
        numbers[ending, ""] = automaton.add_state()
        automaton.endings[numbers[ending, ""]] = intent
    pending = [(start, "", Place(grammar.path, None))]
    normalize_once, joined = cache(normalize), 0
    while pending:
        state, gathered, place = pending.pop()
        for piece, target, weight in pieces[state]:
            text, text_place, words = gathered, place, tuple[str, ...]()
            if isinstance(piece, Text):
                text, text_place, joined = gathered + piece.text, piece.place, joined + bool(gathered)
                if joined > MAX_JOINED_TEXTS:
                    raise too_large(grammar.path, f"{MAX_JOINED_TEXTS:,} words that are joined from parts")
            elif isinstance(piece, Break) and gathered:
                text, words = "", spoken(gathered, place, normalize_once)
            if (target, text) not in numbers:
                numbers[target, text] = automaton.add_state()
                pending.append((target, text, text_place))
            source = numbers[state, gathered]
            for word in words[:-1]:
                middle = automaton.add_state()
                automaton.arcs[source].append((word, middle, 0.0))
                source = middle
            label = words[-1] if words else piece.slot if isinstance(piece, Fill) else None
            automaton.arcs[source].append((label, numbers[target, text], weight))
    return automaton
