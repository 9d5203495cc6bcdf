# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'inverse_weibull'
FORMULA = 'F = exp(-1/(t/scale)**shape)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('shape', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('shape', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_shape = splat(local[2])
    shape = splat(local[12])  # exp(log_shape)

    s0 = s1 = s2 = s3 = s4 = s5 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = -shape*u
        x1 = exp(x0)
        x2 = x1*weight
        s0 += weight
        s1 += x2
        s2 += log_t*weight
        s3 += u*weight
        s4 += x0*x2
        s5 += (x0*x0)*x2

    s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = -shape*u
        x3 = log_sev(x0)
        x4 = sev_slope(x0)
        x1 = exp(x0)
        x5 = -x0 + 7
        x6 = if_positive(x5, x1, 0)
        x7 = x4*shape*(-x4 - x6 + 1)
        x8 = x0*x4*(-x4 - x6 + 1)
        x9 = x4*weight
        x10 = x7*weight
        s6 += x3*weight
        s7 += x9
        s8 += x10
        s9 += x0*x9
        s10 += x0*x10
        s11 += x0*x8*weight

    c0 = s3*shape
    c1 = s0*shape - s1*shape + s7*shape
    out[0] = total(-c0 + log_shape*s0 - s1 - s2 + s6)  # value
    out[1] = total(c1)  # d / d eta
    out[2] = total(-s1*(shape*shape) + s8*shape)  # d2 / d eta d eta
    out[6] = total(-c0 + s0 - s4 + s9)  # d / d log_shape
    out[7] = total(c1 + s10 - s4*shape)  # d2 / d log_shape d eta
    out[9] = total(-c0 + s11 - s4 - s5 + s9)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)
    c0 = -rate*shape

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = -shape*u
        x1 = exp(x0)
        x2 = (1/exposure)
        x3 = x1*weight
        x4 = (x2*x2)
        x5 = x4*weight
        x6 = x2*weight
        x7 = x0*x3
        x8 = x3*x4
        x9 = x2*x3
        x10 = (t*t)
        x11 = x2*x7
        s0 += weight
        s1 += x3
        s2 += x5
        s3 += x6
        s4 += u*weight
        s5 += x7
        s6 += (x0*x0)*x3
        s7 += x8
        s8 += x9
        s9 += x5*t
        s10 += x5*x10
        s11 += x6*t
        s12 += x11
        s13 += x8*t
        s14 += x8*x10
        s15 += x9*t
        s16 += x11*t

    s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = -shape*u
        x12 = log_sev(x0)
        x13 = sev_slope(x0)
        x1 = exp(x0)
        x14 = -x0 + 7
        x15 = if_positive(x14, x1, 0)
        x2 = (1/exposure)
        x16 = -x13*x2*c0*t*(-x13 - x15 + 1)
        x17 = -x13*x2*shape*(-x13 - x15 + 1)
        x18 = x0*x13*(-x13 - x15 + 1)
        x19 = x0*weight
        x20 = x13*weight
        x21 = (x2*x2)*x20
        x22 = x2*x20
        x6 = x2*weight
        x23 = x16*x6
        s17 += x12*weight
        s18 += x13*x19
        s19 += x16*x19
        s20 += x17*x19
        s21 += x18*x19
        s22 += x21
        s23 += x22
        s24 += x23
        s25 += x17*x6
        s26 += x21*t
        s27 += x21*(t*t)
        s28 += x22*t
        s29 += x23*t

    c1 = shape + 1
    c2 = c1*rate
    c3 = c2*s11
    c4 = -c0*s28
    c5 = -c0*s15
    c6 = c4 - c5
    c7 = (rate*rate)
    c8 = c1*c7
    c9 = s23*shape
    c10 = s4*shape
    out[0] = total(-c1*s4 + s0*(-eta + log_shape) - s1 + s17)  # value
    out[1] = total(c3 + c6 - s0)  # d / d eta
    out[2] = total(-c0*s29 - c3 - c4 + c5 + c7*s27*shape + c8*s10 - c8*s14*shape)  # d2 / d eta d eta
    out[3] = total(-c1*s3 - c9 + s8*shape)  # d / d before
    out[4] = total(c0*s26 + c1*rate*s13*shape - c2*s9 - s24*shape)  # d2 / d before d eta
    out[5] = total(c1*s2 - c1*s7*shape + s22*shape - s25*shape)  # d2 / d before d before
    out[6] = total(-c10 + s0 + s18 - s5)  # d / d log_shape
    out[7] = total(-c0*s11 + c0*s16 + c6 + s19)  # d2 / d log_shape d eta
    out[8] = total(-c9 + s12*shape + s20 - s3*shape + s8*shape)  # d2 / d log_shape d before
    out[9] = total(-c10 + s18 + s21 - s5 - s6)  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = log(rate_lower)
    c2 = (1/rate_lower)
    c3 = -c2*shape
    c4 = (c2*c2)*shape
    c5 = (c2*c2)*(shape*shape)
    c6 = (1/rate_upper)
    c7 = c6*shape
    c8 = -(c6*c6)*shape
    c9 = -(c6*c6)*(shape*shape)

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = -shape*u_upper
        x1 = exp(x0)
        x2 = x1*weight
        s0 += weight
        s1 += x2
        s2 += x0*x2
        s3 += (x0*x0)*x2

    s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = -shape*u_upper
        x1 = exp(x0)
        u_lower = c1 + log_t
        x3 = -shape*u_lower
        x4 = exp(x3)
        x5 = x4 - x1 - 700
        x6 = -x4 + x1
        x7 = log1mexp(x6)
        x8 = -x1 + x7
        x9 = if_positive(x5, -x1, x8)
        x10 = log_sev(x3)
        x11 = log_sev(x0)
        x12 = x10 - x11 - 700
        x13 = -x10 + x11
        x14 = log1mexp(x13)
        x15 = x10 + x14
        x16 = if_positive(x12, x10, x15)
        x17 = x11 + 0.6931471805599453
        x18 = if_positive(x17, x9, x16)
        x19 = odds(x6)
        x20 = x4*x19*c3
        x21 = if_positive(x5, 0, x20)
        x22 = sev_slope(x3)
        x23 = odds(x13)
        x24 = x22*x23*c3 + x22*c3
        x25 = x22*c3
        x26 = if_positive(x12, x25, x24)
        x27 = if_positive(x17, x21, x26)
        x28 = -x4*x19*c3*(x19 + 1)
        x29 = x4*x19*c4 + x4*x19*c5 + x4*x28*c3
        x30 = if_positive(x5, 0, x29)
        x31 = -x3 + 7
        x32 = if_positive(x31, x4, 0)
        x33 = x22*c3*(-x22 - x32 + 1)
        x34 = x22*c4 + x33*c3
        x35 = -x22*x23*c3*(x23 + 1)
        x36 = x22*x23*c4 + x22*x35*c3 + x22*c4 + x33*(x23*c3 + c3)
        x37 = if_positive(x12, x34, x36)
        x38 = if_positive(x17, x30, x37)
        x39 = x1*x19*c7 + x1*c7
        x40 = x1*c7
        x41 = if_positive(x5, x40, x39)
        x42 = sev_slope(x0)
        x43 = x23*x42*c7
        x44 = if_positive(x12, 0, x43)
        x45 = if_positive(x17, x41, x44)
        x46 = x1*x28*c7
        x47 = if_positive(x5, 0, x46)
        x48 = x35*x42*c7
        x49 = if_positive(x12, 0, x48)
        x50 = if_positive(x17, x47, x49)
        x51 = x1*c8 + x1*c9
        x52 = -x1*x19*c7*(x19 + 1)
        x53 = x1*x19*c8 + x1*x52*c7 - x1*c7*(x19*c7 + c7) + x1*c8
        x54 = if_positive(x5, x51, x53)
        x55 = -x23*x42*c7*(x23 + 1)
        x56 = -x0 + 7
        x57 = if_positive(x56, x1, 0)
        x58 = -x42*c7*(-x42 - x57 + 1)
        x59 = x23*x42*c8 + x23*x58*c7 + x42*x55*c7
        x60 = if_positive(x12, 0, x59)
        x61 = if_positive(x17, x54, x60)
        x62 = -x3*x4 + x0*x1
        x63 = -x0*x1 - x19*x62
        x64 = -x0*x1
        x65 = if_positive(x5, x64, x63)
        x66 = -x3*x22 + x0*x42
        x67 = x3*x22 - x23*x66
        x68 = x3*x22
        x69 = if_positive(x12, x68, x67)
        x70 = if_positive(x17, x65, x69)
        x71 = -x3*x4*c3 - x4*c3
        x72 = -x19*x71 - x28*x62
        x73 = if_positive(x5, 0, x72)
        x74 = x3*x33 + x22*c3
        x75 = x3*x33 + x22*c3 + x23*x74 - x35*x66
        x76 = if_positive(x12, x74, x75)
        x77 = if_positive(x17, x73, x76)
        x78 = x0*x1*c7 + x1*c7
        x79 = x0*x1*c7 + x1*c7 + x19*x78 - x52*x62
        x80 = if_positive(x5, x78, x79)
        x81 = x0*x58 - x42*c7
        x82 = -x23*x81 - x55*x66
        x83 = if_positive(x12, 0, x82)
        x84 = if_positive(x17, x80, x83)
        x85 = -(x0*x0)*x1 - x0*x1
        x86 = x19*x62*(x19 + 1)
        x87 = -(x3*x3)*x4 - x3*x4 + (x0*x0)*x1 + x0*x1
        x88 = -(x0*x0)*x1 - x0*x1 - x19*x87 - x62*x86
        x89 = if_positive(x5, x85, x88)
        x90 = x3*x22*(-x22 - x32 + 1)
        x91 = x3*x22 + x3*x90
        x92 = x23*x66*(x23 + 1)
        x93 = x0*x42*(-x42 - x57 + 1)
        x94 = -x3*x22 - x3*x90 + x0*x42 + x0*x93
        x95 = x3*x22 + x3*x90 - x23*x94 - x66*x92
        x96 = if_positive(x12, x91, x95)
        x97 = if_positive(x17, x89, x96)
        s4 += x18*weight
        s5 += x27*weight
        s6 += x38*weight
        s7 += x45*weight
        s8 += x50*weight
        s9 += x61*weight
        s10 += x70*weight
        s11 += x77*weight
        s12 += x84*weight
        s13 += x97*weight

    c10 = c7*s1
    out[0] = total(-s1 + s4)  # value
    out[1] = total(s5)  # d / d rate_lower
    out[2] = total(s6)  # d2 / d rate_lower d rate_lower
    out[3] = total(c10 + s7)  # d / d rate_upper
    out[4] = total(s8)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c6*c6)*s1*shape*(shape + 1) + s9)  # d2 / d rate_upper d rate_upper
    out[6] = total(s10 - s2)  # d / d log_shape
    out[7] = total(s11)  # d2 / d log_shape d rate_lower
    out[8] = total(c7*s2 + c10 + s12)  # d2 / d log_shape d rate_upper
    out[9] = total(s13 - s2 - s3)  # d2 / d log_shape d log_shape


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        save(out, i, rows, shape*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = -shape*u
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = x2*shape
        x5 = x0*x2
        save(out, i, rows, x1)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x5)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, x0 - x1 - x3 + log_shape - u)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x3*shape + x4 - shape - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x0*x3 + x0 - x5 + 1)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        x1 = log(-x0)
        x2 = -hazard + 37
        x3 = if_positive(x2, x1, -hazard)
        shape = exp(log_shape)
        x4 = (1/shape)
        x5 = -x3*x4
        x6 = exp(x5)
        save(out, i, rows, x6)  # exposure
