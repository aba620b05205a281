"""Parsing one JSGF file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from math import isfinite, nan
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.lm.expressions import (
    BREAK,
    IMPOSSIBLE,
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
)
from asr_factory.lm.jsgf.tags import tag_slots
from asr_factory.lm.jsgf.tokens import Token, tokens, unquoted
from asr_factory.lm.limits import MAX_NESTING, Spend

SPECIAL_RULES: dict[str, Expression] = {"NULL": NOTHING, "VOID": IMPOSSIBLE}
_FORM = "A rule is written `public <name> = some words | other words;`."


@dataclass(eq=False)
class JsgfFile:
    """The key of each of its references is the file's path and the name as written."""

    path: Path
    name: str = ""
    rules: dict[str, Expression] = field(default_factory=dict)
    public: dict[str, Expression] = field(default_factory=dict)
    imports: list[tuple[str, Place]] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)


def parse_jsgf(path: Path, text: str, spend: Spend) -> JsgfFile:
    if text.lstrip().startswith(("#ABNF", "<?xml", "<grammar ")):
        raise InputError(path, "is an SRGS grammar, not JSGF", f"Rewrite it as JSGF. {_FORM}", 1)
    return _Parser(path, text, spend).parse()


class _Parser:
    def __init__(self, path: Path, text: str, spend: Spend) -> None:
        self.file, self.tokens = JsgfFile(path), tokens(path, text, spend)
        self.next = next(self.tokens)
        self.rule = ""

    def parse(self) -> JsgfFile:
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
            self.file.public[self.rule] = self.file.rules[self.rule]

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
            items.append(self._item(depth))
        return Series(tuple(map(_apart, _with_words_joined(items))))

    def _item(self, depth: int) -> Expression:
        item = self._atom(depth)
        while self.next.kind == "tag" or self.next.text in ("*", "+"):
            token, item = self._take(), _apart(item)
            if token.kind == "tag":
                item = Series((item, *map(Fill, tag_slots(unquoted(token), self.rule))))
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
            return Text(unquoted(token) if token.kind == "quoted" else token.text, token.place)
        token = self._expect("rule", "a word, a <rule> or a bracket")
        if token.text[1:-1] in SPECIAL_RULES:
            return SPECIAL_RULES[token.text[1:-1]]
        self.file.references.append(Reference((self.file.path, token.text[1:-1]), token.text, token.place))
        return self.file.references[-1]

    def _take(self) -> Token:
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def _accept(self, text: str) -> bool:
        return self.next.text == text and bool(self._take())

    def _expect(self, kind: str, wanted: str) -> Token:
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


def _with_words_joined(items: list[Expression]) -> Iterator[Expression]:
    """Neighbouring words of a line are normalized together, as they would be in a transcript."""
    for place, group in groupby(items, lambda item: item.place if isinstance(item, Text) else None):
        run = list(group)
        yield from [Text(" ".join(item.text for item in run if isinstance(item, Text)), place)] if place else run


def _apart(item: Expression) -> Expression:
    """A JSGF token never joins its neighbour."""
    return Series((item, BREAK)) if isinstance(item, Text) else item


def _weight(token: Token) -> float:
    try:
        weight = float(token.text[1:-1].strip().rstrip("fFdD"))  # Java's spelling of numbers
    except ValueError:
        weight = nan
    if not isfinite(weight) or not 0 <= weight < 1e100:
        raise token.place.error(f"{token.text} is not a weight", "Write a number of 0 or more, such as /2.5/.")
    return weight
