"""Posteriors against closed forms, quadrature and simulation-based calibration."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import optimize, stats

import altkit as ak
from altkit._bayes import chains, importance
from altkit.plots._posterior import posterior
from oracle import MOTOR

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

HEAT = ak.Model("weibull", {"temp_C": "arrhenius"})
TIME, FAILED = np.array([1.2, 2.9, 3.1, 4.4, 5.0, 6.0, 6.0, 6.0]), np.arange(8) < 5
SMALL = {"time": TIME, "status": FAILED}
ONE_LEVEL = SMALL | {"temp_C": np.where(FAILED, 150, 100)}


def bayes(data, model, prior=None, **options):
    return ak.fit(data, model, estimator="bayes", prior=prior, **options)


def assert_quantiles(found, cdf, draws):
    """Within four Monte Carlo errors."""
    for value, p in [(found.lower, 0.025), (found.estimate, 0.5), (found.upper, 0.975)]:
        assert cdf(value) == approx(p, abs=4 * np.sqrt(p * (1 - p) / draws))


def test_every_summary_of_an_exponential_rate():
    law, options = stats.gamma(5, scale=1 / TIME.sum()), {"draws": 100_000}
    fit = bayes(SMALL, "exponential", **options)
    rate = fit.hazard(1)
    assert_quantiles(rate, law.cdf, 100_000)
    assert (rate.mean, rate.se) == approx((law.mean(), law.std()), rel=0.01)
    error = 0.5 / law.pdf(law.median()) / np.sqrt(fit.to_dict()["posterior"]["effective_draws"])
    assert rate.mc_se["median"] == approx(error, rel=0.2)
    start = optimize.minimize_scalar(lambda p: law.ppf(p + 0.95) - law.ppf(p), bounds=(0, 0.05)).x
    shortest = fit.hazard(1, interval="shortest")
    assert (shortest.lower, shortest.upper) == approx(law.ppf([start, start + 0.95]), abs=0.004)
    assert fit.hazard(1, bound="lower").upper == approx(law.ppf(0.95), rel=0.01)
    assert bayes(SMALL, "exponential", loss="squared", **options).hazard(1).estimate == rate.mean
    linex = bayes(SMALL, "exponential", loss="linex(20)", **options).hazard(1).estimate
    assert linex == approx(5 / 20 * np.log1p(20 / TIME.sum()), rel=0.01)


def test_three_failures_have_students_long_tails():
    y = np.log([5, 7, 11])
    found = bayes({"time": np.exp(y)}, "lognormal").summary()
    assert_quantiles(found.loc["intercept"], stats.t(2, y.mean(), stats.sem(y)).cdf, 4000)
    assert_quantiles(found.loc["sigma"], lambda s: stats.chi2(2).sf(3 * y.var() / s**2), 4000)


def on_a_grid(values, log_density):
    weights = np.exp(log_density - log_density.max())
    return lambda x: weights[values <= x].sum() / weights.sum()


@pytest.mark.parametrize("method", ["importance sampling", "Markov chains"])
def test_a_weibull_quantile_against_quadrature(method, monkeypatch):
    if method == "Markov chains":
        monkeypatch.setattr(importance, "_LEAST", 1.1)
    fit = bayes(SMALL, "weibull", {"shape": "uniform(1,3)"})
    eta, shape = np.meshgrid(np.linspace(0, 6, 600), np.linspace(1.002, 2.998, 500))
    z = shape[..., None] * (np.log(TIME) - eta[..., None])
    loglik = (FAILED * (z + np.log(shape[..., None])) - np.exp(z)).sum(-1)
    b10 = np.exp(eta) * (-np.log(0.9)) ** (1 / shape)
    record = fit.to_dict()["posterior"]
    assert (record["method"], record["prior"]) == (method, {"shape": "uniform(1,3)"})
    assert record["effective_draws"] >= 4000
    assert_quantiles(fit.quantile(0.1), on_a_grid(b10, loglik), 4000)


@pytest.mark.parametrize("held", ["beta", "lambda"])
def test_a_parameter_that_is_curved_in_the_coefficients(held):
    """F = exp(-lambda t^-alpha), beta times as fast in the second group. Grids are in logs."""
    fast, other = np.arange(8) % 2 == 1, {"beta": "lambda", "lambda": "beta"}[held]
    data, prior = {"time": TIME, "accelerated": fast}, {other: "gamma(2,0.3)"}
    fit = bayes(data, "inverse_weibull_palt", prior, fixed={held: 2})
    free, alpha = np.exp(np.meshgrid(np.linspace(-4, 5, 900), np.linspace(-2.5, 2.5, 300)))
    at = {held: 2, other: free[..., None]}
    hazard = at["lambda"] * (TIME * at["beta"] ** fast) ** -alpha[..., None]
    height = (np.log(hazard * alpha[..., None]) - hazard).sum(-1) + 2 * np.log(free) - 0.3 * free
    assert_quantiles(fit.summary().loc[other], on_a_grid(free, height), 3000)
    assert fit.estimates[held] == 2


def constant_stress(rng):
    x, slope = np.repeat([0, 1], 4), rng.normal(-1, 0.5)
    truth = {"intercept": rng.normal(1, 0.5), "x": slope, "shape": rng.lognormal(0.5, 0.4)}
    life = np.exp(truth["intercept"] + slope * x) * rng.weibull(truth["shape"], 8)
    prior = {"intercept": "normal(1,0.5)", "x": "normal(-1,0.5)", "shape": "lognormal(0.5,0.4)"}
    data = {"time": np.minimum(life, 1.5), "status": life < 1.5, "x": x}
    return truth, bayes(data, ak.Model("weibull", {"x": "linear"}), prior, draws=500)


def inspected(rng):
    truth = {"intercept": rng.uniform(0, 2), "sigma": rng.gamma(4, 1 / 5)}
    edges = np.array([0, 1, 2, 4, np.nan])
    gap = np.searchsorted(edges[1:-1], rng.lognormal(*truth.values(), 12))
    prior = {"intercept": "uniform(0,2)", "sigma": "gamma(4,5)"}
    return truth, bayes(
        {"lower": edges[gap], "upper": edges[gap + 1]}, "lognormal", prior, draws=500
    )


def switched(rng):
    truth = {"lambda": rng.gamma(3, 1 / 2), "alpha": rng.gamma(6, 1 / 4), "beta": rng.uniform(1, 4)}
    life = (truth["lambda"] / rng.exponential(size=12)) ** (1 / truth["alpha"])
    time = np.where(life > 1.5, 1.5 + (life - 1.5) / truth["beta"], life)
    prior = {"lambda": "gamma(3,2)", "alpha": "gamma(6,4)", "beta": "uniform(1,4)"}
    return truth, bayes({"time": time}, "inverse_weibull_palt", prior, switch_at=1.5, draws=500)


@pytest.mark.parametrize("experiment", [constant_stress, inspected, switched])
def test_simulation_based_calibration(experiment):
    """Values drawn from the prior rank uniformly in the posteriors that their data give."""
    rng, ranks = np.random.default_rng(1), []
    for _ in range(100):
        truth, fit = experiment(rng)
        draws = fit.posterior.draws()
        ranks.append([(draws[name] < value).mean() for name, value in truth.items()])
    for column in np.transpose(ranks):
        assert stats.kstest(column, "uniform").pvalue > 0.002
        assert stats.kstest(np.abs(2 * column - 1), "uniform").pvalue > 0.002


def test_a_prior_gives_an_answer_where_the_likelihood_has_no_maximum():
    """The cool survivors are in no danger, so the data say next to nothing of the energy."""
    with pytest.raises(ak.NoEstimateError):
        ak.fit(ONE_LEVEL, HEAT)
    fit = bayes(ONE_LEVEL, HEAT, {"temp_C": "range(0.9,1.3,0.95)", "shape": "lognormal(1,0.3)"})
    assert_quantiles(fit.summary().loc["temp_C"], stats.norm(1.1, 0.2 / 1.96).cdf, 4000)


@pytest.mark.parametrize(
    ("data", "model", "prior", "name"),
    [
        (ONE_LEVEL, HEAT, {"shape": "gamma(4,2)"}, "temp_C"),
        (SMALL | {"status": np.zeros(8)}, "weibull", {"shape": "gamma(4,2)"}, "intercept"),
        (SMALL, "lomax", None, "alpha"),
        ({"time": [5, 5, 5]}, "weibull", None, "shape"),
        (SMALL, ak.Model("weibull", defective=True), None, "defective"),
        (MOTOR, ak.Model("exponentiated_weibull", {"temp_C": "arrhenius"}), None, "power"),
    ],
)
def test_an_improper_posterior_is_refused(data, model, prior, name):
    with pytest.raises(ak.NoEstimateError, match=f"improper.*Give a prior for {name}"):
        bayes(data, model, prior)


def test_draws_that_cannot_be_trusted_are_no_answer(monkeypatch):
    monkeypatch.setattr(importance, "_LEAST", 1.1)
    monkeypatch.setattr(chains, "_LONGEST_STRIDE", 1)
    with pytest.raises(ak.NoEstimateError, match="cannot be trusted"):
        bayes(SMALL, "weibull")


@pytest.mark.parametrize(
    ("prior", "contradicted"),
    [
        ({"temp_C": "normal(0.3,0.05)", "shape": "lognormal(1,0.5)"}, True),
        ({"temp_C": "uniform(0.2,0.5)"}, True),
        ({"temp_C": "normal(1.5,0.01)", "shape": "lognormal(1,1)"}, True),
        ({"temp_C": "normal(0.7,0.1)", "shape": "gamma(0.0001,0.0001)"}, False),
        ({"temp_C": "uniform(0,5)", "shape": "uniform(0,1000)"}, False),
    ],
)
def test_the_data_contradict_a_prior(prior, contradicted):
    found = [warning for warning in bayes(MOTOR, HEAT, prior).warnings if "contradict" in warning]
    assert any("prior for temp_C" in warning for warning in found) == bool(found) == contradicted


def test_failure_modes_have_independent_posteriors():
    data = SMALL | {"cause": ["a", "b", "a", "a", "b", "", "", ""]}
    fit = bayes(data, "exponential", failure_mode="cause")
    assert_quantiles(fit.hazard(1), stats.gamma(5, scale=1 / TIME.sum()).cdf, 4000)
    assert list(fit.posterior.draws()) == ["a.intercept", "b.intercept"]


@pytest.mark.parametrize("version", ["0.22.0", "1.0.0"])
def test_the_draws_go_to_arviz(monkeypatch, version):
    def from_dict(data=None, posterior=None):
        return data["posterior"] if version >= "1" else posterior

    found = bayes(SMALL, "weibull").posterior
    monkeypatch.setitem(
        sys.modules, "arviz", SimpleNamespace(__version__=version, from_dict=from_dict)
    )
    assert (found.to_arviz()["shape"] == found.draws()["shape"].to_numpy()[None]).all()
    monkeypatch.setitem(sys.modules, "arviz", None)
    with pytest.raises(ak.InputError, match="`arviz` extra"):
        found.to_arviz()


def test_the_command_is_the_same_on_every_run(command):
    words = "fit", MOTOR, "--dist", "weibull", "--stress", "temp_C:arrhenius", "--json"
    more = "--estimator", "bayes", "--prior", "shape=gamma(4,2)", "--seed", 3
    status, document, error = command(*words, *more)
    assert (status, error, document["interval"]) == (0, "", "credible")
    assert (
        document["parameters"]
        == (bayes(MOTOR, HEAT, {"shape": "gamma(4,2)"}, seed=3).to_dict()["parameters"])
    )
    assert command(*words, *more[:-1], 4)[1] != document
    for wrong, message in [
        (more[2:4], "prior is for the bayes estimator"),
        ((*more, "--interval", "profile"), "no profile interval"),
        ((*more, "--interval", "wald"), "no wald interval"),
        ((*more, "--fix", "shape=2"), "that parameter is fixed"),
        ((*more, "--loss", "linex(0)"), "no loss"),
    ]:
        status, _, error = command(*words, *wrong)
        assert status == 2
        assert message in error


def test_the_plot_has_the_prior_beside_the_posterior():
    fit = bayes(SMALL, "weibull", {"shape": "gamma(4,2)"})
    ax = posterior(fit, "shape", ax=Figure().add_subplot())
    x, y = ax.lines[0].get_data()
    assert y == approx(stats.gamma(4, scale=0.5).pdf(x), abs=1e-3)
    heights, edges, _ = ax.patches[0].get_data()
    median = np.interp(0.5, np.r_[0.001, 0.001 + np.cumsum(heights * np.diff(edges))], edges)
    assert median == approx(fit.estimates["shape"], rel=0.01)
