# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'gumbel'
FORMULA = 'S = exp(-exp((-1 + t/scale)/spread))'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = True  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('spread', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('spread', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = exp(x0)
        x2 = x1*weight
        x3 = x0*x2
        s0 += weight
        s1 += x2
        s2 += exposure*weight
        s3 += x3
        s4 += (x0*x0)*x2
        s5 += x2*exposure
        s6 += x2*(exposure*exposure)
        s7 += x3*exposure

    s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = exp(x0)
        x2 = x1*weight
        x3 = x0*x2
        s8 += x2
        s9 += x3
        s10 += (x0*x0)*x2
        s11 += x2*exposure
        s12 += x2*(exposure*exposure)
        s13 += x3*exposure

    c1 = -c0*s2
    c2 = c0*s11 + c0*s5 + c1
    c3 = -(c0*c0)
    c4 = c1 + s3 + s9
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - s1 - s8)  # value
    out[1] = total(c2 - s0)  # d / d eta
    out[2] = total(c3*s12 + c3*s6 - c2)  # d2 / d eta d eta
    out[6] = total(c4 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(-c0*s13 - c0*s7 - c2)  # d2 / d log_spread d eta
    out[9] = total(-c0*s0 - c4 - s10 - s4)  # d2 / d log_spread d log_spread


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = exp(x0)
        x2 = x1*weight
        x3 = x0*x2
        s0 += weight
        s1 += x2
        s2 += exposure*weight
        s3 += t*weight
        s4 += x3
        s5 += (x0*x0)*x2
        s6 += x2*t
        s7 += x2*(t*t)
        s8 += x3*t

    s9 = s10 = s11 = s12 = s13 = s14 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = exp(x0)
        x2 = x1*weight
        x3 = x0*x2
        s9 += x2
        s10 += x3
        s11 += (x0*x0)*x2
        s12 += x2*t
        s13 += x2*(t*t)
        s14 += x3*t

    c1 = -c0*s2
    c2 = -c0*rate
    c3 = -c2*s12 + c2*s3 - c2*s6
    c4 = -(c0*c0)
    c5 = -c4*(rate*rate)
    c6 = c0*s0
    c7 = c0*s1 + c0*s9 - c6
    c8 = -c4*rate
    c9 = c1 + s10 + s4
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - s1 - s9)  # value
    out[1] = total(c3 - s0)  # d / d eta
    out[2] = total(-c3 - c5*s13 - c5*s7)  # d2 / d eta d eta
    out[3] = total(-c7)  # d / d before
    out[4] = total(c8*s12 + c8*s6)  # d2 / d before d eta
    out[5] = total(c4*s1 + c4*s9)  # d2 / d before d before
    out[6] = total(c9 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(c2*s14 + c2*s8 - c3)  # d2 / d log_spread d eta
    out[8] = total(c0*s10 + c0*s4 + c7)  # d2 / d log_spread d before
    out[9] = total(-c6 - c9 - s11 - s5)  # d2 / d log_spread d log_spread


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    spread = splat(local[12])  # exp(log_spread)
    c1 = (1/spread)
    c2 = (1/rate_upper)
    c3 = c1*c2
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = -c1*c5
    c7 = c1*(c5*c5)
    c8 = -c1*(c2*c2)
    c9 = (c1*c1)*(c2*c2)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x2 = log_sev(x1)
        x3 = sev_slope(x1)
        x4 = exp(x1)
        x5 = x0*x3*c3*(-x4 - x3 + 1)
        x6 = -x1*x3*(-x4 - x3 + 1)
        x7 = x0*weight
        x8 = x1*weight
        s0 += weight
        s1 += x2*weight
        s2 += x3*x7
        s3 += x5*x7
        s4 += x3*x8
        s5 += x5*x8
        s6 += x6*x8

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x4 = exp(x1)
        x9 = -x4 + 0.6931471805599453
        x2 = log_sev(x1)
        u_lower = c4 + log_t
        x10 = exp(u_lower)
        x11 = c1*(x10 - 1)
        x12 = log_sev(x11)
        x13 = x12 - x2
        x14 = log1mexp(x13)
        x15 = x2 + x14
        x16 = exp(x11)
        x17 = x16 - x4
        x18 = log1mexp(x17)
        x19 = -x16 + x18
        x20 = if_positive(x9, x15, x19)
        x21 = odds(x17)
        x22 = x10*x16*x21*c6 + x10*x16*c6
        x23 = sev_slope(x11)
        x24 = odds(x13)
        x25 = x10*x23*x24*c6
        x26 = if_positive(x9, x25, x22)
        x27 = -x10*x23*c6*(-x16 - x23 + 1)
        x28 = -x10*x23*x24*c6*(x24 + 1)
        x29 = x10*x23*x28*c6 + x10*x24*x27*c6
        x30 = -x10*x16*x21*c6*(x21 + 1)
        x31 = x10*x16*x21*c7 + x10*x16*x30*c6 - x10*x16*c6*(x10*x21*c6 + x10*c6) + x10*x16*c7 + x10*c5*(x16*x21*c6 + x16*c6)
        x32 = if_positive(x9, x29, x31)
        x3 = sev_slope(x1)
        x33 = x0*x3*x24*c3 + x0*x3*c3
        x34 = x0*x4*x21*c3
        x35 = if_positive(x9, x33, x34)
        x36 = x0*x3*x28*c3
        x37 = x0*x4*x30*c3
        x38 = if_positive(x9, x36, x37)
        x5 = x0*x3*c3*(-x4 - x3 + 1)
        x39 = -x0*x3*x24*c3*(x24 + 1)
        x40 = x0*x3*x24*c8 + x0*x3*x39*c3 + x0*x3*c8 + x0*c2*(x3*x24*c3 + x3*c3) + x5*(x0*x24*c3 + x0*c3)
        x41 = -x0*x4*x21*c3*(x21 + 1)
        x42 = (x0*x0)*x4*x21*c9 + x0*x4*x41*c3
        x43 = if_positive(x9, x40, x42)
        x44 = -x11*x23 + x1*x3
        x45 = -x1*x3 - x24*x44
        x46 = -x11*x16 + x1*x4
        x47 = x11*x16 - x21*x46
        x48 = if_positive(x9, x45, x47)
        x49 = x10*x23*c6 - x11*x27
        x50 = -x24*x49 - x28*x44
        x51 = x10*x11*x16*c6 + x10*x16*c6
        x52 = -x10*x11*x16*c6 - x10*x16*c6 - x21*x51 - x30*x46
        x53 = if_positive(x9, x50, x52)
        x54 = x0*x3*c3 + x1*x5
        x55 = -x0*x3*c3 - x1*x5 - x24*x54 - x39*x44
        x56 = x0*x1*x4*c3 + x0*x4*c3
        x57 = -x21*x56 - x41*x46
        x58 = if_positive(x9, x55, x57)
        x6 = -x1*x3*(-x4 - x3 + 1)
        x59 = x24*x44*(x24 + 1)
        x60 = -x11*x23*(-x16 - x23 + 1)
        x61 = x11*x23 - x11*x60 - x1*x3 + x1*x6
        x62 = x1*x3 - x1*x6 - x24*x61 - x44*x59
        x63 = x21*x46*(x21 + 1)
        x64 = (x11*x11)*x16 + x11*x16 - (x1*x1)*x4 - x1*x4
        x65 = -(x11*x11)*x16 - x11*x16 - x21*x64 - x46*x63
        x66 = if_positive(x9, x62, x65)
        s7 += x20*weight
        s8 += x26*weight
        s9 += x32*weight
        s10 += x35*weight
        s11 += x38*weight
        s12 += x43*weight
        s13 += x48*weight
        s14 += x53*weight
        s15 += x58*weight
        s16 += x66*weight

    c10 = c3*s2
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c10 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(c3*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 - s4)  # d / d log_spread
    out[7] = total(s14)  # d2 / d log_spread d rate_lower
    out[8] = total(-c10 + s15 - s5)  # d2 / d log_spread d rate_upper
    out[9] = total(s16 + s4 - s6)  # d2 / d log_spread d log_spread


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        spread = exp(log_spread)
        x0 = (1/spread)
        exposure = exp(u)
        save(out, i, rows, x0*(exposure - 1))  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        spread = exp(log_spread)
        x0 = (1/spread)
        exposure = exp(u)
        x1 = x0*(exposure - 1)
        x2 = exp(x1)
        x3 = x0*exposure
        x4 = x0*(exposure - 1)
        save(out, i, rows, -x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x2*x3)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x1*x2)  # d log survival / d log_spread
        save(out, 3 * stride + i, 3 * stride + rows, x4 - log_spread)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x3)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x4 - 1)  # d log hazard / d log_spread


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log(hazard)
        spread = exp(log_spread)
        save(out, i, rows, x0*spread + 1)  # exposure
