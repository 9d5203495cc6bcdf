"""Simulated tests, and their log-likelihoods as a JAX user would write them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.random import Generator

import altkit as ak
from altkit._arrays import Floats

EXAMPLES = Path(__file__).parents[2] / "examples"
MOTOR = EXAMPLES / "motor_class_b.csv"
ARRHENIUS = ak.Model("weibull", {"temp_C": "arrhenius"})
LEVELS = np.arange(1.0, 5)


def arrhenius(celsius: Floats) -> Floats:
    return 11604.518 / (celsius + 273.15)


@dataclass(frozen=True)
class Case:
    """`loglik(jnp, x, time, status)` takes parameters that are logs where `positive` says so."""

    model: str | ak.Model
    data: dict[str, Floats]
    loglik: Callable[..., Floats]
    truth: list[float]
    positive: list[bool]
    design: dict[str, object] = field(default_factory=dict)

    def fit(self, **options: int) -> ak.Batch:
        return ak.fit_batch(self.data, self.model, **self.design, **options)


def kamal(rng: Generator, sets: int) -> Case:
    life = np.sort(rng.weibull(2.5, (sets, 4, 50)), axis=2)[..., :25] * (0.8 / 1.5**LEVELS)[:, None]
    count, stress = np.tile(np.r_[np.ones(25), 25], 4), np.repeat(LEVELS, 26)
    data = {"time": np.concatenate([life, life[..., -1:]], axis=2).reshape(sets, -1)}
    data |= {"status": np.tile(np.r_[np.ones(25), 0], 4), "count": count, "stress": stress}

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        z = jnp.exp(x[1]) * (jnp.log(time) + stress * x[2] - x[0])
        return (count * (status * (x[1] + z) - jnp.exp(z))).sum()

    return Case("weibull_geometric", data, loglik, [0.8, 2.5, 1.5], [True] * 3)


def _palt(
    life: Floats, r: int, s: int, beta: float, terms: Callable[..., tuple[Floats, Floats]]
) -> tuple[dict[str, Floats], Callable[..., Floats]]:
    count, life = np.r_[np.ones(s), life.shape[1] - s], np.sort(life, axis=1)[:, [*range(s), s - 1]]
    after, tau = np.arange(s + 1) >= r, life[:, r - 1 : r]

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        used = jnp.where(after, time[r - 1] + jnp.exp(x[2]) * (time - time[r - 1]), time)
        density, survival = terms(jnp, x, used[:-1])
        return density.sum() + (s - r) * x[2] + count[-1] * survival

    time = np.ascontiguousarray(np.where(after, tau + (life - tau) / beta, life))
    return {"time": time, "status": np.r_[np.ones(s), 0], "count": count}, loglik


def inverse_weibull(rng: Generator, sets: int) -> Case:
    def terms(jnp: ModuleType, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        z = x[0] - jnp.exp(x[1]) * jnp.log(y)
        return x[1] + z - jnp.log(y) - jnp.exp(z), jnp.log(-jnp.expm1(-jnp.exp(z[-1])))

    data, loglik = _palt((2 / rng.exponential(size=(sets, 100))) ** 2, 10, 85, 1.5, terms)
    return Case(
        "inverse_weibull_palt", data, loglik, [2, 0.5, 1.5], [True] * 3, {"switch_after": 10}
    )


def logistic(rng: Generator, sets: int) -> Case:
    def terms(jnp: ModuleType, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        z, whole = (y - x[0]) * jnp.exp(-x[1]), jnp.log1p(jnp.exp(-x[0] * jnp.exp(-x[1])))
        soft = jnp.log1p(jnp.exp(z))
        return whole + z - 2 * soft - x[1], whole - soft[-1]

    life = 3 + 2 * np.log((1 + np.exp(-1.5)) / rng.random((sets, 36)) - 1)
    data, loglik = _palt(life, 19, 29, 3.5, terms)
    return Case(
        "logistic_palt", data, loglik, [3, 2, 3.5], [False, True, True], {"switch_after": 19}
    )


def burr(rng: Generator, sets: int) -> Case:
    stress, end = (np.repeat(x, [50, 30, 20]) for x in ([1, 1.5, 2], [185, 2000, 12000]))
    g = np.log(stress).mean() - np.log(stress)
    life = (30 * (rng.random((sets, 100)) ** (-1 / 1.6) - 1)) ** (np.exp(-0.9 * g) / 0.6)

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        z = jnp.exp(x[0] + x[1] * g) * jnp.log(time) - x[3]
        return (
            status * (x[0] + x[1] * g + x[2] + z) - (status + jnp.exp(x[2])) * jnp.log1p(jnp.exp(z))
        ).sum()

    data = {"time": np.minimum(life, end), "status": 1.0 * (life <= end), "stress": stress}
    return Case(
        "burr_constant_stress", data, loglik, [0.6, 0.9, 1.6, 30], [True, False, True, True]
    )


def lomax(rng: Generator, sets: int) -> Case:
    tau, (first, second) = 1.5, np.exp([0.9, 1.3])
    life = first * rng.pareto(1.5, (sets, 100))

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        eta = x[0] + x[1] * np.array([2, 4])
        used = jnp.minimum(time, tau) * jnp.exp(-eta[0]) + jnp.maximum(time - tau, 0) * jnp.exp(
            -eta[1]
        )
        return (
            x[2] - jnp.where(time > tau, eta[1], eta[0]) - (jnp.exp(x[2]) + 1) * jnp.log1p(used)
        ).sum()

    data = {
        "time": np.where(life > tau, tau + (life - tau) * second / first, life),
        "status": np.ones(100),
    }
    design = {"profile": {"start": [0, tau], "stress": [2, 4]}}
    return Case("lomax_step_stress", data, loglik, [0.5, 0.2, 1.5], [False, False, True], design)


def lognormal(rng: Generator, sets: int) -> Case:
    celsius = np.repeat([150, 170, 190, 220], 25)
    g, end = arrhenius(celsius), np.repeat([12000, 5448, 2500, 700], 25)
    life = np.exp(-13.86 + 0.855 * g + 0.6 * rng.normal(size=(sets, 100)))

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        from jax.scipy.special import erfc

        z = (jnp.log(time) - x[0] - x[1] * g) * jnp.exp(-x[2])
        return jnp.where(status, -x[2] - z * z / 2, jnp.log(erfc(z / np.sqrt(2)))).sum()

    data = {"time": np.minimum(life, end), "status": 1.0 * (life <= end), "temp_C": celsius}
    model = ak.Model("lognormal", {"temp_C": "arrhenius"})
    return Case(model, data, loglik, [-13.86, 0.855, 0.6], [False, False, True])


def gamma(rng: Generator, sets: int) -> Case:
    """Each unit is withdrawn at a time of its own, so no survivor's term is shared."""
    stress = np.repeat(LEVELS, 25)
    life = rng.gamma(2.5, np.exp(1 - 0.4 * stress), (sets, 100))
    end = rng.uniform(0, 10, (sets, 100))

    def loglik(jnp: ModuleType, x: Floats, time: Floats, status: Floats) -> Floats:
        from jax.scipy.special import gammaln

        a, u = jnp.exp(x[2]), jnp.log(time) - x[0] - x[1] * stress
        survival = _upper_gamma()(jnp.broadcast_to(a, u.shape), jnp.exp(u))
        return jnp.where(status, a * u - jnp.exp(u) - gammaln(a), jnp.log(survival)).sum()

    data = {"time": np.minimum(life, end), "status": 1.0 * (life <= end), "stress": stress}
    model = ak.Model("gamma", {"stress": "linear"})
    return Case(model, data, loglik, [1, -0.4, 2.5], [False, False, True])


def _upper_gamma() -> Callable[[Floats, Floats], Floats]:
    """JAX's gammaincc has no second derivative in the shape, so that one is a difference."""
    import jax
    import jax.numpy as jnp
    from jax.scipy import special, stats

    value, slope = jax.custom_jvp(special.gammaincc), jax.custom_jvp(jax.lax.igamma_grad_a)

    @value.defjvp
    def _(at: tuple[Floats, Floats], by: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        return value(*at), -slope(*at) * by[0] - stats.gamma.pdf(at[1], at[0]) * by[1]

    @slope.defjvp
    def _(at: tuple[Floats, Floats], by: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        (a, y), here = at, slope(*at)
        mixed = stats.gamma.pdf(y, a) * (jnp.log(y) - special.digamma(a))
        return here, (slope(a + 1e-7, y) - here) / 1e-7 * by[0] + mixed * by[1]

    return value


def million(stresses: str) -> dict[str, Floats]:
    """A million Weibull units, each withdrawn at a time of its own."""
    rng, size = np.random.default_rng(1), 10**6
    celsius = {
        "4 stresses": rng.choice([150.0, 170, 190, 220], size),
        "each its own stress": rng.uniform(150, 220, size),
    }[stresses]
    life = np.exp(-13.35 + 0.838 * arrhenius(celsius)) * rng.weibull(3, size)
    end = rng.uniform(1, 2e4, size)
    return {"time": np.minimum(life, end), "status": 1.0 * (life <= end), "temp_C": celsius}
