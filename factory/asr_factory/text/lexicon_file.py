"""Reading a lexicon: a word and its phones a line, as CMU, Kaldi, MFA and spreadsheets write them."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.phones.lexicon import SILENCE, Pronunciation

MAX_LINE_LENGTH = 2000
MAX_SYMBOL_LENGTH = 100

_COMMENT_STARTS = ("#", ";;", "//")
_TRAILING_COMMENT = re.compile(r"\s#.*")
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_DECIMAL = re.compile(r"\d*[.,]\d+(?:e[-+]?\d+)?|\d+e[-+]?\d+", re.I)
_NOISE_PHONES = {SILENCE, "spn", "nsn", "+spn+", "+nsn+"}
_MARKERS = {"<s>", "</s>", "<unk>", "<eps>", "<sil>"}
_HEADER = re.compile(r"(?:head)?words?\W+(?:\w+\W+)?(?:phones|phonemes|pronunciations?|transcriptions?|ipa)\W*", re.I)
_FORMAT = "Write a word and its phones on each line, with spaces between the phones."


@dataclass(frozen=True)
class Entry:
    word: str
    phones: Pronunciation
    line: int
    probability: float = 1.0
    adds: bool = False  # Written `word + phones`: one more variant, which replaces nothing.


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
    lines = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if len(line) > MAX_LINE_LENGTH:
            raise InputError(path, f"the line has more than {MAX_LINE_LENGTH} characters", _FORMAT, number)
        if line.strip().strip(',;"\t') and not line.lstrip().lstrip('"').startswith(_COMMENT_STARTS):
            lines.append((number, _TRAILING_COMMENT.sub("", line.strip())))
    header = next((index for index, (_, line) in enumerate(lines[:5]) if _HEADER.fullmatch(line.lstrip('"'))), -1)
    lines = lines[header + 1 :]
    firsts = [line.split()[0][1:] for _, line in lines]
    delimiter = next((mark for mark in ";," if all(mark in first for first in firsts)), "\t")
    rows = [(number, _fields(path, number, line, delimiter)) for number, line in lines]
    if 2 * sum(" " in row[0] and len(row) == 2 for _, row in rows) > len(rows):
        raise InputError(path, "its first column seems to hold the phones", "Put the words first.", rows[0][0])
    return rows


def _fields(path: Path, number: int, line: str, delimiter: str) -> list[str]:
    cells = [cell for cell in map(_unquoted, line.split(delimiter)) if cell]
    if delimiter != "\t":
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter)) if cell.strip()]
    if len(cells) < 2:
        return " ".join(cells).split() or [line]
    if any(" " in cell for cell in cells[1:-1]):
        remedy = "Remove it, or put # before a remark. Each variant takes a line of its own."
        raise InputError(path, f"a further column, '{cells[-1][:40]}', follows the phones", remedy, number)
    return [cells[0], *" ".join(cells[1:]).split()]


def _unquoted(cell: str) -> str:
    """Only a pair of quotes is a spreadsheet's: a single one marks stress in X-SAMPA."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _entry(path: Path, line: int, row: list[str], weighted: bool) -> Entry:
    word, *fields = row
    numbers: list[float] = []  # The pronunciation's probability, perhaps followed by three of silence.
    while fields and ((weighted and not numbers) or _DECIMAL.fullmatch(fields[0])):
        numbers.append(float(fields.pop(0).replace(",", ".")))
    adds = fields[:1] == ["+"]
    phones = tuple(SILENCE if phone.lower() == SILENCE else phone for phone in fields[adds:])
    if not phones:
        raise InputError(path, f"the word '{word[:MAX_SYMBOL_LENGTH]}' has no phones", _FORMAT, line)
    if max(map(len, row)) > MAX_SYMBOL_LENGTH:
        raise InputError(path, f"a word or phone has more than {MAX_SYMBOL_LENGTH} characters", _FORMAT, line)
    return Entry(_VARIANT_NUMBER.sub("", word).strip(), phones, line, numbers[0] if numbers else 1.0, adds)
