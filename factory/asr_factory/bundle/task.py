"""What a bundle listens for, and its parts."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from asr_factory.bundle.checks import require, strings, table, tokens
from asr_factory.bundle.container import Parts
from asr_factory.bundle.limits import MAX_SLOT_CHARACTERS, within
from asr_factory.bundle.search_parts import graph_from_parts, graph_to_parts, vocabulary_from_json, vocabulary_to_json
from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.vocabulary import Vocabulary
from asr_factory.search.word_graph import WordGraph


@dataclass(frozen=True)
class Task:
    kind: str  # "grammar" or "ngram"
    graph: WordGraph
    vocabulary: Vocabulary
    meanings: IntentParser | None
    elisions: frozenset[str]  # words that are written joined to the next one
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the words of each learned token

    def spelled(self, words: Sequence[str]) -> tuple[str, ...]:
        return tuple(part for word in words for part in self.labels.get(word, (word,)))

    def written(self, words: Sequence[str]) -> str:
        return " ".join(map("".join, self.joined(self.spelled(words))))

    def joined(self, words: Sequence[str]) -> list[Sequence[str]]:
        """The parts of each written word."""
        ends = [end for end, word in enumerate(words, 1) if word not in self.elisions or end == len(words)]
        return [words[start:end] for start, end in pairwise([0, *ends])]


def task_to_parts(task: Task) -> dict[str, Any]:
    stated = {
        "kind": task.kind,
        "vocabulary": vocabulary_to_json(task.vocabulary),
        "meanings": task.meanings.to_json() if task.meanings else None,
        "elisions": sorted(task.elisions),
    }
    return graph_to_parts(task.graph) | {"task": stated}


def task_from_parts(parts: Parts, phones: Collection[str], source: str) -> Task:
    stated, graph = table(parts, "task"), graph_from_parts(parts)
    require(stated["kind"] in ("grammar", "ngram"), "the kind of language model is unknown")
    if stated["kind"] == "grammar":
        require(graph.backoff_target.max() < 0, "a grammar backs off")
        require(_may_end(graph).all(), "the grammar has a sentence that cannot end")
    meanings = None if stated["meanings"] is None else IntentParser.from_json(stated["meanings"], source)
    if meanings:
        tokens(list(meanings.words), "the intents' words")
        longest = max((len(json.dumps(slot, ensure_ascii=False)) for slot in meanings.slot_values), default=0)
        within(longest, MAX_SLOT_CHARACTERS, "characters in one slot's value")
    elisions = frozenset(strings(stated["elisions"], "the elisions"))
    return Task(stated["kind"], graph, vocabulary_from_json(stated["vocabulary"], phones), meanings, elisions)


def _may_end(graph: WordGraph) -> np.ndarray:
    """(states,): whether some words lead from each to an end. Breadth first, backward."""
    order = np.argsort(graph.arc_target)
    sources, counts = graph.arc_source[order], np.bincount(graph.arc_target, minlength=len(graph.final_weight))
    last, reached = np.cumsum(counts), graph.final_weight > -np.inf
    level = np.flatnonzero(reached)
    while len(level):
        sizes = counts[level]
        before = sources[np.repeat(last[level] - np.cumsum(sizes), sizes) + np.arange(sizes.sum())]
        level = np.unique(before[~reached[before]])
        reached[level] = True
    return reached
