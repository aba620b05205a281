import base64
import platform
import socket
import ssl
from datetime import UTC, datetime
from importlib.metadata import version

import pytest

from asr_factory import InputError, Result, Word
from asr_factory.events.publishing import publishing
from receivers import Hook, until


def test_the_keys_of_an_event(outbox):
    other = Result("lights", "LightOn", {}, 0.1)
    result = Result("été", "LightOn", {"level": 3}, 0.9, (Word("été", 1.0, 1.5, 0.95),), (other,), True)
    with Hook() as hook, publishing(webhook=[f"{hook.url}/é b?to=son"] * 2, outbox=outbox) as publisher:
        publisher.publish(result, bundle="fr", source="kitchen")
    [request] = hook.requests
    event = request.json()
    assert (request.path, request.headers["Content-Type"]) == ("/%C3%A9%20b?to=son", "application/json")
    assert event.pop("id") == request.headers["Idempotency-Key"]
    assert datetime.fromisoformat(event.pop("time")).tzinfo == UTC
    assert event.pop("alarm") == publisher.alarm().id
    assert event.pop("box") == socket.gethostname()
    assert event.pop("versions") == {"asr_factory": version("asr-factory"), "python": platform.python_version()}
    assert event == {
        "type": "command",
        "bundle": "fr",
        "source": "kitchen",
        "urgent": True,
        "text": "été",
        "intent": "LightOn",
        "slots": {"level": 3},
        "confidence": 0.9,
        "slot_confidences": {},
        "homophones": [],
        "words": [{"word": "été", "start": 1.0, "end": 1.5, "confidence": 0.95}],
        "alternatives": [{"text": "lights", "intent": "LightOn", "slots": {}, "confidence": 0.1}],
    }


def test_secrets_reach_the_receiver_only_and_a_password_may_change(outbox, monkeypatch, caplog):
    with Hook(lambda request: 200 if "Bearer" in request.headers["Authorization"] else (401, b"SECRET")) as hook:
        for credentials, texts in [("me:SECRET%40", ["help"]), ("bearer:SECRET2", [])]:
            monkeypatch.setenv("HOOK", hook.url.replace("//", f"//{credentials}@") + "/SECRET?key=SECRET")
            with publishing(webhook=["env:HOOK"], outbox=outbox) as publisher:
                for text in texts:
                    publisher.publish(Result(text))
            assert not any(b"SECRET" in path.read_bytes() + bytes(path) for path in outbox.parent.iterdir())
    assert hook.requests[0].headers["Authorization"] == "Basic " + base64.b64encode(b"me:SECRET@").decode()
    assert (hook.texts, hook.taken[0].headers["Authorization"]) == (["help"], "Bearer SECRET2")
    assert "HTTP status 401" in caplog.text and "SECRET" not in caplog.text


@pytest.mark.parametrize("flag, scheme", [("webhook", "http"), ("soap", "https"), ("mqtt", "mqtt")])
@pytest.mark.parametrize(
    "url",
    [
        "",
        "env:NOT_SET_ANYWHERE",
        "SECRET",
        "ftp://me:SECRET@127.0.0.1",
        "{}:///SECRET",
        "{}://127.0.0.1:SECRET",
        "{}://127.0.0.1:0/SECRET",
        "{}://127.0.0.1:99999/SECRET",
        "{}://[::1/SECRET",
        "{}://a..b/SECRET",
        "{}://SECRET:12/34@127.0.0.1",
        "{}://me:SECRET#1@127.0.0.1",
        "{}://127.0.0.1/SECRET\r\nHeader: 1",
        "{}://127.0.0.1/SECRET\udcff",
    ],
)
def test_a_bad_url_is_refused_without_being_shown(outbox, flag, scheme, url):
    with pytest.raises(InputError) as error, publishing(**{flag: [url.format(scheme)]}, outbox=outbox):
        pass
    assert f"--{flag}" in str(error.value) and "SECRET" not in str(error.value)
    assert not outbox.exists()


def test_https_needs_a_trusted_certificate(outbox, certificate, trust, caplog):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate)
    with Hook(tls=tls) as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        publisher.publish(Result("help"))
        until(lambda: "certificate" in caplog.text)
        assert not hook.requests
        trust()
        until(lambda: hook.texts == ["help"])
