"""The papers' smallest settings: samplers, and likelihoods on unbounded parameters, in NumPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

softplus = np.logaddexp


@dataclass
class Setting:
    data: dict
    design: dict
    loglik: Any  # of unbounded parameters, and one data set's columns
    truth: list
    limit: Any = None  # the same for the limiting distribution, and its start


def _palt(law, n, r, s, beta, rng, sets):
    life = np.sort(law(rng.random((sets, n))), axis=1)[:, :s]
    tau = life[:, r - 1 : r]
    time = np.where(life > tau, tau + (life - tau) / beta, life)
    columns = {"status": np.r_[np.ones(s), 0], "count": np.r_[np.ones(s), n - s]}
    return columns | {"time": np.c_[time, time[:, -1]]}


def _palt_loglik(terms, r):
    def loglik(x, time, status, count):
        tau = time[r - 1]
        density, survival = terms(np.where(time > tau, tau + np.exp(x[-1]) * (time - tau), time), x)
        return count @ np.where(status, density + x[-1] * (time > tau), survival)

    return loglik


def _exponential(y, x):
    return -x[0] - y * np.exp(-x[0]), -y * np.exp(-x[0])


def inverse_weibull_palt(rng, sets):
    def terms(y, x):
        w = np.exp(x[0]) * y ** -np.exp(x[1])
        return x[1] + np.log(w / y) - w, np.log(-np.expm1(-w))

    data = _palt(stats.invweibull(0.5, scale=4).ppf, 100, 10, 85, 1.5, rng, sets)
    return Setting(data, {"switch_after": 10}, _palt_loglik(terms, 10), np.log([2, 0.5, 1.5]))


def logistic_palt(rng, sets):
    def terms(y, x):
        m, u = x[0] * np.exp(-x[1]), y * np.exp(-x[1])
        survival = -softplus(m, u) + softplus(m, 0)
        return survival - x[1] - softplus(0, m - u), survival

    whole = stats.logistic(3, 2)
    data = _palt(lambda u: whole.isf(u * whole.sf(0)), 36, 19, 29, 3.5, rng, sets)
    limit = _palt_loglik(_exponential, 19), [1.5, 1.0]
    return Setting(data, {"switch_after": 19}, _palt_loglik(terms, 19), [3, 0.7, 1.25], limit)


def burr_constant_stress(rng, sets):
    stress, end = (np.repeat(x, [50, 30, 20]) for x in ([1, 1.5, 2], [185, 2000, 12000]))
    ratio = stats.gmean(stress) / stress
    life = (30 * (rng.random((sets, 100)) ** (-1 / 1.6) - 1)) ** (1 / (0.6 * ratio**0.9))

    def loglik(x, time, status, stress):
        phi = np.exp(x[0]) * ratio ** x[1]
        z = phi * np.log(time) - x[-1]
        if len(x) == 3:
            return (status * (np.log(phi / time) + z) - np.exp(z)).sum()
        hazard = np.log(phi / time) + x[2] - softplus(0, -z)
        return (status * hazard - np.exp(x[2]) * softplus(0, z)).sum()

    data = {"time": np.minimum(life, end), "status": life <= end, "stress": stress}
    return Setting(data, {}, loglik, [-0.5, 0.9, 0.47, 3.4], (loglik, [-0.6, 0.9, 3]))


def weibull_geometric(rng, sets):
    levels = np.arange(1.0, 5)
    time = np.sort(rng.weibull(2.5, (sets, 4, 50)), axis=2)[..., :25] * (0.8 / 1.5**levels)[:, None]

    def loglik(x, time, status, count, stress):
        z = np.exp(x[1]) * (np.log(time) + stress * x[2] - x[0])
        return count @ (status * (x[1] + z - np.log(time)) - np.exp(z))

    data = {
        "time": np.concatenate([time, time[..., -1:]], axis=2).reshape(sets, -1),
        "status": np.tile(np.r_[np.ones(25), 0], 4),
        "count": np.tile(np.r_[np.ones(25), 25], 4),
        "stress": np.repeat(levels, 26),
    }
    return Setting(data, {}, loglik, np.log([0.8, 2.5, 1.5]))


def lomax_step_stress(rng, sets):
    tau, (first, second) = 1.5, np.exp(0.5 + 0.2 * np.array([2, 4]))
    life = stats.lomax(1.5).ppf(rng.random((sets, 50)))

    def loglik(x, time):
        eta = x[0] + x[1] * np.where(time > tau, 4, 2)
        used = np.minimum(time, tau) * np.exp(-x[0] - 2 * x[1]) + np.maximum(
            time - tau, 0
        ) * np.exp(-eta)
        if len(x) == 2:
            return -(eta + used).sum()
        return (x[2] - eta - (np.exp(x[2]) + 1) * np.log1p(used)).sum()

    time = np.where(life * first > tau, tau + (life - tau / first) * second, life * first)
    design = {"profile": {"start": [0, tau], "stress": [2, 4]}}
    return Setting({"time": time}, design, loglik, [0.5, 0.2, 0.4], (loglik, [0, 0.4]))


SETTINGS = {
    make.__name__: make
    for make in (
        inverse_weibull_palt,
        logistic_palt,
        burr_constant_stress,
        weibull_geometric,
        lomax_step_stress,
    )
}
