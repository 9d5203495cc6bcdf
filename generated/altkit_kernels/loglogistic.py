# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, expit, log, log1mexp, odds, softplus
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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = softplus(x0)
        x2 = softplus(-x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x6 = x4*weight
        x7 = x0*x5
        x8 = x4*x5
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x5
        s4 += x6
        s5 += log_t*weight
        s6 += x7
        s7 += x0*x6
        s8 += x8
        s9 += x4*x7
        s10 += (x0*x0)*x8

    s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = softplus(x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x7 = x0*x5
        x8 = x4*x5
        s11 += x1*weight
        s12 += x5
        s13 += x7
        s14 += x8
        s15 += x4*x7
        s16 += (x0*x0)*x8

    c0 = s12*shape + s3*shape - s4*shape
    c1 = -(shape*shape)
    out[0] = total(log_shape*s0 - s1 - s11 - s2 - s5)  # value
    out[1] = total(c0)  # d / d eta
    out[2] = total(c1*s14 + 2*c1*s8)  # d2 / d eta d eta
    out[6] = total(s0 - s13 - s6 + s7)  # d / d log_shape
    out[7] = total(c0 + s15*shape + 2*s9*shape)  # d2 / d log_shape d eta
    out[9] = total(-2*s10 - s13 - s16 - s6 + s7)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        u = log(exposure)
        x0 = shape*u
        x1 = softplus(x0)
        x2 = softplus(-x0)
        x3 = (1/exposure)
        x4 = expit(x0)
        x5 = expit(-x0)
        x6 = (x3*x3)*weight
        x7 = x3*weight
        x8 = x0*weight
        x9 = x4*x6
        x10 = x4*x7
        x11 = x5*x6
        x12 = x5*x7
        x13 = (t*t)
        x14 = x5*x9
        x15 = x10*t
        x16 = x0*x5
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x6
        s4 += x7
        s5 += u*weight
        s6 += x4*x8
        s7 += x5*x8
        s8 += x9
        s9 += x10
        s10 += x11
        s11 += x12
        s12 += x6*t
        s13 += x6*x13
        s14 += x7*t
        s15 += (x0*x0)*x4*x5*weight
        s16 += x14
        s17 += x9*t
        s18 += x9*x13
        s19 += x15
        s20 += x11*t
        s21 += x11*x13
        s22 += x12*t
        s23 += x10*x16
        s24 += x14*t
        s25 += x13*x14
        s26 += x15*x16

    s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        u = log(exposure)
        x0 = shape*u
        x1 = softplus(x0)
        x4 = expit(x0)
        x3 = (1/exposure)
        x5 = expit(-x0)
        x17 = x4*weight
        x18 = x0*x17
        x19 = (x3*x3)*x17
        x20 = x3*x17
        x21 = x5*x19
        x13 = (t*t)
        x22 = x5*x3*x18
        s27 += x1*weight
        s28 += x18
        s29 += x19
        s30 += x20
        s31 += (x0*x0)*x5*x17
        s32 += x21
        s33 += x19*t
        s34 += x13*x19
        s35 += x20*t
        s36 += x22
        s37 += x21*t
        s38 += x13*x21
        s39 += x22*t

    c0 = rate*shape
    c1 = c0*s19 - c0*s22 + c0*s35
    c2 = c1 + rate*s14
    c3 = (rate*rate)
    c4 = -(shape*shape)
    c5 = -c4*c3
    c6 = -s11*shape + s30*shape + s9*shape
    out[0] = total(s0*(-eta + log_shape) - s1 - s2 - s27 - s5)  # value
    out[1] = total(c2 - s0)  # d / d eta
    out[2] = total(-c2 + c3*s13 + c3*s18*shape - c3*s21*shape + c3*s34*shape - 2*c5*s25 - c5*s38)  # d2 / d eta d eta
    out[3] = total(-c6 - s4)  # d / d before
    out[4] = total(-c0*s17 - c0*s33 - 2*c4*rate*s24 - c4*rate*s37 - rate*s12 + rate*s20*shape)  # d2 / d before d eta
    out[5] = total(2*c4*s16 + c4*s32 - s10*shape + s29*shape + s3 + s8*shape)  # d2 / d before d before
    out[6] = total(s0 - s28 - s6 + s7)  # d / d log_shape
    out[7] = total(2*c0*s26 + c0*s39 + c1)  # d2 / d log_shape d eta
    out[8] = total(-c6 - 2*s23*shape - s36*shape)  # d2 / d log_shape d before
    out[9] = total(-2*s15 - s28 - s31 - s6 + s7)  # d2 / d log_shape d log_shape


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
        x7 = softplus(x0)
        x1 = softplus(-x0)
        u_lower = c1 + log_t
        x8 = shape*u_lower
        x9 = softplus(-x8)
        x10 = -x9 + x1
        x11 = log1mexp(x10)
        x12 = -x1 + x11
        x13 = softplus(x8)
        x14 = x13 - x7
        x15 = log1mexp(x14)
        x16 = -x13 + x15
        x17 = by_tail(-x7, x12, x16)
        x18 = expit(-x8)
        x19 = odds(x10)
        x20 = x18*x19*c3
        x21 = expit(x8)
        x22 = odds(x14)
        x23 = x21*x22*c3 + x21*c3
        x24 = by_tail(-x7, x20, x23)
        x25 = -x18*x19*c3*(x19 + 1)
        x26 = x18*x19*x21*c5 + x18*x19*c4 + x18*x25*c3
        x27 = -x21*x22*c3*(x22 + 1)
        x28 = -x18*x21*c3*(x22*c3 + c3) + x21*x22*c4 + x21*x27*c3 + x21*c4
        x29 = by_tail(-x7, x26, x28)
        x2 = expit(-x0)
        x30 = x2*x19*c7 + x2*c7
        x3 = expit(x0)
        x31 = x3*x22*c7
        x32 = by_tail(-x7, x30, x31)
        x33 = x2*x25*c7
        x34 = x3*x27*c7
        x35 = by_tail(-x7, x33, x34)
        x36 = -x2*x19*c7*(x19 + 1)
        x37 = -x2*x3*c7*(x19*c7 + c7) + x2*x19*c8 + x2*x36*c7 + x2*c8
        x38 = -x3*x22*c7*(x22 + 1)
        x39 = -x2*x3*x22*c9 + x3*x22*c8 + x3*x38*c7
        x40 = by_tail(-x7, x37, x39)
        x41 = x8*x18 - x0*x2
        x42 = x0*x2 - x19*x41
        x43 = x8*x21 - x0*x3
        x44 = -x8*x21 - x22*x43
        x45 = by_tail(-x7, x42, x44)
        x46 = x8*x18*x21*c3 - x18*c3
        x47 = -x19*x46 - x25*x41
        x48 = -x8*x18*x21*c3 - x21*c3
        x49 = x8*x18*x21*c3 + x21*c3 - x22*x48 - x27*x43
        x50 = by_tail(-x7, x47, x49)
        x51 = x0*x2*x3*c7 - x2*c7
        x52 = -x0*x2*x3*c7 + x2*c7 - x19*x51 - x36*x41
        x53 = -x0*x2*x3*c7 - x3*c7
        x54 = -x22*x53 - x38*x43
        x55 = by_tail(-x7, x52, x54)
        x56 = x19*x41*(x19 + 1)
        x57 = -(x8*x8)*x18*x21 + x8*x18 + (x0*x0)*x2*x3 - x0*x2
        x58 = -(x0*x0)*x2*x3 + x0*x2 - x19*x57 - x41*x56
        x59 = x22*x43*(x22 + 1)
        x60 = (x8*x8)*x18*x21 + x8*x21 - (x0*x0)*x2*x3 - x0*x3
        x61 = -(x8*x8)*x18*x21 - x8*x21 - x22*x60 - x43*x59
        x62 = by_tail(-x7, x58, x61)
        s7 += x17*weight
        s8 += x24*weight
        s9 += x29*weight
        s10 += x32*weight
        s11 += x35*weight
        s12 += x40*weight
        s13 += x45*weight
        s14 += x50*weight
        s15 += x55*weight
        s16 += x62*weight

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
        x3 = softplus(-x0)
        x4 = expit(-x0)
        save(out, i, rows, -x1)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x2*shape)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x0*x2)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x3 + log_shape - u)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x4*shape - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x0*x4 + 1)  # d log hazard / d log_shape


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
