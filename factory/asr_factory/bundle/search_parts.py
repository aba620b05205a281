"""What the search needs, as the parts of a bundle: the word graph, pronunciations and settings."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np

from asr_factory.bundle.checks import array, distinct, number, offsets, require, tokens, whole
from asr_factory.bundle.container import Parts
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import Variant, Vocabulary
from asr_factory.search.word_graph import WordGraph

_MAX_BACKOFFS = 32
_MAX_PHONES = 5000  # of one pronunciation
_LEAST_WEIGHT = -1e30  # but for minus infinity; sums of them stay inside float32


def graph_to_parts(graph: WordGraph) -> dict[str, Any]:
    return {f"graph/{field.name}": getattr(graph, field.name) for field in fields(graph)}


def graph_from_parts(parts: Parts) -> WordGraph:
    words = tokens(parts["graph/words"], "the word list")
    distinct(words, "the word list")
    arc_word = array(parts, "graph/arc_word", np.int32, (None,), 0, len(words) - 1)
    first_arc = offsets(parts, "graph/first_arc", len(arc_word), 0)
    arcs, states = len(arc_word), len(first_arc) - 1
    is_first = np.zeros(arcs + 1, bool)
    is_first[first_arc] = True
    require((is_first[1:-1] | (arc_word[1:] > arc_word[:-1])).all(), "a state's arcs are not in the order of the words")
    backoff = further = array(parts, "graph/backoff_target", np.int32, (states,), -1, states - 1)
    for _ in range(_MAX_BACKOFFS):
        further = backoff[further[further >= 0]]
    require(not len(further), "the word graph backs off in a circle")
    return WordGraph(
        words,
        first_arc,
        arc_word,
        array(parts, "graph/arc_target", np.int32, (arcs,), 0, states - 1),
        _weights(parts, "graph/arc_weight", arcs),
        backoff,
        _weights(parts, "graph/backoff_weight", states),
        _weights(parts, "graph/final_weight", states),
    )


def _weights(parts: Parts, name: str, count: int) -> np.ndarray:
    weights = array(parts, name, np.float32, (count,), -np.inf, 1e4)
    require(((weights >= _LEAST_WEIGHT) | (weights == -np.inf)).all(), f"{name} has a value out of range")
    return weights


def vocabulary_to_json(vocabulary: Vocabulary) -> dict[str, Any]:
    return {
        word: [[" ".join(v.phones), v.probability, v.pause_after] for v in variants]
        for word, variants in vocabulary.items()
    }


def vocabulary_from_json(stated: dict[str, Any], phones: Collection[str]) -> Vocabulary:
    known = frozenset(phones)

    def spoken(text: str) -> Pronunciation:
        split = tuple(text.split(" ", _MAX_PHONES))
        require(len(split) <= _MAX_PHONES, "a pronunciation is too long")
        require(known.issuperset(split), "a pronunciation has a phone that the model lacks")
        return split

    return {
        word: tuple(
            Variant(spoken(text), number(share, "a probability", 1e-9, 1), number(pause, "a pause", 1e-4, 1 - 1e-4))
            for text, share, pause in variants
        )
        for word, variants in stated.items()
    }


def settings_from_json(stated: dict[str, Any]) -> SearchSettings:
    return SearchSettings(
        number(stated["lm_weight"], "lm_weight", 0.1, 1000),
        number(stated["word_penalty"], "word_penalty", -100, 100),
        number(stated["beam"], "beam", 1e-3, 100),
        number(stated["word_beam"], "word_beam", 1e-3, 100),
        whole(stated["max_active"], "max_active", 1, 100_000),
    )
