"""Criteria and three-level plans, against brute force on quantities worked out here."""

import pickle
from functools import partial
from itertools import product
from math import log

import numpy as np
import pytest
from pytest import approx
from scipy.special import digamma

import altkit as ak
from naive_tests import group, linear, step
from oracle import EXAMPLES
from planning.planned import chosen, column, least, planned, says

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

SHAPE = 1.7
USE = {"use": {"x": -1}}
B10 = {"criterion": "quantile", "p": 0.1} | USE
SHARED = {"allocate": True}


def log_quantile(x):
    """A Weibull's gradients in its intercept, slope and shape."""
    return np.array([1, x, -log(-log(0.9)) / SHAPE**2])


CRITERIA = [
    ({"criterion": "A"}, np.eye(3)),
    ({"criterion": "parameter", "parameter": "x"}, [[0, 1, 0]]),
    ({"criterion": "mean"} | USE, [[1, -1, -digamma(1 + 1 / SHAPE) / SHAPE**2]]),
    ({"criterion": "reliability", "time": 2} | USE, [[-SHAPE, SHAPE, log(2) - 1.8]]),
    (
        B10 | {"use": {"x": [-1, 0.5]}, "weights": [1, 3]},
        [log_quantile(-1) * 0.25**0.5, log_quantile(0.5) * 0.75**0.5],
    ),
]


@pytest.mark.parametrize(("goal", "gradients"), CRITERIA, ids=["A", "one", "mean", "R", "uses"])
def test_each_criterion_is_least_at_its_plan(goal, gradients):
    def study(x, units, goal=None):
        groups = [group(units, step(1, x=x)), group(20 - units, step(1, x=2))]
        return linear("weibull", groups, goal)

    def score(plan):
        return np.trace(gradients @ plan.covariance @ np.transpose(gradients))

    plan = ak.plan(study([-1, 1.9], 10, goal | SHARED))
    assert plan.to_dict()["criterion_value"] == approx(score(plan), rel=1e-7)
    every = (partial(study, *each) for each in product(np.linspace(-1, 1.5, 11), range(6, 20, 2)))
    assert 0.95 < score(plan) / least(every, score) < 1.001


def three_levels(low, units, goal, **middle):
    first, *rest = units
    groups = [group(first, step(183, temp_C=low))]
    groups += [group(n, step(183, temp_C="midway"), **middle) for n in rest[:-1]]
    return ak.Study(
        ak.Model("weibull", {"temp_C": "arrhenius"}),
        {"shape": 1.667},
        [*groups, group(rest[-1], step(183, temp_C=120))],
        {"criterion": "quantile", "p": 0.1, "use": {"temp_C": 50}} | goal,
        expect=[
            {"temp_C": 50, "time": 183, "failed": 0.001},
            {"temp_C": 120, "time": 183, "failed": 0.9},
        ],
    )


def temperatures(document):
    return np.array([steps[0]["temp_C"] for steps in column(document, "steps")])


def test_the_compromise_and_the_four_two_one_plans():
    # The figures are from a quadrature that shares no code with altkit.
    found = planned(three_levels([50, 120], [100] * 3, SHARED, share=0.2))
    assert temperatures(found) == approx([91.386, 105.153, 120], abs=2e-3)
    assert column(found, "share")[:2] == approx([0.531152, 0.2], abs=1e-5)
    assert (column(found, "units"), found["equivalence"]["holds"]) == ([159, 60, 81], True)
    found = planned(three_levels([50, 120], [160, 80, 40], {}))
    assert temperatures(found) == approx([89.2967, 104.0246, 120], abs=2e-3)


def test_several_midway_stresses_are_evenly_spaced_on_the_relations_scale():
    gaps = np.diff(1 / (temperatures(planned(three_levels(80, [9] * 5, {}))) + 273.15))
    assert gaps == approx([gaps[0]] * 4, rel=1e-10)


def test_a_midway_step():
    steps = step(1, x=0), step(2, x="midway"), step(3, x=3)
    assert planned(linear("weibull", [group(9, *steps)]))["groups"][0]["steps"][1]["x"] == approx(
        1.5
    )


def test_a_free_middle_stress_collapses_and_says_so():
    groups = [group(20, step(1, x=x)) for x in ([-1, 2], [-1, 2], 2)]
    assert says(planned(linear("weibull", groups, B10)), "Groups 1 and 2 coincide")
    assert not says(planned(three_levels([50, 120], [160, 80, 40], {})), "coincide")


@pytest.mark.parametrize("goal", [B10, B10 | SHARED])
def test_a_floor_on_expected_failures(goal):
    def study(x, units, goal=B10):
        groups = [group(units, step(1, x=x), min_failures=12), group(40 - units, step(1, x=2))]
        return linear("weibull", groups, goal)

    def on_the_floor(units):  # the stress at which 12 are expected to fail
        return (1 + log(-log(1 - 12 / units)) / SHAPE) / 0.8 + 1e-9

    found = planned(study([-1, 1.9], 25, goal))
    assert column(found, "expected_failures")[0] >= 12
    assert says(found, "at its min_failures")
    units = range(15, 39) if "allocate" in goal else [25]
    every = (partial(study, on_the_floor(n) + dx, n) for n in units for dx in (0, 0.05))
    best = least(every, lambda plan: plan.to_dict()["quantile"]["se"])
    assert found["quantile"]["se"] == approx(best, rel=1e-6)


@pytest.mark.parametrize("x", [0, [-1, 0]])
def test_a_floor_that_cannot_be_met(x):
    groups = [group(20, step(1, x=x), min_failures=15), group(20, step(1, x=2))]
    with pytest.raises(ak.InputError, match=r"group\[1\].min_failures is 15, .* 3.339"):
        ak.plan(linear("weibull", groups, B10))


def test_sensitivity_varies_what_was_stated():
    rows = planned(three_levels([50, 120], [160, 80, 40], {}), sensitivity=20)["sensitivity"]
    names = ["shape", "expect[1].failed", "expect[2].failed"]
    assert [row["parameter"] for row in rows[::2]] == names
    assert rows[5]["efficiency"] is None  # 108% cannot fail
    assert chosen(rows[3])[0] < chosen(rows[2])[0]  # a weaker product can be tested cooler


def test_units_for_the_precision_of_one_parameter():
    goal = {"criterion": "parameter", "parameter": "x"}
    study = linear("exponential", [group(5, step(x=0)), group(5, step(x=1))], goal)
    units = planned(study, precision=1.1)["sample_size"]["units"]
    assert units == approx(4 * (1.959964 / 0.08) ** 2, abs=1)


def test_an_optimised_plan_pickles():
    plan = ak.plan(EXAMPLES / "arrhenius_plan.toml")
    copy = pickle.loads(pickle.dumps(plan))
    assert (copy.to_dict(), copy.study.groups) == (plan.to_dict(), plan.study.groups)


def test_the_limits_on_free_settings():
    with pytest.raises(ak.InputError, match="101 ranges, and the planner takes at most 100"):
        linear("weibull", [group(5, step(1, x=[0, 2]))] * 101, B10)
    with pytest.raises(ak.InputError, match="at most 200 groups"):
        linear("weibull", [group(5, step(1, x=1))] * 201, B10 | SHARED)


def test_a_duty_cycle_may_not_vary_a_stress_that_use_holds():
    model = ak.Model("exponential", {"x": "linear", "y": "linear"})
    groups = [{"units": 9, "steps": [{"x": 0, "y": 0, "until_time": 1}]}]
    cycle = {"duration": [1, 2], "x": [0, 1], "y": [0, 1]}
    goal = {"criterion": "mean", "use": {"y": 0}, "use_profile": cycle}
    with pytest.raises(ak.InputError, match=r"goal\.use_profile: y is given a constant value"):
        ak.Study(model, {"intercept": 0, "x": -1, "y": -1}, groups, goal)


def test_a_duty_cycle_in_use():
    # An exponential life under a short cycle has the mean of the rates.
    cycle = [{"duration": 3e-6, "x": -1}, {"duration": 1e-6, "x": 1}]
    groups = [group(20, step(1, x=0)), group(20, step(1, x=2))]
    plan = ak.plan(linear("exponential", groups, {"criterion": "mean", "use_profile": cycle}))
    rates = np.array([0.75, 0.25]) * np.exp(-1 + 0.8 * np.array([-1, 1]))
    gradient = np.array([1, rates @ [-1, 1] / rates.sum()])
    found = plan.to_dict()["mean"]
    assert found["estimate"] == approx(1 / rates.sum(), rel=1e-5)
    assert found["se"] * rates.sum() == approx(
        (gradient @ plan.covariance @ gradient) ** 0.5, rel=1e-4
    )


@pytest.mark.parametrize(
    ("example", "said"),
    [
        (
            "logistic_palt",
            "Test 36 units in use conditions until failure 19, then accelerated until",
        ),
        ("ramps", "and 40 with volts rising from 0 at a rate of 0.2 until time 900."),
        ("cycles", "estimates the reliability at time 1,825 under the duty cycle"),
        ("removals", "take off 5 survivors at time 40; take off 20% of the survivors at time 80."),
    ],
)
def test_a_plan_in_words(example, said):
    assert said in repr(ak.plan(EXAMPLES / f"{example}.toml"))
