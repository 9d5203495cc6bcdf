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

NAME = 'lognormal'
FORMULA = 'S = erfc(sqrt(2)*log(t/scale)/(2*sigma))/2'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('sigma', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('sigma', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_sigma = splat(local[2])
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        s0 += weight
        s1 += log_t*weight
        s2 += u*weight
        s3 += (u*u)*weight

    s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = -c0*u
        x1 = log_ndtr(x0)
        x2 = mills(x0)
        x3 = mills_gap(x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        s4 += x1*weight
        s5 += x4
        s6 += x5
        s7 += x6
        s8 += x3*x5
        s9 += (x0*x0)*x6

    c1 = (c0*c0)
    c2 = c1*s3
    c3 = c0*s5
    c4 = c1*s2
    out[0] = total(-0.5*c2 + s0*(-log_sigma - 0.9189385332046728) - s1 + s4)  # value
    out[1] = total(c3 + c4)  # d / d eta
    out[2] = total(-c1*s0 - c1*s7)  # d2 / d eta d eta
    out[6] = total(c1*s3 - s0 - s6)  # d / d log_sigma
    out[7] = total(c0*s8 - c3 - 2*c4)  # d2 / d log_sigma d eta
    out[9] = total(-2*c2 + s6 - s9)  # d2 / d log_sigma d log_sigma


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_sigma = splat(local[2])
    rate = exp(-eta)
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        x1 = (x0*x0)*weight
        x2 = x0*weight
        x3 = x1*t
        x4 = x1*(t*t)
        x5 = x2*t
        s0 += weight
        s1 += x1
        s2 += x2
        s3 += u*weight
        s4 += (u*u)*weight
        s5 += x3
        s6 += x4
        s7 += x1*u
        s8 += x5
        s9 += x2*u
        s10 += x3*u
        s11 += x4*u
        s12 += x5*u

    s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x6 = -c0*u
        x7 = log_ndtr(x6)
        x8 = mills(x6)
        x0 = (1/exposure)
        x9 = mills_gap(x6)
        x10 = x8*weight
        x11 = x6*x10
        x12 = (x0*x0)*x10
        x13 = x0*x10
        x14 = x9*x12
        x15 = (t*t)
        x16 = x9*x0*x11
        s13 += x7*weight
        s14 += x11
        s15 += x12
        s16 += x13
        s17 += (x6*x6)*x9*x10
        s18 += x14
        s19 += x12*t
        s20 += x15*x12
        s21 += x13*t
        s22 += x16
        s23 += x14*t
        s24 += x15*x14
        s25 += x16*t

    c1 = -(c0*c0)
    c2 = -c1*s4
    c3 = c0*rate
    c4 = c3*s21
    c5 = -c1*rate
    c6 = c5*s12
    c7 = c4 + c6 + rate*s8
    c8 = -(rate*rate)
    c9 = -c1 - 1
    c10 = c0*s16
    c11 = -c1*s9
    out[0] = total(-0.5*c2 + s0*(-eta - log_sigma - 0.9189385332046728) + s13 - s3)  # value
    out[1] = total(c7 - s0)  # d / d eta
    out[2] = total(-c0*c8*s20 + c1*c8*s11 - c1*c8*s24 + c8*c9*s6 - c7)  # d2 / d eta d eta
    out[3] = total(-c10 - c11 - s2)  # d / d before
    out[4] = total(-c1*rate*s23 - c3*s19 - c5*s10 + c9*rate*s5)  # d2 / d before d eta
    out[5] = total(c0*s15 + c1*s18 - c1*s7 - c9*s1)  # d2 / d before d before
    out[6] = total(-c1*s4 - s0 - s14)  # d / d log_sigma
    out[7] = total(c0*rate*s25 - c4 - 2*c6)  # d2 / d log_sigma d eta
    out[8] = total(-c0*s22 + c10 + 2*c11)  # d2 / d log_sigma d before
    out[9] = total(-2*c2 + s14 - s17)  # d2 / d log_sigma d log_sigma


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)
    c1 = log(rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = -c0*c3
    c5 = c0*(c3*c3)
    c6 = (c0*c0)*(c3*c3)
    c7 = (1/rate_upper)
    c8 = c0*c7
    c9 = -c0*(c7*c7)
    c10 = -(c0*c0)*(c7*c7)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c1 + log_upper
        x0 = -c0*u_upper
        x1 = log_ndtr(-x0)
        x2 = mills(-x0)
        x3 = mills_gap(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += x5
        s4 += x6
        s5 += x3*x5
        s6 += (x0*x0)*x6

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c1 + log_upper
        x0 = -c0*u_upper
        x1 = log_ndtr(-x0)
        u_lower = c2 + log_t
        x7 = -c0*u_lower
        x8 = log_ndtr(-x7)
        x9 = -x8 + x1 - 700
        x10 = x8 - x1
        x11 = log1mexp(x10)
        x12 = x1 + x11
        x13 = if_positive(x9, x1, x12)
        x14 = log_ndtr(x7)
        x15 = log_ndtr(x0)
        x16 = x14 - x15 - 700
        x17 = -x14 + x15
        x18 = log1mexp(x17)
        x19 = x14 + x18
        x20 = if_positive(x16, x14, x19)
        x21 = x15 + 0.6931471805599453
        x22 = if_positive(x21, x13, x20)
        x23 = mills(-x7)
        x24 = odds(x10)
        x25 = x23*x24*c4
        x26 = if_positive(x9, 0, x25)
        x27 = mills(x7)
        x28 = odds(x17)
        x29 = x27*x28*c4 + x27*c4
        x30 = x27*c4
        x31 = if_positive(x16, x30, x29)
        x32 = if_positive(x21, x26, x31)
        x33 = mills_gap(-x7)
        x34 = -x23*x24*c4*(x24 + 1)
        x35 = x23*x24*x33*c6 + x23*x24*c5 + x23*x34*c4
        x36 = if_positive(x9, 0, x35)
        x37 = mills_gap(x7)
        x38 = -x27*x37*c6 + x27*c5
        x39 = -x27*x28*c4*(x28 + 1)
        x40 = x27*x28*c5 - x27*x37*c4*(x28*c4 + c4) + x27*x39*c4 + x27*c5
        x41 = if_positive(x16, x38, x40)
        x42 = if_positive(x21, x36, x41)
        x2 = mills(-x0)
        x43 = x2*x24*c8 + x2*c8
        x44 = x2*c8
        x45 = if_positive(x9, x44, x43)
        x46 = mills(x0)
        x47 = x28*x46*c8
        x48 = if_positive(x16, 0, x47)
        x49 = if_positive(x21, x45, x48)
        x50 = x2*x34*c8
        x51 = if_positive(x9, 0, x50)
        x52 = x39*x46*c8
        x53 = if_positive(x16, 0, x52)
        x54 = if_positive(x21, x51, x53)
        x3 = mills_gap(-x0)
        x55 = x2*x3*c10 + x2*c9
        x56 = -x2*x24*c8*(x24 + 1)
        x57 = -x2*x3*c8*(x24*c8 + c8) + x2*x24*c9 + x2*x56*c8 + x2*c9
        x58 = if_positive(x9, x55, x57)
        x59 = -x28*x46*c8*(x28 + 1)
        x60 = mills_gap(x0)
        x61 = -x28*x46*x60*c10 + x28*x46*c9 + x46*x59*c8
        x62 = if_positive(x16, 0, x61)
        x63 = if_positive(x21, x58, x62)
        x64 = x7*x23 - x0*x2
        x65 = x0*x2 - x24*x64
        x66 = x0*x2
        x67 = if_positive(x9, x66, x65)
        x68 = x7*x27 - x0*x46
        x69 = -x7*x27 - x28*x68
        x70 = -x7*x27
        x71 = if_positive(x16, x70, x69)
        x72 = if_positive(x21, x67, x71)
        x73 = x7*x23*x33*c4 + x23*c4
        x74 = -x24*x73 - x34*x64
        x75 = if_positive(x9, 0, x74)
        x76 = x7*x27*x37*c4 - x27*c4
        x77 = x7*x27*x37*c4 - x27*c4 + x28*x76 - x39*x68
        x78 = if_positive(x16, x76, x77)
        x79 = if_positive(x21, x75, x78)
        x80 = -x0*x2*x3*c8 - x2*c8
        x81 = -x0*x2*x3*c8 - x2*c8 + x24*x80 - x56*x64
        x82 = if_positive(x9, x80, x81)
        x83 = -x0*x46*x60*c8 + x46*c8
        x84 = -x28*x83 - x59*x68
        x85 = if_positive(x16, 0, x84)
        x86 = if_positive(x21, x82, x85)
        x87 = -(x0*x0)*x2*x3 - x0*x2
        x88 = x24*x64*(x24 + 1)
        x89 = -(x7*x7)*x23*x33 - x7*x23 + (x0*x0)*x2*x3 + x0*x2
        x90 = -(x0*x0)*x2*x3 - x0*x2 - x24*x89 - x64*x88
        x91 = if_positive(x9, x87, x90)
        x92 = -(x7*x7)*x27*x37 + x7*x27
        x93 = x28*x68*(x28 + 1)
        x94 = (x7*x7)*x27*x37 - x7*x27 - (x0*x0)*x46*x60 + x0*x46
        x95 = -(x7*x7)*x27*x37 + x7*x27 - x28*x94 - x68*x93
        x96 = if_positive(x16, x92, x95)
        x97 = if_positive(x21, x91, x96)
        s7 += x22*weight
        s8 += x32*weight
        s9 += x42*weight
        s10 += x49*weight
        s11 += x54*weight
        s12 += x63*weight
        s13 += x72*weight
        s14 += x79*weight
        s15 += x86*weight
        s16 += x97*weight

    c11 = c0*s2
    c12 = c7*c11
    c13 = (c7*c7)
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c12 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c0*c0)*c13*s4 - c11*c13 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 + s3)  # d / d log_sigma
    out[7] = total(s14)  # d2 / d log_sigma d rate_lower
    out[8] = total(-c0*c7*s5 - c12 + s15)  # d2 / d log_sigma d rate_upper
    out[9] = total(s16 - s3 - s6)  # d2 / d log_sigma d log_sigma


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        sigma = exp(log_sigma)
        x0 = (1/sigma)
        save(out, i, rows, x0*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        sigma = exp(log_sigma)
        x0 = (1/sigma)
        x1 = -x0*u
        x2 = log_ndtr(x1)
        x3 = mills(x1)
        x4 = -x3*x0
        x5 = x1*x3
        x6 = (x0*x0)
        x7 = x6*(u*u)
        save(out, i, rows, x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x4)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x5)  # d log survival / d log_sigma
        save(out, 3 * stride + i, 3 * stride + rows, -x2 - 0.5*x7 - log_sigma - u - 0.9189385332046728)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x4 - x6*u - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x5 + x7 - 1)  # d log hazard / d log_sigma


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = inverse_log_ndtr(-hazard)
        sigma = exp(log_sigma)
        x1 = -x0*sigma
        x2 = exp(x1)
        save(out, i, rows, x2)  # exposure
