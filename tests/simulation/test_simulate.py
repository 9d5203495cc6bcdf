"""Simulation: the sampler against SciPy, and the statistics against NumPy."""

import io
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import CancelledError
from threading import Event

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import altkit as ak
from altkit._cli import main
from altkit._protocol.sampling import Sampler
from altkit._simulation import replicates, simulation
from altkit._studies.study import spec_of_study
from naive_tests import EXACT, LARGE, group, linear, linear_life, run_tests, step
from oracle import EXAMPLES, SCIPY, exposure

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

KAMAL = EXAMPLES / "weibull_geometric.toml"
TWO_LEVELS = [group(30, step(3, x=0)), group(20, step(None, 15, x=1))]


def draw(study, count):
    spec = spec_of_study(study)
    return Sampler(spec.structure, spec.theta, spec.arms()).draw(1, 0, count)


@pytest.mark.parametrize(
    "watch",
    [{}, {"removals": {"failures": 15, "chance": 0.1}}, {"withdraw": [{"time": 1, "units": 2}]}],
)
def test_chunks_drawn_together_are_those_drawn_apart(watch):
    model, values = ak.Model("weibull", {"x": "linear"}), {"intercept": 1, "x": -0.5, "shape": 2}
    spec = spec_of_study(ak.Study(model, values, [TWO_LEVELS[0], TWO_LEVELS[1] | watch]))
    sampler = Sampler(spec.structure, spec.theta, spec.arms())
    apart = [sampler.run(1, chunk, count) for chunk, count in [(3, 5), (4, 5), (5, 2)]]
    together = sampler.run(1, 3, 12, chunk_size=5)
    assert (together.rows.time == np.vstack([each.rows.time for each in apart])).all()
    assert (together.failures == np.vstack([each.failures for each in apart])).all()


@pytest.mark.parametrize("dist", SCIPY)
def test_the_sampler_follows_each_distribution_through_steps(dist):
    study = linear(dist, [group(50, step(2, x=0), step(x=1))])
    (law, first), (_, second) = (linear_life(study)({"x": x}) for x in (0, 1))
    time = draw(study, 400)[0].time[:, :-1].ravel()
    assert stats.kstest(law.sf(exposure(time, [0, 2], [first, second])), "uniform").pvalue > 1e-3


DESIGNS = {name: groups[0] for name, groups in EXACT.items()}
DESIGNS |= {name: group(2000, *steps) for name, steps in LARGE.items()}
DESIGNS["few of many fail"] = group(2000, step(0.2, x=0))


@pytest.mark.parametrize("name", DESIGNS)
def test_the_sampler_ends_steps_as_an_independent_one_does(name):
    design = DESIGNS[name]
    study, count = linear("weibull", [design]), min(4000, 400_000 // design["units"])
    rows, histories, failures = draw(study, count)
    time, step_of, starts = run_tests(linear_life(study), design, count, np.random.default_rng(3))
    assert (rows.count.sum(axis=1) == design["units"]).all()
    pairs = [((rows.time * rows.count).sum(axis=1), time.sum(axis=1))]
    for j in range(len(design["steps"])):
        pairs.append((failures[:, j], (step_of == j).sum(axis=1)))
        # A switch after the last unit is gone leaves no trace.
        ours = np.minimum(histories.start[:, j], np.where(rows.count, rows.time, 0).max(axis=1))
        pairs.append((ours, np.minimum(starts[:, j], time.max(axis=1))))
    for ours, theirs in pairs:
        assert stats.ks_2samp(ours.round(9), theirs.round(9), method="asymp").pvalue > 1e-4


def test_every_statistic_against_the_estimates():
    study, count = linear("weibull", TWO_LEVELS), 5000
    run = ak.simulate(study, count, 1, use={"x": -1}, quantiles=0.1, times=[2])
    law = stats.weibull_min(1.7, scale=np.exp(1.8))
    truths = [1, -0.8, 1.7, law.ppf(0.1), law.sf(2)]
    estimates, summary = run.estimates(), run.summary()
    fitted = stats.weibull_min(estimates["shape"], scale=np.exp(estimates.intercept - estimates.x))
    assert estimates["quantile(0.1)"].to_numpy() == approx(fitted.ppf(0.1))
    assert estimates["reliability(2)"].to_numpy() == approx(fitted.sf(2))
    for (name, x), truth in zip(estimates.items(), truths, strict=True):
        row, error, size = summary.loc[name], x - truth, abs(truth)
        root = np.sqrt((error**2).mean())
        expected = {
            "mean": (x.mean(), x.sem()),
            "bias": (error.mean(), x.sem()),
            "relative_absolute_bias": (abs(error.mean()) / size, x.sem() / size),
            "mean_relative_absolute_error": (error.abs().mean() / size, error.abs().sem() / size),
            "mse": (root**2, (error**2).sem()),
            "relative_error": (root / size, (error**2).sem() / (2 * root * size)),
        }
        for key, pair in expected.items():
            assert (row[key], row[f"{key}_se"]) == approx(pair, rel=1e-9)
        assert (row["value"], row["median"]) == approx((truth, x.median()))
        density = stats.gaussian_kde(x)(x.median())[0]
        assert row["median_se"] == approx(0.5 / density / np.sqrt(count), rel=0.4)
    variances = np.diag(ak.plan(study).covariance)
    assert summary["asymptotic_variance"].to_numpy()[:3] == approx(variances)


@pytest.mark.parametrize("interval", ["wald", "profile"])
def test_width_and_coverage_where_each_interval_is_known(interval):
    study = ak.Study("exponential", {"intercept": 1}, [group(20, step(None, 4))])
    run = ak.simulate(study, 5000, 2, level=0.9, interval=interval)
    z, error = stats.norm.ppf(0.95), run.estimates()["intercept"] - 1
    if interval == "wald":
        inside, width = error.abs() <= z / 2, z
    else:
        grid = np.linspace(-3, 3, 600_001)
        inside = 8 * (np.expm1(error) - error) <= z * z
        width = np.ptp(grid[8 * (np.expm1(grid) - grid) <= z * z])
    row = run.summary().loc["intercept"]
    assert (row["coverage"], row["coverage_se"]) == approx((inside.mean(), inside.sem()))
    assert (row["mean_width"], row["mean_width_se"]) == approx((width, 0), abs=3e-5)
    assert stats.kstest(4 * np.exp(error), stats.gamma(4).cdf).pvalue > 1e-3


def test_replicates_without_an_estimate_are_counted_and_announced():
    study, count = linear("weibull", [group(4, step(1, x=0)), group(9, step(x=1))]), 4000
    with pytest.warns(ak.AltkitWarning, match="The statistics leave them out"):
        run = ak.simulate(study, count, 1)
    p = stats.weibull_min(1.7).cdf(1 / np.e)
    assert sum(run.outcomes.values()) == count
    assert len(run.estimates()) == run.outcomes["converged"]
    assert stats.binomtest(run.outcomes["converged"], count, 1 - (1 - p) ** 4).pvalue > 1e-3
    first = run.to_dict()["groups"][0]
    assert first["mean_failures_se"] == approx(np.sqrt(4 * p * (1 - p) / count), rel=0.05)
    assert first["mean_failures"] == approx(4 * p, abs=4 * first["mean_failures_se"])


def test_a_test_that_never_gives_an_estimate():
    document = ak.simulate(linear("weibull", [group(9, step(x=1))]), 20, 1).to_dict()
    assert document["outcomes"]["not_identifiable"] == 20
    assert document["parameters"]["x"]["mean"] is None
    assert "x takes one value only" in json.dumps(document, allow_nan=False)


def test_mass_below_zero():
    def study(units, failures=None):
        values = {"intercept": 0, "spread": 0.6}
        return ak.Study("normal", values, [group(units, step(None, failures))])

    row = ak.simulate(study(1000), 500, 1).summary().loc["spread"]
    assert row["mean"] == approx(0.6, abs=4 * row["mean_se"])
    assert row["mse"] == approx(row["asymptotic_variance"], abs=4 * row["mse_se"])
    run = ak.simulate(study(20), 200, 1, quantiles=[0.06])
    assert run.to_dict()["quantiles"][0]["mean"] is None
    assert "quantile(0.06) lies below time zero" in run.warnings[0]
    with pytest.raises(ak.InputError, match="until_failures of group 1 is reached at time zero"):
        ak.simulate(study(100, 5), 10, 1)


def test_fixed_parameters_are_held():
    run = ak.simulate(linear("weibull", TWO_LEVELS, fixed=["shape", "x"]), 2000, 1)
    row = run.summary().loc["intercept"]
    assert list(run.estimates()) == ["intercept"]
    assert row["mse"] == approx(row["asymptotic_variance"], rel=0.15)


def test_an_open_study_is_planned_first():
    run = ak.simulate(EXAMPLES / "arrhenius_plan.toml", 50, 1).to_dict()
    assert [each["units"] for each in run["groups"]] == [212, 88]
    assert run["quantiles"][0]["value"] == approx(2999.2502)


@pytest.mark.parametrize(("interval", "count"), [("wald", 9000), ("profile", 2100)])
def test_the_same_bits_for_any_number_of_workers(interval, count):
    one, *more = (ak.simulate(KAMAL, count, 5, workers=w, interval=interval) for w in (1, 2, 5))
    for other in more:
        assert other.to_dict() == one.to_dict()
        assert other.estimates().equals(one.estimates())
    assert not one.estimates().duplicated().any()
    assert ak.simulate(KAMAL, 10, 5).estimates().equals(one.estimates()[:10])
    assert not ak.simulate(KAMAL, 10, 6).estimates().equals(one.estimates()[:10])


def test_only_the_first_estimates_are_kept(monkeypatch):
    whole = ak.simulate(KAMAL, 5000, 1).to_dict()
    monkeypatch.setattr(replicates, "KEPT_NUMBERS", 3000)
    run = ak.simulate(KAMAL, 5000, 1)
    assert 1000 <= len(run.estimates()) == run.to_dict()["median_replicates"] < 2500
    assert run.to_dict()["parameters"]["beta"]["mse"] == whole["parameters"]["beta"]["mse"]


def test_a_grid_is_its_simulations(tmp_path):
    values = {"alpha": [0.8, 2], "beta": [1, 2.5]}
    grid = ak.simulate_grid(KAMAL, 100, 3, units=[80, 200], values=values)
    table = grid.summary().set_index(["units", "true_alpha", "true_beta", "quantity"]).sort_index()
    alone = ak.simulate(KAMAL, 100, 3).summary().sort_index()
    assert len(table) == 2 * 4 * 3
    assert table.loc[200, 0.8, 2.5][alone.columns].astype(float).equals(alone)
    small = grid.simulations[0].study.groups[0]
    assert (small["units"], small["steps"][0]["until_failures"]) == (20, 10)
    words = "--replicates 100 --seed 3 --units 80,200 --vary alpha=0.8,2 --vary beta=1,2.5 --csv"
    assert main(["simulate", str(KAMAL), *words.split(), str(tmp_path / "table.csv")]) == 0
    for source in (tmp_path / "table.csv", io.StringIO(grid.to_csv())):
        pd.testing.assert_frame_equal(pd.read_csv(source), grid.summary(), check_dtype=False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replicates": 0}, "replicates"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"level": 95}, "level"),
        ({"interval": "credible"}, "no interval"),
        ({"quantiles": [0.1]}, "use: give a value for stress"),
        ({"use": {"stress": 0}, "times": ["soon"]}, "times"),
        ({"client": "somewhere"}, "client"),
        ({"units": [3]}, "too few"),
        ({"values": {"beta": []}}, "values"),
        ({"values": [{"bet": 1}]}, "no parameter 'bet'"),
    ],
)
def test_wrong_calls(options, message):
    with pytest.raises(ak.InputError, match=message):
        ak.simulate_grid(KAMAL, **{"replicates": 5, "seed": 1} | options)


@pytest.mark.parametrize("method", [{"interval": "profile"}, {"estimator": "bayes"}])
def test_slow_work_gives_up_when_told_to(monkeypatch, method):
    stop = Event()
    stop.set()
    monkeypatch.setattr(simulation, "results", lambda job, *_: replicates.run_piece(job, 0, stop))
    with pytest.raises(CancelledError):
        ak.simulate(KAMAL, 9, 1, **method)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_run():
    import termios

    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    words = [
        sys.executable,
        "-m",
        "altkit",
        "simulate",
        KAMAL,
        "--replicates=1000000000",
        "--seed=1",
    ]
    process = subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    try:
        shown = b""
        while b"tests/s" not in shown:
            shown += (more := os.read(reader, 4096))
            assert more, shown
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120)[0] == b""
        assert process.returncode == 130
    finally:
        process.kill()
        os.close(reader)
