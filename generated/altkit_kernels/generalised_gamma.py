# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf, nan
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, odds, root_step
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.special import exp_rest, item
from altkit_lanes.special_gamma import prentice_rest, prentice_tail
from altkit_lanes.vector import WIDTH, any_of, fabs, load, save, splat, total, where

NAME = 'generalised_gamma'
FORMULA = 'S = prentice_survival(log(t/scale)/sigma, q)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('sigma', 0.0, inf, 0.0),
    ('q', -inf, inf, 0.7),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('sigma', 0.0, inf, 2),
    ('q', -inf, inf, 3),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_sigma = splat(local[2])
    q = splat(local[3])
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)
    c1 = c0*q

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = c1*u
        x1 = exp_rest(x0)
        x2 = item(x1, 0)
        x3 = item(x1, 1)
        x4 = item(x1, 2)
        x5 = c0*u
        x6 = x2*weight
        x7 = (u*u)
        x8 = x3*weight
        x9 = x8*u
        x10 = x7*x8
        x11 = x4*x7*weight
        x12 = x0*x11
        s0 += weight
        s1 += x6
        s2 += log_t*weight
        s3 += x6*u
        s4 += x6*x7
        s5 += x9
        s6 += x10
        s7 += x11
        s8 += x0*x9
        s9 += x0*x10
        s10 += x12
        s11 += (x0*x0)*x11
        s12 += x5*x9
        s13 += x5*x10
        s14 += x5*x11
        s15 += (x5*x5)*x11
        s16 += x5*x12

    s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x5 = c0*u
        x13 = prentice_tail(1, x5, q)
        x14 = item(x13, 0)
        x15 = item(x13, 1)
        x16 = item(x13, 2)
        x17 = item(x13, 3)
        x18 = item(x13, 4)
        x19 = item(x13, 5)
        x20 = x15*weight
        x21 = x16*weight
        x22 = x18*weight
        s17 += x14*weight
        s18 += x20
        s19 += x21
        s20 += x17*weight
        s21 += x22
        s22 += x19*weight
        s23 += x5*x20
        s24 += x5*x21
        s25 += x5*x22
        s26 += (x5*x5)*x21

    c2 = prentice_rest(q)
    c3 = item(c2, 0)
    c4 = item(c2, 1)
    c5 = item(c2, 2)
    c6 = -(c0*c0)
    c7 = -c6*s4
    c8 = -c3 - log_sigma - 0.9189385332046728
    c9 = -c0*s18
    c10 = -2*c6
    c11 = (c0*c0*c0)
    c12 = c11*s6
    c13 = c12*q
    c14 = c11*q
    c15 = -c6*s9
    c16 = -c6*s13
    out[0] = total(c8*s0 - c7 + s17 - s2)  # value
    out[1] = total(c9 + c10*s3 + c13)  # d / d eta
    out[2] = total(-(c0*c0*c0*c0)*(q*q)*s7 - c6*s19 - c10*s1 - 4*c14*s5)  # d2 / d eta d eta
    out[6] = total(2*c7 + c15 - s0 - s23)  # d / d log_sigma
    out[7] = total(c0*s24 + 4*c6*s3 - c9 - c10*s8 - 3*c13 - c14*s10)  # d2 / d log_sigma d eta
    out[9] = total(c6*s11 - 4*c7 - 5*c15 + s23 + s26)  # d2 / d log_sigma d log_sigma
    out[10] = total(-c4*s0 - c16 + s20)  # d / d q
    out[11] = total(-c0*s21 + c10*s12 + c12 + c14*s14)  # d2 / d q d eta
    out[13] = total(-c6*s16 + 3*c16 - s25)  # d2 / d q d log_sigma
    out[14] = total(-c5*s0 + c6*s15 + s22)  # d2 / d q d q
    lost = total(fabs(s17) + fabs(-s2) + fabs(c8*s0) + fabs(-s4*(1/(sigma*sigma)))) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_sigma = splat(local[2])
    q = splat(local[3])
    rate = exp(-eta)
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)
    c1 = c0*q

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        x1 = c1*u
        x2 = exp_rest(x1)
        x3 = item(x2, 0)
        x4 = item(x2, 1)
        x5 = item(x2, 2)
        x6 = c0*u
        x7 = (x0*x0)*weight
        x8 = x0*weight
        x9 = x3*x7
        x10 = (u*u)
        x11 = x10*weight
        x12 = x7*t
        x13 = (t*t)
        x14 = x7*x13
        x15 = x8*t
        x16 = x4*x11
        x17 = x5*x11
        x18 = x9*t
        x19 = x9*x13
        x20 = x8*u
        x21 = x4*x7
        x22 = x8*x10
        x23 = x5*x10
        x24 = x4*x20
        x25 = x5*x22
        x26 = x15*u
        x27 = x4*x12
        x28 = x4*x14
        x29 = x4*x26
        x30 = x15*x23
        s0 += weight
        s1 += x7
        s2 += x8
        s3 += u*weight
        s4 += x9
        s5 += x3*x11
        s6 += x12
        s7 += x14
        s8 += x15
        s9 += x1*x16
        s10 += (x1*x1)*x17
        s11 += x18
        s12 += x19
        s13 += x9*u
        s14 += x3*x20
        s15 += x6*x16
        s16 += (x6*x6)*x17
        s17 += x21*u
        s18 += x10*x21
        s19 += x4*x22
        s20 += x7*x23
        s21 += x1*x6*x17
        s22 += x1*x24
        s23 += x1*x25
        s24 += x18*u
        s25 += x19*u
        s26 += x3*x26
        s27 += x6*x24
        s28 += x6*x25
        s29 += x27*u
        s30 += x10*x27
        s31 += x28*u
        s32 += x10*x28
        s33 += x4*x10*x15
        s34 += x12*x23
        s35 += x14*x23
        s36 += x1*x29
        s37 += x1*x30
        s38 += x6*x29
        s39 += x6*x30

    s40 = s41 = s42 = s43 = s44 = s45 = s46 = s47 = s48 = s49 = s50 = s51 = s52 = s53 = s54 = s55 = s56 = s57 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x6 = c0*u
        x31 = prentice_tail(1, x6, q)
        x32 = item(x31, 0)
        x33 = item(x31, 3)
        x34 = item(x31, 5)
        x35 = item(x31, 1)
        x36 = item(x31, 4)
        x37 = item(x31, 2)
        x0 = (1/exposure)
        x38 = x6*weight
        x39 = x37*weight
        x40 = (x0*x0)
        x41 = x35*weight
        x42 = x40*x41
        x43 = x0*x41
        x44 = x40*x39
        x45 = x36*x0*weight
        x46 = x37*x0*x38
        x13 = (t*t)
        s40 += x32*weight
        s41 += x33*weight
        s42 += x34*weight
        s43 += x35*x38
        s44 += x36*x38
        s45 += (x6*x6)*x39
        s46 += x42
        s47 += x43
        s48 += x44
        s49 += x45
        s50 += x46
        s51 += x42*t
        s52 += x13*x42
        s53 += x43*t
        s54 += x44*t
        s55 += x13*x44
        s56 += x45*t
        s57 += x46*t

    c2 = prentice_rest(q)
    c3 = item(c2, 0)
    c4 = item(c2, 1)
    c5 = item(c2, 2)
    c6 = -(c0*c0)
    c7 = -c6*s5
    c8 = -c3 - eta - log_sigma - 0.9189385332046728
    c9 = -c0*rate
    c10 = c9*s53
    c11 = -2*c6
    c12 = c11*rate
    c13 = -(c0*c0*c0)
    c14 = -c13*q
    c15 = rate*s33
    c16 = c14*c15
    c17 = c10 + c12*s26 + c16 + rate*s8
    c18 = (rate*rate)
    c19 = -(c0*c0*c0*c0)*(q*q)
    c20 = -c0*s47
    c21 = -c13*s19
    c22 = c21*q
    c23 = -c6*rate
    c24 = c14*rate
    c25 = -c6*s9
    c26 = -c6*s15
    out[0] = total(c8*s0 - c7 - s3 + s40)  # value
    out[1] = total(c17 - s0)  # d / d eta
    out[2] = total(-c0*c18*s52 + 2*c6*c18*s12 - 2*c6*c18*s25 - c6*c18*s55 + c19*c18*s35 - c13*c18*q*s32 - 4*c14*c18*s31 - c17 + c18*s7)  # d2 / d eta d eta
    out[3] = total(-c11*s14 - c20 - c22 - s2)  # d / d before
    out[4] = total(-c19*rate*s34 - c9*s51 + c12*s11 - c12*s24 - c23*s54 + 4*c24*s29 - c24*s30 - rate*s6)  # d2 / d before d eta
    out[5] = total(-c0*s46 - 2*c6*s13 - c6*s48 + c19*s20 - c13*q*s18 - c11*s4 - 4*c14*s17 + s1)  # d2 / d before d before
    out[6] = total(2*c7 + c25 - s0 - s43)  # d / d log_sigma
    out[7] = total(c0*rate*s57 - c10 - c12*s36 - 3*c16 - 4*c23*s26 - c24*s37)  # d2 / d log_sigma d eta
    out[8] = total(-c0*s50 - 4*c6*s14 + c11*s22 + c14*s23 + c20 + 3*c22)  # d2 / d log_sigma d before
    out[9] = total(c6*s10 - 4*c7 - 5*c25 + s43 + s45)  # d2 / d log_sigma d log_sigma
    out[10] = total(-c4*s0 - c26 + s41)  # d / d q
    out[11] = total(-c13*c15 + c9*s56 + c12*s38 + c24*s39)  # d2 / d q d eta
    out[12] = total(c0*s49 - c11*s27 - c14*s28 - c21)  # d2 / d q d before
    out[13] = total(-c6*s21 + 3*c26 - s44)  # d2 / d q d log_sigma
    out[14] = total(-c5*s0 + c6*s16 + s42)  # d2 / d q d q
    lost = total(fabs(-s3) + fabs(s40) + fabs(c8*s0) + fabs(-s5*(1/(sigma*sigma)))) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    q = splat(local[3])
    sigma = splat(local[12])  # exp(log_sigma)
    c0 = (1/sigma)
    c1 = log(rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = -c0*c3
    c5 = c0*(c3*c3)
    c6 = -(c0*c0)*(c3*c3)
    c7 = (1/rate_upper)
    c8 = c0*c7
    c9 = (c0*c0)*(c7*c7)
    c10 = -c0*(c7*c7)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c1 + log_upper
        x0 = c0*u_upper
        x1 = prentice_tail(-1, x0, q)
        x2 = item(x1, 0)
        x3 = item(x1, 1)
        x4 = item(x1, 2)
        x5 = item(x1, 3)
        x6 = item(x1, 4)
        x7 = item(x1, 5)
        x8 = x3*weight
        x9 = x4*weight
        x10 = x6*weight
        s0 += weight
        s1 += x2*weight
        s2 += x8
        s3 += x9
        s4 += x5*weight
        s5 += x10
        s6 += x7*weight
        s7 += x0*x8
        s8 += x0*x9
        s9 += x0*x10
        s10 += (x0*x0)*x9

    s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c1 + log_upper
        x0 = c0*u_upper
        x1 = prentice_tail(-1, x0, q)
        x2 = item(x1, 0)
        u_lower = c2 + log_t
        x11 = c0*u_lower
        x12 = prentice_tail(-1, x11, q)
        x13 = item(x12, 0)
        x14 = -x13 + x2 - 700
        x15 = x13 - x2
        x16 = log1mexp(x15)
        x17 = x2 + x16
        x18 = if_positive(x14, x2, x17)
        x19 = prentice_tail(1, x11, q)
        x20 = item(x19, 0)
        x21 = prentice_tail(1, x0, q)
        x22 = item(x21, 0)
        x23 = x20 - x22 - 700
        x24 = -x20 + x22
        x25 = log1mexp(x24)
        x26 = x20 + x25
        x27 = if_positive(x23, x20, x26)
        x28 = x22 + 0.6931471805599453
        x29 = if_positive(x28, x18, x27)
        x30 = item(x12, 1)
        x31 = odds(x15)
        x32 = x30*x31*c4
        x33 = if_positive(x14, 0, x32)
        x34 = item(x19, 1)
        x35 = odds(x24)
        x36 = -x34*x35*c4 - x34*c4
        x37 = -x34*c4
        x38 = if_positive(x23, x37, x36)
        x39 = if_positive(x28, x33, x38)
        x40 = item(x12, 2)
        x41 = -x30*x31*c4*(x31 + 1)
        x42 = x30*x31*c5 + x30*x41*c4 + x31*x40*c6
        x43 = if_positive(x14, 0, x42)
        x44 = item(x19, 2)
        x45 = -x34*c5 - x44*c6
        x46 = x34*x35*c4*(x35 + 1)
        x47 = -x34*x35*c5 - x34*x46*c4 - x34*c5 - x44*c4*(-x35*c4 - c4)
        x48 = if_positive(x23, x45, x47)
        x49 = if_positive(x28, x43, x48)
        x3 = item(x1, 1)
        x50 = x3*x31*c8 + x3*c8
        x51 = x3*c8
        x52 = if_positive(x14, x51, x50)
        x53 = item(x21, 1)
        x54 = -x35*x53*c8
        x55 = if_positive(x23, 0, x54)
        x56 = if_positive(x28, x52, x55)
        x57 = x3*x41*c8
        x58 = if_positive(x14, 0, x57)
        x59 = -x46*x53*c8
        x60 = if_positive(x23, 0, x59)
        x61 = if_positive(x28, x58, x60)
        x4 = item(x1, 2)
        x62 = x3*c10 + x4*c9
        x63 = -x3*x31*c8*(x31 + 1)
        x64 = x3*x31*c10 + x3*x63*c8 + x3*c10 + x4*c8*(x31*c8 + c8)
        x65 = if_positive(x14, x62, x64)
        x66 = x35*x53*c8*(x35 + 1)
        x67 = item(x21, 2)
        x68 = -x35*x53*c10 - x35*x67*c9 - x53*x66*c8
        x69 = if_positive(x23, 0, x68)
        x70 = if_positive(x28, x65, x69)
        x71 = -x11*x30 + x0*x3
        x72 = -x0*x3 - x31*x71
        x73 = -x0*x3
        x74 = if_positive(x14, x73, x72)
        x75 = x11*x34 - x0*x53
        x76 = -x11*x34 - x35*x75
        x77 = -x11*x34
        x78 = if_positive(x23, x77, x76)
        x79 = if_positive(x28, x74, x78)
        x80 = x11*x40*c4 + x30*c4
        x81 = -x31*x80 - x41*x71
        x82 = if_positive(x14, 0, x81)
        x83 = x11*x44*c4 + x34*c4
        x84 = x11*x44*c4 + x34*c4 + x35*x83 - x46*x75
        x85 = if_positive(x23, x83, x84)
        x86 = if_positive(x28, x82, x85)
        x87 = -x0*x4*c8 - x3*c8
        x88 = -x0*x4*c8 - x3*c8 + x31*x87 - x63*x71
        x89 = if_positive(x14, x87, x88)
        x90 = -x0*x67*c8 - x53*c8
        x91 = -x35*x90 - x66*x75
        x92 = if_positive(x23, 0, x91)
        x93 = if_positive(x28, x89, x92)
        x94 = (x0*x0)*x4 + x0*x3
        x95 = x31*x71*(x31 + 1)
        x96 = (x11*x11)*x40 + x11*x30 - (x0*x0)*x4 - x0*x3
        x97 = (x0*x0)*x4 + x0*x3 - x31*x96 - x71*x95
        x98 = if_positive(x14, x94, x97)
        x99 = (x11*x11)*x44 + x11*x34
        x100 = x35*x75*(x35 + 1)
        x101 = -(x11*x11)*x44 - x11*x34 + (x0*x0)*x67 + x0*x53
        x102 = (x11*x11)*x44 + x11*x34 - x35*x101 - x75*x100
        x103 = if_positive(x23, x99, x102)
        x104 = if_positive(x28, x98, x103)
        x5 = item(x1, 3)
        x105 = item(x12, 3)
        x106 = -x5 + x105
        x107 = x5 - x31*x106
        x108 = if_positive(x14, x5, x107)
        x109 = item(x19, 3)
        x110 = item(x21, 3)
        x111 = -x109 + x110
        x112 = -x35*x111 + x109
        x113 = if_positive(x23, x109, x112)
        x114 = if_positive(x28, x108, x113)
        x115 = item(x12, 4)
        x116 = x31*x115*c4 - x41*x106
        x117 = if_positive(x14, 0, x116)
        x118 = item(x19, 4)
        x119 = -x35*x118*c4 - x46*x111 - x118*c4
        x120 = -x118*c4
        x121 = if_positive(x23, x120, x119)
        x122 = if_positive(x28, x117, x121)
        x6 = item(x1, 4)
        x123 = x6*x31*c8 + x6*c8 - x63*x106
        x124 = x6*c8
        x125 = if_positive(x14, x124, x123)
        x126 = item(x21, 4)
        x127 = -x35*x126*c8 - x66*x111
        x128 = if_positive(x23, 0, x127)
        x129 = if_positive(x28, x125, x128)
        x130 = -x11*x115 + x0*x6
        x131 = -x0*x6 - x31*x130 - x95*x106
        x132 = -x0*x6
        x133 = if_positive(x14, x132, x131)
        x134 = x11*x118 - x0*x126
        x135 = -x11*x118 - x35*x134 - x100*x111
        x136 = -x11*x118
        x137 = if_positive(x23, x136, x135)
        x138 = if_positive(x28, x133, x137)
        x7 = item(x1, 5)
        x139 = x31*x106*(x31 + 1)
        x140 = item(x12, 5)
        x141 = -x7 + x140
        x142 = x7 - x31*x141 - x106*x139
        x143 = if_positive(x14, x7, x142)
        x144 = item(x19, 5)
        x145 = x35*x111*(x35 + 1)
        x146 = item(x21, 5)
        x147 = -x144 + x146
        x148 = -x35*x147 - x111*x145 + x144
        x149 = if_positive(x23, x144, x148)
        x150 = if_positive(x28, x143, x149)
        s11 += x29*weight
        s12 += x39*weight
        s13 += x49*weight
        s14 += x56*weight
        s15 += x61*weight
        s16 += x70*weight
        s17 += x79*weight
        s18 += x86*weight
        s19 += x93*weight
        s20 += x104*weight
        s21 += x114*weight
        s22 += x122*weight
        s23 += x129*weight
        s24 += x138*weight
        s25 += x150*weight

    c11 = c0*s2
    c12 = c7*c11
    c13 = (c7*c7)
    out[0] = total(s1 + s11)  # value
    out[1] = total(s12)  # d / d rate_lower
    out[2] = total(s13)  # d2 / d rate_lower d rate_lower
    out[3] = total(c12 + s14)  # d / d rate_upper
    out[4] = total(s15)  # d2 / d rate_upper d rate_lower
    out[5] = total((c0*c0)*c13*s3 - c11*c13 + s16)  # d2 / d rate_upper d rate_upper
    out[6] = total(s17 - s7)  # d / d log_sigma
    out[7] = total(s18)  # d2 / d log_sigma d rate_lower
    out[8] = total(-c8*s8 - c12 + s19)  # d2 / d log_sigma d rate_upper
    out[9] = total(s10 + s20 + s7)  # d2 / d log_sigma d log_sigma
    out[10] = total(s21 + s4)  # d / d q
    out[11] = total(s22)  # d2 / d q d rate_lower
    out[12] = total(c8*s5 + s23)  # d2 / d q d rate_upper
    out[13] = total(s24 - s9)  # d2 / d q d log_sigma
    out[14] = total(s25 + s6)  # d2 / d q d q
    lost = total(fabs(s1) + fabs(s11)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        sigma = exp(log_sigma)
        x0 = (1/sigma)
        save(out, i, rows, x0*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        q = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        sigma = exp(log_sigma)
        x0 = (1/sigma)
        x1 = x0*u
        x2 = prentice_tail(1, x1, q)
        x3 = item(x2, 0)
        x4 = item(x2, 1)
        x5 = item(x2, 3)
        x6 = prentice_rest(q)
        x7 = item(x6, 0)
        x8 = x0*q*u
        x9 = exp_rest(x8)
        x10 = item(x9, 0)
        x11 = item(x9, 1)
        x12 = item(x6, 1)
        x13 = x4*x0
        x14 = x1*x4
        x15 = (u*u)
        x16 = (x0*x0)
        x17 = x10*x16
        x18 = x15*x17
        x19 = x11*x15
        x20 = x16*x19
        save(out, i, rows, x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x13)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x14)  # d log survival / d log_sigma
        save(out, 3 * stride + i, 3 * stride + rows, x5)  # d log survival / d q
        save(out, 4 * stride + i, 4 * stride + rows, -x3 - x7 - x18 - log_sigma - u - 0.9189385332046728)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, -(x0*x0*x0)*x19*q - x13 - 2*x17*u - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, x8*x20 + x14 + 2*x18 - 1)  # d log hazard / d log_sigma
        save(out, 7 * stride + i, 7 * stride + rows, -x1*x20 - x5 - x12)  # d log hazard / d q


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_sigma = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        q = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        u, low, high, moved = splat(0.0), splat(-700.0), splat(700.0), splat(1400.0)
        for turn in range(200):
            sigma = exp(log_sigma)
            x0 = (1/sigma)
            x1 = x0*u
            x2 = prentice_tail(1, x1, q)
            x3 = item(x2, 0)
            x4 = item(x2, 1)
            moved = moved if turn < 60 else splat(0.0)  # then halvings alone, which must end
            u, low, high, moved = root_step(u, low, high, moved, hazard, x3, x4*x0)
            if not any_of(moved > 2e-11):
                break
        exposure = exp(u)
        save(out, i, rows, exposure)
