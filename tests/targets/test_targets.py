"""Targets as functions of the coefficients, against SciPy's distributions and quadrature."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import altkit as ak
from altkit._models.structure import structure_of
from altkit._targets.questions import Questions

SCALE = 300.0
CYCLE = {"duration": [8.0, 16.0], "x": [2.0, 0.0]}


def stated(dist, stress=None, **values):
    structure = structure_of(ak.Model(dist, stress), False, ())
    return structure, structure.coefficients({"intercept": np.log(SCALE)} | values, np.zeros(0))


def answers(questions, structures, theta):
    targets = questions.targets(structures)
    return [float(target.natural(target.evaluate(theta)[0])) for target in targets]


@pytest.mark.parametrize(
    ("dist", "values", "law"),
    [
        ("weibull", {"shape": 0.08}, stats.weibull_min(0.08)),
        ("weibull", {"shape": 40.0}, stats.weibull_min(40)),
        ("lognormal", {"sigma": 0.05}, stats.lognorm(0.05)),
        ("lognormal", {"sigma": 9.0}, stats.lognorm(9)),
        ("lomax", {"alpha": 3.0}, stats.lomax(3)),
        ("lomax", {"alpha": 1.001}, stats.lomax(1.001)),
        ("lomax", {"alpha": 1.0}, stats.lomax(1)),
        ("lomax", {"alpha": 0.2}, stats.lomax(0.2)),
        ("normal", {"spread": 0.7}, stats.norm(1, 0.7)),  # 8% of it is below zero
    ],
)
def test_the_mean(dist, values, law):
    structure, theta = stated(dist, **values)
    (mean,) = answers(Questions.of(summary=["mean"]), [structure], theta)
    assert mean == pytest.approx(SCALE * law.mean(), rel=1e-8)


def exposure_in_cycle(t):
    """For CYCLE, with a coefficient of -1."""
    turns, rest = divmod(t, 24)
    return (turns * (8 * np.e**2 + 16) + min(rest, 8) * np.e**2 + max(rest - 8, 0)) / SCALE


def case(name):
    """The structures, theta, the use or the cycle, and an independent cumulative hazard."""
    weibull = stated("weibull", {"x": "linear"}, x=-1.0, shape=2.5)
    lognormal = stated("lognormal", sigma=1.2)
    hazard = {
        "steady": lambda t: (t * np.e / SCALE) ** 2.5,
        "cycle": lambda t: exposure_in_cycle(t) ** 2.5,
    }[name.removesuffix(" modes")]
    parts, whole = [weibull], hazard
    if "modes" in name:
        parts.append(lognormal)
        whole = lambda t: hazard(t) - stats.lognorm.logsf(t, 1.2, scale=SCALE)  # noqa: E731
    structures, thetas = zip(*parts, strict=True)
    where = (None, CYCLE) if "cycle" in name else ({"x": 1}, None)
    return structures, np.concatenate(thetas), where, whole


@pytest.mark.parametrize("age", [0, 70])
@pytest.mark.parametrize("name", ["steady", "cycle", "steady modes", "cycle modes"])
def test_every_kind_of_life(name, age):
    structures, theta, (use, cycle), hazard = case(name)
    questions = Questions.of(use, 0.3, 31, 50, age, summary=["mean"]).reading(cycle, structures)
    *_, mean, quantile, reliability, rate = answers(questions, structures, theta)

    def survival(t):
        return np.exp(hazard(age) - hazard(age + t))

    edges = np.unique(np.clip(np.add.outer(24 * np.arange(25), [0, 8]) - age, 0, None))
    area = sum(
        integrate.fixed_quad(np.vectorize(survival), *ends, n=30)[0] for ends in pairwise(edges)
    )
    assert mean == pytest.approx(area, rel=3e-5 if cycle else 1e-7)
    assert quantile == pytest.approx(optimize.brentq(lambda t: survival(t) - 0.7, 0, 1e3), rel=1e-9)
    assert reliability == pytest.approx(survival(31), rel=1e-10)
    assert rate == pytest.approx((hazard(50.001) - hazard(49.999)) / 0.002, rel=1e-7)


@pytest.mark.parametrize("name", ["steady", "cycle", "steady modes", "cycle modes"])
def test_gradients(name):
    structures, theta, (use, cycle), _ = case(name)
    # Under a cycle, a time's gradient is smoothed on purpose: see the next test.
    smooth = {} if cycle else {"quantiles": 0.3, "summary": ["scale", "mean"]}
    questions = Questions.of(use, times=31, hazard=50, age=20, **smooth).reading(cycle, structures)
    nudges = 1e-5 * np.eye(len(theta))
    for target in questions.targets(structures):
        above, below = (target.evaluate(theta + sign * nudges)[0] for sign in (1, -1))
        assert target.evaluate(theta)[1] == pytest.approx((above - below) / 2e-5, abs=1e-7)


@pytest.mark.parametrize("age", [0, 2000])
def test_the_mean_over_very_many_cycles(age):
    structure, theta = stated("weibull", {"x": "linear"}, x=-1.0, shape=1.5)
    theta[0] += np.log(60)
    questions = Questions.of(age=age, summary=["mean"]).reading(CYCLE, [structure])
    hazard = (np.vectorize(exposure_in_cycle)(np.arange(age, 60000, 2.0)) / 60) ** 1.5
    area = integrate.simpson(np.exp(hazard[0] - hazard), dx=2)
    assert answers(questions, [structure], theta)[-1] == pytest.approx(area, rel=1e-5)


def test_a_quantiles_gradient_does_not_depend_on_its_place_in_a_short_cycle():
    structure, theta = stated("weibull", {"x": "linear"}, x=-1.0, shape=2.5)
    (target,) = Questions.of(quantiles=0.5).reading(CYCLE, [structure]).targets([structure])
    thetas = theta + np.outer(np.linspace(5, 5.01, 50), [1, 0, 0])
    log_time, gradient = target.evaluate(thetas)
    assert set(np.exp(log_time) % 24 < 8) == {True, False}
    assert gradient[:, 0] == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize(
    ("use", "wanted"),
    [
        ({"a": [1, 2], "b": "x"}, [{"a": 1, "b": "x"}, {"a": 2, "b": "x"}]),
        ({"a": np.array([1.0, 2.0]), "b": (3, 4)}, [{"a": 1, "b": 3}, {"a": 2, "b": 4}]),
        ([{"a": np.float64(1)}], [{"a": 1}]),
    ],
)
def test_several_uses(use, wanted):
    assert list(Questions.of(use).uses) == wanted


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"use": {"a": [1, 2, 3], "b": [1, 2]}}, "2 values of b"),
        ({"use": {"a": []}}, "0 values of a"),
        ({"use": 130}, "must map"),
        ({"age": -1}, "An age"),
        ({"age": True}, "An age"),
        ({"hazard": [0]}, "above 0"),
        ({"times": "12"}, "mission time"),
    ],
)
def test_wrong_questions(given, says):
    with pytest.raises(ak.InputError, match=says):
        Questions.of(**given)
