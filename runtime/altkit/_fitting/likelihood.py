"""The log-likelihood and its derivatives, at any values of the parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._inference.fitted import parameter_names, side_by_side
from altkit._protocol.changes import Changes
from altkit._solving.observed import Observed

from .request import Request, Values, by_mode, models_of, read_options


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The log-likelihood at given values, its gradient, and minus its Hessian.

    The derivatives are in the model's own parameters, in the order of `names`.
    """

    names: tuple[str, ...]
    loglik: float
    score: Floats
    information: Floats


def likelihood(
    data: object,
    model: object,
    values: Values,
    *,
    profile: object = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    ramp: bool = False,
    period: float | None = None,
    failure_mode: str | None = None,
    **reading: object,
) -> Likelihood:
    """The log-likelihood, score and observed information at any parameter values.

    With several failure modes, a parameter is named "MODE.NAME". The other arguments are those of
    `fit`.
    """
    changes = Changes(profile, switch_after, switch_at, ramp, period)
    options, (common, own_models) = read_options(reading), models_of(model, failure_mode)
    request = Request(common, changes, options, None, failure_mode, own_models)
    modes = request.sample(request.read(data)).modes
    if None in modes:
        return _at(modes[None], values, "values")
    names = {str(mode): observed.structure.names for mode, observed in modes.items()}
    shared = by_mode(values, names, "values", list(names))
    found = {mode: _at(modes[mode], own, f"values.{mode}") for mode, own in shared.items()}
    return Likelihood(
        tuple(parameter_names({mode: modes[mode].structure for mode in found})),
        sum(each.loglik for each in found.values()),
        np.concatenate([each.score for each in found.values()]),
        side_by_side([each.information for each in found.values()]),
    )


def _at(observed: Observed, given: Mapping[str, object], where: str) -> Likelihood:
    structure, means = observed.structure, observed.problem.means()[0]
    values = structure.checked(given, where, whole=True)
    theta = structure.coefficients(values, means)
    observed = observed.suited_to(theta)
    observed.verify(theta)
    found = observed.problem.evaluate(theta[None, None])
    loglik, gradient, information = (each[0, 0] for each in found)
    if not np.isfinite(loglik):
        raise InputError(
            "At these values the data are impossible, or so unlikely that the log-likelihood or a "
            "derivative leaves the range of floating-point numbers. Check the values and the unit "
            "of time."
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
        tuple(structure.names), float(loglik), score * rate, (information + information.T) / 2
    )
