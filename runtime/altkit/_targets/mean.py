"""The mean of a life, by quadrature. It is infinite if the tail is heavy, or some never fail."""

from functools import cache

import numpy as np

from altkit._arrays import Floats

from .lives import Life, Sloped, Steady

_NEAR, _FAR, _LAST = 45.0, 250.0, 1e12  # cumulative hazards that end three stretches of the tail
_EDGES = np.array([1e-6, 1e-3, 0.02, 0.15, 0.6, 1.6, 3.5, 7, 13, 23, _NEAR, 80, 140, _FAR])
_BULK = [3, 5]  # the edges at about 14% and 80% failed
_ORDER = 6
_PIECES = 16  # of each panel, where survival has a kink at every step of a cycle
_MANY_CYCLES = 100  # within the bulk of life
_LATEST = 300.0  # a log time


def points(life: Life) -> int:
    """The work of one mean."""
    return len(_EDGES) * _ORDER * (_PIECES if life.period else 1) + 10 * life.steps


def log_mean(life: Life, theta: Floats) -> Sloped:
    """For `theta[sets, size]`."""
    if isinstance(life, Steady):
        total, gradient = _from_quantiles(life, theta)
    else:
        total, gradient = np.empty(len(theta)), np.empty(theta.shape)
        marks = np.array([each.reach(own[:, None], _EDGES) for each, own in life.each(theta)])
        early, late = np.exp(marks[..., _BULK].min(axis=0)).T
        smooth = ~(late - early < _MANY_CYCLES * life.period)
        for rows, law, pieces in (smooth, life.averaged(), 1), (~smooth, life, _PIECES):
            if rows.any():
                total[rows], gradient[rows] = _from_survival(
                    law, theta[rows], marks[:, rows], pieces
                )
    return np.log(total), gradient / total[:, None]


@cache
def _trapezoid() -> tuple[Floats, Floats]:
    """Nodes in the cumulative hazard H, and the logs of their weights against exp(-H).

    They are even in v, where log H = v - exp(-v), so the integrand dies double exponentially at
    both ends (Takahasi and Mori, 1974).
    """
    step = 0.125
    v = np.arange(-3.125, np.log(_LAST), step)
    log_hazard = v - np.exp(-v)
    hazard = np.exp(log_hazard)
    return hazard, log_hazard - hazard + np.log(step * (1 + np.exp(-v)))


def _from_quantiles(life: Steady, theta: Floats) -> Sloped:
    """This is quick, and a distribution on the whole line keeps its times below zero."""
    hazard, log_weight = _trapezoid()
    near, far = np.searchsorted(hazard, [_NEAR, _FAR])
    time, slope = life.signed_time(theta[:, None], hazard[:near])
    weight = np.exp(log_weight[:near])
    total, gradient = time @ weight, weight @ slope
    if not (heavy := time[:, -1] * np.exp(-_NEAR) > 1e-13 * total).any():
        return total, gradient
    # Beyond the far nodes, survival is taken to go on as the same power of time.
    log_time, slope = life.log_time(theta[heavy, None], hazard[near:far])
    known = np.concatenate([log_time[..., None], slope], axis=-1)
    rise = (known[:, -1] - known[:, -2]) / (hazard[far - 1] - hazard[far - 2])
    beyond = known[:, -1:] + rise[:, None] * (hazard[far:] - hazard[far - 1])[:, None]
    tail = np.concatenate([known, beyond], axis=1)
    terms = np.exp(tail[..., 0] + log_weight[near:])
    endless = (rise[:, 0] > 1 - 1e-9) | (log_time == np.inf).any(axis=1)
    total[heavy] += np.where(endless, np.inf, terms.sum(axis=1))
    gradient[heavy] += np.einsum("sn,snk->sk", terms, tail[..., 1:])
    return total, gradient


@cache
def _gauss(pieces: int) -> tuple[Floats, Floats]:
    """Nodes and weights between 0 and 1."""
    nodes, weights = np.polynomial.legendre.leggauss(_ORDER)
    places = np.add.outer(np.arange(pieces), (nodes + 1) / 2).ravel()
    return places / pieces, np.tile(weights / 2, pieces) / pieces


def _from_survival(life: Life, theta: Floats, marks: Floats, pieces: int) -> Sloped:
    """The area under the survival function, on panels that end at each mode's own quantiles."""
    end = np.minimum(marks[..., -1].min(axis=0), _LATEST)
    edges = np.sort(np.fmin(np.hstack(list(marks)), end[:, None]), axis=1)
    (places, weights), widths = _gauss(pieces), np.diff(edges)[..., None]
    # The first panel starts at zero, so it is even in time. The others are even in log time.
    later = (edges[:, :-1, None] + widths * places).reshape(len(theta), -1)
    log_time = np.hstack([edges[:, :1] + np.log(places), later, end[:, None]])
    log_hazard, slope = life.log_hazard(theta[:, None], log_time)
    hazard = np.exp(log_hazard)
    # Past the end, survival is taken to go on as the same power of time.
    power = np.exp(end + life.log_pace(theta, end))
    rest = np.where(hazard[:, -1] > 2 * _FAR, 0.0, 1 / np.fmax(power - 1, 0.0))
    weight = np.hstack(
        [np.tile(weights / places, (len(theta), 1)), (widths * weights).reshape(len(theta), -1)]
    )
    area = np.hstack([weight, rest[:, None]]) * np.exp(log_time - hazard)
    fall = (area * hazard)[..., None] * slope
    gradient = -np.where(np.isfinite(fall), fall, 0.0).sum(axis=1)
    of_power = (area[:, -1] * rest * power)[:, None] * life.log_rate(theta, end)[1]
    total = np.where((rest > 1e9) & ~np.isnan(end), np.inf, area.sum(axis=1))
    return total, gradient - np.where(np.isfinite(of_power), of_power, 0.0)
