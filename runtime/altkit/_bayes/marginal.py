"""One quantity's posterior, from weighted draws: point estimates under a loss, and intervals."""

from math import inf, isfinite, nan, sqrt

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._targets.confidence import SHORTEST
from altkit._targets.target import Target

from .losses import Loss

# A mean of which one draw holds more than this is infinite, or as good as that.
_DOMINANT, _DOMINANT_SQUARE = 0.05, 0.25


class Marginal:
    """Values are on the natural scale, unless they are called free. NaN is for none."""

    def __init__(self, target: Target, free: Floats, weights: Floats) -> None:
        self.target, self.valueless = target, float(weights @ np.isnan(free))
        order = np.argsort(free)[: np.count_nonzero(~np.isnan(free))]
        self.free, self.weights = free[order], weights[order] / (1 - self.valueless or nan)
        self.below = np.cumsum(self.weights) - self.weights / 2

    def free_quantile(self, p: Numbers) -> Floats:
        if self.valueless > 1e-3:
            return np.full(np.shape(p), nan)
        with np.errstate(invalid="ignore"):
            found = np.interp(p, self.below, self.free)
        nearest = self.free[np.minimum(np.searchsorted(self.below, p), len(self.free) - 1)]
        return np.where(np.isnan(found), nearest, found)

    def _average(self, values: Floats, most: float) -> float:
        terms = self.weights * np.abs(values)
        steady = self.valueless <= 1e-3 and terms.max() <= most * terms.sum()
        return float(self.weights @ values) if steady else nan

    @np.errstate(all="ignore")
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        values = self.target.natural(self.free)
        mean = self._average(values, _DOMINANT)
        if len(values) and values[0] == values[-1]:
            return mean, 0.0
        return mean, sqrt(self._average((values - mean) ** 2, _DOMINANT_SQUARE))

    @np.errstate(all="ignore")
    def point(self, loss: Loss) -> float:
        if loss.name == "absolute":
            return float(self.target.natural(self.free_quantile(0.5)))
        if not loss.a or not len(self.free):
            return self.moments()[0]
        powers = -loss.a * self.target.natural(self.free)
        average = self._average(np.exp(powers - powers.max()), _DOMINANT)
        return float(-(np.log(average) + powers.max()) / loss.a)

    @np.errstate(all="ignore")
    def interval(self, level: float, kind: str) -> Floats:
        """Free ends. The shortest is so on the natural scale."""
        start = (1 - level) / 2
        if kind == SHORTEST:
            starts = np.linspace(0, 1 - level, 101)
            ends = self.target.natural(self.free_quantile(np.array([starts, starts + level])))
            widths = np.nan_to_num(np.abs(ends[1] - ends[0]), nan=inf, posinf=inf)
            # Widths are flat about the least, so their noise would decide without the smoothing.
            widths[5:-5] = np.convolve(widths, np.full(11, 1 / 11), "valid")
            start = starts[widths.argmin()] if isfinite(widths.min()) else start
        return self.free_quantile(np.array([start, start + level]))

    @np.errstate(all="ignore")
    def error(self, free: float, effective: float) -> float:
        """The Monte Carlo standard error of a quantile that was found at this value."""
        if not isfinite(free):
            return nan
        p = float(np.interp(free, self.free, self.below))
        reach = sqrt(p * (1 - p) / effective)
        low, high = self.target.natural(self.free_quantile(np.array([p - reach, p + reach])))
        return float(abs(high - low) / 2)
