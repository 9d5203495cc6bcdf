"""Centre and scale the design, so that a step of 1 means much the same in any coefficient.

All here serves one data set, or eight.
"""

import math

from altkit._arrays import Floats
from altkit_lanes.jit import inner
from altkit_lanes.linking import linked
from altkit_lanes.records import Record
from altkit_lanes.vector import larger, where

from .algebra import Factor, factorise
from .blocks import REACHED, Blocks
from .layout import Family, Readout, Vector
from .pins import Pins


class Scaling(Record):
    """A column of the design becomes (x - centre) * unit."""

    centre: Vector
    unit: Vector


@inner
def standardise(family: Family, blocks: Blocks, scaling: Scaling) -> None:
    """Change `blocks.design`. The weights are the units that reach each level.

    The columns of a local that has no constant are scaled, and not centred.
    """
    tally, design = blocks.tally, blocks.design
    for i in range(family.size):
        scaling.centre[i], scaling.unit[i] = 0.0, 1.0
        baseline = family.baseline[family.owner[i]]
        if i == baseline:
            continue
        weight = centre = variance = 0.0
        for level in range(len(tally)):
            weight += tally[level, REACHED]
            centre += tally[level, REACHED] * design[level, i]
        centre = centre / weight if baseline >= 0 else 0.0
        for level in range(len(tally)):
            design[level, i] -= centre
            variance += tally[level, REACHED] * design[level, i] * design[level, i]
        scatter = math.sqrt(variance / weight)
        unit = 1.0 / where(scatter > 1e-12 * abs(centre), scatter, larger(abs(centre), 1.0))
        scaling.centre[i], scaling.unit[i] = centre, unit
        for level in range(len(tally)):
            design[level, i] = where(tally[level, REACHED] > 0.0, design[level, i] * unit, 0.0)


@linked
def standardise_readout(raw: Readout, family: Family, scaling: Scaling, readout: Readout) -> None:
    """Copy a readout into the centred and scaled coefficients."""
    readout.kind, readout.log_time, readout.value = raw.kind, raw.log_time, raw.value
    for i in range(family.size):
        constant = raw.row[larger(family.baseline[family.owner[i]], 0)]
        readout.row[i] = (raw.row[i] - scaling.centre[i] * constant) * scaling.unit[i]
    readout.row[family.size] = raw.row[family.size]


@inner
def standardise_theta(family: Family, scaling: Scaling, theta: Floats) -> None:
    """Change coefficients of the design as it was given to the centred and scaled ones."""
    for i in range(family.size):
        theta[larger(family.baseline[family.owner[i]], 0)] += theta[i] * scaling.centre[i]
    for i in range(family.size):
        theta[i] /= scaling.unit[i]


@inner
def factor_design(
    weights: int, pinned: int, family: Family, blocks: Blocks, pins: Pins, factor: Factor
) -> bool:
    """Factor X'WX, with a column of the tally as weights. Return whether it has full rank.

    Each of the first `pinned` pins counts as one more level: it settles its own direction.
    A column that depends on those before it gets a pivot of 0.
    """
    size, tally, design = family.size, blocks.tally, blocks.design
    for i in range(size):
        for j in range(i + 1):
            entry = 0.0
            if family.owner[i] == family.owner[j]:
                for level in range(len(tally)):
                    entry += tally[level, weights] * design[level, i] * design[level, j]
                for k in range(pinned):
                    row, length = pins.held[k].row, 0.0
                    for column in range(size):
                        length += row[column] * row[column]
                    entry += row[i] * row[j] / length
            factor.lower[i, j] = entry
    floor = larger(1e-11, 1e-15 * blocks.totals.units)
    return factorise(factor.lower, size, floor, True, factor)
