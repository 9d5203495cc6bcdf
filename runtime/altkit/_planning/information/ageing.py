"""How hazard grows along a path, and how it depends on the parameters.

Each record stands at one moment of a test, and times count from it. Where that moment is random,
arrays have a row for each of its values.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._models.structure import Structure
from altkit._protocol.exposure import Exposure
from altkit._protocol.life import EARLIEST, dead_on_arrival
from altkit._protocol.path import Path

_ALL_FAILED = 700.0  # a cumulative hazard that no unit survives


class Level(NamedTuple):
    """A flat step, with its row of the design in the planner's coordinates."""

    scale: float
    shapes: list[Floats]
    x: Floats


@dataclass(frozen=True, eq=False)
class Mode:
    """One way to fail. Gradients are for the design times `basis`."""

    structure: Structure
    theta: Floats
    basis: Floats
    known_dead: dict[tuple[float, ...], bool] = field(default_factory=dict)

    @cached_property
    def chain_rule(self) -> Floats:
        """From slopes in log exposure and shapes to the coefficients, for a row of ones."""
        slopes = np.eye(1 + len(self.structure.family.shape_names))
        return self.structure.through_exposure(slopes, np.ones(len(self.theta) + 1)).T

    def rebased(self, design: Floats) -> Floats:
        return np.concatenate([design[..., :-1] @ self.basis, design[..., -1:]], axis=-1)

    def in_scale(self, x: Floats) -> Floats:
        return x[..., :-1] * self.structure.in_scale

    def gradient(self, slopes: Floats, x: Floats, log_exposure_gradient: Floats) -> Floats:
        """From slopes in the log exposure and in the shapes."""
        in_shapes = self.structure.through_exposure(slopes, x) * (self.structure.owner > 0)
        return in_shapes + slopes[0][..., None] * log_exposure_gradient

    def starts_dead(self, shapes: list[Floats]) -> bool:
        if (key := tuple(map(float, shapes))) not in self.known_dead:
            self.known_dead[key] = dead_on_arrival(self.structure, shapes)
        return self.known_dead[key]

    def hazard(self, exposure: Floats, shapes: list[Floats]) -> Floats:
        found = np.minimum(self.structure.family.hazard(exposure, shapes), _ALL_FAILED)
        return np.where(exposure > 0, found, 0.0)

    def hazard_gradient(
        self, exposure: Floats, gradient: Floats, shapes: list[Floats], x: Floats
    ) -> Floats:
        """That of the cumulative hazard. It is 0 where none or all have failed."""
        survival = self.structure.family.curves(np.log(exposure), shapes)[0]
        found = -self.gradient(survival[1:], x, gradient / exposure[..., None])
        within = (exposure > 0) & (survival[0] < 0) & (survival[0] > -_ALL_FAILED)
        return np.where(within[..., None], found, 0.0)

    def on(self, path: Path, until: float) -> "Flat | Moving":
        """At the start of a path."""
        design = path.step_design(self.structure, until)
        eta, shapes = self.structure.local_values(self.theta, design)
        rows = zip(np.exp(eta).tolist(), self.rebased(design), strict=True)
        levels = [Level(scale, [s[j] for s in shapes], x) for j, (scale, x) in enumerate(rows)]
        zero = np.zeros((1, 1))
        if path.plain:
            return Flat(self, levels, 0, zero, np.zeros((1, 1, len(self.theta))), zero)
        return Moving(self, levels[0], Exposure(self.structure, self.theta, path, until), 0.0, zero)


@dataclass(frozen=True, eq=False)
class Flat:
    """One mode in a flat step.

    Whether stress acts on time or on the hazard, a step adds what its own distribution adds between
    two exposures. `past` is that distribution's cumulative hazard at the first of them.
    """

    mode: Mode
    levels: list[Level]
    step: int
    exposure: Floats
    exposure_gradient: Floats
    past: Floats

    @property
    def level(self) -> Level:
        return self.levels[self.step]

    @property
    def earliest(self) -> float:
        return EARLIEST * self.level.scale if self.mode.starts_dead(self.level.shapes) else 0.0

    def gained(self, time: Numbers) -> Floats:
        """The cumulative hazard that some more time adds."""
        exposure = self.exposure + time / self.level.scale
        return np.maximum(self.mode.hazard(exposure, self.level.shapes) - self.past, 0.0)

    def when(self, gained: Numbers) -> Floats:
        return self.time_to(self.exposure_at(gained))

    def exposure_at(self, gained: Numbers) -> Floats:
        return self.mode.structure.family.exposure(self.past + gained, self.level.shapes)

    def time_to(self, exposure: Floats) -> Floats:
        return np.maximum(exposure - self.exposure, 0.0) * self.level.scale

    def _gradient_at(self, exposure: Floats) -> Floats:
        spent = (exposure - self.exposure)[..., None]
        return self.exposure_gradient - spent * self.mode.in_scale(self.level.x)

    def score(self, exposure: Floats) -> Floats:
        """The gradient of the log hazard."""
        _, shapes, x = self.level
        log_hazard = self.mode.structure.family.curves(np.log(exposure), shapes)[1]
        slopes, pace = log_hazard[1:], self.mode.in_scale(x)
        # The coefficients' axis is kept first in memory, where NumPy's loops are long.
        score = (self.mode.chain_rule * x[:-1, None]) @ slopes.reshape(len(slopes), -1)
        score = (score - pace[:, None]).reshape(-1, *exposure.shape)
        if self.step:
            carried = self.exposure_gradient + self.exposure[..., None] * pace
            score += slopes[0] / exposure * carried.transpose(2, 0, 1)
        return score.transpose(1, 2, 0)

    def gained_gradient(self, time: float) -> Floats:
        ends = self.exposure + np.array([0.0, time]) / self.level.scale
        both = self.mode.hazard_gradient(ends, self._gradient_at(ends), *self.level[1:])
        return both[0, 1] - both[0, 0]

    def after(self, time: Numbers, step: int) -> "Flat":
        exposure = self.exposure + time / self.level.scale
        past = self.mode.hazard(exposure, self.levels[step].shapes)
        return Flat(self.mode, self.levels, step, exposure, self._gradient_at(exposure), past)


@dataclass(frozen=True, eq=False)
class Moving:
    """One mode on a path with ramps or a period. `level` serves for the shapes alone."""

    mode: Mode
    level: Level
    course: Exposure
    now: float
    past: Floats

    @property
    def earliest(self) -> float:
        return (
            float(self.course.time(EARLIEST)) if self.mode.starts_dead(self.level.shapes) else 0.0
        )

    def gained(self, time: Numbers) -> Floats:
        exposure = self.course.value(self.now + time)
        return np.maximum(self.mode.hazard(exposure, self.level.shapes) - self.past, 0.0)

    def when(self, gained: Numbers) -> Floats:
        exposure = self.mode.structure.family.exposure(self.past + gained, self.level.shapes)
        return np.maximum(self.course.time(exposure) - self.now, 0.0)

    def at(self, cycles: Numbers, phase: Floats) -> tuple[Floats, Floats, Floats]:
        """The hazard gained, the hazard rate, and its log's gradient. Cycles may be partial."""
        mode, design = self.mode, self.course.design(phase)
        exposure, gradient = self.course.at(phase)
        if np.any(cycles):
            whole, whole_gradient = self._one_period
            exposure = exposure + cycles * whole
            gradient = gradient + np.asarray(cycles)[..., None] * whole_gradient
        survival, log_hazard = mode.structure.family.curves(np.log(exposure), self.level.shapes)
        x = mode.rebased(design)
        score = mode.gradient(log_hazard[1:], x, gradient @ mode.basis / exposure[..., None])
        rate = np.exp(log_hazard[0] - mode.structure.local_values(mode.theta, design)[0])
        gained = np.fmax(-survival[0] - self.past[0, 0], 0.0)
        return gained, np.where(rate < inf, rate, 0.0), score - mode.in_scale(x)

    @cached_property
    def _one_period(self) -> tuple[Floats, Floats]:
        return self.course.at(self.course.path.period)

    def gained_gradient(self, time: float) -> Floats:
        exposure, gradient = self.course.at(self.now + np.array([0.0, time]))
        both = self.mode.hazard_gradient(exposure, gradient @ self.mode.basis, *self.level[1:])
        return both[1] - both[0]

    def after(self, time: Numbers, step: int) -> "Moving":
        now = self.now + np.asarray(time).item()
        past = self.mode.hazard(self.course.value(np.full((1, 1), now)), self.level.shapes)
        return replace(self, now=now, past=past)


class Unit(NamedTuple):
    """All the modes of a unit, or of a set of `size` units. Their hazards add."""

    modes: tuple[Flat | Moving, ...]
    size: int

    def gained(self, time: Numbers) -> Floats:
        return self.size * reduce(np.add, [mode.gained(time) for mode in self.modes])

    def by(self, gained: Numbers) -> Floats:
        """The time at which some one mode has added a cumulative hazard."""
        return reduce(np.minimum, [mode.when(gained / self.size) for mode in self.modes])

    def when(self, gained: Numbers) -> Floats:
        """The time at which all of them together have, by the Illinois method."""
        if len(self.modes) == 1:
            return self.by(gained)
        a, b = (np.minimum(self.by(g), 1e300) for g in (gained / len(self.modes), gained))
        fa, fb = (self.gained(time) / gained - 1 for time in (a, b))
        b = np.where(fa >= 0, a, b)
        for _ in range(60):
            unsettled = (fa * fb < 0) & (np.abs(fb) > 1e-14) & (np.abs(a - b) > 1e-15 * b)
            if not unsettled.any():
                break
            # The secant is drawn against log time, unless the bracket starts at 0.
            share = fb / (fb - fa)
            c = np.where(a * b > 0, b * (a / b) ** share, b + (a - b) * share)
            c = np.where(unsettled, c, b)
            fc = self.gained(c) / gained - 1
            crossed = fc * fb < 0
            a, fa, b, fb = np.where(crossed, b, a), np.where(crossed, fb, fa / 2), c, fc
        return np.where(b < 1e300, b, inf)

    def after(self, time: Numbers, step: int) -> "Unit":
        return Unit(tuple(mode.after(time, step) for mode in self.modes), self.size)
