"""Setting a damaged outbox aside, and reading from it what can still be read."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

_MAGIC = b"SQLite format 3\0"
_PAGE = 4096  # bytes; SQLite's default
_APPLICATION_ID, _PAGE_COUNT = slice(68, 72), slice(28, 32)  # in the file's header
_TABLE_PAGES = (b"\x05", b"\x0d")  # the first byte of a table's interior and leaf pages
_MOST_READ = 1 << 26  # bytes


def was_outbox(path: Path, application: int) -> bool:
    """Whether a file that SQLite cannot read was an outbox. Any other file is the user's, and is left alone."""
    with path.open("rb") as file:
        start = file.read(2 * _PAGE)
    if start[_APPLICATION_ID] == application.to_bytes(4):
        return True
    if start.startswith(_MAGIC):
        return False
    if _journal(path).exists():  # an outbox keeps its journal
        return True
    return len(start) > _PAGE and not any(start[: len(_MAGIC)]) and start[_PAGE : _PAGE + 1] in _TABLE_PAGES


def set_aside(path: Path) -> Path:
    """Never over a file that was set aside before."""
    aside = next(name for number in count(1) if not (name := Path(f"{path}.damaged-{number}")).exists())
    path.rename(aside)
    with suppress(FileNotFoundError):
        _journal(path).rename(_journal(aside))
    return aside


def salvaged(damaged: Path, schema: Sequence[str], query: str) -> Iterator[tuple]:
    """The rows that can be read and whose last column is JSON, once the first page is replaced by a new one.

    That page holds only the header and the schema, and the same schema puts the same tables on the same pages.
    """
    with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(":memory:")) as database, damaged.open("rb") as file:
        for statement in schema:
            database.execute(statement)
        empty = database.serialize()
        image = bytearray(empty[:_PAGE] + file.read(_MOST_READ)[_PAGE:])
        image += empty[len(image) :]
        image[_PAGE_COUNT] = (len(image) // _PAGE).to_bytes(4)
        database.deserialize(image)
        database.text_factory = lambda text: text.decode(errors="replace")
        for row in database.execute(query):
            if _is_json(row[-1]):
                yield row


def _is_json(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except (ValueError, TypeError):
        return False


def _journal(path: Path) -> Path:
    return Path(f"{path}-journal")
