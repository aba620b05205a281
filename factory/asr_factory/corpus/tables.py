"""Splitting delimited text as spreadsheets and scripts really write it.

The csv module will not do: there, one unclosed quote swallows the records that follow it.
"""

import re
from collections.abc import Iterator

from asr_factory.corpus.locating import AUDIO_SUFFIXES

DELIMITERS = "\t,;|"
_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)" *')
_AUDIO_NAME = re.compile(rf"\w(?:{'|'.join(map(re.escape, AUDIO_SUFFIXES))})\b", re.IGNORECASE)


def split_rows(text: str, delimiter: str, multiline: bool = True) -> Iterator[tuple[int, list[str]]]:
    """The line number and the trimmed cells of each row that is not blank."""
    position, line = 0, 1
    while position < len(text):
        end = _line_end(text, position)
        if text.find('"', position, end) < 0:
            cells = text[position:end].split(delimiter)
        else:
            cells, end = _split_quoted(text, position, delimiter, multiline)
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield line, cells
        line += 1 + text.count("\n", position, end)
        position = end + 1


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _split_quoted(text: str, position: int, delimiter: str, multiline: bool) -> tuple[list[str], int]:
    """A quote that does not enclose a whole cell is just a character."""
    cells = []
    end = _line_end(text, position)
    while True:
        quoted = _QUOTED.match(text, position)
        if quoted and text[quoted.end() : quoted.end() + 1] in ("", "\n", delimiter) and _is_cell(quoted[1], multiline):
            cells.append(quoted[1].replace('""', '"').replace("\n", " "))
            stop = quoted.end()
            end = end if stop <= end else _line_end(text, stop)
        else:
            stop = text.find(delimiter, position, end)
            stop = end if stop < 0 else stop
            cells.append(text[position:stop])
        if stop == end:
            return cells, end
        position = stop + 1


def _is_cell(content: str, multiline: bool) -> bool:
    """Two stray quotes on different lines enclose the end of one record and the start of the next."""
    return "\n" not in content or (multiline and "\t" not in content and not _AUDIO_NAME.search(content))
