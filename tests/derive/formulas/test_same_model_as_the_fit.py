"""The formula tools and the fit have one likelihood, under every option and design."""

import pickle

import pytest
import sympy as sp
from sympy import Sum, exp, log

import altkit as ak
from altkit._formulas import symbolic
from altkit_derive.formulas.derivation import likelihood
from altkit_derive.formulas.numerics import Effort, evaluate

t, rate, k, tau, faster = sp.symbols("t rate k tau acceleration")
i, r, m, n, n1, n_1, n_2, r_1, r_2, t_c, shape = sp.symbols("i r m n n1 n_1 n_2 r_1 r_2 t_c shape")
T, R, D, T1, T2 = map(sp.IndexedBase, ("t", "R", "d", "t_1", "t_2"))
TIMES, FAILED, STRESS = [1.1, 1.3, 1.7, 2.2], [1, 0, 1, 0], [20, 20, 60, 60]
UNIT_SCALE = {"fixed": {"intercept": 0}}


def rate_weibull():
    parameters = {rate: "positive", k: "positive"}
    return ak.Distribution("rate_weibull", survival=exp(-rate * t**k), parameters=parameters)


MODELS = {
    "on a user's parameter": lambda: ak.Model(rate_weibull(), shape_stress={"k": {"x": "linear"}}),
    "on a real parameter": lambda: ak.Model(
        "truncated_logistic", shape_stress={"location": {"x": "power"}}
    ),
    "hazard": lambda: ak.Model("weibull", {"x": "eyring"}, acts_on="hazard"),
    "location": lambda: ak.Model("normal", {"x": "linear"}, acts_on="location"),
    "threshold": lambda: ak.Model("weibull", {"x": "linear"}, threshold=True),
    "defective": lambda: ak.Model("weibull", {"x": "linear"}, defective=True),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_log_likelihood_is_the_fits(name):
    model = MODELS[name]()
    derived = likelihood(symbolic(model))
    values = {p: 0.01 if "x" in p.name else 0.3 + 0.1 * j for j, p in enumerate(derived.parameters)}
    (x,) = derived.stresses
    total = sum(
        evaluate(derived.terms[unit], {**values, derived.t: time, x: level}, Effort(30))
        for time, failed, level in zip(TIMES, FAILED, STRESS, strict=True)
        for unit in ["failed" if failed else "censored"]
    )
    data = {"time": TIMES, "status": FAILED, "x": STRESS}
    found = ak.likelihood(data, model, {p.name: value for p, value in values.items()})
    assert float(total) == pytest.approx(found.loglik, rel=1e-10)


@pytest.mark.parametrize(
    ("options", "design", "message"),
    [
        ({"acts_on": "location"}, "palt", 'acts_on="location" only at constant stress'),
        ({"threshold": True}, "constant", "such as a threshold"),
    ],
)
def test_what_cannot_be_checked_is_refused_by_name(options, design, message):
    model = ak.Model("normal" if "acts_on" in options else "weibull", **options)
    with pytest.raises(ak.InputError, match=message):
        ak.check_formula(
            model, ("expected_information", "intercept", "intercept"), n, design=design
        )


def failure(time):
    return log(shape) + (shape - 1) * log(time) - time**shape


def test_a_progressive_sample():
    def loglik(last):
        return Sum(failure(T[i]), (i, 1, r)) - Sum(R[i] * T[i] ** shape, (i, 1, last))

    options = {"censoring": "progressive", **UNIT_SCALE}
    assert ak.check_formula("weibull", "loglik", loglik(r), **options)
    assert not ak.check_formula("weibull", "loglik", loglik(r - 1), **options)


def test_an_inspected_sample_with_a_switch():
    def survival(time, late):
        return exp(-((T[n1] + faster * (time - T[n1]) if late else time) ** shape))

    def found(first, last, late):
        return Sum(D[i] * log(survival(T[i - 1], late) - survival(T[i], late)), (i, first, last))

    failures, options = (
        found(1, n1, False) + found(n1 + 1, m, True),
        {"design": "palt", **UNIT_SCALE},
    )
    for late in (True, False):
        score = (failures + (n - r) * log(survival(T[m], late))).diff(shape)
        result = ak.check_formula(
            "weibull", ("score", shape), score, censoring="inspected", **options
        )
        assert bool(result) == late


def test_two_groups():
    def score(time):
        exposed = Sum(T2[i] ** shape, (i, 1, r_2)) + (n_2 - r_2) * time**shape
        return shape * r_2 / faster - shape * faster ** (shape - 1) * exposed

    entry, options = ("score", faster), {"design": "two_groups", **UNIT_SCALE}
    assert ak.check_formula("weibull", entry, score(t_c), **options)
    assert ak.check_formula("weibull", entry, score(T2[r_2]), censoring="failure", **options)
    assert not ak.check_formula("weibull", entry, score(T1[r_1]), censoring="failure", **options)


def test_a_quantile_and_a_unit_found_between_inspections():
    p, lower, upper = sp.symbols("p lower upper")
    assert ak.check_formula("weibull", "quantile", (-log(1 - p)) ** (1 / shape), **UNIT_SCALE)
    assert not ak.check_formula("weibull", "quantile", (-log(p)) ** (1 / shape), **UNIT_SCALE)
    term = log(exp(-(lower**shape)) - exp(-(upper**shape)))
    assert ak.check_formula("weibull", "loglik", term, unit="interval", **UNIT_SCALE)


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"k": 1}, "'k' is not a parameter"),
        ({"shape": -1}, "between 0 and inf"),
        ({"shape": 2}, "is fixed"),
    ],
)
def test_a_wrong_fixed_value_is_refused(fixed, message):
    with pytest.raises(ak.InputError, match=message):
        ak.check_formula("weibull", ("score", shape), 0, fixed=fixed)


def test_a_pickled_model_is_not_taken_for_a_built_in_one():
    model = pickle.loads(pickle.dumps(ak.Model(rate_weibull())))
    with pytest.raises(ak.InputError, match="from a pickle"):
        ak.latex(model)
