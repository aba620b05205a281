"""Laying the readings of a text into an automaton, as paths side by side."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from asr_factory.lm.automaton import Automaton
from asr_factory.text.normalizer import Words
from asr_factory.text.readings import Reading, Readings


class End(NamedTuple):
    """Where a text's paths stop. The caller lays the last words, since it knows where they lead."""

    state: int
    words: Words
    after_unit: Words | None  # as in Reading


def lay_readings(automaton: Automaton, start: End, stretches: Sequence[Readings], units: Container[str]) -> list[End]:
    ends = [start]
    for readings in stretches:
        if len(readings) == 1:
            said = ((end, _after(end, readings[0], units)) for end in ends)
            ends = [End(end.state, end.words + words, None) for end, words in said if words]
            continue
        joins: dict[Words | None, int] = {}
        for end in ends:
            fork = lay_words(automaton, end.state, end.words)
            for number, reading in enumerate(readings):
                if words := _after(end, reading, units):
                    if reading.after_unit not in joins:
                        joins[reading.after_unit] = automaton.add_state()
                    last = lay_words(automaton, _fallback(automaton, fork) if number else fork, words[:-1])
                    automaton.arcs[last].append((words[-1], joins[reading.after_unit], 0.0))
        ends = [End(state, (), after_unit) for after_unit, state in joins.items()]
    return ends


def lay_words(automaton: Automaton, state: int, words: Sequence[str]) -> int:
    """Returns the state after them."""
    for word in words:
        source, state = state, automaton.add_state()
        automaton.arcs[source].append((word, state, 0.0))
    return state


def _after(end: End, reading: Reading, units: Container[str]) -> Words:
    """The words of the reading on this path. Empty if the path waits for a unit, and this is none."""
    if end.after_unit is None:
        return reading.words
    return (reading.words[0], *end.after_unit, *reading.words[1:]) if reading.words[0] in units else ()


def _fallback(automaton: Automaton, source: int) -> int:
    state = automaton.add_state()
    automaton.fallback_states.add(state)
    automaton.arcs[source].append((None, state, 0.0))
    return state
