# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, odds
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'exponential'
FORMULA = 'S = exp(-t/scale)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = ()
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    rate = exp(-eta)

    s0 = s1 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        s0 += weight
        s1 += exposure*weight

    s2 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        s2 += exposure*weight

    c0 = s1 + s2
    out[0] = total(-c0 - eta*s0)  # value
    out[1] = total(c0 - s0)  # d / d eta
    out[2] = total(-c0)  # d2 / d eta d eta


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    rate = exp(-eta)

    s0 = s1 = s2 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        s0 += weight
        s1 += exposure*weight
        s2 += t*weight

    s3 = s4 = s5 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        s3 += weight
        s4 += exposure*weight
        s5 += t*weight

    c0 = rate*s2 + rate*s5
    out[0] = total(-eta*s0 - s1 - s4)  # value
    out[1] = total(c0 - s0)  # d / d eta
    out[2] = total(-c0)  # d2 / d eta d eta
    out[3] = total(-s0 - s3)  # d / d before
    out[4] = total(0)  # d2 / d before d eta
    out[5] = total(0)  # d2 / d before d before


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = (c3*c3)
    c5 = -(c1*c1)

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = log1mexp(-x0)
        x2 = odds(-x0)
        x3 = -x0*x2*c1*(x2 + 1)
        x4 = x0*weight
        s0 += weight
        s1 += x1*weight
        s2 += x2*x4
        s3 += x3*x4

    s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x5 = -x0 + 0.6931471805599453
        x1 = log1mexp(-x0)
        u_lower = c2 + log_t
        x6 = exp(u_lower)
        x7 = log1mexp(-x6)
        x8 = x7 - x1
        x9 = log1mexp(x8)
        x10 = x1 + x9
        x11 = x6 - x0
        x12 = log1mexp(x11)
        x13 = -x6 + x12
        x14 = if_positive(x5, x10, x13)
        x15 = odds(x11)
        x16 = -x6*x15*c3 - x6*c3
        x17 = odds(-x6)
        x18 = odds(x8)
        x19 = -x6*x17*x18*c3
        x20 = if_positive(x5, x19, x16)
        x21 = -x6*x17*c3*(x17 + 1)
        x22 = x6*x17*x18*c3*(x18 + 1)
        x23 = -x6*x17*x22*c3 - x6*x18*x21*c3
        x24 = x6*x15*c3*(x15 + 1)
        x25 = x6*x15*c4 - x6*x24*c3 + x6*c3*(-x15*c3 - c3) + x6*c4
        x26 = if_positive(x5, x23, x25)
        x2 = odds(-x0)
        x27 = x0*x2*x18*c1 + x0*x2*c1
        x28 = x0*x15*c1
        x29 = if_positive(x5, x27, x28)
        x30 = x0*x2*x22*c1
        x31 = x0*x24*c1
        x32 = if_positive(x5, x30, x31)
        x3 = -x0*x2*c1*(x2 + 1)
        x33 = -x0*x2*x18*c1*(x18 + 1)
        x34 = x0*x2*x18*c5 + x0*x2*x33*c1 + x0*x2*c5 + x0*c1*(x2*x18*c1 + x2*c1) + x3*(x0*x18*c1 + x0*c1)
        x35 = -x0*x15*c1*(x15 + 1)
        x36 = x0*x35*c1
        x37 = if_positive(x5, x34, x36)
        s4 += x14*weight
        s5 += x20*weight
        s6 += x26*weight
        s7 += x29*weight
        s8 += x32*weight
        s9 += x37*weight

    out[0] = total(s1 + s4)  # value
    out[1] = total(s5)  # d / d rate_lower
    out[2] = total(s6)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s2 + s7)  # d / d rate_upper
    out[4] = total(s8)  # d2 / d rate_upper d rate_lower
    out[5] = total(c1*s3 + s9)  # d2 / d rate_upper d rate_upper


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        save(out, i, rows, u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        exposure = exp(u)
        save(out, i, rows, -exposure)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -exposure)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, 0)  # log hazard
        save(out, 3 * stride + i, 3 * stride + rows, 0)  # d log hazard / d u


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        save(out, i, rows, hazard)  # exposure
