"""A grammar's sentences that have too few phones to be told from other speech and noise."""

from collections import deque
from collections.abc import Iterator, Mapping
from math import inf
from typing import Any

from asr_factory.bundle.task import Task
from asr_factory.lm.automaton import Acceptor
from asr_factory.lm.grammar_graph import graph_acceptor
from asr_factory.reports.commands import Sentence

TOO_SHORT = 4  # phones: about one syllable
_MAX_LISTED = 100
_MAX_PREFIXES = 5000  # a loop over short words has millions


def short_phrases(task: Task) -> list[dict[str, Any]]:
    """Urgent ones first, then risky ones, then the shortest. Each word counts by its usual pronunciation."""
    if task.kind != "grammar" or not task.meanings:
        return []
    lengths = {word: len(variants[0].phones) for word, variants in task.vocabulary.items() if variants}
    rows = [
        {"text": task.written(words), "length": length, "intent": meaning.intent, "slots": meaning.slots}
        | {"urgent": meaning.urgent, "risky": meaning.risky}
        for words, length in _short_sentences(graph_acceptor(task.graph), lengths)
        if (meaning := task.meanings.resolve(task.spelled(words)))
    ]
    return sorted(rows, key=lambda row: (not row["urgent"], not row["risky"], row["length"], row["text"]))[:_MAX_LISTED]


def _short_sentences(acceptor: Acceptor, lengths: Mapping[str, int]) -> Iterator[tuple[Sentence, int]]:
    """Breadth first, so that a cut keeps those of the fewest words."""
    queue: deque[tuple[int, Sentence, int]] = deque([(0, (), 0)])
    room = _MAX_PREFIXES
    while queue:
        state, words, length = queue.popleft()
        if words and acceptor.final[state] > -inf:
            yield words, length
        for word, target, _ in acceptor.arcs[state] if room else ():
            if room and word in lengths and length + lengths[word] <= TOO_SHORT:
                queue.append((target, (*words, word), length + lengths[word]))
                room -= 1
