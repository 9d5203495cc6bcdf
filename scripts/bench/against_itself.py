"""Scaling over cores, the cost of sampling, and the time to start."""

import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from cases import EXAMPLES, MOTOR, kamal
from timing import Row, best, faster, slower

import altkit as ak

SETS = 100_000


def rows() -> Iterator[Row]:
    case, study = (
        kamal(np.random.default_rng(1), SETS),
        ak.Study.read(EXAMPLES / "weibull_geometric.toml"),
    )
    calls = [lambda: case.fit(workers=1), lambda: case.fit(workers=2)]
    calls += [
        lambda: ak.simulate(study, SETS, 1, workers=1),
        lambda: ak.simulate(study, SETS, 1, workers=2),
    ]
    one, two, simulate_one, simulate_two = (time / SETS for time in best(*calls, rounds=12))
    yield faster("fit_batch, two workers", "one worker", two, one, 1.7)
    yield faster("simulate, two workers", "one worker", simulate_two, simulate_one, 1.7)
    yield slower("simulate, a replicate", "fit_batch", simulate_two, two, 2)

    def run(*words: str) -> None:
        subprocess.run([sys.executable, *words], check=True, capture_output=True)

    fit = [
        "fit",
        str(MOTOR),
        "--dist",
        "weibull",
        "--stress",
        "temp_C:arrhenius",
        "--use",
        "temp_C=130",
    ]
    ours, imports = best(
        lambda: run("-m", "altkit", *fit), lambda: run("-c", "import numba, pandas")
    )
    yield slower("altkit fit, whole process", "import numba, pandas", ours, imports, 2.5)
