"""The command: its output, its JSON and its exit statuses."""

import numpy as np
import pandas as pd
import pytest

import altkit as ak
from altkit._cli.arguments import COMMANDS
from oracle import MOTOR, PALT

FIT = ["fit", MOTOR, "--dist", "weibull", "--stress", "temp_C:arrhenius"]


def test_the_demo(command):
    status, out, err = command(*FIT, "--use", "temp_C=130", "--quantile", 0.1)
    assert status == 0
    assert "warning" not in err
    assert out.startswith(f"Read {MOTOR}: 40 units, 17 failures.")
    assert "is 22,797 (95% Wald bounds: 14,064 to 36,953)" in out


def test_json_keys_that_scripts_rely_on(command):
    _, found, _ = command(
        *FIT, "--use", "temp_C=130", "--quantile", 0.1, "--reliability", 1e4, "--check", "--json"
    )
    assert (found["status"], list(found["parameters"])) == (
        "converged",
        ["intercept", "temp_C", "shape"],
    )
    assert {"estimate", "se", "lower", "upper"} <= set(found["parameters"]["shape"])
    assert {"p", "estimate", "lower", "upper"} <= set(found["quantiles"][0])
    assert [level["failures"] for level in found["data"]["levels"]] == [0, 7, 5, 5]
    assert [test["test"] for test in found["checks"]] == ["relation", "common shape"]
    fit = ak.fit(MOTOR, ak.Model("weibull", {"temp_C": "arrhenius"}))
    with pytest.warns(ak.AltkitWarning, match="common shape"):
        assert found == fit.to_dict(use={"temp_C": 130}, quantiles=[0.1], times=[1e4], check=True)


def test_warnings_go_to_standard_error(command):
    status, found, err = command(*FIT, "--use", "temp_C=20", "--json")
    assert status == 0
    assert f"altkit: warning: {found['warnings'][0]}" in err


def test_fixed_parameters_have_no_bounds(command):
    _, found, _ = command(
        "fit",
        PALT,
        "--model",
        "logistic_palt",
        "--switch-after",
        19,
        "--fix",
        "beta=2",
        "--quantile",
        0.5,
        "--json",
    )
    beta = found["parameters"]["beta"]
    assert (beta["estimate"], beta["se"], beta["lower"], beta["fixed"]) == (2, None, None, True)
    assert found["acceleration_factors"][1]["upper"] == pytest.approx(2)


def test_no_estimate_is_status_3(command):
    status, found, err = command(
        "fit", MOTOR, "--dist", "lomax", "--stress", "temp_C:arrhenius", "--json"
    )
    assert (status, found["status"]) == (3, "no_maximum")
    assert "parameters" not in found
    assert "exponential" in found["reason"]
    assert found["reason"] in err


def test_by_fits_each_part_and_reports_those_that_fail(command):
    status, found, _ = command("fit", MOTOR, "--dist", "weibull", "--by", "temp_C", "--json")
    assert status == 3
    assert [fit["by"]["temp_C"] for fit in found["fits"]] == ["150", "170", "190", "220"]
    assert [fit["status"] for fit in found["fits"]] == ["no_maximum"] + ["converged"] * 3
    with pytest.warns(ak.AltkitWarning):
        alone = ak.fit(pd.read_csv(MOTOR).query("temp_C == 190"), "weibull")
    assert found["fits"][2]["loglik"] == alone.loglik


def test_by_with_a_switch_that_one_part_never_reached(command, tmp_path):
    data = pd.read_csv(PALT)
    pd.concat([data.assign(lot="a"), data.head(5).assign(lot="b")]).to_csv(
        path := tmp_path / "d.csv", index=False
    )
    status, found, _ = command(
        "fit", path, "--dist", "weibull", "--switch-after", 19, "--by", "lot", "--json"
    )
    assert (status, [fit["status"] for fit in found["fits"]]) == (
        3,
        ["converged", "not_identifiable"],
    )


def test_factors_and_relations_on_a_shape(command, tmp_path):
    rng = np.random.default_rng(1)
    data = {"time": rng.weibull(2, 80), "lot": [1, 2] * 40, "v": rng.choice([1, 2, 3], 80)}
    pd.DataFrame(data).to_csv(path := tmp_path / "d.csv", index=False)
    model = [
        "--stress",
        "v:power",
        "--stress",
        "lot:categorical",
        "--interaction",
        "v:lot",
        "--shape-stress",
        "shape:v:linear",
    ]
    status, found, _ = command(
        "fit", path, "--dist", "weibull", *model, "--use", "v=1", "--use", "lot=2", "--json"
    )
    assert status == 0
    assert list(found["parameters"]) == ["intercept", "v", "lot[2]", "v:lot[2]", "shape", "shape~v"]
    assert [row["p"] for row in found["quantiles"]] == [0.1, 0.5]


def test_compare_and_catalogue(command):
    _, found, _ = command("compare", *FIT[1:], "--dist", "lomax", "--json")
    assert [(row["model"], row["status"]) for row in found["models"]] == [
        ("weibull", "converged"),
        ("lomax", "no_maximum"),
    ]
    _, found, _ = command("catalogue", "--json")
    assert {
        "name": "weibull",
        "parameters": ["intercept", "shape"],
        "formula": "S = exp(-(t/scale)**shape)",
    } in found["distributions"]


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["fit", MOTOR], "--dist NAME or --model NAME"),
        (["fit", "absent.csv", "--dist", "weibull"], "absent.csv"),
        (["fit", MOTOR, "--model", "weibull"], "use --dist"),
        (["fit", MOTOR, "--dist", "weibull", "--stress", "temp_C"], "its relation"),
        (["fit", MOTOR, "--dist", "weibull", "--stress", "volts:power"], "volts"),
        ([*FIT, "--stress", "temp_C:power"], "twice"),
        ([*FIT, "--use", "temp_C=hot"], "not a number"),
        ([*FIT, "--use", "temp_C=nan"], "temp_C"),
        ([*FIT, "--use", "temp=130"], "Did you mean 'temp_C'"),
        ([*FIT, "--quantile", "0.1"], "temp_C"),
        ([*FIT, "--fix", "shape"], "NAME=VALUE"),
        ([*FIT, "--fix", "beta=2"], "beta is named 'shape'"),
        ([*FIT, "--fix", "eta=2"], "Give intercept"),
        (["fit", MOTOR, "--dist", "weibull", "--fix", "eta=2"], "eta is named 'scale'"),
        (["fit", MOTOR, "--dist", "gamma", "--fix", "beta=2"], "Choose from: intercept, shape"),
        ([*FIT, "--interval", "bootstrap", "--replicates", "5"], "replicates"),
        ([*FIT, "--report", MOTOR], "write over"),
        ([*FIT, "--report", "no/such/folder.html"], "folder"),
        ([*FIT, "--switch-at", "1", "--switch-after", "1"], "not allowed"),
        (["audit", "weibull"], "weibull_geometric"),
    ],
)
def test_wrong_calls_are_status_2(command, words, says):
    status, out, err = command(*words)
    assert (status, out) == (2, "")
    assert says in err


@pytest.mark.parametrize(
    ("more", "says"),
    [
        (
            ["--dist", "lognormal"],
            "--dist takes one value, so lognormal is used and weibull is not",
        ),
        (["--seed", "3"], "--seed has no effect"),
    ],
)
def test_an_option_with_no_effect_warns(command, more, says):
    status, _, err = command(*FIT, *more)
    assert status == 0
    assert says in err


@pytest.mark.parametrize("name", [command.name for command in COMMANDS])
def test_help_has_an_example(command, name):
    status, out, _ = command(name, "--help")
    assert status == 0
    assert f"example:\n  altkit {name}" in out


def test_the_text_of_a_bayesian_fit(command):
    words = [*FIT, "--use", "temp_C=130", "--prior", "temp_C=normal(0.7,0.1)", "--fix", "shape=3"]
    _, out, _ = command(*words, "--estimator", "bayes")
    assert "posterior medians, from" in out
    assert "Priors: temp_C ~ normal(0.7,0.1); flat for intercept." in out
    assert "95% credible bounds" in out
    assert command(*FIT, "--interval", "credible")[0] == 2
    assert command(*words, "--estimator", "bayes", "--check")[0] == 2
