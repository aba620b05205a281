"""Boosted maximum mutual information with I-smoothing (Povey et al. 2008), without lattices.

The rival paths are all those of a bigram over tied states, counted from the alignments. That graph is small enough
to sum over exactly, and it owes nothing to the bundle's language model.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import GaussianStats, gaussian_sums
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.support.kernels import kernel
from asr_factory.training.recipe import Floor, Mmi
from asr_factory.training.variance_floor import variance_floor

_PRUNE = 1e-6  # of a frame's forward probability
_LEAK = 1e-5  # lets any state follow any other, so that no clip is impossible
_LEAST_POSTERIOR = 0.005
_LONGEST = 3000  # frames summed over at a time


class DenominatorGraph(NamedTuple):
    first: np.ndarray  # int32 (states + 1,)
    target: np.ndarray  # int32 (arcs,)
    probability: np.ndarray  # float32 (arcs,)


class MmiStatistics(NamedTuple):
    reference: np.ndarray  # the Gaussians' moments on the aligned path
    gained: np.ndarray  # their moments of the share of each frame that rivals took from them
    taken: np.ndarray  # and of the share that they took as rivals
    objective: float
    frames: int


def count_successions(alignment: Alignment, states: int) -> Any:
    from scipy.sparse import coo_array

    path = alignment.state[alignment.entered > 0]
    return coo_array((np.ones(max(len(path) - 1, 0)), (path[:-1], path[1:])), shape=(states, states)).tocsr()


def rival_graph(successions: Any, model: AcousticModel, scale: float) -> DenominatorGraph:
    """Transitions are scaled with the acoustics, as in the search."""
    from scipy.sparse import diags_array

    leaving = (1 - model.self_loop_prob) ** scale / np.maximum(successions.sum(axis=1), 1)
    arcs = (diags_array(leaving) @ successions + diags_array(model.self_loop_prob**scale)).tocsr()
    return DenominatorGraph(arcs.indptr.astype(np.int32), arcs.indices.astype(np.int32), arcs.data.astype(np.float32))


def accumulate_mmi(
    features: Clips, alignment: Alignment, model: AcousticModel, rivals: DenominatorGraph, options: Mmi
) -> MmiStatistics:
    """From a Viterbi alignment. A frame's share in its own state cancels, and is in neither `gained` nor `taken`."""
    mixtures, phone_of = model.mixtures, model.tree.phone_of
    cuts = np.union1d(alignment.frame.searchsorted(features.first), np.arange(0, len(alignment.frame), _LONGEST))
    lost, objective = np.ones(len(alignment.frame), np.float32), 0.0
    entries = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))]
    for start, end in pairwise(cuts):
        path, times = alignment.state[start:end], np.arange(end - start)
        scores = mixtures.score(features.frames[alignment.frame[start:end]])
        scores -= scores.max(axis=1, keepdims=True)
        scores *= np.float32(options.acoustic_scale)
        objective += float(scores[times, path].sum())
        scores -= np.float32(options.boost) * (phone_of[path][:, None] == phone_of)
        posteriors = np.exp(np.maximum(scores, -30, out=scores), out=scores)
        objective -= forward_backward(rivals, posteriors)
        lost[start:end] -= posteriors[times, path]
        posteriors[times, path] = 0
        time, state = np.nonzero(posteriors > _LEAST_POSTERIOR)
        # What was too small to list goes to those listed, so that each frame loses what its rivals take.
        listed = np.bincount(time, posteriors[time, state], len(times))
        lost[start:end] *= listed > 0
        weight = posteriors[time, state] * lost[start + time] / listed[time]
        entries.append((alignment.frame[start + time], state.astype(np.int32), weight.astype(np.float32)))
    return MmiStatistics(
        gaussian_sums(mixtures, features.frames, alignment.frame, alignment.state, alignment.weight),
        gaussian_sums(mixtures, features.frames, alignment.frame, alignment.state, lost),
        gaussian_sums(mixtures, features.frames, *map(np.concatenate, zip(*entries, strict=True))),
        objective,
        len(lost),
    )


@kernel
def forward_backward(rivals: DenominatorGraph, table: np.ndarray) -> float:
    """Turns `table` from likelihoods (frames, states) into posteriors, and returns the log of the paths' total."""
    frames, states = table.shape
    forward, leak = np.zeros((frames, states), np.float32), np.float32(_LEAK / states)
    arriving, total = np.ones(states, np.float32), 0.0
    for time in range(frames):
        scale = np.float32(0.0)
        for state in range(states):
            arriving[state] *= table[time, state]
            scale += arriving[state]
        total += np.log(scale)
        for state in range(states):
            forward[time, state], arriving[state] = arriving[state] / scale, leak
        for state in range(states):
            if forward[time, state] > _PRUNE:
                for arc in range(rivals.first[state], rivals.first[state + 1]):
                    arriving[rivals.target[arc]] += forward[time, state] * rivals.probability[arc]
    later, backward = np.ones(states, np.float32), np.ones(states, np.float32)
    for time in range(frames - 1, -1, -1):
        if time < frames - 1:
            leaked = leak * later.sum()
            for state in range(states):
                onward = leaked
                if forward[time, state] > _PRUNE:
                    for arc in range(rivals.first[state], rivals.first[state + 1]):
                        onward += rivals.probability[arc] * later[rivals.target[arc]]
                backward[state] = onward
        scale = np.float32(0.0)
        for state in range(states):
            scale += forward[time, state] * backward[state]
        for state in range(states):
            later[state] = table[time, state] * backward[state] / scale
            table[time, state] = forward[time, state] * backward[state] / scale
    return total


def update_mmi(model: AcousticModel, statistics: MmiStatistics, options: Mmi, floor: Floor) -> AcousticModel:
    """Extended Baum-Welch on means and variances, with `smoothing` frames of the maximum-likelihood estimate."""
    old, size = model.mixtures, model.mixtures.dimension
    reference = GaussianStats(statistics.reference, size)
    prior = reference.sums * (options.smoothing / np.maximum(reference.counts, options.smoothing / 10))[:, None]
    net = statistics.gained - statistics.taken + prior
    current = np.zeros_like(net)
    current[:, :size], current[:, size : 2 * size], current[:, 2 * size] = old.means, old.variances + old.means**2, 1

    # The inertia is at least twice what keeps every variance positive.
    inertia = options.inertia * GaussianStats(statistics.taken, size).counts + 1
    for _ in range(30):
        halved = GaussianStats(net + 0.5 * inertia[:, None] * current, size)
        unsafe = (halved.counts <= 0) | (halved.means_and_variances()[1] <= 0).any(axis=1)
        if not unsafe.any():
            break
        inertia[unsafe] *= 1.5
    means, variances = GaussianStats(net + inertia[:, None] * current, size).means_and_variances()
    floors = variance_floor(floor, reference, variances, model.tree.phone_of[old.state_of], model.tokens[old.state_of])
    variances = np.maximum(variances, floors)
    return replace(model, mixtures=replace(old, means=means.astype(np.float32), variances=variances.astype(np.float32)))
