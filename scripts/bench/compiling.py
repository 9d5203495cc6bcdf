"""Whole processes: the waits after an install, with an empty cache, and the time to start."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from cases import MOTOR
from timing import Row, best, slower

FIT = ["-m", "altkit", "fit", MOTOR, "--stress", "temp_C:arrhenius", "--use", "temp_C=130"]
WEIBULL = [*FIT, "--dist", "weibull"]
IMPORTS = ["-c", "import numba, pandas"]
BATCH = "import altkit as ak; ak.fit_batch({'time': [1.0, 2.0, 4.0]}, ak.Model('weibull'))"


def _run(words: list[str | Path], cache: str | None = None) -> float:
    settings = os.environ | ({"ALTKIT_CACHE_DIR": cache} if cache else {})
    start = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=settings)
    return time.perf_counter() - start


def _first() -> Iterator[Row]:
    own = [*FIT, "--dist", Path(__file__).with_name("inverse_gaussian.py")]
    steps, rounds = [WEIBULL, [*WEIBULL, "--interval", "profile"], own, ["-c", BATCH]], []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as cache:
            rounds.append([min(_run(IMPORTS) for _ in range(3)), *(_run(s, cache) for s in steps)])
    imports, fit, profile, derived, batch = np.min(rounds, axis=0)
    yield slower("the first fit, compiling", "import numba, pandas", fit, imports, 18)
    yield slower("the first profile after that", "the first fit", profile, fit, 0.35)
    yield slower("the first fit of a user's inverse Gaussian", "the first fit", derived, fit, 0.5)
    yield slower("the first batch", "the first fit", batch, fit)


def _start() -> Iterator[Row]:
    times = best(lambda: _run(WEIBULL), lambda: _run(IMPORTS), rounds=4)
    yield slower("altkit fit, whole process", "import numba, pandas", *times, 2.5)


ROWS = {"first": _first, "start": _start}
