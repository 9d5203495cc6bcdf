"""The stable logs, worked in doubles, against the written formula worked in 250 digits."""

import runpy
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import special

from altkit_derive.compiler.standard_form import unscaled
from altkit_derive.compiler.tails import Tails
from altkit_derive.models.statements import Distribution, t

LITERATURE = runpy.run_path(str(Path(__file__).parents[3] / "scripts/literature/families.py"))
family, E, W = (LITERATURE[name] for name in ("family", "E", "W"))
a, b, c, lam, time = (LITERATURE[name] for name in ("a", "b", "c", "lam", "t"))

ALPHA_POWER = (a ** (1 - E) - 1) / (a - 1)
CASES = {
    name: case
    for name, case in LITERATURE["FAMILIES"].items()
    # The Maxwell's F is a difference of third order, and a bounded life's ends round in t itself.
    if "support" not in case.statement and name != "Maxwell"
} | {
    "alpha-power below 1": family({a: 0.3, lam: 1}, cdf=ALPHA_POWER),
    "a power of the alpha-power": family({a: 3, b: 0.3, lam: 1}, cdf=ALPHA_POWER**b),
    "mixture": family({a: 0.3, c: 2, lam: 1}, {a: (0, 1)}, survival=a * W + (1 - a) * E**3),
    "Topp-Leone Weibull": family({a: 0.7, c: 2, lam: 1}, cdf=(2 * (1 - W) - (1 - W) ** 2) ** a),
    "Poisson of either sign": family(
        {b: -1.5, lam: 1}, {b: "real"}, cdf=(1 - sp.exp(-b * (1 - E))) / (1 - sp.exp(-b))
    ),
    "cosine Weibull": family({c: 2, lam: 1}, cdf=1 - sp.cos(sp.pi / 2 * (1 - W))),
    "arctangent exponential": family({lam: 1}, cdf=4 / sp.pi * sp.atan(1 - E)),
    "arcsine exponential": family({lam: 1}, cdf=2 / sp.pi * sp.asin(1 - E)),
    "logarithmic transform": family({lam: 1}, survival=sp.log(1 + E / (2 - E)) / sp.log(2)),
    "half-Cauchy": family({lam: 1}, cdf=2 * sp.atan(lam * time) / sp.pi),
    "beta prime": family(
        {a: 2, b: 1.2}, density=time ** (a - 1) * (1 + time) ** (-a - b) / sp.beta(a, b)
    ),
}


def log1mexp(x):
    return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def by_side(side, lower, upper):
    near, far = (upper, lower) if side > 0 else (lower, upper)
    return np.where(near < 0.5, np.log(near), np.log1p(-far))


DOUBLES = {
    "log1mexp": log1mexp,
    "log_sev": lambda z: np.where(z < -40, z, log1mexp(-np.exp(z))),
    "softplus": lambda x: np.logaddexp(0, x),
    "log_ndtr": special.log_ndtr,
    "log_minus": lambda x: np.log(-x),
    "if_positive": lambda x, yes, no: np.where(x > 0, yes, no),
    "log_gamma": lambda _, x: special.gammaln(x),
    "log_beta": lambda _, p, q: special.betaln(p, q),
    "log_exprel": lambda _, x: np.log(special.exprel(x)),
    "gamma_tail": lambda _, side, k, y: by_side(
        side, special.gammainc(k, np.exp(y)), special.gammaincc(k, np.exp(y))
    ),
    "beta_tail": lambda _, side, p, q, y: by_side(
        side, special.betainc(p, q, special.expit(y)), special.betainc(q, p, special.expit(-y))
    ),
    **{name: getattr(np, name) for name in ("expm1", "log1p", "logaddexp", "exp", "log")},
    **{name: getattr(np, name) for name in ("sin", "cos", "asin", "atan", "sqrt", "pi")},
    "E": np.e,
}


def in_doubles(expr, distribution, times, values):
    names = {symbol: sp.Symbol(f"x{i}") for i, symbol in enumerate(distribution.parameters)}
    with sp.evaluate(False):
        text = str(expr.xreplace(names))
    with np.errstate(all="ignore"):
        return eval(text, DOUBLES | {"t": times} | {f"x{i}": v for i, v in enumerate(values)})


@pytest.mark.parametrize("name", CASES)
def test_logs_keep_their_digits_in_both_tails(name):
    distribution, values = Distribution(name, **CASES[name].statement), CASES[name].truth.values()
    tails, times = Tails(unscaled(distribution)), 10.0 ** np.r_[-14:-2:3, -2:2:0.5, 2:15:4]
    rough = in_doubles(tails.log_survival, distribution, times, values)
    times = times[(rough > -200) & (in_doubles(tails.log_cdf, distribution, times, values) > -200)]
    assert len(times) > 4
    pair = [distribution.survival, -distribution.survival.diff(t)]
    names = [{"betainc": mp.betainc, "beta": mp.beta}, "mpmath"]
    exact = sp.lambdify([t, *distribution.parameters], pair, names)
    with mp.workdps(250):
        pairs = [exact(*map(mp.mpf, [x, *values])) for x in times]
        wanted = np.array([[float(mp.log(x)) for x in (s, 1 - s, f)] for s, f in pairs]).T
    for expr, logs, floor in zip(
        (tails.exact_log_survival, tails.log_cdf, tails.log_density),
        wanted,
        (0, 1e-12, 1e-12),
        strict=True,
    ):
        np.testing.assert_allclose(
            in_doubles(expr, distribution, times, values), logs, 1e-11, floor
        )


@pytest.mark.parametrize(
    ("name", "at_limit"),
    [("alpha-power below 1", [1.0, 1.0]), ("Poisson of either sign", [0.0, 1.0])],
)
def test_zero_over_zero_takes_its_limit(name, at_limit):
    distribution, times = Distribution(name, **CASES[name].statement), np.array([1e-9, 1, 50])
    tails = Tails(unscaled(distribution))
    for expr in (tails.exact_log_survival, tails.log_density):
        np.testing.assert_allclose(in_doubles(expr, distribution, times, at_limit), -times, 1e-13)
