import asyncio

import numpy as np
import pytest
import soxr
from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.info import Describe, Info

from asr_factory.bundle.bundle import save_bundle
from asr_factory.runtime.loading import open_bundle
from asr_factory.serving.catalogue import open_catalogue

MONO = {"rate": 16000, "width": 2, "channels": 1}


def test_home_assistant_finds_the_languages_and_gets_the_text_of_recognize(server, said, catalogue):
    async def exchange(*events):
        async with AsyncTcpClient("127.0.0.1", server.wyoming_port) as client:
            for event in events:
                await client.write_event(event.event())
            return await client.read_event()

    (program,) = Info.from_event(asyncio.run(exchange(Describe()))).asr
    assert program.installed and all(model.installed for model in program.models)
    assert {model.name: model.languages for model in program.models} == {"chair": ["fr-CA"], "en": ["en"]}
    for bundle in catalogue.bundles:
        for clip in said.values():
            chunks = [AudioChunk(**MONO, audio=clip.pcm[i : i + 2048]) for i in range(0, len(clip.pcm), 2048)]
            events = Transcribe(language=bundle.language), AudioStart(**MONO), *chunks, AudioStop()
            expected = Transcript(bundle.recognizer.recognize(clip.samples).text, language=bundle.language)
            assert Transcript.from_event(asyncio.run(exchange(*events))) == expected


def test_one_connection_serves_many_utterances_and_each_starts_afresh(server, said):
    client = server.wyoming()
    assert client.transcribe(said["yes"].pcm, name="en")["language"] == "en"
    client.send("an-event-of-tomorrow", b"123", size=3)
    client.send("audio-chunk", said["left"].pcm, **MONO)
    client.send("audio-stop")
    assert client.receive().data == {"text": "left", "language": "fr-CA"}
    client.send("audio-chunk", said["stop"].pcm, **MONO)  # given up
    assert client.transcribe(said["right"].pcm)["text"] == "right"
    assert [client.transcribe(pcm)["text"] for pcm in (b"", b"\0", bytes(32000))] == [""] * 3
    client.send("ping", text="é")
    assert client.receive().data == {"text": "é"}
    assert [(result.text, origin) for result, origin in server.events[1:]] == [
        (word, {"bundle": "chair", "source": "wyoming:127.0.0.1"}) for word in ("left", "right")
    ]
    assert server.events[1][0].alternatives


@pytest.mark.parametrize(("rate", "width", "channels"), [(48000, 2, 2), (22050, 3, 1), (16000, 4, 2)])
def test_other_formats_are_converted(server, said, rate, width, channels):
    wide = (soxr.resample(said["left"].samples / 2.0, 16000, rate) * 65536).astype("<i4")
    inverted = np.stack([wide, -wide], axis=1)[:, :channels].copy()
    pcm = inverted.view(np.uint8).reshape(-1, 4)[:, 4 - width :].tobytes()
    assert server.wyoming().transcribe(pcm, rate, width, channels)["text"] == "left"


def chunk(fields):
    return b'{"type": "audio-chunk", "data": {"rate": 16000, "width": 2, "channels": 1, %s}}\n' % fields


BAD = {
    "http": (b"POST / HTTP/1.1\r\n\r\n", "bad_request"),
    "binary": (b"\xff\xfe\x00\n", "bad_request"),
    "a list": (b"[]\n", "bad_request"),
    "no type": (b"{}\n", "bad_request"),
    "deep": (b"[" * 5000 + b"\n", "bad_request"),
    "endless line": (b"x" * 200_000, "bad_request"),
    "data": (b'{"type": "transcribe", "data": [1]}\n', "bad_request"),
    "length": (b'{"type": "x", "payload_length": "9"}\n', "bad_request"),
    "fraction": (b'{"type": "x", "payload_length": 0.5}\nab', "bad_request"),
    "surrogate": (b'{"type": "ping", "data": {"text": "\\ud800"}}\n', "bad_request"),
    "rate": (chunk(b'"rate": 0'), "bad_request"),
    "nan": (chunk(b'"rate": NaN'), "bad_request"),
    "width": (chunk(b'"width": null'), "bad_request"),
    "changed": (chunk(b'"rate": 8000') + chunk(b'"rate": 16000'), "bad_request"),
    "language": (b'{"type": "transcribe", "data": {"language": "de"}}\n', "not_found"),
    "payload": (b'{"type": "x", "payload_length": 99999999999}\n', "too_large"),
    "extra data": (b'{"type": "x", "data_length": 99999999999}\n', "too_large"),
}


@pytest.mark.parametrize(("sent", "code"), BAD.values(), ids=BAD)
def test_a_bad_event_gets_an_error_and_ends_the_connection(server, sent, code):
    client = server.wyoming()
    client.connection.sendall(sent)
    error = client.receive()
    assert (error.type, error.data["code"], client.receive()) == ("error", code, None)


@pytest.mark.parametrize("limit", [{"seconds": 2}, {"clip_bytes": 64000}])
def test_a_client_that_sends_too_much_can_still_read_why(start, limit):
    server = start(**limit)
    assert server.wyoming().transcribe(bytes(64000))["text"] == ""
    assert server.wyoming().transcribe(bytes(640_000))["code"] == "too_large"


def test_only_wyoming_spells_text_as_the_grammar_does(start, said, mfcc_bundle, tmp_path):
    grammar = "intents: {Go: {data: [{sentences: ['{v}']}]}}\nlists: {v: {values: [{in: L-1, say: left}, right]}}"
    (tmp_path / "g.yaml").write_text(grammar)
    save_bundle(open_bundle(mfcc_bundle, tmp_path / "g.yaml"), tmp_path / "chair.bundle")
    server = start(catalogue=open_catalogue([tmp_path / "chair.bundle"], threshold=0))
    assert server.wyoming().transcribe(said["left"].pcm)["text"] == "l-1"
    assert server.transcribe(said["left"].file()).text == server.events[0][0].text == "left"
