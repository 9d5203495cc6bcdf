"""Monte Carlo studies of a test."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from altkit import _cautions
from altkit._errors import InputError, NoEstimateError, choices
from altkit._fitting.reasons import STATUSES
from altkit._fitting.targets import normal_quantile
from altkit._io.limits import MAX_REPLICATES
from altkit._io.writing import to_csv
from altkit._planning.plan import make_plan
from altkit._planning.precision import Precision
from altkit._progress import progress
from altkit._shown import Shown
from altkit._studies.parts import number
from altkit._studies.study import Study, as_study, resized
from altkit._workers import whole_number

from .replicates import Job, results
from .statistics import STATISTICS, finite, gaps, mean_of, summarise

if TYPE_CHECKING:
    import pandas as pd

METHODS = ("wald", "profile")


class _Table(Shown):
    def summary(self) -> "pd.DataFrame":
        raise NotImplementedError

    def to_csv(self) -> str:
        """`summary` as CSV."""
        return to_csv(self.summary())

    def to_latex(self) -> str:
        """The main columns of `summary` as a LaTeX table."""
        from altkit._present.latex import simulation_table

        return simulation_table(self.to_dict())


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(_Table):
    """The results of simulating one test. `outcomes` counts the replicates by status."""

    study: Study
    outcomes: Mapping[str, int]
    warnings: tuple[str, ...]
    _document: dict[str, Any]
    _estimates: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The document that `altkit simulate --json` prints."""
        return deepcopy(self._document)

    def estimates(self) -> "pd.DataFrame":
        """The converged replicates' estimates: all of them, or the first million or so."""
        import pandas as pd

        return pd.DataFrame(self._estimates)

    def _rows(self) -> list[dict[str, Any]]:
        document = self._document
        found = [*document["parameters"].values(), *document["quantiles"], *document["reliability"]]
        return [
            {"quantity": name, "value": row["value"]}
            | {key: row[key] for key in (*STATISTICS, "asymptotic_variance", "open_intervals")}
            | {f"{key}_se": error for key, error in row["mc_se"].items()}
            for name, row in zip(self._estimates, found, strict=True)
        ]

    def summary(self) -> "pd.DataFrame":
        """A row for each quantity. Columns that end in `_se` are Monte Carlo standard errors."""
        import pandas as pd

        return pd.DataFrame(self._rows()).set_index("quantity").astype(float)


@dataclass(frozen=True, eq=False, repr=False)
class Grid(_Table):
    """Simulations of one test over sample sizes and parameter values."""

    simulations: tuple[Simulation, ...]
    _varied: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The document that `altkit simulate --json` prints for a grid."""
        documents = [simulation.to_dict() for simulation in self.simulations]
        return {"varied": list(self._varied), "simulations": documents}

    def summary(self) -> "pd.DataFrame":
        """One tidy table: a row for each setting and quantity, with the setting's outcomes."""
        import pandas as pd

        return pd.DataFrame(
            {"units": simulation.study._units}
            | {f"true_{name}": simulation.study._values[name] for name in self._varied}
            | row
            | dict(simulation.outcomes)
            for simulation in self.simulations
            for row in simulation._rows()
        )


def simulate(
    study: Any,
    replicates: int,
    seed: int,
    *,
    use: Mapping[str, Any] | None = None,
    quantiles: Sequence[float] = (),
    times: Sequence[float] = (),
    level: float = 0.95,
    interval: str = "wald",
    workers: int | None = None,
    client: Any = None,
) -> Simulation:
    """Run a test many times over, fit each, and measure the estimates and their intervals.

    study: a Study, or the path of a study file. Whatever it leaves open is planned first.
    use, quantiles, times: also measure these quantiles, and the reliability at these times.
        The goal's quantile is the default.
    interval: "wald" or "profile".
    workers, client: a number of threads, or a Dask client. Neither changes the result.
    """
    if interval not in METHODS:
        raise InputError(f"A simulation has no interval {interval!r}. {choices(interval, METHODS)}")
    replicates = whole_number(replicates, "replicates", 1, MAX_REPLICATES)
    z, seed = normal_quantile(level), whole_number(seed, "seed", 0)
    quantiles, times = _distinct(quantiles, "quantiles"), _distinct(times, "times")
    study, notes = _decide(as_study(study))
    if (goal := study._goal) is not None and goal.p is not None:
        use = goal.use if use is None else use
        quantiles = quantiles if quantiles or times else [goal.p]
    if use is not None and not quantiles and not times:
        quantiles = [0.1, 0.5]
    job = Job(study, use, quantiles, times, z, interval, replicates, seed)
    variances, why_none = _asymptotic_variances(job)

    outcomes, failures, powers, estimates = _collect(job, workers, client)
    counts = dict(zip(STATUSES, outcomes.tolist(), strict=True))
    rows = (
        summarise(job.truth[k], counts["converged"], powers[:, k], estimates[k])
        | {"asymptotic_variance": variance}
        for k, variance in enumerate(variances)
    )
    notes += why_none + _left_out(counts, replicates)
    for target, sums in zip(job.targets, powers.T, strict=True):
        notes += gaps(target.name, counts["converged"], sums)
    document = {
        "model": str(study.model),
        "values": study.values,
        "units": int(study._units),
        "replicates": replicates,
        "seed": seed,
        "level": float(level),
        "interval": interval,
        "outcomes": counts,
        "groups": _groups(study, failures, replicates),
        "parameters": {name: next(rows) for name in study._values if name not in study._fixed},
        "use": {name: np.asarray(value).item() for name, value in (use or {}).items()},
        "quantiles": [{"p": float(p)} | next(rows) for p in quantiles],
        "reliability": [{"time": float(time)} | next(rows) for time in times],
        "median_replicates": estimates.shape[1],
        "warnings": notes,
    }
    _cautions.announce(notes)
    named = {target.name: row for target, row in zip(job.targets, estimates, strict=True)}
    return Simulation(study, counts, tuple(notes), document, named)


def _distinct(given: Any, where: str) -> list[Any]:
    """One number or several. Those that would have the same name count as one."""
    found = {}
    for value in _listed(given):
        found[f"{number(value, where, 0):g}"] = value
    return list(found.values())


def _listed(given: Any) -> list[Any]:
    return list(given) if np.iterable(given) and not isinstance(given, str) else [given]


def _decide(study: Study) -> tuple[Study, list[str]]:
    if not study._undecided:
        return study, []
    return make_plan(study).study, [
        "The study leaves choices open, so its best plan was simulated."
    ]


@np.errstate(all="ignore")
def _asymptotic_variances(job: Job) -> tuple[list[float | None], list[str]]:
    precision = Precision(job.study)
    for target in job.targets:
        precision.target(target)  # refuses a target that has no value
    for group in job.study._groups:
        if group.units and (chance := precision.chance_of_no_test(group)) > 1e-3:
            raise InputError(
                f"until_failures of group {group.name} is reached at time zero in {chance:.1%} of "
                "tests, as so much of the distribution lies below zero. Raise it, or use a "
                "distribution of positive lives."
            )
    try:
        covariance = precision.covariance(job.study._groups)
    except NoEstimateError as error:
        return [None] * len(job.targets), [error.reason]
    return [finite(np.square(precision.se(target, covariance)[1])) for target in job.targets], []


def _collect(job: Job, workers: int | None, client: Any) -> tuple[Any, ...]:
    """Add up the chunks in their order, so that the sums have the same bits however they ran."""
    totals: list[Any] = [0, 0.0, 0.0]
    kept: list[Any] = []
    chunks = results(job, workers, client)
    with progress(job.replicates, "tests") as advance, closing(chunks), np.errstate(all="ignore"):
        for sums in chunks:
            totals = [total + part for total, part in zip(totals, sums[:3], strict=True)]
            kept += [sums.estimates] * (sums.estimates.size > 0 or not kept)
            advance(int(sums.outcomes.sum()))
    return *totals, np.hstack(kept)


def _left_out(counts: dict[str, int], replicates: int) -> list[str]:
    lost = {status: count for status, count in counts.items() if count and status != "converged"}
    if not lost:
        return []
    total, causes = sum(lost.values()), ", ".join(f"{n:,} {status}" for status, n in lost.items())
    return [
        f"{total:,} of {replicates:,} replicates ({total / replicates:.2%}) gave no estimate "
        f"({causes}). The statistics leave them out, and describe only the rest."
    ]


def _groups(study: Study, failures: Any, replicates: int) -> list[dict[str, Any]]:
    """The groups as they were run, with their mean failures over all replicates."""
    steps = sum(len(group.steps) for group in study._groups if group.units)
    by_step, by_group = iter(failures.T[:steps]), iter(failures.T[steps:])

    def mean(sums: Any, units: float) -> dict[str, Any]:
        total, squares = next(sums) if units else (0.0, 0.0)
        value, error = mean_of(total, squares, replicates)
        return {"mean_failures": float(value), "mean_failures_se": finite(error)}

    return [
        {"name": group.name, "units": int(group.units), **mean(by_group, group.units)}
        | {"steps": [{**step, **mean(by_step, group.units)} for step in group.steps]}
        for group in study._groups
    ]


def simulate_grid(
    study: Any,
    replicates: int,
    seed: int,
    *,
    units: Sequence[int] = (),
    values: Mapping[str, Sequence[float]] | Sequence[Mapping[str, float]] = (),
    **options: Any,
) -> Grid:
    """Simulate a test at each sample size and each set of parameter values.

    units: total numbers of units. Groups and counts of failures keep their proportions.
    values: a list of cases, like [{"beta": 1.1}, {"beta": 1.5}]; or a list of values for each
        parameter, like {"beta": [1.1, 1.5]}, to try in every combination.
    options: those of `simulate`. Every setting uses the same seed.
    """
    study, notes = _decide(as_study(study))
    _cautions.announce(notes)
    if isinstance(values, Mapping):
        lists = [_listed(each) for each in values.values()]
        if not all(lists):
            raise InputError("values: give at least one value for each parameter that varies.")
        values = [dict(zip(values, case, strict=True)) for case in product(*lists)]
    cases = [study._structure.checked(case, "values", whole=False) for case in _listed(values)] or [
        {}
    ]
    sizes = [resized(study._groups, whole_number(total, "units", 1)) for total in _listed(units)]
    settings = [
        study._changed(values=study._values | case, groups=tuple(groups))
        for case in cases
        for groups in sizes or [list(study._groups)]
    ]
    varied = tuple(name for name in study._values if any(name in case for case in cases))
    return Grid(
        tuple(simulate(setting, replicates, seed, **options) for setting in settings), varied
    )
