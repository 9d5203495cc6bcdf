"""A long data set with a stress in every row is fitted in place, and gets the same answer."""

import numpy as np
import pytest

import altkit as ak
from altkit._engine.grouping import distinct
from altkit._solving import long_data, solver

ROWS = 50_003


@pytest.fixture
def data():
    rng = np.random.default_rng(1)
    celsius, volts = rng.uniform(150, 220, ROWS), rng.uniform(1, 3, ROWS)
    life = np.exp(9000 / (celsius + 273.15) - 12) / volts * rng.weibull(3, ROWS)
    end = rng.uniform(1, 2000, ROWS)
    columns = {"time": np.minimum(life, end), "status": life <= end, "T": celsius, "V": volts}
    return columns | {"count": rng.integers(1, 4, ROWS)}


def test_the_columns_give_what_the_blocks_give(data, monkeypatch):
    model, passes, sums = ak.Model("weibull", {"T": "eyring", "V": "power"}), [], long_data._sums
    monkeypatch.setattr(long_data, "_sums", lambda *given: passes.append(1) or sums(*given))
    with monkeypatch.context() as patch:
        patch.setattr(solver, "_LONG", ROWS + 1)
        expected = ak.fit(data, model)
    assert not passes
    found = ak.fit(data, model)
    assert 2 <= len(passes) <= 5
    assert found.loglik == pytest.approx(expected.loglik, rel=1e-13)
    assert found.estimates == pytest.approx(expected.estimates, rel=1e-10)
    assert found.se == pytest.approx(expected.se, rel=1e-7)


def test_a_level_that_the_sample_misses_is_still_fitted(data):
    lot = np.where(np.arange(ROWS) == np.flatnonzero(data["status"])[0], "rare", "common")
    stress = {"T": "arrhenius", "V": "power", "lot": "categorical"}
    found = ak.fit(data | {"lot": lot}, ak.Model("weibull", stress))
    assert found.estimates["V"] == pytest.approx(-1, abs=4 * found.se["V"])
    assert 0.1 < found.se["lot[rare]"] < 1


@pytest.mark.parametrize("values", [3, 20_000])
def test_combinations_are_numbered_in_order_of_first_appearance(values):
    columns = list(np.random.default_rng(1).integers(values, size=(2, 2, 9000)) * 1.0)
    codes, firsts = distinct(columns)
    for index in range(2):
        pairs = list(zip(columns[0][index], columns[1][index], strict=True))
        numbers = {pair: k for k, pair in enumerate(dict.fromkeys(pairs))}
        assert codes[index].tolist() == [numbers[pair] for pair in pairs]
        assert [pairs[row] for row in firsts[index, : len(numbers)]] == list(numbers)
