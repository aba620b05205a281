"""Turning results into events for every receiver."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from asr_factory.events.courier import Courier
from asr_factory.events.event import Kind, new_event
from asr_factory.events.notices import log
from asr_factory.events.outbox import Outbox, default_outbox
from asr_factory.events.receiver import Receiver
from asr_factory.events.soap import Blackboard
from asr_factory.events.webhook import Webhook
from asr_factory.runtime.result import Result

_LAST_ROUND, _HURRIED_ROUND = 15.0, 2.0  # seconds for sending at the end, and after an error or a signal


class Publisher:
    """Any thread may call it. It waits for the disk, and never for a receiver."""

    def __init__(self, outbox: Outbox | None = None, receivers: Sequence[Receiver] = ()) -> None:
        self._outbox, self._receivers = outbox, receivers
        self.couriers = [Courier(receiver, outbox) for receiver in receivers] if outbox else []

    def publish(self, result: Result, bundle: str = "", source: str = "") -> None:
        """Returns once the event is on disk, or in memory if the disk fails. A result without text is no event."""
        if result.text:
            self._add("command", result, bundle, source)

    def publish_hearing(self, hears: bool, bundle: str = "", source: str = "") -> None:
        """Tells that a source has stopped giving sound, or gives it again."""
        self._add("hearing" if hears else "deaf", Result(), bundle, source)

    def _add(self, kind: Kind, result: Result, bundle: str, source: str) -> None:
        if self._outbox:
            self._outbox.add(new_event(kind, result, bundle, source), self._receivers)
            for courier in self.couriers:
                courier.wake()


@contextmanager
def publishing(
    mqtt: Sequence[str] | None = None,
    webhook: Sequence[str] | None = None,
    soap: Sequence[str] | None = None,
    outbox: Path | None = None,
) -> Iterator[Publisher]:
    """Also sends what an earlier run left for these receivers. With no receiver, no file is touched."""
    receivers = _receivers(mqtt or (), webhook or (), soap or ())
    if not receivers:
        if outbox:
            log.warning("--outbox does nothing without --mqtt, --webhook or --soap.")
        yield Publisher()
        return
    box = Outbox(outbox or default_outbox())
    for (key, name), count in box.counts().items():
        if all(key != receiver.key for receiver in receivers):
            log.warning("Events in %s wait for a URL that is not given now: %d for %s.", box.path, count, name)
    publisher, seconds = Publisher(box, receivers), _HURRIED_ROUND
    for courier in publisher.couriers:
        courier.start()
    try:
        yield publisher
        seconds = _LAST_ROUND
    finally:
        _last_round(publisher.couriers, time.monotonic() + seconds)
        _tell_what_is_left(box, receivers)


def _receivers(mqtt: Sequence[str], webhook: Sequence[str], soap: Sequence[str]) -> list[Receiver]:
    receivers: list[Receiver] = [*map(Webhook, webhook), *map(Blackboard, soap)]
    if mqtt:
        from asr_factory.events.mqtt import Broker

        receivers += map(Broker, mqtt)
    return list({receiver.key: receiver for receiver in receivers}.values())


def _last_round(couriers: list[Courier], deadline: float) -> None:
    for courier in couriers:
        courier.leave()
    for courier in couriers:
        courier.join(max(0.0, deadline - time.monotonic()))
        courier.dismiss()


def _tell_what_is_left(outbox: Outbox, receivers: list[Receiver]) -> None:
    if lost := outbox.unsaved():
        log.warning("Events that could be neither sent nor stored are lost: %d.", lost)
    counts = outbox.counts()
    for receiver in receivers:
        if count := counts[receiver.key, receiver.name]:
            log.warning("Events wait in %s for the next start: %d for %s.", outbox.path, count, receiver.name)
