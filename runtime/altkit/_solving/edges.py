"""A maximum on the edge of the support, where a failure sits at the least or the greatest life.

The score is not zero there, so Newton's method cannot settle. A logarithmic barrier keeps the data
inside the support, and is lowered until it no longer counts (Fiacco and McCormick, 1968).
"""

from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._engine import layout
from altkit._engine.layout import Fits

from .guesses import NO_MEANS
from .landmarks import Landmarks
from .problem import Problem

_BARRIERS = (1e-1, 1e-2, 1e-4, 1e-7, 1e-10)
_ITERATIONS = 40  # for each barrier
_LENGTHS = np.append(1.0, 0.9 * 0.3 ** np.arange(9))
_TOUCHING = 1e-6  # in log exposure


def power_at_edge(problem: Problem, theta: Floats) -> Floats:
    """k, where the probability within d of an edge that the data touch falls as d^k; else NaN.

    Below 1 the density is infinite there, and above 1 it is zero.
    """
    marks, structure, least = Landmarks(problem), problem.structure, np.full(len(theta), np.nan)
    eta, shapes = structure.local_values(theta[:, None, None], marks.heads)
    for side in (0, 1):
        touching = marks.clearance(theta[:, None], side)[0] < _TOUCHING
        if touching.any():
            power = structure.family.edge_power(shapes, side, eta.shape)
            least = np.fmin(least, np.fmin.reduce(np.where(touching, power, np.nan), axis=(1, 2)))
    return least


class _Local(NamedTuple):
    """The barrier problem about a point, in the free parameters."""

    gradient: Floats
    curvature: Floats  # minus the Hessian of the Lagrangian
    normals: Floats
    gaps: Floats
    unit: Floats  # of each parameter: a change that moves the local scalars by about 1


class _Barrier:
    """Points are the unbounded parameters, data sets x points x size. The fixed ones stay."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.structure, self.marks = problem, problem.structure, Landmarks(problem)
        self.free = np.array([name not in problem.fixed for name in self.structure.names])
        self.sizes = np.abs(self.marks.design[..., :-1]).max(axis=(0, 1, 2)) + 1e-100

    def _gaps(self, theta: Floats) -> tuple[Floats, Floats]:
        sides = [self.marks.clearance(theta, side) for side in (0, 1)]
        gaps, normals = (np.concatenate(parts, axis=2) for parts in zip(*sides, strict=True))
        return gaps, normals

    def height(self, points: Floats, weight: float) -> Floats:
        theta = self.structure.theta_of(points, NO_MEANS)
        gaps = self._gaps(theta)[0]
        walls = np.where(gaps < np.inf, np.log(gaps / (1 + gaps)), 0.0).sum(axis=-1)
        return self.problem.evaluate(theta, derivatives=False).loglik + weight * walls

    def about(self, point: Floats, weight: float) -> _Local:
        structure, step = self.structure, 1e-6 / self.sizes
        theta = structure.theta_of(point, NO_MEANS)
        _, score, information = (part[:, 0] for part in self.problem.evaluate(theta[:, None]))
        nearby = theta[:, None] + step * np.eye(structure.size + 1, structure.size, -1)
        gaps, normals = self._gaps(nearby)
        pull = weight / (gaps[:, 0] * (1 + gaps[:, 0]))
        force = np.einsum("sh,sphi->spi", pull, normals)
        bend = (force[:, 1:] - force[:, :1]) / step[:, None]
        _, first, second = structure.chain(theta, NO_MEANS)
        back = np.linalg.inv(first)
        gradient = np.einsum("si,sik->sk", score + force[:, 0], back)
        inner = information - (bend + bend.mT) / 2 + np.einsum("sk,skij->sij", gradient, second)
        unit = 1 / np.linalg.norm(self.sizes[:, None] * back, axis=1)[:, self.free]
        back = back[..., self.free] * unit[:, None]
        gradient, curvature = (
            _finite(gradient[:, self.free] * unit),
            _finite(back.mT @ inner @ back),
        )
        return _Local(gradient, curvature, _finite(normals[:, 0] @ back), gaps[:, 0], unit)

    def climb(self, point: Floats, weight: float, last: float) -> Flags:
        """Take each point to the maximum under one barrier. Return which arrived.

        The first step keeps the stiffness of the last barrier, and so lands near the new maximum.
        """
        moving, arrived = np.isfinite(point).all(axis=1), np.zeros(len(point), bool)
        for turn in range(_ITERATIONS):
            local = self.about(point, weight)
            stiffness = _finite(local.gaps**-2 - (1 + local.gaps) ** -2).clip(0)
            step = _newton_step(local, stiffness * (weight if turn else last))
            decrement = (local.gradient * step).sum(axis=1)
            arrived |= moving & (decrement < max(1e-3 * weight, 1e-12)) & (turn > 0)
            moving &= ~arrived
            if not moving.any():
                break
            step *= local.unit / np.maximum(1.0, np.abs(step).max(axis=1, keepdims=True) / 5)
            tried = np.repeat(point[:, None], len(_LENGTHS) + 1, axis=1)
            tried[:, 1:, self.free] += _LENGTHS[:, None] * step[:, None]
            best = np.nan_to_num(self.height(tried, weight), nan=-np.inf).argmax(axis=1)
            arrived |= moving & (best == 0) & (decrement < 1e-8) & (turn > 0)  # but for rounding
            point[moving] = tried[moving, best[moving]]
            moving &= (best > 0) | (turn == 0)
        return arrived


def _finite(array: Floats) -> Floats:
    return np.nan_to_num(array, posinf=0.0, neginf=0.0)


def _newton_step(local: _Local, stiffness: Floats) -> Floats:
    """Solve with curvature + N' stiffness N, through a square root: the walls are very stiff.

    A soft part of them makes the curvature positive near the maximum. Elsewhere, the sizes of its
    eigenvalues stand for them, so that the step still climbs.
    """
    curvature, normals = local.curvature, local.normals
    soft = np.minimum(stiffness, 1e3 * np.abs(curvature).max(axis=(1, 2))[:, None])
    values, vectors = np.linalg.eigh(curvature + normals.mT @ (soft[..., None] * normals))
    values = np.abs(values) + 1e-14 * np.abs(values).max(axis=1, keepdims=True) + 1e-100
    root = [np.sqrt(values)[..., None] * vectors.mT, np.sqrt(stiffness - soft)[..., None] * normals]
    inverse = np.linalg.inv(np.asarray(np.linalg.qr(np.concatenate(root, axis=1), mode="r")))
    return (inverse @ (inverse.mT @ local.gradient[..., None]))[..., 0]


def maximise_on_edge(problem: Problem, start: Floats, fits: Fits) -> None:
    """Overwrite `fits` with the maxima on the edge that starts inside the support lead to.

    A parameter that does not move the edge gets its standard error along the edge. No covariance is
    given, because the estimate as a whole is not normal.
    """
    barrier, structure = _Barrier(problem), problem.structure
    point = structure.unbounded(start, NO_MEANS)[0]
    for weight, last in zip(_BARRIERS, (_BARRIERS[0], *_BARRIERS), strict=False):
        arrived = barrier.climb(point, weight, last)
    _, curvature, normals, gaps, unit = barrier.about(point, _BARRIERS[-1])
    theta = structure.theta_of(point, NO_MEANS)
    power = power_at_edge(problem, theta)

    held = normals * (gaps < _TOUCHING)[..., None]
    along = np.eye(held.shape[-1]) - np.linalg.pinv(held, 1e-9) @ held
    tangent = along @ curvature @ along + (np.eye(held.shape[-1]) - along)
    sizes = np.linalg.eigvalsh(tangent)
    strict = sizes[:, 0] > 1e-7
    variance = np.einsum("sii->si", along @ np.linalg.pinv(tangent, 1e-15) @ along)

    found = arrived & (np.abs(power - 1) < 0.01)
    good = found & strict
    fits.verdict[:] = np.select(
        [good, found, power < 0.99],
        [layout.CONVERGED, layout.RIDGE, layout.SPIKE_AT_EDGE],
        layout.STUCK,
    )
    fits.loglik[:] = problem.evaluate(theta[:, None], derivatives=False).loglik[:, 0]
    fits.centre[:], fits.unit[:], fits.reached[:], fits.heading[:] = 0.0, 1.0, theta, 0.0
    fits.theta[:] = fits.value[:] = fits.se[:] = fits.covariance[:] = np.nan
    fits.theta[good], fits.value[good] = theta[good], point[good]
    fits.slope[:] = structure.unbounded(theta, NO_MEANS)[1]
    regular = good[:, None] & (np.abs(held).max(axis=1) < 1e-7)
    fits.se[:, barrier.free] = np.where(regular, unit * np.sqrt(np.abs(variance)), np.nan)
