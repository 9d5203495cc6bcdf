"""fit_batch against fit."""

import numpy as np
import pytest

import altkit as ak
from paper_likelihoods import SETTINGS

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

POWER = ak.Model("weibull", {"volts": "power"})


def check(batch, index, data, model, **design):
    try:
        fit = ak.fit(data, model, **design)
    except ak.NoEstimateError as error:
        assert (batch.status[index], batch.reason(index)) == (error.status, error.reason)
        assert np.isnan([*batch.estimates[index], *batch.se[index], batch.loglik[index]]).all()
        return
    assert (batch.status[index], batch.names) == ("converged", tuple(fit.estimates))
    assert batch.loglik[index] == pytest.approx(fit.loglik, rel=1e-12)
    np.testing.assert_allclose(batch.estimates[index], list(fit.estimates.values()), rtol=1e-8)
    np.testing.assert_allclose(batch.se[index], list(fit.se.values()), rtol=1e-5)


def part(data, index):
    return {key: column[index] if np.ndim(column) == 2 else column for key, column in data.items()}


@pytest.mark.parametrize("name", SETTINGS)
def test_named_models(name):
    setting = SETTINGS[name](np.random.default_rng(1), 5000)
    batch = ak.fit_batch(setting.data, name, **setting.design)
    for index in range(0, 5000, 125):
        check(batch, index, part(setting.data, index), name, **setting.design)
    alone = ak.fit_batch(setting.data, name, workers=1, **setting.design)
    np.testing.assert_array_equal(alone.estimates, batch.estimates)


def test_unequal_lengths_and_stresses():
    rng = np.random.default_rng(2)
    sizes = [150, 90, 200, 120]
    stress = [rng.choice(rng.uniform(1, 2, 3), size) for size in sizes]
    time = [(30 * rng.pareto(1.2, len(x))) ** x for x in stress]
    batch = ak.fit_batch({"time": time, "stress": stress}, "burr_constant_stress")
    for index in range(4):
        check(batch, index, {"time": time[index], "stress": stress[index]}, "burr_constant_stress")


def test_inspections_groups_and_a_fixed_parameter():
    rng = np.random.default_rng(3)
    lower = np.minimum(np.floor(4 * rng.weibull(2, (6, 40))), 6)
    data = {
        "lower": lower,
        "upper": np.where(lower < 6, lower + 1, np.nan),
        "group": ["b", "a"] * 20,
    }
    profile = {"group": ["a", "a", "b"], "start": [0, 2.5, 0], "volts": [1, 2, 1.5]}
    design = {"profile": profile, "fixed": {"shape": 2}}
    batch = ak.fit_batch(data, POWER, **design)
    for index in range(6):
        check(batch, index, part(data, index), POWER, **design)


def test_a_switch_for_each_data_set():
    time = np.random.default_rng(4).weibull(2, (3, 30))
    for key, switches in {"switch_after": [5, 12, 20], "switch_at": [0.5, 0.7, 1.0]}.items():
        batch = ak.fit_batch({"time": time}, "weibull", **{key: switches})
        for index, switch in enumerate(switches):
            check(batch, index, {"time": time[index]}, "weibull", **{key: switch})


def test_a_bad_switch_disturbs_no_other():
    time = np.random.default_rng(4).weibull(2, (3, 30))
    batch = ak.fit_batch({"time": time}, "weibull", switch_at=[0.5, np.nan, 0.8])
    assert list(batch.status) == ["converged", "not_converged", "converged"]
    assert "switch is not valid" in batch.reason(1)


@pytest.mark.parametrize(
    ("column", "value"),
    [("time", v) for v in (np.nan, -1, 0, np.inf)]
    + [("status", 2), ("count", -1), ("count", 0.5), ("volts", -3), ("volts", np.nan)],
)
def test_a_bad_data_set_disturbs_no_other(column, value):
    rng = np.random.default_rng(5)
    data = {"time": rng.weibull(2, (3, 20)), "status": np.ones(20), "count": np.ones(20)}
    data["volts"] = np.tile([1.0, 2], 10)
    clean = ak.fit_batch(data, POWER)
    data[column] = np.broadcast_to(data[column], (3, 20)).copy()
    data[column][1, 11] = value
    batch = ak.fit_batch(data, POWER)
    assert list(batch.status) == ["converged", "not_converged", "converged"]
    assert "Row 11 " in batch.reason(1)
    assert np.isnan(batch.estimates[1]).all()
    np.testing.assert_array_equal(batch.estimates[::2], clean.estimates[::2])


def test_rows_of_count_zero_may_hold_anything():
    data = {"time": [[1, 2, 4, np.nan], [1, 2, 4, -1]], "count": [1, 1, 1, 0]}
    for index in range(2):
        check(ak.fit_batch(data, "weibull"), index, {"time": [1, 2, 4]}, "weibull")


def test_a_survivor_at_time_zero_does_not_change_the_next_data_set():
    data = {"time": np.array([[1, 2, 4, 5], [1, 2, 4, 0], [1, 2, 4, 6]]), "status": [1, 1, 1, 0]}
    for index in range(3):
        check(ak.fit_batch(data, "weibull"), index, part(data, index), "weibull")


def test_rows_that_change_step_between_data_sets():
    rng = np.random.default_rng(6)
    usual = np.r_[rng.uniform(0.1, 0.9, 11), rng.uniform(1.1, 1.9, 9), rng.uniform(2.1, 3, 10)]
    time = usual * rng.uniform(0.99, 1.01, (16, 30))
    # Up a step, down a step, onto a change from above, and just past one.
    time[2, 10], time[6, 29], time[10, 11], time[14, 19] = 1.5, 0.5, 1.0, np.nextafter(2, 3)
    data = {"time": time, "status": np.arange(30) % 7 > 0}
    profile = {"start": [0, 1, 2], "volts": [1, 1.5, 2]}
    batch = ak.fit_batch(data, POWER, profile=profile)
    assert (batch.status == "converged").all()
    for index in range(16):
        check(batch, index, part(data, index), POWER, profile=profile)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"time": np.ones((2, 3))}, "no column 'volts'"),
        ({"time": np.ones((2, 3)), "volts": [1, 2]}, "data sets x rows"),
        ({"time": np.ones((2, 3)), "volts": [1, 2, 3], "censored": [0, 0, 1]}, "no use for"),
        ({"time": [["a", "b"]], "volts": [1, 2]}, "must be numbers"),
        ({"time": np.ma.masked_equal([[1, 9]], 9), "volts": [1, 2]}, "masked cells"),
        ({"time": [np.ma.masked_equal([1, 9], 9)], "volts": [1, 2]}, "masked cells"),
        ({"lower": [[1, 2]], "volts": [1, 2]}, "both 'lower' and 'upper'"),
    ],
)
def test_wrong_shapes(data, words):
    with pytest.raises(ak.InputError, match=words):
        ak.fit_batch(data, POWER)


def test_a_failure_with_no_cause_is_given_once_as_the_reason():
    data = {"time": [[1.0, 2, 3, 4]], "cause": [["a", "b", "Unknown", "a"]]}
    reason = ak.fit_batch(data, "exponential", failure_mode="cause").reason(0)
    assert reason.count("Row 2") == 1
    assert "must also have a cause" in reason


@pytest.mark.parametrize("model", ["exponential", {"a": "exponential", "b": "weibull"}])
def test_a_batch_of_modes_with_no_failure_gets_a_status(model):
    data = {"time": [[1.0, 2]], "status": [[0, 0]], "cause": [["", ""]]}
    batch = ak.fit_batch(data, model, failure_mode="cause")
    assert batch.status.tolist() == ["no_maximum"]
    assert len(batch.names) == (1 if isinstance(model, str) else 3)
