"""Simulate tests.

The cumulative hazards at which n units fail are the order statistics of n standard exponentials,
whose gaps are independent (Renyi, 1953). So the failures come in order, and nothing is sorted. A
gap needs only the number at risk, which removals at failures settle in advance.

Where that number depends on the clock, the arm is *thinned*: all its units are given a life, and
each in turn is still on test with the chance that any unit not yet failed is.
"""

import math
from typing import NamedTuple

from altkit._arrays import Floats, Ints, Records
from altkit_lanes.jit import entry, inlined, inner
from altkit_lanes.memory import call, pointer
from altkit_lanes.records import Record

NEVER = 2**60  # a count of failures


class Span(Record):
    first: int
    stop: int


class Arm(Record):
    """Sets are the things that fail: single units, unless `size` is above 1."""

    sets: int
    size: int
    thinned: int
    inspected: int
    levels: Span
    lives: Span
    visits: Span
    row: int  # of the first failure
    room: int  # for failures
    last_row: int  # of the survivors at the end
    until_failures: int
    least_failures: int
    until_time: float
    least_time: float
    adapt_at: float


class Visit(Record):
    """A set time at which the failures so far are counted, or survivors are taken off."""

    time: float
    share: float
    sets: int
    row: int
    inspection: int


class Script(NamedTuple):
    """What is to be done in every replicate."""

    arms: Records
    visits: Records
    start: Floats  # by level: the time, and the failure, at which it starts
    after: Ints
    scale: Floats  # by level: the time that a unit of exposure takes
    leaving: Ints  # by row of failure: the row of those that are taken off with it, or -1


class Luck(NamedTuple):
    """By replicate."""

    lives: Floats  # exposures at failure, in rising order within an arm
    keep: Floats  # uniform, for each life of a thinned arm
    removals: Floats  # the sets to take off at each row of failure; one replicate may stand for all


class Seen(NamedTuple):
    """By replicate. A row that is not used has the count 0."""

    time: Floats
    count: Floats
    life: Ints  # the life that each row of failure is; with no columns, it is not wanted
    start: Floats  # by level
    failures: Floats


@entry
def order(arms: Records, survived: Floats, quantile: int, columns: Floats, luck: Luck) -> None:
    """Turn standard exponentials into lives. `columns` has room for hazards, and then shapes."""
    width = luck.lives.shape[1]
    for index in range(len(luck.lives)):
        gaps, hazards = pointer(luck.lives, index * width), pointer(columns, 0)
        for a in range(len(arms)):
            arm, hazard = arms[a], survived[a]
            low, units = arm.lives.first, float(arm.sets * arm.size)
            settled = not (arm.thinned or arm.inspected)
            removals = luck.removals[min(index, len(luck.removals) - 1)]
            for life in range(low, arm.lives.stop):
                hazard += gaps[life] / max(units, 1.0)
                hazards[life] = hazard
                units -= arm.size * (1.0 + removals[arm.row + life - low] if settled else 1.0)
        call(quantile, (hazards, width, width, gaps))


@inlined
def _next_change(seen: int, switch: int, arm: Arm) -> int:
    """The next count of failures at which the step or the test may end."""
    bound = min(switch, arm.room if not arm.inspected else NEVER)
    if seen < arm.until_failures:
        bound = min(bound, arm.until_failures)
    return min(bound, arm.least_failures) if seen < arm.least_failures else bound


@inner
def _watch(script: Script, a: int, index: int, luck: Luck, out: Seen) -> None:
    """Run one arm from one event to the next: a change of step, a visit, or its end."""
    arm, lives, time, count = script.arms[a], luck.lives[index], out.time[index], out.count[index]
    removals = luck.removals[min(index, len(luck.removals) - 1)]
    level, life, visit = arm.levels.first, arm.lives.first, arm.visits.first
    seen = before = found = 0
    left = float(arm.sets)
    began = used = latest = 0.0
    out.start[index, level] = 0.0
    while True:
        stop = max(arm.until_time if seen < arm.until_failures else latest, arm.least_time, latest)
        stop = math.inf if seen < arm.least_failures and left > 0.0 else stop
        switch, after = math.inf, NEVER
        if level + 1 < arm.levels.stop:
            after = script.after[level + 1]
            switch = max(script.start[level + 1] if seen < after else latest, began)
        due = script.visits[visit].time if visit < arm.visits.stop else math.inf
        edge, scale, bound = (
            min(stop, switch, due),
            script.scale[level],
            _next_change(seen, after, arm),
        )

        entered = seen
        while seen < bound and life < arm.lives.stop and left > 0.0:
            moment = began + (lives[life] - used) * scale
            if not moment <= edge:
                break
            life += 1
            if arm.thinned:
                unfailed = arm.sets - (life - 1 - arm.lives.first)
                if luck.keep[index, life - 1] * unfailed >= left:
                    continue
            row, seen, left, latest = arm.row + seen, seen + 1, left - 1.0, moment
            if arm.inspected:
                continue
            time[row], count[row] = moment, 1.0
            if out.life.shape[1]:
                out.life[index, row] = life - 1
            if script.leaving[row] >= 0:
                gone = min(removals[row], left) if moment <= arm.adapt_at else 0.0
                time[script.leaving[row]] = moment
                count[script.leaving[row]] = (gone + 1.0) * arm.size - 1.0
                left -= gone
        if seen > entered and (seen == bound or left == 0.0):
            continue

        out.failures[index, level] = seen - before
        if due == edge and due < math.inf:
            call_on = script.visits[visit]
            if call_on.inspection:
                count[call_on.row], found = seen - found, seen
            else:
                gone = min(call_on.sets + math.floor(call_on.share * left + 1e-9), left)
                count[call_on.row] = gone * arm.size
                left -= gone
            visit += 1
        elif switch < stop:
            used += (switch - began) / scale
            level, began, before = level + 1, switch, seen
            out.start[index, level] = began
        else:
            break
    for later in range(level + 1, arm.levels.stop):
        out.start[index, later], out.failures[index, later] = stop, 0.0
    time[arm.last_row], count[arm.last_row] = stop if stop < math.inf else 0.0, left * arm.size


@entry
def watch(script: Script, blank: Floats, luck: Luck, out: Seen) -> None:
    """Fill each replicate's rows. `blank` has the times of those that have a set time."""
    for index in range(len(out.time)):
        for row in range(len(blank)):
            out.time[index, row], out.count[index, row] = blank[row], 0.0
        for a in range(len(script.arms)):
            _watch(script, a, index, luck, out)
