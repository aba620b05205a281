"""Folding an automaton into expansions.

Arcs in a row become a sequence, neighbouring arcs to one state become alternatives, and a plain loop becomes `+`.
Alternatives never change their order, which decides the meaning of a sentence that can be read in two ways.
"""

from collections import Counter
from itertools import groupby

from asr_factory.lm.jsgf.expansions import END, SILENT, Arcs, Expansion, Rules


def reduce_arcs(arcs: Arcs, rules: Rules) -> None:
    _Reduction(arcs, rules).run()


class _Reduction:
    def __init__(self, arcs: Arcs, rules: Rules) -> None:
        self.arcs, self.rules = arcs, rules
        self.entries = Counter([0, *(target for own in arcs.values() for _, target in own)])

    def run(self) -> None:
        self._move_tags()
        order, size = self._inner_first(), None
        while size != (size := (len(self.arcs), sum(map(len, self.arcs.values())))):
            for state in order:
                while state in self.arcs and (self._absorb(state) | self._merge(state) | self._loop(state)):
                    pass

    def _move_tags(self) -> None:
        """Intents fill a slot before its words are read. A tag belongs after them."""
        after_word = {target for own in self.arcs.values() for said, target in own if _is_word(said)}
        for state in self.arcs.keys() - after_word:
            for place, (tag, target) in enumerate(own := self.arcs[state]):
                holder, index = own, place
                while _is_tag(tag) and target != END and self.entries[target] == len(self.arcs[target]) == 1:
                    [(said, further)] = self.arcs[target]
                    if _is_tag(said):
                        break
                    holder[index], self.arcs[target][0] = (said, target), (tag, further)
                    holder, index, target = self.arcs[target], 0, further

    def _inner_first(self) -> list[int]:
        order, seen, walk = [], {0, END}, [(0, iter(self.arcs[0]))]
        while walk:
            if (target := next((t for _, t in walk[-1][1] if t not in seen), None)) is None:
                order.append(walk.pop()[0])
            else:
                seen.add(target)
                walk.append((target, iter(self.arcs[target])))
        return order

    def _absorb(self, state: int) -> bool:
        """Passes through the states that nothing else enters, and through those that say nothing."""
        result, changed = list[tuple[Expansion, int]](), False
        for before, target in self.arcs[state]:
            beyond = [] if target in (state, END) else self.arcs[target]
            alone, single = self.entries[target] == 1, len(beyond) == 1
            if not beyond or not ((single or before == SILENT) if alone else single and beyond[0][0] == SILENT):
                result.append((before, target))
                continue
            result += [(self.rules.sequence(before, after), further) for after, further in beyond]
            changed = True
            self.entries[target] -= 1
            if alone:
                del self.arcs[target]
            else:
                self.entries[beyond[0][1]] += 1
        self.arcs[state] = result
        return changed

    def _merge(self, state: int) -> bool:
        before, self.arcs[state] = self.arcs[state], []
        for target, group in groupby(before, lambda arc: arc[1]):
            parts = [expansion for expansion, _ in group]
            alternatives = tuple(dict.fromkeys(text for part in parts for text in part.alternatives))
            self.arcs[state].append((Expansion(alternatives, max(part.depth for part in parts)), target))
            self.entries[target] -= len(parts) - 1
        return len(self.arcs[state]) < len(before)

    def _loop(self, state: int) -> bool:
        body, again = self.arcs[state][0]
        if len(self.arcs[state]) > 1 or again in (state, END) or self.entries[again] > 1:
            return False
        if self.arcs[again][0] != (SILENT, state):
            return False
        self.arcs[state], self.arcs[again] = [(self.rules.repeated(body), again)], self.arcs[again][1:]
        self.entries[state] -= 1
        return True


def _is_tag(said: Expansion) -> bool:
    return said.alternatives[0].startswith("{")


def _is_word(said: Expansion) -> bool:
    return said != SILENT and not _is_tag(said)
