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
# pandas would import pyarrow, which altkit installs, and so make the measure a longer one.
IMPORTS = ["-c", "import sys; sys.modules['pyarrow'] = None; import numba, pandas"]
BATCH = "import altkit as ak; ak.fit_batch({'time': [1.0, 2.0, 4.0]}, ak.Model('weibull'))"


def _run(words: list[str | Path], cache: str | None = None) -> float:
    settings = os.environ | ({"ALTKIT_CACHE_DIR": cache} if cache else {})
    start = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=settings)
    return time.perf_counter() - start


def _first() -> Iterator[Row]:
    """The time spent compiling is what a command takes less on its second run."""
    own = [*FIT, "--dist", Path(__file__).with_name("inverse_gaussian.py")]
    steps, rounds = [WEIBULL, [*WEIBULL, "--interval", "profile"], own, ["-c", BATCH]], []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            rounds.append([(_run(step, cache), _run(step, cache), _run(IMPORTS)) for step in steps])
    first, again, imports = np.min(rounds, axis=0).T
    yield slower("the first fit, whole process", "import numba, pandas", first[0], min(imports), 18)
    yield slower("the first profile, whole process", "the first fit", first[1], first[0], 0.35)
    fit, profile, derived, batch = first - again
    yield slower("compiling the first profile", "compiling the first fit", profile, fit, 0.35)
    yield slower("a user's inverse Gaussian", "compiling the first fit", derived, fit, 0.5)
    yield slower("compiling the first batch", "compiling the first fit", batch, fit)


def _start() -> Iterator[Row]:
    times = best(lambda: _run(WEIBULL), lambda: _run(IMPORTS), rounds=4)
    yield slower("altkit fit, whole process", "import numba, pandas", *times, 2.5)


ROWS = {"first": _first, "start": _start}
