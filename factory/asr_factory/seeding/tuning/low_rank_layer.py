"""One of Whisper's matrices, which stays as it is, and a change of low rank beside it (LoRA, Hu et al. 2021).

The matrix multiplies in 8-bit integers, forward as in recognition and backward too, which takes half the time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch import nn

from asr_factory.audio.onnx_graph import Graph
from asr_factory.audio.transformer import LowRank, low_rank, rounded

USUAL_SPREAD = 0.03  # of a matrix's weights; the change of each is scaled to its own


def as_array(tensor: Any) -> np.ndarray:
    return np.array(tensor.detach().numpy(), np.float32, order="C")


class LowRankLayer(nn.Module):
    def __init__(self, matrix: np.ndarray, rank: int, in_integers: bool) -> None:
        """The last row of `matrix` is its bias."""
        super().__init__()
        weight, times = matrix[:-1], _times_integers if in_integers else _times_floats
        self.products, self.bias = (times(weight), times(weight.T)), torch.tensor(matrix[-1]).float()
        self.scale = float(weight.std()) / USUAL_SPREAD
        self.left = nn.Parameter(torch.randn(len(weight), rank) / len(weight) ** 0.5)
        self.right = nn.Parameter(torch.zeros(rank, len(self.bias)))
        self.shift = nn.Parameter(torch.zeros(len(self.bias)))

    def forward(self, x: Any) -> Any:
        change = self.left, self.scale * self.right, self.bias + self.scale * self.shift
        return _Product.apply(x.flatten(0, 1), self.products, *change).unflatten(0, x.shape[:2])

    def change(self) -> LowRank:
        return low_rank(as_array(self.left), self.scale * as_array(self.right), self.scale * as_array(self.shift))


class _Product(torch.autograd.Function):
    """`x @ (matrix + left @ right) + bias`. `products` multiply by the matrix and by its transpose."""

    @staticmethod
    def forward(context: Any, x: Any, products: Any, left: Any, right: Any, bias: Any) -> Any:
        thin, context.transposed = x @ left, products[1]
        context.save_for_backward(x, thin, left, right)
        return products[0](x).addmm_(thin, right).add_(bias)

    @staticmethod
    def backward(context: Any, slope: Any) -> tuple[Any, ...]:
        x, thin, left, right = context.saved_tensors
        thin_slope = slope @ right.T
        below = context.transposed(slope).addmm_(thin_slope, left.T) if context.needs_input_grad[0] else None
        return below, None, (thin_slope.T @ x).T, thin.T @ slope, slope.sum(0)


def _times_floats(matrix: np.ndarray) -> Callable[[Any], Any]:
    weight = torch.tensor(matrix).float()
    return lambda x: x @ weight


def _times_integers(matrix: np.ndarray) -> Callable[[Any], Any]:
    """Each row is scaled before it is rounded, since the frames' gradients differ by orders of magnitude."""
    graph, (integers, scales, _) = Graph(), rounded(np.pad(matrix, ((0, 1), (0, 0))))
    session = graph.session([graph.node("DynamicQuantizeMatMul", graph.input("x"), integers, scales)])

    def times(x: Any) -> Any:
        x = x.detach()
        peaks = torch.maximum(x.amax(1, keepdim=True), -x.amin(1, keepdim=True)).clamp_(min=1e-20)
        return torch.from_numpy(session.run(None, {"x": (x / peaks).numpy()})[0]).mul_(peaks)

    return times
