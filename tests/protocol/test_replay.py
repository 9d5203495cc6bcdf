"""The bootstrap runs the test that was run."""

import numpy as np
import pytest
from pytest import approx

import altkit as ak
from altkit._fitting.result import fitted_of
from altkit._solving.replay import Replay
from altkit._solving.solver import solve

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

FAILURES = np.array([0.4, 0.7, 0.9, 1.3, 1.4, 1.9, 2.2, 3.0])
HEAT = ak.Model("weibull", {"x": "linear"})


def sample(survivors):
    time, count = np.r_[FAILURES, [*survivors]], np.r_[np.ones(8), [*survivors.values()]]
    return {"time": time, "status": np.arange(len(time)) < 8, "count": count}


def replay(data, model="weibull", **arguments):
    first, *rivals = (
        (p.observed, p.theta) for p in fitted_of(ak.fit(data, model, **arguments)).parts
    )
    return Replay(*first, rivals)


def columns(problem):
    time, status, count = np.broadcast_arrays(
        problem.rows.time, problem.rows.status, problem.rows.count
    )
    return time, count * status, count * (1 - status)


@pytest.mark.parametrize("last", [3.0, 3.5])
def test_removals_come_at_the_same_failures(last):
    time, failed, running = columns(replay(sample({0.4: 3, 1.3: 2, last: 4})).draw(1, 0, 300))
    ordered = np.sort(np.where(failed > 0, time, np.inf))
    for number, removed in (1, 3), (4, 2):
        at = ordered[:, number - 1 : number]
        assert ((running * (time == at)).sum(axis=1) == removed)[at[:, 0] < np.inf].all()
    assert ((failed + running).sum(axis=1) == 17).all()
    if last == 3.0:
        assert (failed.sum(axis=1) == 8).all()
    else:
        assert time[failed + running > 0].max() == 3.5


def test_under_removals_the_shape_is_pivotal_as_theory_says():
    """For a Weibull under progressive type II, the estimate over the true shape has one law."""
    again = replay(sample({0.4: 3, 1.3: 2, 3.0: 4}))
    ratios = [
        solve(again.at(np.array(theta)).draw(1, 0, 50)).value[:, 1] - theta[1]
        for theta in ([0.0, 0.2], [4.0, 1.5])
    ]
    assert ratios[0] == approx(ratios[1], abs=1e-7)
    assert ratios[0].std() > 0.1


def test_other_thetas_get_the_same_random_numbers_in_a_large_test():
    again = replay(sample({3.5: 500}))
    few, many = (again.at(np.array([scale, 0.0])).draw(1, 0, 3).rows.time for scale in (5.0, 3.0))
    assert few[:, 0] == approx(many[:, 0] * np.exp(2))


MOVES = {"profile": {"start": [0, 0.5, 0.9], "x": [0, 2, 1]}, "fixed": {"x": -0.5}}


@pytest.mark.parametrize(
    ("model", "arguments"),
    [
        (HEAT, MOVES | {"ramp": True}),
        (HEAT, MOVES | {"ramp": True, "period": 1.0}),
        (ak.Model("weibull", acts_on="hazard"), {"switch_at": 1.0}),
        (ak.Model("weibull", acts_on="hazard"), {"switch_after": 3}),
        (ak.Model("weibull", defective=True), {}),
        ("weibull", {"failure_mode": "cause", "switch_after": 4}),
    ],
)
@pytest.mark.parametrize("survivors", [{6.0: 12}, {1.1: 2, 2.5: 2, 6.0: 8}, {0.7: 4, 3.0: 8}])
def test_the_score_of_replayed_tests_has_mean_zero(model, arguments, survivors):
    data = sample(survivors)
    if "failure_mode" in arguments:
        data["cause"] = np.resize(["a", "b"], len(data["time"]))
    again = replay(data, model, **arguments)
    for problem, theta in zip(again.draw_modes(3, 0, 1000), again.thetas, strict=True):
        score = problem.evaluate(theta[None, None]).gradient[:, 0]
        assert (np.abs(score.mean(axis=0)) < 4 * score.std(axis=0) / np.sqrt(1000)).all()


def seen_in(problem):
    """Each kind of row in some replayed tests: its ends, and whether it failed."""
    rows = problem.rows
    *kinds, count = np.broadcast_arrays(rows.time, rows.upper, rows.status, rows.count)
    return set(zip(*(each[count > 0].tolist() for each in kinds), strict=True))


def test_one_shot_devices_are_each_tried_once_at_their_own_time():
    """A lot with no failures, and a lot of one, are no exceptions."""
    tried, failed, units = np.array([[1, 2, 3, 5, 6], [0, 4, 7, 9, 1], [10, 12, 11, 9, 1]])
    data = {"lower": np.r_[0 * tried, tried], "upper": np.r_[tried, tried * np.nan]}
    data["count"] = np.r_[failed, units - failed]
    problem = replay({key: x[data["count"] > 0] for key, x in data.items()}).draw(1, 0, 400)
    assert seen_in(problem) <= {row for t in tried for row in [(0, t, 1), (t, t, 0)]}
    for time, number in zip(tried, units, strict=True):
        assert (((problem.rows.upper == time) * problem.rows.count).sum(axis=1) == number).all()


def test_a_group_with_no_failures_is_inspected_as_the_others_were():
    data = {"lower": [0, 1, 2, 3, 3], "upper": [1, 2, 3, np.nan, np.nan], "x": [1, 1, 1, 1, 0]}
    again = replay(data | {"count": [2, 4, 3, 3, 5]}, HEAT, fixed={"x": -1})
    assert seen_in(again.draw(1, 0, 200)) == {(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 3, 0)}
