"""Tests written out apart from the product: a life by its formula, and units run one by one."""

import random
from dataclasses import dataclass, replace
from math import floor, inf

import numpy as np


@dataclass(frozen=True)
class Stress:
    """Points of (time, stress). With `after`, the second comes at that failure."""

    points: tuple
    ramp: bool = False
    period: float | None = None
    after: int | None = None

    def switched_at(self, time):
        return replace(self, points=(self.points[0], (time, self.points[1][1])), after=None)

    def pieces(self):
        """Each piece's start, length, first stress and slope."""
        start, level = np.array(self.points, float).T
        with np.errstate(invalid="ignore"):
            length = np.nan_to_num(np.diff(start, append=self.period or inf), posinf=inf)
        slope = np.diff(level, append=level[-1]) / np.where(length > 0, length, 1) * self.ramp
        return start, length, level, slope

    def at(self, time):
        start, _, level, slope = self.pieces()
        time = time % self.period if self.period else time
        piece = np.maximum(np.searchsorted(start, time) - 1, 0)
        return level[piece] + slope[piece] * (time - start[piece])

    def integral(self, power, time):
        """Of the stress to a power, in closed form."""
        start, length, level, slope = self.pieces()
        power = np.asarray(power)[..., None]

        def within(time):
            spent = np.clip(np.asarray(time)[..., None] - start, 0, length)
            last = np.maximum(level + slope * spent, 0)
            rise = (last ** (power + 1) - level ** (power + 1)) / (power + 1)
            return np.where(slope, rise / np.where(slope, slope, 1), level**power * spent).sum(-1)

        if not self.period:
            return within(time)
        return time // self.period * within(self.period) + within(time % self.period)


@dataclass(frozen=True)
class Life:
    """Stress to a `power` speeds time, or multiplies the hazard. `law` is SciPy's, at scale 1.

    Each parameter may be a column of values. Results then have a row for each.
    """

    law: object
    scale: float
    power: float
    on_hazard: bool = False
    threshold: float = 0.0
    defective: float = 1.0

    @np.errstate(all="ignore")
    def _hazard(self, exposure):
        return -np.log(np.maximum(self.law.sf(exposure - self.threshold), 1e-300))

    def exposure(self, stress, time):
        return (time if self.on_hazard else stress.integral(self.power, time)) / self.scale

    def _of_able(self, stress, time):
        """The cumulative hazard of the units that can fail."""
        if not self.on_hazard:
            return self._hazard(self.exposure(stress, time))
        start, length, level, _ = stress.pieces()
        ends = [self._hazard(np.minimum(time, end) / self.scale) for end in start + length]
        gained = np.diff(ends, axis=0, prepend=0.0)
        return sum(own * x**self.power for own, x in zip(gained, level, strict=True))

    def hazard(self, stress, time):
        """The cumulative hazard. What fails before time zero is not counted at zero itself."""
        survival = 1 - self.defective + self.defective * np.exp(-self._of_able(stress, time))
        return np.where(time > 0, -np.log(np.maximum(survival, 1e-300)), 0.0)

    @np.errstate(all="ignore")
    def rate(self, stress, time):
        exposure = self.exposure(stress, time)
        of_able = self.law.pdf(exposure - self.threshold) * np.exp(self._hazard(exposure))
        able = self.defective * np.exp(self.hazard(stress, time) - self._of_able(stress, time))
        return able * of_able * stress.at(time) ** self.power / self.scale

    @np.errstate(all="ignore")
    def loglik(self, stress, lower, upper, failed, count, entry):
        below = self.hazard(stress, lower)
        terms = self.hazard(stress, entry) - below
        exact, between = failed & (lower == upper), failed & (lower < upper)
        terms[..., exact] += np.log(self.rate(stress, lower[exact]))
        gained = self.hazard(stress, upper[between]) - below[..., between]
        terms[..., between] += np.log(-np.expm1(-gained))
        return terms @ count


TIMES = np.r_[0, np.geomspace(1e-3, 60, 400)]


def run_tests(lives, stress, units, watch, replicates, rng):
    """Each test's rows of (lower, upper, cause or -1, count), and the time of its switch."""
    entry = np.array([watch.get("entry", 0.0)])
    hazards = rng.exponential(size=(len(lives), replicates, units))
    hazards += np.array([life.hazard(stress, entry) for life in lives])[:, None]

    def times_under(stress, hazards):
        grid = np.union1d(TIMES, [time for time, _ in stress.points if time < inf])
        found = [
            np.interp(own, life.hazard(stress, grid), grid, right=inf)
            for life, own in zip(lives, hazards, strict=True)
        ]
        return np.min(found, axis=0), np.argmin(found, axis=0)

    tests = []
    for k, (times, causes) in enumerate(zip(*times_under(stress, hazards), strict=True)):
        seed, switch = rng.integers(2**32), inf
        rows = _watched(times, causes, watch, seed)
        failures = [row[0] for row in rows if row[2] >= 0]
        if stress.after and len(failures) >= stress.after:
            switch = failures[stress.after - 1]
            later, whose = times_under(stress.switched_at(switch), hazards[:, k])
            before = times <= switch
            times = np.where(before, times, np.maximum(later, switch + 1e-9))
            rows = _watched(times, np.where(before, causes, whose), watch, seed)
        tests.append((np.array(rows), switch))
    return tests


def _watched(times, causes, watch, seed):
    """Follow the words of `Watch`, one event at a time."""
    dice, size = random.Random(int(seed)), watch.get("set_size", 1)
    units = list(zip(times.tolist(), causes.tolist(), strict=True))
    running = sorted(min(units[i : i + size]) for i in range(0, len(units), size))
    removals, seen = watch.get("removals", ()), watch.get("inspections", ())
    wanted = len(removals) or watch.get("until_failures", inf)
    until, due = (
        seen[-1] if seen else watch.get("until_time", inf),
        list(watch.get("withdrawals", ())),
    )
    rows, failures, now = [], 0, 0.0

    def take_off(number, time):
        number = min(number, len(running))
        for _ in range(number):
            running.pop(dice.randrange(len(running)))
        rows.append((time, time, -1, number * size))

    while running:
        end = max(until if failures < wanted else now, now, watch.get("least_time", 0))
        end = inf if failures < watch.get("least_failures", 0) else end
        if due and due[0][0] <= min(end, running[0][0]):
            time, number, share = due.pop(0)
            take_off(number + floor(share * len(running)), time)
        elif running[0][0] > end:
            take_off(len(running), end)
        else:
            (now, cause), failures = running.pop(0), failures + 1
            lower = max([watch.get("entry", 0), *(t for t in seen if t < now)]) if seen else now
            rows.append((lower, min(t for t in seen if t >= now) if seen else now, cause, 1))
            rows.append((now, now, -1, size - 1))
            if failures < wanted and now <= watch.get("adapt_at", inf):
                spare = len(running) - (wanted - failures) if "chance" in watch else 0
                number = sum(dice.random() < watch["chance"] for _ in range(spare))
                take_off(removals[failures - 1] if removals else number, now)
    return [row for row in rows if row[3]]
