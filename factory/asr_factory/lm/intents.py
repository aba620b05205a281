"""Reading intents in the YAML or JSON format of Home Assistant's hassil."""

import re
from collections import ChainMap
from collections.abc import Iterable
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from asr_factory.files.yaml_source import YamlSource
from asr_factory.lm.expressions import Choice, Expression, Grammar, Place, Series, Text
from asr_factory.lm.extending import load_intents
from asr_factory.lm.intent_schema import Block, IntentsFile, ListValue, NumberRange
from asr_factory.lm.limits import MAX_NESTING, Spend, parts_budget
from asr_factory.lm.slot_lists import fill, numbers, wordings
from asr_factory.lm.templates import is_template, parse_template
from asr_factory.lm.translation import blanks, blanks_note, is_sheet
from asr_factory.spec.validation import validate

_INLINE_RANGE = re.compile(r"(-?\d{1,15})\.\.(-?\d{1,15})(?:,([1-9]\d{0,14}))?")
_ESCAPE = re.compile(r"\\([()\[\]{}<>|;\\])")

Keys = tuple[str | int, ...]


def read_intents(path: Path, code: str | None = None) -> Grammar:
    """`code` is that of the language in which a shipped grammar is extended."""
    source = load_intents(path, code)
    if source.root.child("lists") and not source.root.child("intents"):
        remedy = "To add values to another grammar's lists, begin with `extends: home-care`, or with that file's path."
        raise source.error(["lists"], "has lists, but the key 'intents' is missing", remedy)
    file = validate(IntentsFile, source)
    spend = parts_budget(path)
    common = _Scope(source, file, Block(sentences=[]), (), spend)
    scopes = [common]
    intents: dict[str, Expression] = {}
    for name, intent in file.intents.items():
        blocks = []
        for number, block in enumerate(intent.data):
            keys = ("intents", name, "data", number)
            has_own = block.lists or block.expansion_rules or block.requires_context or block.excludes_context
            scope = _Scope(source, file, block, keys, spend) if has_own else common
            scopes += [scope] * bool(has_own)
            written = [(n, text) for n, text in enumerate(block.sentences) if scope.is_written(text)]
            sentences = [scope.parse(text, (*keys, "sentences", n)) for n, text in written]
            place = scope.place((*keys, "slots"))
            fixed = [fill(slot, value, place, spend, fixed=True) for slot, value in block.slots.items()]
            blocks.append(Series((*fixed, Choice(tuple(sentences)))))
        intents[name] = Choice(tuple(blocks))
    return Grammar(
        path,
        intents,
        urgent=tuple(name for name, intent in file.intents.items() if intent.urgent),
        risky=tuple(name for name, intent in file.intents.items() if intent.risky),
        stated_phones=tuple(stated for scope in scopes for stated in scope.stated_phones),
        skip_phrases=tuple(
            Text(text, common.place(("skip_words", n)))
            for n, text in enumerate(file.skip_words)
            if common.is_written(text)
        ),
        untranslated=blanks_note(found) if (found := blanks(source)) else "",
    )


class _Scope:
    """The rules and lists that a block of sentences sees: its own, then the file's."""

    def __init__(self, source: YamlSource, file: IntentsFile, block: Block, keys: Keys, spend: Spend) -> None:
        self.source, self.block, self.keys, self.spend = source, block, keys, spend
        self.rules = ChainMap(block.expansion_rules, file.expansion_rules)
        self.lists = ChainMap(block.lists, file.lists)
        self.resolved: dict[str, Expression] = {}
        self.unfinished: list[str] = []
        self.stated_phones: list[tuple[Text, str]] = []

    def place(self, keys: Keys) -> Place:
        node = self.source.node_at(keys)
        return Place(node.path, node.line)

    def is_written(self, text: str) -> bool:
        """False for a blank of a sheet to translate. Elsewhere an empty text matches no words, as in hassil."""
        return bool(text.strip()) or not is_sheet(self.source)

    def parse(self, template: str, keys: Keys) -> Expression:
        return parse_template(template, self.place(keys), self._resolve, self.spend)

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
            return numbers(NumberRange.model_validate(bounds), slot, place, self.spend)
        if name not in self.lists:
            raise place.error(f"there is no list {{{name}}}", _advice(name, self.lists, "lists"))
        keys, found = (*(self.keys if name in self.block.lists else ()), "lists", name), self.lists[name]
        if found.values is not None:
            self.spend(len(found.values))
            values = [(n, value) for n, value in enumerate(found.values) if self._fits_context(value)]
            values = [(n, value) for n, value in values if self.is_written(value.said)]
            items = [self._value(value, slot, self.place((*keys, "values", n))) for n, value in values]
            items += [numbers(found.range, slot, self.place(keys), self.spend)] if found.range else []
            return Choice(tuple(items))
        if found.range is not None:
            return numbers(found.range, slot, self.place(keys), self.spend)
        if found.wildcard:
            cause = f"{{{name}}} is a wildcard, but a grammar can hear only the words that it lists"
            raise place.error(cause, "Give the list its `values`, or remove this sentence.")
        raise self.place(keys).error(f"the list {name} is empty", "Give it `values` or a `range`.")

    def _value(self, value: ListValue, slot: str | None, place: Place) -> Expression:
        filling = partial(fill, slot, place=place, spend=self.spend, urgent=value.urgent)
        out = value.said if value.out is None else value.out
        if value.say:
            spoken = (self._way_to_say(value.said, text, place) for text in value.say)
            return Series((Choice(tuple(spoken)), filling(out)))
        if not is_template(value.said):
            self.stated_phones += [(Text(value.said, place), phones) for phones in value.phones]
            return Series((Text(value.said, place), filling(out)))
        if value.phones:
            raise place.error(
                f"{value.said[:80]!r} is a template, and cannot have `phones`", "List each wording alone."
            )
        said = parse_template(value.said, place, self._resolve, self.spend)
        if value.out is not None:
            return Series((said, filling(value.out)))
        texts = wordings(said, place, self.spend)
        return Choice(tuple(Series((Text(text, place), filling(text))) for text in texts))

    def _way_to_say(self, name: str, template: str, place: Place) -> Expression:
        said = parse_template(template, place, self._resolve, self.spend)
        if "{" in template or "<" in template:  # it may fill slots of its own
            return said
        # An `in` with a sign that is not escaped may be a template, and then has no one spelling.
        name = "" if is_template(_ESCAPE.sub("", name)) else _ESCAPE.sub(r"\1", name)
        return Choice(tuple(Text(text, place, name) for text in wordings(said, place, self.spend)))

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
    close = get_close_matches(name[:100], list(known), 1)
    return f"Did you mean {close[0]}?" if close else f"Define it under `{section}`."
