"""The greatest likelihood at which a target takes a given value, for many data sets at once.

The engine can pin a few kinds of target itself. For the rest, which include all that span several
failure modes, Newton's method runs here, on the surface where the target has its value.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints, Records
from altkit._engine import layout
from altkit._targets.lives import Steady
from altkit._targets.target import Linear, Parameter, Quantile, Reliability, Target

from .fitted import Solved
from .problem import coefficients, to_scaled

_LONGEST_STEP = 2.0  # in the centred and scaled coefficients
_SETTLED, _NEARLY = 1e-11, 1e-4  # Newton decrements: about twice what could still be gained


class Held(NamedTuple):
    """By data set. Where the maximum was not `found`, `loglik` is below it, or is NaN."""

    theta: Floats
    loglik: Floats
    found: Flags


def readouts(parts: Sequence[Solved], target: Target) -> Records | None:
    """The target as the engine knows it, by data set or for all, if it does."""
    if len(parts) > 1:
        return None
    if isinstance(target, Parameter):
        return parts[0].structure.readouts(parts[0].problem.means())[:, target.index].copy()
    readout = np.zeros(1, layout.READOUT)
    if isinstance(target, Linear):
        readout["kind"], row = layout.LINEAR, np.append(target.x[:-1], 0.0)
    elif isinstance(target, Quantile) and isinstance(target.life, Steady):
        readout["kind"], readout["value"] = layout.QUANTILE, np.log(target.hazard)
        row = target.life.x
    elif isinstance(target, Reliability) and isinstance(target.life, Steady):
        readout["kind"], readout["log_time"] = layout.HAZARD, np.log(target.time)
        row = target.life.x
    else:
        return None
    readout["row"][:, : len(row)] = row
    return readout


def offset(target: Target) -> float:
    """What the engine's readout leaves out."""
    return float(target.x[-1]) if isinstance(target, Linear) else 0.0


def constrained(
    parts: Sequence[Solved], target: Target, value: Floats | float, start: Floats | None = None
) -> Held:
    """Refit with the target at an unbounded value: one for all data sets, or one for each.

    `start` is `theta[sets or 1, size]`. By default it is each data set's own estimate.
    """
    sets = len(parts[0].fits.loglik)
    start = np.hstack([part.thetas for part in parts]) if start is None else start
    values = np.broadcast_to(value, sets)
    if (known := readouts(parts, target)) is None:
        starts = np.broadcast_to(start, (sets, start.shape[1]))
        return Surface(parts, target, np.arange(sets), values).climb(starts)
    pins = np.broadcast_to(known, max(len(known), np.size(value))).copy()
    pins["log_time" if isinstance(target, Quantile) else "value"] = value - offset(target)
    fits = parts[0].problem.solve(start=start, pins=pins[:, None])
    found = (fits.verdict == layout.CONVERGED) | (fits.verdict == layout.AT_LIMIT)
    return Held(coefficients(parts[0].structure, fits), fits.loglik, found)


class Surface:
    """Some points, each with its data set and its value. `at` picks among the points.

    Steps are taken in the centred and scaled coefficients, where lengths compare.
    """

    def __init__(self, parts: Sequence[Solved], target: Target, sets: Ints, values: Floats) -> None:
        self.parts, self.target, self.sets, self.values = parts, target, sets, values
        edges = np.cumsum([0, *(part.structure.size for part in parts)])
        self.spans, self.size = list(map(slice, edges[:-1], edges[1:])), int(edges[-1])
        self.basis = np.zeros((len(sets), self.size, self.size))
        self.fixed: list[tuple[slice, Parameter, float]] = []
        for part, own in zip(parts, self.spans, strict=True):
            unit = np.eye(part.structure.size)[None]
            self.basis[:, own, own] = to_scaled(part.structure, part.fits, unit)[sets]
            held = part.problem.fixed
            self.fixed += [
                (own, p, p.domain.unbounded(held[p.name]))
                for p in part.parameters
                if p.name in held
            ]

    def _moved(self, theta: Floats, step: Floats, at: Ints) -> Floats:
        return theta + np.einsum("sij,sj->si", self.basis[at], step)

    def _misses(self, theta: Floats, at: Ints) -> tuple[Floats, Floats]:
        """How far each constraint is from holding, and the gradients of that."""
        miss = np.empty((len(at), 1 + len(self.fixed)))
        normals = np.zeros((*miss.shape, self.size))
        miss[:, 0], normals[:, 0] = self.target.miss(theta, self.values[at])
        for k, (own, parameter, value) in enumerate(self.fixed, 1):
            miss[:, k], normals[:, k, own] = parameter.miss(theta[:, own], np.array(value))
        normals = normals @ self.basis[at]
        lost = ~np.isfinite(miss.sum(axis=1) + normals.sum(axis=(1, 2)))
        miss[lost], normals[lost] = np.nan, 0.0
        return miss, normals

    def _likelihood(self, theta: Floats, at: Ints) -> tuple[Floats, Floats, Floats]:
        loglik, gradient = np.zeros(len(at)), np.empty(theta.shape)
        information = np.zeros((*theta.shape, self.size))
        for part, own in zip(self.parts, self.spans, strict=True):
            if part.problem.sets == 1:
                found = [each[0] for each in part.problem.evaluate(theta[None, :, own])]
            else:
                some = part.problem.part(self.sets[at])
                found = [each[:, 0] for each in some.evaluate(theta[:, None, own])]
            loglik += found[0]
            gradient[:, own], information[:, own, own] = found[1:]
        basis = self.basis[at]
        return loglik, np.einsum("si,sij->sj", gradient, basis), basis.mT @ information @ basis

    def _restore(self, theta: Floats, at: Ints) -> Floats:
        """Move onto the surface by the shortest steps. NaN where that fails."""
        theta, done = theta.copy(), np.full(theta.shape, np.nan)
        live, step = np.arange(len(at)), np.zeros(theta.shape)
        worst = np.full(len(at), np.inf)
        for _ in range(60):
            trial = self._moved(theta[live], step[live], at[live])
            miss, normals = self._misses(trial, at[live])
            distance = np.abs(miss).sum(axis=1)
            closer = distance < worst[live]
            step[live] /= 2
            nearer = live[closer]
            theta[nearer], worst[nearer] = trial[closer], distance[closer]
            step[nearer] = _capped(-_times(np.linalg.pinv(normals[closer]), miss[closer]))
            arrived = (worst[live] < 1e-10) | ~(np.abs(step[live]).max(axis=1) > 1e-12)
            there = live[arrived & (worst[live] < 1e-6)]
            done[there], live = theta[there], live[~arrived]
            if not len(live):
                break
        return done

    def _newton(
        self, theta: Floats, gradient: Floats, information: Floats, at: Ints
    ) -> tuple[Floats, Floats]:
        """The step to the peak of the quadratic model on the linearised surface, and its gain."""
        miss, normals = self._misses(theta, at)
        inverse = np.linalg.pinv(normals)
        forces, nudge = np.einsum("si,sik->sk", gradient, inverse), 1e-4
        bend = np.empty_like(information)
        for i in range(self.size):
            turned = self._misses(theta + nudge * self.basis[at, :, i], at)[1]
            change = np.where(turned.any(axis=(1, 2), keepdims=True), turned - normals, 0.0)
            bend[:, i] = np.einsum("sk,skj->sj", forces, change) / nudge
        curvature = np.nan_to_num(information + (bend + bend.mT) / 2, posinf=0.0, neginf=0.0)
        across = inverse @ normals
        along, towards = np.eye(self.size) - across, -_times(inverse, miss)
        values, vectors = np.linalg.eigh(along @ curvature @ along + across)
        pull = _times(vectors.mT @ along, gradient - _times(curvature, towards))
        reach = pull / np.maximum(np.abs(values), 1e-9)
        return towards + _times(vectors, reach), (pull * reach).sum(axis=1)

    def climb(self, start: Floats) -> Held:
        with np.errstate(all="ignore"):
            return self._climb(start)

    def _climb(self, start: Floats) -> Held:
        everyone = np.arange(len(start))
        # The first step follows the likelihood's ridge, which the shortest way would cut across.
        step = self._newton(start, *self._likelihood(start, everyone)[1:], everyone)[0]
        theta = self._restore(self._moved(start, _capped(step), everyone), everyone)
        if len(lost := np.flatnonzero(np.isnan(theta[:, 0]))):
            theta[lost] = self._restore(start[lost], lost)
        loglik, gradient, information = self._likelihood(theta, everyone)
        decrement, live = np.full(len(start), np.inf), np.flatnonzero(np.isfinite(loglik))
        for _ in range(60):
            if not len(live):
                break
            step, decrement[live] = self._newton(
                theta[live], gradient[live], information[live], live
            )
            going = decrement[live] > _SETTLED
            trying, step, risen = live[going], _capped(step[going]), []
            for _ in range(12):
                if not len(trying):
                    break
                trial = self._restore(self._moved(theta[trying], step, trying), trying)
                found = self._likelihood(trial, trying)
                up = found[0] > loglik[trying]
                risen += trying[up & (found[0] > loglik[trying] + _SETTLED)].tolist()
                for whole, new in zip(
                    (theta, loglik, gradient, information), (trial, *found), strict=True
                ):
                    whole[trying[up]] = new[up]
                again = ~up & (decrement[trying] > 1e-8)  # below that, rounding decides
                trying, step = trying[again], step[again] / 3
            live = np.array(risen, int)
        return Held(theta, loglik, decrement < _NEARLY)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("sij,sj->si", matrices, vectors)


def _capped(step: Floats) -> Floats:
    return step / np.maximum(1.0, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
