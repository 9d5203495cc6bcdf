"""From a simulation's sums to its statistics, each with its Monte Carlo standard error."""

from math import isfinite, sqrt
from typing import Any

import numpy as np

from . import replicates as r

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
)

Pair = tuple[float, float]


def finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def mean_of(total: float, squares: float, count: float) -> Pair:
    with np.errstate(all="ignore"):
        mean = np.float64(total) / count
        return mean, np.sqrt(np.maximum(squares / np.float64(count) - mean * mean, 0) / (count - 1))


def _median(estimates: Any) -> Pair:
    """Its standard error is half the gap between the order statistics one error either side."""
    if len(estimates) < 2:
        return (estimates[0] if len(estimates) else np.nan), np.nan
    reach = min(0.5 / sqrt(len(estimates)), 0.5)
    with np.errstate(invalid="ignore"):
        low, middle, high = np.quantile(estimates, [0.5 - reach, 0.5, 0.5 + reach])
    return middle, (high - low) / 2


def gaps(name: str, count: int, powers: Any) -> list[str]:
    """What one target's statistics lack, even over the replicates that converged."""
    found, valueless, unjudged = [], count - int(powers[r.VALUED]), count - int(powers[r.JUDGED])
    if valueless:
        found.append(
            f"In {valueless:,} converged replicates {name} lies below time zero, or out of range, "
            "so it has no mean or MSE."
        )
    if unjudged:
        found.append(
            f"In {unjudged:,} converged replicates no interval was found for {name}. Its coverage "
            "and width leave them out."
        )
    return found


def summarise(truth: float, count: int, powers: Any, estimates: Any) -> dict[str, Any]:
    """One target's statistics. Those that are relative have no value when the truth is 0."""
    bias = mean_of(powers[r.ERROR], powers[r.SQUARE], count)
    absolute = mean_of(powers[r.ABSOLUTE], powers[r.SQUARE], count)
    mse, size = mean_of(powers[r.SQUARE], powers[r.FOURTH], count), np.abs(truth)
    with np.errstate(all="ignore"):
        pairs = [
            (truth + bias[0], bias[1]),
            _median(estimates),
            bias,
            (abs(bias[0]) / size, bias[1] / size),
            (absolute[0] / size, absolute[1] / size),
            mse,
            (np.sqrt(mse[0]) / size, mse[1] / (2 * np.sqrt(mse[0]) * size)),
            mean_of(powers[r.WIDTH], powers[r.WIDTH_SQUARE], powers[r.BOUNDED]),
            mean_of(powers[r.COVERED], powers[r.COVERED], powers[r.JUDGED]),
        ]
    named = dict(zip(STATISTICS, pairs, strict=True))
    return {
        "value": float(truth),
        **{name: finite(value) for name, (value, _) in named.items()},
        "open_intervals": int(powers[r.JUDGED] - powers[r.BOUNDED]),
        "mc_se": {name: finite(error) for name, (_, error) in named.items()},
    }
