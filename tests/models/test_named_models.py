"""The named models against their likelihoods as the papers write them."""

import json
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest

import altkit as ak
from oracle import PALT, mp_derivatives

REFERENCE = json.loads(Path(__file__).with_name("reference_derivatives.json").read_text())
TAU = 1.5
STEPS = {"start": [0, TAU], "stress": [2, 4]}
LEVELS = [1.0, 1.5, 2.0]


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_numbers(name):
    case = REFERENCE[name]
    design = (
        {"switch_after": 19} if "palt" in name else {"profile": STEPS} if "step" in name else {}
    )
    found = ak.likelihood(case.get("data", PALT), name, case["values"], **design)
    order = [found.names.index(parameter) for parameter in case["values"]]
    assert found.loglik == pytest.approx(case["loglik"], rel=1e-10)
    np.testing.assert_allclose(found.score[order], case["score"], rtol=1e-10)
    np.testing.assert_allclose(found.information[order][:, order], case["information"], rtol=1e-10)


def switched(t, beta):
    return (t, 1) if t <= TAU else (TAU + beta * (t - TAU), beta)


# Each gives the survival function and the density.
def inverse_weibull_palt(t, _, lam, alpha, beta):
    y, pace = switched(t, beta)
    w = lam * y**-alpha
    return -mp.expm1(-w), pace * alpha * w / y * mp.exp(-w)


def logistic_palt(t, _, mu, sigma, beta):
    y, pace = switched(t, beta)
    e, whole = mp.exp((y - mu) / sigma), 1 + mp.exp(-mu / sigma)
    return whole / (1 + e), pace * whole * e / (sigma * (1 + e) ** 2)


def burr_constant_stress(t, stress, v, p, alpha, beta):
    phi = v * (mp.cbrt(mp.fprod(LEVELS)) / stress) ** p
    base = 1 + t**phi / beta
    return base**-alpha, alpha * phi * t ** (phi - 1) / beta * base ** (-alpha - 1)


def weibull_geometric(t, stress, alpha, beta, lam):
    z = (lam**stress * t / alpha) ** beta
    return mp.exp(-z), beta * z / t * mp.exp(-z)


def lomax_step_stress(t, _, a, b, alpha):
    first, second = mp.exp(a + 2 * b), mp.exp(a + 4 * b)
    base, scale = (
        (1 + t / first, first) if t <= TAU else (1 + TAU / first + (t - TAU) / second, second)
    )
    return base**-alpha, alpha / scale * base ** (-alpha - 1)


MODELS = [
    (inverse_weibull_palt, {"lambda": 2, "alpha": 0.8, "beta": 1.5}, {"switch_at": TAU}),
    (logistic_palt, {"mu": 3, "sigma": 2, "beta": 3.5}, {"switch_at": TAU}),
    (burr_constant_stress, {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30}, {}),
    (weibull_geometric, {"alpha": 0.8, "beta": 1.5, "lambda": 1.5}, {}),
    (lomax_step_stress, {"a": 0.5, "b": 0.2, "alpha": 1.5}, {"profile": STEPS}),
]


@pytest.mark.parametrize("decades", [(-1, 1), (-12, -6), (3, 9)], ids=["bulk", "left", "right"])
@pytest.mark.parametrize(("law", "centre", "design"), MODELS, ids=[m[0].__name__ for m in MODELS])
def test_mpmath_at_random_points(law, centre, design, decades):
    rng = np.random.default_rng(abs(decades[0]))
    for _ in range(3):
        values = {name: value * rng.uniform(0.6, 1.6) for name, value in centre.items()}
        time, status = 10.0 ** rng.uniform(*decades, 6), [1, 1, 1, 0, 0, 0]
        rows = list(zip(map(mp.mpf, time), status, LEVELS * 2, strict=True))

        def loglik(*theta, rows=rows):
            return sum(mp.log(law(t, x, *theta)[failed]) for t, failed, x in rows)

        data = {"time": time, "status": status} | ({} if design else {"stress": LEVELS * 2})
        found = ak.likelihood(data, law.__name__, values, **design)
        value, score, information = mp_derivatives(loglik, values.values())
        assert found.loglik == pytest.approx(value, rel=1e-10)
        # An entry that is tiny beside the rest is a difference of larger terms.
        for ours, theirs in [(found.score, score), (found.information, information)]:
            np.testing.assert_allclose(ours, theirs, rtol=1e-10, atol=1e-14 * np.abs(theirs).max())


TAILS = {
    "weibull": lambda u, k: -(u**k),
    "lognormal": lambda u, s: (
        mp.log(mp.ncdf(-mp.log(u) / s)) if u > 1 else mp.log1p(-mp.ncdf(mp.log(u) / s))
    ),
    "inverse_weibull": lambda u, k: (
        mp.log(-mp.expm1(-(u**-k))) if u > 1 else mp.log1p(-mp.exp(-(u**-k)))
    ),
    "loglogistic": lambda u, k: -mp.log1p(u**k),
    "lomax": lambda u, a: -a * mp.log1p(u),
}


@pytest.mark.parametrize("kind", ["running", "before", "between"])
@pytest.mark.parametrize("time", [1e-60, 1e-8, 1e8, 1e60])
@pytest.mark.parametrize("name", TAILS)
def test_censored_terms_far_into_both_tails(name, time, kind):
    lower, upper = {"running": (time, np.nan), "before": (0, time), "between": (time, 3 * time)}[
        kind
    ]

    def loglik(intercept, shape):
        def log_survival(t):
            return TAILS[name](t * mp.exp(-intercept), shape) if t else 0

        if kind == "running":
            return log_survival(lower)
        gap = log_survival(upper) - log_survival(lower)
        return log_survival(lower) + (mp.log(-mp.expm1(gap)) if gap > -1e4 else 0)

    shape = {"lognormal": "sigma", "lomax": "alpha"}.get(name, "shape")
    values = {"intercept": 0.3, shape: 0.7}
    found = ak.likelihood({"lower": [lower], "upper": [upper]}, name, values)
    value, score, information = mp_derivatives(loglik, values.values())
    size = max(np.abs(information).max(), 1.0)
    assert found.loglik == pytest.approx(value, rel=1e-10, abs=1e-40)
    np.testing.assert_allclose(found.score, score, rtol=1e-10, atol=1e-40)
    np.testing.assert_allclose(found.information, information, rtol=1e-10, atol=1e-11 * size)
