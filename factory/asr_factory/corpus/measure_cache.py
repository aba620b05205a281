"""What earlier runs found out about audio files. SQLite makes each write atomic, also between two builds."""

import json
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

# Raise the number whenever a measure changes its meaning.
FILE_NAME = "audio-measures-2.sqlite"
_KEYS_PER_QUERY = 500


class MeasureCache:
    """JSON values by key. It only saves time: where it cannot be read or written, the work is done again."""

    def __init__(self, folder: Path | None) -> None:
        self._path = folder / FILE_NAME if folder else None

    def get(self, keys: Sequence[str]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if self._path and keys:
            try:
                with closing(_connect(self._path)) as database:
                    for start in range(0, len(keys), _KEYS_PER_QUERY):
                        some = keys[start : start + _KEYS_PER_QUERY]
                        query = f"SELECT key, value FROM facts WHERE key IN ({','.join('?' * len(some))})"
                        found |= {key: json.loads(value) for key, value in database.execute(query, some)}
            except (sqlite3.OperationalError, OSError):
                self._path = None
            except (sqlite3.DatabaseError, ValueError):  # damaged: the next write starts afresh
                with suppress(OSError):
                    self._path.unlink()
        return found

    def put(self, values: Mapping[str, Any]) -> None:
        if self._path and values:
            rows = [(key, json.dumps(value)) for key, value in values.items()]
            with suppress(sqlite3.Error, OSError), closing(_connect(self._path)) as database, database:
                database.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)


def _connect(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(parents=True, exist_ok=True)
    database = sqlite3.connect(path, timeout=20)
    try:
        database.execute("CREATE TABLE IF NOT EXISTS facts (key TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID")
    except sqlite3.Error:
        database.close()
        raise
    return database
