"""Made-up grammars, and held-out clips that are in them or not. Confidences are calibrated on the outcomes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.corpus.utterance import Utterance
from asr_factory.lm.determinizing import determinize
from asr_factory.lm.grammar_graph import grammar_graph
from asr_factory.lm.phrases import phrase_tree
from asr_factory.lm.sources import word_loop
from asr_factory.phones.lexicon import Lexicon
from asr_factory.runtime.decoding import Candidate
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.search.edit_distance import levenshtein_alignment
from asr_factory.search.segments import segment
from asr_factory.search.word_graph import WordGraph
from asr_factory.seeding.short_clips import cut_words
from asr_factory.training.augmentation import AugmentedCopy
from asr_factory.training.shards import utterance_frames

Phrase = tuple[str, ...]

_SIZES = (4, 16, 100, 1100)  # of the grammars
_SLOTS, _VALUES = 3, 10  # a grammar that has room holds every way to fill such a template
_LONGEST_PHRASE, _LEAST_PHONES = 5, 2
_LOOP = 300  # other words
_LONGEST_CLIP = 8.0  # seconds


class Trial(NamedTuple):
    kind: str  # "sentence", "spotted" or "word"
    clip: str  # "command", "other" or "noise"
    right: bool
    measures: np.ndarray


@dataclass(frozen=True)
class Trials:
    """Of one language."""

    acoustics: Acoustics
    lexicon: Lexicon
    texts: Sequence[Phrase]  # the grammars' other phrases are cut from these
    copy: AugmentedCopy
    rng: np.random.Generator

    def run(self, sentences: Sequence[Utterance], noises: Sequence[Utterance]) -> Iterator[Trial]:
        model = self.acoustics.model
        whole = [(u, utterance_frames(u, model.front_end)) for u in sentences if u.seconds < _LONGEST_CLIP]
        short = []
        for utterance, frames in whole:
            if aligned := segment(model, model.features(frames), utterance.words, self.lexicon):
                times = np.array([span[1:] for span in aligned[0]]) / model.front_end.frames_per_second
                short += [(u, utterance_frames(u, model.front_end, self.copy)) for u in cut_words(utterance, times, 0)]
        whole[::2] = [(u, utterance_frames(u, model.front_end, self.copy)) for u, _ in whole[::2]]
        silent = [(noise, utterance_frames(noise, model.front_end)) for noise in noises]
        for number, size in enumerate(_SIZES):
            for group in self._groups([*short[number % 2 :: 2], *whole[number :: len(_SIZES)]], size):
                yield from self._commands(group, size, True)
                yield from self._commands(group, size, False)
            yield from self._commands(silent[number :: len(_SIZES)], size, False)
            for group in self._groups(whole[number :: len(_SIZES)], size):
                yield from self._spotting(group, size)
        yield from self._dictation(whole[::2])

    def _commands(self, clips: list[tuple[Utterance, np.ndarray]], size: int, listed: bool) -> Iterator[Trial]:
        decoder = self._decoder([utterance.words for utterance, _ in clips] if listed else [], size)
        for utterance, frames in clips:
            kind = "command" if listed else "other" if utterance.words else "noise"
            decoding = decoder.decode(UtteranceAudio(frames))
            for found in decoding.candidates():
                right = self._sounds(found.hypothesis.words) == self._sounds(utterance.words)
                yield Trial("sentence", kind, right, found.sentence)
                yield from _word_trials(found, utterance) if listed else ()
            for found in decoding.candidates(among_others=True) if kind == "noise" else ():
                yield Trial("spotted", kind, False, found.sentence)

    def _spotting(self, clips: list[tuple[Utterance, np.ndarray]], size: int) -> Iterator[Trial]:
        for own in ([self._cut(utterance.words) for utterance, _ in clips], []):
            decoder = self._decoder(own, size)
            for utterance, frames in clips:
                for found in decoder.decode(UtteranceAudio(frames)).candidates(among_others=True):
                    right = self._sounds(found.hypothesis.words) in self._sounds(utterance.words)
                    yield Trial("spotted", "command" if own else "other", right, found.sentence)

    def _dictation(self, clips: list[tuple[Utterance, np.ndarray]]) -> Iterator[Trial]:
        words = [*(word for u, _ in clips for word in u.words), *(self._any()[0] for _ in range(_LOOP))]
        decoder = UtteranceDecoder(
            self.acoustics, graph_task("ngram", word_loop(words).graph, self.acoustics, self.lexicon)
        )
        for utterance, frames in clips:
            for found in decoder.decode(UtteranceAudio(frames)).candidates():
                yield from _word_trials(found, utterance)

    def _groups(
        self, clips: list[tuple[Utterance, np.ndarray]], size: int
    ) -> Iterator[list[tuple[Utterance, np.ndarray]]]:
        return (clips[first : first + size] for first in range(0, len(clips), size))

    def _decoder(self, phrases: list[Phrase], size: int) -> UtteranceDecoder:
        if size > _VALUES**_SLOTS:
            slots = [[self._any() for _ in range(_VALUES)] for _ in range(_SLOTS)]
            phrases = [*phrases, *(sum(values, ()) for values in product(*slots))]
        phrases = list(dict.fromkeys([*phrases, *(self._any() for _ in range(size - len(phrases)))]))
        return UtteranceDecoder(self.acoustics, phrase_task(self.acoustics, phrases, self.lexicon))

    def _any(self) -> Phrase:
        return self._cut(self.texts[int(self.rng.integers(len(self.texts)))])

    def _cut(self, words: Phrase) -> Phrase:
        length = min(len(words), _LONGEST_PHRASE, self.rng.geometric(0.5))
        first = int(self.rng.integers(len(words) - length + 1))
        phrase = words[first : first + length]
        return phrase if len(self._sounds(phrase).split()) >= _LEAST_PHONES else words[max(0, first - 1) :][:3]

    def _sounds(self, words: Phrase) -> str:
        return " " + "".join(f"{phone} " for word in words for phone in self.lexicon[word][0])


def phrase_task(acoustics: Acoustics, phrases: Sequence[Phrase], lexicon: Lexicon) -> Task:
    graph = grammar_graph(determinize(phrase_tree(Path(), list(phrases)))[0])
    assert graph is not None
    return graph_task("grammar", graph, acoustics, lexicon)


def graph_task(kind: str, graph: WordGraph, acoustics: Acoustics, lexicon: Lexicon) -> Task:
    vocabulary = {word: acoustics.usage.variants(word, lexicon[word]) for word in graph.words}
    return Task(kind, graph, vocabulary, None, frozenset())


def _word_trials(found: Candidate, utterance: Utterance) -> Iterator[Trial]:
    pairs = [pair for pair in levenshtein_alignment(utterance.words, found.hypothesis.words) if pair[1]]
    return (Trial("word", "command", said == heard, own) for (said, heard), own in zip(pairs, found.words, strict=True))
