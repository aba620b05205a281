import itertools
from dataclasses import replace

import jiwer
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.lm.sources import from_grammar, from_sentences, word_loop
from asr_factory.search import decoder as decoder_module
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.edit_distance import count_errors
from asr_factory.search.vocabulary import Variant
from toy import all_paths, random_model, sample_frames, state_chain, with_pauses

VOCABULARY = {
    "a": (Variant(("a",), 1.0, 0.3),),
    "ab": (Variant(("a", "b"), 1.0, 0.6), Variant(("b",), 0.4, 0.2)),
    "abc": (Variant(("a", "b", "c")),),
    "aba": (Variant(("a", "b", "a")),),
    "ca": (Variant(("c", "a")),),
    "kah": (Variant(("c", "a"), 1.0, 0.4),),
}
WIDE = SearchSettings(lm_weight=2.0, word_penalty=0.3, beam=100, word_beam=100)


def sentence_weight(graph, words):
    state, total = 0, 0.0
    for word in words:
        step = graph.step(state, graph.words.index(word))
        if step is None:
            return -np.inf
        state, total = step[0], total + step[1]
    return total + graph.final_weight[state]


def brute_force(model, graph, frames):
    """The score of every sentence that fits."""
    scores, most, best = model.mixtures.score(frames), len(frames) // 2, {}
    for words in (w for count in range(most + 1) for w in itertools.product(graph.words, repeat=count)):
        for variants in itertools.product(*(VOCABULARY[word] for word in words)):
            spoken = [tuple(model.phone_index[phone] for phone in variant.phones) for variant in variants]
            for units, pauses in with_pauses(spoken, most):
                total = max(score for score, _ in all_paths(model, scores, state_chain(model, units))) / WIDE.lm_weight
                total += sentence_weight(graph, words) - WIDE.word_penalty * len(words)
                for place, variant in enumerate(variants, 1):
                    pausing = pauses[place] or place == len(words)
                    total += np.log(variant.probability * (variant.pause_after if pausing else 1 - variant.pause_after))
                best[words] = max(best.get(words, -np.inf), total)
    return best


def language_model(kind, rng, tmp_path):
    sentences = [[*rng.choice(list(VOCABULARY), rng.integers(1, 4)).tolist()] for _ in range(12)]
    if kind == "grammar":
        (tmp_path / "phrases.txt").write_text("\n".join(map(" ".join, sentences)))
        return from_grammar(tmp_path / "phrases.txt", lambda text: tuple(text.split())).graph
    return from_sentences(sentences, kind).graph


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", [1, 2, 4, "grammar"])
def test_the_best_sentence_equals_brute_force(kind, seed, tmp_path):
    rng = np.random.default_rng(seed)
    model, graph = random_model(rng, splits=25, spread=2), language_model(kind, rng, tmp_path)
    frames = sample_frames(rng, model.mixtures, [*state_chain(model, [(1, 2), (3, 1)]), 0])
    expected = brute_force(model, graph, frames)
    best = Decoder(model, graph, VOCABULARY).decode(frames, model.mixtures.score, WIDE).best()
    assert best.score == pytest.approx(max(expected.values()), abs=1e-3)
    assert expected[best.words] == pytest.approx(best.score, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_rivals_are_distinct_ordered_and_never_better_than_they_can_be(seed, tmp_path):
    rng = np.random.default_rng(seed)
    model, graph = random_model(rng, splits=0), language_model(2, rng, tmp_path)
    frames = rng.normal(size=(8, 3)).astype(np.float32)
    expected = brute_force(model, graph, frames)
    found = Decoder(model, graph, VOCABULARY).decode(frames, model.mixtures.score, WIDE).n_best(5)
    assert len({hypothesis.words for hypothesis in found}) == 5
    assert [h.score for h in found] == sorted((h.score for h in found), reverse=True)
    assert all(h.score <= expected[h.words] + 1e-3 for h in found)
    assert found[1].score == pytest.approx(sorted(expected.values())[-2], abs=0.5)


@pytest.fixture
def spoken():
    rng = np.random.default_rng(0)
    model = random_model(rng, dimension=12, spread=3)
    chain = state_chain(model, [(0,), (1, 2, 3), (0,), (1, 2, 1), (1, 2, 3)] * 30)
    return model, sample_frames(rng, model.mixtures, np.repeat(chain, 3))


def test_word_times_and_any_block_size(spoken, monkeypatch):
    model, frames = spoken
    decoder, settings = Decoder(model, word_loop(VOCABULARY).graph, VOCABULARY), replace(WIDE, max_active=50)
    whole = decoder.decode(frames, model.mixtures.score, settings).best()
    assert whole.spans[:3] == (("abc", 6, 24), ("aba", 30, 48), ("abc", 48, 66))
    assert len(whole.spans) == 90
    monkeypatch.setattr(decoder_module, "_BLOCK", 7)
    assert decoder.decode(frames, model.mixtures.score, settings).best().spans == whole.spans


@pytest.mark.parametrize("length", [0, 1])
def test_a_clip_shorter_than_any_sentence_gives_nothing(spoken, length, tmp_path):
    model, frames = spoken
    graph = language_model("grammar", np.random.default_rng(0), tmp_path)
    assert Decoder(model, graph, VOCABULARY).decode(frames[:length], model.mixtures.score, WIDE).n_best(3) == []


def test_twelve_thousand_words_under_a_four_gram():
    rng = np.random.default_rng(0)
    model = random_model(rng, "abcdefghijkl", splits=200, dimension=16, spread=3)
    words = sorted({"".join(letters) for letters in rng.choice(list("abcdefghijkl"), (12_500, 6))})
    graph = from_sentences(rng.permutation(words * 2).reshape(-1, 2).tolist(), 4).graph
    said = rng.choice(words, 8).tolist()
    chain = state_chain(model, [tuple(model.phone_index[letter] for letter in word) for word in said])
    decoder = Decoder(model, graph, {word: (Variant(tuple(word)),) for word in words})
    frames = sample_frames(rng, model.mixtures, np.repeat(chain, 3))
    assert len(graph.words) > 12_000
    assert list(decoder.decode(frames, model.mixtures.score, SearchSettings()).best().words) == said


@given(st.lists(st.sampled_from("abc"), min_size=1, max_size=12), st.lists(st.sampled_from("abcd"), max_size=12))
def test_error_counts_equal_jiwers(reference, heard):
    expected = jiwer.process_words(" ".join(reference), " ".join(heard))
    assert count_errors(reference, heard) == expected.substitutions + expected.deletions + expected.insertions
