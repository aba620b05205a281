"""Finding the sentences of a grammar that have the same phones as a given one, wherever their words part."""

from collections.abc import Collection, Iterator, Sequence

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.search.vocabulary import Vocabulary
from asr_factory.search.word_graph import WordGraph

_MAX_SENTENCES = 32
_MAX_STEPS = 20_000

_Position = tuple[int, Pronunciation]  # how many words were begun, and the phones that are left of the last


class HomophoneIndex:
    """Two sentences are homophones if they share a pronunciation.

    The words in `exact` count with their usual pronunciation alone: a clipped "can't" is still not "can".
    """

    def __init__(self, graph: WordGraph, vocabulary: Vocabulary, exact: Collection[str] = ()) -> None:
        self._graph, self._vocabulary, self._exact = graph, vocabulary, exact
        self._words: dict[Pronunciation, list[int]] = {}
        for number, word in enumerate(graph.words):
            for phones in self._pronunciations(word):
                self._words.setdefault(phones, []).append(number)
        self._beginnings = {phones[:end] for phones in self._words for end in range(1, min(len(phones), 100))}

    def sentences(self, words: Sequence[str]) -> list[tuple[str, ...]]:
        """The other sentences that sound like `words`, in alphabetical order. The search is bounded."""
        graph, spoken = self._graph, [self._pronunciations(word) for word in words]
        pending: list[tuple[_Position, int, tuple[str, ...]]] = [((0, ()), 0, ())]
        seen, found = set(pending), set[tuple[str, ...]]()
        following: dict[_Position, list[tuple[int, _Position]]] = {}
        while pending and len(seen) < _MAX_STEPS and len(found) <= _MAX_SENTENCES:
            position, state, sentence = pending.pop()
            if position == (len(words), ()) and graph.final_weight[state] > -float("inf"):
                found.add(sentence)
            if position not in following:
                following[position] = list(self._words_from(position, spoken))
            for word, after in following[position]:
                if (step := graph.step(state, word)) and (
                    path := (after, step[0], (*sentence, graph.words[word]))
                ) not in seen:
                    seen.add(path)
                    pending.append(path)
        return sorted(found - {tuple(words)})

    def _words_from(self, start: _Position, spoken: list[list[Pronunciation]]) -> Iterator[tuple[int, _Position]]:
        """Each word of the graph whose phones come next, and the position after it."""
        paths: set[tuple[_Position, Pronunciation]] = {(start, ())}
        while paths:
            longer = set()
            for (begun, left), heard in paths:
                for phones in [left] if left else spoken[begun] if begun < len(spoken) else []:
                    longer.add(((begun + (not left), phones[1:]), (*heard, phones[0])))
            yield from ((word, position) for position, heard in sorted(longer) for word in self._words.get(heard, ()))
            paths = {path for path in longer if path[1] in self._beginnings}

    def _pronunciations(self, word: str) -> list[Pronunciation]:
        variants = self._vocabulary.get(word, ())
        return [variant.phones for variant in (variants[:1] if word in self._exact else variants)]
