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
    c7 = log(rate_lower)
    alpha = splat(local[14])  # exp(log_alpha)
    c8 = (1/rate_lower)
    c9 = c8*phi
    c10 = -c8*alpha*phi
    c11 = -(c8*c8)*phi
    c12 = -(c8*c8)*(phi*phi)
    c13 = (c8*c8)*alpha*phi
    c14 = -(c8*c8)*alpha*(phi*phi)
    c15 = c1*alpha*phi
    c16 = -(c1*c1)*alpha*phi
    c17 = (c1*c1)*alpha*(phi*phi)
    c18 = -alpha*phi
    c19 = -c8*(phi*phi)
    c20 = -c8*alpha*(phi*phi)
    c21 = -c1*alpha*(phi*phi)
    c22 = -alpha*(phi*phi)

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
        x16 = -x6 + 7
        x17 = if_positive(x16, x15, 0)
        x18 = x14*x8*(-x8 - x17 + 1)
        x19 = x9*x10*phi*u_upper
        x20 = x12*phi*u_upper
        x21 = if_positive(x4, x19, x20)
        x22 = x8*x21*(-x8 - x17 + 1)
        x23 = -x9*x10
        x24 = if_positive(x4, x23, -x12)
        x25 = x8*x24*(-x8 - x17 + 1)
        x26 = x8*(-x8 - x17 + 1)
        x27 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x28 = x9*x12*c4 + x12*c3
        x29 = if_positive(x4, x27, x28)
        x30 = (x9*x9)*(x10*x10)*c5*u_upper - x9*x12*x10*c5*u_upper + x9*x10*c2
        x31 = x9*x12*c5*u_upper + x12*c2
        x32 = if_positive(x4, x30, x31)
        x33 = (x9*x9)*(x10*x10)*c6*(u_upper*u_upper) - x9*x12*x10*c6*(u_upper*u_upper) + x9*x10*phi*u_upper
        x34 = x9*x12*c6*(u_upper*u_upper) + x12*phi*u_upper
        x35 = if_positive(x4, x33, x34)
        x36 = (x9*x9)*(x10*x10)*c2 - x9*x12*x10*c2
        x37 = x9*x12*c2
        x38 = if_positive(x4, x36, x37)
        x39 = (x9*x9)*(x10*x10)*phi*u_upper - x9*x12*x10*phi*u_upper
        x40 = x9*x12*phi*u_upper
        x41 = if_positive(x4, x39, x40)
        x42 = -(x9*x9)*(x10*x10) + x9*x12*x10
        x43 = -x9*x12
        x44 = if_positive(x4, x42, x43)
        x45 = x8*weight
        x46 = x18*weight
        x47 = x22*weight
        x48 = x25*weight
        s0 += weight
        s1 += x7*weight
        s2 += x45
        s3 += x46
        s4 += x47
        s5 += x48
        s6 += x26*weight
        s7 += x14*x45
        s8 += x14*x46
        s9 += x29*x45
        s10 += x21*x45
        s11 += x32*x45
        s12 += x35*x45
        s13 += x24*x45
        s14 += x38*x45
        s15 += x41*x45
        s16 += x44*x45
        s17 += x21*x46
        s18 += x24*x46
        s19 += x21*x47
        s20 += x24*x47
        s21 += x24*x48

    s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = softplus(-x0)
        x2 = softplus(x0)
        x3 = log(x2)
        x4 = -x1 + 37
        x5 = if_positive(x4, x3, -x1)
        x6 = x5 + log_alpha
        x7 = log_sev(x6)
        u_lower = c7 + log_t
        x49 = -log_beta + phi*u_lower
        x50 = softplus(-x49)
        x51 = softplus(x49)
        x52 = log(x51)
        x53 = -x50 + 37
        x54 = if_positive(x53, x52, -x50)
        x55 = x54 + log_alpha
        x56 = log_sev(x55)
        x57 = -x56 + x7 - 700
        x58 = x56 - x7
        x59 = log1mexp(x58)
        x60 = x7 + x59
        x61 = if_positive(x57, x7, x60)
        x62 = -x51*alpha + x2*alpha - 700
        x63 = -x51*alpha
        x64 = x51*alpha - x2*alpha
        x65 = log1mexp(x64)
        x66 = -x51*alpha + x65
        x67 = if_positive(x62, x63, x66)
        x68 = -x2*alpha + 0.6931471805599453
        x69 = if_positive(x68, x61, x67)
        x70 = expit(x49)
        x71 = (1/x51)
        x72 = x70*x71*c9
        x73 = expit(-x49)
        x74 = x73*c9
        x75 = if_positive(x53, x72, x74)
        x76 = sev_slope(x55)
        x77 = odds(x58)
        x78 = -x75*x76*x77
        x79 = if_positive(x57, 0, x78)
        x80 = odds(x64)
        x81 = x70*x80*c10 + x70*c10
        x82 = x70*c10
        x83 = if_positive(x62, x82, x81)
        x84 = if_positive(x68, x79, x83)
        x85 = (x70*x70)*(x71*x71)*c12 - x70*x73*x71*c12 + x70*x71*c11
        x86 = x70*x73*c12 + x73*c11
        x87 = if_positive(x53, x85, x86)
        x88 = exp(x55)
        x89 = -x55 + 7
        x90 = if_positive(x89, x88, 0)
        x91 = x75*x76*(-x76 - x90 + 1)
        x92 = x75*x76*x77*(x77 + 1)
        x93 = -x75*x76*x92 - x75*x77*x91 - x76*x77*x87
        x94 = if_positive(x57, 0, x93)
        x95 = x70*x73*c14 + x70*c13
        x96 = -x70*x80*c10*(x80 + 1)
        x97 = x70*x73*c9*(x80*c10 + c10) + x70*x80*c13 + x70*x96*c10 + x70*c13
        x98 = if_positive(x62, x95, x97)
        x99 = if_positive(x68, x94, x98)
        x9 = expit(x0)
        x10 = (1/x2)
        x11 = x9*x10*c2
        x12 = expit(-x0)
        x13 = x12*c2
        x14 = if_positive(x4, x11, x13)
        x8 = sev_slope(x6)
        x100 = x14*x8*x77 + x14*x8
        x101 = x14*x8
        x102 = if_positive(x57, x101, x100)
        x103 = x9*x80*c15
        x104 = if_positive(x62, 0, x103)
        x105 = if_positive(x68, x102, x104)
        x106 = x14*x8*x92
        x107 = if_positive(x57, 0, x106)
        x108 = x9*x96*c15
        x109 = if_positive(x62, 0, x108)
        x110 = if_positive(x68, x107, x109)
        x27 = (x9*x9)*(x10*x10)*c4 - x9*x12*x10*c4 + x9*x10*c3
        x28 = x9*x12*c4 + x12*c3
        x29 = if_positive(x4, x27, x28)
        x15 = exp(x6)
        x16 = -x6 + 7
        x17 = if_positive(x16, x15, 0)
        x18 = x14*x8*(-x8 - x17 + 1)
        x111 = x14*x18 + x8*x29
        x112 = -x14*x8*x77*(x77 + 1)
        x113 = x14*x8*x112 + x29*(x8*x77 + x8) + x18*(x14*x77 + x14)
        x114 = if_positive(x57, x111, x113)
        x115 = -x9*x80*c15*(x80 + 1)
        x116 = x9*x12*x80*c17 + x9*x80*c16 + x9*x115*c15
        x117 = if_positive(x62, 0, x116)
        x118 = if_positive(x68, x114, x117)
        x19 = x9*x10*phi*u_upper
        x20 = x12*phi*u_upper
        x21 = if_positive(x4, x19, x20)
        x119 = x70*x71*phi*u_lower
        x120 = x73*phi*u_lower
        x121 = if_positive(x53, x119, x120)
        x122 = -x8*x21 + x76*x121
        x123 = x8*x21 - x77*x122
        x124 = x8*x21
        x125 = if_positive(x57, x124, x123)
        x126 = x9*c18*u_upper - x70*c18*u_lower
        x127 = x70*c18*u_lower - x80*x126
        x128 = x70*c18*u_lower
        x129 = if_positive(x62, x128, x127)
        x130 = if_positive(x68, x125, x129)
        x131 = (x70*x70)*(x71*x71)*c19*u_lower - x70*x73*x71*c19*u_lower + x70*x71*c9
        x132 = x70*x73*c19*u_lower + x73*c9
        x133 = if_positive(x53, x131, x132)
        x134 = x76*x133 + x91*x121
        x135 = -x77*x134 - x92*x122
        x136 = if_positive(x57, 0, x135)
        x137 = x70*x73*c20*u_lower + x70*c10
        x138 = x70*x73*c20*u_lower + x70*c10 + x80*x137 - x96*x126
        x139 = if_positive(x62, x137, x138)
        x140 = if_positive(x68, x136, x139)
        x30 = (x9*x9)*(x10*x10)*c5*u_upper - x9*x12*x10*c5*u_upper + x9*x10*c2
        x31 = x9*x12*c5*u_upper + x12*c2
        x32 = if_positive(x4, x30, x31)
        x141 = x8*x32 + x18*x21
        x142 = x8*x32 + x18*x21 + x77*x141 - x112*x122
        x143 = if_positive(x57, x141, x142)
        x144 = x9*x12*c21*u_upper - x9*c15
        x145 = -x80*x144 - x115*x126
        x146 = if_positive(x62, 0, x145)
        x147 = if_positive(x68, x143, x146)
        x22 = x8*x21*(-x8 - x17 + 1)
        x33 = (x9*x9)*(x10*x10)*c6*(u_upper*u_upper) - x9*x12*x10*c6*(u_upper*u_upper) + x9*x10*phi*u_upper
        x34 = x9*x12*c6*(u_upper*u_upper) + x12*phi*u_upper
        x35 = if_positive(x4, x33, x34)
        x148 = x8*x35 + x21*x22
        x149 = x77*x122*(x77 + 1)
        x150 = x76*x121*(-x76 - x90 + 1)
        x151 = (x70*x70)*c6*(x71*x71)*(u_lower*u_lower) - x70*x73*c6*x71*(u_lower*u_lower) + x70*x71*phi*u_lower
        x152 = x70*x73*c6*(u_lower*u_lower) + x73*phi*u_lower
        x153 = if_positive(x53, x151, x152)
        x154 = -x8*x35 - x21*x22 + x76*x153 + x121*x150
        x155 = x8*x35 + x21*x22 - x77*x154 - x122*x149
        x156 = if_positive(x57, x148, x155)
        x157 = x70*x73*c22*(u_lower*u_lower) + x70*c18*u_lower
        x158 = x80*x126*(x80 + 1)
        x159 = x9*x12*c22*(u_upper*u_upper) - x70*x73*c22*(u_lower*u_lower) + phi*(-x9*alpha*u_upper + x70*alpha*u_lower)
        x160 = x70*x73*c22*(u_lower*u_lower) + x70*c18*u_lower - x80*x159 - x126*x158
        x161 = if_positive(x62, x157, x160)
        x162 = if_positive(x68, x156, x161)
        x23 = -x9*x10
        x24 = if_positive(x4, x23, -x12)
        x163 = -x70*x71
        x164 = if_positive(x53, x163, -x73)
        x165 = -x8*x24 + x76*x164
        x166 = x8*x24 - x77*x165
        x167 = x8*x24
        x168 = if_positive(x57, x167, x166)
        x169 = x9*alpha - x70*alpha
        x170 = x70*alpha - x80*x169
        x171 = x70*alpha
        x172 = if_positive(x62, x171, x170)
        x173 = if_positive(x68, x168, x172)
        x174 = (x70*x70)*(x71*x71)*c9 - x70*x73*x71*c9
        x175 = x70*x73*c9
        x176 = if_positive(x53, x174, x175)
        x177 = x76*x176 + x91*x164
        x178 = -x77*x177 - x92*x165
        x179 = if_positive(x57, 0, x178)
        x180 = -x70*x73*x80*c10 - x70*x73*c10 - x96*x169
        x181 = -x70*x73*c10
        x182 = if_positive(x62, x181, x180)
        x183 = if_positive(x68, x179, x182)
        x36 = (x9*x9)*(x10*x10)*c2 - x9*x12*x10*c2
        x37 = x9*x12*c2
        x38 = if_positive(x4, x36, x37)
        x184 = x8*x38 + x18*x24
        x185 = x8*x38 + x18*x24 + x77*x184 - x112*x165
        x186 = if_positive(x57, x184, x185)
        x187 = -x9*x12*x80*c15 - x115*x169
        x188 = if_positive(x62, 0, x187)
        x189 = if_positive(x68, x186, x188)
        x39 = (x9*x9)*(x10*x10)*phi*u_upper - x9*x12*x10*phi*u_upper
        x40 = x9*x12*phi*u_upper
        x41 = if_positive(x4, x39, x40)
        x190 = x8*x41 + x22*x24
        x191 = (x70*x70)*(x71*x71)*phi*u_lower - x70*x73*x71*phi*u_lower
        x192 = x70*x73*phi*u_lower
        x193 = if_positive(x53, x191, x192)
        x194 = -x8*x41 - x22*x24 + x76*x193 + x150*x164
        x195 = x8*x41 + x22*x24 - x77*x194 - x149*x165
        x196 = if_positive(x57, x190, x195)
        x197 = -x9*x12*c18*u_upper + x70*x73*c18*u_lower
        x198 = -x70*x73*c18*u_lower - x80*x197 - x158*x169
        x199 = -x70*x73*c18*u_lower
        x200 = if_positive(x62, x199, x198)
        x201 = if_positive(x68, x196, x200)
        x25 = x8*x24*(-x8 - x17 + 1)
        x42 = -(x9*x9)*(x10*x10) + x9*x12*x10
        x43 = -x9*x12
        x44 = if_positive(x4, x42, x43)
        x202 = x8*x44 + x24*x25
        x203 = x77*x165*(x77 + 1)
        x204 = x76*x164*(-x76 - x90 + 1)
        x205 = -(x70*x70)*(x71*x71) + x70*x73*x71
        x206 = -x70*x73
        x207 = if_positive(x53, x205, x206)
        x208 = -x8*x44 - x24*x25 + x76*x207 + x164*x204
        x209 = x8*x44 + x24*x25 - x77*x208 - x165*x203
        x210 = if_positive(x57, x202, x209)
        x211 = x80*x169*(x80 + 1)
        x212 = -x9*x12*alpha + x70*x73*alpha
        x213 = -x70*x73*alpha - x80*x212 - x169*x211
        x214 = -x70*x73*alpha
        x215 = if_positive(x62, x214, x213)
        x216 = if_positive(x68, x210, x215)
        x217 = -x8 + x76
        x218 = x8 - x77*x217
        x219 = if_positive(x57, x8, x218)
        x220 = alpha*(x51 - x2)
        x221 = -x51*alpha - x80*x220
        x222 = if_positive(x62, x63, x221)
        x223 = if_positive(x68, x219, x222)
        x224 = -x77*x91 - x92*x217
        x225 = if_positive(x57, 0, x224)
        x226 = x70*c10 + x80*x82 - x96*x220
        x227 = if_positive(x62, x82, x226)
        x228 = if_positive(x68, x225, x227)
        x229 = x18*x77 + x18 - x112*x217
        x230 = if_positive(x57, x18, x229)
        x231 = x9*x80*c15 - x115*x220
        x232 = if_positive(x62, 0, x231)
        x233 = if_positive(x68, x230, x232)
        x234 = -x22 + x150
        x235 = x22 - x77*x234 - x149*x217
        x236 = if_positive(x57, x22, x235)
        x237 = x70*c18*u_lower - x80*x126 - x158*x220
        x238 = if_positive(x62, x128, x237)
        x239 = if_positive(x68, x236, x238)
        x240 = -x25 + x204
        x241 = x25 - x77*x240 - x203*x217
        x242 = if_positive(x57, x25, x241)
        x243 = x70*alpha - x80*x169 - x211*x220
        x244 = if_positive(x62, x171, x243)
        x245 = if_positive(x68, x242, x244)
        x26 = x8*(-x8 - x17 + 1)
        x246 = x77*x217*(x77 + 1)
        x247 = x76*(-x76 - x90 + 1)
        x248 = -x26 + x247
        x249 = x26 - x77*x248 - x217*x246
        x250 = if_positive(x57, x26, x249)
        x251 = x80*x220*(x80 + 1)
        x252 = -x51*alpha - x80*x220 - x220*x251
        x253 = if_positive(x62, x63, x252)
        x254 = if_positive(x68, x250, x253)
        s22 += x69*weight
        s23 += x84*weight
        s24 += x99*weight
        s25 += x105*weight
        s26 += x110*weight
        s27 += x118*weight
        s28 += x130*weight
        s29 += x140*weight
        s30 += x147*weight
        s31 += x162*weight
        s32 += x173*weight
        s33 += x183*weight
        s34 += x189*weight
        s35 += x201*weight
        s36 += x216*weight
        s37 += x223*weight
        s38 += x228*weight
        s39 += x233*weight
        s40 += x239*weight
        s41 += x245*weight
        s42 += x254*weight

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
