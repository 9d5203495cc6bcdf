# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf, nan
from typing import Any

from altkit_lanes.functions import (
    exp,
    expit,
    if_positive,
    log,
    log1mexp,
    log_sev,
    odds,
    sev_slope,
    softplus,
)
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, fabs, load, save, splat, total, where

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

    alpha = exp(log_alpha)
    c0 = alpha*s9
    c1 = -s4*shape
    c2 = -alpha - 1
    c3 = -c2*s1
    c4 = log_alpha + log_shape
    c5 = alpha*shape
    c6 = c5*s10
    c7 = -c2*shape
    c8 = c6 + c7*s2 - s0*shape
    c9 = (shape*shape)
    c10 = alpha*s11
    c11 = -c2*s5 + c1 + c10
    c12 = c0 + alpha*s1
    out[0] = total(c4*s0 - c0 - c1 - c3 - s3)  # value
    out[1] = total(c8)  # d / d eta
    out[2] = total(c2*c9*s6 - c9*alpha*s12)  # d2 / d eta d eta
    out[6] = total(-c11 + s0)  # d / d log_shape
    out[7] = total(c5*s13 + c7*s7 + c8)  # d2 / d log_shape d eta
    out[9] = total(c2*s8 - c11 - alpha*s14)  # d2 / d log_shape d log_shape
    out[10] = total(-c12 + s0)  # d / d log_alpha
    out[11] = total(c5*s2 + c6)  # d2 / d log_alpha d eta
    out[13] = total(-c10 - alpha*s5)  # d2 / d log_alpha d log_shape
    out[14] = total(-c12)  # d2 / d log_alpha d log_alpha
    lost = total(fabs(-c0) + fabs(-c3) + fabs(-s3) + fabs(c4*s0) + fabs(s4*shape)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    log_alpha = splat(local[3])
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

    alpha = exp(log_alpha)
    c0 = alpha*s20
    c1 = -alpha - 1
    c2 = -c1*s1
    c3 = -shape + 1
    c4 = -eta + log_alpha + log_shape
    c5 = rate*s10
    c6 = -alpha*shape
    c7 = -c6*rate
    c8 = c7*s28
    c9 = -c1*shape
    c10 = c9*rate
    c11 = c10*s15
    c12 = c8 + c11
    c13 = (rate*rate)
    c14 = (shape*shape)
    c15 = c14*alpha
    c16 = -c1*c14
    c17 = -c6*s23
    c18 = c9*s7 + c17
    c19 = alpha*s21
    c20 = -c1*s5 + c19 - s4*shape
    c21 = c0 + alpha*s1
    out[0] = total(c4*s0 - c3*s4 - c0 - c2)  # value
    out[1] = total(c3*c5 + c12 - s0)  # d / d eta
    out[2] = total(-c3*c5 + c3*c13*s9 - c6*c13*s27 - c8 + c9*c13*s14 - c11 - c13*c15*s31 - c13*c16*s18)  # d2 / d eta d eta
    out[3] = total(-c3*s3 - c18)  # d / d before
    out[4] = total(-c3*rate*s8 - c7*s26 - c10*s13 + c15*rate*s30 + c16*rate*s17)  # d2 / d before d eta
    out[5] = total(c3*s2 - c6*s22 + c9*s6 - c15*s25 - c16*s12)  # d2 / d before d before
    out[6] = total(-c20 + s0)  # d / d log_shape
    out[7] = total(-c5*shape + c7*s32 + c10*s19 + c12)  # d2 / d log_shape d eta
    out[8] = total(c6*s29 - c9*s16 - c18 + s3*shape)  # d2 / d log_shape d before
    out[9] = total(c1*s11 - c20 - alpha*s24)  # d2 / d log_shape d log_shape
    out[10] = total(-c21 + s0)  # d / d log_alpha
    out[11] = total(c7*s15 + c8)  # d2 / d log_alpha d eta
    out[12] = total(c6*s7 - c17)  # d2 / d log_alpha d before
    out[13] = total(-c19 - alpha*s5)  # d2 / d log_alpha d log_shape
    out[14] = total(-c21)  # d2 / d log_alpha d log_alpha
    lost = total(fabs(-c0) + fabs(-c2) + fabs(c4*s0) + fabs(-c3*s4)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_alpha = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*shape
    c3 = -(c1*c1)*shape
    c4 = -(c1*c1)*(shape*shape)
    c5 = log(rate_lower)
    alpha = splat(local[13])  # exp(log_alpha)
    c6 = (1/rate_lower)
    c7 = c6*shape
    c8 = -c6*alpha*shape
    c9 = -(c6*c6)*shape
    c10 = -(c6*c6)*(shape*shape)
    c11 = (c6*c6)*alpha*shape
    c12 = -(c6*c6)*alpha*(shape*shape)
    c13 = c1*alpha*shape
    c14 = -(c1*c1)*alpha*shape
    c15 = (c1*c1)*alpha*(shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(-x0)
        x2 = softplus(x0)
        x3 = log(x2)
        x4 = -x1 + 37
        x5 = if_positive(x4, x3, -x1)
        x6 = x5 + log_alpha
        x7 = log_sev(x6)
        x8 = sev_slope(x6)
        x9 = expit(x0)
        x10 = (1/x2)
        x11 = x9*x10*c2
        x12 = expit(-x0)
        x13 = x12*c2
        x14 = if_positive(x4, x11, x13)
        x15 = exp(x6)
        x16 = -x6 + 7
        x17 = if_positive(x16, x15, 0)
        x18 = x14*x8*(-x8 - x17 + 1)
        x19 = x0*x9*x10
        x20 = x0*x12
        x21 = if_positive(x4, x19, x20)
        x22 = x8*x21*(-x8 - x17 + 1)
        x23 = x8*(-x8 - x17 + 1)
        x24 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x25 = x9*x12*c4 + x12*c3
        x26 = if_positive(x4, x24, x25)
        x27 = -x0*(x9*x9)*(x10*x10)*c2 + x0*x9*x12*x10*c2 + x9*x10*c2
        x28 = -x0*x9*x12*c2 + x12*c2
        x29 = if_positive(x4, x27, x28)
        x30 = -(x0*x0)*(x9*x9)*(x10*x10) + (x0*x0)*x9*x12*x10 + x0*x9*x10
        x31 = -(x0*x0)*x9*x12 + x0*x12
        x32 = if_positive(x4, x30, x31)
        x33 = x8*weight
        x34 = x18*weight
        x35 = x22*weight
        s0 += weight
        s1 += x7*weight
        s2 += x33
        s3 += x34
        s4 += x35
        s5 += x23*weight
        s6 += x14*x33
        s7 += x14*x34
        s8 += x26*x33
        s9 += x21*x33
        s10 += x29*x33
        s11 += x32*x33
        s12 += x21*x34
        s13 += x21*x35

    s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = softplus(-x0)
        x2 = softplus(x0)
        x3 = log(x2)
        x4 = -x1 + 37
        x5 = if_positive(x4, x3, -x1)
        x6 = x5 + log_alpha
        x7 = log_sev(x6)
        u_lower = c5 + log_t
        x36 = shape*u_lower
        x37 = softplus(-x36)
        x38 = softplus(x36)
        x39 = log(x38)
        x40 = -x37 + 37
        x41 = if_positive(x40, x39, -x37)
        x42 = x41 + log_alpha
        x43 = log_sev(x42)
        x44 = -x43 + x7 - 700
        x45 = x43 - x7
        x46 = log1mexp(x45)
        x47 = x7 + x46
        x48 = if_positive(x44, x7, x47)
        x49 = -x38*alpha + x2*alpha - 700
        x50 = -x38*alpha
        x51 = x38*alpha - x2*alpha
        x52 = log1mexp(x51)
        x53 = -x38*alpha + x52
        x54 = if_positive(x49, x50, x53)
        x55 = -x2*alpha + 0.6931471805599453
        x56 = if_positive(x55, x48, x54)
        x57 = expit(x36)
        x58 = (1/x38)
        x59 = x57*x58*c7
        x60 = expit(-x36)
        x61 = x60*c7
        x62 = if_positive(x40, x59, x61)
        x63 = sev_slope(x42)
        x64 = odds(x45)
        x65 = -x62*x63*x64
        x66 = if_positive(x44, 0, x65)
        x67 = odds(x51)
        x68 = x57*x67*c8 + x57*c8
        x69 = x57*c8
        x70 = if_positive(x49, x69, x68)
        x71 = if_positive(x55, x66, x70)
        x72 = (x57*x57)*(x58*x58)*c10 - x57*x60*x58*c10 + x57*x58*c9
        x73 = x57*x60*c10 + x60*c9
        x74 = if_positive(x40, x72, x73)
        x75 = exp(x42)
        x76 = -x42 + 7
        x77 = if_positive(x76, x75, 0)
        x78 = x62*x63*(-x63 - x77 + 1)
        x79 = x62*x63*x64*(x64 + 1)
        x80 = -x62*x63*x79 - x62*x64*x78 - x63*x64*x74
        x81 = if_positive(x44, 0, x80)
        x82 = x57*x60*c12 + x57*c11
        x83 = -x57*x67*c8*(x67 + 1)
        x84 = x57*x60*c7*(x67*c8 + c8) + x57*x67*c11 + x57*x83*c8 + x57*c11
        x85 = if_positive(x49, x82, x84)
        x86 = if_positive(x55, x81, x85)
        x9 = expit(x0)
        x10 = (1/x2)
        x11 = x9*x10*c2
        x12 = expit(-x0)
        x13 = x12*c2
        x14 = if_positive(x4, x11, x13)
        x8 = sev_slope(x6)
        x87 = x14*x8*x64 + x14*x8
        x88 = x14*x8
        x89 = if_positive(x44, x88, x87)
        x90 = x9*x67*c13
        x91 = if_positive(x49, 0, x90)
        x92 = if_positive(x55, x89, x91)
        x93 = x14*x8*x79
        x94 = if_positive(x44, 0, x93)
        x95 = x9*x83*c13
        x96 = if_positive(x49, 0, x95)
        x97 = if_positive(x55, x94, x96)
        x24 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x25 = x9*x12*c4 + x12*c3
        x26 = if_positive(x4, x24, x25)
        x15 = exp(x6)
        x16 = -x6 + 7
        x17 = if_positive(x16, x15, 0)
        x18 = x14*x8*(-x8 - x17 + 1)
        x98 = x14*x18 + x8*x26
        x99 = -x14*x8*x64*(x64 + 1)
        x100 = x14*x8*x99 + x26*(x8*x64 + x8) + x18*(x14*x64 + x14)
        x101 = if_positive(x44, x98, x100)
        x102 = -x9*x67*c13*(x67 + 1)
        x103 = x9*x12*x67*c15 + x9*x67*c14 + x9*x102*c13
        x104 = if_positive(x49, 0, x103)
        x105 = if_positive(x55, x101, x104)
        x19 = x0*x9*x10
        x20 = x0*x12
        x21 = if_positive(x4, x19, x20)
        x106 = x36*x57*x58
        x107 = x36*x60
        x108 = if_positive(x40, x106, x107)
        x109 = -x8*x21 + x63*x108
        x110 = x8*x21 - x64*x109
        x111 = x8*x21
        x112 = if_positive(x44, x111, x110)
        x113 = x36*x57*alpha - x0*x9*alpha
        x114 = -x36*x57*alpha - x67*x113
        x115 = -x36*x57*alpha
        x116 = if_positive(x49, x115, x114)
        x117 = if_positive(x55, x112, x116)
        x118 = -x36*(x57*x57)*(x58*x58)*c7 + x36*x57*x60*x58*c7 + x57*x58*c7
        x119 = -x36*x57*x60*c7 + x60*c7
        x120 = if_positive(x40, x118, x119)
        x121 = x63*x120 + x78*x108
        x122 = -x64*x121 - x79*x109
        x123 = if_positive(x44, 0, x122)
        x124 = x36*x57*x60*c8 + x57*c8
        x125 = x36*x57*x60*c8 + x57*c8 + x67*x124 - x83*x113
        x126 = if_positive(x49, x124, x125)
        x127 = if_positive(x55, x123, x126)
        x27 = -x0*(x9*x9)*(x10*x10)*c2 + x0*x9*x12*x10*c2 + x9*x10*c2
        x28 = -x0*x9*x12*c2 + x12*c2
        x29 = if_positive(x4, x27, x28)
        x128 = x8*x29 + x18*x21
        x129 = x8*x29 + x18*x21 + x64*x128 - x99*x109
        x130 = if_positive(x44, x128, x129)
        x131 = -x0*x9*x12*c13 - x9*c13
        x132 = -x67*x131 - x102*x113
        x133 = if_positive(x49, 0, x132)
        x134 = if_positive(x55, x130, x133)
        x22 = x8*x21*(-x8 - x17 + 1)
        x30 = -(x0*x0)*(x9*x9)*(x10*x10) + (x0*x0)*x9*x12*x10 + x0*x9*x10
        x31 = -(x0*x0)*x9*x12 + x0*x12
        x32 = if_positive(x4, x30, x31)
        x135 = x8*x32 + x21*x22
        x136 = x64*x109*(x64 + 1)
        x137 = x63*x108*(-x63 - x77 + 1)
        x138 = -(x36*x36)*(x57*x57)*(x58*x58) + (x36*x36)*x57*x60*x58 + x36*x57*x58
        x139 = -(x36*x36)*x57*x60 + x36*x60
        x140 = if_positive(x40, x138, x139)
        x141 = -x8*x32 - x21*x22 + x63*x140 + x108*x137
        x142 = x8*x32 + x21*x22 - x64*x141 - x109*x136
        x143 = if_positive(x44, x135, x142)
        x144 = -(x36*x36)*x57*x60*alpha - x36*x57*alpha
        x145 = x67*x113*(x67 + 1)
        x146 = (x36*x36)*x57*x60*alpha + x36*x57*alpha - (x0*x0)*x9*x12*alpha - x0*x9*alpha
        x147 = -(x36*x36)*x57*x60*alpha - x36*x57*alpha - x67*x146 - x113*x145
        x148 = if_positive(x49, x144, x147)
        x149 = if_positive(x55, x143, x148)
        x150 = -x8 + x63
        x151 = x8 - x64*x150
        x152 = if_positive(x44, x8, x151)
        x153 = alpha*(x38 - x2)
        x154 = -x38*alpha - x67*x153
        x155 = if_positive(x49, x50, x154)
        x156 = if_positive(x55, x152, x155)
        x157 = -x64*x78 - x79*x150
        x158 = if_positive(x44, 0, x157)
        x159 = x57*c8 + x67*x69 - x83*x153
        x160 = if_positive(x49, x69, x159)
        x161 = if_positive(x55, x158, x160)
        x162 = x18*x64 + x18 - x99*x150
        x163 = if_positive(x44, x18, x162)
        x164 = x9*x67*c13 - x102*x153
        x165 = if_positive(x49, 0, x164)
        x166 = if_positive(x55, x163, x165)
        x167 = -x22 + x137
        x168 = x22 - x64*x167 - x136*x150
        x169 = if_positive(x44, x22, x168)
        x170 = -x36*x57*alpha - x67*x113 - x145*x153
        x171 = if_positive(x49, x115, x170)
        x172 = if_positive(x55, x169, x171)
        x23 = x8*(-x8 - x17 + 1)
        x173 = x64*x150*(x64 + 1)
        x174 = x63*(-x63 - x77 + 1)
        x175 = -x23 + x174
        x176 = x23 - x64*x175 - x150*x173
        x177 = if_positive(x44, x23, x176)
        x178 = x67*x153*(x67 + 1)
        x179 = -x38*alpha - x67*x153 - x153*x178
        x180 = if_positive(x49, x50, x179)
        x181 = if_positive(x55, x177, x180)
        s14 += x56*weight
        s15 += x71*weight
        s16 += x86*weight
        s17 += x92*weight
        s18 += x97*weight
        s19 += x105*weight
        s20 += x117*weight
        s21 += x127*weight
        s22 += x134*weight
        s23 += x149*weight
        s24 += x156*weight
        s25 += x161*weight
        s26 += x166*weight
        s27 += x172*weight
        s28 += x181*weight

    out[0] = total(s1 + s14)  # value
    out[1] = total(s15)  # d / d rate_lower
    out[2] = total(s16)  # d2 / d rate_lower d rate_lower
    out[3] = total(s17 + s6)  # d / d rate_upper
    out[4] = total(s18)  # d2 / d rate_upper d rate_lower
    out[5] = total(s19 + s7 + s8)  # d2 / d rate_upper d rate_upper
    out[6] = total(s20 + s9)  # d / d log_shape
    out[7] = total(s21)  # d2 / d log_shape d rate_lower
    out[8] = total(s10 + s12 + s22)  # d2 / d log_shape d rate_upper
    out[9] = total(s11 + s13 + s23)  # d2 / d log_shape d log_shape
    out[10] = total(s2 + s24)  # d / d log_alpha
    out[11] = total(s25)  # d2 / d log_alpha d rate_lower
    out[12] = total(s26 + s3)  # d2 / d log_alpha d rate_upper
    out[13] = total(s27 + s4)  # d2 / d log_alpha d log_shape
    out[14] = total(s28 + s5)  # d2 / d log_alpha d log_alpha
    lost = total(fabs(s1) + fabs(s14)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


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
        x3 = -x1*alpha
        x4 = x2*shape
        x5 = x0*x2
        save(out, i, rows, x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4*alpha)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x5*alpha)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, x3)  # d log survival / d log_alpha
        save(out, 4 * stride + i, 4 * stride + rows, x0 - x1 + log_alpha + log_shape - u)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, -x4 + shape - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, x0 - x5 + 1)  # d log hazard / d log_shape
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
