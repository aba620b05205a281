"""The two automata that a grammar passes through, before it becomes a word graph."""

from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.search.intent_parser import EMPTY, IntentParser, SlotValue, WrittenForm

# A word, a slot to fill, or nothing; the target state; a natural logarithm.
Arc = tuple[str | SlotValue | None, int, float]


@dataclass
class Automaton:
    """Nondeterministic, with empty arcs. State 0 is the start; the order of a state's arcs is their priority."""

    path: Path
    arcs: list[list[Arc]] = field(default_factory=lambda: [[]])
    endings: dict[int, str | None] = field(default_factory=dict)  # the intent of each final state
    unspeakable: list[InputError] = field(default_factory=list)  # why sentences were left out
    fallback_states: set[int] = field(default_factory=set)  # as in IntentParser
    written_forms: list[WrittenForm] = field(default_factory=list)

    def add_state(self) -> int:
        if len(self.arcs) >= limits.MAX_STATES:
            raise limits.too_large(self.path, f"{limits.MAX_STATES:,} states")
        self.arcs.append([])
        return len(self.arcs) - 1

    def include(self, other: "Automaton") -> None:
        """Adds the other's sentences, behind those that it has. No arc of this one may lead to its start."""
        offset = len(self.arcs)
        for arcs in other.arcs:
            self.arcs[self.add_state()] += [(label, offset + target, weight) for label, target, weight in arcs]
        self.arcs[0].append((None, offset, 0.0))
        self.endings |= {offset + state: intent for state, intent in other.endings.items()}
        self.fallback_states |= {offset + state for state in other.fallback_states}
        self.written_forms += [
            WrittenForm(offset + start, offset + end, text) for start, end, text in other.written_forms
        ]
        self.unspeakable += other.unspeakable

    def meanings(
        self, urgent: tuple[str, ...] = (), skip_phrases: tuple[tuple[str, ...], ...] = (), risky: tuple[str, ...] = ()
    ) -> IntentParser:
        words: dict[str, int] = {}
        slot_numbers: dict[int, int] = {}  # by identity: values may be lists, and 1 must not merge with true
        slots: list[SlotValue] = []
        labels = []
        for label in (arc[0] for arcs in self.arcs for arc in arcs):
            if isinstance(label, SlotValue):
                if id(label) not in slot_numbers:
                    slot_numbers[id(label)] = len(slots)
                    slots.append(label)
                labels.append(-2 - slot_numbers[id(label)])
            else:
                labels.append(EMPTY if label is None else words.setdefault(label, len(words)))
        return IntentParser(
            words=tuple(words),
            first_arc=tuple(accumulate(map(len, self.arcs), initial=0)),
            arc_label=tuple(labels),
            arc_target=tuple(arc[1] for arcs in self.arcs for arc in arcs),
            slot_values=tuple(slots),
            endings=dict(self.endings),
            urgent=urgent,
            skip_phrases=skip_phrases,
            risky=risky,
            fallback_states=frozenset(self.fallback_states),
            written_forms=tuple(self.written_forms),
        )


@dataclass(frozen=True)
class Acceptor:
    """Deterministic, with no empty arcs. State 0 is the start. It may have dead ends, and weights of any sum."""

    arcs: list[list[tuple[str, int, float]]]
    final: list[float]  # -inf where a sentence cannot end
