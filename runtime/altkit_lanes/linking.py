"""Functions that are compiled when they are first reached, and once for all their callers.

Numba compiles all that a function might call, and copies it into each caller. Here the caller
holds an empty slot. The first call asks Python for an address, from the cache if it is there.
"""

import ctypes
import pickle
import sys
import traceback
from collections.abc import Sequence

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.dispatcher import Dispatcher
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from . import store
from .jit import NO_WRAPPERS, Function, cached
from .vector import LANES, MASK

# A function's result by its annotation: for one data set, and for eight.
_RESULTS = {
    None: (types.none, types.none),
    int: (types.int64, types.int64),
    float: (types.float64, LANES),
    bool: (types.boolean, MASK),
}
_INTERRUPTED, _FAILED = 0, 1  # in place of an address
_I64 = ir.IntType(64)
_dispatchers: dict[tuple[str, str], Dispatcher] = {}


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.POINTER(ctypes.c_int64))
def _link(request: int, length: int, address: "ctypes._Pointer[ctypes.c_int64]") -> None:
    try:
        name, result, arguments = pickle.loads(ctypes.string_at(request, length))
        _dispatchers[name].compile(result(*arguments))
        code = _dispatchers[name].overloads[arguments]
        address[0] = code.library.get_pointer_to_function(code.fndesc.mangled_name)
    except KeyboardInterrupt:
        address[0] = _INTERRUPTED
    except Exception:  # it cannot pass through compiled code
        traceback.print_exc(file=sys.stderr)
        address[0] = _FAILED


llvm.add_symbol("altkit_link", ctypes.cast(_link, ctypes.c_void_p).value)


def _address(context: BaseContext, builder: ir.IRBuilder, request: bytes) -> ir.Value:
    module, name = builder.module, f"altkit.slot.{store.fingerprint(request)}"
    slot = module.globals.get(name)
    if slot is None:
        slot = ir.GlobalVariable(module, _I64, name)
        slot.linkage, slot.initializer = "internal", _I64(0)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
        found = cgutils.alloca_once_value(builder, _I64(_INTERRUPTED))
        given = [context.insert_const_bytes(module, request, f"{name}.request"), _I64(len(request))]
        kind = ir.FunctionType(ir.VoidType(), [given[0].type, _I64, found.type])
        builder.call(cgutils.get_or_insert_function(module, kind, "altkit_link"), [*given, found])
        for code, error, message in [
            (_INTERRUPTED, KeyboardInterrupt, ()),
            (_FAILED, RuntimeError, ("altkit could not compile a part of itself.",)),
        ]:
            with builder.if_then(builder.icmp_signed("==", builder.load(found), _I64(code))):
                context.call_conv.return_user_exc(builder, error, message)
        builder.store(builder.load(found), slot)
    return builder.load(slot)


def linked(function: Function) -> Function:
    """As `inner`, for a large function that is seldom needed or that several entry points call."""
    if numba.config.DISABLE_JIT:
        return function
    name = function.__module__, function.__name__
    _dispatchers[name] = cached(function, NO_WRAPPERS)
    results = _RESULTS[function.__annotations__["return"]]

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[types.Type], named: object) -> Signature:
            return results[str(LANES) in str(given)](*map(types.unliteral, given))

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        convention, kinds = context.call_conv, (signature.return_type, signature.args)
        address = _address(context, builder, pickle.dumps((name, *kinds)))
        callee = builder.inttoptr(address, convention.get_function_type(*kinds).as_pointer())
        status, result = convention.call_function(builder, callee, *kinds, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(generate)
    return function
