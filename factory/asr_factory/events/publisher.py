"""Turning results into events for every receiver, and calls for help into alarms."""

import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from asr_factory.events.alarms import Alarm, AlarmRecord
from asr_factory.events.courier import Courier
from asr_factory.events.event import CANCEL_INTENT, Event, Kind, new_event, seconds_since, timestamp
from asr_factory.events.notices import log
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox
from asr_factory.events.receiver import Probe, Receiver
from asr_factory.runtime.result import Result

_CANCELLABLE = 3600.0  # seconds for which an acknowledged alarm can still be called off
_LONGEST_BY = 100  # characters


class Health(NamedTuple):
    name: str
    waiting: int
    error: str  # empty if the last try went well


class Sender(Protocol):
    """A thread that talks to one destination."""

    name: str
    error: str

    def waiting(self) -> int: ...


class Publisher:
    """Any thread may call it. It waits for the disk, and never for a receiver."""

    def __init__(
        self,
        outbox: Outbox | None = None,
        receivers: Sequence[Receiver] = (),
        options: DeliveryOptions | None = None,
        contacts: Sequence[Receiver] = (),
    ) -> None:
        self._outbox, self._receivers, self._contacts = outbox, receivers, contacts
        self.options = options or DeliveryOptions()
        self.couriers = [Courier(each, outbox, self.options) for each in (*receivers, *contacts)] if outbox else []
        self.hears = True
        self.contacts = self.couriers[len(receivers) :]
        self.links: list[Sender] = []
        self._lock = threading.RLock()
        self._record: AlarmRecord | None = None
        self._box_key = self.options.box or ""  # not the host name, which changes with each container

    def publish(self, result: Result, bundle: str = "", source: str = "") -> None:
        """Returns once the event is on disk, or in memory if the disk fails. A result without text is no event."""
        if not result.text:
            return
        if result.intent == CANCEL_INTENT:
            self.cancel(result, bundle, source)
        elif result.urgent:
            self._raise(result, bundle, source)
        else:
            self._add([self._event("command", result, bundle, source)], self._takers("command"))

    def publish_question(self, result: Result, bundle: str = "", source: str = "") -> None:
        """Tells of a doubtful call. Its meaning moves to `alternatives`, so that no receiver acts on it."""
        doubted = Result(result.text, None, {}, result.confidence, result.words, (result, *result.alternatives))
        self._add([self._event("question", doubted, bundle, source)], self._takers("question"))

    def publish_hearing(self, hears: bool, bundle: str = "", source: str = "") -> None:
        """Tells that a source has stopped giving sound, or gives it again."""
        self.hears = hears
        kind: Kind = "hearing" if hears else "deaf"
        self._add([self._event(kind, Result(), bundle, source)], [*self._takers(kind), *self._contacts[:1]])

    def publish_status(self, kind: Kind) -> None:
        """A `started`, `heartbeat` or `stopped` event."""
        waiting = sum(each.waiting for each in self.health())
        self._add([self._event(kind, Result(), hears=self.hears, waiting=waiting)], self._takers(kind))

    def alarm(self) -> Alarm | None:
        """The latest, in whatever state."""
        return record.alarm if (record := self.record()) else None

    def record(self) -> AlarmRecord | None:
        """Read anew each time, since another process with this outbox may have changed it."""
        with self._lock:
            if self._outbox and (stored := self._outbox.alarm(self._box_key)):
                self._record = AlarmRecord.from_json(stored) or self._record
            return self._record

    def acknowledge(self, alarm_id: str, by: str) -> bool:
        """True if this changed the alarm from raised to acknowledged."""
        with self._changing() as record:
            if not record or record.alarm.id != alarm_id or record.alarm.state != "raised":
                return False
            by = "".join(filter(str.isprintable, by))[:_LONGEST_BY]
            record = replace(record, alarm=replace(record.alarm, state="acknowledged", by=by), calls={})
            event = self._event("acknowledged", Result(), alarm=alarm_id, by=by)
            takers = self._takers("acknowledged") if self.options.repeat_after else []
            self._add([event], [*takers, *self._contacts[: record.contacts_told]], record)
        log.info("The alarm was acknowledged by %s.", by or "someone")
        return True

    def cancel(self, result: Result, bundle: str = "", source: str = "") -> bool:
        """True if there was an alarm to cancel. Receivers get the command either way: they may have alarms too."""
        result = replace(result, intent=CANCEL_INTENT, urgent=False)
        with self._changing() as record:
            if not record or not _can_be_cancelled(record.alarm):
                self._add([self._event("command", result, bundle, source)], self._takers("command"))
                return False
            record = replace(record, alarm=replace(record.alarm, state="cancelled"), calls={})
            event = self._event("command", result, bundle, source, alarm=record.alarm.id)
            self._add([event], [*self._takers("command"), *self._contacts[: record.contacts_told]], record)
        return True

    def adopt(self, alarm: Alarm) -> None:
        """Takes over an alarm that a broker retains, if the outbox was lost, so that a restart does not clear it."""
        with self._changing() as record:
            if record is None:
                self._add([], [], AlarmRecord(alarm))

    def repeat(self, alarm_id: str) -> None:
        """Sends the calls of an alarm that is still raised to the receivers again, under their first ids."""
        with self._changing() as record:
            if record and record.alarm.id == alarm_id:
                self._add(list(record.calls.values()), self._takers("command"))

    def escalate(self, alarm_id: str) -> None:
        """Tells the next contact of an alarm that is still raised, and reminds those before."""
        with self._changing() as record:
            if record and record.alarm.id == alarm_id and record.calls:
                record = replace(record, contacts_told=record.contacts_told + 1, told_at=time.time())
                self._add(list(record.calls.values()), self._contacts[: record.contacts_told], record)

    def health(self) -> list[Health]:
        senders: list[Sender] = [*self.couriers, *self.links]
        return [Health(each.name, each.waiting(), each.error) for each in senders]

    def probe(self) -> list[Probe]:
        """Tries each destination. No receiver gets an event; a contact gets a notice that says it is a test."""
        with ThreadPoolExecutor() as pool:
            return list(pool.map(lambda each: each.probe(), [*self._receivers, *self._contacts]))

    def _raise(self, result: Result, bundle: str, source: str) -> None:
        with self._changing() as record:
            if not record or record.alarm.state != "raised":
                record = AlarmRecord(Alarm(str(uuid.uuid4()), "raised", result.text, timestamp()), told_at=time.time())
            alarm, intent = replace(record.alarm, text=result.text), result.intent or ""
            page = self.options.alarm_page(alarm.id)
            event = self._event("command", result, bundle, source, alarm=alarm.id, **{"ack_url": page} if page else {})
            calls = {other: call for other, call in record.calls.items() if other != intent} | {intent: event}
            # An alarm that nobody was asked to acknowledge is not pursued when repeats are turned on, months later.
            record = replace(record, alarm=alarm, calls=calls if self.options.repeat_after else {})
            self._add([event], [*self._takers("command"), *self._contacts[: record.contacts_told]], record)

    @contextmanager
    def _changing(self) -> Iterator[AlarmRecord | None]:
        with self._lock, ExitStack() as stack:
            if self._outbox:
                stack.enter_context(self._outbox.alarm_turn())
            yield self.record()

    def _event(self, kind: Kind, result: Result, bundle: str = "", source: str = "", **more: Any) -> Event:
        return new_event(kind, result, bundle, source, box=self.options.box_name, **more)

    def _takers(self, kind: Kind) -> list[Receiver]:
        return [receiver for receiver in self._receivers if receiver.takes(kind)]

    def _add(self, events: Sequence[Event], receivers: Sequence[Receiver], record: AlarmRecord | None = None) -> None:
        if self._outbox:
            self._outbox.add(events, receivers, {self._box_key: record.to_json()} if record else {})
            for courier in self.couriers:
                courier.wake()
        if record:
            self._record = record


def _can_be_cancelled(alarm: Alarm) -> bool:
    return alarm.state == "raised" or (alarm.state == "acknowledged" and seconds_since(alarm.time) < _CANCELLABLE)
