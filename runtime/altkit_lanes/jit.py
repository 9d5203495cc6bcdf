"""How functions are compiled and cached.

Numba's own cache sees only a function's own file, fails where no folder is writable and trusts
what it finds. This one stamps each entry with every source file that went into it.
"""

import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from threading import Event, current_thread, main_thread
from typing import Any

import numba
from numba import types
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import CompileResult

from . import store
from .pipeline import Part, Whole, once_for_all_constants

# No fastmath: NaN and infinity must keep their meaning. No reference counts: nothing compiled
# allocates, and counting the arrays passed between functions would cost as much as a small fit.
OPTIONS = {"error_model": "numpy", "_nrt": False}
_INNER = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_floats, _ints = types.CPointer(types.float64), types.CPointer(types.int64)
# local scalars; the rows' time, log time and count; two spans of rows; the derivatives
SUMS = (_floats, _floats, _floats, _floats, _ints, _floats)
# columns of inputs; the number of rows; the distance between columns; columns of outputs
COLUMNS = (_floats, types.int64, types.int64, _floats)


@cache
def _announce() -> None:
    kept = "It is kept for later runs" if store.folder() else "Set ALTKIT_CACHE_DIR to keep it"
    print(f"altkit: compiling, which takes some seconds. {kept}.", file=sys.stderr, flush=True)


@contextmanager
def _heeding_ctrl_c() -> Iterator[None]:
    """Python drops an interrupt that lands in one of the compiler's callbacks. Raise it again."""
    usual, pressed = signal.default_int_handler, Event()
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return

    def note(*_: Any) -> None:
        pressed.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if pressed.is_set():
            raise KeyboardInterrupt


class _Cache(NullCache):
    def __init__(self, function: Any, alone: bool = False) -> None:
        self.function = function
        self.alone = alone  # whether it calls nothing in the files beside its own

    def _key(self, signature: Any, context: Any) -> tuple[str, str]:
        module = sys.modules[self.function.__module__]
        sources = [store.source_stamp(Path(__file__).parent)]
        if file := getattr(module, "__file__", None):  # a user's module has its hash for a name
            path = Path(file)
            sources.append(store.source_stamp(path.parent, path.name if self.alone else "*.py"))
        target = (context.codegen().magic_tuple(), sys.version, numba.__version__)
        flags = numba.config.BOUNDSCHECK, numba.config.OPT
        stamp = store.fingerprint(sources, str(signature), target, flags)
        return f"{module.__name__}.{self.function.__name__}-{stamp}", stamp

    def load_overload(self, signature: Any, context: Any) -> Any:
        self.key = self._key(signature, context)
        stored = store.read(*self.key)
        if stored is None:
            _announce()
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        store.write(*self.key, serialize.dumps(result._reduce()))


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls."""
    return once_for_all_constants(numba.njit(pipeline_class=Part, **_INNER)(function))


def inlined(function: Callable[..., Any]) -> Any:
    """As `inner`, and always merged into its caller."""
    dispatcher = numba.njit(pipeline_class=Part, forceinline=True, **_INNER)(function)
    return once_for_all_constants(dispatcher)


def entry(function: Callable[..., Any]) -> Any:
    """Compile and cache a function that Python calls. It lets other threads run."""
    options = OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(pipeline_class=Whole, **options)(function)
    dispatcher._cache = _Cache(function)
    dispatcher.compile = _heeding_ctrl_c()(dispatcher.compile)
    return dispatcher


class Kernel:
    """A generated function, compiled on first use and called through its address."""

    def __init__(self, function: Callable[..., None], arguments: tuple[Any, ...]) -> None:
        self.function = function
        self.arguments = arguments
        self._alive: list[Any] = []

    def uncompiled(self) -> Any:
        signature = self.arguments, types.void
        return CFunc(self.function, signature, {}, dict(OPTIONS), pipeline_class=Whole)

    @cached_property
    def address(self) -> int:
        code = self.uncompiled()
        code._cache = _Cache(self.function, alone=True)
        with _heeding_ctrl_c():
            code.compile()
        self._alive.append(code)  # two threads may get here, and both addresses must stay good
        return int(code.address)


def sums(function: Callable[..., None]) -> Kernel:
    return Kernel(function, SUMS)


def columns(function: Callable[..., None]) -> Kernel:
    return Kernel(function, COLUMNS)
