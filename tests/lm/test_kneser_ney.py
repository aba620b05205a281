import math
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_sentences, from_text, without_words, word_loop
from lm.graph_probes import context_sums, normalize, score

texts = st.lists(st.lists(st.sampled_from("abcd"), min_size=1, max_size=6), min_size=1, max_size=12)


def textbook_score(text, order, sentence):
    """Chen and Goodman's equations, on dictionaries."""
    padded = [("<s>", *words, "</s>") for words in text]
    raw = Counter(s[i : i + n] for s in padded for n in range(1, order + 1) for i in range(len(s) - n + 1))
    del raw["<s>",]
    before = Counter(gram[1:] for gram in raw)
    counts = {gram: count if len(gram) == order or gram[0] == "<s>" else before[gram] for gram, count in raw.items()}

    def probability(gram):
        if not gram:
            return 1 / sum(len(other) == 1 for other in counts)
        n = Counter(count for other, count in counts.items() if len(other) == len(gram))
        discounts = [k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k] for k in (1, 2, 3) if n[1] * n[k] * n[4]]
        discounts = [0, *(discounts if len(discounts) == 3 and min(discounts) > 0 else (0.5, 1, 1.5))]
        siblings = [count for other, count in counts.items() if other[:-1] == gram[:-1]]
        if not siblings:
            return probability(gram[1:])
        own, spare = counts.get(gram, 0), sum(discounts[min(count, 3)] for count in siblings)
        return (own - discounts[min(own, 3)] + spare * probability(gram[1:])) / sum(siblings)

    words = ("<s>", *sentence, "</s>")
    return sum(math.log(probability(words[max(0, end - order) : end])) for end in range(2, len(words) + 1))


@given(texts, st.integers(1, 7))
def test_every_context_sums_to_one_and_scores_follow_the_equations(text, order):
    graph = from_sentences(text, order).graph
    assert context_sums(graph) == pytest.approx([1] * len(graph.final_weight), abs=1e-5)
    for sentence in (text[0], text[-1][::-1] + text[0]):
        assert score(graph, sentence) == pytest.approx(textbook_score(text, order, sentence), abs=1e-4)


def test_a_larger_text_has_its_discounts_estimated():
    generator, words = random.Random(1), [f"w{n}" for n in range(300)]
    text = [generator.choices(words, [1 / n for n in range(1, 301)], k=5) for _ in range(300)]
    model = from_sentences(text, 2)
    assert model.notes == ()
    assert score(model.graph, text[0][::-1]) == pytest.approx(textbook_score(text, 2, text[0][::-1]), abs=1e-4)


def test_a_tiny_text_takes_fixed_discounts_and_says_so(tmp_path):
    (tmp_path / "text").write_text("Help!\n\nwrite to a@b\n")
    model = from_text(tmp_path / "text", normalize, 3)
    assert model.graph.words == ("help",)
    assert "line 3" in model.notes[0]
    assert "fixed" in model.notes[1]


@pytest.mark.parametrize(("text", "order"), [([], 3), ([[], ["<s>"]], 3), ([["a"]], 0), ([["a"]], 99)])
def test_no_words_or_a_senseless_order_is_refused(text, order):
    with pytest.raises(InputError):
        from_sentences(text, order)


def test_a_word_loop_is_uniform():
    graph = word_loop(["b", "a", "b", "c"]).graph
    assert (graph.words, len(graph.final_weight)) == (("a", "b", "c"), 1)
    assert score(graph, "c c a") == pytest.approx(4 * math.log(1 / 4))


@given(texts, st.integers(1, 4))
def test_leaving_a_word_out_keeps_the_other_scores(text, order):
    model = from_sentences([*text, list("abcd")], order)
    smaller = without_words(model, ["b", "unknown"]).graph
    assert smaller.words == ("a", "c", "d")
    for sentence in ([word for word in words if word != "b"] for words in text):
        assert score(smaller, sentence) == score(model.graph, sentence)
