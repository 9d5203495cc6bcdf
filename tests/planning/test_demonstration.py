"""Demonstration tests, against closed forms and SciPy's distributions."""

from math import ceil, exp, log

import pytest
from pytest import approx
from scipy import stats

from altkit import InputError, Model, demonstrate

WEIBULL = {"reliability": 0.99, "time": 1e4, "level": 0.9, "fixed": {"shape": 2}}


@pytest.mark.parametrize(("acts_on", "gain"), [("time", 20**2), ("hazard", 20)])
def test_the_success_run(acts_on, gain):
    model = Model("weibull", acts_on=acts_on)
    found = demonstrate(model, **WEIBULL, acceleration=20, test_time=1000)
    assert found.units == ceil(log(0.1) / (log(0.99) * gain * 0.1**2))


def test_the_time_for_some_units():
    found = demonstrate("weibull", **WEIBULL, units=30)
    assert found.test_time == approx(1e4 * (log(0.1) / (30 * log(0.99))) ** 0.5)
    assert demonstrate("weibull", **WEIBULL, test_time=found.test_time).units == 30


@pytest.mark.parametrize("failures", [0, 1, 4])
def test_failures_allowed_under_a_relation(failures):
    found = demonstrate(
        Model("lognormal", {"volts": "power"}),
        reliability=0.999,
        time=5e4,
        failures=failures,
        test_time=1000,
        fixed={"volts": -4, "sigma": 0.7},
        use={"volts": 10},
        test={"volts": 30},
    )
    median = 5e4 / exp(0.7 * stats.norm.ppf(0.001)) / 3**4
    p, p_if_better = stats.lognorm.cdf([1000, 500], 0.7, scale=median)
    assert stats.binom.cdf(failures, found.units, p) <= 0.05
    assert stats.binom.cdf(failures, found.units - 1, p) > 0.05
    passing = {row["life"]: row["chance"] for row in found.to_dict()["passing"]}
    assert passing[2] == approx(stats.binom.cdf(failures, found.units, p_if_better))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fixed": {}}, "Give shape"),
        ({"fixed": {"shape": 2, "intercept": 1}}, "Every parameter is fixed"),
        ({"test_time": 5}, "either the units or the test time"),
        ({"failures": 30}, "units must be a whole number from 31"),
        ({"reliability": 99}, "reliability must be"),
        ({"use": {"volts": 3}}, "no stress of the model"),
        ({"units": None, "test_time": 1e-20}, "shows nothing"),
        ({"fixed": {"intercept": 10}, "units": None, "test_time": 1e5}, "need not do better"),
    ],
)
def test_what_cannot_be_demonstrated(changes, message):
    with pytest.raises(InputError, match=message):
        demonstrate("weibull", **WEIBULL | {"units": 30} | changes)
