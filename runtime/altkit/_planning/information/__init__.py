"""The expected information of any test.

With h the hazard of the observed time and g the gradient of log h, the information is the
integral of g g' over the expected failures. A unit's failure at probability p is seen if fewer
than s of the other n - 1 failed before it, which has probability 1 - I_p(s, n - s).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, log1p
from typing import Any

import numpy as np

from altkit._models.structure import Structure
from altkit._protocol.sampling import EARLIEST, Arm, dead_on_arrival

from ..quadrature import PANEL, hazard_nodes, order_statistic

_ALL_FAILED = 700.0  # a cumulative hazard that no unit survives


@dataclass(frozen=True)
class Expectation:
    """What one arm is expected to give. Failures and durations are by step."""

    information: Any
    failures: Any
    durations: Any
    exact: bool  # at this number of units, and not only in large samples
    dead: float  # the share of units that have failed at time zero


@dataclass(frozen=True)
class _Start:
    """The state at a step's start. Where that is random, each is an array over its values."""

    chance: Any
    time: Any
    exposure: Any
    hazard: Any
    used: Any  # the sum over past steps of the exposure in each, times its row of the design


class Expectations:
    """Expectations under one model. Gradients are for the design times `basis`."""

    def __init__(self, structure: Structure, theta: Any, basis: Any) -> None:
        self.structure, self.theta, self.basis = structure, theta, basis
        self.family = structure.family
        self.in_scale = structure.owner == 0
        self.dead: dict[tuple[float, ...], bool] = {}

    def of(self, arm: Arm) -> Expectation:
        with np.errstate(all="ignore"):
            return _Integration(self, arm).run()

    def cut_short(self, arm: Arm) -> Iterator[tuple[int, float]]:
        """Later steps, each with the chance that the test stops before it starts.

        They go as far as the first switch at a failure, after which the exposure is random.
        """
        eta, shapes = self.structure.local_values(self.theta, arm.design)
        times, ends, exposure = arm.until_time, arm.until_failures, 0.0
        for step in range(len(eta) - 1):
            if times[step] == inf:
                return
            exposure += (times[step] - (times[step - 1] if step else 0.0)) * np.exp(-eta[step])
            hazard = self.family.hazard(exposure, [shape[0] for shape in shapes])
            fewer = float(short_of(ends[step], arm.units, hazard)) if ends[step] < inf else 1.0
            if ends[step] < ends[-1]:
                yield step + 1, fewer if times[step] == times[-1] else 0.0
                return
            yield step + 1, 1 - fewer


class _Integration:
    def __init__(self, model: Expectations, arm: Arm) -> None:
        self.model, self.arm, self.family = model, arm, model.family
        eta, shapes = model.structure.local_values(model.theta, arm.design)
        self.scale, self.shapes = np.exp(eta), [float(shape[0]) for shape in shapes]
        self.x = arm.design.copy()
        self.x[:, :-1] = arm.design[:, :-1] @ model.basis
        self.x_scale = self.x[:, :-1] * model.in_scale
        self.information = np.zeros((model.structure.size,) * 2)
        self.failures, self.durations = np.zeros((2, len(eta)))

    def run(self) -> Expectation:
        ends, times, units = self.arm.until_failures, self.arm.until_time, self.arm.units
        if times[-1] == inf:  # then the test is over, at the latest, when all have failed
            ends = np.minimum(ends, units)
        start, exact = self._beginning(), True
        dead = float(-np.expm1(-start.hazard[0]))
        if ends[0] == ends[-1]:
            self._steps(start, ends, large_sample=False)
        elif len(ends) == 2 and times[0] == times[1] and self._after_start(ends[0], start):
            self._switch_at_failure(start)
        else:
            self._steps(start, ends, large_sample=True)
            exact = False
        if ends[-1] == inf:  # a test that stops by the clock takes its time, whatever has failed
            self.durations[-1] = max(times[-1] - self.durations[:-1].sum(), 0.0)
        return Expectation(self.information, self.failures, self.durations, exact, dead)

    def _after_start(self, rank: float, start: _Start) -> bool:
        """Whether the units that have failed at time zero are fewer, but for a tiny chance."""
        return bool(short_of(rank, self.arm.units, start.hazard[0]) > 1 - 1e-4)

    def _steps(self, start: _Start, ends: Any, large_sample: bool) -> None:
        """Steps that start at known times. In a large sample, failure r is at quantile r / n."""
        units = self.arm.units
        for step, end in enumerate(ends):
            exposure = self._exposure_at_end(step, start)
            if large_sample and end < units:
                quantile = self.family.exposure(-log1p(-end / units), self.shapes)
                exposure = np.clip(quantile, start.exposure, exposure)
            stop = inf if large_sample and end < units else end
            hazard = self._add_step(step, start, exposure, units, stop, since=start.hazard)
            if exposure[0] == inf or step == len(ends) - 1:
                break
            start = self._after(
                step, start, exposure, np.minimum(hazard, _ALL_FAILED), start.chance
            )

    def _beginning(self) -> _Start:
        one, zero, key = np.ones(1), np.zeros(1), tuple(self.shapes)
        if key not in self.model.dead:
            self.model.dead[key] = dead_on_arrival(self.model.structure, self.shapes)
        if not self.model.dead[key]:
            return _Start(one, zero, zero, zero, 0 * self.x_scale[:1])
        survival = self.family.curves(np.log(EARLIEST), self.shapes)[0]
        gradient = self.model.structure.through_exposure(survival[1:], self.x[0])
        self.information += self.arm.units * np.outer(gradient, gradient) / np.expm1(-survival[0])
        self.failures[0] -= self.arm.units * np.expm1(survival[0])
        self.durations[0] = EARLIEST * self.scale[0]
        exposure, hazard = EARLIEST * one, -survival[0] * one
        return _Start(one, exposure * self.scale[0], exposure, hazard, EARLIEST * self.x_scale[:1])

    def _exposure_at_end(self, step: int, start: _Start) -> Any:
        return (
            start.exposure
            + np.maximum(self.arm.until_time[step] - start.time, 0) / self.scale[step]
        )

    def _after(self, step: int, start: _Start, exposure: Any, hazard: Any, chance: Any) -> _Start:
        spent = exposure - start.exposure
        used = start.used + spent[:, None] * self.x_scale[step]
        return _Start(chance, start.time + spent * self.scale[step], exposure, hazard, used)

    def _switch_at_failure(self, start: _Start) -> None:
        """The second step is a test of n - r units, from a start that has a beta law."""
        n, (r, s) = self.arm.units, self.arm.until_failures
        end = self._add_step(0, start, self._exposure_at_end(0, start), n, r, since=start.hazard)
        if r >= n:
            return
        hazard, weight = hazard_nodes(end, order_statistic(r, n), only_marks=True)
        chance = _law(r, n, 0.0, hazard, weight, end)[0] * weight * np.exp(hazard)
        kept = (chance > 1e-16) & (hazard > start.hazard)
        if kept.any():
            exposure = self.family.exposure(hazard[kept], self.shapes)
            start = self._after(0, start, exposure, hazard[kept], chance[kept])
            self._add_step(1, start, self._exposure_at_end(1, start), n - r, s - r, since=0.0)

    def _add_step(
        self, step: int, start: _Start, end: Any, units: float, stop: float, since: Any
    ) -> Any:
        """Integrate over one step, up to an exposure. Return the cumulative hazard there.

        The step also ends at failure `stop` of `units`, counted from a cumulative hazard that lies
        `since` before its start.
        """
        endless = np.isinf(end).all()
        last = np.full(1, inf) if endless else self.family.hazard(end, self.shapes)
        room = last if endless else np.maximum(last - start.hazard, 0.0)
        rank, counted, seen = min(stop, units), stop < inf or endless, 1.0
        gained, weight = hazard_nodes(
            room, order_statistic(rank, units) - since if counted else None
        )
        if rank < units:
            seen = short_of(rank, units - 1, since + gained)
            kept = (seen > 1e-18).any(axis=0).reshape(-1, PANEL).any(axis=1).repeat(PANEL)
            gained, weight, seen = gained[:, kept], weight[:, kept], seen[:, kept]

        exposure = self.family.exposure(start.hazard[:, None] + gained, self.shapes)
        log_hazard = self.family.curves(np.log(exposure), self.shapes)[1]
        g = self.model.structure.through_exposure(log_hazard[1:], self.x[step]) - self.x_scale[step]
        if step:
            carried = start.exposure[:, None] * self.x_scale[step] - start.used
            g += (log_hazard[1] / exposure)[..., None] * carried[:, None]
        mass = (start.chance * np.exp(-since))[:, None] * weight * seen
        if not np.isfinite(g).all():  # far out in a tail, a formula may leave the range of doubles
            g[~np.isfinite(g).all(axis=-1) & (mass < 1e-10)] = 0.0
        g = g.reshape(-1, g.shape[-1])
        self.information += units * (g.T * mass.ravel()) @ g
        self.failures[step] += units * mass.sum()

        time = end - start.exposure
        if counted:
            spent = np.maximum(exposure - start.exposure[:, None], 0.0)
            density, running = _law(rank, units, since, gained, weight, room)
            time = 0.0 if endless else np.where(running > 0, running * time, 0.0)
            pace = np.where(density > 0, density * spent, 0.0)
            time = time + (pace * weight * np.exp(gained)).sum(axis=1)
            if endless:
                time = time + _tail(gained[0], weight[0], start.chance @ pace) / start.chance.sum()
        self.durations[step] += start.chance @ time * self.scale[step]
        return last


def short_of(rank: float, units: float, hazard: Any) -> Any:
    """The chance that fewer than `rank` of some units have failed, at a cumulative hazard."""
    from scipy.special import betainc

    return betainc(units - rank + 1, rank, np.exp(-hazard))


def _law(rank: float, units: float, since: Any, gained: Any, weight: Any, room: Any) -> Any:
    """The density of the hazard at which a failure comes, and the chance that it is still to come.

    Scaling the density to its known total avoids the rounding in a huge beta function.
    """
    hazard, running = since + gained, short_of(rank, units, since + room)
    logs = (rank - 1) * np.log(-np.expm1(-hazard)) - (units - rank + 1) * hazard
    density = np.exp(logs - logs.max(axis=1, keepdims=True, initial=-inf))
    within = np.maximum(short_of(rank, units, since) - running, 0.0)
    factor = within / (density * weight * np.exp(gained)).sum(axis=1)
    return np.nan_to_num(density * factor[:, None], posinf=0.0), running


def _tail(hazard: Any, weight: Any, pace: Any) -> float:
    """The integral of `pace` beyond the nodes. Under a power law it falls geometrically in H."""
    if not len(hazard) or not pace[-1] > 0:
        return 0.0
    rate = np.log(pace[-2] / pace[-1]) / (hazard[-1] - hazard[-2])
    beyond = weight @ np.exp(hazard) - hazard[-1]
    return pace[-1] * np.exp(-rate * beyond) / rate if rate > 1e-6 else inf
