"""A grammar's most important commands: urgent intents first, then in the order in which they were written."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from asr_factory.search.meanings import Meanings

MAX_COMMANDS = 12
_URGENT_PHRASINGS = 3
_PHRASINGS_SEEN = 2000  # of one intent
_MAX_STEPS = 200_000
_MAX_WORDS = 12

Words = tuple[str, ...]


@dataclass(frozen=True)
class Command:
    words: Words
    intent: str | None
    urgent: bool


def main_commands(meanings: Meanings, vocabulary: Container[str], limit: int = MAX_COMMANDS) -> list[Command]:
    """Each intent gets one phrasing before any gets a second. A list of phrases, or a lone intent, fills the room."""
    intents = sorted(dict.fromkeys(meanings.endings.values()), key=lambda intent: intent not in meanings.urgent)[:limit]
    spare = limit - min(len(intents), max(limit // 2, len(meanings.urgent)))
    commands: list[Command] = []
    for intent in intents:
        urgent = intent in meanings.urgent
        wanted = limit if len(intents) == 1 else min(_URGENT_PHRASINGS, 1 + spare) if urgent else 1
        found = _phrasings(meanings, intent, vocabulary)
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


def _shortest(meanings: Meanings, words: Words) -> Words:
    """The shortest run of these words that means the same."""
    runs = (words[start : start + size] for size in range(1, len(words)) for start in range(len(words) - size + 1))
    meaning = meanings.resolve(words)
    return next((run for run in runs if meanings.resolve(run) == meaning), words)


def _phrasings(meanings: Meanings, intent: str | None, vocabulary: Container[str]) -> Iterator[Words]:
    """Without skip words such as "please", unless the intent cannot be said without one."""
    seen: set[Words] = set()
    for shunned in (meanings.skip_phrases, ()):
        for words in islice(_walk(meanings, intent, vocabulary, shunned), _PHRASINGS_SEEN):
            if words not in seen and (meaning := meanings.resolve(words)) and meaning.intent == intent:
                seen.add(words)
                yield words
        if seen:
            return


def _walk(
    meanings: Meanings, intent: str | None, vocabulary: Container[str], shunned: tuple[Words, ...]
) -> Iterator[Words]:
    """Depth first, in the order of the arcs, and never around a loop."""
    useful = _leading_to(meanings, intent)
    stack: list[tuple[tuple[int, ...], Words]] = [((0,), ())]
    for _ in range(_MAX_STEPS):
        if not stack:
            return
        path, words = stack.pop()
        state = path[-1]
        if words and state in meanings.endings and meanings.endings[state] == intent:
            yield words
        for arc in reversed(range(meanings.first_arc[state], meanings.first_arc[state + 1])):
            label, target = meanings.arc_label[arc], meanings.arc_target[arc]
            if target not in useful or target in path:
                continue
            said = words if label < 0 else (*words, meanings.words[label])
            is_known = label < 0 or said[-1] in vocabulary
            if is_known and len(said) <= _MAX_WORDS and not any(p and said[-len(p) :] == p for p in shunned):
                stack.append(((*path, target), said))


def _leading_to(meanings: Meanings, intent: str | None) -> set[int]:
    sources = defaultdict(list)
    for state, first in enumerate(meanings.first_arc[:-1]):
        for target in meanings.arc_target[first : meanings.first_arc[state + 1]]:
            sources[target].append(state)
    queue = [state for state, ending in meanings.endings.items() if ending == intent]
    reached = set(queue)
    for state in queue:
        new = set(sources[state]) - reached
        reached |= new
        queue += new
    return reached
