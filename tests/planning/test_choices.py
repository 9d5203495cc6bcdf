"""The planner's choice of removals, inspections and ramps, and plans under failure modes."""

from functools import partial
from itertools import combinations, product

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from pytest import approx
from scipy import optimize

import altkit as ak
from naive_tests import group, linear, step
from planning.planned import chosen, column, least, planned, says

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

B10 = {"criterion": "quantile", "p": 0.1, "use": {"x": -1}}
D = {"criterion": "D"}


def value(plan):
    return plan.to_dict()["criterion_value"]


def schemes(units, failures):
    """Every one, by stars and bars."""
    for bars in combinations(range(units - 1), failures - 1):
        yield (np.diff([-1, *bars, units - 1]) - 1).tolist()


def removing(goal, units, removals, dist="weibull"):
    groups = [group(units, step(x=0), removals=removals), group(8, step(None, 4, x=2))]
    return linear(dist, groups, goal)


@pytest.mark.parametrize("goal", [B10, D, D | {"total_time": 3.2}])
def test_the_best_removals(goal, monkeypatch):
    best = least((partial(removing, goal, 8, scheme) for scheme in schemes(8, 4)), value)
    plan = ak.plan(removing(goal, 8, {"failures": 4}))
    assert (value(plan), value(ak.plan(plan.study))) == approx((best, best), rel=1e-9)
    monkeypatch.setattr("altkit._planning.removals.ALL_TRIED", 0)  # as for a large test
    assert value(ak.plan(removing(goal, 8, {"failures": 4}))) == approx(best, rel=1e-9)


def test_removals_with_shares_and_a_stress():
    def study(units, first, second, x, goal=B10):
        groups = [
            group(units, step(x=x), removals=first),
            group(9 - units, step(x=2), removals=second),
        ]
        return linear("weibull", groups, goal)

    free = {"failures": 2}
    plan = ak.plan(study(4, free, free, [0, 1], B10 | {"allocate": True}))
    every = (
        partial(study, n, *pair, 0)
        for n in range(2, 8)
        for pair in product(schemes(n, 2), schemes(9 - n, 2))
    )
    assert value(plan) == approx(least(every, value))


def test_sets_stay_whole_and_listed_removals_keep_their_units():
    groups = [group(12, step(1, x=0), set_size=3), group(12, step(1, x=2), set_size=2)]
    groups.append(group(6, step(x=1), removals=[2, 0, 1]))
    found = planned(linear("weibull", groups, B10 | {"allocate": True}))
    assert column(found, "units") == [18, 6, 6]
    assert says(found, "Group 3 keeps its units")


def test_the_best_time_to_fire_a_one_shot_device():
    # The information of an exponential's log scale is H^2 / (exp(H) - 1).
    study = ak.Study("exponential", {"intercept": 2}, [group(20, {}, inspect=[[0.1, 100]])], D)
    found, hazard = planned(study), optimize.brentq(lambda h: h + 2 * np.expm1(-h), 1, 2)
    assert column(found, "inspect") == [approx([hazard * np.exp(2)], rel=1e-5)]
    assert not says(found, "bound")


def test_the_best_inspections():
    def study(first, second):
        groups = [
            group(30, step(x=0), inspect=[3]),
            group(30, step(x=2), inspect=[first, second, 3]),
        ]
        return linear("lognormal", groups, D)

    plan = ak.plan(study([0.01, 3], [0.01, 3]))
    every = (partial(study, *pair) for pair in combinations(np.geomspace(0.1, 2, 14), 2))
    assert 0.98 < value(plan) / least(every, value) <= 1
    assert [each["key"] for each in plan.to_dict()["settings"]] == ["inspect[1]", "inspect[2]"]


def test_the_best_ramp():
    def study(start, rate):
        ramp = {"from": start, "rate": rate}
        return linear("weibull", [group(30, step(2, x=ramp)), group(10, step(2, x=3))], B10)

    plan = ak.plan(study([-1, 2], [-0.5, 1]))
    every = (
        partial(study, *each) for each in product(np.linspace(-1, 2, 7), np.linspace(-0.5, 1, 7))
    )
    assert 0.97 < value(plan) / least(every, value) <= 1 + 1e-9
    assert [each["key"] for each in plan.to_dict()["settings"]] == ["x.from", "x.rate"]


def test_a_plan_under_two_modes():
    slopes = {"a": (1, -0.8), "b": (0.5, -0.2)}

    def variance(x):  # of the log mean life at x = -1, in closed form
        rows, total = np.array([[1, x], [1, 2], [1, -1]]), 0.0
        rates = np.exp(-np.array([*slopes.values()]) @ rows.T)
        for share in rates / rates.sum(axis=0):
            failures = -20 * np.expm1(-rates.sum(axis=0)[:2]) * share[:2]
            information = rows[:2].T * failures @ rows[:2]
            total += share[2] ** 2 * rows[2] @ np.linalg.solve(information, rows[2])
        return total

    modes = {name: {"values": {"intercept": a, "x": b}} for name, (a, b) in slopes.items()}
    groups = [group(20, step(1, x=[-4, 1.5])), group(20, step(1, x=2))]
    goal = {"criterion": "mean", "use": {"x": -1}}
    found = planned(
        ak.Study(ak.Model("exponential", {"x": "linear"}), None, groups, goal, modes=modes)
    )
    best = optimize.minimize_scalar(variance, bounds=(-4, 1.5))
    assert found["criterion_value"] == approx(best.fun, rel=1e-6)
    assert chosen(found) == approx([best.x], abs=1e-3)
    by_mode = sum(mode["expected_failures"] for mode in found["modes"].values())
    assert by_mode == approx(sum(column(found, "expected_failures")))


def rewritten(goal, end=2, fixed=(), shape=3, **extra):
    model = ak.Model("weibull", {"x": "linear"}, **dict.fromkeys(extra, True))
    values = {"intercept": 1, "x": -0.8, "shape": shape} | extra
    return ak.Study(model, values, [group(50, step(end, x=x)) for x in ([0, 1.5], 2)], goal, fixed)


def test_a_defective_fraction_and_a_threshold_move_the_quantile():
    found = planned(rewritten(B10, defective=0.4))["quantile"]["estimate"]
    assert found == approx(np.exp(1.8) * (-np.log(1 - 0.1 / 0.4)) ** (1 / 3))
    found = planned(rewritten(B10, threshold=0.2))["quantile"]["estimate"]
    assert found == approx(np.exp(1.8) * (0.2 + (-np.log(0.9)) ** (1 / 3)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"goal": B10 | {"p": 0.5}, "defective": 0.4}, "does not exist"),
        ({"goal": {"criterion": "mean", "use": {"x": 0}}, "defective": 0.4}, "is infinite"),
        ({"goal": D, "end": None, "defective": 0.4}, r"group\[1\]"),
        ({"goal": D, "shape": 1.5, "threshold": 0.2}, "information is infinite"),
        (
            {"goal": {"criterion": "reliability", "time": 0.1, "use": {"x": 0}}, "threshold": 0.2},
            "nothing to estimate",
        ),
    ],
)
def test_goals_and_information_that_do_not_exist(arguments, message):
    with pytest.raises(ak.InputError, match=message):
        ak.plan(rewritten(**arguments))


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("removals", group(10, step(x=0), removals={"failures": 3})),
        ("x.rate", group(10, step(1, x={"from": 0, "rate": [0.1, 4]}))),
        ("inspect[1]", group(10, step(x=0), inspect=[[0.1, 5], 5])),
    ],
)
def test_a_choice_has_a_plot_that_is_least_at_the_plan(name, first):
    plan = ak.plan(linear("weibull", [first, group(10, step(1, x=2))], {"criterion": "A"}))
    curve = ak.plots.criterion(plan, name, ax=Figure().add_subplot()).lines[0].get_ydata()
    assert np.nanmin(curve) == approx(value(plan))
    assert np.nanmax(curve) > 1.01 * value(plan)


def test_a_mode_that_fails_at_one_level_is_warned_of():
    def plan(low):
        modes = {
            "steep": {"values": {"intercept": 8, "x": -4, "shape": 1}},
            "flat": {"values": {"intercept": 1, "x": -0.2, "shape": 1}},
        }
        groups = [group(100, step(1, x=x)) for x in (low, 2)]
        return planned(ak.Study(ak.Model("weibull", {"x": "linear"}), None, groups, modes=modes))

    assert plan(0)["warnings"] == [
        "The mode steep may well fail at too few levels of stress to be estimated: the chance is "
        f"{np.exp(-100 * np.exp(-8) * -np.expm1(-1 / np.e) * np.e):.0%}. Simulate this test."
    ]
    assert not plan(1.6)["warnings"]


def test_an_edge_that_is_passed_at_a_known_time_leaves_the_information_finite():
    def plan(switch):
        model = ak.Model("weibull", {"x": "linear"}, threshold=True)
        values = {"intercept": 0, "x": -0.8, "shape": 1, "threshold": 0.2}
        groups = [group(50, step(switch, x=0), step(2, x=1))]
        return planned(ak.Study(model, values, groups, D, ["intercept", "shape", "threshold"]))

    found = plan(0.5)
    # Only the slope is free, and each exponential failure after the switch tells 1 of it.
    failures = 50 * np.exp(-0.3) * -np.expm1(-1.5 * np.exp(0.8))
    assert found["gav"] == approx(1 / failures)
    assert chosen(plan([0.3, 1])) == approx([0.3])
    with pytest.raises(ak.InputError, match="information is infinite"):
        plan([0.1, 1])


def test_a_life_with_an_end_can_be_planned_while_the_test_stops_short_of_it():
    t, end = sympy.symbols("t end", positive=True)
    uniform = ak.Distribution(
        "uniform", cdf=t / end, parameters={end: "positive"}, support=(0, end)
    )

    def information(**ends):
        return 1 / ak.plan(ak.Study(uniform, {"end": 1}, [group(20, step(**ends))])).gav

    assert information(time=0.6) == approx(20 * 0.6 / 0.4)
    # -10 + 10 E[1 / S^2 - 1] by the second derivative, where S at the stop is Beta(11, 10).
    assert information(failures=10) == approx(-10 + 10 * (20 * 19 / (10 * 9) - 1))
    for ends in ({"time": 1.1}, {"failures": 19}):
        with pytest.raises(ak.InputError, match="greatest life"):
            information(**ends)


def test_a_count_is_rounded_up_where_a_higher_stress_can_pay_for_it():
    cap, model = 18.959274068657, ak.Model("weibull", {"x": "linear"})
    values = {"intercept": 7.037544599064095, "x": -5.480354009310013, "shape": 1.2228326078700886}
    goal = B10 | {"use": {"x": 0}}

    def study(x, failures, units=48, **more):
        groups = [group(units, step(None, failures, x=x)), group(80 - units, step(None, 20, x=1))]
        return ak.Study(model, values, groups, goal | more)

    def at_the_cap(failures):
        def over(x):
            return sum(column(planned(study(x, failures)), "expected_duration")) - cap

        return value(ak.plan(study(optimize.brentq(over, 0.4, 0.8, xtol=1e-9), failures)))

    best = ak.plan(study([0, 1], [3, 30], 40, allocate=True, total_time=cap))
    assert value(best) == approx(min(at_the_cap(10), at_the_cap(11)), rel=1e-6)


@pytest.mark.parametrize(("cool", "warned"), [([0, 1], False), ([0.7, 1], True), (0.75, True)])
def test_a_far_extrapolation_is_said_once_unless_the_planner_chose_it(cool, warned):
    life = {"values": {"intercept": 9, "x": -9, "shape": 1.5}}
    groups = [group(50, step(1, x=cool)), group(50, step(1, x=1))]
    goal = B10 | {"use": {"x": [0.1, 0, 0.2]}}
    model = ak.Model("weibull", {"x": "linear"})
    plan = planned(ak.Study(model, None, groups, goal, modes={"a": life, "b": life}))
    x = plan["groups"][0]["steps"][0]["x"]
    far = [warning for warning in plan["warnings"] if "far extrapolation" in warning]
    assert x > 0.7
    assert [f"lies {x / (1 - x):.3g} times" in warning for warning in far] == (
        [True] if warned else []
    )
