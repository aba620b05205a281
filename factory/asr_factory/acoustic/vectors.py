"""Dot products and scaled sums over short rows.

The compiler's own vectorizer plans for long loops, and leaves most of an 80-element row to scalar code. These are
written in vector instructions instead. Rows are contiguous, and their length is a multiple of `LANES`.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from asr_factory.support.lanes import LANES, instruction

_FAST = ("reassoc", "contract")


def _row(context: Any, builder: Any, kind: Any, table: Any, row: Any) -> tuple[Any, Any]:
    """A pointer to the row as vectors, and how many vectors it has."""
    array = context.make_array(kind)(context, builder, table)
    width = builder.extract_value(array.shape, 1)
    vector = ir.VectorType(context.get_value_type(kind.dtype), LANES)
    start = builder.gep(array.data, [builder.mul(row, width)])
    return builder.bitcast(start, vector.as_pointer()), builder.udiv(width, width.type(LANES))


@instruction
def dot_rows(typing: Any, left: Any, left_row: Any, right: Any, right_row: Any) -> Any:
    """`left[left_row] @ right[right_row]` for float32 tables."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, count = _row(context, builder, left, values[0], values[1])
        second, _ = _row(context, builder, right, values[2], values[3])
        vector = ir.VectorType(ir.FloatType(), LANES)
        total = cgutils.alloca_once_value(builder, vector([0.0] * LANES))
        with cgutils.for_range(builder, count) as loop:
            factors = [builder.load(builder.gep(row, [loop.index]), align=4) for row in (first, second)]
            builder.store(builder.fadd(builder.load(total), builder.fmul(*factors, flags=_FAST), flags=_FAST), total)
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType(), vector])
        add_lanes = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{LANES}f32")
        return builder.call(add_lanes, [ir.FloatType()(0.0), builder.load(total)], fastmath=_FAST)

    return types.float32(left, types.intp, right, types.intp), generate


@instruction
def add_row(typing: Any, sums: Any, sum_row: Any, scale: Any, table: Any, row: Any) -> Any:
    """`sums[sum_row] += scale * table[row]` for float64 sums and a float32 table."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        target, count = _row(context, builder, sums, values[0], values[1])
        source, _ = _row(context, builder, table, values[3], values[4])
        vector = ir.VectorType(ir.DoubleType(), LANES)
        scales = vector(ir.Undefined)
        for lane in range(LANES):
            scales = builder.insert_element(scales, values[2], ir.IntType(32)(lane))
        with cgutils.for_range(builder, count) as loop:
            term = builder.fpext(builder.load(builder.gep(source, [loop.index]), align=4), vector)
            place = builder.gep(target, [loop.index])
            total = builder.fadd(builder.load(place, align=8), builder.fmul(scales, term, flags=_FAST), flags=_FAST)
            builder.store(total, place, align=8)
        return context.get_dummy_value()

    return types.void(sums, types.intp, types.float64, table, types.intp), generate
