"""Whatever a broker, a blackboard or a browser sends, only the right id acknowledges, and the status page works."""

import json
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from asr_factory import Result
from asr_factory.events.event import new_event
from asr_factory.events.mqtt import Broker
from asr_factory.events.mqtt_link import Link
from asr_factory.events.publisher import Publisher
from asr_factory.events.receiver import Refused
from asr_factory.events.soap import Blackboard
from asr_factory.status.address import open_address
from asr_factory.status.journal import Journal
from asr_factory.status.page import status_page
from asr_factory.status.server import serving_status, status_app

FALL = Result("I fell", "ReportFall", urgent=True)
ALARM = {"id": "a", "state": "raised", "text": "help", "time": "2026-01-01T00:00:00+00:00", "by": ""}
VALUES = st.sampled_from([None, True, 7, 1e999, [], ["a"], {"a": 1}, "", "<b>\0\ud800", "0001-01-01T00:00+23:00"])
ANSWER = """<?xml version="1.0" encoding="{}"?><Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>
<RegisterResponse xmlns="urn:asr-factory:blackboard:1"><id>another</id></RegisterResponse></Body></Envelope>"""


def deliver(publisher, leaf, payload):
    """As a retained message. No connection is made."""
    broker = Broker("mqtt://127.0.0.1")
    message = SimpleNamespace(topic=getattr(broker.topics, leaf), payload=payload, retain=True)
    Link(broker, publisher)._received(None, None, message)


@given(st.dictionaries(st.sampled_from(list(ALARM)), VALUES, max_size=2))
@example({"time": "yesterday"})
def test_a_retained_alarm_is_adopted_only_if_the_status_page_can_show_it(changes):
    deliver(publisher := Publisher(), "alarm", json.dumps(ALARM | changes).encode())
    assert "<h2>" in status_page(publisher, Journal(), []) and (changes or publisher.alarm())


@given(st.binary(max_size=20) | VALUES.map(lambda value: json.dumps({"alarm": value}).encode()), VALUES)
@example(b"[" * 5000, None)
def test_only_the_alarms_id_acknowledges_over_mqtt(payload, by):
    (publisher := Publisher()).publish(FALL)
    deliver(publisher, "acknowledge", payload)
    assert publisher.alarm().state == "raised"
    deliver(publisher, "acknowledge", json.dumps({"alarm": publisher.alarm().id, "by": by}).encode())
    assert publisher.alarm().state == "acknowledged" and publisher.alarm().by.isprintable()


@given(st.sampled_from(["utf-8", "utf-16", "x", "shift_jis", "hex"]), st.integers(0, 250), st.binary(max_size=4))
def test_an_odd_soap_answer_is_a_refusal(encoding, place, inserted):
    board, answer = Blackboard("http://127.0.0.1"), ANSWER.format(encoding).encode()
    board.post = lambda *_: answer[:place] + inserted + answer[place:]
    with pytest.raises(Refused, match="the answer is"):
        board.send(new_event("command", FALL, "", ""))


def test_an_odd_request_to_the_status_page_is_no_server_error(tmp_path):
    publisher, address = Publisher(), open_address("0", tmp_path / "token")

    def status_of(method, path):
        with closing(HTTPConnection(*address.socket.getsockname(), timeout=10)) as connection:
            connection.request(method, path)
            return connection.getresponse().status

    @given(st.sampled_from(["GET", "POST", "PUT"]), st.sampled_from(["/", "/alarms/", "/static/"]), st.binary())
    def ask(method, route, odd):
        publisher.publish(FALL)
        assert status_of(method, f"{route}x{quote(odd)}") in range(400, 500) and publisher.alarm().state == "raised"
        assert status_of("POST", f"/alarms/{publisher.alarm().id}?by={quote(odd)}") == 200

    with serving_status(address, status_app(publisher, Journal(), "hall", None)):
        ask()
