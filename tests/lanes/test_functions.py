"""The vector functions against mpmath, over the whole range of doubles."""

import mpmath as mp
import numpy as np
import pytest
from llvmlite import binding
from numba import njit, types
from numba.extending import intrinsic

from altkit_lanes import binary, coefficients, functions
from altkit_lanes.memory import pointer
from altkit_lanes.vector import LANES, WIDTH, load, save

EPS, TINY = 2.0**-52, 2.0**-1074
RNG = np.random.default_rng(0)


def apply(name, x):
    function = getattr(functions, name)

    @njit
    def run(x, out):
        for i in range(0, len(x), WIDTH):
            save(pointer(out, 0), i, len(x), function(load(pointer(x, 0), i, len(x), 1.0)))

    out = np.full(len(x) + WIDTH, 7.0)
    run(np.array(x, float), out)
    assert (out[len(x) :] == 7.0).all()  # nothing is written past the end
    return out[: len(x)]


def sizes(low, high, count=1500):
    return 2.0 ** RNG.uniform(low, high, count)


def both_signs(x):
    return np.r_[x, -x]


def log1mexp(x):
    return mp.log(-mp.expm1(x)) if x > -1 else mp.log1p(-mp.exp(x))


def mills(x):
    return mp.npdf(x) / mp.ncdf(x)


ALL = sizes(-1074, 1023.99)
EXPONENTS = np.r_[both_signs(sizes(-1074, 9.4)), RNG.uniform(-745.1, 709.78, 3001)]
NORMAL = np.r_[RNG.uniform(-60, 37, 1500), RNG.uniform(-3, 3, 500), -sizes(5, 20, 100)]

# name: the exact function, its arguments, and the error allowed, in units of EPS
CASES = {
    "exp": (mp.exp, EXPONENTS, 1),
    "expm1": (mp.expm1, EXPONENTS, 2),
    "log": (mp.log, np.r_[ALL, 1 + both_signs(sizes(-53, -1)), 1.7976931348623157e308, TINY], 1),
    "log1p": (
        mp.log1p,
        np.r_[ALL, -sizes(-1074, 0), sizes(-53, -1) - 1, RNG.uniform(-1, 2, 999)],
        2,
    ),
    "log1mexp": (log1mexp, -np.abs(EXPONENTS), 3),
    "odds": (lambda x: 1 / mp.expm1(-x), -sizes(-1000, 9.4), 3),
    "softplus": (lambda x: mp.log1p(mp.exp(x)), np.r_[EXPONENTS, 1e5], 3),
    "expit": (lambda x: 1 / (1 + mp.exp(-x)), EXPONENTS, 3),
    "log_sev": (lambda z: log1mexp(-mp.exp(z)), RNG.uniform(-900, 1, 1500), 4),
    "sev_slope": (lambda z: mp.exp(z) / mp.expm1(mp.exp(z)), RNG.uniform(-90, 1, 1500), 5),
    # exp(-x^2 / 2) inherits the rounding of x^2, so the right tail is allowed x^2 more.
    "log_ndtr": (lambda x: mp.log(mp.ncdf(x)) if x < 0 else mp.log1p(-mp.ncdf(-x)), NORMAL, 6),
    "mills": (mills, NORMAL, 6),
    "mills_gap": (lambda x: x + mills(x), NORMAL, 2400),  # 400 times that of mills, at -20
}


@pytest.mark.parametrize("name", CASES)
def test_function_matches_mpmath(name):
    exact, x, allowed = CASES[name]
    found = apply(name, x)
    with mp.workdps(50):
        wanted = [exact(mp.mpf(value)) for value in x]
        errors = np.array(
            [
                float(abs(w - f) / max(abs(w), TINY / EPS))
                for w, f in zip(wanted, found, strict=True)
            ]
        )
    slack = np.maximum(x, 0) ** 2 if name in ("log_ndtr", "mills") else 0
    assert (errors / EPS <= allowed + slack).all(), (x[errors.argmax()], errors.max() / EPS)


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p"])
def test_special_values_match_numpy(name):
    x = [0.0, -0.0, np.inf, -np.inf, np.nan, -1.0, -2.0, -TINY, 709.79, 1e308, -746.0, -1e308]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(apply(name, x), getattr(np, name)(x), rtol=2 * EPS)


@pytest.mark.parametrize("build", ["_split", "_split_by_bits"])
def test_both_ways_to_split_a_double_agree_with_numpy(build):
    if build == "_split" and not binding.get_host_cpu_features().get("avx512f"):
        pytest.skip("needs AVX-512")
    code = binary._by_machine(*[getattr(binary, build)] * 2)
    split = intrinsic(lambda typing, x: (types.UniTuple(LANES, 2)(x), code))

    @njit
    def run(x, m, n):
        for i in range(0, len(x), WIDTH):
            parts = split(load(pointer(x, 0), i, len(x), 1.0))
            save(pointer(m, 0), i, len(x), parts[0])
            save(pointer(n, 0), i, len(x), parts[1])

    x = np.r_[ALL, 0.75, 1.5, TINY, 0.0, -0.0, np.inf, -1.0, -np.inf, np.nan]
    m, n = np.empty((2, len(x)))
    run(x, m, n)
    assert ((m[:-6] >= 0.75) & (m[:-6] < 1.5)).all()
    assert (np.ldexp(m[:-6], n[:-6].astype(int)) == x[:-6]).all()
    np.testing.assert_array_equal(m[-6:], [1, 1, 1, np.nan, np.nan, np.nan])
    assert n[-6:-3].tolist() == [-np.inf, -np.inf, np.inf]


def test_normal_quantile_inverts_the_log_distribution_function():
    x = np.r_[RNG.uniform(-38, 8, 300), -1000.0]
    with mp.workdps(40):
        y = [float(mp.log(mp.ncdf(value))) for value in x]
    np.testing.assert_allclose(apply("inverse_log_ndtr", y), x, rtol=1e-13, atol=1e-15)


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
    "LOG": lambda: interpolant(lambda z: 2 * mp.hyp2f1(1, 1.5, 2.5, z) / 3, 0, mp.mpf(1) / 25, 8),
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
