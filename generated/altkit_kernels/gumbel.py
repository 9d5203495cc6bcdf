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
    c8 = -(c1*c1)*(c5*c5)
    c9 = -c1*(c2*c2)
    c10 = (c1*c1)*(c2*c2)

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
        x5 = -x1 + 7
        x6 = if_positive(x5, x4, 0)
        x7 = x0*x3*c3*(-x3 - x6 + 1)
        x8 = -x1*x3*(-x3 - x6 + 1)
        x9 = x0*weight
        x10 = x1*weight
        s0 += weight
        s1 += x2*weight
        s2 += x3*x9
        s3 += x7*x9
        s4 += x3*x10
        s5 += x7*x10
        s6 += x8*x10

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x2 = log_sev(x1)
        u_lower = c4 + log_t
        x11 = exp(u_lower)
        x12 = c1*(x11 - 1)
        x13 = log_sev(x12)
        x14 = -x13 + x2 - 700
        x15 = x13 - x2
        x16 = log1mexp(x15)
        x17 = x2 + x16
        x18 = if_positive(x14, x2, x17)
        x19 = exp(x12)
        x4 = exp(x1)
        x20 = -x19 + x4 - 700
        x21 = x19 - x4
        x22 = log1mexp(x21)
        x23 = -x19 + x22
        x24 = if_positive(x20, -x19, x23)
        x25 = -x4 + 0.6931471805599453
        x26 = if_positive(x25, x18, x24)
        x27 = sev_slope(x12)
        x28 = odds(x15)
        x29 = x11*x27*x28*c6
        x30 = if_positive(x14, 0, x29)
        x31 = odds(x21)
        x32 = x11*x19*x31*c6 + x11*x19*c6
        x33 = x11*x19*c6
        x34 = if_positive(x20, x33, x32)
        x35 = if_positive(x25, x30, x34)
        x36 = -x12 + 7
        x37 = if_positive(x36, x19, 0)
        x38 = -x11*x27*c6*(-x27 - x37 + 1)
        x39 = -x11*x27*x28*c6*(x28 + 1)
        x40 = x11*x27*x39*c6 + x11*x28*x38*c6
        x41 = if_positive(x14, 0, x40)
        x42 = -x11*x19*x31*c6*(x31 + 1)
        x43 = x11*x19*x31*c7 + x11*x19*x42*c6 - x11*x19*c6*(x11*x31*c6 + x11*c6) + x11*x19*c7 + x11*c5*(x19*x31*c6 + x19*c6)
        x44 = (x11*x11)*x19*c8
        x45 = if_positive(x20, x44, x43)
        x46 = if_positive(x25, x41, x45)
        x3 = sev_slope(x1)
        x47 = x0*x3*x28*c3 + x0*x3*c3
        x48 = x0*x3*c3
        x49 = if_positive(x14, x48, x47)
        x50 = x0*x4*x31*c3
        x51 = if_positive(x20, 0, x50)
        x52 = if_positive(x25, x49, x51)
        x53 = x0*x3*x39*c3
        x54 = if_positive(x14, 0, x53)
        x55 = x0*x4*x42*c3
        x56 = if_positive(x20, 0, x55)
        x57 = if_positive(x25, x54, x56)
        x5 = -x1 + 7
        x6 = if_positive(x5, x4, 0)
        x7 = x0*x3*c3*(-x3 - x6 + 1)
        x58 = -x0*x3*x28*c3*(x28 + 1)
        x59 = x0*x3*x28*c9 + x0*x3*x58*c3 + x0*x3*c9 + x0*c2*(x3*x28*c3 + x3*c3) + x7*(x0*x28*c3 + x0*c3)
        x60 = x0*x7*c3
        x61 = if_positive(x14, x60, x59)
        x62 = -x0*x4*x31*c3*(x31 + 1)
        x63 = (x0*x0)*x4*x31*c10 + x0*x4*x62*c3
        x64 = if_positive(x20, 0, x63)
        x65 = if_positive(x25, x61, x64)
        x66 = -x12*x27 + x1*x3
        x67 = -x1*x3 - x28*x66
        x68 = -x1*x3
        x69 = if_positive(x14, x68, x67)
        x70 = -x12*x19 + x1*x4
        x71 = x12*x19 - x31*x70
        x72 = x12*x19
        x73 = if_positive(x20, x72, x71)
        x74 = if_positive(x25, x69, x73)
        x75 = x11*x27*c6 - x12*x38
        x76 = -x28*x75 - x39*x66
        x77 = if_positive(x14, 0, x76)
        x78 = -x11*x12*x19*c6 - x11*x19*c6
        x79 = -x11*x12*x19*c6 - x11*x19*c6 + x31*x78 - x42*x70
        x80 = if_positive(x20, x78, x79)
        x81 = if_positive(x25, x77, x80)
        x82 = -x0*x3*c3 - x1*x7
        x83 = -x0*x3*c3 - x1*x7 + x28*x82 - x58*x66
        x84 = if_positive(x14, x82, x83)
        x85 = x0*x1*x4*c3 + x0*x4*c3
        x86 = -x31*x85 - x62*x70
        x87 = if_positive(x20, 0, x86)
        x88 = if_positive(x25, x84, x87)
        x8 = -x1*x3*(-x3 - x6 + 1)
        x89 = x1*x3 - x1*x8
        x90 = x28*x66*(x28 + 1)
        x91 = -x12*x27*(-x27 - x37 + 1)
        x92 = x12*x27 - x12*x91 - x1*x3 + x1*x8
        x93 = x1*x3 - x1*x8 - x28*x92 - x66*x90
        x94 = if_positive(x14, x89, x93)
        x95 = -(x12*x12)*x19 - x12*x19
        x96 = x31*x70*(x31 + 1)
        x97 = (x12*x12)*x19 + x12*x19 - (x1*x1)*x4 - x1*x4
        x98 = -(x12*x12)*x19 - x12*x19 - x31*x97 - x70*x96
        x99 = if_positive(x20, x95, x98)
        x100 = if_positive(x25, x94, x99)
        s7 += x26*weight
        s8 += x35*weight
        s9 += x46*weight
        s10 += x52*weight
        s11 += x57*weight
        s12 += x65*weight
        s13 += x74*weight
        s14 += x81*weight
        s15 += x88*weight
        s16 += x100*weight

    c11 = c3*s2
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(c3*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 - s4)  # d / d log_spread
    out[7] = total(s14)  # d2 / d log_spread d rate_lower
    out[8] = total(-c11 + s15 - s5)  # d2 / d log_spread d rate_upper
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
