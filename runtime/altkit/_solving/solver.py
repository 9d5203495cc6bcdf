"""Fit data sets, each by the route that suits its model and its size."""

import numpy as np

from altkit._arrays import Floats, Records
from altkit._engine.layout import Fits

from . import irregular, long_data, verdicts
from .problem import Problem

_LONG = 50_000  # rows


def _is_long(problem: Problem) -> bool:
    """Whether this is a plain fit of one data set, with too many stresses for blocks."""
    length, levels = problem.rows.time.shape[1], problem.histories.design.shape[1]
    if length < _LONG or 16 * levels < length or levels >= len(problem.histories.first):
        return False
    exact = problem.rows.upper is None and problem.rows.entry is None
    many = problem.batch or problem.sets > 1
    return exact and not (many or problem.fixed or problem.structure.irregular)


def solve(problem: Problem, start: Floats | None = None, pins: Records | None = None) -> Fits:
    """Fit each data set.

    `start` holds coefficients, by data set: a peak that they lead to ends the search, and NaN
    is no start. `pins` holds readouts, data sets x pins, which are held at their values.
    """
    if start is None and pins is None and _is_long(problem) and (found := long_data.solve(problem)):
        return found
    if problem.structure.irregular:
        fits = irregular.solve(problem, start, pins, solve)
    else:
        fits = problem.climb(start, pins)
    if np.count_nonzero(fits.verdict):
        verdicts.refine(problem, fits)
    return fits
