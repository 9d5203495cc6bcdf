"""Ramps, periods and logs: exposure against mpmath and closed forms, and what is refused."""

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import expi

import altkit as ak
from altkit._models.structure import structure_of
from altkit._protocol.exposure import Exposure
from altkit._protocol.path import Path
from oracle import MOTOR, gradient, search
from protocol.written import Life, Stress

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

POWER, HEAT = ak.Model("weibull", {"v": "power"}), ak.Model("weibull", {"temp_C": "arrhenius"})
RATES = np.array([0.05, 0.2])
FROM_ZERO = {"group": [0, 0, 1, 1], "start": [0, 900, 0, 900], "v": [0, 45, 0, 180]}


def ramp_tests(power, sets, seed=1):
    """Two groups of 15 Weibull units, of which the slower have about half failed by time 900."""
    group, scale = np.repeat([0, 1], 15), 900 * 45**power / (power + 1)
    lives = np.random.default_rng(seed).weibull(1.7, (sets, 30)) * scale
    time = ((power + 1) * lives / RATES[group] ** power) ** (1 / (power + 1))
    return {"time": np.minimum(time, 900), "status": time < 900, "group": group}


def one_of(tests, index):
    return {name: column[index] if column.ndim == 2 else column for name, column in tests.items()}


def written_loglik(x, time, status, group):
    life = Life(stats.weibull_min(np.exp(x[2])), np.exp(x[0]), -x[1])
    ramps = [Stress(((0, 0), (900, 900 * rate)), ramp=True) for rate in RATES]
    rows = np.array([time, time, status, 1 + 0 * time, 0 * time])
    return sum(
        life.loglik(ramp, *own[:2], own[2] == 1, *own[3:])
        for g, ramp in enumerate(ramps)
        for own in [rows[:, group == g]]
    )


@pytest.mark.parametrize("power", [0.2, 3.4, 30])
def test_exposure_from_zero_its_gradient_and_its_inverse(power):
    path, time = Path({"v": np.zeros(1)}, rate={"v": RATES[:1]}), np.array([1e-3, 1, 100, 5e4])
    exposure = Exposure(structure_of(POWER, False, ()), np.array([14, -power, 0.5]), path)
    exact = np.exp(-14) * (0.05 * time) ** power * time / (power + 1)
    slope = -exact * np.array([1 + 0 * time, np.log(0.05 * time) - 1 / (power + 1), 0 * time])
    assert exposure.at(time)[0] == approx(exact, rel=1e-10, abs=0)
    assert exposure.at(time)[1] == approx(slope.T, rel=1e-10, abs=0)
    assert exposure.time(exact) == approx(time, rel=1e-10)


def test_exposure_of_a_cycle_for_many_thetas():
    structure = structure_of(ak.Model("weibull", {"T": "eyring"}), False, ())
    start, rate = np.array([0, 0.5, 2.0]), np.array([250, 0, -125.0])
    path = Path({"T": np.array([25, 150, 150.0])}, start, rate={"T": rate}, period=3)
    thetas = np.array([[-20, 0.8, 0], [3, -0.1, 0], [-40, 1.5, 0]])

    def exact(theta, until):
        def pace(t):
            kelvin = 273.15 + min(25 + 250 * t, 150, 400 - 125 * t)
            return kelvin * mp.exp(-theta[0] - theta[1] * 11604.518 / kelvin)

        return float(mp.quad(pace, [t for t in (0, 0.25, 0.5, 2) if t < until] + [until]))

    wanted = [1000 * exact(theta, 3) + exact(theta, 2.25) for theta in thetas]
    exposure = Exposure(structure, thetas, path)
    assert exposure.value(3002.25) == approx(wanted, rel=1e-10)
    assert exposure.time(np.array(wanted)) == approx(3002.25, rel=1e-10)


@pytest.mark.parametrize("power", [0.6, 3.4, 25])
def test_ramps_from_zero_reach_the_maximum_alone_and_in_a_batch(power):
    tests = ramp_tests(power, 5)
    batch = ak.fit_batch(tests, POWER, profile=FROM_ZERO, ramp=True)
    for index, (intercept, slope, shape) in enumerate(batch.estimates):
        x, data = [intercept, slope, np.log(shape)], one_of(tests, index)
        assert batch.loglik[index] == approx(written_loglik(x, **data), abs=3e-8)
    assert gradient(lambda x, data=data: written_loglik(x, **data), x) == approx(0, abs=1e-4)
    fit = ak.fit(data, POWER, profile=FROM_ZERO, ramp=True)
    assert [*fit.estimates.values()] == approx(batch.estimates[-1], rel=1e-7)
    assert [*fit.se.values()] == approx(batch.se[-1], rel=1e-6)
    alone = ak.fit_batch(data, POWER, profile=FROM_ZERO, ramp=True)
    assert (alone.estimates[0] == batch.estimates[-1]).all()


def test_a_profile_interval_under_ramps_is_right_at_its_ends():
    data = one_of(ramp_tests(3.4, 1), 0)
    fit = ak.fit(data, POWER, profile=FROM_ZERO, ramp=True)
    found = fit.to_dict(interval="profile")["parameters"]["v"]
    for end in found["lower"], found["upper"]:
        height = search(
            lambda x, v=end: written_loglik([x[0] - 3.4 * v, v, x[1]], **data), [[5, 0.5]], {}
        )
        assert 2 * (fit.loglik - height) == approx(stats.chi2(1).ppf(0.95), abs=1e-4)


@pytest.mark.parametrize("period", [None, 7.0])
def test_a_long_log_is_summarised_without_loss(period):
    rng, length = np.random.default_rng(2), period or 1000.0
    start = np.linspace(0, length, 3001)
    celsius = 110 + 40 * np.sin(start / length * 11) + rng.normal(0, 2, len(start))
    time, values = rng.uniform(1, 999, 25), {"intercept": -15.0, "temp_C": 0.7, "shape": 1.0}

    def primitive(kelvin, b=0.7 * 11604.518):  # of exp(-b / kelvin)
        return kelvin * np.exp(-b / kelvin) + b * expi(-b / kelvin)

    def exposure(t):
        points = np.append(start[start < t], t)
        kelvin = np.interp(points, start, celsius) + 273.15
        return np.exp(15) * np.diff(primitive(kelvin)) / np.diff(kelvin) @ np.diff(points)

    kelvin = np.interp(time % length, start, celsius) + 273.15
    used = sum(t // length * exposure(length) + exposure(t % length) for t in time)
    profile = {"start": start, "temp_C": celsius}
    found = ak.likelihood({"time": time}, HEAT, values, profile=profile, ramp=True, period=period)
    assert found.loglik == approx((15 - 0.7 * 11604.518 / kelvin).sum() - used, abs=1e-9 * used)


def test_a_flat_ramp_and_a_flat_cycle_are_constant_stress():
    rows, levels = np.genfromtxt(MOTOR, delimiter=",", names=True), [150, 170, 190, 220]
    data = {"time": rows["time"], "status": rows["status"], "group": rows["temp_C"]}
    profile = {"group": levels * 2, "start": np.repeat([0, 70], 4), "temp_C": levels * 2}
    plain = ak.fit(MOTOR, HEAT)
    for moves in {"ramp": True}, {"period": 99}, {"ramp": True, "period": 70}:
        fit = ak.fit(data, HEAT, profile=profile, **moves)
        assert (fit.estimates, fit.se) == (approx(plain.estimates), approx(plain.se))


def test_repeated_steps_are_the_steps_written_out():
    data, values = {"time": [0.3, 1.0, 2.0, 2.5, 6.1]}, {"intercept": 2, "v": -2, "shape": 1.3}
    cycle = ak.likelihood(data, POWER, values, profile={"start": [0, 1], "v": [1, 3]}, period=2)
    steps = ak.likelihood(data, POWER, values, profile={"start": range(8), "v": [1, 3] * 4})
    assert (cycle.loglik, cycle.score) == (approx(steps.loglik), approx(steps.score))
    assert cycle.information == approx(steps.information)


def test_one_ramp_from_zero_needs_a_known_shape():
    data = {name: column[15:] for name, column in one_of(ramp_tests(3.4, 1), 0).items()}
    given = {"profile": {"group": [1, 1], "start": [0, 900], "v": [0, 180]}, "ramp": True}
    with pytest.raises(ak.NoEstimateError, match="not_identifiable: One ramp from zero"):
        ak.fit(data, POWER, **given)
    assert ak.fit_batch(data, POWER, **given).status == ["not_identifiable"]
    shape = ak.fit({"time": data["time"]}, "weibull").estimates["shape"]
    assert ak.fit(data, POWER, fixed={"shape": 1.7}, **given).estimates["v"] == approx(
        1 - shape / 1.7
    )


def test_an_exposure_that_cannot_be_integrated_gives_no_number():
    data, values = one_of(ramp_tests(3.4, 1), 0), {"intercept": 9, "v": 1.1, "shape": 0.2}
    with pytest.raises(ak.NoEstimateError, match="cannot be integrated"):
        ak.likelihood(data, POWER, values, profile=FROM_ZERO, ramp=True)


@pytest.mark.parametrize(
    ("profile", "options", "message"),
    [
        ("0,5\n10,-1\n20,5", ["--ramp"], "profile.csv, row 3: v is -1"),
        ("0,5\n10,0\n20,0\n30,5", ["--ramp"], "profile.csv, row 3: v is 0"),
        ("0,5\n10,0", ["--period", 20], "profile.csv, row 3: v is 0"),
        ("0,0\n5,9\n12,0", ["--ramp"], "data.csv, row 4: the unit outlasts its profile"),
        ("0,1\n5,9", ["--ramp", "--acts-on", "hazard"], "hazard cannot be combined with a ramp"),
        ("0,1\n5,9", ["--ramp", "--shape-stress", "shape:v:linear"], "acts on a shape"),
        ("0,1\n5,9", ["--period", 0], "period must be a time above 0"),
        (None, ["--ramp"], "--ramp needs --profile"),
    ],
)
def test_what_cannot_be_followed_is_refused(profile, options, message, command, tmp_path):
    (tmp_path / "data.csv").write_text("time\n4\n11\n15\n")
    (tmp_path / "profile.csv").write_text(f"start,v\n{profile}\n")
    options = options + ["--profile", tmp_path / "profile.csv"] * bool(profile)
    model = "--dist", "weibull", "--stress", "v:power"
    status, _, error = command("fit", tmp_path / "data.csv", *model, *options)
    assert status == 2
    assert message in error


def test_a_ramp_from_zero_under_a_relation_that_runs_away_there():
    data = one_of(ramp_tests(3.4, 1), 0)
    fit = ak.fit(data, ak.Model("exponential", {"v": "reciprocal"}), profile=FROM_ZERO, ramp=True)
    time, (intercept, slope) = data["time"], fit.estimates.values()
    barrier = slope / (RATES[data["group"]] * time)
    used = np.exp(-intercept) * time * (np.exp(-barrier) + barrier * expi(-barrier))
    assert fit.loglik == approx(-(intercept + barrier) @ data["status"] - used.sum(), abs=1e-8)


def test_many_flat_steps_are_summarised_without_loss():
    rng = np.random.default_rng(5)
    start, volts, time = np.arange(6000.0), rng.uniform(5, 30, 6000), rng.uniform(1, 7000, 20)
    values, life = {"intercept": 17, "v": -3, "shape": 2}, Life(stats.weibull_min(2), np.exp(17), 3)
    found = ak.likelihood({"time": time}, POWER, values, profile={"start": start, "v": volts})
    stress, ones = Stress(tuple(zip(start, volts, strict=True))), np.ones(20)
    assert found.loglik == approx(
        life.loglik(stress, time, time, ones > 0, ones, 0 * ones), abs=1e-8
    )
