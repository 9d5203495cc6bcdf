"""Fit many data sets at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from altkit._arrays import Floats, Ints
from altkit._engine.layout import BAD_ROW, BAD_SWITCH, Fits
from altkit._errors import InputError, choices
from altkit._inference.fitted import parameter_names
from altkit._io.reading import ReadOptions
from altkit._models.structure import Structure
from altkit._protocol.changes import Changes
from altkit._protocol.columns import Tests
from altkit._protocol.histories import label_order
from altkit._protocol.recorded import require_spacings
from altkit._solving.problem import natural, refuse
from altkit._solving.reasons import STATUS_NUMBER, STATUSES, explain
from altkit._solving.refinement import problem_on, solve_all
from altkit._solving.solver import solve
from altkit._solving.spacings import spaced
from altkit._workers import CHUNK_ROWS, on_threads, thread_count

from .estimators import BAYES, ML, SPACINGS
from .request import Request, Values, by_mode, models_of

_ESTIMATORS = ML, SPACINGS


class _Verdicts(NamedTuple):
    """One failure mode's, by data set."""

    mode: str | None
    structure: Structure
    stepped: bool
    verdict: Ints
    culprit: Ints

    def reason(self, index: int) -> str:
        verdict, culprit = int(self.verdict[index]), int(self.culprit[index])
        said = explain(self.structure, verdict, culprit, self.stepped)
        if self.mode and verdict == BAD_ROW:
            return f"{said} A failure must also have a cause."
        return f"The mode {self.mode!r} has no estimate. {said}" if said and self.mode else said


@dataclass(frozen=True, eq=False)
class Batch:
    """The fits of many data sets. Those with no estimate hold NaN.

    `estimates` and `se` are data sets x parameters, in the order of `names`. With several failure
    modes the names are "MODE.NAME", and a data set has converged when all its modes have.
    """

    names: tuple[str, ...]
    estimates: Floats = field(repr=False)
    se: Floats = field(repr=False)
    loglik: Floats = field(repr=False)
    _verdicts: tuple[_Verdicts, ...] = field(repr=False)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """Each data set's status, as an array of strings."""
        numbers = [STATUS_NUMBER[each.verdict] for each in self._verdicts]
        return np.array(STATUSES)[reduce(lambda one, other: np.where(one, one, other), numbers)]

    def reason(self, index: int) -> str:
        """Why a data set has no estimate; empty if it has one."""
        return " ".join(filter(None, dict.fromkeys(each.reason(index) for each in self._verdicts)))


def fit_batch(
    data: Mapping[str, ArrayLike],
    model: object,
    *,
    profile: object = None,
    switch_after: ArrayLike | None = None,
    switch_at: ArrayLike | None = None,
    ramp: bool = False,
    period: float | None = None,
    fixed: Values | None = None,
    failure_mode: str | None = None,
    estimator: str = ML,
    workers: int | None = None,
) -> Batch:
    """Fit each of many data sets, in compiled code on all cores.

    A column of `data` is data sets x rows, or one row that all share. Data sets of unequal
    length are lists of arrays, or are padded with rows of count 0. A switch is one value, or one
    for each data set. The other arguments are those of `fit`, but `estimator` cannot be "bayes".
    A data set with no estimate, or with a bad row, gets a status and raises nothing.
    """
    if estimator == BAYES:
        raise InputError('fit_batch does not take estimator="bayes". Use fit, or simulate.')
    if estimator not in _ESTIMATORS:
        raise InputError(f"There is no estimator {estimator!r}. {choices(estimator, _ESTIMATORS)}")
    changes = Changes(profile, switch_after, switch_at, ramp, period)
    common, own_models = models_of(model, failure_mode)
    request = Request(common, changes, ReadOptions(), fixed, failure_mode, own_models)
    modes = _modes(data, request)
    own = {mode: tests.course.structure.names for mode, tests in modes.items() if mode}
    held = by_mode(fixed or {}, own, "fixed", [*own]) if own else {}
    found = [
        _fit_all(mode, tests, held[mode] if mode else fixed or {}, estimator == SPACINGS, workers)
        for mode, tests in modes.items()
    ]
    names = tuple(parameter_names({mode: tests.course.structure for mode, tests in modes.items()}))
    estimates, se, logliks, verdicts = zip(*found, strict=True)
    if len(found) == 1:
        return Batch(names, estimates[0], se[0], logliks[0], verdicts)
    return Batch(names, np.hstack(estimates), np.hstack(se), np.sum(logliks, 0), verdicts)


def _modes(data: object, request: Request) -> dict[str | None, Tests]:
    """Each failure mode's data sets under its model. A plain fit has one mode, named None.

    So has a batch with no failure at all, unless its models name the modes.
    """
    tests = Tests.under(request.models, data, request.changes, request.failure_mode)
    first = tests[request.models[0]]
    if first.causes is None:
        return {mode: tests[model] for mode, model in request.own_models.items()} or {None: first}
    labels = first.causes.labels
    request.check_modes(labels)
    return {
        mode: replace(tests[request.own_models.get(mode, request.models[0])], mode=code)
        for code, mode in sorted(enumerate(labels), key=lambda pair: label_order(pair[1]))
    }


def _fit_all(
    mode: str | None, tests: Tests, given: Values, by_spacings: bool, workers: int | None
) -> tuple[Floats, Floats, Floats, _Verdicts]:
    structure, sets = tests.course.structure, tests.sets
    fixed = structure.checked(given, "fixed", whole=False)
    if by_spacings:
        require_spacings(tests.rows, tests.course)
    guesses = list(tests.course.guesses()) if tests.course.moving else [tests.course]
    # Chunks play no part in the results, so they are cut to give each thread an equal share.
    threads, total = thread_count(workers), sets * tests.load(guesses[0]) * structure.effort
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
        rows = spaced(rows) if by_spacings else rows
        if course.approximate:
            for which, fits in solve_all(guesses, rows, fixed):
                keep(chosen.start + which, fits)
            return
        fits = solve(problem_on(course, rows, fixed, batch=True))
        if changes.switched and not changes.valid.all():
            refuse(fits, ~changes.valid, BAD_SWITCH)
        keep(chosen, fits)

    for _ in on_threads(work, ceil(sets / size), workers):
        pass
    stepped = tests.changes.steps is not None
    return estimates, se, loglik, _Verdicts(mode, structure, stepped, *verdicts)
