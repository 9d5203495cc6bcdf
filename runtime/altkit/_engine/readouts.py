"""Functions of the coefficients, with their derivatives. For one data set, or for eight."""

import math

from altkit_lanes.linking import linked
from altkit_lanes.memory import call, pointer
from altkit_lanes.records import Record
from altkit_lanes.vector import larger

from .chain import Point, chain, set_locals
from .layout import LINEAR, Family, Matrix, Readout, Vector


class Reading(Record):
    slope: Vector  # a readout's gradient
    bend: Matrix  # and minus its Hessian


@linked
def read_out(readout: Readout, family: Family, point: Point, reading: Reading) -> float:
    """A readout's value at `point.theta`."""
    x, size, slope, bend = readout.row, family.size, reading.slope, reading.bend
    value = 0.0
    for i in range(size):
        slope[i] = x[i] if readout.kind == LINEAR else 0.0
        value += x[i] * point.theta[i]
        for j in range(i + 1):
            bend[i, j] = 0.0
    if readout.kind == LINEAR:
        return value

    # The hazard comes from the log-likelihood of one survivor.
    set_locals(x, family, point)
    local, row, span, out = point.call.local, point.call.row, point.call.span, point.call.out
    row[0], row[1], row[2] = math.exp(readout.log_time), readout.log_time, 1.0
    span[0] = span[1] = larger(readout.kind, 0)
    span[2], span[3] = 0, 1
    time, log_time, count = pointer(row, 0), pointer(row, 1), pointer(row, 2)
    address = family.curved if readout.kind >= 0 else family.first_step
    call(address, (pointer(local, 0), time, log_time, count, pointer(span, 0), pointer(out, 0)))
    chain(x, 0, family, out, slope, bend)
    if readout.kind >= 0:
        return out[0]
    for i in range(size):
        slope[i] /= out[0]
        for j in range(i + 1):
            bend[i, j] = bend[i, j] / out[0] + slope[i] * slope[j]
    return math.log(-out[0])
