"""Reading intents in the YAML format of Home Assistant's hassil."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import permutations, product
from math import prod
from pathlib import Path
from typing import Any

from asr_factory.files.yaml_source import YamlSource, load_yaml
from asr_factory.lm.expressions import (
    MAX_NESTING,
    NOTHING,
    Break,
    Choice,
    Expression,
    Fill,
    Grammar,
    Permutation,
    Place,
    Series,
    Text,
    typed,
)
from asr_factory.lm.intent_schema import Block, IntentsFile, ListValue, NumberRange
from asr_factory.lm.templates import is_template, parse_template
from asr_factory.search.meanings import SlotValue, is_slot_value
from asr_factory.spec.validation import validate

MAX_RANGE = 20_000
MAX_WORDINGS = 10_000

_INLINE_RANGE = re.compile(r"(-?\d{1,15})\.\.(-?\d{1,15})(?:,([1-9]\d{0,14}))?")
_TENTHS = {None: [], "halves": [5], "tenths": list(range(1, 10))}

Keys = tuple[str | int, ...]


def read_intents(path: Path) -> Grammar:
    source = load_yaml(path)
    file = validate(IntentsFile, source)
    common = _Scope(source, file, Block(sentences=[]), ())
    intents: dict[str, Expression] = {}
    for name, intent in file.intents.items():
        blocks = []
        for number, block in enumerate(intent.data):
            keys = ("intents", name, "data", number)
            has_own = block.lists or block.expansion_rules or block.requires_context or block.excludes_context
            scope = _Scope(source, file, block, keys) if has_own else common
            sentences = [scope.parse(text, (*keys, "sentences", n)) for n, text in enumerate(block.sentences)]
            place = scope.place((*keys, "slots"))
            fixed = [_fill(slot, value, place, fixed=True) for slot, value in block.slots.items()]
            blocks.append(Series((*fixed, Choice(tuple(sentences)))))
        intents[name] = Choice(tuple(blocks))
    return Grammar(
        path,
        intents,
        urgent=tuple(name for name, intent in file.intents.items() if intent.urgent),
        skip_phrases=tuple(Text(text, common.place(("skip_words", n))) for n, text in enumerate(file.skip_words)),
    )


class _Scope:
    """The rules and lists that a block of sentences sees: its own, then the file's."""

    def __init__(self, source: YamlSource, file: IntentsFile, block: Block, keys: Keys) -> None:
        self.source, self.block, self.keys = source, block, keys
        self.rules, self.lists = file.expansion_rules | block.expansion_rules, file.lists | block.lists
        self.resolved: dict[str, Expression] = {}
        self.unfinished: list[str] = []

    def place(self, keys: Keys) -> Place:
        return Place(self.source.path, self.source.line_of(keys))

    def parse(self, template: str, keys: Keys) -> Expression:
        return parse_template(template, self.place(keys), self._resolve)

    def _resolve(self, reference: str, place: Place) -> Expression:
        if reference in self.unfinished:
            raise place.error(f"{reference} refers to itself", "Write the repeats out, or use JSGF for a loop.")
        if len(self.unfinished) >= MAX_NESTING:
            raise place.error(f"rules are nested more than {MAX_NESTING} deep", "Flatten them.")
        if reference not in self.resolved:
            self.unfinished.append(reference)
            read = self._rule if reference[0] == "<" else self._list
            self.resolved[reference] = read(reference[1:-1].strip(), place)
            self.unfinished.pop()
        return self.resolved[reference]

    def _rule(self, name: str, place: Place) -> Expression:
        if name not in self.rules:
            raise place.error(f"there is no rule <{name}>", _advice(name, self.rules, "expansion_rules"))
        owner = self.keys if name in self.block.expansion_rules else ()
        return self.parse(self.rules[name], (*owner, "expansion_rules", name))

    def _list(self, reference: str, place: Place) -> Expression:
        name, _, written_slot = (part.strip() for part in reference.partition(":"))
        # A capture, {@list} or {list:@name}, serves only hassil's responses and fills no slot.
        slot = None if (written_slot or name).startswith("@") else written_slot or name
        name = name.removeprefix("@")
        if inline := _INLINE_RANGE.fullmatch(name):
            bounds = {"from": inline[1], "to": inline[2], "step": inline[3]}
            return _numbers(NumberRange.model_validate(bounds), slot, place)
        if name not in self.lists:
            raise place.error(f"there is no list {{{name}}}", _advice(name, self.lists, "lists"))
        keys, found = (*(self.keys if name in self.block.lists else ()), "lists", name), self.lists[name]
        if found.values is not None:
            values = [(n, value) for n, value in enumerate(found.values) if self._fits_context(value)]
            return Choice(tuple(self._value(value, slot, self.place((*keys, "values", n))) for n, value in values))
        if found.range is not None:
            return _numbers(found.range, slot, self.place(keys))
        if found.wildcard:
            cause = f"{{{name}}} is a wildcard, but a grammar can hear only the words that it lists"
            raise place.error(cause, "Give the list its `values`, or remove this sentence.")
        raise self.place(keys).error(f"the list {name} is empty", "Give it `values` or a `range`.")

    def _value(self, value: ListValue, slot: str | None, place: Place) -> Expression:
        if not is_template(value.said):
            out = value.said if value.out is None else value.out
            return Series((Text(value.said, place), _fill(slot, out, place)))
        said = parse_template(value.said, place, self._resolve)
        if value.out is not None:
            return Series((said, _fill(slot, value.out, place)))
        texts = dict.fromkeys(" ".join(text.split()) for text in _wordings(said, place))
        return Choice(tuple(Series((Text(text, place), _fill(slot, text, place))) for text in texts))

    def _fits_context(self, value: ListValue) -> bool:
        """Only what the value itself states can rule it out: there is no caller to supply a context."""
        for key, stated in value.context.items():
            required, excluded = (
                _context_values(rules.get(key)) for rules in (self.block.requires_context, self.block.excludes_context)
            )
            own = _context_values(stated)
            if (required and not any(item in required for item in own)) or any(item in excluded for item in own):
                return False
        return True


def _context_values(value: Any) -> list[Any]:
    value = value.get("value") if isinstance(value, dict) else value
    return [] if value is None else value if isinstance(value, list) else [value]


def _advice(name: str, known: Iterable[str], section: str) -> str:
    close = get_close_matches(name, list(known), 1)
    return f"Did you mean {close[0]}?" if close else f"Define it under `{section}`."


def _fill(slot: str | None, value: Any, place: Place, fixed: bool = False) -> Expression:
    if not is_slot_value(value):
        raise place.error(f"the value of the slot {slot} is nested too deeply", "Flatten it.")
    return NOTHING if slot is None else Fill(SlotValue(slot, typed(value), fixed))


def _numbers(numbers: NumberRange, slot: str | None, place: Place) -> Expression:
    wholes, tenths = range(numbers.first, numbers.last + 1, numbers.step), _TENTHS[numbers.fractions]
    if not wholes:
        raise place.error(f"the range from {numbers.first} to {numbers.last} is empty", "Put the smaller one first.")
    if len(wholes) * (1 + len(tenths)) > MAX_RANGE:
        remedy = "Use a larger `step`, or a slot for each group of digits."
        raise place.error(f"the range has more than the limit of {MAX_RANGE:,} numbers", remedy)
    items = []
    for number in (n for whole in wholes for n in (whole, *((10 * whole + tenth) / 10 for tenth in tenths))):
        value = number if numbers.multiplier is None else round(number * numbers.multiplier, 12)
        items.append(Series((Text(str(number), place), _fill(slot, value, place))))
    return Choice(tuple(items))


def _wordings(node: Expression, place: Place) -> list[str]:
    """Every text of a list value that has no `out`: each is then its own value."""

    def checked(count: int) -> None:
        if count > MAX_WORDINGS:
            raise place.error(f"this value has more than {MAX_WORDINGS:,} wordings", "Give it an `out`.")

    known: dict[Expression, list[str]] = {}

    def texts(node: Expression) -> list[str]:
        if node not in known:
            known[node] = expand(node)
            checked(max(map(len, known[node]), default=0))  # rules that double can also make one endless text
        return known[node]

    def expand(node: Expression) -> list[str]:
        if not isinstance(node, Choice | Series | Permutation):
            return [node.text if isinstance(node, Text) else " " if isinstance(node, Break) else ""]
        parts = [texts(item) for item in node.items]
        if isinstance(node, Choice):
            checked(sum(map(len, parts)))
            return [text for part in parts for text in part]
        if isinstance(node, Series):
            checked(prod(map(len, parts)))
            return ["".join(chosen) for chosen in product(*parts)]
        checked(prod(n * max(len(part), 1) for n, part in enumerate(parts, 1)))
        return [f" {' '.join(chosen)} " for order in permutations(parts) for chosen in product(*order)]

    return texts(node)
