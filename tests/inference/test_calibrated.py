"""Calibrated bounds, in small tests whose exact bounds are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import altkit as ak
from altkit._fitting.result import fitted_of
from altkit._inference.calibrated import _Search
from altkit._inference.reruns import replay_of
from altkit._targets.confidence import Confidence
from altkit._targets.questions import Questions
from oracle import EXAMPLES, MOTOR

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

MANY = {"interval": "calibrated", "replicates": 20_000}


def near(p):
    """Four Monte Carlo errors."""
    return approx(p, abs=4 * np.sqrt(p * (1 - p) / MANY["replicates"]))


@pytest.mark.parametrize("quantity", ["scale", "mean"])
def test_three_exponential_failures(quantity):
    fit = ak.fit(
        {"time": [1, 2, 5, 5], "status": [1, 1, 1, 0], "count": [1, 1, 1, 7]}, "exponential"
    )
    found, law = getattr(fit, quantity)(**MANY), stats.chi2(6)
    assert law.sf(2 * 43 / found.lower) == near(0.025)
    assert law.cdf(2 * 43 / found.upper) == near(0.025)


@pytest.mark.parametrize(("level", "bound"), [(0.95, "lower"), (0.9, "upper"), (0.5, "lower")])
def test_a_lognormal_quantile_is_a_tolerance_bound(level, bound):
    y = np.array([0.3, 1.1, 1.2, 1.9, 2.6])
    fit = ak.fit({"time": np.exp(y)}, "lognormal")
    found = fit.quantile(0.1, level=level, bound=bound, **MANY)
    law = stats.nct(4, stats.norm.isf(0.1) * np.sqrt(5))
    chance = law.cdf((y.mean() - np.log(getattr(found, bound))) / stats.sem(y))
    assert chance == near(level if bound == "lower" else 1 - level)
    # A reliability's bound is the same statement, turned round.
    again = fit.reliability(getattr(found, bound), level=level, bound=bound, **MANY)
    assert getattr(again, bound) == approx(0.9, abs=0.003)


def test_the_same_on_every_run_and_more_cautious_than_wald():
    fit = ak.fit(MOTOR, ak.Model("weibull", {"temp_C": "arrhenius"}))
    first, second = (fit.quantile(0.1, {"temp_C": 130}, interval="calibrated") for _ in range(2))
    assert first == second
    assert first.lower < fit.quantile(0.1, {"temp_C": 130}, interval="profile").lower
    with pytest.raises(ak.InputError, match="replicates"):
        fit.summary(interval="calibrated", replicates=100)


def test_no_rerun_under_two_modes_is_left_far_below_its_peak():
    """The root is near normal, so one of 10 is a search that went astray, and it moves a bound."""
    model = ak.Model("weibull", {"temp_C": "arrhenius"})
    fitted = fitted_of(ak.fit(EXAMPLES / "two_modes.csv", model, failure_mode="cause"))
    (target,) = Questions.of({"temp_C": 120}, quantiles=[0.1]).targets(fitted.structures)
    search = _Search(fitted.parts, replay_of(fitted), target, Confidence())
    roots = search._roots_near(-2.5, search._at_root(-2.5))
    assert len(roots) > 1900
    assert np.abs(roots).max() < 5
