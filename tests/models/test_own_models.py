"""A user's own distribution or relation takes the same road as a built-in."""

import runpy

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats

import altkit as ak
from altkit._models.family import family_of
from altkit._models.model import spec_of
from altkit._models.sources import Source
from oracle import EXAMPLES, MOTOR, PALT, gradient, mp_derivatives, scipy_loglik

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

t, x, scale, shape, a, b = sp.symbols("t x scale shape a b")
STRESS = {"temp_C": "arrhenius"}
BOTH = {a: "positive", b: "positive"}
MIXTURE = {
    "survival": a * sp.exp(-t / scale) + (1 - a) * sp.exp(-((t / (scale * b)) ** shape)),
    "parameters": {scale: "positive", a: (0, 1), b: "positive", shape: "positive"},
}


def test_weibull_again_is_the_same_code():
    again = ak.Distribution(
        "weibull",
        survival=sp.exp(-((t / scale) ** shape)),
        parameters={scale: "positive", shape: "positive"},
    )
    with open(Source("weibull").module.__file__) as built_in:
        assert spec_of(ak.Model(again)).source.text == built_in.read().split("\n", 1)[1]
    assert (
        ak.fit(MOTOR, ak.Model(again, STRESS)).estimates
        == ak.fit(MOTOR, ak.Model("weibull", STRESS)).estimates
    )


def test_a_hidden_scale_and_odd_names():
    lam, odd = sp.Symbol("lambda"), sp.Symbol('<b>$x_1$ """\n')
    own = ak.Distribution(
        '"); 1/0 #\n', cdf=1 - sp.exp(-lam * t**odd), parameters={lam: "positive", odd: "positive"}
    )
    fit, usual = ak.fit(MOTOR, ak.Model(own, STRESS)), ak.fit(MOTOR, ak.Model("weibull", STRESS))
    intercept, energy, k = usual.estimates.values()
    assert fit.estimates == pytest.approx(
        {"temp_C": energy, "lambda": np.exp(-k * intercept), odd.name: k}
    )
    at = ak.likelihood(MOTOR, fit.model, fit.estimates)
    assert np.sqrt(np.diag(np.linalg.inv(at.information))) == pytest.approx(
        list(fit.se.values()), rel=1e-5
    )
    failed = sp.log(lam * odd * t ** (odd - 1)) - lam * t**odd
    assert (
        ak.check_formula(own, ("score", "lambda"), failed.diff(lam), unit="failed").verdict
        == "agrees"
    )
    assert r"\lambda" in ak.latex(own)


class Geometric(stats.rv_continuous):
    def _cdf(self, x, a):
        return -np.expm1(-x) / (1 - a * np.exp(-x))

    def _pdf(self, x, a):
        return (1 - a) * np.exp(-x) / (1 - a * np.exp(-x)) ** 2


class Lindley(stats.rv_continuous):
    def _cdf(self, x, a):
        return 1 - (1 + a * x / (1 + a)) * np.exp(-a * x)

    def _pdf(self, x, a):
        return a * a / (1 + a) * (1 + x) * np.exp(-a * x)


# The statement, the law that SciPy gives for the reported parameters, and their true values.
OWN = {
    "lognormal by erf": (
        {
            "cdf": (1 + sp.erf((sp.log(t) - a) / (b * sp.sqrt(2)))) / 2,
            "parameters": {a: "real", b: "positive"},
        },
        lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
        [9, 0.5],
    ),
    "lognormal in base 10": (
        {
            "survival": sp.erfc((sp.log(t, 10) - a) / (b * sp.sqrt(2))) / 2,
            "parameters": {a: "real", b: "positive"},
        },
        lambda mu, sigma: stats.lognorm(sigma * np.log(10), scale=10**mu),
        [4, 0.2],
    ),
    "exponential-geometric by its cdf": (
        {
            "cdf": (1 - sp.exp(-t / b)) / (1 - a * sp.exp(-t / b)),
            "parameters": {b: "positive", a: (0, 1)},
        },
        lambda b, a: Geometric(a=0)(a, scale=b),
        [50.0, 0.7],
    ),
    "Gompertz by rates": (
        {"survival": sp.exp(-a / b * (sp.exp(b * t) - 1)), "parameters": BOTH},
        lambda a, b: stats.gompertz(a / b, scale=1 / b),
        [0.01, 0.05],
    ),
    "half-Cauchy": (
        {"cdf": 2 * sp.atan(t) / sp.pi},
        lambda intercept: stats.halfcauchy(scale=np.exp(intercept)),
        [2.0],
    ),
    "half-logistic": (
        {"cdf": sp.tanh(t / scale / 2), "parameters": {scale: "positive"}},
        lambda intercept: stats.halflogistic(scale=np.exp(intercept)),
        [-3.0],
    ),
    "Lindley": (
        {"survival": (1 + a * t / (1 + a)) * sp.exp(-a * t), "parameters": {a: "positive"}},
        lambda intercept, a: Lindley(a=0)(a, scale=np.exp(intercept)),
        [1.0, 0.6],
    ),
}


@pytest.mark.parametrize("name", OWN)
def test_against_scipy(name):
    statement, law, truth = OWN[name]
    life = law(*truth).ppf((np.arange(120) + 0.5) / 120)
    time, failed = np.minimum(life, life[-10]), life <= life[-10]

    def loglik(point):
        return np.where(failed, law(*point).logpdf(time), law(*point).logsf(time)).sum()

    fit = ak.fit({"time": time, "status": failed}, ak.Distribution(name, **statement))
    point = np.array(list(fit.estimates.values()))
    score = gradient(lambda ratio: loglik(point * ratio), np.ones(len(point))) / point
    assert fit.loglik == pytest.approx(loglik(point), rel=1e-11)
    assert score @ fit.covariance @ score < 1e-10
    assert fit.quantile(0.3).estimate == pytest.approx(law(*point).ppf(0.3), rel=1e-8)


def test_own_relation():
    own = ak.Relation("root", sp.sqrt(x), offset=-sp.log(x), domain="positive")
    data = pd.read_csv(MOTOR)
    plain = data.assign(time=data.time * data.temp_C, temp_C=np.sqrt(data.temp_C))
    found = ak.fit(data, ak.Model("weibull", {"temp_C": own})).estimates
    assert found == pytest.approx(
        ak.fit(plain, ak.Model("weibull", {"temp_C": "linear"})).estimates
    )


def test_from_a_file_on_the_command_line(command, tmp_path):
    status, table, _ = command(
        "simulate",
        EXAMPLES / "own_distribution.toml",
        "--replicates",
        2000,
        "--seed",
        1,
        "--units",
        "400",
        "--json",
    )
    row = table["simulations"][0]["parameters"]["gamma"]
    assert status == 0
    assert row["mse"] == pytest.approx(row["asymptotic_variance"], rel=0.15)

    file = tmp_path / "mine.py"
    file.write_text(
        "import altkit as ak, sympy as sp\nprint(1)\nr = ak.Relation('r', sp.log(sp.Symbol('x')))"
    )
    fits = [
        command("fit", MOTOR, "--dist", "weibull", "--stress", f"temp_C:{relation}", "--json")[1]
        for relation in (f"{file}:r", "power")
    ]
    assert fits[0]["loglik"] == fits[1]["loglik"]
    status, _, error = command("fit", PALT, "--dist", file)
    assert status == 2
    assert "It defines none" in error


@pytest.mark.parametrize(("share", "lives"), [(0.3, (10, 1000)), (0.6, (100, 5))])
def test_a_mixture_reaches_its_highest_peak(share, lives):
    mixture = ak.Distribution("mixture", **MIXTURE)
    rng, size = np.random.default_rng(0), (20, 300)
    early, late = stats.expon(scale=lives[0]), stats.weibull_min(4, scale=lives[1])
    time = np.where(rng.random(size) < share, early.rvs(size, rng), late.rvs(size, rng))
    at_truth = np.log(share * early.pdf(time) + (1 - share) * late.pdf(time)).sum(axis=1)
    assert (ak.fit_batch({"time": time}, mixture).loglik > at_truth).all()


@pytest.mark.parametrize("rate", [1e-14, 1e-30, 1e9])
def test_typical_values_far_from_one_change_no_estimate(rate):
    own = ak.Distribution("own", survival=sp.exp(-a * t**b), parameters=BOTH, start={a: rate, b: 3})
    time = 5e4 * np.random.default_rng(0).weibull(3, 200)
    intercept, k = ak.fit({"time": time}, "weibull").estimates.values()
    expected = {"a": np.exp(-k * intercept), "b": k}
    assert ak.fit({"time": time}, own).estimates == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_narrow_component_is_not_taken_for_a_redundant_one():
    own = ak.Distribution("own", **MIXTURE, start={b: 0.05, shape: 3})
    values = {"intercept": 0, "a": 0.5, "b": 0.05, "shape": 3}
    density = (stats.expon.pdf(0.04) + stats.weibull_min.pdf(0.04, 3, scale=0.05)) / 2
    assert ak.likelihood({"time": [0.04]}, own, values).loglik == pytest.approx(np.log(density))


def test_quantiles_of_a_mixture_with_a_gap_between_its_peaks():
    survival = (sp.exp(-((t / scale) ** a)) + 4 * sp.exp(-((t / (20 * scale)) ** b))) / 5
    own = ak.Distribution("own", survival=survival, parameters={scale: "positive"} | BOTH)
    rng = np.random.default_rng(1)
    shapes, p = rng.uniform(0.5, 8, (2, 20_000)), rng.random(20_000)
    found = family_of(spec_of(ak.Model(own)).source).exposure(-np.log1p(-p), np.log(shapes))
    early, late = stats.weibull_min.cdf([found, found / 20], shapes)
    np.testing.assert_allclose((early + 4 * late) / 5, p, rtol=1e-9)


def test_a_mixture_keeps_its_digits_far_past_the_first_peak():
    survival = (sp.exp(-((t / scale) ** a)) + 4 * sp.exp(-((t / (1000 * scale)) ** b))) / 5
    own = ak.Distribution("own", survival=survival, parameters={scale: "positive"} | BOTH)
    time, failed, point = np.array([0.9, 700, 1100]), np.array([1, 1, 0]), np.array([0.1, 7, 3])

    def loglik(at):
        laws = stats.weibull_min(at[1:, None], scale=np.exp(at[0]) * np.array([[1], [1000]]))
        return np.log([0.2, 0.8] @ np.where(failed, laws.pdf(time), laws.sf(time))).sum()

    values = dict(zip(["intercept", "a", "b"], point, strict=True))
    found = ak.likelihood({"time": time, "status": failed}, own, values)
    assert found.loglik == pytest.approx(loglik(point), rel=1e-12)
    assert found.score == pytest.approx(gradient(loglik, point), rel=1e-6)


def test_a_runaway_in_a_hidden_scale_names_all_that_hold_it():
    hidden = ak.Distribution("own", survival=(1 + b * t) ** -(a / b), parameters=BOTH)
    with pytest.raises(ak.NoEstimateError, match="b runs to the edge of its range, 0"):
        ak.fit({"time": np.arange(10.0, 30)}, hidden)


def test_nested_complements_keep_their_digits_where_they_would_underflow():
    cdf = 1 - (1 - (1 - sp.exp(-t / scale)) ** a) ** b
    own = ak.Distribution("own", cdf=cdf, parameters={scale: "positive"} | BOTH)
    time, failed = [0.01, 9, 900, 2000, 1e-3, 2500], [1, 1, 1, 1, 0, 0]
    values = {"intercept": 0.1, "a": 1e4, "b": 1e-3}

    def loglik(intercept, a, b):
        total = 0
        for u, event in zip(np.array(time) / mp.exp(intercept), failed, strict=True):
            log_g = mp.log1p(-mp.exp(-u))
            log_rest = mp.log(-mp.expm1(a * log_g))
            total += b * log_rest + event * (
                mp.log(a * b) - intercept - u + (a - 1) * log_g - log_rest
            )
        return total

    found = ak.likelihood({"time": time, "status": failed}, own, values)
    wanted = mp_derivatives(loglik, values.values())
    for one, other in zip((found.loglik, found.score, found.information), wanted, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-8)


def test_a_life_bounded_by_parameters_is_right_on_both_sides_of_its_support():
    own = ak.Distribution(
        "own",
        cdf=((t - a) / b) ** shape,
        parameters=BOTH | {shape: "positive"},
        support=(a, a + b),
    )
    model, values = ak.Model(own, {"x": "linear"}), {"x": -0.5, "a": 2, "b": 3, "shape": 1.7}
    # Survivors before and in the support, failures, and intervals that overhang each end or both.
    data = {
        "lower": np.array([1, 2.5, 2.2, 3.9, 0, 0, 1, 3.5, 0.5]),
        "upper": np.array([np.nan, np.nan, 2.2, 3.9, 2.4, 9, 2.6, 8, 7]),
    }
    profile = {"start": [0, 3.0], "x": [0, 1]}

    def loglik(point):
        slope, low, width, power = point
        law = stats.powerlaw(power, low, width)
        return scipy_loglik(law, data, [0, 3.0], np.exp([0, slope]))

    def found(point):
        return ak.likelihood(data, model, dict(zip(values, point, strict=True)), profile=profile)

    point = list(values.values())
    assert found(point).loglik == pytest.approx(loglik(point), rel=1e-12)
    np.testing.assert_allclose(found(point).score, gradient(loglik, point), rtol=1e-7)
    slopes = gradient(lambda at: found(at).score, point)
    np.testing.assert_allclose(found(point).information, -slopes, rtol=1e-6)

    family, shapes = family_of(spec_of(model).source), np.log([1.5, 1.7])
    assert family.hazard(np.array([0.5, 1, 2.5, 7]), shapes).tolist() == [0, 0, np.inf, np.inf]
    p = np.array([0, 1e-9, 0.5, 1])
    with np.errstate(divide="ignore"):
        lives = family.exposure(-np.log1p(-p), shapes)
    np.testing.assert_allclose(lives, stats.powerlaw.ppf(p, 1.7, 1, 1.5), rtol=1e-12)


def test_a_declared_limit_is_named_in_the_verdict():
    own = ak.Distribution(
        "own", survival=(1 + b * t) ** -(a / b), parameters=BOTH, limit=(b, 0, "exponential")
    )
    with pytest.raises(ak.NoEstimateError, match=r"b falls.*exponential"):
        ak.fit({"time": np.arange(10.0, 30)}, own)


def test_distributions_from_the_literature_fit_plan_and_simulate(monkeypatch, capsys):
    folder = EXAMPLES.parent / "scripts" / "literature"
    monkeypatch.syspath_prepend(folder)
    status = runpy.run_path(str(folder / "__main__.py"))["main"](
        ["Kumaraswamy", "Nadarajah-Haghighi"]
    )
    assert (status, (log := capsys.readouterr().out).count("  ok")) == (0, 8), log


@pytest.mark.parametrize(("stated", "fixed"), [({}, {"intercept": 0}), ({"intercept": False}, {})])
def test_a_time_outside_a_known_support_is_refused_by_its_row(stated, fixed):
    own = ak.Distribution("own", cdf=t**a, parameters={a: "positive"}, support=(0, 1), **stated)
    with pytest.raises(ak.InputError, match=r"row 3 .* between 0 and 1"):
        ak.fit({"time": [0.2, 0.5, 1.4]}, own, fixed=fixed)
