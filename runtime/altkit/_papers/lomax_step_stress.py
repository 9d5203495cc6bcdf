"""Kamal, Zarrin and Islam (2013): Tables 1 and 2, and the optimal change times."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import altkit as ak

from .cells import Cell, Table, column, share, span, transcribed
from .runs import REPLICATES, SEED, by_size, outcomes

MODEL, SOURCE = "lomax_step_stress", "Kamal, Zarrin and Islam (2013)"
VALUES = {"a": 0.5, "b": 0.2, "alpha": 1.5}
STRESSES = ((2, 4), (3, 5))
SIZES, THEIR_REPLICATES = (100, 200, 300, 400, 500), 1000
COLUMNS = {"MLE": "mean", "variance": "variance", "MSE": "mse"}

# The paper states no change time. At this one, about half of the units fail in each step.
CHANGE_TIME = 1.5
EARLIEST, LATEST = 0.001, 1000


def study(
    stresses: tuple[int, int] = STRESSES[0], change: Any = CHANGE_TIME, goal: Any = None
) -> ak.Study:
    steps = [{"stress": stresses[0], "until_time": change}, {"stress": stresses[1]}]
    return ak.Study(MODEL, VALUES, [{"units": SIZES[0], "steps": steps}], goal)


def tables() -> Iterator[Table]:
    yield _table("Table 1", STRESSES[0], TABLE_1)
    yield _table("Table 2", STRESSES[1], TABLE_2)
    yield _change_times()


def _floors(stresses: tuple[int, int]) -> dict[str, dict[str, float]]:
    """n times each parameter's least variance over the change times."""
    plans = [ak.plan(study(stresses, time)) for time in np.geomspace(EARLIEST, LATEST, 61)]
    joint = SIZES[0] * np.min([plan.covariance.diagonal() for plan in plans], axis=0)
    alone = SIZES[0] / np.max([plan.information.diagonal() for plan in plans], axis=0)
    return {
        name: {"least_bound": joint[k], "least_bound_others_known": alone[k]}
        for k, name in enumerate(VALUES)
    }


def _coverage(stresses: tuple[int, int], n: int) -> dict[str, tuple[float, float]]:
    """That of the paper's intervals, with its error. `simulate` has alpha's on the log scale."""
    a, b, alpha = truth = list(VALUES.values())
    first, second = np.exp(a + b * np.array(stresses))
    exposure = np.random.default_rng(SEED).pareto(alpha, (REPLICATES, n))
    after = CHANGE_TIME + second * (exposure - CHANGE_TIME / first)
    times = np.where(first * exposure < CHANGE_TIME, first * exposure, after)
    profile = {"start": [0, CHANGE_TIME], "stress": stresses}
    fits = ak.fit_batch({"time": times}, MODEL, profile=profile)
    covered = (np.abs(fits.estimates - truth) <= 1.96 * fits.se)[fits.status == "converged"]
    found = zip(covered.mean(axis=0), covered.std(axis=0) / np.sqrt(len(covered)), strict=True)
    return dict(zip(VALUES, found, strict=True))


def _under(variances: list[Cell], floor: str) -> str:
    return share(replace(cell, bound=cell.evidence[floor]).under_bound for cell in variances)


def _table(number: str, stresses: tuple[int, int], text: str) -> Table:
    runs, floors = by_size(study(stresses), SIZES, THEIR_REPLICATES), _floors(stresses)
    covered = {n: _coverage(stresses, int(n)) for n in runs}
    cells: list[Cell] = []
    for (n, name), printed in transcribed(text, 2).items():
        rate = runs[n].cell(name, "coverage", printed.pop(), *covered[n][name])
        se = runs[n].standard_error(name, "SE", printed.pop(2))
        mean, variance, mse = runs[n].statistics(name, COLUMNS, printed)
        least = {key: floor / int(n) for key, floor in floors[name].items()}
        cells += [mean, replace(variance, evidence=least), se, mse, rate]
    variances, coverage = column(cells, "variance"), column(cells, "coverage")
    known = (
        f"{_under(variances[k::3], 'least_bound_others_known')} for {name}"
        for k, name in enumerate(VALUES)
    )
    ratios = (se.value / v.value for se, v in zip(column(cells, "SE"), variances, strict=True))
    return Table(
        number,
        f"estimates at stresses {stresses[0]} and {stresses[1]}",
        f"Simulated with a change time of {CHANGE_TIME}, as the paper states none. The coverage "
        "is that of the estimate plus and minus 1.96 standard errors. The least bounds are over "
        f"change times from {EARLIEST} to {LATEST:,}.",
        cells,
        [
            f"Whatever the change time, {_under(variances, 'least_bound')} printed variances are "
            f"below the bound; with the other parameters known, {', '.join(known)}.",
            f"The SE column is {span(ratios, '.2f')} times the variance column.",
            f"The coverage is {span((c.recomputed for c in coverage), '.1%')}, and agrees in "
            f"{share(c.verdict == 'agrees' for c in coverage)} rows.",
        ],
        outcomes(runs.values()),
    )


def _change_times() -> Table:
    goals: dict[str, Any] = {"D": {"criterion": "D"}} | {
        f"P = {p}, x0 = {use}": {"criterion": "quantile", "p": p, "use": {"stress": use}}
        for use in (0, 1)
        for p in (0.1, 0.5)
    }
    cells = []
    for stresses in STRESSES:
        for label, goal in goals.items():
            best = ak.plan(study(stresses, [EARLIEST, LATEST], goal)).to_dict()
            failed = best["groups"][0]["steps"][0]["expected_failures"] / best["units"]
            row, time = f"stresses {stresses[0]} and {stresses[1]}", best["settings"][0]["optimum"]
            cells.append(Cell(row, label, None, time, evidence={"failed_in_first_step": failed}))
    return Table(
        "Optimal change times",
        "the plans that Section 4 describes",
        "These minimise the generalised variance (D), or the variance of the quantile P at the "
        "use stress x0. They hold for any number of units.",
        cells,
    )


# n, parameter: MLE, variance, SE, MSE, coverage.
TABLE_1 = """
100 a     0.51069 0.01349 0.01368 0.01360 0.94282
100 b     0.20353 0.00084 0.00083 0.00085 0.95030
100 alpha 1.52507 0.04789 0.04737 0.04851 0.94984
200 a     0.50734 0.00614 0.00653 0.00619 0.95866
200 b     0.20098 0.00038 0.00040 0.00038 0.95766
200 alpha 1.50620 0.02194 0.02290 0.02198 0.95595
300 a     0.50339 0.00425 0.00428 0.00426 0.94789
300 b     0.20132 0.00027 0.00027 0.00027 0.95075
300 alpha 1.50997 0.01561 0.01527 0.01571 0.95090
400 a     0.50258 0.00302 0.00318 0.00303 0.95290
400 b     0.20096 0.00019 0.00020 0.00019 0.96192
400 alpha 1.50735 0.01095 0.01141 0.01100 0.96200
500 a     0.50323 0.00239 0.00255 0.00241 0.95795
500 b     0.20059 0.00015 0.00016 0.00015 0.95595
500 alpha 1.50444 0.00895 0.00908 0.00897 0.95595
"""

TABLE_2 = """
100 a     0.51740 0.01333 0.01404 0.01363 0.94964
100 b     0.20057 0.00040 0.00040 0.00040 0.95066
100 alpha 1.50444 0.02299 0.02258 0.02301 0.95159
200 a     0.50652 0.00793 0.00888 0.00797 0.94478
200 b     0.20171 0.00027 0.00027 0.00028 0.94979
200 alpha 1.51273 0.01582 0.01521 0.01598 0.94887
300 a     0.50692 0.00578 0.00633 0.00583 0.95030
300 b     0.20072 0.00020 0.00020 0.00020 0.94726
300 alpha 1.50522 0.01152 0.01133 0.01155 0.94736
400 a     0.50487 0.00443 0.00501 0.00446 0.96146
400 b     0.20067 0.00015 0.00015 0.00015 0.95740
400 alpha 1.50506 0.00872 0.00900 0.00874 0.95740
500 a     0.50257 0.00279 0.00298 0.00279 0.95595
500 b     0.20084 0.00011 0.00011 0.00011 0.95682
500 alpha 1.50453 0.00555 0.00568 0.00557 0.95095
"""
