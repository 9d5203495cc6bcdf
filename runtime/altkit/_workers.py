"""Run numbered chunks of work on threads, and give the results back in order."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import islice
from numbers import Integral
from typing import Generic, Protocol, TypeVar

import numpy as np

from altkit._errors import InputError

Result = TypeVar("Result")
Value = TypeVar("Value", covariant=True)

# Rows in a chunk: enough to hide Python's share, few enough to stay in cache and to stop promptly.
CHUNK_ROWS = 1 << 17
# Once glibc has seen so large a block freed, it keeps each chunk's memory for the next chunk.
# Otherwise page faults take a quarter of a simulation's time.
_LARGE_BLOCK = 30 << 20
_WAIT = 0.2  # seconds


class Pending(Protocol[Value]):
    """A thread's future, or Dask's."""

    def result(self, timeout: float | None) -> Value: ...
    def done(self) -> bool: ...
    def cancel(self) -> object: ...


def whole_number(value: object, name: str, least: int, most: float = float("inf")) -> int:
    if isinstance(value, bool) or not (isinstance(value, Integral) and least <= int(value) <= most):
        upto = f" to {most:,}" if most < float("inf") else " up"
        raise InputError(f"{name} must be a whole number from {least}{upto}, and is {value!r}.")
    return int(value)


def thread_count(workers: int | None) -> int:
    if workers is not None:
        return whole_number(workers, "workers", 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _awaited(future: Pending[Result]) -> Result:
    """On Windows, Ctrl-C cannot break into a wait that has no timeout."""
    while True:
        try:
            return future.result(timeout=_WAIT)
        except TimeoutError:
            if future.done():  # it may be the work's own error
                return future.result(timeout=None)


def in_order(submit: Callable[[int], Pending[Result]], chunks: int, ahead: int) -> Iterator[Result]:
    """The results of futures for chunks 0, 1, ..., with only a few under way at a time."""
    numbers = iter(range(chunks))
    pending: deque[Pending[Result]] = deque(map(submit, islice(numbers, ahead)))
    try:
        while pending:
            result = _awaited(pending[0])
            pending.popleft()
            pending.extend(map(submit, islice(numbers, 1)))
            yield result
    finally:
        for future in pending:
            future.cancel()


class _Shared(Generic[Result]):
    """A chunk for the pool, or for the caller, who does those that are `waiting` as it waits.

    A caller that only waited would be one thread more than the cores, and each time that it woke
    it would keep a worker from the interpreter's lock.
    """

    def __init__(
        self, work: Callable[[], Result], pool: Executor, waiting: "deque[_Shared[Result]]"
    ) -> None:
        self.work, self.future, self.waiting = work, pool.submit(work), waiting
        waiting.append(self)

    def result(self, timeout: float | None) -> Result:
        while self.waiting and not self.done():
            self.waiting.popleft().take_over()
        if self.waiting and self.waiting[0] is self:
            self.waiting.popleft()
        return self.future.result(timeout)

    def take_over(self) -> None:
        if self.future.cancel():
            self.future = Future()
            try:
                self.future.set_result(self.work())
            except Exception as error:  # it is raised in its turn
                self.future.set_exception(error)

    def done(self) -> bool:
        return self.future.done()

    def cancel(self) -> object:
        return self.future.cancel()


def on_threads(work: Callable[[int], Result], chunks: int, workers: int | None) -> Iterator[Result]:
    count = thread_count(workers)
    if chunks > 1:
        np.empty(_LARGE_BLOCK, np.uint8)
    if min(count, chunks) <= 1:
        yield from map(work, range(chunks))
        return
    pool, waiting = ThreadPoolExecutor(count - 1), deque[_Shared[Result]]()
    try:
        yield from in_order(lambda k: _Shared(partial(work, k), pool, waiting), chunks, 4 * count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
