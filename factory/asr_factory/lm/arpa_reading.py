"""Reading ARPA back-off files, as SRILM, KenLM, IRSTLM and the CMU tools write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.lm.ngrams import END, LN_10, MARKERS, START, NgramTable

MAX_ORDER = 16
MAX_NGRAMS = 20_000_000
_CHUNK_CHARACTERS = 1 << 20
_ROUNDING = 1e-3  # some tools write a log probability a hair above zero

_DATA = re.compile(r"^[ \t]*\\data\\[ \t]*$", re.MULTILINE | re.IGNORECASE)
_HEADING = re.compile(r"\n[ \t]*\\(?:(\d{1,9})-grams:|end\\)[ \t]*(?=\n|\Z)", re.IGNORECASE)
_COUNT = re.compile(r"^[ \t]*ngram[ \t]+(\d{1,9})[ \t]*=[ \t]*(\d{1,18})[ \t]*$", re.MULTILINE | re.IGNORECASE)
_FIELD = re.compile(r"[^ \t]+")  # a no-break space belongs to its word
_REWRITE = "Write the file again with the tool that made it."


@dataclass(frozen=True)
class ArpaFile:
    words: tuple[str, ...]  # as spelled in the file, after MARKERS
    tables: tuple[NgramTable, ...]  # by order
    notes: tuple[str, ...]


class _Vocabulary(dict[str, int]):
    """Numbers each word when it is first met."""

    def __init__(self) -> None:
        super().__init__()
        self.words = list(MARKERS)

    def __missing__(self, word: str) -> int:
        if word.lower() in MARKERS:
            self[word] = MARKERS.index(word.lower())
        else:
            self[word] = len(self.words)
            self.words.append(word)
        return self[word]


def read_arpa(path: Path) -> ArpaFile:
    text = read_text(path)
    vocabulary, tables, notes = _Vocabulary(), [], []
    for order, (declared, first, last) in enumerate(_sections(path, text), 1):
        parts = [_read_lines(path, lines, line, order, vocabulary) for line, lines in _chunks(text, first, last)]
        table = NgramTable(*(np.concatenate(column) for column in zip(*parts, strict=True)))
        if len(table.words) != declared:
            notes.append(f"The header promises {declared:,} {order}-grams, but the file has {len(table.words):,}.")
        # Some tools count across sentences. No search reaches those n-grams.
        tables.append(table.rows((table.words[:, 1:] != START).all(1) & (table.words[:, :-1] != END).all(1)))
    tables[-1].backoff[:] = 0  # nothing backs off from the highest order
    if not any((table.words[:, -1] == END).any() for table in tables):
        notes.append("The n-gram has no </s>, so a sentence may end after any word at no cost.")
        words, log_probability, backoff = tables[0].words, tables[0].log_probability, tables[0].backoff
        tables[0] = NgramTable(np.vstack([words, [END]]), np.append(log_probability, 0), np.append(backoff, 0))
    return ArpaFile(tuple(vocabulary.words), tuple(tables), tuple(notes))


def _sections(path: Path, text: str) -> list[tuple[int, int, int]]:
    """For each order, the number of n-grams that the header declares and the span of their lines."""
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
        if len(headings) > MAX_ORDER:
            raise InputError(path, f"has an order above the limit of {MAX_ORDER}", "Estimate a lower order.")
    if not headings or headings[-1][1]:
        raise InputError(path, "ends before its \\end\\ line, so it may be cut short", "Copy or write it again.")
    declared = {int(order): int(count) for order, count in _COUNT.findall(text, data.end(), headings[0].start() + 1)}
    if max(sum(declared.values()), text.count("\n") // 2) > MAX_NGRAMS:
        raise InputError(path, f"has more than the limit of {MAX_NGRAMS:,} n-grams", "Prune it.")
    absent = [order for order, count in {1: 1, **declared}.items() if count and order >= len(headings)]
    if absent or len(headings) == 1:
        raise InputError(path, f"has no \\{min(absent, default=1)}-grams: section", _REWRITE)
    return [(declared.get(n, 0), headings[n - 1].end(), headings[n].start()) for n in range(1, len(headings))]


def _chunks(text: str, first: int, last: int) -> Iterator[tuple[int, list[str]]]:
    """Runs of lines with the number of the first, so that memory does not hold a string for every word."""
    line = text.count("\n", 0, first) + 1
    while first <= last:
        cut = text.find("\n", first + _CHUNK_CHARACTERS, last)
        cut = last if cut < 0 else cut
        lines = text[first:cut].split("\n")
        yield line, lines
        first, line = cut + 1, line + len(lines)


def _read_lines(
    path: Path, lines: list[str], first_line: int, order: int, vocabulary: _Vocabulary
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    words: list[str] = []
    numbers: list[float] = []
    for number, line in enumerate(lines, first_line):
        fields = line.split() if line.isascii() else _FIELD.findall(line)
        if not fields:
            continue
        try:
            if not order < len(fields) <= order + 2:
                raise ValueError
            probability, backoff = float(fields[0]), float(fields[-1]) if len(fields) > order + 1 else 0.0
            if not (probability <= _ROUNDING and backoff <= 99):  # also catches NaN
                raise ValueError
        except ValueError:
            remedy = f"Write a log10 probability of 0 or less, {order} word(s), and an optional back-off weight."
            raise InputError(path, f"{line.strip()[:80]!r} is not a {order}-gram", remedy, number) from None
        numbers += probability, backoff
        words += fields[1 : order + 1]
    weights = np.maximum(np.array(numbers).reshape(-1, 2), -99) * LN_10
    ids = np.fromiter(map(vocabulary.__getitem__, words), np.int64, len(words))
    return ids.reshape(-1, order), weights[:, 0], weights[:, 1]
