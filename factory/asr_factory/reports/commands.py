"""A grammar's sentences with their meanings: all of them, or a bounded sample."""

import json
import random
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from math import inf
from pathlib import Path
from typing import Any

from asr_factory.errors import InputError
from asr_factory.lm.automaton import Acceptor
from asr_factory.lm.grammar_graph import graph_acceptor
from asr_factory.lm.model import LanguageModel, Normalize
from asr_factory.lm.sampling import sample_sentences
from asr_factory.lm.sources import from_grammar
from asr_factory.reports.bulk_parsing import resolve_each
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.text.language import Language

MAX_SENTENCES = 20_000

Sentence = tuple[str, ...]


@dataclass(frozen=True)
class Command:
    words: Sentence
    text: str
    intent: str | None
    slots: dict[str, Any]
    urgent: bool
    meaning: str  # equal for commands that do the same

    @property
    def means_its_text(self) -> bool:
        return self.meaning == " ".join(self.words)


@dataclass(frozen=True)
class Commands:
    sentences: tuple[Command, ...]
    sampled: bool


def without_skip_words(
    grammar: LanguageModel, paths: Path | Sequence[Path], language: Language | Normalize
) -> LanguageModel:
    """Any sentence may have a "please" at each end. That multiplies the sentences, and tells no two apart."""
    if not grammar.meanings or not grammar.meanings.skip_phrases:
        return grammar
    with suppress(InputError):  # it may have no other sentence
        return replace(grammar, graph=from_grammar(paths, language, with_skip_words=False).graph)
    return grammar


def commands_of(grammar: LanguageModel, elisions: Container[str] = (), limit: int = MAX_SENTENCES) -> Commands:
    acceptor = graph_acceptor(grammar.graph)
    sampled = _has_more_than(limit, acceptor)
    sentences = _sample(grammar, acceptor, limit) if sampled else _all_sentences(acceptor)
    said = sorted(filter(None, sentences))
    meanings = resolve_each(grammar.meanings, said) if grammar.meanings else [None] * len(said)
    commands = [_command(words, meaning, elisions) for words, meaning in zip(said, meanings, strict=True)]
    if len({command.meaning for command in commands}) == 1:
        # A phrase list, or one rule with no tags: whoever uses it tells the commands apart by their text.
        commands = [replace(command, meaning=" ".join(command.words)) for command in commands]
    return Commands(tuple(commands), sampled)


def _command(words: Sentence, meaning: IntentMatch | None, elisions: Container[str]) -> Command:
    intent, slots, urgent = (meaning.intent, meaning.slots, meaning.urgent) if meaning else (None, {}, False)
    text = "".join(word if word in elisions else f"{word} " for word in words).rstrip()
    return Command(words, text, intent, slots, urgent, json.dumps([intent, slots], sort_keys=True))


def _has_more_than(limit: int, acceptor: Acceptor) -> bool:
    targets = {state: [target for _, target, _ in arcs] for state, arcs in enumerate(acceptor.arcs)}
    endings: dict[int, int] = {}
    try:
        for state in TopologicalSorter(targets).static_order():
            ways = (acceptor.final[state] > -inf) + sum(endings[target] for target in targets[state])
            endings[state] = min(ways, limit + 1)
    except CycleError:
        return True
    return endings[0] > limit


def _all_sentences(acceptor: Acceptor) -> Iterator[Sentence]:
    stack: list[tuple[int, Sentence]] = [(0, ())]
    while stack:
        state, words = stack.pop()
        if acceptor.final[state] > -inf:
            yield words
        stack.extend((target, (*words, word)) for word, target, _ in acceptor.arcs[state])


def _sample(grammar: LanguageModel, acceptor: Acceptor, limit: int) -> list[Sentence]:
    """Random sentences of a large grammar are seldom alike, so half of the room is kept for their neighbours."""
    drawn = list(dict.fromkeys(map(tuple, sample_sentences(grammar.graph))))
    drawn = random.Random(0).sample(drawn, min(len(drawn), limit // 2))
    return list({*drawn, *islice(_neighbours(drawn, acceptor), limit - len(drawn))})


def _neighbours(sentences: list[Sentence], acceptor: Acceptor) -> Iterator[Sentence]:
    """Sentences that differ from these in one word. Each choice of the grammar is tried in one sentence."""
    steps = [{word: target for word, target, _ in arcs} for arcs in acceptor.arcs]

    def ends(state: int, words: Sentence) -> bool:
        for word in words:
            if word not in steps[state]:
                return False
            state = steps[state][word]
        return acceptor.final[state] > -inf

    tried = set()
    for words in sentences:
        state = 0
        for position, word in enumerate(words):
            if state not in tried:
                tried.add(state)
                head, tail = words[:position], words[position + 1 :]
                others = (other for other, target in steps[state].items() if other != word and ends(target, tail))
                yield from ((*head, other, *tail) for other in others)
            state = steps[state][word]
