# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, expit, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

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

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        x0 = log_beta - log_t*phi
        x1 = softplus(x0)
        x2 = softplus(-x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x6 = x4*weight
        x7 = x4*x5
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x5
        s4 += x6
        s5 += log_t*weight
        s6 += x7
        s7 += x5*log_t
        s8 += x6*log_t
        s9 += x7*log_t
        s10 += x7*(log_t*log_t)

    s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        x0 = log_beta - log_t*phi
        x2 = softplus(-x0)
        x4 = expit(-x0)
        x3 = expit(x0)
        x6 = x4*weight
        x8 = x3*x6
        s11 += x2*weight
        s12 += x6
        s13 += x8
        s14 += x6*log_t
        s15 += x8*log_t
        s16 += x8*(log_t*log_t)

    alpha = exp(log_alpha)
    c0 = alpha*s11 + alpha*s2
    c1 = -alpha*phi
    c2 = -c1*s14 - c1*s8
    c3 = c2 - phi*s7
    c4 = -(phi*phi)
    c5 = alpha + 1
    c6 = alpha*s12 + alpha*s4
    out[0] = total(-c0 + s0*(log_alpha + log_phi) - s1 - s5)  # value
    out[6] = total(-c3 + s0)  # d / d log_phi
    out[9] = total(c4*c5*s10 + c4*alpha*s16 - c3)  # d2 / d log_phi d log_phi
    out[10] = total(c6 - s3)  # d / d log_beta
    out[13] = total(-c1*s15 + c5*phi*s9)  # d2 / d log_beta d log_phi
    out[14] = total(-c5*s6 - alpha*s13)  # d2 / d log_beta d log_beta
    out[15] = total(-c0 + s0)  # d / d log_alpha
    out[18] = total(-c2)  # d2 / d log_alpha d log_phi
    out[19] = total(c6)  # d2 / d log_alpha d log_beta
    out[20] = total(-c0)  # d2 / d log_alpha d log_alpha


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_beta = splat(local[3])
    phi = splat(local[12])  # exp(log_phi)
    c0 = log(rate_upper)
    alpha = splat(local[14])  # exp(log_alpha)
    c1 = (1/rate_upper)
    c2 = -c1*alpha*phi
    c3 = -alpha*phi
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = -c5*alpha*phi
    c7 = (c5*c5)*alpha*phi
    c8 = -(c5*c5)*alpha*(phi*phi)
    c9 = c5*phi
    c10 = -(c1*c1)*alpha*phi
    c11 = c1*phi
    c12 = (c1*c1)*alpha*(phi*phi)
    c13 = c5*alpha*(phi*phi)
    c14 = c1*alpha*(phi*phi)
    c15 = alpha*(phi*phi)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = softplus(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        x4 = odds(x2)
        x5 = expit(x0)
        x6 = x5*x4*c2*(x4 + 1)
        x7 = x5*x4*c3*u_upper*(x4 + 1)
        x8 = x5*x4*alpha*(x4 + 1)
        x9 = x2*x4*(x4 + 1)
        x10 = expit(-x0)
        x11 = x2*weight
        x12 = x5*weight
        x13 = x4*x12
        x14 = x6*x12
        x15 = x7*x12
        x16 = x10*x13
        s0 += weight
        s1 += x3*weight
        s2 += x4*x11
        s3 += x6*x11
        s4 += x7*x11
        s5 += x8*x11
        s6 += x9*x11
        s7 += x13
        s8 += x14
        s9 += x15
        s10 += x8*x12
        s11 += x16
        s12 += x13*u_upper
        s13 += x14*u_upper
        s14 += x15*u_upper
        s15 += x16*u_upper
        s16 += x16*(u_upper*u_upper)

    s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = softplus(x0)
        x2 = -x1*alpha
        x3 = log1mexp(x2)
        u_lower = c4 + log_t
        x17 = -log_beta + phi*u_lower
        x18 = softplus(x17)
        x19 = -x18*alpha
        x20 = log1mexp(x19)
        x21 = x20 - x3
        x22 = log1mexp(x21)
        x23 = x3 + x22
        x24 = x18*alpha - x1*alpha
        x25 = log1mexp(x24)
        x26 = -x18*alpha + x25
        x27 = by_tail(x2, x23, x26)
        x28 = expit(x17)
        x29 = odds(x19)
        x30 = odds(x21)
        x31 = x28*x29*x30*c6
        x32 = odds(x24)
        x33 = x28*x32*c6 + x28*c6
        x34 = by_tail(x2, x31, x33)
        x35 = expit(-x17)
        x36 = x28*x29*c6*(x29 + 1)
        x37 = -x28*x29*x30*c6*(x30 + 1)
        x38 = x28*x29*x30*x35*c8 + x28*x29*x30*c7 + x28*x29*x37*c6 + x28*x30*x36*c6
        x39 = -x28*x32*c6*(x32 + 1)
        x40 = x28*x35*c9*(x32*c6 + c6) + x28*x32*c7 + x28*x39*c6 + x28*c7
        x41 = by_tail(x2, x38, x40)
        x5 = expit(x0)
        x4 = odds(x2)
        x42 = -x5*x4*x30*c2 - x5*x4*c2
        x43 = -x5*x32*c2
        x44 = by_tail(x2, x42, x43)
        x45 = -x5*x4*x37*c2
        x46 = -x5*x39*c2
        x47 = by_tail(x2, x45, x46)
        x10 = expit(-x0)
        x6 = x5*x4*c2*(x4 + 1)
        x48 = x5*x4*x30*c2*(x30 + 1)
        x49 = x5*x4*x30*c10 - x5*x4*x48*c2 + x5*x4*c10 + x5*x10*c11*(-x4*x30*c2 - x4*c2) + x6*(-x5*x30*c2 - x5*c2)
        x50 = x5*x32*c2*(x32 + 1)
        x51 = x5*x10*x32*c12 + x5*x32*c10 - x5*x50*c2
        x52 = by_tail(x2, x49, x51)
        x53 = x5*x4*c3*u_upper - x28*x29*c3*u_lower
        x54 = -x5*x4*c3*u_upper - x30*x53
        x55 = x5*c3*u_upper - x28*c3*u_lower
        x56 = x28*c3*u_lower - x32*x55
        x57 = by_tail(x2, x54, x56)
        x58 = x28*x29*x35*c13*u_lower - x28*x29*c6 - x28*x36*c3*u_lower
        x59 = -x30*x58 - x37*x53
        x60 = x28*x35*c13*u_lower - x28*c6
        x61 = -x28*x35*c13*u_lower + x28*c6 - x32*x60 - x39*x55
        x62 = by_tail(x2, x59, x61)
        x63 = -x5*x4*x10*c14*u_upper + x5*x4*c2 + x5*x6*c3*u_upper
        x64 = x5*x4*x10*c14*u_upper - x5*x4*c2 - x5*x6*c3*u_upper - x30*x63 - x48*x53
        x65 = -x5*x10*c14*u_upper + x5*c2
        x66 = -x32*x65 - x50*x55
        x67 = by_tail(x2, x64, x66)
        x7 = x5*x4*c3*u_upper*(x4 + 1)
        x68 = x30*x53*(x30 + 1)
        x69 = x28*x29*c3*u_lower*(x29 + 1)
        x70 = -x5*x4*x10*c15*(u_upper*u_upper) + x5*x7*c3*u_upper + x28*x29*x35*c15*(u_lower*u_lower) - x28*x69*c3*u_lower + phi*(-x5*x4*alpha*u_upper + x28*x29*alpha*u_lower)
        x71 = x5*x4*x10*c15*(u_upper*u_upper) - x5*x4*c3*u_upper - x5*x7*c3*u_upper - x30*x70 - x53*x68
        x72 = x32*x55*(x32 + 1)
        x73 = -x5*x10*c15*(u_upper*u_upper) + x28*x35*c15*(u_lower*u_lower) + phi*(-x5*alpha*u_upper + x28*alpha*u_lower)
        x74 = -x28*x35*c15*(u_lower*u_lower) + x28*c3*u_lower - x32*x73 - x55*x72
        x75 = by_tail(x2, x71, x74)
        x76 = x5*x4*alpha - x28*x29*alpha
        x77 = -x5*x4*alpha - x30*x76
        x78 = x5*alpha - x28*alpha
        x79 = x28*alpha - x32*x78
        x80 = by_tail(x2, x77, x79)
        x81 = x28*x29*x35*c6 - x28*x36*alpha
        x82 = -x30*x81 - x37*x76
        x83 = -x28*x35*x32*c6 - x28*x35*c6 - x39*x78
        x84 = by_tail(x2, x82, x83)
        x85 = -x5*x4*x10*c2 + x5*x6*alpha
        x86 = x5*x4*x10*c2 - x5*x6*alpha - x30*x85 - x48*x76
        x87 = x5*x10*x32*c2 - x50*x78
        x88 = by_tail(x2, x86, x87)
        x89 = -x5*x4*x10*c3*u_upper + x5*x7*alpha + x28*x29*x35*c3*u_lower - x28*x69*alpha
        x90 = x5*x4*x10*c3*u_upper - x5*x7*alpha - x30*x89 - x68*x76
        x91 = -x5*x10*c3*u_upper + x28*x35*c3*u_lower
        x92 = -x28*x35*c3*u_lower - x32*x91 - x72*x78
        x93 = by_tail(x2, x90, x92)
        x8 = x5*x4*alpha*(x4 + 1)
        x94 = x30*x76*(x30 + 1)
        x95 = x28*x29*alpha*(x29 + 1)
        x96 = -x5*x4*x10*alpha + x5*x8*alpha + x28*x29*x35*alpha - x28*x95*alpha
        x97 = x5*x4*x10*alpha - x5*x8*alpha - x30*x96 - x76*x94
        x98 = x32*x78*(x32 + 1)
        x99 = -x5*x10*alpha + x28*x35*alpha
        x100 = -x28*x35*alpha - x32*x99 - x78*x98
        x101 = by_tail(x2, x97, x100)
        x102 = -x19*x29 + x2*x4
        x103 = -x2*x4 - x30*x102
        x104 = alpha*(x18 - x1)
        x105 = -x18*alpha - x32*x104
        x106 = by_tail(x2, x103, x105)
        x107 = -x19*x36 - x28*x29*c6
        x108 = -x30*x107 - x37*x102
        x109 = x28*x32*c6 + x28*c6 - x39*x104
        x110 = by_tail(x2, x108, x109)
        x111 = x2*x6 + x5*x4*c2
        x112 = -x2*x6 - x5*x4*c2 - x30*x111 - x48*x102
        x113 = -x5*x32*c2 - x50*x104
        x114 = by_tail(x2, x112, x113)
        x115 = -x19*x69 + x2*x7 + x5*x4*c3*u_upper - x28*x29*c3*u_lower
        x116 = -x2*x7 - x5*x4*c3*u_upper - x30*x115 - x68*x102
        x117 = x28*c3*u_lower - x32*x55 - x72*x104
        x118 = by_tail(x2, x116, x117)
        x119 = -x19*x95 + x2*x8 + x5*x4*alpha - x28*x29*alpha
        x120 = -x2*x8 - x5*x4*alpha - x30*x119 - x94*x102
        x121 = x28*alpha - x32*x78 - x98*x104
        x122 = by_tail(x2, x120, x121)
        x9 = x2*x4*(x4 + 1)
        x123 = x30*x102*(x30 + 1)
        x124 = x19*x29*(x29 + 1)
        x125 = -x19*x29 - x19*x124 + x2*x4 + x2*x9
        x126 = -x2*x4 - x2*x9 - x30*x125 - x102*x123
        x127 = x32*x104*(x32 + 1)
        x128 = -x18*alpha - x32*x104 - x104*x127
        x129 = by_tail(x2, x126, x128)
        s17 += x27*weight
        s18 += x34*weight
        s19 += x41*weight
        s20 += x44*weight
        s21 += x47*weight
        s22 += x52*weight
        s23 += x57*weight
        s24 += x62*weight
        s25 += x67*weight
        s26 += x75*weight
        s27 += x80*weight
        s28 += x84*weight
        s29 += x88*weight
        s30 += x93*weight
        s31 += x101*weight
        s32 += x106*weight
        s33 += x110*weight
        s34 += x114*weight
        s35 += x118*weight
        s36 += x122*weight
        s37 += x129*weight

    c16 = alpha*s7
    c17 = c11*c16
    c18 = alpha*s8
    c19 = (c1*c1)
    c20 = (phi*phi)
    c21 = alpha*s11
    c22 = -c3*s12
    c23 = c20*alpha
    out[0] = total(s1 + s17)  # value
    out[1] = total(s18)  # d / d rate_lower
    out[2] = total(s19)  # d2 / d rate_lower d rate_lower
    out[3] = total(c17 + s20)  # d / d rate_upper
    out[4] = total(s21)  # d2 / d rate_upper d rate_lower
    out[5] = total(c11*c18 - c16*c19*phi + c19*c20*c21 + s22)  # d2 / d rate_upper d rate_upper
    out[6] = total(c22 + s23)  # d / d log_phi
    out[7] = total(s24)  # d2 / d log_phi d rate_lower
    out[8] = total(c1*c23*s15 - c3*s13 + c17 + s25)  # d2 / d log_phi d rate_upper
    out[9] = total(-c3*s14 + c22 + c23*s16 + s26)  # d2 / d log_phi d log_phi
    out[10] = total(-c16 + s27)  # d / d log_beta
    out[11] = total(s28)  # d2 / d log_beta d rate_lower
    out[12] = total(-c11*c21 - c18 + s29)  # d2 / d log_beta d rate_upper
    out[13] = total(c3*s15 - alpha*s9 + s30)  # d2 / d log_beta d log_phi
    out[14] = total(c21 - alpha*s10 + s31)  # d2 / d log_beta d log_beta
    out[15] = total(-s2 + s32)  # d / d log_alpha
    out[16] = total(s33)  # d2 / d log_alpha d rate_lower
    out[17] = total(c17 - s3 + s34)  # d2 / d log_alpha d rate_upper
    out[18] = total(c22 + s35 - s4)  # d2 / d log_alpha d log_phi
    out[19] = total(-c16 + s36 - s5)  # d2 / d log_alpha d log_beta
    out[20] = total(-s2 + s37 - s6)  # d2 / d log_alpha d log_alpha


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
        x3 = softplus(-x0)
        x4 = expit(-x0)
        x5 = -x1*alpha
        x6 = x2*alpha
        x7 = x6*phi
        x8 = x4*phi
        save(out, i, rows, x5)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x7)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x7*u)  # d log survival / d log_phi
        save(out, 3 * stride + i, 3 * stride + rows, x6)  # d log survival / d log_beta
        save(out, 4 * stride + i, 4 * stride + rows, x5)  # d log survival / d log_alpha
        save(out, 5 * stride + i, 5 * stride + rows, -x3 + log_alpha + log_phi - u)  # log hazard
        save(out, 6 * stride + i, 6 * stride + rows, x8 - 1)  # d log hazard / d u
        save(out, 7 * stride + i, 7 * stride + rows, x8*u + 1)  # d log hazard / d log_phi
        save(out, 8 * stride + i, 8 * stride + rows, -x4)  # d log hazard / d log_beta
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
