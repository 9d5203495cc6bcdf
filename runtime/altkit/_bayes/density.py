"""The posterior density of data sets under one model, in coordinates that keep it near normal.

Those are the centred and scaled coefficients, less what fixed parameters settle. Where a fixed
parameter is not linear in the coefficients, they are the other parameters' unbounded values.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._models.domain import REAL
from altkit._solving.problem import Problem

from .priors import Prior

_STEP = 1e-3  # of a prior's scale, for its differences
_WALL = 1e-3  # of a prior's scale: how soft the edge of its support is made for the climb


class Local(NamedTuple):
    """A smooth stand-in for the log density, its gradient, and minus its Hessian."""

    height: Floats
    gradient: Floats
    curvature: Floats
    stiffness: Floats  # the curvature with walls counted by the slope that they hold back
    slopes: Floats  # of the free parameters, unbounded, in the coordinates


@dataclass(frozen=True)
class Density:
    problem: Problem
    priors: Mapping[str, Prior]
    means: Floats  # of the centred columns
    origin: Floats
    basis: Floats  # a point u stands for origin + basis @ u
    in_parameters: bool  # whether that is the unbounded parameters, and not the coefficients

    @classmethod
    def of(
        cls, problem: Problem, priors: Mapping[str, Prior], centre: Floats, unit: Floats
    ) -> "Density":
        """`centre` and `unit` are those by which the engine scaled the design."""
        structure, means = problem.structure, problem.means()[0]
        held = [k for k, name in enumerate(structure.names) if name in problem.fixed]
        values = np.zeros(structure.size)
        for k in held:
            name, domain, *_ = structure.parameters[k]
            values[k] = domain.unbounded(problem.fixed[name])
        if any(structure.parameters[k].curved is not None for k in held):
            basis = np.delete(np.eye(structure.size), held, axis=1)
            return cls(problem, priors, means, values, basis, True)
        basis = np.diag(unit)
        for i, local in enumerate(structure.owner):
            if local in structure.constant:
                basis[structure.constant[local], i] -= centre[i] * unit[i]
        origin = np.zeros(structure.size)
        if held:
            rows = structure.unbounded(origin, means)[1][held] @ basis
            origin = basis @ np.linalg.lstsq(rows, values[held])[0]
            basis = basis @ np.linalg.svd(rows)[2][len(held) :].T
        return cls(problem, priors, means, origin, basis, False)

    def of_sets(self, chosen: slice) -> "Density":
        return replace(self, problem=self.problem.part(chosen))

    @cached_property
    def free(self) -> list[int]:
        return [
            k for k, n in enumerate(self.problem.structure.names) if n not in self.problem.fixed
        ]

    @cached_property
    def names(self) -> list[str]:
        return [self.problem.structure.names[k] for k in self.free]

    @cached_property
    def flat(self) -> Flags:
        return np.array([name not in self.priors for name in self.names])

    @cached_property
    def in_scale(self) -> Flags:
        """Which free parameters are coefficients of the time scale."""
        structure = self.problem.structure
        effects = {column.name for column in structure.columns if column.local == 0}
        parameters = (structure.parameters[k] for k in self.free)
        return np.array([p.local == 0 or p.name in effects for p in parameters])

    @cached_property
    def _constant_slopes(self) -> Floats | None:
        structure = self.problem.structure
        if self.in_parameters:
            return self.basis[self.free]
        if any(parameter.curved is not None for parameter in structure.parameters):
            return None
        return structure.unbounded(self.origin, self.means)[1][self.free] @ self.basis

    def theta(self, points: Floats) -> Floats:
        moved = points @ self.basis.T + self.origin
        return self.problem.structure.theta_of(moved, self.means) if self.in_parameters else moved

    def point(self, theta: Floats) -> Floats:
        """The nearest to some coefficients."""
        if self.in_parameters:
            theta = self.problem.structure.unbounded(theta, self.means)[0]
        return (theta - self.origin) @ np.linalg.pinv(self.basis).T

    def parameters(self, points: Floats) -> tuple[Floats, Floats]:
        """The free parameters, unbounded, and their slopes: one matrix, if it serves all points."""
        if self._constant_slopes is not None:
            return points @ self._constant_slopes.T + self._at_origin, self._constant_slopes
        values, slopes = self.problem.structure.unbounded(self.theta(points), self.means)
        return values[..., self.free], slopes[..., self.free, :] @ self.basis

    def values(self, points: Floats) -> tuple[Floats, Floats | float]:
        """The same values, and the log determinant of their slopes but for a constant."""
        if self._constant_slopes is not None:
            return self.parameters(points)[0], 0.0
        values, slopes = self.problem.structure.unbounded(self.theta(points), self.means)
        curved, across = self._across
        block = np.stack([slopes[..., k, :] @ across for k in curved], axis=-2)
        volume = block[..., 0, 0] if len(curved) == 1 else np.linalg.det(block)
        return values[..., self.free], np.log(np.abs(volume))

    @cached_property
    def _across(self) -> tuple[list[int], Floats]:
        """The curved parameters, and the moves of the coefficients that leave the others alone."""
        structure = self.problem.structure
        curved = [k for k in self.free if structure.parameters[k].curved is not None]
        straight = [k for k in self.free if k not in curved]
        rows = structure.unbounded(self.origin, self.means)[1][straight] @ self.basis
        return curved, self.basis @ np.linalg.svd(rows)[2][len(straight) :].T

    @cached_property
    def _at_origin(self) -> Floats:
        if self.in_parameters:
            return self.origin[self.free]
        return self.problem.structure.unbounded(self.origin, self.means)[0][self.free]

    def loglik(self, points: Floats) -> Floats:
        """Of the first data set."""
        return self.problem.evaluate(self.theta(points)[None], derivatives=False).loglik[0]

    @np.errstate(all="ignore")
    def __call__(self, points: Floats) -> Floats:
        """The first data set's log density, but for a constant."""
        values, log_volume = self.values(points)
        found = self.loglik(points) + log_volume
        for name, prior in self.priors.items():
            found += prior.log_density(values[:, self.names.index(name)])
        return np.where(found < np.inf, found, -np.inf)

    @np.errstate(all="ignore")
    def local(self, points: Floats) -> Local:
        """At data sets x points. It leaves out the chart's own bending, which is slight."""
        theta, (values, slopes) = self.theta(points), self.parameters(points)
        height, score, information = self.problem.evaluate(theta)
        moves = self.basis
        if self.in_parameters:
            chart = self.problem.structure.unbounded(theta, self.means)[1]
            moves = np.linalg.pinv(np.nan_to_num(chart)) @ moves
        gradient = (score[..., None, :] @ moves)[..., 0, :]
        curvature = moves.mT @ information @ moves
        stiffness = curvature.copy()
        for name, prior in self.priors.items():
            k = self.names.index(name)
            value, slope, bend, held_back = _softened(prior, values[..., k])
            row = slopes[..., k, :]
            outer = row[..., None] * row[..., None, :]
            height = height + value
            gradient += slope[..., None] * row
            curvature += bend[..., None, None] * outer
            stiffness += held_back[..., None, None] * outer
        return Local(
            height, gradient, curvature, stiffness, np.broadcast_to(slopes, curvature.shape)
        )


def _softened(prior: Prior, free: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """A log prior with steep walls for the edges of its support, and its parts of a `Local`."""
    (low, high), spread = prior.edges, prior.moments[1]
    scale = spread if prior.domain == REAL else min(spread, 1.0)
    step, wall = _STEP * scale, _WALL * scale
    inside = np.clip(free, low + 2 * step, high - 2 * step)
    below, at, above = prior.log_density(np.stack([inside - step, inside, inside + step]))
    beyond = (free - inside) / wall
    slope = np.where(beyond == 0, (above - below) / (2 * step), -beyond / wall)
    bend = np.maximum((2 * at - above - below) / step**2, 0.0) + 0.1 / spread**2
    held_back = bend + (0.9 / spread**2 if np.isfinite(low + high) else 0.0)
    return (
        at - beyond**2 / 2,
        slope,
        np.where(beyond == 0, bend, wall**-2),
        np.where(beyond == 0, held_back, slope**2 + spread**-2),
    )
