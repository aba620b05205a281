"""The dialogue, the status page and the self-test, with a recognizer and a made-up sound card. Speech is synthetic."""

import json
import re
import subprocess
import sys
import urllib.error
import urllib.request
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import urljoin

import numpy as np
import pytest
import soundfile
from typer.testing import CliRunner

from asr_factory import InputError, Recognizer, Result, Word, listening
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.cli.listen import _with_dialogue
from asr_factory.cli.main import app
from asr_factory.dialogue.conversation import Conversation
from asr_factory.dialogue.open_question import OpenQuestion, raise_unanswered
from asr_factory.dialogue.speaker import Speaker
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.publisher import Publisher
from asr_factory.events.publishing import publishing
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.status.address import open_address
from asr_factory.status.journal import Journal
from asr_factory.status.selftest import check_sound
from asr_factory.status.server import serving_status, status_app
from receivers import Hook
from synthetic_speech import speak

CALL = Result("help <b>me</b>", "CallForHelp", {}, 0.1, (Word("help", 1, 2, 0.1),), urgent=True)
# Runs the command as the listening installation would.
SMALL = """
import sys
absent = "phonemizer espeakng_loader panphon asr_factory.lm asr_factory.spec sounddevice"
sys.modules.update(dict.fromkeys(absent.split()))
from asr_factory.cli.main import main
main()
"""


def quiet(seconds):
    return np.random.default_rng(0).normal(0, 0.002, round(16000 * seconds)).astype(np.float32)


@pytest.fixture(scope="module")
def bundle(mfcc_bundle):
    return load_bundle(mfcc_bundle)


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    path = tmp_path_factory.mktemp("said") / "one.wav"
    texts = {"call": "call an ambulance", "no": "no I do not need any help", "cancel": "false alarm"}
    return {name: read_audio(speak(path, text, "en-us")).samples for name, text in texts.items()}


class Room:
    """A source and a speaker in one: the microphone hears what the box plays."""

    name, fault, is_playing = "hall", None, False

    def __init__(self, *sounds):
        self._sound, self._at = np.concatenate(sounds), 0

    def __iter__(self):
        while self._at < len(self._sound):
            self._at += 1600
            yield self._sound[self._at - 1600 : self._at]

    def check(self):
        return True

    def wait(self, seconds):
        pass

    def play(self, samples):
        heard = self._sound[self._at : self._at + len(samples)]
        heard += 0.5 * samples[: len(heard)]


def converse(bundle, room, publisher=None, outbox=None):
    steps, publisher = [], publisher or Publisher()
    conversation = Conversation(bundle, room, publisher, ("en", "hall"), OpenQuestion(outbox), steps.append)
    list(listening.listen(Recognizer(bundle), room, publisher, "en", conversation=conversation))
    return [(step.kind, step.cause) for step in steps if step.kind != "own voice"], publisher.alarm()


@pytest.fixture
def doubting(monkeypatch):
    """No call for help is accepted, so each is a near miss."""
    accepts = RejectionPolicy._accepts
    monkeypatch.setattr(
        RejectionPolicy, "_accepts", lambda self, one, confidence: not one.is_urgent and accepts(self, one, confidence)
    )


def test_a_call_raises_the_alarm_and_the_boxs_own_cancel_does_not_end_it_but_the_persons_does(bundle, said):
    steps, alarm = converse(bundle, Room(quiet(1), said["call"], quiet(7), said["cancel"], quiet(4)))
    assert steps == [("raise", "clear"), ("cancel", None)] and alarm.state == "cancelled"


def test_a_doubtful_call_is_asked_about_and_silence_raises_it(bundle, said, doubting, tmp_path):
    with Hook() as hook, publishing(webhook=[hook.url], outbox=tmp_path / "outbox") as publisher:
        steps, alarm = converse(bundle, Room(quiet(1), said["call"], quiet(12)), publisher, tmp_path / "outbox")
    assert steps == [("ask", None), ("raise", "silence")] and not list(tmp_path.glob("*question*"))
    [call] = [event for event in (request.json() for request in hook.taken) if event["urgent"]]
    assert (call["intent"], call["alarm"]) == ("CallForHelp", alarm.id)


def test_a_refusal_raises_nothing_and_the_end_of_the_sound_does(bundle, said, doubting):
    assert converse(bundle, Room(quiet(1), said["call"], quiet(4), said["no"], quiet(12))) == (
        [("ask", None), ("dismiss", None)],
        None,
    )
    assert converse(bundle, Room(quiet(1), said["call"], quiet(3)))[0] == [("ask", None), ("raise", "stopped")]


@pytest.mark.parametrize("damage", [None, b"", b"[]", b'{"call": {"words": [1]}}'])
def test_a_question_that_was_open_when_the_process_died_raises_the_alarm_once(tmp_path, damage):
    OpenQuestion(outbox := tmp_path / "out[box]").keep(CALL, "en", "hall")
    if damage is not None:
        next(tmp_path.glob("*question*")).write_bytes(damage)
    raise_unanswered(outbox, first := Publisher())
    raise_unanswered(outbox, second := Publisher())
    assert first.alarm().text == (CALL.text if damage is None else "?") and second.alarm() is None


def test_the_listening_installation_holds_the_dialogue_and_says_that_it_has_no_speaker(mfcc_bundle, said, tmp_path):
    soundfile.write(path := tmp_path / "day.wav", np.concatenate([quiet(1), said["call"], quiet(1)]), 16000)
    flags = ["--dialogue", "--status", "0", "--outbox", tmp_path / "outbox"]
    run = subprocess.run([sys.executable, "-c", SMALL, "listen", mfcc_bundle, path, *flags], capture_output=True)
    assert run.returncode == 0 and b"CallForHelp" in run.stdout, run.stderr
    assert b"raises the alarm without a question" in run.stderr and b"status page is at" in run.stderr


def test_a_bundle_without_a_dialogue_gets_the_shipped_one_or_a_clear_message(bundle, mfcc_bundle, monkeypatch):
    older = replace(bundle, dialogue=None)
    assert _with_dialogue(older, mfcc_bundle, None).dialogue.rules == bundle.dialogue.rules
    with pytest.raises(InputError, match="no call for help"):
        _with_dialogue(replace(older, task=bundle.dialogue.answers), mfcc_bundle, None)
    monkeypatch.setitem(sys.modules, "asr_factory.dialogue.compiling", None)
    with pytest.raises(InputError, match=r"has no alarm dialogue.*`build`"):
        _with_dialogue(older, mfcc_bundle, None)


def test_a_speaker_at_another_rate_plays_all_and_one_that_fails_is_told_of_once(monkeypatch):
    class PortAudioError(Exception):
        pass

    def refuse(*_, **__):
        raise PortAudioError("unplugged")

    written, warnings = bytearray(), []
    stream = SimpleNamespace(start=list, stop=list, close=list, write=written.extend)
    card = SimpleNamespace(PortAudioError=PortAudioError, check_output_settings=refuse, RawOutputStream=refuse)
    card.query_devices = lambda *_: {"default_samplerate": 48000.0}
    monkeypatch.setitem(sys.modules, "sounddevice", card)
    speaker = Speaker(None, warnings.append)
    for opened in (refuse, refuse, lambda **_: stream):
        card.RawOutputStream = opened
        speaker.play(quiet(1))
        speaker.wait(60)
        assert (speaker.fault is not None) == (opened is refuse)
    assert len(written) == 2 * 48000 and len(warnings) == 1 and "unplugged" in warnings[0]


def fetch(url, method="GET", **headers):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, method=method, headers=headers)) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, ""


def test_the_status_page_shows_why_and_an_alarms_link_opens_only_that_alarm(tmp_path, monkeypatch):
    monkeypatch.setattr("asr_factory.status.address.has_token", lambda *_: True)
    publisher, journal, address = Publisher(), Journal(), open_address("0", tmp_path / "token")
    publisher.publish(CALL)
    journal.add_near_miss(NearMiss(CALL, "talk"))
    alarm = DeliveryOptions(ack_url=address.origin).alarm_page(publisher.alarm().id)
    with serving_status(address, status_app(publisher, journal, "hall", None, address.path)):
        page = fetch(address.url)[1]
        assert "help &lt;b&gt;me" in page and "<b>" not in page and "television" in page and "reaches nobody" in page
        for url in (address.url, alarm):
            links = re.findall(r'(?:href|src|data-alarm)="(?!data:)(.*?)"', fetch(url)[1])
            assert [fetch(urljoin(url, link))[0] for link in links] == [200] * 3
        assert "<button" in fetch(alarm)[1] and address.path.strip("/") not in alarm + fetch(alarm)[1]
        assert fetch(address.origin)[0] == fetch(f"{alarm}0", "POST")[0] == 404
        assert fetch(alarm, "POST", Origin="null")[0] == 403 and publisher.alarm().state == "raised"
        assert "acknowledged by Ann" in fetch(f"{alarm}?by=Ann", "POST")[1] and "<button" not in fetch(alarm)[1]
    with (again := open_address("0", tmp_path / "token")).socket:
        assert again.path == address.path and (tmp_path / "token").stat().st_mode & 0o077 == 0
        assert open_address(str(again.socket.getsockname()[1]), tmp_path / "token") is None


@pytest.mark.parametrize("given", ["", "page", "70000", "http://localhost:80", "::1:80"])
def test_a_malformed_status_address_is_refused(given, tmp_path):
    with pytest.raises(InputError, match="--status"):
        open_address(given, tmp_path / "token")


@pytest.mark.parametrize(
    "gain, part, state, advice",
    [
        (1, "level", "ok", ""),
        (0, "microphone", "failed", "Unmute"),
        (30, "level", "warning", "Lower"),
        (0.005, "level", "warning", "Raise"),
    ],
)
def test_the_self_test_says_what_to_do_about_the_level(said, gain, part, state, advice):
    room = Room((gain * np.concatenate([said["call"], quiet(6)])).clip(-1, 1))
    checks = {check.part: check for check in check_sound(room, None, room, 3, list)}
    assert checks[part].state == state and advice in checks[part].advice
    assert gain != 1 or checks["speaker"].state == "ok"


def test_the_self_test_notices_a_speaker_that_cannot_be_heard():
    *_, speaker = check_sound(Room(quiet(5)), None, Room(quiet(5)), 1, list)
    assert speaker.state == "warning" and "volume" in speaker.advice


def test_the_self_test_checks_every_part_though_one_fails_and_raises_no_alarm(mfcc_bundle, said, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    soundfile.write(path := tmp_path / "test.wav", np.concatenate([quiet(1), said["call"], quiet(1)]), 16000)
    with Hook() as hook:
        run = CliRunner().invoke(app, ["selftest", str(mfcc_bundle), str(path), "--json", "--webhook", hook.url])
    states = {check["part"]: check["state"] for check in map(json.loads, run.stdout.splitlines())}
    assert run.exit_code == 1 and states.pop("speaker") == "failed" and not hook.taken
    assert list(states.values()) == ["ok"] * 5, states
