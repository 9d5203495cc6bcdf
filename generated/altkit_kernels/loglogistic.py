# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expit, if_positive, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'loglogistic'
FORMULA = 'S = 1/((t/scale)**shape + 1)'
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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += log_t*weight
        s4 += u*weight
        s5 += x5
        s6 += x6
        s7 += x3*x5
        s8 += (x0*x0)*x6

    s9 = s10 = s11 = s12 = s13 = s14 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        s9 += x1*weight
        s10 += x4
        s11 += x5
        s12 += x6
        s13 += x3*x5
        s14 += (x0*x0)*x6

    c0 = -s4*shape
    c1 = 2*shape
    c2 = c1*s2 - s0*shape + s10*shape
    c3 = -(shape*shape)
    c4 = 2*s5
    out[0] = total(-c0 + log_shape*s0 - 2*s1 - s3 - s9)  # value
    out[1] = total(c2)  # d / d eta
    out[2] = total(c3*s12 + 2*c3*s6)  # d2 / d eta d eta
    out[6] = total(-c4 + s0 - s11 + s4*shape)  # d / d log_shape
    out[7] = total(c1*s7 + c2 + s13*shape)  # d2 / d log_shape d eta
    out[9] = total(-c0 - c4 - s11 - s14 - 2*s8)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = softplus(x0)
        x2 = (1/exposure)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = (x2*x2)*weight
        x6 = x2*weight
        x7 = x3*weight
        x8 = x3*x5
        x9 = x3*x6
        x10 = (t*t)
        x11 = x4*x8
        x12 = x9*t
        x13 = x0*x4
        s0 += weight
        s1 += x1*weight
        s2 += x5
        s3 += x6
        s4 += u*weight
        s5 += x0*x7
        s6 += x8
        s7 += x9
        s8 += x5*t
        s9 += x5*x10
        s10 += x6*t
        s11 += (x0*x0)*x4*x7
        s12 += x11
        s13 += x8*t
        s14 += x8*x10
        s15 += x12
        s16 += x9*x13
        s17 += x11*t
        s18 += x10*x11
        s19 += x12*x13

    s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = softplus(x0)
        x3 = expit(x0)
        x2 = (1/exposure)
        x4 = expit(-x0)
        x7 = x3*weight
        x14 = x0*x7
        x15 = (x2*x2)*x7
        x16 = x2*x7
        x17 = x4*x15
        x10 = (t*t)
        x18 = x4*x2*x14
        s20 += x1*weight
        s21 += x14
        s22 += x15
        s23 += x16
        s24 += (x0*x0)*x4*x7
        s25 += x17
        s26 += x15*t
        s27 += x10*x15
        s28 += x16*t
        s29 += x18
        s30 += x17*t
        s31 += x10*x17
        s32 += x18*t

    c0 = -shape + 1
    c1 = rate*s10
    c2 = -rate*shape
    c3 = -c2*s28
    c4 = -2*c2
    c5 = c4*s15
    c6 = c3 + c5
    c7 = (rate*rate)
    c8 = c7*shape
    c9 = -(shape*shape)
    c10 = -c9*c7
    c11 = 2*shape
    c12 = c11*s7 + s23*shape
    c13 = -c9*rate
    c14 = 2*s5
    out[0] = total(-c0*s4 + s0*(-eta + log_shape) - 2*s1 - s20)  # value
    out[1] = total(c0*c1 + c6 - s0)  # d / d eta
    out[2] = total(-c0*c1 + c0*c7*s9 - c3 - c5 + 2*c8*s14 + c8*s27 - 2*c10*s18 - c10*s31)  # d2 / d eta d eta
    out[3] = total(-c0*s3 - c12)  # d / d before
    out[4] = total(-c0*rate*s8 + c2*s26 - c4*s13 + 2*c13*s17 + c13*s30)  # d2 / d before d eta
    out[5] = total(c0*s2 + c11*s6 + 2*c9*s12 + c9*s25 + s22*shape)  # d2 / d before d before
    out[6] = total(-c14 + s0 - s21 + s4*shape)  # d / d log_shape
    out[7] = total(-c2*s32 - c1*shape + c4*s19 + c6)  # d2 / d log_shape d eta
    out[8] = total(-c11*s16 - c12 - s29*shape + s3*shape)  # d2 / d log_shape d before
    out[9] = total(-c14 - 2*s11 - s21 - s24 + s4*shape)  # d2 / d log_shape d log_shape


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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(-x0)
        x2 = expit(-x0)
        x3 = expit(x0)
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
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(-x0)
        u_lower = c1 + log_t
        x7 = shape*u_lower
        x8 = softplus(-x7)
        x9 = x8 - x1 - 700
        x10 = -x8 + x1
        x11 = log1mexp(x10)
        x12 = -x1 + x11
        x13 = if_positive(x9, -x1, x12)
        x14 = softplus(x7)
        x15 = softplus(x0)
        x16 = -x14 + x15 - 700
        x17 = x14 - x15
        x18 = log1mexp(x17)
        x19 = -x14 + x18
        x20 = if_positive(x16, -x14, x19)
        x21 = -x15 + 0.6931471805599453
        x22 = if_positive(x21, x13, x20)
        x23 = expit(-x7)
        x24 = odds(x10)
        x25 = x23*x24*c3
        x26 = if_positive(x9, 0, x25)
        x27 = expit(x7)
        x28 = odds(x17)
        x29 = x27*x28*c3 + x27*c3
        x30 = x27*c3
        x31 = if_positive(x16, x30, x29)
        x32 = if_positive(x21, x26, x31)
        x33 = -x23*x24*c3*(x24 + 1)
        x34 = x23*x24*x27*c5 + x23*x24*c4 + x23*x33*c3
        x35 = if_positive(x9, 0, x34)
        x36 = -x23*x27*c5 + x27*c4
        x37 = -x27*x28*c3*(x28 + 1)
        x38 = -x23*x27*c3*(x28*c3 + c3) + x27*x28*c4 + x27*x37*c3 + x27*c4
        x39 = if_positive(x16, x36, x38)
        x40 = if_positive(x21, x35, x39)
        x2 = expit(-x0)
        x41 = x2*x24*c7 + x2*c7
        x42 = x2*c7
        x43 = if_positive(x9, x42, x41)
        x3 = expit(x0)
        x44 = x3*x28*c7
        x45 = if_positive(x16, 0, x44)
        x46 = if_positive(x21, x43, x45)
        x47 = x2*x33*c7
        x48 = if_positive(x9, 0, x47)
        x49 = x3*x37*c7
        x50 = if_positive(x16, 0, x49)
        x51 = if_positive(x21, x48, x50)
        x52 = x2*x3*c9 + x2*c8
        x53 = -x2*x24*c7*(x24 + 1)
        x54 = -x2*x3*c7*(x24*c7 + c7) + x2*x24*c8 + x2*x53*c7 + x2*c8
        x55 = if_positive(x9, x52, x54)
        x56 = -x3*x28*c7*(x28 + 1)
        x57 = -x2*x3*x28*c9 + x3*x28*c8 + x3*x56*c7
        x58 = if_positive(x16, 0, x57)
        x59 = if_positive(x21, x55, x58)
        x60 = x7*x23 - x0*x2
        x61 = x0*x2 - x24*x60
        x62 = x0*x2
        x63 = if_positive(x9, x62, x61)
        x64 = x7*x27 - x0*x3
        x65 = -x7*x27 - x28*x64
        x66 = -x7*x27
        x67 = if_positive(x16, x66, x65)
        x68 = if_positive(x21, x63, x67)
        x69 = x7*x23*x27*c3 - x23*c3
        x70 = -x24*x69 - x33*x60
        x71 = if_positive(x9, 0, x70)
        x72 = x7*x23*x27*c3 + x27*c3
        x73 = x7*x23*x27*c3 + x27*c3 + x28*x72 - x37*x64
        x74 = if_positive(x16, x72, x73)
        x75 = if_positive(x21, x71, x74)
        x76 = -x0*x2*x3*c7 + x2*c7
        x77 = -x0*x2*x3*c7 + x2*c7 + x24*x76 - x53*x60
        x78 = if_positive(x9, x76, x77)
        x79 = -x0*x2*x3*c7 - x3*c7
        x80 = -x28*x79 - x56*x64
        x81 = if_positive(x16, 0, x80)
        x82 = if_positive(x21, x78, x81)
        x83 = -(x0*x0)*x2*x3 + x0*x2
        x84 = x24*x60*(x24 + 1)
        x85 = -(x7*x7)*x23*x27 + x7*x23 + (x0*x0)*x2*x3 - x0*x2
        x86 = -(x0*x0)*x2*x3 + x0*x2 - x24*x85 - x60*x84
        x87 = if_positive(x9, x83, x86)
        x88 = -(x7*x7)*x23*x27 - x7*x27
        x89 = x28*x64*(x28 + 1)
        x90 = (x7*x7)*x23*x27 + x7*x27 - (x0*x0)*x2*x3 - x0*x3
        x91 = -(x7*x7)*x23*x27 - x7*x27 - x28*x90 - x64*x89
        x92 = if_positive(x16, x88, x91)
        x93 = if_positive(x21, x87, x92)
        s7 += x22*weight
        s8 += x32*weight
        s9 += x40*weight
        s10 += x46*weight
        s11 += x51*weight
        s12 += x59*weight
        s13 += x68*weight
        s14 += x75*weight
        s15 += x82*weight
        s16 += x93*weight

    c10 = s2*shape
    c11 = c6*c10
    c12 = (c6*c6)
    out[0] = total(-s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-c10*c12 - c12*s4*(shape*shape) + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 + s3)  # d / d log_shape
    out[7] = total(s14)  # d2 / d log_shape d rate_lower
    out[8] = total(-c6*s5*shape + c11 + s15)  # d2 / d log_shape d rate_upper
    out[9] = total(s16 + s3 - s6)  # d2 / d log_shape d log_shape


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
        x0 = shape*u
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = x2*shape
        x4 = -x0*x2
        save(out, i, rows, -x1)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x3)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x4)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x1 + log_shape + shape*u - u)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x3 + shape - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x4 + shape*u + 1)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        shape = exp(log_shape)
        x1 = (1/shape)
        x2 = x1*(x0 + hazard)
        x3 = exp(x2)
        save(out, i, rows, x3)  # exposure
