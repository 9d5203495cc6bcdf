"""Numba's compiler, less the work that the first fit would wait for and gain nothing by."""

from collections.abc import Callable

from llvmlite import ir
from numba import _dynfunc, types
from numba.core.codegen import CodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_machinery import PassManager
from numba.core.dispatcher import Dispatcher
from numba.core.funcdesc import FunctionDescriptor

# These serve closures, literal unrolling and whole-array expressions, none of which is used here.
_IDLE = {
    "inline_closure_likes",
    "rewrite_semantic_constants",
    "dead_branch_prune",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "nopython_rewrites",
}


def _skip(*_: object) -> None:
    pass


def _keep_compact(library: CodeLibrary, aligned: bool) -> None:
    add = library.add_ir_module

    def add_compact(module: ir.Module) -> None:
        for defined in module.functions:
            if defined.name.startswith("_ZN7cpython"):  # long, and run once for a whole call
                defined.attributes.add("noinline")
                defined.attributes.add("optnone")
                continue
            # Unrolled loops over a handful of parameters are no faster, and double LLVM's time.
            defined.attributes.add("optsize")
            if aligned and not defined.is_declaration:
                defined.attributes.alignstack = 64  # or spilled lanes straddle two cache lines
        add(module)

    library.add_ir_module = add_compact


class Whole(Compiler):
    """Optimises a function together with all that it calls."""

    def define_pipelines(self) -> list[PassManager]:
        (manager,) = super().define_pipelines()
        manager.passes[:] = [each for each in manager.passes if each[0].name() not in _IDLE]
        manager.finalize()
        return [manager]

    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        self.adapt(library)
        return super().compile_extra(function)

    def adapt(self, library: CodeLibrary) -> None:
        optimise = library._optimize_final_module

        def optimise_sealed() -> None:
            # With no caller outside, LLVM drops the arguments that a function does not use.
            for defined in library._final_module.functions:
                if defined.linkage.name == "linkonce_odr":
                    defined.linkage = "internal"
            optimise()

        _keep_compact(library, aligned=True)
        library._optimize_final_module = optimise_sealed


class Part(Whole):
    """Stops at LLVM's source. Numba would build machine code for each level of the calls."""

    def adapt(self, library: CodeLibrary) -> None:
        def finish() -> None:
            library._finalize_dynamic_globals()
            library._finalized = True

        def no_code(
            library: CodeLibrary, description: FunctionDescriptor, environment: object
        ) -> object:
            module, name = description.lookup_module(), description.qualname
            return _dynfunc.make_function(module, name, "", 0, environment, (library,))

        if not self.state.flags.forceinline:
            _keep_compact(library, aligned=False)
        library._optimize_final_module = _skip
        library._finalize_final_module = finish
        self.state.targetctx.get_executable = no_code  # the context is this function's own copy


def once_for_all_constants(dispatcher: Dispatcher) -> Dispatcher:
    """Numba would compile a function again for each whole number that a caller spells out."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: template(
        tuple(map(types.unliteral, args)), named
    )
    return dispatcher
