"""Writing a small ONNX graph and running it in onnxruntime.

The graph is always made here, and never read from a bundle, which therefore holds nothing that runs. The few fields
of onnx.proto that it needs are written directly, since importing `onnx` would slow every start.
"""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from asr_factory.support.memory import release_freed_memory

_TYPES = {"float32": 1, "int8": 3, "int64": 7}
_IR_VERSION, _OPSET = 8, 17
_CONTRIBUTED = {"DynamicQuantizeMatMul", "Gelu"}
_MICROSOFT = "com.microsoft"


def _varint(value: int) -> bytes:
    value &= (1 << 64) - 1
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def _field(number: int, value: int | str | bytes) -> bytes:
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value)
    content = value.encode() if isinstance(value, str) else value
    return _varint(number << 3 | 2) + _varint(len(content)) + content


def _repeated(number: int, values: Sequence[int | str | bytes]) -> bytes:
    return b"".join(_field(number, value) for value in values)


def _attribute(name: str, value: int | list[int]) -> bytes:
    stated = _field(3, value) + _field(20, 2) if isinstance(value, int) else _repeated(8, value) + _field(20, 7)
    return _field(1, name) + stated


def _value_info(name: str, kind: str) -> bytes:
    return _field(1, name) + _field(2, _field(1, _field(1, _TYPES[kind])))


class Graph:
    """A value is known by its name. An array among a node's inputs becomes a constant."""

    def __init__(self) -> None:
        self._fields: list[bytes] = []

    def input(self, name: str, kind: str = "float32") -> str:
        self._fields.append(_field(11, _value_info(name, kind)))
        return name

    def node(self, operator: str, *inputs: str | np.ndarray, **attributes: int | list[int]) -> str:
        names = [value if isinstance(value, str) else self._constant(value) for value in inputs]
        output, domain = f"v{len(self._fields)}", _MICROSOFT if operator in _CONTRIBUTED else ""
        stated = _repeated(5, [_attribute(*item) for item in attributes.items()])
        node = _repeated(1, names) + _field(2, output) + _field(4, operator) + stated + _field(7, domain)
        self._fields.append(_field(1, node))
        return output

    def _constant(self, array: np.ndarray) -> str:
        name = f"c{len(self._fields)}"
        head = _repeated(1, array.shape) + _field(2, _TYPES[array.dtype.name]) + _field(8, name)
        self._fields.append(_field(5, head + _field(9, array.astype(array.dtype.newbyteorder("<")).tobytes())))
        return name

    def session(self, outputs: Sequence[str]) -> Any:
        """It runs on the calling thread, and several may call it at once. The graph is used up."""
        # Without this, onnxruntime reports its use over the network. It is read once, at the import.
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern, options.log_severity_level = False, 3  # a pattern is kept for every length
        options.enable_cpu_mem_arena = False  # or the longest utterance's memory is held for good
        self._fields += [_field(2, "graph"), *(_field(12, _value_info(name, "float32")) for name in outputs)]
        opsets = _repeated(8, [_field(2, _OPSET), _field(1, _MICROSOFT) + _field(2, 1)])
        head = _field(1, _IR_VERSION) + opsets + _varint(7 << 3 | 2) + _varint(sum(map(len, self._fields)))
        model, self._fields = b"".join([head, *self._fields]), []
        session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
        session.disable_fallback()
        session._model_bytes = None  # a copy of all weights, kept only to start again with another provider
        del model
        release_freed_memory()  # starting a session copies the weights several times
        return session
