"""Priors against SciPy's distributions, and what is refused."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import altkit as ak
from altkit._bayes.priors import read_priors
from altkit._models.domain import POSITIVE, REAL, Domain

P = np.array([0.01, 0.3, 0.5, 0.95])
Z90 = stats.norm.ppf(0.95)


@pytest.mark.parametrize(
    ("text", "domain", "law"),
    [
        ("normal(0.7, 0.1)", REAL, stats.norm(0.7, 0.1)),
        ("normal(1,2)", POSITIVE, stats.truncnorm(-0.5, np.inf, 1, 2)),
        ("Lognormal(1,0.5)", POSITIVE, stats.lognorm(0.5, scale=np.e)),
        ("gamma(3,2)", POSITIVE, stats.gamma(3, scale=0.5)),
        ("gamma(3,2)", REAL, stats.gamma(3, scale=0.5)),
        ("beta(2,5)", Domain(0, 1), stats.beta(2, 5)),
        ("uniform(-1,4)", POSITIVE, stats.uniform(0, 4)),
        ("range(0.5,0.9,90%)", REAL, stats.norm(0.7, 0.2 / Z90)),
        ("range(1,4,0.9)", POSITIVE, stats.lognorm(np.log(2) / Z90, scale=2)),
    ],
)
def test_each_law_on_the_unbounded_scale(text, domain, law):
    prior = read_priors({"a": text}, {"a": domain})["a"]
    free = prior.quantile(P)
    value = domain.natural(free)
    assert value == approx(law.ppf(P))
    assert prior.cdf(free) == approx(P)
    expected = law.logpdf(value) + np.log(domain.slope(value))
    assert np.diff(prior.log_density(free)) == approx(np.diff(expected))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"b": "normal(0,1)"}, "no parameter 'b'"),
        ({"a": "cauchy(0,1)"}, "Write one of"),
        ({"a": 0.7}, "Write one of"),
        ({"a": "normal(1,0)"}, "sd above 0"),
        ({"a": "gamma(1)"}, r"gamma\(shape,rate\)"),
        ({"a": "normal(nan,1)"}, "prior.a"),
        ({"a": "uniform(-3,-1)"}, "no chance"),
        ({"a": "range(0,1,0.9)"}, "both above 0"),
        ({"a": "range(1,2,95)"}, "between 0 and 1"),
        ("normal(0,1)", "must be a mapping"),
    ],
)
def test_wrong_priors(given, message):
    with pytest.raises(ak.InputError, match=message):
        read_priors(given, {"a": POSITIVE})
