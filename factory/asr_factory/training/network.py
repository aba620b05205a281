"""A small time-delay network (Peddinti, Povey and Khudanpur 2015) that tells tied states apart.

Above the first layer it looks only at multiples of a stride, so training can skip the frames between and still
use every weight as recognition will. A linear bottleneck keeps the last layer small.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.projection import Layer


class Reach(NamedTuple):
    stride: int
    input_offsets: tuple[int, ...]
    hidden_steps: tuple[tuple[int, ...], ...]  # in strides; the last serves all further layers


# Spectra need a long view, and further back, where an echo comes from. An encoder's frames have had theirs.
WIDE = Reach(3, (-2, 0, 2), ((-1, 0, 1), (-1, 0, 1), (-2, 0, 1), (-3, 0, 2)))
NARROW = Reach(1, (-1, 0, 1), ((0,),))


@dataclass(frozen=True)
class Shape:
    inputs: int
    width: int
    depth: int  # rectified layers
    bottleneck: int
    classes: int
    reach: Reach = WIDE

    @property
    def steps(self) -> list[tuple[int, ...]]:
        listed = self.reach.hidden_steps
        return [(0,), *(listed[min(index, len(listed) - 1)] for index in range(self.depth - 1)), (0,), (0,)]

    @property
    def matrices(self) -> list[tuple[int, int]]:
        sizes = [self.inputs * len(self.reach.input_offsets), *[self.width] * self.depth, self.bottleneck, self.classes]
        return [(len(steps) * sizes[index], sizes[index + 1]) for index, steps in enumerate(self.steps)]

    def unpack(self, parameters: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """Views of each layer's weight and bias."""
        ends = np.cumsum([(rows + 1) * columns for rows, columns in self.matrices])
        tables = [
            part.reshape(-1, size[1]) for part, size in zip(np.split(parameters, ends[:-1]), self.matrices, strict=True)
        ]
        return [(table[:-1], table[-1]) for table in tables]


def initial_parameters(shape: Shape) -> np.ndarray:
    rng, parameters = np.random.default_rng(0), np.zeros(sum((r + 1) * c for r, c in shape.matrices), np.float32)
    for weight, _ in shape.unpack(parameters)[:-1]:
        weight[:] = rng.normal(0, np.sqrt(2 / len(weight)), weight.shape)
    return parameters


def to_layers(shape: Shape, parameters: np.ndarray) -> tuple[Layer, ...]:
    stride, input_offsets, _ = shape.reach
    offsets = [input_offsets, *(tuple(stride * step for step in steps) for steps in shape.steps[1:])]
    return tuple(
        Layer(offsets[index], weight.copy(), bias.copy(), index < shape.depth)
        for index, (weight, bias) in enumerate(shape.unpack(parameters))
    )


def loss_and_gradient(
    shape: Shape, parameters: np.ndarray, inputs: np.ndarray, labels: np.ndarray, kept: np.ndarray
) -> tuple[float, np.ndarray, list[np.ndarray]]:
    """The mean cross-entropy of chunks (chunks, times, spliced inputs) with labels (chunks, times), its
    gradient, and each layer's input.

    `kept` (depth, chunks, 1, width) is dropout: a factor for each unit, the same all through a chunk.
    """
    layers, spliced, outputs = shape.unpack(parameters), [], [inputs]
    for index, ((weight, bias), steps) in enumerate(zip(layers, shape.steps, strict=True)):
        spliced.append(_splice(outputs[-1], steps))
        output = (spliced[-1] @ weight).reshape(*labels.shape, -1)
        output += bias
        if index < shape.depth:
            np.maximum(output, 0, out=output)
            output *= kept[index]
        outputs.append(output)

    slope, rows = outputs[-1].reshape(labels.size, -1), np.arange(labels.size)
    slope -= slope.max(axis=1, keepdims=True)
    np.exp(np.maximum(slope, -40, out=slope), out=slope)  # smaller numbers are slow to compute with
    slope /= slope.sum(axis=1, keepdims=True) * labels.size
    loss = -float(np.log(slope[rows, labels.ravel()] * labels.size).mean())
    slope[rows, labels.ravel()] -= 1 / labels.size

    gradient = np.empty_like(parameters)
    for index, (weight_slope, bias_slope) in reversed(list(enumerate(shape.unpack(gradient)))):
        np.matmul(spliced[index].T, slope, out=weight_slope)
        slope.sum(axis=0, out=bias_slope)
        if index:
            below = _unsplice((slope @ layers[index][0].T).reshape(*labels.shape, -1), shape.steps[index])
            if index <= shape.depth:
                below *= outputs[index] > 0
                below *= kept[index - 1]
            slope = below.reshape(labels.size, -1)
    return loss, gradient, outputs[:-1]


def _splice(chunks: np.ndarray, steps: tuple[int, ...]) -> np.ndarray:
    count, times, size = chunks.shape
    if len(steps) > 1:
        chunks = chunks.take(np.arange(times)[:, None] + steps, axis=1, mode="clip")
    return chunks.reshape(count * times, len(steps) * size)


def _unsplice(slopes: np.ndarray, steps: tuple[int, ...]) -> np.ndarray:
    """The transpose of `_splice`."""
    if len(steps) == 1:
        return slopes
    parts = dict(zip(steps, np.split(slopes, len(steps), axis=2), strict=True))
    total = parts.pop(0).copy()
    for step, part in parts.items():
        source, target = (part, total) if step > 0 else (part[:, ::-1], total[:, ::-1])
        target[:, abs(step) :] += source[:, : -abs(step)]
        target[:, -1] += source[:, -abs(step) :].sum(axis=1)
    return total
