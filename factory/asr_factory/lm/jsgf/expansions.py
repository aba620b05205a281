"""JSGF text in the making: expansions, and the private rules that large ones become."""

from collections.abc import Set
from itertools import count
from typing import NamedTuple

END = -1  # the target of an arc that ends a sentence
_DEEPEST, _LONGEST = 10, 100  # brackets and characters; a larger group gets a rule of its own


class Expansion(NamedTuple):
    alternatives: tuple[str, ...]  # each a sequence, maybe an empty one
    depth: int = 0


SILENT = Expansion(("",))
Arcs = dict[int, list[tuple[Expansion, int]]]


class Rules:
    """The private rules. Equal groups, such as a list that many sentences use, share one."""

    def __init__(self, taken: set[str]) -> None:
        self.bodies: dict[str, tuple[str, ...]] = {}
        self._taken, self._names, self._counter = taken, dict[tuple[str, ...], str](), count(1)

    def named(self, wanted: str) -> str:
        self._taken.add(name := unused_name(wanted, self._taken))
        return name

    def sequence(self, first: Expansion, second: Expansion) -> Expansion:
        if SILENT in (first, second):
            return second if first == SILENT else first
        (before, one), (after, other) = self._grouped(first), self._grouped(second)
        return Expansion((f"{before} {after}",), max(one, other))

    def repeated(self, body: Expansion) -> Expansion:
        return body if body == SILENT else Expansion((f"({_joined(body.alternatives)})+",), body.depth + 1)

    def _grouped(self, expansion: Expansion) -> tuple[str, int]:
        alternatives, depth = expansion
        if len(alternatives) == 1:
            return alternatives[0], depth
        optional = not alternatives[-1]
        text = _joined(alternatives := alternatives[:-1] if optional else alternatives)
        if depth >= _DEEPEST or len(text) > _LONGEST:
            if alternatives not in self._names:
                self._names[alternatives] = self.named(f"part{next(self._counter)}")
                self.bodies[self._names[alternatives]] = alternatives
            return f"[<{self._names[alternatives]}>]" if optional else f"<{self._names[alternatives]}>", 1
        return f"[{text}]" if optional else f"({text})", depth + 1

    def of_states(self, arcs: Arcs, name: str) -> tuple[str, ...]:
        """Adds a rule for each state but the first, and returns that one's body."""
        names = {state: self.named(f"part{next(self._counter)}") if state else name for state in arcs}
        references = {state: Expansion((f"<{own}>",)) for state, own in names.items()} | {END: SILENT}
        bodies = {
            names[state]: tuple(text for e, t in own for text in self.sequence(e, references[t]).alternatives)
            for state, own in arcs.items()
        }
        first = bodies.pop(name)
        self.bodies |= bodies
        return first


def definition(head: str, alternatives: tuple[str, ...]) -> str:
    line = f"{head} = {_joined(alternatives)};"
    return line if len(line) <= _LONGEST else f"{head} =\n    " + _joined(alternatives, "\n  | ") + ";"


def _joined(alternatives: tuple[str, ...], bar: str = " | ") -> str:
    """A tag needs something to be attached to."""
    return bar.join(f"<NULL> {text}".rstrip() if text[:1] in ("", "{") else text for text in alternatives)


def unused_name(wanted: str, taken: Set[str]) -> str:
    return next(name for n in count(1) if (name := wanted if n == 1 else f"{wanted}_{n}") not in taken)
