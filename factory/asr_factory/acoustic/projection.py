"""From normalized frames to the vectors that Gaussians model. Deltas, LDA and MLLT are all layers of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

_BLOCK = 4096  # frames at a time, which bounds the spliced copy
_DELTA = np.array([-2, -1, 0, 1, 2]) / 10


@dataclass(frozen=True)
class Layer:
    """An affine map of the frames at `offsets` around each frame. Clips repeat their edge frames."""

    offsets: tuple[int, ...]
    weight: np.ndarray  # float32 (len(offsets) * inputs, outputs)
    bias: np.ndarray  # float32 (outputs,)
    rectified: bool = False

    @property
    def inputs(self) -> int:
        """Columns of a frame past this many are ignored."""
        return len(self.weight) // len(self.offsets)

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        result = np.empty((len(frames), len(self.bias)), np.float32)
        for first in range(0, len(frames), _BLOCK):
            times = np.arange(first, min(first + _BLOCK, len(frames)))
            np.matmul(splice(frames[:, : self.inputs], self.offsets, times), self.weight, out=result[first:][:_BLOCK])
        result += self.bias
        return np.maximum(result, 0, out=result) if self.rectified else result

    def then(self, matrix: np.ndarray) -> "Layer":
        """This linear layer followed by `x -> matrix @ x`."""
        weight, bias = self.weight @ matrix.T, matrix @ self.bias
        return replace(self, weight=weight.astype(np.float32), bias=bias.astype(np.float32))


def splice(frames: np.ndarray, offsets: Sequence[int], times: np.ndarray) -> np.ndarray:
    """(len(times), len(offsets) * dimension)."""
    around = frames.take(times[:, None] + np.array(offsets), axis=0, mode="clip")
    return around.reshape(len(times), len(offsets) * frames.shape[1])


def project(layers: Sequence[Layer], frames: np.ndarray) -> np.ndarray:
    for layer in layers:
        frames = layer(frames)
    return frames


def deltas(inputs: int) -> Layer:
    """The first `inputs` columns with their first and second differences, as Kaldi's `add-deltas` gives them."""
    filters = np.stack([np.eye(9)[4], np.pad(_DELTA, 2), np.convolve(_DELTA, _DELTA)], axis=1)
    weight = np.kron(filters, np.eye(inputs)).astype(np.float32)
    return Layer(tuple(range(-4, 5)), weight, np.zeros(3 * inputs, np.float32))
