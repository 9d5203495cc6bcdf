"""Take doubles apart into a mantissa and a power of two, and put them together.

AVX-512 has instructions for both. Other machines get the same results from the bits.
"""

from collections.abc import Sequence
from math import inf, nan

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from .memory import Lowering
from .vector import _FLOATS, _I32, _INTS, LANES, WIDTH, Build, _any, _call, _lowering

ROUNDER = 1.5 * 2.0**52  # adding it leaves a number's nearest integer in the low bits

_ONE, _THREE_QUARTERS, _TWO_TO_52 = 0x3FF0 << 48, 0x3FE8 << 48, 0x4330 << 48  # their bits
_LEAST_NORMAL = 2.0**-1022


def _ints(value: int) -> Value:
    return _INTS([value] * WIDTH)


def _floats(value: float) -> Value:
    return _FLOATS([value] * WIDTH)


def _by_machine(with_avx512: Build, without: Build) -> Build:
    def generate(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Sequence[Value]
    ) -> Value:
        features = context.codegen().magic_tuple()[2].split(",")
        build = with_avx512 if "+avx512f" in features else without
        found = _lowering(build)(context, builder, signature, values)
        pair = isinstance(found, tuple)
        return context.make_tuple(builder, signature.return_type, found) if pair else found

    return generate


def _instruction(builder: IRBuilder, name: str, *values: Value) -> Value:
    rest = values[0], ir.IntType(WIDTH)(-1), _I32(4)  # every lane, in the current rounding mode
    return _call(builder, f"llvm.x86.avx512.mask.{name}.pd.512", _FLOATS, *values, *rest)


def _scale(builder: IRBuilder, x: Value, n: Value) -> Value:
    return _instruction(builder, "scalef", x, n)


def _scale_by_bits(builder: IRBuilder, x: Value, n: Value) -> Value:
    # Two factors, so that the result can overflow or be subnormal while neither factor is.
    whole = builder.bitcast(builder.fadd(n, _floats(ROUNDER + 2046)), _INTS)
    half = builder.lshr(whole, _ints(1))
    for exponent in (half, builder.sub(whole, half)):
        x = builder.fmul(x, builder.bitcast(builder.shl(exponent, _ints(52)), _FLOATS))
    return x


def _split(builder: IRBuilder, x: Value) -> tuple[Value, Value]:
    m = _instruction(builder, "getmant", x, _I32(0b1111))  # from 3/4, and NaN below zero
    return m, builder.fsub(*(_instruction(builder, "getexp", each) for each in (x, m)))


def _split_normal(builder: IRBuilder, x: Value) -> tuple[Value, Value]:
    bits = builder.add(builder.bitcast(x, _INTS), _ints(_ONE - _THREE_QUARTERS))
    m = builder.add(builder.and_(bits, _ints(2**52 - 1)), _ints(_THREE_QUARTERS))
    biased = builder.bitcast(builder.or_(builder.lshr(bits, _ints(52)), _ints(_TWO_TO_52)), _FLOATS)
    return builder.bitcast(m, _FLOATS), builder.fsub(biased, _floats(2.0**52 + 1023))


def _split_by_bits(builder: IRBuilder, x: Value) -> tuple[Value, Value]:
    """Only rarely is a lane not positive and normal, so that is a branch."""

    def is_(order: str, value: float) -> Value:
        return builder.fcmp_ordered(order, x, _floats(value))

    usual, before = _split_normal(builder, x), builder.block
    rare = builder.not_(builder.and_(is_(">=", _LEAST_NORMAL), is_("<", inf)))
    with builder.if_then(_any(builder, rare), likely=False):
        tiny = is_("<", _LEAST_NORMAL)
        m, n = _split_normal(builder, builder.select(tiny, builder.fmul(x, _floats(2.0**64)), x))
        n = builder.select(tiny, builder.fsub(n, _floats(64.0)), n)
        for end, power in (0.0, -inf), (inf, inf):
            m = builder.select(is_("==", end), _floats(1.0), m)
            n = builder.select(is_("==", end), _floats(power), n)
        mended, within = (builder.select(is_(">=", 0.0), m, _floats(nan)), n), builder.block
    found = builder.phi(_FLOATS), builder.phi(_FLOATS)
    for each, plain, other in zip(found, usual, mended, strict=True):
        each.add_incoming(plain, before)
        each.add_incoming(other, within)
    return found


@intrinsic
def ldexp(typing: Context, x: types.Type, n: types.Type) -> Lowering:
    """x 2^n, for a whole n within 2,000 of zero."""
    return LANES(x, n), _by_machine(_scale, _scale_by_bits)


@intrinsic
def frexp(typing: Context, x: types.Type) -> Lowering:
    """m and n with x = m 2^n and 3/4 <= m < 3/2. For 0 and infinity m is 1, and below 0 NaN."""
    return types.UniTuple(LANES, 2)(x), _by_machine(_split, _split_by_bits)
