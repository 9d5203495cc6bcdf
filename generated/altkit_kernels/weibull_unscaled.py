# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf, nan
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, fabs, load, save, splat, total, where

NAME = 'weibull'
FORMULA = 'S = exp(-t**phi/beta)'
LOCATION = 3  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = (0,)  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('phi', 0.0, inf, 0.0),
    ('beta', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('phi', 0.0, inf, 2),
    ('beta', 0.0, inf, 3),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    phi = splat(local[12])  # exp(log_phi)

    s0 = s1 = s2 = s3 = s4 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        x0 = log_t*phi
        x1 = exp(x0)
        x2 = x1*weight
        s0 += weight
        s1 += x2
        s2 += log_t*weight
        s3 += x0*x2
        s4 += (x0*x0)*x2

    s5 = s6 = s7 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        x0 = log_t*phi
        x1 = exp(x0)
        x2 = x1*weight
        s5 += x2
        s6 += x0*x2
        s7 += (x0*x0)*x2

    beta = exp(log_beta)
    c0 = (1/beta)
    c1 = -log_beta + log_phi
    c2 = phi - 1
    c3 = c0*s1 + c0*s5
    c4 = c0*s3 + c0*s6
    c5 = c4 - phi*s2
    out[0] = total(c1*s0 + c2*s2 - c3)  # value
    out[6] = total(-c5 + s0)  # d / d log_phi
    out[9] = total(-c0*s4 - c0*s7 - c5)  # d2 / d log_phi d log_phi
    out[10] = total(c3 - s0)  # d / d log_beta
    out[13] = total(c4)  # d2 / d log_beta d log_phi
    out[14] = total(-c3)  # d2 / d log_beta d log_beta
    lost = total(fabs(-c0*s1) + fabs(-c0*s5) + fabs(c1*s0) + fabs(c2*s2)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_beta = splat(local[3])
    phi = splat(local[12])  # exp(log_phi)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*phi
    c3 = log(rate_lower)
    beta = splat(local[13])  # exp(log_beta)
    c4 = (1/beta)
    c5 = (1/rate_lower)
    c6 = -c5*phi
    c7 = -c4*c5*phi
    c8 = (c5*c5)*phi
    c9 = c4*(c5*c5)*phi
    c10 = -c4*(c5*c5)*(phi*phi)
    c11 = c1*c4*phi
    c12 = -(c1*c1)*phi
    c13 = (c1*c1)*c4*(phi*phi)
    c14 = -(c1*c1)*c4*phi
    c15 = (c4*c4)
    c16 = -2*(c4*c4*c4)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x7 = phi*u_upper
        x8 = x7*x2*(-x2 - x5 + 1)
        x9 = -x2*(-x2 - x5 + 1)
        x10 = x2*weight
        x11 = x6*weight
        x12 = x8*weight
        s0 += weight
        s1 += x1*weight
        s2 += x10
        s3 += x11
        s4 += x12
        s5 += x9*weight
        s6 += x7*x10
        s7 += x7*x11
        s8 += x7*x12

    s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = log_sev(x0)
        u_lower = c3 + log_t
        x13 = -log_beta + phi*u_lower
        x14 = log_sev(x13)
        x15 = -x14 + x1 - 700
        x16 = x14 - x1
        x17 = log1mexp(x16)
        x18 = x1 + x17
        x19 = if_positive(x15, x1, x18)
        x20 = phi*u_lower
        x21 = exp(x20)
        x7 = phi*u_upper
        x22 = exp(x7)
        x23 = -x21*c4 + x22*c4 - 700
        x24 = -x21*c4
        x25 = x21*c4 - x22*c4
        x26 = log1mexp(x25)
        x27 = -x21*c4 + x26
        x28 = if_positive(x23, x24, x27)
        x29 = -x22*c4 + 0.6931471805599453
        x30 = if_positive(x29, x19, x28)
        x31 = sev_slope(x13)
        x32 = odds(x16)
        x33 = x31*x32*c6
        x34 = if_positive(x15, 0, x33)
        x35 = odds(x25)
        x36 = x21*x35*c7 + x21*c7
        x37 = x21*c7
        x38 = if_positive(x23, x37, x36)
        x39 = if_positive(x29, x34, x38)
        x40 = exp(x13)
        x41 = -x13 + 7
        x42 = if_positive(x41, x40, 0)
        x43 = -x31*c6*(-x31 - x42 + 1)
        x44 = -x31*x32*c6*(x32 + 1)
        x45 = x31*x32*c8 + x31*x44*c6 + x32*x43*c6
        x46 = if_positive(x15, 0, x45)
        x47 = x21*c9 + x21*c10
        x48 = -x21*x35*c7*(x35 + 1)
        x49 = x21*x35*c9 + x21*x48*c7 - x21*c6*(x35*c7 + c7) + x21*c9
        x50 = if_positive(x23, x47, x49)
        x51 = if_positive(x29, x46, x50)
        x2 = sev_slope(x0)
        x52 = x2*x32*c2 + x2*c2
        x53 = x2*c2
        x54 = if_positive(x15, x53, x52)
        x55 = x22*x35*c11
        x56 = if_positive(x23, 0, x55)
        x57 = if_positive(x29, x54, x56)
        x58 = x2*x44*c2
        x59 = if_positive(x15, 0, x58)
        x60 = x22*x48*c11
        x61 = if_positive(x23, 0, x60)
        x62 = if_positive(x29, x59, x61)
        x3 = exp(x0)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x63 = x2*c12 + x6*c2
        x64 = -x2*x32*c2*(x32 + 1)
        x65 = x2*x32*c12 + x2*x64*c2 + x2*c12 + x6*(x32*c2 + c2)
        x66 = if_positive(x15, x63, x65)
        x67 = -x22*x35*c11*(x35 + 1)
        x68 = x22*x35*c13 + x22*x35*c14 + x22*x67*c11
        x69 = if_positive(x23, 0, x68)
        x70 = if_positive(x29, x66, x69)
        x71 = x20*x31 - x7*x2
        x72 = x7*x2 - x32*x71
        x73 = x7*x2
        x74 = if_positive(x15, x73, x72)
        x75 = x20*x21*c4 - x7*x22*c4
        x76 = -x20*x21*c4 - x35*x75
        x77 = -x20*x21*c4
        x78 = if_positive(x23, x77, x76)
        x79 = if_positive(x29, x74, x78)
        x80 = x20*x43 - x31*c6
        x81 = -x32*x80 - x44*x71
        x82 = if_positive(x15, 0, x81)
        x83 = x20*x21*c7 + x21*c7
        x84 = x20*x21*c7 + x21*c7 + x35*x83 - x48*x75
        x85 = if_positive(x23, x83, x84)
        x86 = if_positive(x29, x82, x85)
        x87 = x7*x6 + x2*c2
        x88 = x7*x6 + x2*c2 + x32*x87 - x64*x71
        x89 = if_positive(x15, x87, x88)
        x90 = -x7*x22*c11 - x22*c11
        x91 = -x35*x90 - x67*x75
        x92 = if_positive(x23, 0, x91)
        x93 = if_positive(x29, x89, x92)
        x8 = x7*x2*(-x2 - x5 + 1)
        x94 = x7*x2 + x7*x8
        x95 = x32*x71*(x32 + 1)
        x96 = x20*x31*(-x31 - x42 + 1)
        x97 = x20*x31 + x20*x96 - x7*x2 - x7*x8
        x98 = x7*x2 + x7*x8 - x32*x97 - x71*x95
        x99 = if_positive(x15, x94, x98)
        x100 = -(x20*x20)*x21*c4 - x20*x21*c4
        x101 = x35*x75*(x35 + 1)
        x102 = (x20*x20)*x21*c4 + x20*x21*c4 - (x7*x7)*x22*c4 - x7*x22*c4
        x103 = -(x20*x20)*x21*c4 - x20*x21*c4 - x35*x102 - x75*x101
        x104 = if_positive(x23, x100, x103)
        x105 = if_positive(x29, x99, x104)
        x106 = x2 - x31
        x107 = -x2 - x32*x106
        x108 = if_positive(x15, -x2, x107)
        x109 = beta*(-x21*c15 + x22*c15)
        x110 = x21*c4 - x35*x109
        x111 = if_positive(x23, -x24, x110)
        x112 = if_positive(x29, x108, x111)
        x113 = x32*x43 - x44*x106
        x114 = if_positive(x15, 0, x113)
        x115 = -x21*c7 - x35*x37 - x48*x109
        x116 = if_positive(x23, -x37, x115)
        x117 = if_positive(x29, x114, x116)
        x118 = -x6*x32 - x6 - x64*x106
        x119 = if_positive(x15, -x6, x118)
        x120 = -x22*x35*c11 - x67*x109
        x121 = if_positive(x23, 0, x120)
        x122 = if_positive(x29, x119, x121)
        x123 = x8 - x96
        x124 = -x8 - x32*x123 - x95*x106
        x125 = if_positive(x15, -x8, x124)
        x126 = x20*x21*c4 + x35*x75 - x101*x109
        x127 = if_positive(x23, -x77, x126)
        x128 = if_positive(x29, x125, x127)
        x9 = -x2*(-x2 - x5 + 1)
        x129 = x32*x106*(x32 + 1)
        x130 = -x31*(-x31 - x42 + 1)
        x131 = x9 - x130
        x132 = -x9 - x32*x131 - x106*x129
        x133 = if_positive(x15, -x9, x132)
        x134 = x35*x109*(x35 + 1)
        x135 = beta*(-x21*c15 + x22*c15 + beta*(-x21*c16 + x22*c16))
        x136 = -x21*c4 - x35*x135 - x109*x134
        x137 = if_positive(x23, x24, x136)
        x138 = if_positive(x29, x133, x137)
        s9 += x30*weight
        s10 += x39*weight
        s11 += x51*weight
        s12 += x57*weight
        s13 += x62*weight
        s14 += x70*weight
        s15 += x79*weight
        s16 += x86*weight
        s17 += x93*weight
        s18 += x105*weight
        s19 += x112*weight
        s20 += x117*weight
        s21 += x122*weight
        s22 += x128*weight
        s23 += x138*weight

    c17 = c2*s2
    out[0] = total(s1 + s9)  # value
    out[1] = total(s10)  # d / d rate_lower
    out[2] = total(s11)  # d2 / d rate_lower d rate_lower
    out[3] = total(c17 + s12)  # d / d rate_upper
    out[4] = total(s13)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*phi*s2 + c2*s3 + s14)  # d2 / d rate_upper d rate_upper
    out[6] = total(s15 + s6)  # d / d log_phi
    out[7] = total(s16)  # d2 / d log_phi d rate_lower
    out[8] = total(c17 + s17 + s7)  # d2 / d log_phi d rate_upper
    out[9] = total(s18 + s6 + s8)  # d2 / d log_phi d log_phi
    out[10] = total(s19 - s2)  # d / d log_beta
    out[11] = total(s20)  # d2 / d log_beta d rate_lower
    out[12] = total(s21 - s3)  # d2 / d log_beta d rate_upper
    out[13] = total(s22 - s4)  # d2 / d log_beta d log_phi
    out[14] = total(s23 - s5)  # d2 / d log_beta d log_beta
    lost = total(fabs(s1) + fabs(s9)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        phi = exp(log_phi)
        save(out, i, rows, phi*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        phi = exp(log_phi)
        x0 = phi*u
        x1 = exp(x0)
        beta = exp(log_beta)
        x2 = (1/beta)
        x3 = x1*x2
        save(out, i, rows, -x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x3*phi)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x0*x3)  # d log survival / d log_phi
        save(out, 3 * stride + i, 3 * stride + rows, x3)  # d log survival / d log_beta
        save(out, 4 * stride + i, 4 * stride + rows, -log_beta + log_phi + phi*u - u)  # log hazard
        save(out, 5 * stride + i, 5 * stride + rows, phi - 1)  # d log hazard / d u
        save(out, 6 * stride + i, 6 * stride + rows, phi*u + 1)  # d log hazard / d log_phi
        save(out, 7 * stride + i, 7 * stride + rows, -1)  # d log hazard / d log_beta


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        x0 = log(hazard)
        phi = exp(log_phi)
        x1 = (1/phi)
        x2 = x1*(x0 + log_beta)
        x3 = exp(x2)
        save(out, i, rows, x3)  # exposure
