import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soxr
from websockets.exceptions import ConnectionClosed

from asr_factory.serving.catalogue import open_catalogue

EOF, RESET = '{"eof" : 1}', '{"reset" : 1}'


def close_code(client):
    with pytest.raises(ConnectionClosed) as closed:
        client.receive()
    return closed.value.rcvd.code


def test_each_chunk_gets_a_partial_or_the_result_of_the_stream(server, said, catalogue):
    pcm, client = said["left"].then_quiet + said["stop"].then_quiet, server.vosk()
    answers = client.stream(pcm, 3201)
    finals, expected = [a for a in answers if "partial" not in a], catalogue.choose().recognizer.stream().feed(pcm)
    assert [(a["text"], a["intent"], a["slots"]) for a in finals] == [
        ("left", "Turn", {"way": "left"}),
        ("stop", "Halt", {}),
    ]
    assert [a["result"] for a in finals] == [
        [{"word": w.word, "start": w.start, "end": w.end, "conf": w.confidence} for w in r.words] for r in expected
    ]
    assert any(answer.get("partial") for answer in answers) and answers[-1] == {"partial": ""}
    assert client.ask(EOF)["text"] == "" and close_code(client) == 1000
    assert [(result.text, origin["source"]) for result, origin in server.events] == [
        ("left", "vosk:127.0.0.1"),
        ("stop", "vosk:127.0.0.1"),
    ]


def test_reset_ends_an_utterance_and_the_clock_goes_on(server, said):
    client, pcm, starts = server.vosk(), said["left"].pcm, []
    for _ in range(2):
        client.ask(pcm)
        starts.append(client.ask(RESET)["result"][0]["start"])
    assert starts[1] - starts[0] == pytest.approx(len(pcm) / 32000, abs=0.002)


def test_utterances_that_end_in_one_message_are_joined_under_the_urgent_meaning(server, said):
    answer = server.vosk().ask(b"".join(said[word].then_quiet for word in ("left", "stop", "right")))
    assert (answer["text"], answer["intent"], len(answer["result"])) == ("left stop right", "Halt", 3)
    assert len(server.events) == 3


def test_the_rate_is_8000_unless_a_config_or_a_wav_header_says_otherwise(server, said):
    clip = said["right"]
    (expected,) = server.vosk().ask(clip.then_quiet)["result"]
    for rate, stated in ((8000, None), (44100, 44100.0), (48000, "48000")):
        pcm = soxr.resample(np.frombuffer(clip.then_quiet, "<i2"), 16000, rate).tobytes()
        assert server.vosk(sample_rate=stated).ask(pcm)["result"][-1]["end"] == pytest.approx(expected["end"], abs=0.2)
    client = server.vosk(sample_rate=None)
    assert client.ask(clip.file() + clip.then_quiet[len(clip.pcm) :])["result"] == [expected]


def test_alternatives_and_words_are_as_configured(server, said):
    client = server.vosk()
    client.configure(max_alternatives=2, words=0, phrase_list=["ignored"])
    answer = client.ask(said["left"].then_quiet)
    assert list(answer) == ["alternatives"] and answer["alternatives"][0]["text"] == "left"
    assert [set(each) for each in answer["alternatives"]] == [{"text", "confidence", "intent", "slots"}] * 2


def test_a_rejected_utterance_has_no_text_in_any_answer_and_is_no_event(start, bundles):
    server = start(catalogue=open_catalogue(bundles[:1], threshold=1))
    hiss = (np.random.default_rng(0).normal(0, 1, 40000) * np.repeat([3, 3000, 3, 3, 3], 8000)).astype("<i2").tobytes()
    client = server.vosk()
    client.configure(max_alternatives=20)
    assert [each["text"] for each in client.ask(hiss)["alternatives"]] == [""]
    assert server.vosk().ask(hiss)["text"] == server.wyoming().transcribe(hiss)["text"] == ""
    assert not server.events


def test_the_bundle_is_chosen_in_the_address_or_the_config_and_a_change_loses_nothing(server, said):
    for query in ("?model=en", "?language=en-GB"):
        server.vosk(query).texts(said["yes"].pcm)
    client = server.vosk()
    client.ask(said["left"].pcm)
    client.configure(model="en")
    assert client.texts(said["yes"].pcm)[0] == "left"
    assert [origin["bundle"] for _, origin in server.events] == ["en", "en", "chair", "en"]


@pytest.mark.parametrize("politely", [True, False])
def test_a_command_counts_when_the_client_leaves_without_eof(server, said, politely):
    client = server.vosk()
    client.stream(said["stop"].pcm)
    client.connection.close() if politely else client.connection.close_socket()
    server.until_there_are(0)
    assert [result.intent for result, _ in server.events] == ["Halt"]


def test_any_path_is_served_and_asterisks_subprotocol_is_agreed(server, said):
    client = server.vosk("asr/en/", subprotocols=["ws"])
    assert client.connection.subprotocol == "ws" and client.texts(said["yes"].pcm) == ["yes"]


def test_a_bundle_with_an_undecodable_name_is_listed_and_chosen(start, bundles, tmp_path, said):
    server = start(catalogue=open_catalogue([Path(shutil.copy(bundles[0], tmp_path / "caf\udce9.bundle"))], 0))
    describing = server.wyoming()
    describing.send("describe")
    name = describing.receive().data["asr"][0]["models"][0]["name"]
    assert name in server.vosk("?model=other", sample_rate=None).receive()["error"]
    assert server.transcribe(said["yes"].file(), model=name).text == "yes"


def config(**settings):
    return json.dumps({"config": settings})


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("hello", "bad_request"),
        ("[" * 5000, "bad_request"),
        ('{"config": 1}', "bad_request"),
        *((config(sample_rate=rate), "bad_request") for rate in (0, None, "fast", float("nan"), 10**400, [])),
        (config(max_alternatives=-1), "bad_request"),
        (config(model="../chair.bundle"), "not_found"),
        (b"RIFF\0\0\0\0WAVEfmt ", "bad_request"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_message_gets_an_error_and_ends_the_connection(server, message, code):
    client = server.vosk()
    assert client.ask(message)["code"] == code and close_code(client) == 1008


def test_a_wav_file_of_another_width_is_not_taken_for_noise(server, said):
    assert "24 bits" in server.vosk().ask(said["yes"].file(subtype="PCM_24"))["error"]


def test_a_message_has_a_limit_and_a_stream_has_none(start):
    client = start(message_bytes=32000, seconds=1, clip_bytes=32000).vosk()
    assert client.stream(bytes(5 * 32000), 32000) == [{"partial": ""}] * 5
    assert client.connection.ping().wait(60)
    client.connection.send(bytes(32002))
    assert close_code(client) == 1009
