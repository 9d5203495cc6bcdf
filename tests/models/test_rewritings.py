"""Options that rewrite a statement, against the written formula, SciPy and R's survreg."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import altkit as ak
from altkit._models.structure import structure_of
from oracle import MOTOR

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

t, a, b = sp.symbols("t a b")
BOTH = {a: "positive", b: "positive"}
X, Y = np.repeat([0.0, 1, 2], 40), np.tile([0.0, 1], 60)
LINEAR = {"x": "linear"}


def censored(life, end, **stress):
    return {"time": np.minimum(life, end), "status": life < end, **stress}


def assert_is_the_maximum(fit, loglik):
    """`loglik` takes the estimates by position. A search from beside them must find no more."""
    values = np.array(list(fit.estimates.values()))
    assert fit.loglik == pytest.approx(loglik(*values), abs=1e-8)
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            lambda change: -np.nan_to_num(loglik(*values * (1 + change)), nan=-1e9),
            np.full(len(values), -1e-3),
            method="Nelder-Mead",
        )
    assert -found.fun <= fit.loglik + 1e-8


@pytest.fixture(scope="module")
def rate_weibull():
    return ak.Distribution("own", survival=sp.exp(-a * t**b), parameters=BOTH)


@pytest.mark.parametrize("moved", [{"a": "y"}, {"b": "y"}, {"a": "y", "b": "x"}], ids=str)
@pytest.mark.parametrize("on_time", [False, True])
def test_a_relation_on_a_parameter_leaves_the_others_as_written(rate_weibull, moved, on_time):
    life = 1e5 * np.random.default_rng(1).weibull(2 + Y, 120) * np.exp(-0.3 * X)
    data = censored(life, 1e5, x=X, y=Y)
    relations = {name: {column: "linear"} for name, column in moved.items()}
    fit = ak.fit(data, ak.Model(rate_weibull, LINEAR if on_time else {}, shape_stress=relations))

    def loglik(*values):
        v = dict(zip(fit.estimates, values, strict=True))
        rate, power = (
            v[n] * np.exp(v[f"{n}~{moved[n]}"] * data[moved[n]] if n in moved else 0) for n in "ab"
        )
        hazard = rate * (data["time"] * np.exp(-v.get("x", 0) * X)) ** power
        return (data["status"] * np.log(power * hazard / data["time"]) - hazard).sum()

    assert "intercept" not in fit.estimates
    assert_is_the_maximum(fit, loglik)


def test_simulation_and_planning_follow_the_written_formula(rate_weibull):
    model = ak.Model(rate_weibull, shape_stress={"b": LINEAR})
    groups = [{"units": 400, "steps": [{"x": x, "until_time": 4}]} for x in (0, 1)]
    study = ak.Study(model, {"a": 0.1, "b": 1.2, "b~x": 0.4}, groups)
    expected = 400 * -np.expm1(-0.1 * 4 ** (1.2 * np.exp([0, 0.4])))
    planned = ak.plan(study).to_dict()
    failures = [group["steps"][0]["expected_failures"] for group in planned["groups"]]
    assert failures == pytest.approx(expected)
    estimates = ak.simulate(study, 200, 1).estimates()
    for name, value in study.values.items():
        se = planned["parameters"][name]["se"]
        assert estimates[name].mean() == pytest.approx(value, abs=0.3 * se)
        assert estimates[name].std() == pytest.approx(se, rel=0.2)


def test_a_formula_with_no_scale_warns_or_is_fitted_as_written():
    stated = {"survival": (1 + a * t / (1 + a)) * sp.exp(-a * t), "parameters": {a: "positive"}}
    time = np.random.default_rng(2).gamma(1.5, 2, 80)
    added = ak.Distribution("lindley", **stated)
    assert "intercept=False" in " ".join(ak.fit({"time": time}, added).warnings)
    assert not ak.fit({"time": time}, added, fixed={"intercept": 0}).warnings
    written = ak.Distribution("lindley", **stated, intercept=False)
    for mean in (1e-3, 3, 1e6):  # the closed form is that of Ghitany, Atieh and Nadarajah (2008)
        fit = ak.fit({"time": time * mean / time.mean()}, written)
        root = 4 / (mean - 1 + np.sqrt((mean - 1) ** 2 + 8 * mean))
        assert fit.estimates == pytest.approx({"a": root}, rel=1e-7)


def test_stress_on_the_location_is_survregs_model():
    # survreg(Surv(time, status) ~ temp_C, weights = count, dist = "gaussian")
    fit = ak.fit(MOTOR, ak.Model("normal", {"temp_C": "linear"}, acts_on="location"))
    expected = {"intercept": 26115.033087574, "temp_C": -117.324228771608, "sigma": 2181.5272844331}
    assert fit.estimates == pytest.approx(expected, rel=1e-8)
    assert fit.loglik == pytest.approx(-167.887953479263, abs=1e-8)
    se = [3029.069656261804, 15.947113220924, 0.189926801353 * expected["sigma"]]
    assert list(fit.se.values()) == pytest.approx(se, rel=1e-6)
    law = stats.norm(expected["intercept"] + 130 * expected["temp_C"], expected["sigma"])
    assert fit.quantile(0.1, {"temp_C": 130}).estimate == pytest.approx(law.ppf(0.1))
    held = ak.fit(MOTOR, fit.model, fixed={"temp_C": expected["temp_C"]})
    assert held.estimates == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("relation", ["arrhenius", "reciprocal", "sqrt"])
def test_for_the_weibull_stress_on_the_hazard_is_stress_on_the_scale(relation):
    on_time, on_hazard = (
        ak.fit(MOTOR, ak.Model("weibull", {"temp_C": relation}, acts_on=way))
        for way in ("time", "hazard")
    )
    expected = on_time.estimates
    expected["temp_C"] *= expected["shape"]
    assert on_hazard.estimates == pytest.approx(expected, rel=1e-7)
    one, other = (fit.quantile(0.1, {"temp_C": 130}) for fit in (on_time, on_hazard))
    assert (other.lower, other.upper) == pytest.approx((one.lower, one.upper), rel=1e-6)
    assert not on_hazard.warnings


def test_eyrings_offset_goes_to_the_hazard():
    kelvin = 400 + 20 * X
    data = censored(np.random.default_rng(3).weibull(2, 120) * np.exp(-X), 1, k=kelvin)
    fit = ak.fit(data, ak.Model("weibull", {"k": "eyring_k"}, acts_on="hazard"))

    def loglik(intercept, energy, shape):
        multiplier = kelvin * np.exp(-energy * 11604.518 / kelvin)
        hazard = multiplier * (data["time"] * np.exp(-intercept)) ** shape
        return (data["status"] * np.log(shape * hazard / data["time"]) - hazard).sum()

    assert_is_the_maximum(fit, loglik)


def test_a_hazards_baseline_far_from_the_test_gets_a_warning():
    life = stats.lognorm(0.5).isf(np.random.default_rng(4).random(120) ** np.exp(-0.3 * X))
    model = ak.Model("lognormal", LINEAR, acts_on="hazard")
    assert not ak.fit({"time": life, "x": X}, model).warnings
    assert "g is 0" in " ".join(ak.fit({"time": life, "x": X + 5}, model).warnings)


def test_the_new_relations_are_linear_in_their_functions():
    data = censored(np.random.default_rng(5).weibull(2, 120) * np.exp(-X), 1)
    for relation, stress, g in [("sqrt", X, np.sqrt), ("reciprocal", X + 1, np.reciprocal)]:
        fit = ak.fit(data | {"x": stress}, ak.Model("weibull", {"x": relation}))
        same = ak.fit(data | {"x": g(stress)}, ak.Model("weibull", LINEAR))
        assert fit.estimates == pytest.approx(same.estimates)
    with pytest.raises(ak.InputError, match="sqrt needs it to be 0 or above"):
        ak.fit(data | {"x": X - 1}, ak.Model("weibull", {"x": "sqrt"}))


def test_a_scale_can_be_held_where_there_is_no_stress():
    fit = ak.fit(MOTOR, "weibull", fixed={"scale": 5000})
    assert fit.estimates == ak.fit(MOTOR, "weibull", fixed={"intercept": np.log(5000)}).estimates
    with pytest.raises(ak.InputError, match="no one scale"):
        ak.fit(MOTOR, ak.Model("weibull", {"temp_C": "arrhenius"}), fixed={"scale": 5000})


def test_a_threshold_under_steps_is_a_share_of_the_exposure():
    used = 0.6 + np.random.default_rng(6).weibull(2.5, 150)
    life = np.where(used < 1.2, 100 * used, 120 + 40 * (used - 1.2))
    data = censored(life, np.where(np.arange(150) < 5, 30, 150))  # some leave before the threshold
    profile = {"start": [0, 120], "x": [0, 1]}
    fit = ak.fit(data, ak.Model("weibull", LINEAR, threshold=True), profile=profile)

    def loglik(intercept, slope, shape, threshold):
        scale = np.exp(intercept + slope * (data["time"] > 120))
        u = np.minimum(data["time"], 120) / np.exp(intercept) + (data["time"] - 120).clip(0) / scale
        law = stats.weibull_min(shape, threshold)
        return np.where(data["status"], law.logpdf(u) - np.log(scale), law.logsf(u)).sum()

    assert_is_the_maximum(fit, loglik)
    least = np.exp(fit.estimates["intercept"]) * fit.estimates["threshold"]
    assert fit.to_dict(use={"x": 0})["threshold"]["estimate"] == pytest.approx(least)
    assert fit.reliability(0.9 * least, {"x": 0}).estimate == 1


def test_a_thresholds_verdicts_follow_its_profile():
    """There is an estimate just when the profile has a peak before the first failure."""
    time = np.sort(1 + np.random.default_rng(7).weibull(1.4, (40, 20)))
    batch = ak.fit_batch({"time": time}, ak.Model("weibull", threshold=True))
    starts = time[:, :1] * (1 - np.geomspace(1, 1e-7, 300))
    shifted = (time[:, None] - starts[..., None]).reshape(-1, 20)
    profile = ak.fit_batch({"time": shifted}, "weibull").loglik.reshape(40, -1)
    peaks = (profile[:, 1:-1] > profile[:, :-2]) & (profile[:, 1:-1] > profile[:, 2:])
    found = batch.status == "converged"
    assert (found == peaks.any(axis=1)).all() and 5 < found.sum() < 35
    highest = np.where(peaks, profile[:, 1:-1], -np.inf).max(axis=1)
    assert batch.loglik[found] == pytest.approx(highest[found], abs=1e-3)
    assert "product of spacings" in batch.reason(int(np.argmin(found)))


def test_a_defective_fraction_caps_the_quantiles():
    rng = np.random.default_rng(8)
    life = np.where(rng.random(120) < 0.6, rng.weibull(2, 120) * np.exp(-0.5 * X), np.inf)
    data = censored(life, 1.2, x=X)
    fit = ak.fit(data, ak.Model("weibull", LINEAR, defective=True))

    def loglik(intercept, slope, shape, p):
        law, time = stats.weibull_min(shape, scale=np.exp(intercept + slope * X)), data["time"]
        return np.log(np.where(data["status"], p * law.pdf(time), 1 - p * law.cdf(time))).sum()

    assert_is_the_maximum(fit, loglik)
    intercept, _, shape, p = fit.estimates.values()
    expected = stats.weibull_min.ppf(0.3 / p, shape, scale=np.exp(intercept))
    assert fit.quantile(0.3, {"x": 0}).estimate == pytest.approx(expected)
    with pytest.warns(ak.AltkitWarning, match="does not exist"):
        assert fit.quantile(0.9, {"x": 0}).estimate == np.inf
    with pytest.raises(ak.NoEstimateError, match=r"edge of its range, 1.*fit without defective"):
        ak.fit({"time": life[life < np.inf]}, ak.Model("weibull", defective=True))


@pytest.mark.parametrize(
    ("options", "values"),
    [({"defective": True}, {"defective": 0.7}), ({"threshold": True}, {"threshold": 0.3})],
    ids=["defective", "threshold"],
)
def test_a_plan_foretells_the_simulated_spread(options, values):
    steps = [{"x": 0, "until_time": 1.1}, {"x": 1, "until_time": 2}]
    values = {"intercept": 0, "x": -0.5, "shape": 4} | values
    study = ak.Study(
        ak.Model("weibull", LINEAR, **options), values, [{"units": 2000, "steps": steps}]
    )
    planned, estimates = ak.plan(study).to_dict(), ak.simulate(study, 100, 1).estimates()
    for name in ("x", "shape", *options):
        se = planned["parameters"][name]["se"]
        assert estimates[name].mean() == pytest.approx(values[name], abs=0.5 * se)
        assert estimates[name].std() == pytest.approx(se, rel=0.25)


def test_a_plan_with_infinite_information_is_refused():
    values = {"intercept": 0, "shape": 1.5, "threshold": 0.3}
    groups = [{"units": 50, "steps": [{"until_time": 2}]}]
    with pytest.raises(ak.InputError, match="information is infinite"):
        ak.plan(ak.Study(ak.Model("weibull", threshold=True), values, groups))


@pytest.fixture(scope="module")
def pareto():
    return ak.Distribution("pareto", survival=(a / t) ** b, parameters=BOTH, support=(a, sp.oo))


def test_the_paretos_maximum_is_on_the_edge(pareto):
    data = censored(300 * (1 + np.random.default_rng(9).pareto(2.5, 40)), 600)
    fit, least, failures = ak.fit(data, pareto), data["time"].min(), data["status"].sum()
    power = failures / np.log(data["time"] / least).sum()
    assert fit.estimates == pytest.approx({"a": least, "b": power}, rel=1e-7)
    assert np.isnan(fit.se["a"]) and fit.se["b"] == pytest.approx(power / np.sqrt(failures))
    assert "on the edge of the support" in " ".join(fit.warnings)
    assert fit.quantile(0.1).lower is None


def test_under_stress_the_edge_is_that_of_a_linear_programme(pareto):
    x = np.repeat([0.0, 1, 3], [15, 10, 20])
    logs = np.log1p(np.random.default_rng(10).pareto(2, (8, 45))) - 0.4 * x
    batch = ak.fit_batch({"time": np.exp(logs), "x": x}, ak.Model(pareto, LINEAR))
    rows = np.column_stack([np.ones(45), x])
    for y, loglik in zip(logs, batch.loglik, strict=True):
        excess = y.sum() + optimize.linprog(-rows.sum(0), rows, y, bounds=(None, None)).fun
        assert loglik == pytest.approx(45 * np.log(45 / excess) - 45 - y.sum(), abs=1e-7)


def test_many_parameter_vectors_map_to_coefficients_and_back():
    structure = structure_of(ak.Model("inverse_weibull_palt"), True, ())
    theta, none = np.random.default_rng(11).normal(size=(4, 5, 3)), np.zeros(0)
    free, jacobian = structure.unbounded(theta, none)
    assert structure.theta_of(free, none) == pytest.approx(theta)
    assert free[..., 0] == pytest.approx(theta[..., 0] * np.exp(theta[..., 2]))  # log lambda
    for k, step in enumerate(1e-6 * np.eye(3)):
        above, below = (structure.unbounded(theta + s, none)[0] for s in (step, -step))
        assert jacobian[..., k] == pytest.approx((above - below) / 2e-6, abs=1e-7)


def test_a_cached_rewriting_needs_no_sympy(rate_weibull):
    ak.Model("weibull", threshold=True)
    sent = pickle.dumps(ak.Model(rate_weibull, shape_stress={"b": LINEAR}))
    program = (
        "import pickle, sys, altkit as ak; ak.Model('weibull', threshold=True);"
        "ak.fit({'time': [1, 2, 3, 4, 6, 9], 'x': [0, 1] * 3}, pickle.load(sys.stdin.buffer));"
        "sys.exit('sympy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-W", "ignore", "-c", program], input=sent, check=True)


@pytest.mark.parametrize(
    ("dist", "options", "words"),
    [
        ("weibull", {"acts_on": "hazards"}, "Did you mean 'hazard'"),
        ("weibull", {"threshold": 90}, "true or false"),
        ("weibull", {"acts_on": "location"}, "normal, logistic and gumbel"),
        ("normal", {"threshold": True}, "location of its own"),
        ("weibull_geometric", {"defective": True}, "cannot take defective"),
    ],
)
def test_refusals_name_the_option(dist, options, words):
    with pytest.raises(ak.InputError, match=words):
        ak.Model(dist, **options)


def test_stress_on_the_location_cannot_change_in_time():
    model = ak.Model("normal", LINEAR, acts_on="location")
    with pytest.raises(ak.InputError, match="shape or a location"):
        ak.fit({"time": [1, 2, 3, 4]}, model, profile={"start": [0, 2], "x": [0, 1]})


@pytest.mark.parametrize("times", [[62, 62], [62, 30]])
def test_failures_on_a_line_leave_a_defective_fraction_no_maximum(times):
    data = {"time": [*times, 123, 123], "status": [1, 1, 0, 0], "count": [3, 1, 14, 14]}
    model = ak.Model("weibull", LINEAR if times[0] != times[1] else {}, defective=True)
    with pytest.raises(ak.NoEstimateError, match=r"no_maximum.* shape runs .* infinity"):
        ak.fit(data | {"x": [0, 1, 0, 1]}, model)
