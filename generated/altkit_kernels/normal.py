# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import (
    exp,
    if_positive,
    inverse_log_ndtr,
    log,
    log1mexp,
    log_ndtr,
    mills,
    mills_gap,
    odds,
)
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'normal'
FORMULA = 'S = erfc(sqrt(2)*(-1 + t/scale)/(2*spread))/2'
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
    rate = exp(-eta)
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = exposure - 1
        s0 += weight
        s1 += (x0*x0)*weight
        s2 += (exposure*exposure)*weight
        s3 += x0*exposure*weight

    s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x1 = -c0*(exposure - 1)
        x2 = log_ndtr(x1)
        x3 = mills(x1)
        x4 = mills_gap(x1)
        x5 = x3*weight
        x6 = x1*x5
        x7 = x4*x5
        s4 += x2*weight
        s5 += x6
        s6 += x5*exposure
        s7 += (x1*x1)*x7
        s8 += x7*(exposure*exposure)
        s9 += x4*x6*exposure

    c1 = (c0*c0)
    c2 = c1*s1
    c3 = c0*s6
    c4 = c1*s3
    c5 = c3 + c4
    out[0] = total(-0.5*c2 + s0*(-eta - log_spread - 0.9189385332046728) + s4)  # value
    out[1] = total(c5 - s0)  # d / d eta
    out[2] = total(-c1*s2 - c1*s8 - c5)  # d2 / d eta d eta
    out[6] = total(c1*s1 - s0 - s5)  # d / d log_spread
    out[7] = total(c0*s9 - c3 - 2*c4)  # d2 / d log_spread d eta
    out[9] = total(-2*c2 + s5 - s7)  # d2 / d log_spread d log_spread


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_spread = splat(local[2])
    rate = exp(-eta)
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)

    s0 = s1 = s2 = s3 = s4 = s5 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = exposure - 1
        x1 = x0*weight
        s0 += weight
        s1 += x1
        s2 += (x0*x0)*weight
        s3 += t*weight
        s4 += (t*t)*weight
        s5 += x1*t

    s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x2 = -c0*(exposure - 1)
        x3 = log_ndtr(x2)
        x4 = mills(x2)
        x5 = mills_gap(x2)
        x6 = x4*weight
        x7 = x2*x6
        x8 = x5*x6
        x9 = x5*x7
        s6 += x3*weight
        s7 += x6
        s8 += x7
        s9 += x8
        s10 += x6*t
        s11 += x9
        s12 += (x2*x2)*x8
        s13 += x8*t
        s14 += x8*(t*t)
        s15 += x9*t

    c1 = -(c0*c0)
    c2 = -c1*s2
    c3 = c0*rate*s10
    c4 = -c1*rate
    c5 = c4*s5
    c6 = c3 + c5
    c7 = -c1*(rate*rate)
    c8 = c0*s7
    c9 = -c1*s1
    out[0] = total(-0.5*c2 + s0*(-eta - log_spread - 0.9189385332046728) + s6)  # value
    out[1] = total(c6 - s0)  # d / d eta
    out[2] = total(-c6 - c7*s14 - c7*s4)  # d2 / d eta d eta
    out[3] = total(-c8 - c9)  # d / d before
    out[4] = total(c4*s13 + c4*s3)  # d2 / d before d eta
    out[5] = total(c1*s0 + c1*s9)  # d2 / d before d before
    out[6] = total(-c1*s2 - s0 - s8)  # d / d log_spread
    out[7] = total(c0*rate*s15 - c3 - 2*c5)  # d2 / d log_spread d eta
    out[8] = total(-c0*s11 + c8 + 2*c9)  # d2 / d log_spread d before
    out[9] = total(-2*c2 - s12 + s8)  # d2 / d log_spread d log_spread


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
        x1 = -c1*(x0 - 1)
        x2 = log_ndtr(-x1)
        x3 = mills(-x1)
        x4 = mills_gap(-x1)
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
        x1 = -c1*(x0 - 1)
        x2 = log_ndtr(-x1)
        u_lower = c2 + log_t
        x8 = exp(u_lower)
        x9 = -c1*(x8 - 1)
        x10 = log_ndtr(-x9)
        x11 = -x10 + x2 - 700
        x12 = x10 - x2
        x13 = log1mexp(x12)
        x14 = x2 + x13
        x15 = if_positive(x11, x2, x14)
        x16 = log_ndtr(x9)
        x17 = log_ndtr(x1)
        x18 = x16 - x17 - 700
        x19 = -x16 + x17
        x20 = log1mexp(x19)
        x21 = x16 + x20
        x22 = if_positive(x18, x16, x21)
        x23 = x17 + 0.6931471805599453
        x24 = if_positive(x23, x15, x22)
        x25 = mills(-x9)
        x26 = odds(x12)
        x27 = x8*x25*x26*c4
        x28 = if_positive(x11, 0, x27)
        x29 = mills(x9)
        x30 = odds(x19)
        x31 = x8*x29*x30*c4 + x8*x29*c4
        x32 = x8*x29*c4
        x33 = if_positive(x18, x32, x31)
        x34 = if_positive(x23, x28, x33)
        x35 = mills_gap(-x9)
        x36 = -x8*x25*x26*c4*(x26 + 1)
        x37 = (x8*x8)*x25*x26*x35*c5 + x8*x25*x36*c4
        x38 = if_positive(x11, 0, x37)
        x39 = mills_gap(x9)
        x40 = -x8*x29*x30*c4*(x30 + 1)
        x41 = x8*x29*x30*c6 - x8*x29*x39*c4*(x8*x30*c4 + x8*c4) + x8*x29*x40*c4 + x8*x29*c6 + x8*c3*(x29*x30*c4 + x29*c4)
        x42 = -(x8*x8)*x29*x39*c5
        x43 = if_positive(x18, x42, x41)
        x44 = if_positive(x23, x38, x43)
        x3 = mills(-x1)
        x45 = x0*x3*x26*c8 + x0*x3*c8
        x46 = x0*x3*c8
        x47 = if_positive(x11, x46, x45)
        x48 = mills(x1)
        x49 = x0*x30*x48*c8
        x50 = if_positive(x18, 0, x49)
        x51 = if_positive(x23, x47, x50)
        x52 = x0*x3*x36*c8
        x53 = if_positive(x11, 0, x52)
        x54 = x0*x40*x48*c8
        x55 = if_positive(x18, 0, x54)
        x56 = if_positive(x23, x53, x55)
        x4 = mills_gap(-x1)
        x57 = -x0*x3*x26*c8*(x26 + 1)
        x58 = -x0*x3*x4*c8*(x0*x26*c8 + x0*c8) + x0*x3*x26*c9 + x0*x3*x57*c8 + x0*x3*c9 + x0*c7*(x3*x26*c8 + x3*c8)
        x59 = (x0*x0)*x3*x4*c10
        x60 = if_positive(x11, x59, x58)
        x61 = -x0*x30*x48*c8*(x30 + 1)
        x62 = mills_gap(x1)
        x63 = -(x0*x0)*x30*x48*x62*c10 + x0*x48*x61*c8
        x64 = if_positive(x18, 0, x63)
        x65 = if_positive(x23, x60, x64)
        x66 = x9*x25 - x1*x3
        x67 = x1*x3 - x26*x66
        x68 = x1*x3
        x69 = if_positive(x11, x68, x67)
        x70 = x9*x29 - x1*x48
        x71 = -x9*x29 - x30*x70
        x72 = -x9*x29
        x73 = if_positive(x18, x72, x71)
        x74 = if_positive(x23, x69, x73)
        x75 = x8*x9*x25*x35*c4 + x8*x25*c4
        x76 = -x26*x75 - x36*x66
        x77 = if_positive(x11, 0, x76)
        x78 = x8*x9*x29*x39*c4 - x8*x29*c4
        x79 = x8*x9*x29*x39*c4 - x8*x29*c4 + x30*x78 - x40*x70
        x80 = if_positive(x18, x78, x79)
        x81 = if_positive(x23, x77, x80)
        x82 = -x0*x1*x3*x4*c8 - x0*x3*c8
        x83 = -x0*x1*x3*x4*c8 - x0*x3*c8 + x26*x82 - x57*x66
        x84 = if_positive(x11, x82, x83)
        x85 = -x0*x1*x48*x62*c8 + x0*x48*c8
        x86 = -x30*x85 - x61*x70
        x87 = if_positive(x18, 0, x86)
        x88 = if_positive(x23, x84, x87)
        x89 = -(x1*x1)*x3*x4 - x1*x3
        x90 = x26*x66*(x26 + 1)
        x91 = -(x9*x9)*x25*x35 - x9*x25 + (x1*x1)*x3*x4 + x1*x3
        x92 = -(x1*x1)*x3*x4 - x1*x3 - x26*x91 - x66*x90
        x93 = if_positive(x11, x89, x92)
        x94 = -(x9*x9)*x29*x39 + x9*x29
        x95 = x30*x70*(x30 + 1)
        x96 = (x9*x9)*x29*x39 - x9*x29 - (x1*x1)*x48*x62 + x1*x48
        x97 = -(x9*x9)*x29*x39 + x9*x29 - x30*x96 - x70*x95
        x98 = if_positive(x18, x94, x97)
        x99 = if_positive(x23, x93, x98)
        s7 += x24*weight
        s8 += x34*weight
        s9 += x44*weight
        s10 += x51*weight
        s11 += x56*weight
        s12 += x65*weight
        s13 += x74*weight
        s14 += x81*weight
        s15 += x88*weight
        s16 += x99*weight

    c11 = c8*s2
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*(c7*c7)*s4 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 + s3)  # d / d log_spread
    out[7] = total(s14)  # d2 / d log_spread d rate_lower
    out[8] = total(-c8*s6 - c11 + s15)  # d2 / d log_spread d rate_upper
    out[9] = total(s16 - s3 - s5)  # d2 / d log_spread d log_spread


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
        x1 = -x0*(exposure - 1)
        x2 = log_ndtr(x1)
        x3 = mills(x1)
        x4 = exposure - 1
        x5 = x3*x0*exposure
        x6 = x1*x3
        x7 = (x0*x0)
        x8 = (x4*x4)*x7
        save(out, i, rows, x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x5)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x6)  # d log survival / d log_spread
        save(out, 3 * stride + i, 3 * stride + rows, -x2 - 0.5*x8 - log_spread - 0.9189385332046728)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x4*x7*exposure + x5)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x6 + x8 - 1)  # d log hazard / d log_spread


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = inverse_log_ndtr(-hazard)
        spread = exp(log_spread)
        save(out, i, rows, -x0*spread + 1)  # exposure
