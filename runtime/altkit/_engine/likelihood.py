"""The log-likelihood, score and information: the kernels' sums, level by level."""

import math

from altkit._arrays import Ints
from altkit_lanes.jit import inlined
from altkit_lanes.linking import linked
from altkit_lanes.memory import call, pointer
from altkit_lanes.vector import any_of, where

from .blocks import BEFORE_FIRST, REACHED, ROWS, Blocks, columns_of, level_at
from .chain import Call, Point, chain, chain_exposure, expose, place, set_locals
from .layout import Family


@inlined
def _sum_rows(address: int, spans: Ints, blocks: Blocks, cell: Call) -> None:
    times, log_times, counts = columns_of(blocks)
    call(address, (pointer(cell.local, 0), times, log_times, counts, spans, pointer(cell.out, 0)))


@inlined
def reset(size: int, point: Point) -> None:
    for i in range(size):
        point.gradient[i] = 0.0
        for j in range(i + 1):
            point.information[i, j] = 0.0


@inlined
def add_steps(low: int, high: int, family: Family, blocks: Blocks, point: Point) -> float:
    """One history's exact failures and survivors. For one data set, or for eight."""
    tally, exposure, cell, loglik = blocks.tally, blocks.exposure, point.call, 0.0
    for level in range(low, high):
        reached = tally[level, REACHED] > 0.0
        if not any_of(reached):
            break
        x, step = blocks.design[level], level - low
        set_locals(x, family, point)
        if step > 0:
            used = (blocks.start[level] - blocks.start[level - 1]) * exposure[step - 1, 0, 1]
            before, old = exposure[step - 1], blocks.design[level - 1]
            expose(before, where(reached, used, 0.0), old, family.scale_size, 1.0, exposure[step])
            cell.local[1] = exposure[step, 0, 0]
        if family.inspected or level + 1 < high:
            exposure[step, 0, 1] = math.exp(-cell.local[0])
        if not any_of(tally[level, ROWS] > 0.0):
            continue
        address = family.later_step if step > 0 else family.first_step
        _sum_rows(address, pointer(blocks.spans, 8 * level), blocks, cell)
        if any_of(tally[level, ROWS] == 0.0):
            for k in range(place(family.locals, -1)):
                cell.out[k] = where(tally[level, ROWS] > 0.0, cell.out[k], 0.0)
        loglik += cell.out[0]
        chain(x, 0, family, cell.out, point.gradient, point.information)
        if step > 0:
            chain_exposure(exposure[step], 1, x, 0, family, point)
    return loglik


@inlined
def if_finite(loglik: float, size: int, point: Point) -> float:
    check = loglik
    for i in range(size):
        check += point.gradient[i] + point.information[i, i]
    return where(abs(check) < math.inf, loglik, math.nan)


@linked
def _add_inspected(low: int, high: int, family: Family, blocks: Blocks, point: Point) -> float:
    """One history's failures between inspections. Under steps, each row has its own mean rates."""
    spans, exposure, size = blocks.spans, blocks.exposure, family.scale_size
    x, loglik, cell = blocks.design[low], 0.0, point.call
    for kind in range(2):
        first, stop = spans[4 * low + BEFORE_FIRST + kind, 0], spans[4 * low + 2 + kind, 1]
        while first < stop:
            last = stop if high - low == 1 else first + 1
            for end in range(2):
                # A failure before the first inspection has no lower end, and any rate will do.
                time = math.exp(blocks.rows[kind * (1 - end), first])
                level = level_at(pointer(blocks.start, 0), low, high, time)
                while blocks.tally[level, REACHED] == 0.0:
                    level -= 1  # rounding put the time just past the last step in use
                used = (time - blocks.start[level]) * exposure[level - low, 0, 1]
                jet = cell.ends[end]
                expose(exposure[level - low], used, blocks.design[level], size, 1.0 / time, jet)
                cell.local[end] = jet[0, 0]
                cell.span[2 * end], cell.span[2 * end + 1] = first, last if end == kind else first
            _sum_rows(family.inspected, pointer(cell.span, 0), blocks, cell)
            loglik += cell.out[0]
            chain(x, size, family, cell.out, point.gradient, point.information)
            for end in range(2):
                chain_exposure(cell.ends[end], end, x, size, family, point)
            for i in range(size):
                for j in range(i + 1):
                    one, other = cell.ends[0, i + 1, 0], cell.ends[0, j + 1, 0]
                    mixed = one * cell.ends[1, j + 1, 0] + other * cell.ends[1, i + 1, 0]
                    point.information[i, j] -= mixed * cell.out[place(1, 0)]
            first = last
    return loglik


@linked
def evaluate(family: Family, blocks: Blocks, point: Point) -> float:
    """The log-likelihood at `point.theta`, or NaN. Sets the gradient and the information."""
    first, spans, loglik = blocks.first, blocks.spans, 0.0
    reset(family.size, point)
    for h in range(len(first) - 1):
        loglik += add_steps(first[h], first[h + 1], family, blocks, point)
        key = 4 * first[h] + BEFORE_FIRST
        if spans[key, 0] < spans[key + 1, 1]:
            loglik += _add_inspected(first[h], first[h + 1], family, blocks, point)
    return if_finite(loglik, family.size, point)
