"""A publisher's life: opening its outbox and destinations, running its threads, and a last round of sending."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from asr_factory.errors import InputError
from asr_factory.events.contact import Contact
from asr_factory.events.courier import Courier
from asr_factory.events.notices import log
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox, default_outbox
from asr_factory.events.publisher import Publisher
from asr_factory.events.receiver import Receiver
from asr_factory.events.soap import Blackboard
from asr_factory.events.timekeeper import Timekeeper
from asr_factory.events.webhook import Webhook

if TYPE_CHECKING:
    from asr_factory.events.mqtt_link import Link

_LAST_ROUND, _HURRIED_ROUND = 15.0, 2.0  # seconds for sending at the end, and after an error or a signal


@contextmanager
def publishing(
    mqtt: Sequence[str] | None = None,
    webhook: Sequence[str] | None = None,
    soap: Sequence[str] | None = None,
    outbox: Path | None = None,
    options: DeliveryOptions | None = None,
) -> Iterator[Publisher]:
    """Also sends what an earlier run left for these receivers. With no receiver and no `outbox`, no file is touched."""
    options = options or DeliveryOptions()
    if options.home_assistant and not mqtt:
        raise InputError("--home-assistant", "needs a broker", "Give --mqtt the broker that Home Assistant uses.")
    receivers, contacts = _receivers(mqtt or (), webhook or (), soap or (), options), _contacts(options)
    destinations = [*receivers, *contacts]
    if not (destinations or outbox):
        yield Publisher(options=options)
        return
    box = Outbox(outbox or default_outbox())
    for (key, name), count in box.counts().items():
        if all(key != each.key for each in destinations):
            log.warning("Events in %s wait for a URL that is not given now: %d for %s.", box.path, count, name)
    publisher, seconds = Publisher(box, receivers, options, contacts), _HURRIED_ROUND
    for courier in publisher.couriers:
        courier.start()
    _warn_of_blind_spots(receivers, options)
    try:
        with _supervising(publisher, receivers, has_broker=bool(mqtt)):
            yield publisher
        seconds = _LAST_ROUND
    finally:
        _last_round(publisher.couriers, time.monotonic() + seconds)
        _tell_what_is_left(box, destinations)


@contextmanager
def _supervising(publisher: Publisher, receivers: list[Receiver], has_broker: bool) -> Iterator[None]:
    """Runs what the options ask for besides the events of results."""
    with ExitStack() as stack:
        if publisher.options.heartbeat:
            publisher.publish_status("started")
            stack.callback(publisher.publish_status, "stopped")
        if publisher.options.heartbeat or publisher.options.repeat_after:
            links = _links(publisher, receivers) if has_broker else []
            publisher.links += links
            threads: list[Link | Timekeeper] = [*links, Timekeeper(publisher)]
            for thread in threads:
                thread.start()
                stack.callback(thread.leave)
        yield


def _links(publisher: Publisher, receivers: list[Receiver]) -> "list[Link]":
    from asr_factory.events.mqtt import Broker
    from asr_factory.events.mqtt_link import Link

    return [Link(each, publisher) for each in receivers if isinstance(each, Broker)]


def _warn_of_blind_spots(receivers: list[Receiver], options: DeliveryOptions) -> None:
    if options.repeat_after and not (options.ack_url or any(each.kind == "mqtt" for each in receivers)):
        log.warning(
            "Without --mqtt or the status page nobody can acknowledge an alarm. It is repeated until cancelled."
        )
    for each in receivers:
        if isinstance(each, Webhook) and each.is_home_assistant and not options.repeat_after:
            log.warning("%s: %s", each.name, Webhook.home_assistant_advice)


def _receivers(
    mqtt: Sequence[str], webhook: Sequence[str], soap: Sequence[str], options: DeliveryOptions
) -> list[Receiver]:
    receivers: list[Receiver] = [*map(Webhook, webhook), *map(Blackboard, soap)]
    if mqtt:
        from asr_factory.events.mqtt import Broker

        receivers += [Broker(url, options) for url in mqtt]
    return list({receiver.key: receiver for receiver in receivers}.values())


def _contacts(options: DeliveryOptions) -> list[Receiver]:
    contacts = [Contact(url, place, options.box_name) for place, url in enumerate(options.notify, 1)]
    return list({contact.key: contact for contact in contacts}.values())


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
