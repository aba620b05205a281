"""Taking words out of a finished model, such as those that have no pronunciation."""

from collections.abc import Set

import numpy as np

from asr_factory.lm.automaton import Acceptor
from asr_factory.lm.grammar_graph import grammar_graph, graph_acceptor
from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.word_graph import WordGraph


def grammar_without(graph: WordGraph, words: Set[str]) -> WordGraph | None:
    """Drops every sentence that has one of the words. None when no sentence is left."""
    acceptor = graph_acceptor(graph)
    return grammar_graph(Acceptor([[a for a in arcs if a[0] not in words] for arcs in acceptor.arcs], acceptor.final))


def ngram_without(graph: WordGraph, words: Set[str]) -> WordGraph | None:
    """Sentences of the other words keep their scores. None when no word is left."""
    kept_word = np.array([word not in words for word in graph.words])
    if not kept_word.any():
        return None
    source = np.repeat(np.arange(len(graph.final_weight)), np.diff(graph.first_arc))
    reached, count = np.arange(len(graph.final_weight)) == 0, 0
    kept_arc = np.zeros(len(source), bool)
    while reached.sum() > count:  # about one round per order
        count, kept_arc = reached.sum(), kept_word[graph.arc_word] & reached[source]
        reached[graph.backoff_target[reached & (graph.backoff_target >= 0)]] = True
        reached[graph.arc_target[kept_arc]] = True
    state, backoff = np.cumsum(reached, dtype=np.int32) - 1, graph.backoff_target[reached]
    return WordGraph(
        words=tuple(word for word in graph.words if word not in words),
        first_arc=state[source[kept_arc]].searchsorted(np.arange(count + 1)).astype(np.int32),
        arc_word=(np.cumsum(kept_word, dtype=np.int32) - 1)[graph.arc_word[kept_arc]],
        arc_target=state[graph.arc_target[kept_arc]],
        arc_weight=graph.arc_weight[kept_arc],
        backoff_target=np.where(backoff >= 0, state[backoff], -1).astype(np.int32),
        backoff_weight=graph.backoff_weight[reached],
        final_weight=graph.final_weight[reached],
    )


def lost_intents(meanings: IntentParser, vocabulary: Set[str]) -> list[str]:
    """The intents that no sentence of these words reaches."""
    reached, pending = {0}, [0]
    while pending:
        state = pending.pop()
        for arc in range(meanings.first_arc[state], meanings.first_arc[state + 1]):
            label, target = meanings.arc_label[arc], meanings.arc_target[arc]
            if target not in reached and (label < 0 or meanings.words[label] in vocabulary):
                reached.add(target)
                pending.append(target)
    alive = {intent for state, intent in meanings.endings.items() if state in reached}
    return [intent for intent in meanings.intents if intent not in alive]
