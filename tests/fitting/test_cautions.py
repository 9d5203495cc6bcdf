"""Warnings that a fit may answer another question than the one that was meant."""

import numpy as np
import pandas as pd
import pytest

import altkit as ak
from oracle import MOTOR

FIT = ["fit", MOTOR, "--dist", "weibull", "--stress", "temp_C:arrhenius", "--use", "temp_C=130"]


@pytest.fixture
def causes(tmp_path):
    data = pd.read_csv(MOTOR)
    data["cause"] = np.where(data.status, np.where(data.index % 2, "turn", "ground"), "running")
    data["lot"] = np.where(data.index % 3, "A", "B")
    data.to_csv(path := tmp_path / "causes.csv", index=False)
    return path


def test_a_split_that_puts_survivors_apart(command, causes):
    _, found, err = command("fit", causes, "--dist", "weibull", "--by", "cause", "--json")
    assert err.count("--failure-mode cause in place of --by") == 1
    assert all("survivors apart" in fit["warnings"][0] for fit in found["fits"])
    for column in "lot", "temp_C":  # one temperature has survivors only
        assert (
            "survivors apart" not in command("fit", causes, "--dist", "weibull", "--by", column)[2]
        )


def test_columns_that_were_not_used(causes):
    with pytest.warns(ak.AltkitWarning) as caught:
        ak.fit(causes, "weibull")
    wanted = ["--stress temp_C:RELATION", "--failure-mode cause", "--stress lot:categorical"]
    assert all(advice in str(w.message) for advice, w in zip(wanted, caught, strict=True))
    with pytest.warns(ak.AltkitWarning, match="looks like a stress"):
        ak.compare(MOTOR, ["weibull"])


def test_a_failed_check_reaches_the_warnings_and_the_top_of_the_report(command, tmp_path):
    _, found, err = command(*FIT, "--check", "--json", "--report", path := tmp_path / "r.html")
    assert "common shape (p = 0.028)" in found["warnings"][0]
    assert found["warnings"][0] in err
    top = path.read_text("utf-8").split('class="answer"')[1].split("</p>")[0]
    assert "fails the check of its common shape" in top
    assert "fails the check" not in "".join(command(*FIT)[1:])


def test_few_failures_point_to_calibrated_bounds(command, tmp_path):
    pd.read_csv(MOTOR).query("temp_C == 170").to_csv(path := tmp_path / "few.csv", index=False)
    _, out, err = command("fit", path, "--dist", "weibull")
    assert all("optimistic" in text and "--interval calibrated" in text for text in (out, err))
    _, out, err = command("fit", path, "--dist", "weibull", "--interval", "profile")
    assert "optimistic" not in out + err


def test_a_reliability_given_in_place_of_a_time(command):
    assert "ask for the quantile 0.1." in command(*FIT, "--reliability", "0.9")[2]
    assert "ask for the quantile" not in command(*FIT, "--reliability", "9")[2]


def test_a_duty_cycle_in_another_unit_of_stress():
    data, model = pd.read_csv(MOTOR), ak.Model("weibull", {"Temp": "arrhenius"})
    cycle = {"duration": [8, 16], "Temp (°F)": [302, 266], "RH": [90, 20]}
    stated, bare = (
        ak.fit(data.rename(columns={"temp_C": name}), model) for name in ("Temp (°C)", "Temp")
    )
    with pytest.raises(ak.InputError, match="in °C on test, and in °F in"):
        stated.quantile(0.1, use_profile=cycle)
    with pytest.warns(ak.AltkitWarning) as caught:
        found = bare.to_dict(use_profile=cycle)
    assert any("looks like Fahrenheit" in str(each.message) for each in caught)
    assert "'RH'" in " ".join(found["use_profile"]["notes"])
