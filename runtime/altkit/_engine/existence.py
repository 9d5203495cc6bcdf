"""Reasons, seen in the layout of the data alone, for which there can be no estimate."""

from typing import Any

from altkit_lanes.jit import inner

from .algebra import factorise
from .layout import (
    COLLINEAR,
    CONVERGED,
    FAILED,
    FAILURES,
    MAY_FAIL,
    NO_FAILURES,
    ONE_SIDED,
    REACHED,
    UNBOUNDED,
    UNITS,
)


@inner
def factor_design(weights: int, family: Any, blocks: Any, work: Any) -> int:
    """Factor X'WX, with a column of the tally as weights. Return a dependent column, or -1.

    A pin counts as one more level: it settles its own direction.
    """
    size, levels = family.size, len(blocks.tally)
    for i in range(size):
        for j in range(i + 1):
            entry = 0.0
            if family.owner[i] == family.owner[j]:
                for level in range(levels):
                    if blocks.tally[level, weights] > 0.0:
                        product = blocks.design[level, i] * blocks.design[level, j]
                        entry += blocks.tally[level, weights] * product
                for k in range(work.pins if weights != FAILURES else 0):
                    row, length = blocks.pins[k].row, 0.0
                    for column in range(size):
                        length += row[column] ** 2
                    entry += row[i] * row[j] / length
            work.information[i, j] = entry
    return factorise(work, size, max(1e-11, 1e-15 * work.units), True)


@inner
def _one_sided(column: int, family: Any, blocks: Any, work: Any) -> bool:
    """Whether a direction that leaves the failures' levels alone favours every other level."""
    direction = work.step
    for i in range(column, -1, -1):
        direction[i] = 1.0 if i == column else 0.0
        for j in range(i + 1, column + 1):
            direction[i] -= work.factor[j, i] * direction[j]
    above = below = False
    for level in range(len(blocks.tally)):
        if blocks.tally[level, REACHED] > 0.0:
            change = 0.0
            for i in range(column + 1):
                change += blocks.design[level, i] * direction[i]
            above |= change > 1e-6
            below |= change < -1e-6
    return above != below


@inner
def _spike_at_switch(family: Any, blocks: Any) -> bool:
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
def obstacle(family: Any, blocks: Any, work: Any) -> int:
    """Why there can be no estimate, or CONVERGED if nothing shows yet."""
    if work.failures == 0.0 and (work.pins < family.size or work.units == 0.0):
        return NO_FAILURES
    if factor_design(MAY_FAIL, family, blocks, work) >= 0:
        for column in range(family.size):
            if work.pivot[column] == 0.0 and _one_sided(column, family, blocks, work):
                work.culprit = column
                return ONE_SIDED
        work.culprit = factor_design(REACHED, family, blocks, work)
        if work.culprit >= 0:
            return COLLINEAR
    if family.concentrates and not work.pins and _spike_at_switch(family, blocks):
        return UNBOUNDED
    return CONVERGED
