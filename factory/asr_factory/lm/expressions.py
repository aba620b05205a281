"""What JSGF rules and sentence templates are parsed into."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from asr_factory.errors import InputError
from asr_factory.search.intent_parser import SlotValue

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,15})?")


class Place(NamedTuple):
    path: Path
    line: int | None

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(self.path, cause, remedy, self.line)


# Expressions compare by identity, which is what lets a rule that is used twice be compiled once.
@dataclass(frozen=True, eq=False, slots=True)
class Text:
    """Written text. It joins its neighbours into one word unless a BREAK stands between."""

    text: str
    place: Place
    stands_for: str | None = None  # the name that this is a way to say


@dataclass(frozen=True, eq=False, slots=True)
class Decimal:
    """A number with a fraction. The language decides which marks may part the two."""

    whole: str
    fraction: str
    place: Place


@dataclass(frozen=True, eq=False, slots=True)
class Break:
    pass


@dataclass(frozen=True, eq=False, slots=True)
class Fill:
    """Says nothing, and fills a slot."""

    slot: SlotValue


@dataclass(frozen=True, eq=False, slots=True)
class Series:
    items: tuple["Expression", ...]


@dataclass(frozen=True, eq=False, slots=True)
class Choice:
    items: tuple["Expression", ...]
    weights: tuple[float, ...] | None = None  # positive, in proportion to how often each item is said


@dataclass(frozen=True, eq=False, slots=True)
class Permutation:
    items: tuple["Expression", ...]


@dataclass(frozen=True, eq=False, slots=True)
class Repeat:
    """Once or more."""

    item: "Expression"


@dataclass(frozen=True, eq=False, slots=True)
class Reference:
    """Stands for `Grammar.rules[key]`."""

    key: Any
    shown: str  # as the user wrote it
    place: Place


Expression = Text | Decimal | Break | Fill | Series | Choice | Permutation | Repeat | Reference
BREAK, NOTHING, IMPOSSIBLE = Break(), Series(()), Choice(())


@dataclass(frozen=True)
class Grammar:
    path: Path
    intents: dict[str, Expression]
    rules: dict[Any, Expression] = field(default_factory=dict)
    urgent: tuple[str, ...] = ()
    skip_phrases: tuple[Text, ...] = ()
    risky: tuple[str, ...] = ()
    stated_phones: tuple[tuple[Text, str], ...] = ()
    untranslated: str = ""  # a note on the blanks of a sheet to translate


def optional(item: Expression) -> Choice:
    return Choice((item, NOTHING))


def typed(value: Any) -> Any:
    """A slot value with its numbers as numbers. `0612`, `+33` and `on` stay text."""
    if isinstance(value, dict):
        return {key: typed(member) for key, member in value.items()}
    if isinstance(value, list):
        return [typed(member) for member in value]
    if not isinstance(value, str):
        return value
    if number := _NUMBER.fullmatch(value):
        return float(value) if number[2] else int(value)
    return {"true": True, "false": False}.get(value.lower(), value)
