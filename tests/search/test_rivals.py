import numpy as np
import pytest

from asr_factory.lm.sources import from_sentences
from asr_factory.search.confidence import word_posterior
from asr_factory.search.intent_parser import IntentParser, SlotValue
from asr_factory.search.lattice import Hypothesis, Span, _Endings
from asr_factory.search.nearest_intent import nearest_intent


@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_word_before_a_long_ending_costs_a_few_steps_and_weighs_as_the_whole(order, monkeypatch):
    rng = np.random.default_rng(0)
    graph = from_sentences(rng.choice(list("abcde"), (30, 6)).tolist(), order).graph
    endings, ending, words, steps = _Endings(graph), _Endings.NONE, rng.integers(5, size=2000).tolist(), []
    step = endings.step
    monkeypatch.setattr(endings, "step", lambda *pair: steps.append(pair) or step(*pair))
    for word in reversed(words):
        weight = endings.weight(0, ending := endings.after(word, ending))
    assert weight == pytest.approx(graph.log_probability([graph.words[word] for word in words]), rel=1e-12)
    assert len(steps) <= (order + 1) * len(words)


def test_a_words_posterior_counts_each_sentence_that_has_it_at_its_middle():
    rng = np.random.default_rng(0)
    cuts = [np.sort(rng.choice(30, 12, replace=False)).tolist() for _ in range(20)]
    sentences = [
        [Span(rng.choice(["a", "b"]), *own[i : i + 2]) for i in range(11) if rng.random() < 0.8] for own in cuts
    ]
    hypotheses = [Hypothesis(tuple(spans), 0.0) for spans in sentences]
    for span in (span for spans in sentences for span in spans):
        middle = (span.start + span.end) / 2
        having = sum(any(s.word == span.word and s.start <= middle <= s.end for s in spans) for spans in sentences)
        assert word_posterior(span, hypotheses, [1.0] * 20) == having


@pytest.mark.parametrize(("slots", "intent"), [(5, "Call"), (2000, None)])
def test_the_nearest_meaning_is_given_up_where_its_paths_would_fill_the_memory(slots, intent, monkeypatch):
    monkeypatch.setattr("asr_factory.search.nearest_intent._MOST_WORK", 100_000)
    labels, values = (*range(-2, -2 - slots, -1), 0, 0, 0), tuple(SlotValue("n", n) for n in range(slots))
    first = (*range(len(labels) + 1), len(labels))
    meanings = IntentParser(("a",), first, labels, first[1:-1], values, {len(labels): "Call"})
    assert getattr(nearest_intent(meanings, ["a", "b", "a", "a"]), "intent", None) == intent
