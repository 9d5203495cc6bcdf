"""Evaluate a test, or choose the best one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from math import ceil, exp, isfinite, log
from typing import TYPE_CHECKING, Any

import numpy as np

from altkit import _cautions
from altkit._errors import InputError, NoEstimateError
from altkit._fitting import targets
from altkit._io.limits import MAX_COUNT
from altkit._models.domain import REAL
from altkit._shown import Shown
from altkit._studies.parts import Group, number, ranges
from altkit._studies.spec import StudySpec, resized
from altkit._studies.study import Study, as_study, spec_of_study, study_of

from .advice import advice
from .precision import Precision
from .rounding import best
from .search import Search

if TYPE_CHECKING:
    import pandas as pd

LEVEL = 0.95


@dataclass(frozen=True)
class PlanRecord:
    """The plain record inside a Plan."""

    written: StudySpec
    chosen: StudySpec
    document: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Shown):
    """A test that can be run, and how well it is expected to do.

    `study` is that test, ready for `simulate`. `gav` is the generalised asymptotic variance.
    `covariance` and `information` are those of the parameters that are not fixed, in their order.
    """

    study: Study
    gav: float
    covariance: Any
    information: Any
    warnings: tuple[str, ...]
    _record: PlanRecord

    def to_dict(self) -> dict[str, Any]:
        """The document that `altkit plan --json` prints."""
        return deepcopy(self._record.document)

    def summary(self) -> "pd.DataFrame":
        """A row for each step of each group."""
        import pandas as pd

        return pd.DataFrame(
            {
                "group": group["name"],
                "units": group["units"],
                "share": group["share"],
                "step": j,
                **step,
            }
            for group in self._record.document["groups"]
            for j, step in enumerate(group["steps"], 1)
        )


def record_of(result: Plan) -> PlanRecord:
    return result._record


def plan(study: Any, *, precision: float | None = None, sensitivity: float | None = None) -> Plan:
    """Choose what a study leaves open, and evaluate the test.

    study: a Study, or the path of a study file.
    precision: also find the units for which the goal's quantile has a 95% upper bound within this
        factor of its estimate. With no quantile, it must hold for every parameter.
    sensitivity: also replan with each planning value off by this percentage, up and down.
    """
    result = make_plan(as_study(study), precision, sensitivity)
    _cautions.announce(result.warnings)
    return result


def decide(spec: StudySpec) -> StudySpec:
    """The best test that a study allows, or the study itself if it leaves nothing open."""
    return spec_of_study(make_plan(study_of(spec)).study) if spec.undecided else spec


@np.errstate(all="ignore")  # what leaves the range of numbers is refused, or shown as null
def make_plan(study: Study, factor: float | None = None, percent: float | None = None) -> Plan:
    factor = None if factor is None else number(factor, "precision", 1)
    percent = None if percent is None else number(percent, "sensitivity", 0, 100)
    precision, goal = Precision(study), study._goal
    search, groups, ideal = None, list(study._groups), list(study._groups)
    if study._undecided:
        search, point, groups = best(precision)
        ideal = search.groups(point)
    elif goal and goal.total_time and precision.duration(groups) > goal.total_time * (1 + 1e-9):
        raise InputError(
            f"goal.total_time is {goal.total_time:g}, and the test takes "
            f"{precision.duration(groups):g}. Give until_time as [low, high], or raise the cap."
        )
    inverse = precision.covariance(groups)
    document = _evaluation(precision, groups, ideal, inverse)
    if search is not None:
        document["settings"] = _settings(study, groups, ideal)
        if (start := _starting_test(search, groups)) is not None:
            document["starting_efficiency"] = _efficiency(precision, start, groups)
        if search.goal.allocate:
            document["equivalence"] = _equivalence(search, point)
    warnings = advice(precision, search, groups)
    if factor is not None:
        sized = _sized(precision, groups, factor)
        test = study._decided(sized)
        document["sample_size"] = {"precision": factor, "units": test._units, "groups": test.groups}
        if goal and goal.total_time and precision.duration(sized) > goal.total_time * (1 + 1e-9):
            warnings.append(
                f"With {test._units:,} units the test takes {precision.duration(sized):g}, which "
                "is over goal.total_time. Plan again with that many."
            )
    if percent is not None:
        document["sensitivity"] = _sensitivity(study, groups, percent)
    document["warnings"] = warnings
    jacobian = precision.jacobian()
    back = np.linalg.inv(jacobian)
    information = back.T @ sum(map(precision.information, groups)) @ back
    covariance = jacobian @ inverse @ jacobian.T
    decided = study._decided(groups) if search else study
    record = PlanRecord(spec_of_study(study), spec_of_study(decided), document)
    return Plan(decided, precision.gav(inverse), covariance, information, tuple(warnings), record)


def finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _plain(value: float) -> float | None:
    """Without the quadrature's last digits, which would show 25 failures as 24.99999999999."""
    return float(f"{value:.10g}") if isfinite(value) else None


def _evaluation(
    precision: Precision, groups: Sequence[Group], ideal: Sequence[Group], covariance: Any
) -> dict[str, Any]:
    study, goal = precision.study, precision.study._goal
    listed = []
    for group, unrounded in zip(groups, ideal, strict=True):
        expected = precision.expect(group)
        durations = expected.durations if group.units else np.zeros(len(group.steps))
        steps = [
            {**step, "expected_failures": _plain(failures), "expected_duration": _plain(duration)}
            for step, failures, duration in zip(
                group.steps, expected.failures, durations, strict=True
            )
        ]
        listed.append(
            {
                "name": group.name,
                "units": int(group.units),
                "share": _plain(unrounded.units / study._units),
                "expected_failures": _plain(expected.failures.sum()),
                "expected_duration": _plain(durations.sum()),
                "steps": steps,
            }
        )
    parameters, gav = {}, precision.gav(covariance)
    for target in targets.parameters(precision.structure):
        value, se, _ = precision.se(target, covariance)
        parameters[target.name] = {
            "value": value,
            "se": None if target.name in study._fixed else finite(se),
        }
    exact = all(precision.expect(group).exact for group in groups if group.units)
    document: dict[str, Any] = {
        "model": str(study.model),
        "criterion": goal and goal.criterion,
        "information": "exact" if exact else "large_sample",
        "units": int(study._units),
        "groups": listed,
        "parameters": parameters,
        "gav": finite(gav),
    }
    if goal and precision.quantile:
        value, se, relative = precision.se(precision.quantile, covariance)
        with np.errstate(over="ignore"):
            factor = _plain(np.exp(targets.normal_quantile(LEVEL) * relative))
        use = {name: np.asarray(level).item() for name, level in (goal.use or {}).items()}
        document["quantile"] = {
            "p": goal.p,
            "use": use,
            "estimate": value,
            "se": finite(se),
            "precision": factor,
        }
    return document


def _settings(
    study: Study, groups: Sequence[Group], ideal: Sequence[Group]
) -> list[dict[str, Any]]:
    """Each choice that was the planner's, before and after rounding."""
    return [
        {
            "group": groups[g].name,
            "step": j + 1,
            "key": key,
            "low": study._groups[g].steps[j][key][0],
            "high": study._groups[g].steps[j][key][1],
            "optimum": float(ideal[g].steps[j][key]),
            "value": groups[g].steps[j][key],
        }
        for g, j, key in study._ranges
    ]


def _starting_test(search: Search, chosen: Sequence[Group]) -> list[Group] | None:
    """The test as written, with the planner's value for a range that has no start."""
    groups = [group.at_start for group in search.written]
    left = ranges(groups)
    if len(left) == search.size and not search.goal.allocate:
        return None
    for g, j, key in left:
        if groups[g].units and not chosen[g].units:
            return None
        groups[g] = groups[g].with_value(j, key, chosen[g].steps[j][key])
    allowed = all(group.in_order for group in groups) and search.overrun(groups) <= 1e-9
    return groups if allowed else None


def _efficiency(precision: Precision, groups: Sequence[Group], chosen: Sequence[Group]) -> float:
    """It is above 1 only for a test that breaks a floor or the cap."""
    if not precision.identifies(sum(map(precision.information, groups))):
        return 0.0
    return float(f"{exp(precision.loss_of(chosen) - precision.loss_of(groups)):.8g}")


def _equivalence(search: Search, point: Any) -> dict[str, Any] | None:
    if any(group.counted for group in search.written):
        return None
    gains, bound = search.equivalence(point)
    return {
        "gains": gains.tolist(),
        "efficiency_bound": float(bound),
        "holds": bool(bound > 1 - 1e-4),
    }


def _sized(precision: Precision, groups: Sequence[Group], factor: float) -> list[Group]:
    """The same test, with just enough units for a precision."""
    z, structure = targets.normal_quantile(LEVEL), precision.structure
    wanted = [precision.quantile] if precision.quantile else targets.parameters(structure)
    wanted = [target for target in wanted if target.name not in precision.study._fixed]

    def shortfall(test: Sequence[Group]) -> float:
        """The factor by which the units must grow."""
        information = sum(map(precision.information, test))
        if not precision.identifies(information):
            return 2.0
        worst = 0.0
        for target in wanted:
            value, se, free = precision.se(target, np.linalg.inv(information))
            if target.kind != "parameter" or structure.parameters[int(target.at)].domain != REAL:
                worst = max(worst, z * free / log(factor))
            elif value:  # it has no log, so its bound is taken relative to its size
                worst = max(worst, z * se / abs(value) / (factor - 1))
            else:
                raise InputError(f"precision is relative, and {target.name} is 0. Give goal.p.")
        return min(worst, MAX_COUNT) ** 2

    fewest = sum(max(len(group.steps), 1) for group in groups if group.units)
    low, high = fewest - 1, max(ceil(precision.study._units * shortfall(groups)), fewest)
    while high < MAX_COUNT and shortfall(resized(groups, high)) > 1:
        low, high = high, 2 * high
    if high >= MAX_COUNT:
        raise InputError(f"No test of this form reaches a precision of {factor:g}. Ask for less.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if shortfall(resized(groups, middle)) > 1 else (low, middle)
    return resized(groups, high)


def _sensitivity(study: Study, groups: Sequence[Group], percent: float) -> list[dict[str, Any]]:
    if not study._undecided:
        raise InputError("sensitivity needs a choice to make: a [low, high], or goal.allocate.")
    rows = []
    for name, domain, *_ in study._structure.parameters:
        for change in (-percent, percent):
            value = study._values[name] * (1 + change / 100)
            row = {"parameter": name, "percent": change, "value": value}
            row |= {"settings": [], "shares": [], "efficiency": None}
            if domain.holds(value):
                row |= _replanned(study._changed(values=study._values | {name: value}), groups)
            rows.append(row)
    return rows


def _replanned(study: Study, planned: Sequence[Group]) -> dict[str, Any]:
    """The best plan under other values, and the first plan's efficiency; or nothing."""
    try:
        search, point, groups = best(precision := Precision(study))
        precision.covariance(groups)
    except (InputError, NoEstimateError):
        return {}
    ideal = search.groups(point)
    return {
        "settings": _settings(study, groups, ideal),
        "shares": [float(group.units / study._units) for group in ideal],
        "efficiency": _efficiency(precision, planned, groups),
    }
