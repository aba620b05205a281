"""Asking a word graph what it accepts, through `WordGraph.step` alone."""

import math
import re

from asr_factory.text.normalizer import UnspeakableError


def normalize(text):
    """Stands in for a language: lower case, parted at hyphens and punctuation, and no word for `@`."""
    if "@" in text:
        raise UnspeakableError("no word for @")
    return tuple(re.findall(r"[\w']+(?:\.\d+)?", text.lower()))


def score(graph, sentence):
    state, total = 0, 0.0
    for word in sentence.split() if isinstance(sentence, str) else sentence:
        step = graph.step(state, graph.words.index(word)) if word in graph.words else None
        if step is None:
            return -math.inf
        state, total = step[0], total + step[1]
    return total + float(graph.final_weight[state])


def sentences(graph, longest=100):
    """The probability of every sentence up to a length."""
    found, paths = {}, [((), 0, 0.0)]
    for words, state, total in paths:
        if graph.final_weight[state] > -math.inf:
            assert " ".join(words) not in found
            found[" ".join(words)] = math.exp(total + graph.final_weight[state])
        for number, word in enumerate(graph.words if len(words) < longest else ()):
            if step := graph.step(state, number):
                paths.append(((*words, word), step[0], total + step[1]))
    return found


def context_sums(graph, states=None):
    return [
        math.exp(final) + sum(math.exp(graph.step(state, word)[1]) for word in range(len(graph.words)))
        for state, final in enumerate(graph.final_weight[:states])
    ]
