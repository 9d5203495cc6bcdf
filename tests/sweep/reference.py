"""What a fit should say, from SciPy's distributions and plain numerical methods.

A point holds the free parameters on their unbounded scales. Functions take points by row.
"""

from functools import cached_property
from math import inf, log

import numpy as np
from scipy import optimize, special, stats

from protocol.written import Stress

FAILED, MISSION, AGE = 0.2, 1.33, 0.9  # what is asked about life in use
CHARACTERISTIC = 1.0  # the cumulative hazard at which 63.2% have failed


def scales(name):
    """From a parameter to its unbounded value, and back."""
    name = name.split(".")[-1]
    if name in ("intercept", "v") or "~" in name:
        return np.asarray, np.asarray
    return (special.logit, special.expit) if name == "defective" else (np.log, np.exp)


def slopes(function, step=1e-3):
    """Central differences of fourth order, as a function of points. They come on a last axis."""

    def differenced(points):
        size = points.shape[1]
        moves = np.multiply.outer([-2, -1, 1, 2], step * np.eye(size))
        values = function((points[:, None, None] + moves).reshape(-1, size))
        values = values.reshape(len(points), 4, size, *values.shape[1:])
        return np.einsum("pki...,k->p...i", values, np.array([1, -8, 8, -1]) / (12 * step))

    return differenced


def spaced(lower, upper, failed, count):
    """Rows whose likelihood is the product of spacings, times the survivors' terms."""
    times = np.sort(lower[failed])
    starts, ends = np.r_[0, times], np.r_[times, times.max(initial=0)]
    gaps = starts, ends, ends > starts, np.ones(len(starts))
    pairs = zip((lower, upper, failed, count), gaps, strict=True)
    return [np.r_[old[~failed], new] for old, new in pairs]


def crossing(rising, size):
    """The log of the time at which a function of time passes zero, by bisection."""
    low, high = np.full((size, 1), -12.0), np.full((size, 1), 12.0)
    never = rising(np.exp(high)) < 0
    for _ in range(52):
        middle = (low + high) / 2
        above = rising(np.exp(middle)) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(never, inf, low)[:, 0]


class Reference:
    """One data set's likelihood, and the answer to the case's question."""

    def __init__(self, case, tests, estimates):
        self.case, self.tests, self.names = case, tests, case.free
        self.top = self.points(estimates)

    def points(self, values):
        return np.column_stack([scales(name)[0](values[name]) for name in self.names])

    def values(self, points):
        columns = zip(self.names, points.T[..., None], strict=True)
        held = {name: np.full((len(points), 1), value) for name, value in self.case.fixed.items()}
        return held | {name: scales(name)[1](column) for name, column in columns}

    def loglik(self, points):
        return self.case.loglik(self.values(points), self.tests)

    def objective(self, points):
        rewrite = spaced if "spacings" in self.case else None
        return self.case.loglik(self.values(points), self.tests, rewrite)

    @cached_property
    def covariance(self):
        return np.linalg.inv(-slopes(slopes(self.objective, 3e-4), 3e-4)(self.top)[0])

    def answer(self, points, question):
        """On the scale of its Wald bounds."""
        if question.kind == "parameter":
            return points[:, self.names.index(question.parameter)]
        use, lives = question.use, self.case.lives(self.values(points), question.use)
        if question.kind == "factor":
            harsh = Stress(((0, question.tested),))
            pace = [lives[0].exposure(stress, np.ones(1))[:, 0] for stress in (harsh, use)]
            return np.log(pace[0] / pace[1])
        if question.kind == "hazard":
            return np.log(sum(life.rate(use, np.array([MISSION])) for life in lives))[:, 0]

        def hazard(time):
            return sum(life.hazard(use, time) for life in lives)

        if question.kind == "scale":
            if len(lives) == 1 and self.case.on["effect"] in ("on time", "on a shape"):
                return crossing(lambda time: lives[0].exposure(use, time) - 1, len(points))
            return crossing(lambda time: hazard(time) - CHARACTERISTIC, len(points))
        spent = hazard(np.array([question.age]))
        if question.kind == "quantile":
            wanted = spent - log(1 - FAILED)
            return crossing(lambda time: hazard(question.age + time) - wanted, len(points))
        if question.kind == "reliability":
            return np.log(hazard(np.array([question.age + MISSION])) - spent)[:, 0]
        nodes = np.clip(10**6 // len(points), 300, 20_000)
        log_time, width = np.linspace(-13, 9, nodes, retstep=True)
        time, first = np.exp(log_time), lives[0]
        survival = np.exp(spent - hazard(question.age + time))
        if len(lives) == 1 and not (question.age or use.period):  # the part below zero counts
            multiplier = use.at(0.0) ** first.power if first.on_hazard else 1
            survival -= 1 - first.law.sf(-first.exposure(use, time)) ** multiplier
        return np.where(survival[:, -1] > 1e-6, inf, np.log(survival @ time * width))

    def error(self, question):
        """The answer's standard error, by the delta method."""
        (gradient,) = slopes(lambda points: self.answer(points, question), 1e-5)(self.top)
        error, use = np.sqrt(gradient @ self.covariance @ gradient), question.use
        if not use.period or question.kind not in ("quantile", "scale"):
            return error
        # The manual's rule: in a duty cycle, a time's error uses the average rate of wear.
        time = np.exp(self.answer(self.top, question)) + question.age * (question.kind != "scale")
        lives = self.case.lives(self.values(self.top), use)
        rates = np.array([life.rate(use, time) for life in lives])
        wear = [
            use.integral(x.power, use.period) / use.period / use.at(time) ** x.power for x in lives
        ]
        return error * rates.sum() / (rates * wear).sum()

    def held(self, question, value):
        """With the answer held at a value: the signed root of the deviance, and the best point."""
        whiten, peak = np.linalg.cholesky(self.covariance), self.objective(self.top)[0]
        estimate, error = self.answer(self.top, question)[0], self.error(question)

        def fall(moves):
            return np.nan_to_num(
                peak - self.objective(self.top + moves @ whiten.T), nan=1e6, posinf=1e6
            )

        def miss(moves):
            return (self.answer(self.top + moves @ whiten.T, question) - value) / error

        def with_slope(function):
            return {
                "fun": lambda x: function(x[None])[0],
                "jac": lambda x: slopes(function)(x[None])[0],
            }

        found = optimize.minimize(
            x0=np.zeros(len(whiten)),
            constraints={"type": "eq", **with_slope(miss)},
            method="SLSQP",
            tol=1e-8,
            **with_slope(fall),
        )
        assert abs(miss(found.x[None])[0]) < 1e-4, f"SciPy could not hold the bound: {found}"
        root = np.sign(value - estimate) * np.sqrt(2 * max(found.fun, 0))
        return root, self.top + whiten @ found.x

    def posterior(self, priors, near, count, rng):
        """Points and their weights, by importance sampling. `near` only shapes the proposal."""
        proposal = stats.multivariate_t(near.mean(axis=0), np.cov(near.T), df=6, seed=rng)
        points = proposal.rvs(count).reshape(count, -1)
        height = self.loglik(points) - proposal.logpdf(points)
        for name, law in priors.items():
            free, natural = points[:, self.names.index(name)], scales(name)[1]
            stretch = (natural(free + 1e-6) - natural(free - 1e-6)) / 2e-6
            height += law.logpdf(natural(free)) + np.log(stretch)
        weights = special.softmax(np.nan_to_num(height, nan=-inf, posinf=-inf))
        return points[weights > 1e-12], weights[weights > 1e-12]
