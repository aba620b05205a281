"""Bringing an n-gram's words to the normalizer's spelling, where words may vanish, merge or split."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from asr_factory.lm.arpa_reading import ArpaFile
from asr_factory.lm.model import Normalize, listed
from asr_factory.lm.ngrams import MARKERS, START, NgramModel, NgramTable, NgramTree, build_model, build_tree
from asr_factory.text.normalizer import UnspeakableError

_TINY = 1e-30


def respell(arpa: ArpaFile, normalize: Normalize) -> tuple[NgramModel, list[str]]:
    """The model over normalized words, and notes on every change other than a plain renaming."""
    spellings = [(word,) if word in MARKERS else _spell(word, normalize) for word in arpa.words]
    uses = Counter(spellings)
    pairs = [(word, parts) for word, parts in zip(arpa.words, spellings, strict=True) if word.lower() != "<unk>"]
    silent = [word for word, parts in pairs if not parts]
    merged = [word for word, parts in pairs if len(parts) == 1 and uses[parts] > 1 and parts != (word,)]
    split = [word for word, parts in pairs if len(parts) > 1]
    changes = {
        "cannot be spoken and were left out": silent,
        "were merged with another spelling of the same word": merged,
        "were split into several words": split,
    }
    notes = [f"Words of the n-gram {change}: {listed(words)}." for change, words in changes.items() if words]

    kept = np.array([bool(parts) for parts in spellings])
    renumbered = np.cumsum(kept) - 1
    tables = [table.rows(kept[table.words].all(1)) for table in arpa.tables]
    tables = [NgramTable(renumbered[table.words], table.log_probability, table.backoff) for table in tables]
    spellings = [parts for parts in spellings if parts]
    model = build_model([parts[0] for parts in spellings], tables)
    if repeats := sum(np.count_nonzero(np.bincount(model.tree.find(table.words)) > 1) for table in tables):
        notes.append(f"{repeats:,} n-gram(s) are listed more than once; the last entry of each counts.")
    return _regroup(model, spellings) if merged or split else model, notes


def _spell(word: str, normalize: Normalize) -> tuple[str, ...]:
    if word[0] + word[-1] in ("<>", "[]") or word.upper() == "!SIL":  # <unk>, and the toolkits' noise words
        return ()
    try:
        return tuple(normalize(word))
    except UnspeakableError:
        return ()


def _regroup(old: NgramModel, spellings: Sequence[tuple[str, ...]]) -> NgramModel:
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
    node, history = _matches(tree.parent, np.where(new_history >= 0, new_history, -2))
    pair, word = _matches(tree.word[node], first_part)
    node, history = node[pair], history[pair]
    mass = np.bincount(node, weight[history] * np.exp(old.score(history, word)), len(tree.parent))
    for voted in (nodes[-1], inner[:, 2] + 1):
        np.add.at(mass, voted, weight[inner[:, 0] + 1])
        np.add.at(total, tree.parent[voted], weight[inner[:, 0] + 1])
    total[0] = mass[tree.parent == 0].sum()
    return _normalized(tree, mass, total)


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


def _matches(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of positions (i, j) with left[i] == right[j]."""
    order = np.argsort(right, kind="stable")
    first, last = right[order].searchsorted(left), right[order].searchsorted(left, "right")
    counts = last - first
    return np.repeat(np.arange(len(left)), counts), order[
        np.repeat(last - counts.cumsum(), counts) + np.arange(counts.sum())
    ]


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
