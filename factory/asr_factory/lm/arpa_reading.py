"""Reading ARPA back-off files, as SRILM, KenLM, IRSTLM, HTK and the CMU tools write them.

Text before the header, missing back-off weights, spaces for tabs, and pruned models that lack a prefix or a suffix of
an n-gram are all read. A log-probability of -99 is taken as the number that it is.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.arpa_sections import read_sections
from asr_factory.lm.ngrams import END, LN_10, MARKERS, START, NgramTable

_CHUNK_CHARACTERS = 1 << 20
_ROUNDING = 1e-3  # some tools write a log probability a hair above zero
_FIELD = re.compile(r"[^ \t]+")  # any other space belongs to its word
_MARKER_SPELLINGS = {"<s>": START, "</s>": END, "!enter": START, "!exit": END}  # the last two are HTK's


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
        if word.lower() in _MARKER_SPELLINGS:
            self[word] = _MARKER_SPELLINGS[word.lower()]
        else:
            self[word] = len(self.words)
            self.words.append(word)
        return self[word]


def read_arpa(path: Path) -> ArpaFile:
    text, sections = read_sections(path)
    vocabulary, tables, notes = _Vocabulary(), [], []
    for order, (declared, first, last) in enumerate(sections, 1):
        parts = [_read_lines(path, lines, line, order, vocabulary) for line, lines in _chunks(path, text, first, last)]
        table = NgramTable(*(np.concatenate(column) for column in zip(*parts, strict=True)))
        if declared not in (None, len(table.words)):
            notes.append(f"The header promises {declared:,} {order}-grams, but the file has {len(table.words):,}.")
        # Some tools count across sentences. No search reaches those n-grams.
        tables.append(table.rows((table.words[:, 1:] != START).all(1) & (table.words[:, :-1] != END).all(1)))
    tables[-1].backoff[:] = 0  # nothing backs off from the highest order
    if not any((table.words[:, -1] == END).any() for table in tables):
        notes.append("The n-gram has no </s>, so a sentence may end after any word at no cost.")
        words, log_probability, backoff = tables[0].words, tables[0].log_probability, tables[0].backoff
        tables[0] = NgramTable(np.vstack([words, [END]]), np.append(log_probability, 0), np.append(backoff, 0))
    return ArpaFile(tuple(vocabulary.words), tuple(tables), tuple(notes))


def _chunks(path: Path, text: str, first: int, last: int) -> Iterator[tuple[int, list[str]]]:
    """Runs of lines with the number of the first, so that memory does not hold a string for every word."""
    line = text.count("\n", 0, first) + 1
    while first <= last:
        cut = text.find("\n", first + _CHUNK_CHARACTERS, last)
        cut = last if cut < 0 else cut
        if cut - first > 2 * _CHUNK_CHARACTERS:
            line += text.count("\n", first, cut)
            raise InputError(path, "has a line that is too long to be an n-gram", "Write one n-gram a line.", line)
        lines = text[first:cut].split("\n")
        yield line, lines
        first, line = cut + 1, line + len(lines)


def _read_lines(
    path: Path, lines: list[str], first_line: int, order: int, vocabulary: _Vocabulary
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    words: list[str] = []
    numbers: list[float] = []
    for number, line in enumerate(lines, first_line):
        fields = line.split() if line.replace("\t", "").isprintable() else _FIELD.findall(line)
        if not fields or line.startswith("##"):  # SRILM's comments
            continue
        try:
            if not order < len(fields) <= order + 2:
                raise ValueError
            probability, backoff = float(fields[0]), float(fields[-1]) if len(fields) > order + 1 else 0.0
            if not (probability <= _ROUNDING and backoff <= 100):  # also catches NaN
                raise ValueError
        except ValueError:
            remedy = f"Write a log10 probability of 0 or less, {order} word(s), and an optional back-off weight."
            raise InputError(path, f"{line.strip()[:80]!r} is not a {order}-gram", remedy, number) from None
        numbers += probability, backoff
        words += fields[1 : order + 1]
    weights = np.maximum(np.array(numbers).reshape(-1, 2), -99) * LN_10
    ids = np.fromiter(map(vocabulary.__getitem__, words), np.int64, len(words))
    if len(vocabulary.words) > limits.MAX_WORDS + len(MARKERS):
        raise InputError(path, f"has more than the limit of {limits.MAX_WORDS:,} words", "Prune it.")
    return ids.reshape(-1, order), weights[:, 0], weights[:, 1]
