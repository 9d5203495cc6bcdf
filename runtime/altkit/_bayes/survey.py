"""Find each data set's posterior mode, and whether its posterior is proper.

From the mode, each parameter with a flat prior is walked out both ways, doubling its distance.
Laplace's method gives its marginal density there. If that falls no faster than 1 / distance, it
has no finite integral.
"""

from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats

from .density import Density, Local

_TETHER = 1e-6  # a curvature that keeps the climb on a plateau finite
_ITERATIONS = 60
_LEVEL = 0.9  # a fall for a doubling of the distance; 1 / distance falls by 0.69
_DEEP = 30.0  # a fall beyond which no sample could tell
_FAR, _FAR_SHAPE, _FAR_SCALE = 8.0, 16.0, 256.0


class Survey(NamedTuple):
    """By data set."""

    mode: Floats  # NaN where none was found
    root: Floats  # of the covariance there
    improper: Flags  # by free parameter


def _spectrum(matrix: Floats, normal: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, made positive, and eigenvectors, within the plane across a normal (or 0)."""
    along = normal[..., None] * normal[..., None, :]
    across = np.eye(normal.shape[-1]) - along
    matrix = np.where(np.isfinite(matrix), matrix, 0.0)
    values, vectors = np.linalg.eigh(across @ matrix @ across + along)
    return np.abs(values) + _TETHER, across @ vectors


def _climb(density: Density, at: Floats, normal: Floats, tolerance: float) -> tuple[Floats, Local]:
    """Newton's method from data sets x points, each with its own length of step."""
    here, length = density.local(at), np.ones(at.shape[:-1])
    for _ in range(_ITERATIONS):
        values, vectors = _spectrum(here.curvature, normal)
        pull = (here.gradient[..., None, :] @ vectors)[..., 0, :]
        step = (vectors @ (pull / values)[..., None])[..., 0]
        moving = ((pull * pull / values).sum(-1) > tolerance) & (length > 1e-7)
        if not moving.any():
            break
        reach = np.abs(step / np.maximum(2.0, 0.25 * np.abs(at))).max(-1)
        trial = at + np.where(moving, length / np.maximum(reach, 1.0), 0.0)[..., None] * step
        there = density.local(trial)
        better = moving & (there.height > here.height)
        # Beside a wall, ever shorter steps would go on gaining next to nothing.
        length[better & (length < 1) & (there.height - here.height < tolerance)] = 0.0
        at = _pick(better, trial, at)
        here = Local(*(_pick(better, new, old) for new, old in zip(there, here, strict=True)))
        length = np.where(better, np.minimum(4 * length, 1.0), np.where(moving, length / 4, length))
    return at, here


def _pick(chosen: Flags, new: Floats, old: Floats) -> Floats:
    return np.where(chosen.reshape(chosen.shape + (1,) * (new.ndim - 2)), new, old)


def _marginal(local: Local, normal: Floats) -> Floats:
    volume = np.log(_spectrum(local.stiffness, normal)[0]).sum(-1) / 2
    return local.height - volume + np.linalg.slogdet(np.nan_to_num(local.slopes))[1]


def _levels_off(density: Density, mode: Floats, top: Local, root: Floats, walked: Flags) -> Flags:
    """`walked` says, by data set and free parameter, which to try."""
    which = np.repeat(np.flatnonzero(walked.any(axis=0)), 2)
    slopes = top.slopes[:, 0, which]
    normal = slopes / np.linalg.norm(slopes, axis=-1, keepdims=True)
    normal *= np.tile([1.0, -1.0], len(which) // 2)[:, None]
    spread = np.linalg.norm(normal @ root, axis=-1)
    heading = normal @ root @ root.mT / spread[..., None] ** 2
    farthest = np.where(density.in_scale[which], _FAR_SCALE, _FAR_SHAPE)
    enough = np.clip(4 * spread, _FAR, farthest)

    peak = last = _marginal(top, normal)
    at, reached, distance = mode + 0 * normal, 0 * spread, np.minimum(3 * spread, 1.0)
    going, level = walked[:, which], np.zeros(spread.shape, bool)
    slow = level.copy()
    while going.any():
        stride = np.where(going, distance - reached, 0.0)[..., None]
        moved, local = _climb(density, at + stride * heading, normal, 0.02)
        height = _marginal(local, normal)
        # One rise may only be a climb catching up with the ridge.
        slow, was_slow = last - height < _LEVEL, slow
        level |= going & slow & (was_slow | (height - last < _LEVEL)) & (distance >= enough)
        going = going & ~level & (peak - height < _DEEP) & (distance < 2 * farthest)
        heading = np.where(going[..., None], (moved - at) / stride, 0.0)
        at = np.where(going[..., None], moved, mode)
        last, reached, distance = height, distance, 2 * distance
    found = np.zeros(walked.shape, bool)
    found[:, which[::2]] = level[:, ::2] | level[:, 1::2]
    return found


@np.errstate(all="ignore")
def survey(density: Density, starts: Floats, walked: Flags) -> Survey:
    at = density.point(starts)[:, None]
    at, top = _climb(density, at, np.zeros_like(at), 0.01)
    values, vectors = _spectrum(top.stiffness[:, 0], np.zeros_like(at[:, 0]))
    root, found = vectors / np.sqrt(values)[:, None], np.isfinite(top.height)
    walked = walked & found
    improper = _levels_off(density, at, top, root, walked) if walked.any() else walked
    return Survey(np.where(found, at[:, 0], np.nan), root, improper)
