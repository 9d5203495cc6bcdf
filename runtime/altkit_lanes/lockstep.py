"""Eight data sets side by side: memory in which each number is lanes, and the ways in and out."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from . import functions
from .memory import Lowering
from .vector import LANES, WIDTH, Lanes

_BYTES = 8 * WIDTH
_STAND_IN = np.dtype([("lanes", np.float64, WIDTH)], align=True)
_I32, _I64 = ir.IntType(32), ir.IntType(64)


@cache
def _widened(kind: np.dtype) -> np.dtype:
    if kind.subdtype:
        return np.dtype((_widened(kind.base), kind.shape))
    if not kind.names:
        return _STAND_IN if kind == np.float64 else kind
    formats = [_widened(kind[name]) for name in kind.names]
    *offsets, size = np.cumsum([0] + [-(-each.itemsize // _BYTES) * _BYTES for each in formats])
    layout = {"names": kind.names, "formats": formats, "offsets": offsets, "itemsize": size}
    return np.dtype(layout, align=True)  # type: ignore[call-overload]


def empty(*wanted: tuple[tuple[int, ...], DTypeLike]) -> list[NDArray]:
    """Arrays of these shapes and kinds, with room for lanes in place of each float."""
    kinds = [(shape, _widened(np.dtype(kind))) for shape, kind in wanted]
    sizes = [math.prod(shape) * kind.itemsize for shape, kind in kinds]
    memory = np.empty(sum(sizes) + _BYTES, np.uint8)
    offsets = accumulate(sizes, initial=-memory.ctypes.data % _BYTES)
    return [np.ndarray(*each, memory, offset) for each, offset in zip(kinds, offsets, strict=False)]


class _WideRecord(types.Record):
    @property
    def dtype(self) -> np.dtype:
        """NumPy has no lanes, and Numba wants only the size."""
        return np.dtype((np.void, self.size))


register_model(_WideRecord)(models.RecordModel)


def _in_lanes(kind: types.Type) -> types.Type:
    if isinstance(kind, types.Record):
        if tuple(kind.fields) == _STAND_IN.names:
            return LANES
        fields = [
            (name, {"type": _in_lanes(field.type), "offset": field.offset})
            for name, field in kind.fields.items()
        ]
        return _WideRecord(fields, kind.size, aligned=True)
    if isinstance(kind, types.NestedArray):
        return types.NestedArray(_in_lanes(kind.dtype), kind.shape)
    if isinstance(kind, types.Array):
        return kind.copy(dtype=_in_lanes(kind.dtype))
    if isinstance(kind, types.NamedTuple):
        return types.NamedTuple(list(map(_in_lanes, kind.types)), kind.instance_class)
    return kind


@intrinsic
def in_lanes(typing: Context, memory: types.Type) -> Lowering:
    """What `empty` made, or a named tuple of such, with the type that compiled code needs."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        kind = context.get_value_type(signature.return_type).as_pointer()
        return builder.load(builder.bitcast(cgutils.alloca_once_value(builder, values[0]), kind))

    return _in_lanes(memory)(memory), generate


def _places(builder: ir.IRBuilder, values: Sequence[ir.Value]) -> list[ir.Value]:
    """Addresses `step` apart. The lanes after `last` repeat its address."""
    origin, step, last = values[:3]
    lanes = [
        builder.select(builder.icmp_signed("<", last, k), last, k) for k in map(_I64, range(8))
    ]
    return [builder.gep(origin, [builder.mul(lane, step)]) for lane in lanes]


@intrinsic
def gather(typing: Context, origin: types.CPointer, step: types.Type, last: types.Type) -> Lowering:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        found = ir.Constant(context.get_value_type(LANES), ir.Undefined)
        for lane, place in enumerate(_places(builder, values)):
            value = context.cast(builder, builder.load(place), origin.dtype, types.float64)
            found = builder.insert_element(found, value, _I32(lane))
        return found

    return LANES(origin, types.int64, types.int64), generate


@intrinsic
def scatter(
    typing: Context, origin: types.CPointer, step: types.Type, last: types.Type, x: types.Type
) -> Lowering:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        for lane, place in enumerate(_places(builder, values)):
            value = builder.extract_element(values[3], _I32(lane))
            builder.store(context.cast(builder, value, types.float64, origin.dtype), place)
        return context.get_dummy_value()

    return types.void(origin, types.int64, types.int64, LANES), generate


@intrinsic
def pick(typing: Context, table: types.CPointer, place: types.Type) -> Lowering:
    """The element at a whole number's place, or those at the places in lanes."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        table, found = values
        if place != LANES:
            return builder.load(builder.gep(table, [builder.fptosi(found, _I32)]))
        places = builder.fptosi(found, ir.VectorType(_I32, WIDTH))
        for lane in map(_I32, range(WIDTH)):
            value = builder.load(builder.gep(table, [builder.extract_element(places, lane)]))
            found = builder.insert_element(found, value, lane)
        return found

    return place(table, place), generate


@intrinsic
def put(typing: Context, column: types.CPointer, row: types.Type, x: types.Type) -> Lowering:
    """Write each lane of x to that lane of a row of its own. Rows are whole numbers."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        column, row, x = values
        rows = builder.fptosi(row, ir.VectorType(_I32, WIDTH))
        first = builder.shuffle_vector(rows, rows, rows.type([0] * WIDTH))
        apart = builder.bitcast(builder.icmp_signed("!=", rows, first), ir.IntType(WIDTH))
        with builder.if_else(builder.icmp_unsigned("==", apart, apart.type(0))) as (same, others):
            with same:
                builder.store(x, builder.gep(column, [builder.extract_element(rows, _I32(0))]))
            with others:
                for lane in map(_I32, range(WIDTH)):
                    place = builder.gep(column, [builder.extract_element(rows, lane)])
                    place = builder.gep(
                        builder.bitcast(place, ir.DoubleType().as_pointer()), [lane]
                    )
                    builder.store(builder.extract_element(x, lane), place)
        return context.get_dummy_value()

    return types.void(column, LANES, LANES), generate


def _extend(function: Callable[[float], float], by: Callable[[Lanes], Lanes]) -> None:
    """Let a function of numbers take lanes."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        callee = types.Dispatcher(by)
        signature = callee.get_call_type(context.typing_context, signature.args, {})
        return context.get_function(callee, signature)(builder, values)

    type_callable(function)(lambda context: lambda x: LANES if x == LANES else None)
    lower_builtin(function, type(LANES))(generate)


_extend(math.exp, functions.exp)
_extend(math.log, functions.log)
