"""Praat's TextGrid files, in the long, the short and the chronological text form."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.files.decoding import compose, read_text

MAX_BYTES = 128 << 20

# Praat reads only strings, flags and free-standing numbers, and skips the rest. So its long and short forms are one.
_TOKEN = re.compile(
    r'"((?:[^"]++|"")*+)"|![^\n]*|(?<![^\s=])([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)(?!\S)|(<absent>)'
)
_STRING, _NUMBER, _ABSENT = 1, 2, 3
_LARGEST = 1e12
_CHRONOLOGICAL = "Praat chronological TextGrid text file"
_SAVE = "Save it from Praat as a text file."

# Praat can spell a letter as a backslash and two characters. For each second one: its accent, and the letters it takes.
_ACCENTS = {
    "'": ("\u0301", "aceinosuyz"),
    "`": ("\u0300", "aeiou"),
    "^": ("\u0302", "aeiou"),
    '"': ("\u0308", "aeiouy"),
    "~": ("\u0303", "ano"),
    ",": ("\u0327", "c"),
    ";": ("\u0328", "ae"),
    "<": ("\u030c", "cdegnrstz"),
    ":": ("\u030b", "ou"),
    "!": ("\u0307", "z"),
    "o": ("\u030a", "au"),
}
_LETTERS = {
    "ae": "æ",
    "Ae": "Æ",
    "oe": "œ",
    "ss": "ß",
    "o/": "ø",
    "O/": "Ø",
    "l/": "ł",
    "L/": "Ł",
    "d-": "đ",
    "D-": "Đ",
}
_TRIGRAPHS = (_LETTERS | {"th": "þ", "Th": "Þ", "dh": "ð", "ng": "ŋ", "!d": "¡", "?d": "¿"}) | {
    letter + sign: compose(letter + accent)
    for sign, (accent, letters) in _ACCENTS.items()
    for letter in letters + letters.upper()
}


class Interval(NamedTuple):
    start: float
    end: float
    text: str


class Tier(NamedTuple):
    name: str
    intervals: list[Interval]


def read_tiers(path: Path) -> list[Tier]:
    """The interval tiers, with their intervals that have text."""
    tokens = _Tokens(path)
    kind = tokens.string()
    if kind == _CHRONOLOGICAL:
        tiers = _by_time(tokens)
    elif kind.startswith("ooTextFile") and tokens.string() == "TextGrid":
        tiers = _by_tier(tokens)
    else:
        raise InputError(path, "is not a TextGrid", _SAVE)
    return [Tier(tier.name, [interval for interval in tier.intervals if interval.text]) for tier in tiers if tier]


class _Tokens:
    def __init__(self, path: Path) -> None:
        with suppress(OSError, ValueError), path.open("rb") as stream:  # read_text says what else is wrong
            if path.is_file() and stream.read(12) == b"ooBinaryFile":
                raise InputError(path, "is in Praat's binary form", _SAVE)
        self._path, self._text = path, read_text(path, MAX_BYTES)
        self._tokens = (token for token in _TOKEN.finditer(self._text) if token.lastindex)
        self._next = next(self._tokens, None)

    def next_is(self, kind: int) -> bool:
        return self._next is not None and self._next.lastindex == kind

    def string(self) -> str:
        written = " ".join(self._take(_STRING, "text").replace('""', '"').split())
        return re.sub(r"\\(..)", lambda trigraph: _TRIGRAPHS.get(trigraph[1], trigraph[0]), written)

    def number(self) -> float:
        return max(-_LARGEST, min(float(self._take(_NUMBER, "number")), _LARGEST))

    def expected(self, what: str) -> InputError:
        line = self._text.count("\n", 0, self._next.start() if self._next else len(self._text)) + 1
        return InputError(self._path, f"is not a whole TextGrid: {what} is expected here", _SAVE, line)

    def _take(self, kind: int, name: str) -> str:
        if self._next is None or not self.next_is(kind):
            raise self.expected(f"a {name}")
        taken, self._next = self._next[kind], next(self._tokens, None)
        return taken


def _by_tier(tokens: _Tokens) -> list[Tier | None]:
    tokens.number(), tokens.number()
    tiers = []
    for _ in range(0 if tokens.next_is(_ABSENT) else int(tokens.number())):
        tiers.append(_heading(tokens))
        for _ in range(int(tokens.number())):
            _read_item(tokens, tiers[-1])
    if tokens.next_is(_NUMBER) or tokens.next_is(_STRING):  # intervals were added by hand, and not counted
        raise tokens.expected("by its sizes, the end")
    return tiers


def _by_time(tokens: _Tokens) -> list[Tier | None]:
    tokens.number(), tokens.number()
    tiers = [_heading(tokens) for _ in range(int(tokens.number()))]
    while tokens.next_is(_NUMBER) or tokens.next_is(_STRING):
        if not 1 <= (number := int(tokens.number())) <= len(tiers):
            raise tokens.expected("the number of a tier")
        _read_item(tokens, tiers[number - 1])
    return tiers


def _heading(tokens: _Tokens) -> Tier | None:
    """None for a tier of points."""
    kind, name, _start, _end = tokens.string(), tokens.string(), tokens.number(), tokens.number()
    return Tier(name, []) if kind == "IntervalTier" else None


def _read_item(tokens: _Tokens, tier: Tier | None) -> None:
    if tier:
        tier.intervals.append(Interval(tokens.number(), tokens.number(), tokens.string()))
    else:
        tokens.number(), tokens.string()
