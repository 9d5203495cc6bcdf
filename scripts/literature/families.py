"""Life distributions from the accelerated-testing literature, in their usual parameters."""

from typing import NamedTuple

import sympy as sp
from sympy import erf, exp, gamma, log, lowergamma, oo, pi, sin, sqrt

t, a, b, c, k, p, mu, theta = sp.symbols("t a b c k p mu theta")
lam, alpha, beta = sp.symbols("lambda alpha beta")


class Family(NamedTuple):
    """Arguments for `Distribution`, and the values from which data are drawn."""

    statement: dict[str, object]
    truth: dict[str, float]


def family(truth: dict[sp.Symbol, float], domains=None, **statement: object) -> Family:
    """Parameters are positive unless `domains` says otherwise. No intercept is added."""
    parameters = dict.fromkeys(truth, "positive") | (domains or {})
    statement |= {"parameters": parameters, "intercept": False}
    return Family(statement, {symbol.name: value for symbol, value in truth.items()})


E, W = exp(-lam * t), exp(-((lam * t) ** c))

FAMILIES = {
    "generalised exponential": family({alpha: 2.5, lam: 0.8}, cdf=(1 - E) ** alpha),
    "Burr X": family({alpha: 0.7, lam: 1.2}, cdf=(1 - exp(-((lam * t) ** 2))) ** alpha),
    "Burr III": family({c: 3, k: 0.6}, cdf=(1 + t**-c) ** -k),
    "Chen": family({lam: 0.4, beta: 0.8}, survival=exp(lam * (1 - exp(t**beta)))),
    "Nadarajah-Haghighi": family({alpha: 0.5, lam: 2}, survival=exp(1 - (1 + lam * t) ** alpha)),
    "power generalised Weibull": family(
        {alpha: 0.4, c: 2.5, lam: 1}, survival=exp(1 - (1 + (lam * t) ** c) ** alpha)
    ),
    "modified Weibull": family({a: 0.3, b: 0.6, lam: 0.7}, survival=exp(-a * t**b * exp(lam * t))),
    "flexible Weibull": family({alpha: 0.6, beta: 1.1}, survival=exp(-exp(alpha * t - beta / t))),
    "exponential power": family({c: 0.8, lam: 0.5}, cumulative_hazard=exp((lam * t) ** c) - 1),
    "linear failure rate": family({a: 0.4, b: 0.9}, hazard=a + b * t),
    "Gompertz-Makeham": family({a: 0.05, b: 1.5, lam: 0.3}, hazard=lam + a * exp(b * t)),
    "Hjorth": family({a: 0.3, beta: 4, theta: 1.5}, hazard=a * t + theta / (1 + beta * t)),
    "Lindley": family({theta: 0.8}, density=theta**2 / (1 + theta) * (1 + t) * exp(-theta * t)),
    "power Lindley": family(
        {alpha: 1.5, beta: 0.7},
        survival=(1 + beta * t**alpha / (beta + 1)) * exp(-beta * t**alpha),
    ),
    "xgamma": family(
        {theta: 1.2}, density=theta**2 / (1 + theta) * (1 + theta * t**2 / 2) * exp(-theta * t)
    ),
    "half-logistic": family({lam: 1.3}, cdf=(1 - E) / (1 + E)),
    "exponentiated half-logistic": family({alpha: 2, lam: 1}, cdf=((1 - E) / (1 + E)) ** alpha),
    "generalised half-normal": family(
        {alpha: 1.4, theta: 2}, cdf=erf((t / theta) ** alpha / sqrt(2))
    ),
    "generalised inverted exponential": family(
        {alpha: 2.2, lam: 1.5}, survival=(1 - exp(-lam / t)) ** alpha
    ),
    "inverse Lomax": family({alpha: 2, beta: 0.5}, cdf=(1 + beta / t) ** -alpha),
    "exponentiated Pareto": family({alpha: 2, theta: 3}, cdf=(1 - (1 + t) ** -alpha) ** theta),
    "Marshall-Olkin Weibull": family(
        {alpha: 0.2, c: 2, lam: 0.6}, survival=alpha * W / (1 - (1 - alpha) * W)
    ),
    "alpha-power exponential": family({alpha: 6, lam: 1}, cdf=(alpha ** (1 - E) - 1) / (alpha - 1)),
    "exponential-Poisson": family(
        {beta: 2, lam: 0.6}, cdf=(exp(beta * E) - exp(beta)) / (1 - exp(beta))
    ),
    "exponential-logarithmic": family(
        {p: 0.1, lam: 0.7}, {p: (0, 1)}, survival=log(1 - (1 - p) * E) / log(p)
    ),
    "transmuted Rayleigh": family(
        {a: 0.4, theta: 1.2},
        {a: (-1, 1)},
        cdf=(1 + a) * (1 - exp(-(t**2) / (2 * theta**2)))
        - a * (1 - exp(-(t**2) / (2 * theta**2))) ** 2,
    ),
    "sine Weibull": family({c: 1.6, lam: 0.5}, cdf=sin(pi / 2 * (1 - W))),
    "Kumaraswamy-Weibull": family({a: 2, b: 0.5, c: 1.5, lam: 1}, cdf=1 - (1 - (1 - W) ** a) ** b),
    "gamma": family({k: 2.5, lam: 2}, density=lam**k * t ** (k - 1) * E / gamma(k)),
    "Nakagami": family({k: 0.8, theta: 2}, cdf=lowergamma(k, k * t**2 / theta) / gamma(k)),
    "Maxwell": family(
        {theta: 2}, density=4 / sqrt(pi) * t**2 * exp(-(t**2) / theta) / theta ** sp.Rational(3, 2)
    ),
    "beta-exponential": family(
        {a: 3, b: 0.4, lam: 2}, cdf=sp.betainc(a, b, 0, 1 - E) / sp.beta(a, b)
    ),
    "truncated normal": family(
        {mu: 1.5, b: 1},
        {mu: "real"},
        survival=sp.erfc((t - mu) / (b * sqrt(2))) / sp.erfc(-mu / (b * sqrt(2))),
    ),
    "Kumaraswamy": family({a: 2, b: 3}, cdf=1 - (1 - t**a) ** b, support=(0, 1)),
    "Topp-Leone": family({a: 1.8}, cdf=t**a * (2 - t) ** a, support=(0, 1)),
    "power function": family({a: 1.5, theta: 3}, cdf=(t / theta) ** a, support=(0, theta)),
    "Pareto": family({alpha: 2.5, theta: 1}, survival=(theta / t) ** alpha, support=(theta, oo)),
    "three-parameter Weibull": family(
        {c: 2.6, theta: 1, mu: 0.5}, survival=exp(-(((t - mu) / theta) ** c)), support=(mu, oo)
    ),
}
