"""Small symmetric systems, by L D L'. For one data set, or for eight in lanes."""

from altkit._arrays import Floats
from altkit_lanes.jit import inner
from altkit_lanes.records import Record
from altkit_lanes.vector import larger, where

from .layout import Matrix, Vector


class Factor(Record):
    lower: Matrix  # L; the upper triangle holds D L'
    pivot: Vector  # the reciprocals of D


@inner
def factorise(matrix: Floats, size: int, floor: float, drop: bool, factor: Factor) -> bool:
    """Factor a matrix, which may be `factor.lower`. Return whether it is positive definite.

    A column that is not positive takes the size of its pivot, so that a step still climbs. A pivot
    within `floor` of nothing is raised to it, or with `drop` left out.
    """
    lower, pivot = factor.lower, factor.pivot
    definite = matrix[0, 0] > 0.0
    for i in range(size):
        diagonal = matrix[i, i]
        for j in range(i):
            entry = matrix[i, j]
            for k in range(j):
                entry -= lower[k, i] * lower[j, k]
            lower[j, i] = entry
            lower[i, j] = entry * pivot[j]
            diagonal -= entry * entry * pivot[j]
        least = floor + 1e-13 * abs(matrix[i, i])
        definite &= diagonal > least
        pivot[i] = 1.0 / larger(abs(diagonal), least)
        if drop:
            pivot[i] = where(abs(diagonal) > least, pivot[i], 0.0)
    return definite


@inner
def solve(factor: Factor, size: int, x: Floats) -> None:
    """Replace x by the factored matrix's inverse times it."""
    for i in range(size):
        value = x[i]
        for j in range(i):
            value -= factor.lower[i, j] * x[j]
        x[i] = value
    for i in range(size - 1, -1, -1):
        value = x[i] * factor.pivot[i]
        for j in range(i + 1, size):
            value -= factor.lower[j, i] * x[j]
        x[i] = value


@inner
def copy(source: Floats, target: Floats, size: int) -> None:
    for i in range(size):
        target[i] = source[i]
