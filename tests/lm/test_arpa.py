import gzip
import math
import random
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm import regrouping
from asr_factory.lm.sources import from_arpa, from_grammar, from_sentences, without_words, word_loop, write_arpa
from lm.graph_probes import context_sums, normalize, score

LN_10 = math.log(10)
SMALL = """\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-99\t<s>\t-0.3
-0.6\t</s>\t0
-1\t<unk>\t0
-0.5\tcafé\t-0.2
-0.4\tnoir\t-0.1

\\2-grams:
-0.1\t<s> café
-0.25\tcafé noir

\\end\\
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("arpa") / "lm.arpa"


def read(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return from_arpa(path, normalize)


@pytest.mark.parametrize(
    "saved",
    [
        SMALL,
        SMALL.replace("</s>\t0", "</s>"),
        gzip.compress(SMALL.encode(), mtime=0),
        "Made by a tool. It begins at \\data\\ and ends at\n\\end\\\n\n" + SMALL + "and more text\n",
        SMALL.replace("\t", "  ").replace("\n", " \r\n").replace("=", " = ").encode("utf-16"),
        SMALL.encode("cp1252"),
        SMALL.upper(),
        SMALL.replace("\n\n", "\n").strip(),
        SMALL.replace("grams:", "grams").replace("2=2", "2=2  # bigrams").replace("-0.4", "## a comment\n-0.4"),
        SMALL.replace("ngram 1=5\nngram 2=2\n", ""),
        SMALL.replace("</s>", "!EXIT").replace("<s>", "!ENTER").replace("!EXIT\t0", "!EXIT\t99.999"),
        SMALL.replace("café noir", "café noir\t-5").replace("-99", "-inf").replace("-0.25", "-2.5e-1"),
        SMALL.replace("2=2", "2=4").replace("-0.25", "-1 <s> <s>\n-1 </s> noir\n-0.25"),
        SMALL.replace("2=2", "2=2\nngram 3=0").replace("\\end", "\\3-grams:\n\\end"),
    ],
)
def test_every_way_to_save_a_model_reads_the_same(path, saved):
    model = read(path, saved)
    assert (model.graph.words, model.notes) == (("café", "noir"), ())
    assert score(model.graph, "café noir") == pytest.approx((-0.1 - 0.25 - 0.1 - 0.6) * LN_10)
    assert score(model.graph, "noir café") == pytest.approx((-0.3 - 0.4 - 0.1 - 0.5 - 0.2 - 0.6) * LN_10)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("turn on the light", "not an ARPA file", None),
        (SMALL[:-20], "cut short", None),
        ("iARPA\n" + SMALL, "compile-lm", None),
        (gzip.compress(b"qARPA 2 256 256\n" + SMALL.encode(), mtime=0), "compile-lm", None),
        (b"mmap lm " + bytes(99), "KenLM's binary", None),
        (b"Trie Language Model" + bytes(99), "Sphinx's binary", None),
        (b"\x11\0\0\0Darpa Trigram LM\0", "Sphinx's binary", None),
        (SMALL.replace("-0.25", "-0,25"), "not a 2-gram", 14),
        (SMALL.replace("-0.25", "nan"), "not a 2-gram", 14),
        (SMALL.replace("-0.25", "0.25"), "not a 2-gram", 14),
        (SMALL.replace("café noir", "café"), "not a 2-gram", 14),
        (SMALL.replace("\\2-", "\\3-"), "2-grams: should be", 12),
        (SMALL.replace("2=2", "2=2\nngram 3=1"), "3-grams: section", None),
        (SMALL.replace("2=2", "2=999999999"), "limit", None),
        (SMALL.replace("café", "@").replace("noir", "..."), "no word", None),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(path, text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        read(path, text)
    assert (caught.value.source, caught.value.line) == (path, line)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [("2=2", "2=3", "promises 3"), ("-0.6\t</s>\t0\n", "", "no </s>"), ("<s> café", "café noir", "more than once")],
)
def test_oddities_are_noted(path, old, new, note):
    assert note in " ".join(read(path, SMALL.replace(old, new)).notes)


@given(st.integers(0, len(SMALL)), st.integers(0, 12), st.text("\\-1.e<s>/ \n\tA", max_size=4))
def test_a_damaged_file_gives_a_model_or_a_message(path, start, length, inserted):
    with suppress(InputError):
        graph = read(path, SMALL[:start] + inserted + SMALL[start + length :]).graph
        assert math.isfinite(score(graph, graph.words))


weights = st.integers(-30, -1).map(lambda tenths: tenths / 10)
grams = st.tuples(st.sampled_from(["<s>", *"abc"]), st.text("abc", max_size=2), st.sampled_from(["</s>", *"abc"]))


@given(st.dictionaries(grams, st.tuples(weights, weights), max_size=25), st.lists(st.text("abc", max_size=6)))
def test_a_pruned_model_backs_off_as_the_format_defines(path, drawn, tests):
    entries = {(word,): (-0.7, -0.2) for word in ["<s>", "</s>", *"abc"]}
    entries |= {(first, *middle, last): value for (first, middle, last), value in drawn.items()}
    orders = [[gram for gram in entries if len(gram) == n] for n in range(1, 5)]
    lines = ["\\data\\", *(f"ngram {n}={len(order)}" for n, order in enumerate(orders, 1))]
    for n, order in enumerate(orders, 1):
        lines += [f"\\{n}-grams:", *(f"{entries[g][0]} {' '.join(g)} {entries[g][1]}" for g in order)]
    model = read(path, "\n".join([*lines, "\\end\\"]))
    write_arpa(model, path)
    rewritten = from_arpa(path, normalize)

    def defined(gram):
        return entries[gram][0] if gram in entries else entries.get(gram[:-1], (0, 0))[1] + defined(gram[1:])

    for sentence in [*map(list, tests), *([word for word in gram if len(word) == 1] for gram in entries)]:
        words = ("<s>", *sentence, "</s>")
        expected = LN_10 * sum(defined(words[max(0, end - 4) : end]) for end in range(2, len(words) + 1))
        assert score(model.graph, sentence) == pytest.approx(expected, abs=1e-4)
        assert score(rewritten.graph, sentence) == pytest.approx(expected, abs=1e-3)


def test_spellings_of_one_word_add_up(path):
    write_arpa(from_sentences([["The", "cat"], ["a", "cat"], ["the", "dog"], ["the", "the"]], 1), path)
    cased, merged = from_arpa(path, str.split).graph, from_arpa(path, normalize)
    assert math.exp(score(merged.graph, "the")) == pytest.approx(sum(math.exp(score(cased, w)) for w in ("The", "the")))
    assert "merged with another spelling of the same word: The." in merged.notes[0]


@given(
    st.lists(st.lists(st.sampled_from(["a", "A", "b", "a-b", "c-d-A", "e", "@"]), min_size=1), max_size=8),
    st.integers(1, 4),
)
def test_contexts_sum_to_one_after_words_merge_split_and_vanish(path, text, order):
    write_arpa(from_sentences([*text, ["a", "A"]], order), path)
    graph = from_arpa(path, normalize).graph
    assert set(graph.words) == {"a", *normalize(" ".join(w for words in text for w in words if w != "@"))}
    assert context_sums(graph) == pytest.approx([1] * len(graph.final_weight), abs=1e-4)


@pytest.mark.parametrize("noise", ["-pau-", "++BREATH++", "{laugh}", "[noise]", "<sil>", "!SIL", "!NULL"])
def test_what_toolkits_write_for_noise_is_no_word(path, noise):
    assert read(path, SMALL.replace("<unk>", noise)).graph.words == ("café", "noir")


@pytest.mark.parametrize("inside", ["\v", "\xa0", "\u3000", "\x01"])
def test_only_a_space_or_a_tab_ends_a_word(path, inside):
    path.write_text(SMALL.replace("noir", f"no{inside}ir"), "utf-8")
    assert from_arpa(path, lambda word: [word]).graph.words == ("café", f"no{inside}ir")


@given(st.lists(st.lists(st.sampled_from(["ab", "Ab", "AB", "c", "C", "d"]), min_size=1), min_size=1, max_size=8))
def test_what_follows_a_merged_word_is_the_average_over_its_spellings(path, text):
    write_arpa(from_sentences([*text, ["ab", "c"], ["Ab", "C", "d"]], 2), path)
    cased, merged = from_arpa(path, str.split).graph, from_arpa(path, normalize).graph

    def chance(graph, history, word):
        state = graph.walk(graph.backoff_target.argmin(), history)[0]
        return sum(math.exp(graph.walk(state, [own])[1]) for own in graph.words if own.lower() == word)

    root = cased.backoff_target.argmin()
    shares = {word: math.exp(cased.walk(root, [word])[1]) for word in cased.words if word.lower() == "ab"}
    expected = sum(share * chance(cased, [word], "c") for word, share in shares.items()) / sum(shares.values())
    assert chance(merged, ["ab"], "c") == pytest.approx(expected, abs=1e-4)


def test_many_words_that_end_alike_keep_their_own_ngrams_at_a_linear_cost(path, monkeypatch):
    asked, of = [], regrouping._Sums.of
    monkeypatch.setattr(regrouping._Sums, "of", lambda own, h, w: asked.append(len(w)) or of(own, h, w))
    write_arpa(from_sentences([[f"a{n}-one", f"two-b{n}", f"c{n}"][:: 1 + n % 2] for n in range(400)], 2), path)
    graph = from_arpa(path, normalize).graph
    assert sum(asked) < 400 * 30
    assert context_sums(graph, 20) == pytest.approx([1] * 20, abs=1e-4)
    assert score(graph, "a399 one c399") > 1 + score(graph, "a399 one c398")


def test_a_split_word_keeps_its_place_in_the_sentence(path):
    write_arpa(from_sentences([["my", "worn-out", "coat"], ["go", "out", "now"], ["a", "@"]] * 9, 2), path)
    model = from_arpa(path, normalize)
    others = ["my out worn coat", "my worn go coat", "my worn out go", "go worn out coat"]
    assert score(model.graph, "my worn out coat") > 1 + max(score(model.graph, other) for other in others)
    assert [note.split(": ")[1] for note in model.notes] == ["@.", "worn-out."]


def assert_kenlm_agrees(path, graph):
    oracle, generator = pytest.importorskip("kenlm").Model(str(path)), random.Random(0)
    for length in list(range(8)) * 10:
        sentence = " ".join(generator.choices(graph.words, k=length))
        assert score(graph, sentence) == pytest.approx(oracle.score(sentence) * LN_10, abs=1e-3)


@pytest.mark.parametrize("order", range(1, 7))
def test_kenlm_scores_what_we_write_alike(path, order):
    generator = random.Random(order)
    model = from_sentences([generator.choices("abcde", k=generator.randint(1, 7)) for _ in range(80)], order)
    for written in (model, without_words(model, ["c"]), word_loop("abc")):
        write_arpa(written.graph, path)
        assert_kenlm_agrees(path, written.graph)


@pytest.mark.parametrize("name", ["an4", "dutch"])
def test_kenlm_scores_real_files_alike(speech, path, name):
    text = (speech / name / "lm.arpa").read_text()
    # KenLM wants a tab after the probability, and an4's one bigram has a space.
    graph = from_arpa(speech / name / "lm.arpa", str.split).graph
    path.write_text(text.replace("0.0000 <s> </s>", "0.0000\t<s> </s>").replace("\n\\end", "\n\n\\end"))
    assert_kenlm_agrees(path, graph)


def test_a_weight_above_one_is_never_written(path):
    write_arpa(read(path, SMALL.replace("noir\t-0.1", "noir\t0.9")), path)
    assert_kenlm_agrees(path, from_arpa(path, normalize).graph)


def test_an4_is_a_start_and_a_loop(speech):
    graph = from_arpa(speech / "an4" / "lm.arpa", normalize).graph
    assert (len(graph.words), len(graph.final_weight)) == (104, 2)
    assert score(graph, "yes a") == pytest.approx(3 * -2.0253 * LN_10)


def test_a_grammar_is_written_as_an_ngram(path):
    path.with_suffix(".txt").write_text("lights on\nlights off\nhelp\n")
    write_arpa(from_grammar(path.with_suffix(".txt"), normalize), path)
    graph = from_arpa(path, normalize).graph
    assert score(graph, "lights on") > score(graph, "on lights") > -math.inf
