"""The plain records inside a fit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from altkit._arrays import Floats
from altkit._engine.layout import Fits
from altkit._errors import InputError
from altkit._models.parameters import title
from altkit._models.structure import Structure
from altkit._solving.observed import Observed
from altkit._solving.problem import Problem, coefficients, to_scaled
from altkit._solving.refinement import problem_on
from altkit._targets.confidence import Confidence
from altkit._targets.target import Parameter, Target, parameters

from .estimate import Intervals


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

    @property
    def loglik(self) -> float:
        """Of the data as they were seen, whatever was maximised."""
        problem = problem_on(self.observed.course, self.observed.rows, {})
        found = problem.evaluate(self.theta[None, None], derivatives=False)
        return float(found.loglik[0, 0])

    @property
    def covariance(self) -> Floats:
        """Of the parameters, on their natural scale."""
        pairs = zip(self.parameters, self.fits.value[0], strict=True)
        rates = [0.0 if p.name in self.problem.fixed else p.slope(free) for p, free in pairs]
        slope = self.fits.slope[0] * np.array(rates)[:, None]
        product = slope @ self.fits.covariance[0] @ slope.T
        return (product + product.T) / 2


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
    whole: Observed | None = None  # with all its failures, where they were split by mode
    cautions: tuple[str, ...] = ()  # about the data as a whole
    left_out: frozenset[str] = frozenset()  # stresses that only modes no longer here follow

    @property
    def structures(self) -> list[Structure]:
        return [part.structure for part in self.parts]

    @property
    def theta(self) -> Floats:
        return np.concatenate([part.theta for part in self.parts])

    @property
    def by_likelihood(self) -> bool:
        """Whether the estimates are the likelihood's maximum."""
        return self.estimator is None and "estimator" not in self.entries

    @property
    def loglik(self) -> float:
        maximum = self.by_likelihood
        return sum(float(p.fits.loglik[0]) if maximum else p.loglik for p in self.parts)

    @property
    def name(self) -> str:
        return name_of({part.mode: part.structure for part in self.parts})

    @property
    def names(self) -> list[str]:
        """Of the parameters."""
        return parameter_names({part.mode: part.structure for part in self.parts})

    @property
    def warnings(self) -> tuple[str, ...]:
        several = len(self.parts) > 1
        own = (f"Mode {p.mode}: {w}" if several else w for p in self.parts for w in p.warnings)
        return (*self.cautions, *own)

    @property
    def time_unit(self) -> str:
        observed = self.parts[0].observed
        return observed.data.time_unit or (observed.profile.time_unit if observed.profile else "")

    def only(self, modes: Iterable[str | None]) -> "Fitted":
        """With the other modes designed out."""
        kept = set(modes)
        parts = tuple(part for part in self.parts if part.mode in kept)
        lost = {name for each in self.structures for name in each.stresses}
        lost -= {name for part in parts for name in part.structure.stresses}
        return replace(self, parts=parts, left_out=self.left_out | lost)

    def alone(self, mode: str | None) -> "Fitted":
        """One mode, as a plain fit."""
        return replace(self.only([mode]), whole=None)

    def single(self, what: str) -> Part:
        """The part, for something that needs just one, and needs its estimates."""
        if len(self.parts) > 1:
            raise InputError(
                f"{what} belongs to one failure mode, and this fit has {len(self.parts)}. Ask it "
                f"of fit.modes[{self.parts[0].mode!r}], and of each other mode."
            )
        if np.isnan(self.theta).any():
            raise InputError(f"{what} needs estimates, and a test with no failures gives none.")
        return self.parts[0]


def name_of(structures: Mapping[str | None, Structure]) -> str:
    """The model of all modes, or each mode's."""
    names = {mode: str(structure.model) for mode, structure in structures.items()}
    if len(set(names.values())) == 1:
        return next(iter(names.values()))
    return "; ".join(f"{mode}: {name}" for mode, name in names.items())


def parameter_names(structures: Mapping[str | None, Structure]) -> list[str]:
    """Of all modes, end to end. With several, each is "MODE.NAME"."""
    pairs = [(mode, name) for mode, structure in structures.items() for name in structure.names]
    return [title(mode, name) if len(structures) > 1 else name for mode, name in pairs]


def side_by_side(blocks: Sequence[Floats]) -> Floats:
    """A block-diagonal matrix."""
    return np.block(
        [
            [one if i == j else np.zeros((len(one), len(other))) for j, other in enumerate(blocks)]
            for i, one in enumerate(blocks)
        ]
    )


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
                g = to_scaled(part.structure, part.fits, gradient[:, None, own])[:, 0]
                slope[:, k, own] = g
                share = np.einsum("si,sij,sj->s", g, covariance, g)
                # What fixed parameters settle has a variance of zero, but for rounding.
                noise = 1e-13 * (g * g).sum(axis=1) * np.einsum("sii->s", np.abs(covariance))
                variance += np.where(share <= noise, 0.0, share)
                first += size
            se[:, k] = np.where(np.isfinite(value[:, k]), np.sqrt(variance), np.nan)
    return Measured(value, se, slope)
