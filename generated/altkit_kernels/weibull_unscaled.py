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
    beta = splat(local[13])  # exp(log_beta)
    c3 = (1/beta)
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = -c3*c5*phi
    c7 = -c5*phi
    c8 = (c5*c5)*phi
    c9 = c3*(c5*c5)*phi
    c10 = c1*c3*phi
    c11 = -(c1*c1)*phi
    c12 = (c1*c1)*c3*(phi*phi)
    c13 = -(c1*c1)*c3*phi
    c14 = (c3*c3)
    c15 = -2*(c3*c3*c3)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = x2*c2*(-x2 - x3 + 1)
        x5 = phi*u_upper
        x6 = x5*x2*(-x2 - x3 + 1)
        x7 = -x2*(-x2 - x3 + 1)
        x8 = x2*weight
        x9 = x4*weight
        x10 = x6*weight
        s0 += weight
        s1 += x1*weight
        s2 += x8
        s3 += x9
        s4 += x10
        s5 += x7*weight
        s6 += x5*x8
        s7 += x5*x9
        s8 += x5*x10

    s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x5 = phi*u_upper
        x11 = exp(x5)
        x12 = -x11*c3 + 0.6931471805599453
        x0 = -log_beta + phi*u_upper
        x1 = log_sev(x0)
        u_lower = c4 + log_t
        x13 = -log_beta + phi*u_lower
        x14 = log_sev(x13)
        x15 = x14 - x1
        x16 = log1mexp(x15)
        x17 = x1 + x16
        x18 = phi*u_lower
        x19 = exp(x18)
        x20 = x19*c3 - x11*c3
        x21 = log1mexp(x20)
        x22 = -x19*c3 + x21
        x23 = if_positive(x12, x17, x22)
        x24 = odds(x20)
        x25 = x19*x24*c6 + x19*c6
        x26 = sev_slope(x13)
        x27 = odds(x15)
        x28 = x26*x27*c7
        x29 = if_positive(x12, x28, x25)
        x30 = exp(x13)
        x31 = -x26*c7*(-x26 - x30 + 1)
        x32 = -x26*x27*c7*(x27 + 1)
        x33 = x26*x27*c8 + x26*x32*c7 + x27*x31*c7
        x34 = -x19*x24*c6*(x24 + 1)
        x35 = x19*x24*c9 + x19*x34*c6 - x19*c7*(x24*c6 + c6) + x19*c9
        x36 = if_positive(x12, x33, x35)
        x2 = sev_slope(x0)
        x37 = x2*x27*c2 + x2*c2
        x38 = x11*x24*c10
        x39 = if_positive(x12, x37, x38)
        x40 = x2*x32*c2
        x41 = x11*x34*c10
        x42 = if_positive(x12, x40, x41)
        x3 = exp(x0)
        x4 = x2*c2*(-x2 - x3 + 1)
        x43 = -x2*x27*c2*(x27 + 1)
        x44 = x2*x27*c11 + x2*x43*c2 + x2*c11 + x4*(x27*c2 + c2)
        x45 = -x11*x24*c10*(x24 + 1)
        x46 = x11*x24*c12 + x11*x24*c13 + x11*x45*c10
        x47 = if_positive(x12, x44, x46)
        x48 = x18*x26 - x5*x2
        x49 = x5*x2 - x27*x48
        x50 = x18*x19*c3 - x5*x11*c3
        x51 = -x18*x19*c3 - x24*x50
        x52 = if_positive(x12, x49, x51)
        x53 = x18*x31 - x26*c7
        x54 = -x27*x53 - x32*x48
        x55 = -x18*x19*c6 - x19*c6
        x56 = x18*x19*c6 + x19*c6 - x24*x55 - x34*x50
        x57 = if_positive(x12, x54, x56)
        x58 = -x5*x4 - x2*c2
        x59 = x5*x4 + x2*c2 - x27*x58 - x43*x48
        x60 = -x5*x11*c10 - x11*c10
        x61 = -x24*x60 - x45*x50
        x62 = if_positive(x12, x59, x61)
        x6 = x5*x2*(-x2 - x3 + 1)
        x63 = x27*x48*(x27 + 1)
        x64 = x18*x26*(-x26 - x30 + 1)
        x65 = x18*x26 + x18*x64 - x5*x2 - x5*x6
        x66 = x5*x2 + x5*x6 - x27*x65 - x48*x63
        x67 = x24*x50*(x24 + 1)
        x68 = (x18*x18)*x19*c3 + x18*x19*c3 - (x5*x5)*x11*c3 - x5*x11*c3
        x69 = -(x18*x18)*x19*c3 - x18*x19*c3 - x24*x68 - x50*x67
        x70 = if_positive(x12, x66, x69)
        x71 = x2 - x26
        x72 = -x2 - x27*x71
        x73 = beta*(-x19*c14 + x11*c14)
        x74 = x19*c3 - x24*x73
        x75 = if_positive(x12, x72, x74)
        x76 = x27*x31 - x32*x71
        x77 = -x19*x24*c6 - x19*c6 - x34*x73
        x78 = if_positive(x12, x76, x77)
        x79 = -x4*x27 - x4 - x43*x71
        x80 = -x11*x24*c10 - x45*x73
        x81 = if_positive(x12, x79, x80)
        x82 = x6 - x64
        x83 = -x6 - x27*x82 - x63*x71
        x84 = x18*x19*c3 + x24*x50 - x67*x73
        x85 = if_positive(x12, x83, x84)
        x7 = -x2*(-x2 - x3 + 1)
        x86 = x27*x71*(x27 + 1)
        x87 = -x26*(-x26 - x30 + 1)
        x88 = x7 - x87
        x89 = -x7 - x27*x88 - x71*x86
        x90 = x24*x73*(x24 + 1)
        x91 = beta*(-x19*c14 + x11*c14 + beta*(-x19*c15 + x11*c15))
        x92 = -x19*c3 - x24*x91 - x73*x90
        x93 = if_positive(x12, x89, x92)
        s9 += x23*weight
        s10 += x29*weight
        s11 += x36*weight
        s12 += x39*weight
        s13 += x42*weight
        s14 += x47*weight
        s15 += x52*weight
        s16 += x57*weight
        s17 += x62*weight
        s18 += x70*weight
        s19 += x75*weight
        s20 += x78*weight
        s21 += x81*weight
        s22 += x85*weight
        s23 += x93*weight

    c16 = c2*s2
    out[0] = total(s1 + s9)  # value
    out[1] = total(s10)  # d / d rate_lower
    out[2] = total(s11)  # d2 / d rate_lower d rate_lower
    out[3] = total(c16 + s12)  # d / d rate_upper
    out[4] = total(s13)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*phi*s2 + c2*s3 + s14)  # d2 / d rate_upper d rate_upper
    out[6] = total(s15 + s6)  # d / d log_phi
    out[7] = total(s16)  # d2 / d log_phi d rate_lower
    out[8] = total(c16 + s17 + s7)  # d2 / d log_phi d rate_upper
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
