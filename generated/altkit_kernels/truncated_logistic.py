# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expit, if_positive, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'truncated_logistic'
FORMULA = 'S = (1 + exp(-location))/(exp(-location + t/scale) + 1)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('exponential', -1, None)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = True  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('location', -inf, inf, 2.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('location', -inf, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    location = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += exposure*weight
        s4 += x5
        s5 += x4*exposure
        s6 += x5*exposure
        s7 += x5*(exposure*exposure)

    s8 = s9 = s10 = s11 = s12 = s13 = s14 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s8 += weight
        s9 += x1*weight
        s10 += x4
        s11 += x5
        s12 += x4*exposure
        s13 += x5*exposure
        s14 += x5*(exposure*exposure)

    c0 = softplus(-location)
    c1 = expit(-location)
    c2 = expit(location)
    c3 = 2*s5
    c4 = c1*s8
    out[0] = total(c0*s8 + s0*(c0 - eta - location) - 2*s1 + s3 - s9)  # value
    out[1] = total(c3 - s0 + s12 - s3)  # d / d eta
    out[2] = total(-c3 - s12 - s14 + s3 - 2*s7)  # d2 / d eta d eta
    out[6] = total(-c4 - s0*(c1 + 1) + s10 + 2*s2)  # d / d location
    out[7] = total(-s13 - 2*s6)  # d2 / d location d eta
    out[9] = total(c1*c2*s0 + c2*c4 - s11 - 2*s4)  # d2 / d location d location


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    location = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += exposure*weight
        s4 += t*weight
        s5 += x5
        s6 += x4*t
        s7 += x5*t
        s8 += x5*(t*t)

    s9 = s10 = s11 = s12 = s13 = s14 = s15 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s9 += weight
        s10 += x1*weight
        s11 += x4
        s12 += x5
        s13 += x4*t
        s14 += x5*t
        s15 += x5*(t*t)

    c0 = softplus(-location)
    c1 = expit(-location)
    c2 = expit(location)
    c3 = 2*rate
    c4 = c3*s6 + rate*s13 - rate*s4
    c5 = -(rate*rate)
    c6 = 2*s2
    c7 = c3*s7 + rate*s14
    c8 = 2*s5
    c9 = c8 + s12
    c10 = c1*s9
    out[0] = total(c0*s9 + s0*(c0 - eta - location) - 2*s1 - s10 + s3)  # value
    out[1] = total(c4 - s0)  # d / d eta
    out[2] = total(c5*s15 + 2*c5*s8 - c4)  # d2 / d eta d eta
    out[3] = total(-c6 + s0 - s11)  # d / d before
    out[4] = total(c7)  # d2 / d before d eta
    out[5] = total(-c9)  # d2 / d before d before
    out[6] = total(c6 - c10 - s0*(c1 + 1) + s11)  # d / d location
    out[7] = total(-c7)  # d2 / d location d eta
    out[8] = total(c9)  # d2 / d location d before
    out[9] = total(c1*c2*s0 + c2*c10 - c8 - s12)  # d2 / d location d location


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    location = splat(local[2])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = log(rate_lower)
    c3 = softplus(-location)
    c4 = c3 + 0.6931471805599453
    c5 = (1/rate_lower)
    c6 = -(c5*c5)
    c7 = -(c1*c1)
    c8 = expit(-location)
    c9 = expit(location)
    c10 = c8*c9

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = x0 - location
        x2 = softplus(-x1)
        x3 = log1mexp(-x0)
        x4 = expit(-x1)
        x5 = odds(-x0)
        x6 = -x0*x5*c1*(x5 + 1)
        x7 = expit(x1)
        x8 = x4*weight
        x9 = x0*x8
        x10 = x0*weight
        x11 = x7*x8
        s0 += weight
        s1 += x2*weight
        s2 += x3*weight
        s3 += x8
        s4 += x9
        s5 += x5*x10
        s6 += x6*x10
        s7 += x11
        s8 += x7*x9
        s9 += (x0*x0)*x11

    s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c2 + log_t
        x12 = exp(u_lower)
        x13 = x12 - location
        x14 = softplus(-x13)
        x15 = log1mexp(-x12)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = x0 - location
        x2 = softplus(-x1)
        x3 = log1mexp(-x0)
        x16 = x14 - x15 - x2 + x3 - 700
        x17 = -x2 + x3
        x18 = -x14 + x15 + x2 - x3
        x19 = log1mexp(x18)
        x20 = -x2 + x3 + x19
        x21 = if_positive(x16, x17, x20)
        x22 = softplus(x13)
        x23 = softplus(x1)
        x24 = -x22 + x23 - 700
        x25 = -x22 + c3
        x26 = x22 - x23
        x27 = log1mexp(x26)
        x28 = -x22 + c3 + x27
        x29 = if_positive(x24, x25, x28)
        x30 = -x23 + c4
        x31 = if_positive(x30, x21, x29)
        x32 = expit(-x13)
        x33 = odds(-x12)
        x34 = x12*x32*c5 + x12*x33*c5
        x35 = odds(x18)
        x36 = -x34*x35
        x37 = if_positive(x16, 0, x36)
        x38 = expit(x13)
        x39 = odds(x26)
        x40 = -x12*x38*x39*c5 - x12*x38*c5
        x41 = -x12*x38*c5
        x42 = if_positive(x24, x41, x40)
        x43 = if_positive(x30, x37, x42)
        x44 = -x12*x33*c5*(x33 + 1)
        x45 = (x12*x12)*x32*x38*c6 + x12*x32*c6 + x12*x33*c6 + x12*x44*c5 + x12*c5*(x32*c5 + x33*c5)
        x46 = x34*x35*(x35 + 1)
        x47 = -x34*x46 - x35*x45
        x48 = if_positive(x16, 0, x47)
        x49 = x12*x38*x39*c5*(x39 + 1)
        x50 = x12*x32*x38*c5*(-x12*x39*c5 - x12*c5) - x12*x38*x39*c6 - x12*x38*x49*c5 - x12*x38*c6 + x12*c5*(-x38*x39*c5 - x38*c5)
        x51 = (x12*x12)*x32*x38*c6
        x52 = if_positive(x24, x51, x50)
        x53 = if_positive(x30, x48, x52)
        x4 = expit(-x1)
        x5 = odds(-x0)
        x54 = x0*x4*c1 + x0*x5*c1
        x55 = x0*x4*c1 + x0*x5*c1 + x35*x54
        x56 = if_positive(x16, x54, x55)
        x7 = expit(x1)
        x57 = x0*x7*x39*c1
        x58 = if_positive(x24, 0, x57)
        x59 = if_positive(x30, x56, x58)
        x60 = x46*x54
        x61 = if_positive(x16, 0, x60)
        x62 = x0*x7*x49*c1
        x63 = if_positive(x24, 0, x62)
        x64 = if_positive(x30, x61, x63)
        x6 = -x0*x5*c1*(x5 + 1)
        x65 = (x0*x0)*x4*x7*c7 + x0*x4*c7 + x0*x5*c7 + x0*x6*c1 + x0*c1*(x4*c1 + x5*c1)
        x66 = -x35*x54*(x35 + 1)
        x67 = (x0*x0)*x4*x7*c7 + x0*x4*c7 + x0*x5*c7 + x0*x6*c1 + x0*c1*(x4*c1 + x5*c1) + x35*x65 + x54*x66
        x68 = if_positive(x16, x65, x67)
        x69 = -x0*x7*x39*c1*(x39 + 1)
        x70 = -(x0*x0)*x4*x7*x39*c7 + x0*x7*x69*c1
        x71 = if_positive(x24, 0, x70)
        x72 = if_positive(x30, x68, x71)
        x73 = x4 - x32
        x74 = -x4 - x35*x73
        x75 = if_positive(x16, -x4, x74)
        x76 = x38 - c8
        x77 = x7 - x38
        x78 = x38 - x39*x77 - c8
        x79 = if_positive(x24, x76, x78)
        x80 = if_positive(x30, x75, x79)
        x81 = -x12*x32*x35*x38*c5 - x46*x73
        x82 = if_positive(x16, 0, x81)
        x83 = x12*x32*x38*x39*c5 + x12*x32*x38*c5 - x49*x77
        x84 = x12*x32*x38*c5
        x85 = if_positive(x24, x84, x83)
        x86 = if_positive(x30, x82, x85)
        x87 = x0*x4*x7*x35*c1 + x0*x4*x7*c1 - x66*x73
        x88 = x0*x4*x7*c1
        x89 = if_positive(x16, x88, x87)
        x90 = -x39*x88 - x69*x77
        x91 = if_positive(x24, 0, x90)
        x92 = if_positive(x30, x89, x91)
        x93 = x35*x73*(x35 + 1)
        x94 = x4*x7 - x32*x38
        x95 = -x4*x7 - x35*x94 - x73*x93
        x96 = -x4*x7
        x97 = if_positive(x16, x96, x95)
        x98 = -x32*x38 + c10
        x99 = x39*x77*(x39 + 1)
        x100 = x32*x38 + x96
        x101 = -x32*x38 - x39*x100 - x77*x99 + c10
        x102 = if_positive(x24, x98, x101)
        x103 = if_positive(x30, x97, x102)
        s10 += x31*weight
        s11 += x43*weight
        s12 += x53*weight
        s13 += x59*weight
        s14 += x64*weight
        s15 += x72*weight
        s16 += x80*weight
        s17 += x86*weight
        s18 += x92*weight
        s19 += x103*weight

    out[0] = total(-s1 + s10 + s2)  # value
    out[1] = total(s11)  # d / d rate_lower
    out[2] = total(s12)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s4 + c1*s5 + s13)  # d / d rate_upper
    out[4] = total(s14)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*s9 + c1*s6 + s15)  # d2 / d rate_upper d rate_upper
    out[6] = total(s16 - s3)  # d / d location
    out[7] = total(s17)  # d2 / d location d rate_lower
    out[8] = total(c1*s8 + s18)  # d2 / d location d rate_upper
    out[9] = total(s19 - s7)  # d2 / d location d location


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        save(out, i, rows, exposure - location)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = exposure - location
        x1 = softplus(-x0)
        x2 = log1mexp(-exposure)
        x3 = -x1 + x2
        x4 = log1mexp(x3)
        x5 = softplus(x0)
        x6 = softplus(-location)
        x7 = -x5 + x6 + 0.6931471805599453
        x8 = -x5 + x6
        x9 = if_positive(x7, x4, x8)
        x10 = expit(-x0)
        x11 = odds(-exposure)
        x12 = x10*exposure + x11*exposure
        x13 = odds(x3)
        x14 = -x12*x13
        x15 = expit(x0)
        x16 = -x15*exposure
        x17 = if_positive(x7, x14, x16)
        x18 = expit(-location)
        x19 = x15 - x18
        x20 = x10*x13
        x21 = if_positive(x7, x20, x19)
        save(out, i, rows, x9)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x17)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x21)  # d log survival / d location
        save(out, 3 * stride + i, 3 * stride + rows, -x5 + exposure - location)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x15*exposure + exposure)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x15 - 1)  # d log hazard / d location


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = softplus(-location)
        x1 = -x0 - hazard
        x2 = log1mexp(x1)
        save(out, i, rows, x0 + x2 + hazard + location)  # exposure
