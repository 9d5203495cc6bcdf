"""Centre and scale the design, so that a step of 1 means much the same in any coefficient."""

import math
from typing import Any

from altkit_lanes.jit import inner

from .layout import REACHED


@inner
def standardise(design: Any, family: Any, blocks: Any, work: Any) -> None:
    """Fill `blocks.design`. The weights are the units that reach each level."""
    tally, size = blocks.tally, family.size
    for i in range(size + 1):
        centre, unit = 0.0, 1.0
        if i < size and i != family.baseline[family.owner[i]]:
            weight = variance = 0.0
            for level in range(len(tally)):
                if tally[level, REACHED] > 0.0:
                    weight += tally[level, REACHED]
                    centre += tally[level, REACHED] * design[level, i]
            centre /= weight
            for level in range(len(tally)):
                if tally[level, REACHED] > 0.0:
                    variance += tally[level, REACHED] * (design[level, i] - centre) ** 2
            scatter = math.sqrt(variance / weight)
            unit = 1.0 / (scatter if scatter > 1e-12 * abs(centre) else max(abs(centre), 1.0))
        if i < size:
            work.centre[i], work.unit[i] = centre, unit
        for level in range(len(tally)):
            blocks.design[level, i] = (design[level, i] - centre) * unit


@inner
def standardise_readout(raw: Any, family: Any, work: Any, readout: Any) -> None:
    """Copy a readout into the centred and scaled coefficients."""
    readout.kind, readout.log_time, readout.value = raw.kind, raw.log_time, raw.value
    for i in range(family.size):
        constant = raw.row[family.baseline[family.owner[i]]]
        readout.row[i] = (raw.row[i] - work.centre[i] * constant) * work.unit[i]
    readout.row[family.size] = raw.row[family.size]
