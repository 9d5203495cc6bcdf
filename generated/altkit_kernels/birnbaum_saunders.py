# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import (
    exp,
    if_positive,
    log,
    log1mexp,
    log1p,
    log_ndtr,
    mills,
    mills_gap,
    odds,
    root_step,
)
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, any_of, load, save, splat, sqrt, total

NAME = 'birnbaum_saunders'
FORMULA = 'S = erfc(sqrt(2)*(-sqrt(scale)/sqrt(t) + sqrt(t)/sqrt(scale))/(2*shape))/2'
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
    c0 = (1/shape)
    c1 = 0.5*c0

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = sqrt(exposure)
        x1 = (1/x0)
        x2 = x0 - x1
        x3 = (1/exposure)
        x4 = log1p(x3)
        x5 = -0.5*x1*exposure*((x1*x1) + 1)
        u = -eta + log_t
        x6 = 0.5*x1*exposure*((x1*x1) + 1) - 0.5*x1*exposure*((x1*x1*x1*x1)*exposure + 0.5*(x1*x1)*exposure*((x1*x1) + 1))
        x7 = x3 + 1
        x8 = (1/x7)
        x9 = x2*weight
        s0 += weight
        s1 += (x2*x2)*weight
        s2 += x4*weight
        s3 += (x5*x5)*weight
        s4 += u*weight
        s5 += x5*x9
        s6 += x6*x9
        s7 += x3*x8*weight
        s8 += (x3*x3)*(x8*x8)*weight

    s9 = s10 = s11 = s12 = s13 = s14 = s15 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = sqrt(exposure)
        x1 = (1/x0)
        x10 = -c0*(x0 - x1)
        x11 = log_ndtr(x10)
        x12 = mills(x10)
        x13 = x1*c1*exposure*((x1*x1) + 1)
        x14 = -x1*c1*exposure*((x1*x1) + 1) - 0.5*x1*exposure*(-(x1*x1*x1*x1)*c0*exposure - (x1*x1)*c1*exposure*((x1*x1) + 1))
        x15 = mills_gap(x10)
        x16 = x12*weight
        x17 = x10*x16
        x18 = x15*x16
        s9 += x11*weight
        s10 += x17
        s11 += x13*x16
        s12 += x14*x16
        s13 += (x10*x10)*x18
        s14 += (x13*x13)*x18
        s15 += x13*x15*x17

    c2 = -(c0*c0)
    c3 = -c2*s1
    c4 = -c2*s5
    out[0] = total(-0.5*c3 + s0*(-eta - log_shape - 1.612085713764618) + s2 - 0.5*s4 + s9)  # value
    out[1] = total(-c4 - 0.5*s0 + s11 + s7)  # d / d eta
    out[2] = total(c2*s3 + c2*s6 + s12 - s14 + s7 - s8)  # d2 / d eta d eta
    out[6] = total(-c2*s1 - s0 - s10)  # d / d log_shape
    out[7] = total(2*c4 - s11 + s15)  # d2 / d log_shape d eta
    out[9] = total(-2*c3 + s10 - s13)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    rate = exp(-eta)
    c0 = -0.5*rate
    shape = splat(local[12])  # exp(log_shape)
    c1 = (1/shape)
    c2 = 0.5*c1*rate
    c3 = -c1*rate
    c4 = -0.5*c1

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = sqrt(exposure)
        x1 = (1/x0)
        x2 = x0 - x1
        x3 = (1/exposure)
        x4 = log1p(x3)
        x5 = x1*c0*t*((x1*x1) + 1)
        x6 = 0.5*x1*((x1*x1) + 1)
        x7 = -x1*c0*t*((x1*x1) + 1) + x1*c0*t*((x1*x1*x1*x1)*rate*t - (x1*x1)*c0*t*((x1*x1) + 1))
        x8 = x1*c0*t*(-(x1*x1*x1*x1) - 0.5*(x1*x1)*((x1*x1) + 1))
        x9 = 0.5*x1*(-(x1*x1*x1*x1) - 0.5*(x1*x1)*((x1*x1) + 1))
        x10 = x3 + 1
        x11 = (1/x10)
        x12 = x3*weight
        x13 = (x3*x3)*weight
        x14 = x2*weight
        x15 = (x3*x3*x3*x3)*(x11*x11)*weight
        x16 = (x3*x3*x3)*x11*weight
        x17 = x11*x13
        x18 = (t*t)
        s0 += weight
        s1 += (x2*x2)*weight
        s2 += x12
        s3 += x4*weight
        s4 += (x5*x5)*weight
        s5 += (x6*x6)*weight
        s6 += x13
        s7 += u*weight
        s8 += x5*x14
        s9 += x7*x14
        s10 += x6*x14
        s11 += x8*x14
        s12 += x9*x14
        s13 += x5*x6*weight
        s14 += x15
        s15 += x16
        s16 += x17
        s17 += x13*t
        s18 += x13*x18
        s19 += x12*t
        s20 += x15*t
        s21 += x15*x18
        s22 += x16*t
        s23 += x16*x18
        s24 += x17*t

    s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = sqrt(exposure)
        x1 = (1/x0)
        x19 = -c1*(x0 - x1)
        x20 = log_ndtr(x19)
        x21 = mills(x19)
        x22 = x1*c2*t*((x1*x1) + 1)
        x23 = x1*c0*t*((x1*x1*x1*x1)*c3*t - (x1*x1)*c2*t*((x1*x1) + 1)) - x1*c2*t*((x1*x1) + 1)
        x24 = x1*c4*((x1*x1) + 1)
        x25 = x1*c0*t*((x1*x1*x1*x1)*c1 - (x1*x1)*c4*((x1*x1) + 1))
        x26 = 0.5*x1*((x1*x1*x1*x1)*c1 - (x1*x1)*c4*((x1*x1) + 1))
        x27 = mills_gap(x19)
        x28 = x21*weight
        x29 = x19*x28
        x30 = x22*x28
        x31 = x27*x28
        x32 = x27*x29
        s25 += x20*weight
        s26 += x29
        s27 += x30
        s28 += x23*x28
        s29 += x24*x28
        s30 += x25*x28
        s31 += x26*x28
        s32 += (x19*x19)*x31
        s33 += (x22*x22)*x31
        s34 += (x24*x24)*x31
        s35 += x22*x32
        s36 += x24*x32
        s37 += x27*x24*x30

    c5 = -(c1*c1)
    c6 = -c5*s1
    c7 = -c5*s8
    c8 = -c0*s19 + rate*s24
    c9 = -(rate*rate)
    c10 = -c5*s10
    out[0] = total(-0.5*c6 + s0*(-eta - log_shape - 1.612085713764618) + s25 + s3 - 0.5*s7)  # value
    out[1] = total(-c7 + c8 - s0 + s27)  # d / d eta
    out[2] = total(c5*s4 + c5*s9 - 0.5*c9*s18 + c9*s21 - 2*c9*s23 - c8 + s28 - s33)  # d2 / d eta d eta
    out[3] = total(-c10 - s16 - 0.5*s2 + s29)  # d / d before
    out[4] = total(c0*s17 + c5*s11 + c5*s13 + rate*s20 - 2*rate*s22 + s30 - s37)  # d2 / d before d eta
    out[5] = total(c5*s12 + c5*s5 - s14 + 2*s15 + s31 - s34 + 0.5*s6)  # d2 / d before d before
    out[6] = total(-c5*s1 - s0 - s26)  # d / d log_shape
    out[7] = total(2*c7 - s27 + s35)  # d2 / d log_shape d eta
    out[8] = total(2*c10 - s29 + s36)  # d2 / d log_shape d before
    out[9] = total(-2*c6 + s26 - s32)  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    shape = splat(local[12])  # exp(log_shape)
    c1 = (1/shape)
    c2 = (1/rate_upper)
    c3 = -0.5*c1*c2
    c4 = c1*c2
    c5 = 0.5*c2
    c6 = log(rate_lower)
    c7 = (1/rate_lower)
    c8 = -0.5*c1*c7
    c9 = c1*c7
    c10 = 0.5*c7

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = sqrt(x0)
        x2 = (1/x1)
        x3 = -c1*(x1 - x2)
        x4 = log_ndtr(-x3)
        x5 = mills(-x3)
        x6 = x0*x2*c3*((x2*x2) + 1)
        x7 = x0*x2*c5*(x0*(x2*x2*x2*x2)*c4 - x0*(x2*x2)*c3*((x2*x2) + 1))
        x8 = mills_gap(-x3)
        x9 = x5*weight
        x10 = x3*x9
        x11 = x8*x9
        s0 += weight
        s1 += x4*weight
        s2 += x10
        s3 += x6*x9
        s4 += x7*x9
        s5 += (x3*x3)*x11
        s6 += (x6*x6)*x11
        s7 += x6*x8*x10

    s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = sqrt(x0)
        x2 = (1/x1)
        x3 = -c1*(x1 - x2)
        x4 = log_ndtr(-x3)
        u_lower = c6 + log_t
        x12 = exp(u_lower)
        x13 = sqrt(x12)
        x14 = (1/x13)
        x15 = -c1*(x13 - x14)
        x16 = log_ndtr(-x15)
        x17 = -x16 + x4 - 700
        x18 = x16 - x4
        x19 = log1mexp(x18)
        x20 = x4 + x19
        x21 = if_positive(x17, x4, x20)
        x22 = log_ndtr(x15)
        x23 = log_ndtr(x3)
        x24 = x22 - x23 - 700
        x25 = -x22 + x23
        x26 = log1mexp(x25)
        x27 = x22 + x26
        x28 = if_positive(x24, x22, x27)
        x29 = x23 + 0.6931471805599453
        x30 = if_positive(x29, x21, x28)
        x31 = x12*x14*c8*((x14*x14) + 1)
        x32 = mills(-x15)
        x33 = odds(x18)
        x34 = x31*x32*x33
        x35 = if_positive(x17, 0, x34)
        x36 = mills(x15)
        x37 = odds(x25)
        x38 = x31*x36*x37 + x31*x36
        x39 = x31*x36
        x40 = if_positive(x24, x39, x38)
        x41 = if_positive(x29, x35, x40)
        x42 = x12*x14*c10*(x12*(x14*x14*x14*x14)*c9 - x12*(x14*x14)*c8*((x14*x14) + 1))
        x43 = mills_gap(-x15)
        x44 = -x31*x32*x33*(x33 + 1)
        x45 = (x31*x31)*x32*x33*x43 + x31*x32*x44 + x32*x33*x42
        x46 = if_positive(x17, 0, x45)
        x47 = mills_gap(x15)
        x48 = -(x31*x31)*x36*x47 + x36*x42
        x49 = -x31*x36*x37*(x37 + 1)
        x50 = -x31*x36*x47*(x31*x37 + x31) + x31*x36*x49 + x42*(x36*x37 + x36)
        x51 = if_positive(x24, x48, x50)
        x52 = if_positive(x29, x46, x51)
        x6 = x0*x2*c3*((x2*x2) + 1)
        x5 = mills(-x3)
        x53 = -x6*x5*x33 - x6*x5
        x54 = -x6*x5
        x55 = if_positive(x17, x54, x53)
        x56 = mills(x3)
        x57 = -x6*x37*x56
        x58 = if_positive(x24, 0, x57)
        x59 = if_positive(x29, x55, x58)
        x60 = -x6*x5*x44
        x61 = if_positive(x17, 0, x60)
        x62 = -x6*x49*x56
        x63 = if_positive(x24, 0, x62)
        x64 = if_positive(x29, x61, x63)
        x7 = x0*x2*c5*(x0*(x2*x2*x2*x2)*c4 - x0*(x2*x2)*c3*((x2*x2) + 1))
        x8 = mills_gap(-x3)
        x65 = -(x6*x6)*x5*x8 - x5*x7
        x66 = x6*x5*x33*(x33 + 1)
        x67 = x6*x5*x8*(-x6*x33 - x6) - x6*x5*x66 + x7*(-x5*x33 - x5)
        x68 = if_positive(x17, x65, x67)
        x69 = x6*x37*x56*(x37 + 1)
        x70 = mills_gap(x3)
        x71 = (x6*x6)*x37*x56*x70 - x6*x56*x69 - x7*x37*x56
        x72 = if_positive(x24, 0, x71)
        x73 = if_positive(x29, x68, x72)
        x74 = x15*x32 - x3*x5
        x75 = x3*x5 - x33*x74
        x76 = x3*x5
        x77 = if_positive(x17, x76, x75)
        x78 = x15*x36 - x3*x56
        x79 = -x15*x36 - x37*x78
        x80 = -x15*x36
        x81 = if_positive(x24, x80, x79)
        x82 = if_positive(x29, x77, x81)
        x83 = x15*x31*x32*x43 + x31*x32
        x84 = -x33*x83 - x44*x74
        x85 = if_positive(x17, 0, x84)
        x86 = x15*x31*x36*x47 - x31*x36
        x87 = x15*x31*x36*x47 - x31*x36 + x37*x86 - x49*x78
        x88 = if_positive(x24, x86, x87)
        x89 = if_positive(x29, x85, x88)
        x90 = x3*x6*x5*x8 + x6*x5
        x91 = x3*x6*x5*x8 + x6*x5 + x33*x90 - x66*x74
        x92 = if_positive(x17, x90, x91)
        x93 = x3*x6*x56*x70 - x6*x56
        x94 = -x37*x93 - x69*x78
        x95 = if_positive(x24, 0, x94)
        x96 = if_positive(x29, x92, x95)
        x97 = -(x3*x3)*x5*x8 - x3*x5
        x98 = x33*x74*(x33 + 1)
        x99 = -(x15*x15)*x32*x43 - x15*x32 + (x3*x3)*x5*x8 + x3*x5
        x100 = -(x3*x3)*x5*x8 - x3*x5 - x33*x99 - x74*x98
        x101 = if_positive(x17, x97, x100)
        x102 = -(x15*x15)*x36*x47 + x15*x36
        x103 = x37*x78*(x37 + 1)
        x104 = (x15*x15)*x36*x47 - x15*x36 - (x3*x3)*x56*x70 + x3*x56
        x105 = -(x15*x15)*x36*x47 + x15*x36 - x37*x104 - x78*x103
        x106 = if_positive(x24, x102, x105)
        x107 = if_positive(x29, x101, x106)
        s8 += x30*weight
        s9 += x41*weight
        s10 += x52*weight
        s11 += x59*weight
        s12 += x64*weight
        s13 += x73*weight
        s14 += x82*weight
        s15 += x89*weight
        s16 += x96*weight
        s17 += x107*weight

    out[0] = total(s1 + s8)  # value
    out[1] = total(s9)  # d / d rate_lower
    out[2] = total(s10)  # d2 / d rate_lower d rate_lower
    out[3] = total(s11 - s3)  # d / d rate_upper
    out[4] = total(s12)  # d2 / d rate_upper d rate_lower
    out[5] = total(s13 - s4 - s6)  # d2 / d rate_upper d rate_upper
    out[6] = total(s14 + s2)  # d / d log_shape
    out[7] = total(s15)  # d2 / d log_shape d rate_lower
    out[8] = total(s16 + s3 + s7)  # d2 / d log_shape d rate_upper
    out[9] = total(s17 - s2 - s5)  # d2 / d log_shape d log_shape


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = sqrt(exposure)
        shape = exp(log_shape)
        x1 = (1/shape)
        x2 = (1/x0)
        save(out, i, rows, x1*(x0 - x2))  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = sqrt(exposure)
        shape = exp(log_shape)
        x1 = (1/shape)
        x2 = (1/x0)
        x3 = -x1*(x0 - x2)
        x4 = log_ndtr(x3)
        x5 = -0.5*x1*x2*exposure*((x2*x2) + 1)
        x6 = mills(x3)
        x7 = x0 - x2
        x8 = (1/exposure)
        x9 = log1p(x8)
        x10 = 0.5*x2*exposure*((x2*x2) + 1)
        x11 = x8 + 1
        x12 = (1/x11)
        x13 = x5*x6
        x14 = x3*x6
        x15 = (x1*x1)
        x16 = (x7*x7)*x15
        save(out, i, rows, x4)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x13)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x14)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x4 + x9 - 0.5*x16 - log_shape - 0.5*u - 1.612085713764618)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x7*x10*x15 - x8*x12 - x13 - 0.5)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x14 + x16 - 1)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        u, low, high, moved = splat(0.0), splat(-700.0), splat(700.0), splat(1400.0)
        for turn in range(200):
            exposure = exp(u)
            x0 = sqrt(exposure)
            shape = exp(log_shape)
            x1 = (1/shape)
            x2 = (1/x0)
            x3 = -x1*(x0 - x2)
            x4 = log_ndtr(x3)
            x5 = -0.5*x1*x2*exposure*((x2*x2) + 1)
            x6 = mills(x3)
            moved = moved if turn < 60 else splat(0.0)  # then halvings alone, which must end
            u, low, high, moved = root_step(u, low, high, moved, hazard, x4, x5*x6)
            if not any_of(moved > 2e-11):
                break
        exposure = exp(u)
        save(out, i, rows, exposure)
