"""Parsing a recognized sentence into its intent and slots, by walking the grammar's automaton."""

import copy
import math
import re
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from asr_factory.errors import InputError
from asr_factory.search.arc_index import ArcIndex

EMPTY = -1  # the label of an arc that neither reads a word nor fills a slot
_MAX_VALUE_DEPTH = 20
_MOST_SLOTS = 10_000  # filled by one sentence
_MOST_MEANINGS = 32  # of one sentence
_MOST_STEPS = 20_000  # in search of them
_SLOTS_IN_A_STEP = 8  # copying so many counts as a step
_SURROGATE = re.compile("[\ud800-\udfff]")

_Path = tuple[int, int, Any]  # a state, how many words were read, and the slots that were filled


class SlotValue(NamedTuple):
    name: str
    value: Any  # as JSON holds it
    fixed: bool = False  # gives way to a value that was spoken
    urgent: bool = False  # makes its sentence urgent, unless the intent is risky


class WrittenForm(NamedTuple):
    """How the grammar writes the words that are read between two states, where that is not as they are spoken."""

    start: int
    end: int
    text: str


@dataclass(frozen=True)
class IntentMatch:
    intent: str | None
    slots: dict[str, Any] = field(default_factory=dict)
    urgent: bool = False
    risky: bool = False


@dataclass(frozen=True)
class IntentParser:
    """A nondeterministic automaton that starts in state 0. Where several paths fit, earlier arcs win.

    A label of 0 or more reads that word, EMPTY does nothing, and a label of `-2 - n` fills slot value n.
    """

    words: tuple[str, ...]
    first_arc: tuple[int, ...]  # state s owns arcs first_arc[s] to first_arc[s + 1]
    arc_label: tuple[int, ...]
    arc_target: tuple[int, ...]
    slot_values: tuple[SlotValue, ...]
    endings: dict[int, str | None]  # the intent of each final state
    urgent: tuple[str, ...] = ()
    skip_phrases: tuple[tuple[str, ...], ...] = ()
    risky: tuple[str, ...] = ()  # the intents that need stronger evidence
    # Where another reading of a number begins. Paths through the fewest of these win, whatever the order of the arcs.
    fallback_states: frozenset[int] = frozenset()
    written_forms: tuple[WrittenForm, ...] = ()

    @property
    def intents(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(intent for intent in self.endings.values() if intent is not None))

    @cached_property
    def has_urgent(self) -> bool:
        """Whether an intent or a slot value is urgent."""
        return bool(self.urgent) or any(slot.urgent for slot in self.slot_values)

    def arriving_arcs(self, words: Container[str]) -> dict[int, list[tuple[int, int]]]:
        """For each state, the source and the number of every arc into it that needs no other word than these."""
        arriving: dict[int, list[tuple[int, int]]] = {}
        for state, (first, last) in enumerate(pairwise(self.first_arc)):
            for arc in range(first, last):
                if (label := self.arc_label[arc]) < 0 or self.words[label] in words:
                    arriving.setdefault(self.arc_target[arc], []).append((state, arc))
        return arriving

    def resolve(self, words: Sequence[str]) -> IntentMatch | None:
        """None when the grammar lacks the sentence, even without its skip words."""
        meaning = self._match(words)
        if meaning is None and self.skip_phrases:
            return self._match(self._without_skip_phrases(tuple(words)))
        return meaning

    def resolve_all(self, words: Sequence[str]) -> list[IntentMatch]:
        """Every distinct meaning of the sentence, up to a limit. The first is that of `resolve`."""
        if (first := self._match(words)) is None and self.skip_phrases:
            first = self._match(words := self._without_skip_phrases(tuple(words)))
        if first is None:
            return []
        meanings = [first]
        for meaning in self._every_match(words):
            if meaning not in meanings and len(meanings) < _MOST_MEANINGS:
                meanings.append(meaning)
        return meanings

    def written_form(self, words: Sequence[str]) -> str | None:
        """Inverse text normalization along the path of `resolve`. None if the grammar has no other spelling."""
        if not self.written_forms or not (arcs := self._best_arcs(words)):
            return None
        texts: list[str] = []
        ends, first = self._forms_by_start.get(0, {}), 0  # of the form that has begun: its ends, and its first word
        is_respelled = False
        for arc in arcs:
            if (label := self.arc_label[arc]) >= 0:
                texts.append(self.words[label])
            state = self.arc_target[arc]
            if state in ends:
                texts[first:] = [ends[state]]
                ends, is_respelled = {}, True
            if state in self._forms_by_start:
                ends, first = self._forms_by_start[state], len(texts)
        return " ".join(texts) if is_respelled else None

    def _every_match(self, words: Sequence[str]) -> Iterator[IntentMatch]:
        """Unlike `_match`, it passes a state again with other slots, so its steps need a bound."""
        labels = [*(self._word_numbers[word] for word in words), len(self.words)]
        stack: list[_Path] = [(0, 0, ())]
        seen, steps, endings = set(), 0, set[int]()
        for path in self._fewest_fallbacks_first(stack, lambda: bool(endings)):
            state, position, filled = path
            if steps >= _MOST_STEPS:
                return
            if path in seen:
                continue
            seen.add(path)
            if position == len(words) and state in self.endings:
                endings.add(state)
                yield self._meaning(state, filled)
            for arc in reversed(self._arcs.candidates(state, labels, position)):
                label, target = self.arc_label[arc], self.arc_target[arc]
                steps += 1 + len(filled) // _SLOTS_IN_A_STEP
                if label == labels[position]:
                    stack.append((target, position + 1, filled))
                elif label < 0:
                    stack.append((target, position, filled if label == EMPTY else (*filled, -2 - label)))

    def _fewest_fallbacks_first(self, stack: list[_Path], is_done: Callable[[], bool] = bool) -> Iterator[_Path]:
        """Pops the stack, which the caller fills. A path into a fallback state waits until no other is left."""
        starts = [stack.pop()]
        while starts and not is_done():
            waiting = []
            for start in starts:
                yield start
                while stack:
                    if (path := stack.pop())[0] in self.fallback_states:
                        waiting.append(path)
                    else:
                        yield path
            starts = waiting

    def _meaning(self, ending: int, filled: Sequence[int]) -> IntentMatch:
        intent = self.endings[ending]
        risky = intent in self.risky
        urgent = intent in self.urgent or (not risky and any(self.slot_values[number].urgent for number in filled))
        return IntentMatch(intent, self._slots(filled), urgent, risky)

    def _match(self, words: Sequence[str]) -> IntentMatch | None:
        if (arcs := self._best_arcs(words)) is None:
            return None
        filled = [-2 - self.arc_label[arc] for arc in arcs if self.arc_label[arc] < EMPTY]
        return self._meaning(self.arc_target[arcs[-1]] if arcs else 0, filled)

    def _best_arcs(self, words: Sequence[str]) -> list[int] | None:
        """The path that reads the sentence. Depth first, and never twice through one state at one word."""
        if not all(word in self._word_numbers for word in words):
            return None
        labels = [*(self._word_numbers[word] for word in words), len(self.words)]
        # A path's arcs are a chain of (slots filled, the last arc, the earlier ones), so that no step copies them.
        stack: list[_Path] = [(0, 0, (0, EMPTY, None))]
        seen = set()
        for state, position, chain in self._fewest_fallbacks_first(stack):
            if (state, position) in seen:
                continue
            seen.add((state, position))
            if position == len(words) and state in self.endings:
                return _unchained(chain)
            for arc in reversed(self._arcs.candidates(state, labels, position)):
                label, target = self.arc_label[arc], self.arc_target[arc]
                if label == labels[position]:
                    stack.append((target, position + 1, (chain[0], arc, chain)))
                elif label == EMPTY:
                    stack.append((target, position, (chain[0], arc, chain)))
                elif label < 0 and chain[0] < _MOST_SLOTS:
                    stack.append((target, position, (chain[0] + 1, arc, chain)))
        return None

    def _slots(self, filled: Sequence[int]) -> dict[str, Any]:
        slots, spoken = {}, dict[str, list[Any]]()
        for name, value, fixed, _ in (self.slot_values[number] for number in filled):
            if fixed:
                slots[name] = value
            else:
                spoken.setdefault(name, []).append(value)
        return copy.deepcopy(slots | {name: said[0] if len(said) == 1 else said for name, said in spoken.items()})

    def _without_skip_phrases(self, words: tuple[str, ...]) -> list[str]:
        kept, position = [], 0
        while position < len(words):
            skipped = max((len(p) for p in self.skip_phrases if words[position : position + len(p)] == p), default=0)
            if not skipped:
                kept.append(words[position])
            position += skipped or 1
        return kept

    @cached_property
    def _word_numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @cached_property
    def _forms_by_start(self) -> dict[int, dict[int, str]]:
        forms: dict[int, dict[int, str]] = {}
        for start, end, text in self.written_forms:
            forms.setdefault(start, {}).setdefault(end, text)
        return forms

    @cached_property
    def _arcs(self) -> ArcIndex:
        return ArcIndex(self.first_arc, self.arc_label, self.arc_target, self.endings)

    def to_json(self) -> dict[str, Any]:
        return {
            "words": list(self.words),
            "first_arc": list(self.first_arc),
            "arc_label": list(self.arc_label),
            "arc_target": list(self.arc_target),
            "slot_values": [list(slot if slot.urgent else slot[:3]) for slot in self.slot_values],
            "endings": [list(ending) for ending in self.endings.items()],
            "urgent": list(self.urgent),
            "risky": list(self.risky),
            "fallback_states": sorted(self.fallback_states),
            "skip_phrases": [list(phrase) for phrase in self.skip_phrases],
            "written_forms": [list(form) for form in self.written_forms],
        }

    @classmethod
    def from_json(cls, data: Any, source: str = "the bundle") -> "IntentParser":
        """Checks every type and index, because the data may come from a stranger."""
        try:
            meanings = cls(
                words=_items(data["words"], str),
                first_arc=_items(data["first_arc"], int),
                arc_label=_items(data["arc_label"], int),
                arc_target=_items(data["arc_target"], int),
                slot_values=tuple(SlotValue(*slot) for slot in _items(data["slot_values"], list)),
                endings=dict(_items(data["endings"], list)),
                urgent=_items(data["urgent"], str),
                risky=_items(data["risky"], str),
                fallback_states=frozenset(_items(data.get("fallback_states", []), int)),
                skip_phrases=tuple(_items(phrase, str) for phrase in _items(data["skip_phrases"], list)),
                written_forms=tuple(WrittenForm(*form) for form in _items(data.get("written_forms", []), list)),
            )
            meanings._check()
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(source, f"its intents are damaged ({error})", "Build or copy it again.") from error
        return meanings

    def _check(self) -> None:
        states, arcs = range(len(self.first_arc) - 1), len(self.arc_label)
        if not states or (self.first_arc[0], self.first_arc[-1], len(self.arc_target)) != (0, arcs, arcs):
            raise ValueError("the arcs do not fit the states")
        if any(first > last for first, last in pairwise(self.first_arc)):
            raise ValueError("the states are out of order")
        if not all(type(state) is int and state in states for state in (*self.arc_target, *self.endings)):
            raise ValueError("an unknown state")
        if not all(-2 - len(self.slot_values) < label < len(self.words) for label in self.arc_label):
            raise ValueError("an unknown word or slot")
        if not all(intent is None or type(intent) is str for intent in self.endings.values()):
            raise ValueError("an intent without a name")
        if not all(
            type(start) is type(end) is int and type(text) is str and text.isprintable()
            for start, end, text in self.written_forms
        ):
            raise ValueError("a malformed written form")
        if set(self.urgent) & set(self.risky):
            raise ValueError("an intent is both urgent and risky")
        if not all(
            type(n) is str and is_slot_value(v) and type(f) is type(u) is bool for n, v, f, u in self.slot_values
        ):
            raise ValueError("a malformed slot")


def _unchained(chain: Any) -> list[int]:
    arcs = []
    while chain[2]:
        _, arc, chain = chain
        arcs.append(arc)
    return arcs[::-1]


def is_slot_value(value: Any, depth: int = 0) -> bool:
    """Whether this is plain JSON of a modest depth, which UTF-8 can hold."""
    if isinstance(value, dict | list):
        members = [*value, *value.values()] if isinstance(value, dict) else value
        return depth < _MAX_VALUE_DEPTH and all(is_slot_value(member, depth + 1) for member in members)
    if isinstance(value, str):
        return not _SURROGATE.search(value)
    return math.isfinite(value) if isinstance(value, float) else value is None or isinstance(value, int)


def _items(values: Any, kind: type) -> tuple[Any, ...]:
    if not isinstance(values, list) or not all(type(value) is kind for value in values):
        raise TypeError(f"expected a list of {kind.__name__}")
    return tuple(values)
