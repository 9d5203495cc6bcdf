"""The log-likelihood of rows that each have their own stress: eight rows' designs in the lanes."""

import math

from altkit._arrays import Floats
from altkit_lanes.jit import entry
from altkit_lanes.lockstep import gather, in_lanes, pick
from altkit_lanes.memory import call, pointer
from altkit_lanes.vector import WIDTH, load, smaller, splat, total, where

from .blocks import Data, is_valid
from .chain import Point, chain, clear, set_locals
from .layout import Family
from .likelihood import reset


@entry
def add_rows(
    data: Data, family: Family, given: Floats, memory: tuple[Point, Floats], sums: Floats
) -> None:
    """Add one data set's terms, under constant stress. A row that is not valid makes them NaN.

    `given` holds theta, and the centre and the unit of each column of the design. `sums` gets the
    information's lower triangle, and in its last row the gradient and the log-likelihood.
    """
    point, scratch = in_lanes(memory[0]), in_lanes(memory[1])
    size, length, cell, loglik = family.size, data.time.shape[1], point.call, splat(0.0)
    x, times, log_times, counts = scratch[0], scratch[1], scratch[2], scratch[3]
    rows = pointer(times, 0), pointer(log_times, 0), pointer(counts, 0)
    local, spans, out = pointer(cell.local, 0), pointer(cell.span, 0), pointer(cell.out, 0)
    cell.span[0], cell.span[1], cell.span[2], cell.span[3] = 0, 1, 1, 2
    clear(cell)
    reset(size, point)
    for i in range(size):
        point.theta[i] = given[0, i]
    for row in range(0, length, WIDTH):
        time = load(pointer(data.time, 0), row, length, data.time[0, row])
        failed = load(pointer(data.status, 0), row, length, 0.0)
        units = load(pointer(data.units, 0), row, length, 0.0)
        level = gather(pointer(data.history, row), 1, smaller(length - row, WIDTH) - 1)
        for i in range(size + 1):
            raw = pick(pointer(data.design, i), level * (size + 1))
            x[i] = (raw - given[1, i]) * given[2, i]
        set_locals(x, family, point)
        counted = (units != 0.0) & (time > 0.0)
        times[0] = times[1] = where(counted, time, 1.0)
        log_times[0] = log_times[1] = math.log(times[0])
        counts[0] = where(counted, units * failed, 0.0)
        counts[1] = where(counted, units - units * failed, 0.0)
        call(family.first_step, (local, rows[0], rows[1], rows[2], spans, out))
        chain(x, 0, family, cell.out, point.gradient, point.information)
        valid = is_valid(time, time, 0.0, failed, units) | (units == 0.0)
        loglik += where(valid, cell.out[0], math.nan)
    sums[size, size] += total(loglik)
    for i in range(size):
        sums[size, i] += total(point.gradient[i])
        for j in range(i + 1):
            sums[i, j] += total(point.information[i, j])
