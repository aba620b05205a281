import math
import re
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.sources import from_grammar, without_words
from asr_factory.search.intent_parser import IntentMatch
from lm.graph_probes import normalize, score, sentences

HEADER = "#JSGF V1.0;\ngrammar home.main;\n"


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    path = tmp_path_factory.mktemp("jsgf") / "main.gram"

    def compile_rules(rules, **options):
        path.write_text(HEADER + rules)
        return from_grammar(path, normalize, **options)

    return compile_rules


def _forms(*forms):
    """JSGF and the regular expression that means the same, from two such pairs."""
    return lambda inner: st.builds(
        lambda form, x, y: (form[0].format(x[0], y[0]), form[1].format(x[1], y[1])),
        st.sampled_from(forms),
        inner,
        inner,
    )


expansions = st.recursive(
    st.sampled_from([("a", "a"), ("b", "b"), ('"a b"', "ab"), ("<r>", "b?a"), ("<NULL>", ""), ("<VOID>", "(?!)")]),
    _forms(
        ("{} {}", "{}{}"),
        ("({} | {})", "(?:{}|{})"),
        ("(/3/ {} | /.5/ {})", "(?:{}|{})"),
        ("[{}] {}", "(?:{})?{}"),
        ("({})* {}", "(?:{})*{}"),
        ("(({})+ {{tag}} | {})", "(?:(?:{})+|{})"),
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(expansions)
def test_a_grammar_accepts_exactly_what_its_regular_expression_does(compiled, expansion):
    rule, pattern = expansion
    model = compiled(f"public <s> = {rule} | c; <r> = [b] a;")
    candidates = [words for length in range(6) for words in product("ab", repeat=length)]
    expected = {" ".join(words) for words in candidates if re.fullmatch(pattern, "".join(words))}
    found = sentences(model.graph, 5)
    assert set(found) == expected | {"c"}
    assert {" ".join(words) for words in candidates if model.meanings.resolve(words)} == expected
    assert sum(found.values()) <= 1 + 1e-4


def test_a_loop_does_not_leak_into_the_other_branch(compiled):
    assert set(sentences(compiled("public <a> = x+ | y z;").graph, 3)) == {"x", "x x", "x x x", "y z"}


@pytest.mark.parametrize(
    "rules",
    [
        "public <a> = x (and x)*;",
        "public <a> = x | x and <a>;",
        "public <a> = x [<b>]; <b> = and <main.a>;",
        "public <a> = x (and <home.main.a> | <NULL>);",
    ],
)
def test_right_recursion_is_a_loop_whose_sentences_sum_to_one(compiled, rules):
    found = sentences(compiled(rules).graph, 41)
    assert set(found) == {" and ".join("x" * n) for n in range(1, 22)}
    assert sum(found.values()) == pytest.approx(1, abs=1e-4)


def test_weights_share_out_probability_and_are_pushed_to_the_start(compiled):
    graph = compiled("public <a> = /6/ go (left | right) | /1.0f/ please do stop | /1e0/ wait | /0/ never;").graph
    expected = {"go left": 3 / 8, "go right": 3 / 8, "please do stop": 1 / 8, "wait": 1 / 8}
    assert sentences(graph) == pytest.approx(expected, abs=1e-5)
    assert not graph.arc_weight[graph.first_arc[1] :].any()


def test_weighted_loops_over_the_same_words_still_compile(compiled, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ADDED_STATES", 500)
    model = compiled("public <a> = (/1/ x | /1.01/ y)+ end | (/1.03/ x | /1/ y)+ stop;")
    assert set(sentences(model.graph, 2)) == {"x end", "y end", "x stop", "y stop"}
    assert "rounded" in model.notes[0]


FULL = r"""/** Documentation.
 * @example call 1 2 */
public <call> = call <digit>+ [now {urgency = "2"}]; // public <not> = this;
public <light> = "Turn on" /* any */ the <room> {state=on};
<room> = (kitchen | "cook's \"room\"") {kitchen} | hall {a \} b};
<digit> = one {1} | two {2} | public {};
"""


def test_public_rules_are_intents_and_tags_are_slots(compiled):
    resolve = compiled(FULL).meanings.resolve
    assert resolve(normalize("turn on the cook's room")) == IntentMatch("light", {"room": "kitchen", "state": "on"})
    assert resolve(normalize("turn on the hall")).slots["room"] == "a } b"
    assert resolve(normalize("call two one now")) == IntentMatch("call", {"digit": [2, 1], "urgency": "2"})
    assert resolve(normalize("call public")) == IntentMatch("call", {})
    assert resolve(["kitchen"]) is None


def test_an_ngram_from_a_grammar_keeps_its_meanings(compiled):
    model = compiled(FULL, as_ngram=True, order=2)
    assert score(model.graph, "turn on the hall") > score(model.graph, "turn on hall") > -math.inf
    assert model.meanings.resolve(["call", "one"]) == IntentMatch("call", {"digit": 1})


def test_an_intent_that_loses_its_words_is_named(compiled):
    smaller = without_words(compiled(FULL), ["turn"])
    assert smaller.notes[-1] == "Intents can no longer be recognized: light."
    assert set(sentences(smaller.graph, 2)) == {"call one", "call two", "call public"}


@pytest.mark.parametrize(
    ("declared", "encoding", "word"),
    [
        ("ISO8859-5 ru", "iso8859-5", "помогите"),
        ("ISO8859-1 fr", "cp1252", "sœur"),
        ("ISO8859-1", "utf-8", "été"),
        ("UTF-8", "utf-16", "été"),
        ("JIS ja", "iso2022_jp", "はい"),
        ("", "cp1252", "été"),
    ],
)
def test_the_header_names_the_encoding(tmp_path, declared, encoding, word):
    (tmp_path / "a.jsgf").write_bytes(f"#JSGF V1.0 {declared};\r\ngrammar a;\r\npublic <a> = {word};".encode(encoding))
    assert from_grammar(tmp_path / "a.jsgf", normalize).graph.words == (word,)


@pytest.mark.parametrize(
    ("written", "word"),
    [
        (r"caf\u00e9", "café"),
        (r"cafe\uu0301", "café"),
        (r'"\u0153uf"', "œuf"),
        (r"\ud840\udc00", "\U00020000"),
        (r'"don\'t"', "don't"),
    ],
)
def test_the_escapes_of_java_are_read(compiled, written, word):
    assert compiled(f"public <a> = {written};").graph.words == (word,)


@pytest.mark.parametrize(
    ("tag", "slots"),
    [
        (r'"to do": [1, {"b": null\}], "c": "2"', {"to do": [1, {"b": None}], "c": "2"}),
        ('"kitchen"', {"a": "kitchen"}),
        ('"b": NaN', {"a": '"b": NaN'}),
        (r"c:\\users\\u0041 \ud800", {"a": r"c:\users\u0041 \ud800"}),
        (" ", {}),
        (r'"b": ["\ud800"]', {"a": r'"b": ["\ud800"]'}),
    ],
)
def test_a_tag_is_json_or_else_text(compiled, tag, slots):
    assert compiled(f"public <a> = x {{{tag}}};").meanings.resolve(["x"]).slots == slots


@pytest.mark.parametrize(
    "rules",
    [
        "public < a > = x <b >;\n<b> = y;",
        "public <a> = x <my rule>; <my rule> = y;",
        "# it's \"odd\npublic <a> = x y;; # <b> = z\n",
    ],
)
def test_what_the_sphinx_parsers_let_pass_is_read(compiled, rules):
    assert compiled(rules).meanings.resolve(["x", "y"]) == IntentMatch("a")


@pytest.mark.parametrize("declared", ["no-such", "punycode", "unicode_escape", "base64"])
def test_a_header_cannot_name_what_is_no_encoding_of_files(tmp_path, declared):
    (tmp_path / "a.jsgf").write_bytes(f"#JSGF V1.0 {declared};\npublic <a> = été;".encode("cp1252"))
    with pytest.raises(InputError, match="which its header names"):
        from_grammar(tmp_path / "a.jsgf", normalize)


def test_an_imported_grammar_may_import_from_beside_the_first(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/rooms.gram").write_text("grammar lib.rooms; import <common.*>; public <room> = <the> hall;")
    (tmp_path / "common.gram").write_text("grammar common; public <the> = the;")
    (tmp_path / "main.gram").write_text("import <lib.rooms.room>; public <a> = <room>;")
    assert set(sentences(from_grammar(tmp_path / "main.gram", normalize).graph)) == {"the hall"}


def test_a_grammar_of_another_package_is_not_taken_for_the_imported_one(tmp_path):
    (tmp_path / "rooms.gram").write_text("grammar office.rooms; public <room> = lobby;")
    (tmp_path / "main.gram").write_text("grammar home.main; import <home.rooms.*>; public <a> = <room>;")
    with pytest.raises(InputError, match=r"is the grammar office\.rooms"):
        from_grammar(tmp_path / "main.gram", normalize)


def test_imports_come_from_files_beside_the_grammar(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/rooms.gram").write_text("grammar lib.rooms; public <room> = <own>; <own> = hall; public <x> = x;")
    (tmp_path / "polite.jsgf").write_text("grammar polite; import <main.*>; public <end> = please; public <x> = y;")
    main = tmp_path / "main.gram"

    def accepted(rules):
        main.write_text(f"grammar main; import <lib.rooms.*>; {rules}")
        return set(sentences(from_grammar(main, normalize).graph))

    assert accepted("public <a> = <own> <room> <rooms.x> <polite.end>; <own> = light;") == {"light hall x please"}
    with pytest.raises(InputError, match="imported from both"):
        accepted("import <polite.x>; public <a> = <x>;")
    with pytest.raises(InputError, match="no public rule <own>"):
        accepted("public <a> = <lib.rooms.own>;")


@pytest.mark.parametrize(
    ("rules", "cause", "line"),
    [
        ("<a> = x;", "no public rule", None),
        ("public <a> = <VOID> x | <NULL>;", "no sentence", None),
        ("public <a> = x <a>;", "no sentence", None),
        ("public <a> = <a> x | y;", "recursion", 3),
        ("public <a> = x <b> y | z;\n<b> = <a>;", "recursion", 4),
        ("public <a> = <rom>;\n<room> = x;", "Did you mean <room>", 3),
        ("public <a> = x\npublic <b> = y;", "semicolon", 4),
        ("public <a> = x;\n<a> = y;", "already defined", 4),
        ("public <a> = x | ;", "expected a word", 3),
        ("public <a> = (x;", r"expected '\)'", 3),
        ("public <a> = x; /* open", "unmatched", 3),
        ("public <a> = /1/ x | y;", "only some", 3),
        ("public <a> = /-1/ x | /1/ y;", "not a weight", 3),
        ("import <other.*>;\npublic <a> = x;", "other was not found", 3),
        ("import <../other.*>;\npublic <a> = x;", "not a grammar's name", 3),
        ("public <a> = x\n a@b;", "cannot be spoken", 4),
        pytest.param(f"import <{'語' * 99}.*>;\npublic <a> = x;", "was not found", 3, id="long name"),
        pytest.param("public <a> = " + "(" * 5000, "nested", 3, id="brackets"),
        pytest.param(
            "".join(f"public <r{n}> = x <r{n + 1}>;" for n in range(999)) + "<r999> = x;", "nested", None, id="rules"
        ),
    ],
)
def test_a_mistake_is_refused_with_its_line(compiled, rules, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        compiled(rules)
    assert caught.value.line == line


def test_a_grammar_that_explodes_is_refused(compiled, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ADDED_STATES", 1000)
    with pytest.raises(InputError, match="too large"):
        compiled("public <a> = (x | y)* x" + " (x | y)" * 30 + ";")


def test_sentences_are_never_listed(compiled):
    graph = compiled("public <a> =" + " <digit>" * 40 + "; <digit> = " + " | ".join("0123456789") + ";").graph
    assert len(graph.final_weight) == 41
    assert score(graph, ["7"] * 40) == pytest.approx(-40 * math.log(10))


@given(st.integers(0, len(FULL)), st.integers(0, 9), st.text('<>()[]{}|*+/";= x\\\n', max_size=3))
def test_a_damaged_grammar_gives_a_model_or_a_message(compiled, start, length, inserted):
    with suppress(InputError):
        assert compiled(FULL[:start] + inserted + FULL[start + length :]).graph.words
