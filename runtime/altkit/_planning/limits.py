"""What a test must keep to: a cap on its time, and floors on its groups' expected failures."""

from collections.abc import Sequence
from math import log

from altkit._errors import InputError
from altkit._studies.groups import Group

from .precision import Precision

SLACK = 1e-12  # of the log of a quantity over its limit, for rounding
TOLERATED = 1e-9  # of the same, in a test that is reported


def _log_ratio(top: float, bottom: float) -> float:
    ratio = top / max(bottom, 1e-300)
    return log(max(ratio, 1e-300) if ratio < 1e300 else 1e300)


def _cap(precision: Precision) -> float | None:
    return precision.spec.goal.total_time if precision.spec.goal else None


def overrun(precision: Precision, groups: Sequence[Group]) -> float:
    """The log of the total duration over its cap."""
    cap = _cap(precision)
    return -1.0 if cap is None else _log_ratio(precision.duration(groups), cap)


def shortfalls(precision: Precision, groups: Sequence[Group]) -> dict[int, float]:
    """For the groups that have a floor, the log of that over their expected failures."""
    return {
        g: _log_ratio(group.quota.min_failures, precision.failures(group).sum())
        for g, group in enumerate(groups)
        if group.quota.min_failures
    }


def on_floors(precision: Precision, groups: Sequence[Group]) -> list[int]:
    """The groups that expect no more failures than they must."""
    return [g for g, shortfall in shortfalls(precision, groups).items() if shortfall > -1e-4]


def require_within_limits(precision: Precision, groups: Sequence[Group], searched: bool) -> None:
    if overrun(precision, groups) > TOLERATED:
        test = "the shortest test found" if searched else "the test"
        remedy = "let the steps end sooner" if searched else "give until_time as [low, high]"
        raise InputError(
            f"goal.total_time is {_cap(precision):g}, and {test} takes "
            f"{precision.duration(groups):g}. Raise it, or {remedy}."
        )
    for g, shortfall in shortfalls(precision, groups).items():
        if shortfall > TOLERATED:
            test = "in the nearest test found it expects" if searched else "the group expects"
            raise InputError(
                f"group[{g + 1}].min_failures is {groups[g].quota.min_failures:g}, and {test} "
                f"{precision.failures(groups[g]).sum():.4g}. Lower it, or allow more units, more "
                "time or a higher stress."
            )
