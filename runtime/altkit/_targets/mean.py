"""The mean of a life: the integral of its quantiles against exp(-H), over the cumulative hazard H.

The rule is the trapezoid's in v, where log H = v - exp(-v), so the integrand dies double
exponentially at both ends (Takahasi and Mori, 1974).
"""

from functools import cache

import numpy as np

from altkit._arrays import Floats

from .lives import Life, Sloped

NODES = 56  # that are usually needed, for a smooth life
_STEP = 0.125
_NEAR, _FAR, _LAST = 45.0, 250.0, 1e12  # cumulative hazards that end the three stretches


@cache
def _rule(roughness: int) -> tuple[Floats, Floats]:
    """The nodes in H, and the logs of their weights."""
    step = _STEP / roughness
    v = np.arange(-3.125, np.log(_LAST), step)
    log_hazard = v - np.exp(-v)
    hazard = np.exp(log_hazard)
    return hazard, log_hazard - hazard + np.log(step * (1 + np.exp(-v)))


def log_mean(life: Life, theta: Floats) -> Sloped:
    """For `theta[sets, size]`. It is infinite where the tail is too heavy, or some never fail."""
    hazard, log_weight = _rule(life.roughness)
    near, far = np.searchsorted(hazard, [_NEAR, _FAR])
    time, slope = life.time(theta[:, None], hazard[:near])
    at_once = np.logical_and.accumulate(np.isnan(time), axis=1)  # these count as lives of zero
    time[at_once], weight = 0.0, np.exp(log_weight[:near])
    # A node that is rounded onto an edge of the support has no slope, and next to no weight.
    slope = np.where(np.isfinite(slope), slope, 0.0)
    total, gradient = time @ weight, weight @ slope
    if (heavy := time[:, -1] * np.exp(-_NEAR) > 1e-13 * total).any():
        more, more_slope = _tail(life, theta[heavy], hazard[near:], log_weight[near:], far - near)
        total[heavy] += more
        gradient[heavy] += more_slope
    total[at_once[:, -1]] = np.nan
    return np.log(total), gradient / total[:, None]


def _tail(life: Life, theta: Floats, hazard: Floats, log_weight: Floats, known: int) -> Sloped:
    """Beyond the first `known` nodes, survival is taken to go on as the same power of time."""
    log_time, gradient = life.log_time(theta[:, None], hazard[:known])
    both = np.concatenate([log_time[..., None], gradient], axis=-1)
    back = known - 1 - life.roughness
    rise = (both[:, -1] - both[:, back]) / (hazard[known - 1] - hazard[back])
    beyond = both[:, -1:] + rise[:, None] * (hazard[known:] - hazard[known - 1])[:, None]
    both = np.concatenate([both, beyond], axis=1)
    terms = np.exp(both[..., 0] + log_weight)
    endless = (rise[:, 0] > 1 - 1e-9) | (log_time == np.inf).any(axis=1)
    return np.where(endless, np.inf, terms.sum(axis=1)), np.einsum(
        "sn,snk->sk", terms, both[..., 1:]
    )
