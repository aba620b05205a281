import json
from itertools import product

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pocketsphinx import Jsgf, LogMath

from asr_factory.bundle.bundle import Task
from asr_factory.errors import InputError
from asr_factory.exporting.folder import exporting_to
from asr_factory.exporting.jsgf import write_jsgf
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.jsgf.writing import jsgf_lines
from asr_factory.lm.sampling import sample_sentences
from asr_factory.lm.sources import from_grammar, without_words
from asr_factory.search.intent_parser import SlotValue
from lm.graph_probes import normalize, sentences
from lm.test_home_care import SAID, home_care


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("jsgf")


def compiled(folder, name, text, **options):
    (folder / name).write_text(text, "utf-8")
    return from_grammar(folder / name, normalize, **options)


def read_back(folder, model, normalize=normalize):
    with exporting_to(folder / "out", "jsgf") as output:
        write_jsgf(output, Task(model.kind, model.graph, {}, model.meanings, frozenset()), folder)
    return from_grammar(folder / "out" / "commands.jsgf", normalize)


def meanings_of(model, longest=100):
    return {sentence: model.meanings.resolve(sentence.split()) for sentence in sentences(model.graph, longest)}


def in_pocketsphinx(folder):
    grammar = Jsgf(str(folder / "out" / "commands.jsgf"))
    return grammar.build_fsg(grammar.get_rule("commands.any"), LogMath(), 1.0)


def _combined(inner):
    forms = st.sampled_from(["({} | {})", "{} {}", "[{}] {}", "({})+ {}", "{} ({})*", "({}) {{s=3}} {}"])
    return st.builds(str.format, forms, inner, inner)


expansions = st.recursive(st.sampled_from(["x", "y", "x {s=1}", "x {t=2}", "<NULL>", "<c>"]), _combined, max_leaves=7)


@given(expansions, expansions)
def test_any_grammar_reads_back_to_the_same_sentences_and_meanings(scratch, one, other):
    rules = f"public <a> = {one}; public <b> = {other} | y <b>; <c> = y {{u}} | x <d>; <d> = y <c> | x {{v}};"
    model = compiled(scratch, "any.gram", rules + "public <e> = z;")
    assert meanings_of(read_back(scratch, model), 4) == meanings_of(model, 4)


@pytest.mark.parametrize("rules", ["x+ | y z", "x [y] (z {a=1} | y x {a=2})* z", "x (y <a> | z)", "[x | y] z | [z] x"])
def test_pocketsphinx_accepts_the_same_sentences(scratch, rules):
    model = compiled(scratch, "some.gram", f"public <a> = {rules}; public <b> = z z {{b=it's}};")
    read_back(scratch, model)
    theirs, tried = in_pocketsphinx(scratch), [" ".join(s) for n in range(1, 5) for s in product("xyz", repeat=n)]
    assert set(filter(theirs.accept, tried)) == set(sentences(model.graph, 4))


@pytest.mark.parametrize("code", SAID)
def test_the_shipped_intents_survive(scratch, code, caplog):
    model, own = home_care(code)
    again, theirs = read_back(scratch, model, own), in_pocketsphinx(scratch)
    assert (again.graph.words, len(again.graph.arc_word)) == (model.graph.words, len(model.graph.arc_word))
    assert again.graph.final_weight.max() == pytest.approx(model.graph.final_weight.max())  # as many sentences
    for words in list(sample_sentences(model.graph))[::400]:
        before, after = model.meanings.resolve(words), again.meanings.resolve(words)
        assert (after.intent, after.slots) == (before.intent, before.slots)
        assert theirs.accept(" ".join(words))
    assert "urgent" in caplog.text and "weights" not in caplog.text


texts = st.text(st.sampled_from("a1 \\{}\"'=;\nu0e\u0301<*/"), max_size=6) | st.sampled_from(["true", "12", "\\u0041"])
scalars = texts | st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)


@given(texts, st.recursive(scalars, lambda v: st.lists(v, max_size=2) | st.dictionaries(texts, v, max_size=2)))
def test_any_slot_and_any_word_stay_what_they_are(scratch, name, value):
    word = "".join(name.replace("\u0301", "").split()) or "#JSGF"
    automaton = Automaton(scratch, [[(word, 1, 0.0)], [(SlotValue(name, value), 2, 0.0)], []], {2: "a"})
    (scratch / "slot.gram").write_text("\n".join(jsgf_lines(automaton.meanings(), {word})), "utf-8")
    slots = from_grammar(scratch / "slot.gram", str.split).meanings.resolve([word]).slots
    assert json.dumps(slots) == json.dumps({name: value})


def test_fixed_slots_give_way_and_names_are_made_legal(scratch, caplog):
    block = {"sentences": ["(on;now;[{room}])"], "slots": {"room": "here", "state": 1}}
    intents = {"light.on": {"data": [block]}} | {
        name: {"data": [{"sentences": [f"say {name}"]}]} for name in ("light_on", "NULL", "any", "part1", "a> = b;")
    }
    text = yaml.safe_dump({"intents": intents, "lists": {"room": {"values": ["hall"]}}, "skip_words": ["please"]})
    model = compiled(scratch, "intents.yaml", text.replace("say a> = b;", "say it"))
    renamed = {"light.on": "light_on_2", "NULL": "NULL_2", "a> = b;": "a____b_"}
    expected = {s: (renamed.get(m.intent, m.intent), m.slots) for s, m in meanings_of(model).items()}
    assert {s: (m.intent, m.slots) for s, m in meanings_of(read_back(scratch, model)).items()} == expected
    assert expected["please now hall on"][1] == {"room": "hall", "state": 1}
    assert "light.on as <light_on_2>" in caplog.text


def test_a_tag_follows_its_words(scratch):
    intents = {"Go": {"data": [{"sentences": ["go to {room} now"]}]}}
    text = yaml.safe_dump({"intents": intents, "lists": {"room": {"values": ["hall", "spare room"]}}})
    read_back(scratch, compiled(scratch, "tags.yaml", text))
    expected = "public <Go> = go to (hall {room=hall} | spare room {room=spare room}) now;"
    assert expected in (scratch / "out" / "commands.jsgf").read_text()


def test_phrases_nested_deeper_than_a_reader_allows_are_cut_into_rules(scratch, caplog):
    model = compiled(scratch, "phrases.txt", "\n".join("x " * length for length in range(1, 130)))
    assert sentences(read_back(scratch, model).graph, 200).keys() == sentences(model.graph, 200).keys()
    assert "<phrase>" in caplog.text


def test_words_without_a_pronunciation_stay_out(scratch, caplog):
    model = without_words(compiled(scratch, "lost.gram", "public <a> = x | y; public <b> = y z;"), ["y"])
    assert meanings_of(read_back(scratch, model)) == meanings_of(model)
    assert not caplog.text


def test_what_is_not_written_is_said(scratch, caplog):
    read_back(scratch, compiled(scratch, "weighted.gram", "public <a> = /3/ x | /1/ y;"))
    read_back(scratch, model := compiled(scratch, "loose.gram", "public <a> = x y;", as_ngram=True))
    assert "weights" in caplog.text and "n-gram was made from" in caplog.text
    with pytest.raises(InputError, match="--to arpa"):
        write_jsgf(None, Task("ngram", model.graph, {}, None, frozenset()), scratch)
