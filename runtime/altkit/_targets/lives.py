"""The life of a unit in use: at one stress, under several modes, and from an age.

Every method takes `theta[..., size]`, and a second argument that broadcasts against `theta[...]`.
It gives a logarithm, and the gradient of that in theta.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._models.structure import Structure

Sloped = tuple[Floats, Floats]  # a value, and its gradient along one more axis


class Life(ABC):
    steps = 1  # the stress levels that one evaluation works through
    period = 0.0  # of its stress, if that goes round a cycle

    @abstractmethod
    def log_hazard(self, theta: Floats, log_time: Numbers) -> Sloped:
        """The cumulative hazard."""

    @abstractmethod
    def log_rate(self, theta: Floats, log_time: Numbers) -> Sloped:
        """The failure rate."""

    @abstractmethod
    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        """The log time at which the cumulative hazard takes a value.

        It is infinite if that never comes, and NaN if it is before time zero.
        """

    def log_pace(self, theta: Floats, log_time: Numbers) -> Floats:
        """The failure rate that turns an error in the hazard into an error in time."""
        return self.log_rate(theta, log_time)[0]

    def log_time(self, theta: Floats, hazard: Numbers) -> Sloped:
        """`reach`, with its gradient."""
        log_time = self.reach(theta, hazard)
        log_hazard, gradient = self.log_hazard(theta, log_time)
        stretch = np.exp(log_hazard - log_time - self.log_pace(theta, log_time))
        return log_time, -gradient * stretch[..., None]

    def each(self, theta: Floats) -> Iterator[tuple["Life", Floats]]:
        """The life under each failure mode, with its own coefficients."""
        yield self, theta

    def after(self, age: float) -> "Life":
        """What is left to a unit that has lasted to an age."""
        return Remaining(self, age)

    def averaged(self) -> "Life":
        """Without the ripple of a cycle, for an integral over very many of them."""
        return self


class Steady(Life):
    """At the constant stress of one row of the design."""

    def __init__(self, structure: Structure, x: Floats) -> None:
        self.structure, self.x = structure, x

    def log_hazard(self, theta: Floats, log_time: Numbers) -> Sloped:
        return self.structure.log_hazard(theta, self.x, log_time)

    def log_rate(self, theta: Floats, log_time: Numbers) -> Sloped:
        eta, shapes = self.structure.local_values(theta, self.x)
        rate = self.structure.family.curves(log_time - eta, shapes)[1]
        rate[1] += 1  # the kernel's rate is for each unit of exposure
        return rate[0] - eta, self.structure.through_exposure(rate[1:], self.x)

    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        return self.structure.log_reach(theta, self.x, hazard)

    def log_time(self, theta: Floats, hazard: Numbers) -> Sloped:
        eta, shapes = self.structure.local_values(theta, self.x)
        family = self.structure.family
        u = np.log(family.exposure(hazard + 0 * eta, shapes))
        slopes = family.curves(u, shapes)[0][1:]
        return eta + u, self.structure.through_exposure(-slopes / slopes[0], self.x)

    def signed_time(self, theta: Floats, hazard: Numbers) -> Sloped:
        """`log_time` on the natural scale, where a distribution on the whole line is negative."""
        eta, shapes = self.structure.local_values(theta, self.x)
        exposure = self.structure.family.exposure
        used = exposure(hazard + 0 * eta, shapes)
        # The kernels' slopes are in log exposure, which does not reach below zero.
        slopes, step = [-used], 1e-5
        for k, shape in enumerate(shapes):
            above, below = (
                exposure(hazard + 0 * eta, [*shapes[:k], shape + change, *shapes[k + 1 :]])
                for change in (step, -step)
            )
            slopes.append((above - below) / (2 * step))
        gradient = self.structure.through_exposure(np.array(slopes) * np.exp(eta), self.x)
        return used * np.exp(eta), gradient


class Competing(Life):
    """The first of some independent lives. Hazards add, and theta is their thetas end to end."""

    def __init__(self, lives: Sequence[Life], sizes: Sequence[int]) -> None:
        self.lives, self.sizes = lives, sizes
        self.steps = sum(life.steps for life in lives)
        self.period = max(life.period for life in lives)

    def each(self, theta: Floats) -> Iterator[tuple[Life, Floats]]:
        return zip(self.lives, np.split(theta, np.cumsum(self.sizes)[:-1], axis=-1), strict=True)

    def after(self, age: float) -> Life:
        return Competing([life.after(age) for life in self.lives], self.sizes)

    def averaged(self) -> Life:
        return Competing([life.averaged() for life in self.lives], self.sizes)

    def log_hazard(self, theta: Floats, log_time: Numbers) -> Sloped:
        return _log_sum([life.log_hazard(own, log_time) for life, own in self.each(theta)])

    def log_rate(self, theta: Floats, log_time: Numbers) -> Sloped:
        return _log_sum([life.log_rate(own, log_time) for life, own in self.each(theta)])

    def log_pace(self, theta: Floats, log_time: Numbers) -> Floats:
        paces = [life.log_pace(own, log_time) for life, own in self.each(theta)]
        return np.logaddexp.reduce(paces)

    def _first(self, theta: Floats, hazard: Numbers) -> Floats:
        return np.min([life.reach(own, hazard) for life, own in self.each(theta)], axis=0)

    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        """Newton's method, kept between the times at which one mode has all, or its share."""
        goal = np.log(hazard)
        high, low = self._first(theta, hazard), self._first(theta, hazard / len(self.lives))
        # Where some units never fail, the modes may reach together what none reaches alone.
        high = np.where(np.isinf(high) & np.isfinite(low), low + 200, high)
        never = ~(self.log_hazard(theta, high)[0] > goal - 1e-9) & ~np.isnan(high)
        low = np.where(np.isnan(low), high - 60, low)
        at_once = self.log_hazard(theta, low)[0] > goal + 1e-9
        at, last = high, np.inf + high
        for _ in range(120):
            log_hazard = self.log_hazard(theta, at)[0]
            above = log_hazard > goal
            low, high = np.where(above, low, at), np.where(above, at, high)
            step = (goal - log_hazard) * np.exp(log_hazard - at - self.log_rate(theta, at)[0])
            done = (np.abs(step) < 1e-12) | ~(high - low > 1e-12) | never | at_once
            if done.all():
                break
            safe = (low <= at + step) & (at + step <= high) & (np.abs(step) < 0.5 * last)
            step = np.where(done, 0.0, np.where(safe, step, (low + high) / 2 - at))
            at, last = at + step, np.abs(step)
        return np.where(never, np.inf, np.where(at_once, np.nan, at))


def _log_sum(terms: Sequence[Sloped]) -> Sloped:
    total = np.logaddexp.reduce([value for value, _ in terms])
    shares = [np.exp(value - total)[..., None] for value, _ in terms]
    # A mode that cannot strike yet has a share of zero, and no gradient.
    parts = [np.where(w == 0, 0.0, w * g) for w, (_, g) in zip(shares, terms, strict=True)]
    return total, np.concatenate(parts, axis=-1)


class Remaining(Life):
    """What is left to a unit that has lasted to an age. Its times count from that age."""

    def __init__(self, life: Life, age: float, so_far: Life | None = None) -> None:
        self.life, self.so_far, self.age, self.log_age = life, so_far or life, age, np.log(age)
        self.steps, self.period = life.steps, life.period

    def averaged(self) -> Life:
        return Remaining(self.life.averaged(), self.age, so_far=self.life)

    def _spent(self, theta: Floats) -> Sloped:
        log_hazard, gradient = self.so_far.log_hazard(theta, self.log_age)
        spent = np.exp(log_hazard)
        return spent, np.where(spent[..., None] == 0, 0.0, spent[..., None] * gradient)

    def log_hazard(self, theta: Floats, log_time: Numbers) -> Sloped:
        spent, spent_slope = self._spent(theta)
        log_whole, gradient = self.life.log_hazard(theta, np.logaddexp(self.log_age, log_time))
        whole = np.exp(log_whole)
        more = np.maximum(whole - spent, 0.0)
        return np.log(more), (whole[..., None] * gradient - spent_slope) / more[..., None]

    def log_rate(self, theta: Floats, log_time: Numbers) -> Sloped:
        return self.life.log_rate(theta, np.logaddexp(self.log_age, log_time))

    def log_pace(self, theta: Floats, log_time: Numbers) -> Floats:
        return self.life.log_pace(theta, np.logaddexp(self.log_age, log_time))

    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        spent = self._spent(theta)[0]
        whole = self.life.reach(theta, np.where(spent < np.inf, spent + hazard, np.nan))
        return whole + np.log(-np.expm1(self.log_age - whole))
