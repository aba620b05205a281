"""Notes on sentences of a grammar that no recognizer can tell apart, though they differ in meaning."""

import json
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise

from asr_factory.lm.model import listed
from asr_factory.phones.lexicon import Lexicon, Pronunciation
from asr_factory.search.intent_parser import IntentMatch, IntentParser

_MAX_EXAMPLES = 50_000
_MAX_WORDS = 20  # before or after the arc that an example is for
_MAX_GROUPS = 200  # of suspects that are parsed
_SHOWN = 5

Words = tuple[str, ...]


def ambiguity_notes(meanings: IntentParser, lexicon: Lexicon, exact: Container[str]) -> list[str]:
    """One sentence stands for each choice of the grammar. Words in `exact` count with their usual phones alone."""
    examples = Counter(islice(_examples(meanings), _MAX_EXAMPLES))
    notes = []
    repeated = islice((words for words, count in examples.items() if count > 1), _MAX_GROUPS)
    if same := list(_same_words(meanings, repeated)):
        notes.append(f"Values have the same words, and the first one wins: {listed(same, _SHOWN)}.")
    sounds = {word: variants[:1] if word in exact else variants for word, variants in lexicon.items()}
    if alike := list(_homophones(meanings, examples, sounds)):
        notes.append(f"These sound the same, and differ in meaning: {listed(alike, _SHOWN)}.")
    return notes


def _same_words(meanings: IntentParser, sentences: Iterable[Words]) -> Iterator[str]:
    seen = set()
    for words in sentences:
        found = meanings.resolve_all(words)
        # Sentences of several intents have a note of their own.
        slots = tuple(_slots(meaning) for meaning in found if meaning.intent == found[0].intent)
        if len(slots) > 1 and slots not in seen:
            seen.add(slots)
            yield f'"{" ".join(words)}" ({" or ".join(slots[:_SHOWN])})'


def _slots(meaning: IntentMatch) -> str:
    return " ".join(f"{k}={json.dumps(v, ensure_ascii=False)[:80]}" for k, v in meaning.slots.items()) or "no slot"


def _homophones(
    meanings: IntentParser, sentences: Iterable[Words], sounds: Mapping[str, Sequence[Pronunciation]]
) -> Iterator[str]:
    by_sound: dict[Pronunciation, list[Words]] = {}
    for words in sentences:
        if all(word in sounds for word in words):
            for phones in set(_pronunciations([sounds[word] for word in words])):
                by_sound.setdefault(phones, []).append(words)
    seen: list[set[str]] = []
    groups = sorted({tuple(sorted(group)) for group in by_sound.values() if len(group) > 1}, key=lambda g: (-len(g), g))
    for group in groups[:_MAX_GROUPS]:
        found = [meanings.resolve(words) for words in group]
        # The meaning of a phrase of a list is its text.
        if all(meaning == found[0] and meaning and meaning.intent for meaning in found):
            continue
        differing = set(chain(*group)) - set(group[0]).intersection(*group)
        if not any(differing <= other for other in seen):
            seen.append(differing)
            yield " and ".join(f'"{" ".join(words)}"' for words in group[:_SHOWN])


def _pronunciations(words: Sequence[Sequence[Pronunciation]]) -> Iterator[Pronunciation]:
    """The usual one, and those that differ from it in one word."""
    usual = [variants[0] for variants in words]
    yield tuple(chain(*usual))
    for position, variants in enumerate(words):
        for variant in variants[1:]:
            yield tuple(chain(*usual[:position], variant, *usual[position + 1 :]))


def _examples(meanings: IntentParser) -> Iterator[Words]:
    """A short sentence through each arc, each by a different path. Other readings of numbers are left out."""
    leaving: list[list[tuple[int, Words]]] = []
    arriving: dict[int, list[tuple[int, Words]]] = {}
    for state, (first, last) in enumerate(pairwise(meanings.first_arc)):
        arcs = zip(meanings.arc_target[first:last], meanings.arc_label[first:last], strict=True)
        leaving.append(
            [(t, (meanings.words[w],) if w >= 0 else ()) for t, w in arcs if t not in meanings.fallback_states]
        )
        for target, word in leaving[-1]:
            arriving.setdefault(target, []).append((state, word))
    after: dict[int, Words] = dict.fromkeys(meanings.endings, ())
    queue = list(after)
    for state in queue:
        for source, word in arriving.get(state, ()):
            if source not in after and len(after[state]) < _MAX_WORDS:
                after[source] = word + after[state]
                queue.append(source)
    before: dict[int, Words] = {0: ()}
    queue = [0]
    for state in queue:
        if state in meanings.endings:
            yield before[state]
        for target, word in leaving[state]:
            if target in before and target in after:
                yield before[state] + word + after[target]
            elif target in after and len(before[state]) < _MAX_WORDS:
                before[target] = before[state] + word
                queue.append(target)
