"""R's survival package. It runs on one core, as it does for its users."""

import shutil
import subprocess
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from cases import ARRHENIUS, MOTOR, arrhenius, kamal, million
from timing import Row, agree, best, faster, slower

import altkit as ak
from altkit._arrays import Floats

TURNS = 4  # between R and altkit, so that both meet the same noise


@cache
def _installed() -> bool:
    command = ["Rscript", "-e", "library(survival)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def _survreg(
    function: str, sets: int, data: dict[str, Floats], x: Floats, rounds: int
) -> tuple[float, Floats]:
    """The time for a fit, and each data set's intercept, slope and shape."""
    columns = {key: data.get(key, 1) for key in ("time", "status", "count")}
    columns |= {"set": np.arange(sets)[:, None], "x": x}
    flat = {key: np.broadcast_to(c, (sets, len(x))).ravel() for key, c in columns.items()}
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(flat).to_csv(path := Path(folder, "data.csv"), index=False)
        script = Path(__file__).with_name("survreg.R")
        printed = subprocess.check_output(
            ["Rscript", str(script), str(path), function, str(rounds)]
        )
    time, *estimates = map(float, printed.split())
    return time, np.reshape(estimates, (sets, 3))


def _batch() -> Iterator[Row]:
    title = "fit_batch, Kamal's test"
    if not _installed():
        yield Row(title, "R survreg.fit")
        return
    case, sets = kamal(np.random.default_rng(1), 20_000), 500
    some = case.data | {"time": case.data["time"][:sets]}
    ours, turns = ak.fit_batch(some, ak.Model("weibull", {"stress": "linear"})), []
    for _ in range(TURNS):
        theirs, estimates = _survreg("survreg.fit", sets, some, some["stress"], 3)
        agree("survreg.fit", ours.estimates, estimates, ours.se, 1e-3)
        # About as long on the clock as survreg.fit's three rounds.
        turns.append((best(case.fit, rounds=40)[0] / 20_000, theirs))
    yield faster(title, "R survreg.fit", *np.min(turns, axis=0), 500)


def _single(title: str, data: dict[str, Floats], repeats: int, target: float) -> Row:
    if not _installed():
        return Row(title, "R survreg")
    x, rounds = arrhenius(data["temp_C"]), 3 if repeats > 1 else 1
    theirs, estimates = _survreg("survreg", repeats, data, x, rounds)
    fit = ak.fit(data, ARRHENIUS)
    agree("survreg", [*fit.estimates.values()], estimates, [*fit.se.values()], 1e-2)
    (ours,) = best(lambda: [ak.fit(data, ARRHENIUS) for _ in range(repeats)], rounds=3)
    return faster(title, "R survreg", ours / repeats, theirs, target)


def _motor() -> Iterator[Row]:
    motor = {key: column.to_numpy() for key, column in pd.read_csv(MOTOR).items()}
    yield _single("one fit, the motor data", motor, 300, 5)


def _memory(title: str, data: dict[str, Floats]) -> Row:
    """The compiled loop allocates nothing, so NumPy's allocations are all that there is."""
    tracemalloc.start()
    ak.fit(data, ARRHENIUS)
    peak, size = tracemalloc.get_traced_memory()[1], sum(column.nbytes for column in data.values())
    tracemalloc.stop()
    shown = f"{peak / 1e6:.0f} MB", f"{size / 1e6:.0f} MB"
    return Row(f"{title}: memory", "the data", *shown, peak / size, at_most=3)


def _million() -> Iterator[Row]:
    kinds = {f"a million rows, {n}": million(n) for n in ("each its own stress", "4 stresses")}
    times = best(*(partial(ak.fit, data, ARRHENIUS) for data in kinds.values()))
    yield slower(next(iter(kinds)), "4 stresses", *times, 5)
    for title, data in kinds.items():
        yield _single(title, data, 1, 20)
        yield _memory(title, data)


ROWS = {"survreg": _batch, "motor": _motor, "million": _million}
