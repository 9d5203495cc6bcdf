"""The parametric bootstrap: fit the same test again and again, under the fitted model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._shown import Document
from altkit._solving.reasons import STATUSES
from altkit._targets.confidence import Confidence
from altkit._targets.target import Target

from .fitted import Fitted, Measured, Solved, measure
from .reruns import Rerun, checked, refits, replay_of, statuses

PERCENTILE = "percentile"
_EXTREME = 1e300  # stands for an infinite pivot, between which no quantile can be interpolated


@dataclass(frozen=True)
class Resampled:
    level: float
    measured: Measured  # of the real data
    values: Floats  # replicates with an estimate x targets, unbounded
    se: Floats
    outcomes: Ints  # by status

    @np.errstate(all="ignore")
    def bounds(self, percentile: bool) -> Floats:
        """Targets x sides, unbounded: studentised, or else the estimates' own percentiles."""
        (value,), (se,), _ = self.measured
        moved = self.values - value
        shifts = moved if percentile else -np.where(np.isinf(moved), moved, moved / self.se * se)
        shifts = np.where(se == 0, 0.0, np.clip(shifts, -_EXTREME, _EXTREME))
        tails = np.full((len(value), 2), np.nan)
        for k, column in enumerate(shifts.T):
            if len(column := column[~np.isnan(column)]) >= int(2 / (1 - self.level)):
                tails[k] = np.quantile(column, [(1 - self.level) / 2, (1 + self.level) / 2])
        return value[:, None] + np.where(np.abs(tails) > 1e200, tails * np.inf, tails)


def resample(
    parts: Sequence[Solved],
    rerun: Rerun,
    targets: Sequence[Target],
    confidence: Confidence,
    workers: int | None = None,
) -> Resampled:
    def kept(again: list[Solved]) -> tuple[Floats, Floats, Ints]:
        (value, se, _), status = measure(again, targets), statuses(again)
        return value[status == 0], se[status == 0], np.bincount(status, minlength=len(STATUSES))

    checked(confidence, "bootstrap")
    truth = [part.thetas[0] for part in parts]
    values, se, counts = zip(*refits(rerun, truth, confidence, kept, workers), strict=True)
    found = np.concatenate(values), np.concatenate(se), np.sum(counts, axis=0)
    return Resampled(confidence.central, measure(parts, targets), *found)


def bootstrap_bounds(
    fitted: Fitted, targets: Sequence[Target], confidence: Confidence
) -> tuple[Floats, Document, list[str]]:
    """The bounds, the count of outcomes, and any warning."""
    again = resample(fitted.parts, replay_of(fitted), targets, confidence)
    outcomes = dict(zip(STATUSES, again.outcomes.tolist(), strict=True))
    replicates, notes = int(confidence.replicates), []
    if lost := replicates - outcomes["converged"]:
        note = (
            f"{lost:,} of {replicates:,} bootstrap replicates gave no estimate, and are left out."
        )
        if lost > replicates * (1 - again.level) / 2:
            note += " That is enough to make the bounds too narrow; prefer calibrated intervals."
        notes.append(note)
    record = {"replicates": replicates, "seed": int(confidence.seed), "outcomes": outcomes}
    return again.bounds(confidence.interval == PERCENTILE), {"bootstrap": record}, notes
