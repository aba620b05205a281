"""Reading grammar files of any kind, and combining several into one automaton."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.compiling import compile_grammar
from asr_factory.lm.expressions import Grammar
from asr_factory.lm.extending import SUFFIXES, find_grammar
from asr_factory.lm.intents import read_intents
from asr_factory.lm.jsgf import reading as jsgf
from asr_factory.lm.model import listed
from asr_factory.lm.phrases import read_phrases
from asr_factory.lm.wording import Wording
from asr_factory.search.intent_parser import IntentParser
from asr_factory.text.normalizer import UnspeakableError


def read_grammars(
    paths: Sequence[Path], wording: Wording, with_skip_words: bool = True
) -> tuple[Automaton, IntentParser, list[str]]:
    """The sentences of all the files, their meanings, and notes. Each file has its own lists, rules and skip words."""
    automata, grammars, notes = [], [], []
    for path in dict.fromkeys(find_grammar(path, wording.code) for path in paths):
        if path.suffix.lower() == ".txt":
            automaton, found = read_phrases(path, wording)
            notes += found
        else:
            grammar, automaton = _compiled(path, wording, with_skip_words)
            grammars.append(grammar)
            notes += [grammar.untranslated] if grammar.untranslated else []
            if not automaton.endings and len(paths) > 1 and not grammar.untranslated:
                raise InputError(path, "the grammar accepts no sentence", "Give it an intent.")
        automata.append(automaton)
    automaton = automata[0] if len(automata) == 1 else _union(automata)
    left_out = sorted(automaton.unspeakable, key=lambda error: (error.source, error.line))
    if reasons := [f"{Path(error.source).name}:{error.line}: {error.cause}" for error in left_out]:
        notes.append(f"Wordings were left out: {listed(reasons, 4)}.")
    return automaton, _meanings(automaton, grammars, wording), notes


def _compiled(path: Path, wording: Wording, with_skip_words: bool) -> tuple[Grammar, Automaton]:
    suffix = path.suffix.lower()
    if suffix not in (*jsgf.SUFFIXES, *SUFFIXES):
        remedy = (
            "Name it .yaml or .json for intents, .jsgf or .gram for JSGF, or .txt for phrases. ARPA goes with --lm."
        )
        raise InputError(path, "its name does not tell what kind of grammar it is", remedy)
    try:
        grammar = jsgf.read_jsgf(path) if suffix in jsgf.SUFFIXES else read_intents(path, wording.code)
        return grammar, compile_grammar(grammar if with_skip_words else replace(grammar, skip_phrases=()), wording)
    except RecursionError:  # rules and brackets each have a limit, but the two multiply
        raise InputError(path, "its rules and brackets are nested too deeply", "Flatten them.") from None


def _union(automata: Sequence[Automaton]) -> Automaton:
    union = Automaton(automata[0].path)
    for automaton in automata:
        union.include(automaton)
    return union


def _meanings(automaton: Automaton, grammars: Sequence[Grammar], wording: Wording) -> IntentParser:
    """An intent is urgent, or risky, if any file says so."""
    urgent = {name: grammar.path for grammar in grammars for name in grammar.urgent}
    risky = {name: grammar.path for grammar in grammars for name in grammar.risky}
    for name in (name for name in risky if name in urgent):
        raise InputError(risky[name], f"makes {name} risky, but {urgent[name].name} makes it urgent", "Remove one.")
    skip_phrases = []
    for phrase in (phrase for grammar in grammars for phrase in grammar.skip_phrases):
        with suppress(UnspeakableError):  # the note names it
            skip_phrases.append(tuple(wording.normalize(phrase.text)))
    return automaton.meanings(tuple(urgent), tuple(dict.fromkeys(skip_phrases)), tuple(risky))
