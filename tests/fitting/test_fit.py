"""Fits against R's figures, closed forms and equivalent models."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import optimize, stats

import altkit as ak
from oracle import EXAMPLES, MOTOR, PALT, arrhenius, gradient

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

ARRHENIUS = ak.Model("weibull", {"temp_C": "arrhenius"})
USE = {"temp_C": 130}


@pytest.fixture
def motor():
    return pd.read_csv(MOTOR)


def values(mapping):
    return np.array(list(mapping.values()))


def same_fit(one, other, order=slice(None)):
    assert one.loglik == pytest.approx(other.loglik, rel=1e-12)
    np.testing.assert_allclose(values(one.estimates), values(other.estimates)[order], rtol=1e-9)
    np.testing.assert_allclose(values(one.se), values(other.se)[order], rtol=1e-6)


@pytest.mark.parametrize(
    ("dist", "loglik", "estimates", "se"),
    [  # survival::survreg 3.5-3
        (
            "weibull",
            -146.2542961,
            [-13.35300324, 0.8379390704, 3.072722511],
            [1.500572629, 0.05999784409, 0.6455300301],
        ),
        (
            "lognormal",
            -148.5373062,
            [-13.85750351, 0.8552581468, 0.5967874853],
            [2.179831336, 0.08662514385, 0.1090163819],
        ),
    ],
)
def test_motor_data_match_survreg(dist, loglik, estimates, se):
    fit = ak.fit(MOTOR, ak.Model(dist, {"temp_C": "arrhenius"}))
    assert fit.loglik == pytest.approx(loglik, abs=1e-7)
    np.testing.assert_allclose(values(fit.estimates), estimates, rtol=1e-8)
    np.testing.assert_allclose(fit.summary()["se"], se, rtol=1e-6)


def test_life_in_use():
    fit = ak.fit(MOTOR, ARRHENIUS)
    b10 = fit.quantile(0.1, USE)
    assert [b10.estimate, b10.lower, b10.upper] == pytest.approx(
        [22796.95046, 14063.69802, 36953.36389], rel=1e-6
    )
    narrow = fit.quantile(0.1, USE, level=0.5)
    assert np.log(narrow.upper / b10.estimate) == pytest.approx(
        stats.norm.ppf(0.75) * b10.se / b10.estimate
    )

    def log_hazard(x):
        return x[2] * (np.log(2e4) - x[0] - x[1] * arrhenius(130))

    point, found = values(fit.estimates), fit.reliability(2e4, USE)
    slope = gradient(log_hazard, point)
    ends = log_hazard(point) + np.array([0, 1, -1]) * 1.959964 * np.sqrt(
        slope @ fit.covariance @ slope
    )
    assert [found.estimate, found.lower, found.upper] == pytest.approx(
        np.exp(-np.exp(ends)), rel=1e-6
    )

    gap, factor = arrhenius(130) - arrhenius(190), fit.acceleration_factor({"temp_C": 190}, USE)
    energy = fit.summary().loc["temp_C", ["estimate", "lower", "upper"]].to_numpy(float)
    assert [factor.estimate, factor.lower, factor.upper] == pytest.approx(np.exp(gap * energy))


def test_a_fit_can_go_to_another_process():
    fit = ak.fit(MOTOR, ARRHENIUS)
    assert pickle.loads(pickle.dumps(fit)).to_dict(use=USE) == fit.to_dict(use=USE)


def test_real_step_stress_data():
    model = ak.Model("weibull", {"temp_K": "arrhenius_k"})
    fit = ak.fit(
        EXAMPLES / "step_solar_lighting.csv",
        model,
        profile=EXAMPLES / "step_solar_lighting_profile.csv",
    )
    assert fit.loglik == pytest.approx(-198.6387108, abs=1e-7)
    np.testing.assert_allclose(
        values(fit.estimates), [-7.699017583, 0.3618489303, 1.18121337], rtol=1e-5
    )


def test_exponential_closed_form():
    fit = ak.fit(
        {"time": [3, 5, 9, 20], "status": [1, 1, 1, 0], "count": [1, 2, 1, 6]}, "exponential"
    )
    assert fit.estimates["intercept"] == pytest.approx(np.log(142 / 4), rel=1e-12)
    assert fit.se["intercept"] == pytest.approx(0.5, rel=1e-6)


def test_every_form_of_data_gives_one_fit(motor):
    arrays = {name: column.to_numpy() for name, column in motor.items()}
    counted = motor.groupby(["time", "status", "temp_C"], as_index=False).sum()
    bounds = {
        "lower": motor.time,
        "upper": motor.time.where(motor.status == 1),
        "temp_C": motor.temp_C,
    }
    idle = pd.concat(
        [motor, pd.DataFrame({"time": [0, 9], "status": [0, 1], "count": [3, 0], "temp_C": 99})]
    )
    for data in (motor, pl.read_csv(MOTOR), arrays, counted, bounds, idle):
        same_fit(ak.fit(data, ARRHENIUS), ak.fit(MOTOR, ARRHENIUS))


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("model", ["weibull", "lognormal", "logistic_palt", "inverse_weibull_palt"])
def test_unit_of_time_and_order_of_rows_do_not_matter(model, factor):
    data = pd.read_csv(PALT)
    plain = ak.fit(data, model, switch_after=19)
    scaled = ak.fit(
        data.assign(time=data.time * factor).sample(frac=1, random_state=1), model, switch_after=19
    )
    assert scaled.loglik == pytest.approx(plain.loglik - 29 * np.log(factor), rel=1e-11)
    for field in ("estimate", "lower", "upper"):
        assert getattr(scaled.quantile(0.1), field) == pytest.approx(
            factor * getattr(plain.quantile(0.1), field), rel=1e-7
        )


@pytest.mark.parametrize(("origin", "unit"), [(0, 1e-12), (0, 1e12), (1e9, 1)])
def test_badly_scaled_stress(motor, origin, unit):
    model = ak.Model("weibull", {"temp_C": "linear"})
    moved = ak.fit(motor.assign(temp_C=origin + unit * motor.temp_C), model)
    found, wanted = (
        moved.quantile(0.1, {"temp_C": origin + unit * 130}),
        ak.fit(motor, model).quantile(0.1, USE),
    )
    assert [found.estimate, found.se] == pytest.approx([wanted.estimate, wanted.se], rel=1e-6)


def test_palt_is_two_steps():
    by_count = ak.fit(PALT, "weibull", switch_after=19)
    same_fit(by_count, ak.fit(PALT, "weibull", switch_at=3.8933))
    steps = ak.fit(
        PALT, ak.Model("weibull", {"x": "linear"}), profile={"start": [0, 3.8933], "x": [0, -1]}
    )
    assert by_count.loglik == pytest.approx(steps.loglik, rel=1e-12) == pytest.approx(-63.4443015)
    assert by_count.estimates["acceleration"] == pytest.approx(np.exp(steps.estimates["x"]))


def test_geometric_process_is_a_linear_relation(motor):
    data = motor.rename(columns={"temp_C": "stress"})
    named, general = (
        ak.fit(data, "weibull_geometric"),
        ak.fit(data, ak.Model("weibull", {"stress": "linear"})),
    )
    intercept, slope, shape = general.estimates.values()
    assert values(named.estimates) == pytest.approx([np.exp(intercept), shape, np.exp(-slope)])


def test_a_step_that_changes_nothing_is_constant_stress(motor):
    profile = pd.DataFrame(
        [(c, start, c) for c in (150, 170, 190, 220) for start in (0, 450, 2000)],
        columns=["group", "start", "temp_C"],
    )
    stepped = ak.fit(motor.rename(columns={"temp_C": "group"}), ARRHENIUS, profile=profile)
    same_fit(stepped, ak.fit(motor, ARRHENIUS))


@pytest.mark.parametrize(
    ("relation", "convert", "g"),
    [
        ("arrhenius_k", lambda c: c + 273.15, arrhenius),
        ("arrhenius_f", lambda c: 1.8 * c + 32, arrhenius),
        ("power", lambda c: c, np.log),
        ("logit", lambda c: c / 250, lambda c: np.log(c / (250 - c))),
        ("logit_percent", lambda c: c / 2.5, lambda c: np.log(c / (250 - c))),
    ],
)
def test_relations(motor, relation, convert, g):
    direct = ak.fit(
        motor.assign(temp_C=convert(motor.temp_C)), ak.Model("weibull", {"temp_C": relation})
    )
    same_fit(
        direct,
        ak.fit(motor.assign(temp_C=g(motor.temp_C)), ak.Model("weibull", {"temp_C": "linear"})),
    )


def test_eyring_is_arrhenius_for_time_times_kelvin(motor):
    eyring = ak.fit(motor, ak.Model("weibull", {"temp_C": "eyring"}))
    plain = ak.fit(motor.assign(time=motor.time * (motor.temp_C + 273.15)), ARRHENIUS)
    assert values(eyring.estimates) == pytest.approx(values(plain.estimates), rel=1e-9)
    for interval in ("wald", "profile"):
        wanted = plain.quantile(0.1, USE, interval=interval).lower / 403.15
        assert eyring.quantile(0.1, USE, interval=interval).lower == pytest.approx(wanted, rel=1e-6)


def test_factors_interactions_and_a_relation_on_the_shape():
    rng = np.random.default_rng(3)
    volts, maker = rng.choice([1.0, 2, 4], 300), rng.choice(["b", "a", "c"], 300)
    terms = np.c_[np.ones(300), np.log(volts), maker == "b", maker == "c"]
    terms = np.c_[terms, terms[:, 2:] * np.log(volts)[:, None]]

    def law(x):
        return stats.weibull_min(x[6] * np.exp(x[7] * volts), scale=np.exp(terms @ x[:6]))

    time = law(np.array([3, -1, 0.4, -0.3, 0.2, 0, 1.5, 0.1])).rvs(random_state=rng)
    model = ak.Model(
        "weibull",
        {"v": "power", "maker": "categorical"},
        interactions=[("v", "maker")],
        shape_stress={"shape": {"v": "linear"}},
    )
    fit = ak.fit({"time": time, "v": volts, "maker": maker}, model)
    assert list(fit.estimates) == [
        "intercept",
        "v",
        "maker[b]",
        "maker[c]",
        "v:maker[b]",
        "v:maker[c]",
        "shape",
        "shape~v",
    ]
    point = values(fit.estimates)
    assert fit.loglik == pytest.approx(law(point).logpdf(time).sum(), rel=1e-12)
    np.testing.assert_allclose(gradient(lambda x: law(x).logpdf(time).sum(), point), 0, atol=1e-6)
    row = np.flatnonzero((volts == 2) & (maker == "c"))[0]
    assert fit.quantile(0.3, {"v": 2, "maker": "c"}).estimate == pytest.approx(
        law(point).ppf(0.3)[row]
    )


@pytest.mark.parametrize(
    ("model", "fixed"),
    [
        ("weibull", {"shape": 2.0}),
        ("weibull", {"intercept": 1.0, "acceleration": 3.0}),
        ("logistic_palt", {"mu": 4.0}),
        ("logistic_palt", {"mu": -1.0, "beta": 2.0}),
        ("inverse_weibull_palt", {"lambda": 3.0}),
        ("inverse_weibull_palt", {"lambda": 3.0, "alpha": 1.0}),
    ],
)
def test_fixed_parameters(model, fixed):
    fit = ak.fit(PALT, model, switch_after=19, fixed=fixed)
    at = ak.likelihood(PALT, model, fit.estimates, switch_after=19)
    free = np.array([name not in fixed for name in at.names])
    assert {name: fit.estimates[name] for name in fixed} == fixed
    assert fit.loglik == pytest.approx(at.loglik, rel=1e-11)
    np.testing.assert_allclose(at.score[free], 0, atol=1e-7)
    wanted = np.linalg.inv(at.information[free][:, free])
    np.testing.assert_allclose(fit.covariance[free][:, free], wanted, rtol=1e-5)
    assert np.isnan(values(fit.se)[~free]).all()


def test_a_known_activation_energy_needs_one_level_only(motor):
    one = motor[motor.temp_C == 170]
    held, alone = (
        ak.fit(one, ARRHENIUS, fixed={"temp_C": 0.8}),
        ak.fit(one.drop(columns="temp_C"), "weibull"),
    )
    wanted = alone.quantile(0.1).lower * np.exp(0.8 * (arrhenius(130) - arrhenius(170)))
    assert held.quantile(0.1, USE).lower == pytest.approx(wanted, rel=1e-6)


def test_everything_fixed_gives_the_likelihood():
    point = {"intercept": -13.0, "temp_C": 0.82, "shape": 2.5}
    fit = ak.fit(MOTOR, ARRHENIUS, fixed=point)
    assert fit.loglik == pytest.approx(ak.likelihood(MOTOR, ARRHENIUS, point).loglik)
    assert fit.quantile(0.1, USE, interval="profile").se == 0


@pytest.mark.parametrize("seed", range(20))
def test_heavy_censoring_and_extreme_shapes(seed):
    """Against the Weibull's profile equation, which has one root."""
    rng = np.random.default_rng(seed)
    shape, scale, failures = 10 ** rng.uniform(-1, 3), 10 ** rng.uniform(-8, 8), rng.integers(2, 9)
    hazard = np.cumsum(rng.exponential(size=failures + 1)) / 1e6
    y, count = np.log(hazard) / shape, np.r_[np.ones(failures), 1e6]
    z = shape * (y - y[-1])

    def equation(k):
        return 1 / k + z[:-1].mean() - np.average(z, weights=count * np.exp(k * z))

    fit = ak.fit({"time": scale * np.exp(y), "status": count == 1, "count": count}, "weibull")
    assert fit.estimates["shape"] == pytest.approx(
        shape * optimize.brentq(equation, 1e-3, 1e4), rel=1e-7
    )


def test_standardised_residuals(motor):
    fit = ak.fit(motor, ak.Model("lognormal", {"temp_C": "arrhenius"}))
    intercept, energy, sigma = fit.estimates.values()
    z = (np.log(motor.time) - intercept - energy * arrhenius(motor.temp_C)) / sigma
    np.testing.assert_allclose(fit.residuals()["standardised"], z, rtol=1e-9)
    assert ak.fit(motor, ARRHENIUS).residuals()["cox_snell"].sum() == pytest.approx(17)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda d: d.assign(temp_C=d.temp_C + 273.15).rename(columns={"temp_C": "T"}),
            "looks like kelvin",
        ),
        (lambda d: d.rename(columns={"temp_C": "T (K)"}), "looks like kelvin"),
        (lambda d: d.rename(columns={"temp_C": "temp_F"}), "use arrhenius_f"),
        (lambda d: d.assign(temp_C=400 - d.temp_C), "Life rises with stress"),
        (lambda d: d[d.time != 408].iloc[14:], "very few failures"),
    ],
)
def test_warnings(motor, change, words):
    data = change(motor)
    with pytest.warns(ak.AltkitWarning, match=words) as caught:
        fit = ak.fit(data, ak.Model("weibull", {data.columns[-1]: "arrhenius"}))
    assert any(words in warning for warning in fit.warnings)
    assert caught[0].filename == __file__


def test_fractions_given_as_percentages_warn(motor):
    data = motor.assign(RH=motor.temp_C / 250).drop(columns="temp_C")
    with pytest.warns(ak.AltkitWarning, match="looks like a fraction"):
        ak.fit(data, ak.Model("weibull", {"RH": "logit_percent"}))
    assert not ak.fit(
        data.assign(RH=100 * data.RH), ak.Model("weibull", {"RH": "logit_percent"})
    ).warnings


def test_groups_under_one_profile_warn():
    data = {"time": np.random.default_rng(1).weibull(2, 40), "group": ["a", "b"] * 20}
    model, profile = ak.Model("weibull", {"volts": "power"}), {"start": [0, 1], "volts": [1, 2]}
    with pytest.warns(ak.AltkitWarning, match="2 groups and the profile has no column"):
        ak.fit(data, model, profile=profile)
    assert "groups" not in str(
        ak.fit(data | {"group": ["a"] * 40}, model, profile=profile).warnings
    )


@pytest.mark.filterwarnings("error")
def test_only_a_far_extrapolation_warns():
    fit = ak.fit(MOTOR, ARRHENIUS)
    fit.quantile(0.1, USE)
    with pytest.warns(ak.AltkitWarning, match="far extrapolation"):
        fit.quantile(0.1, {"temp_C": 25})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ak.Model("weibul"), "Did you mean 'weibull'"),
        (lambda: ak.Model("weibull", {"x": "arhenius"}), "Did you mean 'arrhenius'"),
        (lambda: ak.fit(PALT, "logistic_palt"), "needs the switch"),
        (lambda: ak.fit(PALT, "weibull", switch_after=30), "has 29 failures"),
        (lambda: ak.fit(PALT, "weibull", switch_after=2.5), "whole number"),
        (lambda: ak.fit(MOTOR, ARRHENIUS, switch_at=9), "no stress column"),
        (lambda: ak.fit(MOTOR, ARRHENIUS, fixed={"shape": 0}), "fixed.shape must be"),
        (lambda: ak.fit(MOTOR, ak.Model("weibull", {"temp_C": "logit"})), "row 2: temp_C is 150"),
        (
            lambda: ak.fit(
                {"time": [1, 2], "shape": [1, 2]}, ak.Model("weibull", {"shape": "power"})
            ),
            "Rename",
        ),
        (
            lambda: ak.fit(
                PALT, "burr_constant_stress", profile={"start": [0, 1], "stress": [1, 2]}
            ),
            "acts on a shape",
        ),
        (lambda: ak.fit(MOTOR, ARRHENIUS).quantile(0.1), "give a value for temp_C"),
        (lambda: ak.fit(MOTOR, ARRHENIUS).quantile(10, USE), "fraction failed"),
        (lambda: ak.fit(MOTOR, ARRHENIUS).quantile(0.1, {"temp_C": -300}), "above -273.15"),
        (lambda: ak.fit(MOTOR, ARRHENIUS).summary(level=95), "such as 0.95"),
        (lambda: ak.fit(PALT, "normal").quantile(1e-9), "below time zero"),
    ],
)
def test_wrong_calls(call, words):
    with pytest.raises(ak.InputError, match=words):
        call()
