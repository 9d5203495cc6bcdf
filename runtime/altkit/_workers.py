"""Run numbered chunks of work on threads, and give the results back in order."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

from altkit._errors import InputError

Result = TypeVar("Result")

# Rows in a chunk: enough to hide Python's share, few enough to stay in cache and to stop promptly.
CHUNK_ROWS = 1 << 17


def whole_number(value: Any, name: str, least: int, most: float = float("inf")) -> int:
    if isinstance(value, bool) or not (isinstance(value, Integral) and least <= int(value) <= most):
        upto = f" to {most:,}" if most < float("inf") else " up"
        raise InputError(f"{name} must be a whole number from {least}{upto}, and is {value!r}.")
    return int(value)


def thread_count(workers: int | None) -> int:
    if workers is not None:
        return whole_number(workers, "workers", 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(submit: Callable[[int], Any], chunks: int, ahead: int) -> Iterator[Any]:
    """The results of futures for chunks 0, 1, ..., with only a few under way at a time."""
    numbers = iter(range(chunks))
    pending: deque[Future[Any]] = deque(map(submit, islice(numbers, ahead)))
    try:
        while pending:
            result = pending[0].result()
            pending.popleft()
            pending.extend(map(submit, islice(numbers, 1)))
            yield result
    finally:
        for future in pending:
            future.cancel()


def on_threads(work: Callable[[int], Result], chunks: int, workers: int | None) -> Iterator[Result]:
    count = thread_count(workers)
    if min(count, chunks) <= 1:
        yield from map(work, range(chunks))
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield from in_order(lambda chunk: pool.submit(work, chunk), chunks, 4 * count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
