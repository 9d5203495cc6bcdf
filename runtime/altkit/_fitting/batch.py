"""Fit many data sets at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from altkit._arrays import Floats, Ints
from altkit._engine.layout import BAD_SWITCH, Fits
from altkit._models.model import as_model, spec_of
from altkit._models.structure import Structure
from altkit._protocol.changes import Changes
from altkit._protocol.columns import Tests
from altkit._workers import CHUNK_ROWS, on_threads, thread_count

from .problem import natural, refuse
from .reasons import STATUS_NUMBER, STATUSES, explain
from .refinement import problem_on, solve_all


@dataclass(frozen=True, eq=False)
class Batch:
    """The fits of many data sets. Those with no estimate hold NaN.

    `estimates` and `se` are data sets x parameters, in the order of `names`.
    """

    names: tuple[str, ...]
    estimates: Floats = field(repr=False)
    se: Floats = field(repr=False)
    loglik: Floats = field(repr=False)
    _verdicts: Ints = field(repr=False)  # each data set's verdict and culprit
    _structure: Structure = field(repr=False)
    _stepped: bool = field(repr=False)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """Each data set's status, as an array of strings."""
        return np.array(STATUSES)[STATUS_NUMBER[self._verdicts[0]]]

    def reason(self, index: int) -> str:
        """Why a data set has no estimate; empty if it has one."""
        verdict, culprit = self._verdicts[:, index].tolist()
        return explain(self._structure, verdict, culprit, self._stepped)


def fit_batch(
    data: Mapping[str, ArrayLike],
    model: Any,
    *,
    profile: object = None,
    switch_after: ArrayLike | None = None,
    switch_at: ArrayLike | None = None,
    ramp: bool = False,
    period: float | None = None,
    fixed: Mapping[str, float] | None = None,
    workers: int | None = None,
) -> Batch:
    """Fit each of many data sets, in compiled code on all cores.

    A column of `data` is data sets x rows, or one row that all share. Data sets of unequal
    length are lists of arrays, or are padded with rows of count 0. A switch is one value, or one
    for each data set. The other arguments are those of `fit`. A data set with no estimate, or with
    a bad row, gets a status and raises nothing.
    """
    model, changes = as_model(model), Changes(profile, switch_after, switch_at, ramp, period)
    changes.check(spec_of(model), single=False)
    tests = Tests.of(data, model, changes.read(spec_of(model)))
    return _fit_all(
        tests, tests.course.structure.checked(fixed or {}, "fixed", whole=False), workers
    )


def _fit_all(tests: Tests, fixed: dict[str, float], workers: int | None) -> Batch:
    structure, sets = tests.course.structure, tests.sets
    guesses = list(tests.course.guesses()) if tests.course.moving else [tests.course]
    # Chunks play no part in the results, so they are cut to give each thread an equal share.
    threads, total = thread_count(workers), sets * tests.load(guesses[0])
    rounds = ceil(total / (4 * CHUNK_ROWS * threads))
    size = sets if total < CHUNK_ROWS // 4 else ceil(sets / (rounds * threads))
    estimates, se = np.empty((2, sets, structure.size))
    loglik, verdicts = np.empty(sets), np.empty((2, sets), np.int64)

    def keep(chosen: slice | Ints, fits: Fits) -> None:
        estimates[chosen], se[chosen] = natural(structure, fits, fixed)
        loglik[chosen] = np.where(fits.verdict == 0, fits.loglik, np.nan)
        verdicts[0, chosen], verdicts[1, chosen] = fits.verdict, fits.culprit

    def work(chunk: int) -> None:
        chosen = slice(chunk * size, (chunk + 1) * size)
        course, rows, changes = tests.part(chosen, guesses[0])
        if course.approximate:
            for which, fits in solve_all(guesses, rows, fixed):
                keep(chosen.start + which, fits)
            return
        fits = problem_on(course, rows, fixed).solve()
        if changes.switched and not changes.valid.all():
            refuse(fits, ~changes.valid, BAD_SWITCH)
        keep(chosen, fits)

    for _ in on_threads(work, ceil(sets / size), workers):
        pass
    stepped = tests.changes.steps is not None
    return Batch(tuple(structure.names), estimates, se, loglik, verdicts, structure, stepped)
