"""The intervals of one fit, by whichever method was asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._shown import Document
from altkit._solving.problem import coefficients
from altkit._targets.confidence import CREDIBLE, SHORTEST, Confidence
from altkit._targets.target import FailureRate, Mean, Parameter, Quantile, Reliability, Target

from .bootstrap import bootstrap_bounds
from .calibrated import calibrated
from .estimate import Estimate, Intervals, estimate_of
from .fitted import Fitted, measure
from .profiles import profile_bounds

# Two-sided bounds on the unbounded scale (targets x 2), entries for the document, and warnings.
Bounds = tuple[Floats, Document, list[str]]
Method = Callable[[Fitted, Sequence[Target], Confidence], Bounds]


def _wald(fitted: Fitted, targets: Sequence[Target], confidence: Confidence) -> Bounds:
    value, se, slope = (each[0] for each in measure(fitted.parts, targets))
    defective = any(structure.family.defective for structure in fitted.structures)
    notes = [
        f"The data do not rule out that {target.name} is infinite, which its upper Wald bound "
        "cannot show. Prefer profile intervals."
        for target, error, gradient in zip(targets, se, slope, strict=True)
        if (isinstance(target, Mean) or (defective and isinstance(target, Quantile)))
        and error > 0
        and "upper" in confidence.sides(target)
        and target.evaluate(_moved(fitted, gradient * confidence.z / error))[0] == np.inf
    ]
    return value[:, None] + np.outer(se, [-confidence.z, confidence.z]), {}, notes


def _moved(fitted: Fitted, pull: Floats) -> Floats:
    """The estimate, plus its covariance times a vector in the centred and scaled coefficients."""
    pulls = np.split(pull, np.cumsum([each.size for each in fitted.structures])[:-1])
    return np.hstack(
        [
            coefficients(p.structure, p.fits._replace(theta=p.fits.theta + own @ p.fits.covariance))
            for p, own in zip(fitted.parts, pulls, strict=True)
        ]
    )[0]


def _profile(fitted: Fitted, targets: Sequence[Target], confidence: Confidence) -> Bounds:
    ends, highest = profile_bounds(fitted.parts, targets, confidence.z)
    excess = highest[0] - sum(part.fits.loglik[0] for part in fitted.parts)
    note = (
        f"A profile climbs {excess:.3g} above the fit's log-likelihood, so the estimate is only a "
        "local maximum. Prefer a distribution with fewer parameters."
    )
    return ends[0], {}, [note] if excess > 1e-4 else []


METHODS: dict[str, Method] = {
    "wald": _wald,
    "profile": _profile,
    "bootstrap": bootstrap_bounds,
    "percentile": bootstrap_bounds,
    "calibrated": calibrated,
}
OF_POSTERIORS = CREDIBLE, SHORTEST


def intervals(fitted: Fitted, targets: Sequence[Target], confidence: Confidence) -> Intervals:
    if (name := confidence.interval) not in METHODS and name not in OF_POSTERIORS:
        known = choices(name, [*METHODS, *OF_POSTERIORS])
        raise InputError(f"There is no interval {name!r}. {known}")
    method = fitted.entries.get("estimator", "maximum likelihood")
    if name in OF_POSTERIORS and method != "bayes":
        raise InputError(
            f"A {name} interval needs a posterior, and a fit by {method} has none. Add "
            '--estimator bayes (in Python, estimator="bayes").'
        )
    find = _by_method if fitted.estimator is None else fitted.estimator.intervals
    found, fixed = find(fitted, targets, confidence), fitted.parts[0].problem.fixed
    estimates = [
        Estimate(fixed[target.name], None, None, None)
        if isinstance(target, Parameter) and target.name in fixed
        else estimate
        for target, estimate in zip(targets, found.estimates, strict=True)
    ]
    return replace(found, estimates=estimates)


def _by_method(fitted: Fitted, targets: Sequence[Target], confidence: Confidence) -> Intervals:
    name = confidence.interval
    if name != "wald" and any(np.isnan(part.fits.covariance).any() for part in fitted.parts):
        raise InputError(
            f"The maximum is on the edge of the support, where a {name} interval does not hold. "
            "Hold the edge fixed, or use --estimator bayes."
        )
    value, se = (each[0] for each in measure(fitted.parts, targets)[:2])
    for target, free in zip(targets, value, strict=True):
        if np.isnan(free) and isinstance(target, Quantile | Reliability | FailureRate):
            law = " and ".join(dict.fromkeys(each.family.name for each in fitted.structures))
            raise InputError(
                f"{target.name} has no value: under the fitted {law} distribution it lies below "
                "time zero or beyond the range of numbers."
            )
    ends, sound = np.full((len(targets), 2), np.nan), np.flatnonzero(np.isfinite(value)).tolist()
    ends[sound], entries, notes = METHODS[name](fitted, [targets[k] for k in sound], confidence)

    estimates = []
    for target, free, error, interval in zip(targets, value, se, ends, strict=True):
        estimates.append(estimate_of(target, free, error, interval, confidence))
        if np.isfinite(error) and np.isnan(confidence.ends(target, interval)).any():
            notes.append(f"A {name} bound for {target.name} could not be found, and is left out.")
        elif np.isinf(free):
            notes += _about_extreme(target)
    return Intervals(estimates, notes, entries)


def _about_extreme(target: Target) -> list[str]:
    if isinstance(target, Quantile):
        return [
            f"{target.name} does not exist: under the fitted model, fewer than "
            f"{100 * target.p:.10g}% of units ever fail."
        ]
    if isinstance(target, Reliability | FailureRate):
        return [
            f"{target.name} has no bounds, since its time lies outside the "
            "fitted range of life. The ends of that range are estimates too."
        ]
    return []
