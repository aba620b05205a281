"""The files in `pinned/` are what was released. A line may be added to them, and never changed or removed."""

import json
import logging
import sqlite3
from contextlib import closing
from importlib.resources import files
from pathlib import Path

import pytest
import typer

import asr_factory
from asr_factory import Result, Word
from asr_factory.cli.main import app as program
from asr_factory.dialogue.file import DialogueFile
from asr_factory.events.mqtt import Topics
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox
from asr_factory.events.publisher import Publisher
from asr_factory.events.publishing import publishing
from asr_factory.events.webhook import Webhook
from asr_factory.files.cache import cache_folder
from asr_factory.lm.intent_schema import IntentsFile
from asr_factory.serving.catalogue import open_catalogue
from asr_factory.serving.limits import Limits
from asr_factory.serving.routes import make_app
from asr_factory.serving.service import Service
from asr_factory.spec.model import Spec
from asr_factory.status.journal import Journal
from asr_factory.status.server import status_app
from asr_factory.support.progress import advance
from asr_factory.training.recipe import Recipe
from release.surface import commands, json_keys, model_keys, python_names
from running import command, in_process, manifest_rows, write_rows

PINNED = Path(__file__).parent / "pinned"


def pinned_lines(name):
    return set((PINNED / f"{name}.txt").read_text("utf-8").splitlines())


def assert_pinned(name, lines):
    pinned, found = pinned_lines(name), set(lines)
    assert not pinned - found, "These were released, and programs rely on them."
    assert not found - pinned, f"These would have to be kept for good. If users need them, add them to {name}.txt."


def test_python_names():
    assert_pinned("python", python_names(pinned_lines("python")))


def test_commands_and_flags():
    assert_pinned("commands", commands())


def test_keys_of_yaml_files():
    files = {"spec ": Spec, "recipe ": Recipe, "intents ": IntentsFile, "dialogue ": DialogueFile}
    assert_pinned("yaml", [key for name, model in files.items() for key in model_keys(model, name)])


def test_routes(mfcc_bundle):
    with publishing(None, None, None, None) as publisher:
        app = make_app(Service(open_catalogue([mfcc_bundle], None), Limits(), publisher, None), "127.0.0.1", None)
        apps = {"": app, "status ": status_app(publisher, Journal(), "microphone", None)}
    routes = [(name, route) for name, own in apps.items() for route in own.router.routes() if route.method != "HEAD"]
    lines = {f"{name}{route.method} {route.resource.canonical}" for name, route in routes}
    assert_pinned("routes", [line for line in lines if "/static" not in line])


def test_events_and_the_outbox(tmp_path):
    """The couriers are never started, so the events stay in the outbox."""
    options = DeliveryOptions(ack_within=60, ack_url="http://127.0.0.1/", heartbeat=60)
    publisher = Publisher(Outbox(tmp_path / "outbox.sqlite"), [Webhook("http://127.0.0.1/never-called")], options)
    publisher.publish_question(call := Result(text="help", intent="Call", urgent=True))
    publisher.publish(call)
    publisher.acknowledge(publisher.alarm().id, "a carer")
    for kind in ("started", "heartbeat", "stopped"):
        publisher.publish_status(kind)
    publisher.publish(Result(text="help", words=(Word("help", 0, 1, 1),), alternatives=(Result(text="yelp"),)))
    publisher.publish_hearing(False)
    publisher.publish_hearing(True)
    with closing(sqlite3.connect(tmp_path / "outbox.sqlite")) as database:
        columns = [f"outbox waiting.{name}" for _, name, *_ in database.execute("PRAGMA table_info(waiting)")]
        events = [json.loads(body) for (body,) in database.execute("SELECT body FROM waiting")]
    alternatives = [other for event in events for other in event["alternatives"]]
    keys = [*json_keys(events, "event "), *json_keys(alternatives, "event alternatives.")]
    keys += [f"topic {leaf}" for leaf in Topics._fields[1:]]
    assert_pinned("events", [*keys, *(f"type {event['type']}" for event in events), *columns])


def test_the_blackboards_wsdl():
    assert (files("asr_factory.events") / "blackboard.wsdl").read_bytes() == (PINNED / "blackboard.wsdl").read_bytes()


def test_environment_variables_and_the_logger(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("ASR_FACTORY_CACHE", str(tmp_path))
    assert cache_folder() == tmp_path
    with caplog.at_level(logging.INFO, "asr_factory"):
        advance("pinning", 1, 1)
    flags = [(name, flag) for name, each in typer.main.get_command(program).commands.items() for flag in each.params]
    lines = [f"variable {flag.envvar} for {name} {flag.opts[0]}" for name, flag in flags if flag.envvar]
    assert_pinned("environment", ["variable ASR_FACTORY_CACHE", *lines, *(f"logger {r.name}" for r in caplog.records)])


@pytest.fixture
def rows(speech):
    """With one missing file, so that the lists of what was left out have a row."""
    some = [row for row in manifest_rows(speech / "an4/test.tsv") if len(row["text"].split()) > 4][:4]
    return [*some, some[0] | {"id": "gone", "audio": "gone.wav"}]


def printed(*arguments, **options):
    return [json.loads(line) for line in in_process(*arguments, "--json", **options).stdout.splitlines()]


def test_json_keys(mfcc_bundle, rows, tmp_path):
    corpus, own, clip = write_rows(tmp_path / "corpus.tsv", rows), tmp_path / "own.bundle", rows[0]["audio"]
    commands = write_rows(tmp_path / "commands.tsv", [rows[0], rows[-1]])
    (tmp_path / "g.txt").write_text(rows[0]["text"])
    home = {
        "grammar": tmp_path / "g.txt",
        "background": clip,
        "snr": 30,
        "threshold": 0.01,
        "html": tmp_path / "h.html",
    }
    update = {"grammar": tmp_path / "g.txt", "recordings": corpus}
    reports = {
        "build": json.loads(Path(f"{mfcc_bundle}.report.json").read_bytes()),
        "cache": printed("cache"),
        "check": asr_factory.check("en", corpus=corpus),
        "audit": asr_factory.audit(["nl", "es"]),
        "prompts": asr_factory.prompts(mfcc_bundle),
        "evaluate": asr_factory.evaluate(mfcc_bundle, corpus),
        "evaluate --background": asr_factory.evaluate(mfcc_bundle, commands, **home),
        "align": asr_factory.align(mfcc_bundle, corpus, tmp_path / "aligned"),
        "adapt": asr_factory.adapt(mfcc_bundle, corpus, own, method="map"),
        "learn": asr_factory.learn(own, corpus, tmp_path / "taught.bundle"),
        "inspect": asr_factory.inspect(tmp_path / "taught.bundle"),
        "recognize": printed("recognize", mfcc_bundle, clip, "gone.wav", "--nbest", 2, "--no-reject", expect=2),
        "listen": printed("listen", mfcc_bundle, clip, "--partial", "--no-reject", "--keep", tmp_path / "kept"),
        "selftest": printed("selftest", mfcc_bundle, clip, "--no-speaker"),
        "kept": printed("kept", tmp_path / "kept"),
        "update": asr_factory.update(tmp_path / "taught.bundle", tmp_path / "new.bundle", **update),
    }
    assert_pinned("json", [key for name, report in reports.items() for key in json_keys(report, f"{name} ")])


def test_the_version_is_the_one_on_a_bundles_card(mfcc_bundle):
    assert command("--version").stdout.strip() == asr_factory.inspect(mfcc_bundle)["made_by"]
