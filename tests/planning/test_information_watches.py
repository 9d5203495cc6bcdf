"""Expected information under every watch and path: against naive tests, and exact relatives."""

from dataclasses import replace
from itertools import pairwise
from math import inf

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import altkit as ak
from altkit._planning.information.expectations import Expectations
from altkit._studies.study import spec_of_study
from naive_tests import assert_mean, group, linear, step
from naive_watches import Life, clock_starts, run_group, stress_at
from oracle import SCIPY

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

BATCHES = 20
UP, DOWN = {"from": -1, "rate": 1}, {"from": 2, "rate": -3}
SCHEME, STEPS = [3, 0, 0, 2, 0, 1], (step(0.6, x=0), step(x=1))
TAKEN = [{"time": 0.5, "units": 3}, {"time": 1, "share": 0.4}]
CYCLE = (step(0.1, x={"from": 0, "rate": 15}), step(0.2, x=1.5), step(2.1, x=-0.5))
WATCHES = {
    "progressive": group(12, step(x=1), removals=SCHEME),
    "progressive, steps": group(12, *STEPS, removals=SCHEME),
    "progressive, switch": group(12, step(None, 2, x=0), step(x=1), removals=SCHEME),
    "progressive, switch, hybrid": group(12, step(None, 3, x=0), step(2, x=1), removals=SCHEME),
    "progressive, hybrid": group(12, step(1.2, x=1), removals=SCHEME),
    "progressive, least time": group(12, step(x=1), removals=SCHEME, least_time=1.6),
    "progressive, least failures": group(12, step(0.8, x=1), removals=SCHEME, least_failures=4),
    "adaptive": group(12, *STEPS, removals=[1, 1, 1, 1, 1, 1], adapt_at=1),
    "binomial": group(14, *STEPS, removals={"failures": 6, "chance": 0.25}),
    "binomial, adaptive": group(
        14, step(x=1), removals={"failures": 6, "chance": 0.4}, adapt_at=0.5
    ),
    "withdrawals": group(12, step(0.7, x=0), step(2, x=1), withdraw=TAKEN),
    "withdrawals, type II": group(12, step(None, 6, x=1), withdraw=TAKEN),
    "withdrawals, all fail": group(8, step(x=1), withdraw=TAKEN),
    "withdrawals, progressive": group(12, step(x=1), removals=[2, 0, 1, 0, 4], withdraw=TAKEN),
    "least time": group(10, step(None, 4, x=1), least_time=0.8),
    "least failures": group(10, step(0.7, x=1), least_failures=4),
    "unified hybrid": group(10, step(1, 6, x=1), least_time=0.6, least_failures=3),
    "sets": group(36, *STEPS, removals=SCHEME, set_size=3),
    "inspections, steps": group(12, step(0.6, x=0), step(2, x=1), inspect=[0.5, 1, 2]),
    "inspections, withdrawals": group(12, step(2, x=1), inspect=[0.5, 1, 2], withdraw=TAKEN),
    "one shot": group(12, step(1, x=1), inspect=[1]),
    "ramps": group(10, step(2, x=UP), step(3, x=DOWN)),
    "ramp, progressive": group(12, step(x=UP), removals=SCHEME),
    "ramp, inspections": group(12, step(1, x=0), step(3, x=UP), inspect=[1.5, 2.5, 3]),
    "cycles": group(10, *CYCLE, period=0.25),
    "cycles, type II": group(10, step(0.1, x=1.5), step(None, 6, x=0), period=0.3),
    "cycles, withdrawals": group(12, *CYCLE, period=0.25, withdraw=TAKEN),
}
PLAIN = group(4, step(2, x=0))  # so that every study can estimate every parameter
MODES = {
    "bond": ("weibull", {"intercept": 1.0, "x": -0.8, "shape": 1.7}),
    "seal": ("lognormal", {"intercept": 0.6, "x": -0.3, "sigma": 0.4}),
}


def as_data(tested, run, label):
    """The rows that a test would record, and its stress profile."""
    size, failed = tested.get("set_size", 1), run.mode >= 0
    lower, upper = run.time, np.where(failed, run.time, np.nan)
    if looks := tested.get("inspect"):
        found = np.searchsorted(looks, run.time)
        lower = np.where(failed, np.array([0, *looks])[found], lower)
        upper = np.where(failed, np.array(looks)[found], np.nan)
    own = np.isinf(clock_starts(tested)).any()  # each replicate switches at a time of its own
    labels = label * len(lower) + own * np.arange(len(lower))
    data = {
        "lower": np.tile(lower.ravel(), 2),
        "upper": np.append(upper, np.full(upper.size, np.nan)),
        "count": np.append(np.ones(lower.size), np.full(lower.size, size - 1)),
        "cause": np.tile(np.array([*MODES, ""])[run.mode.ravel()], 2),
        "group": np.tile(labels.repeat(lower.shape[1]), 2),
    }
    if own:
        rows, steps = np.nonzero(run.starts < inf)
        x = np.array([each["x"] for each in tested["steps"]])[steps]
        return data, {"group": labels[rows], "start": run.starts[rows, steps], "x": x}
    edges = np.append(clock_starts(tested), tested.get("period", 20))
    start = edges.repeat(2)[1:-1]
    x = stress_at(tested, start + np.resize([1e-12, -1e-12], len(start)))
    if not moves(tested):
        start, x = start[::2], x[::2]
    return data, {"group": np.full(len(start), labels[0]), "start": start, "x": x}


def moves(tested):
    return "period" in tested or any(isinstance(each["x"], dict) for each in tested["steps"])


def by_step(tested, run):
    """Each replicate's failures and durations."""
    period, steps = tested.get("period", inf), np.arange(len(tested["steps"]))
    step_of = (run.starts[:, None, 1:] < run.time[..., None] % period).sum(axis=2)
    failures = ((run.mode >= 0)[..., None] & (step_of[..., None] == steps)).sum(axis=1)
    cycles, phase = np.divmod(run.end[:, None], period)
    durations = np.diff(np.minimum(run.starts, phase), append=phase)
    return failures, durations + (
        cycles * np.diff(run.starts, append=period) if period < inf else 0
    )


def assert_matches_naive_tests(study, lives, tested, kind="exact", sets=24_000):
    """The information of the first group: the study's, less that of a study of the second."""
    rng, plan = np.random.default_rng(3), ak.plan(study([tested, PLAIN, group(4, step(2, x=1))]))
    others = ak.plan(study([PLAIN, group(4, step(2, x=1))]))
    each = sets * tested.get("set_size", 1) // BATCHES // tested["units"]
    whole = run_group(lives, tested, each * BATCHES, rng)
    one = study([PLAIN])
    model, values = (one.model, one.values) if len(lives) == 1 else modes_of(one)
    informations = []
    for batch in range(BATCHES):
        data, profile = as_data(tested, whole._make(a[batch::BATCHES] for a in whole), 0)
        options = {"ramp": moves(tested), "period": tested.get("period")}
        options |= {"failure_mode": "cause"} if len(lives) > 1 else {}
        informations.append(
            ak.likelihood(data, model, values, profile=profile, **options).information
        )
    allowance = 0.0 if kind == "exact" else 0.02
    assert plan.to_dict()["information"] == kind
    assert_mean(np.array(informations) / each, plan.information - others.information, allowance)
    steps = plan.to_dict()["groups"][0]["steps"]
    for found, key in zip(by_step(tested, whole), ("failures", "duration"), strict=True):
        assert_mean(found, [s[f"expected_{key}"] for s in steps], allowance)


def modes_of(study):
    return {
        name: ak.Model(dist, {"x": "linear"}) for name, (dist, _) in MODES.items()
    }, study.values


def one_mode(dist="weibull", acts_on="time", **more):
    values = {"intercept": 1.0, "x": -0.8} | SCIPY[dist][1] | more
    flags = {name: name in more for name in ("threshold", "defective")}
    model = ak.Model(dist, {"x": "linear"}, acts_on=acts_on, **flags)
    return (lambda groups: ak.Study(model, values, groups)), [Life(dist, values, acts_on)]


def two_modes():
    modes = {
        name: {"model": {"dist": dist, "stress": {"x": "linear"}}, "values": values}
        for name, (dist, values) in MODES.items()
    }
    lives = [Life(*each) for each in MODES.values()]
    return (lambda groups: ak.Study(None, None, groups, modes=modes)), lives


@pytest.mark.parametrize("name", WATCHES)
def test_every_watch_and_path(name):
    sets = 24_000 if name == "ramp, progressive" or not moves(WATCHES[name]) else 12_000
    assert_matches_naive_tests(*one_mode(), WATCHES[name], sets=sets)


@pytest.mark.parametrize(
    "name",
    ["progressive, switch", "adaptive", "withdrawals", "sets", "ramp, progressive"],
)
def test_failure_modes(name):
    assert_matches_naive_tests(
        *two_modes(), WATCHES[name], sets=20_000 if "ramp" in name else 40_000
    )


@pytest.mark.parametrize("name", ["progressive, steps", "progressive, switch", "inspected"])
def test_stress_on_the_hazard(name):
    inspected = group(12, step(1, x=0), step(2, x=1), inspect=[0.5, 1, 2])
    assert_matches_naive_tests(*one_mode("lognormal", "hazard"), WATCHES.get(name, inspected))


@pytest.mark.parametrize(
    "more", [{"defective": 0.6}, {"threshold": 0.1, "shape": 8, "intercept": 0.7}]
)
@pytest.mark.parametrize("name", ["progressive, switch, hybrid", "inspections, withdrawals"])
def test_defective_fractions_and_thresholds(name, more):
    assert_matches_naive_tests(*one_mode(**more), WATCHES[name], sets=60_000)


def test_a_defective_fraction_on_ramps():
    assert_matches_naive_tests(*one_mode(defective=0.6), WATCHES["ramps"], sets=15_000)


@pytest.mark.parametrize(
    "tested",
    [
        group(200, step(None, 40, x=0), step(x=1), removals={"failures": 90, "chance": 0.02}),
        group(200, step(None, 20, x=0), step(2, x=1), withdraw=TAKEN),
        group(200, step(None, 90, x=1), withdraw=TAKEN),
    ],
)
def test_what_holds_only_in_large_samples_says_so(tested):
    assert_matches_naive_tests(*one_mode(), tested, "large_sample")


def expectation(study, change=lambda arm: arm):
    spec = spec_of_study(study)
    bases = [np.eye(len(theta)) for theta in spec.thetas]
    return Expectations(spec.structures, spec.thetas, bases).of(change(spec.arms()[0]))


def assert_same(one, other, rel=1e-9):
    assert one.information == approx(other.information, abs=rel * one.information.max())
    assert one.failures.sum() == approx(other.failures.sum(), rel=rel)
    assert one.durations.sum() == approx(other.durations.sum(), rel=rel)


@pytest.mark.parametrize(
    ("dist", "more", "values"),
    [
        ("weibull", {}, {"shape": 0.4}),
        ("weibull", {"acts_on": "hazard"}, {"shape": 2}),
        ("weibull", {"shape_stress": {"shape": {"x": "linear"}}}, {"shape": 2, "shape~x": 0.3}),
        ("lognormal", {"defective": True}, {"sigma": 0.7, "defective": 0.3}),
        ("lognormal", {"threshold": True}, {"sigma": 0.7, "threshold": 0.1}),
        ("normal", {}, {"spread": 0.5}),
        ("exponential", {}, {}),
    ],
)
def test_arms_give_together_what_each_gives_alone(dist, more, values):
    tested = [group(3 + k, step(10.0 ** (k - 4), x=k % 3)) for k in range(9)]
    tested[4:4] = [
        group(6, step(2, x=1), set_size=3),
        WATCHES["one shot"],
        group(5, step(1, 2, x=1)),
    ]
    model = ak.Model(dist, {"x": "linear"}, **more)
    spec = spec_of_study(ak.Study(model, {"intercept": 1, "x": -0.8} | values, tested))
    bases = [np.triu(np.ones((len(spec.theta),) * 2))]
    expectations, arms = Expectations(spec.structures, spec.thetas, bases), spec.arms()
    for arm, together in zip(arms, expectations.of_each(arms), strict=True):
        alone = expectations.of(arm)
        assert_same(alone, together, rel=1e-11)
        assert (alone.exact, alone.dead) == (together.exact, together.dead)


def test_hundreds_of_failures_against_the_closed_form_in_300_digits():
    scheme = [40] + [0, 1, 3] * 66 + [2]
    units = len(scheme) + sum(scheme)
    found = expectation(linear("weibull", [group(units, step(x=0), removals=scheme)], shape=2))
    with mp.workdps(300):
        # Each failure's hazard is a mixture of exponentials, with weights of both signs.
        rates = [mp.mpf(units - j - sum(scheme[:j])) for j in range(len(scheme))]
        weights, first, second = [], 0, 0
        logs = [1 - mp.euler - mp.log(rate) for rate in rates]  # the mean of 1 + log H
        for j, rate in enumerate(rates):
            weights = [w * rate / (rate - r) for w, r in zip(weights, rates[:j], strict=True)]
            weights.append(1 - sum(weights))
            first += mp.fdot(weights, logs)
            second += mp.fdot(weights, [each**2 + mp.pi**2 / 6 for each in logs])
        duration = mp.e * mp.gamma(1.5) * mp.fdot(weights, [rate**-0.5 for rate in rates])
    expected = [4 * len(scheme), 2 * abs(float(first)), float(second)]
    assert np.abs(found.information[[0, 0, 2], [0, 2, 2]]) == approx(expected, rel=1e-10)
    assert found.durations.sum() == approx(float(duration), rel=1e-10)


@pytest.mark.parametrize("units", [9, 10**5])
def test_removals_that_take_no_unit_are_type_two(units):
    study = linear("lomax", [group(units, step(None, 2, x=0), step(None, 6, x=1))])

    def barely(arm):
        return replace(arm, watch=replace(arm.watch, removals=(1e-12, 0, 0, 0, 0, units - 6)))

    assert_same(expectation(study), expectation(study, barely), rel=1e-8)


@pytest.mark.parametrize(
    ("dist", "more"), [("lognormal", {}), ("lomax", {}), ("normal", {"spread": 0.5})]
)
@pytest.mark.parametrize("end", [step(2.05), step(None, 5), step()])
@pytest.mark.parametrize("period", [None, 0.7, 1e-5])
def test_a_flat_ramp_or_cycle_is_constant_stress(dist, more, end, period):
    def moving(arm):
        rate = {} if period else {"x": np.array([1e-30])}
        return replace(arm, path=replace(arm.path, rate=rate, period=period or inf))

    study = linear(dist, [group(8, end | {"x": 0.5})], **more)
    assert_same(expectation(study), expectation(study, moving), rel=1e-7)


def test_a_cycle_is_its_steps_written_out():
    steps = [step(0.02 * k + d, x=x) for k in range(100) for d, x in ((0.005, 2), (0.02, 0))]
    cycled = expectation(linear("weibull", [group(9, steps[0], step(2, 5, x=0), period=0.02)]))
    written = expectation(linear("weibull", [group(9, *steps[:-1], step(2, 5, x=0))]))
    assert_same(cycled, written)
    assert cycled.failures == approx(written.failures.reshape(-1, 2).sum(axis=0), rel=1e-9)
    assert cycled.durations == approx(written.durations.reshape(-1, 2).sum(axis=0), rel=1e-9)


def test_two_like_modes_are_sets_of_two():
    values = {"intercept": 1, "x": -0.8, "shape": 0.6}
    tested = group(12, step(None, 2, x=0), step(x=1), removals=SCHEME)
    modes = {name: {"values": values} for name in "ab"}
    both = expectation(ak.Study(ak.Model("weibull", {"x": "linear"}), None, [tested], modes=modes))
    sets = expectation(linear("weibull", [tested | {"units": 24, "set_size": 2}], shape=0.6))
    assert_same(both._replace(information=2 * both.information[:3, :3]), sets, rel=1e-8)


def test_many_inspections_lose_nothing():
    looks = np.linspace(0, 2, 401)[1:].tolist()
    seen = expectation(linear("lognormal", [group(9, step(1, x=0), step(2, x=1))]))
    inspected = expectation(
        linear("lognormal", [group(9, step(1, x=0), step(2, x=1), inspect=looks)])
    )
    assert_same(seen, inspected, rel=1e-4)


@pytest.mark.parametrize("shape", [2.2, 3, 6])
@pytest.mark.parametrize("x", [0, {"from": 0, "rate": 1e-30}])
def test_information_close_to_a_threshold(shape, x):
    study = one_mode(threshold=0.3, shape=shape, intercept=0)[0]([group(1, step(1.5, x=x))])

    def square(y):  # of the score for the log scale, against the log cumulative hazard
        return (shape + (shape - 1) * 0.3 * np.exp(-y / shape)) ** 2 * np.exp(y - np.exp(y))

    edges = [-600, -60, -10, shape * np.log(1.2)]
    expected = sum(integrate.quad(square, a, b, epsabs=0)[0] for a, b in pairwise(edges))
    assert expectation(study).information[0, 0] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "name", ["adaptive", "withdrawals, type II", "ramp, progressive", "cycles"]
)
@pytest.mark.parametrize("kind", [one_mode, two_modes])
def test_the_planner_can_difference_it(name, kind):
    def at(shift):
        def moved(arm):
            stress = {"x": arm.path.stress["x"] + shift}
            return replace(
                arm, units=arm.units + 0.3 + shift, path=replace(arm.path, stress=stress)
            )

        return np.trace(expectation(kind()[0]([WATCHES[name]]), moved).information)

    assert (at(1e-7) - at(-1e-7)) / 2e-7 == approx((at(1e-4) - at(-1e-4)) / 2e-4, rel=1e-4)
