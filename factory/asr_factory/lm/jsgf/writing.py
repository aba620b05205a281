"""Writing a grammar's automaton as JSGF, with a public rule for each intent and a tag for each slot value.

Each state that folding leaves becomes a rule, referred to only at the end of others.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Set

from asr_factory.lm import limits
from asr_factory.lm.jsgf.expansions import END, Arcs, Expansion, Rules, definition, unused_name
from asr_factory.lm.jsgf.reduction import reduce_arcs
from asr_factory.lm.jsgf.syntax import SPECIAL_RULES
from asr_factory.lm.jsgf.tags import slot_tag
from asr_factory.search.intent_parser import EMPTY, IntentParser

_BARE_TOKEN = re.compile(r'[^\s;=|*+()\[\]<>{}"/\\#]+')
_NOT_IN_NAME = re.compile(r"[^\w$:,@#%!^&~-]")  # the format allows more, but Sphinx-4 takes those for syntax


def rule_names(meanings: IntentParser) -> dict[str | None, str]:
    """By intent. A phrase list has the one intent None."""
    legal = {intent: _NOT_IN_NAME.sub("_", intent or "phrase")[:100] for intent in meanings.endings.values()}
    names: dict[str | None, str] = {i: name for i, name in legal.items() if name == i and name not in SPECIAL_RULES}
    taken = {*names.values(), *SPECIAL_RULES}
    for intent, name in legal.items():
        if intent not in names:
            names[intent] = unused_name(name, taken)
            taken.add(names[intent])
    return {intent: names[intent] for intent in legal}


def jsgf_lines(meanings: IntentParser, words: Set[str]) -> Iterator[str]:
    """The sentences that use only these `words`."""
    names, paths = rule_names(meanings), _Paths(meanings, words)
    rules, public = Rules({*names.values(), *SPECIAL_RULES}), {}
    for intent, name in names.items():
        if arcs := paths.to(intent):
            reduce_arcs(arcs, rules)
            public[name] = rules.of_states(arcs, name)
    yield "#JSGF V1.0 UTF-8;\n\ngrammar commands;\n"
    yield from (definition(f"public <{name}>", body) for name, body in public.items())
    yield "\n// For a recognizer that listens to one rule at a time."
    yield definition(f"<{rules.named('any')}>", tuple(f"<{name}>" for name in public) or ("<VOID>",))
    yield from (definition(f"<{name}>", body) for name, body in rules.bodies.items())


class _Paths:
    def __init__(self, meanings: IntentParser, words: Set[str]) -> None:
        self.meanings, self.arriving = meanings, meanings.arriving_arcs(words)
        self.spend = limits.budget("the JSGF export", limits.MAX_STEPS, "steps to be written")
        self.endings = defaultdict(set)
        for state, intent in meanings.endings.items():
            self.endings[intent].add(state)

    def to(self, intent: str | None) -> Arcs:
        """The states on the way to an intent. A fixed slot is held back to the end: a spoken one may replace it."""
        meanings, leaving = self.meanings, self._arcs_toward(self.endings[intent])
        places: list[tuple[int, tuple[tuple[str, str], ...]]] = [(0, ())] if 0 in leaving else []
        numbers, arcs = dict.fromkeys(places, 0), Arcs()
        for number, (state, held) in enumerate(places):
            self.spend(len(leaving[state]) * (1 + len(held) // 4))
            arcs[number] = []
            for arc in sorted(leaving[state]):
                label, target = meanings.arc_label[arc], meanings.arc_target[arc]
                text, still = _token(meanings.words[label]) if label >= 0 else "", held
                if label < EMPTY:
                    slot = meanings.slot_values[-2 - label]
                    still, tag = tuple(other for other in held if other[0] != slot.name), slot_tag(slot)
                    text, still = ("", (*still, (slot.name, tag))) if slot.fixed else (tag, still)
                self.spend(len(text) // limits.CHARACTERS_PER_STEP)
                if numbers.setdefault((target, still), len(places)) == len(places):
                    places.append((target, still))
                arcs[number].append((Expansion((text,)), numbers[target, still]))
            if state in self.endings[intent]:
                arcs[number].append((Expansion((" ".join(tag for _, tag in held),)), END))
        return arcs

    def _arcs_toward(self, endings: set[int]) -> dict[int, list[int]]:
        """By state."""
        leaving: dict[int, list[int]] = {state: [] for state in endings}
        queue = list(leaving)
        for target in queue:
            for source, arc in self.arriving.get(target, ()):
                if source not in leaving:
                    queue.append(source)
                leaving.setdefault(source, []).append(arc)
        return leaving


def _token(word: str) -> str:
    return word if _BARE_TOKEN.fullmatch(word) else '"' + re.sub(r'([\\"])', r"\\\1", word) + '"'
