"""Elementary and tail functions on lanes: free of branches, and right over all doubles.

Several share their costly part. Each is inlined, and LLVM then computes that part once.
"""

from math import inf

from .binary import ROUNDER, frexp, ldexp
from .coefficients import EXP, GAP, INV_SQRT_2PI, LN2_HIGH, LN2_LOW, LOG, TAIL
from .jit import inlined
from .vector import Lanes, any_of, fabs, lane_by_lane, polynomial, sqrt, where

sin, cos, tan, asin, acos, atan = map(lane_by_lane, ("sin", "cos", "tan", "asin", "acos", "atan"))


@inlined
def _reduce(x: Lanes) -> tuple[Lanes, Lanes]:
    """p and n with e^x = (1 + p) 2^n."""
    x = where(x < -750.0, -750.0, x)
    x = where(x > 710.0, 710.0, x)
    n = (x * 1.4426950408889634 + ROUNDER) - ROUNDER
    r = (x - n * LN2_HIGH) - n * LN2_LOW
    return r + r * r * polynomial(r, EXP), n


@inlined
def exp(x: Lanes) -> Lanes:
    p, n = _reduce(x)
    return ldexp(1.0 + p, n)


@inlined
def expm1(x: Lanes) -> Lanes:
    p, n = _reduce(x)
    power = ldexp(1.0, n)
    return where(x > 40.0, ldexp(1.0 + p, n), power * p + (power - 1.0))


@inlined
def _log_of_parts(f: Lanes, n: Lanes) -> Lanes:
    """log((1 + f) 2^n)"""
    s = f / (2.0 + f)
    return n * LN2_HIGH + (f - (s * (f - s * s * polynomial(s * s, LOG)) - n * LN2_LOW))


@inlined
def _log(x: Lanes, less_one: Lanes) -> Lanes:
    """log x. Near 1 it uses `less_one`, which has more digits."""
    m, n = frexp(x)
    return _log_of_parts(where(m == x, less_one, m - 1.0), n)


@inlined
def log(x: Lanes) -> Lanes:
    m, n = frexp(x)
    return _log_of_parts(m - 1.0, n)


@inlined
def log1p(x: Lanes) -> Lanes:
    return _log(1.0 + x, x)


@inlined
def log1mexp(x: Lanes) -> Lanes:
    """log(1 - e^x)"""
    return _log(-expm1(x), -exp(x))


@inlined
def odds(x: Lanes) -> Lanes:
    """e^x / (1 - e^x)"""
    return -exp(x) / expm1(x)


@inlined
def softplus(x: Lanes) -> Lanes:
    """log(1 + e^x)"""
    small = exp(-fabs(x))
    f, n = where(small < 0.5, small, 0.5 * small - 0.5), where(small < 0.5, 0.0, 1.0)
    return where(x < 0.0, 0.0, x) + _log_of_parts(f, n)


@inlined
def logaddexp(x: Lanes, y: Lanes) -> Lanes:
    """log(e^x + e^y)"""
    return where(x < y, y, x) + softplus(-fabs(x - y))


@inlined
def expit(x: Lanes) -> Lanes:
    """1 / (1 + e^-x)"""
    small = exp(-fabs(x))
    return where(x < 0.0, small, 1.0) * (1.0 / (1.0 + small))


@inlined
def log_sev(z: Lanes) -> Lanes:
    """log(1 - exp(-e^z)), the smallest extreme value's log distribution function."""
    return where(z < -40.0, z, log1mexp(-exp(z)))


@inlined
def sev_slope(z: Lanes) -> Lanes:
    """The derivative of `log_sev`."""
    w = exp(z)
    return where(z < -40.0, 1.0, where(z > 7.0, 0.0, w * odds(-w)))


@inlined
def _scaled_tail(x: Lanes) -> Lanes:
    """Phi(-|x|) exp(x^2 / 2)"""
    inverse = 1.0 / (fabs(x) + 5.0)
    return inverse * polynomial(1.0 - 10.0 * inverse, TAIL)


@inlined
def _bell(x: Lanes) -> Lanes:
    return exp(-0.5 * fabs(x) * fabs(x))


@inlined
def log_ndtr(x: Lanes) -> Lanes:
    """log Phi(x), the standard normal's log distribution function."""
    scaled = _scaled_tail(x)
    tail, left = scaled * _bell(x), x < 0.0
    y = _log(where(left, scaled, 1.0 - tail), where(left, scaled - 1.0, -tail))
    return y - where(left, 0.5 * x * x, 0.0)


@inlined
def mills(x: Lanes) -> Lanes:
    """phi(x) / Phi(x), the derivative of `log_ndtr`."""
    scaled, left = _scaled_tail(x), x < 0.0
    return INV_SQRT_2PI * where(left, 1.0, _bell(x)) / where(left, scaled, 1.0 - scaled * _bell(x))


@inlined
def mills_gap(x: Lanes) -> Lanes:
    """x + mills(x), which cancels far to the left, where its asymptotic series takes over."""
    gap = x + mills(x)
    if any_of(x < -20.0):
        gap = where(x < -20.0, -polynomial(1.0 / (x * x), GAP) / x, gap)
    return gap


@inlined
def if_positive(x: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    return where(x > 0.0, yes, no)


@inlined
def inverse_log_ndtr(y: Lanes) -> Lanes:
    """Abramowitz and Stegun's 26.2.23 in the nearer tail, then two steps of Halley's method."""
    right = y > -LN2_HIGH
    y = where(right, log1mexp(y), y)
    s = sqrt(-2.0 * y)
    above = polynomial(s, (2.515517, 0.802853, 0.010328))
    x = above / polynomial(s, (1.0, 1.432788, 0.189269, 0.001308)) - s
    for _ in range(2):
        miss = log_ndtr(x) - y
        x -= miss / (mills(x) + 0.5 * miss * (x + mills(x)))
    return where(right, -x, x)


@inlined
def root_step(
    u: Lanes,
    low: Lanes,
    high: Lanes,
    moved: Lanes,
    hazard: Lanes,
    log_survival: Lanes,
    slope: Lanes,
) -> tuple[Lanes, ...]:
    """One step to the log exposure u that has this cumulative hazard. `slope` is of `log_survival`.

    Return u, its bracket and how far it moved. Newton's step must stay in the bracket and be under
    half the last move, or it could creep or cycle. Otherwise the bracket is halved. No step much
    more than doubles u.
    """
    miss = log(fabs(log_survival) / hazard)
    miss = where(miss == miss, miss, where(u < 0.0, -inf, inf))  # formulas give out only far out
    low, high = where(miss < 0.0, u, low), where(miss > 0.0, u, high)
    newton = where(miss == 0.0, 0.0, -miss * log_survival / slope)
    middle = 0.5 * (low + high) - u
    size, reach = fabs(newton), 3.0 + fabs(u)
    safe = (fabs(newton - middle) < 0.5 * (high - low)) & (size < 0.5 * moved) & (size > 1e-11)
    step = where(safe | ((size < 2e-11) & (fabs(miss) < 1e-4)), newton, middle)
    step = where(step > reach, reach, where(step < -reach, -reach, step))
    return u + step, low, high, fabs(step)
