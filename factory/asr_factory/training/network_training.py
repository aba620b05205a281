"""Training the network over shards: replicas take a few steps each, and are then averaged."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.mfcc import Mfcc
from asr_factory.search.alignment import Alignment, Clips, join_clips
from asr_factory.training.network import INPUT_OFFSETS, STRIDE, Shape, loss_and_gradient, to_layers
from asr_factory.training.optimizer import Learner, Optimizer, average, new_learner
from asr_factory.training.recipe import Network
from asr_factory.training.training_set import TrainingSet

_CHUNKS, _TIMES = 10, 28  # in one step
_STEPS = 12  # between averages
_WARM_UP = 0.05  # of the rounds
_INPUT_SCALE = 0.35  # brings log energies to about unit size
_STRETCH, _WARP = 0.15, 0.06  # the most that a chunk's time and frequency axes are stretched
_MASKED_BANDS = 0.15  # the widest of two masks
_COLOUR = 0.15  # the spread of a smooth random change to a chunk's spectrum


class Examples(NamedTuple):
    inputs: np.ndarray  # float32 (frames, inputs): the aligned clips, end to end
    labels: np.ndarray  # int32 (frames,)
    first: np.ndarray  # int64 (clips + 1,)


def train_network(
    data: TrainingSet, model: AcousticModel, seconds: float, options: Network, report: Callable[[int, int, float], None]
) -> tuple[Layer, ...]:
    """The layers up to the bottleneck. `data` has mixed shards; an epoch is `seconds` of it."""
    assert isinstance(model.front_end, Mfcc)
    to_input = (_INPUT_SCALE * np.linalg.pinv(model.front_end.cosines)).astype(np.float32)  # back to log energies
    alignments = data.align(model.unadapted, data.features(model.unadapted))
    examples = data.workers.derive(_examples, [data.frames, alignments], model, to_input)
    shape = Shape(to_input.shape[1], options.width, options.depth, options.bottleneck, model.mixtures.states)

    frames_per_round = options.replicas * _STEPS * _CHUNKS * _TIMES * STRIDE
    rounds = max(1, round(options.epochs * seconds * model.front_end.frames_per_second / frames_per_round))
    learner, rng = new_learner(shape), np.random.default_rng(0)
    for round_ in range(rounds):
        progress = (round_ + 0.5) / rounds
        rate = options.learning_rate * min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        shards = [examples[index] for index in rng.choice(len(examples), options.replicas)]
        seeds = rng.integers(1 << 31, size=options.replicas).tolist()
        total, loss = data.total(_take_steps, [shards, seeds], learner, shape, options, rate)
        learner = average(total, options.replicas)
        report(round_ + 1, rounds, -loss / options.replicas)
    return to_layers(shape, learner.parameters, to_input)


def _examples(frames: Clips, alignment: Alignment, model: AcousticModel, to_input: np.ndarray) -> Examples:
    aligned = [clip for clip, total in zip(frames.each(), alignment.log_likelihood, strict=True) if total > -np.inf]
    clips = join_clips([model.normalizer(clip) @ to_input for clip in aligned or [frames.frames[:0]]])
    return Examples(clips.frames, alignment.state.copy(), clips.first)


def _take_steps(
    examples: Examples, seed: int, learner: Learner, shape: Shape, options: Network, rate: float
) -> tuple[Learner, float]:
    rng, optimizer, total = np.random.default_rng(seed), Optimizer(shape, learner), 0.0
    for step in range(_STEPS if len(examples.labels) else 0):
        kept = rng.random((shape.depth, _CHUNKS, 1, shape.width)) >= options.dropout
        dropout = (kept / (1 - options.dropout)).astype(np.float32)
        chunks = _draw_chunks(examples, rng)
        loss, gradient, inputs = loss_and_gradient(shape, optimizer.learner.parameters, *chunks, dropout)
        if step == 0:
            optimizer.observe(inputs)
        optimizer.step(gradient, rate, options.weight_decay)
        total += loss
    return optimizer.learner, total / _STEPS


def _draw_chunks(examples: Examples, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Random stretches of clips, each with its own tempo, vocal tract, microphone and missing bands."""
    inputs, labels = [], []
    for centre in rng.integers(len(examples.labels), size=_CHUNKS):
        clip = examples.first.searchsorted(centre, side="right")
        low, high = examples.first[clip - 1], examples.first[clip] - 1
        times = (np.arange(_TIMES * STRIDE + 2) * (1 + _STRETCH * rng.uniform(-1, 1))).round().astype(int)
        start = max(low, min(centre - times[-1] // 2, high - times[-1])) - rng.integers(STRIDE)
        times = np.clip(start + times, low, high)
        centres = np.arange(_TIMES) * STRIDE + 2
        matrix, colour = _distortion(examples.inputs.shape[1], rng)
        chunk = examples.inputs[times] @ matrix + colour
        inputs.append(chunk[centres[:, None] + INPUT_OFFSETS].reshape(_TIMES, -1))
        labels.append(examples.labels[times[centres]])
    return np.stack(inputs), np.stack(labels)


def _distortion(bands: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    band = np.arange(bands)
    # On the mel scale, scaling the frequencies is nearly a shift, except at the bottom.
    source = np.clip(band + _WARP * rng.uniform(-1, 1) * 0.4 * bands * (1 - np.exp(-2.5 * band / bands)), 0, bands - 1)
    matrix = np.maximum(0, 1 - np.abs(band[:, None] - source))
    for first, width in zip(
        rng.integers(bands, size=2), rng.integers(int(_MASKED_BANDS * bands) + 1, size=2), strict=True
    ):
        matrix[:, first : first + width] = 0
    colour = np.interp(band, np.linspace(0, bands - 1, 6), rng.normal(0, _COLOUR, 6))
    return matrix.astype(np.float32), colour.astype(np.float32)
