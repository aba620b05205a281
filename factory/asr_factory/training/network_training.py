"""Training the network over shards: replicas take a few steps each, and are then averaged."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.adaptation import fmllr
from asr_factory.audio.encoder import Encoder
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.training.network import NARROW, WIDE, Reach, Shape, loss_and_gradient, to_layers
from asr_factory.training.optimizer import Learner, Optimizer, average, new_learner
from asr_factory.training.recipe import Network
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Column

_TIMES = 28  # in one chunk
_STEPS = 12  # between averages
_SHARPNESS = 1.2  # puts the scores on the Gaussians' scale
_WARM_UP = 0.05  # of the rounds
_STRETCH = 0.1  # the most that a chunk's tempo changes
_MISFIT = 0.3  # how far a chunk is moved along the speaker directions, as by a poor transform
_NOISE = 0.2  # added to features whose variance within a state is about one


class Examples(NamedTuple):
    inputs: np.ndarray  # float32 (frames, inputs): the aligned clips, end to end
    labels: np.ndarray  # int32 (frames,)
    first: np.ndarray  # int64 (clips + 1,)


def train_network(
    data: TrainingSet,
    model: AcousticModel,
    features: Column,
    alignments: Column,
    seconds: float,
    options: Network,
    report: Callable[[int, int, float], None],
) -> tuple[Layer, ...]:
    """Layers from `features` to scaled log-likelihoods. `data` has mixed shards, and an epoch is `seconds` of it."""
    examples = data.workers.derive(_examples, [features, alignments])
    counts, squares = data.total(_counts_and_squares, [examples], model.mixtures.states)
    scale = (1 / np.sqrt(squares / counts.sum() + 1e-6)).astype(np.float32)
    size, reach = len(scale), NARROW if isinstance(model.front_end, Encoder) else WIDE
    directions = model.speakers.directions if model.speakers else np.zeros((0, size, size + 1), np.float32)
    shape = Shape(size, options.width, options.depth, options.bottleneck, model.mixtures.states, reach)

    frames_per_round = options.replicas * _STEPS * options.chunks * _TIMES * reach.stride
    rounds = max(1, round(options.epochs * seconds * model.front_end.frames_per_second / frames_per_round))
    learner, rng = new_learner(shape), np.random.default_rng(0)
    for round_ in range(rounds):
        progress = (round_ + 0.5) / rounds
        rate = options.learning_rate * min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        shards = [examples[index] for index in rng.choice(len(examples), options.replicas)]
        seeds = rng.integers(1 << 31, size=options.replicas).tolist()
        total, loss = data.total(_take_steps, [shards, seeds], learner, shape, options, rate, scale, directions)
        learner = average(total, options.replicas)
        report(round_ + 1, rounds, -loss / options.replicas)

    first, *middle, last = to_layers(shape, learner.parameters)
    priors = np.log((counts + 10) / counts.sum()).astype(np.float32)  # a posterior over its prior is a likelihood
    return (
        replace(first, weight=first.weight * np.tile(scale, len(reach.input_offsets))[:, None]),
        *middle,
        replace(last, weight=_SHARPNESS * last.weight, bias=_SHARPNESS * (last.bias - priors)),
    )


def _examples(features: Clips, alignment: Alignment) -> Examples:
    lengths = np.diff(features.first)[alignment.log_likelihood > -np.inf]
    return Examples(features.frames[alignment.frame], alignment.state.copy(), np.cumsum([0, *lengths]))


def _counts_and_squares(examples: Examples, states: int) -> tuple[np.ndarray, np.ndarray]:
    return np.bincount(examples.labels, minlength=states), (examples.inputs**2).sum(axis=0, dtype=np.float64)


def _take_steps(
    examples: Examples,
    seed: int,
    learner: Learner,
    shape: Shape,
    options: Network,
    rate: float,
    scale: np.ndarray,
    directions: np.ndarray,
) -> tuple[Learner, float]:
    rng, optimizer, total = np.random.default_rng(seed), Optimizer(shape, learner), 0.0
    for step in range(_STEPS if len(examples.labels) else 0):
        kept = rng.random((shape.depth, options.chunks, 1, shape.width)) >= options.dropout
        dropout = (kept / (1 - options.dropout)).astype(np.float32)
        chunks = _draw_chunks(examples, options.chunks, shape.reach, scale, directions, rng)
        loss, gradient, inputs = loss_and_gradient(shape, optimizer.learner.parameters, *chunks, dropout)
        if step == 0:
            optimizer.observe(inputs)
        optimizer.step(gradient, rate)
        total += loss
    return optimizer.learner, total / _STEPS


def _draw_chunks(
    examples: Examples, count: int, reach: Reach, scale: np.ndarray, directions: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Random stretches of clips, each with its own tempo and a transform that does not quite fit."""
    stride, offsets, _ = reach
    inputs, labels, centres = [], [], np.arange(_TIMES) * stride + max(offsets)
    misfits = _MISFIT * rng.standard_normal((count, len(directions)), np.float32)
    for frame, misfit in zip(rng.integers(len(examples.labels), size=count), misfits, strict=True):
        clip = examples.first.searchsorted(frame, side="right")
        low, high = examples.first[clip - 1], examples.first[clip] - 1
        tempo = 1 + _STRETCH * rng.uniform(-1, 1)
        times = (np.arange(centres[-1] + max(offsets) + 1) * tempo).round().astype(int)
        start = max(low, min(frame - times[-1] // 2, high - times[-1])) - rng.integers(stride)
        times = np.clip(start + times, low, high)
        chunk = examples.inputs[times]
        moved = fmllr.apply(np.tensordot(misfit, directions, 1), chunk) if len(directions) else 0
        chunk += moved + _NOISE * rng.standard_normal(chunk.shape, np.float32)
        inputs.append((chunk * scale)[centres[:, None] + offsets].reshape(_TIMES, -1))
        labels.append(examples.labels[times[centres]])
    return np.stack(inputs), np.stack(labels)
