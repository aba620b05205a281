"""Events as JSON to an MQTT broker, at QoS 1. Each has its own connection, so that none goes into a stale one."""

import json
import math
import socket
import struct
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import ClassVar, NamedTuple, TypeAlias
from urllib.parse import unquote

from paho.mqtt import MQTTException
from paho.mqtt.client import Client, MQTTv5, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from asr_factory.errors import InputError
from asr_factory.events.event import Event
from asr_factory.events.expiry import seconds_left
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.receiver import TIMEOUT, Receiver, Refused, Unreachable, reason, tls_context

_TOPIC = "asr-factory/events"
_NO_SUBSCRIBER, _UNSUPPORTED_VERSION = 0x10, 0x84  # MQTT 5, section 2.4
_PUBLISH_BYTES = 15  # at most, besides the topic and the body
_LONGEST_EXPIRY = 2**32 - 1  # seconds

_Answer: TypeAlias = tuple[ReasonCode, Properties | None]


class Topics(NamedTuple):
    events: str
    alarm: str
    acknowledge: str
    microphone: str
    status: str


class _NotUnderstood(Unreachable):
    """Perhaps for the protocol's version."""


class Broker(Receiver):
    kind = "mqtt"
    ports: ClassVar = {"mqtt": 1883, "mqtts": 8883}

    def __init__(self, url: str, options: DeliveryOptions | None = None) -> None:
        super().__init__(url)
        self._options = options or DeliveryOptions()
        self._topic = unquote(self.path.removeprefix("/")) or _TOPIC
        if self.query or set(self._topic) & set("+#") or self._topic[0] == "$" or not self._topic.isprintable():
            raise InputError(self.flag, "has no topic that can be published to", "Give one without +, #, ? or $.")
        own = f"{self._topic}/{self._options.box_name}"
        self.topics = Topics(self._topic, *(f"{own}/{leaf}" for leaf in Topics._fields[1:]))

    def send(self, event: Event) -> None:
        """Only version 5 lets a broker say that it dropped a message, so the older one is a last resort."""
        if self._sent_in_version_5(event):
            return
        with self._connected(MQTTv311, event) as client:
            if not self._sent_in_version_5(event):  # it may have hung up only because it was starting
                self._publish(client, event)

    def check(self) -> str:
        """Publishes nothing, since any message may start an automation."""
        with self.connected() as client:
            if client.protocol == MQTTv5:
                return "It takes the login. Only a real command can show that a program acts on the topic."
            return "It takes the login, but lacks MQTT 5, so it cannot say when it drops an event."

    @contextmanager
    def connected(self, will: tuple[str, str] | None = None) -> Iterator[Client]:
        """A connection in the latest version that the broker has. `will` is a topic and its retained payload."""
        with ExitStack() as stack:
            try:
                client = stack.enter_context(self._connected(MQTTv5, will=will))
            except _NotUnderstood:
                client = stack.enter_context(self._connected(MQTTv311, will=will))
            yield client

    def _sent_in_version_5(self, event: Event) -> bool:
        with suppress(_NotUnderstood), self._connected(MQTTv5, event) as client:
            self._publish(client, event)
            return True
        return False

    @contextmanager
    def _connected(
        self, version: MQTTProtocolVersion, event: Event | None = None, will: tuple[str, str] | None = None
    ) -> Iterator[Client]:
        name = f"asrfactory{uuid.uuid4().hex[:13]}"  # 23 letters and digits: what every broker must allow
        client = Client(CallbackAPIVersion.VERSION2, name, protocol=version, reconnect_on_failure=False)
        if will:
            client.will_set(*will, qos=1, retain=True)
        try:
            self._check_limits(self._connect(client), event)
            yield client
            will = None
        finally:
            if not will:  # after a failure the broker must publish it, which an orderly end would prevent
                client.disconnect()
            if connection := client.socket():
                connection.close()

    def _connect(self, client: Client) -> Properties | None:
        answers: list[_Answer] = []
        client.on_connect = lambda _client, _data, _flags, *answer: answers.append(answer)
        client.connect_timeout = TIMEOUT
        if self.user is not None:
            client.username_pw_set(self.user, self.password)
        if self.secure:
            client.tls_set_context(tls_context())
        try:
            client.connect(self.host, self.port, keepalive=round(2 * TIMEOUT))  # which also limits the TLS handshake
        except OSError as error:
            raise Unreachable(reason(error)) from None
        if isinstance(connection := client.socket(), socket.socket):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # An older broker should answer that it lacks the version, but may hang up, or give a code that 5 does not have.
        code, limits = _awaited(client, answers, closed=_NotUnderstood, silent=Unreachable)
        if code.is_failure:
            raise (_NotUnderstood if code.value == _UNSUPPORTED_VERSION else Unreachable)(str(code).lower())
        return limits

    def _check_limits(self, limits: Properties | None, event: Event | None) -> None:
        """MQTT 5, 3.2.2.3, forbids sending past them, and paho leaves that to us."""
        if getattr(limits, "MaximumQoS", 1) < 1:
            raise Unreachable("it takes QoS 0 only, which acknowledges nothing")
        size = _PUBLISH_BYTES + len(self._topic.encode()) + len(event.body if event else "")
        if size > (most := getattr(limits, "MaximumPacketSize", size)):
            raise Refused(f"it takes packets of {most} bytes at most")

    def _publish(self, client: Client, event: Event) -> None:
        answers: list[_Answer] = []
        client.on_publish = lambda _client, _data, _number, *answer: answers.append(answer)
        client.publish(self._topic, event.body, qos=1, properties=self._expiry(event, client))
        code, _ = _awaited(client, answers, closed=Refused, silent=Refused)
        if code.value == _NO_SUBSCRIBER:  # the broker is up and the program behind it is down
            raise Unreachable("nobody subscribes to the topic")
        if code.is_failure:
            raise Refused(str(code).lower())

    def _expiry(self, event: Event, client: Client) -> Properties | None:
        """A broker keeps messages for a persistent session, where a command would grow stale too."""
        with suppress(ValueError, TypeError, KeyError):  # a damaged event is sent as it is
            left = seconds_left(json.loads(event.body), self._options)
            if client.protocol == MQTTv5 and left < _LONGEST_EXPIRY:
                properties = Properties(PacketTypes.PUBLISH)
                properties.MessageExpiryInterval = max(1, math.ceil(left))
                return properties
        return None


def _awaited(client: Client, answers: list[_Answer], closed: type[Exception], silent: type[Exception]) -> _Answer:
    deadline = time.monotonic() + TIMEOUT
    while not answers:
        try:
            if client.loop(timeout=0.5) and not answers:
                raise closed("the broker closed the connection")
        except (ValueError, LookupError, MQTTException, struct.error):  # as paho meets a malformed packet
            raise closed("the answer is not MQTT") from None
        if time.monotonic() > deadline and not answers:
            raise silent("no answer in time")
    return answers[0]
