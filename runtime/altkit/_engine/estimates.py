"""What is reported from a maximum. For one data set, or for eight."""

import math

from altkit_lanes.jit import inner

from .algebra import solve
from .layout import Family, Readout
from .newton import Climb
from .pins import Pins
from .readouts import read_out
from .scaling import Scaling, standardise_readout


@inner
def invert(size: int, units: float, pins: Pins, climb: Climb) -> None:
    """Replace the information at the point by the covariance, both triangles of it."""
    column, free = climb.step, pins.count < size
    for i in range(size):
        for j in range(size):
            column[j] = 1.0 if i == j else 0.0
        solve(climb.factor, size, column)
        for j in range(size):
            for k in range(pins.count):
                column[j] -= pins.normals[k, i] * pins.normals[k, j] / units
            climb.point.information[i, j] = column[j] if free else 0.0


@inner
def measure(
    raw: Readout, family: Family, scaling: Scaling, pins: Pins, climb: Climb
) -> tuple[float, float]:
    """After `invert`, a readout's value and standard error. `pins.reading` gets its gradient."""
    readout, slope, variance = pins.held[pins.count], pins.reading.slope, 0.0
    standardise_readout(raw, family, scaling, readout)
    value = read_out(readout, family, climb.point, pins.reading)
    for i in range(family.size):
        for j in range(family.size):
            variance += slope[i] * climb.point.information[i, j] * slope[j]
    return value, math.sqrt(variance)
