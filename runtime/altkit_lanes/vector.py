"""Eight doubles as one Numba value, so that a row loop is vector code by construction.

LLVM maps the type to one AVX-512 register, two of AVX2 or four of NEON. The order of every sum
is fixed, and a short last group of rows is masked, so no loop has a scalar tail.

A plain number stands for eight, and `where`, `any_of` and `abs` take plain values too. So one
function can be compiled both for a number and for lanes.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typeconv import Conversion
from numba.core.typing import Context, Signature
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from .memory import Lowering

WIDTH = 8
Lanes = Any  # for annotations: the type exists only in compiled code

_F64, _I64, _I32 = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_FLOATS, _INTS, _BITS = (ir.VectorType(kind, WIDTH) for kind in (_F64, _I64, ir.IntType(1)))
_FUSE = ("contract",)

Build = Callable[..., Value]
_Number = TypeVar("_Number", int, float)


class _LanesType(types.Type):
    bitwidth = 64 * WIDTH

    def unify(self, typing: Context, other: types.Type) -> types.Type | None:
        return self if isinstance(other, types.Number) else None

    def can_convert_from(self, typing: Context, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, types.Number) else None


class _MaskType(types.Type):
    def unify(self, typing: Context, other: types.Type) -> types.Type | None:
        return self if other == types.boolean else None


LANES = _lanes = _LanesType("lanes")
MASK = _mask = _MaskType("mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def _spread(builder: IRBuilder, value: Value) -> Value:
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    first = builder.insert_element(empty, value, _I32(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_I32, WIDTH)([0] * WIDTH))


def _widen(
    context: BaseContext, builder: IRBuilder, kinds: Sequence[types.Type], values: Sequence[Value]
) -> list[Value]:
    return [
        _spread(builder, context.cast(builder, value, kind, types.float64))
        if isinstance(kind, types.Number)
        else _spread(builder, value)
        if isinstance(kind, types.Boolean)
        else value
        for kind, value in zip(kinds, values, strict=True)
    ]


def _lowering(build: Build) -> Build:
    """Code generation for a function of lanes, in which a plain number stands for eight."""
    return lambda context, builder, signature, values: build(
        builder, *_widen(context, builder, signature.args, values)
    )


lower_cast(types.Number, _LanesType)(
    lambda context, builder, kind, _, value: _widen(context, builder, [kind], [value])[0]
)
lower_cast(types.Boolean, _MaskType)(lambda context, builder, _, __, value: _spread(builder, value))


def _call(builder: IRBuilder, name: str, result: ir.Type, *values: Value) -> Value:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _binary(
    operators: list[Callable[..., object]],
    result: types.Type,
    build: Build,
    of: types.Type = _lanes,
) -> None:
    plain = types.Number if of == _lanes else types.Boolean

    def typer(left: types.Type, right: types.Type) -> types.Type | None:
        fit = all(kind == of or isinstance(kind, plain) for kind in (left, right))
        return result if fit and of in (left, right) else None

    for op in operators:
        type_callable(op)(lambda context: typer)
        for pair in [(type(of), type(of)), (type(of), plain), (plain, type(of))]:
            lower_builtin(op, *pair)(_lowering(build))


_binary([operator.add, operator.iadd], _lanes, lambda b, x, y: b.fadd(x, y, flags=_FUSE))
_binary([operator.sub, operator.isub], _lanes, lambda b, x, y: b.fsub(x, y, flags=_FUSE))
_binary([operator.mul, operator.imul], _lanes, lambda b, x, y: b.fmul(x, y, flags=_FUSE))
_binary([operator.truediv, operator.itruediv], _lanes, lambda b, x, y: b.fdiv(x, y))
_binary([operator.lt], _mask, lambda b, x, y: b.fcmp_ordered("<", x, y))
_binary([operator.le], _mask, lambda b, x, y: b.fcmp_ordered("<=", x, y))
_binary([operator.ne], _mask, lambda b, x, y: b.fcmp_unordered("!=", x, y))
_binary([operator.gt], _mask, lambda b, x, y: b.fcmp_ordered(">", x, y))
_binary([operator.ge], _mask, lambda b, x, y: b.fcmp_ordered(">=", x, y))
_binary([operator.eq], _mask, lambda b, x, y: b.fcmp_ordered("==", x, y))
_binary([operator.and_, operator.iand], _mask, lambda b, x, y: b.and_(x, y), of=_mask)
_binary([operator.or_, operator.ior], _mask, lambda b, x, y: b.or_(x, y), of=_mask)


def _extend(function: Callable[..., object], of: types.Type, build: Build) -> None:
    type_callable(function)(lambda context: lambda x: of if x == of else None)
    lower_builtin(function, type(of))(_lowering(build))


def _fabs(builder: IRBuilder, x: Value) -> Value:
    return _call(builder, "llvm.fabs.v8f64", _FLOATS, x)


def _sqrt(builder: IRBuilder, x: Value) -> Value:
    return _call(builder, "llvm.sqrt.v8f64", _FLOATS, x)


_extend(operator.invert, _mask, lambda b, x: b.xor(x, _BITS([1] * WIDTH)))
_extend(operator.neg, _lanes, lambda b, x: b.fneg(x))
_extend(abs, _lanes, _fabs)
_extend(math.sqrt, _lanes, _sqrt)


def _unary(result: types.Type, build: Build) -> Callable[[Lanes], Lanes]:
    return intrinsic(lambda context, x: (result(x), _lowering(build)))


def _total(builder: IRBuilder, x: Value) -> Value:
    for half in (4, 2, 1):
        order = ir.VectorType(_I32, WIDTH)([lane ^ half for lane in range(WIDTH)])
        x = builder.fadd(x, builder.shuffle_vector(x, x, order))
    return builder.extract_element(x, _I32(0))


def _any(builder: IRBuilder, mask: Value) -> Value:
    bits = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _first(builder: IRBuilder, mask: Value) -> Value:
    bits = builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), _I64)
    return builder.cttz(bits, cgutils.false_bit)


def lane_by_lane(name: str) -> Callable[[Lanes], Lanes]:
    """A function of the C library, for those too rare to deserve a vector form."""

    def build(builder: IRBuilder, x: Value) -> Value:
        for lane in map(_I32, range(WIDTH)):
            value = _call(builder, name, _F64, builder.extract_element(x, lane))
            x = builder.insert_element(x, value, lane)
        return x

    return _unary(_lanes, build)


splat = _unary(_lanes, lambda b, x: x)
total = _unary(types.float64, _total)
any_of = _unary(types.boolean, _any)
first_of = _unary(types.int64, _first)
fabs = _unary(_lanes, _fabs)
sqrt = _unary(_lanes, _sqrt)


@intrinsic
def floor(typing: Context, x: types.Type) -> Lowering:
    kind, name = (_lanes, "llvm.floor.v8f64") if x == _lanes else (types.float64, "llvm.floor.f64")
    return kind(kind), lambda context, builder, _, xs: _call(builder, name, xs[0].type, *xs)


@intrinsic
def where(typing: Context, mask: types.Type, yes: types.Type, no: types.Type) -> Lowering:
    if isinstance(mask, types.Boolean) and _lanes not in (yes, no):
        plain = types.float64(types.boolean, types.float64, types.float64)
        return plain, lambda context, builder, signature, values: builder.select(*values)
    return _lanes(mask, yes, no), _lowering(lambda b, m, x, y: b.select(m, x, y))


@intrinsic
def polynomial(typing: Context, x: types.Type, coefficients: types.Type) -> Lowering:
    """Lowest power first. Even and odd powers run as two chains, to halve the latency."""

    def generate(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Sequence[Value]
    ) -> Value:
        def multiply_add(a: Value, b: Value, c: Value) -> Value:
            return builder.fadd(builder.fmul(a, b, flags=_FUSE), c, flags=_FUSE)

        terms = [_spread(builder, c) for c in cgutils.unpack_tuple(builder, values[1])]
        square = builder.fmul(values[0], values[0])
        chains = []
        for *rest, chain in (terms[0::2], terms[1::2]):
            for term in reversed(rest):
                chain = multiply_add(chain, square, term)
            chains.append(chain)
        return multiply_add(chains[1], values[0], chains[0])

    return _lanes(x, coefficients), generate


def _locate(builder: IRBuilder, pointer: Value, first: Value, stop: Value) -> tuple[Value, Value]:
    """The address of eight rows, and the mask of those before `stop`."""
    left = _spread(builder, builder.sub(stop, first))
    mask = builder.icmp_signed("<", _INTS(list(range(WIDTH))), left)
    return builder.bitcast(builder.gep(pointer, [first]), _FLOATS.as_pointer()), mask


@intrinsic
def load(
    typing: Context, pointer: types.Type, first: types.Type, stop: types.Type, fill: types.Type
) -> Lowering:
    """Eight rows from `first` on. Those from `stop` on are not read, and take the value `fill`."""
    if pointer.dtype == _lanes:  # one row of each of eight data sets
        whole = _lanes(pointer, types.int64, stop, fill)
        return whole, lambda context, builder, _, at: builder.load(builder.gep(at[0], [at[1]]))

    def generate(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Sequence[Value]
    ) -> Value:
        address, mask = _locate(builder, *values[:3])
        rest = _spread(builder, values[3])
        return _call(builder, "llvm.masked.load.v8f64.p0", _FLOATS, address, _I32(8), mask, rest)

    return _lanes(pointer, types.int64, types.int64, types.float64), generate


@intrinsic
def save(
    typing: Context, pointer: types.Type, first: types.Type, stop: types.Type, x: types.Type
) -> Lowering:
    """Write the lanes of x to the rows from `first` on that are before `stop`."""
    if pointer.dtype == _lanes:
        whole = types.void(pointer, types.int64, stop, x)
        return whole, lambda context, b, _, at: b.store(at[3], b.gep(at[0], [at[1]]))

    def generate(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Sequence[Value]
    ) -> Value:
        address, mask = _locate(builder, *values[:3])
        (lanes,) = _widen(context, builder, signature.args[3:], values[3:])
        name = "llvm.masked.store.v8f64.p0"
        _call(builder, name, ir.VoidType(), lanes, address, _I32(8), mask)
        return context.get_dummy_value()

    return types.void(pointer, types.int64, types.int64, x), generate


def _choice(order: str) -> Callable[[_Number, _Number], _Number]:
    """The second of two values if it stands in this order to the first, and else the first.

    Numba's `max` and `min` do the same, but take no lanes, and are compiled for each use.
    """

    def build(builder: IRBuilder, x: Value, y: Value) -> Value:
        compare = builder.icmp_signed if x.type == _I64 else builder.fcmp_ordered
        return builder.select(compare(order, y, x), y, x)

    def choose(typing: Context, x: types.Type, y: types.Type) -> Lowering:
        whole = isinstance(x, types.Integer) and isinstance(y, types.Integer)
        kind = _lanes if _lanes in (x, y) else types.int64 if whole else types.float64
        return kind(kind, kind), lambda context, builder, _, values: build(builder, *values)

    return intrinsic(choose)


larger, smaller = _choice(">"), _choice("<")
