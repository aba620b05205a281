"""The encoder and the layers above it in PyTorch, as `audio.transformer` and `acoustic.projection` compute them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from asr_factory.acoustic.linear_classifier import state_classifier
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.encoder import TAIL, Encoder
from asr_factory.audio.transformer import HEAD_SIZE, Padding, sinusoids
from asr_factory.seeding.tuning.low_rank_layer import USUAL_SPREAD, LowRankLayer, as_array


class _Dense(nn.Module):
    """Trained in units of its own spread, so that one learning rate suits all layers."""

    def __init__(self, layer: Layer) -> None:
        super().__init__()
        self.layer, self.scale = layer, float(layer.weight.std()) / USUAL_SPREAD
        self.weight = nn.Parameter(torch.tensor(layer.weight) / self.scale)
        self.bias = nn.Parameter(torch.tensor(layer.bias) / self.scale)

    def forward(self, x: Any) -> Any:
        if self.layer.offsets != (0,):
            x = x[:, (torch.arange(x.shape[1])[:, None] + torch.tensor(self.layer.offsets)).clamp(0, x.shape[1] - 1)]
        x = functional.linear(x.flatten(2), self.scale * self.weight.T, self.scale * self.bias)
        return x.relu() if self.layer.rectified else x

    def trained(self) -> Layer:
        return replace(self.layer, weight=self.scale * as_array(self.weight), bias=self.scale * as_array(self.bias))


class Student(nn.Module):
    """Starts as the teacher, with an output layer over its tied states in place of the Gaussians."""

    def __init__(self, teacher: AcousticModel, matrices: Mapping[str, np.ndarray], rank: int) -> None:
        super().__init__()
        encoder = teacher.front_end
        assert isinstance(encoder, Encoder)
        self.teacher, self.encoder, self.names = teacher, encoder, list(matrices)
        self.tuned = nn.ModuleList(LowRankLayer(own, rank, name != "first") for name, own in matrices.items())
        self.keys, self.values = (nn.Parameter(torch.tensor(part)) for part in encoder.padding[:2])
        self.positions = torch.tensor(sinusoids(matrices["first"].shape[1]))
        reduction = Layer((0,), encoder.reduction[:-1], encoder.reduction[-1] - teacher.normalizer.prior)
        self.dense = nn.ModuleList(map(_Dense, (reduction, *teacher.layers, state_classifier(teacher))))
        # The output layer is new, and a low-rank change is in proportion to its right factor.
        changed = [self.keys, self.values, *self.dense[:-1].parameters()]
        changed += [own for layer in self.tuned for own in (layer.right, layer.shift)]
        self._starts = [(parameter, parameter.detach().clone()) for parameter in changed]

    def forward(self, mel: Any) -> tuple[Any, Any]:
        """(windows, 2 * (frames + TAIL), bands) to the features and the states' log-posteriors of each frame."""
        linear = dict(zip(self.names, self.tuned, strict=True))
        x = functional.gelu(linear["first"](_with_neighbours(mel, 1)))
        x = functional.gelu(linear["second"](_with_neighbours(x, 2))) + self.positions[: mel.shape[1] // 2]
        normal, taps = _normalized(x), []
        for layer in range(max(self.encoder.taps)):
            parts = (linear[f"{layer}.{name}"](normal) for name in ("query", "key", "value"))
            x = x + linear[f"{layer}.out"](self._attention(layer, *parts))
            x = x + linear[f"{layer}.down"](functional.gelu(linear[f"{layer}.up"](_normalized(x))))
            normal = _normalized(x)
            taps += [normal] if layer + 1 in self.encoder.taps else []
        x = torch.cat(taps, 2)[:, :-TAIL]
        for dense in self.dense[:-1]:
            x = dense(x)
        return x, self.dense[-1](x).log_softmax(-1)

    def _attention(self, layer: int, *parts: Any) -> Any:
        queries, keys, values = (part.unflatten(2, (-1, HEAD_SIZE)).transpose(1, 2) for part in parts)
        keys, values = (
            torch.cat([own, padding[layer].expand(len(own), -1, -1, -1)], 2)
            for own, padding in ((keys, self.keys), (values, self.values))
        )
        bias = functional.pad(torch.tensor(self.encoder.padding.bias[layer]), (queries.shape[2], 0))
        # On a CPU this is several times as fast as PyTorch's fused attention.
        weights = (queries @ keys.transpose(2, 3)).add_(bias[:, None]).softmax(3)
        return (weights @ values).transpose(1, 2).flatten(2)

    def keep_of_change(self, share: float) -> None:
        """Part of the way back to the teacher wins back clean speech, and loses little (Wortsman et al. 2022)."""
        with torch.no_grad():
            for parameter, start in self._starts:
                parameter.lerp_(start, 1 - share)

    def model(self) -> AcousticModel:
        """With the output layer as its network. The Gaussians are still the teacher's, and the weights are unset."""
        reduction, *layers, output = (dense.trained() for dense in self.dense)
        encoder = replace(
            self.encoder,
            padding=Padding(as_array(self.keys), as_array(self.values), self.encoder.padding.bias),
            reduction=np.vstack([reduction.weight, reduction.bias + self.teacher.normalizer.prior]),
            weights=None,
            tuning={name: tuned.change() for name, tuned in zip(self.names, self.tuned, strict=True)},
        )
        return replace(self.teacher, front_end=encoder, layers=tuple(layers), network=(output,))


def _normalized(x: Any) -> Any:
    return functional.layer_norm(x, x.shape[-1:])


def _with_neighbours(x: Any, step: int) -> Any:
    padded = functional.pad(x, (0, 0, 1, 1))
    return torch.cat([padded[:, first : first + x.shape[1] : step] for first in range(3)], 2)
