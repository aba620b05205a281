"""Learned words in a grammar. The search finds one by its pronunciation, and the examples then choose which."""

from dataclasses import replace

import numpy as np

from asr_factory.audio.front_end import PLP_SIZE
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.bundle.learned import Learned, LearnedWord
from asr_factory.runtime.word_scorers import WordScorers
from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.lattice import Hypothesis, Span
from asr_factory.search.nearest_intent import nearest_intent
from asr_factory.search.word_graph import WordGraph

_MARGIN = 0.6  # seconds of a neighbouring pause that a word may turn out to fill


def is_in_task(label: tuple[str, ...], task: Task) -> bool:
    """An n-gram of a grammar has its words in any order, but a phrase that means nothing there is always rejected."""
    if not task.graph.paths(label):
        return False
    if task.kind == "grammar" or not task.meanings or len(label) == 1:
        return True
    return nearest_intent(task.meanings, label) is not None or _is_in_a_sentence(label, task.meanings)


def _is_in_a_sentence(label: tuple[str, ...], meanings: IntentParser) -> bool:
    waiting, seen = [(state, 0) for state in range(len(meanings.first_arc) - 1)], set()
    while waiting:
        state, place = step = waiting.pop()
        if place == len(label):
            return True
        if step not in seen:
            seen.add(step)
            for arc in range(meanings.first_arc[state], meanings.first_arc[state + 1]):
                if (word := meanings.arc_label[arc]) < 0 or meanings.words[word] == label[place]:
                    waiting.append((meanings.arc_target[arc], place + (word >= 0)))
    return False


def with_learned(task: Task, learned: Learned, acoustics: Acoustics) -> Task:
    """Beside every path that spells a label runs one arc for its token."""
    graph, vocabulary, meanings = task.graph, dict(task.vocabulary), task.meanings
    end, arcs = len(graph.final_weight), []
    for number, word in enumerate(learned.words, len(graph.words)):
        paths = [] if word.alone else graph.paths(word.label)
        arcs += [(source, number, target, weight) for source, target, weight in paths]
        vocabulary[word.token] = acoustics.usage.variants(word.token, word.pronunciations)
        if word.alone:
            arcs.append((0, number, end, 0.0))
            meanings = meanings and _with_sentence(meanings, word)
        if len(word.label) == 1 and not word.known:
            vocabulary.pop(word.name, None)
    labels = {word.token: word.label for word in learned.words}
    return replace(
        task, graph=_with_arcs(graph, tuple(labels), arcs), vocabulary=vocabulary, meanings=meanings, labels=labels
    )


def _with_arcs(graph: WordGraph, words: tuple[str, ...], arcs: list[tuple[int, int, int, float]]) -> WordGraph:
    """Also adds a state in which a sentence ends."""
    old = (graph.arc_source, graph.arc_word, graph.arc_target, graph.arc_weight)
    source, word, target, weight = (
        np.append(own, [arc[i] for arc in arcs]).astype(own.dtype) for i, own in enumerate(old)
    )
    order = np.lexsort((word, source))
    return WordGraph(
        graph.words + words,
        source[order].searchsorted(np.arange(len(graph.first_arc) + 1)).astype(np.int32),
        word[order],
        target[order],
        weight[order],
        np.append(graph.backoff_target, np.int32(-1)),
        np.append(graph.backoff_weight, np.float32(0)),
        np.append(graph.final_weight, graph.final_weight.max()),
    )


def _with_sentence(meanings: IntentParser, word: LearnedWord) -> IntentParser:
    words = tuple(dict.fromkeys((*meanings.words, *word.label)))
    first, *rest = map(words.index, word.label)
    states, cut, arcs = len(meanings.first_arc) - 1, meanings.first_arc[1], len(meanings.arc_label) + 1
    return replace(
        meanings,
        words=words,
        first_arc=(
            0,
            *(arc + 1 for arc in meanings.first_arc[1:]),
            *range(arcs + 1, arcs + len(rest) + 1),
            arcs + len(rest),
        ),
        arc_label=(*meanings.arc_label[:cut], first, *meanings.arc_label[cut:], *rest),
        arc_target=(
            *meanings.arc_target[:cut],
            states,
            *meanings.arc_target[cut:],
            *range(states + 1, states + len(rest) + 1),
        ),
        endings=meanings.endings | {states + len(rest): None},
    )


class Rescorer:
    def __init__(self, acoustics: Acoustics, task: Task, learned: Learned) -> None:
        self._scorers, self._graph = WordScorers(acoustics, learned), task.graph
        self._tokens, self._first = [word.token for word in learned.words], learned.words[0]

    def __call__(self, best: Hypothesis, frames: np.ndarray) -> list[Hypothesis]:
        """`best` with each learned word that the grammar allows in the place of those that it has, best first."""
        places, model = [place for place, word in enumerate(best.words) if word in self._tokens], self._scorers.model
        if not places:
            return [best]
        own, spectra = np.hsplit(frames, [model.front_end.dimension])
        features, rivals = model.features(own), []
        for place in places:
            best, *others = self._in_place(best, place, features, spectra) or [best]
            rivals += others
        return [best, *sorted(rivals, key=lambda rival: -rival.score)]

    def warm_up(self) -> None:
        """No made-up sound is sure to be taken for a learned word, so the scorers run on an example."""
        spectra = self._first.spectra[0] if self._first.spectra else np.zeros((0, PLP_SIZE), np.float32)
        self._scorers(self._scorers.model.features(self._first.examples[0]), spectra)

    def _in_place(self, best: Hypothesis, place: int, features: np.ndarray, spectra: np.ndarray) -> list[Hypothesis]:
        """The winner keeps the score of `best`, so that ordinary words compete with it as they did."""
        before, (own, *after) = best.spans[:place], best.spans[place:]
        margin = round(_MARGIN * self._scorers.model.front_end.frames_per_second)
        start = max(own.start - margin, before[-1].end if before else 0)
        end = min(own.end + margin, after[0].start if after else len(features))
        scores, spans = self._scorers(features[start:end], spectra[start:end].reshape(-1, PLP_SIZE))
        tried = []
        for token, score, span in zip(self._tokens, scores.tolist(), spans, strict=True):
            sentence = (*before, Span(token, start + int(span.start), start + int(span.stop)), *after)
            if (total := score + self._graph.log_probability([span.word for span in sentence])) > -np.inf:
                tried.append(Hypothesis(sentence, total))
        tried.sort(key=lambda other: -other.score)
        return [replace(other, score=best.score + other.score - tried[0].score) for other in tried]
