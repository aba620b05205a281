"""Results on stdout, progress on stderr. Users' text never acts as a control sequence, or starts a line or a cell."""

import io
import json
import logging
import re
import sys
import time
from contextlib import suppress
from typing import Any, TextIO

from asr_factory.errors import InputError
from asr_factory.support.progress import log

# Control characters but the tab, line separators, what reorders text, and the undecodable bytes of file names.
_CONTROLS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """With escapes as JSON has them, so that JSON stays what it was."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def tabbed(*cells: object) -> str:
    return "\t".join(str(cell).replace("\t", "\\u0009") for cell in cells)


def no_formula(cell: str) -> str:
    """For a table that is meant to be saved: a spreadsheet would run what begins with these signs, quoted or not."""
    return f" {cell}" if cell.lstrip('"').startswith(("=", "+", "-", "@")) else cell


def show(*lines: str) -> None:
    """A line break within a line is escaped."""
    print("".join(f"{plain(line)}\n" for line in lines), end="", flush=True)


def show_json(value: Any) -> None:
    show(json.dumps(value, ensure_ascii=False))


def complain(text: str) -> None:
    print(plain(f"error: {text}"), file=sys.stderr, flush=True)


def take_over_terminal() -> None:
    """From here on, what libraries print is guarded too: typer's usage errors quote the user's arguments."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    notices = _Notices(sys.stderr)
    sys.stdout, sys.stderr = _Results(sys.stdout), notices
    log.addHandler(_ProgressHandler(notices))
    log.setLevel(logging.INFO)


class _Stream(io.TextIOBase):
    """Holds nothing back, so that a failure is met once and not again at the exit. None is a closed stream."""

    encoding, errors = "utf-8", "backslashreplace"

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno() if self._stream else super().fileno()

    def write(self, text: str) -> int:
        self.send("\n".join(map(plain, text.split("\n"))))
        return len(text)

    def send(self, text: str) -> None:
        if self._stream:
            self._stream.write(text)
            self._stream.flush()


class _Results(_Stream):
    def send(self, text: str) -> None:
        try:
            super().send(text)
        except BrokenPipeError:  # the reader has had enough, which needs no message
            raise
        except OSError as error:
            raise InputError("the output", f"cannot be written ({error.strerror})", "Check the free space.") from error


class _Notices(_Stream):
    """Work goes on when its log cannot be written."""

    def send(self, text: str) -> None:
        with suppress(OSError):
            super().send(text)


class _ProgressHandler(logging.Handler):
    """On a terminal a counted task rewrites one line. In a log it gets a line now and then, and one at its end."""

    def __init__(self, notices: _Notices) -> None:
        super().__init__()
        self._notices, self._live, self._last = notices, notices.isatty(), time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        passing = getattr(record, "counted", False) and not getattr(record, "finished", False)
        if passing and time.monotonic() - self._last < (0.1 if self._live else 10):
            return
        self._last = time.monotonic()
        text = plain(("note: " if record.levelno >= logging.WARNING else "") + record.getMessage())
        self._notices.send("\x1b[K" * self._live + text + ("\r" if passing and self._live else "\n"))
