"""Cut a test at the times when something is done by the clock."""

from collections.abc import Iterator
from math import ceil, floor, inf, log1p
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._protocol.arm import Arm, Watch, Withdrawal

from .ageing import Unit
from .death_chain import Removals, chain
from .risk import Binomial, Risk, States

MOST_FAILURES = 5000  # with removals
# Beyond these, following every state takes too long, and their mean is followed.
_MOST_WITHDRAWN_FROM, _MOST_SHARED_AND_COUNTED, _MOST_BINOMIAL_STATES = 5000, 150, 20_000
SURE = np.ones((1, 1))


class Piece(NamedTuple):
    """A time with one step, unless stress moves, and one `risk`, which began `since` before it.

    Where its start is random, `span` and `chance` have a row for each value.
    """

    unit: Unit
    step: int
    start: float
    span: Floats
    risk: Risk
    since: float
    timed: bool  # it takes its time, whatever has failed
    chance: Floats = SURE


def followed_by_its_mean(arm: Arm) -> bool:
    """Whether the numbers taken off are too many to follow exactly."""
    watch, sets = arm.watch, arm.sets
    if watch.chance:
        return (sets - watch.until_failures) * watch.until_failures > _MOST_BINOMIAL_STATES
    if watch.progressive or not watch.withdrawals:
        return False
    shared = watch.counted and any(withdrawal.share for withdrawal in watch.withdrawals)
    return sets > (_MOST_SHARED_AND_COUNTED if shared else _MOST_WITHDRAWN_FROM)


def removals_of(arm: Arm) -> Removals:
    watch = arm.watch
    if watch.until_failures > MOST_FAILURES:
        raise InputError(
            f"With removals, the expected information is found for up to {MOST_FAILURES:,} "
            "failures. Simulate a larger test."
        )
    exact = Removals(ceil(watch.until_failures), watch.removals, watch.chance)
    return _expected(exact, arm.sets) if followed_by_its_mean(arm) else exact


def _expected(removals: Removals, sets: float) -> Removals:
    failures, _, chance = removals
    scheme = (sets - failures) * chance * (1 - chance) ** np.arange(failures)
    return Removals(failures, tuple(scheme.tolist()), 0.0) if chance else removals


def risk_from(states: States, arm: Arm, limit: float, timed: bool, removing: bool) -> Risk:
    states, watch = states.where(limit), arm.watch
    if not removing or not len(states.left):
        return Binomial(states, limit, timed)
    removals = removals_of(arm)
    resumes = bool(watch.withdrawals or watch.least_time or watch.least_failures)
    resumes |= watch.adapt_at < inf
    return chain(states.whole() if removals.chance else states, removals, limit, resumes)


class Walk:
    """Through one arm, up to its failure `stop`.

    Steps start by the clock. In a `large` sample they also start at a count of failures, which then
    comes at a fixed cumulative hazard; so does the end of a test that has nothing else to it.
    """

    def __init__(self, arm: Arm, unit: Unit, large: bool = False, stop: float = inf) -> None:
        self.arm, self.watch, self.path, self.unit = arm, arm.watch, arm.path, unit
        self.large, self.stop = large, stop
        watch = arm.watch
        self.fixed_end = large and watch == Watch(
            watch.until_time, watch.until_failures, set_size=watch.set_size
        )
        self.time, self.hazard, self.step = 0.0, 0.0, 0
        # Where the present risk began: the hazard, and the states.
        self.origin, self.states = 0.0, States.sure(0.0, arm.sets)
        self.withdrawn: list[tuple[float, Withdrawal]] = []  # each with its hazard
        self.adapted = inf  # the hazard after which there are no removals

    def pieces(self, looks: tuple[float, ...] = ()) -> Iterator[Piece]:
        """They are cut also at the times in `looks`."""
        watch, horizon = self.watch, self.watch.horizon
        events = {watch.least_time or inf, watch.until_time, *(w.time for w in watch.withdrawals)}
        events |= {watch.adapt_at} if watch.progressive else set()
        risk = self._risk()
        for cut in sorted({horizon, watch.entry, *events, *looks}):
            while self.time < cut <= horizon:
                end, switches = self._end(cut)
                span = np.full((1, 1), end - self.time)
                watched, since = self.time >= watch.entry, self.hazard - self.origin
                risk = self._risk() if self.fixed_end else risk
                if watched and end > self.time:
                    yield Piece(self.unit, self.step, self.time, span, risk, since, self._timed())
                if switches:
                    self.step += 1
                if end == horizon or self.step == self.path.steps:
                    return
                if watched:
                    self.hazard += self.unit.gained(span).item()
                self.time, self.unit = end, self.unit.after(span, self.step)
            if cut in events and cut < horizon:
                risk = self._after_event(risk)

    def _end(self, cut: float) -> tuple[float, bool]:
        """When the present piece ends, and whether its step ends with it."""
        following = self.step + 1
        last = following == self.path.steps or not self.path.plain
        end = inf if last else self.path.start[following]
        if self.large and (rank := self._rank()) < self.arm.sets:
            wanted = self._hazard_at(rank) - self.hazard
            end = min(end, self.time + (self.unit.when(wanted).item() if wanted > 0 else 0.0))
        return max(min(end, cut), self.time), bool(end <= cut)

    def _rank(self) -> float:
        """The failure that ends the present step in a large sample."""
        if self.fixed_end:
            return self.arm.until_failures[self.step]
        rank = np.append(self.path.after, inf)[self.step + 1]
        return rank if rank < self._limit() else inf

    def _limit(self) -> float:
        """The failure at which the test would end now."""
        watch = self.watch
        if self.time < watch.least_time or self.fixed_end:
            return self.stop
        counted = watch.until_failures if self.time < watch.until_time else 0
        return min(max(counted, watch.least_failures), self.stop)

    def _timed(self) -> bool:
        watch = self.watch
        if self.time < watch.least_time or (self.fixed_end and self._rank() < self.arm.sets):
            return True
        return watch.until_failures == self.stop == inf and self.time < watch.until_time < inf

    def _risk(self) -> Risk:
        removing = self.watch.progressive and self.time < self.watch.adapt_at
        return risk_from(self.states, self.arm, self._limit(), self._timed(), removing)

    def _after_event(self, risk: Risk) -> Risk:
        withdrawals = [w for w in self.watch.withdrawals if w.time == self.time]
        if self.time == self.watch.adapt_at:
            self.adapted = self.hazard
        since, by_mean = self.hazard - self.origin, followed_by_its_mean(self.arm)
        # Without removals or withdrawals, only the limit changes, and the risk need not restart.
        if since and not isinstance(risk, Binomial):
            self.origin, self.states = self.hazard, risk.after(since)
        elif since and withdrawals and isinstance(risk, Binomial):
            self.origin = self.hazard
            self.states = risk.mean_after(since) if by_mean else risk.after(since)
        if not self.watch.counted:
            self.states = self.states._replace(failed=0 * self.states.failed)
        for withdrawal in withdrawals:
            self.states = self.states.merged().less(withdrawal, rounded=not by_mean)
            self.withdrawn.append((self.hazard, withdrawal))
        return self._risk()

    def _hazard_at(self, rank: float) -> float:
        """Where a failure comes if every count is as expected, by what has been done so far."""
        sets, progressive, pending = self.arm.sets, self.watch.progressive, self.withdrawn[::-1]
        scheme = _expected(removals_of(self.arm), sets).scheme[:-1] if progressive else ()
        hazard, failed, left = 0.0, 0.0, sets
        while failed < rank:
            goal = min(rank, floor(failed) + 1) if progressive else rank
            reached = hazard - log1p((failed - goal) / left) if goal - failed < left else inf
            if pending and pending[-1][0] < reached:
                at, withdrawal = pending.pop()
                deaths = -left * float(np.expm1(hazard - at))
                hazard, failed = at, failed + deaths
                left = (left - deaths) * (1 - withdrawal.share) - withdrawal.units
            elif reached == inf:
                return inf
            else:
                hazard, failed, left = reached, goal, left - (goal - failed)
                if goal <= len(scheme) and hazard <= self.adapted:
                    left -= scheme[ceil(goal) - 1]
        return hazard
