# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import (
    exp,
    expit,
    if_positive,
    log,
    log1mexp,
    log_ndtr,
    logaddexp,
    mills,
    mills_gap,
    odds,
    root_step,
)
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, any_of, load, save, splat, sqrt, total

NAME = 'inverse_gaussian'
FORMULA = 'F = exp(2*shape)*erfc(sqrt(2)*sqrt(shape)*(sqrt(scale)/sqrt(t) + sqrt(t)/sqrt(scale))/2)/2 + erfc(sqrt(2)*sqrt(shape)*(sqrt(scale)/sqrt(t) - sqrt(t)/sqrt(scale))/2)/2'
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
    rate = exp(-eta)
    shape = splat(local[12])  # exp(log_shape)
    c0 = sqrt(shape)
    c1 = 2*shape
    c2 = -0.5*c0
    c3 = (1/c0)
    c4 = 0.5*c3*shape
    c5 = -0.25*c3*shape
    c6 = -0.25*(c3*c3*c3)*(shape*shape)

    s0 = s1 = s2 = s3 = s4 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = (1/exposure)
        u = -eta + log_t
        s0 += weight
        s1 += x0*weight
        s2 += exposure*weight
        s3 += log_t*weight
        s4 += u*weight

    s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x1 = sqrt(exposure)
        x2 = (1/x1)
        x3 = c0*(-x1 + x2)
        x4 = log_ndtr(x3)
        x5 = -c0*(x1 + x2)
        x6 = log_ndtr(x5)
        x7 = -x4 + x6 + c1
        x8 = log1mexp(x7)
        x9 = x2*c2*exposure*(-(x2*x2) - 1)
        x10 = mills(x3)
        x11 = -x2*c2*exposure*(-(x2*x2) - 1) - 0.5*x2*exposure*(-c0*(x2*x2*x2*x2)*exposure - (x2*x2)*c2*exposure*(-(x2*x2) - 1))
        x12 = c4*(-x1 + x2)
        x13 = x2*c5*exposure*(-(x2*x2) - 1)
        x14 = c4*(-x1 + x2) + c6*(-x1 + x2)
        x15 = -x2*c2*exposure*(-(x2*x2) + 1)
        x16 = mills(x5)
        x17 = -x9*x10 + x15*x16
        x18 = odds(x7)
        x19 = x17*x18*(x18 + 1)
        x20 = mills_gap(x3)
        x21 = x2*c2*exposure*(-(x2*x2) + 1) - 0.5*x2*exposure*(c0*(x2*x2*x2*x2)*exposure + (x2*x2)*c2*exposure*(-(x2*x2) + 1))
        x22 = mills_gap(x5)
        x23 = (x9*x9)*x10*x20 - x10*x11 - (x15*x15)*x16*x22 + x16*x21
        x24 = c4*(-x1 - x2)
        x25 = -x10*x12 + x16*x24 + c1
        x26 = x2*c5*exposure*((x2*x2) - 1)
        x27 = x9*x10*x20*x12 - x10*x13 - x15*x16*x22*x24 + x16*x26
        x28 = c4*(-x1 - x2) + c6*(-x1 - x2)
        x29 = x10*x20*(x12*x12) - x10*x14 - x16*x22*(x24*x24) + x16*x28 + c1
        x30 = x18*x25*(x18 + 1)
        x31 = x10*weight
        x32 = x9*x31
        x33 = x17*weight
        x34 = x18*weight
        x35 = x25*weight
        x36 = x20*x31
        s5 += x4*weight
        s6 += x8*weight
        s7 += x32
        s8 += x11*x31
        s9 += x12*x31
        s10 += x13*x31
        s11 += x14*x31
        s12 += x18*x33
        s13 += x19*x33
        s14 += x23*x34
        s15 += x25*x34
        s16 += x27*x34
        s17 += x29*x34
        s18 += x19*x35
        s19 += x30*x35
        s20 += (x9*x9)*x36
        s21 += (x12*x12)*x36
        s22 += x20*x12*x32

    c7 = -0.5*shape
    c8 = -c7*s2
    c9 = -c7*s1
    c10 = c8 + c9
    out[0] = total(-c10 + s0*(0.5*log_shape + shape - 0.9189385332046728) - s3 - 0.5*s4 + s5 + s6)  # value
    out[1] = total(c8 - c9 + 0.5*s0 - s12 + s7)  # d / d eta
    out[2] = total(-c10 - s13 - s14 - s20 + s8)  # d2 / d eta d eta
    out[6] = total(-c10 + s0*(shape + 0.5) - s15 + s9)  # d / d log_shape
    out[7] = total(c8 - c9 + s10 - s16 - s18 - s22)  # d2 / d log_shape d eta
    out[9] = total(-c10 + s0*shape + s11 - s17 - s19 - s21)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    rate = exp(-eta)
    shape = splat(local[12])  # exp(log_shape)
    c0 = sqrt(shape)
    c1 = 2*shape
    c2 = -0.5*c0*rate
    c3 = -c0*rate
    c4 = -0.5*rate
    c5 = 0.5*c0
    c6 = (1/c0)
    c7 = 0.5*c6*shape
    c8 = -0.25*c6*rate*shape
    c9 = 0.25*c6*shape
    c10 = -0.25*(c6*c6*c6)*(shape*shape)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        x1 = (x0*x0*x0)*weight
        x2 = (x0*x0)*weight
        x3 = x0*weight
        x4 = (t*t)
        s0 += weight
        s1 += x1
        s2 += x2
        s3 += x3
        s4 += exposure*weight
        s5 += t*weight
        s6 += u*weight
        s7 += x1*t
        s8 += x1*x4
        s9 += x2*t
        s10 += x2*x4
        s11 += x3*t

    s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = s43 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x5 = sqrt(exposure)
        x6 = (1/x5)
        x7 = c0*(-x5 + x6)
        x8 = log_ndtr(x7)
        x9 = -c0*(x5 + x6)
        x10 = log_ndtr(x9)
        x11 = -x8 + x10 + c1
        x12 = log1mexp(x11)
        x13 = x6*c2*t*(-(x6*x6) - 1)
        x14 = mills(x7)
        x15 = -x6*c2*t*(-(x6*x6) - 1) + x6*c4*t*((x6*x6*x6*x6)*c3*t - (x6*x6)*c2*t*(-(x6*x6) - 1))
        x16 = x6*c5*(-(x6*x6) - 1)
        x17 = x6*c4*t*(c0*(x6*x6*x6*x6) - (x6*x6)*c5*(-(x6*x6) - 1))
        x18 = 0.5*x6*(c0*(x6*x6*x6*x6) - (x6*x6)*c5*(-(x6*x6) - 1))
        x19 = c7*(-x5 + x6)
        x20 = x6*c8*t*(-(x6*x6) - 1)
        x21 = x6*c9*(-(x6*x6) - 1)
        x22 = c7*(-x5 + x6) + c10*(-x5 + x6)
        x23 = -x6*c2*t*(-(x6*x6) + 1)
        x24 = mills(x9)
        x25 = -x13*x14 + x23*x24
        x26 = odds(x11)
        x27 = x25*x26*(x26 + 1)
        x28 = mills_gap(x7)
        x29 = x6*c2*t*(-(x6*x6) + 1) + x6*c4*t*(-(x6*x6*x6*x6)*c3*t + (x6*x6)*c2*t*(-(x6*x6) + 1))
        x30 = mills_gap(x9)
        x31 = (x13*x13)*x14*x28 - x14*x15 - (x23*x23)*x24*x30 + x24*x29
        x32 = -x6*c5*(-(x6*x6) + 1)
        x33 = -x14*x16 + x24*x32
        x34 = x6*c4*t*(-c0*(x6*x6*x6*x6) + (x6*x6)*c5*(-(x6*x6) + 1))
        x35 = x13*x14*x28*x16 - x14*x17 - x23*x24*x30*x32 + x24*x34
        x36 = 0.5*x6*(-c0*(x6*x6*x6*x6) + (x6*x6)*c5*(-(x6*x6) + 1))
        x37 = x14*x28*(x16*x16) - x14*x18 - x24*x30*(x32*x32) + x24*x36
        x38 = c7*(-x5 - x6)
        x39 = -x14*x19 + x24*x38 + c1
        x40 = x6*c8*t*((x6*x6) - 1)
        x41 = x13*x14*x28*x19 - x14*x20 - x23*x24*x30*x38 + x24*x40
        x42 = x6*c9*((x6*x6) - 1)
        x43 = x14*x28*x16*x19 - x14*x21 - x24*x30*x32*x38 + x24*x42
        x44 = c7*(-x5 - x6) + c10*(-x5 - x6)
        x45 = x14*x28*(x19*x19) - x14*x22 - x24*x30*(x38*x38) + x24*x44 + c1
        x46 = x26*x33*(x26 + 1)
        x47 = x26*x39*(x26 + 1)
        x48 = x14*weight
        x49 = x13*x48
        x50 = x16*x48
        x51 = x25*weight
        x52 = x26*weight
        x53 = x27*weight
        x54 = x46*weight
        x55 = x28*x48
        x56 = x28*x49
        s12 += x8*weight
        s13 += x12*weight
        s14 += x49
        s15 += x15*x48
        s16 += x50
        s17 += x17*x48
        s18 += x18*x48
        s19 += x19*x48
        s20 += x20*x48
        s21 += x21*x48
        s22 += x22*x48
        s23 += x26*x51
        s24 += x27*x51
        s25 += x31*x52
        s26 += x33*x52
        s27 += x35*x52
        s28 += x37*x52
        s29 += x39*x52
        s30 += x41*x52
        s31 += x43*x52
        s32 += x45*x52
        s33 += x33*x53
        s34 += x39*x53
        s35 += x33*x54
        s36 += x39*x54
        s37 += x39*x47*weight
        s38 += (x13*x13)*x55
        s39 += (x16*x16)*x55
        s40 += (x19*x19)*x55
        s41 += x16*x56
        s42 += x19*x56
        s43 += x28*x19*x50

    c11 = -0.5*shape
    c12 = -c11*s3
    c13 = -c11*s4
    c14 = 1.5*rate
    c15 = -c11*rate
    c16 = c15*s5
    c17 = c15*s9
    c18 = c14*s11 + c16 - c17
    c19 = (rate*rate)
    c20 = 0.5*s0*shape - 0.5*s2*shape
    c21 = c12 + c13
    out[0] = total(-c12 - c13 + s0*(-eta + 0.5*log_shape + shape - 0.9189385332046728) + s12 + s13 - 1.5*s6)  # value
    out[1] = total(c18 - s0 + s14 - s23)  # d / d eta
    out[2] = total(-c18 + 1.5*c19*s10 - c19*s8*shape + s15 - s24 - s25 - s38)  # d2 / d eta d eta
    out[3] = total(-c20 + s16 - s26 - 1.5*s3)  # d / d before
    out[4] = total(-c14*s9 + rate*s7*shape + s17 - s27 - s33 - s41)  # d2 / d before d eta
    out[5] = total(-s1*shape + s18 + 1.5*s2 - s28 - s35 - s39)  # d2 / d before d before
    out[6] = total(-c21 + s0*(shape + 0.5) + s19 - s29)  # d / d log_shape
    out[7] = total(c16 - c17 + s20 - s30 - s34 - s42)  # d2 / d log_shape d eta
    out[8] = total(-c20 + s21 - s31 - s36 - s43)  # d2 / d log_shape d before
    out[9] = total(-c21 + s0*shape + s22 - s32 - s37 - s40)  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = sqrt(shape)
    c1 = log(rate_upper)
    c2 = 2*shape
    c3 = (1/rate_upper)
    c4 = 0.5*c0*c3
    c5 = c0*c3
    c6 = 0.5*c3
    c7 = (1/c0)
    c8 = 0.5*c7*shape
    c9 = 0.25*c3*c7*shape
    c10 = -0.25*(c7*c7*c7)*(shape*shape)
    c11 = log(rate_lower)
    c12 = (1/rate_lower)
    c13 = 0.5*c0*c12
    c14 = c0*c12
    c15 = 0.5*c12
    c16 = 0.25*c7*c12*shape

    s0 = s1 = s2 = s3 = s4 = s5 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c1 + log_upper
        x0 = exp(u_upper)
        x1 = sqrt(x0)
        x2 = (1/x1)
        x3 = c0*(-x1 + x2)
        x4 = log_ndtr(-x3)
        x5 = -c0*(x1 + x2)
        x6 = log_ndtr(x5)
        x7 = x6 + c2
        x8 = logaddexp(x4, x7)
        x9 = x0*x2*c4*(-(x2*x2) - 1)
        x10 = mills(-x3)
        x11 = x4 - x7
        x12 = expit(x11)
        x13 = -x0*x2*c4*(-(x2*x2) + 1)
        x14 = mills(x5)
        x15 = expit(-x11)
        x16 = -x9*x10*x12 + x13*x14*x15
        x17 = x0*x2*c6*(x0*(x2*x2*x2*x2)*c5 - x0*(x2*x2)*c4*(-(x2*x2) - 1))
        x18 = mills_gap(-x3)
        x19 = -x9*x10 - x13*x14
        x20 = x0*x2*c6*(-x0*(x2*x2*x2*x2)*c5 + x0*(x2*x2)*c4*(-(x2*x2) + 1))
        x21 = mills_gap(x5)
        x22 = -(x9*x9)*x10*x12*x18 - x9*x10*x12*x15*x19 - x10*x12*x17 - x12*x13*x14*x15*x19 - (x13*x13)*x14*x15*x21 + x14*x15*x20
        x23 = c8*(-x1 + x2)
        x24 = c8*(-x1 - x2)
        x25 = x14*x24 + c2
        x26 = -x10*x12*x23 + x15*x25
        x27 = x0*x2*c9*(-(x2*x2) - 1)
        x28 = x0*x2*c9*((x2*x2) - 1)
        x29 = -x13*x14*x21*x24 + x14*x28
        x30 = -x9*x10*x12*x18*x23 - x10*x12*x15*x19*x23 - x10*x12*x27 - x12*x15*x19*x25 + x15*x29
        x31 = -x10*x23 - x25
        x32 = c8*(-x1 + x2) + c10*(-x1 + x2)
        x33 = c8*(-x1 - x2) + c10*(-x1 - x2)
        x34 = -x14*x21*(x24*x24) + x14*x33 + c2
        x35 = -x10*x12*x15*x23*x31 - x10*x12*x18*(x23*x23) - x10*x12*x32 - x12*x15*x25*x31 + x15*x34
        s0 += x8*weight
        s1 += x16*weight
        s2 += x22*weight
        s3 += x26*weight
        s4 += x30*weight
        s5 += x35*weight

    s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c1 + log_upper
        x0 = exp(u_upper)
        x1 = sqrt(x0)
        x2 = (1/x1)
        x3 = c0*(-x1 + x2)
        x4 = log_ndtr(-x3)
        x5 = -c0*(x1 + x2)
        x6 = log_ndtr(x5)
        x7 = x6 + c2
        x8 = logaddexp(x4, x7)
        u_lower = c11 + log_t
        x36 = exp(u_lower)
        x37 = sqrt(x36)
        x38 = (1/x37)
        x39 = c0*(-x37 + x38)
        x40 = log_ndtr(-x39)
        x41 = -c0*(x37 + x38)
        x42 = log_ndtr(x41)
        x43 = x42 + c2
        x44 = logaddexp(x40, x43)
        x45 = -x44 + x8 - 700
        x46 = x44 - x8
        x47 = log1mexp(x46)
        x48 = x8 + x47
        x49 = if_positive(x45, x8, x48)
        x50 = log_ndtr(x39)
        x51 = -x50 + x42 + c2
        x52 = log1mexp(x51)
        x53 = log_ndtr(x3)
        x54 = -x53 + x6 + c2
        x55 = log1mexp(x54)
        x56 = x50 + x52 - x53 - x55 - 700
        x57 = x50 + x52
        x58 = -x50 - x52 + x53 + x55
        x59 = log1mexp(x58)
        x60 = x50 + x52 + x59
        x61 = if_positive(x56, x57, x60)
        x62 = x53 + x55 + 0.6931471805599453
        x63 = if_positive(x62, x49, x61)
        x64 = x36*x38*c13*(-(x38*x38) - 1)
        x65 = mills(-x39)
        x66 = x40 - x43
        x67 = expit(x66)
        x68 = -x36*x38*c13*(-(x38*x38) + 1)
        x69 = mills(x41)
        x70 = expit(-x66)
        x71 = -x64*x65*x67 + x68*x69*x70
        x72 = odds(x46)
        x73 = -x71*x72
        x74 = if_positive(x45, 0, x73)
        x75 = mills(x39)
        x76 = -x64*x75 + x68*x69
        x77 = odds(x51)
        x78 = x64*x75 - x76*x77
        x79 = odds(x58)
        x80 = x64*x75 - x76*x77 + x78*x79
        x81 = if_positive(x56, x78, x80)
        x82 = if_positive(x62, x74, x81)
        x83 = x36*x38*c15*(x36*(x38*x38*x38*x38)*c14 - x36*(x38*x38)*c13*(-(x38*x38) - 1))
        x84 = mills_gap(-x39)
        x85 = -x64*x65 - x68*x69
        x86 = x36*x38*c15*(-x36*(x38*x38*x38*x38)*c14 + x36*(x38*x38)*c13*(-(x38*x38) + 1))
        x87 = mills_gap(x41)
        x88 = -(x64*x64)*x65*x67*x84 - x64*x65*x67*x70*x85 - x65*x67*x83 - x67*x68*x69*x70*x85 - (x68*x68)*x69*x70*x87 + x69*x70*x86
        x89 = x71*x72*(x72 + 1)
        x90 = -x71*x89 - x72*x88
        x91 = if_positive(x45, 0, x90)
        x92 = mills_gap(x39)
        x93 = (x64*x64)*x75*x92 - (x68*x68)*x69*x87 + x69*x86 - x75*x83
        x94 = x76*x77*(x77 + 1)
        x95 = -(x64*x64)*x75*x92 + x75*x83 - x76*x94 - x77*x93
        x96 = -x78*x79*(x79 + 1)
        x97 = -(x64*x64)*x75*x92 + x75*x83 - x76*x94 - x77*x93 + x78*x96 + x79*x95
        x98 = if_positive(x56, x95, x97)
        x99 = if_positive(x62, x91, x98)
        x9 = x0*x2*c4*(-(x2*x2) - 1)
        x10 = mills(-x3)
        x11 = x4 - x7
        x12 = expit(x11)
        x13 = -x0*x2*c4*(-(x2*x2) + 1)
        x14 = mills(x5)
        x15 = expit(-x11)
        x16 = -x9*x10*x12 + x13*x14*x15
        x100 = x16*x72 + x16
        x101 = if_positive(x45, x16, x100)
        x102 = mills(x3)
        x103 = -x9*x102 + x13*x14
        x104 = odds(x54)
        x105 = x9*x102 - x103*x104
        x106 = -x79*x105
        x107 = if_positive(x56, 0, x106)
        x108 = if_positive(x62, x101, x107)
        x109 = x16*x89
        x110 = if_positive(x45, 0, x109)
        x111 = -x96*x105
        x112 = if_positive(x56, 0, x111)
        x113 = if_positive(x62, x110, x112)
        x17 = x0*x2*c6*(x0*(x2*x2*x2*x2)*c5 - x0*(x2*x2)*c4*(-(x2*x2) - 1))
        x18 = mills_gap(-x3)
        x19 = -x9*x10 - x13*x14
        x20 = x0*x2*c6*(-x0*(x2*x2*x2*x2)*c5 + x0*(x2*x2)*c4*(-(x2*x2) + 1))
        x21 = mills_gap(x5)
        x22 = -(x9*x9)*x10*x12*x18 - x9*x10*x12*x15*x19 - x10*x12*x17 - x12*x13*x14*x15*x19 - (x13*x13)*x14*x15*x21 + x14*x15*x20
        x114 = -x16*x72*(x72 + 1)
        x115 = x16*x114 + x22*(x72 + 1)
        x116 = if_positive(x45, x22, x115)
        x117 = x79*x105*(x79 + 1)
        x118 = mills_gap(x3)
        x119 = (x9*x9)*x102*x118 - (x13*x13)*x14*x21 + x14*x20 - x17*x102
        x120 = x103*x104*(x104 + 1)
        x121 = -(x9*x9)*x102*x118 + x17*x102 - x103*x120 - x104*x119
        x122 = -x79*x121 - x105*x117
        x123 = if_positive(x56, 0, x122)
        x124 = if_positive(x62, x116, x123)
        x23 = c8*(-x1 + x2)
        x24 = c8*(-x1 - x2)
        x25 = x14*x24 + c2
        x26 = -x10*x12*x23 + x15*x25
        x125 = c8*(-x37 + x38)
        x126 = c8*(-x37 - x38)
        x127 = x69*x126 + c2
        x128 = -x65*x67*x125 + x70*x127
        x129 = -x26 + x128
        x130 = x26 - x72*x129
        x131 = if_positive(x45, x26, x130)
        x132 = x69*x126 - x75*x125 + c2
        x133 = x75*x125 - x77*x132
        x134 = x14*x24 - x23*x102 + c2
        x135 = x23*x102 - x75*x125 + x77*x132 - x104*x134
        x136 = x75*x125 - x77*x132 - x79*x135
        x137 = if_positive(x56, x133, x136)
        x138 = if_positive(x62, x131, x137)
        x139 = x36*x38*c16*(-(x38*x38) - 1)
        x140 = x36*x38*c16*((x38*x38) - 1)
        x141 = -x68*x69*x87*x126 + x69*x140
        x142 = -x64*x65*x67*x84*x125 - x65*x67*x70*x85*x125 - x65*x67*x139 - x67*x70*x85*x127 + x70*x141
        x143 = -x72*x142 - x89*x129
        x144 = if_positive(x45, 0, x143)
        x145 = x64*x75*x92*x125 - x68*x69*x87*x126 + x69*x140 - x75*x139
        x146 = -x64*x75*x92*x125 + x75*x139 - x77*x145 - x94*x132
        x147 = -x64*x75*x92*x125 + x75*x139 - x77*x145 + x79*x146 - x94*x132 - x96*x135
        x148 = if_positive(x56, x146, x147)
        x149 = if_positive(x62, x144, x148)
        x27 = x0*x2*c9*(-(x2*x2) - 1)
        x28 = x0*x2*c9*((x2*x2) - 1)
        x29 = -x13*x14*x21*x24 + x14*x28
        x30 = -x9*x10*x12*x18*x23 - x10*x12*x15*x19*x23 - x10*x12*x27 - x12*x15*x19*x25 + x15*x29
        x150 = x30*x72 + x30 - x114*x129
        x151 = if_positive(x45, x30, x150)
        x152 = x9*x23*x102*x118 - x13*x14*x21*x24 + x14*x28 - x27*x102
        x153 = -x9*x23*x102*x118 + x27*x102 - x104*x152 - x120*x134
        x154 = -x79*x153 - x117*x135
        x155 = if_positive(x56, 0, x154)
        x156 = if_positive(x62, x151, x155)
        x31 = -x10*x23 - x25
        x32 = c8*(-x1 + x2) + c10*(-x1 + x2)
        x33 = c8*(-x1 - x2) + c10*(-x1 - x2)
        x34 = -x14*x21*(x24*x24) + x14*x33 + c2
        x35 = -x10*x12*x15*x23*x31 - x10*x12*x18*(x23*x23) - x10*x12*x32 - x12*x15*x25*x31 + x15*x34
        x157 = x72*x129*(x72 + 1)
        x158 = -x65*x125 - x127
        x159 = c8*(-x37 + x38) + c10*(-x37 + x38)
        x160 = c8*(-x37 - x38) + c10*(-x37 - x38)
        x161 = -x69*x87*(x126*x126) + x69*x160 + c2
        x162 = -x65*x67*x70*x125*x158 - x65*x67*x84*(x125*x125) - x65*x67*x159 - x67*x70*x127*x158 + x70*x161
        x163 = -x35 + x162
        x164 = x35 - x72*x163 - x129*x157
        x165 = if_positive(x45, x35, x164)
        x166 = x77*x132*(x77 + 1)
        x167 = -x69*x87*(x126*x126) + x69*x160 + x75*x92*(x125*x125) - x75*x159 + c2
        x168 = -x75*x92*(x125*x125) + x75*x159 - x77*x167 - x132*x166
        x169 = x79*x135*(x79 + 1)
        x170 = x104*x134*(x104 + 1)
        x171 = -x14*x21*(x24*x24) + x14*x33 + (x23*x23)*x102*x118 - x32*x102 + c2
        x172 = -(x23*x23)*x102*x118 + x32*x102 + x75*x92*(x125*x125) - x75*x159 + x77*x167 - x104*x171 + x132*x166 - x134*x170
        x173 = -x75*x92*(x125*x125) + x75*x159 - x77*x167 - x79*x172 - x132*x166 - x135*x169
        x174 = if_positive(x56, x168, x173)
        x175 = if_positive(x62, x165, x174)
        s6 += x63*weight
        s7 += x82*weight
        s8 += x99*weight
        s9 += x108*weight
        s10 += x113*weight
        s11 += x124*weight
        s12 += x138*weight
        s13 += x149*weight
        s14 += x156*weight
        s15 += x175*weight

    out[0] = total(s0 + s6)  # value
    out[1] = total(s7)  # d / d rate_lower
    out[2] = total(s8)  # d2 / d rate_lower d rate_lower
    out[3] = total(s1 + s9)  # d / d rate_upper
    out[4] = total(s10)  # d2 / d rate_upper d rate_lower
    out[5] = total(s11 + s2)  # d2 / d rate_upper d rate_upper
    out[6] = total(s12 + s3)  # d / d log_shape
    out[7] = total(s13)  # d2 / d log_shape d rate_lower
    out[8] = total(s14 + s4)  # d2 / d log_shape d rate_upper
    out[9] = total(s15 + s5)  # d2 / d log_shape d log_shape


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
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = sqrt(shape)
        exposure = exp(u)
        x1 = sqrt(exposure)
        x2 = (1/x1)
        x3 = x0*(-x1 + x2)
        x4 = log_ndtr(x3)
        x5 = -x0*(x1 + x2)
        x6 = log_ndtr(x5)
        x7 = -x4 + x6 + 2*shape
        x8 = log1mexp(x7)
        x9 = 0.5*x0*x2*exposure*(-(x2*x2) - 1)
        x10 = mills(x3)
        x11 = -0.5*x0*x2*exposure*(-(x2*x2) + 1)
        x12 = mills(x5)
        x13 = -x9*x10 + x11*x12
        x14 = odds(x7)
        x15 = (1/x0)
        x16 = 0.5*x15*shape*(-x1 + x2)
        x17 = 0.5*x15*shape*(-x1 - x2)
        x18 = -x10*x16 + x12*x17 + 2*shape
        x19 = (1/exposure)
        x20 = x4 + x8
        x21 = x9*x10 - x13*x14
        x22 = x10*x16
        x23 = x14*x18
        x24 = 0.5*shape
        save(out, i, rows, x20)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x21)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x22 - x23)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x19*x24 - x20 - x24*exposure + 0.5*log_shape + shape - 1.5*u - 0.9189385332046728)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x21 + exposure*((x19*x19)*x24 - x24) - 1.5)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x22 + x23 + shape*(-0.5*x19 - 0.5*exposure + 1) + 0.5)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        u, low, high, moved = splat(0.0), splat(-700.0), splat(700.0), splat(1400.0)
        for turn in range(200):
            shape = exp(log_shape)
            x0 = sqrt(shape)
            exposure = exp(u)
            x1 = sqrt(exposure)
            x2 = (1/x1)
            x3 = x0*(-x1 + x2)
            x4 = log_ndtr(x3)
            x5 = -x0*(x1 + x2)
            x6 = log_ndtr(x5)
            x7 = -x4 + x6 + 2*shape
            x8 = log1mexp(x7)
            x9 = 0.5*x0*x2*exposure*(-(x2*x2) - 1)
            x10 = mills(x3)
            x11 = -0.5*x0*x2*exposure*(-(x2*x2) + 1)
            x12 = mills(x5)
            x13 = -x9*x10 + x11*x12
            x14 = odds(x7)
            moved = moved if turn < 60 else splat(0.0)  # then halvings alone, which must end
            u, low, high, moved = root_step(u, low, high, moved, hazard, x4 + x8, x9*x10 - x13*x14)
            if not any_of(moved > 2e-11):
                break
        exposure = exp(u)
        save(out, i, rows, exposure)
