"""Events as JSON to an MQTT broker, at QoS 1. Each has its own connection, so that none goes into a stale one."""

import socket
import time
import uuid
from typing import ClassVar
from urllib.parse import unquote

from paho.mqtt.client import Client, MQTTv5, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from asr_factory.errors import InputError
from asr_factory.events.event import Event
from asr_factory.events.receiver import TIMEOUT, Receiver, Refused, Unreachable, reason, tls_context

_TOPIC = "asr-factory/events"
_NO_SUBSCRIBER, _UNSUPPORTED_VERSION = 0x10, 0x84  # MQTT 5, section 2.4


class Broker(Receiver):
    kind = "mqtt"
    ports: ClassVar = {"mqtt": 1883, "mqtts": 8883}

    def __init__(self, url: str) -> None:
        super().__init__(url)
        self._topic = unquote(self.path.removeprefix("/")) or _TOPIC
        if self.query or set(self._topic) & set("+#") or self._topic[0] == "$" or not self._topic.isprintable():
            raise InputError(self.flag, "has no topic that can be published to", "Give one without +, #, ? or $.")

    def send(self, event: Event) -> None:
        # Only version 5 lets a broker say that it dropped a message, so the older one is a last resort.
        for version in (MQTTv5, MQTTv311):
            name = f"asrfactory{uuid.uuid4().hex[:13]}"  # 23 letters and digits: what every broker must allow
            client = Client(CallbackAPIVersion.VERSION2, name, protocol=version, reconnect_on_failure=False)
            try:
                answer = self._connect(client)
                if not answer.is_failure:
                    self._publish(client, event)
                    return
            finally:
                client.disconnect()
                if connection := client.socket():
                    connection.close()
            if answer.value != _UNSUPPORTED_VERSION:
                break
        raise Unreachable(str(answer).lower())

    def _connect(self, client: Client) -> ReasonCode:
        answers: list[ReasonCode] = []
        client.on_connect = lambda _client, _data, _flags, code, _properties: answers.append(code)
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
        return _awaited(client, answers, Unreachable)

    def _publish(self, client: Client, event: Event) -> None:
        answers: list[ReasonCode] = []
        client.on_publish = lambda _client, _data, _number, code, _properties: answers.append(code)
        client.publish(self._topic, event.body, qos=1)
        answer = _awaited(client, answers, Refused)
        if answer.value == _NO_SUBSCRIBER:  # the broker is up and the program behind it is down
            raise Unreachable("nobody subscribes to the topic")
        if answer.is_failure:
            raise Refused(str(answer).lower())


def _awaited(client: Client, answers: list[ReasonCode], failure: type[Exception]) -> ReasonCode:
    deadline = time.monotonic() + TIMEOUT
    while not answers:
        if client.loop(timeout=0.5) and not answers:
            raise failure("the broker closed the connection")
        if time.monotonic() > deadline and not answers:
            raise failure("no answer in time")
    return answers[0]
