"""Each literal constant of the vector functions, derived again with mpmath."""

import mpmath as mp
import pytest

from altkit_lanes import coefficients


def interpolant(function, low, high, terms):
    return mp.chebyfit(function, [low, high], terms)[::-1]


def scaled_normal_tail(w):
    if w == 1:
        return 1 / mp.sqrt(2 * mp.pi)
    y = 5 * (1 + w) / (1 - w)
    return (y + 5) * mp.ncdf(-y) * mp.exp(y**2 / 2)


def gap_series(terms):
    """The coefficients follow from the Riccati equation of Mills's ratio."""
    found = [1]
    for n in range(1, terms):
        found.append((2 * n - 1) * found[-1] + mp.fdot(found, found[::-1]))
    return [c * (-1) ** n for n, c in enumerate(found)]


def ln2_high():
    return mp.floor(mp.ln2 * 2**32) / 2**32


DERIVATIONS = {
    "EXP": lambda: interpolant(lambda r: mp.hyp1f1(1, 3, r) / 2, -mp.ln2 / 2, mp.ln2 / 2, 10),
    "LOG": lambda: interpolant(
        lambda z: 2 * mp.hyp2f1(1, 1.5, 2.5, z) / 3, 0, (3 - mp.sqrt(8)) ** 2, 7
    ),
    "TAIL": lambda: interpolant(scaled_normal_tail, -1, 1, 24),
    "GAP": lambda: gap_series(10),
    "STIRLING": lambda: [mp.bernoulli(n) / (n * (n - 1)) for n in range(2, 20, 2)],
    "LN2_HIGH": ln2_high,
    "LN2_LOW": lambda: mp.ln2 - ln2_high(),
    "INV_SQRT_2PI": lambda: 1 / mp.sqrt(2 * mp.pi),
    "LOG_SQRT_2PI": lambda: mp.log(2 * mp.pi) / 2,
}


@pytest.mark.parametrize("name", DERIVATIONS)
def test_constant_is_the_nearest_double_to_its_derivation(name):
    with mp.workdps(60):
        exact = DERIVATIONS[name]()
        rounded = tuple(map(float, exact)) if isinstance(exact, list) else float(exact)
    assert getattr(coefficients, name) == rounded
