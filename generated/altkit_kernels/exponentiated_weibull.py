# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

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
    power = splat(local[13])  # exp(log_power)
    c0 = -power*shape

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x3 = sev_slope(x0)
        x4 = -x3*shape*(-x1 - x3 + 1)
        x5 = x0*x3*(-x1 - x3 + 1)
        x6 = x1*weight
        x7 = x3*weight
        x8 = x4*weight
        s0 += weight
        s1 += x6
        s2 += x2*weight
        s3 += x7
        s4 += x8
        s5 += log_t*weight
        s6 += u*weight
        s7 += x0*x6
        s8 += x0*x7
        s9 += x0*x8
        s10 += x0*x5*weight
        s11 += (x0*x0)*x6

    s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x2 = log_sev(x0)
        x9 = x2*power
        x10 = log1mexp(x9)
        x11 = odds(x9)
        x3 = sev_slope(x0)
        x12 = x3*x11*c0*(x11 + 1)
        x13 = x0*x3*x11*power*(x11 + 1)
        x14 = x9*x11*(x11 + 1)
        x1 = exp(x0)
        x4 = -x3*shape*(-x1 - x3 + 1)
        x5 = x0*x3*(-x1 - x3 + 1)
        x15 = x9*weight
        x7 = x3*weight
        x16 = x11*x7
        x17 = x12*x7
        x18 = x11*weight
        x19 = x4*x18
        s12 += x10*weight
        s13 += x11*x15
        s14 += x12*x15
        s15 += x13*x15
        s16 += x14*x15
        s17 += x16
        s18 += x17
        s19 += x19
        s20 += x0*x16
        s21 += x0*x17
        s22 += x0*x13*x7
        s23 += x0*x19
        s24 += x0*x5*x18

    c1 = s6*shape
    c2 = power - 1
    c3 = -c2*shape
    c4 = -c0*s17 + c3*s3 - s0*shape + s1*shape
    c5 = power*s20
    out[0] = total(c2*s2 + c1 + s0*(log_power + log_shape) - s1 + s12 - s5)  # value
    out[1] = total(c4)  # d / d eta
    out[2] = total(-c0*s18 - c0*s19 + c3*s4 - s1*(shape*shape))  # d2 / d eta d eta
    out[6] = total(c2*s8 + c1 - c5 + s0 - s7)  # d / d log_shape
    out[7] = total(c2*s9 + c4 - power*s21 - power*s23 + s7*shape)  # d2 / d log_shape d eta
    out[9] = total(c2*s10 + c2*s8 - c5 - power*s22 - power*s24 - s11 + s6*shape - s7)  # d2 / d log_shape d log_shape
    out[10] = total(power*s2 + s0 - s13)  # d / d log_power
    out[11] = total(c0*s3 + power*s17*shape - s14)  # d2 / d log_power d eta
    out[13] = total(-c5 + power*s8 - s15)  # d2 / d log_power d log_shape
    out[14] = total(power*s2 - s13 - s16)  # d2 / d log_power d log_power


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
    power = splat(local[13])  # exp(log_power)
    c1 = -power*rate*shape
    c2 = power*shape

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        u = log(exposure)
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x3 = (1/exposure)
        x4 = sev_slope(x0)
        x5 = x4*x3*c0*t*(-x1 - x4 + 1)
        x6 = x4*x3*shape*(-x1 - x4 + 1)
        x7 = x0*x4*(-x1 - x4 + 1)
        x8 = x1*weight
        x9 = (x3*x3)
        x10 = x9*weight
        x11 = x3*weight
        x12 = x0*x8
        x13 = x0*weight
        x14 = x8*x9
        x15 = x3*x8
        x16 = x4*x10
        x17 = x4*x11
        x18 = x5*x11
        x19 = (t*t)
        x20 = x3*x12
        s0 += weight
        s1 += x8
        s2 += x2*weight
        s3 += x10
        s4 += x11
        s5 += u*weight
        s6 += x12
        s7 += x4*x13
        s8 += x5*x13
        s9 += x6*x13
        s10 += x7*x13
        s11 += (x0*x0)*x8
        s12 += x14
        s13 += x15
        s14 += x16
        s15 += x17
        s16 += x18
        s17 += x6*x11
        s18 += x10*t
        s19 += x10*x19
        s20 += x11*t
        s21 += x20
        s22 += x14*t
        s23 += x14*x19
        s24 += x15*t
        s25 += x16*t
        s26 += x16*x19
        s27 += x17*t
        s28 += x18*t
        s29 += x20*t

    s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = s43 = s44 = s45 = s46 = s47 = s48 = s49 = s50 = s51 = s52 = s53 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        u = log(exposure)
        x0 = shape*u
        x2 = log_sev(x0)
        x21 = x2*power
        x22 = log1mexp(x21)
        x23 = odds(x21)
        x4 = sev_slope(x0)
        x3 = (1/exposure)
        x24 = x4*x23*x3*c1*t*(x23 + 1)
        x25 = x4*x23*x3*c2*(x23 + 1)
        x26 = x0*x4*x23*power*(x23 + 1)
        x27 = x21*x23*(x23 + 1)
        x1 = exp(x0)
        x5 = x4*x3*c0*t*(-x1 - x4 + 1)
        x6 = x4*x3*shape*(-x1 - x4 + 1)
        x7 = x0*x4*(-x1 - x4 + 1)
        x28 = x21*weight
        x29 = x4*weight
        x30 = x0*x29
        x31 = x23*weight
        x32 = x0*x31
        x33 = x23*x29
        x34 = (x3*x3)*x33
        x35 = x3*x33
        x36 = x3*x29
        x37 = x24*x36
        x38 = x3*x31
        x39 = x5*x38
        s30 += x22*weight
        s31 += x23*x28
        s32 += x24*x28
        s33 += x25*x28
        s34 += x26*x28
        s35 += x27*x28
        s36 += x23*x30
        s37 += x24*x30
        s38 += x25*x30
        s39 += x26*x30
        s40 += x5*x32
        s41 += x6*x32
        s42 += x7*x32
        s43 += x34
        s44 += x35
        s45 += x37
        s46 += x25*x36
        s47 += x39
        s48 += x6*x38
        s49 += x34*t
        s50 += x34*(t*t)
        s51 += x35*t
        s52 += x37*t
        s53 += x39*t

    c3 = power - 1
    c4 = -shape + 1
    c5 = rate*s20
    c6 = -c0*s24
    c7 = -c0*power
    c8 = c7*s51
    c9 = -c0*s27
    c10 = -c3*c9 + c6 + c8
    c11 = (rate*rate)
    c12 = c4*c11
    c13 = -c3*shape
    c14 = c2*s44
    c15 = -c3*s15*shape + c14 + s13*shape
    c16 = power*s36
    out[0] = total(-c4*s5 + c3*s2 + s0*(-eta + log_power + log_shape) - s1 + s30)  # value
    out[1] = total(c4*c5 + c10 - s0)  # d / d eta
    out[2] = total(c0*c3*s28 - c4*c5 + c3*c9 + c2*c11*s50 - c6 + c7*s52 + c7*s53 - c8 + c11*c13*s26 + c12*s19 + c12*s23*shape)  # d2 / d eta d eta
    out[3] = total(-c4*s4 - c15)  # d / d before
    out[4] = total(c0*c4*s22 - c0*c3*s25 - c4*rate*s18 - c2*s45 - c2*s47 - c7*s49 - c13*s16)  # d2 / d before d eta
    out[5] = total(c4*s12*shape + c4*s3 + c2*s43 - c2*s46 - c2*s48 + c13*s14 - c13*s17)  # d2 / d before d before
    out[6] = total(c3*s7 - c16 + s0 + s5*shape - s6)  # d / d log_shape
    out[7] = total(-c0*s29 + c3*s8 - c5*shape + c10 - power*s37 - power*s40)  # d2 / d log_shape d eta
    out[8] = total(c3*s9 - c15 - power*s38 - power*s41 - s21*shape + s4*shape)  # d2 / d log_shape d before
    out[9] = total(c3*s10 + c3*s7 - c16 - power*s39 - power*s42 - s11 + s5*shape - s6)  # d2 / d log_shape d log_shape
    out[10] = total(power*s2 + s0 - s31)  # d / d log_power
    out[11] = total(-c7*s27 + c8 - s32)  # d2 / d log_power d eta
    out[12] = total(-c14 + power*s15*shape - s33)  # d2 / d log_power d before
    out[13] = total(-c16 + power*s7 - s34)  # d2 / d log_power d log_shape
    out[14] = total(power*s2 - s31 - s35)  # d2 / d log_power d log_power


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*shape
    power = splat(local[13])  # exp(log_power)
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -c4*power*shape
    c6 = c4*shape
    c7 = (c4*c4)*power*shape
    c8 = c1*power*shape
    c9 = -(c1*c1)*power*shape

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = x2*c2*(-x2 - x3 + 1)
        x5 = x0*x2*(-x2 - x3 + 1)
        x6 = x2*weight
        x7 = x4*weight
        s0 += weight
        s1 += x1*weight
        s2 += x6
        s3 += x7
        s4 += x0*x6
        s5 += x0*x7
        s6 += x0*x5*weight

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        x8 = x1*power
        x9 = log1mexp(x8)
        u_lower = c3 + log_t
        x10 = shape*u_lower
        x11 = log_sev(x10)
        x12 = x11*power - x1*power
        x13 = log1mexp(x12)
        x14 = x1*power + x13
        x15 = x11*power
        x16 = log1mexp(x15)
        x17 = -x16 + x9
        x18 = log1mexp(x17)
        x19 = x16 + x18
        x20 = by_tail(x9, x14, x19)
        x21 = sev_slope(x10)
        x22 = odds(x12)
        x23 = x21*x22*c5
        x24 = odds(x15)
        x25 = odds(x17)
        x26 = x21*x24*x25*c5 + x21*x24*c5
        x27 = by_tail(x9, x23, x26)
        x28 = exp(x10)
        x29 = x21*c6*(-x21 - x28 + 1)
        x30 = -x21*x22*c5*(x22 + 1)
        x31 = x21*x22*c7 + x21*x30*c5 + x22*x29*c5
        x32 = -x21*x24*c5*(x24 + 1)
        x33 = -x21*x24*x25*c5*(x25 + 1)
        x34 = x21*x24*x25*c7 + x21*x24*x33*c5 + x21*x24*c7 + x29*(x24*x25*c5 + x24*c5) + x32*(x21*x25*c5 + x21*c5)
        x35 = by_tail(x9, x31, x34)
        x2 = sev_slope(x0)
        x36 = x2*x22*c8 + x2*c8
        x37 = odds(x8)
        x38 = x2*x25*x37*c8
        x39 = by_tail(x9, x36, x38)
        x40 = x2*x30*c8
        x41 = x2*x33*x37*c8
        x42 = by_tail(x9, x40, x41)
        x3 = exp(x0)
        x4 = x2*c2*(-x2 - x3 + 1)
        x43 = -x2*x22*c8*(x22 + 1)
        x44 = x2*x22*c9 + x2*x43*c8 + x2*c9 + x4*(x22*c8 + c8)
        x45 = -x2*x25*x37*c8*(x25 + 1)
        x46 = x2*x37*c8*(x37 + 1)
        x47 = x2*x25*x37*c9 + x2*x25*x46*c8 + x2*x37*x45*c8 + x4*x25*x37*c8
        x48 = by_tail(x9, x44, x47)
        x49 = x10*x21*power - x0*x2*power
        x50 = x0*x2*power - x22*x49
        x51 = x10*x21*x24*power - x0*x2*x37*power
        x52 = -x10*x21*x24*power - x25*x51
        x53 = by_tail(x9, x50, x52)
        x54 = x10*x29*power - x21*c5
        x55 = -x22*x54 - x30*x49
        x56 = x10*x21*x32*power + x10*x29*x24*power - x21*x24*c5
        x57 = -x10*x21*x32*power - x10*x29*x24*power + x21*x24*c5 - x25*x56 - x33*x51
        x58 = by_tail(x9, x55, x57)
        x59 = -x0*x4*power - x2*c8
        x60 = x0*x4*power + x2*c8 - x22*x59 - x43*x49
        x61 = -x0*x2*x46*power - x0*x4*x37*power - x2*x37*c8
        x62 = -x25*x61 - x45*x51
        x63 = by_tail(x9, x60, x62)
        x5 = x0*x2*(-x2 - x3 + 1)
        x64 = x22*x49*(x22 + 1)
        x65 = x10*x21*(-x21 - x28 + 1)
        x66 = x10*x21*power + x10*x65*power - x0*x2*power - x0*x5*power
        x67 = x0*x2*power + x0*x5*power - x22*x66 - x49*x64
        x68 = x10*x21*x24*power*(x24 + 1)
        x69 = x25*x51*(x25 + 1)
        x70 = x0*x2*x37*power*(x37 + 1)
        x71 = x10*x21*x24*power + x10*x21*x68*power + x10*x65*x24*power - x0*x2*x37*power - x0*x2*x70*power - x0*x5*x37*power
        x72 = -x10*x21*x24*power - x10*x21*x68*power - x10*x65*x24*power - x25*x71 - x51*x69
        x73 = by_tail(x9, x67, x72)
        x74 = power*(x11 - x1)
        x75 = x1*power - x22*x74
        x76 = x15*x24 - x8*x37
        x77 = -x15*x24 - x25*x76
        x78 = by_tail(x9, x75, x77)
        x79 = x21*x22*c5 - x30*x74
        x80 = x15*x32 - x21*x24*c5
        x81 = -x15*x32 + x21*x24*c5 - x25*x80 - x33*x76
        x82 = by_tail(x9, x79, x81)
        x83 = x2*x22*c8 + x2*c8 - x43*x74
        x84 = -x8*x46 - x2*x37*c8
        x85 = -x25*x84 - x45*x76
        x86 = by_tail(x9, x83, x85)
        x87 = x0*x2*power - x22*x49 - x64*x74
        x88 = x10*x21*x24*power + x15*x68 - x0*x2*x37*power - x8*x70
        x89 = -x10*x21*x24*power - x15*x68 - x25*x88 - x69*x76
        x90 = by_tail(x9, x87, x89)
        x91 = x22*x74*(x22 + 1)
        x92 = x1*power - x22*x74 - x74*x91
        x93 = x15*x24*(x24 + 1)
        x94 = x25*x76*(x25 + 1)
        x95 = x8*x37*(x37 + 1)
        x96 = x15*x24 + x15*x93 - x8*x37 - x8*x95
        x97 = -x15*x24 - x15*x93 - x25*x96 - x76*x94
        x98 = by_tail(x9, x92, x97)
        s7 += x20*weight
        s8 += x27*weight
        s9 += x35*weight
        s10 += x39*weight
        s11 += x42*weight
        s12 += x48*weight
        s13 += x53*weight
        s14 += x58*weight
        s15 += x63*weight
        s16 += x73*weight
        s17 += x78*weight
        s18 += x82*weight
        s19 += x86*weight
        s20 += x90*weight
        s21 += x98*weight

    c10 = power*s1
    c11 = c8*s2
    c12 = power*s4
    out[0] = total(c10 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*power*s2*shape + c8*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(c12 + s13)  # d / d log_shape
    out[7] = total(s14)  # d2 / d log_shape d rate_lower
    out[8] = total(c11 + power*s5 + s15)  # d2 / d log_shape d rate_upper
    out[9] = total(c12 + power*s6 + s16)  # d2 / d log_shape d log_shape
    out[10] = total(c10 + s17)  # d / d log_power
    out[11] = total(s18)  # d2 / d log_power d rate_lower
    out[12] = total(c11 + s19)  # d2 / d log_power d rate_upper
    out[13] = total(c12 + s20)  # d2 / d log_power d log_shape
    out[14] = total(c10 + s21)  # d2 / d log_power d log_power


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
        x1 = log_sev(x0)
        power = exp(log_power)
        x2 = x1*power
        x3 = log1mexp(x2)
        x4 = sev_slope(x0)
        x5 = odds(x2)
        x6 = exp(x0)
        x7 = x4*x5*power
        x8 = x7*shape
        x9 = x0*x7
        x10 = x2*x5
        x11 = x4*(power - 1)
        save(out, i, rows, x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x8)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x9)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x10)  # d log survival / d log_power
        save(out, 4 * stride + i, 4 * stride + rows, x0 - x1 + x2 - x3 - x6 + log_power + log_shape - u)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, -x6*shape + x8 + x11*shape + shape - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, -x0*x6 + x0*x11 + x0 + x9 + 1)  # d log hazard / d log_shape
        save(out, 7 * stride + i, 7 * stride + rows, x2 + x10 + 1)  # d log hazard / d log_power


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
        shape = exp(log_shape)
        x5 = (1/shape)
        x6 = x4*x5
        x7 = exp(x6)
        save(out, i, rows, x7)  # exposure
