"""Cutting JSGF into tokens."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from asr_factory.lm.expressions import Place
from asr_factory.lm.limits import CHARACTERS_PER_STEP, Spend

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/)
      | (?P<rule><(?:[^<>\s]{1,200}|[ ]*+[\w.*$-][\w .*$-]{0,200})>)
      | (?P<quoted>"(?:\\.|[^\\"\n])*+")
      | (?P<tag>\{(?:\\.|[^\\}])*+\})
      | (?P<weight>/(?!\*)[^/\n]*/)
      | (?P<sign>[;=|*+()\[\]])
      | (?P<word>[^\s;=|*+()\[\]<>{}"/]+)
      | (?P<stray>/\*|.)""",
    re.VERBOSE | re.DOTALL,
)
# The header says nothing that is needed. PocketSphinx also passes over `#` comments and spare semicolons.
_BETWEEN_STATEMENTS = re.compile(r"(?P<skip>#JSGF\b[^;\n]*|#[^\n]*|;)", re.IGNORECASE)


class Token(NamedTuple):
    kind: str
    text: str
    place: Place


def tokens(path: Path, text: str, spend: Spend) -> Iterator[Token]:
    place, line, position, between = Place(path, 1), 1, 0, True
    while match := (between and _BETWEEN_STATEMENTS.match(text, position)) or _TOKEN.match(text, position):
        kind, written, position = str(match.lastgroup), match[0], match.end()
        spend((not written.isspace()) + len(written) // CHARACTERS_PER_STEP)
        if kind == "stray":
            raise place.error(f"has an unmatched {written}", "Close it, or put the word in quotes.")
        if kind != "skip":
            yield Token(kind, f"<{written[1:-1].strip()}>" if kind == "rule" else written, place)
            between = written == ";"
        if "\n" in written:
            line += written.count("\n")
            place = Place(path, line)
    yield Token("end", "", Place(path, text.rstrip().count("\n") + 1))


def unquoted(token: Token) -> str:
    """What stands between the quotes of a word, or the braces of a tag."""
    return re.sub(r"""\\([\\"'{}])""", r"\1", token.text[1:-1])
