"""The probabilities of an n-gram after some of its words have merged or split."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from asr_factory.lm.ngrams import START, NgramModel, NgramTree, build_tree

_TINY, _MOST = 1e-30, 1e30
_FULL_HISTORIES = 8


def regroup(old: NgramModel, spellings: Sequence[tuple[str, ...]]) -> NgramModel:
    """P(w | h) becomes the sum over the old words that begin with w, averaged over the old histories that end in h.

    Histories are weighed by their own probability. A word that splits also votes, with its unigram probability,
    for each of its later parts: alone, and after the part before it.
    """
    index = {word: number for number, word in enumerate(dict.fromkeys(w for parts in spellings for w in parts))}
    parts = [[index[word] for word in spelling] for spelling in spellings]
    first_part = np.array([spelling[0] for spelling in parts])
    inner = np.array([(word, *pair) for word, spelling in enumerate(parts) for pair in pairwise(spelling)], np.int64)
    inner = inner.reshape(-1, 3)  # the old word, one of its parts, and the next part
    old_tables = list(old.tree.tables())
    tables = [np.column_stack([_last_words(table[:, :-1], parts), first_part[table[:, -1]]]) for table in old_tables]
    tree, nodes = build_tree(list(index), [*tables, inner[:, 1:]])

    new_history = np.concatenate([[0], *(tree.find(_last_words(table, parts)) for table in old_tables)])
    weight = _joint_probabilities(old)
    known = np.flatnonzero(new_history >= 0)
    total = np.bincount(new_history[known], weight[known], len(tree.parent))
    mass = _mass(tree, _Sums(old, first_part), new_history, weight)
    for voted in (nodes[-1], inner[:, 2] + 1):
        np.add.at(mass, voted, weight[inner[:, 0] + 1])
        np.add.at(total, tree.parent[voted], weight[inner[:, 0] + 1])
    total[0] = mass[tree.parent == 0].sum()
    return _normalized(tree, mass, total)


class _Sums:
    """For an old history and a new word, the summed probability of the old words that begin with it."""

    def __init__(self, old: NgramModel, first_part: np.ndarray) -> None:
        tree, self.old, self.size = old.tree, old, int(first_part.max()) + 1
        parents, words = tree.parent[1:], tree.word[1:]
        self.keys, entry = np.unique(parents * self.size + first_part[words], return_inverse=True)
        self.history, self.word = np.divmod(self.keys, self.size)
        self.listed = np.bincount(entry, np.exp(old.log_probability[1:]))
        # Where a history lists only some of those words, the others get their share by backing off.
        partial = np.bincount(entry) < np.bincount(first_part)[self.word]
        rows = np.flatnonzero(partial[entry])
        counted = np.bincount(entry[rows], np.exp(old.score(tree.suffix[parents[rows]], words[rows])), len(self.keys))
        for level in tree.levels():
            own = np.flatnonzero(partial & (level.start <= self.history) & (self.history < level.stop))
            rest = self.of(tree.suffix[self.history[own]], self.word[own]) - counted[own]
            self.listed[own] += np.exp(old.backoff[self.history[own]]) * np.maximum(rest, 0)

    def of(self, histories: np.ndarray, words: np.ndarray) -> np.ndarray:
        """0 for a word that only ever is a later part."""
        sums, backoff, pending = np.zeros(len(words)), np.zeros(len(words)), np.flatnonzero(words < self.size)
        histories = histories[pending]
        while len(pending):
            keys = histories * self.size + words[pending]
            entry = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
            found = self.keys[entry] == keys
            sums[pending[found]] = self.listed[entry[found]] * np.exp(np.minimum(backoff[pending[found]], 300))
            backoff[pending] += self.old.backoff[histories]
            goes_on = ~found & (histories > 0)
            pending, histories = pending[goes_on], self.old.tree.suffix[histories[goes_on]]
        return np.minimum(sums, _MOST)


def _mass(tree: NgramTree, sums: _Sums, new_history: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Thousands of numbers end in the same word. Asking each about all that follows any would take quadratic time,
    so only the likeliest old histories of a new one are asked. The others count with the n-grams that they list.
    """
    order = np.lexsort((-weight, new_history))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - new_history[order].searchsorted(new_history[order])
    rank[new_history < 0] = -1
    mass = np.zeros(len(tree.parent))
    for turn in range(_FULL_HISTORIES):
        asked = np.full(len(mass), -1)
        asked[new_history[rank == turn]] = np.flatnonzero(rank == turn)
        nodes = 1 + np.flatnonzero(asked[tree.parent[1:]] >= 0)
        histories = asked[tree.parent[nodes]]
        mass[nodes] += weight[histories] * sums.of(histories, tree.word[nodes])
    rest = rank[sums.history] >= _FULL_HISTORIES
    histories, words = sums.history[rest], sums.word[rest]
    np.add.at(mass, tree.child(new_history[histories], words), weight[histories] * sums.of(histories, words))
    return mass


def _last_words(table: np.ndarray, parts: Sequence[Sequence[int]]) -> np.ndarray:
    """Each row respelled, and cut from the left to its former length."""
    lengths = np.array([len(spelling) for spelling in parts])
    flat, ends = np.concatenate(parts), np.cumsum(lengths)
    result, rows = np.empty_like(table), np.arange(len(table))
    column, taken = np.full(len(table), table.shape[1] - 1), np.zeros(len(table), np.int64)
    for target in reversed(range(table.shape[1])):
        word, taken = table[rows, column], taken + 1
        result[:, target] = flat[ends[word] - taken]
        used_up = taken == lengths[word]
        column, taken = column - used_up, np.where(used_up, 0, taken)
    return result


def _joint_probabilities(model: NgramModel) -> np.ndarray:
    joint = np.zeros(len(model.backoff))
    for level in model.tree.levels():
        joint[level] = joint[model.tree.parent[level]] + model.log_probability[level]
        joint[START + 1] = 0
    return np.exp(np.maximum(joint, -300))


def _normalized(tree: NgramTree, mass: np.ndarray, total: np.ndarray) -> NgramModel:
    """Probabilities of mass / total, with the back-off weights that make every history sum to one."""
    model = NgramModel(tree, np.zeros(len(mass)), np.zeros(len(mass)))
    for level in tree.levels():
        history = tree.parent[level]
        shorter = np.exp(model.score(tree.suffix[history], tree.word[level]))
        probability = np.divide(mass[level], total[history], out=shorter.copy(), where=total[history] > 0)
        model.log_probability[level] = np.log(np.maximum(probability, _TINY))
        if level.start > 1:
            left, room = (1 - np.bincount(history, values)[history] for values in (probability, shorter))
            model.backoff[history] = np.log(np.where(room > 1e-9, np.maximum(left, _TINY) / np.maximum(room, 1e-9), 1))
            # A history that lists every word has nowhere to put what is left, so its n-grams share it.
            model.log_probability[level] -= np.log(np.where(room > 1e-9, 1, np.maximum(1 - left, _TINY)))
    return model
