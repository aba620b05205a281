"""A grammar's most important commands: urgent intents first, then in the order in which they were written."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import chain

from asr_factory.prompting.phrasings import Phrasings, Words
from asr_factory.search.intent_parser import IntentParser

MAX_COMMANDS = 12
_URGENT_PHRASINGS = 3


@dataclass(frozen=True)
class Command:
    words: Words
    intent: str | None
    urgent: bool


def main_commands(meanings: IntentParser, vocabulary: Container[str], limit: int = MAX_COMMANDS) -> list[Command]:
    """Each intent gets one phrasing before any gets a second. A list of phrases, or a lone intent, fills the room."""
    intents = sorted(dict.fromkeys(meanings.endings.values()), key=lambda intent: intent not in meanings.urgent)[:limit]
    spare = limit - min(len(intents), max(limit // 2, len(meanings.urgent)))
    commands: list[Command] = []
    phrasings = Phrasings(meanings, vocabulary)
    for intent in intents:
        urgent = intent in meanings.urgent
        wanted = limit if len(intents) == 1 else min(_URGENT_PHRASINGS, 1 + spare) if urgent else 1
        found = phrasings.of(intent)
        if urgent and (first := next(found, None)):
            found = chain([_shortest(meanings, first), first], found)  # in distress, people say little
        chosen = _varied(found, wanted)
        spare = max(spare - len(chosen[1:]), 0)
        commands += [Command(words, intent, urgent) for words in chosen]
    return commands[:limit]


def _varied(phrasings: Iterable[Words], count: int) -> list[Words]:
    """The earliest ones whose words are mostly new, then the earliest of the rest."""
    chosen: list[Words] = []
    passed: list[Words] = []
    heard: set[str] = set()
    for words in phrasings:
        if 3 * sum(word in heard for word in words) >= len(words):
            passed.append(words)
            continue
        chosen.append(words)
        heard.update(words)
        if len(chosen) == count:
            break
    return list(dict.fromkeys([*chosen, *passed]))[:count]


def _shortest(meanings: IntentParser, words: Words) -> Words:
    """The shortest run of these words that means the same."""
    runs = (words[start : start + size] for size in range(1, len(words)) for start in range(len(words) - size + 1))
    meaning = meanings.resolve(words)
    return next((run for run in runs if meanings.resolve(run) == meaning), words)
