"""What a bundle listens for, as Julius's dictionary and finite automaton.

Each pronunciation is listed twice, the second time with a pause at its end. Both neighbours of a pause then have
silence as their context, as in training, which Julius's own `-iwsp` would not give them.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import log

import numpy as np

from asr_factory.bundle.bundle import Task
from asr_factory.exporting.htk_models import HtkModels
from asr_factory.lm.ngrams import LN_10
from asr_factory.phones.lexicon import SILENCE

_START, _END = "<s>", "</s>"
_Arc = tuple[int, int]


def ngram_dictionary(task: Task, models: HtkModels) -> Iterator[str]:
    yield from (f"{marker} [] {SILENCE}" for marker in (_START, _END))
    for word in task.graph.words:
        yield from _entries(task, models, word, word, 0.0, 1.0)


def grammar_files(task: Task, models: HtkModels, lm_weight: float) -> tuple[list[str], list[str]]:
    """The dictionary and the automaton, which reads a sentence from its end, and whose labels are sets of words.

    The automaton has no weights, so they go to the dictionary, where a word is listed for each weight that it has.
    """
    graph = task.graph
    initial, ended, accepting, offset = 0, 1, 2, 3
    best_ending = float(graph.final_weight.max())
    arcs_of: dict[tuple[str, float], set[_Arc]] = defaultdict(set)
    sources = np.repeat(np.arange(len(graph.final_weight)), np.diff(graph.first_arc))
    goes_on = np.diff(graph.first_arc) > 0
    for source, word, target, weight in zip(
        *(column.tolist() for column in (sources, graph.arc_word, graph.arc_target, graph.arc_weight)), strict=True
    ):
        if goes_on[target]:
            arcs_of[graph.words[word], round(weight, 2)].add((target + offset, source + offset))
        if (ending := float(graph.final_weight[target]) - best_ending) > -np.inf:
            arcs_of[graph.words[word], round(weight + ending, 2)].add((ended, source + offset))
    categories: dict[frozenset[_Arc], list[tuple[str, float]]] = defaultdict(list)
    for (word, weight), arcs in arcs_of.items():
        if task.vocabulary[word]:
            categories[frozenset(arcs)].append((word, weight))

    dictionary = [f"{label} [] {SILENCE}" for label in (0, 1)]
    rows = [(initial, 1, ended), (offset, 0, accepting)]
    if graph.final_weight[0] > -np.inf:
        rows.append((ended, 0, accepting))
    for label, (members, words) in enumerate(categories.items(), 2):
        rows += [(state, label, following) for state, following in members]
        for word, weight in words:
            dictionary += _entries(task, models, str(label), word, weight, lm_weight)
    automaton = [f"{state} {label} {following} 0 0" for state, label, following in sorted(rows)]
    return dictionary, [*automaton, f"{accepting} -1 -1 1 0"]


def _entries(task: Task, models: HtkModels, category: str, word: str, weight: float, scale: float) -> Iterator[str]:
    """Julius applies the language model's weight to an entry's log-probability only under an n-gram."""
    for phones, probability, pause in task.vocabulary[word]:
        spoken = " ".join(map(models.name, models.units(phones)))
        for ending, share in (("", 1 - pause), (f" {SILENCE}", pause)):
            score = scale * (weight + log(probability * share)) / LN_10
            yield f"{category} @{score:.4f} {word} [{word}] {spoken}{ending}"
