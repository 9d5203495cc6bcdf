# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, expit, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'logistic'
FORMULA = 'S = 1/(exp((-1 + t/scale)/spread) + 1)'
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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = softplus(-x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x0*weight
        x6 = x3*x5
        x7 = exposure*weight
        x8 = x3*x4*weight
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x6
        s4 += x4*x5
        s5 += x3*x7
        s6 += x4*x7
        s7 += (x0*x0)*x8
        s8 += x8*(exposure*exposure)
        s9 += x4*x6*exposure

    s10 = s11 = s12 = s13 = s14 = s15 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x9 = x3*weight
        x10 = x0*x9
        x11 = x4*x9
        s10 += x1*weight
        s11 += x10
        s12 += x9*exposure
        s13 += (x0*x0)*x11
        s14 += x11*(exposure*exposure)
        s15 += x4*x10*exposure

    c1 = c0*s12 + c0*s5 - c0*s6
    c2 = -(c0*c0)
    out[0] = total(-s0*(eta + log_spread) - s1 - s10 - s2)  # value
    out[1] = total(c1 - s0)  # d / d eta
    out[2] = total(c2*s14 + 2*c2*s8 - c1)  # d2 / d eta d eta
    out[6] = total(-s0 + s11 + s3 - s4)  # d / d log_spread
    out[7] = total(-c0*s15 - 2*c0*s9 - c1)  # d2 / d log_spread d eta
    out[9] = total(-s11 - s13 - s3 + s4 - 2*s7)  # d2 / d log_spread d log_spread


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = softplus(-x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x6 = x4*weight
        x7 = x0*x5
        x8 = x4*x5
        x9 = x4*x7
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x5
        s4 += x6
        s5 += x7
        s6 += x0*x6
        s7 += x8
        s8 += x5*t
        s9 += x6*t
        s10 += x9
        s11 += (x0*x0)*x8
        s12 += x8*t
        s13 += x8*(t*t)
        s14 += x9*t

    s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x7 = x0*x5
        x8 = x4*x5
        x9 = x4*x7
        s15 += x1*weight
        s16 += x5
        s17 += x7
        s18 += x8
        s19 += x5*t
        s20 += x9
        s21 += (x0*x0)*x8
        s22 += x8*t
        s23 += x8*(t*t)
        s24 += x9*t

    c1 = c0*rate
    c2 = c1*s19 + c1*s8 - c1*s9
    c3 = -(c0*c0)
    c4 = -c3*(rate*rate)
    c5 = c0*s16 + c0*s3 - c0*s4
    c6 = -c3*rate
    out[0] = total(-s0*(eta + log_spread) - s1 - s15 - s2)  # value
    out[1] = total(c2 - s0)  # d / d eta
    out[2] = total(-c2 - 2*c4*s13 - c4*s23)  # d2 / d eta d eta
    out[3] = total(-c5)  # d / d before
    out[4] = total(2*c6*s12 + c6*s22)  # d2 / d before d eta
    out[5] = total(c3*s18 + 2*c3*s7)  # d2 / d before d before
    out[6] = total(-s0 + s17 + s5 - s6)  # d / d log_spread
    out[7] = total(-2*c1*s14 - c1*s24 - c2)  # d2 / d log_spread d eta
    out[8] = total(2*c0*s10 + c0*s20 + c5)  # d2 / d log_spread d before
    out[9] = total(-2*s11 - s17 - s21 - s5 + s6)  # d2 / d log_spread d log_spread


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    spread = splat(local[12])  # exp(log_spread)
    c1 = (1/spread)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = -c1*c3
    c5 = (c1*c1)*(c3*c3)
    c6 = c1*(c3*c3)
    c7 = (1/rate_upper)
    c8 = c1*c7
    c9 = -c1*(c7*c7)
    c10 = -(c1*c1)*(c7*c7)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x2 = softplus(-x1)
        x3 = expit(-x1)
        x4 = expit(x1)
        x5 = x3*weight
        x6 = x0*x5
        x7 = x4*x5
        s0 += weight
        s1 += x2*weight
        s2 += x6
        s3 += x1*x5
        s4 += (x0*x0)*x7
        s5 += (x1*x1)*x7
        s6 += x1*x4*x6

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x8 = softplus(x1)
        x2 = softplus(-x1)
        u_lower = c2 + log_t
        x9 = exp(u_lower)
        x10 = c1*(x9 - 1)
        x11 = softplus(-x10)
        x12 = -x11 + x2
        x13 = log1mexp(x12)
        x14 = -x2 + x13
        x15 = softplus(x10)
        x16 = x15 - x8
        x17 = log1mexp(x16)
        x18 = -x15 + x17
        x19 = by_tail(-x8, x14, x18)
        x20 = expit(-x10)
        x21 = odds(x12)
        x22 = x9*x20*x21*c4
        x23 = expit(x10)
        x24 = odds(x16)
        x25 = x9*x23*x24*c4 + x9*x23*c4
        x26 = by_tail(-x8, x22, x25)
        x27 = -x9*x20*x21*c4*(x21 + 1)
        x28 = (x9*x9)*x20*x21*x23*c5 + x9*x20*x27*c4
        x29 = -x9*x23*x24*c4*(x24 + 1)
        x30 = -x9*x20*x23*c4*(x9*x24*c4 + x9*c4) + x9*x23*x24*c6 + x9*x23*x29*c4 + x9*x23*c6 + x9*c3*(x23*x24*c4 + x23*c4)
        x31 = by_tail(-x8, x28, x30)
        x3 = expit(-x1)
        x32 = x0*x3*x21*c8 + x0*x3*c8
        x4 = expit(x1)
        x33 = x0*x4*x24*c8
        x34 = by_tail(-x8, x32, x33)
        x35 = x0*x3*x27*c8
        x36 = x0*x4*x29*c8
        x37 = by_tail(-x8, x35, x36)
        x38 = -x0*x3*x21*c8*(x21 + 1)
        x39 = -x0*x3*x4*c8*(x0*x21*c8 + x0*c8) + x0*x3*x21*c9 + x0*x3*x38*c8 + x0*x3*c9 + x0*c7*(x3*x21*c8 + x3*c8)
        x40 = -x0*x4*x24*c8*(x24 + 1)
        x41 = -(x0*x0)*x3*x4*x24*c10 + x0*x4*x40*c8
        x42 = by_tail(-x8, x39, x41)
        x43 = -x10*x20 + x1*x3
        x44 = -x1*x3 - x21*x43
        x45 = -x10*x23 + x1*x4
        x46 = x10*x23 - x24*x45
        x47 = by_tail(-x8, x44, x46)
        x48 = -x9*x10*x20*x23*c4 + x9*x20*c4
        x49 = -x21*x48 - x27*x43
        x50 = x9*x10*x20*x23*c4 + x9*x23*c4
        x51 = -x9*x10*x20*x23*c4 - x9*x23*c4 - x24*x50 - x29*x45
        x52 = by_tail(-x8, x49, x51)
        x53 = -x0*x1*x3*x4*c8 + x0*x3*c8
        x54 = x0*x1*x3*x4*c8 - x0*x3*c8 - x21*x53 - x38*x43
        x55 = x0*x1*x3*x4*c8 + x0*x4*c8
        x56 = -x24*x55 - x40*x45
        x57 = by_tail(-x8, x54, x56)
        x58 = x21*x43*(x21 + 1)
        x59 = -(x10*x10)*x20*x23 + x10*x20 + (x1*x1)*x3*x4 - x1*x3
        x60 = -(x1*x1)*x3*x4 + x1*x3 - x21*x59 - x43*x58
        x61 = x24*x45*(x24 + 1)
        x62 = (x10*x10)*x20*x23 + x10*x23 - (x1*x1)*x3*x4 - x1*x4
        x63 = -(x10*x10)*x20*x23 - x10*x23 - x24*x62 - x45*x61
        x64 = by_tail(-x8, x60, x63)
        s7 += x19*weight
        s8 += x26*weight
        s9 += x31*weight
        s10 += x34*weight
        s11 += x37*weight
        s12 += x42*weight
        s13 += x47*weight
        s14 += x52*weight
        s15 += x57*weight
        s16 += x64*weight

    c11 = c8*s2
    out[0] = total(-s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*(c7*c7)*s4 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 - s3)  # d / d log_spread
    out[7] = total(s14)  # d2 / d log_spread d rate_lower
    out[8] = total(c8*s6 - c11 + s15)  # d2 / d log_spread d rate_upper
    out[9] = total(s16 + s3 - s5)  # d2 / d log_spread d log_spread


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
        x2 = softplus(x1)
        x3 = expit(x1)
        x4 = softplus(-x1)
        x5 = expit(-x1)
        x6 = x0*exposure
        save(out, i, rows, -x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x3*x6)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x1*x3)  # d log survival / d log_spread
        save(out, 3 * stride + i, 3 * stride + rows, -x4 - log_spread)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x5*x6)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x1*x5 - 1)  # d log hazard / d log_spread


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        spread = exp(log_spread)
        save(out, i, rows, spread*(x0 + hazard) + 1)  # exposure
