"""The parametric bootstrap: fit the same test again and again, under the fitted model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._io.limits import MAX_REPLICATES
from altkit._targets.confidence import Confidence
from altkit._targets.target import Target
from altkit._workers import CHUNK_ROWS, on_threads, whole_number

from .fitted import Fitted, Solved, measure
from .reasons import STATUS_NUMBER, STATUSES
from .replay import Replay

_EXTREME = 1e300  # stands for an infinite pivot, between which no quantile can be interpolated


def replay_of(fitted: Fitted) -> Replay:
    first, *rivals = ((part.observed, part.theta) for part in fitted.parts)
    return Replay(*first, rivals)


def bootstrap_bounds(
    fitted: Fitted, targets: Sequence[Target], confidence: Confidence
) -> tuple[Floats, dict[str, object], list[str]]:
    """Bootstrap-t bounds on the unbounded scale, the count of outcomes, and any warning."""
    level, seed = confidence.central, whole_number(confidence.seed, "seed", 0)
    least = int(2 / (1 - level))
    replicates = whole_number(confidence.replicates, "replicates", least, MAX_REPLICATES // 100)
    replay, (value, se, _) = replay_of(fitted), measure(fitted.parts, targets)
    size = max(1, CHUNK_ROWS // replay.sampler.load)

    def work(chunk: int) -> tuple[Floats, Ints]:
        problems = replay.draw_modes(seed, chunk, min(size, replicates - chunk * size))
        parts = [Solved(problem, problem.solve()) for problem in problems]
        found = measure(parts, targets)
        status = np.max([STATUS_NUMBER[part.fits.verdict] for part in parts], axis=0)
        with np.errstate(all="ignore"):
            pivots = np.where(np.isinf(found.value), found.value, (found.value - value) / found.se)
        pivots = np.where(se > 0, np.clip(pivots, -_EXTREME, _EXTREME), 0.0)
        return pivots[status == 0], np.bincount(status, minlength=len(STATUSES))

    pivots, counts = zip(*on_threads(work, -(-replicates // size), None), strict=True)
    outcomes = dict(zip(STATUSES, np.sum(counts, axis=0).tolist(), strict=True))
    bounds = np.full((len(targets), 2), np.nan)
    for k, column in enumerate(np.concatenate(pivots).T):
        if len(column := column[~np.isnan(column)]) >= least:
            tails = np.quantile(column, [(1 + level) / 2, (1 - level) / 2])
            tails[np.abs(tails) > 1e200] *= np.inf
            bounds[k] = value[0, k] - tails * se[0, k]
    notes = []
    if lost := replicates - outcomes["converged"]:
        notes.append(
            f"{lost:,} of {replicates:,} bootstrap replicates gave no estimate, and are left out."
            + " That is enough to make the bounds too narrow; prefer profile intervals."
            * (lost > replicates * (1 - level) / 2)
        )
    record = {"replicates": replicates, "seed": seed, "outcomes": outcomes}
    return bounds, {"bootstrap": record}, notes


def bootstrap(
    observed: Any,
    fits: Any,
    targets: Any,
    level: float,
    replicates: int,
    seed: int,
) -> tuple[Any, dict[str, Any], list[str]]:
    """Bootstrap-t bounds on the unbounded scale, the count of outcomes, and any warning."""
    from .problem import coefficients
    from .targets import measure

    replicates = whole_number(replicates, "replicates", int(2 / (1 - level)), MAX_REPLICATES // 100)
    seed, structure = whole_number(seed, "seed", 0), observed.structure
    replay = Replay(observed, coefficients(structure, fits)[0])
    fitted, size = measure(structure, fits, targets), max(1, CHUNK_ROWS // replay.sampler.load)

    def work(chunk: int) -> tuple[Any, Any]:
        again = replay.draw(seed, chunk, min(size, replicates - chunk * size)).solve()
        found = measure(structure, again, targets)
        with np.errstate(all="ignore"):
            pivots = np.where(fitted.se > 0, (found.value - fitted.value) / found.se, 0.0)
        return pivots[again.verdict == 0], np.bincount(STATUS_NUMBER[again.verdict], minlength=4)

    pivots, counts = zip(*on_threads(work, -(-replicates // size), None), strict=True)
    outcomes = dict(zip(STATUSES, np.sum(counts, axis=0).tolist(), strict=True))
    bounds = np.full((len(targets), 2), np.nan)
    for k, column in enumerate(np.concatenate(pivots).T):
        if len(column := column[np.isfinite(column)]) >= int(2 / (1 - level)):
            tails = np.quantile(column, [(1 + level) / 2, (1 - level) / 2])
            bounds[k] = fitted.value[0, k] - tails * fitted.se[0, k]
    notes = []
    if lost := replicates - outcomes["converged"]:
        notes.append(
            f"{lost:,} of {replicates:,} bootstrap replicates gave no estimate, and are left out."
            + " That is enough to make the bounds too narrow; prefer profile intervals."
            * (lost > replicates * (1 - level) / 2)
        )
    return bounds, {"replicates": replicates, "seed": seed, "outcomes": outcomes}, notes
