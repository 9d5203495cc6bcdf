"""From coefficients to local scalars, and the chain rule back. For one data set, or for eight."""

import math
from typing import Annotated

from altkit._arrays import Floats, Ints
from altkit_lanes.jit import inlined, inner
from altkit_lanes.linking import linked
from altkit_lanes.memory import pointer
from altkit_lanes.records import Record
from altkit_lanes.vector import any_of, larger, smaller

from .layout import FIRST_SHAPE, MAX_LOCALS, MAX_PARAMETERS, Family, Matrix, Vector


class Call(Record):
    """What a kernel is given, and what it gives back."""

    local: Annotated[Floats, 2 * MAX_LOCALS]  # and then, for the shapes, their exponentials
    exponent: Annotated[Floats, MAX_LOCALS]  # of those exponentials
    out: Annotated[Floats, (MAX_LOCALS + 1) * (MAX_LOCALS + 2) // 2]
    row: Annotated[Floats, 3]  # a row that is not among the data
    span: Annotated[Ints, 4]
    ends: Annotated[Floats, 2, MAX_PARAMETERS + 1, MAX_PARAMETERS + 1]  # an interval's exposures


class Point(Record):
    """Coefficients, and the log-likelihood's derivatives there."""

    theta: Vector
    gradient: Vector
    information: Matrix
    call: Call


@linked
def clear(cell: Call) -> None:
    for a in range(MAX_LOCALS):
        cell.exponent[a] = math.nan
    for k in range(len(cell.out)):
        cell.out[k] = 0.0


@inlined
def place(a: int, b: int) -> int:
    """Where a kernel puts the derivative in locals a >= b. With b = -1, the first derivative."""
    return ((a + 1) * (a + 2) >> 1) + b + 1


@inner
def set_locals(x: Floats, family: Family, point: Point) -> None:
    """`x` is a row of the design."""
    local, exponent = point.call.local, point.call.exponent
    for a in range(family.locals):
        local[a] = 0.0
    local[family.offset_local] = x[family.offset]
    for i in range(family.size):
        local[family.owner[i]] += x[i] * point.theta[i]
    for a in range(FIRST_SHAPE, family.locals):
        if any_of(local[a] != exponent[a]):  # mostly, all levels share their shapes
            exponent[a], local[MAX_LOCALS + a] = local[a], math.exp(local[a])


@inner
def chain(x: Floats, low: int, family: Family, out: Floats, slope: Floats, bend: Floats) -> None:
    """Add the derivatives through the locals that are linear in the coefficients from `low` on."""
    owner, row = pointer(family.owner, 0), pointer(x, 0)
    for i in range(low, family.size):
        derivatives, entries = pointer(out, place(owner[i], -1)), pointer(bend, i * MAX_PARAMETERS)
        slope[i] += row[i] * derivatives[0]
        for j in range(low, i + 1):
            entries[j] -= row[i] * row[j] * derivatives[1 + owner[j]]


@linked
def chain_exposure(jet: Floats, a: int, x: Floats, low: int, family: Family, point: Point) -> None:
    """Add the derivatives through local `a`, whose own derivatives are in `jet`."""
    out, information = point.call.out, point.information
    slope, curvature = out[place(a, -1)], out[place(a, a)]
    for i in range(family.scale_size):
        point.gradient[i] += slope * jet[i + 1, 0]
        for j in range(i + 1):
            through = curvature * jet[i + 1, 0] * jet[j + 1, 0]
            information[i, j] -= slope * jet[i + 1, j + 1] + through
        for j in range(low, family.size):
            b = family.owner[j]
            mixed = jet[i + 1, 0] * x[j] * out[place(larger(a, b), smaller(a, b))]
            information[larger(i, j), smaller(i, j)] -= 2.0 * mixed if i == j else mixed


@linked
def expose(before: Floats, used: float, x: Floats, size: int, scale: float, jet: Floats) -> None:
    """jet = scale * (before + used), where `used` is proportional to exp(-x . theta)."""
    jet[0, 0] = scale * (before[0, 0] + used)
    for i in range(size):
        jet[i + 1, 0] = scale * (before[i + 1, 0] - used * x[i])
        for j in range(i + 1):
            jet[i + 1, j + 1] = scale * (before[i + 1, j + 1] + used * x[i] * x[j])
