"""Bayesian answers for one fit."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from math import isfinite

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, NoEstimateError
from altkit._inference.estimate import Estimate, Intervals, estimate_of
from altkit._inference.fitted import Fitted, Part, Solved
from altkit._models.parameters import title
from altkit._protocol.streams import stream
from altkit._shown import Document, finite
from altkit._solving.observed import Observed
from altkit._solving.solver import solve
from altkit._targets.confidence import CREDIBLE, SHORTEST, SIDES, Confidence, was_asked
from altkit._targets.target import Target

from .conflict import conflicts
from .losses import Loss
from .marginal import Marginal
from .posterior import IMPORTANCE, Draws, joined, posteriors, resampled, values_of
from .priors import priors_by_mode

_CENTRAL = 1000  # draws that place the centre


@dataclass(frozen=True)
class PosteriorEstimate(Estimate):
    """`mean` and `se` are the posterior's. `mc_se` has the median's and the bounds' errors."""

    mean: float | None = None
    mc_se: Mapping[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Bayes:
    """The posterior of each failure mode, or the only one."""

    draws: Mapping[str | None, Draws]
    loss: Loss
    seed: int
    interval = CREDIBLE

    def intervals(
        self, fitted: Fitted, targets: Sequence[Target], confidence: Confidence
    ) -> Intervals:
        kind = confidence.interval if was_asked(confidence.interval) else CREDIBLE
        if kind not in (CREDIBLE, SHORTEST):
            raise InputError(
                f"A Bayesian fit has no {kind} interval. Its bounds are {CREDIBLE} "
                f"(the default, with equal tails) or {SHORTEST}."
            )
        modes = [self.draws[part.mode] for part in fitted.parts]
        theta, weights, effective = joined(modes, stream(self.seed, 0, 1))
        estimates: list[Estimate] = []
        notes = []
        for target in targets:
            marginal = Marginal(target, values_of(target, modes, theta), weights)
            ends, median = marginal.interval(confidence.central, kind), marginal.free_quantile(0.5)
            (mean, spread), point = marginal.moments(), marginal.point(self.loss)
            places = median, *confidence.ends(target, ends)
            errors = (finite(marginal.error(float(place), effective)) for place in places)
            found = asdict(estimate_of(target, float(median), 0.0, ends, confidence))
            found |= {"estimate": None if np.isnan(point) else point, "se": finite(spread)}
            for side, end in zip(SIDES, target.natural(np.array(places[1:])), strict=True):
                if side in found["open"] and isfinite(end):  # a reliability of 1, say
                    found |= {side: float(end), "open": tuple(set(found["open"]) - {side})}
            mc_se = dict(zip(("median", "lower", "upper"), errors, strict=True))
            estimates.append(PosteriorEstimate(**found, mean=finite(mean), mc_se=mc_se))
            if np.isnan(median):
                notes.append(
                    f"In {marginal.valueless:.1%} of the posterior {target.name} lies below time "
                    "zero or out of range, so it is left out."
                )
            elif np.isnan(point):
                notes.append(
                    f"The posterior of {target.name} has too long a tail for an estimate under "
                    f"{self.loss.name} loss. Use the median, or give narrower priors."
                )
        record = self._record(fitted) | {"effective_draws": int(effective)}
        return Intervals(estimates, notes, {"interval": kind, "posterior": record})

    def _record(self, fitted: Fitted) -> Document:
        """Under several modes, the diagnostics are the worst."""
        own = {part.mode: self.draws[part.mode] for part in fitted.parts}
        named = {mode: mode if len(own) > 1 else None for mode in own}
        worst: dict[str, float] = {}
        for draws in own.values():
            key = "pareto_k" if draws.method == IMPORTANCE else "r_hat"
            worst[key] = max(draws.sample.diagnostic, worst.get(key, -np.inf))
        return {
            "prior": {
                title(named[mode], name): prior.text
                for mode, draws in own.items()
                for name, prior in draws.density.priors.items()
            },
            "loss": self.loss.name,
            "seed": self.seed,
            "method": " and ".join(sorted({draws.method for draws in own.values()})),
            "draws": sum(len(draws.sample.weights) for draws in own.values()),
        } | {key: finite(value) for key, value in worst.items()}

    def covariance(self, fitted: Fitted) -> Floats:
        (part,) = fitted.parts
        draws = self.draws[part.mode]
        values, free = np.array(list(draws.values.values())), draws.density.free
        found = np.zeros((part.structure.size,) * 2)
        found[np.ix_(free, free)] = np.cov(values, aweights=draws.sample.weights, ddof=0)
        return found


def _part(solved: Solved, draws: Draws, observed: Observed, mode: str | None) -> Part:
    """At the centre of the posterior, for plots and residuals."""
    points, weights = draws.sample.points, draws.sample.weights
    some = points[resampled(weights, _CENTRAL, stream(0))]
    centre, fits = np.median(some, axis=0, keepdims=True), solved.fits
    theta = draws.density.theta(centre)
    observed.verify(theta[0])
    value, slope = solved.structure.unbounded(theta, draws.density.means)
    covariance = np.atleast_2d(np.cov(draws.density.theta(some).T))[None]
    central = fits._replace(
        verdict=np.zeros_like(fits.verdict),
        loglik=draws.density.loglik(centre),
        theta=theta,
        centre=np.zeros_like(theta),
        unit=np.ones_like(theta),
        covariance=covariance,
        value=value,
        se=np.sqrt(np.abs(np.einsum("sij,sjk,sik->si", slope, covariance, slope))),
        slope=slope,
    )
    return Part(
        solved.problem, central, observed, mode, tuple(conflicts(draws, fits, central.loglik[0]))
    )


def fit_bayes(
    modes: Mapping[str | None, Observed], prior: object, loss: Loss, wanted: int, seed: int
) -> Fitted:
    priors = priors_by_mode(prior, {mode: observed.problem for mode, observed in modes.items()})
    wanted *= min(len(modes), 2)  # pairing the modes' draws halves their worth
    parts, found = [], {}
    for number, (mode, observed) in enumerate(modes.items()):
        solved = Solved(observed.problem, solve(observed.problem))
        (draws,) = posteriors(solved, priors[mode], wanted, partial(stream, seed, 1 + number))
        if isinstance(draws, NoEstimateError):
            where = "" if mode is None else f"Mode {mode}: "
            raise NoEstimateError(draws.status, where + draws.reason)
        parts.append(_part(solved, draws, observed, mode))
        found[mode] = draws
    return Fitted(tuple(parts), Bayes(found, loss, seed), {"estimator": "bayes"})
