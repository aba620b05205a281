"""The lasting connection to a broker: retained state and a last will go out, and acknowledgements come in."""

import json
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from asr_factory.events.alarms import Alarm
from asr_factory.events.home_assistant import discovery
from asr_factory.events.mqtt import Broker
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.events.receiver import Refused, Unreachable, reason

_TICK = 0.25  # seconds between looks at the alarm
_RECONNECT = 1.0  # seconds
_RETAINED_WAIT = 2.0  # seconds in which the broker may tell of an alarm that this box has forgotten
_FAREWELL = 2.0  # seconds for the last messages
_CORRECTED = {("online", "offline"), ("deaf", "hearing")}  # ours and another's; one way only, so that two never fight


class Link(threading.Thread):
    def __init__(self, broker: Broker, publisher: Publisher) -> None:
        super().__init__(name=f"{broker.name} (alarm state)", daemon=True)
        self._broker, self._topics, self._publisher = broker, broker.topics, publisher
        self._leaving = threading.Event()
        self._retained: dict[str, str] = {}  # what this connection has published, by topic
        self._unconfirmed: set[int] = set()  # message numbers
        self.error = ""

    def waiting(self) -> int:
        return len(self._unconfirmed)

    def leave(self) -> None:
        self._leaving.set()
        self.join(_FAREWELL)

    def run(self) -> None:
        while True:
            try:
                with self._broker.connected(will=(self._topics.status, "offline")) as client:
                    self._serve(client)
            except Exception as error:  # paho raises many kinds on a malformed packet
                cause = error if isinstance(error, Unreachable | Refused) else reason(error)
                self._complain(f"cannot be reached ({cause})")
            if self._leaving.wait(_RECONNECT):
                return

    def _serve(self, client: Client) -> None:
        """Everything is published anew on each connection, since a restarted broker may have kept nothing."""
        self._retained, self._unconfirmed, self.error = {}, set(), ""
        client.on_message, client.on_publish, client.on_subscribe = self._received, self._confirmed, self._subscribed
        topics = self._topics
        client.subscribe([(topic, 1) for topic in (topics.alarm, topics.acknowledge, topics.status, topics.microphone)])
        settled = time.monotonic() + _RETAINED_WAIT
        while not self._leaving.is_set():
            self._publish_changes(client, "online", is_settled=time.monotonic() >= settled)
            _exchange(client)
        client.on_message = None
        self._publish_changes(client, "offline", is_settled=False)  # a broker drops the will at an orderly end
        deadline = time.monotonic() + _FAREWELL
        while self._unconfirmed and time.monotonic() < deadline:
            _exchange(client)

    def _publish_changes(self, client: Client, status: str, is_settled: bool) -> None:
        alarm, options = self._publisher.alarm(), self._publisher.options
        wanted = {self._topics.status: status, self._topics.microphone: "hearing" if self._publisher.hears else "deaf"}
        if alarm or is_settled:
            if options.home_assistant:  # first, so that the button is ready when the alarm shows
                wanted |= discovery(self._topics, options.box_name, alarm.id if alarm else None)
            wanted[self._topics.alarm] = json.dumps(asdict(alarm) if alarm else {"state": "none"})
        for topic, payload in wanted.items():
            if self._retained.get(topic) != payload:
                self._retained[topic] = payload
                self._unconfirmed.add(client.publish(topic, payload, qos=1, retain=True).mid)

    def _received(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        text = message.payload.decode(errors="replace").strip()
        if message.topic == self._topics.acknowledge:
            self._publisher.acknowledge(*_acknowledgement(text))
        elif message.topic == self._topics.alarm:
            with suppress(ValueError, RecursionError):
                if message.retain and (alarm := Alarm.from_fields(json.loads(text))):
                    self._publisher.adopt(alarm)
        # An earlier connection's will can come late, and a self-test on this box does not know that it is deaf.
        elif not message.retain and (self._retained.get(message.topic), text) in _CORRECTED:
            del self._retained[message.topic]

    def _confirmed(self, _client: Client, _data: Any, number: int, code: ReasonCode, _properties: Any) -> None:
        self._unconfirmed.discard(number)
        if code.is_failure:
            self._complain(f"did not take the box's state ({str(code).lower()})")

    def _subscribed(self, _client: Client, _data: Any, _number: int, codes: list[ReasonCode], _properties: Any) -> None:
        if (code := codes[1]).is_failure:
            self._complain(f"does not pass on acknowledgements ({str(code).lower()})")

    def _complain(self, complaint: str) -> None:
        if complaint != self.error:
            self.error = complaint
            log.warning("%s %s.", self.name, complaint)


def _exchange(client: Client) -> None:
    if client.loop(timeout=_TICK):
        raise Unreachable("the connection was lost")


def _acknowledgement(text: str) -> tuple[str, str]:
    """The alarm's id and who has it, from a bare id or from JSON."""
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        fields = json.loads(text)
        return str(fields["alarm"]), str(fields.get("by") or "MQTT")
    return text, "MQTT"
