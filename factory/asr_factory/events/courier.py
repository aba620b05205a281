"""The thread that takes one receiver's events from the outbox to it."""

import json
import math
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

from asr_factory.events.expiry import ends_alarm, seconds_left
from asr_factory.events.notices import log
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox
from asr_factory.events.receiver import Receiver, Refused, Unreachable, reason

_LOOK = 1.0  # seconds between looks, for what is due again and for what another process left
_FIRST_WAIT, _LONGEST_WAIT, _LONGEST_ORDINARY_WAIT = 0.5, 5.0, 120.0  # seconds before another try


@dataclass
class _Waiting:
    """Times are on the monotonic clock, and never stored: a small machine's date jumps."""

    is_call: bool
    kind: str = ""  # empty until the body has been read
    ends_alarm: bool = False  # a cancellation or an acknowledgement
    alarm: str | None = None
    expires: float = math.inf
    refusals: int = 0
    due: float = 0.0

    @property
    def is_ordinary(self) -> bool:
        return not (self.is_call or self.ends_alarm)


class Courier(threading.Thread):
    def __init__(self, receiver: Receiver, outbox: Outbox, options: DeliveryOptions) -> None:
        super().__init__(name=receiver.name, daemon=True)
        self.receiver, self._outbox, self._options = receiver, outbox, options
        self._news, self._leaving, self._dismissed = threading.Event(), False, False
        self._queue: dict[str, _Waiting] = {}  # by id, oldest first
        self._just_refused, self._outages = False, 0
        self.error = ""  # of the last try

    def wake(self) -> None:
        self._news.set()

    def leave(self) -> None:
        """Asks for a last round, which ends when nothing is due or the receiver cannot be reached."""
        self._leaving = True
        self.wake()

    def dismiss(self) -> None:
        self._dismissed = True

    def waiting(self) -> int:
        return len(self._outbox.waiting(self.receiver.key))

    def fails_with(self, alarm_id: str) -> bool:
        """A call of this alarm still waits, and the last try failed."""
        return bool(self.error) and any(each.is_call and each.alarm == alarm_id for each in self._queue.values())

    def run(self) -> None:
        while not self._dismissed:
            self._news.clear()
            leaving, pause = self._leaving, _LOOK
            if self._next() is not None:
                with self._outbox.turn(self.receiver.key):
                    pause = self._send_next()
            if pause and leaving:
                return
            self._news.wait(pause)

    def _next(self) -> str | None:
        """Alarms first, then oldest. After a refusal the least refused, so that bad events cannot starve good ones."""
        self._refresh()
        now, called, ranks = time.monotonic(), set(), {}
        for identity, each in self._queue.items():
            if each.is_call:
                called.add(each.alarm)
            if each.due <= now and not (each.ends_alarm and each.alarm in called):  # an end never passes its call
                ranks[identity] = (each.is_ordinary, self._just_refused * each.refusals)
        return min(ranks, key=ranks.__getitem__, default=None)

    def _refresh(self) -> None:
        known, queue = self._queue, {}
        for identity, urgent in self._outbox.waiting(self.receiver.key).items():
            queue[identity] = each = known.get(identity) or _Waiting(urgent)
            if not each.kind:
                self._read(identity, each)
        now = time.monotonic()
        stale = {identity: each for identity, each in queue.items() if each.expires <= now}
        self._queue = {identity: each for identity, each in queue.items() if identity not in stale}
        if stale:
            self._outbox.remove(self.receiver.key, *stale)
        if commands := sum(each.kind == "command" for each in stale.values()):
            log.warning("Commands are too old to be carried out, and are dropped: %d for %s.", commands, self.name)

    def _read(self, identity: str, each: _Waiting) -> None:
        if (event := self._outbox.event(self.receiver.key, identity)) is None:
            return
        with suppress(ValueError, TypeError, KeyError):  # a damaged event is sent as it is
            fields = json.loads(event.body)
            each.kind, each.alarm = fields["type"], fields.get("alarm")
            each.ends_alarm = ends_alarm(fields)
            each.is_call &= not each.ends_alarm
            each.expires = time.monotonic() + seconds_left(fields, self._options)

    def _drop_ends_before(self, call: str) -> None:
        """A cancellation that a later call passes would undo that call, so it goes before the call is sent."""
        for identity, each in self._queue.items():
            if identity == call:
                return
            if each.ends_alarm:
                self._outbox.remove(self.receiver.key, identity)
                log.info("The end of an alarm is not sent to %s, since help was called again after it.", self.name)

    def _send_next(self) -> float:
        """Returns the seconds to pause, which a new event cuts short."""
        if (identity := self._next()) is None:
            return 0.0
        event, waiting = self._outbox.event(self.receiver.key, identity), self._queue[identity]
        if waiting.is_call:
            self._drop_ends_before(identity)
        try:
            if event is None:
                raise Refused("it cannot be read from the outbox")
            self.receiver.send(event)
        except Unreachable as error:
            self._outages += 1
            self._complain(f"cannot be reached ({error})")
            return _wait(self._outages, _LONGEST_WAIT)
        except Exception as error:  # whatever one event sets off, the others must go
            waiting.refusals += 1
            longest = _LONGEST_ORDINARY_WAIT if event and waiting.is_ordinary else self.receiver.longest_wait
            waiting.due = time.monotonic() + _wait(waiting.refusals, longest)
            if waiting.refusals == 1:
                self._complain(f"did not take an event ({error if isinstance(error, Refused) else reason(error)})")
            again, self._just_refused = self._just_refused and waiting.refusals > 1, True
            return _FIRST_WAIT if again else 0.0  # a receiver that refuses everything is not flooded
        self._outbox.remove(self.receiver.key, event.id)
        if self.error:
            log.info("%s takes events again.", self.name)
        self._just_refused, self._outages, self.error = False, 0, ""
        return 0.0

    def _complain(self, complaint: str) -> None:
        if complaint != self.error:
            self.error = complaint
            log.warning("%s %s. Events wait, and are tried again.", self.name, complaint)


def _wait(failures: int, longest: float) -> float:
    return min(_FIRST_WAIT * 2 ** min(failures - 1, 20), longest)
