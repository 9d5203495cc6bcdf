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
        x1 = log1mexp(-x0)
        u_lower = c2 + log_t
        x5 = exp(u_lower)
        x6 = log1mexp(-x5)
        x7 = -x6 + x1 - 700
        x8 = x6 - x1
        x9 = log1mexp(x8)
        x10 = x1 + x9
        x11 = if_positive(x7, x1, x10)
        x12 = -x5 + x0 - 700
        x13 = x5 - x0
        x14 = log1mexp(x13)
        x15 = -x5 + x14
        x16 = if_positive(x12, -x5, x15)
        x17 = -x0 + 0.6931471805599453
        x18 = if_positive(x17, x11, x16)
        x19 = odds(-x5)
        x20 = odds(x8)
        x21 = -x5*x19*x20*c3
        x22 = if_positive(x7, 0, x21)
        x23 = odds(x13)
        x24 = -x5*x23*c3 - x5*c3
        x25 = -x5*c3
        x26 = if_positive(x12, x25, x24)
        x27 = if_positive(x17, x22, x26)
        x28 = -x5*x19*c3*(x19 + 1)
        x29 = x5*x19*x20*c3*(x20 + 1)
        x30 = -x5*x19*x29*c3 - x5*x20*x28*c3
        x31 = if_positive(x7, 0, x30)
        x32 = x5*x23*c3*(x23 + 1)
        x33 = x5*x23*c4 - x5*x32*c3 + x5*c3*(-x23*c3 - c3) + x5*c4
        x34 = if_positive(x12, 0, x33)
        x35 = if_positive(x17, x31, x34)
        x2 = odds(-x0)
        x36 = x0*x2*x20*c1 + x0*x2*c1
        x37 = x0*x2*c1
        x38 = if_positive(x7, x37, x36)
        x39 = x0*x23*c1
        x40 = if_positive(x12, 0, x39)
        x41 = if_positive(x17, x38, x40)
        x42 = x0*x2*x29*c1
        x43 = if_positive(x7, 0, x42)
        x44 = x0*x32*c1
        x45 = if_positive(x12, 0, x44)
        x46 = if_positive(x17, x43, x45)
        x3 = -x0*x2*c1*(x2 + 1)
        x47 = -x0*x2*x20*c1*(x20 + 1)
        x48 = x0*x2*x20*c5 + x0*x2*x47*c1 + x0*x2*c5 + x0*c1*(x2*x20*c1 + x2*c1) + x3*(x0*x20*c1 + x0*c1)
        x49 = x0*x3*c1
        x50 = if_positive(x7, x49, x48)
        x51 = -x0*x23*c1*(x23 + 1)
        x52 = x0*x51*c1
        x53 = if_positive(x12, 0, x52)
        x54 = if_positive(x17, x50, x53)
        s4 += x18*weight
        s5 += x27*weight
        s6 += x35*weight
        s7 += x41*weight
        s8 += x46*weight
        s9 += x54*weight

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
