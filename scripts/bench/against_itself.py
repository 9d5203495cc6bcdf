"""Scaling over cores, the cost of sampling, and of reading a file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from cases import ARRHENIUS, EXAMPLES, kamal, million
from timing import Row, best, faster, slower

import altkit as ak
from altkit._io.reading import read_life_data

SETS = 100_000
VALUES = {"intercept": -16.729, "temp_C": 0.7263, "shape": 1.667}


def _simulate() -> Iterator[Row]:
    case = kamal(np.random.default_rng(1), SETS)
    study = ak.Study.read(EXAMPLES / "weibull_geometric.toml")
    calls = [lambda: case.fit(workers=1), lambda: case.fit(workers=2)]
    calls += [lambda n=n: ak.simulate(study, SETS, 1, workers=n) for n in (1, 2)]
    one, two, simulate_one, simulate_two = (time / SETS for time in best(*calls, rounds=10))
    yield faster("fit_batch, two workers", "one worker", two, one, 1.7)
    yield faster("simulate, two workers", "one worker", simulate_two, simulate_one, 1.7)
    yield slower("simulate, a replicate of Kamal's test", "fit_batch", simulate_two, two, 2.5)


def _watches() -> Iterator[Row]:
    """45 units at two temperatures, of which 22 fail; by time, that many on average."""

    def study(cool: dict[str, object], hot: dict[str, object]) -> ak.Study:
        groups = []
        for units, celsius, watch in [(25, 95, cool), (20, 120, hot)]:
            removals = {key: watch.pop(key) for key in {"removals"} & {*watch}}
            groups.append({"units": units, "steps": [{"temp_C": celsius, **watch}], **removals})
        return ak.Study(ARRHENIUS, VALUES, groups)

    studies = [
        study({"until_failures": 10}, {"until_failures": 12}),
        study({"removals": [3, 0, 0, 2, 0, 0, 0, 4, 0, 6]}, {"removals": [8] + [0] * 11}),
        study({"until_time": 318}, {"until_time": 105}),
    ]
    calls = [lambda each=each: ak.simulate(each, SETS, 1) for each in studies]
    plain, progressive, timed = (time / SETS for time in best(*calls, rounds=10))
    yield slower("simulate, a progressive replicate", "type II", progressive, plain, 1.3)
    yield slower("simulate, a time-censored replicate", "type II", timed, plain)


def _csv() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        frame = pd.DataFrame(million("4 stresses")).astype({"status": int})
        frame.to_csv(path := Path(folder, "lives.csv"), index=False)
        calls = lambda: read_life_data(path, stress=["temp_C"]), lambda: pd.read_csv(path)
        yield slower("reading a million CSV rows", "pandas.read_csv", *best(*calls, rounds=5), 2)


ROWS = {"simulate": _simulate, "progressive": _watches, "csv": _csv}
