"""Where events wait until they are acknowledged: in SQLite, and in memory for as long as the disk fails."""

import errno
import os
import sqlite3
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from asr_factory.errors import InputError
from asr_factory.events.event import Event
from asr_factory.events.notices import log
from asr_factory.events.receiver import TIMEOUT, Receiver
from asr_factory.events.salvage import salvaged, set_aside, was_outbox

_APPLICATION = 0x41535245  # "ASRE" in the file's header
_TABLE = """CREATE TABLE IF NOT EXISTS waiting (
    number INTEGER PRIMARY KEY, receiver TEXT NOT NULL, name TEXT NOT NULL,
    id TEXT NOT NULL, urgent INTEGER NOT NULL, body TEXT NOT NULL, UNIQUE (receiver, id))"""
_ALARM_TABLE = "CREATE TABLE IF NOT EXISTS alarm (box TEXT PRIMARY KEY, record TEXT NOT NULL)"
_ADD = "INSERT OR IGNORE INTO waiting (receiver, name, id, urgent, body) VALUES (?, ?, ?, ?, ?)"
_ALL = "SELECT receiver, name, id, urgent, body FROM waiting ORDER BY number"
_DAMAGE = {sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT}
_DISK_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO}
_BUSY_WAIT, _BUSY_REST = 2.0, 10.0  # seconds to wait for a locked file, and then to do without it
_MOST_IN_MEMORY = 10_000


def default_outbox() -> Path:
    """Not in the cache, which may be emptied at any time."""
    try:
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    except RuntimeError as error:
        raise InputError("the outbox", "has no place, since this user has no home", "Give --outbox a file.") from error
    return state / "asr-factory" / "outbox.sqlite"


class Outbox:
    """Threads and processes may share it. Only a wrong path raises, and only at the start."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        self._unsaved: dict[tuple[str, str], tuple[str, Event]] = {}  # by receiver and id
        self._undeleted: set[tuple[str, str]] = set()
        self._unsaved_alarms: dict[str, str] = {}  # by box
        self._failing, self._rest_until = False, 0.0
        try:
            self._open()
        except OSError as error:
            if error.errno not in _DISK_FAULTS:
                cause = f"cannot be the outbox ({error.strerror})"
                raise InputError(path, cause, "Give --outbox a file that you can write to.") from error
            self._failed(error)
        except sqlite3.Error as error:
            if _code(error) == sqlite3.SQLITE_NOTADB:
                raise InputError(path, "is not an outbox", "Give --outbox a new file.") from error
            self._failed(error)

    def add(self, events: Sequence[Event], receivers: Sequence[Receiver], alarms: Mapping[str, str]) -> None:
        """Stores the events and the alarms' records, by box, in one transaction."""
        with self._lock:
            added = {(receiver.key, event.id): (receiver.name, event) for event in events for receiver in receivers}
            self._unsaved |= added
            self._undeleted -= added.keys()  # a repeated alarm has the id of the event that was sent
            self._unsaved_alarms |= alarms
            self._save()
            while len(self._unsaved) > _MOST_IN_MEMORY:
                oldest = min(self._unsaved, key=lambda key: self._unsaved[key][1].urgent)
                log.warning(
                    "Event %s for %s is lost: too many wait in memory.", oldest[1], self._unsaved.pop(oldest)[0]
                )

    def remove(self, receiver: str, *identities: str) -> None:
        with self._lock:
            for identity in identities:
                self._unsaved.pop((receiver, identity), None)
                self._undeleted.add((receiver, identity))
            self._save()

    def alarm(self, box: str) -> str | None:
        """The record of this box's latest alarm."""
        with self._lock:
            self._save()
            if box in self._unsaved_alarms:
                return self._unsaved_alarms[box]
            rows = self._read("SELECT record FROM alarm WHERE box = ?", box)
            return rows[0][0] if rows else None

    def waiting(self, receiver: str) -> dict[str, bool]:
        """Whether each is urgent, by id, oldest first."""
        with self._lock:
            self._save()
            rows = self._read("SELECT id, urgent FROM waiting WHERE receiver = ? ORDER BY number", receiver)
            rows += [(event.id, event.urgent) for (key, _), (_, event) in self._unsaved.items() if key == receiver]
            return {identity: bool(urgent) for identity, urgent in rows if (receiver, identity) not in self._undeleted}

    def event(self, receiver: str, identity: str) -> Event | None:
        with self._lock:
            if (receiver, identity) in self._unsaved:
                return self._unsaved[receiver, identity][1]
            rows = self._read("SELECT urgent, body FROM waiting WHERE receiver = ? AND id = ?", receiver, identity)
            return Event(identity, bool(rows[0][0]), rows[0][1]) if rows else None

    def counts(self) -> Counter[tuple[str, str]]:
        """Of the events on disk, by the key and the name of their receiver."""
        with self._lock:
            rows = self._read("SELECT receiver, name, id FROM waiting")
            return Counter((key, name) for key, name, identity in rows if (key, identity) not in self._undeleted)

    def unsaved(self) -> int:
        with self._lock:
            self._save()
            return len(self._unsaved)

    def turn(self, receiver: str) -> AbstractContextManager[None]:
        """Keeps two processes from sending one event. A killed one frees its turn at once, which a lease would not."""
        return self._locked(receiver[:8], 2 * TIMEOUT)

    def alarm_turn(self) -> AbstractContextManager[None]:
        """Keeps two processes from changing an alarm at once."""
        return self._locked("alarm", _BUSY_WAIT)

    @contextmanager
    def _locked(self, name: str, timeout: float) -> Iterator[None]:
        lock = FileLock(f"{self.path}.{name}.lock")
        with suppress(OSError):  # a frozen process or a failing disk: twice is better than never
            lock.acquire(timeout=timeout)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.release()

    def _open(self) -> None:
        try:
            self._prepare_checked()
        except sqlite3.Error as error:
            if _code(error) not in _DAMAGE or not was_outbox(self.path, _APPLICATION):
                raise
            with self._locked("repair", _BUSY_WAIT):
                try:
                    self._prepare_checked()  # another process may have replaced it meanwhile
                except sqlite3.Error as again:
                    if _code(again) not in _DAMAGE:
                        raise
                    self._replace()

    def _prepare_checked(self) -> None:
        self._prepare()
        with closing(sqlite3.connect(self.path, timeout=_BUSY_WAIT)) as database:
            if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                error = sqlite3.DatabaseError("the file is damaged")
                error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
                raise error

    def _replace(self) -> None:
        aside, schema = set_aside(self.path), (_TABLE, _ALARM_TABLE)
        for key, name, identity, urgent, body in salvaged(aside, schema, _ALL):
            self._unsaved[key, identity] = (name, Event(identity, bool(urgent), body))
        self._unsaved_alarms |= dict(salvaged(aside, schema, "SELECT box, record FROM alarm"))
        said = "The outbox %s is damaged, and is set aside as %s. Waiting events that could be saved: %d."
        log.warning(said, self.path, aside.name, len(self._unsaved))
        self._prepare()
        self._save()

    def _prepare(self) -> None:
        if not self.path.exists():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(mode=0o600)  # it tells what was said in a home
        if not self.path.is_file():
            raise InputError(self.path, "is a folder, a pipe or a device", "Give --outbox a file.")
        writable = os.access(self.path, os.R_OK | os.W_OK) and os.access(self.path.parent, os.W_OK)
        if not writable and not (os.name == "posix" and os.statvfs(self.path).f_flag & os.ST_RDONLY):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        with self._writing() as database:
            database.execute(_ALARM_TABLE)

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """Opens the file anew each time, so that a deleted one comes back."""
        with closing(sqlite3.connect(self.path, timeout=_BUSY_WAIT, isolation_level=None)) as database:
            owner, tables = database.execute(
                "SELECT application_id, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id"
            ).fetchone()
            if owner != _APPLICATION and (owner or tables):
                raise InputError(self.path, "is another program's database", "Give --outbox a new file.")
            # A journal that stays keeps its room on a disk that fills up. WAL could not even be read there.
            database.executescript("PRAGMA journal_mode = PERSIST; PRAGMA synchronous = FULL; BEGIN IMMEDIATE")
            if not tables:
                database.execute(f"PRAGMA application_id = {_APPLICATION}")
                database.execute(_TABLE)
            yield database
            database.execute("COMMIT")

    def _save(self) -> None:
        if not (self._unsaved or self._undeleted or self._unsaved_alarms) or time.monotonic() < self._rest_until:
            return
        try:
            if not self.path.exists():
                self._prepare()
            # Deleting comes first and alone, since it may work when adding does not.
            if self._undeleted:
                with self._writing() as database:
                    database.executemany("DELETE FROM waiting WHERE receiver = ? AND id = ?", self._undeleted)
                self._undeleted.clear()
            if self._unsaved or self._unsaved_alarms:
                with self._writing() as database:
                    database.executemany(
                        _ADD, [(key, name, *event) for (key, _), (name, event) in self._unsaved.items()]
                    )
                    database.execute(_ALARM_TABLE)
                    database.executemany("REPLACE INTO alarm VALUES (?, ?)", self._unsaved_alarms.items())
                self._unsaved.clear()
                self._unsaved_alarms.clear()
                if self._failing:
                    self._failing = False
                    log.info("The outbox %s can be written again.", self.path)
        except (OSError, sqlite3.Error, InputError) as error:
            self._failed(error)

    def _read(self, query: str, *values: str) -> list[tuple]:
        if time.monotonic() < self._rest_until:
            return []
        try:
            if not self.path.exists():
                return []
            with closing(sqlite3.connect(self.path, timeout=_BUSY_WAIT)) as database:
                database.text_factory = lambda text: text.decode(errors="replace")  # a damaged row hides no other
                return database.execute(query, values).fetchall()
        except (OSError, sqlite3.Error) as error:
            self._failed(error)
            return []

    def _failed(self, error: Exception) -> None:
        if _code(error) == sqlite3.SQLITE_BUSY:
            self._rest_until = time.monotonic() + _BUSY_REST
        if not self._failing:
            self._failing = True
            cause = getattr(error, "strerror", None) or getattr(error, "cause", error)
            log.warning("The outbox %s fails (%s). Events are still sent, but wait in memory only.", self.path, cause)


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
