"""When there is no estimate, the status and the reason say why."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import altkit as ak
from oracle import PALT

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

NAN = np.nan
TIMES = [10, 20, 35, 50, 80, 90]
LIGHT = {"time": np.linspace(1, 2, 30)}
HEAVY = {"time": np.geomspace(0.01, 100, 30)}


def stressed(dist="weibull", **relations):
    return ak.Model(dist, relations or {"volts": "power"})


def levels(*failing):
    volts = np.repeat([1, 2, 3], 6)
    return {"time": TIMES * 3, "status": np.isin(volts, failing), "volts": volts}


CASES = {
    "no failures": (levels(), stressed(), {}, "no_maximum", "no failures"),
    "highest only": (levels(3), stressed(), {}, "no_maximum", "volts.*only at its highest"),
    "lowest only": (levels(1), stressed("lognormal"), {}, "no_maximum", "volts"),
    "idle category": (
        levels(1, 2),
        stressed(volts="categorical"),
        {},
        "no_maximum",
        "not at another",
    ),
    "one level": (
        {"time": TIMES, "volts": [5] * 6},
        stressed(),
        {},
        "not_identifiable",
        "one value",
    ),
    "collinear": (
        levels(1, 2, 3) | {"amps": 0.1 * levels()["volts"]},
        stressed(volts="power", amps="power"),
        {},
        "not_identifiable",
        "amps.*collinear",
    ),
    "one corner of two stresses": (
        {
            "time": TIMES * 4,
            "status": np.repeat([0, 0, 0, 1], 6),
            "a": np.repeat([1, 2, 1, 2], 6),
            "b": np.repeat([1, 2], 12),
        },
        stressed(a="linear", b="linear"),
        {},
        "no_maximum",
        "no finite estimate",
    ),
    "empty first step": (PALT, "weibull", {"switch_at": 0.2}, "no_maximum", "empty step"),
    "empty second step": (PALT, "weibull", {"switch_after": 29}, "not_identifiable", "empty"),
    "no failure in the last step": (
        {"time": TIMES, "status": [1, 1, 1, 1, 0, 0]},
        stressed(),
        {"profile": {"start": [0, 60], "volts": [1, 2]}},
        "no_maximum",
        "steps are empty",
    ),
    "one failure before the switch": (
        PALT,
        "logistic_palt",
        {"switch_after": 1},
        "no_maximum",
        "unbounded",
    ),
    "the same, inverse Weibull": (
        PALT,
        "inverse_weibull_palt",
        {"switch_after": 1},
        "no_maximum",
        "unbounded",
    ),
    "Lomax": (LIGHT, "lomax", {}, "no_maximum", "Fit the exponential"),
    "Burr": ({"time": np.linspace(0.1, 2, 80)}, "burr", {}, "no_maximum", "Fit the weibull"),
    "truncated logistic": (HEAVY, "truncated_logistic", {}, "no_maximum", "Fit the exponential"),
    "Gompertz": (HEAVY, "gompertz", {}, "no_maximum", "Fit the exponential"),
    "Burr with a threshold": (
        {"time": 1 / np.linspace(0.03, 1, 20)},
        "burr",
        {},
        "no_maximum",
        "edge",
    ),
    "one failure": ({"time": [5]}, "weibull", {}, "no_maximum", "shape runs"),
    "tied failures": ({"time": [5, 5, 5]}, "lognormal", {}, "no_maximum", "sigma runs"),
    "a perfect line": (
        {"time": [9, 3, 1], "volts": [1, 2, 4]},
        stressed(),
        {},
        "no_maximum",
        "shape runs",
    ),
    "all failed early": (
        {"lower": [0, 0], "upper": [5, 7]},
        "exponential",
        {},
        "no_maximum",
        "Every unit had failed by its first inspection",
    ),
    "one gap": (
        {"lower": [4], "upper": [5], "count": [9]},
        "weibull",
        {},
        "no_maximum",
        "runs to the edge",
    ),
    "one inspection": (
        {"lower": [0, 5], "upper": [5, NAN], "count": [4, 9]},
        "weibull",
        {},
        "not_identifiable",
        "equally well",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_status_and_reason(case):
    data, model, design, status, words = CASES[case]
    with pytest.raises(ak.NoEstimateError, match=words) as caught:
        ak.fit(data, model, **design)
    assert caught.value.status == status


@pytest.mark.parametrize("dist", ["weibull", "lognormal", "loglogistic", "inverse_weibull"])
def test_failures_in_the_last_gap_alone_never_converge(dist):
    """The likelihood creeps up along a curved ridge, whose curvature can look settled."""
    counts = np.mgrid[1:31, 1:31].reshape(2, -1).T
    batch = ak.fit_batch({"lower": [500, 1000], "upper": [1000, NAN], "count": counts}, dist)
    assert set(batch.status) <= {"no_maximum", "not_identifiable"}
    assert (batch.status == "no_maximum").mean() > 0.9


def test_an_estimate_beyond_the_range_of_numbers():
    time = 1e6 * (1 + 0.01 * np.random.default_rng(1).normal(size=30))
    with pytest.raises(ak.NoEstimateError, match=r"lambda is beyond.*unit of time"):
        ak.fit({"time": time}, "inverse_weibull_palt", switch_after=15)


def test_survivors_on_both_sides_give_an_estimate():
    fit = ak.fit(levels(2), stressed("exponential", volts="linear"))
    assert fit.estimates["volts"] == pytest.approx(0, abs=1e-9)  # by symmetry
    assert fit.estimates["intercept"] == pytest.approx(np.log(3 * sum(TIMES) / 6))


def test_an_exponential_has_no_spike_at_the_switch():
    fit = ak.fit({"time": TIMES}, "exponential", switch_after=1)
    assert fit.estimates["acceleration"] == pytest.approx(60 / ((sum(TIMES) - 60) / 5))


def test_fixing_the_running_parameter_bars_the_limit():
    assert ak.fit(LIGHT, "lomax", fixed={"alpha": 3}).status == "converged"


def test_lomax_limit_follows_the_score_criterion():
    """At the limit, the slope of the log-likelihood in 1 / alpha is sum(z^2 / 2 - z)."""
    time = np.random.default_rng(1).pareto(8, (2000, 60))
    z = time / time.mean(axis=1, keepdims=True)
    slope, status = (z * z / 2 - z).sum(axis=1), ak.fit_batch({"time": time}, "lomax").status
    assert (status[slope > 0.01] == "converged").all()
    assert (status[slope < 0] == "no_maximum").all()


@pytest.mark.parametrize("dist", ["weibull", "lomax", "exponentiated_weibull"])
@pytest.mark.parametrize("entry", [0, 1])
def test_holding_a_parameter_is_no_advice_when_all_failed_unseen(dist, entry):
    data = {"lower": [entry] * 3, "upper": [5, 5, 7], "entry": [entry] * 3}
    with pytest.raises(ak.NoEstimateError, match="first inspection") as caught:
        ak.fit(data, dist)
    assert caught.value.status == "no_maximum" and "old" not in caught.value.reason


def test_a_runaway_names_the_parameter_as_written_and_its_edge():
    t, a, b = sp.symbols("t a b")
    both = {a: "positive", b: "positive"}
    linear = ak.Distribution("linear", survival=sp.exp(-a * t - b * t**2 / 2), parameters=both)
    for data, name in [(HEAVY, "b"), (LIGHT, "a")]:
        with pytest.raises(
            ak.NoEstimateError, match=f"as {name} runs to the edge of its range, 0,"
        ):
            ak.fit(data, linear)


@pytest.mark.parametrize("ramp", [False, True])
@pytest.mark.parametrize("times", [(None, 1.1), (1.59, 1.75)])
def test_failures_at_one_exposure_leave_a_defective_fraction_no_maximum(ramp, times):
    """Every unit that can fail may do so at that exposure, and the density there is unbounded."""
    profile = {"group": [0, 0, 1, 1], "start": [0, 1.2, 0, 1.2], "v": [1, 2, 1.6, 2.5]}
    data = {"time": [*(t or 2 for t in times), 2, 2], "group": [0, 1, 0, 1]}
    data["status"] = [*map(bool, times), False, False]
    model = ak.Model("weibull", {"v": "power"}, defective=True)
    with pytest.raises(ak.NoEstimateError, match="no_maximum: The likelihood keeps rising"):
        ak.fit(data, model, profile=profile, ramp=ramp)


def test_a_search_that_stops_on_a_long_ridge_says_where_it_was_going():
    data = {"time": [1.326, 1.431, 1.729, 2], "status": [1, 1, 1, 0]}
    ramp = {"profile": {"start": [0, 2], "v": [0.5, 3]}, "ramp": True}
    model = ak.Model("weibull", {"v": "power"})
    with pytest.raises(ak.NoEstimateError, match=r"stopped .* shape rising.* hold a parameter"):
        ak.fit(data, model, **ramp)
    assert ak.fit(data, model, fixed={"v": -2}, **ramp).status == "converged"


@pytest.mark.parametrize("shape", [1e4, 1e6])
def test_a_tight_gamma_sample_has_its_maximum(shape):
    time = np.random.default_rng(1).gamma(shape, size=(300, 70))
    batch = ak.fit_batch({"time": time}, "gamma")
    assert (batch.status == "converged").all()
    wanted = [stats.gamma.fit(each, floc=0)[0] for each in time[:10]]
    assert batch.estimates[:10, 1] == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize(
    ("dist", "sign", "far", "open_ended"),
    [
        ("weibull", 1, (900, 1e30), (900, np.inf)),
        ("weibull", 1, (0, 1e30), None),
        ("inverse_weibull", -1, (1e-30, 1100), (0, 1100)),
        ("inverse_weibull", -1, (1e-30, np.inf), None),
    ],
)
def test_an_end_far_beyond_every_life_is_as_good_as_none(dist, sign, far, open_ended):
    time = 1000 * (-np.log((np.arange(20) + 0.5) / 20)) ** (sign / 40)

    def estimates(row):
        rows = np.array([*zip(time, time, strict=True), *([row] if row else [])])
        return ak.fit({"lower": rows[:, 0], "upper": rows[:, 1]}, dist).estimates

    assert estimates(far) == pytest.approx(estimates(open_ended), rel=1e-9)
