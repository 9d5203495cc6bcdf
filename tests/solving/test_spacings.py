"""The product of spacings, against the product written out with SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import altkit as ak

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

MODEL = ak.Model("weibull", {"x": "linear"})


def log_spacings(values, data):
    total = 0.0
    for x in (0, 1):
        law = stats.weibull_min(abs(values[2]), scale=np.exp(values[0] + values[1] * x))
        time, failed = (
            np.repeat(data[key], data["count"] * (data["x"] == x)) for key in ("time", "status")
        )
        distinct, repeats = np.unique(time[failed], return_counts=True)
        total += np.log(np.diff(np.r_[0, law.cdf(distinct), 1])).sum()
        total += (repeats - 1) @ law.logpdf(distinct) + law.logsf(time[~failed]).sum()
    return total


@pytest.mark.parametrize("seed", range(4))
def test_ties_counts_and_removals(seed):
    rng, x = np.random.default_rng(seed), np.arange(30) % 2
    time = np.ceil(20 * rng.weibull(2, 30) * np.exp(-0.5 * x))
    data = {"time": time, "status": rng.random(30) < 0.7, "count": rng.integers(1, 3, 30), "x": x}
    fit = ak.fit(data, MODEL, estimator="spacings")
    best = optimize.minimize(
        lambda values: -log_spacings(values, data), [3, -0.5, 2], method="BFGS", tol=1e-9
    )
    assert list(fit.estimates.values()) == approx(best.x, abs=1e-5)
    assert fit.to_dict()["log_spacings"] == approx(-best.fun)
    assert fit.loglik == approx(ak.likelihood(data, MODEL, fit.estimates).loglik)


def test_a_complete_sample_against_scipys_own():
    time = np.random.default_rng(1).lognormal(1, 0.5, 15)
    bounds = {"s": (0.1, 2), "scale": (1, 9)}
    found = stats.fit(stats.lognorm, time, bounds, method="mse", optimizer=by_simplex).params
    fit = ak.fit({"time": time}, "lognormal", estimator="spacings")
    assert list(fit.estimates.values()) == approx([np.log(found.scale), found.s], abs=1e-5)


def by_simplex(function, bounds, **_):
    start = np.mean(bounds, axis=1)
    return optimize.minimize(function, start, method="Nelder-Mead", bounds=bounds, tol=1e-10)


@pytest.mark.parametrize(
    "data",
    [{"lower": [1, 2, 3], "upper": [2, 3, 3]}, {"time": [2, 3, 4], "entry": [1, 0, 0]}],
)
def test_what_has_no_spacings_is_refused(data):
    with pytest.raises(ak.InputError, match="spacings"):
        ak.fit(data, "weibull", estimator="spacings")


def test_too_few_failures_at_each_stress():
    data = {"time": np.random.default_rng(1).weibull(2, 20), "x": np.arange(20) // 2}
    assert "spread over 10" in " ".join(ak.fit(data, MODEL, estimator="spacings").warnings)
    with pytest.raises(ak.InputError, match="spread over 20"):
        ak.fit(data | {"x": np.arange(20)}, MODEL, estimator="spacings")
