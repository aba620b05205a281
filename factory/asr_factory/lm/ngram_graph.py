"""From a back-off n-gram to the word graph that the search reads."""

import numpy as np

from asr_factory.lm.ngrams import END, MARKERS, START, NgramModel
from asr_factory.search.word_graph import WordGraph


def ngram_graph(model: NgramModel) -> WordGraph:
    """One state per history that some n-gram continues.

    Any other history always backs off, so the arc that leads to it pays its back-off weight at once and goes on to
    the shorter history. Whole sentences keep their scores exactly.
    """
    tree, start = model.tree, START + 1
    is_state = np.zeros(len(tree.parent), bool)
    is_state[tree.parent[1:]] = True
    is_state[start] |= model.backoff[start] != 0
    landing, toll = np.arange(len(is_state)), np.zeros(len(is_state))
    for level in tree.levels():
        skipped = level.start + np.flatnonzero(~is_state[level])
        shorter = tree.suffix[skipped]
        landing[skipped], toll[skipped] = landing[shorter], model.backoff[skipped] + toll[shorter]

    histories = np.flatnonzero(is_state)
    histories = histories[np.argsort(histories != landing[start], kind="stable")]
    state = np.zeros(len(is_state), np.int64)
    state[histories] = np.arange(len(histories))

    spoken = sorted(range(len(MARKERS), len(tree.words)), key=tree.words.__getitem__)
    rank = np.zeros(len(tree.words), np.int64)
    rank[spoken] = np.arange(len(spoken))
    arcs = np.flatnonzero(tree.word >= len(MARKERS))
    arcs = arcs[np.argsort(state[tree.parent[arcs]] * len(rank) + rank[tree.word[arcs]])]
    shorter = tree.suffix[histories]
    return WordGraph(
        words=tuple(tree.words[word] for word in spoken),
        first_arc=state[tree.parent[arcs]].searchsorted(np.arange(len(histories) + 1)).astype(np.int32),
        arc_word=rank[tree.word[arcs]].astype(np.int32),
        arc_target=state[landing[arcs]].astype(np.int32),
        arc_weight=(model.log_probability[arcs] + toll[arcs]).astype(np.float32),
        backoff_target=np.where(histories > 0, state[landing[shorter]], -1).astype(np.int32),
        backoff_weight=np.where(histories > 0, model.backoff[histories] + toll[shorter], 0).astype(np.float32),
        final_weight=model.score(histories, np.full(len(histories), END)).astype(np.float32),
    )
