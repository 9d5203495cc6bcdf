"""The numbers that the plots draw, against SciPy, hand-worked cases and the results' own."""

import io
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy import optimize, stats

import altkit as ak
from altkit.plots._empirical import Lives, positions
from altkit_kernels import DISTRIBUTIONS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::altkit.AltkitWarning")

EXAMPLES = Path(__file__).parents[2] / "examples"
MOTOR = pd.read_csv(EXAMPLES / "motor_class_b.csv")
ARRHENIUS, USE = {"temp_C": "arrhenius"}, {"temp_C": 130}


@pytest.fixture(scope="module")
def motor():
    return ak.fit(MOTOR, ak.Model("weibull", ARRHENIUS))


def draw(plot, *args, **options):
    ax = Figure().add_subplot()
    assert plot(*args, ax=ax, **options) is ax
    return ax


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label().startswith(label))
    return found.get_xydata().T


def notes(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def assert_straight(ax, xy):
    x, y = ax.transScale.transform(xy.T[np.isfinite(xy).all(axis=0)]).T
    assert np.polyval(np.polyfit(x, y, 1), x) == pytest.approx(y, abs=1e-4 * np.ptp(y))


def empirical(lower, upper=None, failed=1, count=1, entry=0, survival=lambda _: 1.0):
    columns = np.broadcast_arrays(lower, lower if upper is None else upper, failed, count, entry)
    lives = Lives(*(column.astype(float) for column in columns))
    return positions(lives._replace(failed=lives.failed > 0), survival)


def midpoints(time, failed):
    cdf = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).cdf
    at = np.unique(time[failed])
    return at, (cdf.evaluate(at) + cdf.evaluate(np.nextafter(at, 0))) / 2


def test_a_complete_sample_has_hazens_positions():
    assert empirical([3, 1, 4, 2]).fraction == pytest.approx((np.arange(1, 5) - 0.5) / 4)


def test_ties_counts_and_censoring_agree_with_scipy():
    rng = np.random.default_rng(1)
    time, failed, count = rng.integers(1, 30, 80), rng.random(80) < 0.6, rng.integers(1, 4, 80)
    expected = midpoints(np.repeat(time, count).astype(float), np.repeat(failed, count))
    assert np.array(empirical(time, None, failed, count)[:2]) == pytest.approx(np.array(expected))


def test_a_late_unit_is_at_risk_only_after_its_entry():
    # At risk: 3 at time 2 (the unit that enters then is not), 3 at time 4, and 1 at time 6.
    found = empirical([2, 4, 5, 6], None, [1, 1, 0, 1], entry=[0, 0, 0, 2])
    assert 1 - found.fraction == pytest.approx([(1 + 2 / 3) / 2, (2 / 3 + 4 / 9) / 2, 2 / 9])


def test_the_fit_bridges_ages_that_no_unit_was_watched_through():
    found = empirical([2, 6, 7], entry=[1, 5, 5], survival={1: 0.9, 5: 0.4}.get)
    assert 1 - found.fraction == pytest.approx([0.9 / 2, 0.4 * 0.75, 0.4 * 0.25])


def test_inspections_are_plotted_at_the_end_of_each_interval():
    found = empirical([0, 1, 1, 2, 3], [1, 1, 2, 3, 3], [1, 0, 1, 1, 0], [2, 2, 3, 1, 2])
    assert found.time.tolist() == [1, 2, 3]
    assert found.fraction == pytest.approx([0.2, 0.6, 1 - 0.4 * 2 / 3])


def test_turnbull_shares_out_overlapping_intervals():
    # The likelihood a b^2 (a + b)^3 c^2 peaks at a + b = 3/4, with b = 2 a.
    found = empirical([0, 1, 0, 2], [1, 2, 2, 2], [1, 1, 1, 0], [1, 2, 3, 2])
    assert found.fraction == pytest.approx([1 / 4, 3 / 4])


def test_turnbull_on_one_inspection_each_is_isotonic_regression():
    rng = np.random.default_rng(2)
    seen = np.sort(rng.uniform(0.1, 2, 60))
    failed = rng.exponential(size=60) < seen
    found = empirical(np.where(failed, 0, seen), seen, failed)
    expected = optimize.isotonic_regression(failed.astype(float)).x
    rises = (np.diff(expected, prepend=0) > 1e-9) & (expected < 1)
    assert found.time == pytest.approx(seen[rises])
    assert found.fraction == pytest.approx(expected[rises], abs=1e-4)


def test_turnbull_with_late_entry_maximises_the_conditional_likelihood():
    lower, upper, count = [0, 1, 0, 2, 1, 2], [1, 2, 2, 2, 2, 2], [1, 2, 3, 2, 4, 1]
    found = empirical(lower, upper, [1, 1, 1, 0, 1, 0], count, [0, 0, 0, 0, 1, 1])

    def loss(f):
        chances = [f[0], f[1] - f[0], f[1], 1 - f[1], f[1] - f[0], 1 - f[1]]
        return 5 * np.log(1 - f[0]) - np.log(chances) @ count

    best = optimize.minimize(loss, [0.2, 0.7], bounds=[(0.01, 0.4), (0.5, 0.99)], tol=1e-12)
    assert found.fraction == pytest.approx(best.x, abs=1e-5)


def test_a_mass_of_different_intervals_is_sampled():
    rng = np.random.default_rng(3)
    life, offset = rng.exponential(size=20_000), rng.uniform(0, 0.2, 20_000)
    upper = np.ceil((life - offset) / 0.2) * 0.2 + offset
    time, fraction, said = empirical(np.maximum(upper - 0.2, 0), upper)
    assert fraction == pytest.approx(stats.expon.cdf(time), abs=0.03)
    assert "sample of 5,000" in said[0]


def test_probability_plot_of_the_motors(motor):
    ax = draw(ak.plots.probability, motor, USE, quantiles=[0.001], level=0.9)
    at_170 = MOTOR[MOTOR.temp_C == 170]
    expected = midpoints(at_170.time.to_numpy(float), at_170.status.to_numpy(bool))
    assert line(ax, "170") == pytest.approx(np.array(expected))
    assert line(ax, "150 (no failures)").size == 0
    intercept, energy, shape = motor.estimates.values()
    fitted = [each for each in ax.lines if len(each.get_xdata()) > 100]
    for drawn, celsius in zip(fitted, [150, 170, 190, 220, 130], strict=True):
        scale = np.exp(intercept + energy * 11604.518 / (celsius + 273.15))
        time, p = drawn.get_data()
        assert p == pytest.approx(stats.weibull_min.cdf(time, shape, scale=scale))
    band, marked = (each.get_paths()[0].vertices for each in ax.collections)
    for bounds, at in [(band[band[:, 1] == p[40], 0], p[40]), (marked[:, 0], 0.001)]:
        life = motor.quantile(at, USE, level=0.9)
        assert bounds == pytest.approx([life.lower, life.upper])
    assert ax.get_ylim()[0] < 0.001


@pytest.mark.parametrize("name", [*DISTRIBUTIONS, "own"])
def test_every_distribution_is_straight_on_its_paper(name):
    if name == "own":
        t, s, k = sp.symbols("t scale k")
        formula = sp.exp(-t / s - k * (t / s) ** 3)
        name = ak.Distribution("own", survival=formula, parameters={s: "positive", k: "positive"})
    held = {"alpha": 2} if name in ("burr", "lomax") else None
    fit = ak.fit(MOTOR, ak.Model(name, ARRHENIUS), fixed=held)
    ax = draw(ak.plots.probability, fit, USE)
    time, p = xy = line(ax, "130 (use)")
    assert_straight(ax, xy)
    assert time[90] == pytest.approx(fit.quantile(p[90], USE).estimate)


def test_a_quantile_before_time_zero_is_said_to_be_so():
    fit = ak.fit(MOTOR, ak.Model("gumbel", ARRHENIUS))
    for plot in (ak.plots.probability, ak.plots.life_stress):
        assert "B0.01 life before time zero" in notes(draw(plot, fit, USE, quantiles=[1e-4]))
    with pytest.raises(ak.InputError, match="before time zero"):
        ak.plots.profile(fit, 1e-4, USE)


def test_a_step_test_has_its_fitted_curve():
    model = ak.Model("weibull", {"temp_K": "arrhenius_k"})
    steps = EXAMPLES / "step_solar_lighting_profile.csv"
    fit = ak.fit(EXAMPLES / "step_solar_lighting.csv", model, profile=steps)
    ax = draw(ak.plots.probability, fit)
    intercept, energy, shape = fit.estimates.values()
    cool, hot = np.exp(intercept + energy * 11604.518 / np.array([293, 353]))
    time, p = ax.lines[1].get_data()
    exposure = np.minimum(time, 500) / cool + np.maximum(time - 500, 0) / hot
    assert p == pytest.approx(stats.weibull_min.cdf(exposure, shape))
    assert line(ax, "change of stress")[0].tolist() == [500]
    median = line(draw(ak.plots.life_stress, fit), "median")[1]
    assert median[[0, -1]] == pytest.approx(np.array([cool, hot]) * np.log(2) ** (1 / shape))


def test_a_palt_has_its_line_for_use():
    fit = ak.fit(EXAMPLES / "palt_table_4_1.csv", "logistic_palt", switch_after=19)
    ax = draw(ak.plots.probability, fit)
    time, p = line(ax, "in use")
    assert time[60] == pytest.approx(fit.quantile(p[60]).estimate)
    assert line(ax, "on test")[1] == pytest.approx((np.arange(29) + 0.5) / 36)
    assert "open to" in notes(draw(ak.plots.profile, fit, "mu"))
    with pytest.raises(ak.InputError, match="no stress column"):
        ak.plots.life_stress(fit)


@pytest.mark.parametrize("shape_stress", [None, {"shape": {"volts": "linear"}}])
def test_many_units_with_a_stress_each_are_moved_and_thinned(shape_stress):
    rng = np.random.default_rng(4)
    volts = rng.uniform(1, 3, 30_000)
    data = {"time": rng.weibull(2, 30_000) / volts**2, "volts": volts}
    fit = ak.fit(data, ak.Model("weibull", {"volts": "power"}, shape_stress=shape_stress))
    ax = draw(ak.plots.probability, fit, {"volts": 1})
    time, p = line(ax, "all units")
    assert p == pytest.approx(stats.weibull_min.cdf(time, 2), abs=0.02)
    assert p[[0, 1, -1]] * 30_000 == pytest.approx([0.5, 1.5, 29_999.5])
    assert len(p) <= 2000 and f"Thinned to {len(p):,} of 30,000" in notes(ax)
    ax = draw(ak.plots.life_stress, fit)
    assert np.isin(line(ax, "failed")[1], data["time"]).all() and "Thinned" in notes(ax)


def test_life_stress_plot_of_the_motors(motor):
    ax = draw(ak.plots.life_stress, motor, USE, quantiles=[0.01])
    celsius, time = xy = line(ax, "B1 life")
    assert_straight(ax, xy)
    assert celsius[[0, -1]] == pytest.approx([130, 220])
    life, band = motor.quantile(0.01, USE), ax.collections[0].get_paths()[0].vertices
    assert time[0] == pytest.approx(life.estimate)
    assert np.unique(band[band[:, 0] == celsius[0], 1]) == pytest.approx([life.lower, life.upper])
    for label, status in [("failed", 1), ("still running", 0)]:
        rows = MOTOR[MOTOR.status == status][["temp_C", "time"]]
        assert set(map(tuple, line(ax, label).T)) == set(map(tuple, rows.to_numpy()))


def test_life_stress_holds_the_other_stresses():
    data = MOTOR.assign(lot=["a", "b"] * 20)
    fit = ak.fit(data, ak.Model("weibull", ARRHENIUS | {"lot": "categorical"}))
    use = USE | {"lot": "a"}
    failed = data[data.status == 1]
    moved = failed.time / np.exp(fit.estimates["lot[b]"] * (failed.lot == "b"))
    drawn = line(draw(ak.plots.life_stress, fit, use), "failed")[1]
    assert np.unique(drawn.round(5)) == pytest.approx(np.unique(moved))
    by_lot = line(draw(ak.plots.life_stress, fit, use, stress="lot"), "median")[1]
    assert by_lot == pytest.approx([fit.quantile(0.5, USE | {"lot": x}).estimate for x in "ab"])


def test_residuals_with_late_entry_and_no_stress():
    time = np.random.default_rng(5).weibull(2, 40) + 0.3
    fit = ak.fit(
        {"time": np.minimum(time, 1.5), "status": time < 1.5, "entry": [0.3] * 40}, "weibull"
    )
    table = fit.residuals()
    at, p = midpoints(table.cox_snell.to_numpy(), table.status.to_numpy(bool))
    assert line(draw(ak.plots.residuals, fit), "failures") == pytest.approx(
        np.array([at, -np.log1p(-p)])
    )
    adjusted = 1 - fit.reliability(0.3).estimate * (1 - p)
    assert line(draw(ak.plots.probability, fit), "on test")[1] == pytest.approx(adjusted)


def test_the_profile_is_that_of_refitting(motor):
    shapes, heights = line(draw(ak.plots.profile, motor, "shape"), "profile")
    for shape, height in zip(shapes[::16], heights[::16], strict=True):
        held = ak.fit(MOTOR, motor.model, fixed={"shape": shape})
        assert height == pytest.approx(np.exp(held.loglik - motor.loglik), rel=1e-5)
    life = motor.quantile(0.1, USE, interval="profile", level=0.9)
    curve = line(draw(ak.plots.profile, motor, 0.1, USE, level=0.9), "profile")
    cut = np.exp(-stats.chi2.ppf(0.9, 1) / 2)
    assert np.interp([life.lower, life.upper], *curve) == pytest.approx([cut, cut], rel=0.01)


def test_the_profile_of_many_rows_is_interpolated_closely():
    data = {"time": np.random.default_rng(6).exponential(size=60_000)}
    fit = ak.fit(data, "exponential")
    at, heights = line(draw(ak.plots.profile, fit, "intercept"), "profile")
    shift = at - np.log(data["time"].mean())
    assert heights == pytest.approx(np.exp(-60_000 * (shift + np.expm1(-shift))), abs=1e-3)


def test_the_criterion_is_that_of_planning_each_test():
    plan = ak.plan(EXAMPLES / "arrhenius_plan.toml")
    study, goal = plan.study, {"criterion": "quantile", "p": 0.1, "use": {"temp_C": 50}}

    def variance(groups):
        life = ak.plan(ak.Study(study.model, study.values, groups, goal)).to_dict()["quantile"]
        return (life["se"] / life["estimate"]) ** 2

    ax = draw(ak.plots.criterion, plan, "temp_C")
    (celsius, curve), (cool, hot) = ax.lines[0].get_data(), study.groups
    best = [cool["steps"][0]["temp_C"], variance([cool, hot])]
    assert line(ax, "optimum")[:, 0] == pytest.approx(best) == [best[0], np.nanmin(curve)]
    steps = [{"temp_C": celsius[20], "until_time": 183}]
    assert curve[20] == pytest.approx(variance([cool | {"steps": steps}, hot]))
    shares = draw(ak.plots.criterion, plan, "share (group hot)").lines[0].get_data()
    split = [cool | {"units": 75}, hot | {"units": 225}]
    assert np.interp(0.75, *shares) == pytest.approx(variance(split))
    with pytest.raises(ak.InputError, match=r"several free settings.*share \(group cool\)"):
        ak.plots.criterion(plan, "share")


def test_a_count_of_failures_is_whole_and_a_cap_is_shown():
    plan = ak.plan(EXAMPLES / "logistic_palt.toml")
    counts, gav = draw(ak.plots.criterion, plan).lines[0].get_data()
    assert counts.tolist() == list(range(2, 29))
    assert (counts[gav.argmin()], gav.min()) == pytest.approx((19, plan.gav))
    groups = [{"units": 20, "steps": [{"until_time": [0.1, 9]}]}]
    goal = {"criterion": "D", "total_time": 2}
    capped = ak.plan(ak.Study("weibull", {"intercept": 0, "shape": 1}, groups, goal))
    time, gav = draw(ak.plots.criterion, capped).lines[0].get_data()
    assert (np.isnan(gav) == (time > 2)).all()


def test_the_spread_is_the_histogram_of_the_estimates():
    simulation = ak.simulate(EXAMPLES / "logistic_palt.toml", 300, 1, quantiles=[0.1])
    for quantity, column in [("mu", "mu"), (0.1, "quantile(0.1)"), ("B10 life", "quantile(0.1)")]:
        ax, estimates = draw(ak.plots.spread, simulation, quantity), simulation.estimates()[column]
        density, edges, _ = ax.patches[0].get_data()
        counts = np.histogram(estimates, edges)[0]
        assert density * np.diff(edges) * len(estimates) == pytest.approx(counts)
        assert line(ax, "mean")[0, 0] == pytest.approx(estimates.mean())
        assert f"{300 - len(estimates)} of 300 replicates gave no estimate" in notes(ax)
        beyond = len(estimates) - counts.sum()
        assert (f"beyond the axis: {beyond}." in notes(ax)) == (beyond > 0)


@pytest.mark.parametrize(("units", "against"), [([100, 50], "units"), ([], "true_beta")])
@pytest.mark.parametrize("statistic", ["mse", "coverage"])
def test_a_grids_curves_are_its_summary(statistic, units, against):
    study = EXAMPLES / "inverse_weibull_palt.toml"
    grid = ak.simulate_grid(study, 50, 1, units=units, values={"beta": [1.2, 2]})
    rows = grid.summary().query("quantity == 'beta'").sort_values(["true_beta", "units"])
    ax = draw(getattr(ak.plots, statistic), grid, "beta")
    drawn = np.vstack([curve.lines[0].get_xydata() for curve in ax.containers])
    assert drawn == pytest.approx(rows[[against, statistic]].to_numpy(float))
    assert ax.get_ylim()[0] < drawn[:, 1].min() <= drawn[:, 1].max() < ax.get_ylim()[1]


@pytest.mark.parametrize("name", ["<b>$x_1$", r"_$\nonsense$"])
def test_a_users_names_stay_text(name):
    data = MOTOR.rename(columns={"temp_C": name}).assign(lot=[name, "z"] * 20)
    fit = ak.fit(data, ak.Model("weibull", {name: "arrhenius", "lot": "categorical"}))
    use = {name: 130, "lot": name}
    for ax in (
        draw(ak.plots.probability, fit, use),
        draw(ak.plots.life_stress, fit, use, stress="lot"),
        draw(ak.plots.profile, fit, name),
    ):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            ax.figure.savefig(svg := io.StringIO(), format="svg")
        assert svg.getvalue().count(name.replace("<b>", "&lt;b&gt;")) >= 2


def test_without_axes_there_is_a_new_figure_and_no_other_change(motor):
    from matplotlib import pyplot

    pyplot.close(pyplot.figure())  # pyplot chooses its backend on first use
    before, figures = matplotlib.rcParams.copy(), pyplot.get_fignums()
    ax = ak.plots.probability(motor, USE)
    assert pyplot.get_fignums() == [*figures, ax.figure.number]
    pyplot.close(ax.figure)
    assert matplotlib.rcParams == before


def test_refusals_say_what_to_do(motor):
    held = ak.fit(MOTOR, motor.model, fixed={"shape": 2})
    for plot, arguments, options, message in [
        (ak.plots.probability, [motor, {"temp": 1}], {}, "Did you mean 'temp_C'"),
        (ak.plots.probability, [motor], {"quantiles": [0.1]}, "Give use"),
        (ak.plots.probability, [motor, USE], {"level": 95}, "such as 0.95"),
        (ak.plots.life_stress, [motor], {"quantiles": 0.1}, "must be a list"),
        (ak.plots.life_stress, [motor], {"stress": "volts"}, "Choose from: temp_C"),
        (ak.plots.profile, [held, "shape"], {}, "is fixed"),
        (ak.plots.profile, [motor, 0.1], {}, "give a value for temp_C"),
        (ak.plots.criterion, [ak.plan(EXAMPLES / "weibull_geometric.toml")], {}, "no choice"),
        (ak.plots.mse, [motor], {}, "altkit.simulate_grid"),
        (ak.plots.residuals, [motor], {"ax": Figure()}, "one Matplotlib axes"),
    ]:
        with pytest.raises(ak.InputError, match=message):
            plot(*arguments, **options)
