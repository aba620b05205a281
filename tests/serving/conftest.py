import asyncio
import io
import json
import logging
import socket
import threading
import time
from contextlib import AsyncExitStack, ExitStack, contextmanager
from dataclasses import replace
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import openai
import pytest
import soundfile
from threadpoolctl import threadpool_limits
from websockets.sync.client import connect
from wyoming.asr import Transcribe
from wyoming.event import Event, read_event, write_event

from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import save_bundle
from asr_factory.runtime.loading import open_bundle
from asr_factory.serving.addresses import addresses
from asr_factory.serving.catalogue import open_catalogue
from asr_factory.serving.limits import Limits
from asr_factory.serving.server import listening
from asr_factory.serving.service import Service
from running import manifest_rows

CHAIR = """
language: en
intents:
  Turn: {data: [{sentences: ["{way}"]}]}
  Halt: {urgent: true, data: [{sentences: [stop]}]}
  Agree: {data: [{sentences: ["yes"]}]}
  Rival: {data: [{sentences: [lift, laughed, stock, step]}]}
lists:
  way: {values: [left, right]}
"""
PATIENCE = 60  # seconds after which a test gives up; none measures time


class Clip(NamedTuple):
    samples: np.ndarray  # int16, at 16 kHz

    @property
    def pcm(self):
        return self.samples.tobytes()

    @property
    def then_quiet(self):
        return self.pcm + np.random.default_rng(0).normal(0, 3, 24000).astype("<i2").tobytes()

    def file(self, format="WAV", subtype=None):
        soundfile.write(file := io.BytesIO(), self.samples, 16000, subtype, format=format)
        return file.getvalue()


class WyomingClient:
    def __init__(self, connection):
        self.connection, self.file = connection, connection.makefile("rwb")

    def send(self, kind, payload=None, **data):
        write_event(Event(kind, data, payload), self.file)

    def receive(self):
        return read_event(self.file)

    def transcribe(self, pcm, rate=16000, width=2, channels=1, **choice):
        write_event(Transcribe(**choice).event(), self.file)
        self.send("audio-start", rate=rate, width=width, channels=channels)
        for first in range(0, len(pcm), 5001):  # in mid-sample
            self.send("audio-chunk", pcm[first : first + 5001], rate=rate, width=width, channels=channels)
        self.send("audio-stop")
        return self.receive().data


class VoskClient:
    def __init__(self, connection):
        self.connection = connection

    def ask(self, message):
        self.connection.send(message)
        return self.receive()

    def receive(self):
        return json.loads(self.connection.recv(PATIENCE))

    def configure(self, **config):
        self.connection.send(json.dumps({"config": config}))

    def stream(self, pcm, size=6400):
        return [self.ask(pcm[first : first + size]) for first in range(0, len(pcm), size)]

    def texts(self, pcm, size=6400):
        return [answer["text"] for answer in (*self.stream(pcm, size), self.ask('{"eof" : 1}')) if answer.get("text")]


class Clients:
    """The real client libraries, given the loopback ports of a server that the test started."""

    def __init__(self, http, wyoming, stack):
        self.http_port, self.wyoming_port, self._stack = http, wyoming, stack
        self.url = f"http://127.0.0.1:{http}"
        self.http = stack.enter_context(
            openai.DefaultHttpxClient(base_url=self.url, trust_env=False, verify=False, timeout=PATIENCE)
        )

    def socket(self, port):
        return self._stack.enter_context(socket.create_connection(("127.0.0.1", port), PATIENCE))

    def wyoming(self):
        return WyomingClient(self.socket(self.wyoming_port))

    def vosk(self, query="", sample_rate=16000, **options):
        opening = connect(f"ws://127.0.0.1:{self.http_port}/{query}", proxy=None, close_timeout=0.1, **options)
        client = VoskClient(self._stack.enter_context(opening))
        if sample_rate:
            client.configure(sample_rate=sample_rate)
        return client

    def openai(self, key="unused"):
        return openai.OpenAI(base_url=f"{self.url}/v1", api_key=key, max_retries=0, http_client=self.http)

    def transcribe(self, audio, model="chair", **options):
        return self.openai().audio.transcriptions.create(file=("clip.wav", audio), model=model, **options)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def until_there_are(self, count):
        self.until(lambda: self.http.get("/health").json()["clients"] == count)


@pytest.fixture(scope="module", autouse=True)
def one_blas_thread():
    """As in the command. More would only spin."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def bundles(mfcc_bundle, tmp_path_factory):
    """A few commands under another language's code, and the home-care intents."""
    folder = tmp_path_factory.mktemp("served")
    (folder / "chair.yaml").write_text(CHAIR, "utf-8")
    chair = open_bundle(mfcc_bundle, folder / "chair.yaml")
    save_bundle(replace(chair, language=chair.language | {"code": "fr_CA"}), folder / "chair.bundle")
    return [folder / "chair.bundle", mfcc_bundle]


@pytest.fixture(scope="session")
def catalogue(bundles):
    return open_catalogue(bundles, threshold=0)


@pytest.fixture(scope="session")
@threadpool_limits.wrap(1)
def said(speech, catalogue):
    """For each command, the first real recording that is understood. These tests are about carrying it."""
    recognizer, found = catalogue.choose("chair").recognizer, {}
    for row in manifest_rows(speech / "words" / "train.tsv"):
        if (word := row["text"]) in ("left", "right", "stop", "yes") and word not in found:
            clip, stream = Clip((read_audio(row["audio"]).samples * 32767).astype("<i2")), recognizer.stream(nbest=2)
            results = [recognizer.recognize(clip.samples, nbest=2), *stream.feed(2 * clip.then_quiet)]
            has_rivals = word not in ("left", "stop") or all(result.alternatives for result in results)
            if [result.text for result in results] == [word] * 3 and has_rivals:
                found[word] = clip
    return found


@pytest.fixture
def clients_of():
    with ExitStack() as stack:
        yield lambda http, wyoming: Clients(http, wyoming, stack)


@contextmanager
def _in_a_thread(service, token):
    loop, stack = asyncio.new_event_loop(), AsyncExitStack()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()

    def call(coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, loop).result(PATIENCE)

    async def close():
        await stack.aclose()
        left = [task for task in asyncio.all_tasks() - {asyncio.current_task()} if task.cancel()]  # as asyncio.run does
        await asyncio.gather(*left, return_exceptions=True)

    try:
        yield call(stack.enter_async_context(listening(service, addresses("127.0.0.1:0", "127.0.0.1:0"), token)))
        call(close())
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@pytest.fixture
def start(catalogue, caplog):
    """Starts a server in this process. No test may leave a traceback in its log."""
    with ExitStack() as stack:

        def started(token=None, catalogue=catalogue, **limits):
            events = []
            publisher = SimpleNamespace(
                couriers=[None], publish=lambda result, **origin: result.text and events.append((result, origin))
            )
            service = Service(catalogue, Limits(**limits), publisher)
            http, wyoming = stack.enter_context(_in_a_thread(service, token))
            clients = Clients(http.port, wyoming.port, stack)
            clients.events, clients.service = events, service
            return clients

        yield started
    assert not [record for record in caplog.get_records("call") if record.exc_info and record.levelno > logging.INFO]


@pytest.fixture
def server(start):
    return start()
