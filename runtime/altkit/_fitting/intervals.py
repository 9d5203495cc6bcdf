"""Wald, profile-likelihood and bootstrap intervals for one fit."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from altkit._engine.layout import Fits
from altkit._errors import InputError, choices

from .observed import Observed
from .targets import Target, measure, normal_quantile, profile

METHODS = ("wald", "profile", "bootstrap")


@dataclass(frozen=True)
class Estimate:
    """An estimate with its standard error and its bounds. None means that there is none.

    `open` names the sides, "lower" or "upper", on which the data set no bound.
    """

    estimate: float
    se: float | None
    lower: float | None
    upper: float | None
    open: tuple[str, ...] = ()

    def _to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"open": list(self.open)}


@dataclass(frozen=True)
class Intervals:
    estimates: list[Estimate]
    warnings: list[str]
    bootstrap: dict[str, Any] = field(default_factory=dict)


def intervals(
    observed: Observed,
    fits: Fits,
    targets: Sequence[Target],
    level: float,
    method: str,
    replicates: int,
    seed: int,
) -> Intervals:
    if method not in METHODS:
        raise InputError(f"There is no interval {method!r}. {choices(method, METHODS)}")
    structure, z = observed.structure, normal_quantile(level)
    measured = measure(structure, fits, targets)
    value, se = measured.value[0], measured.se[0]
    for target, free in zip(targets, value, strict=True):
        if np.isnan(free):
            raise InputError(
                f"{target.name} has no value: under the fitted {structure.family.name} "
                "distribution it lies below time zero or beyond the range of numbers."
            )
    notes: list[str] = []
    record: dict[str, Any] = {}
    if method == "wald":
        bounds = value[:, None] + np.outer(se, [-z, z])
    elif method == "profile":
        highest = np.empty(1)
        bounds = profile(observed.problem, fits, targets, z, highest=highest)[0, :, :, 0]
        if (excess := highest[0] - fits.loglik[0]) > 1e-4:
            notes.append(
                f"A profile climbs {excess:.3g} above the fit's log-likelihood, so the estimate "
                "is only a local maximum. Prefer a distribution with fewer parameters."
            )
    else:
        from .bootstrap import bootstrap

        bounds, record, notes = bootstrap(observed, fits, targets, level, replicates, seed)

    estimates = []
    for target, free, error, ends in zip(targets, value, se, bounds, strict=True):
        if target.kind == "parameter" and target.name in observed.problem.fixed:
            estimates.append(Estimate(observed.problem.fixed[target.name], None, None, None))
            continue
        ends = ends[::-1] if target.kind == "reliability" else ends
        if np.isnan(ends).any() and np.isfinite(free):
            notes.append(f"A {method} bound for {target.name} could not be found, and is left out.")
        with np.errstate(all="ignore"):
            natural = target.natural(structure)
            shown = [float(natural(end)) if np.isfinite(end) else np.nan for end in ends]
            spread = float(error * target.slope(structure, free))
            centre = float(natural(free))
        sides = zip(("lower", "upper"), ends, shown, strict=True)
        unbounded = tuple(side for side, end, at in sides if np.isinf(end) or np.isinf(at))
        known = (number if np.isfinite(number) else None for number in (spread, *shown))
        estimates.append(Estimate(centre, *known, unbounded))  # type: ignore[call-arg, arg-type]
    return Intervals(estimates, notes, record)
