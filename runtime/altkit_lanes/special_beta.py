"""The tails of the beta distribution, as logs, with two derivatives in its shapes and argument.

The thinner tail comes from the continued fraction of DiDonato and Morris (1992), which holds its
digits when one shape is far larger than the other. Inside this file, jets are in the two shapes.
"""

from math import nan

from .coefficients import LOG_SQRT_2PI
from .functions import expit, log, log1p, odds, softplus
from .jit import inner
from .special import Jet, chain, complement, pick, stirling_rest
from .vector import Lanes, any_of, fabs, splat, where

_DEEPEST = 2000.0  # enough while either shape is under ten million


@inner
def _line(value: Lanes, per_a: Lanes, per_b: Lanes) -> Jet:
    zero = splat(0.0)
    return value, splat(per_a), zero, splat(per_b), zero, zero


@inner
def _plus(f: Jet, g: Jet) -> Jet:
    return f[0] + g[0], f[1] + g[1], f[2] + g[2], f[3] + g[3], f[4] + g[4], f[5] + g[5]


@inner
def _times(f: Jet, g: Jet) -> Jet:
    return (
        f[0] * g[0],
        f[0] * g[1] + f[1] * g[0],
        f[0] * g[2] + f[2] * g[0] + 2.0 * f[1] * g[1],
        f[0] * g[3] + f[3] * g[0],
        f[0] * g[4] + f[4] * g[0] + f[1] * g[3] + f[3] * g[1],
        f[0] * g[5] + f[5] * g[0] + 2.0 * f[3] * g[3],
    )


@inner
def _over(f: Jet, g: Jet) -> Jet:
    r = 1.0 / g[0]
    return _times(f, chain(r, -r * r, 2.0 * r * r * r, g))


@inner
def _terms(m: float, a: Lanes, b: Lanes, x: Lanes, rest: Lanes) -> tuple[Jet, Jet, Jet]:
    """The fraction's numerator, as two factors, and its denominator. `rest` is 1 - x."""
    behind = _line(a + (2.0 * m - 1.0), 1.0, 0.0)
    ending = _over(_line(m * (b - m) * x, 0.0, m * x), behind)
    others = _times(_line(a + (m - 1.0), 1.0, 0.0), _line((a + b + (m - 1.0)) * x, x, x))
    gap = _line(a * rest - b * x + 1.0 + m * (1.0 + rest), rest, -x)
    ahead = _over(_line(a + m, 1.0, 0.0), _line(a + (2.0 * m + 1.0), 1.0, 0.0))
    below = _plus(_times(ahead, gap), ending)
    return ending, _over(others, behind), (below[0] + m, *below[1:])


@inner
def _fraction(a: Lanes, b: Lanes, x: Lanes, rest: Lanes) -> tuple[Jet, Lanes]:
    """The density of logit x over the lower tail, and that less its first term."""
    first = _times(
        _over(_line(a, 1.0, 0.0), _line(a + 1.0, 1.0, 0.0)), _line(a * rest - b * x + 1.0, rest, -x)
    )
    change, ratio, depth, m = splat(1.0), 1.0 / first[0], splat(0.0), 0.0
    while any_of(change > 1e-18) and m < _DEEPEST:
        m += 1.0
        depth = where(change > 1e-18, m, depth)
        ending, others, below = _terms(m, a, b, x, rest)
        before, ratio = ratio, 1.0 / (below[0] + ending[0] * others[0] * ratio)
        # A whole b ends the fraction, but not its derivatives.
        factor = others[0] * where(fabs(b - m) < 1.0, ending[3], fabs(ending[0]))
        change = where(change > 1e-18, change * factor * before * ratio, 0.0)
    # The second term matters to the second derivative in x, however small x is.
    m, depth = max(m, 2.0), where(depth < 2.0, 2.0, depth)
    tail = _line(where(change > 1e-18, nan, 0.0), 0.0, 0.0)
    while m > 0.0:
        ending, others, below = _terms(m, a, b, x, rest)
        tail = pick(depth >= m, _over(_times(ending, others), _plus(below, tail)), tail)
        m -= 1.0
    return _plus(first, tail), tail[0]


@inner
def _log_density(a: Lanes, b: Lanes, log_x: Lanes, log_rest: Lanes) -> Jet:
    """log(x^a (1 - x)^b / B(a, b)), written about the mode to keep its digits."""
    one, two, both, r = stirling_rest(a), stirling_rest(b), stirling_rest(a + b), 1.0 / (a + b)
    rise, fall = log1p(b / a) + log_x, log1p(a / b) + log_rest
    share_a, share_b, mixed = b * r / a, a * r / b, 0.5 * r * r + both[2]
    return (
        a * rise + b * fall + 0.5 * log(a * b * r) - LOG_SQRT_2PI + (both[0] - one[0] - two[0]),
        rise + 0.5 * share_a + (both[1] - one[1]),
        mixed - share_a - 0.5 / (a * a) - one[2],
        fall + 0.5 * share_b + (both[1] - two[1]),
        mixed + r,
        mixed - share_b - 0.5 / (b * b) - two[2],
    )


@inner
def log_beta(a: Lanes, b: Lanes) -> Jet:
    """log B(a, b). As a sum of log gammas it would be all rounding error at a large shape."""
    f = _log_density(splat(a), splat(b), splat(0.0), splat(0.0))
    return -f[0], -f[1], -f[2], -f[3], -f[4], -f[5]


@inner
def beta_tail(side: int, a: Lanes, b: Lanes, y: Lanes) -> Jet:
    """The log chance that a beta variable's logit is above y (side 1) or below it (-1)."""
    a, b = where(splat(a) > 0.0, a, nan), where(splat(b) > 0.0, b, nan)
    swapped = (a + 1.0) * expit(-y) < (b + 1.0) * expit(y)
    a, b, way = where(swapped, b, a), where(swapped, a, b), where(swapped, -1.0, 1.0)
    x = expit(way * y)
    hazard, tail = _fraction(a, b, x, expit(-way * y))
    r = 1.0 / hazard[0]
    density = _log_density(a, b, -softplus(-way * y), -softplus(way * y))
    thin = _plus(density, chain(log(r), -r, r * r, hazard))

    other, ratio = side * way > 0.0, odds(thin[0])
    f = pick(other, complement(thin), thin)
    slope, bend = where(other, -ratio, 1.0), where(other, -ratio * (1.0 + ratio), 0.0) * hazard[0]
    f_ay, f_by = slope * hazard[1] + bend * thin[1], slope * hazard[3] + bend * thin[3]
    f_yy = hazard[0] * (bend - slope * ((a + b) * x / (a + 1.0) + tail))
    f = pick(swapped, (f[0], f[3], f[5], f[1], f[4], f[2]), f)
    mixed = where(swapped, -f_by, f_ay), where(swapped, -f_ay, f_by)
    return (*f, way * slope * hazard[0], *mixed, f_yy)
