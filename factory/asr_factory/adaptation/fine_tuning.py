"""Fine-tuning the network between the front end and the Gaussians to one speaker, or to a language.

The targets are mixed with the model's own posteriors, which keeps it near where it began (Yu et al. 2013). The features
are held near their old values too, so they keep their meaning for the Gaussians.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.linear_classifier import output_layer, state_classifier
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer, project, splice

_BATCH = 256  # frames
_EPOCHS, _MOST_STEPS = 4, 300
_RATE = 0.015  # Adam's, in units of a layer's spread; it falls to zero
_OUTPUT_RATE = 0.03
_MOMENTA = (0.9, 0.99)
_DROPPED = 20  # of 256 inputs to each layer
_KEPT_GAIN = np.float32(256 / (256 - _DROPPED))
_OWN_SHARE = {"speech": 0.3, "silence": 0.9}  # of a target; a few recordings hold little of the home's other sounds
_FEATURE_WEIGHT = 0.1  # on the squared distance from the features as they were


class Example(NamedTuple):
    frames: np.ndarray  # the front end's
    states: np.ndarray  # aligned


def can_fine_tune(model: AcousticModel) -> bool:
    """Whether its Gaussians read a network, as an encoder seed's do."""
    is_plain = all(layer.offsets == (0,) for layer in model.layers[1:]) and len(model.network) <= 1
    return is_plain and not model.speakers and any(layer.rectified for layer in model.layers)


def fine_tune(
    model: AcousticModel, examples: Sequence[Example], most_steps: int = _MOST_STEPS, with_output: bool = False
) -> AcousticModel:
    """The output layer stays as it is, unless `with_output`."""
    rng, first, classifier = np.random.default_rng(0), model.layers[0], state_classifier(model)
    normalized = [model.normalizer(example.frames) for example in examples]
    inputs = np.concatenate([splice(own[:, : first.inputs], first.offsets, np.arange(len(own))) for own in normalized])
    before = np.concatenate([project(model.layers, own) for own in normalized])
    states = np.concatenate([example.states for example in examples])
    shares = np.where(model.tree.phone_of[states] == SILENT, _OWN_SHARE["silence"], _OWN_SHARE["speech"]).astype("f")
    *layers, output = (
        replace(own, weight=own.weight.copy(), bias=own.bias.copy()) for own in (*model.layers, classifier)
    )
    output_optimizer = _Adam([output]) if with_output and model.network else None
    optimizer, steps = _Adam(layers), min(most_steps, -(-_EPOCHS * len(states) // _BATCH))
    order = np.concatenate([rng.permutation(len(states)) for _ in range(-(-steps * _BATCH // len(states)))])
    for step, batch in enumerate(order[: steps * _BATCH].reshape(steps, _BATCH)):
        seen, features = _forward(layers, inputs[batch], rng)
        errors = _posteriors(output, features) - shares[batch, None] * _posteriors(classifier, before[batch])
        errors[np.arange(_BATCH), states[batch]] -= 1 - shares[batch]
        slope = errors @ output.weight.T + 2 * _FEATURE_WEIGHT / features.shape[1] * (features - before[batch])
        optimizer.step(_gradients(layers, seen, slope / _BATCH), _RATE * (1 - step / steps))
        if output_optimizer:
            output_optimizer.step(_gradients([output], [features], errors / _BATCH), _OUTPUT_RATE * (1 - step / steps))
    network = (output_layer(model, output),) if output_optimizer else model.network
    return replace(model, layers=tuple(layers), network=network)


def _forward(layers: Sequence[Layer], x: np.ndarray, rng: np.random.Generator) -> tuple[list[np.ndarray], np.ndarray]:
    """Each layer's input after dropout, and the last one's output."""
    seen = []
    for layer in layers:
        is_kept = np.frombuffer(rng.bytes(x.size), np.uint8).reshape(x.shape) >= _DROPPED
        seen.append(x * is_kept * _KEPT_GAIN)
        x = seen[-1] @ layer.weight + layer.bias
        x = np.maximum(x, 0) if layer.rectified else x
    return seen, x


def _gradients(layers: Sequence[Layer], seen: Sequence[np.ndarray], slope: np.ndarray) -> list[np.ndarray]:
    """Of each weight and bias in turn. An input of zero was dropped or rectified, and passes no gradient."""
    found: list[np.ndarray] = []
    for place in reversed(range(len(layers))):
        found[:0] = seen[place].T @ slope, slope.sum(axis=0)
        if place:
            slope = slope @ layers[place].weight.T * (seen[place] != 0) * _KEPT_GAIN
    return found


def _posteriors(classifier: Layer, features: np.ndarray) -> np.ndarray:
    odds = features @ classifier.weight + classifier.bias
    odds = np.exp((odds - odds.max(axis=1, keepdims=True)).clip(-30))  # less would be denormal, and slow
    return odds / odds.sum(axis=1, keepdims=True)


class _Adam:
    """Changes the layers in place."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._parameters = [(part, float(own.weight.std())) for own in layers for part in (own.weight, own.bias)]
        self._moments = [(np.zeros_like(part), np.zeros_like(part)) for part, _ in self._parameters]
        self._steps = 0

    def step(self, gradients: Sequence[np.ndarray], rate: float) -> None:
        self._steps += 1
        fast, slow = _MOMENTA
        rate *= (1 - slow**self._steps) ** 0.5 / (1 - fast**self._steps)
        for (part, spread), (mean, square), slope in zip(self._parameters, self._moments, gradients, strict=True):
            mean += (1 - fast) * (slope - mean)
            square += (1 - slow) * (slope * slope - square)
            part -= rate * spread * mean / (np.sqrt(square) + 1e-10)
