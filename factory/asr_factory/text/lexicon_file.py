"""Reading a lexicon: a word and its phones a line, as CMU, Kaldi, MFA and spreadsheets write them."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.phones.lexicon import SILENCE, Pronunciation

MAX_BYTES = 128 << 20
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 2000
MAX_SYMBOL_LENGTH = 100

_COMMENT_STARTS = ("#", ";;", "//")
_TRAILING_COMMENT = re.compile(r"\s#.*")
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_DECIMAL = re.compile(r"\d*[.,]\d+(?:e[-+]?\d+)?|\d+e[-+]?\d+", re.I)
_NOISE_PHONES = {SILENCE, "spn", "nsn", "+spn+", "+nsn+"}
_MARKERS = {"<s>", "</s>", "<unk>", "<eps>", "<sil>"}
_WORD_COLUMN = re.compile(r"(?:head)?words?|spelling|orthography", re.I)
_PHONES_COLUMN = re.compile(r"(?:\w+\W+)?(?:phones|phonemes|pronunciations?|transcriptions?|ipa)\W*(?:\(.*\))?", re.I)
_HEADER_WITHIN = 5  # lines
_FORMAT = "Write a word and its phones on each line, with spaces between the phones."


@dataclass(frozen=True, slots=True)
class Entry:
    word: str
    phones: Pronunciation
    line: int
    probability: float = 1.0
    adds: bool = False  # Written `word + phones`: one more variant, which replaces nothing.


class _Header(NamedTuple):
    delimiter: str
    columns: list[int]  # Of the word, perhaps its probability, and its phones.
    width: int


def read_entries(path: Path) -> list[Entry]:
    """The entries as written, without those for silence, noise and sentence markers."""
    rows = _rows(path)
    # A bare 1 is a phone in X-SAMPA, so it is a probability only where every entry has one.
    weighted = all(len(row) > 2 and (row[1] in ("0", "1") or _DECIMAL.fullmatch(row[1])) for _, row in rows)
    entries = [_entry(path, line, row, weighted) for line, row in rows if row[0].lower() not in _MARKERS]
    entries = [entry for entry in entries if not _NOISE_PHONES.issuperset(map(str.lower, entry.phones))]
    if not entries:
        raise InputError(path, "holds no pronunciation", _FORMAT)
    return entries


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """Each line's number, with its word and then its other fields."""
    lines = _lines(path)
    at, header = next(
        ((index, found) for index, (_, line) in enumerate(lines[:_HEADER_WITHIN]) if (found := _as_header(line))),
        (-1, None),
    )
    del lines[: at + 1]
    delimiter = header.delimiter if header and header.delimiter != " " else _delimiter([line for _, line in lines])
    rows = [(number, _fields(path, number, line, delimiter, header)) for number, line in lines]
    if 2 * sum(" " in row[0] and len(row) == 2 for _, row in rows) > len(rows):
        raise InputError(path, "its first column seems to hold the phones", "Put the words first.", rows[0][0])
    return rows


def _lines(path: Path) -> list[tuple[int, str]]:
    lines = []
    for number, line in enumerate(read_text(path, MAX_BYTES, MAX_LINES).split("\n"), 1):
        if len(line) > MAX_LINE_LENGTH:
            raise InputError(path, f"the line has more than {MAX_LINE_LENGTH} characters", _FORMAT, number)
        if line.strip().strip(',;"\t') and not line.lstrip().lstrip('"').startswith(_COMMENT_STARTS):
            lines.append((number, _TRAILING_COMMENT.sub("", line)))
    return lines


def _as_header(line: str) -> _Header | None:
    for delimiter in "\t;, ":
        names = line.split(maxsplit=1) if delimiter == " " else _cells(line, delimiter)
        word = [at for at, name in enumerate(names) if _WORD_COLUMN.fullmatch(name)]
        phones = [at for at, name in enumerate(names) if _PHONES_COLUMN.fullmatch(name)]
        if word and phones:
            probability = [at for at, name in enumerate(names) if name.lower() in ("prob", "probability")]
            return _Header(delimiter, [word[0], *probability[:1], phones[0]], len(names))
    return None


def _delimiter(lines: list[str]) -> str:
    """A comma or a semicolon that follows the first word of most lines, or else the tab."""
    for mark in ";,":
        after_word = re.compile(rf'\s*(?:"[^"]*"|\S[^\s{mark}]*+) *{mark}')
        if 2 * sum(bool(after_word.match(line)) for line in lines if mark in line) > len(lines):
            return mark
    return "\t"


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == "\t":
        return [_unquoted(cell) for cell in line.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _fields(path: Path, number: int, line: str, delimiter: str, header: _Header | None) -> list[str]:
    cells = _cells(line, delimiter)
    if header and header.delimiter == delimiter and len(cells) > 1:
        cells += [""] * (header.width - len(cells))
        if not cells[header.columns[0]]:
            raise InputError(path, "the word's cell is empty", "Give each variant its word.", number)
        cells = [*(cells[at] for at in header.columns), *cells[header.width :]]
    cells = [cell for cell in cells if cell]
    if len(cells) < 2:
        return " ".join(cells).split() or [line.strip()]
    if any(" " in cell for cell in cells[1:-1]):
        remedy = "Remove it, or name the columns in a header such as `word,phones,remark`. Each variant takes a line."
        raise InputError(path, f"a further column, '{cells[-1][:40]}', follows the phones", remedy, number)
    return [cells[0], *" ".join(cells[1:]).split()]


def _unquoted(cell: str) -> str:
    """Only a pair of quotes is a spreadsheet's: a single one marks stress in X-SAMPA."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _entry(path: Path, line: int, row: list[str], weighted: bool) -> Entry:
    word, *fields = row
    word = _VARIANT_NUMBER.sub("", word).strip()
    if len(fields) > 1 and fields[0].lower() in ("[]", f"[{word.lower()}]"):  # HTK's output symbol.
        del fields[0]
    numbers: list[float] = []  # The pronunciation's probability, perhaps followed by three of silence.
    while fields and ((weighted and not numbers) or _DECIMAL.fullmatch(fields[0])):
        numbers.append(float(fields.pop(0).replace(",", ".")))
    adds = fields[:1] == ["+"]
    phones = tuple(SILENCE if phone.lower() == SILENCE else phone for phone in fields[adds:])
    if not phones:
        raise InputError(path, f"the word '{word[:MAX_SYMBOL_LENGTH]}' has no phones", _FORMAT, line)
    if max(map(len, row)) > MAX_SYMBOL_LENGTH:
        raise InputError(path, f"a word or phone has more than {MAX_SYMBOL_LENGTH} characters", _FORMAT, line)
    if any(phone.endswith((",", ";")) for phone in phones):
        remedy = "Put only spaces between phones. Each variant takes a line of its own."
        raise InputError(path, f"a comma or a semicolon stands among the phones of '{word}'", remedy, line)
    return Entry(word, phones, line, numbers[0] if numbers else 1.0, adds)
