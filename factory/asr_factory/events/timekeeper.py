"""What is sent because time has passed: repeats of an alarm, its escalation, and heartbeats."""

import threading
import time

from asr_factory.events.alarms import AlarmRecord
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.events.receiver import reason

_TICK = 0.25  # seconds
_LONGEST_REMINDER_WAIT = 3600.0  # seconds


class Timekeeper(threading.Thread):
    def __init__(self, publisher: Publisher) -> None:
        super().__init__(name="timekeeper", daemon=True)
        self._publisher, self._options, self._leaving = publisher, publisher.options, threading.Event()
        self._alarm_id, self._repeat_at, self._escalate_at = "", 0.0, 0.0
        self._beat_at: float | None = None

    def run(self) -> None:
        while not self._leaving.wait(_TICK):
            try:
                self.tick(time.monotonic())
            except Exception as error:  # one failure must not end the repeats for good
                log.warning("An alarm or a heartbeat could not be sent on time (%s).", reason(error))

    def leave(self) -> None:
        self._leaving.set()
        self.join()

    def tick(self, now: float) -> None:
        """Does what is due at `now`, in seconds on a monotonic clock."""
        if interval := self._options.heartbeat:
            if self._beat_at is None:
                self._beat_at = now + interval
            elif now >= self._beat_at:
                self._beat_at = now + interval
                self._publisher.publish_status("heartbeat")
        if (interval := self._options.repeat_after) and (record := self._publisher.record()) and record.calls:
            self._pursue(record, interval, now)

    def _pursue(self, record: AlarmRecord, interval: float, now: float) -> None:
        alarm_id, contacts, told = record.alarm.id, self._publisher.contacts, record.contacts_told
        if alarm_id != self._alarm_id:
            # Time before a restart counts, or a box that keeps crashing would never get to the next contact.
            passed = max(0.0, time.time() - record.told_at)
            self._alarm_id, self._repeat_at = alarm_id, now + interval - passed
            self._escalate_at = now + _contact_wait(interval, told - len(contacts)) - passed
        if now >= self._repeat_at:
            self._repeat_at = now + interval
            self._publisher.repeat(alarm_id)
        unreachable = 0 < told < len(contacts) and contacts[told - 1].fails_with(alarm_id)
        if contacts and (now >= self._escalate_at or unreachable):
            self._escalate_at = now + _contact_wait(interval, told + 1 - len(contacts))
            self._publisher.escalate(alarm_id)


def _contact_wait(interval: float, reminders: int) -> float:
    """Doubles with each reminder after the last contact was told, since messages cost money and services ban floods."""
    return min(interval * 2 ** min(max(reminders, 0), 20), max(interval, _LONGEST_REMINDER_WAIT))
