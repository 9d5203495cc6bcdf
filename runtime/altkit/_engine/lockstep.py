"""Fit eight data sets at once, and settle the plain cases.

Each lane takes the steps that the guarded solver's first climb would take. It is settled only if
that solver would then have stopped. Every other lane is left to it, for any other verdict.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from altkit._arrays import Floats, Ints, Records
from altkit_lanes.jit import entry, inner
from altkit_lanes.linking import linked
from altkit_lanes.lockstep import in_lanes
from altkit_lanes.records import Record
from altkit_lanes.vector import WIDTH, Lanes, any_of, larger, smaller, splat, where

from .abreast import Group, give, group_at, lay_out, take
from .algebra import factorise, solve
from .blocks import FAILED, MAY_FAIL, REACHED, Blocks, Data
from .chain import Point, clear
from .estimates import invert, measure
from .layout import CONVERGED, FIRST_SHAPE, STUCK, Evaluated, Family, Fits, Readout, Vector
from .likelihood import add_steps, if_finite, reset
from .newton import NEAR_LIMIT, TOLERANCE, Climb
from .pins import Pins, project, restore
from .scaling import Scaling, factor_design, standardise, standardise_readout, standardise_theta
from .search import CLEARLY, FEW_FAILURES
from .start import start

_EVALUATIONS = 24  # after which a lane no longer keeps the others waiting
_OUTBOUND = 4.5  # a last shape beyond this, and still below the limit, is mostly on its way there


class Space(Record):
    scaling: Scaling
    pins: Pins
    climb: Climb
    newton: Vector  # the full step from the point
    readout: Readout


class Table(NamedTuple):
    """Readouts by data set."""

    kinds: Ints
    numbers: Floats  # data sets x readouts x (the log time, the value, and the row)


@inner
def _take_readout(table: Table, group: Group, k: int, readout: Readout) -> None:
    width = table.numbers.shape[2]
    readout.kind = table.kinds[k]
    readout.log_time = take(table.numbers, group, k * width)
    readout.value = take(table.numbers, group, k * width + 1)
    for i in range(width - 2):
        readout.row[i] = take(table.numbers, group, k * width + 2 + i)


@linked
def _evaluate(family: Family, blocks: Blocks, point: Point) -> float:
    first, loglik = blocks.first, splat(0.0)
    reset(family.size, point)
    for h in range(len(first) - 1):
        loglik += add_steps(first[h], first[h + 1], family, blocks, point)
    return if_finite(loglik, family.size, point)


@inner
def _climb(climbing: Lanes, limit: Lanes, family: Family, blocks: Blocks, space: Space) -> Lanes:
    """`maximise` for the lanes that are `climbing`. Return those that converge above `limit`.

    A lane that has stopped is evaluated at the same point again, and so keeps its results.
    """
    pins, climb, newton = space.pins, space.climb, space.newton
    size, point, pivot, totals = family.size, climb.point, climb.factor.pivot, blocks.totals
    theta, base, step = point.theta, climb.base, climb.step
    for i in range(size):
        base[i], step[i], climb.last_pivot[i] = theta[i], 0.0, 0.0
    length = gain = decrement = loglik = splat(0.0)
    floor = splat(-math.inf)
    converged = length > 0.0
    for turn in range(_EVALUATIONS):
        for i in range(size):
            theta[i] = base[i] + length * step[i]
        if pins.count:
            climbing &= restore(pins, family, point)
        loglik = _evaluate(family, blocks, point)
        if pins.count:
            project(pins, totals.units, family, point)
        settled = factorise(point.information, size, 1e-14, False, climb.factor)
        for i in range(size):
            newton[i] = point.gradient[i]
            settled &= abs(pivot[i] - climb.last_pivot[i]) < 0.01 * pivot[i]
        solve(climb.factor, size, newton)
        decrement = stride = softest = splat(0.0)
        for i in range(size):
            decrement += point.gradient[i] * newton[i]
            stride = larger(stride, abs(newton[i]) / larger(2.0, 0.25 * abs(theta[i])))
            softest = larger(softest, pivot[i])
        settled &= (stride < 1e-3) & (math.sqrt(decrement * totals.failures) * softest < 0.01)

        rose = climbing & (loglik >= floor + 1e-4 * length * gain)
        converged |= rose & settled & (decrement < TOLERANCE)
        farthest = where(loglik > limit, NEAR_LIMIT, _OUTBOUND)
        climbing &= ~converged & (family.towards * theta[size - 1] < farthest)
        if turn == 0:
            climbing &= rose
        if not any_of(climbing):
            break
        rose &= climbing
        for i in range(size):
            base[i], step[i] = where(rose, theta[i], base[i]), where(rose, newton[i], step[i])
            climb.last_pivot[i] = where(rose, pivot[i], climb.last_pivot[i])
        length = where(rose, smaller(1.0, 1.0 / stride), where(climbing, 0.3 * length, length))
        floor = where(rose, loglik - 1e-13 * (abs(loglik) + 10.0 * totals.units), floor)
        gain = where(rose, decrement, gain)
    for i in range(size):
        theta[i] += newton[i]
    climb.loglik = loglik + 0.5 * decrement
    return converged & (climb.loglik > limit)


@inner
def _has_no_obstacle(family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> Lanes:
    tally, first = blocks.tally, blocks.first
    plain = factor_design(MAY_FAIL, pins.count, family, blocks, pins, climb.factor)
    for h in range(len(first) - 1):
        low, steps = first[h], first[h + 1] - first[h]
        if steps > 1:  # the first of two steps needs a failure before its last instant
            row, failures = blocks.spans[4 * low + FAILED, 0], tally[low, MAY_FAIL]
            early = (blocks.rows[0, row] < blocks.start[low + 1]) | (blocks.rows[2, row] < failures)
            beyond = tally[low + 2, REACHED] if steps > 2 else splat(0.0)
            plain &= (early & (failures > 0.0)) | (beyond > 0.0) | (tally[low, REACHED] == 0.0)
    return plain & (blocks.totals.failures > 0.0)


@inner
def _search(plain: Lanes, warm: bool, families: Records, blocks: Blocks, space: Space) -> Lanes:
    """The lanes whose first climb converges, above the limit's, with no reason to look further."""
    family, pins, climb, height = families[0], space.pins, space.climb, splat(-math.inf)
    for which in range(1 if family.towards and not warm else 0, -1, -1):
        if not warm:
            start(0, families[which], blocks, pins, climb)
        plain = _climb(plain, height, families[which], blocks, space)
        height = climb.loglik + CLEARLY + 1e-13 * abs(climb.loglik)
    if family.flexible and family.locals > FIRST_SHAPE + 1 and not warm:
        plain &= blocks.totals.failures >= FEW_FAILURES
    return plain


@entry
def fit_groups(
    data: Data,
    families: Records,
    held: Table,
    memory: tuple[Floats, Blocks, Sequence[Space]],
    starts: Floats,
    targets: Table,
    out: Fits,
) -> None:
    """Fit the plain data sets, and mark the others as stuck. `starts` may have no columns."""
    staged, blocks, space = in_lanes(memory[0]), in_lanes(memory[1]), in_lanes(memory[2])[0]
    family, scaling, pins, climb = families[0], space.scaling, space.pins, space.climb
    size, point, warm = family.size, climb.point, starts.shape[1] > 0
    clear(point.call)
    pins.count = len(held.kinds)
    for first in range(0, len(out.loglik), WIDTH):
        group = group_at(first, len(out.loglik))
        plain = lay_out(data, group, staged, blocks)
        standardise(family, blocks, scaling)
        for k in range(pins.count):
            _take_readout(held, group, k, space.readout)
            standardise_readout(space.readout, family, scaling, pins.held[k])
        if warm:
            for i in range(size):
                point.theta[i] = take(starts, group, i)
            standardise_theta(family, scaling, point.theta)
        plain &= _has_no_obstacle(family, blocks, pins, climb)
        plain = _search(plain, warm, families, blocks, space)

        give(out.verdict, group, 0, where(plain, CONVERGED, STUCK))
        give(out.loglik, group, 0, climb.loglik)
        invert(size, blocks.totals.units, pins, climb)
        for k in range(size):
            _take_readout(targets, group, k, space.readout)
            value, se = measure(space.readout, family, scaling, pins, climb)
            give(out.value, group, k, value)
            give(out.se, group, k, se)
            give(out.theta, group, k, point.theta[k])
            give(out.centre, group, k, scaling.centre[k])
            give(out.unit, group, k, scaling.unit[k])
            for i in range(size):
                give(out.covariance, group, k * size + i, where(plain, point.information[k, i], 0))
                give(out.slope, group, k * size + i, where(plain, pins.reading.slope[i], 0))


@entry
def evaluate_groups(
    data: Data,
    families: Records,
    memory: tuple[Floats, Blocks, Sequence[Space]],
    theta: Floats,
    out: Evaluated,
) -> None:
    """Evaluate at coefficients that are lanes x points x size. One data set may stand for all."""
    staged, blocks, space = in_lanes(memory[0]), in_lanes(memory[1]), in_lanes(memory[2])[0]
    family = families[0]
    size, point, sound = family.size, space.climb.point, splat(0.0) > 0.0
    shared = len(data.time) == len(data.status) == len(data.units) == len(data.history) == 1
    shared &= len(data.start) == len(data.design) == 1
    clear(point.call)
    for first in range(0, len(out.loglik), WIDTH):
        group = group_at(first, len(out.loglik))
        if first == 0 or not shared:
            sound = lay_out(data, group, staged, blocks)
        for k in range(theta.shape[1]):
            for i in range(size):
                point.theta[i] = take(theta, group, k * size + i)
            loglik = where(sound, _evaluate(family, blocks, point), math.nan)
            give(out.loglik, group, k, loglik)
            for i in range(out.gradient.shape[2]):
                give(out.gradient, group, k * size + i, point.gradient[i] + 0.0 * loglik)
                for j in range(size):
                    entry = point.information[larger(i, j), smaller(i, j)] + 0.0 * loglik
                    give(out.information, group, (k * size + i) * size + j, entry)
