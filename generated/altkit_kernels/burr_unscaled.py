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
FORMULA = 'S = (1 + t**phi/beta)**(-alpha)'
LOCATION = 3  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = (0,)  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('weibull_unscaled', 1, 3)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('phi', 0.0, inf, 0.0),
    ('beta', 0.0, inf, 0.0),
    ('alpha', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('phi', 0.0, inf, 2),
    ('beta', 0.0, inf, 3),
    ('alpha', 0.0, inf, 4),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    log_alpha = splat(local[4])
    phi = splat(local[12])  # exp(log_phi)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        x0 = -log_beta + log_t*phi
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += log_t*weight
        s4 += x5
        s5 += x4*log_t
        s6 += x5*log_t
        s7 += x5*(log_t*log_t)

    s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        x0 = -log_beta + log_t*phi
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x3*x4
        s8 += x1*weight
        s9 += x4
        s10 += x5
        s11 += x4*log_t
        s12 += x5*log_t
        s13 += x5*(log_t*log_t)

    alpha = exp(log_alpha)
    c0 = alpha*s8
    c1 = -alpha - 1
    c2 = -c1*s1
    c3 = phi - 1
    c4 = log_alpha - log_beta + log_phi
    c5 = -alpha*phi
    c6 = -c5*s11
    c7 = -c1*phi
    c8 = c6 + c7*s5 - phi*s3
    c9 = (phi*phi)
    c10 = alpha*s9
    c11 = c0 + alpha*s1
    out[0] = total(c4*s0 - c0 - c2 + c3*s3)  # value
    out[6] = total(-c8 + s0)  # d / d log_phi
    out[9] = total(c1*c9*s7 - c8 - c9*alpha*s13)  # d2 / d log_phi d log_phi
    out[10] = total(-c1*s2 + c10 - s0)  # d / d log_beta
    out[13] = total(-c5*s12 + c7*s6)  # d2 / d log_beta d log_phi
    out[14] = total(c1*s4 - alpha*s10)  # d2 / d log_beta d log_beta
    out[15] = total(-c11 + s0)  # d / d log_alpha
    out[18] = total(c5*s5 - c6)  # d2 / d log_alpha d log_phi
    out[19] = total(c10 + alpha*s2)  # d2 / d log_alpha d log_beta
    out[20] = total(-c11)  # d2 / d log_alpha d log_alpha
    lost = total(fabs(-c0) + fabs(-c2) + fabs(c4*s0) + fabs(c3*s3)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_beta = splat(local[3])
    log_alpha = splat(local[4])
    phi = splat(local[12])  # exp(log_phi)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*phi
    c3 = -(c1*c1)*phi
    c4 = -(c1*c1)*(phi*phi)
    c5 = -c1*(phi*phi)
    c6 = -(phi*phi)
    alpha = splat(local[14])  # exp(log_alpha)
    c7 = log(rate_lower)
    c8 = (1/rate_lower)
    c9 = -c8*alpha*phi
    c10 = c8*phi
    c11 = -(c8*c8)*phi
    c12 = -(c8*c8)*(phi*phi)
    c13 = (c8*c8)*alpha*phi
    c14 = c1*alpha*phi
    c15 = -(c1*c1)*alpha*phi
    c16 = (c1*c1)*alpha*(phi*phi)
    c17 = -alpha*phi
    c18 = -c8*(phi*phi)
    c19 = -c8*alpha*(phi*phi)
    c20 = -c1*alpha*(phi*phi)
    c21 = -alpha*(phi*phi)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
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
        x16 = x14*x8*(-x8 - x15 + 1)
        x17 = x9*x10*phi*u_upper
        x18 = x12*phi*u_upper
        x19 = if_positive(x4, x17, x18)
        x20 = x8*x19*(-x8 - x15 + 1)
        x21 = -x9*x10
        x22 = if_positive(x4, x21, -x12)
        x23 = x8*x22*(-x8 - x15 + 1)
        x24 = x8*(-x8 - x15 + 1)
        x25 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x26 = x9*x12*c4 + x12*c3
        x27 = if_positive(x4, x25, x26)
        x28 = (x9*x9)*(x10*x10)*c5*u_upper - x9*x12*x10*c5*u_upper + x9*x10*c2
        x29 = x9*x12*c5*u_upper + x12*c2
        x30 = if_positive(x4, x28, x29)
        x31 = (x9*x9)*(x10*x10)*c6*(u_upper*u_upper) - x9*x12*x10*c6*(u_upper*u_upper) + x9*x10*phi*u_upper
        x32 = x9*x12*c6*(u_upper*u_upper) + x12*phi*u_upper
        x33 = if_positive(x4, x31, x32)
        x34 = (x9*x9)*(x10*x10)*c2 - x9*x12*x10*c2
        x35 = x9*x12*c2
        x36 = if_positive(x4, x34, x35)
        x37 = (x9*x9)*(x10*x10)*phi*u_upper - x9*x12*x10*phi*u_upper
        x38 = x9*x12*phi*u_upper
        x39 = if_positive(x4, x37, x38)
        x40 = -(x9*x9)*(x10*x10) + x9*x12*x10
        x41 = -x9*x12
        x42 = if_positive(x4, x40, x41)
        x43 = x8*weight
        x44 = x16*weight
        x45 = x20*weight
        x46 = x23*weight
        s0 += weight
        s1 += x7*weight
        s2 += x43
        s3 += x44
        s4 += x45
        s5 += x46
        s6 += x24*weight
        s7 += x14*x43
        s8 += x14*x44
        s9 += x27*x43
        s10 += x19*x43
        s11 += x30*x43
        s12 += x33*x43
        s13 += x22*x43
        s14 += x36*x43
        s15 += x39*x43
        s16 += x42*x43
        s17 += x19*x44
        s18 += x22*x44
        s19 += x19*x45
        s20 += x22*x45
        s21 += x22*x46

    s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x2 = softplus(x0)
        x47 = -x2*alpha + 0.6931471805599453
        x1 = softplus(-x0)
        x3 = log(x2)
        x4 = -x1 + 37
        x5 = if_positive(x4, x3, -x1)
        x6 = x5 + log_alpha
        x7 = log_sev(x6)
        u_lower = c7 + log_t
        x48 = -log_beta + phi*u_lower
        x49 = softplus(-x48)
        x50 = softplus(x48)
        x51 = log(x50)
        x52 = -x49 + 37
        x53 = if_positive(x52, x51, -x49)
        x54 = x53 + log_alpha
        x55 = log_sev(x54)
        x56 = x55 - x7
        x57 = log1mexp(x56)
        x58 = x7 + x57
        x59 = x50*alpha - x2*alpha
        x60 = log1mexp(x59)
        x61 = -x50*alpha + x60
        x62 = if_positive(x47, x58, x61)
        x63 = expit(x48)
        x64 = odds(x59)
        x65 = x63*x64*c9 + x63*c9
        x66 = (1/x50)
        x67 = x63*x66*c10
        x68 = expit(-x48)
        x69 = x68*c10
        x70 = if_positive(x52, x67, x69)
        x71 = sev_slope(x54)
        x72 = odds(x56)
        x73 = -x70*x71*x72
        x74 = if_positive(x47, x73, x65)
        x75 = (x63*x63)*(x66*x66)*c12 - x63*x68*x66*c12 + x63*x66*c11
        x76 = x63*x68*c12 + x68*c11
        x77 = if_positive(x52, x75, x76)
        x78 = exp(x54)
        x79 = x70*x71*(-x71 - x78 + 1)
        x80 = x70*x71*x72*(x72 + 1)
        x81 = -x70*x71*x80 - x70*x72*x79 - x71*x72*x77
        x82 = -x63*x64*c9*(x64 + 1)
        x83 = x63*x68*c10*(x64*c9 + c9) + x63*x64*c13 + x63*x82*c9 + x63*c13
        x84 = if_positive(x47, x81, x83)
        x9 = expit(x0)
        x10 = (1/x2)
        x11 = x9*x10*c2
        x12 = expit(-x0)
        x13 = x12*c2
        x14 = if_positive(x4, x11, x13)
        x8 = sev_slope(x6)
        x85 = x14*x8*x72 + x14*x8
        x86 = x9*x64*c14
        x87 = if_positive(x47, x85, x86)
        x88 = x14*x8*x80
        x89 = x9*x82*c14
        x90 = if_positive(x47, x88, x89)
        x25 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x26 = x9*x12*c4 + x12*c3
        x27 = if_positive(x4, x25, x26)
        x15 = exp(x6)
        x16 = x14*x8*(-x8 - x15 + 1)
        x91 = -x14*x8*x72*(x72 + 1)
        x92 = x14*x8*x91 + x27*(x8*x72 + x8) + x16*(x14*x72 + x14)
        x93 = -x9*x64*c14*(x64 + 1)
        x94 = x9*x12*x64*c16 + x9*x64*c15 + x9*x93*c14
        x95 = if_positive(x47, x92, x94)
        x17 = x9*x10*phi*u_upper
        x18 = x12*phi*u_upper
        x19 = if_positive(x4, x17, x18)
        x96 = x63*x66*phi*u_lower
        x97 = x68*phi*u_lower
        x98 = if_positive(x52, x96, x97)
        x99 = -x8*x19 + x71*x98
        x100 = x8*x19 - x72*x99
        x101 = x9*c17*u_upper - x63*c17*u_lower
        x102 = x63*c17*u_lower - x64*x101
        x103 = if_positive(x47, x100, x102)
        x104 = (x63*x63)*(x66*x66)*c18*u_lower - x63*x68*x66*c18*u_lower + x63*x66*c10
        x105 = x63*x68*c18*u_lower + x68*c10
        x106 = if_positive(x52, x104, x105)
        x107 = x71*x106 + x79*x98
        x108 = -x72*x107 - x80*x99
        x109 = -x63*x68*c19*u_lower - x63*c9
        x110 = x63*x68*c19*u_lower + x63*c9 - x64*x109 - x82*x101
        x111 = if_positive(x47, x108, x110)
        x28 = (x9*x9)*(x10*x10)*c5*u_upper - x9*x12*x10*c5*u_upper + x9*x10*c2
        x29 = x9*x12*c5*u_upper + x12*c2
        x30 = if_positive(x4, x28, x29)
        x112 = -x8*x30 - x16*x19
        x113 = x8*x30 + x16*x19 - x72*x112 - x91*x99
        x114 = x9*x12*c20*u_upper - x9*c14
        x115 = -x64*x114 - x93*x101
        x116 = if_positive(x47, x113, x115)
        x20 = x8*x19*(-x8 - x15 + 1)
        x31 = (x9*x9)*(x10*x10)*c6*(u_upper*u_upper) - x9*x12*x10*c6*(u_upper*u_upper) + x9*x10*phi*u_upper
        x32 = x9*x12*c6*(u_upper*u_upper) + x12*phi*u_upper
        x33 = if_positive(x4, x31, x32)
        x117 = x72*x99*(x72 + 1)
        x118 = x71*x98*(-x71 - x78 + 1)
        x119 = (x63*x63)*c6*(x66*x66)*(u_lower*u_lower) - x63*x68*c6*x66*(u_lower*u_lower) + x63*x66*phi*u_lower
        x120 = x63*x68*c6*(u_lower*u_lower) + x68*phi*u_lower
        x121 = if_positive(x52, x119, x120)
        x122 = -x8*x33 - x19*x20 + x71*x121 + x98*x118
        x123 = x8*x33 + x19*x20 - x72*x122 - x99*x117
        x124 = x64*x101*(x64 + 1)
        x125 = x9*x12*c21*(u_upper*u_upper) - x63*x68*c21*(u_lower*u_lower) + phi*(-x9*alpha*u_upper + x63*alpha*u_lower)
        x126 = x63*x68*c21*(u_lower*u_lower) + x63*c17*u_lower - x64*x125 - x101*x124
        x127 = if_positive(x47, x123, x126)
        x21 = -x9*x10
        x22 = if_positive(x4, x21, -x12)
        x128 = -x63*x66
        x129 = if_positive(x52, x128, -x68)
        x130 = -x8*x22 + x71*x129
        x131 = x8*x22 - x72*x130
        x132 = x9*alpha - x63*alpha
        x133 = x63*alpha - x64*x132
        x134 = if_positive(x47, x131, x133)
        x135 = (x63*x63)*(x66*x66)*c10 - x63*x68*x66*c10
        x136 = x63*x68*c10
        x137 = if_positive(x52, x135, x136)
        x138 = x71*x137 + x79*x129
        x139 = -x72*x138 - x80*x130
        x140 = -x63*x68*x64*c9 - x63*x68*c9 - x82*x132
        x141 = if_positive(x47, x139, x140)
        x34 = (x9*x9)*(x10*x10)*c2 - x9*x12*x10*c2
        x35 = x9*x12*c2
        x36 = if_positive(x4, x34, x35)
        x142 = -x8*x36 - x16*x22
        x143 = x8*x36 + x16*x22 - x72*x142 - x91*x130
        x144 = -x9*x12*x64*c14 - x93*x132
        x145 = if_positive(x47, x143, x144)
        x37 = (x9*x9)*(x10*x10)*phi*u_upper - x9*x12*x10*phi*u_upper
        x38 = x9*x12*phi*u_upper
        x39 = if_positive(x4, x37, x38)
        x146 = (x63*x63)*(x66*x66)*phi*u_lower - x63*x68*x66*phi*u_lower
        x147 = x63*x68*phi*u_lower
        x148 = if_positive(x52, x146, x147)
        x149 = -x8*x39 - x20*x22 + x71*x148 + x118*x129
        x150 = x8*x39 + x20*x22 - x72*x149 - x117*x130
        x151 = -x9*x12*c17*u_upper + x63*x68*c17*u_lower
        x152 = -x63*x68*c17*u_lower - x64*x151 - x124*x132
        x153 = if_positive(x47, x150, x152)
        x23 = x8*x22*(-x8 - x15 + 1)
        x40 = -(x9*x9)*(x10*x10) + x9*x12*x10
        x41 = -x9*x12
        x42 = if_positive(x4, x40, x41)
        x154 = x72*x130*(x72 + 1)
        x155 = x71*x129*(-x71 - x78 + 1)
        x156 = -(x63*x63)*(x66*x66) + x63*x68*x66
        x157 = -x63*x68
        x158 = if_positive(x52, x156, x157)
        x159 = -x8*x42 - x22*x23 + x71*x158 + x129*x155
        x160 = x8*x42 + x22*x23 - x72*x159 - x130*x154
        x161 = x64*x132*(x64 + 1)
        x162 = -x9*x12*alpha + x63*x68*alpha
        x163 = -x63*x68*alpha - x64*x162 - x132*x161
        x164 = if_positive(x47, x160, x163)
        x165 = -x8 + x71
        x166 = x8 - x72*x165
        x167 = alpha*(x50 - x2)
        x168 = -x50*alpha - x64*x167
        x169 = if_positive(x47, x166, x168)
        x170 = -x72*x79 - x80*x165
        x171 = x63*x64*c9 + x63*c9 - x82*x167
        x172 = if_positive(x47, x170, x171)
        x173 = x16*x72 + x16 - x91*x165
        x174 = x9*x64*c14 - x93*x167
        x175 = if_positive(x47, x173, x174)
        x176 = -x20 + x118
        x177 = x20 - x72*x176 - x117*x165
        x178 = x63*c17*u_lower - x64*x101 - x124*x167
        x179 = if_positive(x47, x177, x178)
        x180 = -x23 + x155
        x181 = x23 - x72*x180 - x154*x165
        x182 = x63*alpha - x64*x132 - x161*x167
        x183 = if_positive(x47, x181, x182)
        x24 = x8*(-x8 - x15 + 1)
        x184 = x72*x165*(x72 + 1)
        x185 = x71*(-x71 - x78 + 1)
        x186 = -x24 + x185
        x187 = x24 - x72*x186 - x165*x184
        x188 = x64*x167*(x64 + 1)
        x189 = -x50*alpha - x64*x167 - x167*x188
        x190 = if_positive(x47, x187, x189)
        s22 += x62*weight
        s23 += x74*weight
        s24 += x84*weight
        s25 += x87*weight
        s26 += x90*weight
        s27 += x95*weight
        s28 += x103*weight
        s29 += x111*weight
        s30 += x116*weight
        s31 += x127*weight
        s32 += x134*weight
        s33 += x141*weight
        s34 += x145*weight
        s35 += x153*weight
        s36 += x164*weight
        s37 += x169*weight
        s38 += x172*weight
        s39 += x175*weight
        s40 += x179*weight
        s41 += x183*weight
        s42 += x190*weight

    out[0] = total(s1 + s22)  # value
    out[1] = total(s23)  # d / d rate_lower
    out[2] = total(s24)  # d2 / d rate_lower d rate_lower
    out[3] = total(s25 + s7)  # d / d rate_upper
    out[4] = total(s26)  # d2 / d rate_upper d rate_lower
    out[5] = total(s27 + s8 + s9)  # d2 / d rate_upper d rate_upper
    out[6] = total(s10 + s28)  # d / d log_phi
    out[7] = total(s29)  # d2 / d log_phi d rate_lower
    out[8] = total(s11 + s17 + s30)  # d2 / d log_phi d rate_upper
    out[9] = total(s12 + s19 + s31)  # d2 / d log_phi d log_phi
    out[10] = total(s13 + s32)  # d / d log_beta
    out[11] = total(s33)  # d2 / d log_beta d rate_lower
    out[12] = total(s14 + s18 + s34)  # d2 / d log_beta d rate_upper
    out[13] = total(s15 + s20 + s35)  # d2 / d log_beta d log_phi
    out[14] = total(s16 + s21 + s36)  # d2 / d log_beta d log_beta
    out[15] = total(s2 + s37)  # d / d log_alpha
    out[16] = total(s38)  # d2 / d log_alpha d rate_lower
    out[17] = total(s3 + s39)  # d2 / d log_alpha d rate_upper
    out[18] = total(s4 + s40)  # d2 / d log_alpha d log_phi
    out[19] = total(s41 + s5)  # d2 / d log_alpha d log_beta
    out[20] = total(s42 + s6)  # d2 / d log_alpha d log_alpha
    lost = total(fabs(s1) + fabs(s22)) > 1e8 * (1 + abs(out[0]))
    out[0] = where(lost, nan, out[0])  # too few digits are left


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        phi = exp(log_phi)
        save(out, i, rows, -log_beta + phi*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        log_alpha = load(given, 3 * stride + i, 3 * stride + rows, 1.0)
        phi = exp(log_phi)
        x0 = -log_beta + phi*u
        x1 = softplus(x0)
        alpha = exp(log_alpha)
        x2 = expit(x0)
        x3 = -x1*alpha
        x4 = x2*alpha
        x5 = phi*u
        save(out, i, rows, x3)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4*phi)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x4*x5)  # d log survival / d log_phi
        save(out, 3 * stride + i, 3 * stride + rows, x4)  # d log survival / d log_beta
        save(out, 4 * stride + i, 4 * stride + rows, x3)  # d log survival / d log_alpha
        save(out, 5 * stride + i, 5 * stride + rows, -x1 + log_alpha - log_beta + log_phi + phi*u - u)  # log hazard
        save(out, 6 * stride + i, 6 * stride + rows, -x2*phi + phi - 1)  # d log hazard / d u
        save(out, 7 * stride + i, 7 * stride + rows, -x2*x5 + x5 + 1)  # d log hazard / d log_phi
        save(out, 8 * stride + i, 8 * stride + rows, x2 - 1)  # d log hazard / d log_beta
        save(out, 9 * stride + i, 9 * stride + rows, 1)  # d log hazard / d log_alpha


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        log_alpha = load(given, 3 * stride + i, 3 * stride + rows, 1.0)
        alpha = exp(log_alpha)
        x0 = (1/alpha)
        x1 = -x0*hazard
        x2 = log1mexp(x1)
        phi = exp(log_phi)
        x3 = (1/phi)
        x4 = x3*(x2 + x0*hazard + log_beta)
        x5 = exp(x4)
        save(out, i, rows, x5)  # exposure
