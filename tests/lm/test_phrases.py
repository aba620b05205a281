import math
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar, without_words
from asr_factory.search.intent_parser import IntentMatch
from lm.graph_probes import normalize, score, sentences


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("phrases") / "phrases.txt"


@given(st.lists(st.text("abc", min_size=1, max_size=5).map(" ".join), min_size=1))
def test_the_graph_is_minimal_and_gives_each_phrase_the_same_probability(path, phrases):
    path.write_text("\n".join(phrases))
    model = from_grammar(path, normalize)
    assert sentences(model.graph) == pytest.approx(dict.fromkeys(phrases, 1 / len(set(phrases))))
    words = [phrase.replace(" ", "") for phrase in phrases]
    prefixes = {word[:n] for word in words for n in range(len(word) + 1)}
    futures = {frozenset(word[len(prefix) :] for word in words if word.startswith(prefix)) for prefix in prefixes}
    assert len(model.graph.final_weight) == len(futures)
    assert model.meanings.resolve(phrases[0].split()) == IntentMatch(None, {})
    assert model.meanings.resolve(["a"] * 6) is None


@pytest.mark.parametrize(("encoding", "form"), [("utf-8-sig", "NFD"), ("utf-16", "NFC"), ("cp1252", "NFC")])
def test_how_the_list_was_saved_does_not_matter(path, encoding, form):
    path.write_bytes(unicodedata.normalize(form, "# commands\r\n  Éteins !\r\n\r\nà l'aide").encode(encoding))
    assert set(sentences(from_grammar(path, normalize).graph)) == {"éteins", "à l'aide"}


def test_lines_that_cannot_be_spoken_are_named(path):
    path.write_text("help\nmail a@b\n...\n")
    assert "line 2 (no word for @), line 3 (no words)" in from_grammar(path, normalize).notes[0]


@pytest.mark.parametrize(("name", "cause"), [("a.txt", "no sentence"), ("a.arpa", "kind of grammar")])
def test_an_empty_list_and_an_unknown_kind_are_refused(tmp_path, name, cause):
    (tmp_path / name).write_text("\n# nothing\n")
    with pytest.raises(InputError, match=cause):
        from_grammar(tmp_path / name, normalize)


def test_leaving_a_word_out_drops_its_whole_phrases(path):
    path.write_text("call my son\ncall the nurse\nhelp\n")
    model = from_grammar(path, normalize)
    smaller = without_words(model, ["son"]).graph
    assert sentences(smaller) == pytest.approx({"call the nurse": 0.5, "help": 0.5})
    assert "my" not in smaller.words
    with pytest.raises(InputError, match=r"phrases\.txt: no sentence is left"):
        without_words(model, ["call", "help"])


def test_an_ngram_from_a_long_list_has_every_word_and_is_repeatable(path):
    path.write_text("\n".join(f"call w{n} now" for n in range(3000)))
    first, second = (from_grammar(path, normalize, as_ngram=True) for _ in range(2))
    assert (first.kind, len(first.graph.words)) == ("ngram", 3002)
    assert first.graph.arc_weight.tolist() == second.graph.arc_weight.tolist()
    assert score(first.graph, "call w7 now") > score(first.graph, "now call w7") > -math.inf


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("#JSGF V1.0;\ngrammar a;", ".gram"),
        ("// lights\npublic <a> = on | off;", ".gram"),
        ("language: en\nintents:\n  Help:", ".yaml"),
        ("\n\\data\\\nngram 1=2", "--lm"),
    ],
)
def test_another_format_that_was_saved_as_text_is_not_read_aloud(path, content, remedy):
    path.write_text(content)
    with pytest.raises(InputError, match=remedy):
        from_grammar(path, normalize)


@pytest.mark.parametrize("content", ["1. help\n2. 112 now", "1) help\n\n2)\t112 now", "* help\n* 112 now"])
def test_the_marks_of_a_list_are_not_spoken(path, content):
    path.write_text(content)
    model = from_grammar(path, normalize)
    assert set(sentences(model.graph)) == {"help", "112 now"} and "bullet" in model.notes[0]
    path.write_text("1. may\nhelp")
    assert "1 may" in sentences(from_grammar(path, normalize).graph)


@pytest.mark.parametrize("line", ["light (on|off)", "light [on] off", "light on\toff", "light on # off"])
def test_a_line_that_looks_like_syntax_is_shown_as_it_is_read(path, line):
    path.write_text(f"help\n{line}")
    assert 'line 2 as "light on off"' in from_grammar(path, normalize).notes[0]


@given(st.lists(st.sampled_from([*"ab@#(-1.\n\v\f\x85\u2028 ", "1. "]), max_size=15).map("".join))
def test_any_text_gives_phrases_within_its_lines_or_a_message(path, text):
    path.write_text(text, "utf-8")
    with suppress(InputError):
        for phrase in sentences(from_grammar(path, normalize).graph):
            assert any(" ".join(normalize(line)).endswith(phrase) for line in text.splitlines() if "@" not in line)
