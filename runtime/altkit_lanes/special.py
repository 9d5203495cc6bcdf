"""The log gamma function and the remainders of the exponential, each with two derivatives.

A function here returns a jet: its value, and then for each argument in turn the derivative in that
argument and the second derivatives in it and each argument up to it. With two arguments that is
(f, f_1, f_11, f_2, f_12, f_22).
"""

from .coefficients import EXP_BEYOND_CUBE, LOG_SQRT_2PI, STIRLING, STIRLING_BEND, STIRLING_SLOPE
from .functions import exp, log, log1mexp, log1p, odds
from .jit import inlined, inner
from .vector import Lanes, fabs, polynomial, splat, where

Jet = tuple[Lanes, ...]


@inlined
def item(jet: Jet, index: int) -> Lanes:
    return jet[index]


@inner
def pick(mask: Lanes, yes: Jet, no: Jet) -> Jet:
    return (
        where(mask, yes[0], no[0]),
        where(mask, yes[1], no[1]),
        where(mask, yes[2], no[2]),
        where(mask, yes[3], no[3]),
        where(mask, yes[4], no[4]),
        where(mask, yes[5], no[5]),
    )


@inner
def chain(value: Lanes, slope: Lanes, bend: Lanes, x: Jet) -> Jet:
    """A function of x, from its value and its derivatives there."""
    one, two = bend * x[1], bend * x[3]
    return (
        value,
        slope * x[1],
        slope * x[2] + one * x[1],
        slope * x[3],
        slope * x[4] + one * x[3],
        slope * x[5] + two * x[3],
    )


@inner
def complement(log_chance: Jet) -> Jet:
    """From the log of a probability to the log of one minus it."""
    ratio = odds(log_chance[0])
    return chain(log1mexp(log_chance[0]), -ratio, -ratio * (1.0 + ratio), log_chance)


@inlined
def stirling_series(r: Lanes) -> Jet:
    """What Stirling's formula leaves of log Gamma(1 / r), for r up to 0.1."""
    square = r * r
    return (
        r * polynomial(square, STIRLING),
        polynomial(square, STIRLING_SLOPE),
        r * polynomial(square, STIRLING_BEND),
    )


@inner
def stirling_rest(a: Lanes) -> Jet:
    """log Gamma(a) - (a - 1/2) log a + a - log(2 pi) / 2. A small a is first raised by 10."""
    small = a < 10.0
    z = where(small, a + 10.0, a)
    r, first = 1.0 / z, 1.0 / a
    value, slope, bend = stirling_series(r)
    ratio, ones, squares = splat(1.0), splat(0.0), splat(0.0)
    for k in range(10):
        inverse = 1.0 / (a + k)
        ratio, ones, squares = ratio * z * inverse, ones + inverse, squares + inverse * inverse
    growth, gap = log(z * first), first - r
    return (
        value + where(small, (a - 0.5) * growth + (log(ratio) - 10.0), 0.0),
        where(small, growth + 0.5 * gap - ones, 0.0) - r * r * slope,
        where(small, squares - gap - 0.5 * gap * (first + r), 0.0)
        + r * r * r * (2.0 * slope + r * bend),
    )


@inner
def log_gamma(a: Lanes) -> Jet:
    rest, log_a, r = stirling_rest(a), log(a), 1.0 / a
    return (
        (a - 0.5) * log_a - a + LOG_SQRT_2PI + rest[0],
        log_a - 0.5 * r + rest[1],
        r + 0.5 * r * r + rest[2],
    )


@inner
def exp_rest(z: Lanes) -> Jet:
    """(e^z - 1 - z) / z^2"""
    fourth = polynomial(z, EXP_BEYOND_CUBE)
    third = 1 / 6 + z * fourth
    near, r, power = fabs(z) < 2.0, 1.0 / z, exp(z)
    first = (power - 1.0) * r
    value = where(near, 0.5 + z * third, (first - 1.0) * r)
    slope = where(near, value - 2.0 * third, (first - 2.0 * value) * r)
    bend = where(near, slope - 2.0 * third + 6.0 * fourth, ((power - first) * r - 3.0 * slope) * r)
    return value, slope, bend


@inner
def log_exprel(x: Lanes) -> Jet:
    """log((e^x - 1) / x), which is 0 at 0. It is x more than its value at -x."""
    z = -fabs(x)
    rest, near = exp_rest(z), z > -2.0
    ratio = where(near, 1.0 + z * rest[0], (exp(z) - 1.0) / z)
    value = where(near, log1p(z * rest[0]), log(ratio))
    slope = (rest[0] + z * rest[1]) / ratio
    bend = (2.0 * rest[1] + z * rest[2]) / ratio - slope * slope
    return where(x > 0.0, x + value, value), where(x > 0.0, 1.0 - slope, slope), bend
