"""Small random models, and slow, obvious versions of what the kernels compute."""

import itertools

import numpy as np

from asr_factory.acoustic.context_tree import (
    LEFT,
    POSITION,
    POSITIONS,
    RIGHT,
    ContextTree,
    monophone_tree,
    position_in_word,
)
from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.front_end import Precomputed
from asr_factory.audio.sliding_cmn import SlidingCmn


def random_mixtures(rng, states, dimension, most=3, spread=1.0):
    sizes = rng.integers(1, most + 1, states)
    weights = np.concatenate([rng.dirichlet(np.full(size, 5)) for size in sizes])
    means = spread * rng.normal(size=(sizes.sum(), dimension))
    arrays = (weights, means, rng.uniform(0.5, 1.5, means.shape))
    return DiagGmms(np.cumsum([0, *sizes]).astype(np.int32), *(array.astype(np.float32) for array in arrays))


def random_tree(rng, phones, steps, splits):
    links, columns = [-1] * (phones * steps), []
    for node in range(splits):
        links[rng.choice([place for place in range(steps, len(links)) if links[place] < 0])] = node
        links += [-1, -1]
        columns.append(rng.choice([LEFT, RIGHT, POSITION]))
    links = np.array(links, np.int32)
    links[links < 0] = ~np.arange(np.count_nonzero(links < 0))
    members = rng.random((splits, max(phones, POSITIONS))) < 0.5
    roots, children = links[: phones * steps].reshape(phones, steps), links[phones * steps :].reshape(-1, 2)
    return ContextTree(roots, np.array(columns, np.int32), members, children)


def random_model(rng, phones="abc", steps=2, splits=12, dimension=3, most=3, spread=1.0):
    count = len(phones) + 1
    tree = random_tree(rng, count, steps, splits) if splits else monophone_tree(count, steps)
    zeros = np.zeros(dimension, np.float32)
    return AcousticModel(
        phones=("sil", *phones),
        front_end=Precomputed(dimension),
        normalizer=SlidingCmn(zeros, 1e12, 0.0, 10, 10),
        layers=(Layer((0,), np.eye(dimension, dtype=np.float32), zeros),),
        tree=tree,
        mixtures=random_mixtures(rng, tree.states, dimension, most, spread),
        self_loop_prob=rng.uniform(0.3, 0.7, tree.states).astype(np.float32),
        tokens=np.ones(tree.states, np.float32),
    )


def sample_frames(rng, mixtures, states):
    chosen = []
    for state in states:
        weights = mixtures.weights[mixtures.first[state] : mixtures.first[state + 1]].astype(float)
        chosen.append(mixtures.first[state] + rng.choice(len(weights), p=weights / weights.sum()))
    return rng.normal(mixtures.means[chosen], np.sqrt(mixtures.variances[chosen])).astype(np.float32)


def state_chain(model, units):
    """The tied states of a sequence of pronunciations, where `(0,)` is a pause."""
    phones = [(phone, position_in_word(i, len(unit))) for unit in units for i, phone in enumerate(unit)]
    padded = [0, *(phone for phone, _ in phones), 0]
    contexts = [(padded[i], phone, padded[i + 2], position) for i, (phone, position) in enumerate(phones)]
    return model.tree.lookup(np.array(contexts)).ravel()


def with_pauses(pronunciations, most_phones):
    """Every way to put pauses, also repeated ones, around the words. Yields the units and each gap's pauses."""
    spare = most_phones - sum(map(len, pronunciations))
    for pauses in itertools.product(range(spare + 1), repeat=len(pronunciations) + 1):
        if sum(pauses) <= spare and (pronunciations or pauses[0]):
            units = [(0,)] * pauses[0]
            for phones, count in zip(pronunciations, pauses[1:], strict=True):
                units += [phones, *[(0,)] * count]
            yield units, pauses


def all_paths(model, scores, chain):
    """Yields the score and the states of every way to spend the frames in the chain."""
    for cuts in itertools.combinations(range(1, len(scores)), len(chain) - 1):
        lengths = np.diff([0, *cuts, len(scores)])
        states = np.repeat(chain, lengths)
        moves = (lengths - 1) * model.transitions[chain, 0] + model.transitions[chain, 1]
        yield float(scores[np.arange(len(scores)), states].sum() + moves.sum()), states
