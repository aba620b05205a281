"""Ending quietly on SIGTERM and Ctrl-C, wherever they strike.

Both become exceptions, so that scratch files are removed. While numba compiles, much Python runs in LLVM's callbacks
and in finalizers. An exception there is printed and dropped, and the compiler may then fail in a way of its own.
"""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY = 0.05  # seconds until a dropped signal is raised again


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    received: list[signal.Signals] = []
    retries: list[threading.Timer] = []
    report = sys.unraisablehook

    def terminate(*_: object) -> None:
        received.append(signal.SIGTERM)
        sys.exit(128 + signal.SIGTERM)

    def raise_again(dropped: Any) -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt):
            received.append(signal.SIGINT)
        elif not (received and isinstance(dropped.exc_value, SystemExit)):
            if not received:  # after a signal, an object that was left half made may fail to close
                report(dropped)
            return
        retries.append(retry := threading.Timer(_RETRY, _thread.interrupt_main, [received[-1]]))
        retry.start()

    signal.signal(signal.SIGTERM, terminate)
    sys.unraisablehook = raise_again
    try:
        yield
    except Exception:
        if not received:
            raise
        sys.exit(128 + received[-1])
    finally:
        for retry in retries:
            retry.cancel()
