"""The solver's verdicts at the papers' smallest settings, against a multi-start SciPy search."""

import numpy as np
import pytest

import altkit as ak
from oracle import search
from paper_likelihoods import SETTINGS


@pytest.mark.parametrize("name", SETTINGS)
def test_verdicts_hold(name, checked=200, starts=3):
    rng = np.random.default_rng(7)
    setting = SETTINGS[name](rng, 10_000)
    batch = ak.fit_batch(setting.data, name, **setting.design)
    assert (batch.status == "not_converged").sum() <= 10
    assert not (batch.status == "not_identifiable").any()

    without = np.flatnonzero(batch.status == "no_maximum")
    assert bool(len(without)) == (setting.limit is not None)
    for index in np.union1d(np.arange(checked), without[: checked // 4]):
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
