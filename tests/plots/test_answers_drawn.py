"""Curves in use, bands by any interval, and the plots of the rarer kinds of fit."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib import style
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from scipy import stats

import altkit as ak
from oracle import MOTOR

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::altkit.AltkitWarning")

MODEL, USE = ak.Model("weibull", {"temp_C": "arrhenius"}), {"temp_C": 130}
DATA = pd.read_csv(MOTOR)


@pytest.fixture(scope="module")
def motor():
    return ak.fit(DATA, MODEL)


@pytest.fixture(scope="module")
def modes():
    return ak.fit(DATA.assign(cause=["a", "b"] * 20), MODEL, failure_mode="cause")


def draw(plot, *args, **options):
    return plot(*args, ax=Figure().add_subplot(), **options)


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label() == label)
    return found.get_xydata().T


def band_at(ax, x):
    corners = ax.collections[0].get_paths()[0].vertices
    return np.unique(corners[corners[:, 0] == x, 1])


def test_reliability_and_hazard_are_the_weibulls(motor):
    intercept, energy, shape = motor.estimates.values()
    law = stats.weibull_min(shape, scale=np.exp(intercept + energy * 11604.518 / 403.15))
    time, alive = line(draw(ak.plots.reliability, motor, USE), "estimate")
    assert alive == pytest.approx(law.sf(time)) and alive[-1] == pytest.approx(0.01)
    time, alive = line(draw(ak.plots.reliability, motor, USE, age=2e4), "estimate")
    assert alive == pytest.approx(law.sf(2e4 + time) / law.sf(2e4))
    time, rate = line(draw(ak.plots.hazard, motor, {"temp_C": [150, 130]}), "temp_C = 130")
    assert rate == pytest.approx(law.pdf(time) / law.sf(time))


@pytest.mark.parametrize("interval", ["wald", "profile", "bootstrap"])
def test_a_band_is_by_the_interval_asked_for(motor, interval):
    how = {"interval": interval, "level": 0.9, "replicates": 400, "seed": 3}
    ax = draw(ak.plots.reliability, motor, USE, until=30_000, **how)
    time = line(ax, "estimate")[0]
    for at, within in [(time[-1], 1e-6), (time[144], 0.01)]:  # a knot, and a point between two
        found = motor.reliability(at, USE, **how)
        assert band_at(ax, at) == pytest.approx([found.lower, found.upper], abs=within)
    assert interval in ax.collections[0].get_label().lower()


def test_the_cautious_side_of_a_failure_rate_is_above(motor):
    found = motor.hazard(30_000, USE, bound="lower")
    ax = draw(ak.plots.hazard, motor, USE, until=30_000, bound="lower")
    assert band_at(ax, 30_000) == pytest.approx([found.estimate, found.upper])


def test_with_no_failures_only_the_bound_is_drawn():
    data = {"time": [1000], "status": [0], "count": [77]}
    fit = ak.fit(data, "weibull", fixed={"shape": 2}, bound="lower")
    ax = draw(ak.plots.reliability, fit, until=2000)
    assert not ax.lines and band_at(ax, 2000) == pytest.approx([0.05 ** (4 / 77), 1])
    with pytest.raises(ak.InputError, match="no failures"):
        ak.plots.probability(fit)


def test_the_reliabilities_of_modes_multiply(modes):
    ax = draw(ak.plots.reliability, modes, USE)
    each = [line(ax, f"{mode} alone")[1] for mode in "ab"]
    assert line(ax, "all modes")[1] == pytest.approx(each[0] * each[1])
    with pytest.raises(ak.InputError, match=r"fit\.modes"):
        ak.plots.life_stress(modes, USE)


def test_a_second_stress_has_a_line_for_each_level():
    model = ak.Model("weibull", {"temp_C": "arrhenius", "volts": "power"})
    fit = ak.fit(DATA.assign(volts=[10, 20] * 20), model)
    ax = draw(ak.plots.life_stress, fit, USE | {"volts": 5}, by="volts")
    for label, volts in [("volts = 10", 10), ("volts = 20", 20), ("volts = 5 (use)", 5)]:
        expected = fit.quantile(0.1, USE | {"volts": volts}).estimate
        assert line(ax, label)[1, 0] == pytest.approx(expected)
    assert np.isin(line(ax, "failed")[1], DATA.time).all()


def test_a_defective_fraction_levels_off_on_the_plain_paper():
    life = np.r_[np.random.default_rng(1).weibull(2, 40), np.full(60, 9.0)]
    fit = ak.fit({"time": life, "status": life < 9}, ak.Model("weibull", defective=True))
    ax = draw(ak.plots.probability, fit, quantiles=[0.5])
    intercept, shape, fraction = fit.estimates.values()
    time, p = ax.lines[1].get_data()
    assert p == pytest.approx(fraction * stats.weibull_min.cdf(time, shape, 0, np.exp(intercept)))
    place = ax.yaxis.get_transform().transform(p)
    assert place == pytest.approx(np.log(-np.log1p(-p)) / shape, abs=1e-4)
    assert "median life does not exist" in ax.texts[-1].get_text()


def test_the_line_for_use_shows_on_a_dark_style(motor):
    with style.context("dark_background"):
        ax = draw(ak.plots.probability, motor, USE)
    (use,) = (each for each in ax.lines if each.get_label() == "130 (use)")
    assert min(to_rgb(use.get_color())) - max(to_rgb(ax.get_facecolor())) > 0.8


def test_reports_draw_what_each_kind_of_fit_has(modes, tmp_path):
    prior = {"temp_C": "normal(0.7,0.1)"}
    for fit, count in [(modes, 6), (ak.fit(DATA, MODEL, estimator="bayes", prior=prior), 6)]:
        fit.report(path := tmp_path / "fit.html", use=USE)
        page = path.read_text()
        assert len(re.findall("image/svg", page)) == count and "left out" not in page
