"""The files in `pinned/` are what was released. A line may be added to them, and never changed or removed."""

import json
from pathlib import Path

import pytest

import asr_factory
from asr_factory.events.publisher import publishing
from asr_factory.serving.catalogue import open_catalogue
from asr_factory.serving.limits import Limits
from asr_factory.serving.routes import make_app
from asr_factory.serving.service import Service
from asr_factory.spec.model import Spec
from asr_factory.training.recipe import Recipe
from release.surface import commands, json_keys, model_keys, python_names
from running import command, manifest_rows, write_rows


def assert_pinned(name, lines):
    pinned, found = set((Path(__file__).parent / "pinned" / f"{name}.txt").read_text("utf-8").splitlines()), set(lines)
    assert not pinned - found, "These were released, and programs rely on them."
    assert not found - pinned, f"These would have to be kept for good. If users need them, add them to {name}.txt."


def test_python_names():
    assert_pinned("python", python_names())


def test_commands_and_flags():
    assert_pinned("commands", commands())


def test_keys_of_specs_and_recipes():
    assert_pinned("yaml", [*model_keys(Spec, "spec "), *model_keys(Recipe, "recipe ")])


def test_routes(mfcc_bundle):
    with publishing(None, None, None, None) as publisher:
        app = make_app(Service(open_catalogue([mfcc_bundle], None), Limits(), publisher, None), "127.0.0.1", None)
    routes = {f"{route.method} {route.resource.canonical}" for route in app.router.routes() if route.method != "HEAD"}
    assert_pinned("routes", [route for route in routes if "/static" not in route])


@pytest.fixture
def rows(speech):
    """With one missing file, so that the lists of what was left out have a row."""
    some = [row for row in manifest_rows(speech / "an4/test.tsv") if len(row["text"].split()) > 4][:4]
    return [*some, some[0] | {"id": "gone", "audio": "gone.wav"}]


def printed(*arguments, **options):
    return [json.loads(line) for line in command(*arguments, "--json", **options).stdout.splitlines()]


def test_json_keys(mfcc_bundle, rows, tmp_path):
    corpus, own, clip = write_rows(tmp_path / "corpus.tsv", rows), tmp_path / "own.bundle", rows[0]["audio"]
    reports = {
        "build": json.loads(Path(f"{mfcc_bundle}.report.json").read_bytes()),
        "cache": printed("cache"),
        "check": asr_factory.check("en", corpus=corpus),
        "audit": asr_factory.audit(["nl", "es"]),
        "prompts": asr_factory.prompts(mfcc_bundle),
        "evaluate": asr_factory.evaluate(mfcc_bundle, corpus),
        "align": asr_factory.align(mfcc_bundle, corpus, tmp_path / "aligned"),
        "adapt": asr_factory.adapt(mfcc_bundle, corpus, own, method="map"),
        "learn": asr_factory.learn(own, corpus, tmp_path / "taught.bundle"),
        "inspect": asr_factory.inspect(tmp_path / "taught.bundle"),
        "recognize": printed("recognize", mfcc_bundle, clip, "gone.wav", "--nbest", 2, "--no-reject", expect=2),
        "listen": printed("listen", mfcc_bundle, clip, "--partial", "--no-reject"),
    }
    assert_pinned("json", [key for name, report in reports.items() for key in json_keys(report, f"{name} ")])


def test_the_version_is_the_one_on_a_bundles_card(mfcc_bundle):
    assert command("--version").stdout.strip() == asr_factory.inspect(mfcc_bundle)["made_by"]
