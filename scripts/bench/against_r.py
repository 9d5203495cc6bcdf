"""R's survival package. It runs on one core, as it does for its users."""

import shutil
import subprocess
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from cases import ARRHENIUS, MOTOR, arrhenius, kamal
from timing import Row, agree, best, faster

import altkit as ak

TURNS = 5  # between R and altkit, so that both meet the same noise


def _installed() -> bool:
    command = ["Rscript", "-e", "library(survival)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def _survreg(
    function: str, sets: int, data: dict[str, Any], x: Any, rounds: int
) -> tuple[float, Any]:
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


def _batch(function: str, target: float | None) -> Row:
    case, sets = kamal(np.random.default_rng(1), 20_000), 500
    some = case.data | {"time": case.data["time"][:sets]}
    ours, turns = ak.fit_batch(some, ak.Model("weibull", {"stress": "linear"})), []
    for _ in range(TURNS):
        theirs, estimates = _survreg(function, sets, some, some["stress"], 3)
        agree(function, ours.estimates, estimates, ours.se, 1e-3)
        # About as long on the clock as survreg.fit's three rounds.
        turns.append((best(case.fit, rounds=18)[0] / 20_000, theirs))
    return faster("fit_batch, Kamal's test", f"R {function}", *np.min(turns, axis=0), target)


def _single(title: str, data: dict[str, Any], repeats: int, target: float | None) -> Row:
    theirs, estimates = _survreg("survreg", repeats, data, arrhenius(data["temp_C"]), 3)
    fit = ak.fit(data, ARRHENIUS)
    agree("survreg", [*fit.estimates.values()], estimates, [*fit.se.values()], 1e-2)
    (ours,) = best(lambda: [ak.fit(data, ARRHENIUS) for _ in range(repeats)], rounds=3)
    return faster(title, "R survreg", ours / repeats, theirs, target)


def _million(celsius: Any, rng: Any) -> dict[str, Any]:
    life = np.exp(-13.35 + 0.838 * arrhenius(celsius)) * rng.weibull(3, len(celsius))
    withdrawn = rng.uniform(1, 2e4, len(celsius))
    return {
        "time": np.minimum(life, withdrawn),
        "status": 1.0 * (life <= withdrawn),
        "temp_C": celsius,
    }


def _memory(title: str, data: dict[str, Any], target: float | None) -> Row:
    """The compiled loop allocates nothing, so NumPy's allocations are all that there is."""
    ak.fit(data, ARRHENIUS)
    tracemalloc.start()
    ak.fit(data, ARRHENIUS)
    peak, size = tracemalloc.get_traced_memory()[1], sum(column.nbytes for column in data.values())
    tracemalloc.stop()
    return Row(
        f"{title}: memory",
        "the data",
        f"{peak / 1e6:.0f} MB",
        f"{size / 1e6:.0f} MB",
        peak / size,
        at_most=target,
    )


def rows() -> Iterator[Row]:
    installed, rng = _installed(), np.random.default_rng(1)
    if installed:
        yield _batch("survreg.fit", 250)
        yield _batch("survreg", None)
        motor = {key: column.to_numpy() for key, column in pd.read_csv(MOTOR).items()}
        yield _single("one fit, the motor data", motor, 300, 5)
    else:
        yield Row("fits", "R survreg and survreg.fit")
    for title, celsius in [
        ("a million rows, 4 stresses", rng.choice([150.0, 170, 190, 220], 10**6)),
        ("a million rows, 7,000 stresses", rng.integers(15_000, 22_000, 10**6) / 100),
        ("a million rows, each its own stress", rng.uniform(150, 220, 10**6)),
    ]:
        data = _million(celsius, rng)
        if installed:
            yield _single(title, data, 1, 20)
        yield _memory(title, data, 3)
