# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expit, if_positive, log, log1mexp, odds, softplus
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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = exposure*weight
        x5 = x2*weight
        x6 = x2*x4
        x7 = x3*x5
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += x0*x5
        s4 += x6
        s5 += (x0*x0)*x7
        s6 += x7*(exposure*exposure)
        s7 += x0*x3*x6

    s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x5 = x2*weight
        x8 = x0*x5
        x7 = x3*x5
        s8 += x1*weight
        s9 += x8
        s10 += x5*exposure
        s11 += (x0*x0)*x7
        s12 += x7*(exposure*exposure)
        s13 += x3*x8*exposure

    c1 = -c0*s2
    c2 = 2*c0
    c3 = c0*s10 + c2*s4 + c1
    c4 = -(c0*c0)
    c5 = c1 + 2*s3 + s9
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - 2*s1 - s8)  # value
    out[1] = total(c3 - s0)  # d / d eta
    out[2] = total(c4*s12 + 2*c4*s6 - c3)  # d2 / d eta d eta
    out[6] = total(c5 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(-c0*s13 - c2*s7 - c3)  # d2 / d log_spread d eta
    out[9] = total(-c0*s0 - c5 - s11 - 2*s5)  # d2 / d log_spread d log_spread


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        x7 = x3*x5
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += exposure*weight
        s4 += t*weight
        s5 += x5
        s6 += x6
        s7 += x4*t
        s8 += x7
        s9 += (x0*x0)*x6
        s10 += x6*t
        s11 += x6*(t*t)
        s12 += x7*t

    s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        x7 = x3*x5
        s13 += x1*weight
        s14 += x4
        s15 += x5
        s16 += x6
        s17 += x4*t
        s18 += x7
        s19 += (x0*x0)*x6
        s20 += x6*t
        s21 += x6*(t*t)
        s22 += x7*t

    c1 = -c0*s3
    c2 = -c0*rate
    c3 = -2*c2
    c4 = -c2*s17 + c2*s4 + c3*s7
    c5 = -(c0*c0)
    c6 = -c5*(rate*rate)
    c7 = c0*s0
    c8 = 2*c0
    c9 = c0*s14 + c8*s2 - c7
    c10 = -c5*rate
    c11 = c1 + s15 + 2*s5
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - 2*s1 - s13)  # value
    out[1] = total(c4 - s0)  # d / d eta
    out[2] = total(-c4 - 2*c6*s11 - c6*s21)  # d2 / d eta d eta
    out[3] = total(-c9)  # d / d before
    out[4] = total(2*c10*s10 + c10*s20)  # d2 / d before d eta
    out[5] = total(c5*s16 + 2*c5*s6)  # d2 / d before d before
    out[6] = total(c11 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(c2*s22 - c3*s12 - c4)  # d2 / d log_spread d eta
    out[8] = total(c0*s18 + c8*s8 + c9)  # d2 / d log_spread d before
    out[9] = total(-c7 - c11 - s19 - 2*s9)  # d2 / d log_spread d log_spread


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
        x2 = softplus(-x1)
        u_lower = c2 + log_t
        x8 = exp(u_lower)
        x9 = c1*(x8 - 1)
        x10 = softplus(-x9)
        x11 = x10 - x2 - 700
        x12 = -x10 + x2
        x13 = log1mexp(x12)
        x14 = -x2 + x13
        x15 = if_positive(x11, -x2, x14)
        x16 = softplus(x9)
        x17 = softplus(x1)
        x18 = -x16 + x17 - 700
        x19 = x16 - x17
        x20 = log1mexp(x19)
        x21 = -x16 + x20
        x22 = if_positive(x18, -x16, x21)
        x23 = -x17 + 0.6931471805599453
        x24 = if_positive(x23, x15, x22)
        x25 = expit(-x9)
        x26 = odds(x12)
        x27 = x8*x25*x26*c4
        x28 = if_positive(x11, 0, x27)
        x29 = expit(x9)
        x30 = odds(x19)
        x31 = x8*x29*x30*c4 + x8*x29*c4
        x32 = x8*x29*c4
        x33 = if_positive(x18, x32, x31)
        x34 = if_positive(x23, x28, x33)
        x35 = -x8*x25*x26*c4*(x26 + 1)
        x36 = (x8*x8)*x25*x26*x29*c5 + x8*x25*x35*c4
        x37 = if_positive(x11, 0, x36)
        x38 = -x8*x29*x30*c4*(x30 + 1)
        x39 = -x8*x25*x29*c4*(x8*x30*c4 + x8*c4) + x8*x29*x30*c6 + x8*x29*x38*c4 + x8*x29*c6 + x8*c3*(x29*x30*c4 + x29*c4)
        x40 = -(x8*x8)*x25*x29*c5
        x41 = if_positive(x18, x40, x39)
        x42 = if_positive(x23, x37, x41)
        x3 = expit(-x1)
        x43 = x0*x3*x26*c8 + x0*x3*c8
        x44 = x0*x3*c8
        x45 = if_positive(x11, x44, x43)
        x4 = expit(x1)
        x46 = x0*x4*x30*c8
        x47 = if_positive(x18, 0, x46)
        x48 = if_positive(x23, x45, x47)
        x49 = x0*x3*x35*c8
        x50 = if_positive(x11, 0, x49)
        x51 = x0*x4*x38*c8
        x52 = if_positive(x18, 0, x51)
        x53 = if_positive(x23, x50, x52)
        x54 = -x0*x3*x26*c8*(x26 + 1)
        x55 = -x0*x3*x4*c8*(x0*x26*c8 + x0*c8) + x0*x3*x26*c9 + x0*x3*x54*c8 + x0*x3*c9 + x0*c7*(x3*x26*c8 + x3*c8)
        x56 = (x0*x0)*x3*x4*c10
        x57 = if_positive(x11, x56, x55)
        x58 = -x0*x4*x30*c8*(x30 + 1)
        x59 = -(x0*x0)*x3*x4*x30*c10 + x0*x4*x58*c8
        x60 = if_positive(x18, 0, x59)
        x61 = if_positive(x23, x57, x60)
        x62 = -x9*x25 + x1*x3
        x63 = -x1*x3 - x26*x62
        x64 = -x1*x3
        x65 = if_positive(x11, x64, x63)
        x66 = -x9*x29 + x1*x4
        x67 = x9*x29 - x30*x66
        x68 = x9*x29
        x69 = if_positive(x18, x68, x67)
        x70 = if_positive(x23, x65, x69)
        x71 = -x8*x9*x25*x29*c4 + x8*x25*c4
        x72 = -x26*x71 - x35*x62
        x73 = if_positive(x11, 0, x72)
        x74 = -x8*x9*x25*x29*c4 - x8*x29*c4
        x75 = -x8*x9*x25*x29*c4 - x8*x29*c4 + x30*x74 - x38*x66
        x76 = if_positive(x18, x74, x75)
        x77 = if_positive(x23, x73, x76)
        x78 = x0*x1*x3*x4*c8 - x0*x3*c8
        x79 = x0*x1*x3*x4*c8 - x0*x3*c8 + x26*x78 - x54*x62
        x80 = if_positive(x11, x78, x79)
        x81 = x0*x1*x3*x4*c8 + x0*x4*c8
        x82 = -x30*x81 - x58*x66
        x83 = if_positive(x18, 0, x82)
        x84 = if_positive(x23, x80, x83)
        x85 = -(x1*x1)*x3*x4 + x1*x3
        x86 = x26*x62*(x26 + 1)
        x87 = -(x9*x9)*x25*x29 + x9*x25 + (x1*x1)*x3*x4 - x1*x3
        x88 = -(x1*x1)*x3*x4 + x1*x3 - x26*x87 - x62*x86
        x89 = if_positive(x11, x85, x88)
        x90 = -(x9*x9)*x25*x29 - x9*x29
        x91 = x30*x66*(x30 + 1)
        x92 = (x9*x9)*x25*x29 + x9*x29 - (x1*x1)*x3*x4 - x1*x4
        x93 = -(x9*x9)*x25*x29 - x9*x29 - x30*x92 - x66*x91
        x94 = if_positive(x18, x90, x93)
        x95 = if_positive(x23, x89, x94)
        s7 += x24*weight
        s8 += x34*weight
        s9 += x42*weight
        s10 += x48*weight
        s11 += x53*weight
        s12 += x61*weight
        s13 += x70*weight
        s14 += x77*weight
        s15 += x84*weight
        s16 += x95*weight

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
        x4 = x3*x0*exposure
        x5 = x0*(exposure - 1)
        save(out, i, rows, -x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x1*x3)  # d log survival / d log_spread
        save(out, 3 * stride + i, 3 * stride + rows, -x2 + x5 - log_spread)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x0*exposure - x4)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x1*x3 - x5 - 1)  # d log hazard / d log_spread


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        spread = exp(log_spread)
        save(out, i, rows, spread*(x0 + hazard) + 1)  # exposure
