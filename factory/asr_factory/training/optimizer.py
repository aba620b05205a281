"""Gradient steps that undo the correlations of each layer's input (after Benzing 2022).

Neighbouring frames and rectified units are so correlated that plain steps, and Adam's, crawl in most directions.
"""

from typing import NamedTuple

import numpy as np

from asr_factory.training.network import Shape, initial_parameters

_MOMENTUM = 0.8
_LONGEST = 1.6  # a unit's weights; unbounded, they grow with the noise of the steps until most units are dead
_BIAS_RATE = 0.1
_MEMORY = 0.8  # of the input statistics, from one observation to the next
_DAMPING = 0.3  # of the mean input power


class Learner(NamedTuple):
    parameters: np.ndarray
    momentum: np.ndarray
    products: tuple[np.ndarray, ...]  # the running mean of x xᵀ, for one frame of each layer's input


def new_learner(shape: Shape) -> Learner:
    parameters = initial_parameters(shape)
    sizes = [rows // len(steps) for (rows, _), steps in zip(shape.matrices, shape.steps, strict=True)]
    return Learner(parameters, np.zeros_like(parameters), tuple(np.zeros((size, size), np.float32) for size in sizes))


def average(total: Learner, count: int) -> Learner:
    return Learner(total.parameters / count, total.momentum / count, tuple(part / count for part in total.products))


class Optimizer:
    """Works on its own copy of a learner."""

    def __init__(self, shape: Shape, learner: Learner) -> None:
        self.learner = Learner(
            learner.parameters.copy(), learner.momentum.copy(), tuple(map(np.copy, learner.products))
        )
        self._layers = list(
            zip(shape.unpack(self.learner.parameters), shape.unpack(self.learner.momentum), strict=True)
        )
        self._inverses: list[np.ndarray] = []

    def observe(self, inputs: list[np.ndarray]) -> None:
        self._inverses = []
        for products, chunks in zip(self.learner.products, inputs, strict=True):
            frames = chunks.reshape(-1, len(products))
            products += (1 - _MEMORY) * (frames.T @ frames / len(frames) - products)
            scaled = products / (np.trace(products) / len(products) + 1e-12)
            self._inverses.append(np.linalg.inv(scaled + _DAMPING * np.eye(len(products), dtype=np.float32)))

    def step(self, gradient: np.ndarray, rate: float) -> None:
        """Each unit's weights move by a vector about `rate` long, however large its gradient is."""
        momentum = self.learner.momentum
        momentum *= _MOMENTUM
        momentum += gradient
        for ((weight, bias), (weight_slope, bias_slope)), inverse in zip(self._layers, self._inverses, strict=True):
            direction = (inverse @ weight_slope.reshape(-1, len(inverse), len(bias))).reshape(weight.shape)
            powers = np.einsum("ij,ij->j", direction, direction)
            direction *= np.float32(rate) / np.sqrt(powers + 0.1 * powers.mean() + 1e-20)
            weight -= direction
            weight *= _LONGEST / np.maximum(np.sqrt(np.einsum("ij,ij->j", weight, weight)), _LONGEST)
            bias -= np.float32(_BIAS_RATE * rate) * bias_slope / np.sqrt(np.mean(bias_slope**2) + 1e-20)
