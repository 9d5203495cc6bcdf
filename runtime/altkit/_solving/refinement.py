"""Fit under ramps: solve on a grid, check its exposure at the estimate, and refine."""

from collections.abc import Iterator, Sequence

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._engine import layout
from altkit._engine.layout import Fits, Rows
from altkit._protocol.course import ACCURACY, Course
from altkit._protocol.histories import part_of

from .problem import Problem, coefficients, refuse
from .solver import solve

_ROUNDS = 3
_DRIFTING = (layout.RUNAWAY, layout.STUCK)
_FINAL = (layout.BAD_ROW, layout.NO_FAILURES)  # no grid can change these verdicts


def problem_on(course: Course, rows: Rows, fixed: dict[str, float], batch: bool = False) -> Problem:
    """A `batch` is solved eight data sets at once, unless there is no room for so many."""
    return Problem(
        course.structure, *course.lay_out(rows), fixed, batch=batch and not course.logged
    )


def _attempt(
    course: Course, rows: Rows, fixed: dict[str, float], batch: bool = False
) -> tuple[Fits, Floats, Floats]:
    """The fits, their thetas, and the error in exposure there, which is NaN with no estimate."""
    problem = problem_on(course, rows, fixed, batch)
    fits = solve(problem)
    drifting = np.isin(fits.verdict, _DRIFTING) & course.lone_ramp(rows) & (not fixed)
    refuse(fits, drifting, layout.RIDGE)
    thetas, found = coefficients(course.structure, fits), fits.verdict == layout.CONVERGED
    error = course.error(rows, problem.histories, np.where(found[:, None], thetas, 0.0))
    return fits, thetas, np.where(found, np.nan_to_num(error, nan=np.inf), np.nan)


def refined(course: Course, rows: Rows, fixed: dict[str, float]) -> Course:
    """The course with grids that suit one data set's estimate, if it has one."""
    for guess in course.guesses():
        if not course.approximate:
            return guess
        theta = coefficients(course.structure, solve(problem_on(guess, rows, fixed)))[0]
        if np.isfinite(theta).all():
            return _closing_in(course, rows, fixed, theta)[0]
    return guess


def _closing_in(
    course: Course, rows: Rows, fixed: dict[str, float], theta: Floats
) -> tuple[Course, Fits, Floats]:
    for _ in range(_ROUNDS):
        course = course.around(theta, wide=True)
        fits, (theta,), error = _attempt(course, rows, fixed)
        if not error[0] > ACCURACY:
            break
    return course, fits, error


def solve_all(
    guesses: Sequence[Course], rows: Rows, fixed: dict[str, float]
) -> Iterator[tuple[Ints, Fits]]:
    """Some data sets' numbers, and their fits. A later fit of a data set replaces an earlier one.

    Each data set goes through the same grids whatever its neighbours are.
    """
    left = np.arange(max(len(column) for column in rows if column is not None))
    for guess in guesses:
        fits, thetas, error = _attempt(guess, part_of(rows, left), fixed, batch=True)
        yield left, fits
        again = ~(error <= ACCURACY) & ~np.isin(fits.verdict, _FINAL)
        left, thetas, error = left[again], thetas[again], error[again]
        if not len(left):
            return
    for own, theta in zip(left[error > 0, None], thetas[error > 0], strict=True):
        _, fits, miss = _closing_in(guesses[0], part_of(rows, own), fixed, theta)
        refuse(fits, miss > ACCURACY, layout.STUCK)
        yield own, fits
