"""Every distribution against SciPy, under every kind of censoring and stress."""

import numpy as np
import pytest
from scipy import stats

import altkit as ak
from altkit._models.family import family_of
from altkit._models.sources import Source
from altkit_kernels import DISTRIBUTIONS
from oracle import SCIPY, exposure, failure_times, gradient, mixed_rows, scipy_loglik

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

STARTS, VOLTS = np.array([0.0, 40.0, 70.0]), np.array([1.0, 2.0, 3.5])
PROFILE = {"start": STARTS, "volts": VOLTS}


def scales(intercept, slope):
    return np.exp(intercept + slope * np.log(VOLTS))


def step_test(name, size):
    make, shapes = SCIPY[name]
    law, rng = make(*shapes.values()), np.random.default_rng(len(name))
    intercept = np.log(75 / law.ppf(0.5))
    times = failure_times(law, rng, STARTS, scales(intercept, -0.7), size)
    data = mixed_rows(times, rng, end=np.quantile(times, 0.93))
    data["entry"] = np.where(rng.random(size) < 0.2, 0.6 * data["lower"], 0.0)

    def loglik(values):
        return scipy_loglik(make(*values[2:]), data, STARTS, scales(*values[:2]))

    return data, loglik, {"intercept": intercept, "volts": -0.7, **shapes}


def test_every_distribution_has_a_reference():
    assert set(SCIPY) == set(DISTRIBUTIONS)


@pytest.mark.parametrize("name", SCIPY)
def test_likelihood_and_derivatives(name):
    data, loglik, values = step_test(name, 60)
    model, point = ak.Model(name, {"volts": "power"}), list(values.values())
    found = ak.likelihood(data, model, values, profile=PROFILE)

    def score(at):
        return ak.likelihood(data, model, dict(zip(values, at, strict=True)), profile=PROFILE).score

    assert found.names == tuple(values)
    assert found.loglik == pytest.approx(loglik(point), rel=1e-12)
    np.testing.assert_allclose(found.score, gradient(loglik, point), rtol=1e-7)
    np.testing.assert_allclose(found.information, -gradient(score, point), rtol=1e-7)


@pytest.mark.parametrize("name", SCIPY)
def test_fit_is_the_maximum_and_its_quantiles_are_right(name):
    data, loglik, _ = step_test(name, 1500)
    fit = ak.fit(data, ak.Model(name, {"volts": "power"}), profile=PROFILE)
    point = np.array(list(fit.estimates.values()))
    assert fit.loglik == pytest.approx(loglik(point), rel=1e-12)
    score = gradient(loglik, point)
    assert score @ fit.covariance @ score < 1e-10

    def quantile(at):
        return SCIPY[name][0](*at[2:]).ppf(0.2) * np.exp(at[0] + at[1] * np.log(0.5))

    found, slope = fit.quantile(0.2, {"volts": 0.5}), gradient(quantile, point)
    assert found.estimate == pytest.approx(quantile(point), rel=1e-10)
    assert found.se == pytest.approx(np.sqrt(slope @ fit.covariance @ slope), rel=1e-6)
    assert fit.reliability(found.estimate, {"volts": 0.5}).estimate == pytest.approx(0.8, rel=1e-10)

    law, used = SCIPY[name][0](*point[2:]), exposure(data["lower"], STARTS, scales(*point[:2]))
    seen = (data["entry"] == 0) & (data["lower"] > 0)
    residuals = fit.residuals()["cox_snell"][seen]
    np.testing.assert_allclose(residuals, -np.log(law.sf(used[seen])), rtol=1e-8, atol=1e-13)


def test_numerical_quantiles_hold_at_every_shape_and_fraction():
    rng = np.random.default_rng(1)
    log_shape, p = rng.uniform(-3, 2, 20_000), 10 ** rng.uniform(-12, 0, 20_000)
    found = family_of(Source("birnbaum_saunders")).exposure(-np.log1p(-p), [log_shape])
    np.testing.assert_allclose(found, stats.fatiguelife.ppf(p, np.exp(log_shape)), rtol=1e-9)
