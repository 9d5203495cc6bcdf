"""The things that get intervals. Each lives on an unbounded scale, where it is nearer to normal."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import log, log1p
from typing import ClassVar

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._models.domain import Domain
from altkit._models.structure import Structure

from . import mean
from .duty_cycle import Cycled
from .lives import Life, Sloped, Steady

_AT_ONCE = 1 << 18  # points in one pass, so that memory does not grow with the data sets


@dataclass(frozen=True, eq=False)
class Target(ABC):
    """A function of the coefficients. Unless it says otherwise, its unbounded scale is its log."""

    name: str

    falls: ClassVar[bool] = False  # whether the natural value falls as the unbounded one rises
    feared: ClassVar[bool] = False  # whether the cautious bound is the upper one

    @abstractmethod
    def of(self, theta: Floats) -> Sloped:
        """`evaluate`, for a limited number of rows of coefficients."""

    @property
    def points(self) -> int:
        """The work for one row."""
        return 1

    def evaluate(self, theta: Floats) -> Sloped:
        """The unbounded value and its gradient, for `theta[..., size]`.

        The value is NaN where there is none, and infinite for a life that never ends.
        """
        rows, most = theta.reshape(-1, theta.shape[-1]), max(1, _AT_ONCE // self.points)
        with np.errstate(all="ignore"):
            parts = [self.of(rows[k : k + most]) for k in range(0, max(len(rows), 1), most)]
        value, gradient = (
            parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
        )
        return value.reshape(theta.shape[:-1]), gradient.reshape(theta.shape)

    def miss(self, theta: Floats, value: Floats) -> Sloped:
        """A smooth function that is zero where the target has this value, and rises with it."""
        found, gradient = self.evaluate(theta)
        return found - value, gradient

    def natural(self, free: Numbers) -> Floats:
        return np.exp(free)

    def slope(self, free: Numbers) -> Floats:
        """The size of the derivative of `natural`."""
        return np.exp(free)


@dataclass(frozen=True, eq=False)
class Parameter(Target):
    structure: Structure
    index: int
    means: Floats  # of the centred columns, over the units on test

    @property
    def domain(self) -> Domain:
        return self.structure.parameters[self.index].domain

    def of(self, theta: Floats) -> Sloped:
        value, jacobian = self.structure.unbounded(theta, self.means)
        return value[:, self.index], jacobian[:, self.index]

    def natural(self, free: Numbers) -> Floats:
        return self.domain.natural(np.asarray(free))

    def slope(self, free: Numbers) -> Floats:
        return np.asarray(self.domain.slope(self.natural(free)))


def parameters(structure: Structure, means: Floats) -> list[Parameter]:
    return [Parameter(name, structure, k, means) for k, name in enumerate(structure.names)]


@dataclass(frozen=True, eq=False)
class Linear(Target):
    """A time scale, or the ratio of two."""

    x: Floats  # what multiplies each coefficient, and then a constant

    def of(self, theta: Floats) -> Sloped:
        return theta @ self.x[:-1] + self.x[-1], np.tile(self.x[:-1], (len(theta), 1))


@dataclass(frozen=True, eq=False)
class OfLife(Target):
    life: Life

    @property
    def points(self) -> int:
        return self.life.steps


@dataclass(frozen=True, eq=False)
class Quantile(OfLife):
    p: float

    @property
    def hazard(self) -> float:
        return -log1p(-self.p)

    def of(self, theta: Floats) -> Sloped:
        return self.life.log_time(theta, self.hazard)

    def miss(self, theta: Floats, value: Floats) -> Sloped:
        with np.errstate(all="ignore"):
            log_hazard, gradient = self.life.log_hazard(theta, value)
        return log(self.hazard) - log_hazard, -gradient


@dataclass(frozen=True, eq=False)
class Reliability(OfLife):
    """Its unbounded value is the log of the cumulative hazard."""

    time: float
    falls = True

    def of(self, theta: Floats) -> Sloped:
        return self.life.log_hazard(theta, log(self.time))

    def natural(self, free: Numbers) -> Floats:
        return np.exp(-np.exp(free))

    def slope(self, free: Numbers) -> Floats:
        return np.exp(free - np.exp(free))


@dataclass(frozen=True, eq=False)
class FailureRate(OfLife):
    time: float
    feared = True

    def of(self, theta: Floats) -> Sloped:
        return self.life.log_rate(theta, log(self.time))


@dataclass(frozen=True, eq=False)
class Mean(OfLife):
    @property
    def points(self) -> int:
        return mean.points(self.life)

    def of(self, theta: Floats) -> Sloped:
        return mean.log_mean(self.life, theta)


@dataclass(frozen=True, eq=False)
class Threshold(OfLife):
    """The time before which no unit fails."""

    life: Steady

    def of(self, theta: Floats) -> Sloped:
        return self.life.structure.log_edge(theta, self.life.x, side=0)


@dataclass(frozen=True, eq=False)
class CycledScale(OfLife):
    """The time in which a duty cycle uses up one time scale of exposure."""

    life: Cycled

    def of(self, theta: Floats) -> Sloped:
        return self.life.log_scale(theta)

    def miss(self, theta: Floats, value: Floats) -> Sloped:
        with np.errstate(all="ignore"):
            log_exposure, gradient = self.life.log_exposure(theta, value)
        return -log_exposure, -gradient
