"""The encoder and the layers above it in PyTorch, as `audio.transformer` and `acoustic.projection` compute them.

Each of Whisper's matrices changes by a product of two thin ones (LoRA, Hu et al. 2021). All else is trained whole.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.encoder import TAIL, Encoder
from asr_factory.audio.transformer import HEAD_SIZE, LowRank, Padding, low_rank, sinusoids
from asr_factory.seeding.tuning.labels import log_priors

_USUAL_SPREAD = 0.03  # of a matrix's weights; the change of each is scaled to its own
_DROPOUT = 0.1
_FIRST_SHARPNESS = 0.35  # of the linear classifier that the output layer starts as


class _Product(torch.autograd.Function):
    """`x @ (weight + left @ right) + bias`, without the gradient of the whole matrix, which would cost a third more."""

    @staticmethod
    def forward(context: Any, x: Any, weight: Any, left: Any, right: Any, bias: Any) -> Any:
        left, right = left.to(x.dtype), right.to(x.dtype)
        whole = _times(left, right).add_(weight)
        context.save_for_backward(x, whole, left, right)
        return _times(x, whole).add_(bias.to(x.dtype))

    @staticmethod
    def backward(context: Any, slope: Any) -> tuple[Any, ...]:
        x, whole, left, right = context.saved_tensors
        below = _times(slope, whole.T) if context.needs_input_grad[0] else None
        of_left, of_right = _times(x.T, _times(slope, right.T)), _times(_times(x, left).T, slope)
        return below, None, of_left.float(), of_right.float(), slope.sum(0).float()


def _times(first: Any, second: Any) -> Any:
    """NumPy's BLAS is a third faster than PyTorch's on AMD's processors, but has no bfloat16."""
    if first.dtype != torch.float32:
        return first @ second
    return torch.from_numpy(first.detach().numpy() @ second.detach().numpy())


class _Tuned(nn.Module):
    def __init__(self, matrix: np.ndarray, rank: int, dtype: Any) -> None:
        super().__init__()
        self.weight, self.bias = torch.tensor(matrix[:-1]).to(dtype), torch.tensor(matrix[-1]).float()
        self.scale = float(matrix[:-1].std()) / _USUAL_SPREAD
        self.left = nn.Parameter(torch.randn(len(self.weight), rank) / len(self.weight) ** 0.5)
        self.right = nn.Parameter(torch.zeros(rank, len(self.bias)))
        self.shift = nn.Parameter(torch.zeros(len(self.bias)))

    def forward(self, x: Any) -> Any:
        rows, bias = x.flatten(0, 1).to(self.weight.dtype), self.bias + self.scale * self.shift
        return _Product.apply(rows, self.weight, self.left, self.scale * self.right, bias).unflatten(0, x.shape[:2])

    def change(self) -> LowRank:
        return low_rank(_array(self.left), self.scale * _array(self.right), self.scale * _array(self.shift))


class _Dense(nn.Module):
    """Trained in units of its own spread, so that one learning rate suits all layers."""

    def __init__(self, layer: Layer) -> None:
        super().__init__()
        self.layer, self.scale = layer, float(layer.weight.std()) / _USUAL_SPREAD
        self.weight = nn.Parameter(torch.tensor(layer.weight) / self.scale)
        self.bias = nn.Parameter(torch.tensor(layer.bias) / self.scale)

    def forward(self, x: Any) -> Any:
        if self.layer.offsets != (0,):
            x = x[:, (torch.arange(x.shape[1])[:, None] + torch.tensor(self.layer.offsets)).clamp(0, x.shape[1] - 1)]
        x = functional.linear(x.flatten(2), self.scale * self.weight.T, self.scale * self.bias)
        return functional.dropout(x.relu(), _DROPOUT, self.training) if self.layer.rectified else x

    def trained(self) -> Layer:
        return replace(self.layer, weight=self.scale * _array(self.weight), bias=self.scale * _array(self.bias))


class Student(nn.Module):
    """Starts as the teacher, with an output layer over its tied states in place of the Gaussians."""

    def __init__(self, teacher: AcousticModel, matrices: Mapping[str, np.ndarray], rank: int, dtype: Any) -> None:
        super().__init__()
        encoder = teacher.front_end
        assert isinstance(encoder, Encoder)
        self.teacher, self.encoder, self.dtype, self.names = teacher, encoder, dtype, list(matrices)
        self.tuned = nn.ModuleList(_Tuned(matrix, rank, dtype) for matrix in matrices.values())
        self.keys, self.values = (nn.Parameter(torch.tensor(part)) for part in encoder.padding[:2])
        self.positions = torch.tensor(sinusoids(matrices["first"].shape[1]))
        reduction = Layer((0,), encoder.reduction[:-1], encoder.reduction[-1] - teacher.normalizer.prior)
        self.dense = nn.ModuleList(map(_Dense, (reduction, *teacher.layers, _linear_classifier(teacher))))

    def forward(self, mel: Any) -> Any:
        """(windows, 2 * (frames + TAIL), bands) to (windows, frames, states) log-posteriors."""
        linear = dict(zip(self.names, self.tuned, strict=True))
        x = functional.gelu(linear["first"](_with_neighbours(mel, 1)))
        x = functional.gelu(linear["second"](_with_neighbours(x, 2))).float() + self.positions[: mel.shape[1] // 2]
        normal, taps = self._normalized(x), []
        for layer in range(max(self.encoder.taps)):
            parts = (linear[f"{layer}.{name}"](normal) for name in ("query", "key", "value"))
            x = x + linear[f"{layer}.out"](self._attention(layer, *parts))
            x = x + linear[f"{layer}.down"](functional.gelu(linear[f"{layer}.up"](self._normalized(x))))
            normal = self._normalized(x)
            taps += [normal] if layer + 1 in self.encoder.taps else []
        x = torch.cat(taps, 2)[:, :-TAIL]
        with torch.autocast("cpu", self.dtype, enabled=self.dtype != torch.float32):
            for dense in self.dense:
                x = dense(x)
        return x.float().log_softmax(-1)

    def _normalized(self, x: Any) -> Any:
        return functional.layer_norm(x, x.shape[-1:]).to(self.dtype)

    def _attention(self, layer: int, *parts: Any) -> Any:
        queries, keys, values = (part.unflatten(2, (-1, HEAD_SIZE)).transpose(1, 2) for part in parts)
        keys, values = (
            torch.cat([own, padding[layer].to(self.dtype).expand(len(own), -1, -1, -1)], 2)
            for own, padding in ((keys, self.keys), (values, self.values))
        )
        bias = functional.pad(torch.tensor(self.encoder.padding.bias[layer]), (queries.shape[2], 0))
        # On a CPU this is several times as fast as PyTorch's fused attention.
        weights = (queries @ keys.transpose(2, 3)).add_(bias[:, None].to(self.dtype)).softmax(3)
        return (weights @ values).transpose(1, 2).flatten(2)

    def model(self) -> AcousticModel:
        """With the output layer as its network. The Gaussians are still the teacher's, and the weights are unset."""
        reduction, *layers, output = (dense.trained() for dense in self.dense)
        encoder = replace(
            self.encoder,
            padding=Padding(_array(self.keys), _array(self.values), self.encoder.padding.bias),
            reduction=np.vstack([reduction.weight, reduction.bias + self.teacher.normalizer.prior]),
            weights=None,
            tuning={name: tuned.change() for name, tuned in zip(self.names, self.tuned, strict=True)},
        )
        return replace(self.teacher, front_end=encoder, layers=tuple(layers), network=(output,))


def _linear_classifier(teacher: AcousticModel) -> Layer:
    """As if each state were one Gaussian, and all shared their variances."""
    mixtures, weights = teacher.mixtures, teacher.mixtures.weights[:, None]
    means = np.add.reduceat(weights * mixtures.means, mixtures.first[:-1])
    squares = np.add.reduceat(weights * (mixtures.variances + mixtures.means**2), mixtures.first[:-1])
    weight = _FIRST_SHARPNESS * means / (squares - means**2).mean(axis=0)
    bias = log_priors(teacher) - 0.5 * (weight * means).sum(axis=1)
    return Layer((0,), weight.T.astype(np.float32, order="C"), bias.astype(np.float32))


def _with_neighbours(x: Any, step: int) -> Any:
    padded = functional.pad(x, (0, 0, 1, 1))
    return torch.cat([padded[:, first : first + x.shape[1] : step] for first in range(3)], 2)


def _array(tensor: Any) -> np.ndarray:
    return np.array(tensor.detach().numpy(), np.float32, order="C")
