"""The special functions and their two derivatives, against mpmath."""

from functools import cache

import mpmath as mp
import numpy as np
import pytest
from numba import njit

from altkit_lanes import special
from altkit_lanes.jit import OPTIONS, inlined
from altkit_lanes.memory import pointer
from altkit_lanes.pipeline import Whole
from altkit_lanes.special_beta import beta_tail, log_beta
from altkit_lanes.special_gamma import gamma_tail, prentice_rest, prentice_tail
from altkit_lanes.vector import WIDTH, load, save

CALLS = {
    "gamma": lambda side, a, y, _: gamma_tail(side, a, y),
    "prentice": lambda side, w, q, _: prentice_tail(side, w, q),
    "beta": lambda side, a, b, y: (*beta_tail(side, a, b, y), *log_beta(a, b)),
    "plain": lambda _, a, x, q: (
        *special.log_gamma(a),
        *special.exp_rest(x),
        *special.log_exprel(x),
        *prentice_rest(q),
    ),
}


@cache
def compiled(name):
    function = inlined(CALLS[name])

    @njit(pipeline_class=Whole, **OPTIONS)
    def run(side, x, out):
        n = x.shape[1]
        for i in range(0, n, WIDTH):
            first, second = load(pointer(x, 0), i, n, 1.0), load(pointer(x, n), i, n, 1.0)
            jet = function(side, first, second, load(pointer(x, 2 * n), i, n, 1.0))
            for k in range(len(jet)):
                save(pointer(out, k * n), i, n, jet[k])

    return run


def apply(name, side, *columns):
    given, out = np.array((columns * 2)[:3], float), np.zeros((16, len(columns[0])))
    compiled(name)(side, given, out)
    return out


def exact_jet(function, point):
    """By central differences, in the order of the compiled functions' results."""
    with mp.workdps(85):
        h = mp.mpf("1e-18")

        def at(way, *moved):
            return function(*(mp.mpf(x) + way * h * (i in moved) for i, x in enumerate(point)))

        def bend(*moved):
            return (at(1, *moved) + at(-1, *moved) - 2 * jet[0]) / h**2

        at, jet = cache(at), [at(0)]
        for i in range(len(point)):
            mixed = [(bend(j, i) - bend(i) - bend(j)) / 2 for j in range(i)]
            jet += [(at(1, i) - at(-1, i)) / (2 * h), *mixed, bend(i)]
        return [float(value) for value in jet]


def on_side(side, thin_side, thin):
    return thin if side == thin_side else mp.log1p(-mp.exp(thin))


@cache
def thin_gamma(a, y):
    x = mp.exp(y)
    lead = a * y - x - mp.loggamma(a)
    if x < a + 7 * mp.sqrt(a) + 25:
        return -1, lead + mp.log(mp.hyp1f1(1, a + 1, x, maxterms=10**6) / a)
    rest = 0
    for n in range(120, 0, -1):
        rest = n * (a - n) / (x + 2 * n + 1 - a + rest)
    return 1, lead - mp.log(x + 1 - a + rest)


@cache
def lower_beta(a, b, y):
    """By the hypergeometric series, or where that is slow by the fraction of DLMF 8.17.22."""
    x = 1 / (1 + mp.exp(-y))
    if x < 0.8:
        series = mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)
    else:
        rest = 0
        for m in range(150, -1, -1):
            rest = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1) * (1 + rest))
            rest = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m) * (1 + rest)) if m else rest
        series = 1 / (1 + rest)
    return a * mp.log(x) - b * mp.log1p(mp.exp(y)) + mp.log(series / (a * mp.beta(a, b)))


def exact_gamma(side, a, y):
    return on_side(side, *thin_gamma(a, y))


def exact_prentice(side, w, q):
    return exact_gamma(side * mp.sign(q), q**-2, q * w - 2 * mp.log(abs(q)))


def exact_beta(side, a, b, y):
    if (a + 1) * mp.exp(-y) < b + 1:
        return on_side(side, 1, lower_beta(b, a, -y))
    return on_side(side, -1, lower_beta(a, b, y))


def gamma_points():
    a = np.repeat([0.01, 0.3, 1, 3, 47.5, 199, 201, 1e4], 5)
    return a, np.log(a + 0.5) + np.tile([-25, -1, 0.4, 2.2, 6], 8) / np.sqrt(a + 1)


def prentice_points():
    q = np.repeat([-6, -0.41, -0.39, 0.01, 0.39, 0.41, 1, 10], 4)
    return np.tile([-20, -0.3, 1.5, 12], 8) / np.maximum(1, np.abs(q)), q


def beta_points():
    a, b = np.repeat([[0.01, 0.01, 1e4, 2, 30.5, 1e4], [0.01, 1e4, 0.01, 3, 0.7, 1e4]], 3, axis=1)
    spread = np.sqrt(1 / (a + 0.3) + 1 / (b + 0.3))
    return a, b, np.log((a + 1) / (b + 1)) + np.tile([-12, 0.1, 4], 6) * spread


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("name", "exact", "columns", "shapes"),
    [
        ("gamma", exact_gamma, gamma_points(), 1),
        ("prentice", exact_prentice, prentice_points(), 0),
        ("beta", exact_beta, beta_points(), 2),
    ],
    ids=["gamma", "prentice", "beta"],
)
def test_tails_match_mpmath(name, exact, columns, shapes, side):
    points = zip(*columns, strict=True)
    wanted = np.array([exact_jet(lambda *x: exact(side, *x), point) for point in points]).T
    found = apply(name, side, *columns)[: len(wanted)]
    # A derivative may pass through zero, so it is also allowed 1e-11 of the value, per log shape.
    units = [1.0, *columns[:shapes], *[1.0] * (len(columns) - shapes)]
    per = [abs(wanted[0]) / (one * two) for i, one in enumerate(units) for two in units[: i + 1]]
    error = np.abs(found - wanted) / (np.maximum(np.abs(wanted), per) + 1e-300)
    np.testing.assert_array_less(error, 1e-11)


def test_log_beta_keeps_its_digits_at_a_huge_shape():
    a, b = np.array([0.01, 2.5, 1e4, 1e9]), np.array([0.3, 4, 1e4, 0.02])
    wanted = [exact_jet(lambda *x: mp.log(mp.beta(*x)), x) for x in zip(a, b, strict=True)]
    np.testing.assert_allclose(apply("beta", 1, a, b, 0 * a)[10:].T, wanted, rtol=1e-11)


def test_prentice_tail_is_the_normal_at_zero_and_smooth_there():
    w = np.linspace(-30, 30, 13)
    at_zero = apply("prentice", -1, w, 0 * w)
    with mp.workdps(250):
        normal = [float(mp.log(mp.ncdf(x))) for x in w]
    np.testing.assert_allclose(at_zero[0], normal, rtol=1e-12)
    for q in (-1e-17, 1e-17):
        np.testing.assert_allclose(apply("prentice", -1, w, 0 * w + q), at_zero, 1e-11, 1e-16)


@pytest.mark.parametrize(
    ("name", "columns"),
    [("gamma", gamma_points()), ("prentice", prentice_points()), ("beta", beta_points())],
)
def test_a_lane_does_not_depend_on_its_neighbours(name, columns):
    alone = [apply(name, 1, *np.c_[list(point)]) for point in zip(*columns, strict=True)]
    np.testing.assert_array_equal(apply(name, 1, *columns), np.hstack(alone))


def test_functions_of_one_argument_match_mpmath():
    a = np.geomspace(0.01, 2e4, 16)
    x = np.array([1e-5, 0.3, 1.99, 2.01, 5, 17, 60, 300] * 2) * np.repeat([1, -1], 8)
    q = np.array([0.01, 0.1, 0.29, 0.31, 0.6, 1, 3, 10] * 2) * np.repeat([1, -1], 8)

    def rest(a):
        return mp.loggamma(a) - (a - 0.5) * mp.log(a) + a - mp.log(2 * mp.pi) / 2

    exact = [
        (mp.loggamma, a),
        (lambda z: (mp.expm1(z) - z) / z**2, x),
        (lambda z: mp.log(mp.expm1(z) / z), x),
        (lambda q: rest(q**-2), q),
    ]
    wanted = np.hstack([[exact_jet(f, [value]) for value in values] for f, values in exact])
    np.testing.assert_allclose(apply("plain", 0, a, x, q)[:12], wanted.T, rtol=1e-11)
