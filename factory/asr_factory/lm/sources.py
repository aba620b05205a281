"""Every way to a language model. `normalize` is the language's, so that all words are spelled as in its lexicon."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from asr_factory.errors import InputError
from asr_factory.lm import jsgf
from asr_factory.lm.arpa_reading import MAX_ORDER, read_arpa
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.compiling import compile_grammar, spoken
from asr_factory.lm.determinizing import determinize
from asr_factory.lm.grammar_graph import grammar_graph
from asr_factory.lm.intents import read_intents
from asr_factory.lm.kneser_ney import estimate
from asr_factory.lm.model import LanguageModel, Normalize, listed
from asr_factory.lm.ngram_graph import ngram_graph
from asr_factory.lm.ngrams import MARKERS, NgramTable, build_model
from asr_factory.lm.phrases import phrase_tree, read_sentences
from asr_factory.lm.respelling import respell
from asr_factory.lm.restriction import grammar_without, lost_intents, ngram_without
from asr_factory.lm.sampling import sample_sentences
from asr_factory.search.meanings import Meanings

__all__ = [
    "LanguageModel",
    "from_arpa",
    "from_grammar",
    "from_sentences",
    "from_text",
    "without_words",
    "word_loop",
    "write_arpa",
]

_NOT_WORDS = {*MARKERS, "<unk>"}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of small objects that all stay alive. Searching them for garbage doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def from_grammar(path: Path, normalize: Normalize, as_ngram: bool = False, order: int = 3) -> LanguageModel:
    """Intents (.yaml, .yml), JSGF (.jsgf, .gram) or a phrase list (.txt)."""
    automaton, meanings, notes = _read_grammar(path, normalize)
    acceptor, overlaps = determinize(automaton)
    graph = grammar_graph(acceptor)
    if graph is None:
        raise InputError(path, "the grammar accepts no sentence", "Look for empty lists, <VOID>, or endless recursion.")
    if meanings.intents and (lost := lost_intents(meanings, set(graph.words))):
        notes.append(f"Intents have no sentence: {listed(lost)}.")
    model = LanguageModel("grammar", graph, meanings, (*notes, *overlaps), str(path))
    if as_ngram:
        return replace(model, kind="ngram", graph=from_sentences(sample_sentences(graph), order).graph)
    return model


def _read_grammar(path: Path, normalize: Normalize) -> tuple[Automaton, Meanings, list[str]]:
    suffix = path.suffix.lower()
    if suffix == ".txt":
        phrases, notes = read_sentences(path, normalize)
        automaton = phrase_tree(path, phrases)
        return automaton, automaton.meanings(), notes
    if suffix not in (*jsgf.SUFFIXES, ".yaml", ".yml"):
        remedy = "Name it .yaml for intents, .jsgf or .gram for JSGF, or .txt for phrases. ARPA goes with --lm."
        raise InputError(path, "its name does not tell what kind of grammar it is", remedy)
    try:
        grammar = jsgf.read_jsgf(path) if suffix in jsgf.SUFFIXES else read_intents(path)
        automaton = compile_grammar(grammar, normalize)
    except RecursionError:  # rules and brackets each have a limit, but the two multiply
        raise InputError(path, "its rules and brackets are nested too deeply", "Flatten them.") from None
    skip_phrases = tuple(spoken(phrase.text, phrase.place, normalize) for phrase in grammar.skip_phrases)
    return automaton, automaton.meanings(grammar.urgent, skip_phrases), []


def from_arpa(path: Path, normalize: Normalize) -> LanguageModel:
    arpa = read_arpa(path)
    model, notes = respell(arpa, normalize)
    if model.tree.words == MARKERS:
        raise InputError(path, "has no word that can be spoken", "Check that it is an n-gram of this language's words.")
    return LanguageModel("ngram", ngram_graph(model), None, (*arpa.notes, *notes), str(path))


def from_sentences(sentences: Iterable[Sequence[str]], order: int = 3) -> LanguageModel:
    """Interpolated modified Kneser-Ney, from sentences that are already normalized."""
    if not 1 <= order <= MAX_ORDER:
        raise InputError("lm_order", f"an n-gram cannot have order {order}", f"Choose 1 to {MAX_ORDER}; 3 is usual.")
    kept = [words for sentence in sentences if (words := [word for word in sentence if word not in _NOT_WORDS])]
    if not kept:
        raise InputError("the text", "has no words to estimate an n-gram from", "Give some sentences, or a grammar.")
    model, fallbacks = estimate(kept, order)
    orders = ", ".join(map(str, fallbacks))
    note = f"The text is too small or too regular to estimate the discounts of order {orders}; fixed ones were used."
    return LanguageModel("ngram", ngram_graph(model), None, (note,) if fallbacks else ())


def from_text(path: Path, normalize: Normalize, order: int = 3) -> LanguageModel:
    """The same, from a file with one sentence a line."""
    sentences, notes = read_sentences(path, normalize)
    model = from_sentences(sentences, order)
    return replace(model, notes=(*notes, *model.notes), source=str(path))


def word_loop(words: Iterable[str]) -> LanguageModel:
    """Any word may follow any other. Every word, and the end, is equally likely."""
    vocabulary = [*MARKERS, *sorted(set(words) - _NOT_WORDS)]
    size = len(vocabulary) - 1
    if size == 1:
        raise InputError("the word loop", "has no words", "Give transcripts that have words in them.")
    table = NgramTable(np.arange(1, size + 1)[:, None], np.full(size, -np.log(size)), np.zeros(size))
    return LanguageModel("ngram", ngram_graph(build_model(vocabulary, [table])), source="the word loop")


def without_words(model: LanguageModel, words: Iterable[str]) -> LanguageModel:
    """The model without the sentences that have any of these words. Its notes name the intents that this ends."""
    unwanted = set(words).intersection(model.graph.words)
    if not unwanted:
        return model
    graph = (grammar_without if model.kind == "grammar" else ngram_without)(model.graph, unwanted)
    names = listed(sorted(unwanted))
    if graph is None:
        raise InputError(model.source, f"no sentence is left without the words {names}", "Add them to the lexicon.")
    notes = [f"Words were left out of the language model: {names}."]
    if model.meanings and (lost := lost_intents(model.meanings, set(graph.words))):
        notes.append(f"Intents can no longer be recognized: {listed(lost)}.")
    return replace(model, graph=graph, notes=(*model.notes, *notes))
