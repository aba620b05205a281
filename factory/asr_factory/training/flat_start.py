"""The first model, from transcripts and loudness alone.

A plain flat start spreads a transcript evenly over its whole clip. Where clips begin at once or end in an echo,
the echo then goes to the last phone and silence is never learnt. So the quiet stretches go to silence first, and
the phones are spread over the rest.
"""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import monophone_tree
from asr_factory.acoustic.diag_gmms import DiagGmms, moments
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import deltas
from asr_factory.acoustic.statistics import sum_by_label
from asr_factory.audio.sliding_cmn import SlidingCmn
from asr_factory.search.alignment import Clips
from asr_factory.training.maximum_likelihood import Statistics, from_single_gaussians
from asr_factory.training.recipe import Recipe
from asr_factory.training.shards import Shard
from asr_factory.training.training_set import TrainingSet

_DELTA_INPUTS = 13  # higher cepstra add little to a diagonal Gaussian
_SHORTEST_PAUSE = 15  # frames; a shorter quiet stretch is a closure or a weak consonant


def flat_start(data: TrainingSet, recipe: Recipe) -> AcousticModel:
    front_end, options = data.front_end, recipe.features
    loudness = options.loudness * front_end.level_per_unit
    nothing = np.zeros(0, np.float32)
    normalizer = SlidingCmn(nothing, options.prior_frames, loudness, options.behind, options.ahead)
    sums, count = data.total(_clip_means, [data.frames], normalizer)
    inputs = min(_DELTA_INPUTS, front_end.dimension) if front_end.level_per_unit else front_end.dimension
    model = AcousticModel(
        phones=data.phones,
        front_end=front_end,
        normalizer=replace(normalizer, prior=(sums / count).astype(np.float32)),
        layers=(deltas(inputs),),
        tree=monophone_tree(len(data.phones), recipe.states_per_phone),
        mixtures=DiagGmms(nothing, nothing, nothing, nothing),
        self_loop_prob=nothing,
        tokens=nothing,
    )
    usual = {word: [model.phone_index[phone] for phone in variants[0]] for word, variants in data.lexicon.items()}
    statistics = data.total(_even_statistics, [data.frames, data.shards], model, usual)
    return from_single_gaussians(model, statistics, 3 * inputs, recipe.floor)


def quiet_frames(level: np.ndarray) -> np.ndarray:
    """Splits the levels in two as Otsu's method does, and keeps the quiet runs that are long or at an end."""
    ordered, below = np.sort(level.astype(np.float64)), np.arange(1, len(level))
    if len(level) < 2:
        return np.zeros(len(level), bool)
    separation = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * below[::-1])
    quiet = level <= ordered[separation.argmax()]
    edges = np.flatnonzero(np.diff(quiet, prepend=False, append=False)).reshape(-1, 2)
    for start, end in edges:
        if end - start < _SHORTEST_PAUSE and start > 0 and end < len(level):
            quiet[start:end] = False
    return quiet


def even_states(level: np.ndarray, phones: list[int], steps: int) -> np.ndarray:
    """A monophone state for each frame."""
    chain = (np.array(phones)[:, None] * steps + np.arange(steps)).ravel()
    quiet = quiet_frames(level)
    if np.count_nonzero(~quiet) < len(chain):
        quiet[:] = False
    states = np.empty(len(level), np.int64)
    states[~quiet] = chain[np.linspace(0, len(chain), np.count_nonzero(~quiet), endpoint=False).astype(int)]
    for start, end in np.flatnonzero(np.diff(quiet, prepend=False, append=False)).reshape(-1, 2):
        states[start:end] = np.arange(end - start) * steps // (end - start)
    return states


def _clip_means(frames: Clips, normalizer: SlidingCmn) -> tuple[np.ndarray, int]:
    count = len(frames.frames)
    return count * normalizer.mean_of(frames.each()) if count else np.zeros(frames.frames.shape[1]), count


def _even_statistics(frames: Clips, shard: Shard, model: AcousticModel, usual: dict[str, list[int]]) -> Statistics:
    features, labels = [], []
    for clip, utterance in zip(frames.each(), shard, strict=True):
        phones = [phone for word in utterance.words for phone in usual[word]]
        features.append(model.features(clip))
        labels.append(even_states(clip[:, 0], phones, model.tree.states_per_phone))
    states = np.concatenate(labels)
    tokens = np.bincount(states[np.diff(states, prepend=-1) != 0], minlength=model.tree.states)
    return Statistics(sum_by_label(moments(np.concatenate(features)), states, model.tree.states), tokens.astype(float))
