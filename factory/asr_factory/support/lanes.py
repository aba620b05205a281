"""A numba type for 16 float32 numbers that are worked on at once (SIMD), and a small matrix product made of it.

The compiler's own vectorizer plans for long loops, and BLAS for large matrices; ours are neither. No lane's result
depends on another lane, so a frame gets the same numbers wherever it falls in a block. Nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from asr_factory.support.kernels import bare_kernel, inlined

LANES = 16
TILE = 6  # rows that `multiply` takes at a time; their sums fit the registers of AVX2 and of NEON
Lanes = Any  # exists only inside kernels
# numba compiles a kernel again for each type of integer, and for each literal.
as_index = cast(Callable[[Any], int], np.int64)

_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
_MANTISSA_BITS, _EXPONENT_BIAS = 23, 127


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


_LANES = _LanesType()


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Callers leave out the first argument, which numba supplies."""
    return intrinsic(function)


def _address(context: Any, builder: Any, kind: Any, values: Any) -> Any:
    table = context.make_array(kind)(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, kind, table, values[1:3])


def _is_table(kind: Any) -> bool:
    return bool(kind.dtype == types.float32 and kind.ndim == 2 and kind.layout == "C")


def _in_every_lane(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_FLOATS(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTEGERS([0] * LANES))


@instruction
def load(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + LANES]`"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(builder.bitcast(_address(context, builder, table, values), _FLOATS.as_pointer()), align=4)

    return (_LANES(table, types.intp, types.intp), generate) if _is_table(table) else None


@instruction
def store(typing: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`table[row, column : column + LANES] = lanes`"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        place = builder.bitcast(_address(context, builder, table, values), _FLOATS.as_pointer())
        builder.store(values[3], place, align=4)
        return context.get_dummy_value()

    return (types.void(table, types.intp, types.intp, _LANES), generate) if _is_table(table) else None


@instruction
def fill(typing: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(types.float32), lambda context, builder, signature, values: _in_every_lane(builder, values[0])


@instruction
def fill_from(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """`fill(table[row, column])`, without the test for negative indices."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _in_every_lane(builder, builder.load(_address(context, builder, table, values)))

    return (_LANES(table, types.intp, types.intp), generate) if table.dtype == types.float32 else None


@instruction
def where_greater(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`np.where(left > right, then, otherwise)`"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _LANES(_LANES, _LANES, _LANES, _LANES), generate


@instruction
def _exponent_and_mantissa(typing: Any, lanes: Any) -> Any:
    """Of positive numbers. The mantissa is from 1 to 2."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits, shift = builder.bitcast(values[0], _INTEGERS), _INTEGERS([_MANTISSA_BITS] * LANES)
        exponent = builder.sub(builder.lshr(bits, shift), _INTEGERS([_EXPONENT_BIAS] * LANES))
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(exponent, shift)), _FLOATS)
        return context.make_tuple(builder, signature.return_type, [builder.sitofp(exponent, _FLOATS), mantissa])

    return types.UniTuple(_LANES, 2)(_LANES), generate


def _define(operation: Any, opcode: str) -> None:
    @instruction
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return getattr(builder, opcode)(*values, flags=("contract",))

        return _LANES(_LANES, _LANES), generate

    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _LANES else None)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@inlined
def log(lanes: Lanes) -> Lanes:
    """Of positive numbers, to about 1e-7, by the series of artanh around √2."""
    exponent, mantissa = _exponent_and_mantissa(lanes)
    ratio = (mantissa - fill(2**0.5)) / (mantissa + fill(2**0.5))
    square = ratio * ratio
    series = fill(2.0) + square * (fill(2 / 3) + square * (fill(2 / 5) + square * fill(2 / 7)))
    return (exponent + fill(0.5)) * fill(np.log(2.0)) + ratio * series


@bare_kernel
def multiply(left: np.ndarray, first: int, last: int, right: np.ndarray, depth: int, result: np.ndarray) -> None:
    """`result[: last - first] = left[first:last, :depth] @ right[:depth]`, in float32.

    `result` is a multiple of `LANES` wide, and has `TILE - 1` more rows, which may be overwritten.
    """
    end = last - 1
    for column in range(0, result.shape[1], LANES):
        for row in range(first, last, TILE):
            a = b = c = d = e = f = fill(0.0)
            for inner in range(depth):
                factor = load(right, inner, column)
                a = a + factor * fill_from(left, row, inner)
                b = b + factor * fill_from(left, min(row + 1, end), inner)
                c = c + factor * fill_from(left, min(row + 2, end), inner)
                d = d + factor * fill_from(left, min(row + 3, end), inner)
                e = e + factor * fill_from(left, min(row + 4, end), inner)
                f = f + factor * fill_from(left, min(row + 5, end), inner)
            for offset, sums in enumerate((a, b, c, d, e, f)):
                store(result, row - first + offset, column, sums)


@inlined
def padded(size: int) -> int:
    """The next multiple of `LANES`."""
    return -(-size // LANES) * LANES
