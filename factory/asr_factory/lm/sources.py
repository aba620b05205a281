"""Every way to a language model. `normalize` is the language's, so that all words are spelled as in its lexicon."""

import gc
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.arpa_reading import read_arpa
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.lm.determinizing import determinize
from asr_factory.lm.grammar_files import read_grammars
from asr_factory.lm.grammar_graph import grammar_graph
from asr_factory.lm.kneser_ney import estimate
from asr_factory.lm.model import LanguageModel, Normalize, listed
from asr_factory.lm.ngram_graph import ngram_graph
from asr_factory.lm.ngrams import MARKERS, NgramTable, build_model
from asr_factory.lm.phrases import read_sentences
from asr_factory.lm.respelling import respell
from asr_factory.lm.restriction import grammar_without, lost_intents, ngram_without
from asr_factory.lm.sampling import sample_sentences
from asr_factory.lm.translation import BlankSheetError, untranslated
from asr_factory.lm.wording import Wording
from asr_factory.text.language import Language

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
def from_grammar(
    grammar: Path | Sequence[Path],
    language: Language | Normalize,
    as_ngram: bool = False,
    order: int = 3,
    with_skip_words: bool = True,
) -> LanguageModel:
    """Intents (.yaml, .yml, .json), JSGF (.jsgf, .gram) or a phrase list (.txt), or several of them together."""
    paths, wording = [grammar] if isinstance(grammar, Path) else grammar, Wording(language)
    try:
        model = _from_grammars(paths, wording, with_skip_words)
    except limits.TooLargeError:
        if not wording.has_other_readings:
            raise
        wording.wants_other_readings = False
        model = _from_grammars(paths, wording, with_skip_words)
        note = "The grammar is too large for several readings of each number, so it accepts only the usual one."
        model = replace(model, notes=(*model.notes, note))
    if as_ngram:
        return replace(model, kind="ngram", graph=from_sentences(sample_sentences(model.graph), order, paths[0]).graph)
    return model


def _from_grammars(paths: Sequence[Path], wording: Wording, with_skip_words: bool) -> LanguageModel:
    source = paths[0] if len(paths) == 1 else ", ".join(map(str, paths))
    automaton, meanings, notes = read_grammars(paths, wording, with_skip_words)
    _check_vocabulary(source, meanings.words)
    acceptor, overlaps = determinize(automaton)
    graph = grammar_graph(acceptor)
    if graph is None and automaton.unspeakable:
        raise automaton.unspeakable[0]
    if graph is None and untranslated(paths, wording.code):
        remedy = "Fill in some of its sentences, and the lists that they use. Or give another grammar with --grammar."
        raise BlankSheetError(source, "has no translated sentence yet", remedy)
    if graph is None:
        remedy = "Look for empty lists, <VOID>, or endless recursion."
        raise InputError(source, "the grammar accepts no sentence", remedy)
    if meanings.intents and (lost := lost_intents(meanings, set(graph.words))):
        notes.append(f"Intents have no sentence: {listed(lost)}.")
    return LanguageModel("grammar", graph, meanings, (*notes, *overlaps), str(source), wording.spellings())


def _check_vocabulary(source: Path | str, words: Collection[str]) -> None:
    if len(words) > limits.MAX_WORDS:
        cause = f"has more than the limit of {limits.MAX_WORDS:,} different words"
        raise InputError(source, cause, "Leave out the rare ones.")


def from_arpa(path: Path, normalize: Normalize) -> LanguageModel:
    arpa = read_arpa(path)
    model, notes = respell(arpa, normalize)
    if model.tree.words == MARKERS:
        raise InputError(path, "has no word that can be spoken", "Check that it is an n-gram of this language's words.")
    return LanguageModel("ngram", ngram_graph(model), None, (*arpa.notes, *notes), str(path))


def from_sentences(
    sentences: Iterable[Sequence[str]], order: int = 3, source: Path | str = "the text"
) -> LanguageModel:
    """Interpolated modified Kneser-Ney, from sentences that are already normalized."""
    if not 1 <= order <= limits.MAX_ORDER:
        remedy = f"Choose 1 to {limits.MAX_ORDER}; 3 is usual."
        raise InputError("lm_order", f"an n-gram cannot have order {order}", remedy)
    kept = [words for sentence in sentences if (words := [word for word in sentence if word not in _NOT_WORDS])]
    if not kept:
        raise InputError(source, "has no words to estimate an n-gram from", "Give some sentences, or a grammar.")
    if sum(map(len, kept)) > (most := limits.MAX_NGRAM_WORDS // sum(range(order + 1))):
        cause = f"has more than the limit of {most:,} words for an n-gram of order {order}"
        raise InputError(source, cause, "Lower `lm_order`, or give a pruned n-gram from another tool with --lm.")
    _check_vocabulary(source, {word for words in kept for word in words})
    model, fallbacks = estimate(kept, order)
    orders = ", ".join(map(str, fallbacks))
    note = f"The text is too small or too regular to estimate the discounts of order {orders}; fixed ones were used."
    return LanguageModel("ngram", ngram_graph(model), None, (note,) if fallbacks else ())


def from_text(path: Path, normalize: Normalize, order: int = 3) -> LanguageModel:
    """The same, from a file with one sentence a line."""
    sentences, notes = read_sentences(path, normalize)
    model = from_sentences(sentences, order, path)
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
