"""Writing a grammar's automaton as JSGF, with a public rule for each intent and a tag for each slot value.

Arcs in a row become a sequence, neighbouring arcs to one state become alternatives, and a plain loop becomes `+`.
Each state that is left becomes a rule, referred to only at the end of others. Alternatives never change their order,
which decides the meaning of a sentence that can be read in two ways.
"""

import json
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Set
from itertools import count, groupby
from typing import NamedTuple

from asr_factory.lm.jsgf_syntax import SPECIAL_RULES, tag_slots
from asr_factory.search.meanings import EMPTY, Meanings, SlotValue

_END = -1
_DEEPEST, _LONGEST = 10, 100  # brackets and characters; a larger group gets a rule of its own
_BARE_TOKEN = re.compile(r'[^\s;=|*+()\[\]<>{}"/\\#]+')


class _Expansion(NamedTuple):
    alternatives: tuple[str, ...]  # each a sequence, maybe an empty one
    depth: int = 0


_NOTHING = _Expansion(("",))
_Arcs = dict[int, list[tuple[_Expansion, int]]]


def rule_names(meanings: Meanings) -> dict[str | None, str]:
    """By intent. A phrase list has the one intent None."""
    intents = list(dict.fromkeys(meanings.endings.values()))
    legal = {intent: re.sub(r"[^\w$+:;,=|/()\[\]@#%!^&~-]", "_", intent or "phrase") for intent in intents}
    names: dict[str | None, str] = {i: name for i, name in legal.items() if name == i and name not in SPECIAL_RULES}
    for intent in intents:
        if intent not in names:
            names[intent] = _unused(legal[intent], {*names.values(), *SPECIAL_RULES})
    return {intent: names[intent] for intent in intents}


def jsgf_lines(meanings: Meanings, words: Set[str]) -> Iterator[str]:
    """The sentences that use only these `words`."""
    names, sources = rule_names(meanings), _sources(meanings, words)
    rules, public = _Rules({*names.values(), *SPECIAL_RULES}), {}
    for intent, name in names.items():
        if arcs := _arcs_of(meanings, words, intent, sources):
            _Reduction(arcs, rules).run()
            public[name] = rules.of_states(arcs, name)
    yield "#JSGF V1.0 UTF-8;\n\ngrammar commands;\n"
    yield from (_definition(f"public <{name}>", body) for name, body in public.items())
    yield "\n// For a recognizer that listens to one rule at a time."
    yield _definition(f"<{rules.named('any')}>", tuple(f"<{name}>" for name in public) or ("<VOID>",))
    yield from (_definition(f"<{name}>", body) for name, body in rules.bodies.items())


def _sources(meanings: Meanings, words: Set[str]) -> dict[int, list[int]]:
    sources = defaultdict(list)
    for state in range(len(meanings.first_arc) - 1):
        for _, target in _possible_arcs(meanings, words, state):
            sources[target].append(state)
    return sources


def _possible_arcs(meanings: Meanings, words: Set[str], state: int) -> Iterator[tuple[int, int]]:
    for arc in range(meanings.first_arc[state], meanings.first_arc[state + 1]):
        if (label := meanings.arc_label[arc]) < 0 or meanings.words[label] in words:
            yield label, meanings.arc_target[arc]


def _arcs_of(meanings: Meanings, words: Set[str], intent: str | None, sources: dict[int, list[int]]) -> _Arcs:
    """The states on the way to an intent. A fixed slot is held back to the end, in case a spoken one replaces it."""
    endings = {state for state, own in meanings.endings.items() if own == intent}
    alive, pending = set(endings), list(endings)
    while pending:
        found = set(sources[pending.pop()]) - alive
        alive |= found
        pending += found
    places: list[tuple[int, tuple[tuple[str, str], ...]]] = [(0, ())] if 0 in alive else []
    numbers, arcs = dict.fromkeys(places, 0), _Arcs()
    for number, (state, held) in enumerate(places):
        arcs[number] = []
        for label, target in _possible_arcs(meanings, words, state):
            if target not in alive:
                continue
            text, still = _token(meanings.words[label]) if label >= 0 else "", held
            if label < EMPTY:
                slot = meanings.slot_values[-2 - label]
                still = tuple(other for other in held if other[0] != slot.name)
                text, still = ("", (*still, (slot.name, _tag(slot)))) if slot.fixed else (_tag(slot), still)
            if numbers.setdefault((target, still), len(places)) == len(places):
                places.append((target, still))
            arcs[number].append((_Expansion((text,)), numbers[target, still]))
        if state in endings:
            arcs[number].append((_Expansion((" ".join(tag for _, tag in held),)), _END))
    return arcs


class _Rules:
    """The private rules. Equal groups, such as a list that many sentences use, share one."""

    def __init__(self, taken: set[str]) -> None:
        self.bodies: dict[str, tuple[str, ...]] = {}
        self._taken, self._names, self._counter = taken, dict[tuple[str, ...], str](), count(1)

    def named(self, wanted: str) -> str:
        self._taken.add(name := _unused(wanted, self._taken))
        return name

    def sequence(self, first: _Expansion, second: _Expansion) -> _Expansion:
        if _NOTHING in (first, second):
            return second if first == _NOTHING else first
        (before, one), (after, other) = self._grouped(first), self._grouped(second)
        return _Expansion((f"{before} {after}",), max(one, other))

    def repeated(self, body: _Expansion) -> _Expansion:
        return body if body == _NOTHING else _Expansion((f"({_joined(body.alternatives)})+",), body.depth + 1)

    def _grouped(self, expansion: _Expansion) -> tuple[str, int]:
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

    def of_states(self, arcs: _Arcs, name: str) -> tuple[str, ...]:
        """Adds a rule for each state but the first, and returns that one's body."""
        names = {state: self.named(f"part{next(self._counter)}") if state else name for state in arcs}
        references = {state: _Expansion((f"<{own}>",)) for state, own in names.items()} | {_END: _NOTHING}
        bodies = {
            names[state]: tuple(text for e, t in own for text in self.sequence(e, references[t]).alternatives)
            for state, own in arcs.items()
        }
        first = bodies.pop(name)
        self.bodies |= bodies
        return first


class _Reduction:
    def __init__(self, arcs: _Arcs, rules: _Rules) -> None:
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
                while _is_tag(tag) and target != _END and self.entries[target] == len(self.arcs[target]) == 1:
                    [(said, further)] = self.arcs[target]
                    if _is_tag(said):
                        break
                    holder[index], self.arcs[target][0] = (said, target), (tag, further)
                    holder, index, target = self.arcs[target], 0, further

    def _inner_first(self) -> list[int]:
        order, seen, walk = [], {0, _END}, [(0, iter(self.arcs[0]))]
        while walk:
            if (target := next((t for _, t in walk[-1][1] if t not in seen), None)) is None:
                order.append(walk.pop()[0])
            else:
                seen.add(target)
                walk.append((target, iter(self.arcs[target])))
        return order

    def _absorb(self, state: int) -> bool:
        """Passes through the states that nothing else enters, and through those that say nothing."""
        result, changed = list[tuple[_Expansion, int]](), False
        for before, target in self.arcs[state]:
            beyond = [] if target in (state, _END) else self.arcs[target]
            alone, single = self.entries[target] == 1, len(beyond) == 1
            if not beyond or not ((single or before == _NOTHING) if alone else single and beyond[0][0] == _NOTHING):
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
            self.arcs[state].append((_Expansion(alternatives, max(part.depth for part in parts)), target))
            self.entries[target] -= len(parts) - 1
        return len(self.arcs[state]) < len(before)

    def _loop(self, state: int) -> bool:
        body, again = self.arcs[state][0]
        if len(self.arcs[state]) > 1 or again in (state, _END) or self.entries[again] > 1:
            return False
        if self.arcs[again][0] != (_NOTHING, state):
            return False
        self.arcs[state], self.arcs[again] = [(self.rules.repeated(body), again)], self.arcs[again][1:]
        self.entries[state] -= 1
        return True


def _is_tag(said: _Expansion) -> bool:
    return said.alternatives[0].startswith("{")


def _is_word(said: _Expansion) -> bool:
    return said != _NOTHING and not _is_tag(said)


def _definition(head: str, alternatives: tuple[str, ...]) -> str:
    line = f"{head} = {_joined(alternatives)};"
    return line if len(line) <= _LONGEST else f"{head} =\n    " + _joined(alternatives, "\n  | ") + ";"


def _joined(alternatives: tuple[str, ...], bar: str = " | ") -> str:
    """A tag needs something to be attached to."""
    return bar.join(f"<NULL> {text}".rstrip() if text[:1] in ("", "{") else text for text in alternatives)


def _token(word: str) -> str:
    return word if _BARE_TOKEN.fullmatch(word) else '"' + re.sub(r'([\\"])', r"\\\1", word) + '"'


def _tag(slot: SlotValue) -> str:
    """The plainest form that reads back as the same value."""
    wanted = json.dumps([[slot.name, slot.value]])
    written = slot.value if isinstance(slot.value, str) else json.dumps(slot.value)
    for text in (f"{slot.name}={written}", f'{slot.name}="{written}"'):
        plain = text.isprintable() and unicodedata.is_normalized("NFC", text) and not set(text) & set("\\{}")
        if plain and json.dumps([found[:2] for found in tag_slots(text, "")]) == wanted:
            return f"{{{text}}}"
    return "{" + re.sub(r"([\\}])", r"\\\1", json.dumps({slot.name: slot.value})[1:-1]) + "}"


def _unused(wanted: str, taken: Set[str]) -> str:
    return next(name for n in count(1) if (name := wanted if n == 1 else f"{wanted}_{n}") not in taken)
