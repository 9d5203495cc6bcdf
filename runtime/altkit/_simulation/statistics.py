"""From a simulation's sums to its statistics, each with its Monte Carlo standard error."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._shown import Document, finite
from altkit._targets.confidence import SIDES, Confidence
from altkit._targets.target import Target

# A target's sums. An error is an estimate less the true value.
ERROR, ABSOLUTE, SQUARE, FOURTH, VALUED, JUDGED, TOO_HIGH, TOO_LOW, CLOSED = range(9)
MEASURED, WIDTH, WIDTH_SQUARE = range(9, 12)

STATISTICS = (
    "mean",
    "median",
    "bias",
    "relative_absolute_bias",
    "mean_relative_absolute_error",
    "mse",
    "relative_error",
    "mean_width",
    "coverage",
    "lower_miss",
    "upper_miss",
)

Pair = tuple[float, float]


@np.errstate(all="ignore")
def sums_of(
    estimates: Floats,
    intervals: Floats,
    targets: Sequence[Target],
    truth: Sequence[float],
    confidence: Confidence,
) -> Floats:
    """Each target's sums, from its row of estimates and of two-sided, unbounded intervals.

    An interval with a bound that was not found cannot be judged.
    """
    low, high = ends = np.empty((2, *estimates.shape))
    closed = np.empty(estimates.shape, bool)
    for k, target in enumerate(targets):
        free = confidence.ends(target, intervals[k]).T
        ends[:, k] = target.natural(free)
        wanted = [side in confidence.sides(target) for side in SIDES]
        closed[k] = np.isfinite(free + ends[:, k])[wanted].all(axis=0)
    true = np.array(truth)[:, None]
    judged, measured = ~(np.isnan(low) | np.isnan(high)), closed & (confidence.bound is None)
    error, width = estimates - true, np.where(measured, high - low, 0.0)
    square = error * error
    sums = [part.sum(axis=1) for part in (error, np.abs(error), square, square * square)]
    misses = judged & (low > true), judged & (high < true)
    counts = [_count(each) for each in (np.isfinite(error), judged, *misses, closed, measured)]
    return np.transpose([*sums, *counts, width.sum(axis=1), (width * width).sum(axis=1)])


def _count(flags: Flags) -> list[int]:
    """By row. With an axis, `count_nonzero` would first turn the flags into integers."""
    return [int(np.count_nonzero(row)) for row in flags]


def mean_of(total: float, squares: float, count: float) -> Pair:
    with np.errstate(all="ignore"):
        mean = np.float64(total) / count
        return mean, np.sqrt(np.maximum(squares / np.float64(count) - mean * mean, 0) / (count - 1))


def _median(estimates: Floats) -> Pair:
    """Its standard error is half the gap between the order statistics one error either side."""
    if len(estimates) < 2:
        return (estimates[0] if len(estimates) else np.nan), np.nan
    reach = min(0.5 / sqrt(len(estimates)), 0.5)
    ordered = np.sort(estimates)  # a third of the time that `np.quantile` takes
    if np.isnan(ordered[-1]):
        return np.nan, np.nan
    share, below = np.modf((len(ordered) - 1) * np.array([0.5 - reach, 0.5, 0.5 + reach]))
    lower, upper = (ordered.take(below.astype(int) + k, mode="clip") for k in (0, 1))
    with np.errstate(invalid="ignore"):
        low, middle, high = lower + share * (upper - lower)
        return middle, (high - low) / 2


def gaps(name: str, count: int, powers: Floats) -> list[str]:
    """What one target's statistics lack, even over the replicates that converged."""
    found, valueless, unjudged = [], count - int(powers[VALUED]), count - int(powers[JUDGED])
    if valueless:
        found.append(
            f"In {valueless:,} converged replicates {name} lies below time zero, is out of range "
            "or does not exist, so it has no mean or MSE."
        )
    if unjudged:
        found.append(
            f"In {unjudged:,} converged replicates no interval was found for {name}. Its coverage "
            "and width leave them out."
        )
    return found


def summarise(truth: float, count: int, powers: Floats, estimates: Floats) -> Document:
    """One target's statistics. Those that are relative have no value when the truth is 0."""
    bias = mean_of(powers[ERROR], powers[SQUARE], count)
    absolute = mean_of(powers[ABSOLUTE], powers[SQUARE], count)
    mse, size = mean_of(powers[SQUARE], powers[FOURTH], count), np.abs(truth)
    misses = powers[[TOO_HIGH, TOO_LOW]]
    covered = powers[JUDGED] - misses.sum()
    with np.errstate(all="ignore"):
        pairs = [
            (truth + bias[0], bias[1]),
            _median(estimates),
            bias,
            (abs(bias[0]) / size, bias[1] / size),
            (absolute[0] / size, absolute[1] / size),
            mse,
            (np.sqrt(mse[0]) / size, mse[1] / (2 * np.sqrt(mse[0]) * size)),
            mean_of(powers[WIDTH], powers[WIDTH_SQUARE], powers[MEASURED]),
            *(mean_of(each, each, powers[JUDGED]) for each in (covered, *misses)),
        ]
    named = dict(zip(STATISTICS, pairs, strict=True))
    return {
        "value": float(truth),
        **{name: finite(value) for name, (value, _) in named.items()},
        "open_intervals": int(powers[JUDGED] - powers[CLOSED]),
        "mc_se": {name: finite(error) for name, (_, error) in named.items()},
    }
