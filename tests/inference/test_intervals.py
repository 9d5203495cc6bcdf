"""Profile-likelihood and bootstrap intervals."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import altkit as ak
from altkit._fitting.result import fitted_of
from altkit._solving.replay import Replay
from oracle import MOTOR, PALT, arrhenius, search
from paper_likelihoods import SETTINGS

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

ARRHENIUS = ak.Model("weibull", {"temp_C": "arrhenius"})
USE = {"temp_C": 130}
DROP = stats.chi2.ppf(0.95, 1) / 2


def test_motor_profile_bounds():
    fit = ak.fit(MOTOR, ARRHENIUS)
    b10, energy = (
        fit.quantile(0.1, USE, interval="profile"),
        fit.summary(interval="profile").loc["temp_C"],
    )
    assert [b10.lower, b10.upper] == pytest.approx([13317.17603, 37636.57876], rel=1e-6)
    assert [energy.lower, energy.upper] == pytest.approx([0.7189684814, 0.9754560571], rel=1e-6)
    factor = fit.acceleration_factor({"temp_C": 190}, USE, interval="profile")
    assert np.log(factor.upper) == pytest.approx(energy.upper * (arrhenius(130) - arrhenius(190)))


def test_reliability_bounds_against_a_scipy_profile():
    data, fit = pd.read_csv(MOTOR), ak.fit(MOTOR, ARRHENIUS)
    found = fit.reliability(2e4, USE, interval="profile")
    for bound in (found.lower, found.upper):

        def loss(x, bound=bound):
            scale = (
                2e4
                * (-np.log(bound)) ** (-1 / x[1])
                * np.exp(x[0] * (arrhenius(data.temp_C) - arrhenius(130)))
            )
            law = stats.weibull_min(x[1], scale=scale)
            return -np.where(data.status, law.logpdf(data.time), law.logsf(data.time)).sum()

        best = optimize.minimize(loss, [0.84, 3], method="Nelder-Mead", tol=1e-9)
        assert fit.loglik + best.fun == pytest.approx(DROP, abs=1e-5)


@pytest.mark.parametrize("name", SETTINGS)
def test_each_bound_is_where_the_likelihood_has_dropped(name):
    """An open side must stay above that height however far the parameter goes."""
    setting = SETTINGS[name](np.random.default_rng(2), 25)
    for index in np.flatnonzero(
        ak.fit_batch(setting.data, name, **setting.design).status == "converged"
    ):
        data = {key: c[index] if c.ndim == 2 else c for key, c in setting.data.items()}
        fit = ak.fit(data, name, **setting.design)
        for parameter, row in fit.to_dict(interval="profile")["parameters"].items():
            for side, way in [("lower", -1), ("upper", 1)]:
                assert (row[side] is None) == (side in row["open"]), (index, parameter, row)
                far = (
                    row["estimate"] * 300.0**way
                    if parameter in ("alpha", "beta")
                    else row["estimate"] + 15 * way
                )
                try:
                    held = ak.fit(data, name, fixed={parameter: row[side] or far}, **setting.design)
                except ak.NoEstimateError as error:
                    assert error.status == "no_maximum"  # the other parameters are at their limit
                    continue
                if row[side] is None:
                    assert fit.loglik - held.loglik < DROP
                else:
                    assert fit.loglik - held.loglik == pytest.approx(DROP, abs=1e-5)


def test_an_open_side_is_never_a_number():
    # The exponential limit is within 0.82 of the maximum, so mu has no lower bound.
    fit = ak.fit(PALT, "logistic_palt", switch_after=19)
    mu = fit.to_dict(interval="profile")["parameters"]["mu"]
    assert (mu["lower"], mu["open"]) == (None, ["lower"])
    row = fit.summary(interval="profile").loc["mu"]
    assert np.isnan(row.lower)
    assert row.open == "lower"


def test_bootstrap_matches_the_exact_interval_of_a_type_ii_exponential_test():
    time, count = np.array([2.0, 3, 7, 12, 13, 13]), [1, 1, 1, 1, 1, 15]
    fit = ak.fit({"time": time, "status": [1, 1, 1, 1, 1, 0], "count": count}, "exponential")
    found = fit.summary(interval="bootstrap", replicates=100_000).loc["intercept"]
    exact = np.log(2 * time @ count / stats.chi2.ppf([0.975, 0.025], 10))
    assert [found.lower, found.upper] == pytest.approx(exact, abs=0.02)  # four standard errors


def test_bootstrap_matches_students_interval():
    y = np.random.default_rng(1).normal(size=6)
    found = ak.fit({"time": np.exp(y)}, "lognormal").quantile(
        0.5, interval="bootstrap", replicates=100_000
    )
    exact = stats.t.interval(0.95, 5, y.mean(), stats.sem(y))
    assert np.log([found.lower, found.upper]) == pytest.approx(exact, abs=0.07 * stats.sem(y))


def test_bootstrap_counts_replicates_with_no_estimate():
    fit = ak.fit(PALT, "logistic_palt", switch_after=19)
    document = fit.to_dict(interval="bootstrap", seed=3)
    outcomes = document["bootstrap"]["outcomes"]
    assert sum(outcomes.values()) == 2000
    assert outcomes["no_maximum"] > 20
    assert any("gave no estimate" in warning for warning in document["warnings"])
    assert (
        document == fit.to_dict(interval="bootstrap", seed=3) != fit.to_dict(interval="bootstrap")
    )


def replayed(data, model="weibull", **design):
    fit = ak.fit(data, model, **design)
    problem = Replay((part := fitted_of(fit).parts[0]).observed, part.theta).draw(1, 0, 3000)
    time, status, count = np.broadcast_arrays(
        problem.rows.time, problem.rows.status, problem.rows.count
    )
    return fit, problem, time, count * status, count * (1 - status)


def test_replay_of_a_palt_keeps_both_counts():
    _, problem, time, failed, running = replayed(PALT, switch_after=19)
    assert (failed.sum(axis=1) == 29).all()
    assert (running.sum(axis=1) == 7).all()
    assert ((failed * (time <= problem.histories.start[:, 1:])).sum(axis=1) == 19).all()


def test_replay_of_a_timed_test_keeps_its_times():
    fit, _, time, failed, running = replayed(MOTOR, ARRHENIUS)
    ends = {150: 8064, 170: 5448, 190: 1680, 220: 528}
    assert set(time[running > 0]) == set(ends.values())
    expected = sum(
        10 * (1 - fit.reliability(end, {"temp_C": c}).estimate) for c, end in ends.items()
    )
    assert failed.sum(axis=1).mean() == pytest.approx(expected, abs=0.2)


def test_replay_of_inspections_keeps_their_times():
    data = {"lower": [0, 2, 5, 9], "upper": [2, 5, 9, np.nan], "count": [3, 9, 6, 2]}
    fit, problem, time, failed, running = replayed(data)
    assert set(zip(time[failed > 0], problem.rows.upper[failed > 0], strict=True)) == {
        (0, 2),
        (2, 5),
        (5, 9),
    }
    assert set(time[running > 0]) == {9}
    expected = 20 * (1 - fit.reliability(2).estimate)
    assert (failed * (time == 0)).sum(axis=1).mean() == pytest.approx(expected, abs=0.15)


def test_replay_of_withdrawals_and_late_entry():
    rng = np.random.default_rng(4)
    entry = rng.choice([0, 0.3], 600)
    life, off = np.sqrt(entry**2 + rng.exponential(size=600)), entry + rng.uniform(0, 2, 600)
    data = {"time": np.minimum(life, off), "status": life <= off, "entry": entry}
    fit, problem, time, failed, running = replayed(data)
    assert (time >= problem.rows.entry)[failed + running > 0].all()
    assert set(time[running > 0]) <= set(off[life > off])
    assert failed.sum(axis=1).mean() == pytest.approx((life <= off).sum(), rel=0.03)
    wald, again = fit.summary(), fit.summary(interval="bootstrap")
    np.testing.assert_array_less((again.upper - wald.upper).abs(), 0.3 * wald.se)


def test_bounds_are_open_when_inspections_say_nothing_of_the_shape():
    # As the shape falls to 0, these data tend to a binomial whose deviance is only 1.33.
    data = {
        "lower": [0, 0, 3, 0, 0, 5],
        "upper": [5, 10, np.nan, 3, 10, np.nan],
        "count": [2, 1, 2] * 2,
        "x": [3, 3, 3, 4, 4, 4],
    }
    table = ak.fit(data, ak.Model("loglogistic", {"x": "linear"})).summary(interval="profile")
    assert list(table.open) == ["lower and upper", "lower and upper", "lower"]


@pytest.mark.parametrize(
    ("name", "index"),
    [("burr_constant_stress", i) for i in (29, 236, 428)] + [("lomax_step_stress", 669)],
)
def test_bounds_beside_a_limit_or_a_second_peak(name, index):
    """Each bound against SciPy's best over the other parameters, from several starts."""
    setting = SETTINGS[name](rng := np.random.default_rng(5), 2500)
    data = {key: c[index] if c.ndim == 2 else c for key, c in setting.data.items()}
    fit = ak.fit(data, name, **setting.design)
    for k, (parameter, row) in enumerate(fit.to_dict(interval="profile")["parameters"].items()):
        assert row["open"] in ([], ["upper"] * (parameter in ("a", "alpha", "beta")))
        for bound in filter(None, (row["lower"], row["upper"])):
            held = bound if parameter in ("p", "a", "b") else np.log(bound)

            def loglik(x, k=k, held=held, **columns):
                return setting.loglik(np.insert(x, k, held), **columns)

            starts = np.delete(setting.truth + rng.normal(size=(8, len(setting.truth))), k, 1)
            best = search(loglik, starts, data)
            assert fit.loglik - best == pytest.approx(DROP, abs=1e-3)
            with contextlib.suppress(ak.NoEstimateError):
                again = ak.fit(data, name, fixed={parameter: bound}, **setting.design)
                assert again.loglik == pytest.approx(best, abs=1e-3)
