"""Curves with their pointwise bounds, by whichever interval was asked for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from altkit._arrays import Floats
from altkit._inference.estimate import Estimate
from altkit._inference.fitted import Fitted, measure
from altkit._inference.intervals import intervals
from altkit._present.wording import confidence as in_words
from altkit._targets.confidence import SIDES, Confidence
from altkit._targets.target import Target

from ._canvas import evenly

# Bounds that need refits or draws are found at this many points, and interpolated between them.
KNOTS, CALIBRATED_KNOTS = 21, 6
_FAR = 230.0  # on the log scale: where an open bound is drawn


class Bands:
    """The targets are of life, so each is unbounded as a log, or as the log of a hazard."""

    def __init__(self, fitted: Fitted, confidence: Confidence) -> None:
        self.fitted = fitted
        self.confidence = replace(confidence, bound=confidence.bound or fitted.bound)

    @property
    def label(self) -> str:
        how, estimator = self.confidence, self.fitted.estimator
        name = estimator.interval if estimator and how.interval != "shortest" else how.interval
        words = in_words({"level": how.level, "interval": name, "bound": how.bound})
        return f"{words} {'bound' if how.bound else 'band'}"

    def line(self, targets: Sequence[Target]) -> Floats:
        """The estimates alone."""
        if self.fitted.estimator is not None:
            return self.band(targets)[1]
        return _natural(targets[0], measure(self.fitted.parts, targets).value[0])

    def band(self, targets: Sequence[Target]) -> Floats:
        """The lower bounds, the estimates and the upper bounds of targets along a curve.

        NaN marks what does not exist. A one-sided band ends at the estimate, if there is one.
        """
        how, kind = self.confidence, targets[0]
        value, se, _ = (each[0] for each in measure(self.fitted.parts, targets))
        if self.fitted.estimator is None and how.interval == "wald":
            ends = how.ends(kind, value[:, None] + se[:, None] * [-how.z, how.z]).T
            free = np.where(np.isfinite(value), [ends[0], value, ends[1]], np.nan)
            free[1] = value
        else:
            free = self._interpolated(targets, value)
        for row, side in zip((0, 2), SIDES, strict=True):
            if side not in how.sides(kind):
                endless = _FAR * (row - 1) * (-1 if kind.falls else 1)
                free[row] = np.where(np.isnan(self.fitted.theta).any(), endless, free[1])
        return _natural(kind, free)

    def _interpolated(self, targets: Sequence[Target], value: Floats) -> Floats:
        """Exact at the knots. Between them, the distance from the plug-in value is interpolated."""
        base = np.zeros_like(value) if np.isnan(self.fitted.theta).any() else value
        free, sound = np.full((3, len(value)), np.nan), np.flatnonzero(np.isfinite(base))
        most = CALIBRATED_KNOTS if self.confidence.interval == "calibrated" else KNOTS
        knots = sound[evenly(len(sound), most)]
        found = intervals(self.fitted, [targets[k] for k in knots], self.confidence).estimates
        free[1] = value
        if found:
            gaps = np.array([_unbounded(targets[0], each) for each in found]).T - base[knots]
            free[:, sound] = base[sound] + [np.interp(sound, knots, gap) for gap in gaps]
        return free


def _unbounded(kind: Target, found: Estimate) -> Floats:
    lower = 0.0 if "lower" in found.open else found.lower
    upper = (1.0 if kind.falls else np.inf) if "upper" in found.open else found.upper
    with np.errstate(divide="ignore"):
        logs = np.log(np.array([lower, found.estimate, upper], float))
        return np.clip(np.log(np.abs(logs)) if kind.falls else logs, -_FAR, _FAR)


def _natural(kind: Target, free: Floats) -> Floats:
    """A time that never comes is left out. A reliability has a value all the same."""
    never = (free == np.inf) & (not kind.falls)
    return kind.natural(np.where(never, np.nan, np.clip(free, -_FAR, _FAR)))
