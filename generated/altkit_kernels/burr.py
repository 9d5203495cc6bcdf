# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, expit, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'burr'
FORMULA = 'S = ((t/scale)**shape + 1)**(-alpha)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('weibull', 1, 0)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('shape', 0.0, inf, 0.0),
    ('alpha', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('shape', 0.0, inf, 2),
    ('alpha', 0.0, inf, 3),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = -shape*u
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
        x0 = -shape*u
        x2 = softplus(-x0)
        x4 = expit(-x0)
        x3 = expit(x0)
        x6 = x4*weight
        x9 = x0*x6
        x10 = x3*x6
        s11 += x2*weight
        s12 += x6
        s13 += x9
        s14 += x10
        s15 += x3*x9
        s16 += (x0*x0)*x10

    alpha = exp(log_alpha)
    c0 = alpha*s11 + alpha*s2
    c1 = s3*shape
    c2 = alpha*shape
    c3 = c2*s12 + c2*s4
    c4 = -(shape*shape)
    c5 = alpha + 1
    c6 = alpha*s13 + alpha*s7
    out[0] = total(-c0 + s0*(log_alpha + log_shape) - s1 - s5)  # value
    out[1] = total(-c1 + c3)  # d / d eta
    out[2] = total(c4*c5*s8 + c4*alpha*s14)  # d2 / d eta d eta
    out[6] = total(c6 + s0 - s6)  # d / d log_shape
    out[7] = total(-c2*s15 - c1 - c5*s9*shape + alpha*s12*shape + alpha*s4*shape)  # d2 / d log_shape d eta
    out[9] = total(-c5*s10 + alpha*s13 - alpha*s16 + alpha*s7 - s6)  # d2 / d log_shape d log_shape
    out[10] = total(-c0 + s0)  # d / d log_alpha
    out[11] = total(c3)  # d2 / d log_alpha d eta
    out[13] = total(c6)  # d2 / d log_alpha d log_shape
    out[14] = total(-c0)  # d2 / d log_alpha d log_alpha


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        u = log(exposure)
        x0 = -shape*u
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
        x0 = -shape*u
        x2 = softplus(-x0)
        x5 = expit(-x0)
        x3 = (1/exposure)
        x4 = expit(x0)
        x17 = x5*weight
        x18 = x0*x17
        x19 = (x3*x3)*x17
        x20 = x3*x17
        x21 = x4*x19
        x13 = (t*t)
        x22 = x4*x3*x18
        s27 += x2*weight
        s28 += x18
        s29 += x19
        s30 += x20
        s31 += (x0*x0)*x4*x17
        s32 += x21
        s33 += x19*t
        s34 += x13*x19
        s35 += x20*t
        s36 += x22
        s37 += x21*t
        s38 += x13*x21
        s39 += x22*t

    alpha = exp(log_alpha)
    c0 = alpha*s2 + alpha*s27
    c1 = -rate*shape
    c2 = -c1*s19
    c3 = -c1*alpha
    c4 = c3*s22
    c5 = c3*s35
    c6 = c4 + c5
    c7 = -c2 + c6 + rate*s14
    c8 = (rate*rate)
    c9 = -(shape*shape)
    c10 = -c9*alpha
    c11 = alpha + 1
    c12 = -c9*c11
    c13 = alpha*shape
    c14 = c13*s11
    c15 = c13*s30
    c16 = c14 + c15
    c17 = alpha*s28 + alpha*s7
    out[0] = total(-c0 + s0*(-eta + log_alpha + log_shape) - s1 - s5)  # value
    out[1] = total(c7 - s0)  # d / d eta
    out[2] = total(-c7 - c8*c10*s38 - c8*c12*s25 + c8*alpha*s21*shape + c8*alpha*s34*shape + c8*s13 - c8*s18*shape)  # d2 / d eta d eta
    out[3] = total(-c16 - s4 + s9*shape)  # d / d before
    out[4] = total(-c9*c11*rate*s24 - c9*alpha*rate*s37 - c3*s20 - c3*s33 - rate*s12 + rate*s17*shape)  # d2 / d before d eta
    out[5] = total(c13*s10 + c13*s29 - c10*s32 - c12*s16 + s3 - s8*shape)  # d2 / d before d before
    out[6] = total(c17 + s0 - s6)  # d / d log_shape
    out[7] = total(c1*c11*s26 - c2 - c3*s39 + c4 + c5)  # d2 / d log_shape d eta
    out[8] = total(c13*s36 + c11*s23*shape - c14 - c15 + s9*shape)  # d2 / d log_shape d before
    out[9] = total(-c11*s15 + alpha*s28 - alpha*s31 + alpha*s7 - s6)  # d2 / d log_shape d log_shape
    out[10] = total(-c0 + s0)  # d / d log_alpha
    out[11] = total(c6)  # d2 / d log_alpha d eta
    out[12] = total(-c16)  # d2 / d log_alpha d before
    out[13] = total(c17)  # d2 / d log_alpha d log_shape
    out[14] = total(-c0)  # d2 / d log_alpha d log_alpha


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    alpha = splat(local[13])  # exp(log_alpha)
    c1 = (1/rate_upper)
    c2 = -c1*alpha*shape
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -c4*alpha*shape
    c6 = (c4*c4)*alpha*shape
    c7 = -(c4*c4)*alpha*(shape*shape)
    c8 = c4*shape
    c9 = -(c1*c1)*alpha*shape
    c10 = c1*shape
    c11 = (c1*c1)*alpha*(shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        x4 = odds(x2)
        x5 = expit(x0)
        x6 = x5*x4*c2*(x4 + 1)
        x7 = -x0*x5*x4*alpha*(x4 + 1)
        x8 = x2*x4*(x4 + 1)
        x9 = expit(-x0)
        x10 = x2*weight
        x11 = x5*weight
        x12 = x4*x11
        x13 = x6*x11
        x14 = x0*x12
        x15 = x9*x12
        s0 += weight
        s1 += x3*weight
        s2 += x4*x10
        s3 += x6*x10
        s4 += x7*x10
        s5 += x8*x10
        s6 += x12
        s7 += x13
        s8 += x14
        s9 += x0*x13
        s10 += x0*x7*x11
        s11 += x15
        s12 += x9*x14
        s13 += (x0*x0)*x15

    s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        u_lower = c3 + log_t
        x16 = shape*u_lower
        x17 = softplus(x16)
        x18 = -x17*alpha
        x19 = log1mexp(x18)
        x20 = x19 - x3
        x21 = log1mexp(x20)
        x22 = x3 + x21
        x23 = x17*alpha - x1*alpha
        x24 = log1mexp(x23)
        x25 = -x17*alpha + x24
        x26 = by_tail(x2, x22, x25)
        x27 = expit(x16)
        x28 = odds(x18)
        x29 = odds(x20)
        x30 = x27*x28*x29*c5
        x31 = odds(x23)
        x32 = x27*x31*c5 + x27*c5
        x33 = by_tail(x2, x30, x32)
        x34 = expit(-x16)
        x35 = x27*x28*c5*(x28 + 1)
        x36 = -x27*x28*x29*c5*(x29 + 1)
        x37 = x27*x28*x29*x34*c7 + x27*x28*x29*c6 + x27*x28*x36*c5 + x27*x29*x35*c5
        x38 = -x27*x31*c5*(x31 + 1)
        x39 = x27*x34*c8*(x31*c5 + c5) + x27*x31*c6 + x27*x38*c5 + x27*c6
        x40 = by_tail(x2, x37, x39)
        x5 = expit(x0)
        x4 = odds(x2)
        x41 = -x5*x4*x29*c2 - x5*x4*c2
        x42 = -x5*x31*c2
        x43 = by_tail(x2, x41, x42)
        x44 = -x5*x4*x36*c2
        x45 = -x5*x38*c2
        x46 = by_tail(x2, x44, x45)
        x9 = expit(-x0)
        x6 = x5*x4*c2*(x4 + 1)
        x47 = x5*x4*x29*c2*(x29 + 1)
        x48 = x5*x4*x29*c9 - x5*x4*x47*c2 + x5*x4*c9 + x5*x9*c10*(-x4*x29*c2 - x4*c2) + x6*(-x5*x29*c2 - x5*c2)
        x49 = x5*x31*c2*(x31 + 1)
        x50 = x5*x9*x31*c11 + x5*x31*c9 - x5*x49*c2
        x51 = by_tail(x2, x48, x50)
        x52 = x16*x27*x28*alpha - x0*x5*x4*alpha
        x53 = x0*x5*x4*alpha - x29*x52
        x54 = x16*x27*alpha - x0*x5*alpha
        x55 = -x16*x27*alpha - x31*x54
        x56 = by_tail(x2, x53, x55)
        x57 = -x16*x27*x28*x34*c5 + x16*x27*x35*alpha - x27*x28*c5
        x58 = -x29*x57 - x36*x52
        x59 = -x16*x27*x34*c5 - x27*c5
        x60 = x16*x27*x34*c5 + x27*c5 - x31*x59 - x38*x54
        x61 = by_tail(x2, x58, x60)
        x62 = x0*x5*x4*x9*c2 - x0*x5*x6*alpha + x5*x4*c2
        x63 = -x0*x5*x4*x9*c2 + x0*x5*x6*alpha - x5*x4*c2 - x29*x62 - x47*x52
        x64 = x0*x5*x9*c2 + x5*c2
        x65 = -x31*x64 - x49*x54
        x66 = by_tail(x2, x63, x65)
        x7 = -x0*x5*x4*alpha*(x4 + 1)
        x67 = x29*x52*(x29 + 1)
        x68 = -x16*x27*x28*alpha*(x28 + 1)
        x69 = (x16*x16)*x27*x28*x34*alpha + x16*x27*x28*alpha + x16*x27*x68*alpha - (x0*x0)*x5*x4*x9*alpha - x0*x5*x4*alpha - x0*x5*x7*alpha
        x70 = (x0*x0)*x5*x4*x9*alpha + x0*x5*x4*alpha + x0*x5*x7*alpha - x29*x69 - x52*x67
        x71 = x31*x54*(x31 + 1)
        x72 = (x16*x16)*x27*x34*alpha + x16*x27*alpha - (x0*x0)*x5*x9*alpha - x0*x5*alpha
        x73 = -(x16*x16)*x27*x34*alpha - x16*x27*alpha - x31*x72 - x54*x71
        x74 = by_tail(x2, x70, x73)
        x75 = -x18*x28 + x2*x4
        x76 = -x2*x4 - x29*x75
        x77 = alpha*(x17 - x1)
        x78 = -x17*alpha - x31*x77
        x79 = by_tail(x2, x76, x78)
        x80 = -x18*x35 - x27*x28*c5
        x81 = -x29*x80 - x36*x75
        x82 = x27*x31*c5 + x27*c5 - x38*x77
        x83 = by_tail(x2, x81, x82)
        x84 = x2*x6 + x5*x4*c2
        x85 = -x2*x6 - x5*x4*c2 - x29*x84 - x47*x75
        x86 = -x5*x31*c2 - x49*x77
        x87 = by_tail(x2, x85, x86)
        x88 = x16*x27*x28*alpha - x0*x5*x4*alpha - x18*x68 + x2*x7
        x89 = x0*x5*x4*alpha - x2*x7 - x29*x88 - x67*x75
        x90 = -x16*x27*alpha - x31*x54 - x71*x77
        x91 = by_tail(x2, x89, x90)
        x8 = x2*x4*(x4 + 1)
        x92 = x29*x75*(x29 + 1)
        x93 = x18*x28*(x28 + 1)
        x94 = -x18*x28 - x18*x93 + x2*x4 + x2*x8
        x95 = -x2*x4 - x2*x8 - x29*x94 - x75*x92
        x96 = x31*x77*(x31 + 1)
        x97 = -x17*alpha - x31*x77 - x77*x96
        x98 = by_tail(x2, x95, x97)
        s14 += x26*weight
        s15 += x33*weight
        s16 += x40*weight
        s17 += x43*weight
        s18 += x46*weight
        s19 += x51*weight
        s20 += x56*weight
        s21 += x61*weight
        s22 += x66*weight
        s23 += x74*weight
        s24 += x79*weight
        s25 += x83*weight
        s26 += x87*weight
        s27 += x91*weight
        s28 += x98*weight

    c12 = -c2*s6
    c13 = (c1*c1)*alpha
    c14 = alpha*s8
    out[0] = total(s1 + s14)  # value
    out[1] = total(s15)  # d / d rate_lower
    out[2] = total(s16)  # d2 / d rate_lower d rate_lower
    out[3] = total(c12 + s17)  # d / d rate_upper
    out[4] = total(s18)  # d2 / d rate_upper d rate_lower
    out[5] = total(-c2*s7 + c13*s11*(shape*shape) - c13*s6*shape + s19)  # d2 / d rate_upper d rate_upper
    out[6] = total(c14 + s20)  # d / d log_shape
    out[7] = total(s21)  # d2 / d log_shape d rate_lower
    out[8] = total(-c2*s12 + c12 + alpha*s9 + s22)  # d2 / d log_shape d rate_upper
    out[9] = total(c14 + alpha*s10 + alpha*s13 + s23)  # d2 / d log_shape d log_shape
    out[10] = total(-s2 + s24)  # d / d log_alpha
    out[11] = total(s25)  # d2 / d log_alpha d rate_lower
    out[12] = total(c12 + s26 - s3)  # d2 / d log_alpha d rate_upper
    out[13] = total(c14 + s27 - s4)  # d2 / d log_alpha d log_shape
    out[14] = total(-s2 + s28 - s5)  # d2 / d log_alpha d log_alpha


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
        log_alpha = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = shape*u
        x1 = softplus(x0)
        alpha = exp(log_alpha)
        x2 = expit(x0)
        x3 = softplus(-x0)
        x4 = expit(-x0)
        x5 = -x1*alpha
        x6 = x2*alpha
        save(out, i, rows, x5)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x6*shape)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x0*x6)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, x5)  # d log survival / d log_alpha
        save(out, 4 * stride + i, 4 * stride + rows, -x3 + log_alpha + log_shape - u)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, x4*shape - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, x0*x4 + 1)  # d log hazard / d log_shape
        save(out, 7 * stride + i, 7 * stride + rows, 1)  # d log hazard / d log_alpha


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_alpha = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        alpha = exp(log_alpha)
        x0 = (1/alpha)
        x1 = -x0*hazard
        x2 = log1mexp(x1)
        shape = exp(log_shape)
        x3 = (1/shape)
        x4 = x3*(x2 + x0*hazard)
        x5 = exp(x4)
        save(out, i, rows, x5)  # exposure
