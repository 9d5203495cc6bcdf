# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expm1, if_positive, log, log1mexp, log1p, odds
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'lomax'
FORMULA = 'S = (1 + t/scale)**(-alpha)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('exponential', 1, 0)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('alpha', 0.0, inf, 0.6931471805599453),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('alpha', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_alpha = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = log1p(exposure)
        x1 = exposure + 1
        x2 = (1/x1)
        s0 += weight
        s1 += x0*weight
        s2 += (x2*x2)*(exposure*exposure)*weight
        s3 += x2*exposure*weight

    s4 = s5 = s6 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = log1p(exposure)
        x1 = exposure + 1
        x2 = (1/x1)
        s4 += x0*weight
        s5 += (x2*x2)*(exposure*exposure)*weight
        s6 += x2*exposure*weight

    alpha = exp(log_alpha)
    c0 = alpha*s4
    c1 = alpha + 1
    c2 = alpha*s6
    c3 = c1*s3
    c4 = c0 + alpha*s1
    out[0] = total(-c1*s1 - c0 + s0*(-eta + log_alpha))  # value
    out[1] = total(c2 + c3 - s0)  # d / d eta
    out[2] = total(c1*s2 - c2 - c3 + alpha*s5)  # d2 / d eta d eta
    out[6] = total(-c4 + s0)  # d / d log_alpha
    out[7] = total(c2 + alpha*s3)  # d2 / d log_alpha d eta
    out[9] = total(-c4)  # d2 / d log_alpha d log_alpha


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_alpha = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = log1p(exposure)
        x1 = exposure + 1
        x2 = (1/x1)
        x3 = (x2*x2)*weight
        x4 = x2*weight
        s0 += weight
        s1 += x0*weight
        s2 += x3
        s3 += x4
        s4 += x3*t
        s5 += x3*(t*t)
        s6 += x4*t

    s7 = s8 = s9 = s10 = s11 = s12 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = log1p(exposure)
        x1 = exposure + 1
        x2 = (1/x1)
        x3 = (x2*x2)*weight
        x4 = x2*weight
        s7 += x0*weight
        s8 += x3
        s9 += x4
        s10 += x3*t
        s11 += x3*(t*t)
        s12 += x4*t

    alpha = exp(log_alpha)
    c0 = alpha*s7
    c1 = -alpha - 1
    c2 = alpha*rate
    c3 = c2*s12
    c4 = -c1*rate
    c5 = c4*s6
    c6 = (rate*rate)
    c7 = alpha*s9
    c8 = c0 + alpha*s1
    out[0] = total(c1*s1 - c0 + s0*(-eta + log_alpha))  # value
    out[1] = total(c3 + c5 - s0)  # d / d eta
    out[2] = total(-c1*c6*s5 - c3 - c5 + c6*alpha*s11)  # d2 / d eta d eta
    out[3] = total(c1*s3 - c7)  # d / d before
    out[4] = total(-c2*s10 - c4*s4)  # d2 / d before d eta
    out[5] = total(-c1*s2 + alpha*s8)  # d2 / d before d before
    out[6] = total(-c8 + s0)  # d / d log_alpha
    out[7] = total(c2*s6 + c3)  # d2 / d log_alpha d eta
    out[8] = total(-c7 - alpha*s3)  # d2 / d log_alpha d before
    out[9] = total(-c8)  # d2 / d log_alpha d log_alpha


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    alpha = splat(local[12])  # exp(log_alpha)
    c1 = (1/rate_upper)
    c2 = -c1*alpha
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -c4*alpha
    c6 = (c4*c4)*alpha
    c7 = -(c1*c1)*alpha

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = log1p(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        x4 = odds(x2)
        x5 = x0 + 1
        x6 = (1/x5)
        x7 = x0*x4*x6*c2*(x4 + 1)
        x8 = x2*x4*(x4 + 1)
        x9 = x2*weight
        x10 = x4*weight
        x11 = x0*x6
        s0 += weight
        s1 += x3*weight
        s2 += x4*x9
        s3 += x7*x9
        s4 += x8*x9
        s5 += x10*x11
        s6 += x7*x11*weight
        s7 += (x0*x0)*(x6*x6)*x10

    s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = log1p(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        u_lower = c3 + log_t
        x12 = exp(u_lower)
        x13 = log1p(x12)
        x14 = -x13*alpha
        x15 = log1mexp(x14)
        x16 = -x15 + x3 - 700
        x17 = x15 - x3
        x18 = log1mexp(x17)
        x19 = x3 + x18
        x20 = if_positive(x16, x3, x19)
        x21 = -x13*alpha + x1*alpha - 700
        x22 = x13*alpha - x1*alpha
        x23 = log1mexp(x22)
        x24 = -x13*alpha + x23
        x25 = if_positive(x21, x14, x24)
        x26 = -x1*alpha + 0.6931471805599453
        x27 = if_positive(x26, x20, x25)
        x28 = odds(x14)
        x29 = odds(x17)
        x30 = x12 + 1
        x31 = (1/x30)
        x32 = x12*x28*x29*x31*c5
        x33 = if_positive(x16, 0, x32)
        x34 = odds(x22)
        x35 = x12*x34*x31*c5 + x12*x31*c5
        x36 = x12*x31*c5
        x37 = if_positive(x21, x36, x35)
        x38 = if_positive(x26, x33, x37)
        x39 = x12*x28*x31*c5*(x28 + 1)
        x40 = -x12*x28*x29*x31*c5*(x29 + 1)
        x41 = (x12*x12)*x28*x29*(x31*x31)*c6 + x12*x28*x40*x31*c5 + x12*x29*x39*x31*c5
        x42 = if_positive(x16, 0, x41)
        x43 = -x12*x34*x31*c5*(x34 + 1)
        x44 = x12*x34*x31*c6 + x12*x43*x31*c5 + x12*x31*c6 + x12*c4*(x34*x31*c5 + x31*c5) + x12*c4*(-x12*x34*(x31*x31)*c5 - x12*(x31*x31)*c5)
        x45 = (x12*x12)*(x31*x31)*c6
        x46 = if_positive(x21, x45, x44)
        x47 = if_positive(x26, x42, x46)
        x4 = odds(x2)
        x5 = x0 + 1
        x6 = (1/x5)
        x48 = -x0*x4*x29*x6*c2 - x0*x4*x6*c2
        x49 = -x0*x4*x6*c2
        x50 = if_positive(x16, x49, x48)
        x51 = -x0*x34*x6*c2
        x52 = if_positive(x21, 0, x51)
        x53 = if_positive(x26, x50, x52)
        x54 = -x0*x4*x40*x6*c2
        x55 = if_positive(x16, 0, x54)
        x56 = -x0*x43*x6*c2
        x57 = if_positive(x21, 0, x56)
        x58 = if_positive(x26, x55, x57)
        x7 = x0*x4*x6*c2*(x4 + 1)
        x59 = (x0*x0)*x4*(x6*x6)*c7 - x0*x7*x6*c2
        x60 = x0*x4*x29*x6*c2*(x29 + 1)
        x61 = x0*x4*x29*x6*c7 - x0*x4*x60*x6*c2 + x0*x4*x6*c7 + x0*c1*(-x4*x29*x6*c2 - x4*x6*c2) + x0*c1*(x0*x4*x29*(x6*x6)*c2 + x0*x4*(x6*x6)*c2) + x7*(-x0*x29*x6*c2 - x0*x6*c2)
        x62 = if_positive(x16, x59, x61)
        x63 = x0*x34*x6*c2*(x34 + 1)
        x64 = (x0*x0)*x34*(x6*x6)*c7 - x0*x63*x6*c2
        x65 = if_positive(x21, 0, x64)
        x66 = if_positive(x26, x62, x65)
        x67 = -x14*x28 + x2*x4
        x68 = -x2*x4 - x29*x67
        x69 = -x2*x4
        x70 = if_positive(x16, x69, x68)
        x71 = alpha*(x13 - x1)
        x72 = -x13*alpha - x34*x71
        x73 = if_positive(x21, x14, x72)
        x74 = if_positive(x26, x70, x73)
        x75 = -x12*x28*x31*c5 - x14*x39
        x76 = -x29*x75 - x40*x67
        x77 = if_positive(x16, 0, x76)
        x78 = x12*x31*c5 + x34*x36 - x43*x71
        x79 = if_positive(x21, x36, x78)
        x80 = if_positive(x26, x77, x79)
        x81 = -x0*x4*x6*c2 - x2*x7
        x82 = -x0*x4*x6*c2 - x2*x7 + x29*x81 - x60*x67
        x83 = if_positive(x16, x81, x82)
        x84 = -x0*x34*x6*c2 - x63*x71
        x85 = if_positive(x21, 0, x84)
        x86 = if_positive(x26, x83, x85)
        x8 = x2*x4*(x4 + 1)
        x87 = -x2*x4 - x2*x8
        x88 = x29*x67*(x29 + 1)
        x89 = x14*x28*(x28 + 1)
        x90 = -x14*x28 - x14*x89 + x2*x4 + x2*x8
        x91 = -x2*x4 - x2*x8 - x29*x90 - x67*x88
        x92 = if_positive(x16, x87, x91)
        x93 = x34*x71*(x34 + 1)
        x94 = -x13*alpha - x34*x71 - x71*x93
        x95 = if_positive(x21, x14, x94)
        x96 = if_positive(x26, x92, x95)
        s8 += x27*weight
        s9 += x38*weight
        s10 += x47*weight
        s11 += x53*weight
        s12 += x58*weight
        s13 += x66*weight
        s14 += x74*weight
        s15 += x80*weight
        s16 += x86*weight
        s17 += x96*weight

    c8 = -c2*s5
    out[0] = total(s1 + s8)  # value
    out[1] = total(s9)  # d / d rate_lower
    out[2] = total(s10)  # d2 / d rate_lower d rate_lower
    out[3] = total(c8 + s11)  # d / d rate_upper
    out[4] = total(s12)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*alpha*s7 - c2*s6 + s13)  # d2 / d rate_upper d rate_upper
    out[6] = total(s14 - s2)  # d / d log_alpha
    out[7] = total(s15)  # d2 / d log_alpha d rate_lower
    out[8] = total(c8 + s16 - s3)  # d2 / d log_alpha d rate_upper
    out[9] = total(s17 - s2 - s4)  # d2 / d log_alpha d log_alpha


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
        log_alpha = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = log1p(exposure)
        alpha = exp(log_alpha)
        x1 = exposure + 1
        x2 = (1/x1)
        x3 = -x0*alpha
        x4 = x2*exposure
        save(out, i, rows, x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4*alpha)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x3)  # d log survival / d log_alpha
        save(out, 3 * stride + i, 3 * stride + rows, -x0 + log_alpha)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x4)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, 1)  # d log hazard / d log_alpha


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_alpha = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        alpha = exp(log_alpha)
        x0 = (1/alpha)
        x1 = x0*hazard
        x2 = expm1(x1)
        save(out, i, rows, x2)  # exposure
