# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf, nan
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, fabs, load, save, splat, total, where

NAME = 'exponentiated_weibull'
FORMULA = 'F = (1 - exp(-(t/scale)**shape))**power'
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
    ('power', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('shape', 0.0, inf, 2),
    ('power', 0.0, inf, 3),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_shape = splat(local[2])
    log_power = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)
    c0 = -(shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x3 = sev_slope(x0)
        x4 = -x0 + 7
        x5 = if_positive(x4, x1, 0)
        x6 = -x3*shape*(-x3 - x5 + 1)
        x7 = x0*x3*(-x3 - x5 + 1)
        x8 = x1*weight
        x9 = x3*weight
        x10 = x6*weight
        s0 += weight
        s1 += x8
        s2 += x2*weight
        s3 += x9
        s4 += x10
        s5 += log_t*weight
        s6 += u*weight
        s7 += x0*x8
        s8 += x0*x9
        s9 += x0*x10
        s10 += x0*x7*weight
        s11 += (x0*x0)*x8

    s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x11 = log(-x2)
        x12 = -x1 + 37
        x13 = if_positive(x12, x11, -x1)
        x14 = x13 + log_power
        x15 = log_sev(x14)
        x16 = sev_slope(x14)
        x3 = sev_slope(x0)
        x17 = (1/x2)
        x18 = -x3*x17*shape
        x19 = x1*shape
        x20 = if_positive(x12, x18, x19)
        x21 = exp(x14)
        x22 = -x14 + 7
        x23 = if_positive(x22, x21, 0)
        x24 = x20*x16*(-x16 - x23 + 1)
        x25 = x0*x3*x17
        x26 = -x0*x1
        x27 = if_positive(x12, x25, x26)
        x28 = x16*x27*(-x16 - x23 + 1)
        x29 = x16*(-x16 - x23 + 1)
        x4 = -x0 + 7
        x5 = if_positive(x4, x1, 0)
        x6 = -x3*shape*(-x3 - x5 + 1)
        x30 = (x3*x3)*c0*(x17*x17) - x6*x17*shape
        x31 = x1*c0
        x32 = if_positive(x12, x30, x31)
        x33 = x0*(x3*x3)*(x17*x17)*shape + x0*x6*x17 - x3*x17*shape
        x34 = x0*x1*shape + x1*shape
        x35 = if_positive(x12, x33, x34)
        x7 = x0*x3*(-x3 - x5 + 1)
        x36 = -(x0*x0)*(x3*x3)*(x17*x17) + x0*x3*x17 + x0*x7*x17
        x37 = -(x0*x0)*x1 - x0*x1
        x38 = if_positive(x12, x36, x37)
        x39 = x16*weight
        x40 = x24*weight
        x41 = x28*weight
        s12 += x15*weight
        s13 += x39
        s14 += x40
        s15 += x41
        s16 += x29*weight
        s17 += x20*x39
        s18 += x20*x40
        s19 += x32*x39
        s20 += x27*x39
        s21 += x35*x39
        s22 += x38*x39
        s23 += x27*x40
        s24 += x27*x41

    power = exp(log_power)
    c1 = s6*shape
    c2 = s0*(log_power + log_shape)
    c3 = power - 1
    c4 = c3*s2
    c5 = -c3*shape
    c6 = c5*s3 - s0*shape + s1*shape
    c7 = c3*s8 + c1 - s7
    c8 = power*s2
    out[0] = total(c1 + c2 + c4 - s1 + s12 - s5)  # value
    out[1] = total(c6 + s17)  # d / d eta
    out[2] = total(c5*s4 - s1*(shape*shape) + s18 + s19)  # d2 / d eta d eta
    out[6] = total(c7 + s0 + s20)  # d / d log_shape
    out[7] = total(c3*s9 + c6 + s21 + s23 + s7*shape)  # d2 / d log_shape d eta
    out[9] = total(c3*s10 + c7 - s11 + s22 + s24)  # d2 / d log_shape d log_shape
    out[10] = total(c8 + s0 + s13)  # d / d log_power
    out[11] = total(-power*s3*shape + s14)  # d2 / d log_power d eta
    out[13] = total(power*s8 + s15)  # d2 / d log_power d log_shape
    out[14] = total(c8 + s16)  # d2 / d log_power d log_power
    lost = total(fabs(c1) + fabs(c2) + fabs(c4) + fabs(-s1) + fabs(s12) + fabs(-s5)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    log_power = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)
    c0 = -rate*shape
    c1 = -(rate*rate)*(shape*shape)
    c2 = -(rate*rate)*shape
    c3 = rate*(shape*shape)
    c4 = -(shape*shape)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x3 = (1/exposure)
        x4 = sev_slope(x0)
        x5 = -x0 + 7
        x6 = if_positive(x5, x1, 0)
        x7 = x4*x3*c0*t*(-x4 - x6 + 1)
        x8 = x4*x3*shape*(-x4 - x6 + 1)
        x9 = x0*x4*(-x4 - x6 + 1)
        x10 = x1*weight
        x11 = (x3*x3)
        x12 = x11*weight
        x13 = x3*weight
        x14 = x0*x10
        x15 = x0*weight
        x16 = x10*x11
        x17 = x3*x10
        x18 = x4*x12
        x19 = x4*x13
        x20 = x7*x13
        x21 = (t*t)
        x22 = x3*x14
        s0 += weight
        s1 += x10
        s2 += x2*weight
        s3 += x12
        s4 += x13
        s5 += u*weight
        s6 += x14
        s7 += x4*x15
        s8 += x7*x15
        s9 += x8*x15
        s10 += x9*x15
        s11 += (x0*x0)*x10
        s12 += x16
        s13 += x17
        s14 += x18
        s15 += x19
        s16 += x20
        s17 += x8*x13
        s18 += x12*t
        s19 += x12*x21
        s20 += x13*t
        s21 += x22
        s22 += x16*t
        s23 += x16*x21
        s24 += x17*t
        s25 += x18*t
        s26 += x18*x21
        s27 += x19*t
        s28 += x20*t
        s29 += x22*t

    s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = s43 = s44 = s45 = s46 = s47 = s48 = s49 = s50 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x23 = log(-x2)
        x24 = -x1 + 37
        x25 = if_positive(x24, x23, -x1)
        x26 = x25 + log_power
        x27 = log_sev(x26)
        x28 = sev_slope(x26)
        x4 = sev_slope(x0)
        x3 = (1/exposure)
        x29 = (1/x2)
        x30 = x4*x3*c0*x29*t
        x31 = -x1*x3*c0*t
        x32 = if_positive(x24, x30, x31)
        x33 = exp(x26)
        x34 = -x26 + 7
        x35 = if_positive(x34, x33, 0)
        x36 = x32*x28*(-x28 - x35 + 1)
        x37 = x4*x3*x29*shape
        x38 = -x1*x3*shape
        x39 = if_positive(x24, x37, x38)
        x40 = x28*x39*(-x28 - x35 + 1)
        x41 = x0*x4*x29
        x42 = -x0*x1
        x43 = if_positive(x24, x41, x42)
        x44 = x28*x43*(-x28 - x35 + 1)
        x45 = x28*(-x28 - x35 + 1)
        x5 = -x0 + 7
        x6 = if_positive(x5, x1, 0)
        x7 = x4*x3*c0*t*(-x4 - x6 + 1)
        x46 = (x4*x4)*(x3*x3)*c1*(x29*x29)*(t*t) + x4*(x3*x3)*x29*c2*(t*t) - x4*x3*c0*x29*t + x7*x3*c0*x29*t
        x47 = x1*(x3*x3)*c1*(t*t) - x1*(x3*x3)*c2*(t*t) + x1*x3*c0*t
        x48 = if_positive(x24, x46, x47)
        x49 = (x4*x4)*(x3*x3)*c3*(x29*x29)*t - x4*(x3*x3)*c0*x29*t + x7*x3*x29*shape
        x50 = x1*(x3*x3)*c0*t + x1*(x3*x3)*c3*t
        x51 = if_positive(x24, x49, x50)
        x8 = x4*x3*shape*(-x4 - x6 + 1)
        x52 = (x4*x4)*(x3*x3)*c4*(x29*x29) - x4*(x3*x3)*x29*shape + x8*x3*x29*shape
        x53 = x1*(x3*x3)*c4 + x1*(x3*x3)*shape
        x54 = if_positive(x24, x52, x53)
        x55 = -x0*(x4*x4)*x3*c0*(x29*x29)*t + x0*x7*x29 + x4*x3*c0*x29*t
        x56 = -x0*x1*x3*c0*t - x1*x3*c0*t
        x57 = if_positive(x24, x55, x56)
        x58 = -x0*(x4*x4)*x3*(x29*x29)*shape + x0*x8*x29 + x4*x3*x29*shape
        x59 = -x0*x1*x3*shape - x1*x3*shape
        x60 = if_positive(x24, x58, x59)
        x9 = x0*x4*(-x4 - x6 + 1)
        x61 = -(x0*x0)*(x4*x4)*(x29*x29) + x0*x4*x29 + x0*x9*x29
        x62 = -(x0*x0)*x1 - x0*x1
        x63 = if_positive(x24, x61, x62)
        x64 = x28*weight
        x65 = x36*weight
        x66 = x40*weight
        x67 = x44*weight
        s30 += x27*weight
        s31 += x64
        s32 += x65
        s33 += x66
        s34 += x67
        s35 += x45*weight
        s36 += x32*x64
        s37 += x32*x65
        s38 += x48*x64
        s39 += x39*x64
        s40 += x51*x64
        s41 += x54*x64
        s42 += x43*x64
        s43 += x57*x64
        s44 += x60*x64
        s45 += x63*x64
        s46 += x39*x65
        s47 += x43*x65
        s48 += x39*x66
        s49 += x43*x66
        s50 += x43*x67

    power = exp(log_power)
    c5 = power - 1
    c6 = c5*s2
    c7 = -shape + 1
    c8 = -c7*s5
    c9 = s0*(-eta + log_power + log_shape)
    c10 = rate*s20
    c11 = -c0*s24
    c12 = -c0*s27
    c13 = -c5*c12 + c11
    c14 = (rate*rate)
    c15 = c7*c14
    c16 = -c5*shape
    c17 = -c16*s15 - s13*shape
    c18 = c5*s7 + s5*shape - s6
    c19 = power*s2
    out[0] = total(c6 + c8 + c9 - s1 + s30)  # value
    out[1] = total(c7*c10 + c13 - s0 + s36)  # d / d eta
    out[2] = total(c0*c5*s28 - c7*c10 + c5*c12 - c11 + c14*c16*s26 + c15*s19 + c15*s23*shape + s37 + s38)  # d2 / d eta d eta
    out[3] = total(-c7*s4 + c17 + s39)  # d / d before
    out[4] = total(c0*c7*s22 - c0*c5*s25 - c7*rate*s18 - c16*s16 + s40 + s46)  # d2 / d before d eta
    out[5] = total(c7*s12*shape + c7*s3 + c16*s14 - c16*s17 + s41 + s48)  # d2 / d before d before
    out[6] = total(c18 + s0 + s42)  # d / d log_shape
    out[7] = total(-c0*s29 + c5*s8 - c10*shape + c13 + s43 + s47)  # d2 / d log_shape d eta
    out[8] = total(c5*s9 + c17 - s21*shape + s4*shape + s44 + s49)  # d2 / d log_shape d before
    out[9] = total(c5*s10 + c18 - s11 + s45 + s50)  # d2 / d log_shape d log_shape
    out[10] = total(c19 + s0 + s31)  # d / d log_power
    out[11] = total(-c12*power + s32)  # d2 / d log_power d eta
    out[12] = total(power*s15*shape + s33)  # d2 / d log_power d before
    out[13] = total(power*s7 + s34)  # d2 / d log_power d log_shape
    out[14] = total(c19 + s35)  # d2 / d log_power d log_power
    lost = total(fabs(c6) + fabs(c8) + fabs(c9) + fabs(-s1) + fabs(s30)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_power = splat(local[3])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*shape
    c3 = log(rate_lower)
    power = splat(local[13])  # exp(log_power)
    c4 = (1/rate_lower)
    c5 = -c4*power*shape
    c6 = c4*shape
    c7 = (c4*c4)*power*shape
    c8 = -(c4*c4)*shape
    c9 = -(c4*c4)*(shape*shape)
    c10 = c1*power*shape
    c11 = -(c1*c1)*power*shape
    c12 = -(c1*c1)*shape
    c13 = -(c1*c1)*(shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x7 = x0*x2*(-x2 - x5 + 1)
        x8 = x2*weight
        x9 = x6*weight
        s0 += weight
        s1 += x1*weight
        s2 += x8
        s3 += x9
        s4 += x0*x8
        s5 += x0*x9
        s6 += x0*x7*weight

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c3 + log_t
        x10 = shape*u_lower
        x11 = log_sev(x10)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        x12 = -x11*power + x1*power - 700
        x13 = x1*power
        x14 = x11*power - x1*power
        x15 = log1mexp(x14)
        x16 = x1*power + x15
        x17 = if_positive(x12, x13, x16)
        x18 = exp(x10)
        x19 = log(-x11)
        x20 = -x18 + 37
        x21 = if_positive(x20, x19, -x18)
        x22 = x21 + log_power
        x23 = log_sev(x22)
        x3 = exp(x0)
        x24 = log(-x1)
        x25 = -x3 + 37
        x26 = if_positive(x25, x24, -x3)
        x27 = x26 + log_power
        x28 = log_sev(x27)
        x29 = x23 - x28 - 700
        x30 = -x23 + x28
        x31 = log1mexp(x30)
        x32 = x23 + x31
        x33 = if_positive(x29, x23, x32)
        x34 = x28 + 0.6931471805599453
        x35 = if_positive(x34, x17, x33)
        x36 = sev_slope(x10)
        x37 = odds(x14)
        x38 = x36*x37*c5
        x39 = if_positive(x12, 0, x38)
        x40 = (1/x11)
        x41 = x36*x40*c6
        x42 = -x18*c6
        x43 = if_positive(x20, x41, x42)
        x44 = sev_slope(x22)
        x45 = odds(x30)
        x46 = x43*x44*x45 + x43*x44
        x47 = x43*x44
        x48 = if_positive(x29, x47, x46)
        x49 = if_positive(x34, x39, x48)
        x50 = -x10 + 7
        x51 = if_positive(x50, x18, 0)
        x52 = x36*c6*(-x36 - x51 + 1)
        x53 = -x36*x37*c5*(x37 + 1)
        x54 = x36*x37*c7 + x36*x53*c5 + x37*x52*c5
        x55 = if_positive(x12, 0, x54)
        x56 = (x36*x36)*(x40*x40)*c9 + x36*x40*c8 + x52*x40*c6
        x57 = -x18*c8 + x18*c9
        x58 = if_positive(x20, x56, x57)
        x59 = exp(x22)
        x60 = -x22 + 7
        x61 = if_positive(x60, x59, 0)
        x62 = x43*x44*(-x44 - x61 + 1)
        x63 = x43*x62 + x44*x58
        x64 = -x43*x44*x45*(x45 + 1)
        x65 = x43*x44*x64 + x58*(x44*x45 + x44) + x62*(x43*x45 + x43)
        x66 = if_positive(x29, x63, x65)
        x67 = if_positive(x34, x55, x66)
        x2 = sev_slope(x0)
        x68 = x2*x37*c10 + x2*c10
        x69 = x2*c10
        x70 = if_positive(x12, x69, x68)
        x71 = (1/x1)
        x72 = x2*c2*x71
        x73 = -x3*c2
        x74 = if_positive(x25, x72, x73)
        x75 = sev_slope(x27)
        x76 = -x45*x74*x75
        x77 = if_positive(x29, 0, x76)
        x78 = if_positive(x34, x70, x77)
        x79 = x2*x53*c10
        x80 = if_positive(x12, 0, x79)
        x81 = -x64*x74*x75
        x82 = if_positive(x29, 0, x81)
        x83 = if_positive(x34, x80, x82)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x84 = x2*c11 + x6*c10
        x85 = -x2*x37*c10*(x37 + 1)
        x86 = x2*x37*c11 + x2*x85*c10 + x2*c11 + x6*(x37*c10 + c10)
        x87 = if_positive(x12, x84, x86)
        x88 = x45*x74*x75*(x45 + 1)
        x89 = (x2*x2)*(x71*x71)*c13 + x2*x71*c12 + x6*c2*x71
        x90 = -x3*c12 + x3*c13
        x91 = if_positive(x25, x89, x90)
        x92 = exp(x27)
        x93 = -x27 + 7
        x94 = if_positive(x93, x92, 0)
        x95 = x74*x75*(-x75 - x94 + 1)
        x96 = -x45*x74*x95 - x45*x75*x91 - x74*x75*x88
        x97 = if_positive(x29, 0, x96)
        x98 = if_positive(x34, x87, x97)
        x99 = x10*x36*power - x0*x2*power
        x100 = x0*x2*power - x37*x99
        x101 = x0*x2*power
        x102 = if_positive(x12, x101, x100)
        x103 = x10*x36*x40
        x104 = -x10*x18
        x105 = if_positive(x20, x103, x104)
        x106 = x0*x2*x71
        x107 = -x0*x3
        x108 = if_positive(x25, x106, x107)
        x109 = -x44*x105 + x75*x108
        x110 = x44*x105 - x45*x109
        x111 = x44*x105
        x112 = if_positive(x29, x111, x110)
        x113 = if_positive(x34, x102, x112)
        x114 = x10*x52*power - x36*c5
        x115 = -x37*x114 - x53*x99
        x116 = if_positive(x12, 0, x115)
        x117 = -x10*(x36*x36)*(x40*x40)*c6 + x10*x52*x40 + x36*x40*c6
        x118 = -x10*x18*c6 - x18*c6
        x119 = if_positive(x20, x117, x118)
        x120 = x44*x119 + x62*x105
        x121 = x44*x119 + x45*x120 + x62*x105 - x64*x109
        x122 = if_positive(x29, x120, x121)
        x123 = if_positive(x34, x116, x122)
        x124 = x0*x6*power + x2*c10
        x125 = x0*x6*power + x2*c10 + x37*x124 - x85*x99
        x126 = if_positive(x12, x124, x125)
        x127 = -x0*(x2*x2)*c2*(x71*x71) + x0*x6*x71 + x2*c2*x71
        x128 = -x0*x3*c2 - x3*c2
        x129 = if_positive(x25, x127, x128)
        x130 = x75*x129 + x95*x108
        x131 = -x45*x130 - x88*x109
        x132 = if_positive(x29, 0, x131)
        x133 = if_positive(x34, x126, x132)
        x7 = x0*x2*(-x2 - x5 + 1)
        x134 = x0*x2*power + x0*x7*power
        x135 = x37*x99*(x37 + 1)
        x136 = x10*x36*(-x36 - x51 + 1)
        x137 = x10*x36*power + x10*x136*power - x0*x2*power - x0*x7*power
        x138 = x0*x2*power + x0*x7*power - x37*x137 - x99*x135
        x139 = if_positive(x12, x134, x138)
        x140 = x44*x105*(-x44 - x61 + 1)
        x141 = -(x10*x10)*(x36*x36)*(x40*x40) + x10*x36*x40 + x10*x136*x40
        x142 = -(x10*x10)*x18 - x10*x18
        x143 = if_positive(x20, x141, x142)
        x144 = x44*x143 + x105*x140
        x145 = x45*x109*(x45 + 1)
        x146 = x75*x108*(-x75 - x94 + 1)
        x147 = -(x0*x0)*(x2*x2)*(x71*x71) + x0*x2*x71 + x0*x7*x71
        x148 = -(x0*x0)*x3 - x0*x3
        x149 = if_positive(x25, x147, x148)
        x150 = -x44*x143 + x75*x149 - x105*x140 + x108*x146
        x151 = x44*x143 - x45*x150 + x105*x140 - x109*x145
        x152 = if_positive(x29, x144, x151)
        x153 = if_positive(x34, x139, x152)
        x154 = power*(x11 - x1)
        x155 = x1*power - x37*x154
        x156 = if_positive(x12, x13, x155)
        x157 = -x44 + x75
        x158 = x44 - x45*x157
        x159 = if_positive(x29, x44, x158)
        x160 = if_positive(x34, x156, x159)
        x161 = x36*x37*c5 - x53*x154
        x162 = if_positive(x12, 0, x161)
        x163 = x45*x62 + x62 - x64*x157
        x164 = if_positive(x29, x62, x163)
        x165 = if_positive(x34, x162, x164)
        x166 = x2*c10 + x37*x69 - x85*x154
        x167 = if_positive(x12, x69, x166)
        x168 = -x45*x95 - x88*x157
        x169 = if_positive(x29, 0, x168)
        x170 = if_positive(x34, x167, x169)
        x171 = x0*x2*power - x37*x99 - x135*x154
        x172 = if_positive(x12, x101, x171)
        x173 = -x140 + x146
        x174 = -x45*x173 + x140 - x145*x157
        x175 = if_positive(x29, x140, x174)
        x176 = if_positive(x34, x172, x175)
        x177 = x37*x154*(x37 + 1)
        x178 = x1*power - x37*x154 - x154*x177
        x179 = if_positive(x12, x13, x178)
        x180 = x44*(-x44 - x61 + 1)
        x181 = x45*x157*(x45 + 1)
        x182 = x75*(-x75 - x94 + 1)
        x183 = -x180 + x182
        x184 = -x45*x183 - x157*x181 + x180
        x185 = if_positive(x29, x180, x184)
        x186 = if_positive(x34, x179, x185)
        s7 += x35*weight
        s8 += x49*weight
        s9 += x67*weight
        s10 += x78*weight
        s11 += x83*weight
        s12 += x98*weight
        s13 += x113*weight
        s14 += x123*weight
        s15 += x133*weight
        s16 += x153*weight
        s17 += x160*weight
        s18 += x165*weight
        s19 += x170*weight
        s20 += x176*weight
        s21 += x186*weight

    c14 = power*s1
    c15 = c10*s2
    c16 = power*s4
    out[0] = total(c14 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c15 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*power*s2*shape + c10*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(c16 + s13)  # d / d log_shape
    out[7] = total(s14)  # d2 / d log_shape d rate_lower
    out[8] = total(c15 + power*s5 + s15)  # d2 / d log_shape d rate_upper
    out[9] = total(c16 + power*s6 + s16)  # d2 / d log_shape d log_shape
    out[10] = total(c14 + s17)  # d / d log_power
    out[11] = total(s18)  # d2 / d log_power d rate_lower
    out[12] = total(c15 + s19)  # d2 / d log_power d rate_upper
    out[13] = total(c16 + s20)  # d2 / d log_power d log_shape
    out[14] = total(c14 + s21)  # d2 / d log_power d log_power
    lost = total(fabs(c14) + fabs(s7)) > 1e8 * (1 + abs(out[0]))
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
        log_power = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x3 = log(-x2)
        x4 = -x1 + 37
        x5 = if_positive(x4, x3, -x1)
        x6 = x5 + log_power
        x7 = log_sev(x6)
        x8 = sev_slope(x0)
        x9 = (1/x2)
        x10 = x8*x9*shape
        x11 = -x1*shape
        x12 = if_positive(x4, x10, x11)
        x13 = sev_slope(x6)
        x14 = x0*x8*x9
        x15 = -x0*x1
        x16 = if_positive(x4, x14, x15)
        power = exp(log_power)
        x17 = x12*x13
        x18 = x13*x16
        x19 = power - 1
        save(out, i, rows, x7)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x17)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x18)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, x13)  # d log survival / d log_power
        save(out, 4 * stride + i, 4 * stride + rows, -x1 + x2*power - x2 - x7 + log_power + log_shape + shape*u - u)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, -x1*shape + x8*x19*shape - x17 + shape - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, -x0*x1 + x0*x8*x19 - x18 + shape*u + 1)  # d log hazard / d log_shape
        save(out, 7 * stride + i, 7 * stride + rows, x2*power - x13 + 1)  # d log hazard / d log_power


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_power = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        power = exp(log_power)
        x1 = (1/power)
        x2 = x0*x1
        x3 = log1mexp(x2)
        x4 = log(-x3)
        x5 = x0*x1 + 37
        x6 = if_positive(x5, x4, x2)
        shape = exp(log_shape)
        x7 = (1/shape)
        x8 = x6*x7
        x9 = exp(x8)
        save(out, i, rows, x9)  # exposure
