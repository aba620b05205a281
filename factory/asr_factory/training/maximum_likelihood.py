"""One step of expectation-maximization: accumulate over an alignment, then update the mixtures and transitions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import GaussianStats, gaussian_sums
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.training.recipe import Floor
from asr_factory.training.smoothing import toward_parents
from asr_factory.training.variance_floor import variance_floor

_LEAST_FRAMES = 3.0  # a Gaussian with fewer is removed, unless it is the best of its state
_SELF_LOOP_RANGE = (0.05, 0.98)


class Statistics(NamedTuple):
    gaussians: np.ndarray  # float64 (gaussians, moment_width)
    tokens: np.ndarray  # float64 (states,): how often each state was entered


def accumulate(features: Clips, alignment: Alignment, model: AcousticModel) -> Statistics:
    return Statistics(
        gaussian_sums(model.mixtures, features.frames, alignment.frame, alignment.state, alignment.weight),
        np.bincount(alignment.state, alignment.entered, model.mixtures.states).astype(np.float64),
    )


def state_frames(mixtures: DiagGmms, statistics: Statistics) -> np.ndarray:
    return np.add.reduceat(GaussianStats(statistics.gaussians, mixtures.dimension).counts, mixtures.first[:-1])


def update(model: AcousticModel, statistics: Statistics, floor: Floor) -> AcousticModel:
    """A state that saw no data keeps what it had."""
    old, state = model.mixtures, model.mixtures.state_of
    moments, frames = GaussianStats(statistics.gaussians, old.dimension), state_frames(old, statistics)
    counts, unseen = moments.counts, frames < 1e-3

    means, variances = moments.means_and_variances()
    if floor.smoothing:
        means, variances = toward_parents(model.tree, state, counts, means, variances, floor.smoothing)
    floors = variance_floor(floor, moments, variances, model.tree.phone_of[state], statistics.tokens[state])
    raised = np.bincount(state, counts * (variances < floors).mean(axis=1)) / np.maximum(frames, 1e-3)
    means, variances = means.astype(np.float32), np.maximum(variances, floors).astype(np.float32)
    weights, stale = counts.copy(), unseen[state]
    weights[stale], means[stale], variances[stale] = old.weights[stale], old.means[stale], old.variances[stale]

    kept = stale | (counts >= np.minimum(_LEAST_FRAMES, np.maximum.reduceat(counts, old.first[:-1])[state]))
    first = np.searchsorted(state[kept], np.arange(old.states + 1)).astype(np.int32)
    weights = weights[kept] / np.add.reduceat(weights[kept], first[:-1])[state[kept]]
    self_loop_prob = np.clip(1 - statistics.tokens / np.maximum(frames, 1e-3), *_SELF_LOOP_RANGE)
    return replace(
        model,
        mixtures=DiagGmms(first, weights.astype(np.float32), means[kept], variances[kept]),
        self_loop_prob=np.where(unseen, model.self_loop_prob, self_loop_prob).astype(np.float32),
        tokens=statistics.tokens.astype(np.float32),
        floored=np.minimum(raised, 1).astype(np.float32),
    )


def floored(model: AcousticModel, adapted: DiagGmms, tokens: np.ndarray, floor: Floor) -> DiagGmms:
    """The adaptive floor on an adaptation of the model's mixtures. It never rises above what a Gaussian had."""
    old, state = model.mixtures, model.mixtures.state_of
    sums = old.weights[:, None] * np.hstack([old.means, old.variances + old.means**2, np.ones((len(state), 1))])
    floors = variance_floor(
        floor, GaussianStats(sums, old.dimension), old.variances, model.tree.phone_of[state], tokens[state]
    )
    return replace(
        adapted, variances=np.maximum(adapted.variances, np.minimum(floors, old.variances), dtype=np.float32)
    )


def from_single_gaussians(model: AcousticModel, statistics: Statistics, dimension: int, floor: Floor) -> AcousticModel:
    """A model with one Gaussian a state, for a new tree or new features. Unseen states get all the data's."""
    states = model.tree.states
    mean, variance = GaussianStats(statistics.gaussians.sum(axis=0, keepdims=True), dimension).means_and_variances()
    everywhere = (np.repeat(row.astype(np.float32), states, axis=0) for row in (mean, np.maximum(variance, 1e-6)))
    flat = DiagGmms(np.arange(states + 1, dtype=np.int32), np.ones(states, np.float32), *everywhere)
    return update(replace(model, mixtures=flat, self_loop_prob=np.full(states, 0.6, np.float32)), statistics, floor)
