"""Fit one data set, or evaluate its likelihood."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from altkit import _cautions
from altkit._errors import InputError, NoEstimateError
from altkit._io.reading import ReadOptions
from altkit._models.model import Model, as_model

from .observed import Observed, read
from .problem import coefficients
from .reasons import explain, status_of
from .result import Fit


def read_options(reading: Mapping[str, Any]) -> ReadOptions:
    known = ReadOptions.__dataclass_fields__
    if unknown := [name for name in reading if name not in known]:
        raise TypeError(f"Unexpected keyword argument {unknown[0]!r}.")
    return ReadOptions(**reading)


def _observe(
    data: Any, model: Model, schedule: tuple[Any, Any, Any], fixed: Any, reading: Mapping[str, Any]
) -> Observed:
    return Observed.of(*read(data, model, *schedule, read_options(reading)), model, fixed)


def fit(
    data: Any,
    model: Any,
    *,
    profile: Any = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    fixed: Mapping[str, float] | None = None,
    **reading: Any,
) -> Fit:
    """Fit a model by maximum likelihood, or raise NoEstimateError with the reason.

    data: a path, a pandas or Polars frame, or a mapping of arrays.
    model: a Model, or the name of a distribution or of a named model.
    profile: the stress steps, in any form that `data` takes.
    switch_after, switch_at: a PALT's switch, as a number of failures or as a time.
    fixed: parameters to hold at given values.
    reading: `columns`, `sheet`, `profile_sheet`, `decimal` and `encoding`, to settle how a
        table is read.
    """
    result = fit_observed(
        _observe(data, as_model(model), (profile, switch_after, switch_at), fixed, reading)
    )
    _cautions.announce(result.warnings)
    return result


def fit_observed(observed: Observed) -> Fit:
    structure, fits = observed.structure, observed.problem.solve()
    if verdict := int(fits.verdict[0]):
        reason = explain(structure, verdict, int(fits.culprit[0]), observed.stepped)
        raise NoEstimateError(status_of(verdict), reason)
    notes = (observed.schedule.profile or observed.data).notes
    warnings = (
        *_cautions.about_units(structure, observed.stress, notes),
        *_cautions.about_groups(observed.data, observed.schedule.profile),
        *_cautions.about_failures(observed.totals[1], structure.size - len(observed.problem.fixed)),
        *_cautions.about_direction(structure, coefficients(structure, fits)[0], observed.stress),
    )
    return Fit(structure.model, "converged", float(fits.loglik[0]), warnings, observed, fits)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The log-likelihood at given values, its gradient, and minus its Hessian.

    The derivatives are in the model's own parameters, in the order of `names`.
    """

    names: tuple[str, ...]
    loglik: float
    score: Any
    information: Any


def likelihood(
    data: Any,
    model: Any,
    values: Mapping[str, float],
    *,
    profile: Any = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    **reading: Any,
) -> Likelihood:
    """The log-likelihood, score and observed information at any parameter values.

    The other arguments are those of `fit`.
    """
    observed = _observe(data, as_model(model), (profile, switch_after, switch_at), None, reading)
    structure, means = observed.structure, observed.problem.means()[0]
    values = structure.checked(values, "values", whole=True)
    theta = structure.coefficients(values, means)
    loglik, gradient, information = observed.problem.derivatives(theta)
    if np.isnan(loglik):
        raise InputError(
            "At these values the data are so unlikely that the log-likelihood or a derivative "
            "leaves the range of floating-point numbers. Check the values and the unit of time."
        )
    # The chain rule, run backwards: from the coefficients to the unbounded parameters, and on.
    _, first, second = structure.chain(theta, means)
    inverse = np.linalg.inv(first)
    score = inverse.T @ gradient
    information = inverse.T @ (information + np.tensordot(score, second, 1)) @ inverse
    pairs = [(p.domain, values[p.name]) for p in structure.parameters]
    rate = np.array([1 / domain.slope(value) for domain, value in pairs])
    bend = np.array([domain.bend(value) for domain, value in pairs])
    information = information * np.outer(rate, rate) - np.diag(score * bend)
    return Likelihood(
        tuple(structure.names), loglik, score * rate, (information + information.T) / 2
    )
