"""Functions that are compiled and cached once, however many entry points call them.

Numba copies a callee into each caller, and compiles it anew in each process that has a new caller.
Here the caller holds only a symbol, and its cache entry names the functions to be loaded before it.
"""

from collections.abc import Sequence

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from . import store
from .cache import LINKS, SYMBOLS, Cache
from .jit import NO_WRAPPERS, Function
from .pipeline import Whole


def linked(function: Function) -> Function:
    """As `inner`, for a large function that several entry points call."""
    if numba.config.DISABLE_JIT:
        return function
    name = f"{function.__module__}.{function.__name__}"
    dispatcher = numba.njit(pipeline_class=Whole, **NO_WRAPPERS)(function)
    dispatcher._cache = Cache(function)

    def link(arguments: tuple[types.Type, ...]) -> tuple[str, Signature]:
        dispatcher.compile(arguments)
        result = dispatcher.overloads[arguments]
        symbol = f"{name}-{store.fingerprint(str(arguments))}"
        llvm.add_symbol(symbol, result.library.get_pointer_to_function(result.fndesc.mangled_name))
        SYMBOLS[symbol] = name, arguments
        return symbol, result.signature

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[types.Type], named: object) -> Signature:
            return link(tuple(map(types.unliteral, given)))[1]

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
    ) -> ir.Value:
        convention, kinds = context.call_conv, (signature.return_type, signature.args)
        declared = cgutils.get_or_insert_function(
            builder.module, convention.get_function_type(*kinds), link(signature.args)[0]
        )
        return convention.call_function(builder, declared, *kinds, values)[1]  # nothing here raises

    LINKS[name] = link
    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(generate)
    return function
