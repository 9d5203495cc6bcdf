"""Both samplers on densities whose moments are known, and their diagnostics."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from altkit._bayes import chains, importance


def banana(points):
    x, y = points.T
    return -(x**2) / 2 - 2 * (y - x**2) ** 2


@pytest.mark.parametrize("shape", [0.2, 0.9])
def test_the_tail_of_the_weights(shape):
    weights = stats.genpareto(shape).rvs(400_000, random_state=1)
    floor, *tail = np.sort(weights)[-1898:]  # three times the root of the number
    likeliest = stats.genpareto.fit(tail, floc=floor)[0]
    assert importance.smoothed(np.log(weights))[1] == approx(likeliest, abs=0.01)


@pytest.mark.parametrize("method", ["importance", "chains"])
def test_a_bent_density(method):
    rng = np.random.default_rng(1)
    if method == "chains":
        sample = chains.chain_sample(banana, rng.normal(size=(300, 2)), 4000, rng)
    else:
        sample = importance.importance_sample(banana, np.zeros(2), np.diag([1, 0.5]), 4000, rng)
    x, y = sample.points.T
    assert sample.trusted
    assert sample.effective >= 4000
    assert sample.weights @ y == approx(1, abs=4 * 1.5 / np.sqrt(4000))
    assert sample.weights @ (x > 1.96) == approx(0.025, abs=4 * np.sqrt(0.025 / 4000))


def test_chains_that_have_not_met_are_noticed():
    draws = np.random.default_rng(1).normal(size=(100, 256, 2))
    assert chains.diagnose(draws) == approx((25_600, 1.01), rel=0.15)
    draws[:, :30, 1] += 4
    size, r_hat = chains.diagnose(draws)
    assert size < 4000
    assert r_hat > chains.WORST_R_HAT


def test_a_density_with_no_integral_is_not_trusted(monkeypatch):
    def plateau(points):
        return -np.logaddexp(0, -points[:, 0]) - points[:, 1] ** 2

    rng = np.random.default_rng(1)
    monkeypatch.setattr(chains, "_LONGEST_STRIDE", 4)
    assert not importance.importance_sample(plateau, np.zeros(2), np.eye(2), 4000, rng).trusted
    assert not chains.chain_sample(plateau, rng.normal(size=(300, 2)), 4000, rng).trusted
