"""What is known before a test: expected fractions, a fit, earlier data, and priors."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import altkit as ak
from naive_tests import group, step
from oracle import EXAMPLES, SCIPY
from planning.planned import chosen, column, least, planned

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

MOTOR = EXAMPLES / "motor_class_b.csv"
MODEL = ak.Model("weibull", {"temp_C": "arrhenius"})
GROUPS = [group(10, step(8000, temp_C=160)), group(10, step(8000, temp_C=200))]
B10 = {"criterion": "quantile", "p": 0.1, "use": {"temp_C": 130}}


@pytest.mark.parametrize(
    "dist", ["weibull", "lognormal", "loglogistic", "lomax", "normal", "gumbel"]
)
def test_expected_fractions_give_back_the_values_that_made_them(dist):
    make, shapes = SCIPY[dist]
    law = make(*shapes.values())
    asked = [(0, 0.2), (2, 0.5), (2, 0.9)]
    expect = [{"x": x, "time": law.ppf(p) * np.exp(9 - 0.8 * x), "failed": p} for x, p in asked]
    study = ak.Study(ak.Model(dist, {"x": "linear"}), {}, [group(5, step(x=0))], expect=expect)
    assert study.values == approx({"intercept": 9, "x": -0.8} | shapes)


@pytest.mark.parametrize(
    ("expect", "message"),
    [
        ([(160, 10, 0.1)], r"leaves out \(intercept, temp_C\), and has 1"),
        ([(160, 10, 0.1), (160, 20, 0.3)], "do not settle intercept and temp_C"),
        ([(160, 10, 0.1), (160, 10, 0.1)], "do not settle"),
        ([(160, 10, 0.1), (200, 10, 90)], r"expect\[2\].failed"),
    ],
)
def test_fractions_that_do_not_settle_the_values(expect, message):
    rows = [dict(zip(["temp_C", "time", "failed"], row, strict=True)) for row in expect]
    with pytest.raises(ak.InputError, match=message):
        ak.Study(MODEL, {"shape": 2}, GROUPS, expect=rows)


def test_values_from_a_fit_and_from_its_json(tmp_path):
    fit = ak.fit(MOTOR, MODEL)
    (tmp_path / "fit.json").write_text(json.dumps(fit.to_dict()), "utf-16")
    text = (EXAMPLES / "arrhenius_plan.toml").read_text()
    stated = next(line for line in text.splitlines() if line.startswith("values"))
    (tmp_path / "study.toml").write_text(text.replace(stated, 'values = "fit.json"'))
    assert ak.Study(MODEL, fit, GROUPS).values == fit.estimates
    assert ak.Study.read(tmp_path / "study.toml").values == fit.estimates
    with pytest.raises(ak.InputError, match=r"is a fit of weibull .* model is lognormal"):
        ak.Study(ak.Model("lognormal", MODEL.stress), fit, GROUPS)
    for wrong in ("[1]", '{"status": "no_maximum", "model": "weibull"}', "{"):
        (tmp_path / "fit.json").write_text(wrong)
        with pytest.raises(ak.InputError, match=r"values.*altkit fit --json"):
            ak.Study.read(tmp_path / "study.toml")


def test_a_centred_parameter_of_a_fit_follows_the_new_tests_mean_stress():
    rng, stress = np.random.default_rng(1), np.repeat([1, 2, 4], [30, 50, 20])
    time = stats.burr12.rvs(1.6, 0.6 * stress**0.9, scale=30, random_state=rng)
    fixed = {"alpha": 1.6, "beta": 30}
    fit = ak.fit({"time": time, "stress": stress}, "burr_constant_stress", fixed=fixed)

    def failing(units):
        groups = [group(n, step(20, stress=s)) for n, s in zip(units, [1, 2, 4], strict=True)]
        study = ak.Study("burr_constant_stress", fit, groups)
        return study.values, np.divide(column(planned(study), "expected_failures"), units)

    (same, before), (other, after) = failing([30, 50, 20]), failing([5, 5, 90])
    assert same == approx(fit.estimates)
    assert other["v"] != approx(same["v"], rel=0.1)
    assert after == approx(before)


def test_an_earlier_test_adds_its_information():
    fit = ak.fit(MOTOR, MODEL)
    alone = ak.plan(ak.Study(MODEL, fit, GROUPS))
    for earlier in (fit, MOTOR, {"data": pd.read_csv(MOTOR)}):
        plan = ak.plan(ak.Study(MODEL, groups=GROUPS, earlier=earlier))
        assert plan.study.values == approx(fit.estimates)
        assert plan.information == approx(alone.information + np.linalg.inv(fit.covariance))
    assert plan.to_dict()["earlier"] == {"units": 40, "failures": 17}


def test_the_next_test_after_one_at_a_single_stress():
    data = pd.read_csv(MOTOR).query("temp_C == 220")
    with pytest.raises(ak.InputError, match="do not give intercept, temp_C, shape"):
        ak.Study(MODEL, groups=GROUPS, earlier=data)

    def study(temperature):
        groups = [group(20, step(8000, temp_C=temperature))]
        return ak.Study(MODEL, {"temp_C": 0.8}, groups, B10, earlier=data)

    found, held = planned(study([130, 220])), ak.fit(data, MODEL, fixed={"temp_C": 0.8})
    assert study(150).values == approx(held.estimates)
    observed = ak.likelihood(data, MODEL, held.estimates).information

    def score(temperature):  # the new test's information, from one that can stand alone
        def of(*groups):
            return ak.plan(ak.Study(MODEL, held, [*groups, *GROUPS])).information

        shape, x = held.estimates["shape"], 11604.518 / (130 + 273.15)
        gradient = np.array([1, x, -np.log(-np.log(0.9)) / shape**2])
        new = of(group(20, step(8000, temp_C=temperature))) - of()
        return gradient @ np.linalg.solve(new + observed, gradient)

    best = optimize.minimize_scalar(score, bounds=(130, 200))
    assert (chosen(found)[0], found["criterion_value"]) == approx((best.x, best.fun), rel=1e-4)


def exponential(x, units, goal=None, **more):
    groups = [group(units, step(1, x=x)), group(30 - units, step(1, x=2))]
    model = ak.Model("exponential", {"x": "linear"})
    return ak.Study(
        model, **{"values": {"intercept": 1, "x": -0.8}} | more, groups=groups, goal=goal
    )


def variance(x, units, intercept, slope, known=0.0):
    """Of the log life at x = -1, in closed form."""
    rows, use = np.array([[1, x], [1, 2]]), np.array([1, -1])
    failures = -np.array([units, 30 - units]) * np.expm1(-np.exp(-rows @ [intercept, slope]))
    return use @ np.linalg.solve(rows.T * failures @ rows + np.diag([0, known]), use)


MEAN = {"criterion": "mean", "use": {"x": -1}}


def test_a_prior_counts_as_information():
    prior = {"x": "normal(-0.8,0.3)"}
    found = planned(exponential(0, 15, MEAN | {"allocate": True}, prior=prior))
    best = optimize.minimize_scalar(lambda n: variance(0, n, 1, -0.8, 0.3**-2), bounds=(1, 30))
    assert column(found, "share")[0] == approx(best.x / 30, abs=1e-4)
    assert found["equivalence"]["holds"]
    left_out = planned(exponential(0, 15, MEAN | {"count_prior": False}, prior=prior))
    assert left_out["criterion_value"] == approx(variance(0, 15, 1, -0.8))
    assert planned(exponential(2, 15, prior=prior))["parameters"]["x"]["se"] == approx(0.3)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("normal(-0.8,0.25)", stats.norm(-0.8, 0.25)),
        ("uniform(-1.5,-0.2)", stats.uniform(-1.5, 1.3)),
    ],
)
def test_the_criterion_averaged_over_a_prior(text, law):
    # Half fail at x = 2, whatever the slope is.
    def averaged(x):
        def at(slope):
            return variance(x, 20, -np.log(np.log(2)) - 2 * slope, slope) * law.pdf(slope)

        return integrate.quad(at, *law.ppf([1e-12, 1 - 1e-12]))[0]

    goal = MEAN | {"average": True, "count_prior": False}
    known = {"values": {"x": -0.8}, "expect": [{"x": 2, "time": 1, "failed": 0.5}]}
    found = planned(exponential([-1, 1.5], 20, goal, prior={"x": text}, **known))
    best = optimize.minimize_scalar(averaged, bounds=(-1, 1.5))
    assert found["criterion_value"] == approx(best.fun, rel=1e-5)
    assert chosen(found) == approx([best.x], abs=1e-3)


def test_the_determinant_averaged_over_two_priors():
    goal = {"criterion": "D", "average": True, "count_prior": False}
    prior = {"intercept": "normal(1,0.4)", "x": "normal(-0.8,0.2)"}
    normal, weights = np.polynomial.hermite_e.hermegauss(20)
    intercept, slope = np.meshgrid(1 + 0.4 * normal, -0.8 + 0.2 * normal)

    def gav(plan):
        x = plan.study.groups[0]["steps"][0]["x"]
        failures = [-15 * np.expm1(-np.exp(-intercept - slope * each)) for each in (x, 2)]
        logs = np.log(failures[0] * failures[1] * (2 - x) ** 2)
        return np.exp(-weights @ logs @ weights / weights.sum() ** 2)

    plan = ak.plan(exponential([-3, 1.5], 15, goal, prior=prior))
    assert plan.to_dict()["criterion_value"] == approx(gav(plan), rel=1e-4)
    assert gav(plan) <= least((partial(exponential, x, 15) for x in np.linspace(-3, 1, 21)), gav)


def test_a_fit_of_failure_modes_brings_them_all():
    data = pd.read_csv(MOTOR).assign(cause=["turn", "ground"] * 20)
    fit = ak.fit(data, MODEL, failure_mode="cause")
    expected = {
        f"{name}.{parameter}": row["estimate"]
        for name, mode in fit.to_dict()["modes"].items()
        for parameter, row in mode["parameters"].items()
    }
    assert len(expected) == 6
    assert ak.Study(MODEL, fit, GROUPS, modes={"turn": {"fixed": ["shape"]}}).values == expected


def one_level(prior):
    values = {"intercept": -12, "temp_C": 0.8, "shape": 2}
    return ak.Study(MODEL, values, GROUPS[1:], B10, prior={"temp_C": prior})


@pytest.mark.parametrize(
    ("prior", "count"), [("uniform(0.2,0.7)", 1), ("normal(0.4,0.1)", 1), ("normal(0.6,0.1)", 0)]
)
def test_a_planning_value_that_its_prior_rules_out_is_warned_of(prior, count):
    warnings = ak.plan(one_level(prior)).warnings
    assert sum("contradicts its prior" in warning for warning in warnings) == count


def test_a_simulation_says_that_a_prior_does_not_stand_in_for_a_level():
    run = ak.simulate(one_level("normal(0.8,0.1)"), 2, seed=1)
    assert "takes one value only" in run.warnings[0]
    assert "prior counts only in a Bayesian analysis" in run.warnings[0]


@pytest.mark.parametrize(("values", "count"), [(None, 0), ({"shape": 2.5}, 0), ({"shape": 0.5}, 1)])
def test_values_that_the_earlier_test_rejects_are_warned_of(values, count):
    warnings = ak.plan(ak.Study(MODEL, values, GROUPS, B10, earlier=MOTOR)).warnings
    assert sum("data contradict" in warning for warning in warnings) == count
