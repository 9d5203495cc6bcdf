"""The plain records inside a fit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from altkit._arrays import Floats
from altkit._engine.layout import Fits
from altkit._models.structure import Structure
from altkit._targets.confidence import Confidence
from altkit._targets.target import Parameter, Target, parameters

from .estimate import Intervals
from .observed import Observed
from .problem import Problem, coefficients, to_scaled


@dataclass(frozen=True, eq=False)
class Solved:
    """Data sets under one model, and their fits."""

    problem: Problem
    fits: Fits

    @property
    def structure(self) -> Structure:
        return self.problem.structure

    @cached_property
    def thetas(self) -> Floats:
        """Data sets x coefficients, on the design as it was given."""
        return coefficients(self.structure, self.fits)

    @property
    def parameters(self) -> list[Parameter]:
        return parameters(self.structure, self.problem.means()[0])


@dataclass(frozen=True, eq=False)
class Part(Solved):
    """One data set's fit for one failure mode, or for all its failures."""

    observed: Observed
    mode: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def theta(self) -> Floats:
        return self.thetas[0]

    @property
    def free(self) -> int:
        return self.structure.size - len(self.problem.fixed)


class Estimator(Protocol):
    """What answers in place of the likelihood's maximum. `fitted` may hold only some modes."""

    @property
    def interval(self) -> str:
        """The name of its bounds, for the document."""

    def intervals(
        self, fitted: "Fitted", targets: Sequence[Target], confidence: Confidence
    ) -> Intervals: ...

    def covariance(self, fitted: "Fitted") -> Floats:
        """Of one part's parameters, on their natural scale."""


@dataclass(frozen=True, eq=False)
class Fitted:
    """A part for each failure mode, or just one. Its targets take their thetas end to end."""

    parts: tuple[Part, ...]
    estimator: Estimator | None = None
    entries: Mapping[str, object] = field(default_factory=dict)  # more for the document
    bound: str | None = None  # the side that is given when a question names none

    @property
    def structures(self) -> list[Structure]:
        return [part.structure for part in self.parts]

    @property
    def theta(self) -> Floats:
        return np.concatenate([part.theta for part in self.parts])

    @property
    def loglik(self) -> float:
        return sum(float(part.fits.loglik[0]) for part in self.parts)

    def only(self, modes: Iterable[str | None]) -> "Fitted":
        kept = set(modes)
        return replace(self, parts=tuple(part for part in self.parts if part.mode in kept))


class Measured(NamedTuple):
    """Unbounded values and standard errors, data sets x targets. NaN where there is none."""

    value: Floats
    se: Floats
    slope: Floats  # in the centred and scaled coefficients, end to end


def measure(parts: Sequence[Solved], targets: Sequence[Target]) -> Measured:
    """The delta method. The parts' likelihoods multiply, so their estimates are independent."""
    sizes = [part.structure.size for part in parts]
    shape = len(parts[0].fits.loglik), len(targets)
    value, se, slope = np.empty(shape), np.empty(shape), np.empty((*shape, sum(sizes)))
    for k, target in enumerate(targets):
        if isinstance(target, Parameter):
            (part,), i = parts, target.index
            fits = part.fits
            value[:, k], se[:, k], slope[:, k] = fits.value[:, i], fits.se[:, i], fits.slope[:, i]
            continue
        with np.errstate(all="ignore"):
            value[:, k], gradient = target.evaluate(np.hstack([part.thetas for part in parts]))
            variance, first = np.zeros(len(value)), 0
            for part, size in zip(parts, sizes, strict=True):
                own, covariance = slice(first, first + size), part.fits.covariance
                g = slope[:, k, own] = to_scaled(part.structure, part.fits, gradient[:, None, own])[
                    :, 0
                ]
                share = np.einsum("si,sij,sj->s", g, covariance, g)
                # What fixed parameters settle has a variance of zero, but for rounding.
                noise = 1e-13 * (g * g).sum(axis=1) * np.einsum("sii->s", np.abs(covariance))
                variance += np.where(share <= noise, 0.0, share)
                first += size
            se[:, k] = np.where(np.isfinite(value[:, k]), np.sqrt(variance), np.nan)
    return Measured(value, se, slope)
