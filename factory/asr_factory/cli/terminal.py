"""Results on stdout, progress on stderr. Users' text never acts as a control sequence."""

import json
import logging
import re
import sys
import time
from typing import Any

from asr_factory.errors import InputError

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: str) -> str:
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def show(text: str) -> None:
    try:
        print(plain(text), flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        sys.stdout = None  # or Python would try to write it again on exit
        raise InputError("the output", f"cannot be written ({error.strerror})", "Check the free space.") from error


def show_json(value: Any) -> None:
    show(json.dumps(value, ensure_ascii=False))


def complain(text: str) -> None:
    print(plain(f"error: {text}"), file=sys.stderr, flush=True)


class ProgressHandler(logging.Handler):
    """On a terminal a counted task rewrites one line. In a log it gets a line now and then, and one at its end."""

    def __init__(self) -> None:
        super().__init__()
        self._live, self._last = sys.stderr.isatty(), time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        passing = getattr(record, "counted", False) and not getattr(record, "finished", False)
        if passing and time.monotonic() - self._last < (0.1 if self._live else 10):
            return
        self._last = time.monotonic()
        text = plain(("note: " if record.levelno >= logging.WARNING else "") + record.getMessage())
        end = "\r" if passing and self._live else "\n"
        print("\x1b[K" * self._live + text, end=end, file=sys.stderr, flush=True)
