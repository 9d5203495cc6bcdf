"""Expected information, failures and durations: against simulated tests, and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

import altkit as ak
from naive_tests import EXACT, LARGE, assert_mean, group, linear, linear_life, palt, run_tests, step
from oracle import arrhenius

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

BATCHES = 40


def observed_information(study, runs):
    """Of all the replicates together. Each is a group of the profile, with its own switches."""
    data, profile = [], []
    for g, (tested, (time, step_of, starts)) in enumerate(zip(study.groups, runs, strict=True)):
        stresses = [name for name in tested["steps"][0] if not name.startswith("until_")]
        label = g * len(time) + np.arange(len(time))[:, None]
        upper = np.where(step_of < 0, np.nan, np.where(time > 0, time, 1e-7))
        data.append({"lower": time, "upper": upper, "group": label + 0 * step_of})
        run, j = np.nonzero(np.diff(starts) > 0)
        profile.append({"start": starts[run, j], "group": label[run, 0]})
        for name in stresses:
            levels = np.array([each[name] for each in tested["steps"]])
            profile[-1][name], data[-1][name] = levels[j], np.full(time.shape, levels[0])
    data, profile = (
        {name: np.concatenate([part[name].ravel() for part in parts]) for name in parts[0]}
        for parts in (data, profile)
    )
    if all(len(tested["steps"]) == 1 for tested in study.groups):
        del data["group"]
        return ak.likelihood(data, study.model, study.values).information
    data = {name: data[name] for name in ("lower", "upper", "group")}
    return ak.likelihood(data, study.model, study.values, profile=profile).information


def assert_matches_simulation(study, life, kind="exact", units=160_000):
    plan, rng = ak.plan(study), np.random.default_rng(7)
    document, allowance = plan.to_dict(), 0.0 if kind == "exact" else 0.01
    assert document["information"] == kind
    each = max(1, units // BATCHES // document["units"])
    batches = [[run_tests(life, g, each, rng) for g in study.groups] for _ in range(BATCHES)]
    informations = [observed_information(study, runs) / each for runs in batches]
    assert_mean(informations, plan.information, allowance)
    for expected, runs in zip(document["groups"], zip(*batches, strict=True), strict=True):
        _, step_of, starts = map(np.concatenate, zip(*runs, strict=True))
        steps = expected["steps"]
        failures = (step_of[..., None] == np.arange(len(steps))).sum(axis=1)
        assert_mean(failures, [s["expected_failures"] for s in steps], allowance)
        assert_mean(np.diff(starts), [s["expected_duration"] for s in steps], allowance)


@pytest.mark.parametrize("name", EXACT)
def test_exact_information_of_small_tests(name):
    study = linear("weibull", EXACT[name])
    assert_matches_simulation(study, linear_life(study), units=80_000)


@pytest.mark.parametrize("name", LARGE)
def test_large_sample_information(name):
    study = linear("weibull", [group(2000, *LARGE[name])])
    assert_matches_simulation(study, linear_life(study), "large_sample")


@pytest.mark.parametrize("dist", ["lognormal", "burr", "birnbaum_saunders", "normal"])
def test_a_switch_at_a_failure_under_other_distributions(dist):
    study = linear(dist, EXACT["switch, hybrid"])
    assert_matches_simulation(study, linear_life(study))


def test_mass_below_zero_counts_as_found_failed_at_the_start():
    groups = [group(30, step(3, x=0)), group(60, step(1, x=0), step(None, 40, x=1))]
    study = linear("normal", groups, spread=0.6)
    assert_matches_simulation(study, linear_life(study))
    assert "4.8% of the distribution lies below time zero" in ak.plan(study).warnings[0]


def test_a_heavy_tail():
    study = linear("lomax", [group(30, step(5, x=0), step(None, 15, x=1))], alpha=0.3)
    assert_matches_simulation(study, linear_life(study))


def test_several_stresses_a_factor_and_an_interaction():
    stress = {"temp_C": "arrhenius", "volts": "power", "lot": "categorical"}
    model = ak.Model("weibull", stress, interactions=[("temp_C", "volts")])
    values = {"intercept": -9, "temp_C": 0.4, "volts": -1, "lot[b]": 0.3, "shape": 2}

    def life(s):
        t, v = arrhenius(s["temp_C"]), np.log(s["volts"])
        return stats.weibull_min(2), np.exp(
            -9 + 0.4 * t - v + 0.3 * (s["lot"] == "b") + 0.01 * t * v
        )

    groups = [
        group(10, step(20, temp_C=80, volts=2, lot="a"), step(30, temp_C=120, volts=2, lot="a")),
        group(10, step(None, 4, temp_C=80, volts=5, lot="b"), step(temp_C=120, volts=5, lot="b")),
        group(10, step(15, 8, temp_C=100, volts=5, lot="a")),
    ]
    assert_matches_simulation(ak.Study(model, values | {"temp_C:volts": 0.01}, groups), life)


def test_a_relation_on_a_shape():
    model = ak.Model("weibull", {"x": "linear"}, shape_stress={"shape": {"x": "linear"}})
    values = {"intercept": 1, "x": -0.8, "shape": 1.5, "shape~x": 0.5}

    def life(s):
        return stats.weibull_min(1.5 * np.exp(0.5 * s["x"])), np.exp(1 - 0.8 * s["x"])

    assert_matches_simulation(ak.Study(model, values, EXACT["hybrid"]), life)


def test_a_palt_is_two_steps_of_a_linear_relation():
    def steps(**stress):
        ((name, (low, high)),) = stress.items()
        return [group(12, step(None, 4, **{name: low}), step(2.5, 9, **{name: high}))]

    values = {"intercept": 1, "shape": 1.7, "acceleration": np.exp(0.8)}
    palt = ak.plan(ak.Study("weibull", values, steps(accelerated=(False, True))))
    jacobian = np.array([[1, 0, 0], [0, 0, -np.exp(-0.8)], [0, 1, 0]])
    stepped = ak.plan(linear("weibull", steps(x=(0, 1)))).information
    assert palt.information == approx(jacobian.T @ stepped @ jacobian, rel=1e-9)


@pytest.mark.parametrize(("units", "r", "s"), [(5, 1, 5), (40, 10, 30), (10**6, 3, 900_000)])
def test_exponential_closed_forms(units, r, s):
    study = linear("exponential", [group(units, step(None, r, x=0), step(None, s, x=1))])
    plan = ak.plan(study)
    assert plan.information == approx(np.array([[s, s - r], [s - r, s - r]]), rel=1e-8)
    gaps = 1 / (units - np.arange(s))
    durations = [each["expected_duration"] for each in plan.to_dict()["groups"][0]["steps"]]
    assert durations == approx([np.e * gaps[:r].sum(), np.exp(0.2) * gaps[r:].sum()], rel=1e-8)


@pytest.mark.parametrize("hazard", [1e-9, 1e-3, 1.0, 30.0, 1e9])
def test_weibull_from_heavy_censoring_to_none(hazard):
    shape, units = 3.0, 10**6
    groups = [group(units, step(hazard ** (1 / shape)))]
    plan = ak.plan(ak.Study("weibull", {"intercept": 0, "shape": shape}, groups))
    top = np.log(min(hazard, 50))
    m0, m1, m2 = (
        integrate.quad(
            lambda z, k: (1 + z) ** k * np.exp(z - np.exp(z)), top - 60, top, (k,), epsabs=0
        )[0]
        for k in range(3)
    )
    expected = units * np.array([[shape**2 * m0, -m1], [-m1, m2 / shape**2]])
    assert plan.information == approx(expected, rel=1e-8)


@pytest.mark.parametrize(("alpha", "s"), [(3, 20), (1.2, 20), (1.02, 20), (0.55, 19), (0.2, 14)])
def test_durations_under_a_power_law(alpha, s):
    study = ak.Study("lomax", {"intercept": 0, "alpha": alpha}, [group(20, step(None, s))])
    mean = special.beta(21 - s - 1 / alpha, s) / special.beta(21 - s, s) - 1
    assert ak.plan(study).to_dict()["groups"][0]["expected_duration"] == approx(mean, rel=1e-6)


@pytest.mark.parametrize(("alpha", "s"), [(1, 20), (0.45, 19), (0.12, 14)])
def test_a_duration_with_no_mean_is_not_given_as_a_number(alpha, s):
    plan = ak.plan(ak.Study("lomax", {"intercept": 0, "alpha": alpha}, [group(20, step(None, s))]))
    assert plan.to_dict()["groups"][0]["expected_duration"] is None
    assert "no finite expected duration" in plan.warnings[0]


def test_steps_after_all_have_failed_keep_their_time():
    groups = [group(20, step(1, x=0), step(1e3, x=1), step(2e3, x=2))]
    steps = ak.plan(linear("weibull", groups, shape=200, intercept=0)).summary()
    assert list(steps["expected_duration"]) == approx([1, 999, 1000])
    assert list(steps["expected_failures"]) == approx([20 - 20 / np.e, 20 / np.e, 0])


def test_fixed_parameters_drop_out_of_the_information():
    whole = ak.plan(linear("burr", EXACT["hybrid"])).information
    plan = ak.plan(linear("burr", EXACT["hybrid"], fixed=["intercept", "alpha"]))
    assert plan.information == approx(whole[1:3, 1:3], rel=1e-9)
    assert plan.gav == approx(1 / np.linalg.det(whole[1:3, 1:3]))
    assert plan.to_dict()["parameters"]["alpha"]["se"] is None


# Computed apart from this project, by quadrature. Each lists the upper triangle, row by row.
REFERENCE = [
    (
        palt("logistic_palt", {"mu": 3, "sigma": 2, "beta": 3.5}, 36, 19, 29),
        "1.98531680565 2.49812722736 -0.443548616568 6.74858986825 -2.00877646945 1.0544260793",
    ),
    (
        palt("inverse_weibull_palt", {"lambda": 2, "alpha": 0.5, "beta": 1.5}, 100, 10, 85),
        "24.9900346783 -26.2857967951 -7.46511834163 610.941080719 45.9203045317 7.01093859402",
    ),
    (
        ak.Study(
            "weibull_geometric",
            {"alpha": 0.8, "beta": 2.5, "lambda": 1.5},
            [group(250, step(None, 25, stress=level)) for level in (1, 2, 3, 4)],
        ),
        "976.5625 282.251113046 -1302.08333333 98.6078003643 -376.334817395 2083.33333333",
    ),
    (
        ak.Study(
            "lomax_step_stress",
            {"a": 0.5, "b": 0.2, "alpha": 1.5},
            [group(100, step(1, stress=2), step(stress=4))],
        ),
        "42.8571428571 122.24432146 -40 420.312794308 -127.956570619 44.4444444444",
    ),
    (
        ak.Study(
            "burr_constant_stress",
            {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30},
            [
                group(50, step(185, stress=1)),
                group(30, step(2000, stress=1.5)),
                group(20, step(12000, stress=2)),
            ],
        ),
        "1346.98096556 2.29238571522 194.677939791 -7.03865299585 37.1738401934 0.345406598431 "
        "-0.00708462758689 31.1725559879 -1.18654013181 0.0480232158392",
    ),
]


@pytest.mark.parametrize(("study", "upper"), REFERENCE, ids=lambda x: str(getattr(x, "model", "")))
def test_the_named_models_reference_information(study, upper):
    information = ak.plan(study).information
    found = information[np.triu_indices(len(information))]
    assert found == approx(np.array(upper.split(), float), rel=1e-7)
