"""Profile bounds whose critical values come from simulation.

A bound is where the signed root of the likelihood ratio reaches a critical value. That value is
a quantile of the root in tests simulated at the estimate constrained to the bound. Each sets the
other, so they are found in turn, with the same random numbers at every turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from statistics import NormalDist

import numpy as np

from altkit._arrays import Floats
from altkit._shown import Document
from altkit._targets.confidence import SIDES, Confidence
from altkit._targets.target import Target
from altkit._workers import on_threads

from .constrained import constrained
from .fitted import Fitted, Solved, measure
from .profiles import profile_bounds
from .reruns import Rerun, checked, refits, replay_of, statuses

_TURNS = 5
_RETREAT = 1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1, 0.01
_ENOUGH = 0.4  # the share of simulated tests that must have an estimate
_SETTLED = 0.03  # a change in the critical value that is within its Monte Carlo error
# The root is near normal, so its quantiles at these normal scores average to the middle one.
_WINDOW = np.linspace(-0.4, 0.4, 9)


@dataclass(frozen=True)
class _Search:
    parts: Sequence[Solved]
    rerun: Rerun
    target: Target
    confidence: Confidence

    def _at_root(self, root: float) -> float:
        """Values below the estimate have positive roots."""
        return float(profile_bounds(self.parts, [self.target], abs(root)).ends[0, 0, int(root < 0)])

    def _roots_near(self, root: float, value: float) -> Floats:
        """At the value; or nearer the estimate, if tests there seldom have an estimate."""
        roots = np.empty(0)
        for share in _RETREAT:
            value = value if share == 1 else self._at_root(share * root)
            theta = constrained(self.parts, self.target, value).theta
            roots = self._roots(value, theta) if np.isfinite(theta).all() else roots
            if len(roots) >= _ENOUGH * self.confidence.replicates:
                break
        return roots

    def _roots(self, value: float, theta: Floats) -> Floats:
        """Of the simulated tests that have an estimate, as the real one has."""
        truth = np.split(theta[0], np.cumsum([part.structure.size for part in self.parts])[:-1])

        def roots(parts: list[Solved]) -> Floats:
            top = sum(part.fits.loglik for part in parts)
            fall = top - constrained(parts, self.target, value, theta, rough=True).loglik
            side = np.sign(measure(parts, [self.target]).value[:, 0] - value)
            with np.errstate(invalid="ignore"):
                found = side * np.sqrt(2 * np.maximum(fall, 0.0))
            return found[(statuses(parts) == 0) & np.isfinite(found)]

        chunks = refits(self.rerun.at(*truth), truth, self.confidence, roots, workers=1)
        return np.concatenate(list(chunks))

    def bound(self, score: float) -> float:
        """`score` is the critical value in large samples."""
        levels = [NormalDist().cdf(score + step) for step in _WINDOW]
        critical, last = score, (nan, nan)
        for _ in range(_TURNS):
            if not np.isfinite(value := self._at_root(critical)):
                return value
            roots = self._roots_near(critical, value)
            if len(roots) * NormalDist().cdf(-abs(score)) < 2:
                return nan
            found = float(np.quantile(roots, levels).mean())
            if abs(found - critical) < _SETTLED:
                return self._at_root(found)
            # Where the critical value follows the bound, a secant saves turns, and cannot swing.
            slope = np.clip(np.nan_to_num((found - last[1]) / (critical - last[0])), -3.0, 0.6)
            critical, last = critical + (found - critical) / (1 - slope), (critical, found)
        return self._at_root(critical)


def calibrated_bounds(
    parts: Sequence[Solved],
    rerun: Rerun,
    targets: Sequence[Target],
    confidence: Confidence,
    workers: int | None = None,
) -> Floats:
    """For one data set: targets x sides, unbounded. A side that is not wanted is the estimate."""
    checked(confidence, "calibrated")
    value, se, _ = measure(parts, targets)
    bounds = np.repeat(np.where(np.isnan(se), nan, value).T, 2, axis=1)
    jobs = [
        (k, int(side))
        for k, target in enumerate(targets)
        for name, side in zip(SIDES, confidence.ends(target, np.arange(2.0)), strict=True)
        if se[0, k] > 0 and name in confidence.sides(target)
    ]

    def work(number: int) -> float:
        k, side = jobs[number]
        search = _Search(parts, rerun, targets[k], confidence)
        return search.bound(-confidence.z if side else confidence.z)

    for job, found in zip(jobs, on_threads(work, len(jobs), workers), strict=True):
        bounds[job] = found
    return bounds


def calibrated(
    fitted: Fitted, targets: Sequence[Target], confidence: Confidence
) -> tuple[Floats, Document, list[str]]:
    bounds = calibrated_bounds(fitted.parts, replay_of(fitted), targets, confidence)
    record = {"replicates": confidence.replicates, "seed": confidence.seed}
    return bounds, {"calibrated": record}, []
