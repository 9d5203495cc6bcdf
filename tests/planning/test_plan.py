"""The planner: against brute force, closed forms, and optima computed apart from this project."""

from functools import partial
from itertools import combinations, product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import altkit as ak
from naive_tests import group, linear, palt, step
from oracle import EXAMPLES
from planning.planned import chosen, column, least, planned, says

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

D = {"criterion": "D"}
B10 = {"criterion": "quantile", "p": 0.1, "use": {"x": -1}}
SHARED = {"allocate": True}
ARRHENIUS = EXAMPLES / "arrhenius_plan.toml"
NASR = {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30}


def criterion(document):
    return document["gav"] if document["criterion"] == "D" else document["quantile"]["se"]


def best_of(tests, goal, dist="weibull"):
    studies = (partial(linear, dist, groups, goal) for groups in tests)
    return least(studies, lambda plan: criterion(plan.to_dict()))


def nasr(goal, free=False):
    groups = [
        group(units, step({"start": time, "range": [1, 14185]} if free else time, stress=stress))
        for units, stress, time in [(50, 1, 185), (30, 1.5, 2000), (20, 2, 12000)]
    ]
    return ak.Study("burr_constant_stress", NASR, groups, goal)


def test_the_two_level_arrhenius_plan():
    plan = ak.plan(ARRHENIUS)
    found = plan.to_dict()
    assert chosen(found) == approx([94.668], abs=2e-3)
    assert column(found, "share")[0] == approx(0.70603, abs=2e-5)
    assert column(found, "units") == [212, 88]
    assert found["quantile"]["estimate"] == approx(2999.2502)
    assert found["equivalence"]["holds"]
    assert planned(plan.study)["quantile"]["se"] == approx(found["quantile"]["se"], rel=1e-9)
    even = [each | {"units": 150} for each in plan.study.groups]
    goal = {"criterion": "quantile", "p": 0.1, "use": {"temp_C": 50}}
    start = planned(ak.Study(plan.study.model, plan.study.values, even, goal))
    assert found["starting_efficiency"] == approx((criterion(found) / criterion(start)) ** 2)


def test_the_examples_switch_and_change_time():
    found = planned(EXAMPLES / "logistic_palt.toml")
    assert (chosen(found), found["gav"]) == ([19], approx(0.3759665322))
    assert "starting_efficiency" not in found
    found = planned(EXAMPLES / "lomax_step_stress.toml")
    assert chosen(found) == approx([1.5197618], rel=1e-5)
    assert found["quantile"]["se"] == approx(0.04655546692)


def test_nasr_allocation_with_c_star_frozen():
    plan = ak.plan(nasr(D | SHARED))
    found = plan.to_dict()
    assert column(found, "share") == approx([0.52514275, 0, 0.47485725], abs=1e-6)
    assert found["equivalence"]["gains"] == approx([1, 3.2555769 / 4, 1], rel=1e-5)
    assert found["starting_efficiency"] == approx(0.9177, abs=1e-4)
    assert says(found, "Group 2 gets no units")
    # The test that is handed on has its own c*, and so another v for the same lives.
    again = planned(plan.study)
    assert plan.study.values["v"] == approx(0.6 * (1.29727897 / 2**0.47) ** 0.9)
    assert column(again, "expected_failures") == approx(column(found, "expected_failures"))


def test_nasr_censoring_times_under_a_budget():
    found = planned(nasr(D | {"total_time": 14185}, free=True))
    assert chosen(found) == approx([3477.966, 5317.249, 5389.785], abs=0.02)
    assert sum(chosen(found)) <= 14185
    assert found["starting_efficiency"] == approx(0.76014347)
    assert says(found, "takes all of goal.total_time")


def test_an_emptied_group_leaves_its_time_to_the_others():
    found = planned(nasr(D | SHARED | {"total_time": 14185}, free=True))
    assert column(found, "share") == approx([0.63671726, 0, 0.36328274], abs=1e-5)
    assert column(found, "expected_duration") == approx([4297.631, 0, 9887.369], abs=0.05)


def test_a_group_of_fixed_length_is_emptied_to_meet_the_budget():
    groups = [group(10, step(t, x=x)) for x, t in [(0, [0.1, 9]), (0.2, 20), (2, 1)]]
    found = planned(linear("weibull", groups, D | SHARED | {"total_time": 4}))
    assert column(found, "expected_duration") == approx([3, 0, 1])
    assert "starting_efficiency" not in found


@pytest.mark.parametrize(("mu", "sigma", "stop"), [(3, 2, 0.3), (3, 1, 0.5), (3.5, 2, 0.9)])
@pytest.mark.parametrize("units", [36, 10**6])
def test_the_higher_of_the_logistic_peaks(mu, sigma, stop, units):
    values, s = {"mu": mu, "sigma": sigma, "beta": 3}, round(stop * units)
    found = planned(palt("logistic_palt", values, units, [2, s - 1], s, D))
    grid = np.unique(np.linspace(2, s - 1, 40).astype(int)).tolist()
    gav = np.array([ak.plan(palt("logistic_palt", values, units, r, s)).gav for r in grid])
    assert found["gav"] <= gav.min() * (1 + 1e-9)
    if (stop, units) == (0.3, 10**6):
        assert (np.diff(np.sign(np.diff(gav))) > 0).sum() == 2
        assert chosen(found)[0] / units == approx(0.22123, abs=1e-5)


@pytest.mark.parametrize("goal", [D, B10, B10 | {"total_time": 2.2}])
def test_a_free_switch_and_a_free_stop(goal):
    def test(r, s):
        return [group(12, step(None, r, x=0), step(None, s, x=1))]

    found = planned(linear("weibull", test([1, 12], [1, 12]), goal))
    every = (test(r, s) for r, s in combinations(range(1, 13), 2))
    assert criterion(found) == approx(best_of(every, goal))


def test_counts_that_share_a_budget():
    def test(r, s):
        return [group(12, step(None, r, x=0)), group(12, step(None, s, x=1))]

    goal = D | {"total_time": 3.5}
    found = planned(linear("weibull", test([1, 12], [1, 12]), goal))
    every = (test(r, s) for r, s in product(range(1, 13), repeat=2))
    assert criterion(found) == approx(best_of(every, goal))


def test_time_left_over_by_a_whole_count_is_used():
    def test(r, time):
        return [group(10, step(None, r, x=0)), group(10, step(time, x=1))]

    goal = B10 | {"total_time": 4}
    found = planned(linear("weibull", test([1, 10], [0.1, 4]), goal))
    assert sum(column(found, "expected_duration")) == approx(4)
    taken = [
        column(planned(linear("weibull", test(r, 1))), "expected_duration") for r in range(1, 10)
    ]
    every = (test(r, 4 - time - 1e-8) for r, (time, _) in enumerate(taken, 1))
    assert criterion(found) == approx(best_of(every, goal))


def test_a_switch_count_a_stress_and_a_stop_time_together():
    def test(r, x, time):
        return [group(10, step(None, r, x=x), step(time, x=2))]

    found = planned(linear("lognormal", test([1, 9], [0, 1.5], [0.5, 1.5]), B10))
    every = (test(*each, 1.5) for each in product(range(1, 10), np.linspace(0, 1.5, 13)))
    assert 0.99 < criterion(found) / best_of(every, B10, "lognormal") <= 1 + 1e-9


def test_two_change_times():
    def test(first, second):
        return [group(50, step(first, x=0), step(second, x=1), step(2.5, x=2))]

    found = planned(linear("weibull", test([0.1, 2.4], [0.1, 2.4]), D))
    grid = np.add.outer(np.linspace(0.1, 2.3, 12), [0, 1e-6]).ravel()  # a step may all but vanish
    every = (test(*times) for times in combinations(grid, 2))
    assert 0.9 < criterion(found) / best_of(every, D) <= 1 + 1e-9


def test_the_exponential_change_time_has_a_closed_form():
    # Miller and Nelson (1983): scale * log((1 + 2 xi) / xi), for an extrapolation of xi.
    groups = [group(100, step([1e-6, 1e6], x=0), step(x=2))]
    found = planned(linear("exponential", groups, B10))
    assert chosen(found) == approx([np.e * np.log(2 / 0.5)], rel=1e-5)


@pytest.mark.parametrize("floor", [0, 0.2])
def test_allocation_with_a_floor(floor):
    def test(a, b, c, **middle):
        return [group(a, step(2, x=0)), group(b, step(2, x=1), **middle), group(c, step(2, x=2))]

    found = planned(linear("weibull", test(6, 6, 6, min_share=floor), B10 | SHARED))
    every = (test(a, b, 18 - a - b) for b in range(int(np.ceil(18 * floor)), 9) for a in range(18))
    assert criterion(found) == approx(best_of(every, B10))
    assert found["equivalence"]["holds"]
    assert says(found, "at its min_share") == bool(floor)
    assert column(found, "share")[1] >= floor


@pytest.mark.parametrize("dist", ["weibull", "exponential"])
def test_allocation_with_stops_at_a_failure(dist):
    def test(units):
        return [group(units, step(None, 6, x=0)), group(30 - units, step(None, 9, x=1))]

    found = planned(linear(dist, test(15), B10 | SHARED))
    assert criterion(found) == approx(best_of(map(test, range(31)), B10, dist))
    assert found["equivalence"] is None  # its theorem needs information linear in the units


def two_stresses(groups, goal):
    model = ak.Model("exponential", {"x": "linear", "y": "linear"})
    return ak.Study(model, {"intercept": 1, "x": -0.8, "y": -0.5}, groups, goal)


def test_two_stresses_go_to_the_corners():
    found = planned(two_stresses([group(10, step(x=[0, 2], y=[0, 1]))] * 4, D | SHARED))
    corners = sorted(zip(chosen(found)[::2], chosen(found)[1::2], strict=True))
    assert corners == [(0, 0), (0, 1), (2, 0), (2, 1)]
    assert column(found, "units") == [10] * 4


def test_a_degenerate_optimum_gives_way_to_a_test_that_fits_the_model():
    groups = [group(units, step(x=[0, 2], y=[0, 1])) for units in (300, 50, 50)]
    found = planned(two_stresses(groups, B10 | {"use": {"x": -1, "y": -0.5}}))
    assert says(found, "could hardly estimate the whole model")
    assert found["parameters"]["y"]["se"] < 10
    # The bound, from the two corners in line with use: (1.5^2 / 300 + 0.5^2 / 100).
    relative = found["quantile"]["se"] / found["quantile"]["estimate"]
    assert 1 < relative**2 / 0.01 < 1.02


def test_testing_at_use_alone_is_not_offered():
    groups = [group(20, step(x=-1)), group(20, step(x=1))]
    assert column(planned(linear("exponential", groups, B10 | SHARED)), "units") == [39, 1]


@pytest.mark.parametrize(("end", "top"), [(step([1, 1e6]), 1e6), (step(None, [2, 15]), 15)])
def test_a_criterion_that_just_grows_with_time(end, top):
    found = planned(linear("weibull", [group(20, end | {"x": 0}), group(20, step(1, x=1))], D))
    assert chosen(found) == [top]
    assert says(found, "just grows with test time")


def test_notes_on_a_bound_and_on_a_group_without_failures():
    found = planned(linear("weibull", [group(5, step(0.5, x=0)), group(5, step(2, x=[1, 2]))], D))
    assert says(found, "x of group 2 is at its upper bound, 2")
    chance = np.exp(-5 * (0.5 / np.e) ** 1.7)
    assert says(found, f"Group 1 is likely to see no failure: the chance is {chance:.0%}")
    assert not says(found, "Group 2 is likely")


@pytest.mark.parametrize(
    ("groups", "reason"),
    [
        ([group(9, step(2, x=1)), group(9, step(3, x=1))], "x takes one value only"),
        ([group(9, step(1e-30, x=0)), group(9, step(3, x=1))], "x takes one value only"),
        ([group(9, step(1e-200, x=0)), group(9, step(1e-200, x=1))], "No failures are expected"),
    ],
)
def test_a_test_that_cannot_identify_the_model(groups, reason):
    with pytest.raises(ak.NoEstimateError, match=reason) as error:
        ak.plan(linear("weibull", groups))
    assert error.value.status == "not_identifiable"


def test_one_level_will_do_when_the_slope_is_known():
    found = planned(linear("exponential", [group(25, step(x=1))], fixed=["x"]))
    assert found["parameters"]["intercept"]["se"] == approx(0.2)


@pytest.mark.parametrize("time", [3, [3, 5]])
def test_a_budget_that_cannot_be_met(time):
    groups = [group(9, step(time, x=0)), group(9, step(2, x=1))]
    with pytest.raises(ak.InputError, match=r"goal.total_time is 4, .* takes 5\."):
        ak.plan(linear("weibull", groups, D | {"total_time": 4}))


def test_units_for_a_precision():
    study = ak.Study("exponential", {"intercept": 2}, [group(10, step())], B10 | {"use": {}})
    size = planned(study, precision=1.1)["sample_size"]
    assert size["units"] == np.ceil((1.959964 / np.log(1.1)) ** 2)


@pytest.mark.parametrize("shape", [1.0, 1.01])
def test_units_for_the_precision_of_a_positive_parameter(shape):
    values = {"intercept": 0, "shape": shape}
    study = ak.Study("weibull", values, [group(10, step())], fixed=["intercept"])
    information = np.pi**2 / 6 + (1 - np.euler_gamma) ** 2
    size = planned(study, precision=1.1)["sample_size"]
    assert size["units"] == np.ceil((1.959964 / np.log(1.1)) ** 2 / information)


def test_the_sized_test_reaches_its_precision():
    study = linear("weibull", [group(20, step(None, 8, x=0), step(None, 16, x=1))], B10)
    sized = planned(study, precision=1.5)["sample_size"]["groups"]
    assert planned(linear("weibull", sized, B10))["quantile"]["precision"] == approx(
        1.497, abs=3e-3
    )


def test_sensitivity_is_replanning():
    def study(time, **values):
        return linear("weibull", [group(50, step(time, x=0), step(3, x=1))], B10, **values)

    found = planned(study([0.1, 2.9]), sensitivity=20)
    assert len(found["sensitivity"]) == 6
    for row in found["sensitivity"]:
        truth = {row["parameter"]: row["value"]}
        assert row["value"] == approx(
            study(1).values[row["parameter"]] * (1 + row["percent"] / 100)
        )
        best, ours = planned(study([0.1, 2.9], **truth)), planned(study(*chosen(found), **truth))
        assert chosen(row) == approx(chosen(best))
        assert row["efficiency"] == approx((criterion(best) / criterion(ours)) ** 2)


def test_sensitivity_survives_values_that_allow_no_plan():
    groups = [group(20, step(None, [10, 20], x=0)), group(20, step(1, x=1))]
    rows = planned(linear("weibull", groups, D | {"total_time": 3.5}), sensitivity=50)[
        "sensitivity"
    ]
    assert [row["efficiency"] is None for row in rows[:2]] == [False, True]


def two_steps(first, last, dist="weibull", own=(("shape", 3),), units=100):
    model, values = ak.Model(dist, {"x": "linear"}), {"intercept": 0, "x": -1, **dict(own)}
    steps = [{"x": 0, **first}, {"x": 1, **last}]
    return ak.Study(model, values, [{"units": units, "steps": steps}])


def test_a_step_that_may_never_start():
    fewer = stats.binom.cdf(9, 100, stats.weibull_min.cdf(0.45, 3))
    by_count, by_time = {"until_failures": 10}, {"until_time": 0.45}
    for first, last, chance in [(by_count, by_time, fewer), (by_time, by_count, 1 - fewer)]:
        found = planned(two_steps(first, last))
        assert says(found, f"before step 2 starts: the chance is {chance:.0%}")
    assert not says(planned(two_steps(by_count, {"until_time": 0.9})), "before step 2")


def test_large_sample_values_after_few_failures_warn():
    for count in (5, 40):
        found = planned(two_steps({"until_failures": count, "until_time": 0.8}, {"until_time": 1}))
        assert says(found, "so simulate this test") == (count == 5)


def test_a_trace_below_time_zero_keeps_the_exact_method():
    first, last = {"until_failures": 4}, {"until_time": 0.645}
    study = two_steps(first, last, "gumbel", {"spread": 0.11}, 200)
    found, run = planned(study), ak.simulate(study, 20_000, 1).to_dict()
    assert found["information"] == "exact"
    assert column(found, "expected_failures") == approx(column(run, "mean_failures"), rel=0.03)
