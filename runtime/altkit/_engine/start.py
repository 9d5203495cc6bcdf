"""Starting values, by matching the mean and the scatter of the failures' log times.

When a fraction of the units has failed, the failures are roughly a sample from that lowest
fraction of the distribution. `family.starts` tabulates its moments, for any distribution.
"""

import math

from altkit_lanes.jit import inlined, inner

from .algebra import solve
from .blocks import FAILURES, RUNNING, SQUARES, STOPPED, SUM, UNITS, Blocks
from .layout import DEPTH_STEP, DEPTHS, FIRST_SHAPE, LEAST_SCATTER, SCATTER_STEP, SCATTERS, Family
from .newton import Climb
from .pins import Pins
from .scaling import factor_design

ATTEMPTS = 5
_SHAPE, _MEAN, _GAIN, _LEAD = range(4)  # in the table


@inlined
def _depth(fraction: float) -> float:
    return min(math.sqrt(-math.log(min(fraction, 1.0))) / DEPTH_STEP, DEPTHS - 1.001)


@inner
def _look_up(family: Family, depth: float, scatter: float, what: int) -> float:
    i, j = int(depth), int(scatter)
    u, v, table = depth - i, scatter - j, family.starts
    near = (1.0 - v) * table[i, j, what] + v * table[i, j + 1, what]
    return (1.0 - u) * near + u * (
        (1.0 - v) * table[i + 1, j, what] + v * table[i + 1, j + 1, what]
    )


@inlined
def _column(log_scatter: float) -> float:
    return min(max((log_scatter - LEAST_SCATTER) / SCATTER_STEP, 0.0), SCATTERS - 1.001)


@inlined
def _lead(level: int, blocks: Blocks) -> float:
    """How far the log time at which a level stopped is above its failures' mean, or 0."""
    tally = blocks.tally
    if (
        tally[level, STOPPED] != tally[level, UNITS] - tally[level, FAILURES]
        or not tally[level, STOPPED]
    ):
        return 0.0
    stop = blocks.rows[1, blocks.spans[4 * level + RUNNING, 0]]
    return max(stop - tally[level, SUM] / tally[level, FAILURES], 0.0)


@inner
def _log_scatter(by_level: bool, depth: float, family: Family, blocks: Blocks) -> float:
    """From the variance of the log failure times, and from the lead where levels stopped early.

    The heavier the censoring, the more of the information is in the lead.
    """
    tally, totals = blocks.tally, blocks.totals
    sums = squares = within = lead = led = 0.0
    freedom = totals.failures
    for level in range(len(tally)):
        failures = tally[level, FAILURES]
        if failures > 0.0:
            sums += tally[level, SUM]
            squares += tally[level, SQUARES]
            within += tally[level, SQUARES] - tally[level, SUM] ** 2 / failures
            freedom -= 1.0
            if _lead(level, blocks) > 0.0:
                lead, led = lead + failures * _lead(level, blocks), led + failures
    if by_level:
        variance = within / freedom
    else:
        variance = (squares - sums * sums / totals.failures) / (totals.failures - 1.0)
    if not 1e-11 < variance < math.inf:
        return 0.0
    found = 0.5 * math.log(variance)
    if by_level and led == totals.failures:
        from_lead = math.log(lead / led / _look_up(family, depth, _column(found), _LEAD))
        if abs(from_lead - found) < 1.0:
            found += (from_lead - found) * _trust(totals.failures / totals.units)
    return found


@inlined
def _trust(fraction: float) -> float:
    return 1.0 - fraction * fraction


@inner
def start(attempt: int, family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> None:
    """Set `climb.point`. Later attempts ignore the stress, and then spread out in the shapes."""
    tally, size, location, groups = blocks.tally, family.size, family.location, 0.0
    for level in range(len(tally)):
        groups += tally[level, FAILURES] > 0.0
    theta, totals = climb.point.theta, blocks.totals
    by_level = attempt == 0 and totals.failures >= 2.0 * groups
    fraction = max(totals.failures, 0.5) / totals.units
    depth = _depth(fraction)
    log_scatter = _log_scatter(by_level, depth, family, blocks)
    log_scatter += 1.0 if attempt == 2 else -1.0 if attempt == 3 else 0.0
    scatter, column = math.exp(log_scatter), _column(log_scatter)

    # Each history's own estimate of the location, regressed on the design.
    for i in range(size):
        theta[i] = 0.0
    pooled, gain = 0.0, _look_up(family, depth, column, _GAIN) if location else 1.0
    here = depth
    for level in range(len(tally)):
        weight = tally[level, FAILURES]
        if weight > 0.0:
            if by_level and weight != fraction * tally[level, UNITS]:
                fraction = weight / tally[level, UNITS]
                here = _depth(fraction)
            centre = _look_up(family, here, column, _MEAN) * scatter
            if by_level and _lead(level, blocks) > 0.0:
                surprise = _lead(level, blocks) - _look_up(family, here, column, _LEAD) * scatter
                centre -= _trust(fraction) * surprise
            offset = blocks.design[level, family.offset] * (family.offset_local == 0)
            shift = gain * (tally[level, SUM] - weight * (centre + offset))
            pooled += shift / totals.failures
            for i in range(size):
                if family.owner[i] == location:
                    theta[i] += shift * blocks.design[level, i]
    if attempt == 0 and factor_design(FAILURES, 0, family, blocks, pins, climb.factor):
        solve(climb.factor, size, theta)
    else:
        for i in range(size):
            theta[i] = pooled if i == family.baseline[location] else 0.0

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
    depth = _depth(max(totals.failures, 0.5) / totals.units)
    log_scatter = _log_scatter(False, depth, family, blocks)
    mean = _look_up(family, depth, _column(log_scatter), _MEAN) * math.exp(log_scatter)
    theta[family.baseline[0]] += mean - family.trial_means[trial, int(depth + 0.5)]
    for a in range(FIRST_SHAPE, family.locals):
        theta[family.baseline[a]] = family.trial_shapes[trial, a]
