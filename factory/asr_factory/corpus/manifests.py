"""Corpora with one record for each utterance: TSV, CSV, JSON lines and Common Voice's tables."""

import json
import re
import sys
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from pathlib import Path

from asr_factory.corpus.locating import Locator, is_audio
from asr_factory.corpus.tables import DELIMITERS, split_rows
from asr_factory.corpus.utterance import MAX_LINES, Record, Utterance, malformed
from asr_factory.errors import InputError
from asr_factory.files.decoding import CONTROL, compose, read_text

# The names that a column goes by. Where a table has several of them, the first one here counts.
_ROLES = {
    "audio": "audio audio_filepath audio_path audio_file wav_filename wav path file_path file_name filename file",
    "text": "text sentence transcript transcription normalized_text wrd words",
    "id": "id utterance_id utt_id utt",
    "speaker": "speaker speaker_id client_id spk_id spk speaker_name",
    "start": "start start_time begin offset",
    "end": "end end_time stop",
}
_SYNONYMS = {"sex": "gender", "accents": "accent", "upvotes": "up_votes", "downvotes": "down_votes"}
# The columns of Common Voice's read and of its spontaneous speech.
_COMMON_VOICE = ({"client_id", "path", "sentence"}, {"client_id", "audio_file", "transcription"})
_PLAIN_MARKS = str.maketrans(",，．：", "...:")
_LATEST = 1e9  # seconds
_HEADER_WITHIN = 50  # rows
_NAME_THE_COLUMNS = "Start it with a row such as `audio,text,speaker`, parted by tabs, commas or semicolons."


def read_manifest(path: Path) -> str:
    return read_text(path, max_lines=MAX_LINES, controls=True)


def column_name(written: str) -> str:
    name = "_".join(re.findall(r"[^\W_]+", written.casefold()))
    return _SYNONYMS.get(name, name)


def table_format(path: Path, text: str, needs_text: bool = True) -> str:
    delimiter, _, header = _find_header(path, text, needs_text)
    if any(columns <= set(header) for columns in _COMMON_VOICE):
        return "common-voice"
    return "tsv" if delimiter == "\t" else "csv"


def read_table(path: Path, text: str, common_voice: bool = False, needs_text: bool = True) -> Iterator[Record]:
    delimiter, header_line, header = _find_header(path, text, needs_text)
    if twice := [name for name, count in Counter(header).items() if name and count > 1]:
        raise InputError(path, f"has two columns named '{twice[0]}'", "Rename or remove one.", header_line)
    roles = _roles(header)
    locator = Locator([*(_audio_folders(path.parent) if common_voice else ()), path.parent])
    audio_at = header.index(roles["audio"])
    for line, cells in split_rows(text, delimiter, multiline=not common_voice):
        if line <= header_line:
            continue
        row = dict(zip(header, cells, strict=False))
        runs_on = row.get("") and header[0] and "text" in roles and _follows_text(header, cells, roles["text"])
        if any(cells[len(header) :]) or runs_on:
            cause = f"has more cells than the header has names; quote text that holds {delimiter!r}"
            yield malformed(row.get(roles.get("id", "id"), ""), path, line, cause)
        elif len(cells) <= audio_at or is_audio(cells[audio_at]) or list(map(column_name, cells)) != header:
            yield _utterance(row, roles, locator, path, line)


def _audio_folders(release: Path) -> list[Path]:
    return [release / name for name in ("clips", "audios") if (release / name).is_dir()]


def read_json_lines(path: Path, text: str, needs_text: bool = True) -> Iterator[Record]:
    # NeMo looks beside the manifest first, then in the working folder.
    locator = Locator([path.parent, Path.cwd()])
    layouts: dict[tuple[str, ...], tuple[list[str], dict[str, str]]] = {}
    for line, written in enumerate(text.split("\n"), 1):
        if not written.strip():
            continue
        try:
            entry = json.loads(written, parse_int=str, parse_float=str, parse_constant=str, strict=False)
            if not isinstance(entry, dict):
                raise ValueError("something else stands there")
        except (ValueError, RecursionError) as error:
            yield malformed("", path, line, f"is not one JSON object ({getattr(error, 'msg', error)})")
            continue
        if (keys := tuple(entry)) not in layouts:
            names = [column_name(key) for key in keys]
            layouts[keys] = names, _roles(names)
        names, roles = layouts[keys]
        try:
            row = {name: _json_cell(value) for name, value in zip(names, entry.values(), strict=True)}
        except UnicodeError:
            yield malformed("", path, line, "holds half of a Unicode surrogate pair")
            continue
        if "text" in roles or not needs_text:
            yield _utterance(row, roles, locator, path, line)
        else:
            yield malformed(row.get("id", ""), path, line, "has no `text` key")


def _json_cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return ""
    # Escapes may stand for decomposed accents, or for half a character, which encoding refuses.
    return compose(value.encode().decode()).strip()


def _roles(names: Collection[str]) -> dict[str, str]:
    found = {role: [name for name in choices.split() if name in names] for role, choices in _ROLES.items()}
    return {role: present[0] for role, present in found.items() if present}


def _follows_text(header: list[str], cells: list[str], text_column: str) -> bool:
    """Whether a transcript has run on into a column without a name."""
    after = header.index(text_column) + 1
    return after < min(len(header), len(cells)) and not header[after] and bool(cells[after])


def _find_header(path: Path, text: str, needs_text: bool) -> tuple[str, int, list[str]]:
    """The delimiter, the header's line and its names. Titles and blank rows may stand above it."""
    head = text[: 1 << 16]
    if not head.strip():
        raise InputError(path, "is empty", _NAME_THE_COLUMNS)
    near_miss, without_text = None, []
    for delimiter in DELIMITERS:
        for line, cells in islice(split_rows(head, delimiter), _HEADER_WITHIN):
            names = [column_name(cell) for cell in cells]
            lacking = {"audio", "text"} - _roles(names).keys()
            if not lacking:
                return delimiter, line, names
            if lacking == {"text"}:
                without_text.append((delimiter, line, names))
            if len(lacking) == 1 and len(cells) > 1 and near_miss is None:
                role = lacking.pop()
                remedy = f"Name that column one of: {', '.join(_ROLES[role].split()[:5])}."
                near_miss = InputError(path, f"has no {role} column among {', '.join(cells[:20])}", remedy, line)
    for delimiter in DELIMITERS:  # two columns explain themselves
        rows = [cells for _, cells in islice(split_rows(head, delimiter), 3)]
        if rows and all(len(cells) == 2 and is_audio(cells[0]) for cells in rows):
            return delimiter, 0, ["audio", "text"]
    if without_text and not needs_text:
        return max(without_text, key=lambda header: len(header[2]))
    wanted = "an audio and a text column" if needs_text else "an audio column"
    raise near_miss or InputError(path, f"has no header row that names {wanted}", _NAME_THE_COLUMNS)


def _utterance(row: dict[str, str], roles: Mapping[str, str], locator: Locator, path: Path, line: int) -> Record:
    cells = dict.fromkeys(_ROLES, "") | {role: row.pop(name, "") for role, name in roles.items()}
    if control := CONTROL.search("".join(cells.values())):
        return malformed("", path, line, f"holds the control character {ord(control[0]):#04x}")
    if not cells["audio"]:
        return malformed(cells["id"], path, line, "names no audio file")
    try:
        start, end = _seconds(cells["start"]), _seconds(cells["end"])
        if start is not None and end is None and (duration := _seconds(row.get("duration", ""))):
            end = start + duration
    except ValueError as error:
        return malformed(cells["id"], path, line, str(error))
    columns = {name: sys.intern(value) for name, value in row.items() if name and value}
    audio = locator.find(cells["audio"])
    return Utterance(cells["id"], audio, sys.intern(cells["speaker"]), cells["text"], start, end, columns=columns)


def _seconds(written: str) -> float | None:
    """From `62.5`, `62,5` or `0:01:02.5`."""
    if not written:
        return None
    try:
        parts = [float(part) for part in written.translate(_PLAIN_MARKS).split(":")]
    except ValueError:
        parts = []
    if not 1 <= len(parts) <= 3 or not all(0 <= part < _LATEST for part in parts):
        raise ValueError(f"'{written}' is not a time in seconds")
    return sum(part * 60**place for place, part in enumerate(reversed(parts)))
