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
        x1 = exp(x0)
        x2 = log_sev(x0)
        x9 = log(-x2)
        x10 = -x1 + 37
        x11 = if_positive(x10, x9, -x1)
        x12 = x11 + log_power
        x13 = log_sev(x12)
        x14 = sev_slope(x12)
        x3 = sev_slope(x0)
        x15 = (1/x2)
        x16 = -x3*x15*shape
        x17 = x1*shape
        x18 = if_positive(x10, x16, x17)
        x19 = exp(x12)
        x20 = x18*x14*(-x14 - x19 + 1)
        x21 = x0*x3*x15
        x22 = -x0*x1
        x23 = if_positive(x10, x21, x22)
        x24 = x14*x23*(-x14 - x19 + 1)
        x25 = x14*(-x14 - x19 + 1)
        x4 = -x3*shape*(-x1 - x3 + 1)
        x26 = (x3*x3)*c0*(x15*x15) - x4*x15*shape
        x27 = x1*c0
        x28 = if_positive(x10, x26, x27)
        x29 = x0*(x3*x3)*(x15*x15)*shape + x0*x4*x15 - x3*x15*shape
        x30 = x0*x1*shape + x1*shape
        x31 = if_positive(x10, x29, x30)
        x5 = x0*x3*(-x1 - x3 + 1)
        x32 = -(x0*x0)*(x3*x3)*(x15*x15) + x0*x3*x15 + x0*x5*x15
        x33 = -(x0*x0)*x1 - x0*x1
        x34 = if_positive(x10, x32, x33)
        x35 = x14*weight
        x36 = x20*weight
        x37 = x24*weight
        s12 += x13*weight
        s13 += x35
        s14 += x36
        s15 += x37
        s16 += x25*weight
        s17 += x18*x35
        s18 += x18*x36
        s19 += x28*x35
        s20 += x23*x35
        s21 += x31*x35
        s22 += x34*x35
        s23 += x23*x36
        s24 += x23*x37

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

    s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = s43 = s44 = s45 = s46 = s47 = s48 = s49 = s50 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = exp(x0)
        x2 = log_sev(x0)
        x21 = log(-x2)
        x22 = -x1 + 37
        x23 = if_positive(x22, x21, -x1)
        x24 = x23 + log_power
        x25 = log_sev(x24)
        x26 = sev_slope(x24)
        x4 = sev_slope(x0)
        x3 = (1/exposure)
        x27 = (1/x2)
        x28 = x4*x3*c0*x27*t
        x29 = -x1*x3*c0*t
        x30 = if_positive(x22, x28, x29)
        x31 = exp(x24)
        x32 = x30*x26*(-x26 - x31 + 1)
        x33 = x4*x3*x27*shape
        x34 = -x1*x3*shape
        x35 = if_positive(x22, x33, x34)
        x36 = x26*x35*(-x26 - x31 + 1)
        x37 = x0*x4*x27
        x38 = -x0*x1
        x39 = if_positive(x22, x37, x38)
        x40 = x26*x39*(-x26 - x31 + 1)
        x41 = x26*(-x26 - x31 + 1)
        x5 = x4*x3*c0*t*(-x1 - x4 + 1)
        x42 = (x4*x4)*(x3*x3)*c1*(x27*x27)*(t*t) + x4*(x3*x3)*x27*c2*(t*t) - x4*x3*c0*x27*t + x5*x3*c0*x27*t
        x43 = x1*(x3*x3)*c1*(t*t) - x1*(x3*x3)*c2*(t*t) + x1*x3*c0*t
        x44 = if_positive(x22, x42, x43)
        x45 = (x4*x4)*(x3*x3)*c3*(x27*x27)*t - x4*(x3*x3)*c0*x27*t + x5*x3*x27*shape
        x46 = x1*(x3*x3)*c0*t + x1*(x3*x3)*c3*t
        x47 = if_positive(x22, x45, x46)
        x6 = x4*x3*shape*(-x1 - x4 + 1)
        x48 = (x4*x4)*(x3*x3)*c4*(x27*x27) - x4*(x3*x3)*x27*shape + x6*x3*x27*shape
        x49 = x1*(x3*x3)*c4 + x1*(x3*x3)*shape
        x50 = if_positive(x22, x48, x49)
        x51 = -x0*(x4*x4)*x3*c0*(x27*x27)*t + x0*x5*x27 + x4*x3*c0*x27*t
        x52 = -x0*x1*x3*c0*t - x1*x3*c0*t
        x53 = if_positive(x22, x51, x52)
        x54 = -x0*(x4*x4)*x3*(x27*x27)*shape + x0*x6*x27 + x4*x3*x27*shape
        x55 = -x0*x1*x3*shape - x1*x3*shape
        x56 = if_positive(x22, x54, x55)
        x7 = x0*x4*(-x1 - x4 + 1)
        x57 = -(x0*x0)*(x4*x4)*(x27*x27) + x0*x4*x27 + x0*x7*x27
        x58 = -(x0*x0)*x1 - x0*x1
        x59 = if_positive(x22, x57, x58)
        x60 = x26*weight
        x61 = x32*weight
        x62 = x36*weight
        x63 = x40*weight
        s30 += x25*weight
        s31 += x60
        s32 += x61
        s33 += x62
        s34 += x63
        s35 += x41*weight
        s36 += x30*x60
        s37 += x30*x61
        s38 += x44*x60
        s39 += x35*x60
        s40 += x47*x60
        s41 += x50*x60
        s42 += x39*x60
        s43 += x53*x60
        s44 += x56*x60
        s45 += x59*x60
        s46 += x35*x61
        s47 += x39*x61
        s48 += x35*x62
        s49 += x39*x62
        s50 += x39*x63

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
    c5 = c4*shape
    c6 = -c4*power*shape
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
        x4 = x2*c2*(-x3 - x2 + 1)
        x5 = x0*x2*(-x3 - x2 + 1)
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
        x3 = exp(x0)
        x1 = log_sev(x0)
        x8 = log(-x1)
        x9 = -x3 + 37
        x10 = if_positive(x9, x8, -x3)
        x11 = x10 + log_power
        x12 = log_sev(x11)
        x13 = x12 + 0.6931471805599453
        u_lower = c3 + log_t
        x14 = shape*u_lower
        x15 = log_sev(x14)
        x16 = x15*power - x1*power
        x17 = log1mexp(x16)
        x18 = x1*power + x17
        x19 = exp(x14)
        x20 = log(-x15)
        x21 = -x19 + 37
        x22 = if_positive(x21, x20, -x19)
        x23 = x22 + log_power
        x24 = log_sev(x23)
        x25 = -x24 + x12
        x26 = log1mexp(x25)
        x27 = x24 + x26
        x28 = if_positive(x13, x18, x27)
        x29 = sev_slope(x14)
        x30 = (1/x15)
        x31 = x29*x30*c5
        x32 = -x19*c5
        x33 = if_positive(x21, x31, x32)
        x34 = sev_slope(x23)
        x35 = odds(x25)
        x36 = x33*x34*x35 + x33*x34
        x37 = odds(x16)
        x38 = x29*x37*c6
        x39 = if_positive(x13, x38, x36)
        x40 = x29*c5*(-x19 - x29 + 1)
        x41 = -x29*x37*c6*(x37 + 1)
        x42 = x29*x37*c7 + x29*x41*c6 + x37*x40*c6
        x43 = (x29*x29)*(x30*x30)*c9 + x29*x30*c8 + x40*x30*c5
        x44 = -x19*c8 + x19*c9
        x45 = if_positive(x21, x43, x44)
        x46 = exp(x23)
        x47 = x33*x34*(-x34 - x46 + 1)
        x48 = -x33*x34*x35*(x35 + 1)
        x49 = x33*x34*x48 + x45*(x34*x35 + x34) + x47*(x33*x35 + x33)
        x50 = if_positive(x13, x42, x49)
        x2 = sev_slope(x0)
        x51 = x2*x37*c10 + x2*c10
        x52 = (1/x1)
        x53 = x2*c2*x52
        x54 = -x3*c2
        x55 = if_positive(x9, x53, x54)
        x56 = sev_slope(x11)
        x57 = -x35*x55*x56
        x58 = if_positive(x13, x51, x57)
        x59 = x2*x41*c10
        x60 = -x48*x55*x56
        x61 = if_positive(x13, x59, x60)
        x4 = x2*c2*(-x3 - x2 + 1)
        x62 = -x2*x37*c10*(x37 + 1)
        x63 = x2*x37*c11 + x2*x62*c10 + x2*c11 + x4*(x37*c10 + c10)
        x64 = x35*x55*x56*(x35 + 1)
        x65 = (x2*x2)*(x52*x52)*c13 + x2*x52*c12 + x4*c2*x52
        x66 = -x3*c12 + x3*c13
        x67 = if_positive(x9, x65, x66)
        x68 = exp(x11)
        x69 = x55*x56*(-x56 - x68 + 1)
        x70 = -x35*x55*x69 - x35*x56*x67 - x55*x56*x64
        x71 = if_positive(x13, x63, x70)
        x72 = x14*x29*power - x0*x2*power
        x73 = x0*x2*power - x37*x72
        x74 = x14*x29*x30
        x75 = -x14*x19
        x76 = if_positive(x21, x74, x75)
        x77 = x0*x2*x52
        x78 = -x0*x3
        x79 = if_positive(x9, x77, x78)
        x80 = -x34*x76 + x56*x79
        x81 = x34*x76 - x35*x80
        x82 = if_positive(x13, x73, x81)
        x83 = x14*x40*power - x29*c6
        x84 = -x37*x83 - x41*x72
        x85 = -x14*(x29*x29)*(x30*x30)*c5 + x14*x40*x30 + x29*x30*c5
        x86 = -x14*x19*c5 - x19*c5
        x87 = if_positive(x21, x85, x86)
        x88 = -x34*x87 - x47*x76
        x89 = x34*x87 - x35*x88 + x47*x76 - x48*x80
        x90 = if_positive(x13, x84, x89)
        x91 = -x0*x4*power - x2*c10
        x92 = x0*x4*power + x2*c10 - x37*x91 - x62*x72
        x93 = -x0*(x2*x2)*c2*(x52*x52) + x0*x4*x52 + x2*c2*x52
        x94 = -x0*x3*c2 - x3*c2
        x95 = if_positive(x9, x93, x94)
        x96 = x56*x95 + x69*x79
        x97 = -x35*x96 - x64*x80
        x98 = if_positive(x13, x92, x97)
        x5 = x0*x2*(-x3 - x2 + 1)
        x99 = x37*x72*(x37 + 1)
        x100 = x14*x29*(-x19 - x29 + 1)
        x101 = x14*x29*power + x14*x100*power - x0*x2*power - x0*x5*power
        x102 = x0*x2*power + x0*x5*power - x37*x101 - x72*x99
        x103 = x34*x76*(-x34 - x46 + 1)
        x104 = x35*x80*(x35 + 1)
        x105 = -(x14*x14)*(x29*x29)*(x30*x30) + x14*x29*x30 + x14*x100*x30
        x106 = -(x14*x14)*x19 - x14*x19
        x107 = if_positive(x21, x105, x106)
        x108 = x56*x79*(-x56 - x68 + 1)
        x109 = -(x0*x0)*(x2*x2)*(x52*x52) + x0*x2*x52 + x0*x5*x52
        x110 = -(x0*x0)*x3 - x0*x3
        x111 = if_positive(x9, x109, x110)
        x112 = -x34*x107 + x56*x111 - x76*x103 + x79*x108
        x113 = x34*x107 - x35*x112 + x76*x103 - x80*x104
        x114 = if_positive(x13, x102, x113)
        x115 = power*(x15 - x1)
        x116 = x1*power - x37*x115
        x117 = -x34 + x56
        x118 = x34 - x35*x117
        x119 = if_positive(x13, x116, x118)
        x120 = x29*x37*c6 - x41*x115
        x121 = x35*x47 + x47 - x48*x117
        x122 = if_positive(x13, x120, x121)
        x123 = x2*x37*c10 + x2*c10 - x62*x115
        x124 = -x35*x69 - x64*x117
        x125 = if_positive(x13, x123, x124)
        x126 = x0*x2*power - x37*x72 - x99*x115
        x127 = -x103 + x108
        x128 = -x35*x127 + x103 - x104*x117
        x129 = if_positive(x13, x126, x128)
        x130 = x37*x115*(x37 + 1)
        x131 = x1*power - x37*x115 - x115*x130
        x132 = x34*(-x34 - x46 + 1)
        x133 = x35*x117*(x35 + 1)
        x134 = x56*(-x56 - x68 + 1)
        x135 = -x132 + x134
        x136 = -x35*x135 - x117*x133 + x132
        x137 = if_positive(x13, x131, x136)
        s7 += x28*weight
        s8 += x39*weight
        s9 += x50*weight
        s10 += x58*weight
        s11 += x61*weight
        s12 += x71*weight
        s13 += x82*weight
        s14 += x90*weight
        s15 += x98*weight
        s16 += x114*weight
        s17 += x119*weight
        s18 += x122*weight
        s19 += x125*weight
        s20 += x129*weight
        s21 += x137*weight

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
