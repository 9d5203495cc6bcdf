"""The decorators that say how a function is compiled."""

import gc
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from threading import Event, current_thread, main_thread
from types import FunctionType
from typing import NoReturn, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numpy.typing import NDArray

from . import CompilerOff
from .cache import Cache
from .pipeline import Part, Whole, once_for_all_constants
from .vector import LANES, splat

Function = TypeVar("Function", bound=Callable[..., object])
# For annotations: a kernel's arguments are addresses, which it indexes as it would arrays.
Reals = NDArray[np.float64]
Spans = NDArray[np.int64]

# No fastmath: NaN and infinity must keep their meaning. No reference counts: nothing compiled
# allocates, and counting the arrays passed between functions would cost as much as a small fit.
OPTIONS = {"error_model": "numpy", "_nrt": False}
NO_WRAPPERS = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_floats, _ints = types.CPointer(types.float64), types.CPointer(types.int64)
# local scalars; the rows' time, log time and count; two spans of rows; the derivatives
SUMS = (_floats, _floats, _floats, _floats, _ints, _floats)
# columns of inputs; the number of rows; the distance between columns; columns of outputs
COLUMNS = (_floats, types.int64, types.int64, _floats)


def _refuse(*_: object) -> NoReturn:
    raise CompilerOff("NUMBA_DISABLE_JIT is set, and altkit runs only as compiled code. Unset it.")


@contextmanager
def _heeding_ctrl_c() -> Iterator[None]:
    """Python drops an interrupt that lands in one of the compiler's callbacks. Raise it again."""
    usual, pressed = signal.default_int_handler, Event()
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return

    def note(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if pressed.is_set():
            raise KeyboardInterrupt


@contextmanager
def _compiling() -> Iterator[None]:
    """The garbage collector would spend a sixth of the time on the compiler's live objects."""
    with global_compiler_lock, _heeding_ctrl_c():
        collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if not gc.get_freeze_count():  # make them old at once, without a look at them
                gc.freeze()
                gc.unfreeze()
            if collecting:
                gc.enable()


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    if numba.config.DISABLE_JIT:
        return function
    return once_for_all_constants(numba.njit(pipeline_class=Part, **NO_WRAPPERS)(function))


def inlined(function: Function) -> Function:
    """As `inner`, and always merged into its caller."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(pipeline_class=Part, forceinline=True, **NO_WRAPPERS)(function)
    return once_for_all_constants(dispatcher)


def pasted(function: Function) -> Function:
    """Copy a function into its caller before types are known. Only then can it return a view."""
    return numba.njit(inline="always")(function)


def cached(function: Callable[..., object], options: dict[str, object]) -> Dispatcher:
    dispatcher = numba.njit(pipeline_class=Whole, **options)(function)
    dispatcher._cache = Cache(function)
    dispatcher.compile = _compiling()(dispatcher.compile)
    return dispatcher


def entry(function: Function) -> Function:
    """Compile and cache a function that Python calls. It lets other threads run."""
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse)
    return cached(function, OPTIONS | {"nogil": True, "no_cfunc_wrapper": True})


class Kernel:
    """A generated function, compiled on first use and called through its address."""

    def __init__(self, function: Callable[..., None], arguments: tuple[types.Type, ...]) -> None:
        self.function = function
        self.arguments = arguments
        self._alive: list[object] = []

    def uncompiled(self) -> CFunc:
        signature = self.arguments, types.void
        return CFunc(self.function, signature, {}, dict(OPTIONS), pipeline_class=Whole)

    @cached_property
    def address(self) -> int:
        if numba.config.DISABLE_JIT:
            _refuse()
        code = self.uncompiled()
        code._cache = Cache(self.function)
        with _compiling():
            code.compile()
        self._alive.append(code)  # two threads may get here, and both addresses must stay good
        return int(code.address)

    @cached_property
    def lockstep_address(self) -> int:
        """The same source, for eight data sets. Each row fills the lanes, which are not added."""
        names = self.function.__globals__ | {"WIDTH": 1, "total": splat}
        arguments = [types.CPointer(LANES) if each == _floats else each for each in self.arguments]
        twin = Kernel(FunctionType(self.function.__code__, names), tuple(arguments))
        self._alive.append(twin)
        return twin.address


def sums(function: Callable[..., None]) -> Kernel:
    return Kernel(function, SUMS)


def columns(function: Callable[..., None]) -> Kernel:
    return Kernel(function, COLUMNS)
