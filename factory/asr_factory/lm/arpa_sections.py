"""Opening an ARPA file: its kind, its size, and where each order's lines are."""

import gzip
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.lm import limits

_DATA = re.compile(r"^[ \t]*\\data\\[ \t]*$", re.MULTILINE | re.IGNORECASE)
_HEADING = re.compile(r"\n[ \t]*\\(?:(\d{1,9})-grams:?|end\\)[ \t]*(?=\n|\Z)", re.IGNORECASE)
_COUNT = re.compile(r"^[ \t]*ngram[ \t]+(\d{1,9})[ \t]*=[ \t]*(\d{1,18})\b", re.MULTILINE | re.IGNORECASE)
_BLANK_LINES = 100  # that a section may have at the limit
_REWRITE = "Write the file again with the tool that made it."
# IRSTLM's own formats look like ARPA, but their numbers mean something else.
_OTHER_FORMATS = {
    r"mmap lm ": ("KenLM's binary format", "Give the ARPA file that it was built from."),
    r"Trie Language Model|.{4}Darpa Trigram LM": ("Sphinx's binary format", "Convert it with pocketsphinx_lm_convert."),
    r"Q?blmt|\s*[iq]ARPA\b": ("a format of IRSTLM", "Convert it with `compile-lm --text yes`."),
}


class Section(NamedTuple):
    declared: int | None  # how many n-grams the header promises
    first: int  # the span of its lines in the text
    last: int


def read_sections(path: Path) -> tuple[str, list[Section]]:
    """The text, and a section for each order."""
    most_bytes = limits.MAX_ARPA_BYTES
    with suppress(OSError, EOFError, ValueError, zlib.error):  # read_text explains what is wrong with the file
        if path.is_file():
            most_bytes = min(most_bytes, max(limits.MAX_ARPA_EXPANSION * path.stat().st_size, 1 << 20))
            _check_head(path)
    text = read_text(path, most_bytes, controls=True)
    sections = _sections(path, text)
    lines = [max(text.count("\n", section.first, section.last) - _BLANK_LINES, 0) for section in sections]
    _check_size(path, list(enumerate(lines, 1)))
    return text, sections


def _check_head(path: Path) -> None:
    """What the first lines tell, before gigabytes are read."""
    with path.open("rb") as file:
        head = (
            (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(1 << 16).decode("latin-1")
        )
    for pattern, (kind, remedy) in _OTHER_FORMATS.items():
        if re.match(pattern, head, re.DOTALL):
            raise InputError(path, f"is in {kind}, not ARPA", remedy)
    _check_size(path, [(int(order), int(count)) for order, count in _COUNT.findall(head)])


def _check_size(path: Path, counts: list[tuple[int, int]]) -> None:
    """`counts` has each order with its number of n-grams."""
    for size, limit, what in (
        (sum(count for order, count in counts if order == 1), limits.MAX_WORDS, "words"),
        (sum(count for _, count in counts), limits.MAX_NGRAMS, "n-grams"),
        (sum(order * count for order, count in counts), limits.MAX_NGRAM_WORDS, "words in its n-grams"),
    ):
        if size > limit:
            raise InputError(path, f"has more than the limit of {limit:,} {what}", "Prune it.")


def _sections(path: Path, text: str) -> list[Section]:
    data = _DATA.search(text)
    if not data:
        remedy = "Give an n-gram in ARPA's text format; a grammar or a list of phrases goes with --grammar."
        raise InputError(path, "is not an ARPA file: it has no \\data\\ line", remedy)
    headings: list[re.Match[str]] = []
    for heading in _HEADING.finditer(text, data.end()):
        headings.append(heading)
        if not heading[1]:
            break
        if int(heading[1]) != len(headings):
            cause = f"has \\{heading[1]}-grams: where \\{len(headings)}-grams: should be"
            raise InputError(path, cause, _REWRITE, text.count("\n", 0, heading.end()) + 1)
        if len(headings) > limits.MAX_ORDER:
            raise InputError(path, f"has an order above the limit of {limits.MAX_ORDER}", "Estimate a lower order.")
    if not headings or headings[-1][1]:
        raise InputError(path, "ends before its \\end\\ line, so it may be cut short", "Copy or write it again.")
    declared = {int(order): int(count) for order, count in _COUNT.findall(text, data.end(), headings[0].start() + 1)}
    absent = [order for order, count in {1: 1, **declared}.items() if count and order >= len(headings)]
    if absent or len(headings) == 1:
        raise InputError(path, f"has no \\{min(absent, default=1)}-grams: section", _REWRITE)
    return [Section(declared.get(n), headings[n - 1].end(), headings[n].start()) for n in range(1, len(headings))]
