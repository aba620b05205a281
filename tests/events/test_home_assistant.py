"""Retained state, acknowledgements and discovery, over a real Mosquitto."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from jinja2 import Environment, StrictUndefined
from paho.mqtt.client import CallbackAPIVersion, Client, MQTTv5

from asr_factory import Result
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.publishing import publishing
from receivers import Subscriber, until

FALL = Result("I fell", "ReportFall", urgent=True)
BOX = "Zoé's hall"
OWN = f"asr-factory/events/{BOX}"
OPTIONS = DeliveryOptions(home_assistant=True, box=BOX)


def shows(subscriber, leaf, wanted):
    until(lambda: wanted in "".join(subscriber.on(f"{OWN}/{leaf}")[-1:]))


def entity(subscriber, key):
    until(lambda: subscriber.on(f"/{key}/config"))
    return json.loads(subscriber.on(f"/{key}/config")[-1])


def rendered(template, payload):
    variables = {"value_json": json.loads(payload), "this": {"state": "as before"}}
    return Environment(undefined=StrictUndefined).from_string(template).render(variables)


def test_a_clean_session_that_was_offline_gets_the_alarm_and_its_button_acknowledges_only_that_one(broker, outbox):
    with Subscriber(broker.port) as logger, publishing([broker.url], outbox=outbox, options=OPTIONS) as publisher:
        publisher.publish(FALL)
        until(lambda: logger.on("/events") and not any(each.waiting for each in publisher.health()))
        with Subscriber(broker.port) as home:
            shows(home, "alarm", first := publisher.alarm().id)
            assert rendered(entity(home, "alarm")["value_template"], home.on(f"{OWN}/alarm")[-1]) == "ON"
            button = entity(home, "acknowledge")
            home.client.publish(button["command_topic"], button["payload_press"], 1, button["retain"])
            shows(home, "alarm", '"by": "Home Assistant"')
            assert rendered(entity(home, "alarm")["value_template"], home.on(f"{OWN}/alarm")[-1]) == "OFF"
            publisher.publish(FALL)
    with Subscriber(broker.port) as home, publishing([broker.url], outbox=outbox, options=OPTIONS) as publisher:
        shows(home, "status", "online")
        for payload in [b"", b"\xff", b"PRESS", b"[]", b"null", b"[" * 10_000, b'{"alarm": {}}', first]:
            home.client.publish(f"{OWN}/acknowledge", payload, 1)
        home.client.publish(f"{OWN}/acknowledge", json.dumps({"alarm": publisher.alarm().id, "by": "Ann"}), 1)
        shows(home, "alarm", '"by": "Ann"')
        assert not any(each.error for each in publisher.health())


def test_the_entities_form_one_device_and_follow_only_their_box(broker, outbox):
    with Subscriber(broker.port) as home, publishing([broker.url], outbox=outbox, options=OPTIONS) as publisher:
        publisher.publish(Result('"{{ 1 }}"' + "x" * 300, "Say"))
        publisher.publish_hearing(False)
        entity(home, "connection")
        shows(home, "microphone", entity(home, "microphone")["payload_on"])
        until(lambda: len(home.on("/events")) == 2)
    configurations = {each.topic: json.loads(each.payload) for each in home.messages if each.topic.endswith("/config")}
    assert all(re.fullmatch(r"homeassistant/\w+/[\w-]+/[\w-]+/config", topic, re.ASCII) for topic in configurations)
    assert len({each["unique_id"] for each in configurations.values()}) == 6
    assert len({json.dumps(each["device"]) for each in configurations.values()}) == 1
    command, deaf = home.on("/events")
    text, elsewhere = json.loads(command)["text"], json.dumps(json.loads(command) | {"box": "shed"})
    sensor, event = (entity(home, key)["value_template"] for key in ("last_command", "command"))
    assert [rendered(sensor, each) for each in (command, deaf, elsewhere)] == [text[:255], "as before", "as before"]
    assert json.loads(rendered(event, command))["text"] == text and rendered(event, elsewhere) == ""


def test_state_returns_to_a_broker_that_forgot_it_and_to_a_box_that_did(broker, outbox):
    with publishing([broker.url], outbox=outbox, options=OPTIONS) as publisher:
        publisher.publish(FALL)
        with Subscriber(broker.port) as home:
            shows(home, "alarm", "raised")
        broker.kill()
        broker.start()
        with Subscriber(broker.port) as home:
            shows(home, "alarm", "raised")
    with publishing([broker.url], outbox=outbox.with_name("new"), options=OPTIONS) as forgetful:
        until(forgetful.alarm)
        assert forgetful.alarm() == publisher.alarm()


@pytest.mark.parametrize("end", ["pass", "os._exit(1)"], ids=["orderly", "killed"])
def test_a_box_that_ends_is_offline(broker, outbox, end):
    code = f"""
import os, pathlib, sys
from asr_factory.events.publisher import DeliveryOptions
from asr_factory.events.publishing import publishing
with publishing([sys.argv[1]], outbox=pathlib.Path(sys.argv[2]), options=DeliveryOptions(box={BOX!r}, ack_within=9)):
    sys.stdin.read()
    {end}
"""
    line = [sys.executable, "-c", code, broker.url, outbox]
    with Subscriber(broker.port) as home, subprocess.Popen(line, stdin=subprocess.PIPE) as box:
        shows(home, "status", "online")
        home.client.publish(f"{OWN}/status", "offline", 1, retain=True)  # as an earlier connection's will would
        until(lambda: home.on("/status") == ["online", "offline", "online"])
        box.stdin.close()
        shows(home, "status", "offline")
        assert not home.on("/config")


def test_the_broker_is_told_when_a_command_grows_stale_and_gets_nothing_unasked(broker, outbox):
    client, messages = Client(CallbackAPIVersion.VERSION2, protocol=MQTTv5), []
    client.on_message = lambda _client, _data, message: messages.append(message)
    client.on_subscribe = lambda *_: messages.append(None)
    client.connect("127.0.0.1", broker.port)
    client.subscribe("#", qos=1)
    until(lambda: not client.loop(0.01) and messages)
    with publishing([broker.url], outbox=outbox) as publisher:
        assert publisher.probe()[0].ok
        publisher.publish(FALL)
        publisher.publish(Result("light on"))
    until(lambda: not client.loop(0.01) and len(messages) == 3)
    client.disconnect()
    _, call, light = messages
    assert not hasattr(call.properties, "MessageExpiryInterval") and 0 < light.properties.MessageExpiryInterval <= 600


def test_alarms_reach_a_clean_session_while_everything_is_killed(broker):
    script = Path(__file__).parents[2] / "benchmarks" / "alarm_delivery.py"
    run = subprocess.run([sys.executable, script, "--alarms", "6", "--no-audio"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
