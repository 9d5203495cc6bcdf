"""Addresses, for loops that cannot afford an array's bookkeeping."""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

Lowering = tuple[Signature, object]  # what an intrinsic returns: its types, and its code


@intrinsic
def pointer(typing: Context, array: types.Array, offset: types.Integer) -> Lowering:
    """The address of an element of a contiguous array."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.gep(data, [values[1]])

    return types.CPointer(array.dtype)(array, types.int64), generate


@intrinsic
def prefetch(typing: Context, address: types.CPointer, offset: types.Integer) -> Lowering:
    """Start to bring an element into the cache."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        place = builder.bitcast(builder.gep(values[0], [values[1]]), cgutils.voidptr_t)
        given = [place, *map(ir.IntType(32), (0, 3, 1))]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), given
        )
        return context.get_dummy_value()

    return types.void(address, types.int64), generate


@intrinsic
def call(typing: Context, address: types.Integer, arguments: types.BaseTuple) -> Lowering:
    """Call a kernel through its address, so that the loop compiles once for all models."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        given = cgutils.unpack_tuple(builder, values[1])
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)
        return context.get_dummy_value()

    return types.void(types.int64, arguments), generate
