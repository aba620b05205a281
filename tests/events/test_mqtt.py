import gc
import getpass
import json
import os
import shutil
import socketserver
import subprocess
import threading
from contextlib import ExitStack, contextmanager

import psutil
import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from asr_factory import InputError, Result
from asr_factory.events.event import new_event
from asr_factory.events.mqtt import Broker
from asr_factory.events.publishing import publishing
from asr_factory.events.receiver import Refused, Unreachable
from receivers import free_port, until


def program(name):
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    return found or pytest.skip(f"{name} is not installed; on Debian, run `apt install mosquitto`")


@pytest.fixture
def mosquitto(tmp_path):
    """Starts a broker with more `settings`, and returns a function that subscribes to it."""
    executable = program("mosquitto")

    def start(port, settings=""):
        path, own_port = tmp_path / "mosquitto.conf", free_port()
        path.write_text(
            f"user {getpass.getuser()}\nper_listener_settings true\nlistener {port} 127.0.0.1\n"
            f"{settings or 'allow_anonymous true'}\nlistener {own_port} 127.0.0.1\nallow_anonymous true\n"
        )
        broker = stack.enter_context(subprocess.Popen([executable, "-c", path], stderr=subprocess.PIPE, text=True))
        stack.callback(broker.kill)
        assert any("running" in line for line in broker.stderr)
        return lambda: subscribe(own_port)

    def subscribe(port):
        client, messages, subscribed = Client(CallbackAPIVersion.VERSION2), [], threading.Event()
        client.on_message = lambda _client, _data, message: messages.append(message)
        client.on_subscribe = lambda *_: subscribed.set()
        client.connect("127.0.0.1", port)
        client.subscribe("#", qos=1)
        client.loop_start()
        stack.callback(lambda: (client.disconnect(), client.loop_stop()))
        assert subscribed.wait(60)
        return messages

    with ExitStack() as stack:
        yield start


def texts(messages):
    return [json.loads(message.payload)["text"] for message in messages]


def test_events_wait_for_the_broker_a_restart_and_a_subscriber(mosquitto, outbox, caplog):
    port = free_port()
    with publishing([f"mqtt://127.0.0.1:{port}"], outbox=outbox) as publisher:
        for number in range(100):
            publisher.publish(Result(str(number)))
    subscribe = mosquitto(port)
    with publishing([f"mqtt://127.0.0.1:{port}"], outbox=outbox):
        until(lambda: "nobody subscribes" in caplog.text)
        messages = subscribe()
        until(lambda: len(messages) == 100)
    assert texts(messages) == [str(number) for number in range(100)]
    assert {(message.topic, message.qos, message.retain) for message in messages} == {("asr-factory/events", 1, False)}


def test_a_wrong_password_or_a_forbidden_topic_loses_nothing(mosquitto, outbox, tmp_path, caplog):
    port, passwords, rights = free_port(), tmp_path / "passwords", tmp_path / "rights"
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", passwords, "me", "SECRET/1"], check=True)
    rights.write_text("user me\ntopic write home/été\n", "utf-8")
    messages = mosquitto(port, f"password_file {passwords}\nacl_file {rights}")()
    for password, said in [("SECRET", ["help"]), ("SECRET%2F1", [])]:
        urls = [f"mqtt://me:{password}@127.0.0.1:{port}/{topic}" for topic in ("home/été", "forbidden")]
        caplog.clear()
        with publishing(urls, outbox=outbox) as publisher:
            for text in said:
                publisher.publish(Result(text))
        assert "not authorized" in caplog.text and "SECRET" not in caplog.text
        assert caplog.text.count("for the next start") == (2 if said else 1)
    until(lambda: messages)
    assert (texts(messages), messages[0].topic) == (["help"], "home/été")


def test_mqtts_needs_a_trusted_certificate(mosquitto, outbox, certificate, trust, caplog):
    port = free_port()
    messages = mosquitto(port, f"allow_anonymous true\ncertfile {certificate}\nkeyfile {certificate}")()
    with publishing([f"mqtts://127.0.0.1:{port}"], outbox=outbox) as publisher:
        publisher.publish(Result("help"))
        until(lambda: "certificate" in caplog.text)
        assert not messages
        trust()
        until(lambda: texts(messages) == ["help"])


ACCEPTED = {4: b"\x20\2\0\0", 5: b"\x20\3\0\0\0"}


@contextmanager
def scripted_broker(greet):
    """`greet` answers a CONNECT of a version. Yields the URL, and the version in which each event came."""
    published = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            version = self.request.recv(1024).partition(b"MQTT")[2][0]
            self.request.sendall(greeting := greet(version))
            if greeting[3:4] == b"\0" and b'"text": "help"' in (packet := self.request.recv(4096)):
                published.append(version)
                self.request.sendall(b"\x40\2" + packet.partition(b"/events")[2][:2])

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"mqtt://127.0.0.1:{server.server_address[1]}", published
        finally:
            server.shutdown()


def help_event():
    return new_event("command", Result("help"), "", "")


@pytest.mark.parametrize("refusal", [b"\x20\2\0\1", b"\x20\3\0\x84\0", b"\x20\2\0\2", b""], ids=ascii)
def test_a_broker_without_version_5_gets_3_1_1(refusal):
    with scripted_broker(lambda version: ACCEPTED[4] if version == 4 else refusal) as (url, published):
        Broker(url).send(help_event())
    assert published == [4]


def test_a_broker_that_hangs_up_while_it_starts_still_gets_version_5():
    first = [b""]
    with scripted_broker(lambda version: first.pop() if first else ACCEPTED[version]) as (url, published):
        Broker(url).send(help_event())
    assert published == [5]


@pytest.mark.parametrize(
    "greeting", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n", b"\x20\2\0\x7f", b"\x20\1\0"], ids=ascii
)
def test_what_is_no_broker_is_unreachable(greeting):
    with scripted_broker(lambda _: greeting) as (url, _), pytest.raises(Unreachable):
        Broker(url).send(help_event())


@pytest.mark.parametrize(("limit", "said"), [("max_qos 0", "QoS 0 only"), ("max_packet_size 100", "100 bytes at most")])
def test_a_limit_that_the_broker_states_is_kept_and_named(mosquitto, limit, said):
    mosquitto(port := free_port(), f"allow_anonymous true\n{limit}")
    with pytest.raises((Refused, Unreachable), match=said):
        Broker(f"mqtt://127.0.0.1:{port}").send(help_event())


def test_sending_leaves_no_socket_for_the_collector():
    with scripted_broker(ACCEPTED.get) as (url, _):
        gc.disable()  # the command all but does so
        try:
            before = psutil.Process().num_fds()
            for _ in range(20):
                Broker(url).send(help_event())
            assert psutil.Process().num_fds() < before + 10
        finally:
            gc.enable()


@pytest.mark.parametrize("topic", ["a/+", "a/%23", "$SYS/a", "a%00", "a?qos=0"])
def test_a_topic_that_cannot_be_published_to_is_refused(outbox, topic):
    with (
        pytest.raises(InputError, match="topic"),
        publishing([f"mqtt://127.0.0.1:{free_port()}/{topic}"], outbox=outbox),
    ):
        pass
