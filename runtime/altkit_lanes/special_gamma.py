"""The tails of the gamma and generalised gamma distributions, as logs, with two derivatives.

The thinner tail is computed and the other follows from it. A moderate shape takes the power series
or Legendre's continued fraction (DLMF 8.7.1 and 8.9.2). Both need more terms as the shape grows,
so a large one takes quadrature in Prentice's variables, where it is close to a normal.
A lane stops when it has converged, so that its result does not depend on its neighbours.
"""

from math import nan

from .coefficients import LEGENDRE, LOG_SQRT_2PI
from .functions import exp, expm1, log, log1p
from .jit import inner
from .special import Jet, complement, exp_rest, pick, stirling_rest, stirling_series
from .vector import Lanes, any_of, fabs, splat, sqrt, where

_LARGE_SHAPE = 200.0
_SMALL_Q = 0.4  # below it, derivatives by way of the shape 1 / q^2 would lose digits
_DROP = 45.0  # the quadrature ends where the log density has fallen by this much


@inner
def _series(a: Lanes, x: Lanes, lead: Jet, wanted: Lanes) -> Jet:
    """The lower tail, from `lead`, the jet in a of log(x^a e^-x / Gamma(a + 1))."""
    term = where(wanted, 1.0, 0.0)
    rest = slope = bend = ones = squares = splat(0.0)
    denominator = a
    while any_of(term > 0.0):
        denominator += 1.0
        inverse = 1.0 / denominator
        ones, squares = ones + inverse, squares + inverse * inverse
        term = term * (x * inverse)
        rest, slope, bend = rest + term, slope + term * ones, bend + term * (ones * ones + squares)
        term = where(term > 1e-17 * rest, term, 0.0)
    share = 1.0 / (1.0 + rest)
    slope, hazard = slope * share, a * share
    return (
        lead[0] + log1p(rest),
        lead[1] - slope,
        lead[2] + bend * share - slope * slope,
        hazard,
        share + hazard * slope,
        hazard * (hazard * rest - x),
    )


@inner
def _fraction(a: Lanes, x: Lanes, lead: Jet, wanted: Lanes) -> Jet:
    """The upper tail. One pass finds how deep to go, and a second climbs back with derivatives."""
    base = x + 1.0 - a
    change, ratio, depth, n = where(wanted, base, 0.0), 1.0 / base, splat(0.0), 0.0
    while any_of(change > 1e-17):
        n += 1.0
        depth = where(change > 1e-17, n, depth)
        before, ratio = ratio, 1.0 / (base + 2.0 * n + n * (a - n) * ratio)
        # A whole a ends the fraction, but not its derivatives.
        factor = n * where(fabs(a - n) < 1.0, 1.0, fabs(a - n))
        change = where(change > 1e-17, change * factor * before * ratio, 0.0)
    rest = slope = bend = splat(0.0)
    while n > 0.0:
        inverse = where(depth >= n, 1.0 / (base + 2.0 * n + rest), 0.0)
        rest, below = n * (a - n) * inverse, slope - 1.0
        slope = (n - rest * below) * inverse
        bend = -(2.0 * slope * below + rest * bend) * inverse
        n -= 1.0
    hazard, r = base + rest, 1.0 / a
    growth = (slope - 1.0) / hazard
    return (
        lead[0] - log(hazard * r),
        lead[1] + r - growth,
        lead[2] - r * r - bend / hazard + growth * growth,
        -hazard,
        1.0 - slope,
        -hazard * (1.0 + rest),
    )


@inner
def _moderate(upper: Lanes, a: Lanes, y: Lanes, wanted: Lanes) -> Jet:
    """`gamma_tail` by the series or the fraction. `upper` and `wanted` are masks."""
    c, x = a + 1.0, exp(y)
    rest, log_c, r = stirling_rest(c), log(c), 1.0 / c
    d = y - log_c
    lead = (
        a * d - c * expm1(d) - 0.5 * log_c - LOG_SQRT_2PI - rest[0],
        d + 0.5 * r - rest[1],
        -r - 0.5 * r * r - rest[2],
    )
    far = x > c + 2.0 * sqrt(a)
    thin = _series(a, x, lead, wanted & ~far)
    if any_of(far):
        thin = pick(far, _fraction(a, x, lead, wanted & far), thin)
    return pick((far & upper) | ~(far | upper), thin, complement(thin))


@inner
def prentice_rest(q: Lanes) -> Jet:
    """What Stirling's formula leaves of log Gamma(1 / q^2). It is smooth through q = 0."""
    square, near = q * q, fabs(q) < 0.3
    a = 1.0 / square
    series, rest, rate = stirling_series(square), stirling_rest(a), -2.0 * a / q
    return (
        where(near, series[0], rest[0]),
        where(near, 2.0 * q * series[1], rate * rest[1]),
        where(
            near,
            2.0 * series[1] + 4.0 * square * series[2],
            6.0 * a * a * rest[1] + rate * rate * rest[2],
        ),
    )


@inner
def _near_normal(upper: Lanes, w: Lanes, q: Lanes) -> Jet:
    """`prentice_tail` for a small q, by integrating the density outward from w.

    With h(w) = (e^qw - 1 - qw) / q^2, the log density falls by e^qw h(s) + h'(w) s from w to w + s.
    """
    z, right = q * w, w > 0.0
    here, power = exp_rest(z), exp(z)
    pull = w * where(z < -2.0, (power - 1.0) / z, 1.0 + z * here[0])  # h'(w)
    pull_q, pull_qq = w * w * (here[0] + z * here[1]), w * w * w * (2.0 * here[1] + z * here[2])
    reach = 2.0 * _DROP / (fabs(pull) + sqrt(pull * pull + 2.0 * _DROP * power))
    reach = where(right, reach, -reach)
    for _ in range(3):
        bent = power * reach * exp_rest(q * reach)[0]
        reach -= (reach * (bent + pull) - _DROP) / (reach * (power + q * bent) + pull)

    mass = slope = bend = lag = splat(0.0)
    for node, weight in LEGENDRE:
        s = reach * node
        there, size = exp_rest(q * s), power * s * s
        fall = size * there[0]
        fall_q = w * fall + size * s * there[1]
        fall_qq = w * (2.0 * fall_q - w * fall) + size * s * s * there[2] + s * pull_qq
        fall_q += s * pull_q
        part = weight * exp(-fall - s * pull)
        mass, slope = mass + part, slope + part * fall_q
        bend, lag = bend + part * (fall_q * fall_q - fall_qq), lag + part * (power * s + q * fall)
    slope, bend, hazard, rest = slope / mass, bend / mass, -1.0 / (mass * reach), prentice_rest(q)
    thin = (
        -log(fabs(hazard)) - w * w * here[0] - rest[0] - LOG_SQRT_2PI,
        hazard,
        hazard * lag / mass,
        -slope - w * w * w * here[1] - rest[1],
        hazard * slope,
        bend - slope * slope - w * w * w * w * here[2] - rest[2],
    )
    return pick((right & upper) | ~(right | upper), thin, complement(thin))


@inner
def _compose(f: Jet, x: Jet, y: Jet) -> Jet:
    """f(x, y), where x and y are themselves jets in two arguments."""
    x1, y1 = f[2] * x[1] + f[4] * y[1], f[4] * x[1] + f[5] * y[1]
    x2, y2 = f[2] * x[3] + f[4] * y[3], f[4] * x[3] + f[5] * y[3]
    return (
        f[0],
        f[1] * x[1] + f[3] * y[1],
        f[1] * x[2] + f[3] * y[2] + x1 * x[1] + y1 * y[1],
        f[1] * x[3] + f[3] * y[3],
        f[1] * x[4] + f[3] * y[4] + x1 * x[3] + y1 * y[3],
        f[1] * x[5] + f[3] * y[5] + x2 * x[3] + y2 * y[3],
    )


@inner
def gamma_tail(side: int, a: Lanes, y: Lanes) -> Jet:
    """The log chance that a gamma variable of shape a is above e^y (side 1) or below it (-1)."""
    a = where(splat(a) > 0.0, a, nan)
    upper, large = splat(side) > 0.0, a > _LARGE_SHAPE
    found = _moderate(upper, a, y, ~large)
    if any_of(large):
        root, d, zero = sqrt(a), y - log(a), splat(0.0)
        q, r = 1.0 / root, 1.0 / a
        w_jet = (d * root, (0.5 * d - 1.0) * q, -0.25 * d * q * r, root, 0.5 * q, zero)
        q_jet = (q, -0.5 * q * r, 0.75 * q * r * r, zero, zero, zero)
        found = pick(large, _compose(_near_normal(upper, d * root, q), w_jet, q_jet), found)
    return found


@inner
def prentice_tail(side: int, w: Lanes, q: Lanes) -> Jet:
    """The same for log(q^2 G) / q above or below w, where G is gamma with shape 1 / q^2."""
    near, r, zero = fabs(q) < _SMALL_Q, 1.0 / splat(q), splat(0.0)
    a = r * r
    y = log(a) + q * w
    a_jet = (a, zero, zero, -2.0 * a * r, zero, 6.0 * a * a)
    y_jet = (y, splat(q), zero, w - 2.0 * r, splat(1.0), 2.0 * a)
    found = _compose(_moderate(side * r > 0.0, a, y, ~near), a_jet, y_jet)
    if any_of(near):
        found = pick(near, _near_normal(splat(side) > 0.0, w, splat(q)), found)
    return found
