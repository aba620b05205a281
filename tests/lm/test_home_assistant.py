"""A home's grammar. benchmarks/home_assistant.py matches more sentences, in every language."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path

import pytest
import yaml
from aiohttp import web
from aiohttp.test_utils import TestServer as LoopbackServer
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from asr_factory.cli.main import app
from asr_factory.errors import InputError
from asr_factory.lm.home_assistant.home import Entity, Home, read_export
from asr_factory.lm.home_assistant.names import name_lists
from asr_factory.lm.home_assistant.sentences import calls_for_help
from asr_factory.lm.home_assistant.websocket_api import fetch_home
from asr_factory.lm.home_assistant.writing import write_home_grammar
from asr_factory.lm.sources import from_grammar
from lm.assist_probe import Assist, sampled_commands, task_of
from lm.graph_probes import normalize

EXPORT = Path(__file__).parents[2] / "benchmarks" / "homes" / "fr.yaml"
STATES = [
    {"entity_id": "light.a", "attributes": {"friendly_name": "Lamp 2"}},
    {"entity_id": "lock.back_door", "attributes": {}},
    {"entity_id": "switch.hidden", "attributes": {"friendly_name": "Boiler"}},
    {"entity_id": "fan.b", "attributes": {"friendly_name": "XK-500"}},
]
TEXTS = st.text("aé2 .(|{\\:#\n\0\x85\ud800💡", max_size=6)
VALUES = TEXTS | st.lists(TEXTS, max_size=2) | st.sampled_from([None, True, 1e999, [[]], {"friendly_name": []}])
ENTRIES = VALUES | st.fixed_dictionaries(
    {"domain": st.just("light")}, optional=dict.fromkeys(("name", "aliases", "attributes", "entity_id"), VALUES)
)


@pytest.fixture(scope="module")
def model(tmp_path_factory, language):
    output = tmp_path_factory.mktemp("home") / "home.yaml"
    assert CliRunner().invoke(app, ["home-grammar", "fr-BE", str(EXPORT), "-o", str(output)]).exit_code == 0
    return from_grammar(output, language("fr"))


def test_hassil_understands_our_text_and_not_the_spoken_words(model, language):
    task, assist = task_of(model, language("fr")), Assist("fr", read_export(EXPORT))
    commands = [(task.written(words), meaning) for words, meaning in sampled_commands(model, 40)]
    assert len(commands) == 40 and not all(assist.understands(*command) for command in commands)
    assert [text for text, meaning in commands if not assist.understands(task.as_in_grammar(text), meaning)] == []


def test_names_fit_their_domains_and_calls_for_help_keep_their_meaning(model, language):
    def meaning(text):
        return model.meanings.resolve(language("fr").normalize(text))

    assert meaning("allume la prise gauche").slots == {"name": "Prise (gauche)"}
    assert meaning("allume la veilleuse").slots == {"name": "💡 Veilleuse"}
    assert meaning("verrouille la porte d'entrée") and not meaning("verrouille la veilleuse")
    assert not meaning("allume la") and not meaning("oui")
    assert meaning("au secours s'il vous plaît").urgent and meaning("fausse alerte").risky
    assert meaning("j'ai mal à la poitrine").urgent and "body_part" in meaning("j'ai mal à la poitrine").slots


@pytest.mark.parametrize("code", ["en", "es", "fr", "nl"])
def test_the_calls_for_help_need_no_rule_or_list_of_home_assistants(code, tmp_path):
    (tmp_path / "calls.json").write_text(json.dumps(calls_for_help(code, ())))
    assert from_grammar(tmp_path / "calls.json", normalize).meanings.urgent == ("CallForHelp", "ReportFall")


def test_what_is_left_out_is_said_and_only_our_own_file_is_replaced(tmp_path, caplog):
    export, output = tmp_path / "export.yaml", tmp_path / "home.yaml"
    export.write_text("entities: [{name: '?', domain: light}, {name: R, entity_id: camera.r}]\nareas: ['no', a|b]")
    for _ in range(2):
        assert write_home_grammar("sk", str(export), output) == {"name": 0, "area": 2, "floor": 0}
    assert all(part in caplog.text for part in ("camera", "'?'", "No calls for help"))
    meanings = from_grammar(output, normalize).meanings
    assert {slot.value for slot in meanings.slot_values if slot.name == "area"} == {"no", "a|b"}
    for code, target, cause in (("de", export, "did not write"), ("xx", output, "It has them in")):
        with pytest.raises(InputError, match=cause):
            write_home_grammar(code, str(export), target)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "has no `entities`"),
        ("areas: kitchen", ":1: a list is expected"),
        ("entities:\n- name: a", ":2: an entity has no"),
        ("entities:\n- domain: light", ":2: an entry has no `name`"),
        ("areas: []", "has no area"),
        ("areas: [Hall]\nentites: []", ":2: unknown key 'entites'. Did you mean 'entities'"),
        ("areas: [{name: Hall, Alias: [Lobby]}]", "Did you mean 'aliases'"),
        ("areas: [{name: Hall, aliases: [Lobby: east]}]", "an alias is not a text"),
    ],
)
def test_a_bad_export_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "export.yaml").write_text(text)
    with pytest.raises(InputError, match=cause):
        write_home_grammar("en", str(tmp_path / "export.yaml"), tmp_path / "home.yaml")
    assert not (tmp_path / "home.yaml").exists()


def test_the_states_of_the_rest_api_are_an_export(tmp_path):
    (tmp_path / "states.json").write_text(json.dumps(STATES[:2]))
    assert read_export(tmp_path / "states.json") == Home((Entity("Lamp 2", "light"), Entity("back door", "lock")))


def test_an_export_keeps_escaped_names_and_takes_a_domain_as_typed(tmp_path):
    name = "Studio 👨\u200d🎨"
    (tmp_path / "home.json").write_text(json.dumps({"entities": [{"name": name, "domain": " Light"}]}))
    assert read_export(tmp_path / "home.json").entities == (Entity(name, "light"),)


def test_a_stated_name_and_its_aliases_count_beside_attributes(tmp_path):
    entity = {"name": "Lamp", "aliases": [None, "Spot"], "entity_id": "light.a", "area_id": "hall", "attributes": {}}
    (tmp_path / "home.json").write_text(json.dumps({"entities": [entity]}))
    assert read_export(tmp_path / "home.json").entities == (Entity("Lamp", "light"), Entity("Spot", "light"))


@given(st.sampled_from(["entities", "areas"]), st.lists(ENTRIES, max_size=3))
def test_any_export_gives_names_that_can_be_written_or_a_clear_error(tmp_path_factory, key, entries):
    (path := tmp_path_factory.getbasetemp() / "export.json").write_text(json.dumps({key: entries}))
    with suppress(InputError):
        lists = name_lists(read_export(path), {"light"})
        assert yaml.safe_load(yaml.safe_dump(lists, allow_unicode=True).encode()) == lists


def fetched(token="s3cret", own_name=(None,), path="/api/websocket", refused=""):
    """From a mock on loopback, whose answers have the shape of Home Assistant 2026.12's."""
    exposed = {state["entity_id"]: {"conversation": True} for state in STATES} | {"switch.hidden": {"cloud.a": True}}
    entries = {"light.a": {"aliases": [*own_name, "Spot"]}, "lock.back_door": None, "fan.b": {"aliases": ["Fan"]}}
    results = {
        "homeassistant/expose_entity/list": {"exposed_entities": exposed},
        "get_states": STATES,
        "config/entity_registry/get_entries": entries,
        "config/area_registry/list": [{"name": "Lounge", "aliases": ["Den"]}],
        "config/floor_registry/list": [{"name": "Attic", "aliases": []}],
    }

    async def converse(request):
        await (socket := web.WebSocketResponse()).prepare(request)
        await socket.send_json({"type": "auth_required"})
        is_known = (await socket.receive_json())["access_token"] == "s3cret"
        await socket.send_json({"type": "auth_ok" if is_known else "auth_invalid"})
        async for message in socket:
            command = message.json()["type"]
            answer = {"error": {"code": "unauthorized"}} if command == refused else {"result": results[command]}
            await socket.send_json({"success": command != refused} | answer)
        return socket

    async def run():
        (mock := web.Application()).router.add_get(path, converse)
        async with LoopbackServer(mock, host="127.0.0.1") as server:
            return await asyncio.to_thread(fetch_home, f"http://127.0.0.1:{server.port}/lovelace/0", token)

    return asyncio.run(run())


def test_the_api_gives_the_names_that_assist_knows():
    home = fetched()
    assert [name for name, _ in home.entities] == ["Lamp 2", "Spot", "back door", "Fan"]
    assert (home.areas, home.floors) == (("Lounge", "Den"), ("Attic",))
    assert {"Lamp 2", "XK-500"} < {name for name, _ in fetched(own_name=()).entities}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"token": None}, "needs a token"),
        ({"token": "wr0ng"}, "refuses the token"),
        ({"refused": "homeassistant/expose_entity/list"}, "administrator"),
        ({"path": "/other"}, "does not answer as Home Assistant"),
    ],
)
def test_a_failing_api_is_explained_without_the_token(options, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        fetched(**options)
    assert "s3cret" not in str(refusal.value) and "wr0ng" not in str(refusal.value)


@pytest.mark.parametrize("layout", [{}, {"indent": "\t"}, {"separators": (",", ":"), "ensure_ascii": False}])
@pytest.mark.parametrize("response", ["", "💡"])
def test_json_intents_are_read_as_yaml_is(tmp_path, layout, response):
    block = {"sentences": ["set {n}"], "example": "set 2", "slots": {"on": True}, "response": response}
    file = {"intents": {"Set": {"urgent": True, "data": [block]}}, "lists": {"n": {"range": {"from": 1, "to": 3}}}}
    (tmp_path / "g.json").write_text(json.dumps(file, **layout), "utf-8")
    (tmp_path / "g.yaml").write_text(yaml.safe_dump(file))
    assert (
        from_grammar(tmp_path / "g.json", normalize).meanings == from_grammar(tmp_path / "g.yaml", normalize).meanings
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"intents":\n{"A": ', ":2: is not valid JSON"), ('{"a": 1, "a": 2}', "already"), ("[" * 5000, "nest")],
    ids=["cut", "twice", "deep"],
)
def test_bad_json_is_refused(tmp_path, text, cause):
    (tmp_path / "g.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        from_grammar(tmp_path / "g.json", normalize)
