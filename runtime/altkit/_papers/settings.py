"""One setting of a paper's study, and each statistic that a table may print for it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import exp, hypot, nan, sqrt
from statistics import NormalDist
from typing import TypeVar

import altkit as ak
from altkit._errors import InputError, choices
from altkit._models.model import spec_of
from altkit._shown import Document

from .cells import STANDARD_ERRORS, Cell

REPLICATES = 4000  # at least; and never fewer than the paper's
SEED = 1
MOST_BIAS = 0.1  # the share of an MSE that squared bias may make, for a bound to apply

# A name below, or a function of a setting and a parameter that gives a value and its MC error.
Statistic = str | Callable[["Setting", str], tuple[float, float]]

_Item = TypeVar("_Item")

SIMULATED = (
    "mean",
    "median",
    "bias",
    "relative_absolute_bias",
    "mean_relative_absolute_error",
    "variance",
    "mse",
    "relative_error",
    "mean_width",
    "coverage",
)
_OTHERS = (
    "se",
    "lower 95%",
    "upper 95%",
    "var NAME",
    "cov NAME, NAME",
    "gav",
    "optimum",
    "share 1",
)


@dataclass(frozen=True, eq=False)
class Setting:
    """A study, planned or simulated when a statistic needs that. `theirs` counts replicates."""

    label: str
    study: ak.Study
    theirs: int | None
    options: Mapping[str, object]

    @property
    def replicates(self) -> int:
        if self.theirs is None:
            raise InputError(
                "A simulated statistic needs replicates=, the number that the paper ran."
            )
        return max(REPLICATES, self.theirs)

    @cached_property
    def simulated(self) -> Document:
        """What `simulate` gives."""
        return self._simulate()

    def _simulate(self, **more: object) -> Document:
        simulate: Callable[..., ak.Simulation] = ak.simulate
        return simulate(self.study, self.replicates, SEED, **{**self.options, **more}).to_dict()

    @cached_property
    def _simulated_scale(self) -> Document:
        return self._simulate(scale=True)["scale"]

    @property
    def _has_scale(self) -> bool:
        """Whether a table may print exp(intercept) as `scale`, as textbooks do."""
        spec, names = spec_of(self.study.model), self.study.values
        return "intercept" in names and "scale" not in names and not spec.stress

    @cached_property
    def plan(self) -> ak.Plan:
        return ak.plan(self.study)

    def allowance(self, mc_se: float) -> float:
        """The paper's figure has a Monte Carlo error too, and a larger one."""
        return STANDARD_ERRORS * mc_se * sqrt(1 + self.replicates / (self.theirs or 1))

    def cell(
        self, statistic: Statistic, name: str | None, column: str, figures: Mapping[Statistic, str]
    ) -> Cell:
        """The cell for one of a row's printed figures, which are given by their statistics."""
        place = self.label if name is None else f"{self.label}, {name}".removeprefix(", ")
        where = place, column, figures[statistic]
        if callable(statistic):
            value, error = statistic(self, name or "")
            return Cell(*where, value, error, self.allowance(error))
        if statistic in SIMULATED:
            return self._simulated(where, statistic, self._parameter(name), figures)
        if match := re.fullmatch(r"(lower|upper) (\d\d(?:\.\d+)?)%", statistic):
            return self._limit(where, match[1], float(match[2]) / 100, self._parameter(name))
        if statistic == "se":
            se = sqrt(self._covariance(name, name))
            return Cell(*where, se, allowance=STANDARD_ERRORS * self._se_error(se), bound=se)
        if match := re.fullmatch(r"var (.+)|cov (.+?), (.+)", statistic):
            return self._entry(where, match[1] or match[2], match[1] or match[3])
        return Cell(*where, self._planned(statistic))

    def _parameter(self, name: str | None) -> Document:
        scaled = name == "scale" and self._has_scale
        found = self._simulated_scale if scaled else _named(self.simulated["parameters"], name)
        values = {key: nan if value is None else value for key, value in found.items()}
        errors = {key: nan if value is None else value for key, value in found["mc_se"].items()}
        values["variance"], errors["variance"] = values["mse"] - values["bias"] ** 2, errors["mse"]
        return values | {"mc_se": errors}

    def _stable(self, found: Document) -> bool:
        """Whether the paper's replicates could tell this estimator's MSE from zero."""
        return bool(self.allowance(found["mc_se"]["mse"]) < found["mse"])

    def _simulated(
        self,
        where: tuple[str, str, str],
        key: str,
        found: Document,
        figures: Mapping[Statistic, str],
    ) -> Cell:
        error, bounded = found["mc_se"][key], key in ("mse", "variance")
        return Cell(
            *where,
            found[key],
            error,
            self.allowance(error),
            bound=found["asymptotic_variance"] if bounded else None,
            bound_applies=bounded and self._bound_applies(found, _number(where[2]), figures),
            stable=self._stable(found),
            evidence={"median": found["median"]} if key == "mean" else {},
        )

    def _bound_applies(
        self, found: Document, size: float, figures: Mapping[Statistic, str]
    ) -> bool:
        """The bound is for unbiased estimators, so the paper's own figures must show little bias.

        The rerun must keep to the bound too, but for chance.
        """
        true = found["value"]
        forms = {"mean": (true, 1), "bias": (0, 1), "relative_absolute_bias": (0, true)}
        printed = [(_number(figures[k]) - c) * by for k, (c, by) in forms.items() if k in figures]
        unbiased = all(bias**2 < MOST_BIAS * size for bias in printed or [found["bias"]])
        most = found["variance"] + STANDARD_ERRORS * found["mc_se"]["variance"]
        return bool(unbiased and most >= found["asymptotic_variance"])

    def _se_error(self, se: float) -> float:
        """How well the paper's replicates fix a standard error."""
        return se / sqrt(2 * self.theirs) if self.theirs else 0.0

    def _limit(self, where: tuple[str, str, str], side: str, level: float, found: Document) -> Cell:
        """The mean estimate, plus or minus z asymptotic standard errors."""
        z, se = NormalDist().inv_cdf((1 + level) / 2), sqrt(found["asymptotic_variance"])
        error = found["mc_se"]["mean"]
        return Cell(
            *where,
            found["mean"] + (z if side == "upper" else -z) * se,
            error,
            hypot(self.allowance(error), STANDARD_ERRORS * z * self._se_error(se)),
            stable=self._stable(found),
            evidence={"true": found["value"]},
        )

    def _covariance(self, first: str | None, second: str | None) -> float:
        places = {name: (k, 1.0) for k, name in enumerate(self.plan.to_dict()["parameters"])}
        if self._has_scale and "intercept" in places and "scale" in (first, second):
            places["scale"] = places["intercept"][0], exp(self.study.values["intercept"])
        (row, slope), (column, other_slope) = _named(places, first), _named(places, second)
        return float(slope * other_slope * self.plan.covariance[row, column])

    def _entry(self, where: tuple[str, str, str], first: str, second: str) -> Cell:
        """A paper that averages over replicates is allowed the error of a covariance from them."""
        value = self._covariance(first, second)
        spread = self._covariance(first, first) * self._covariance(second, second) + value**2
        allowance = STANDARD_ERRORS * sqrt(spread / self.theirs) if self.theirs else 0.0
        return Cell(*where, value, allowance=allowance, bound=value if first == second else None)

    def _planned(self, statistic: str) -> float:
        if statistic == "gav":
            return self.plan.gav
        if not (match := re.fullmatch(r"(optimum|share)(?: ([1-9]\d*))?", statistic)):
            known = choices(statistic, [*SIMULATED, *_OTHERS])
            raise InputError(f"There is no statistic {statistic!r}; say which in columns=. {known}")
        items = self.plan.to_dict()["settings" if match[1] == "optimum" else "groups"]
        if (number := int(match[2] or 1)) > len(items):
            raise InputError(f"The study has too few ranges or groups for {statistic!r}.")
        return float(items[number - 1][match[1]])


def _named(items: Mapping[str, _Item], name: str | None) -> _Item:
    """A table needs no column of parameters if there is only one."""
    if name is None and len(items) == 1:
        return next(iter(items.values()))
    if name is None or name not in items:
        fault = "needs a column `parameter`" if name is None else f"names the parameter {name!r}"
        raise InputError(f"The table {fault}. {choices(name, items)}")
    return items[name]


def _number(figure: str) -> float:
    return Cell("", "", figure, nan).value
