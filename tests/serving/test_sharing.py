"""Many clients at once, some of them slow or broken."""

import asyncio
import errno
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import openai
import pytest

from asr_factory.errors import InputError
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.serving.addresses import addresses
from asr_factory.serving.server import listening
from asr_factory.serving.service import Service
from asr_factory.serving.vosk_session import Session

HALF_AN_UPLOAD = (
    b"POST /v1/audio/transcriptions HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9999\r\n"
    b'Content-Type: multipart/form-data; boundary=b\r\n\r\n--b\r\nContent-Disposition: form-data; name="file"\r\n\r\nRI'
)
HANDSHAKE = (
    b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n"
)


def stall(server):
    """One client of each protocol."""
    wyoming, upload = server.wyoming(), server.socket(server.http_port)
    wyoming.connection.sendall(b'{"type": "audio-chunk", "payload_length": 9999}\nRI')
    upload.sendall(HALF_AN_UPLOAD)
    return wyoming, upload, server.vosk(sample_rate=None)


def by_every_protocol(server, clip):
    texts = server.vosk().texts(clip.then_quiet, 3200)
    return [*texts, server.wyoming().transcribe(clip.pcm)["text"], server.transcribe(clip.file()).text]


def test_clients_at_once_each_get_their_own_text_while_others_stall(server, said):
    stall(server)
    words = list(said) * 2
    with ThreadPoolExecutor(len(words)) as pool:
        assert list(pool.map(lambda word: by_every_protocol(server, said[word]), words)) == [[w] * 3 for w in words]
    assert sorted(result.text for result, _ in server.events) == sorted(words * 3)


def test_stalled_clients_are_told_and_dropped(start):
    server = start(wait=0.2)
    wyoming, upload, answering = stall(server)
    answering.connection.close()
    deaf = server.socket(server.http_port)
    deaf.sendall(HANDSHAKE)
    assert wyoming.receive().data["code"] == "timeout"
    assert b'"code": "timeout"' in deaf.makefile("rb").read()
    assert upload.recv(12) == b"HTTP/1.1 408"
    assert server.socket(server.http_port).recv(1) == b""
    server.until_there_are(0)


def test_a_silent_websocket_stays_while_it_answers_pings(start, said):
    server = start(wait=1.5)
    silent = server.vosk()
    for _ in range(2):
        assert server.wyoming().receive().data["code"] == "timeout"
    assert silent.texts(said["yes"].pcm) == ["yes"]


def test_an_upload_that_cannot_be_stored_is_refused_with_the_cause(server, said, monkeypatch):
    async def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("asr_factory.serving.openai_clients._save", full_disk)
    with pytest.raises(openai.InternalServerError, match="No space left"):
        server.transcribe(said["yes"].file())


def test_clients_that_vanish_in_mid_message_free_their_places(server):
    wyoming, upload, vosk = stall(server)
    server.until_there_are(3)
    wyoming.file.close(), wyoming.connection.close(), upload.close(), vosk.connection.close_socket()
    server.until_there_are(0)


def test_a_client_that_reads_no_answers_is_dropped(start):
    server = start(wait=0.2)
    client = server.wyoming()
    with pytest.raises(ConnectionError):
        for _ in range(10_000):
            client.connection.sendall(b'{"type": "ping", "data": {"text": "%s"}}\n' % (b"x" * 60_000))
    server.until_there_are(0)


def test_a_full_server_says_so_and_goes_on_serving_its_clients(start, said):
    server = start(clients=1, wait_when_full=60)
    first = server.vosk()
    server.until_there_are(1)
    assert server.wyoming().receive().data["code"] == server.vosk(sample_rate=None).receive()["code"] == "unavailable"
    with pytest.raises(openai.InternalServerError, match="--max-clients") as refused:
        server.transcribe(said["yes"].file())
    assert refused.value.status_code == 503
    assert first.texts(said["yes"].pcm) == ["yes"]
    server.until_there_are(0)
    assert server.transcribe(said["yes"].file()).text == "yes"


def test_a_newcomer_takes_the_place_of_the_client_that_has_stalled_longest(start, said):
    server = start(clients=2, wait_when_full=0)
    older, newer = server.wyoming(), server.wyoming()
    for client in (newer, older, newer):
        client.send("ping")
        client.receive()
    assert server.transcribe(said["yes"].file()).text == "yes"
    assert "place" in older.receive().data["text"]
    assert newer.transcribe(said["left"].pcm)["text"] == "left"


def test_long_clips_leave_threads_for_commands(start, said, monkeypatch):
    server, released, recognize = start(clients=999), threading.Event(), Recognizer.recognize

    def held_if_long(self, samples, *arguments, **options):
        assert len(samples) < 16 * 16000 or released.wait(60)
        return recognize(self, samples, *arguments, **options)

    monkeypatch.setattr(Recognizer, "recognize", held_if_long)
    slow = [server.wyoming() for _ in range(server.service._threads + 1)]
    for client in slow:
        client.send("audio-chunk", bytes(16 * 32000), rate=16000, width=2, channels=1)
        client.send("audio-stop")
    assert by_every_protocol(server, said["stop"]) == ["stop"] * 3
    released.set()
    assert [client.receive().type for client in slow] == ["transcript"] * len(slow)


def test_partial_results_give_way_when_the_server_is_behind(server, said, monkeypatch):
    monkeypatch.setattr(Service, "is_behind", True)
    answers = server.vosk().stream(said["left"].then_quiet)
    assert [text for answer in answers if (text := answer.get("partial") or answer.get("text"))] == ["left"]


def test_a_fault_in_recognition_ends_only_that_client(server, said, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("asr_factory.runtime.rejection.RejectionPolicy.decide", lambda *_: 1 / 0)
        assert server.wyoming().transcribe(said["yes"].pcm)["code"] == "internal_error"
        assert server.vosk().ask(said["yes"].then_quiet)["code"] == "internal_error"
        with pytest.raises(openai.InternalServerError):
            server.transcribe(said["yes"].file())
    assert by_every_protocol(server, said["yes"]) == ["yes"] * 3


def test_clients_are_answered_when_the_log_cannot_be_written(server, said, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("asr_factory.support.progress.log.handle", full_disk)
    client = server.vosk()
    client.configure(phrase_list=["is logged"])
    assert client.texts(said["stop"].pcm) == ["stop"]
    assert server.vosk().ask("hello")["code"] == "bad_request"
    assert server.wyoming().transcribe(b"", name="none")["code"] == "not_found"
    assert server.http.get("/none").status_code == 404


def test_a_port_in_use_is_bad_input(server):
    async def listen(http, wyoming):
        service = Service(server.service.catalogue, server.service.limits, server.service.publisher)
        async with listening(service, addresses(f"127.0.0.1:{http}", f"127.0.0.1:{wyoming}"), None):
            pass

    for ports in ((server.http_port, 0), (0, server.wyoming_port)):
        with pytest.raises(InputError, match=f":{max(ports)}: cannot be listened on .*in use"):
            asyncio.run(listen(*ports))


@pytest.mark.parametrize("leaving", ["close", "drop"])
def test_a_newcomer_waits_for_the_place_of_a_stream_that_has_closed(start, said, monkeypatch, leaving):
    server, finishing, released, finish = start(clients=1), threading.Event(), threading.Event(), Session.finish
    stream = server.vosk()
    stream.stream(said["stop"].pcm)

    def slowly(session):
        finishing.set()
        released.wait(60)
        finish(session)

    monkeypatch.setattr(Session, "finish", slowly)
    stream.connection.close() if leaving == "close" else stream.connection.socket.shutdown(socket.SHUT_RDWR)
    assert finishing.wait(60)
    try:
        (newcomer := server.wyoming()).send("ping")
        assert server.wyoming().receive().data["code"] == "unavailable"  # that place is promised
    finally:
        released.set()
    assert newcomer.receive().type == "pong"
    assert [result.text for result, _ in server.events] == ["stop"]
