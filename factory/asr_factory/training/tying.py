"""Tying the states of phones in context with a decision tree (Young, Odell and Woodland 1994)."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, LEFT, POSITION, POSITIONS, RIGHT, SILENT, ContextTree
from asr_factory.acoustic.diag_gmms import moments
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import GaussianStats, sum_by_label
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.training.maximum_likelihood import Statistics, from_single_gaussians
from asr_factory.training.questions import phone_sets
from asr_factory.training.recipe import StageOptions
from asr_factory.training.tree_growing import Questions, grow

_RADIX = (1024,) * 5  # a key packs a context and a step
_POSITION_SETS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]], bool)


class ContextStatistics(NamedTuple):
    keys: np.ndarray  # int64 (contexts,), sorted
    sums: np.ndarray  # float64 (contexts, moment_width)
    tokens: np.ndarray  # float64 (contexts,)

    def merge(self, other: "ContextStatistics") -> "ContextStatistics":
        return _by_key(*map(np.concatenate, zip(self, other, strict=True)))


def _by_key(keys: np.ndarray, rows: np.ndarray, tokens: np.ndarray) -> ContextStatistics:
    unique, labels = np.unique(keys, return_inverse=True)
    return ContextStatistics(unique, sum_by_label(rows, labels, len(unique)), np.bincount(labels, tokens, len(unique)))


def accumulate_contexts(features: Clips, graphs: TranscriptGraphs, alignment: Alignment) -> ContextStatistics:
    """From a Viterbi alignment."""
    keys = np.ravel_multi_index((*graphs.contexts[alignment.node].T, alignment.step), _RADIX)
    return _by_key(keys, moments(features.frames[alignment.frame]), alignment.entered)


def retie(graphs: TranscriptGraphs, alignment: Alignment, tree: ContextTree) -> Alignment:
    """The same path, in the states of another tree."""
    return alignment._replace(state=tree.lookup(graphs.contexts)[alignment.node, alignment.step])


class Tying(NamedTuple):
    """Which phones share their roots, and what a tree may ask."""

    groups: np.ndarray  # int (phones,): numbered from 0, which is silence alone
    questions: list[tuple[int, np.ndarray]]  # a column of the context, and bool (sets, phones)


# From each phone's moments (phones, states per phone, width), and a floor for variances.
TyingRule: TypeAlias = Callable[[np.ndarray, np.ndarray], Tying]


def each_phone_apart(sums: np.ndarray, floor: np.ndarray) -> Tying:
    sets = phone_sets(sums, floor)
    return Tying(np.arange(len(sums)), [(LEFT, sets), (RIGHT, sets)])


def tie_states(
    model: AcousticModel,
    statistics: ContextStatistics,
    states: int,
    recipe: StageOptions,
    rule: TyingRule = each_phone_apart,
) -> AcousticModel:
    """A new tree of at most `states` leaves, each with one Gaussian, in the space of the model's last layer."""
    columns, contexts = _unpacked(model, statistics)
    tree = grow_tree(columns, contexts, model.tree.roots.shape, states, recipe.word_positions, rule)
    return _single_gaussians(model, tree, columns, statistics, recipe)


def split_states(
    model: AcousticModel, statistics: ContextStatistics, splits: int, recipe: StageOptions
) -> tuple[AcousticModel, np.ndarray]:
    """As `tie_states`, but the model's own tree grows on. Also gives the state that each new one came from."""
    old, (columns, contexts) = model.tree, _unpacked(model, statistics)
    floor, tying = _floor_and_tying(columns, contexts, old.roots.shape, each_phone_apart)
    questions = _question_table(tying, len(old.roots), recipe.word_positions)
    starts = np.flatnonzero(old.phone_of != SILENT).tolist()
    grown = grow(columns, contexts, _leaves(old, columns), old.states, starts, splits, questions, floor)
    links = np.where(grown.links < 0, grown.links, grown.links + len(old.column)).astype(np.int32)

    def grafted(own: np.ndarray) -> np.ndarray:
        return np.where(own < 0, links[~np.minimum(own, -1)], own)

    tree = ContextTree(
        grafted(old.roots),
        np.concatenate([old.column, grown.column]),
        np.concatenate([old.members, grown.members]),
        np.concatenate([grafted(old.children), links[old.states :].reshape(-1, 2)]),
    )
    return _single_gaussians(model, tree, columns, statistics, recipe), grown.origin


def _unpacked(model: AcousticModel, statistics: ContextStatistics) -> tuple[np.ndarray, GaussianStats]:
    columns = np.stack(np.unravel_index(statistics.keys, _RADIX), axis=1)
    return columns, GaussianStats(statistics.sums, len(model.layers[-1].bias))


def _leaves(tree: ContextTree, columns: np.ndarray) -> np.ndarray:
    return tree.lookup(columns[:, :-1])[np.arange(len(columns)), columns[:, -1]]


def _single_gaussians(
    model: AcousticModel, tree: ContextTree, columns: np.ndarray, statistics: ContextStatistics, recipe: StageOptions
) -> AcousticModel:
    leaf, dimension = _leaves(tree, columns), len(model.layers[-1].bias)
    tied = Statistics(
        sum_by_label(statistics.sums, leaf, tree.states), np.bincount(leaf, statistics.tokens, tree.states)
    )
    return from_single_gaussians(replace(model, tree=tree, speakers=None, network=()), tied, dimension, recipe.floor)


def grow_tree(
    columns: np.ndarray,
    contexts: GaussianStats,
    shape: tuple[int, ...],
    states: int,
    positions: bool = True,
    rule: TyingRule = each_phone_apart,
) -> ContextTree:
    """Makes the split that gains most, until there are `states` leaves. `columns` holds each context and its step."""
    phones, steps = shape
    floor, tying = _floor_and_tying(columns, contexts, shape, rule)
    root, roots = tying.groups[columns[:, CENTRE]] * steps + columns[:, -1], (int(tying.groups.max()) + 1) * steps
    starts, questions = range((SILENT + 1) * steps, roots), _question_table(tying, phones, positions)
    links, column, members, _ = grow(columns, contexts, root, roots, starts, states - roots, questions, floor)
    return ContextTree(links[:roots].reshape(-1, steps)[tying.groups], column, members, links[roots:].reshape(-1, 2))


def _floor_and_tying(
    columns: np.ndarray, contexts: GaussianStats, shape: tuple[int, ...], rule: TyingRule
) -> tuple[np.ndarray, Tying]:
    phones, steps = shape
    by_phone = contexts.pooled(columns[:, CENTRE] * steps + columns[:, -1], phones * steps)
    floor = 0.01 * by_phone.pooled(np.zeros(phones * steps), 1).means_and_variances()[1][0] + 1e-6
    return floor, rule(by_phone.sums.reshape(phones, steps, -1), floor)


def _question_table(tying: Tying, phones: int, positions: bool) -> Questions:
    questions = [*tying.questions, (POSITION, _POSITION_SETS if positions else _POSITION_SETS[:0])]
    return Questions(
        np.concatenate([np.full(len(rows), column, np.int32) for column, rows in questions]),
        np.concatenate([np.pad(rows, ((0, 0), (0, max(phones, POSITIONS) - rows.shape[1]))) for _, rows in questions]),
    )
