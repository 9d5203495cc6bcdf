"""Fit a long data set in which few rows share a stress.

Sorted into blocks, each row would pay for a block's tables and a kernel call. So the guarded
solver fits a sample, and a few Newton steps on all the rows, read in place, go on from there.
"""

from dataclasses import replace

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._engine.chain import Point
from altkit._engine.columns import add_rows
from altkit._engine.layout import CONVERGED, Fits, Histories, Rows
from altkit._engine.newton import TOLERANCE
from altkit_lanes.lockstep import empty

from .abreast import lockstep_records
from .problem import Problem, coefficients, to_scaled

_SAMPLE, _CHUNK = 1 << 13, 1 << 16  # rows
_STEPS = 8


def solve(problem: Problem) -> Fits | None:
    """None unless the maximum is plain. The caller then looks at the whole, under every guard."""
    structure, size, history = problem.structure, problem.structure.size, problem.rows.history
    if history is None or history.min() < 0 or problem.families()[0]["flexible"]:
        return None
    chosen = np.random.default_rng(0).integers(history.shape[1], size=_SAMPLE)
    rows = _cut(problem.rows, chosen)._replace(history=np.arange(_SAMPLE, dtype=np.int32)[None])
    design = problem.histories.design[:, history[0, chosen]]
    histories = Histories(np.arange(_SAMPLE + 1), np.zeros((1, _SAMPLE)), design)
    fits = replace(problem, rows=rows, histories=histories).climb(None, None)
    if fits.verdict[0] != CONVERGED:
        return None

    given, height = np.zeros((3, size + 1)), -np.inf
    given[:, :size], given[2, size] = [fits.theta[0], fits.centre[0], fits.unit[0]], 1.0
    for _ in range(_STEPS):
        sums = _sums(problem, given)
        loglik, gradient, lower = sums[size, size], sums[size, :size], sums[:size, :size]
        rose = np.isfinite(sums).all() and loglik >= height - 1e-12 * abs(height)
        if not (rose and np.linalg.eigvalsh(lower)[0] > 1e-9 * lower.max()):
            return None
        covariance, height = np.linalg.inv(lower + np.tril(lower, -1).T), loglik
        given[0, :size] += covariance @ gradient
        if gradient @ covariance @ gradient < TOLERANCE:
            break
    else:
        return None
    fits.loglik[0], fits.theta[0], fits.covariance[0] = loglik, given[0, :size], covariance
    fits.value[:], slope = structure.unbounded(coefficients(structure, fits), problem.means())
    fits.slope[:] = slope = to_scaled(structure, fits, slope)
    fits.se[:] = np.sqrt(((slope @ covariance) * slope).sum(axis=-1))
    return fits


def _cut(rows: Rows, chosen: slice | Ints) -> Rows:
    return Rows._make(None if column is None else column[:, chosen] for column in rows)


def _sums(problem: Problem, given: Floats) -> Floats:
    width = given.shape[1]
    family, sums = lockstep_records(problem.structure, False, ())[0], np.zeros((width, width))
    point, scratch = empty(((1,), Point.dtype()), ((4, width), float))
    ones = np.ones((1, _CHUNK))
    for first in range(0, problem.rows.time.shape[1], _CHUNK):
        rows = _cut(problem.rows, slice(first, first + _CHUNK))
        ones = ones[:, : rows.time.shape[1]]
        status = ones if rows.status is None else rows.status
        count = ones if rows.count is None else rows.count
        data = replace(problem, rows=rows._replace(status=status, count=count)).data()
        add_rows(data, family, given, (point[0], scratch), sums)
    return sums
