"""Likelihoods written apart from the product: with SciPy's distributions, and with mpmath."""

from pathlib import Path

import mpmath as mp
import numpy as np
from scipy import stats
from scipy.optimize import minimize

EXAMPLES = Path(__file__).parent.parent / "examples"
MOTOR = EXAMPLES / "motor_class_b.csv"
PALT = EXAMPLES / "palt_table_4_1.csv"


class TruncatedLogistic:
    def __init__(self, location):
        self.whole = stats.logistic(location)

    def sf(self, x):
        return self.whole.sf(x) / self.whole.sf(0)

    def pdf(self, x):
        return self.whole.pdf(x) / self.whole.sf(0)

    def ppf(self, p):
        return self.whole.isf((1 - p) * self.whole.sf(0))


def prentice(sigma, q):
    return stats.gengamma(q**-2, q / sigma, scale=abs(q) ** (2 * sigma / q))


# Each distribution at time scale 1, with typical shapes.
SCIPY = {
    "exponential": (stats.expon, {}),
    "rayleigh": (stats.rayleigh, {}),
    "weibull": (stats.weibull_min, {"shape": 1.7}),
    "lognormal": (stats.lognorm, {"sigma": 0.6}),
    "loglogistic": (stats.fisk, {"shape": 2.4}),
    "inverse_weibull": (stats.invweibull, {"shape": 1.8}),
    "burr": (stats.burr12, {"shape": 2.5, "alpha": 0.8}),
    "lomax": (stats.lomax, {"alpha": 1.4}),
    "truncated_logistic": (TruncatedLogistic, {"location": 2.5}),
    "gompertz": (stats.gompertz, {"shape": 0.2}),
    "exponentiated_weibull": (lambda k, a: stats.exponweib(a, k), {"shape": 1.3, "power": 2.2}),
    "birnbaum_saunders": (stats.fatiguelife, {"shape": 0.7}),
    "normal": (lambda spread: stats.norm(1, spread), {"spread": 0.2}),
    "logistic": (lambda spread: stats.logistic(1, spread), {"spread": 0.1}),
    "gumbel": (lambda spread: stats.gumbel_l(1, spread), {"spread": 0.12}),
    "gamma": (stats.gamma, {"shape": 2.7}),
    "generalised_gamma": (prentice, {"sigma": 0.6, "q": -0.5}),
    "inverse_gaussian": (lambda shape: stats.invgauss(1 / shape, scale=shape), {"shape": 1.9}),
}


def arrhenius(celsius):
    return 11604.518 / (np.asarray(celsius) + 273.15)


def exposure(time, starts, scales):
    spent = np.clip(np.subtract.outer(time, starts), 0, np.diff(starts, append=np.inf))
    return (spent / scales).sum(axis=-1)


def scipy_loglik(law, data, starts, scales):
    """`scales` is by step, or by row and step. `data` has lower, upper, and maybe count, entry."""
    lower, upper = data["lower"], data["upper"]
    scales = np.broadcast_to(scales, (len(lower), len(starts)))
    step = np.maximum(np.searchsorted(starts, lower) - 1, 0)
    running = np.isnan(upper)
    below = exposure(lower, starts, scales)
    above = exposure(np.where(running, lower, upper), starts, scales)
    chance = np.where(lower > 0, law.sf(below), 1.0) - np.where(running, 0.0, law.sf(above))
    chance = np.where(lower == upper, law.pdf(below) / scales[np.arange(len(step)), step], chance)
    if "entry" in data:
        entry = data["entry"]
        chance = chance / np.where(entry > 0, law.sf(exposure(entry, starts, scales)), 1.0)
    return (data.get("count", 1) * np.log(chance)).sum()


def failure_times(law, rng, starts, scales, size):
    """Lives under cumulative exposure, for scales by step."""
    used = exposure(np.asarray(starts, float), starts, scales)
    life = law.ppf(rng.uniform(1e-3, 1, size))
    step = np.searchsorted(used, life) - 1
    return np.asarray(starts)[step] + (life - used[step]) * np.asarray(scales)[step]


def mixed_rows(times, rng, end):
    """Exact, right-, left- and interval-censored rows, with counts."""
    kind = rng.integers(0, 3, len(times))
    width = end / 7
    lower = np.where(kind == 0, np.floor(times / width) * width, times)
    upper = np.where(kind == 0, lower + width, times)
    lower, upper = np.where(times > end, end, lower), np.where(times > end, np.nan, upper)
    return {"lower": lower, "upper": upper, "count": rng.integers(1, 4, len(times))}


def mp_derivatives(function, point):
    """The value, the gradient and minus the Hessian."""
    size = len(point)

    def order(*which):
        return tuple(which.count(i) for i in range(size))

    with mp.workdps(60):
        point = [mp.mpf(float(x)) for x in point]
        score = [float(mp.diff(function, point, order(i))) for i in range(size)]
        lower = {
            (i, j): mp.diff(function, point, order(i, j)) for i in range(size) for j in range(i + 1)
        }
        information = [
            [-float(lower[max(i, j), min(i, j)]) for j in range(size)] for i in range(size)
        ]
        return float(function(*point)), np.array(score), np.array(information)


def gradient(function, point, step=1e-4):
    """Central differences of fourth order. The function may return an array."""
    point = np.asarray(point, float)
    return np.array(
        [
            (
                8 * (function(point + h) - function(point - h))
                - function(point + 2 * h)
                + function(point - 2 * h)
            )
            / (12 * step)
            for h in step * np.eye(len(point))
        ]
    )


def search(loglik, starts, columns):
    """The greatest log-likelihood that SciPy finds from these starts."""

    def loss(x):
        value = -loglik(x, **columns)
        return value if np.isfinite(value) else 1e12

    # The box keeps the search where these plain formulas keep their digits.
    box = [(-60, 18)] * len(starts[0])
    with np.errstate(all="ignore"):
        return max(
            -minimize(loss, start, method="SLSQP", bounds=box, tol=1e-10).fun for start in starts
        )
