"""Each kernel's time for a failure, beside a bare loop with as many exp and log calls."""

import ast
import ctypes
import inspect
from collections.abc import Callable, Iterator
from functools import cache
from types import ModuleType

import numpy as np
from timing import best, shown

from altkit._models.sources import Source
from altkit_kernels import DISTRIBUTIONS

ROWS = 50_000
HEADER = ["Kernel", "exp", "log", "A row", "Floor", "Ratio"]

# The exponentials and logarithms in each function. Functions of one argument share those that
# have the same name here.
PARTS = {
    "exp": ["exp"],
    "expm1": ["exp"],
    "odds": ["exp"],
    "log": ["log"],
    "log1p": ["log 1p"],
    "log1mexp": ["exp", "log 1m"],
    "softplus": ["exp abs", "log abs"],
    "expit": ["exp abs"],
    "log_sev": ["exp", "exp exp", "log sev"],
    "sev_slope": ["exp", "exp exp"],
}

_BARE = """
from altkit_lanes.functions import exp, log
from altkit_lanes.jit import sums
from altkit_lanes.vector import WIDTH, load, splat, total

@sums
def first_step(local, time, log_time, count, spans, out):
    s = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):
        t = load(time, i, spans[1], 1.0)
        s += load(count, i, spans[1], 0.0) * ({terms})
    out[0] = total(s)
"""


def _calls(module: ModuleType) -> tuple[int, int]:
    routine = ast.parse(inspect.getsource(module.first_step.function))
    loop = next(node for node in ast.walk(routine) if isinstance(node, ast.For))
    parts = {
        (part, ast.unparse(node.args[0]).lstrip("-" * ("abs" in part)))
        for node in ast.walk(loop)
        if isinstance(node, ast.Call)
        for part in PARTS.get(ast.unparse(node.func), [])
    }
    exps = sum(part.startswith("exp") for part, _ in parts)
    return exps, len(parts) - exps


@cache
def _bare(exps: int, logs: int) -> ModuleType:
    terms = [f"{name}(t + {k}.0)" for name, n in [("exp", exps), ("log", logs)] for k in range(n)]
    return Source(f"bare_{exps}_{logs}", _BARE.format(terms=" + ".join(terms) or "t")).module


def rows() -> Iterator[list[str]]:
    # The rows are taken 2,000 at a time, so that memory is not what is timed.
    time = np.random.default_rng(1).uniform(0.5, 1.5, 2000)
    arrays = [
        np.repeat([0.0, 1.0], 10),
        time,
        np.log(time),
        np.ones(2000),
        np.array([0, 2000, 0, 0]),
        np.zeros(80),
    ]
    addresses = [array.ctypes.data for array in arrays]

    def runner(module: ModuleType, stop: int) -> Callable[[], None]:
        kernel = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 6)(module.first_step.address)

        def run() -> None:
            arrays[4][1] = stop
            for _ in range(ROWS // 2000):
                kernel(*addresses)

        return run

    for name in [*DISTRIBUTIONS, "burr_unscaled"]:
        module = Source(name).module
        counts = _calls(module)
        runs = [runner(each, stop) for each in (module, _bare(*counts)) for stop in (2000, 0)]
        full, empty, bare, bare_empty = best(*runs, rounds=200)
        ours, floor = (full - empty) / ROWS, (bare - bare_empty) / ROWS
        yield [name, *map(str, counts), shown(ours), shown(floor), f"{ours / floor:.2f}"]
