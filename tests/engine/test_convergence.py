"""The solver's verdicts at the papers' smallest settings, against a multi-start SciPy search."""

import numpy as np
import pytest
import sympy as sp

import altkit as ak
from oracle import search
from paper_likelihoods import SETTINGS


@pytest.mark.parametrize("name", SETTINGS)
def test_verdicts_hold(name, checked=60, starts=3):
    rng = np.random.default_rng(7)
    setting = SETTINGS[name](rng, 4000)
    batch = ak.fit_batch(setting.data, name, **setting.design)
    assert (batch.status == "not_converged").sum() <= 4
    assert not (batch.status == "not_identifiable").any()

    without = np.flatnonzero(batch.status == "no_maximum")
    assert bool(len(without)) == (setting.limit is not None)
    for index in np.union1d(np.arange(checked), without[: checked // 2]):
        columns = {key: c[index] if c.ndim == 2 else c for key, c in setting.data.items()}
        spread = rng.normal(size=(starts, len(setting.truth))) * (np.arange(starts) > 0)[:, None]
        found = search(setting.loglik, setting.truth + spread, columns)
        at_limit = (
            search(setting.limit[0], [setting.limit[1]], columns) if setting.limit else -np.inf
        )
        if batch.status[index] == "converged":
            assert max(found, at_limit) <= batch.loglik[index] + 1e-7, index
            assert found >= batch.loglik[index] - 1e-2, index  # the search is able to find it
        elif batch.status[index] == "no_maximum":
            assert found <= at_limit + 1e-6, index


@pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")
def test_the_kumaraswamy_weibull_is_not_misjudged():
    """Its ridges are long, and far along them its terms cancel to rounding error."""
    t, a, b, c, rate = sp.symbols("t a b c rate")
    formula = 1 - (1 - (1 - sp.exp(-((rate * t) ** c))) ** a) ** b
    law = ak.Distribution("own", cdf=formula, parameters=dict.fromkeys([rate, a, b, c], "positive"))
    alive = np.random.default_rng(0).random((12, 150))
    time = (-np.log1p(-np.sqrt(1 - alive**2))) ** (1 / 1.5)
    batch = ak.fit_batch({"time": time}, law)
    assert set(batch.status) == {"converged", "no_maximum"}
    # No point far along the profile of `a` may be higher than an estimate.
    far = np.array(
        [ak.fit_batch({"time": time}, law, fixed={"a": x}).loglik for x in (1e-2, 1e2, 1e4, 1e40)]
    )
    found = batch.status == "converged"
    assert found.sum() >= 6 and not (far[:, found] > batch.loglik[found] + 1e-6).any()
