"""The units that a test of a given form needs for a precision."""

from collections.abc import Sequence
from math import ceil, log

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.limits import MAX_COUNT
from altkit._models.domain import REAL
from altkit._studies.groups import Group
from altkit._studies.sizes import grain_of, resized
from altkit._targets.confidence import normal_quantile

from .criterion import aimed_at
from .precision import Precision, spread

Z = normal_quantile(0.95)
MAX_LISTED = 5000  # units of a test whose removals are listed one by one


def _errors(precision: Precision, factor: float) -> Floats:
    """Gradients, each over the error that its quantity may have."""
    spec, goal = precision.spec, precision.spec.goal
    if goal is not None and goal.parameter is None:
        wanted = aimed_at(spec) or goal.questions.targets(spec.structures)
        if wanted:
            return np.array([precision.target(target)[1] for target in wanted]) / log(factor)
    found = []
    for name in [goal.parameter] if goal and goal.parameter else precision.estimated:
        if precision.domains[name] != REAL:
            found.append(precision.slopes[name] / log(factor))
        elif value := precision.values[name]:  # it has no log, so its bound is relative to its size
            found.append(precision.slopes[name] / abs(value) / (factor - 1))
        else:
            raise InputError(f"precision is relative, and {name} is 0. Give goal.p.")
    return np.array(found)


def sized(precision: Precision, groups: Sequence[Group], factor: float) -> list[Group]:
    """The same test, with just enough units for 95% bounds within a factor."""
    errors, grain = _errors(precision, factor), grain_of(groups)

    def shortfall(grains: int) -> float:
        """The factor by which the units must grow."""
        if not precision.identifies(test := resized(groups, grains * grain)):
            return 2.0
        covariance = np.asarray(np.linalg.inv(precision.total(test)), float)
        return min(Z * max(spread(row, covariance) for row in errors), MAX_COUNT) ** 2

    fewest = sum(len(group.steps) for group in groups if group.units)
    now = max(precision.spec.units // grain, fewest)
    low, high = fewest - 1, max(ceil(now * shortfall(now)), fewest)
    most = (MAX_LISTED if any(group.watch.removals for group in groups) else MAX_COUNT) // grain
    while high < most and shortfall(high) > 1:
        low, high = high, 2 * high
    if high >= most:
        raise InputError(f"No test of this form reaches a precision of {factor:g}. Ask for less.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if shortfall(middle) > 1 else (low, middle)
    return resized(groups, high * grain)
