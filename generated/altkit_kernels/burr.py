# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_kernels.functions import exp, expit, log, log1mexp, odds, softplus
from altkit_kernels.jit import columns, sums
from altkit_kernels.lanes import WIDTH, load, save, splat, total

NAME = 'burr'
FORMULA = 'S = ((t/scale)**shape + 1)**(-alpha)'
LOCATION = 0  # the local scalar that shifts log life
LIMIT = ('weibull', 1, 0)  # module, the way the last shape runs, the local that runs with it
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('shape', 0.0, inf, 0.0),
    ('alpha', 0.0, inf, 0.0),
)
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('shape', 0.0, inf, 2),
    ('alpha', 0.0, inf, 3),
)


@sums
def first_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
    shape = exp(log_shape)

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
def later_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
    shape = exp(log_shape)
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
def inspected(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
    shape = exp(log_shape)
    c0 = log(rate_upper)
    alpha = exp(log_alpha)
    c1 = (1/rate_upper)
    c2 = -c1*alpha*shape
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = c4*alpha*shape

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

    s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c3 + log_t
        x16 = shape*u_lower
        x17 = softplus(x16)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(x0)
        x18 = x17*alpha - x1*alpha
        x19 = log1mexp(x18)
        x20 = expit(x16)
        x5 = expit(x0)
        x21 = odds(x18)
        x22 = x20*x21*c5*(x21 + 1)
        x23 = x5*x21*c2*(x21 + 1)
        x24 = expit(-x16)
        x25 = x16*x20*alpha - x0*x5*alpha
        x26 = x16*x20*x24*c5 + x20*c5
        x9 = expit(-x0)
        x27 = x0*x5*x9*c2 + x5*c2
        x28 = (x16*x16)*x20*x24*alpha + x16*x20*alpha - (x0*x0)*x5*x9*alpha - x0*x5*alpha
        x29 = alpha*(x17 - x1)
        x30 = x21*x25*(x21 + 1)
        x31 = x21*x29*(x21 + 1)
        x32 = x20*weight
        x33 = x16*x32
        x11 = x5*weight
        x34 = x21*x11
        x35 = x21*x32
        x36 = x24*x32
        x37 = x21*weight
        x38 = x22*weight
        x39 = x23*weight
        x40 = x30*weight
        s14 += x17*weight
        s15 += x19*weight
        s16 += x32
        s17 += x33
        s18 += x34
        s19 += x22*x11
        s20 += x23*x11
        s21 += x35
        s22 += x36
        s23 += x22*x32
        s24 += x25*x37
        s25 += x26*x37
        s26 += x27*x37
        s27 += x28*x37
        s28 += x29*x37
        s29 += x25*x38
        s30 += x29*x38
        s31 += x25*x39
        s32 += x29*x39
        s33 += x25*x40
        s34 += x29*x40
        s35 += x29*x31*weight
        s36 += x24*x33
        s37 += (x16*x16)*x36
        s38 += x9*x34
        s39 += x24*x35

    c6 = alpha*s14
    c7 = alpha*shape
    c8 = c4*c7
    c9 = c8*s16
    c10 = c8*s21 + c9
    c11 = (c4*c4)
    c12 = alpha*(shape*shape)
    c13 = c11*c12
    c14 = c1*c7
    c15 = c14*s6
    c16 = c14*s18 + c15
    c17 = (c1*c1)
    c18 = c7*c17
    c19 = c12*c17
    c20 = alpha*s17 - alpha*s8
    c21 = c20 + s24
    c22 = c6 + s2 + s28
    out[0] = total(-c6 + s1 + s15)  # value
    out[1] = total(-c10)  # d / d rate_lower
    out[2] = total(-c8*s23 + c11*alpha*s16*shape + c11*alpha*s21*shape - c13*s22 - c13*s39)  # d2 / d rate_lower d rate_lower
    out[3] = total(c16)  # d / d rate_upper
    out[4] = total(c14*s19)  # d2 / d rate_upper d rate_lower
    out[5] = total(c14*s20 + c14*s7 - c18*s18 - c18*s6 + c19*s11 + c19*s38)  # d2 / d rate_upper d rate_upper
    out[6] = total(-c21)  # d / d log_shape
    out[7] = total(-c8*s36 - c9 - s25 - s29)  # d2 / d log_shape d rate_lower
    out[8] = total(c14*s12 + c15 + alpha*s9 - s26 - s31)  # d2 / d log_shape d rate_upper
    out[9] = total(-c20 + alpha*s10 + alpha*s13 - alpha*s37 - s27 - s33)  # d2 / d log_shape d log_shape
    out[10] = total(-c22)  # d / d log_alpha
    out[11] = total(-c10 - s30)  # d2 / d log_alpha d rate_lower
    out[12] = total(c16 - s3 - s32)  # d2 / d log_alpha d rate_upper
    out[13] = total(-c21 - s34 - s4)  # d2 / d log_alpha d log_shape
    out[14] = total(-c22 - s35 - s5)  # d2 / d log_alpha d log_alpha


@columns
def standardised(given: Any, rows: int, stride: int, out: Any) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        save(out, i, rows, shape*u)  # z


@columns
def curve(given: Any, rows: int, stride: int, out: Any) -> None:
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
def quantile(given: Any, rows: int, stride: int, out: Any) -> None:
    """The exposure at a cumulative hazard."""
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
