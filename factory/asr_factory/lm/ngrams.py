"""A back-off n-gram as a prefix tree in flat arrays, so that a million n-grams need no Python loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

MARKERS = ("<s>", "</s>")
START, END = 0, 1
LN_10 = float(np.log(10))
NEVER = -99 * LN_10  # how ARPA files write a probability of zero


@dataclass(frozen=True)
class NgramTree:
    """Node 0 is the empty history; every other node is an n-gram. Nodes are sorted by order, parent and word.

    Every word has a unigram, so word `w` is node `w + 1`, and every prefix of an n-gram is a node.
    """

    words: tuple[str, ...]  # begins with MARKERS
    parent: np.ndarray  # int64 (nodes,): the n-gram without its last word; -1 for node 0
    word: np.ndarray  # int64 (nodes,): its last word
    bounds: tuple[int, ...]  # the n-grams of order n are the nodes bounds[n - 1] to bounds[n]

    @property
    def order(self) -> int:
        return len(self.bounds) - 1

    def levels(self) -> Iterator[slice]:
        return (slice(first, last) for first, last in pairwise(self.bounds))

    def tables(self) -> Iterator[np.ndarray]:
        """The words of each order's n-grams, as (n-grams, order)."""
        table, first = np.zeros((1, 0), np.int64), 0
        for level in self.levels():
            table, first = np.column_stack([table[self.parent[level] - first], self.word[level]]), level.start
            yield table

    @cached_property
    def _keys(self) -> np.ndarray:
        return self.parent * len(self.words) + self.word

    def child(self, nodes: np.ndarray, words: np.ndarray) -> np.ndarray:
        """The nodes that extend `nodes` by `words`; -1 where there is none."""
        keys = nodes * len(self.words) + words
        found = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)

    def find(self, table: np.ndarray) -> np.ndarray:
        """The node of each row of words; -1 where there is none."""
        nodes = np.zeros(len(table), np.int64)
        for words in table.T:
            nodes = np.where(nodes >= 0, self.child(nodes, words), -1)
        return nodes

    @cached_property
    def suffix(self) -> np.ndarray:
        """Where each node backs off to: its longest proper suffix, which in a pruned model may skip orders."""
        suffix = np.zeros(len(self.parent), np.int64)
        for level in list(self.levels())[1:]:
            nodes, history = np.arange(level.start, level.stop), suffix[self.parent[level]]
            while len(nodes):
                suffix[nodes] = found = self.child(history, self.word[nodes])
                nodes, history = nodes[found < 0], suffix[history[found < 0]]
        return suffix


@dataclass(frozen=True)
class NgramModel:
    """Natural logarithms, one per node of the tree."""

    tree: NgramTree
    log_probability: np.ndarray
    backoff: np.ndarray

    def score(self, histories: np.ndarray, words: np.ndarray) -> np.ndarray:
        """log P(word | history node), backing off as far as needed."""
        scores, pending = np.zeros(len(words)), np.arange(len(words))
        while len(pending):
            found = self.tree.child(histories, words[pending])
            scores[pending] += np.where(found >= 0, self.log_probability[found], self.backoff[histories])
            pending, histories = pending[found < 0], self.tree.suffix[histories[found < 0]]
        return scores


@dataclass(frozen=True)
class NgramTable:
    """The n-grams of one order, as a file lists them."""

    words: np.ndarray  # int64 (n-grams, order)
    log_probability: np.ndarray
    backoff: np.ndarray

    def rows(self, chosen: np.ndarray) -> "NgramTable":
        return NgramTable(self.words[chosen], self.log_probability[chosen], self.backoff[chosen])


def build_tree(words: Sequence[str], tables: Sequence[np.ndarray]) -> tuple[NgramTree, list[np.ndarray]]:
    """The tree of these n-grams and all their prefixes, and the node of every row."""
    size = len(words)
    parents, last_words, bounds = [np.array([-1]), np.zeros(size, np.int64)], [np.array([0]), np.arange(size)], [1]
    bounds.append(1 + size)
    nodes = [table[:, 0] + 1 for table in tables]
    for column in range(1, max((table.shape[1] for table in tables if len(table)), default=1)):
        longer = [index for index, table in enumerate(tables) if table.shape[1] > column]
        keys = [nodes[index] * size + tables[index][:, column] for index in longer]
        distinct, ranks = np.unique(np.concatenate(keys), return_inverse=True)
        for index, part in zip(longer, np.split(ranks, np.cumsum([len(k) for k in keys])[:-1]), strict=True):
            nodes[index] = part + bounds[-1]
        parents.append(distinct // size)
        last_words.append(distinct % size)
        bounds.append(bounds[-1] + len(distinct))
    return NgramTree(tuple(words), np.concatenate(parents), np.concatenate(last_words), tuple(bounds)), nodes


def build_model(words: Sequence[str], tables: Sequence[NgramTable]) -> NgramModel:
    """A prefix that pruning removed comes back with the probability that backing off gives it."""
    tree, nodes = build_tree(words, [table.words for table in tables])
    model = NgramModel(tree, np.full(len(tree.parent), np.nan), np.zeros(len(tree.parent)))
    model.log_probability[: tree.bounds[1]] = NEVER
    for table, rows in zip(tables, nodes, strict=True):
        model.log_probability[rows], model.backoff[rows] = table.log_probability, table.backoff
    for level in tree.levels():
        blank = level.start + np.flatnonzero(np.isnan(model.log_probability[level]))
        history = tree.parent[blank]
        model.log_probability[blank] = model.backoff[history] + model.score(tree.suffix[history], tree.word[blank])
    return model
