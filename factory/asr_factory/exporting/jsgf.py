"""A bundle's grammar as a JSGF file, and what that cannot hold."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from asr_factory.bundle.bundle import Task
from asr_factory.errors import InputError
from asr_factory.exporting.folder import Folder
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.determinizing import determinize
from asr_factory.lm.grammar_graph import grammar_graph
from asr_factory.lm.jsgf.writing import jsgf_lines, rule_names
from asr_factory.lm.model import listed
from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.word_graph import WordGraph
from asr_factory.support.progress import log


def write_jsgf(folder: Folder, task: Task, source: Path) -> None:
    if task.meanings is None:
        raise InputError(source, "listens for an n-gram, which JSGF cannot hold", "Export it with --to arpa.")
    folder.write("commands.jsgf", jsgf_lines(task.meanings, set(task.graph.words)))
    for note in _losses(task, task.meanings, source):
        log.warning(note)


def _losses(task: Task, meanings: IntentParser, source: Path) -> Iterator[str]:
    if meanings.urgent:
        yield f"JSGF cannot mark an intent as urgent, so these become ordinary ones: {listed(meanings.urgent)}."
    if values := sorted({str(slot.value) for slot in meanings.slot_values if slot.urgent}):
        yield f"JSGF cannot mark a slot's value as urgent, so these become ordinary ones: {listed(values)}."
    if meanings.risky:
        yield f"JSGF cannot mark an intent as risky, so these become ordinary ones: {listed(meanings.risky)}."
    names = rule_names(meanings)
    if None in names:
        yield f"The phrases become the rule <{names[None]}>, which is read back as an intent."
    if renamed := [f"{intent} as <{name}>" for intent, name in names.items() if intent not in (None, name)]:
        yield f"Intents whose names no rule may have are renamed: {listed(renamed)}."
    acceptor, overlaps = determinize(_unweighted(meanings, set(task.graph.words), source))
    if overlaps and meanings.skip_phrases:
        yield f"A sentence of several intents may change its intent, if it begins with a skip word. {overlaps[0]}"
    if task.kind != "grammar":
        yield "The file has the grammar that the n-gram was made from, and accepts only its sentences."
    elif not _same_weights(task.graph, grammar_graph(acceptor)):
        yield "The weights of the grammar's alternatives are not written: all sentences become equally likely."


def _unweighted(meanings: IntentParser, words: set[str], source: Path) -> Automaton:
    automaton = Automaton(source, [[] for _ in meanings.first_arc[1:]], meanings.endings)
    for state, arcs in enumerate(automaton.arcs):
        for arc in range(meanings.first_arc[state], meanings.first_arc[state + 1]):
            word = meanings.words[meanings.arc_label[arc]] if meanings.arc_label[arc] >= 0 else None
            if word is None or word in words:
                arcs.append((word, meanings.arc_target[arc], 0.0))
    return automaton


def _same_weights(graph: WordGraph, other: WordGraph | None) -> bool:
    def weights(own: WordGraph) -> np.ndarray:
        return np.sort(np.concatenate([own.arc_weight, own.final_weight]))

    if other is None or len(weights(graph)) != len(weights(other)):
        return False
    return np.allclose(weights(graph), weights(other), atol=1e-3)
