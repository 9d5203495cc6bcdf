"""Textbook information matrices agree, and small slips in them do not."""

import pytest
import sympy as sp
from sympy import EulerGamma, Integral, Matrix, Product, Sum, exp, log, oo, pi

import altkit as ak
from altkit_derive.formulas.check import Checker, check_formula
from altkit_derive.formulas.derivation import GeneralModel, likelihood
from altkit_derive.formulas.notation import Notation
from altkit_derive.formulas.numerics import Effort, evaluate
from altkit_derive.models import statements

E = "expected_information"
n, r, n1, m, i, j, k, t, u, t_c, tau = sp.symbols("n r n1 m i j k t u t_c tau")
intercept, scale, shape, sigma, alpha, faster = sp.symbols(
    "intercept scale shape sigma alpha acceleration"
)
n_1, n_2, r_1, r_2, theta = sp.symbols("n_1 n_2 r_1 r_2 theta")
T, R, D = map(sp.IndexedBase, "tRd")
rate, z_c = exp(-intercept), (t_c / exp(intercept)) ** shape
EE, AA = (E, "intercept", "intercept"), (E, "acceleration", "acceleration")
LINDLEY = statements.Distribution(
    "lindley",
    survival=(1 + theta * t / (1 + theta)) * exp(-theta * t),
    parameters={theta: "positive"},
)
BOUNDED = statements.Distribution(
    "kumaraswamy",
    cdf=1 - (1 - t**alpha) ** theta,
    parameters={alpha: "positive", theta: "positive"},
    support=(0, 1),
)
F = 1 - exp(-rate * T[j])
GAP = F - F.subs(j, j - 1)
LOW, HIGH = (exp(sp.Symbol("a") + sp.Symbol("b") * x) for x in sp.symbols("stress_1 stress_2"))
AS_WRITTEN = {"fixed": {"intercept": 0}}


def check(model, entry, formula, **options):
    if isinstance(model, statements.Distribution):
        return check_formula(GeneralModel(model), entry, formula, **options)
    return ak.check_formula(model, entry, formula, **options)


# The model, the entry, options, the right formula, and a wrong one.
CASES = {
    "type I": ("exponential", EE, {}, n * (1 - exp(-rate * t_c)), n),
    "in the scale": (
        "exponential",
        (E, "scale", "scale"),
        {},
        n * (1 - exp(-t_c / scale)) / scale**2,
        n * (1 - exp(-t_c * scale)) / scale**2,
    ),
    "an integral with a singular end": (
        "weibull",
        (E, "shape", "shape"),
        {},
        n / shape**2 * Integral((1 + log(u)) ** 2 * exp(-u), (u, 0, z_c)),
        n / shape**2 * Integral((1 + log(u) ** 2) * exp(-u), (u, 0, z_c)),
    ),
    "complete": (
        "weibull",
        (E, "shape", "shape"),
        {"complete": True},
        n * ((1 - EulerGamma) ** 2 + pi**2 / 6) / shape**2,
        n * 1.82368 / shape**2,
    ),
    "orthogonal": ("lognormal", (E, "intercept", "sigma"), {"complete": True}, 0, n / 10**9),
    "below zero": (
        ak.Model("normal", acts_on="location"),
        E,
        {"complete": True},
        Matrix([[n, 0], [0, 2 * n]]) / sigma**2,
        Matrix([[n, 0], [0, n]]) / sigma**2,
    ),
    "a heavy tail": (
        "lomax",
        EE,
        {"complete": True},
        n * alpha / (alpha + 2),
        n * alpha / (alpha + 1),
    ),
    "fixed": (
        LINDLEY,
        (E, "theta", "theta"),
        {"complete": True, **AS_WRITTEN},
        n * (2 / theta**2 - 1 / (1 + theta) ** 2),
        n * (2 / theta**2 + 1 / (1 + theta) ** 2),
    ),
    "a series": (
        "gamma",
        (E, "shape", "shape"),
        {"complete": True},
        n * Sum(1 / (shape + j) ** 2, (j, 0, oo)),
        n * sp.polygamma(1, shape + 1),
    ),
    "bounded": (
        BOUNDED,
        (E, "theta", "theta"),
        AS_WRITTEN,
        n * (1 - (1 - t_c**alpha) ** theta) / theta**2,
        n * (1 - (1 - t_c) ** theta) / theta**2,
    ),
    "a switch": (
        "exponential",
        AA,
        {"design": "palt"},
        n * exp(-rate * tau) * (1 - exp(-rate * faster * (t_c - tau))) / faster**2,
        n * exp(-rate * tau) * (1 - exp(-rate * faster * t_c)) / faster**2,
    ),
    "one integral over both stages": (
        "exponential",
        EE,
        {"design": "palt"},
        n
        * rate
        * Integral(
            sp.Piecewise(
                (exp(-rate * t), t < tau), (faster * exp(-rate * (tau + faster * (t - tau))), True)
            ),
            (t, 0, t_c),
        ),
        n * (1 - exp(-rate * t_c)),
    ),
    "a tampered failure rate": (
        ak.Model("weibull", acts_on="hazard"),
        AA,
        {"design": "palt"},
        n * exp(-z_c.subs(t_c, tau)) * (1 - exp(-faster * (z_c - z_c.subs(t_c, tau)))) / faster**2,
        n * (1 - exp(-faster * (z_c - z_c.subs(t_c, tau)))) / faster**2,
    ),
    "a step": (
        "lomax_step_stress",
        (E, "alpha", "alpha"),
        {},
        n * (1 - (1 + tau / LOW + (t_c - tau) / HIGH) ** -alpha) / alpha**2,
        n * (1 - (1 + tau / HIGH + (t_c - tau) / LOW) ** -alpha) / alpha**2,
    ),
    "type II": ("weibull", EE, {"censoring": "failure"}, r * shape**2, (n - 2) * shape**2),
    "a switch at a failure": (
        "exponential",
        AA,
        {"design": "palt", "censoring": "failure", "switch": "failure"},
        (r - n1) / faster**2,
        (r - n1 + 1) / faster**2,
    ),
    "two groups": (
        "exponential",
        EE,
        {"design": "two_groups"},
        n - n_1 * exp(-rate * t_c) - n_2 * exp(-faster * rate * t_c),
        n - n_2 * exp(-rate * t_c) - n_1 * exp(-faster * rate * t_c),
    ),
    "two groups with removals": (
        "weibull",
        AA,
        {"design": "two_groups", "censoring": "progressive"},
        r_2 * shape**2 / faster**2,
        r_1 * shape**2 / faster**2,
    ),
    "removals": (
        "weibull",
        (E, "intercept", "shape"),
        {"censoring": "progressive"},
        # Minus the sum of 1 + E[log Z] over the failures, each a mixture of exponentials.
        -Sum(
            1
            - Sum(
                (EulerGamma + log(Sum(R[u] + 1, (u, j, r))))
                * Product(
                    1 / (1 - Sum(R[u] + 1, (u, j, r)) / Sum(R[u] + 1, (u, k, r))), (k, 1, j - 1)
                )
                * Product(
                    1 / (1 - Sum(R[u] + 1, (u, j, r)) / Sum(R[u] + 1, (u, k, r))), (k, j + 1, i)
                ),
                (j, 1, i),
            ),
            (i, 1, r),
        ),
        -r * (1 - EulerGamma),
    ),
    "inspections": (
        "exponential",
        EE,
        {"censoring": "inspected"},
        n * Sum(GAP.diff(intercept) ** 2 / GAP, (j, 1, m))
        + n * (rate * T[m]) ** 2 * exp(-rate * T[m]),
        n * Sum(GAP.diff(intercept) ** 2 / GAP, (j, 1, m)),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_right_and_wrong(name):
    model, entry, options, right, wrong = CASES[name]
    assert check(model, entry, right, **options).verdict == "agrees"
    assert check(model, entry, wrong, **options).verdict == "differs"


def test_a_formula_for_complete_samples_is_recognised():
    assert "complete=True" in ak.check_formula("exponential", EE, n).shown


def test_a_divergent_integral_gets_no_verdict():
    with pytest.raises(ak.InputError, match="no verdict"):
        ak.check_formula("exponential", EE, n * Integral(1 / u, (u, 0, t_c)))


def test_a_moving_end_of_the_support_is_refused():
    with pytest.raises(ValueError, match="moves with 'intercept'"):
        check(BOUNDED, EE, n, complete=True)


@pytest.mark.parametrize(
    ("options", "steps"),
    [
        ({}, [{"until_time": 0.7}, {"until_time": 1.4}]),
        ({"censoring": "failure"}, [{"until_time": 0.7}, {"until_failures": 7}]),
        ({"switch": "failure"}, [{"until_failures": 3}, {"until_time": 1.4}]),
        (
            {"censoring": "failure", "switch": "failure"},
            [{"until_failures": 3}, {"until_failures": 7}],
        ),
    ],
)
def test_the_planner_has_the_same_information(options, steps):
    values = {"lambda": 0.8, "alpha": 1.3, "beta": 1.7}
    steps = [{"accelerated": bool(k), **step} for k, step in enumerate(steps)]
    plan = ak.plan(ak.Study("inverse_weibull_palt", values, [{"units": 10, "steps": steps}]))
    checker = Checker(Notation(likelihood("inverse_weibull_palt"), **options))
    at = values | {"n": 10, "r": 7, "n1": 3, "tau": 0.7, "t_c": 1.4}
    true = checker.true((E, "alpha", "beta"))
    true = true.subs({s: at[s.name] for s in true.free_symbols if s.is_integer})
    true = true.replace(
        Sum, lambda term, span: sum(term.subs(span[0], x) for x in range(span[2] + 1))
    )
    found = evaluate(true, {s: at[s.name] for s in true.free_symbols}, Effort(0, 24, 60))
    assert found == pytest.approx(plan.information[1, 2], rel=1e-6)


def test_a_branch_on_a_sign_is_tried_on_both_sides():
    q = sp.Symbol("q")
    w, a = (log(t) - intercept) / sigma, q**-2
    rest = a**a / (sigma * t * sp.gamma(a)) * exp(a * (q * w - exp(q * w)))
    assert ak.check_formula("generalised_gamma", "density", abs(q) * rest)
    assert ak.check_formula("generalised_gamma", "density", q * rest).witness.point["q"] < 0
    assert ak.check_formula("generalised_gamma", "density", q * rest, ranges={"q": (0.2, 2)})


def test_a_branch_on_a_parameter_is_tried_on_both_sides():
    right = n * alpha / (alpha + 2)
    for other, verdict in ((right, "agrees"), (right / 2, "differs")):
        formula = sp.Piecewise((sp.factor(right + n) - n, alpha < 2.4), (other, True))
        assert ak.check_formula("lomax", EE, formula, complete=True).verdict == verdict
    with pytest.raises(ak.InputError, match="Check each branch"):
        ak.check_formula("lomax", EE, sp.Piecewise((right, alpha < 9), (0, True)), complete=True)


def test_a_result_keeps_to_the_formulas_own_symbols():
    result = ak.check_formula("weibull", (E, "shape", "shape"), n * t_c / scale)
    assert set(result.witness.point) == {"n", "t_c", "scale", "shape"}
    assert "intercept" not in map(str, result.correct.free_symbols)


def test_a_range_for_the_scale_is_used_or_refused():
    ranges = {"scale": (30, 40)}
    result = ak.check_formula("exponential", "hazard", 2 / scale, ranges=ranges)
    assert 30 <= result.witness.point["scale"] <= 40
    with pytest.raises(ak.InputError, match="scale takes none"):
        ak.check_formula("exponential", EE, n, ranges=ranges)


def test_a_forgotten_option_is_named():
    result = check_formula(
        GeneralModel(LINDLEY), ("score", "theta"), 2 / theta - 1 / (1 + theta) - t, unit="failed"
    )
    assert not result and 'fixed={"intercept": 0}' in result.shown
    with pytest.raises(ak.InputError, match=r"'scale'\. For a PALT, give design="):
        ak.check_formula("exponential", AA, n)
