"""Whether the data contradict a prior."""

import numpy as np
from scipy.special import chdtri, ndtri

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


def conflicts(draws: Draws, highest: float) -> list[str]:
    """`highest` is the likelihood's maximum, or NaN if it has none."""
    priors = draws.density.priors
    names = [n for n, prior in priors.items() if _surprise(draws, n, prior) > chdtri(1, _RARE)]
    cut = {n: prior for n, prior in priors.items() if np.isfinite(prior.edges).any()}
    if cut and not names:
        # An edge holds the posterior back with no fall in the prior's density.
        best = np.nanmax(draws.density.loglik(draws.sample.points))
        if 2 * (highest - best) > chdtri(len(priors), _RARE):
            share = {n: draws.sample.weights @ p.cdf(draws.free_values[n]) for n, p in cut.items()}
            names = [max(cut, key=lambda name: abs(share[name] - 0.5))]
    return [
        f"The data contradict the prior for {name}, {priors[name].text}. The posterior is a "
        "compromise that neither may support: check the prior, the data and the model."
        for name in names
    ]
