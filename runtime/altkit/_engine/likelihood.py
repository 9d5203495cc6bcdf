"""The log-likelihood, score and information: kernels' sums, and the chain rule to coefficients."""

import math
from typing import Any

from altkit_lanes.jit import inlined, inner

from .blocks import columns_of, level_at
from .layout import (
    BEFORE_FIRST,
    FIRST_SHAPE,
    LINEAR,
    MAX_LOCALS,
    MAX_PARAMETERS,
    REACHED,
    call,
    pointer,
)


@inlined
def _at(a: int, b: int) -> int:
    """Where a kernel puts the derivative in locals a >= b. With b = -1, the first derivative."""
    return ((a + 1) * (a + 2) >> 1) + b + 1


@inlined
def _set_locals(x: Any, family: Any, work: Any) -> None:
    """`x` is a row of the design, and ends with the offset."""
    owner, value = 0, x[len(x) - 1]
    work.local[0] = value
    for i in range(family.size):  # the columns are in the order of their owners
        value = x[i] * work.theta[i] + (value if family.owner[i] == owner else 0.0)
        owner = family.owner[i]
        work.local[owner] = value
    for a in range(FIRST_SHAPE, family.locals):
        if work.local[a] != work.exponent[a]:  # mostly, all levels share their shapes
            work.exponent[a], work.local[MAX_LOCALS + a] = work.local[a], math.exp(work.local[a])


@inlined
def _chain(x: Any, low: int, family: Any, out: Any, gradient: Any, information: Any) -> None:
    """Add the derivatives through the locals that are linear in the coefficients from `low` on."""
    owner, row = pointer(family.owner, 0), pointer(x, 0)
    for i in range(low, family.size):
        derivatives, entries = (
            pointer(out, _at(owner[i], -1)),
            pointer(information, i * MAX_PARAMETERS),
        )
        gradient[i] += row[i] * derivatives[0]
        for j in range(low, i + 1):
            entries[j] -= row[i] * row[j] * derivatives[1 + owner[j]]


@inner
def _chain_exposure(jet: Any, a: int, x: Any, low: int, family: Any, work: Any) -> None:
    """Add the derivatives through local `a`, whose own derivatives are in `jet`."""
    out, information = work.out, work.information
    slope, curvature = out[_at(a, -1)], out[_at(a, a)]
    for i in range(family.scale_size):
        work.gradient[i] += slope * jet[i + 1, 0]
        for j in range(i + 1):
            through = curvature * jet[i + 1, 0] * jet[j + 1, 0]
            information[i, j] -= slope * jet[i + 1, j + 1] + through
        for j in range(low, family.size):
            b = family.owner[j]
            mixed = jet[i + 1, 0] * x[j] * out[_at(max(a, b), min(a, b))]
            information[max(i, j), min(i, j)] -= 2.0 * mixed if i == j else mixed


@inner
def _expose(before: Any, used: float, x: Any, size: int, scale: float, jet: Any) -> None:
    """jet = scale * (before + used), where `used` is proportional to exp(-x . theta)."""
    jet[0, 0] = scale * (before[0, 0] + used)
    for i in range(size):
        jet[i + 1, 0] = scale * (before[i + 1, 0] - used * x[i])
        for j in range(i + 1):
            jet[i + 1, j + 1] = scale * (before[i + 1, j + 1] + used * x[i] * x[j])


@inlined
def _sum_rows(address: int, spans: Any, blocks: Any, work: Any) -> None:
    times, log_times, counts = columns_of(blocks)
    call(address, (pointer(work.local, 0), times, log_times, counts, spans, pointer(work.out, 0)))


@inner
def _add_inspected(low: int, high: int, family: Any, blocks: Any, work: Any) -> float:
    """One history's failures between inspections. Under steps, each row has its own mean rates."""
    spans, exposure, size = blocks.spans, blocks.exposure, family.scale_size
    x, loglik = blocks.design[low], 0.0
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
                jet = work.ends[end]
                _expose(exposure[level - low], used, blocks.design[level], size, 1.0 / time, jet)
                work.local[end] = jet[0, 0]
                work.span[2 * end], work.span[2 * end + 1] = first, last if end == kind else first
            _sum_rows(family.inspected, pointer(work.span, 0), blocks, work)
            loglik += work.out[0]
            _chain(x, size, family, work.out, work.gradient, work.information)
            for end in range(2):
                _chain_exposure(work.ends[end], end, x, size, family, work)
            for i in range(size):
                for j in range(i + 1):
                    one, other = work.ends[0, i + 1, 0], work.ends[0, j + 1, 0]
                    mixed = one * work.ends[1, j + 1, 0] + other * work.ends[1, i + 1, 0]
                    work.information[i, j] -= mixed * work.out[_at(1, 0)]
            first = last
    return loglik


@inner
def evaluate(family: Any, blocks: Any, work: Any) -> float:
    """The log-likelihood at `work.theta`, or NaN. Sets the gradient and the information."""
    first, spans, exposure, size = blocks.first, blocks.spans, blocks.exposure, family.size
    for i in range(size):
        work.gradient[i] = 0.0
        for j in range(i + 1):
            work.information[i, j] = 0.0
    loglik = 0.0
    for h in range(len(first) - 1):
        low, high = first[h], first[h + 1]
        key = 4 * low + BEFORE_FIRST
        inspected = spans[key, 0] < spans[key + 1, 1]
        for level in range(low, high):
            if blocks.tally[level, REACHED] == 0.0:
                break
            x, step = blocks.design[level], level - low
            _set_locals(x, family, work)
            if step > 0:
                used = (blocks.start[level] - blocks.start[level - 1]) * exposure[step - 1, 0, 1]
                before, old = exposure[step - 1], blocks.design[level - 1]
                _expose(before, used, old, family.scale_size, 1.0, exposure[step])
                work.local[1] = exposure[step, 0, 0]
            if inspected or level + 1 < high:
                exposure[step, 0, 1] = math.exp(-work.local[0])
            if spans[4 * level, 0] < spans[4 * level + 1, 1]:
                address = family.later_step if step > 0 else family.first_step
                _sum_rows(address, pointer(spans, 8 * level), blocks, work)
                loglik += work.out[0]
                _chain(x, 0, family, work.out, work.gradient, work.information)
                if step > 0:
                    _chain_exposure(exposure[step], 1, x, 0, family, work)
        if inspected:
            loglik += _add_inspected(low, high, family, blocks, work)
    check = loglik
    for i in range(size):
        check += work.gradient[i] + work.information[i, i]
    return loglik if abs(check) < math.inf else math.nan


@inner
def read_out(readout: Any, offset_column: int, family: Any, work: Any) -> float:
    """A readout's value. `work.slope` gets its gradient, and `work.bend` minus its Hessian."""
    x, size, out = readout.row, family.size, work.out
    value = 0.0
    for i in range(size):
        work.slope[i] = x[i] if readout.kind == LINEAR else 0.0
        value += x[i] * work.theta[i]
        for j in range(i + 1):
            work.bend[i, j] = 0.0
    if readout.kind == LINEAR:
        return value

    # The hazard comes from the log-likelihood of one survivor.
    _set_locals(x[: offset_column + 1], family, work)
    point, span = work.point, work.span
    point[0], point[1], point[2] = math.exp(readout.log_time), readout.log_time, 1.0
    span[0] = span[1] = max(readout.kind, 0)
    span[2], span[3] = 0, 1
    row = pointer(point, 0), pointer(point, 1), pointer(point, 2)
    address = family.curved if readout.kind >= 0 else family.first_step
    call(
        address, (pointer(work.local, 0), row[0], row[1], row[2], pointer(span, 0), pointer(out, 0))
    )
    _chain(x, 0, family, out, work.slope, work.bend)
    if readout.kind >= 0:
        return out[0]
    for i in range(size):
        work.slope[i] /= out[0]
        for j in range(i + 1):
            work.bend[i, j] = work.bend[i, j] / out[0] + work.slope[i] * work.slope[j]
    return math.log(-out[0])
