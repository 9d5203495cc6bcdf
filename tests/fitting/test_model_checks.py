"""Comparisons and likelihood-ratio tests."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import altkit as ak
from oracle import MOTOR, PALT

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

STRESS = {"temp_C": "arrhenius"}


def motor(dist, relation="arrhenius", **options):
    return ak.fit(MOTOR, ak.Model(dist, {"temp_C": relation} if relation else None), **options)


def test_compare_ranks_and_lists_failures():
    table = ak.compare(MOTOR, ["lomax", "lognormal", "weibull"], stress=STRESS)
    assert list(table.index) == ["weibull", "lognormal", "lomax"]
    assert table.aicc["weibull"] == pytest.approx(2 * 146.2542961 + 6 + 24 / 36)
    assert table.bic["lognormal"] == pytest.approx(2 * 148.5373062 + 3 * np.log(40))
    assert table.status["lomax"] == "no_maximum"
    assert "exponential" in table.reason["lomax"]
    assert np.isnan(table.loglik["lomax"])


def test_compare_mixes_named_and_general_models():
    table = ak.compare(PALT, ["logistic_palt", "inverse_weibull_palt", "weibull"], switch_after=19)
    assert table.loglik.to_dict() == pytest.approx(
        {
            "weibull": -63.4443015,
            "inverse_weibull_palt": -63.83299668,
            "logistic_palt": -63.84694672,
        }
    )


def test_a_candidate_that_does_not_apply_stops_nothing():
    table = ak.compare(MOTOR, ["logistic_palt", "weibull"], stress=STRESS)
    assert table.status.to_dict() == {"weibull": "converged", "logistic_palt": "not_applicable"}
    with pytest.raises(ak.InputError, match="volts"):
        ak.compare(MOTOR, ["weibull", "lognormal"], stress={"volts": "power"})


def test_nested_models():
    larger = motor("weibull")
    for smaller in (
        motor("exponential"),
        motor("weibull", fixed={"shape": 1}),
        motor("weibull", None),
    ):
        found, gain = ak.likelihood_ratio(smaller, larger), 2 * (larger.loglik - smaller.loglik)
        assert (found.statistic, found.df) == (pytest.approx(gain), 1)
        assert found.p_value == pytest.approx(stats.chi2.sf(gain, 1))


def test_a_limit_halves_the_p_value():
    data = {"time": np.random.default_rng(1).pareto(3, 100)}
    found = ak.likelihood_ratio(ak.fit(data, "exponential"), ak.fit(data, "lomax"))
    assert found.p_value == pytest.approx(stats.chi2.sf(found.statistic, 1) / 2)


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (lambda: (motor("exponential"), motor("lognormal")), "not a special case"),
        (lambda: (motor("exponential", "linear"), motor("weibull")), "not a special case"),
        (lambda: (motor("lognormal"), motor("weibull")), "more free parameters"),
        (
            lambda: (motor("exponential", None), motor("weibull", fixed={"shape": 3})),
            "not a special",
        ),
        (
            lambda: (motor("exponential", None), motor("weibull", fixed={"temp_C": 1})),
            "holds temp_C",
        ),
        (lambda: (ak.fit(PALT, "exponential"), motor("weibull")), "different data"),
    ],
)
def test_models_that_are_not_nested_are_refused(pair, words):
    with pytest.raises(ak.InputError, match=words):
        ak.likelihood_ratio(*pair())


def test_level_tests_against_sums_of_squares():
    rng = np.random.default_rng(2)
    x = np.repeat([1.0, 2, 3, 4], 12)
    y = pd.Series(3 - x + 0.1 * x**2 + rng.normal(size=48) * 0.2 * x)
    table = ak.fit({"time": np.exp(y), "x": x}, ak.Model("lognormal", {"x": "linear"})).checks()
    line, levels = np.var(y - np.polyval(np.polyfit(x, y, 1), x)), y.groupby(x).var(ddof=0)
    wanted = [48 * np.log(line / levels.mean()), 12 * np.log(levels.mean() / levels).sum()]
    assert list(table.statistic) == pytest.approx(wanted)
    assert list(table.p_value) == pytest.approx(stats.chi2.sf(wanted, [2, 3]))


def test_level_tests_say_when_they_do_not_apply():
    table = ak.fit(PALT, "weibull", switch_after=19).checks()
    assert table.statistic.isna().all()
    assert table.note.str.contains("constant stress").all()


def test_a_fixed_shape_can_make_the_larger_the_smaller_distribution():
    smaller = motor("exponential", None)
    found = ak.likelihood_ratio(smaller, motor("weibull", fixed={"shape": 1}))
    usual = ak.likelihood_ratio(smaller, motor("exponential"))
    assert (found.statistic, found.df) == (pytest.approx(usual.statistic), 1)


@pytest.fixture(scope="module")
def two_groups():
    rng, accelerated = np.random.default_rng(2), np.arange(80) >= 40
    return {"time": rng.weibull(1.7, 80) / np.where(accelerated, 3, 1), "accelerated": accelerated}


def test_stress_on_a_weibulls_hazard_is_stress_on_its_scale(two_groups):
    on_time = ak.fit(two_groups, "weibull")
    on_hazard = ak.fit(two_groups, ak.Model("weibull", acts_on="hazard"))
    assert on_hazard.residuals().to_numpy() == pytest.approx(
        on_time.residuals().to_numpy(), abs=1e-6
    )
    one, other = (fit.scale({"accelerated": True}) for fit in (on_time, on_hazard))
    assert [one.lower, one.upper] == pytest.approx([other.lower, other.upper], rel=1e-6)
    assert "acts on the time scale" in on_hazard.checks().note["relation"]
    with pytest.raises(ak.InputError, match="acts on the hazard"):
        on_hazard.acceleration_factor({"accelerated": True})
    with pytest.raises(ak.InputError, match="same options"):
        ak.likelihood_ratio(ak.fit(two_groups, "exponential"), on_hazard)


def test_two_groups_are_checked_as_two_stress_levels(two_groups):
    as_stress = {"time": two_groups["time"], "x": two_groups["accelerated"] * 1.0}
    one, other = (
        ak.fit(two_groups, "weibull"),
        ak.fit(as_stress, ak.Model("weibull", {"x": "linear"})),
    )
    assert one.checks().statistic["common shape"] == pytest.approx(
        other.checks().statistic["common shape"]
    )
    smaller = ak.fit(two_groups, "exponential")
    assert ak.likelihood_ratio(smaller, one).statistic == pytest.approx(
        2 * (other.loglik - smaller.loglik)
    )


def test_checks_under_a_ramp():
    time = 60 * np.random.default_rng(3).weibull(5, 60)
    ramp = {"profile": {"start": [0, 200], "v": [0, 200]}, "ramp": True}
    weibull, exponential = (
        ak.fit({"time": time}, ak.Model(dist, {"v": "power"}), fixed={"v": -2}, **ramp)
        for dist in ("weibull", "exponential")
    )
    intercept, _, shape = weibull.estimates.values()
    assert weibull.residuals().cox_snell.to_numpy() == pytest.approx(
        (time**3 / 3 / np.exp(intercept)) ** shape
    )
    assert ak.likelihood_ratio(exponential, weibull).df == 1
    assert weibull.checks().p_value.isna().all()
    at = ak.likelihood({"time": time}, weibull.model, weibull.estimates, **ramp)
    assert at.loglik == pytest.approx(weibull.loglik)
    ranked = ak.compare({"time": time}, ["exponential"], stress={"v": "power"}, **ramp)
    assert ranked.loglik["exponential"] == pytest.approx(
        weibull.loglik
    )  # both are any Weibull in time
