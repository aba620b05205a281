"""Sentences drawn from a grammar, to estimate an n-gram from."""

import random
from itertools import accumulate
from math import exp, inf

from asr_factory.lm import limits
from asr_factory.lm.automaton import Acceptor
from asr_factory.lm.grammar_graph import graph_acceptor
from asr_factory.search.word_graph import WordGraph

DRAWS = 2000
_LONGEST_WALK = 40  # words, after which a walk takes the shortest way out


def sample_sentences(graph: WordGraph) -> list[list[str]]:
    """Random walks, then one more through each arc that they missed, so that no command or word is lost.

    A walk chooses among the next words, not among whole sentences, so that an intent with few phrasings is seen often.
    """
    acceptor, generator = graph_acceptor(graph), random.Random(0)
    way_in, way_out = _ways_in(acceptor), _ways_out(acceptor)
    normalizer = max(acceptor.final)
    odds = [list(accumulate(exp(min(max(weight, -50), 50)) for _, _, weight in arcs)) for arcs in acceptor.arcs]
    for choices, final in zip(odds, acceptor.final, strict=True):
        if final > -inf:
            choices.append(sum(choices[-1:]) + exp(max(final - normalizer, -50)))
    used: set[tuple[int, int]] = set()
    spend = limits.budget("the grammar", limits.MAX_SAMPLED_WORDS, "words of sentences that show each of its choices")

    def finish(words: list[str], state: int) -> list[str]:
        while True:
            if len(words) < _LONGEST_WALK and len(odds[state]) > 1:
                (arc,) = generator.choices(range(len(odds[state])), cum_weights=odds[state])
            else:
                arc = way_out[state]
            if arc == len(acceptor.arcs[state]):
                spend(len(words))
                return words
            used.add((state, arc))
            word, state, _ = acceptor.arcs[state][arc]
            words.append(word)

    sentences = [finish([], 0) for _ in range(DRAWS)]
    for state in way_in:
        for arc, (word, target, _) in enumerate(acceptor.arcs[state]):
            if (state, arc) not in used:
                backwards, earlier = [word], state
                while earlier:
                    earlier, word = way_in[earlier]
                    backwards.append(word)
                sentences.append(finish(backwards[::-1], target))
    return [sentence for sentence in sentences if sentence]


def _ways_in(acceptor: Acceptor) -> dict[int, tuple[int, str]]:
    """The last step of a shortest path from the start to each state, nearest states first."""
    steps, queue = {0: (0, "")}, [0]
    for state in queue:
        for word, target, _ in acceptor.arcs[state]:
            if target not in steps:
                steps[target] = (state, word)
                queue.append(target)
    return steps


def _ways_out(acceptor: Acceptor) -> dict[int, int]:
    """The first arc of a shortest path from each state to an end; one past its last arc means to end there."""
    arriving: list[list[tuple[int, int]]] = [[] for _ in acceptor.arcs]
    for state, arcs in enumerate(acceptor.arcs):
        for arc, (_, target, _) in enumerate(arcs):
            arriving[target].append((state, arc))
    steps = {state: len(acceptor.arcs[state]) for state, final in enumerate(acceptor.final) if final > -inf}
    queue = list(steps)
    for target in queue:
        for state, arc in arriving[target]:
            if state not in steps:
                steps[state] = arc
                queue.append(state)
    return steps
