"""Parsing one file in the JSpeech Grammar Format (W3C Note, 5 June 2000)."""

import json
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import isfinite, nan
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.lm.expressions import (
    BREAK,
    IMPOSSIBLE,
    MAX_NESTING,
    NOTHING,
    Choice,
    Expression,
    Fill,
    Place,
    Reference,
    Repeat,
    Series,
    Text,
    optional,
    typed,
)
from asr_factory.search.meanings import SlotValue, is_slot_value

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/)
      | (?P<header>\#JSGF\b[^;\n]*;?)
      | (?P<rule><[^<>\s]+>)
      | (?P<quoted>"(?:\\.|[^\\"\n])*")
      | (?P<tag>\{(?:\\.|[^\\}])*\})
      | (?P<weight>/(?!\*)[^/\n]*/)
      | (?P<sign>[;=|*+()\[\]])
      | (?P<word>[^\s;=|*+()\[\]<>{}"/]+)
      | (?P<stray>/\*|.)""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_UNICODE_ESCAPES = re.compile(r"\\\\|((?:\\u+[0-9a-fA-F]{4})+)")
_ASSIGNMENT = re.compile(r"([\w.-]+)\s*=\s*(.*)", re.DOTALL)
SPECIAL_RULES: dict[str, Expression] = {"NULL": NOTHING, "VOID": IMPOSSIBLE}
_FORM = "A rule is written `public <name> = some words | other words;`."


class _Token(NamedTuple):
    kind: str
    text: str
    place: Place


@dataclass
class JsgfFile:
    """The key of each of its references is the file's path and the name as written."""

    path: Path
    name: str = ""
    rules: dict[str, Expression] = field(default_factory=dict)
    public: list[str] = field(default_factory=list)
    imports: list[tuple[str, Place]] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)


def parse_jsgf(path: Path, text: str) -> JsgfFile:
    if text.lstrip().startswith(("#ABNF", "<?xml", "<grammar ")):
        raise InputError(path, "is an SRGS grammar, not JSGF", f"Rewrite it as JSGF. {_FORM}", 1)
    return _Parser(path, _without_unicode_escapes(text)).parse()


def tag_slots(text: str, rule: str) -> list[SlotValue]:
    """`room=kitchen` and JSON's `"room": "kitchen"` name their slot. Any other tag fills the slot of its rule."""
    text = text.strip()
    with suppress(ValueError, RecursionError):
        if is_slot_value(members := json.loads(f"{{{text}}}"), -1):
            return [SlotValue(*member) for member in members.items()]
    assignment = _ASSIGNMENT.fullmatch(text)
    slot, value = assignment.groups() if assignment else (rule, text)
    quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "\"'"
    return [SlotValue(slot, value[1:-1] if quoted else typed(value))]


def _without_unicode_escapes(text: str) -> str:
    """Java's escapes, by which a file holds a character that its encoding lacks."""

    def decoded(match: re.Match[str]) -> str:
        try:
            return bytes.fromhex(re.sub(r"[\\u]", "", match[1])).decode("utf-16-be") if match[1] else match[0]
        except UnicodeError:  # half of a pair
            return match[0]

    return unicodedata.normalize("NFC", _UNICODE_ESCAPES.sub(decoded, text))


def _tokens(path: Path, text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        if match.lastgroup == "stray":
            remedy = "Close it, or put the word in quotes. A rule's name has no spaces."
            raise InputError(path, f"has an unmatched {match[0]}", remedy, line)
        if match.lastgroup != "skip":
            yield _Token(str(match.lastgroup), match[0], Place(path, line))
        line += match[0].count("\n")
    yield _Token("end", "", Place(path, text.rstrip().count("\n") + 1))


class _Parser:
    def __init__(self, path: Path, text: str) -> None:
        self.file, self.tokens = JsgfFile(path), _tokens(path, text)
        self.next = next(self.tokens)
        self.rule = ""

    def parse(self) -> JsgfFile:
        if self.next.kind == "header":
            self._take()
        while self.next.kind != "end":
            if self._accept("grammar"):
                self.file.name = self._expect("word", "the grammar's name").text
            elif self._accept("import"):
                token = self._expect("rule", "a name such as <grammar.rule>")
                self.file.imports.append((token.text[1:-1], token.place))
            else:
                self._definition()
            self._expect_sign(";")
        return self.file

    def _definition(self) -> None:
        public = self._accept("public")
        token = self._expect("rule", "a rule's <name>")
        self.rule = token.text[1:-1]
        if self.rule in self.file.rules or self.rule in SPECIAL_RULES:
            raise token.place.error(f"{token.text} is already defined", "Rename one, or join them with |.")
        self._expect_sign("=")
        self.file.rules[self.rule] = self._alternatives(0)
        if public:
            self.file.public.append(self.rule)

    def _alternatives(self, depth: int) -> Expression:
        place, items, weights = self.next.place, list[Expression](), []
        while not items or self._accept("|"):
            if self.next.kind == "weight":
                weights.append(_weight(self._take()))
            items.append(self._sequence(depth))
        if not weights:
            return Choice(tuple(items)) if len(items) > 1 else items[0]
        if len(weights) != len(items):
            raise place.error("only some of these alternatives have a weight", "Give a weight to all or to none.")
        if not any(weights):
            raise place.error("all these weights are zero", "Make one positive, or write <VOID>.")
        possible = tuple(item for item, weight in zip(items, weights, strict=True) if weight)
        return Choice(possible, tuple(weight for weight in weights if weight))

    def _sequence(self, depth: int) -> Expression:
        items: list[Expression] = []
        while not items or self.next.kind in ("word", "quoted", "rule") or self.next.text in ("(", "["):
            item = self._item(depth)
            # Neighbouring words are normalized together, as they would be in a transcript.
            if isinstance(item, Text) and items and isinstance(last := items[-1], Text) and last.place == item.place:
                items[-1] = Text(f"{last.text} {item.text}", last.place)
            else:
                items.append(item)
        return Series(tuple(map(_apart, items)))

    def _item(self, depth: int) -> Expression:
        item = self._atom(depth)
        while self.next.kind == "tag" or self.next.text in ("*", "+"):
            token, item = self._take(), _apart(item)
            if token.kind == "tag":
                item = Series((item, *map(Fill, tag_slots(_unquoted(token.text), self.rule))))
            else:
                item = Repeat(item) if token.text == "+" else optional(Repeat(item))
        return item

    def _atom(self, depth: int) -> Expression:
        if depth > MAX_NESTING:
            raise self.next.place.error(f"brackets are nested more than {MAX_NESTING} deep", "Flatten them.")
        for opener, closer in ("()", "[]"):
            if self._accept(opener):
                inner = self._alternatives(depth + 1)
                self._expect_sign(closer)
                return optional(inner) if opener == "[" else inner
        if self.next.kind in ("word", "quoted"):
            token = self._take()
            return Text(_unquoted(token.text) if token.kind == "quoted" else token.text, token.place)
        token = self._expect("rule", "a word, a <rule> or a bracket")
        if token.text[1:-1] in SPECIAL_RULES:
            return SPECIAL_RULES[token.text[1:-1]]
        self.file.references.append(Reference((self.file.path, token.text[1:-1]), token.text, token.place))
        return self.file.references[-1]

    def _take(self) -> _Token:
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def _accept(self, text: str) -> bool:
        return self.next.text == text and bool(self._take())

    def _expect(self, kind: str, wanted: str) -> _Token:
        if self.next.kind != kind:
            raise self._unexpected(wanted)
        return self._take()

    def _expect_sign(self, sign: str) -> None:
        if not self._accept(sign):
            raise self._unexpected(repr(sign))

    def _unexpected(self, wanted: str) -> InputError:
        found = repr(self.next.text[:40]) if self.next.text else "the end of the file"
        remedy = "The rule before this one may lack its semicolon." if self.next.text == "=" else _FORM
        return self.next.place.error(f"expected {wanted}, but found {found}", remedy)


def _apart(item: Expression) -> Expression:
    """A JSGF token never joins its neighbour."""
    return Series((item, BREAK)) if isinstance(item, Text) else item


def _unquoted(text: str) -> str:
    return re.sub(r"""\\([\\"'{}])""", r"\1", text[1:-1])


def _weight(token: _Token) -> float:
    try:
        weight = float(token.text[1:-1].strip().rstrip("fFdD"))  # Java's spelling of numbers
    except ValueError:
        weight = nan
    if not isfinite(weight) or not 0 <= weight < 1e100:
        raise token.place.error(f"{token.text} is not a weight", "Write a number of 0 or more, such as /2.5/.")
    return weight
