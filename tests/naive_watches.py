"""A naive sampler for any group of a study file. It follows each unit, and uses none of altkit.

The log time scale is intercept + slope * x. A life is read off a table of the cumulative hazard.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from oracle import SCIPY


class Run(NamedTuple):
    """By replicate and set. `mode` is -1 for a set that was taken off."""

    time: np.ndarray
    mode: np.ndarray
    end: np.ndarray  # by replicate
    starts: np.ndarray  # by replicate and step


def clock_starts(group):
    return np.array([0, *(step.get("until_time", inf) for step in group["steps"][:-1])], float)


def stress_at(group, times):
    starts, times = clock_starts(group), times % group.get("period", inf)
    levels = [s["x"] if isinstance(s["x"], dict) else {"from": s["x"]} for s in group["steps"]]
    first, rate = (np.array([level.get(key, 0) for level in levels]) for key in ("from", "rate"))
    step = np.searchsorted(starts, times, "right") - 1
    return first[step] + rate[step] * (times - starts[step])


class Life:
    """One failure mode."""

    def __init__(self, dist, values, acts_on="time"):
        make, shapes = SCIPY[dist]
        self.law, self.values = make(*(values[name] for name in shapes)), values
        self.on_hazard = acts_on == "hazard"
        self.grid = np.append(np.linspace(0, 12, 24_001), np.geomspace(12, 100, 4000)[1:])

    def hazard(self, exposure):
        survival = self.law.sf(exposure - self.values.get("threshold", 0))
        able = self.values.get("defective", 1)
        return -np.log(np.maximum(1 - able + able * survival, 1e-300))

    def pace(self, x):
        return np.exp(-self.values["x"] * x)

    def baseline(self, times):
        return self.hazard(times / np.exp(self.values["intercept"]))

    def draw(self, group, shape, rng):
        times = self.grid
        pace = self.pace(stress_at(group, (times[1:] + times[:-1]) / 2))
        clock = self.baseline(times) if self.on_hazard else times
        used = np.append(0, np.cumsum(pace * np.diff(clock)))
        table = used if self.on_hazard else self.baseline(used)
        return np.interp(rng.exponential(size=shape), table, times, right=inf)

    def switched(self, due, now, before, after):
        """When units fail if the stress changes now."""
        ratio = self.pace(before) / self.pace(after)
        if not self.on_hazard:
            return now + (due - now) * ratio
        table = self.baseline(self.grid)
        due, now = np.interp(due, self.grid, table), np.interp(now, self.grid, table)
        return np.interp(now + (due - now) * ratio, table, self.grid)


def run_group(lives, group, replicates, rng):
    """Event by event. Only the first of two steps may end at a failure."""
    steps, size = group["steps"], group.get("set_size", 1)
    shape = replicates, group["units"] // size
    due = np.array([life.draw(group, (*shape, size), rng).min(axis=2) for life in lives])
    removals = group.get("removals", [])
    binomial = isinstance(removals, dict)
    stop = (
        removals["failures"] if binomial else len(removals) or steps[-1].get("until_failures", inf)
    )
    until = steps[-1].get("until_time", group.get("inspect", [inf])[-1])
    switch = steps[0].get("until_failures", inf) if len(steps) > 1 else inf
    visits = [*group.get("withdraw", []), {"time": inf}]
    visit_at, visit_units, visit_share = (
        np.array([visit.get(key, 0) for visit in visits]) for key in ("time", "units", "share")
    )
    on, time, mode = np.ones(shape, bool), np.zeros(shape), np.full(shape, -1)
    now, seen, visited = np.zeros(replicates), *np.zeros((2, replicates), int)
    live, starts = np.ones(replicates, bool), np.tile(clock_starts(group), (replicates, 1))

    def take_off(numbers):
        # The units are in no order, so the first that are still on test are a random choice.
        gone = on & (on.cumsum(axis=1) <= numbers[:, None])
        time[gone], on[gone] = np.broadcast_to(now[:, None], shape)[gone], False

    while live.any():
        coming = np.where(on, due.min(axis=0), inf)
        waiting = (seen < stop) & (on.any(axis=1) | (stop == inf > until))
        end = np.maximum(np.where(waiting, until, now), np.maximum(now, group.get("least_time", 0)))
        end[(seen < group.get("least_failures", 0)) & on.any(axis=1)] = inf
        events = np.array([visit_at[visited], coming.min(axis=1), end])
        event, now = (
            np.where(live, events.argmin(axis=0), -1),
            np.where(live, events.min(axis=0), now),
        )
        rows, unit = np.flatnonzero(event == 1), coming.argmin(axis=1)[event == 1]
        time[rows, unit], on[rows, unit] = now[rows], False
        mode[rows, unit] = due[:, rows, unit].argmin(axis=0)
        seen[rows] += 1
        left = on.sum(axis=1)
        if binomial:
            wanted = rng.binomial(np.maximum(left - (stop - seen), 0), removals["chance"])
        else:
            wanted = np.array([0, *removals, 0])[np.minimum(seen, len(removals) + 1)]
        removing = (event == 1) & (seen < stop) & (now <= group.get("adapt_at", inf))
        withdrawn = visit_units[visited] + np.floor(visit_share[visited] * left + 1e-9)
        take_off(removing * wanted + (event == 0) * withdrawn + (event == 2) * left)
        visited, live = visited + (event == 0), live & (event != 2)
        if len(rows := rows[seen[rows] == switch]):
            starts[rows, 1] = now[rows]
            for each, life in zip(due, lives, strict=True):
                each[rows] = life.switched(each[rows], now[rows, None], *(s["x"] for s in steps))
    return Run(time, mode, now, starts)
