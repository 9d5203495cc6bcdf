"""The things that get intervals: parameters, quantiles, reliabilities and acceleration factors.

Each is handled on an unbounded scale, where it is nearer to normal, and for many fits at once.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from numbers import Real
from statistics import NormalDist
from typing import Any

import numpy as np

from altkit._engine import layout
from altkit._engine.layout import Fits, ProfileJob
from altkit._errors import InputError
from altkit._models.structure import Structure

from . import fitted
from .problem import Problem, coefficients, to_scaled


@dataclass(frozen=True)
class Target:
    name: str
    kind: str  # parameter, quantile, reliability or ratio
    at: float  # the parameter's position, the probability, or the time
    x: Any = None  # a row of the design; for a ratio, the difference of two

    def natural(self, structure: Structure) -> Callable[[Any], Any]:
        if self.kind == "parameter":
            return structure.parameters[int(self.at)].domain.natural
        return (lambda free: np.exp(-np.exp(free))) if self.kind == "reliability" else np.exp

    def slope(self, structure: Structure, free: Any) -> Any:
        """The size of the derivative of `natural`."""
        value = self.natural(structure)(free)
        if self.kind == "parameter":
            return structure.parameters[int(self.at)].domain.slope(value)
        return np.exp(free - np.exp(free)) if self.kind == "reliability" else value

    def evaluate(self, structure: Structure, theta: Any) -> tuple[Any, Any]:
        """The unbounded value and its gradient, for all but a parameter."""
        if self.kind == "quantile":
            return structure.log_quantile(theta, self.x, self.at)
        if self.kind == "reliability":
            return structure.log_hazard(theta, self.x, np.log(self.at))
        return theta @ self.x[:-1] + self.x[-1], np.broadcast_to(self.x[:-1], theta.shape)


def parameters(structure: Structure) -> list[Target]:
    return [Target(name, "parameter", k) for k, name in enumerate(structure.names)]


def at_use(
    structure: Structure,
    use: Mapping[str, Any] | None,
    quantiles: Sequence[float] = (),
    times: Sequence[float] = (),
) -> list[Target]:
    if use is None and not len(quantiles) and not len(times):
        return []
    x = structure.design(structure.condition(use, "use"))
    for p in quantiles:
        require_between(p, 0, 1, "A quantile is a fraction failed, such as 0.1 for the B10 life")
    for time in times:
        require_between(time, 0, inf, "A mission time must be above 0")
    return [Target(f"quantile({p:g})", "quantile", p, x) for p in quantiles] + [
        Target(f"reliability({time:g})", "reliability", time, x) for time in times
    ]


def require_between(value: Any, low: float, high: float, rule: str) -> None:
    if isinstance(value, bool) or not (isinstance(value, Real) and low < float(value) < high):
        raise InputError(f"{rule}. Got {value!r}.")


def normal_quantile(level: float) -> float:
    require_between(level, 0, 1, "A confidence level is a fraction, such as 0.95")
    return -NormalDist().inv_cdf((1 - level) / 2)


@dataclass(frozen=True)
class Measured:
    """Unbounded values and standard errors, data sets x targets. NaN where there is none."""

    value: Any
    se: Any
    slope: Any  # in the centred and scaled coefficients


def measure(structure: Structure, fits: Fits, targets: Sequence[Target]) -> Measured:
    if targets and not isinstance(targets[0], Target):
        return fitted.measure([fitted.Solved(Problem(structure, None, None), fits)], targets)
    shape = len(fits.loglik), len(targets)
    value, se, slope = np.empty(shape), np.empty(shape), np.empty((*shape, structure.size))
    theta = None
    for k, target in enumerate(targets):
        if target.kind == "parameter":
            i = int(target.at)
            value[:, k], se[:, k], slope[:, k] = fits.value[:, i], fits.se[:, i], fits.slope[:, i]
            continue
        with np.errstate(all="ignore"):
            theta = coefficients(structure, fits) if theta is None else theta
            value[:, k], gradient = target.evaluate(structure, theta)
            slope[:, k] = g = to_scaled(structure, fits, gradient[:, None])[:, 0]
            variance = np.einsum("si,sij,sj->s", g, fits.covariance, g)
            # What fixed parameters settle has a variance of zero, but for rounding.
            noise = 1e-13 * (g * g).sum(axis=1) * np.einsum("sii->s", np.abs(fits.covariance))
            se[:, k] = np.sqrt(np.where(variance <= noise, 0.0, variance))
    return Measured(value, se, slope)


def profile(
    problem: Problem,
    fits: Fits,
    targets: Sequence[Target],
    z: float,
    distances: Any = (np.nan,),
    highest: Any = None,
) -> Any:
    """Unbounded profile-likelihood bounds: data sets x targets x sides x 1.

    With a z of 0, the root of the deviance at each distance, counted in standard errors.
    `highest` is filled with the greatest log-likelihood that each data set showed.
    """
    from altkit._engine.profile import profile_sets

    structure, measured = problem.structure, measure(problem.structure, fits, targets)
    known = structure.readouts(problem.means())
    readouts = np.zeros((len(known), len(targets)), layout.READOUT)
    estimate = measured.value.copy()
    for k, target in enumerate(targets):
        if target.kind == "parameter":
            readouts[:, k] = known[:, int(target.at)]
            continue
        readouts["row"][:, k, : structure.size + 1] = target.x
        if target.kind == "quantile":
            readouts["kind"][:, k] = layout.QUANTILE
            readouts["value"][:, k] = np.log(-np.log1p(-target.at))
        elif target.kind == "reliability":
            readouts["kind"][:, k], readouts["log_time"][:, k] = layout.HAZARD, np.log(target.at)
        else:
            readouts["kind"][:, k] = layout.LINEAR
            estimate[:, k] -= target.x[-1]
    out = np.empty((*estimate.shape, 2, len(distances)))
    out[...] = distances
    covariance = np.ascontiguousarray(measured.slope @ fits.covariance)
    highest = np.empty(len(estimate)) if highest is None else highest
    job = ProfileJob(readouts, estimate, measured.se, covariance, float(z), out, highest)
    profile_sets(*problem.arguments(known), fits, job)
    if not z:
        return out
    bounds = out + (measured.value - estimate)[..., None, None]
    return np.where((measured.se == 0)[..., None, None], measured.value[..., None, None], bounds)
