"""A plan's criterion against one of the planner's choices."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from altkit._errors import InputError, choices
from altkit._planning.plan import Plan, record_of
from altkit._planning.precision import Precision
from altkit._planning.search import Search
from altkit._present.wording import figure, in_use, life, setting_names, share_names
from altkit._studies.parts import ENDS, Group
from altkit._studies.study import study_of

from . import _canvas as canvas
from ._scales import logarithmic

POINTS = 81
WORST_SHOWN = 30.0  # times the optimum; the criterion has no bound as a test nears singularity


class _Sweep(NamedTuple):
    chosen: float
    values: Any
    tests: list[list[Group]]


def _over_setting(search: Search, groups: Sequence[Group], g: int, j: int, key: str) -> _Sweep:
    group = groups[g]
    chosen, (low, high) = group.steps[j][key], search.span(group, g, j, key)
    if key in ENDS:  # a step must end before the next, which stays where the plan has it
        later = [step[key] for step in group.steps[j + 1 :] if key in step]
        high = min([high, *(end - 1 if key == "until_failures" else end for end in later)])
    if key == "until_failures":
        values = np.linspace(ceil(low), floor(high), POINTS).round()
    else:
        values = (np.geomspace if key == "until_time" else np.linspace)(low, high, POINTS)
    values, tests = np.union1d(values, chosen), []
    for value in values.tolist():
        steps = (*group.steps[:j], {**group.steps[j], key: value}, *group.steps[j + 1 :])
        tests.append([*groups[:g], replace(group, steps=steps), *groups[g + 1 :]])
    return _Sweep(chosen, values, tests)


def _over_share(search: Search, groups: Sequence[Group], g: int) -> _Sweep:
    """The other groups keep their least shares, and split the rest as the plan does."""
    shares = np.array([group.units for group in groups]) / search.total
    failures = [max(step.get("until_failures", 0) for step in group.steps) for group in groups]
    least = np.minimum(np.maximum(search.floors, np.divide(failures, search.total)), shares)
    weights = np.where(np.arange(len(groups)) == g, 0, shares - least + 1e-12)
    most = 1 - least.sum() + least[g]
    values, tests = np.union1d(np.linspace(least[g], most, POINTS), shares[g]), []
    for value in values:
        split = least + max(most - value, 0) * weights / weights.sum()
        split[g] = value
        pairs = zip(groups, split * search.total, strict=True)
        tests.append([replace(group, units=units) for group, units in pairs])
    return _Sweep(shares[g], values, tests)


def _value(search: Search, groups: Sequence[Group]) -> float:
    precision = search.precision
    information = sum(map(precision.information, groups))
    if not precision.identifies(information):
        return np.nan
    if precision.by_quantile:
        return np.exp(precision.loss(information)[0])
    return precision.gav(np.linalg.inv(information))


def _find(setting: str | None, names: list[str]) -> int:
    if setting is None or setting in names:
        return names.index(setting or names[0])
    found = [k for k, name in enumerate(names) if name.startswith(f"{setting} (")]
    if len(found) != 1:
        problem = "several free settings" if found else "no free setting"
        raise InputError(f"The plan has {problem} {setting!r}. {choices(setting, names)}")
    return found[0]


def criterion(plan: Plan, setting: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The criterion as one free setting moves and the others stay as planned. Lower is better.

    setting: a name as the plan prints it, such as "temp_C (group cool)" or "share (group hot)".
        "temp_C" will do if only one is free. The default is the first.
    """
    canvas.require(plan, Plan, "plan")
    record = record_of(plan)
    document, groups = record.document, record.chosen.groups
    search = Search(Precision(study_of(record.written))) if record.written.undecided else None
    names = setting_names(document) + share_names(document) * (len(groups) > 1) if search else []
    if search is None or not names:
        raise InputError(
            "This plan had no choice to make. Give a setting as [low, high], or set goal.allocate."
        )
    k = _find(setting, names)
    if k < search.size:
        sweep = _over_setting(search, groups, *search.settings[k])
    else:
        sweep = _over_share(search, groups, k - search.size)
    x, y = sweep.values, np.array([_value(search, test) for test in sweep.tests])
    best = y[x == sweep.chosen][0]
    if not 0 < best < np.inf:
        raise InputError("The criterion is beyond the range of numbers. Use other units.")
    allowed = np.array([search.overrun(test) <= 1e-9 for test in sweep.tests])

    ax = canvas.axes(ax)
    key = search.settings[k][2] if k < search.size else ""
    if key == "until_time" and x[-1] > 20 * x[0]:
        logarithmic(ax, "x")
    if key == "until_failures":
        ax.locator_params("x", integer=True)
    logarithmic(ax, "y")
    dot = "." if key == "until_failures" else ""
    ax.plot(x, np.where(allowed, y, np.nan), color=canvas.BLUE, linewidth=1.8, marker=dot)
    if not allowed.all():
        ax.plot(x, y, "--", color=canvas.GREY, linewidth=1, zorder=1, label="over total_time")
    ax.plot(sweep.chosen, best, "o", color=canvas.RED, label=f"optimum: {figure(sweep.chosen, 4)}")
    low, high = np.nanmin(y), min(np.nanmax(y), WORST_SHOWN * best)
    margin = max((high / low) ** 0.06, 1.002)
    ax.set_ylim(low / margin, high * margin)
    canvas.legend(ax, loc="best")
    label, notes = "generalised asymptotic variance", []
    if search.precision.by_quantile:
        aim = document["quantile"]
        label = f"asymptotic variance of log {life(aim['p'])}"
        notes.append(f"Life is {in_use(aim['use'])}.")
    notes += ["All else stays as planned."] * (len(names) > 1)
    return canvas.finish(ax, f"{document['model']}, {search.total:,} units", names[k], label, notes)
