"""Tying the states of phones in context with a decision tree (Young, Odell and Woodland 1994)."""

import heapq
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from asr_factory.acoustic.mixtures import moments
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import Moments, sum_by_label
from asr_factory.acoustic.tree import CENTRE, LEFT, POSITION, POSITIONS, RIGHT, SILENT, Tree
from asr_factory.kernels import kernel
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.training.maximum_likelihood import Statistics, from_single_gaussians
from asr_factory.training.questions import phone_sets
from asr_factory.training.recipe import StageOptions

_RADIX = (1024,) * 5  # a key packs a context and a step
_LEAST_FRAMES = 40.0  # on each side of a split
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


def retie(graphs: TranscriptGraphs, alignment: Alignment, tree: Tree) -> Alignment:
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
    dimension = len(model.layers[-1].bias)
    columns = np.stack(np.unravel_index(statistics.keys, _RADIX), axis=1)
    contexts = Moments(statistics.sums, dimension)
    tree = grow_tree(columns, contexts, model.tree.roots.shape, states, recipe.word_positions, rule)
    leaf = tree.lookup(columns[:, :-1])[np.arange(len(columns)), columns[:, -1]]
    tied = Statistics(
        sum_by_label(statistics.sums, leaf, tree.states), np.bincount(leaf, statistics.tokens, tree.states)
    )
    return from_single_gaussians(replace(model, tree=tree, speakers=None, network=()), tied, dimension, recipe.floor)


def grow_tree(
    columns: np.ndarray,
    contexts: Moments,
    shape: tuple[int, ...],
    states: int,
    positions: bool = True,
    rule: TyingRule = each_phone_apart,
) -> Tree:
    """Makes the split that gains most, until there are `states` leaves. `columns` holds each context and its step."""
    phones, steps = shape
    by_phone = contexts.pooled(columns[:, CENTRE] * steps + columns[:, -1], phones * steps)
    floor = 0.01 * by_phone.pooled(np.zeros(phones * steps), 1).means_and_variances()[1][0] + 1e-6
    groups, questions = rule(by_phone.sums.reshape(phones, steps, -1), floor)
    root, roots = groups[columns[:, CENTRE]] * steps + columns[:, -1], (int(groups.max()) + 1) * steps
    width = max(phones, POSITIONS)
    questions = [*questions, (POSITION, _POSITION_SETS if positions else _POSITION_SETS[:0])]
    asked = np.concatenate([np.full(len(rows), column, np.int32) for column, rows in questions])
    members = np.concatenate([np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for _, rows in questions])

    # `links` is the roots, then each node's two children. A leaf is known by its place there.
    links = [-1] * roots
    chosen: list[int] = []
    candidates: list[tuple[float, int, int, np.ndarray]] = []

    def consider(place: int, rows: np.ndarray) -> None:
        gain, question = _best_question(columns[rows], contexts.sums[rows], asked, members, floor)
        if question >= 0:
            heapq.heappush(candidates, (-gain, place, question, rows))

    for place in range((SILENT + 1) * steps, roots):
        consider(place, np.flatnonzero(root == place))
    while candidates and roots + len(chosen) < states:
        _, place, question, rows = heapq.heappop(candidates)
        links[place] = len(chosen)
        chosen.append(question)
        yes = members[question, columns[rows, asked[question]]]
        for side in (rows[~yes], rows[yes]):
            links.append(-1)
            consider(len(links) - 1, side)

    table = np.array(links, np.int32)
    table[table < 0] = ~np.arange(np.count_nonzero(table < 0))
    return Tree(table[:roots].reshape(-1, steps)[groups], asked[chosen], members[chosen], table[roots:].reshape(-1, 2))


@kernel
def _best_question(
    columns: np.ndarray, sums: np.ndarray, asked: np.ndarray, members: np.ndarray, floor: np.ndarray
) -> tuple[float, int]:
    """The greatest gain in log-likelihood and its question, or -1 where none leaves enough frames on both sides."""
    count, width = 2 * len(floor), sums.shape[1]
    by_value, whole = np.zeros((POSITION + 1, members.shape[1], width)), np.zeros(width)
    for row in range(len(sums)):
        for k in range(width):
            whole[k] += sums[row, k]
        for column in range(POSITION + 1):
            for k in range(width):
                by_value[column, columns[row, column], k] += sums[row, k]
    best, best_question = 0.0, -1
    yes, no, before = np.empty(width), np.empty(width), _cost(whole, floor)
    for question in range(len(asked)):
        yes[:] = 0.0
        for value in range(members.shape[1]):
            if members[question, value] and by_value[asked[question], value, count] > 0:
                for k in range(width):
                    yes[k] += by_value[asked[question], value, k]
        if min(yes[count], whole[count] - yes[count]) >= _LEAST_FRAMES:
            for k in range(width):
                no[k] = whole[k] - yes[k]
            gain = before - _cost(yes, floor) - _cost(no, floor)
            if gain > best + 1e-6:  # the margin keeps rounding from choosing between equal questions
                best, best_question = gain, question
    return best, best_question


@kernel
def _cost(sums: np.ndarray, floor: np.ndarray) -> float:
    """As `gaussian_cost`, with one logarithm. Variances are in hundreds of floors, so their product stays in range."""
    size = len(floor)
    count, product = max(sums[2 * size], 1e-10), 1.0
    for d in range(size):
        product *= (sums[size + d] / count - (sums[d] / count) ** 2 + floor[d]) / (100 * floor[d])
    return 0.5 * count * np.log(product)
