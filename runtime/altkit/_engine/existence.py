"""Reasons, seen in the layout of the data alone, for which there can be no estimate."""

from altkit._arrays import Floats
from altkit_lanes.jit import inner
from altkit_lanes.linking import linked

from .algebra import Factor
from .blocks import FAILED, MAY_FAIL, REACHED, UNITS, Blocks
from .layout import COLLINEAR, CONVERGED, NO_FAILURES, ONE_SIDED, UNBOUNDED, Family
from .newton import Climb
from .pins import Pins
from .scaling import factor_design


@linked
def _one_sided(column: int, blocks: Blocks, factor: Factor, direction: Floats) -> bool:
    """Whether a direction that leaves the failures' levels alone favours every other level."""
    for i in range(column, -1, -1):
        direction[i] = 1.0 if i == column else 0.0
        for j in range(i + 1, column + 1):
            direction[i] -= factor.lower[j, i] * direction[j]
    above = below = False
    for level in range(len(blocks.tally)):
        if blocks.tally[level, REACHED] > 0.0:
            change = 0.0
            for i in range(column + 1):
                change += blocks.design[level, i] * direction[i]
            above |= change > 1e-6
            below |= change < -1e-6
    return above != below


@linked
def _spike_at_switch(family: Family, blocks: Blocks) -> bool:
    """Whether the first of two steps has failures only at its last instant.

    All the probability can then gather at that instant, while the second step, slowed to match,
    fits as well as before.
    """
    tally, spans, used = blocks.tally, blocks.spans, -1
    for h in range(len(blocks.first) - 1):
        if tally[blocks.first[h], UNITS] > 0.0:
            if used >= 0:
                return False
            used = h
    low, steps = blocks.first[used], blocks.first[used + 1] - blocks.first[used]
    if steps < 2 or family.scale_size < 2 or (steps > 2 and tally[low + 2, REACHED] > 0.0):
        return False
    first, stop = spans[4 * low + FAILED, 0], spans[4 * low + FAILED, 1]
    at_switch = 0.0
    for i in range(first, stop):
        if blocks.rows[0, i] < blocks.start[low + 1]:
            return False
        at_switch += blocks.rows[2, i]
    return at_switch == tally[low, MAY_FAIL]


@inner
def obstacle(family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> int:
    """Why there can be no estimate, or CONVERGED if nothing shows yet."""
    totals, factor = blocks.totals, climb.factor
    if totals.failures == 0.0 and (pins.count < family.size or totals.units == 0.0):
        return NO_FAILURES
    if not factor_design(MAY_FAIL, pins.count, family, blocks, pins, factor):
        for column in range(family.size):
            if factor.pivot[column] == 0.0 and _one_sided(column, blocks, factor, climb.step):
                climb.culprit = column
                return ONE_SIDED
        factor_design(REACHED, pins.count, family, blocks, pins, factor)
        for column in range(family.size):
            if factor.pivot[column] == 0.0:
                climb.culprit = column
                return COLLINEAR
    stepped = len(blocks.start) >= len(blocks.first)
    if stepped and family.concentrates and not pins.count and _spike_at_switch(family, blocks):
        return UNBOUNDED
    return CONVERGED
