"""An answer with its bounds, as users get it."""

from dataclasses import asdict, dataclass, field
from math import inf

import numpy as np

from altkit._arrays import Floats
from altkit._shown import Document
from altkit._targets.confidence import SIDES, Confidence
from altkit._targets.target import Target


@dataclass(frozen=True)
class Estimate:
    """An estimate with its standard error and its bounds. None means that there is none.

    `open` names the sides, "lower" or "upper", on which the data set no bound. The estimate is
    infinite for a mean that is so, and for a fraction failed that is never reached.
    """

    estimate: float | None
    se: float | None
    lower: float | None
    upper: float | None
    open: tuple[str, ...] = ()


@dataclass(frozen=True)
class Intervals:
    estimates: list[Estimate]
    warnings: list[str]
    entries: Document = field(default_factory=dict)  # more for the document


def row_of(estimate: Estimate) -> Document:
    """JSON has no infinity."""
    row = asdict(estimate) | {"open": list(estimate.open)}
    return row | {"estimate": None, "infinite": True} if estimate.estimate == inf else row


def estimate_of(
    target: Target, free: float, se: float, interval: Floats, confidence: Confidence
) -> Estimate:
    """From a value, its standard error and a two-sided interval, all on the unbounded scale.

    NaN stands for what there is none of, and an infinite end for an open side.
    """
    ends, wanted = confidence.ends(target, interval), confidence.sides(target)
    with np.errstate(all="ignore"):
        centre, spread = float(target.natural(free)), float(se * target.slope(free))
        shown = np.where(np.isfinite(ends), target.natural(ends), np.nan)
    endless = np.isinf(ends) | np.isinf(shown)
    unbounded = tuple(
        side for side, so in zip(SIDES, endless, strict=True) if so and side in wanted
    )
    error, lower, upper = (float(x) if np.isfinite(x) else None for x in (spread, *shown))
    return Estimate(None if np.isnan(centre) else centre, error, lower, upper, unbounded)
