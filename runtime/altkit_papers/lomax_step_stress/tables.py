"""The study behind Tables 1 and 2 of Kamal, Zarrin and Islam, and their optimal change times."""

from collections.abc import Mapping
from functools import cache

import numpy as np

import altkit as ak
from altkit_papers.common import share, span

MODEL = "lomax_step_stress"
VALUES = {"a": 0.5, "b": 0.2, "alpha": 1.5}
STRESSES = ((2, 4), (3, 5))

# The paper states no change time. At this one, about half of the units fail in each step.
CHANGE_TIME = 1.5
EARLIEST, LATEST = 0.001, 1000
METHOD = (
    f"Simulated with a change time of {CHANGE_TIME}, as the paper states none. The coverage is "
    "that of the estimate plus and minus 1.96 standard errors. The least bounds are over change "
    f"times from {EARLIEST} to {LATEST:,}."
)

Stresses = tuple[int, int]


def study(
    n: int = 100,
    stresses: Stresses = STRESSES[0],
    change: float | list[float] = CHANGE_TIME,
    goal: Mapping[str, object] | None = None,
) -> ak.Study:
    steps = [{"stress": stresses[0], "until_time": change}, {"stress": stresses[1]}]
    return ak.Study(MODEL, VALUES, [{"units": n, "steps": steps}], goal)


def coverage(stresses: Stresses, setting: ak.Paper.Setting, name: str) -> tuple[float, float]:
    """That of the paper's intervals, with its error. `simulate` has alpha's on the log scale."""
    return _coverages(stresses, setting.simulated["units"], setting.replicates)[name]


@cache
def _coverages(stresses: Stresses, n: int, replicates: int) -> dict[str, tuple[float, float]]:
    a, b, alpha = truth = list(VALUES.values())
    first, second = np.exp(a + b * np.array(stresses))
    exposure = np.random.default_rng(1).pareto(alpha, (replicates, n))
    after = CHANGE_TIME + second * (exposure - CHANGE_TIME / first)
    times = np.where(first * exposure < CHANGE_TIME, first * exposure, after)
    profile = {"start": [0, CHANGE_TIME], "stress": stresses}
    fits = ak.fit_batch({"time": times}, MODEL, profile=profile)
    covered = (np.abs(fits.estimates - truth) <= 1.96 * fits.se)[fits.status == "converged"]
    found = zip(covered.mean(axis=0), covered.std(axis=0) / np.sqrt(len(covered)), strict=True)
    return dict(zip(VALUES, found, strict=True))


def findings(stresses: Stresses, table: ak.Paper.Table) -> None:
    plans = [ak.plan(study(100, stresses, time)) for time in np.geomspace(EARLIEST, LATEST, 61)]
    floors = {  # n times each parameter's least variance over the change times
        "least_bound": 100 * np.min([plan.covariance.diagonal() for plan in plans], axis=0),
        "least_bound_others_known": 100 / np.max([p.information.diagonal() for p in plans], axis=0),
    }
    variances, rates = table.column("variance"), table.column("coverage")
    for row, cell in zip(table.rows, variances, strict=True):
        place = list(VALUES).index(row["parameter"])
        cell.evidence.update({key: floor[place] / int(row["n"]) for key, floor in floors.items()})

    def under(floor: str, name: str = "") -> str:
        cells = (cell for cell in variances if cell.row.endswith(f", {name}") or not name)
        return share(cell.value + cell.last_digit < cell.evidence[floor] for cell in cells)

    known = ", ".join(f"{under('least_bound_others_known', name)} for {name}" for name in VALUES)
    ratios = (se.value / v.value for se, v in zip(table.column("SE"), variances, strict=True))
    table.findings += [
        f"Whatever the change time, {under('least_bound')} printed variances are below the bound; "
        f"with the other parameters known, {known}.",
        f"The SE column is {span(ratios, '.2f')} times the variance column.",
        f"The coverage is {span((c.recomputed for c in rates), '.1%')}, and agrees in "
        f"{share(c.verdict == 'agrees' for c in rates)} rows.",
    ]


def change_times(table: ak.Paper.Table) -> None:
    goals: dict[str, Mapping[str, object]] = {"D": {"criterion": "D"}}
    goals |= {
        f"P = {p}, x0 = {use}": {"criterion": "quantile", "p": p, "use": {"stress": use}}
        for use in (0, 1)
        for p in (0.1, 0.5)
    }
    for stresses in STRESSES:
        for label, goal in goals.items():
            best = ak.plan(study(100, stresses, [EARLIEST, LATEST], goal)).to_dict()
            failed = best["groups"][0]["steps"][0]["expected_failures"] / best["units"]
            row, time = f"stresses {stresses[0]} and {stresses[1]}", best["settings"][0]["optimum"]
            table.compare(row, label, None, time, evidence={"failed_in_first_step": failed})
