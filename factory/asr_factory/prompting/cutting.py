"""Cutting a text into sentences that can be shown, and saved in a table."""

import re
from collections.abc import Iterator
from itertools import groupby

MAX_CHARACTERS = 200  # more does not fit a screen in large type
_WRAPPED = 40  # a shorter line was not broken for its length
_FULL_STOP = re.compile(r"(?<=[.!?…।؟])\s+|(?<=[。！？])")
_ENDS_SENTENCE = re.compile(r"""[.!?…।؟。！？]["'”’» ]*$""")
_BULLET = re.compile(r"^[-+*•–—] ?(?=\D)")
_QUOTED = re.compile(r'"([^"]*)"')
_FORMULA = re.compile(r"""(?:^|[,;])[ "']*[-=+@]""")  # a spreadsheet may also part cells at commas


def sentences_in(text: str) -> Iterator[str]:
    """One sentence a line, or running text. `#` begins a line of comment."""
    lines = (" ".join(line.split()) for line in text.splitlines() if not line.lstrip().startswith("#"))
    for _, paragraph in groupby(lines, bool):
        for line in _unwrapped(list(paragraph)):
            yield from (sentence for sentence in _split(line) if 0 < len(sentence) <= MAX_CHARACTERS)


def as_cell(sentence: str) -> str | None:
    """A spreadsheet takes a first dash for a formula, and a first straight quote for its own. None if in doubt."""
    text = _BULLET.sub("", sentence)
    if text.startswith('"'):
        text = _QUOTED.sub(r"“\1”", text).replace('"', "")
    return None if _FORMULA.search(text) else text


def _unwrapped(lines: list[str]) -> Iterator[str]:
    """In a paragraph that ends in a full stop, a long line without one goes on in the next, if that starts small."""
    is_prose, first = bool(_ENDS_SENTENCE.search(lines[-1][-10:])), 0
    for number, (line, following) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        is_broken = len(line) >= _WRAPPED and following[:1].islower() and not _ENDS_SENTENCE.search(line[-10:])
        if not (is_prose and is_broken):
            yield " ".join(lines[first:number])
            first = number


def _split(line: str) -> Iterator[str]:
    """A full stop after a short word with a capital, or before a small letter, is taken for an abbreviation's."""
    sentence = ""
    for piece in filter(None, _FULL_STOP.split(line)):
        last = sentence.rpartition(" ")[2]
        is_abbreviated = last.endswith(".") and len(last) <= 4 and last[0].isupper()
        if sentence and not is_abbreviated and not piece[0].islower() and any(map(str.isalpha, piece)):
            yield sentence
            sentence = ""
        sentence = f"{sentence} {piece}".lstrip()
        if len(sentence) > MAX_CHARACTERS:
            sentence = sentence[-MAX_CHARACTERS - 1 :]  # it is too long already, so its start is not needed
    yield sentence
