"""What Distribution() works out from a statement, and what it refuses."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from sympy import exp, gamma, log, oo, pi, sqrt

import altkit as ak
from altkit_derive.models import statements

t, a, b, scale = sp.symbols("t a b scale")
ONE, BOTH = {a: "positive"}, {a: "positive", b: "positive"}
BURR = {"survival": (1 + (t / scale) ** b) ** -a, "parameters": BOTH | {scale: "positive"}}


@pytest.mark.parametrize(
    ("statement", "law"),
    [
        ({"hazard": a / b * (t / b) ** (a - 1)}, stats.weibull_min(1.5, scale=2)),
        ({"hazard": a * exp(b * t)}, stats.gompertz(0.75, scale=0.5)),
        ({"hazard": a * b * t ** (a - 1) / (1 + t**a)}, stats.burr12(1.5, 2)),
        ({"cumulative_hazard": a * log(1 + t / b)}, stats.lomax(1.5, scale=2)),
        ({"density": b**a * t ** (a - 1) * exp(-b * t) / gamma(a)}, stats.gamma(1.5, scale=0.5)),
        ({"density": b**a * t ** (-a - 1) * exp(-b / t) / gamma(a)}, stats.invgamma(1.5, scale=2)),
        (
            {"density": a * b * t ** (b - 1) * exp(-(t**b)) * (1 - exp(-(t**b))) ** (a - 1)},
            stats.exponweib(1.5, 2),
        ),
        (
            {"density": exp(-((log(t) - a) ** 2) / (2 * b**2)) / (t * b * sqrt(2 * pi))},
            stats.lognorm(2, scale=np.exp(1.5)),
        ),
        (
            {"density": t ** (a - 1) * (1 - t) ** (b - 1) / sp.beta(a, b), "support": (0, 1)},
            stats.beta(1.5, 2),
        ),
        ({"density": a * b**a / t ** (a + 1), "support": (b, oo)}, stats.pareto(1.5, scale=2)),
        (
            {
                "density": exp(-((t - b) ** 2) / (2 * a**2)) / (a * sqrt(2 * pi)),
                "support": (-oo, oo),
            },
            stats.norm(2, 1.5),
        ),
    ],
    ids=lambda item: next(iter(item)) if isinstance(item, dict) else item.dist.name,
)
def test_hazards_and_densities_are_integrated(statement, law):
    own = statements.Distribution("own", parameters=BOTH, **statement)
    at = dict(zip(own.parameters, [sp.Rational(3, 2), 2], strict=True))
    found = [float(own.survival.subs(at | {statements.t: x}).evalf()) for x in law.isf([0.2, 0.9])]
    assert found == pytest.approx([0.2, 0.9], rel=1e-12)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ({"survival": exp(-a * t * b), "parameters": ONE}, "'b' is not declared"),
        ({"survival": exp(-a * t), "parameters": BOTH}, "does not depend on 'b'"),
        ({"survival": exp(-a * t * b), "parameters": BOTH}, "only in combination"),
        ({"survival": exp(-a * t), "parameters": {a: "big"}}, "domain of 'a'"),
        ({"survival": exp(-a * t), "parameters": {a: "real"}}, "not a life.*narrow the domain"),
        ({"survival": 1 - exp(-t)}, "not a life distribution.*rises.*Give it as cdf="),
        ({"survival": exp(-t) / 2}, "starts at 0.5"),
        ({"survival": 0.99 * exp(-t)}, "starts at 0.99"),
        ({"survival": 0.01 + 0.99 * exp(-t)}, "levels off at 0.01.*defective=True"),
        ({"survival": sqrt(1 - t)}, r"not a real number.*support=\(0, 1\)"),
        ({"survival": exp(-((t - b) ** a)), "parameters": BOTH}, r"Give support=\(b, oo\)"),
        ({"survival": (b / t) ** a, "parameters": BOTH}, r"Give support=\(b, oo\)"),
        ({"cdf": (b * t) ** a, "parameters": BOTH}, r"Give support=\(0, 1/b\)"),
        ({"survival": exp(-t), "support": (0, 1)}, r"ends at 0.3679.*support=\(0, oo\)"),
        ({"cdf": t, "support": (1, 0)}, "is empty"),
        ({"cdf": t, "support": 1}, r"support is 1. Give \(low, high\)"),
        ({"cdf": t, "support": (0, b)}, "support: the symbol 'b' is not declared"),
        ({"density": exp(-2 * t)}, "integrate to 1"),
        ({"hazard": t**t}, "no finite closed form.*cumulative_hazard="),
        ({"hazard": 1 / t}, "no finite closed form"),
        ({"survival": sp.besselj(0, t)}, "besselj cannot be compiled"),
        ({"survival": sp.Max(1 - t, 0)}, "Max cannot be compiled.*support="),
        ({"survival": 1 / gamma(1 + t)}, "the shape may not depend on t"),
        ({"survival": "exp(-t)"}, "SymPy expression"),
        ({}, "either survival= or cdf="),
        ({"survival": exp(-t), "hazard": 1}, "either survival= or cdf="),
        (BURR | {"limit": (a, 3, "weibull")}, "an end of its domain"),
        (BURR | {"limit": (a, oo, "exponential")}, "must have a time scale, a, and 0 more"),
        (BURR | {"limit": (a, oo, "loglogistic")}, "does not tend to the loglogistic"),
    ],
)
def test_faulty_statements_are_refused_for_their_true_cause(statement, words):
    with pytest.raises(ak.InputError, match=words):
        ak.Distribution("mine", **statement)


def test_the_start_is_moved_off_a_zero_over_zero():
    survival = (a * exp(-b * t) - b * exp(-a * t)) / (a - b)
    start = statements.Distribution("own", survival=survival, parameters=BOTH).start
    assert len({start["a"], start["b"], 1.0}) == 3


def test_a_limit_is_confirmed_where_a_beta_shape_is_huge():
    cdf = sp.betainc_regularized(a, b, 0, t / (t + scale))
    own = ak.Distribution("own", cdf=cdf, parameters=BURR["parameters"], limit=(b, oo, "gamma"))
    assert (own.limit.distribution.name, own.limit.dragging) == ("gamma", "scale")
