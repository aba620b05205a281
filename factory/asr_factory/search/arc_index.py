"""Which of a state's many arcs can read a sentence on: a trie of the words ahead, grown where sentences lead.

Half of the numbers of a large range begin with "one", so the next word alone does not tell.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

FEW = 8  # arcs that are quicker tried than looked up
_MOST_WORDS_AHEAD = 12
_MOST_ARCS_AHEAD = 128  # an arc that leads to more before the next word is always tried

_Reach = dict[int, list[int]]  # for some of the state's arcs, the states that the words so far lead to


@dataclass
class _Node:
    reach: _Reach
    # The arcs that are tried whatever word comes, and a node for each word. Set at once, since threads share it.
    parted: tuple[list[int], dict[int, "_Node"]] | None = None


@dataclass
class ArcIndex:
    """For an automaton whose labels below 0 read no word."""

    first_arc: Sequence[int]
    arc_label: Sequence[int]
    arc_target: Sequence[int]
    endings: Container[int]
    _roots: dict[int, _Node] = field(default_factory=dict)

    def candidates(self, state: int, labels: Sequence[int], position: int) -> Sequence[int]:
        """In their order. No arc is left out that can read the labels from `position` on."""
        arcs = range(self.first_arc[state], self.first_arc[state + 1])
        if len(arcs) <= FEW:
            return arcs
        if state not in self._roots:
            self._roots[state] = self._root(arcs)
        node, found = self._roots[state], list[int]()
        for label in labels[position : position + _MOST_WORDS_AHEAD]:
            if node.parted is None:
                if len(node.reach) <= FEW:
                    break
                node.parted = self._part(node.reach, {})
            found += node.parted[0]
            node = node.parted[1].get(label) or _Node({})
        return sorted([*found, *node.reach])

    def _root(self, arcs: range) -> _Node:
        silent, by_word = _Reach(), dict[int, _Node]()
        for arc in arcs:
            label = self.arc_label[arc]
            (silent if label < 0 else by_word.setdefault(label, _Node({})).reach)[arc] = [self.arc_target[arc]]
        return _Node({}, self._part(silent, by_word))

    def _part(self, reach: _Reach, by_word: dict[int, _Node]) -> tuple[list[int], dict[int, _Node]]:
        always = []
        for arc, states in reach.items():
            if (steps := self._next_words(states)) is None:
                always.append(arc)
            for label, target in steps or ():
                if label not in by_word:
                    by_word[label] = _Node({})
                by_word[label].reach.setdefault(arc, []).append(target)
        return always, by_word

    def _next_words(self, states: Sequence[int]) -> list[tuple[int, int]] | None:
        """Each word with the state after it. None where the sentence may end, or too many ways go on."""
        pending, steps, room = list(states), [], _MOST_ARCS_AHEAD
        for state in pending:  # it grows
            first, last = self.first_arc[state], self.first_arc[state + 1]
            if state in self.endings or (room := room - (last - first)) < 0:
                return None
            for arc in range(first, last):
                if (label := self.arc_label[arc]) >= 0:
                    steps.append((label, self.arc_target[arc]))
                else:
                    pending.append(self.arc_target[arc])
        return steps
