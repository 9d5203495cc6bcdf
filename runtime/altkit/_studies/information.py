"""The expected information of any test.

With h the hazard of the observed time and g the gradient of log h, the information is the
integral of g g' over the expected failures. A unit's failure at probability p is seen if fewer
than s of the other n - 1 failed before it, which has probability 1 - I_p(s, n - s).
"""

from dataclasses import dataclass
from math import inf, lgamma, log1p
from typing import Any

import numpy as np

from altkit._fitting.sampling import EARLIEST, Arm, dead_on_arrival
from altkit._models.structure import Structure

from .quadrature import LAST_PANEL, hazard_nodes, order_statistic


@dataclass(frozen=True)
class Expectation:
    """What one arm is expected to give. Failures and durations are by step."""

    information: Any
    failures: Any
    durations: Any
    exact: bool  # at this number of units, and not only in large samples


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
        start = self._beginning()
        switches_by_count = ends[0] < ends[-1]
        if switches_by_count and len(ends) == 2 and times[0] == times[1] and not start.hazard.any():
            self._switch_at_failure(start)
            return Expectation(self.information, self.failures, self.durations, True)
        for step, end in enumerate(ends):
            exposure = self._exposure_at_end(step, start)
            if switches_by_count and end < units:
                # In a large sample, failure r comes at the quantile r / n.
                quantile = self.family.exposure(-log1p(-end / units), self.shapes)
                exposure = np.clip(quantile, start.exposure, exposure)
            stop = inf if switches_by_count else end
            hazard = self._add_step(step, start, exposure, units, stop, since=start.hazard)
            if hazard[0] == inf:
                break
            start = self._after(step, start, exposure, hazard, np.exp(-hazard))
        return Expectation(self.information, self.failures, self.durations, not switches_by_count)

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
        exposure, hazard = EARLIEST * one, -survival[0] * one
        return _Start(
            np.exp(-hazard), exposure * self.scale[0], exposure, hazard, EARLIEST * self.x_scale[:1]
        )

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
        end = self._add_step(0, start, self._exposure_at_end(0, start), n, r, since=0.0)
        if r >= n:
            return
        hazard, chance = (each[0] for each in hazard_nodes(end, order_statistic(r, n), True))
        log_beta = lgamma(r) + lgamma(n - r + 1) - lgamma(n + 1)
        chance = chance * np.exp((r - 1) * np.log(-np.expm1(-hazard)) - (n - r) * hazard - log_beta)
        hazard, chance = hazard[chance > 1e-16], chance[chance > 1e-16]
        if len(hazard):
            start = self._after(0, start, self.family.exposure(hazard, self.shapes), hazard, chance)
            self._add_step(1, start, self._exposure_at_end(1, start), n - r, s - r, since=0.0)

    def _add_step(
        self, step: int, start: _Start, end: Any, units: float, stop: float, since: Any
    ) -> Any:
        """Integrate over one step, up to an exposure. Return the cumulative hazard there.

        The step also ends at failure `stop` of `units`, counted from a cumulative hazard that lies
        `since` before its start. `start.chance` weighs each start, and survival to it.
        """
        endless = np.isinf(end).all()
        last = np.full(1, inf) if endless else self.family.hazard(end, self.shapes)
        room = last if endless else np.maximum(last - start.hazard, 0.0)
        rank, marks = min(stop, units), None
        counted = stop < inf or endless
        if counted:
            marks = order_statistic(rank, units) - since
        gained, weight = hazard_nodes(room, marks)
        seen = running = 1.0
        if counted:
            from scipy.special import betainc

            surviving = np.exp(-since - gained)
            running = betainc(units - rank + 1, rank, surviving)
            kept = (running > 1e-18).any(axis=0) | (units - rank < 5)
            gained, weight, running = gained[:, kept], weight[:, kept], running[:, kept]
            seen = betainc(units - rank, rank, surviving[:, kept]) if rank < units else 1.0

        exposure = self.family.exposure(start.hazard[:, None] + gained, self.shapes)
        log_hazard = self.family.curves(np.log(exposure), self.shapes)[1]
        g = self.model.structure.through_exposure(log_hazard[1:], self.x[step]) - self.x_scale[step]
        if step:
            carried = start.exposure[:, None] * self.x_scale[step] - start.used
            g += (log_hazard[1] / exposure)[..., None] * carried[:, None]
        mass = start.chance[:, None] * weight * seen
        if not np.isfinite(g).all():  # far out in a tail, a formula may leave the range of doubles
            g[~np.isfinite(g).all(axis=-1) & (mass < 1e-10)] = 0.0
        g = g.reshape(-1, g.shape[-1])
        self.information += units * (g.T * mass.ravel()) @ g
        self.failures[step] += units * mass.sum()

        chance = start.chance * np.exp(since)
        if not counted:
            self.durations[step] = chance @ (end - start.exposure) * self.scale[step]
            return last
        # dt = scale dH / h, while the step is still running.
        time = (
            chance[:, None] * weight * running * np.exp(gained - log_hazard[0]) * self.scale[step]
        )
        time = np.nan_to_num(time, nan=0.0, posinf=inf)
        diverges = endless and time[:, gained[0] > LAST_PANEL].sum() > 0.01 * time.sum()
        self.durations[step] = inf if diverges else time.sum()
        return last
