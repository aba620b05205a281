import math
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar, without_words
from asr_factory.search.meanings import Meaning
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
    assert model.meanings.resolve(phrases[0].split()) == Meaning(None, {})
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
