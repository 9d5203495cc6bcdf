"""What a planner should hear about a test before running it."""

from collections.abc import Sequence
from math import inf, isclose

import numpy as np

from altkit import _cautions
from altkit._studies.parts import ENDS, Group

from .precision import Precision
from .search import Search

LIKELY_EMPTY = 0.05
MANY_DEAD = 0.001
EARLY_SWITCH = 30  # failures


def advice(precision: Precision, search: Search | None, groups: Sequence[Group]) -> list[str]:
    study, structure = precision.study, precision.structure
    used = [group for group in groups if group.units]
    stress = study._stress([step for group in used for step in group.steps])
    found = _on_bounds(search, groups) if search else []
    found += [
        f"Group {group.name} gets no units." for group in groups if search and not group.units
    ]
    if search and search.blend:
        found.append(
            "The very best test for this quantile could hardly estimate the whole model. This one "
            "can, and gives up about 1% of efficiency at most."
        )
    arms = [study._arm(group) for group in used]
    for group, arm in zip(used, arms, strict=True):
        expected = precision.expect(group)
        found += _likely_empty(group, expected.failures)
        found += [
            f"Group {group.name} may stop before step {j + 1} starts: the chance is {chance:.0%}."
            for j, chance in precision.expectations.cut_short(arm)
            if chance > LIKELY_EMPTY
        ][:1]
        if not expected.exact and arm.until_failures[0] < EARLY_SWITCH:
            found.append(
                f"The failures, durations and errors of group {group.name} are large-sample "
                "values. With so early a switch they can be far off, so simulate this test."
            )
        if expected.durations.sum() == inf:
            found.append(
                f"Group {group.name} has no finite expected duration, because the distribution's "
                "tail is so heavy. End it sooner, with until_time or until_failures."
            )
        if expected.dead > MANY_DEAD:
            found.append(
                f"In group {group.name}, {expected.dead:.1%} of the distribution lies below time "
                "zero. Those units count as found failed at the start."
            )
        if len(group.steps) == 2 and group.steps[0].get("until_failures") == 1 and len(used) == 1:
            found.append("With one failure before the switch, the likelihood is often unbounded.")
    found += _cautions.about_units(structure, stress)
    found += _cautions.about_direction(structure, precision.theta, stress)
    if precision.quantile:
        tested = np.concatenate([arm.design for arm in arms])
        found += _cautions.about_reach(structure, tested, precision.quantile.x)
    return found


def _likely_empty(group: Group, failures: np.ndarray) -> list[str]:
    def chance(expected: float) -> float:
        return max(1 - expected / group.units, 0.0) ** group.units

    parts = [(f"Group {group.name}", failures.sum(), group.steps[0])]
    if len(failures) > 1 and chance(failures.sum()) <= LIKELY_EMPTY:
        numbered = enumerate(zip(failures, group.steps, strict=True), 1)
        parts = [(f"Step {j} of group {group.name}", *pair) for j, pair in numbered]
    return [
        f"{who} is likely to see no failure: the chance is {chance(expected):.0%}."
        for who, expected, step in parts
        if chance(expected) > LIKELY_EMPTY and ("until_failures" not in step or expected < 0.95)
    ]


def _on_bounds(search: Search, groups: Sequence[Group]) -> list[str]:
    found = []
    for g, j, key in search.settings:
        group = groups[g]
        (low, high), value = search.span(group, g, j, key), group.steps[j][key]
        at_top, where = isclose(value, high, rel_tol=1e-7), f"{key} of group {group.name}"
        where += f", step {j + 1}" * (len(group.steps) > 1)
        if not group.units or not (at_top or isclose(value, low, rel_tol=1e-7)):
            continue
        if at_top and key in ENDS and j == len(group.steps) - 1:
            cap = " Set goal.total_time to share out a budget." * (search.goal.total_time is None)
            found.append(
                f"The precision just grows with test time, so {where} sits on its upper bound, "
                f"{value:g}, and has no optimum of its own.{cap}"
            )
        else:
            side = "upper" if at_top else "lower"
            found.append(f"The optimum sits on a bound: {where} is at its {side} bound, {value:g}.")
    if search.overrun(groups) > -1e-6:
        found.append(
            "The optimum sits on a bound: the test takes all of goal.total_time, "
            f"{search.goal.total_time:g}."
        )
    for group in groups:
        if group.min_share and group.units < group.min_share * search.total + 1:
            found.append(f"The optimum sits on a bound: group {group.name} is at its min_share.")
    return found
