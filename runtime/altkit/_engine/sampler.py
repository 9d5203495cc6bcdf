"""Simulate tests.

The cumulative hazards at which n units fail are the order statistics of n standard exponentials,
whose gaps are independent (Renyi, 1953). So the failures come in order, and nothing is sorted. A
gap needs only the number at risk, which removals at failures settle in advance.

Where that number depends on the clock, the arm is *thinned*: all its units are given a life, and
each in turn is still on test with the chance that any unit not yet failed is.
"""

import math
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Ints, Records
from altkit_lanes.jit import entry, inlined, inner
from altkit_lanes.memory import call, pointer
from altkit_lanes.records import Record
from altkit_lanes.vector import larger, smaller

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
    simple: int  # whether `_all_fail` will do
    leaves: int  # whether any survivors leave at failures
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

    lives: (
        Floats  # exposures at failure, in rising order within an arm, or what a Law makes them of
    )
    keep: Floats  # uniform, for each life of a thinned arm
    removals: Floats  # the sets to take off at each row of failure; one replicate may stand for all


class Seen(NamedTuple):
    """By replicate. A row that is not used has no units."""

    time: Floats
    units: Floats
    life: Ints  # the life that each row of failure is; with no columns, it is not wanted
    start: Floats  # by level
    failures: Floats


class Law(NamedTuple):
    """What turns standard exponentials into lives."""

    quantile: int  # the kernel's address; 0 if they are lives already
    survived: Floats  # by arm: the cumulative hazard at entry
    shares: Floats  # by replicate: one over the number at risk before each life ends
    columns: Floats  # room for a replicate's hazards, and then each life's shapes


AS_GIVEN = Law(0, np.empty(0), np.empty((1, 0)), np.empty((1, 0)))


@inlined
def _order(arms: Records, law: Law, index: int, lives: Floats) -> None:
    width, hazards = lives.shape[1], pointer(law.columns, 0)
    gaps = pointer(lives, index * width)
    share = pointer(law.shares, smaller(index, len(law.shares) - 1) * width)
    for a in range(len(arms)):
        hazard = law.survived[a]
        for life in range(arms[a].lives.first, arms[a].lives.stop):
            hazard += gaps[life] * share[life]
            hazards[life] = hazard
    call(law.quantile, (hazards, width, width, gaps))


class Run(Record):
    """One arm, part of the way through one replicate."""

    life: int  # the next one
    seen: int  # failures
    left: float  # sets on test
    latest: float  # the time of the last failure
    began: float  # the time at which this step began,
    used: float  # the exposure then,
    scale: float  # and the time that each unit of exposure takes


@inlined
def _leave(arm: Arm, row: int, gone: float, time: Floats, count: Floats, run: Run) -> None:
    """Take sets off at a failure. The rest of the failed set goes with them."""
    time[row], count[row], run.left = run.latest, (gone + 1.0) * arm.size - 1.0, run.left - gone


@inlined
def _all_fail(
    arm: Arm, bound: int, edge: float, index: int, leaving: Ints, luck: Luck, out: Seen, run: Run
) -> None:
    """Record failures up to a number or a time, when every life is that of a unit on test."""
    began, used, scale, seen = run.began, run.used, run.scale, run.seen
    time, count, lives = out.time[index], out.units[index], luck.lives[index]
    source, times = pointer(lives, arm.lives.first), pointer(time, arm.row)
    counts = pointer(count, arm.row)
    while seen < bound and began + (source[seen] - used) * scale <= edge:
        times[seen], counts[seen] = began + (source[seen] - used) * scale, 1.0
        seen += 1
    if arm.leaves:
        removals = luck.removals[smaller(index, len(luck.removals) - 1)]
        partners = pointer(leaving, arm.row)
        for k in range(run.seen, seen):
            if partners[k] >= 0:
                run.latest = times[k]
                _leave(arm, partners[k], removals[arm.row + k], time, count, run)
    if seen > run.seen:
        run.seen, run.left, run.latest = seen, run.left - (seen - run.seen), times[seen - 1]


@inner
def _some_fail(
    arm: Arm, bound: int, edge: float, index: int, leaving: Ints, luck: Luck, out: Seen, run: Run
) -> None:
    """The same, with all that an arm may do besides."""
    time, count = out.time[index], out.units[index]
    removals = luck.removals[smaller(index, len(luck.removals) - 1)]
    while run.seen < bound and run.life < arm.lives.stop and run.left > 0.0:
        life, row = run.life, arm.row + run.seen
        moment = run.began + (luck.lives[index, life] - run.used) * run.scale
        if not moment <= edge:
            return
        run.life += 1
        unfailed = arm.sets - (life - arm.lives.first)
        if arm.thinned and luck.keep[index, life] * unfailed >= run.left:
            continue
        run.seen, run.left, run.latest = run.seen + 1, run.left - 1.0, moment
        if arm.inspected:
            continue
        time[row], count[row] = moment, 1.0
        if out.life.shape[1]:
            out.life[index, row] = life
        if leaving[row] >= 0:
            gone = smaller(removals[row], run.left) if moment <= arm.adapt_at else 0.0
            _leave(arm, leaving[row], gone, time, count, run)


@inlined
def _next_change(seen: int, switch: int, arm: Arm) -> int:
    """The next count of failures at which the step or the test may end."""
    bound = smaller(switch, NEVER if arm.inspected else arm.room)
    if seen < arm.until_failures:
        bound = smaller(bound, arm.until_failures)
    return smaller(bound, arm.least_failures) if seen < arm.least_failures else bound


@inlined
def _end(arm: Arm, run: Run) -> float:
    """When the test ends, if no more units fail."""
    if run.seen < arm.least_failures and run.left > 0.0:
        return math.inf
    due = arm.until_time if run.seen < arm.until_failures else 0.0
    return larger(due, larger(arm.least_time, run.latest))


@inlined
def _watch(script: Script, arm: Arm, index: int, luck: Luck, out: Seen, run: Run) -> None:
    """Run one arm from one event to the next: a change of step, a visit, or its end."""
    time, count = out.time[index], out.units[index]
    level, visit, before, found = arm.levels.first, arm.visits.first, 0, 0
    run.life, run.seen, run.left = arm.lives.first, 0, float(arm.sets)
    out.start[index, level] = run.began = run.used = run.latest = 0.0
    while True:
        stop, switch, after, entered = _end(arm, run), math.inf, NEVER, run.seen
        if level + 1 < arm.levels.stop:
            after = script.after[level + 1]
            switch = larger(script.start[level + 1] if run.seen < after else run.latest, run.began)
        due = script.visits[visit].time if visit < arm.visits.stop else math.inf
        edge, bound = smaller(stop, smaller(switch, due)), _next_change(run.seen, after, arm)
        run.scale = script.scale[level]
        if arm.simple:
            _all_fail(arm, bound, edge, index, script.leaving, luck, out, run)
        else:
            _some_fail(arm, bound, edge, index, script.leaving, luck, out, run)
        if run.seen > entered and (run.seen == bound or run.left == 0.0):
            continue

        out.failures[index, level] = run.seen - before
        if due == edge and due < math.inf:
            task = script.visits[visit]
            if task.inspection:
                count[task.row], found = run.seen - found, run.seen
            else:
                gone = smaller(task.sets + math.floor(task.share * run.left + 1e-9), run.left)
                count[task.row], run.left = gone * arm.size, run.left - gone
            visit += 1
        elif switch < stop:
            run.used += (switch - run.began) / run.scale
            level, before = level + 1, run.seen
            out.start[index, level] = run.began = switch
        else:
            break
    for later in range(level + 1, arm.levels.stop):
        out.start[index, later], out.failures[index, later] = stop, 0.0
    time[arm.last_row] = stop if stop < math.inf else 0.0
    count[arm.last_row] = run.left * arm.size


@entry
def watch(script: Script, law: Law, blank: Floats, luck: Luck, out: Seen, run: Run) -> None:
    """Fill each replicate's rows. `blank` has the times of those that have a set time."""
    for index in range(len(out.time)):
        if law.quantile:
            _order(script.arms, law, index, luck.lives)
        time, count = pointer(out.time, index * len(blank)), pointer(out.units, index * len(blank))
        for row in range(len(blank)):
            time[row], count[row] = blank[row], 0.0
        for a in range(len(script.arms)):
            _watch(script, script.arms[a], index, luck, out, run)
