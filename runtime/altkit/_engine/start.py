"""Starting values, by matching the mean and the scatter of the failures' log times.

When a fraction of the units has failed, the failures are roughly a sample from that lowest
fraction of the distribution. `family.starts` tabulates its moments, for any distribution.
All here serves one data set, or eight.
"""

import math

from altkit_lanes.jit import inlined, inner
from altkit_lanes.linking import linked
from altkit_lanes.lockstep import pick
from altkit_lanes.memory import pointer
from altkit_lanes.vector import any_of, floor, larger, smaller, where

from .algebra import solve
from .blocks import EARLY, FAILURES, RUNNING, SQUARES, STOPPED, SUM, UNITS, Blocks
from .layout import DEPTH_STEP, DEPTHS, FIRST_SHAPE, LEAST_SCATTER, SCATTER_STEP, SCATTERS, Family
from .newton import Climb
from .pins import Pins
from .scaling import factor_design

ATTEMPTS = 5
_SHAPE, _MEAN, _GAIN, _LEAD = range(4)  # in the table


@inner
def _depth(fraction: float) -> float:
    return smaller(DEPTHS - 1.001, math.sqrt(-math.log(smaller(1.0, fraction))) / DEPTH_STEP)


@inlined
def _column(log_scatter: float) -> float:
    return smaller(SCATTERS - 1.001, larger(0.0, (log_scatter - LEAST_SCATTER) / SCATTER_STEP))


@inner
def _look_up(family: Family, depth: float, column: float, what: int) -> float:
    table, at = pointer(family.starts, what), 4.0 * (SCATTERS * floor(depth) + floor(column))
    u, v, below = depth - floor(depth), column - floor(column), at + 4.0 * SCATTERS
    near = (1.0 - v) * pick(table, at) + v * pick(table, at + 4.0)
    return (1.0 - u) * near + u * ((1.0 - v) * pick(table, below) + v * pick(table, below + 4.0))


@inlined
def _stayed(level: int, blocks: Blocks) -> float:
    """A history's units, but for those taken off too early to say what fraction had failed."""
    return blocks.tally[level, UNITS] - blocks.tally[level, EARLY]


@inner
def _lead(level: int, blocks: Blocks) -> float:
    """How far the log time at which a level stopped is above its failures' mean, or 0."""
    stopped, failures = blocks.tally[level, STOPPED], blocks.tally[level, FAILURES]
    together = (stopped == _stayed(level, blocks) - failures) & (stopped * failures > 0.0)
    stop = blocks.rows[1, blocks.spans[4 * level + RUNNING, 1] - 1 if any_of(together) else 0]
    return where(together, larger(0.0, stop - blocks.tally[level, SUM] / failures), 0.0)


@inlined
def _trust(fraction: float) -> float:
    return 1.0 - fraction * fraction


@linked
def _log_scatter(by_level: bool, fraction: float, family: Family, blocks: Blocks) -> float:
    """From the variance of the log failure times, and from the lead where levels stopped early.

    The heavier the censoring, the more of the information is in the lead.
    """
    tally, failures = blocks.tally, blocks.totals.failures
    sums = squares = between = lead = led = 0.0
    freedom = failures
    for level in range(len(tally)):
        weight, own_lead = tally[level, FAILURES], _lead(level, blocks)
        sums += tally[level, SUM]
        squares += tally[level, SQUARES]
        between += tally[level, SUM] * tally[level, SUM] / larger(1.0, weight)
        freedom -= where(weight > 0.0, 1.0, 0.0)
        lead, led = lead + weight * own_lead, led + where(own_lead > 0.0, weight, 0.0)
    pooled = (squares - sums * sums / failures) / (failures - 1.0)
    variance = where(by_level, (squares - between) / freedom, pooled)
    found = 0.5 * math.log(variance)
    change = (
        math.log(lead / led / _look_up(family, _depth(fraction), _column(found), _LEAD)) - found
    )
    heeded = by_level & (led == failures) & (abs(change) < 1.0)
    found += where(heeded, change * _trust(fraction), 0.0)
    return where((variance > 1e-11) & (variance < math.inf), found, 0.0)


@linked
def start(attempt: int, family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> None:
    """Set `climb.point`. Later attempts ignore the stress, and then spread out in the shapes."""
    tally, size, location = blocks.tally, family.size, family.location
    groups = units = 0.0
    for level in range(len(tally)):
        groups += where(tally[level, FAILURES] > 0.0, 1.0, 0.0)
        units += _stayed(level, blocks)
    theta, totals = climb.point.theta, blocks.totals
    by_level = totals.failures >= (2.0 * groups if attempt == 0 else math.inf)
    overall = larger(0.5, totals.failures) / units
    depth = _depth(overall)
    log_scatter = _log_scatter(by_level, overall, family, blocks)
    log_scatter += 1.0 if attempt == 2 else -1.0 if attempt == 3 else 0.0
    scatter, column = math.exp(log_scatter), _column(log_scatter)

    # Each history's own estimate of the location, regressed on the design.
    for i in range(size):
        theta[i] = 0.0
    pooled, gain = 0.0, _look_up(family, depth, column, _GAIN) if location else 1.0
    for level in range(len(tally)):
        weight = tally[level, FAILURES]
        if not any_of(weight > 0.0):
            continue
        fraction, lead = (
            where(by_level, weight / _stayed(level, blocks), overall),
            _lead(level, blocks),
        )
        here = _depth(fraction)
        centre = _look_up(family, here, column, _MEAN) * scatter
        surprise = lead - _look_up(family, here, column, _LEAD) * scatter
        centre -= where(by_level & (lead > 0.0), _trust(fraction) * surprise, 0.0)
        centre += blocks.design[level, family.offset] if family.offset_local == 0 else 0.0
        shift = where(weight > 0.0, gain * (tally[level, SUM] - weight * centre), 0.0)
        pooled += shift / larger(1.0, totals.failures)
        for i in range(size):
            if family.owner[i] == location:
                theta[i] += shift * blocks.design[level, i]
    regressed = factor_design(FAILURES, 0, family, blocks, pins, climb.factor)
    solve(climb.factor, size, theta)
    for i in range(size):
        flat = pooled if i == family.baseline[location] else 0.0
        theta[i] = where(regressed, theta[i], flat) if attempt == 0 else flat

    for a in range(FIRST_SHAPE, family.locals):
        value = _look_up(family, depth, column, _SHAPE) if a == family.spread else family.typical[a]
        if attempt > 1 and a == family.locals - 1 and (a != family.spread or attempt == 4):
            value += 2.0 if attempt == 4 else -1.5 if attempt == 3 else 1.0
        theta[family.baseline[a]] += value


@inner
def scatter_start(trial: int, family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> None:
    """The first start, with a trial's shapes, and the time scale moved to keep the mean."""
    start(0, family, blocks, pins, climb)
    theta, totals = climb.point.theta, blocks.totals
    fraction = larger(totals.failures, 0.5) / totals.units
    depth, log_scatter = _depth(fraction), _log_scatter(False, fraction, family, blocks)
    mean = _look_up(family, depth, _column(log_scatter), _MEAN) * math.exp(log_scatter)
    theta[family.baseline[0]] += mean - family.trial_means[trial, int(depth + 0.5)]
    for a in range(FIRST_SHAPE, family.locals):
        theta[family.baseline[a]] = family.trial_shapes[trial, a]
