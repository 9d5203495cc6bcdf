"""Simulate a paper's settings, and make cells of the statistics."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from math import hypot, sqrt
from statistics import NormalDist
from typing import Any

import altkit as ak

from .cells import STANDARD_ERRORS, Cell

REPLICATES = 4000
SEED = 1


@dataclass(frozen=True)
class Run:
    """One simulated setting. `theirs` is the paper's number of replicates."""

    label: str
    simulation: ak.Simulation
    theirs: int

    @classmethod
    def of(cls, label: str, study: ak.Study, theirs: int, **options: Any) -> "Run":
        return cls(label, ak.simulate(study, REPLICATES, SEED, **options), theirs)

    @cached_property
    def document(self) -> dict[str, Any]:
        return self.simulation.to_dict()

    @property
    def parameters(self) -> dict[str, Any]:
        return self.document["parameters"]

    def allowance(self, mc_se: float) -> float:
        """The paper's figure has a Monte Carlo error too, and a larger one."""
        return STANDARD_ERRORS * mc_se * sqrt(1 + REPLICATES / self.theirs)

    def stable(self, name: str) -> bool:
        """Whether the paper's replicates could tell this estimator's MSE from zero."""
        found = self.parameters[name]
        return self.allowance(found["mc_se"]["mse"]) < found["mse"]

    def cell(
        self, name: str, column: str, printed: str, value: float, mc_se: float, **more: Any
    ) -> Cell:
        row = f"{self.label}, {name}"
        return Cell(row, column, printed, value, mc_se, self.allowance(mc_se), **more)

    def statistics(
        self, name: str, columns: Mapping[str, str], printed: Sequence[str]
    ) -> Iterator[Cell]:
        """`columns` maps each of the paper's headings to a statistic of `simulate`."""
        found = self.parameters[name]
        found = found | {"variance": found["mse"] - found["bias"] ** 2}
        errors = found["mc_se"] | {"variance": found["mc_se"]["mse"]}
        for (column, key), figure in zip(columns.items(), printed, strict=True):
            yield self.cell(
                name,
                column,
                figure,
                found[key],
                errors[key],
                bound=found["asymptotic_variance"] if key in ("mse", "variance") else None,
                stable=self.stable(name),
                evidence={"median": found["median"]} if key == "mean" else {},
            )

    def asymptotic_se(self, name: str) -> tuple[float, float]:
        """The standard error at the true values, and how well the paper's replicates fix it."""
        se = sqrt(self.parameters[name]["asymptotic_variance"])
        return se, se / sqrt(2 * self.theirs)

    def standard_error(self, name: str, column: str, printed: str) -> Cell:
        se, error = self.asymptotic_se(name)
        row = f"{self.label}, {name}"
        return Cell(row, column, printed, se, allowance=STANDARD_ERRORS * error, bound=se)

    def limits(self, name: str, level: float, printed: Sequence[str]) -> Iterator[Cell]:
        """The papers' intervals: the mean estimate, plus and minus z standard errors."""
        found, z = self.parameters[name], NormalDist().inv_cdf((1 + level) / 2)
        (se, error), mc_se = self.asymptotic_se(name), found["mc_se"]["mean"]
        for side, sign, figure in zip(("lower", "upper"), (-1, 1), printed, strict=True):
            yield Cell(
                f"{self.label}, {name}",
                f"{side} {level:.0%}",
                figure,
                found["mean"] + sign * z * se,
                mc_se,
                hypot(self.allowance(mc_se), STANDARD_ERRORS * z * error),
                stable=self.stable(name),
                evidence={"true": found["value"]},
            )

    def covariances(self, printed: Sequence[str]) -> Iterator[Cell]:
        """The inverse information against its printed upper triangle, row by row.

        The papers average over their replicates, so an entry is allowed the sampling error of a
        covariance from that many.
        """
        matrix, names = ak.plan(self.simulation.study).covariance, list(self.parameters)
        pairs = combinations_with_replacement(range(len(names)), 2)
        for (i, j), figure in zip(pairs, printed, strict=True):
            error = sqrt((matrix[i, i] * matrix[j, j] + matrix[i, j] ** 2) / self.theirs)
            yield Cell(
                self.label,
                f"var {names[i]}" if i == j else f"cov {names[i]}, {names[j]}",
                figure,
                matrix[i, j],
                allowance=STANDARD_ERRORS * error,
                bound=matrix[i, j] if i == j else None,
            )


def by_size(
    study: ak.Study, sizes: Sequence[int], theirs: int, prefix: str = "", **options: Any
) -> dict[str, Run]:
    grid = ak.simulate_grid(study, REPLICATES, SEED, units=sizes, **options)
    return {
        str(n): Run(f"{prefix}n = {n}", simulation, theirs)
        for n, simulation in zip(sizes, grid.simulations, strict=True)
    }


def outcomes(runs: Iterable[Run]) -> list[dict[str, Any]]:
    return [
        {
            "setting": run.label,
            "replicates": REPLICATES,
            "paper_replicates": run.theirs,
            "seed": SEED,
            "no_estimate": REPLICATES - run.simulation.outcomes["converged"],
        }
        for run in runs
    ]
