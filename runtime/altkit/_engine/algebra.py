"""Small symmetric systems, by L D L'."""

from typing import Any

from altkit_lanes.jit import inner


@inner
def factorise(work: Any, size: int, floor: float, drop: bool) -> int:
    """Factor `work.information`. Return the first column that is not positive, or -1.

    Such a column takes the size of its pivot, so that a step still climbs. A pivot within `floor`
    of nothing is raised to it, or with `drop` left out. `work.pivot` gets the reciprocals.
    """
    matrix, factor, pivot = work.information, work.factor, work.pivot
    faulty = -1
    for i in range(size):
        diagonal = matrix[i, i]
        for j in range(i):
            entry = matrix[i, j]
            for k in range(j):
                entry -= factor[k, i] * factor[j, k]
            factor[j, i] = entry  # the upper triangle holds D L'
            factor[i, j] = entry * pivot[j]
            diagonal -= entry * entry * pivot[j]
        least = floor + 1e-13 * abs(matrix[i, i])
        if faulty < 0 and not diagonal > least:
            faulty = i
        pivot[i] = 0.0 if drop and not abs(diagonal) > least else 1.0 / max(abs(diagonal), least)
    return faulty


@inner
def solve(work: Any, size: int) -> None:
    """Replace `work.step` by the factored matrix's inverse times it."""
    factor, x = work.factor, work.step
    for i in range(size):
        value = x[i]
        for j in range(i):
            value -= factor[i, j] * x[j]
        x[i] = value
    for i in range(size - 1, -1, -1):
        value = x[i] * work.pivot[i]
        for j in range(i + 1, size):
            value -= factor[j, i] * x[j]
        x[i] = value


@inner
def copy(source: Any, target: Any, size: int) -> None:
    for i in range(size):
        target[i] = source[i]
