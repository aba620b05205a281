"""The thread that takes one receiver's events from the outbox to it."""

import threading
import time
from typing import NamedTuple

from asr_factory.events.notices import log
from asr_factory.events.outbox import Outbox
from asr_factory.events.receiver import Receiver, Refused, Unreachable, reason

_LOOK = 1.0  # seconds between looks, for what is due again and for what another process left
_FIRST_WAIT, _LONGEST_WAIT, _LONGEST_ORDINARY_WAIT = 0.5, 5.0, 120.0  # seconds before another try


class _Refusals(NamedTuple):
    times: int = 0
    due: float = 0.0  # on the monotonic clock, and never stored: a small machine's date jumps


class Courier(threading.Thread):
    def __init__(self, receiver: Receiver, outbox: Outbox) -> None:
        super().__init__(name=receiver.name, daemon=True)
        self._receiver, self._outbox = receiver, outbox
        self._news, self._leaving, self._dismissed = threading.Event(), False, False
        self._refusals: dict[str, _Refusals] = {}
        self._just_refused, self._outages, self._complaint = False, 0, ""

    def wake(self) -> None:
        self._news.set()

    def leave(self) -> None:
        """Asks for a last round, which ends when nothing is due or the receiver cannot be reached."""
        self._leaving = True
        self.wake()

    def dismiss(self) -> None:
        self._dismissed = True

    def run(self) -> None:
        while not self._dismissed:
            self._news.clear()
            leaving, pause = self._leaving, _LOOK
            if self._next() is not None:
                with self._outbox.turn(self._receiver.key):
                    pause = self._send_next()
            if pause and leaving:
                return
            self._news.wait(pause)

    def _next(self) -> str | None:
        """Urgent first, then oldest. After a refusal the least refused, so that bad events cannot starve good ones."""
        waiting, now = self._outbox.waiting(self._receiver.key), time.monotonic()
        self._refusals = {identity: past for identity, past in self._refusals.items() if identity in waiting}
        due = {identity: past for identity in waiting if (past := self._refusals.get(identity, _Refusals())).due <= now}
        return min(due, key=lambda each: (self._just_refused * due[each].times, not waiting[each]), default=None)

    def _send_next(self) -> float:
        """Returns the seconds to pause, which a new event cuts short."""
        if (identity := self._next()) is None:
            return 0.0
        event = self._outbox.event(self._receiver.key, identity)
        try:
            if event is None:
                raise Refused("it cannot be read from the outbox")
            self._receiver.send(event)
        except Unreachable as error:
            self._outages += 1
            self._complain(f"cannot be reached ({error})")
            return _wait(self._outages, _LONGEST_WAIT)
        except Exception as error:  # whatever one event sets off, the others must go
            times = self._refusals.get(identity, _Refusals()).times + 1
            wait = _wait(times, _LONGEST_WAIT if event is None or event.urgent else _LONGEST_ORDINARY_WAIT)
            self._refusals[identity] = _Refusals(times, time.monotonic() + wait)
            if times == 1:
                self._complain(f"did not take an event ({error if isinstance(error, Refused) else reason(error)})")
            again, self._just_refused = self._just_refused and times > 1, True
            return _FIRST_WAIT if again else 0.0  # a receiver that refuses everything is not flooded
        self._outbox.remove(self._receiver.key, event.id)
        if self._complaint:
            log.info("%s takes events again.", self._receiver.name)
        self._just_refused, self._outages, self._complaint = False, 0, ""
        return 0.0

    def _complain(self, complaint: str) -> None:
        if complaint != self._complaint:
            self._complaint = complaint
            log.warning("%s %s. Events wait, and are tried again.", self._receiver.name, complaint)


def _wait(failures: int, longest: float) -> float:
    return min(_FIRST_WAIT * 2 ** min(failures - 1, 20), longest)
