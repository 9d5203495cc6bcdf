"""How many units are at risk, against the cumulative hazard.

On that scale every unit fails at the rate 1, so nothing here depends on the model or the path.
Where units run in sets, a set is the unit.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._protocol.arm import Withdrawal

from .quadrature import FARTHEST, order_statistic

NEGLIGIBLE = 1e-18  # a chance


class States(NamedTuple):
    """Where a test that is still running may stand."""

    failed: Floats
    left: Floats
    chance: Floats

    @classmethod
    def sure(cls, failed: float, left: float) -> "States":
        return cls(*np.array([[failed], [left], [1.0]]))

    def where(self, limit: float) -> "States":
        """Those in which a test that stops at failure `limit` goes on."""
        kept = (self.failed < limit) & (self.left > 1e-9) & (self.chance > NEGLIGIBLE)
        return self if kept.all() else States(*(column[kept] for column in self))

    def merged(self) -> "States":
        keys, index = np.unique(self.failed + 1j * self.left, return_inverse=True)
        return States(keys.real, keys.imag, np.bincount(index, self.chance).astype(float))

    def whole(self) -> "States":
        """The planner's fraction of a unit becomes the chance of one more."""
        less, part = np.divmod(self.left, 1.0)
        chances = np.append(self.chance * (1 - part), self.chance * part)
        both = States(np.tile(self.failed, 2), np.append(less, less + 1), chances)
        return both.where(inf).merged()

    def less(self, withdrawal: Withdrawal, rounded: bool) -> "States":
        states = self.whole() if rounded else self
        share = withdrawal.share * states.left
        gone = withdrawal.units + (np.floor(share + 1e-9) if rounded else share)
        return states._replace(left=states.left - gone).where(inf).merged()


class Risk(Protocol):
    """A stretch of a test in which nothing is done by the clock. Hazards count from its start."""

    @property
    def marks(self) -> Floats:
        """Hazards between which the functions below are smooth enough for one panel."""

    @property
    def reach(self) -> float:
        """The hazard by which the test is as good as over."""

    def at_risk(self, hazard: Numbers) -> Floats:
        """The expected number of units on test."""

    def running(self, hazard: Numbers) -> Floats:
        """The chance that the test goes on."""

    def ending(self, hazard: Numbers) -> Floats:
        """The density of its end."""

    def after(self, hazard: float) -> States: ...


def short_of(rank: Numbers, units: Numbers, hazard: Numbers) -> Floats:
    """The chance that fewer than `rank` of some units have failed, at a cumulative hazard."""
    from scipy.special import betainc

    return betainc(units - rank + 1, rank, np.exp(-hazard))


@dataclass(frozen=True)
class Binomial:
    """With no removals at failures, units fail independently until the failure `limit`.

    A unit's failure is seen if too few of the others failed before it to end the test.
    """

    states: States
    limit: float
    timed: bool  # the stretch takes its time, whatever has failed

    @cached_property
    def _rank(self) -> Floats:
        return np.minimum(self.limit - self.states.failed, self.states.left)

    @cached_property
    def marks(self) -> Floats:
        _, left, chance = self.states
        if self.timed or not len(left):
            return np.empty(0)
        usual = {int(chance.argmax()), int(self._rank.argmax())}
        return np.concatenate([order_statistic(self._rank[i], left[i]) for i in sorted(usual)])

    @cached_property
    def reach(self) -> float:
        from scipy.special import betaincinv

        if self.timed:
            return FARTHEST
        survival = betaincinv(self.states.left - self._rank + 1, self._rank, NEGLIGIBLE)
        return float(np.fmin(-np.log(survival.min(initial=1.0)), FARTHEST))

    def at_risk(self, hazard: Numbers) -> Floats:
        _, left, chance = self.states
        if self.limit == inf:
            return chance @ left * np.exp(-hazard)
        seen = short_of(self._rank, left - 1, np.asarray(hazard)[..., None])
        return np.where(self._rank < left, seen, 1.0) @ (chance * left) * np.exp(-hazard)

    def running(self, hazard: Numbers) -> Floats:
        _, left, chance = self.states
        return short_of(self._rank, left, np.asarray(hazard)[..., None]) @ chance

    def ending(self, hazard: Numbers) -> Floats:
        from scipy.special import betaln

        rank, spared = self._rank, self.states.left - self._rank + 1
        hazard = np.maximum(hazard, 1e-280)[..., None]
        logs = (rank - 1) * np.log(-np.expm1(-hazard)) - spared * hazard - betaln(rank, spared)
        return np.exp(logs) @ self.states.chance

    def after(self, hazard: float) -> States:
        failed, left, chance = (column[:, None] for column in self.states.whole())
        p = -np.expm1(-hazard)
        spread = int(9 * np.sqrt(left.max(initial=0) * p * (1 - p)) + 16)
        deaths = np.maximum(np.floor(left * p) - spread, 0) + np.arange(2 * spread + 1)
        columns = failed + deaths, left - deaths, chance * binomial(deaths, left, p)
        return States(*(column.ravel() for column in columns)).where(self.limit)

    def mean_after(self, hazard: float) -> States:
        """In a large sample, the failures are as many as expected."""
        failed, left, chance = self.states
        deaths = -left * np.expm1(-hazard)
        return States(failed + deaths, left - deaths, chance).where(self.limit)


def binomial(some: Floats, of: Floats, chance: float) -> Floats:
    from scipy.special import gammaln, xlog1py, xlogy

    rest = np.maximum(of - some, 0)
    ways = gammaln(of + 1) - gammaln(some + 1) - gammaln(rest + 1)
    return np.where(some <= of, np.exp(ways + xlogy(some, chance) + xlog1py(rest, -chance)), 0.0)
