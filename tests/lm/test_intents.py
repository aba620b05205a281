import json
import re
from contextlib import suppress

import pytest
from hassil import Intents, recognize, sample_intents
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language
from lm.graph_probes import normalize, sentences


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    path = tmp_path_factory.mktemp("intents") / "intents.yaml"

    def compile_file(content):
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return from_grammar(path, normalize)

    return compile_file


def intents(*templates, **rest):
    return {"language": "en", "intents": {"Say": {"data": [{"sentences": list(templates)}]}}, **rest}


SHARED = {
    "expansion_rules": {"rule": "[the] lamp"},
    "lists": {"room": {"values": ["hall", {"in": "(big|small) room", "out": "room"}]}},
}
# The words around the permutation keep hassil's lister from joining it to a neighbour, which its matcher never does.
FORMS = ["{} {}", "{}{}", "({}|{})", "[{}] {}", "{}[{}]", "[{}|{}]", "x ({};{}) y", "({} |{})"]
templates = st.recursive(
    st.sampled_from(["a", "b c", "l'", "<rule>", "{room}"]),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=5,
)


@settings(max_examples=150)
@given(templates)
def test_a_template_accepts_exactly_what_hassil_lists(compiled, template):
    content = intents(template, "go", **SHARED)
    expected = {" ".join(normalize(text)) for _, text in sample_intents(Intents.from_dict(content))}
    model = compiled(content)
    assert sentences(model.graph) == pytest.approx(dict.fromkeys(expected, 1 / len(expected)))
    assert all(model.meanings.resolve(sentence.split()).intent == "Say" for sentence in expected)


HOME = {
    "language": "en",
    "intents": {
        "Light": {
            "data": [
                {"sentences": ["(light[s];{room:area}) on", "lights on"], "slots": {"area": "all", "level": 100}},
                {"sentences": ["dim <it> to {level}", "wait {1..9,2:minutes}", "{@room} off"]},
                {
                    "sentences": ["open <it> {room}"],
                    "expansion_rules": {"it": "the"},
                    "lists": {"room": {"values": ["door[s]"]}},
                },
                {"sentences": ["start {device}"], "requires_context": {"domain": "fan"}},
                {"sentences": ["stop {device}"], "excludes_context": {"domain": ["fan"]}},
            ]
        },
        "Heat": {"data": [{"sentences": ["heat to {degrees}", "call {number}"], "response": "done"}]},
    },
    "expansion_rules": {"it": "(it|the {room})"},
    "lists": {
        **SHARED["lists"],
        "level": {"range": {"from": 0, "to": 100, "step": 50, "multiplier": 0.01, "type": "percentage"}},
        "degrees": {"range": {"from": 19, "to": 20, "fractions": "halves"}},
        "number": {"values": [{"in": "home", "out": "0612"}, {"in": "help", "out": 112}, {"in": "all", "out": True}]},
        "device": {"values": [{"in": kind, "out": kind, "context": {"domain": kind}} for kind in ("fan", "pump")]},
    },
}


def test_hassil_finds_the_same_intent_and_slots_in_every_sentence(compiled):
    model, oracle = compiled(HOME), Intents.from_dict(HOME)
    accepted = sentences(model.graph)
    assert {"start fan", "stop pump", "wait 9", "heat to 20.5", "open the doors", "hall light on"} <= set(accepted)
    for sentence in accepted:
        result = recognize(sentence, oracle)
        slots = {name: entity.value for name, entity in result.entities.items()}
        assert model.meanings.resolve(sentence.split()) == IntentMatch(result.intent.name, slots), sentence


def test_unquoted_words_stay_words_and_urgency_is_kept(compiled):
    model = compiled(
        "intents:\n  No:\n    urgent: true\n    data:\n      - sentences: [no, yes, 112, 'go {state}']\n"
        "lists:\n  state:\n    values: [on, {in: out, out: off}]\n"
    )
    assert set(sentences(model.graph)) == {"no", "yes", "112", "go on", "go out"}
    assert model.meanings.resolve(["go", "out"]) == IntentMatch("No", {"state": "off"}, urgent=True)


def test_the_normalizer_sees_joined_words_whole(tmp_path):
    seen = set()
    (tmp_path / "a.yml").write_text(json.dumps(intents(r"l'(eau|air) {5..5:n}% \(1 000\)")))
    from_grammar(tmp_path / "a.yml", lambda text: seen.add(text) or normalize(text))
    assert seen - {"1", "5", "1,5", "1.5"} == {"l'eau", "l'air", "5% (1 000)"}  # less the trial of decimal marks


def test_skip_words_may_frame_a_sentence_and_never_change_its_meaning(compiled):
    model = compiled(intents("go home", skip_words=["Please do"]))
    expected = {f"{before}go home{after}" for before in ("", "please do ") for after in ("", " please do")}
    assert set(sentences(model.graph)) == expected
    assert model.meanings.resolve(normalize("go please do home")) == IntentMatch("Say")
    assert model.meanings.resolve(normalize("go please home")) is None


def test_an_intent_with_many_phrasings_costs_no_more_than_one_with_few(compiled):
    content = intents("set {1..300:a} to {1..300:b}")
    content["intents"]["Help"] = {"data": [{"sentences": ["help"]}]}
    model = compiled(content)
    assert not model.graph.arc_weight.any()
    assert len(model.graph.final_weight) == 5
    assert model.meanings.resolve(["set", "299", "to", "7"]).slots == {"a": 299, "b": 7}


def test_a_sentence_in_two_intents_goes_to_the_first_with_a_note(compiled):
    content = intents("stop [it]")
    content["intents"]["Other"] = {"data": [{"sentences": ["(stop|drop) it"]}]}
    model = compiled(content)
    assert model.notes == ('"stop it" belongs to several intents: Say, Other. The first one wins.',)
    assert model.meanings.resolve(["stop", "it"]).intent == "Say"


@pytest.mark.parametrize(
    ("template", "rest", "cause", "line"),
    [
        ("play {song}", "lists: {song: {wildcard: true}}", "wildcard", 6),
        ("go {rom}", "lists: {room: {values: [a]}}", "Did you mean room", 6),
        ("go <there>", "", "no rule <there>", 6),
        ("<a>", "expansion_rules: {a: 'x [<a>]'}", "refers to itself", 7),
        ("go (a|b", "", r"unmatched \(", 6),
        ("go a]", "", "unmatched ]", 6),
        ("(a|b;c)", "", "mixes", 6),
        ("{1..99:h}h{1..99:m}m{1..99:s}", "", "joined from parts", 6),
        ("{9..1:n}", "", "is empty", 6),
        ("{n}", "lists: {n: {range: {from: 0, to: 1000000000}}}", "limit", 7),
        ("{n}", "lists: {n: {range: {from: 0, to: 9, step: 0}}}", "step", 7),
        ("{n}", "lists: {n: {values: ['" + "(a|b)" * 30 + "']}}", "wordings", 7),
        (";".join("abcdefghijkl"), "", "permutation", None),
        ("(" * 200, "", "nested", 6),
        ("go", "list: {}", "unknown key", 7),
    ],
)
def test_a_mistake_is_refused_with_its_line(compiled, template, rest, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        compiled(f"intents:\n  A:\n    data:\n      - sentences:\n          - ok\n          - '{template}'\n{rest}")
    assert caught.value.line == line


def test_a_grammar_without_a_sentence_is_refused(compiled):
    with pytest.raises(InputError, match="no sentence"):
        compiled(intents("go {room}", lists={"room": {"values": []}}))


@given(st.text("()[]{}<>|;:\\ a1.", max_size=10))
def test_any_template_gives_a_model_or_a_message(compiled, template):
    with suppress(InputError):
        assert "go" in compiled(intents("go", template)).graph.words


@pytest.mark.parametrize(
    ("code", "said"), [("fr", "dix neuf virgule cinq"), ("nl", "negentien komma vijf"), ("en", "nineteen point five")]
)
def test_a_fraction_is_said_with_the_decimal_mark_of_the_language(tmp_path, code, said):
    lists = {"n": {"range": {"from": 19, "to": 19, "fractions": "halves"}}}
    (tmp_path / "a.yml").write_text(json.dumps(intents("{n}", lists=lists)))
    model = from_grammar(tmp_path / "a.yml", Language.from_spec(load_spec(code)).normalize)
    assert said in sentences(model.graph) and not model.notes
    assert {model.meanings.resolve(sentence.split()).slots["n"] for sentence in sentences(model.graph)} == {19, 19.5}


def test_a_wording_that_can_only_be_typed_is_left_out_with_its_line(compiled):
    content = "skip_words: ['@']\nintents:\n  A:\n    data:\n      - sentences: ['mail (a@b|home)']"
    model = compiled(content)
    assert set(sentences(model.graph)) == {"mail home"}
    assert re.search(r"yaml:1: '@' cannot.*yaml:5: 'a@b' cannot be spoken", model.notes[0])
    with pytest.raises(InputError, match=r"yaml:4: 'mail a@b' cannot be spoken"):
        compiled(content.partition("\n")[2].replace("(a@b|home)", "a@b"))
