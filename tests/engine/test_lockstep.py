"""Data sets in lanes get the guarded solver's answers, whoever their neighbours are."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import altkit as ak
from altkit._engine import fitting, layout
from altkit._engine.layout import Histories, Rows
from altkit._models.structure import structure_of
from altkit._solving.problem import Problem, coefficients
from altkit._solving.solver import solve

SETS, UNITS = 43, 24
LEVELS = np.array([0.0, 1.0, 2.5])


def linear_pins(rows, values):
    """Pins that hold rows . theta at values. Both are data sets x pins."""
    pins = np.zeros(np.broadcast_shapes(rows.shape[:2], np.shape(values)), layout.READOUT)
    pins["kind"], pins["value"], pins["row"][..., : rows.shape[2]] = layout.LINEAR, values, rows
    return pins


def problem_of(name, stepped=False, sets=SETS):
    """Unsorted and tied rows with counts, censored by time. Each data set has its own design."""
    rng = np.random.default_rng(7)
    structure = structure_of(ak.Model(name, {"x": "linear"}), False, ())
    x = LEVELS + 0.1 * rng.random((sets, 3))
    history = rng.integers(3, size=(sets, UNITS)).astype(np.int32)
    life = rng.weibull(2, (sets, UNITS)) * rng.exponential(size=(sets, UNITS)) ** -0.5
    start, first = np.zeros((1, 3)), np.arange(4)
    if stepped:
        start = np.array([0, 0.6, 1.1]) * rng.uniform(0.9, 1.1, (sets, 1))
        first, history = np.array([0, 3]), None
    else:
        life *= np.exp(-0.3 * np.take_along_axis(x, history, 1))
    end, count = rng.choice([1.5, 2.0], (sets, UNITS)), rng.integers(4, size=(sets, UNITS)) * 1.0
    rows = Rows(np.minimum(life.round(2) + 0.01, end), life < end, None, count, None, history)
    histories = Histories(first, start, structure.design({"x": x}, x.shape))
    return Problem(structure, rows, histories, batch=True)


def weibull_loglik(problem, index, theta):
    time, failed, _, count, _, history = (c if c is None else c[index] for c in problem.rows)
    x = problem.histories.design[index, history, 1]
    life = stats.weibull_min(np.exp(theta[2]), scale=np.exp(theta[0] + theta[1] * x))
    return count @ np.where(failed, life.logpdf(time), life.logsf(time))


@pytest.mark.parametrize(
    ("name", "stepped", "fixed"),
    [
        ("weibull", False, {}),
        ("weibull", True, {}),
        ("weibull", False, {"shape": 1.5}),
        ("lomax", True, {}),
    ],
)
def test_lanes_agree_with_the_guarded_solver(name, stepped, fixed):
    problem = replace(problem_of(name, stepped), fixed=fixed)
    problem.rows.status[3] = False
    problem.rows.time[5, 0], problem.rows.count[5, 0] = -1.0, 1.0
    problem.rows.time[6, 0], problem.rows.count[6, 0] = np.nan, 0.0
    problem.rows.time[7:9, 0], problem.rows.count[7:9, 0] = 0.0, 1.0
    problem.rows.status[7:9, 0] = True, False
    problem.rows.count[9, 0] = 0.5
    ours, guarded = solve(problem), solve(replace(problem, batch=False))
    assert ours.verdict.tolist() == guarded.verdict.tolist()
    assert ours.verdict[3] == layout.NO_FAILURES
    assert np.flatnonzero(ours.verdict == layout.BAD_ROW).tolist() == [5, 7, 9]
    done = ours.verdict == layout.CONVERGED
    for field in ("loglik", "theta", "value", "se", "covariance", "slope", "centre", "unit"):
        np.testing.assert_allclose(
            getattr(ours, field)[done], getattr(guarded, field)[done], rtol=1e-7, atol=1e-10
        )


@pytest.mark.parametrize("stepped", [False, True])
def test_plain_data_sets_never_reach_the_guarded_solver(stepped, monkeypatch):
    monkeypatch.delattr(fitting, "fit_sets")
    problem = problem_of("weibull", stepped)
    plain = (problem.rows.count * problem.rows.status * (problem.rows.time < 0.5)).any(axis=1)
    assert (solve(problem.part(np.flatnonzero(plain))).verdict == layout.CONVERGED).all()


@pytest.mark.parametrize("stepped", [False, True])
@pytest.mark.parametrize("pinned", [False, True])
def test_a_result_does_not_depend_on_its_neighbours_to_the_bit(stepped, pinned):
    problem = problem_of("weibull", stepped)
    problem.rows.status[::5] = False
    pins = np.zeros((1, int(pinned)), layout.READOUT)
    pins["kind"], pins["value"], pins["row"][..., :3] = layout.QUANTILE, -2.0, [1, 0, 1]
    pins["log_time"] = -1.0
    whole = solve(problem, pins=pins)
    for chosen in [np.random.default_rng(1).permutation(SETS)[:19], *np.arange(SETS)[:, None]]:
        some = solve(problem.part(chosen), pins=pins)
        for field in ("verdict", "loglik", "value", "se"):
            np.testing.assert_array_equal(getattr(some, field), getattr(whole, field)[chosen])


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("sets", [1, 11])
def test_evaluate_gives_scipys_loglik_and_its_derivatives(batch, sets):
    problem = replace(problem_of("weibull", sets=sets), batch=batch)
    theta = np.random.default_rng(2).normal(0, 0.3, (sets, 10, 3))
    found, step = problem.evaluate(theta), 1e-5 * np.eye(3)
    expected = [[weibull_loglik(problem, s, point) for point in theta[s]] for s in range(sets)]
    np.testing.assert_allclose(found.loglik, expected, rtol=1e-12)
    for i in range(3):
        above, below = problem.evaluate(theta + step[i]), problem.evaluate(theta - step[i])
        slope, bend = ((above[k] - below[k]) / 2e-5 for k in range(2))
        np.testing.assert_allclose(found.gradient[..., i], slope, rtol=1e-6, atol=1e-6)
        np.testing.assert_allclose(found.information[..., i], -bend, rtol=1e-6, atol=1e-6)
    theta[0, 4, 2] = 800.0
    values = problem.evaluate(theta, derivatives=False).loglik
    assert np.argwhere(np.isnan(values)).tolist() == [[0, 4]]


@pytest.mark.parametrize("batch", [False, True])
def test_each_data_set_has_its_own_pin_and_start(batch):
    problem = replace(problem_of("weibull", sets=3), batch=batch)
    values, start = np.array([[-0.2], [0.0], [0.3]]), np.array([[0, 0, 0], [np.nan] * 3, [1, 0, 1]])
    fits = solve(problem, start, linear_pins(np.array([[[1.0, 2.0, 0.0]]]), values))
    for index, theta in enumerate(coefficients(problem.structure, fits)):
        value = values[index, 0]
        best = optimize.minimize(
            lambda x, i=index, v=value: -weibull_loglik(problem, i, [v - 2 * x[0], *x]), [0, 0]
        )
        assert theta == pytest.approx([value - 2 * best.x[0], *best.x], abs=1e-5)
        assert fits.loglik[index] == pytest.approx(-best.fun, abs=1e-8)


def test_a_long_data_set_does_not_change_a_short_one_beside_it():
    rng = np.random.default_rng(3)
    short, long = rng.weibull(2, 30), rng.weibull(2, 3000)
    both = ak.fit_batch({"time": [short, long]}, ak.Model("weibull"))
    for index, time in enumerate([short, long]):
        alone = ak.fit_batch({"time": time}, ak.Model("weibull"))
        assert both.estimates[index].tolist() == alone.estimates[0].tolist()
        shape, _, scale = stats.weibull_min.fit(time, floc=0)
        assert both.estimates[index] == pytest.approx([np.log(scale), shape], abs=1e-4)


def test_a_level_with_no_failures_has_a_value_where_a_failure_would_have_none():
    structure = structure_of(ak.Model("weibull", {"x": "linear"}, threshold=True), False, ())
    history = np.array([[0, 1, 1]], np.int32)
    rows = Rows(np.array([[1.0, 0.9, 1.1]]), np.array([[0.0, 1, 1]]), None, None, None, history)
    design = structure.design({"x": np.array([[1.0, 0.0]])}, (1, 2))
    problem = Problem(
        structure, rows, Histories(np.arange(3), np.zeros((1, 2)), design), batch=True
    )
    values = {"intercept": 0.0, "x": 3.0, "shape": 2.0, "threshold": 0.5}
    found = problem.evaluate(structure.coefficients(values, [])[None, None]).loglik
    assert found == pytest.approx(stats.weibull_min(2, loc=0.5).logpdf([0.9, 1.1]).sum())
