"""What a bundle listens for, and its parts."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from asr_factory.bundle.checks import require, strings, table, tokens
from asr_factory.bundle.container import Parts
from asr_factory.bundle.homophones import HomophoneIndex
from asr_factory.bundle.limits import MAX_RIVAL_WORDS, MAX_SLOT_CHARACTERS, within
from asr_factory.bundle.search_parts import graph_from_parts, graph_to_parts, vocabulary_from_json, vocabulary_to_json
from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.vocabulary import Vocabulary
from asr_factory.search.word_graph import WordGraph

RIVAL_KINDS = ("negators", "proclitics", "questions", "frequent", "numbers")

Rivals = Mapping[str, tuple[tuple[str, ...], ...]]


@dataclass(frozen=True)
class Task:
    kind: str  # "grammar" or "ngram"
    graph: WordGraph
    vocabulary: Vocabulary
    meanings: IntentParser | None
    elisions: frozenset[str]  # words that are written joined to the next one
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the words of each learned token
    # Phrases by kind, for testing a grammar's sentence. Their words are in `vocabulary`, and need not be in `graph`.
    rivals: Rivals = field(default_factory=dict)

    @property
    def graph_vocabulary(self) -> Vocabulary:
        """Without the words that only rivals have."""
        return {word: self.vocabulary[word] for word in self.graph.words if word in self.vocabulary}

    def homophones(self, words: Sequence[str]) -> list[tuple[str, ...]]:
        """The grammar's other sentences that share a pronunciation with these words. An n-gram has none."""
        return self._homophones.sentences(words) if self.kind == "grammar" else []

    @cached_property
    def _homophones(self) -> HomophoneIndex:
        negators = {phrase[0] for phrase in self.rivals.get("negators", ()) if len(phrase) == 1}
        return HomophoneIndex(self.graph, self.vocabulary, negators)

    def spelled(self, words: Sequence[str]) -> tuple[str, ...]:
        return tuple(part for word in words for part in self.labels.get(word, (word,)))

    def written(self, words: Sequence[str]) -> str:
        return " ".join(map("".join, self.joined(self.spelled(words))))

    def as_in_grammar(self, text: str) -> str:
        """A result's text with the grammar's own hyphens, digits and apostrophes, for matching against its source."""
        if not self.meanings or not self.meanings.written_forms:
            return text
        return self.meanings.written_form([part for word in text.split() for part in self._parted(word)]) or text

    def _parted(self, word: str) -> list[str]:
        """Undoes the joining of elisions."""
        parts = []
        while word not in self.vocabulary and (
            head := max(filter(word.startswith, self.elisions), key=len, default="")
        ):
            parts.append(head)
            word = word.removeprefix(head)
        return [*parts, word] if word else parts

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
        "rivals": {kind: list(map(list, phrases)) for kind, phrases in task.rivals.items()},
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
    vocabulary = vocabulary_from_json(stated["vocabulary"], phones)
    rivals = _rivals_from_json(table(stated, "rivals"), vocabulary)
    return Task(stated["kind"], graph, vocabulary, meanings, elisions, rivals=rivals)


def _rivals_from_json(stated: dict[str, Any], vocabulary: Vocabulary) -> Rivals:
    require(stated.keys() <= set(RIVAL_KINDS), "a kind of rival is unknown")
    require(all(isinstance(phrases, list) for phrases in stated.values()), "the rivals are not lists")
    rivals = {kind: tuple(tokens(phrase, "a rival") for phrase in phrases) for kind, phrases in stated.items()}
    phrases = [phrase for listed in rivals.values() for phrase in listed]
    within(sum(map(len, phrases)), MAX_RIVAL_WORDS, "words in its rivals")
    require(all(phrase and all(map(vocabulary.get, phrase)) for phrase in phrases), "a rival has no pronunciation")
    return rivals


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
