"""Several estimators and intervals on the same replicates, and the answers in use."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special, stats

import altkit as ak
from naive_tests import group, linear, step

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

FOUR_OF_TWENTY = ak.Study("exponential", {"intercept": 1}, [group(20, step(None, 4))])
TWO_LEVELS = linear("weibull", [group(30, step(3, x=0)), group(20, step(None, 15, x=1))])


def test_each_sides_misses_where_the_pivot_is_known():
    """The estimate over the truth is Gamma(4) / 4, so every method's bounds have a closed form."""
    kinds = ["wald", "bootstrap", "percentile", "calibrated", "credible"]
    run = ak.simulate(
        FOUR_OF_TWENTY, 150, 1, estimator=["ml", "bayes"], interval=kinds, level=0.6, resamples=500
    )
    error, z = run.estimates()["intercept"] - 1, stats.norm.ppf(0.8)
    low, high = np.log(stats.gamma(4).ppf([0.2, 0.8]) / 4)
    edges = {"wald": (-z / 2, z / 2), "percentile": (-high, -low)}
    for (_, _, kind, _), row in run.summary().iterrows():
        least, most = edges.get(kind, (low, high))
        misses = (error > most).mean(), (error < least).mean()
        assert (row["lower_miss"], row["upper_miss"]) == approx(misses, abs=0.03 * (kind != "wald"))
        assert row["coverage"] == approx(1 - row["lower_miss"] - row["upper_miss"])
        assert row["mean_width"] == approx(most - least, rel=0.02)
    shift = run.estimates("bayes")["intercept"] - 1 - error
    assert shift.mean() == approx(-np.log(stats.gamma(4).median() / 4), abs=0.003)


def test_a_comparison_is_its_simulations_for_any_number_of_workers():
    bayes = {"prior": {"shape": "gamma(4,2)"}, "draws": 2000}
    losses, estimators = ["squared", "linex(1)"], ["ml", "spacings", "bayes"]
    one, other = (
        ak.simulate(TWO_LEVELS, 70, 1, estimator=estimators, loss=losses, workers=w, **bayes)
        for w in (1, 3)
    )
    assert one.to_dict() == other.to_dict()
    for name in estimators[:2]:
        assert one.estimates(name).equals(
            ak.simulate(TWO_LEVELS, 70, 1, estimator=name).estimates()
        )
    alone = ak.simulate(TWO_LEVELS, 70, 1, estimator="bayes", loss="linex(1)", **bayes)
    assert one.estimates("bayes", "linex(1)").equals(alone.estimates())
    assert (one.estimates(loss="linex(1)") < one.estimates(loss="squared")).all(axis=None)
    assert (one.estimates("spacings")["shape"] < one.estimates("ml")["shape"]).all()
    assert len(pd.read_csv(io.StringIO(one.to_csv()))) == 4 * 3
    assert "Bayes linex(1), credible" in str(one)
    assert "LM & UM" in one.to_latex()


def test_the_answers_in_use():
    asked = {"use": {"x": [-1, 0]}, "hazard": 2, "times": 3, "age": 1, "scale": True, "mean": True}
    run = ak.simulate(TWO_LEVELS, 50, 1, **asked)
    found = run.estimates()
    for x in (-1, 0):
        scale, shape = np.exp(found.intercept + x * found.x), found["shape"]
        law = stats.weibull_min(shape, scale=scale)
        expected = {
            "the characteristic life": scale,
            "the mean life": scale * special.gamma(1 + 1 / shape),
            "hazard(2)": law.pdf(2) / law.sf(2),
            "reliability(3)": law.sf(4) / law.sf(1),
        }
        for name, values in expected.items():
            assert found[f"{name} at x = {x}"].to_numpy() == approx(np.asarray(values))
    assert run.to_dict()["uses"][1]["scale"]["value"] == approx(np.e)


def test_a_one_sided_bound_is_an_end_of_a_wider_interval():
    two = ak.simulate(TWO_LEVELS, 500, 1, use={"x": 0}, hazard=2, times=2, level=0.8).summary()
    one = ak.simulate(TWO_LEVELS, 500, 1, use={"x": 0}, hazard=2, times=2, level=0.9, bound="lower")
    for name, side in [("reliability(2)", "lower_miss"), ("hazard(2)", "upper_miss")]:
        row = one.summary().loc[name]
        assert row["coverage"] == approx(1 - two.loc[name, side])
        assert row["open_intervals"] == 0


def test_competing_modes(tmp_path):
    (path := tmp_path / "modes.toml").write_text(
        'model = "exponential"\n[modes.a]\nvalues = { intercept = 0 }\n'
        "[modes.b]\nvalues = { intercept = 1 }\n"
        "[[group]]\nunits = 60\nsteps = [{ until_failures = 50 }]\n"
    )
    found = ak.simulate(path, 2000, 1, hazard=1).estimates()
    rates = np.exp(-found[["a.intercept", "b.intercept"]])
    assert found["hazard(1)"].to_numpy() == approx(rates.sum(axis=1).to_numpy())
    total = 50 * (1 + np.exp(-1)) / found["hazard(1)"]
    assert stats.kstest(total, stats.gamma(50).cdf).pvalue > 1e-3
    assert (rates["a.intercept"] / found["hazard(1)"]).mean() == approx(special.expit(1), abs=0.006)


def test_a_grid_of_schemes(command, tmp_path):
    (path := tmp_path / "study.toml").write_text(
        'model = "weibull"\nvalues = { intercept = 0, shape = 2 }\n'
        '[[group]]\nunits = 20\nremovals = "0*9, 10"\nsteps = [{}]\n'
    )
    grid = ak.simulate_grid(path, 200, 1, removals=["10,0*9", [0] * 9 + [10], "1*15"])
    type_two = ak.Study("weibull", {"intercept": 0, "shape": 2}, [group(20, step(None, 10))])
    assert grid.simulations[1].estimates().equals(ak.simulate(type_two, 200, 1).estimates())
    assert grid.summary()["units"].tolist() == [20, 20, 20, 20, 30, 30]
    assert grid.summary()["removals"].nunique() == 3
    words = "simulate", path, "--replicates", 200, "--seed", 1, "--removals", "10,0*9"
    assert command(*words, "--json")[1]["simulations"] == grid.to_dict()["simulations"][:1]
    assert command(*words, "--units", "30")[0] == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimator": ["ml", "moments"]}, "no estimator 'moments'"),
        ({"estimator": "bayes", "interval": "profile"}, "no interval 'profile'"),
        ({"prior": {"shape": "gamma(1,1)"}}, "prior is for the bayes"),
        ({"loss": ["squared"]}, "loss is for the bayes"),
        ({"estimator": "bayes", "prior": {"y": "gamma(1,1)"}}, "no parameter 'y'"),
        ({"interval": "bootstrap", "resamples": 10}, "resamples"),
        ({"interval": []}, "interval must be"),
    ],
)
def test_wrong_calls(options, message):
    with pytest.raises(ak.InputError, match=message):
        ak.simulate(TWO_LEVELS, 5, 1, **options)
