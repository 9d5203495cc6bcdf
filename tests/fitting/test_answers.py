"""Life in use from a fit: scale, mean, failure rate, age, duty cycles, and their bounds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import altkit as ak
from altkit._fitting.result import fitted_of
from altkit._inference.constrained import constrained
from altkit._inference.fitted import Solved
from altkit._inference.profiles import profile_bounds
from altkit._solving.replay import Replay
from altkit._solving.solver import solve
from altkit._targets.questions import Questions
from altkit._targets.target import Target
from oracle import MOTOR

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

ARRHENIUS, USE = ak.Model("weibull", {"temp_C": "arrhenius"}), {"temp_C": 130}
DAY = {"duration": [8, 16], "temp_C": [150, 110]}
DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.fixture(scope="module")
def motor():
    return ak.fit(MOTOR, ARRHENIUS)


def above_use(celsius):
    return 11604.518 * (1 / (np.asarray(celsius) + 273.15) - 1 / 403.15)


def greatest_loglik(scale_in_use, data):
    """Over the energy and the shape, where a function of them gives the scale at 130 degrees."""
    time, failed, x = data.time.to_numpy(), data.status.to_numpy(), above_use(data.temp_C)

    def loss(point):
        energy, shape = point[0], np.exp(point[1])
        z = shape * (np.log(time / scale_in_use(energy, shape)) - energy * x)
        return -np.sum(failed * (z + np.log(shape / time)) - np.exp(z))

    close = {"xatol": 1e-7, "fatol": 1e-10}
    return -optimize.minimize(loss, [0.8, 1.1], method="Nelder-Mead", options=close).fun


def in_a_day(energy, time):
    """The time at 130 degrees that is worth a time under DAY."""
    hot, cool = np.exp(-energy * above_use([150, 110]))
    days, rest = divmod(time, 24)
    return (8 * days + min(rest, 8)) * hot + (16 * days + max(rest - 8, 0)) * cool


B10 = -np.log(0.9)
PROFILED = {
    "scale": (lambda f, **k: f.scale(USE, **k), lambda v, e, b: v),
    "mean": (lambda f, **k: f.mean(USE, **k), lambda v, e, b: v / special.gamma(1 + 1 / b)),
    "rate": (
        lambda f, **k: f.hazard(9000, USE, **k),
        lambda v, e, b: (b * 9000 ** (b - 1) / v) ** (1 / b),
    ),
    "aged reliability": (
        lambda f, **k: f.reliability(5e3, USE, age=2e4, **k),
        lambda v, e, b: ((2.5e4**b - 2e4**b) / -np.log(v)) ** (1 / b),
    ),
    "remaining life": (
        lambda f, **k: f.quantile(0.1, USE, age=2e4, **k),
        lambda v, e, b: (((2e4 + v) ** b - 2e4**b) / B10) ** (1 / b),
    ),
    "duty cycle": (
        lambda f, **k: f.quantile(0.1, use_profile=DAY, **k),
        lambda v, e, b: in_a_day(e, v) / B10 ** (1 / b),
    ),
}


@pytest.mark.parametrize("name", PROFILED)
def test_profile_bounds_against_scipy(motor, name):
    ask, scale = PROFILED[name]
    found, data = ask(motor, interval="profile"), pd.read_csv(MOTOR)
    assert found.lower < found.estimate < found.upper
    for value, drop in [(found.estimate, 0), (found.lower, DROP), (found.upper, DROP)]:
        height = greatest_loglik(lambda e, b, v=value: scale(v, e, b), data)
        assert motor.loglik - height == pytest.approx(drop, abs=1e-5)


def test_wald_bounds_against_the_delta_method(motor):
    def log_mean(p):
        return p[0] + p[1] * 11604.518 / 403.15 + special.gammaln(1 + 1 / p[2])

    point = np.array(list(motor.estimates.values()))
    slope = optimize.approx_fprime(point, log_mean, 1e-7)
    reach = stats.norm.ppf(0.975) * np.sqrt(slope @ motor.covariance @ slope)
    found = motor.mean(USE)
    wanted = np.exp(log_mean(point) + np.array([-reach, 0, reach]))
    assert [found.lower, found.estimate, found.upper] == pytest.approx(wanted, rel=1e-6)


@dataclass(frozen=True, eq=False)
class Disguised(Target):
    """A target that the engine does not recognise."""

    target: Target

    def of(self, theta):
        return self.target.of(theta)


@pytest.mark.parametrize("fixed", [None, {"temp_C": 0.8}])
def test_the_general_constrained_fit_matches_the_engines_in_many_data_sets(fixed):
    (part,) = fitted_of(ak.fit(MOTOR, ARRHENIUS, fixed=fixed)).parts
    problem = Replay(part.observed, part.theta).draw(1, 0, 40)
    many = [Solved(problem, solve(problem))]
    assert not many[0].fits.verdict.any()
    for target in Questions.of(USE, 0.1, 1e4).targets([part.structure]):
        value = target.evaluate(part.theta)[0] + np.linspace(-0.6, 0.6, 40)
        engine, general = (constrained(many, t, value) for t in (target, Disguised("", target)))
        assert general.found.all()
        assert general.loglik == pytest.approx(engine.loglik, abs=1e-8)
        rough = constrained(many, Disguised("", target), value, rough=True)
        assert rough.loglik == pytest.approx(engine.loglik, abs=2e-3)
        ends = profile_bounds(many, [target, Disguised("", target)], 1.96).ends
        assert ends[:, 1] == pytest.approx(ends[:, 0], abs=1e-5)


def test_a_mean_that_is_infinite_or_may_be(command, tmp_path):
    shares = (np.arange(60) + 0.5) / 60
    heavy = pd.DataFrame({"time": stats.lomax.ppf(shares, 0.7)})
    assert ak.fit(heavy, "lomax").mean() == ak.Estimate(np.inf, None, None, None)
    heavy.to_csv(path := tmp_path / "heavy.csv", index=False)
    mean = command("fit", path, "--dist", "lomax", "--json")[1]["mean"]
    assert (mean["estimate"], mean["infinite"]) == (None, True)
    assert "infinite" in command("fit", path, "--dist", "lomax")[1]

    fit = ak.fit({"time": stats.lomax.ppf(shares, 1.3)}, "lomax")
    assert fit.summary(interval="profile").lower["alpha"] < 1 < fit.estimates["alpha"]
    with pytest.warns(ak.AltkitWarning, match="do not rule out that the mean life is infinite"):
        fit.mean()
    found = fit.mean(interval="profile")
    assert found.open == ("upper",)
    assert found.lower < found.estimate


@pytest.mark.parametrize("interval", ["wald", "profile", "bootstrap"])
def test_a_one_sided_bound_is_the_cautious_end_of_a_two_sided_interval(motor, interval):
    asked = {"use": USE, "quantiles": 0.1, "times": 1e4, "hazard": 1e4, "interval": interval}
    asked["replicates"] = 200
    both = motor.to_dict(level=0.8, **asked)
    for bound, other in ("lower", "upper"), ("upper", "lower"):
        one = motor.to_dict(level=0.9, bound=bound, **asked)
        for key, kept, dropped in [
            ("quantiles", bound, other),
            ("reliability", bound, other),
            ("hazard", other, bound),
        ]:
            assert one[key][0][kept] == pytest.approx(both[key][0][kept])
            assert (one[key][0][dropped], one[key][0]["open"]) == (None, [])
    below_half = motor.to_dict(level=0.1, bound="lower", **asked)
    assert below_half["mean"]["lower"] == pytest.approx(both["mean"]["upper"])


def test_several_uses_are_each_alone(command, motor):
    words = ["fit", MOTOR, "--dist", "weibull", "--stress", "temp_C:arrhenius", "--json"]
    found = command(*words, "--use", "temp_C=130", "--use", "temp_C=140", "--hazard", 100)[1]
    assert found == motor.to_dict(use={"temp_C": [130, 140]}, hazard=100)
    assert found["uses"][1] == motor.to_dict(use={"temp_C": 140}, hazard=100)["uses"][0]
    assert found["mean"] == found["uses"][0]["mean"]
    with pytest.raises(ak.InputError, match="to_dict"):
        motor.mean({"temp_C": [130, 140]})


def test_a_flat_duty_cycle_is_constant_stress(motor):
    asked = {"quantiles": 0.1, "times": 1e4, "hazard": 1e4, "age": 500}
    flat = motor.to_dict(use_profile={"duration": [3, 9e4], "temp_C": [130, 130]}, **asked)
    steady = motor.to_dict(use=USE, **asked)
    for key in "scale", "mean", "mean_remaining", "quantiles", "reliability", "hazard":
        one, other = (np.ravel(made[key])[0] for made in (flat, steady))
        assert [one["lower"], one["upper"]] == pytest.approx([other["lower"], other["upper"]])


@pytest.mark.parametrize(
    ("model", "asked", "says"),
    [
        (ARRHENIUS, {"use": USE}, "one place or the other"),
        ("weibull", {}, "model with stress"),
        (ak.Model("weibull", shape_stress={"shape": {"temp_C": "linear"}}), {}, "stretches time"),
        (
            ARRHENIUS,
            {"use_profile": {"duration": [1, 1], "temp_C": [9, -300]}},
            "row 2.*temp_C is -300",
        ),
    ],
)
def test_wrong_duty_cycles(model, asked, says):
    with pytest.raises(ak.InputError, match=says):
        ak.fit(MOTOR, model).mean(**{"use_profile": DAY} | asked)


def test_units_follow_the_answers(command, tmp_path):
    pd.read_csv(MOTOR).rename(columns={"time": "Hours"}).to_csv(
        path := tmp_path / "m.csv", index=False
    )
    words = [
        "fit",
        path,
        "--dist",
        "weibull",
        "--stress",
        "temp_C:arrhenius",
        "--use",
        "temp_C=130",
    ]
    assert "is 22,797 hours (95% Wald bounds: 14,064 to 36,953 hours)." in command(*words)[1]
    assert "is 6,642.1 FIT" in command(*words, "--hazard", 15800)[1]
    found = command(*words, "--hazard", 15800, "--json")[1]
    assert found["time_unit"] == "hours"
    assert found["hazard"][0]["fit"]["upper"] == pytest.approx(1e9 * found["hazard"][0]["upper"])
    assert found["parameters"]["temp_C"]["unit"] == "eV"


def test_a_plain_weibull_says_eta_and_beta():
    time = stats.weibull_min.rvs(2, scale=500, size=40, random_state=1)
    beta, _, eta = stats.weibull_min.fit(time, floc=0)
    text = repr(ak.fit({"time": time}, "weibull"))
    assert f"The characteristic life (eta) is {eta:.5g} " in text
    assert f"The shape (beta) is {beta:.5g} " in text
    assert ak.fit({"time": time}, "weibull", fixed={"scale": 450}).scale().lower == pytest.approx(
        450
    )


NONE_FAILED = {
    "time": [400, 650, 900],
    "status": [0, 0, 0],
    "count": [3, 4, 5],
    "temp_C": [125, 125, 150],
}


@pytest.mark.parametrize("shape", [0.4, 2, 60])
def test_weibayes(shape):
    fit = ak.fit(NONE_FAILED, "weibull", fixed={"shape": shape}, bound="lower")
    total = np.dot(NONE_FAILED["count"], np.array(NONE_FAILED["time"], float) ** shape)
    eta = (total / -np.log(0.1)) ** (1 / shape)
    assert fit.scale(level=0.9) == ak.Estimate(None, None, pytest.approx(eta, rel=1e-10), None)
    assert fit.reliability(eta / 2, level=0.9).lower == pytest.approx(np.exp(-(0.5**shape)))
    assert fit.hazard(eta, level=0.9).upper == pytest.approx(shape / eta)
    assert (fit.status, np.isnan(fit.estimates["intercept"])) == ("no_maximum", True)


def test_the_chi_squared_rate_with_no_failures():
    model = ak.Model("exponential", {"temp_C": "arrhenius"})
    fit = ak.fit(NONE_FAILED, model, fixed={"temp_C": 0.7}, bound="lower")
    factors = np.exp(-0.7 * above_use(NONE_FAILED["temp_C"]))
    hours = np.sum(factors * NONE_FAILED["time"] * NONE_FAILED["count"])
    assert fit.hazard(1, USE, level=0.6).upper == pytest.approx(
        stats.chi2.ppf(0.6, 2) / (2 * hours)
    )
    assert fit.acceleration_factor({"temp_C": 150}, USE).estimate == pytest.approx(factors[2])
    with pytest.raises(ak.InputError, match="no upper"):
        fit.mean(USE, bound="upper")
    with pytest.raises(ak.InputError, match="no failures"):
        fit.residuals()


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"bound": "lower"}, "--fix temp_C=VALUE --fix shape=VALUE"),
        ({"fixed": {"temp_C": 0.7, "shape": 2}}, "give --bound lower"),
    ],
)
def test_no_failures_and_no_bound_says_what_to_do(given, says):
    with pytest.raises(ak.NoEstimateError, match=says):
        ak.fit(NONE_FAILED, ARRHENIUS, **given)


def test_a_defective_fraction_has_no_mean_and_no_high_quantiles():
    time = stats.weibull_min.ppf((np.arange(30) + 0.5) / 30, 2, scale=10)
    data = {"time": [*time, 100], "status": [1] * 30 + [0], "count": [1] * 30 + [170]}
    fit = ak.fit(data, ak.Model("weibull", defective=True))
    made = fit.to_dict(quantiles=[0.2, 0.05], age=5)
    assert all(
        row["infinite"] for row in (made["quantiles"][0], made["mean"], made["mean_remaining"])
    )
    assert any("quantile(0.2) does not exist" in warning for warning in made["warnings"])
    _, shape, share = fit.estimates.values()
    wanted = stats.weibull_min.ppf(0.05 / share, shape, scale=fit.scale().estimate)
    assert fit.quantile(0.05).estimate == pytest.approx(wanted)
    assert fit.quantile(0.14, interval="profile").open == ("upper",)


def test_life_with_a_threshold():
    time = 50 + stats.weibull_min.ppf((np.arange(80) + 0.5) / 80, 2.5, scale=20)
    fit = ak.fit({"time": time}, ak.Model("weibull", threshold=True))
    shape, start, scale = stats.weibull_min.fit(time, 2.5, loc=50, scale=20)
    made = fit.to_dict(times=40, hazard=40, age=10)
    assert made["threshold"]["estimate"] == pytest.approx(start, rel=1e-4)
    mean = stats.weibull_min.mean(shape, start, scale)
    assert [made[key]["estimate"] for key in ("mean", "mean_remaining")] == pytest.approx(
        [mean, mean - 10]
    )
    assert (made["reliability"][0]["estimate"], made["hazard"][0]["estimate"]) == (1, 0)
    assert made["reliability"][0]["lower"] is None
