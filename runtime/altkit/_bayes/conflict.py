"""Whether the data contradict a prior."""

import numpy as np
from scipy.special import chdtri, ndtri

from altkit._engine.layout import CONVERGED, Fits

from .posterior import Draws
from .priors import Prior

_RARE = 0.01
_THIN = 5  # a fifth of the draws settles this well enough


def _surprise(draws: Draws, name: str, prior: Prior) -> float:
    """About chi-squared with one degree of freedom, if the parameter came from its prior.

    The posterior must lie in the prior's tail, and where its density is low on both scales. A
    vague prior can have sensible values far in a tail, but it is flat there on one of them.
    """
    free, weights = draws.free_values[name], draws.sample.weights
    free, weights = free[::_THIN], weights[::_THIN] / weights[::_THIN].sum()
    scores = ndtri(np.clip(prior.cdf(free), 1e-15, 1 - 1e-15))
    centre = weights @ scores
    learnt = max(1 - weights @ (scores - centre) ** 2, 0.1)
    places = np.append(weights @ free, prior.quantile(np.linspace(0.005, 0.995, 21)))
    with np.errstate(all="ignore"):
        heights = prior.log_density(places)
        natural = heights - np.log(prior.domain.slope(prior.domain.natural(places)))
    fall = 2 * min(np.nanmax(each) - each[0] for each in (heights, natural))
    return float(min(centre**2, fall) / learnt)


def conflicts(draws: Draws, likeliest: Fits, loglik: float) -> list[str]:
    """`loglik` is that at the centre of the posterior."""
    priors = draws.density.priors
    centres = {name: draws.sample.weights @ draws.free_values[name] for name in priors}
    names = [
        name
        for name, prior in priors.items()
        if abs(centres[name] - prior.moments[0]) > 0.7 * prior.moments[1]
        and _surprise(draws, name, prior) > chdtri(1, _RARE)
    ]
    # A tight prior, or an edge, holds the posterior back with no fall in the prior's density.
    cost = 2 * (likeliest.loglik[0] - loglik) if likeliest.verdict[0] == CONVERGED else 0.0
    if priors and not names and cost > chdtri(len(priors), _RARE / 2):
        order = draws.density.problem.structure.names
        value, se = (
            dict(zip(order, each[0], strict=True)) for each in (likeliest.value, likeliest.se)
        )
        names = [max(priors, key=lambda name: abs(centres[name] - value[name]) / se[name])]
    return [
        f"The data contradict the prior for {name}, {priors[name].text}. The posterior is a "
        "compromise that neither may support: check the prior, the data and the model."
        for name in names
    ]
