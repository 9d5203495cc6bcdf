"""A PALT in two groups, stress on the hazard, and failure modes in a batch: equivalent models."""

import numpy as np
import pytest
from pytest import approx

import altkit as ak

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning", "error::RuntimeWarning")

RNG = np.random.default_rng(4)
FAST = np.arange(40) >= 20
LIVES = RNG.weibull(1.6, (6, 40)) * 3 / np.where(FAST, 2.5, 1)
TESTS = {"time": np.minimum(LIVES, 3), "status": LIVES < 3}
FIRST = {name: column[0] for name, column in TESTS.items()}
STEPS = {"start": [0, 0.8, 1.7], "x": [0, 1, 0.4]}


@pytest.mark.parametrize("interval", ["wald", "profile", "bootstrap"])
def test_two_groups_are_two_levels_of_a_stress(interval):
    palt = ak.fit(FIRST | {"accelerated": FAST}, "weibull").to_dict(interval=interval)
    levels = ak.fit(FIRST | {"x": 1.0 * FAST}, ak.Model("weibull", {"x": "linear"}))
    ours, x = (
        palt["parameters"]["acceleration"],
        levels.to_dict(interval=interval)["parameters"]["x"],
    )
    assert palt["loglik"] == approx(levels.loglik)
    wanted = np.exp([-x["estimate"], -x["upper"], -x["lower"]])
    assert [ours["estimate"], ours["lower"], ours["upper"]] == approx(wanted, rel=1e-5)


def test_two_groups_under_a_named_model_in_a_batch_and_compared():
    data = FIRST | {"accelerated": FAST}
    named, general = ak.fit(data, "inverse_weibull_palt"), ak.fit(data, "inverse_weibull")
    assert named.estimates["beta"] == approx(general.estimates["acceleration"])
    batch = ak.fit_batch(TESTS | {"accelerated": FAST}, "inverse_weibull_palt")
    assert batch.estimates[0] == approx([*named.estimates.values()])
    table = ak.compare(data, ["inverse_weibull", "inverse_weibull_palt"])
    assert table["loglik"].tolist() == approx([named.loglik] * 2)
    assert table["parameters"].tolist() == [3, 3]
    assert "not valid" in ak.fit_batch(TESTS | {"accelerated": 2 * FAST}, "weibull").reason(0)
    with pytest.raises(ak.InputError, match="For two groups"):
        ak.fit(FIRST, "inverse_weibull_palt")


def test_a_switch_outranks_the_column():
    given = ak.fit(FIRST | {"accelerated": FIRST["time"] > 1}, "weibull", switch_at=1)
    assert given.estimates == ak.fit(FIRST, "weibull", switch_at=1).estimates


def test_for_the_weibull_stress_on_the_hazard_is_stress_on_the_scale():
    data = FIRST | {"accelerated": FAST}
    time, hazard = ak.fit(data, "weibull"), ak.fit(data, ak.Model("weibull", acts_on="hazard"))
    assert hazard.loglik == approx(time.loglik)
    factor = time.estimates["acceleration"] ** time.estimates["shape"]
    assert hazard.estimates["acceleration"] == approx(factor)


@pytest.mark.parametrize(
    "changes", [{"switch_after": [3, 5, 7, 9, 11, 13]}, {"switch_at": 1.1}, {"profile": STEPS}]
)
def test_a_batch_of_hazard_steps_is_each_fit_alone(changes):
    model = ak.Model("weibull", {"x": "linear"} if "profile" in changes else None, acts_on="hazard")
    tests = TESTS | {"entry": TESTS["time"] * np.tile([0, 0.3, 0.9, 0], 10)}
    batch = ak.fit_batch(tests, model, **changes)
    own = {key: value[-1] if isinstance(value, list) else value for key, value in changes.items()}
    fit = ak.fit({name: column[-1] for name, column in tests.items()}, model, **own)
    assert (batch.estimates[-1], batch.loglik[-1]) == (
        approx([*fit.estimates.values()]),
        approx(fit.loglik),
    )


def test_an_inspection_across_a_change_of_hazard_is_refused():
    data, model = (
        {"lower": [0.2, 0.5, 1], "upper": [0.2, 1.5, 2]},
        ak.Model("weibull", acts_on="hazard"),
    )
    with pytest.raises(ak.InputError, match="stress changed between these two inspections"):
        ak.fit(data, model, switch_at=1)
    assert ak.fit_batch(data, model, switch_at=1).reason(0).startswith("Row 1 ")


@pytest.mark.parametrize("estimator", ["ml", "spacings"])
def test_failure_modes_in_a_batch(estimator):
    cause = np.where(TESTS["status"], RNG.choice(["seal", "bond"], LIVES.shape), "")
    cause[1, cause[1] == "seal"], cause[2, TESTS["status"][2].argmax()] = "bond", ""
    given = {"switch_after": 12, "failure_mode": "cause", "estimator": estimator}
    models, given["fixed"] = {"bond": "weibull", "seal": "lognormal"}, {"bond.shape": 1.5}
    batch = ak.fit_batch(TESTS | {"cause": cause}, models, **given)
    fit = ak.fit(FIRST | {"cause": cause[0]}, models, **given).to_dict()
    modes = fit["modes"].items()
    wanted = {f"{m}.{n}": p["estimate"] for m, own in modes for n, p in own["parameters"].items()}
    assert dict(zip(batch.names, batch.estimates[0], strict=True)) == approx(wanted)
    assert batch.status[:3].tolist() == ["converged", "no_maximum", "not_converged"]
    assert batch.reason(1).startswith("The mode 'seal' has no estimate")
    assert np.isnan(batch.loglik[1:3]).all()


def test_one_group_is_no_palt():
    with pytest.raises(ak.NoEstimateError, match="All units have accelerated = true"):
        ak.fit(FIRST | {"accelerated": np.ones(40, bool)}, "weibull")


def test_two_groups_are_never_pooled_in_silence():
    data = FIRST | {"accelerated": FAST, "stress": np.arange(40) % 2}
    with pytest.raises(ak.InputError, match="two groups, which cannot be combined with a profile"):
        ak.fit(data, ak.Model("weibull", {"x": "linear"}), profile=STEPS)
    with pytest.raises(ak.InputError, match="cannot be combined with weibull_geometric"):
        ak.fit(data, "weibull_geometric")
    assert "acceleration" not in ak.fit(data | {"stress": 1 * FAST}, "weibull_geometric").estimates


def test_a_column_that_only_marks_the_higher_stresses_changes_no_fit():
    model, x = ak.Model("weibull", {"x": "linear"}), np.repeat([0, 1, 2, 3], 10)
    plain, data = ak.fit(FIRST | {"x": x}, model), FIRST | {"x": x, "accelerated": FAST}
    for marks in FAST, np.ones(40, bool), 1 + 4 * x:
        fit = ak.fit(data | {"accelerated": marks}, model)
        assert fit.estimates == plain.estimates
        assert "was not read as" in " ".join(fit.warnings)
    assert "acceleration" in ak.fit(data, model, columns={"accelerated": "accelerated"}).estimates
    own = ak.fit(data | {"x": RNG.random(40)}, model)
    assert "acceleration" in own.estimates
    assert "two groups of a PALT" in " ".join(own.to_dict()["data"]["notes"])
