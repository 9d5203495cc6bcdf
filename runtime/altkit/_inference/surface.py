"""Newton's method for the likelihood, on the surface where a target has a given value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints
from altkit._solving.problem import to_scaled
from altkit._targets.target import Parameter, Target

from .fitted import Solved

_LONGEST_STEP = 2.0  # in the centred and scaled coefficients
_SETTLED, _NEARLY = 1e-9, 1e-4  # Newton decrements: about twice what could still be gained
_CLOSE = 1e-5  # a last step onto the surface: what is left to miss is of the order of its square
_ROUGHLY_SETTLED, _ROUGHLY_CLOSE = 1e-3, 5e-3
_STEEP = 3.0  # a fall in the log-likelihood


class Held(NamedTuple):
    """By data set. Where the maximum was not `found`, `loglik` is below it, or is NaN."""

    theta: Floats
    loglik: Floats
    found: Flags


class _Points(NamedTuple):
    """On the surface, with the likelihood and its derivatives there."""

    theta: Floats
    normals: Floats
    loglik: Floats
    gradient: Floats
    information: Floats

    def take(self, at: Ints, others: "_Points", chosen: Flags) -> None:
        for own, new in zip(self, others, strict=True):
            own[at[chosen]] = new[chosen]


class Surface:
    """Some points, each with its data set and its value. `at` picks among the points.

    Steps are taken in the centred and scaled coefficients, where lengths compare. A `rough` climb
    stops sooner, and ignores the surface's curvature unless it drags on.
    """

    def __init__(
        self,
        parts: Sequence[Solved],
        target: Target,
        sets: Ints,
        values: Floats,
        rough: bool = False,
    ) -> None:
        self.rough = rough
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

    def _restore(self, theta: Floats, at: Ints) -> tuple[Floats, Floats]:
        """Move onto the surface by the shortest steps: the point, or NaN, and the normals."""
        theta, done = theta.copy(), np.full(theta.shape, np.nan)
        normals = np.zeros((len(at), 1 + len(self.fixed), self.size))
        live, step, worst = np.arange(len(at)), np.zeros(theta.shape), np.full(len(at), np.inf)
        close = _ROUGHLY_CLOSE if self.rough else _CLOSE
        for _ in range(40):
            trial = self._moved(theta[live], step[live], at[live])
            miss, slopes = self._misses(trial, at[live])
            distance = np.abs(miss).sum(axis=1)
            closer = distance < worst[live]
            step[live] /= 2
            on = live[closer]
            theta[on], worst[on], normals[on] = trial[closer], distance[closer], slopes[closer]
            step[on] = _capped(-_times(_inverse(normals[on]), miss[closer]))
            length = np.abs(step[live]).max(axis=1)
            arrived = (worst[live] < close) & (length < close)
            there = live[arrived]
            done[there] = self._moved(theta[there], step[there], at[there])
            if not len(live := live[~arrived & (length > 1e-9)]):
                break
        return done, normals

    def _bend(self, theta: Floats, normals: Floats, gradient: Floats, at: Ints) -> Floats:
        """What the surface's curvature adds to the information, by differences of its normals."""
        forces, nudge = np.einsum("si,sik->sk", gradient, _inverse(normals)), 1e-4
        turned = [
            self._misses(theta + nudge * self.basis[at, :, i], at)[1] for i in range(self.size)
        ]
        base = self._misses(theta, at)[1]
        change = np.where(np.any(turned, axis=(2, 3), keepdims=True), turned - base, 0.0)
        bend = np.einsum("sk,iskj->sij", forces, change) / nudge
        return (bend + bend.mT) / 2

    def _landed(self, theta: Floats, at: Ints) -> _Points:
        theta, normals = self._restore(theta, at)
        return _Points(theta, normals, *self._likelihood(theta, at))

    def _first_points(self, start: Floats) -> _Points:
        """Follow the likelihood's ridge to the surface, which the shortest way would cut across.

        Far from the peak that step may end anywhere, so after a steep fall both ways are tried.
        """
        everyone = np.arange(len(start))
        height, *slopes = self._likelihood(start, everyone)
        step = _capped(_newton(*self._misses(start, everyone), *slopes)[0])
        points = self._landed(self._moved(start, step, everyone), everyone)
        if len(fallen := np.flatnonzero(~(points.loglik > height - _STEEP))):
            direct = self._landed(start[fallen], fallen)
            points.take(fallen, direct, direct.loglik > np.fmax(points.loglik[fallen], -np.inf))
        return points

    @np.errstate(all="ignore")
    def climb(self, start: Floats) -> Held:
        settled = _ROUGHLY_SETTLED if self.rough else _SETTLED
        points = self._first_points(start)
        theta, normals, loglik, gradient, information = points
        decrement, live = np.full(len(start), np.inf), np.flatnonzero(np.isfinite(loglik))
        bend = np.zeros_like(information)
        for turn in range(40):
            if not len(live):
                break
            if turn % 3 == 0 and (turn or not self.rough):  # it costs most, and changes little
                bend[live] = self._bend(theta[live], normals[live], gradient[live], live)
            miss, curvature = np.zeros(normals[live].shape[:2]), information[live] + bend[live]
            step, decrement[live] = _newton(miss, normals[live], gradient[live], curvature)
            going = decrement[live] > settled
            trying, step, risen = live[going], _capped(step[going]), []
            for _ in range(8):
                if not len(trying):
                    break
                trial = self._landed(self._moved(theta[trying], step, trying), trying)
                gain = trial.loglik - loglik[trying]
                risen += trying[gain > _SETTLED].tolist()
                points.take(trying, trial, gain > 0)
                again = ~(gain > 0) & (decrement[trying] > _NEARLY / 10)
                trying, step = trying[again], step[again] / 4
            live = np.array(risen, int)
        return Held(theta, loglik, decrement < max(_NEARLY, settled))


def _newton(
    miss: Floats, normals: Floats, gradient: Floats, curvature: Floats
) -> tuple[Floats, Floats]:
    """The step to the peak of a quadratic on the linearised surface, and its decrement."""
    inverse, curvature = _inverse(normals), np.nan_to_num(curvature, posinf=0.0, neginf=0.0)
    across = inverse @ normals
    along, towards = np.eye(across.shape[1]) - across, -_times(inverse, miss)
    values, vectors = np.linalg.eigh(along @ curvature @ along + across)
    pull = _times(vectors.mT @ along, gradient - _times(curvature, towards))
    reach = pull / np.maximum(np.abs(values), 1e-9)
    return towards + _times(vectors, reach), (pull * reach).sum(axis=1)


def _inverse(normals: Floats) -> Floats:
    """The pseudo-inverse. With one constraint it needs no decomposition."""
    if normals.shape[1] > 1:
        return np.asarray(np.linalg.pinv(normals), float)
    return np.nan_to_num(normals.mT / (normals @ normals.mT), posinf=0.0, neginf=0.0)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("sij,sj->si", matrices, vectors)


def _capped(step: Floats) -> Floats:
    return step / np.maximum(1.0, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
