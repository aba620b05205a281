"""Whisper's encoder, with its matrices in small integers and a summary in place of its padding.

Whisper always saw 30 s. On a clip's own length its attention misses the padding, and some frames of speech turn into
stand-ins for it. So each layer also attends to a few fixed keys and values that sum the padding up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from asr_factory.audio.log_mel import BANDS
from asr_factory.audio.onnx_graph import Graph

HEAD_SIZE = 64
LONGEST = 1500  # frames
_LARGEST = 63  # a weight; with 127, processors without VNNI overflow a sum of two products


class Matrix(NamedTuple):
    """x @ (integers * scales) + bias"""

    integers: np.ndarray  # int8 (inputs, outputs)
    scales: np.ndarray  # float32 (outputs,)
    bias: np.ndarray  # float32 (outputs,)


class LowRank(NamedTuple):
    """A change to a matrix, `(left * scales) @ right`, and to its bias."""

    left: np.ndarray  # int8 (inputs, rank)
    right: np.ndarray  # int8 (rank, outputs)
    scales: np.ndarray  # float32 (rank,)
    bias: np.ndarray  # float32 (outputs,)


class Padding(NamedTuple):
    keys: np.ndarray  # float32 (layers, heads, count, HEAD_SIZE)
    values: np.ndarray  # the same
    bias: np.ndarray  # float32 (layers, heads, count): the logarithm of how many frames each stands for


@dataclass(frozen=True)
class Weights:
    first: np.ndarray  # float32 (3 * BANDS + 1, width): the first convolution, and its bias
    matrices: Mapping[str, Matrix]  # those of `matrix_shapes`

    @property
    def width(self) -> int:
        return int(self.first.shape[1])


def matrix_shapes(width: int, layers: int) -> dict[str, tuple[int, int]]:
    shapes = dict.fromkeys(("query", "key", "value", "out"), (width, width))
    shapes |= {"up": (width, 4 * width), "down": (4 * width, width)}
    each = {f"{layer}.{name}": shape for layer in range(layers) for name, shape in shapes.items()}
    return {"second": (3 * width, width), **each}


def low_rank(left: np.ndarray, right: np.ndarray, bias: np.ndarray) -> LowRank:
    """Rounds both factors, with one scale for each of their pairs of vectors."""
    own, other = (np.maximum(np.abs(factor).max(axis=0), 1e-12) / 127 for factor in (left, right.T))
    left, right = (np.round(factor).astype(np.int8, order="C") for factor in (left / own, right / other[:, None]))
    return LowRank(left, right, (own * other).astype(np.float32), bias.astype(np.float32))


def float_matrices(tensors: Mapping[str, np.ndarray], layers: int) -> dict[str, np.ndarray]:
    """From the tensors as transformers names them, to "first" and those of `matrix_shapes`. The last row is the bias.

    Each layer normalization's gain goes into the matrix after it.
    """

    def linear(name: str, norm: str | None = None, factor: float = 1.0) -> np.ndarray:
        weight = tensors[f"{name}.weight"].astype(np.float64)
        weight, bias = weight.T.reshape(-1, len(weight)), tensors.get(f"{name}.bias", np.zeros(len(weight)))
        if norm:
            weight, bias = weight * tensors[f"{norm}.weight"][:, None], bias + tensors[f"{norm}.bias"] @ weight
        return factor * np.vstack([weight, bias])

    matrices = {"first": linear("conv1"), "second": linear("conv2")}
    if len(matrices["first"]) != 3 * BANDS + 1:
        raise ValueError("the first convolution reads another number of bands")
    for layer in range(layers):
        own, attention = f"layers.{layer}", f"layers.{layer}.self_attn"
        matrices |= {
            f"{layer}.query": linear(f"{attention}.q_proj", f"{attention}_layer_norm", HEAD_SIZE**-0.5),
            f"{layer}.key": linear(f"{attention}.k_proj", f"{attention}_layer_norm"),
            f"{layer}.value": linear(f"{attention}.v_proj", f"{attention}_layer_norm"),
            f"{layer}.out": linear(f"{attention}.out_proj"),
            f"{layer}.up": linear(f"{own}.fc1", f"{own}.final_layer_norm"),
            f"{layer}.down": linear(f"{own}.fc2"),
        }
    return matrices


def rounded(matrix: np.ndarray) -> Matrix:
    """Of a matrix whose last row is its bias."""
    scales = np.maximum(np.abs(matrix[:-1]).max(axis=0), 1e-12) / _LARGEST
    integers = np.round(matrix[:-1] / scales).astype(np.int8, order="C")
    return Matrix(integers, scales.astype(np.float32), matrix[-1].astype(np.float32))


def quantize(matrices: Mapping[str, np.ndarray], tuning: Mapping[str, LowRank] | None = None) -> Weights:
    """Those of `float_matrices`. A seed's changes are folded in first, so that the weights are rounded only once."""

    def tuned(name: str) -> np.ndarray:
        if not tuning:
            return matrices[name]
        left, right, scales, bias = tuning[name]
        return matrices[name] + np.vstack([(left * scales.astype(np.float64)) @ right, bias])

    others = {name: rounded(tuned(name)) for name in matrices if name != "first"}
    return Weights(tuned("first").astype(np.float32, order="C"), others)


class Transformer:
    """Gives the normalized output of the layers `taps`, counted from 1, side by side."""

    def __init__(self, weights: Weights, taps: Sequence[int], padding: Padding | None, probed: bool = False) -> None:
        """A `probed` one gives each layer's queries, keys and values instead."""
        self._weights, self._padding, self._graph = weights, padding, Graph()
        self._positions, self._probes = sinusoids(weights.width), list[str]()
        stream, outputs = self._convolutions(), []
        for layer in range(max(taps)):
            stream = self._graph.node("Add", stream, self._attention(self._normalized(stream), layer))
            stream = self._graph.node("Add", stream, self._feed_forward(self._normalized(stream), layer))
            if layer + 1 in taps:
                outputs.append(self._normalized(stream))
        joined = self._graph.node("Concat", *outputs, axis=1)
        self._session: Any = self._graph.session(self._probes if probed else [joined])

    def __call__(self, mel: np.ndarray) -> list[np.ndarray]:
        """(2 * frames, BANDS) to (frames, taps * width), for at most LONGEST frames."""
        padded, count = np.pad(mel, ((1, 1), (0, 0))), len(mel) // 2
        inputs = {
            "mel": np.hstack([padded[:-2], padded[1:-1], padded[2:], np.ones((len(mel), 1), np.float32)]),
            "around": 2 * np.arange(count, dtype=np.int64)[:, None] + np.arange(3),
            "positions": self._positions[:count],
            "zeros": np.zeros((self._weights.width // HEAD_SIZE, 1, count), np.float32),
        }
        return list(self._session.run(None, inputs))

    def _convolutions(self) -> str:
        graph, node = self._graph, self._graph.node
        graph.input("zeros")
        first = node("Pad", node("Gelu", node("MatMul", graph.input("mel"), self._weights.first)), _list(1, 0, 0, 0))
        spliced = node("Reshape", node("Gather", first, graph.input("around", "int64")), _list(0, -1))
        return node("Add", node("Gelu", self._linear(spliced, "second")), graph.input("positions"))

    def _linear(self, value: str, name: str) -> str:
        integers, scales, bias = self._weights.matrices[name]
        return self._graph.node("DynamicQuantizeMatMul", value, integers, scales, "", bias)

    def _normalized(self, value: str) -> str:
        return self._graph.node("LayerNormalization", value, np.ones(self._weights.width, np.float32))

    def _attention(self, value: str, layer: int) -> str:
        node = self._graph.node
        queries, keys, values = (
            node("Reshape", self._linear(value, f"{layer}.{name}"), _list(0, -1, HEAD_SIZE))
            for name in ("query", "key", "value")
        )
        self._probes += [queries, keys, values]
        queries, keys, values = (node("Transpose", part, perm=[1, 0, 2]) for part in (queries, keys, values))
        bias = "zeros"
        if self._padding:
            keys = node("Concat", keys, self._padding.keys[layer], axis=1)
            values = node("Concat", values, self._padding.values[layer], axis=1)
            bias = node("Concat", bias, self._padding.bias[layer][:, None], axis=2)
        scores = node("Add", node("MatMul", queries, node("Transpose", keys, perm=[0, 2, 1])), bias)
        mixed = node("Transpose", node("MatMul", node("Softmax", scores), values), perm=[1, 0, 2])
        return self._linear(node("Reshape", mixed, _list(0, -1)), f"{layer}.out")

    def _feed_forward(self, value: str, layer: int) -> str:
        """One frame's units may be a hundred times another's, so each frame is scaled before it is rounded."""
        node, (integers, scales, bias) = self._graph.node, self._weights.matrices[f"{layer}.down"]
        hidden = node("Gelu", self._linear(value, f"{layer}.up"))
        peaks = node("Max", node("ReduceMax", hidden, axes=[1]), np.ones(1, np.float32))
        scaled = node("DynamicQuantizeMatMul", node("Div", hidden, peaks), integers, scales)
        return node("Add", node("Mul", scaled, peaks), bias)


def _list(*values: int) -> np.ndarray:
    return np.array(values, np.int64)


def sinusoids(width: int) -> np.ndarray:
    angles = np.outer(np.arange(LONGEST), 10000.0 ** -np.linspace(0, 1, width // 2))
    return np.hstack([np.sin(angles), np.cos(angles)]).astype(np.float32)
