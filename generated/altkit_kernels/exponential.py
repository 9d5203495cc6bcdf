# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, log, log1mexp, odds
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
        x7 = x6 - x1
        x8 = log1mexp(x7)
        x9 = x1 + x8
        x10 = x5 - x0
        x11 = log1mexp(x10)
        x12 = -x5 + x11
        x13 = by_tail(-x0, x9, x12)
        x14 = odds(-x5)
        x15 = odds(x7)
        x16 = -x5*x14*x15*c3
        x17 = odds(x10)
        x18 = -x5*x17*c3 - x5*c3
        x19 = by_tail(-x0, x16, x18)
        x20 = -x5*x14*c3*(x14 + 1)
        x21 = x5*x14*x15*c3*(x15 + 1)
        x22 = -x5*x14*x21*c3 - x5*x15*x20*c3
        x23 = x5*x17*c3*(x17 + 1)
        x24 = x5*x17*c4 - x5*x23*c3 + x5*c3*(-x17*c3 - c3) + x5*c4
        x25 = by_tail(-x0, x22, x24)
        x2 = odds(-x0)
        x26 = x0*x2*x15*c1 + x0*x2*c1
        x27 = x0*x17*c1
        x28 = by_tail(-x0, x26, x27)
        x29 = x0*x2*x21*c1
        x30 = x0*x23*c1
        x31 = by_tail(-x0, x29, x30)
        x3 = -x0*x2*c1*(x2 + 1)
        x32 = -x0*x2*x15*c1*(x15 + 1)
        x33 = x0*x2*x15*c5 + x0*x2*x32*c1 + x0*x2*c5 + x0*c1*(x2*x15*c1 + x2*c1) + x3*(x0*x15*c1 + x0*c1)
        x34 = -x0*x17*c1*(x17 + 1)
        x35 = x0*x34*c1
        x36 = by_tail(-x0, x33, x35)
        s4 += x13*weight
        s5 += x19*weight
        s6 += x25*weight
        s7 += x28*weight
        s8 += x31*weight
        s9 += x36*weight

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
