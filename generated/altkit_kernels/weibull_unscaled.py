# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, log, log1mexp, odds
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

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
    c1 = c0*s1 + c0*s5
    c2 = c0*s3 + c0*s6
    c3 = c2 - phi*s2
    out[0] = total(-c1 + s0*(-log_beta + log_phi) + s2*(phi - 1))  # value
    out[6] = total(-c3 + s0)  # d / d log_phi
    out[9] = total(-c0*s4 - c0*s7 - c3)  # d2 / d log_phi d log_phi
    out[10] = total(c1 - s0)  # d / d log_beta
    out[13] = total(c2)  # d2 / d log_beta d log_phi
    out[14] = total(-c1)  # d2 / d log_beta d log_beta


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    phi = splat(local[12])  # exp(log_phi)
    c0 = log(rate_upper)
    beta = splat(local[13])  # exp(log_beta)
    c1 = (1/beta)
    c2 = (1/rate_upper)
    c3 = -c1*c2*phi
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = -c1*c5*phi
    c7 = c1*(c5*c5)*phi
    c8 = -c1*(c5*c5)*(phi*phi)
    c9 = c5*phi
    c10 = -c1*(c2*c2)*phi
    c11 = c2*phi
    c12 = c1*(c2*c2)*(phi*phi)
    c13 = (c1*c1)
    c14 = -2*(c1*c1*c1)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = phi*u_upper
        x1 = exp(x0)
        x2 = -x1*c1
        x3 = log1mexp(x2)
        x4 = odds(x2)
        x5 = x1*x4*c3*(x4 + 1)
        x6 = -x0*x1*x4*c1*(x4 + 1)
        x7 = -x2*x4*(x4 + 1)
        x8 = x1*weight
        x9 = x4*x8
        x10 = x5*x8
        x11 = x2*weight
        s0 += weight
        s1 += x3*weight
        s2 += x9
        s3 += x10
        s4 += x4*x11
        s5 += x5*x11
        s6 += x6*x11
        s7 += x7*x11
        s8 += x0*x9
        s9 += x0*x10
        s10 += x0*x6*x8
        s11 += (x0*x0)*x9

    s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = phi*u_upper
        x1 = exp(x0)
        x2 = -x1*c1
        x3 = log1mexp(x2)
        u_lower = c4 + log_t
        x12 = phi*u_lower
        x13 = exp(x12)
        x14 = -x13*c1
        x15 = log1mexp(x14)
        x16 = x15 - x3
        x17 = log1mexp(x16)
        x18 = x3 + x17
        x19 = x13*c1 - x1*c1
        x20 = log1mexp(x19)
        x21 = -x13*c1 + x20
        x22 = by_tail(x2, x18, x21)
        x23 = odds(x14)
        x24 = odds(x16)
        x25 = x13*x23*x24*c6
        x26 = odds(x19)
        x27 = x13*x26*c6 + x13*c6
        x28 = by_tail(x2, x25, x27)
        x29 = x13*x23*c6*(x23 + 1)
        x30 = -x13*x23*x24*c6*(x24 + 1)
        x31 = x13*x23*x24*c7 + x13*x23*x24*c8 + x13*x23*x30*c6 + x13*x24*x29*c6
        x32 = -x13*x26*c6*(x26 + 1)
        x33 = x13*x26*c7 + x13*x32*c6 + x13*c7 + x13*c9*(x26*c6 + c6)
        x34 = by_tail(x2, x31, x33)
        x4 = odds(x2)
        x35 = -x1*x4*x24*c3 - x1*x4*c3
        x36 = -x1*x26*c3
        x37 = by_tail(x2, x35, x36)
        x38 = -x1*x4*x30*c3
        x39 = -x1*x32*c3
        x40 = by_tail(x2, x38, x39)
        x5 = x1*x4*c3*(x4 + 1)
        x41 = x1*x4*x24*c3*(x24 + 1)
        x42 = x1*x4*x24*c10 - x1*x4*x41*c3 + x1*x4*c10 + x1*c11*(-x4*x24*c3 - x4*c3) + x5*(-x1*x24*c3 - x1*c3)
        x43 = x1*x26*c3*(x26 + 1)
        x44 = x1*x26*c12 + x1*x26*c10 - x1*x43*c3
        x45 = by_tail(x2, x42, x44)
        x46 = x12*x13*x23*c1 - x0*x1*x4*c1
        x47 = x0*x1*x4*c1 - x24*x46
        x48 = x12*x13*c1 - x0*x1*c1
        x49 = -x12*x13*c1 - x26*x48
        x50 = by_tail(x2, x47, x49)
        x51 = -x12*x13*x23*c6 + x12*x13*x29*c1 - x13*x23*c6
        x52 = -x24*x51 - x30*x46
        x53 = -x12*x13*c6 - x13*c6
        x54 = x12*x13*c6 + x13*c6 - x26*x53 - x32*x48
        x55 = by_tail(x2, x52, x54)
        x56 = x0*x1*x4*c3 - x0*x1*x5*c1 + x1*x4*c3
        x57 = -x0*x1*x4*c3 + x0*x1*x5*c1 - x1*x4*c3 - x24*x56 - x41*x46
        x58 = x0*x1*c3 + x1*c3
        x59 = -x26*x58 - x43*x48
        x60 = by_tail(x2, x57, x59)
        x6 = -x0*x1*x4*c1*(x4 + 1)
        x61 = x24*x46*(x24 + 1)
        x62 = -x12*x13*x23*c1*(x23 + 1)
        x63 = (x12*x12)*x13*x23*c1 + x12*x13*x23*c1 + x12*x13*x62*c1 - (x0*x0)*x1*x4*c1 - x0*x1*x4*c1 - x0*x1*x6*c1
        x64 = (x0*x0)*x1*x4*c1 + x0*x1*x4*c1 + x0*x1*x6*c1 - x24*x63 - x46*x61
        x65 = x26*x48*(x26 + 1)
        x66 = (x12*x12)*x13*c1 + x12*x13*c1 - (x0*x0)*x1*c1 - x0*x1*c1
        x67 = -(x12*x12)*x13*c1 - x12*x13*c1 - x26*x66 - x48*x65
        x68 = by_tail(x2, x64, x67)
        x69 = x14*x23 - x2*x4
        x70 = x2*x4 - x24*x69
        x71 = beta*(-x13*c13 + x1*c13)
        x72 = x13*c1 - x26*x71
        x73 = by_tail(x2, x70, x72)
        x74 = x13*x23*c6 + x14*x29
        x75 = -x24*x74 - x30*x69
        x76 = -x13*x26*c6 - x13*c6 - x32*x71
        x77 = by_tail(x2, x75, x76)
        x78 = -x1*x4*c3 - x2*x5
        x79 = x1*x4*c3 + x2*x5 - x24*x78 - x41*x69
        x80 = x1*x26*c3 - x43*x71
        x81 = by_tail(x2, x79, x80)
        x82 = -x12*x13*x23*c1 + x0*x1*x4*c1 + x14*x62 - x2*x6
        x83 = -x0*x1*x4*c1 + x2*x6 - x24*x82 - x61*x69
        x84 = x12*x13*c1 + x26*x48 - x65*x71
        x85 = by_tail(x2, x83, x84)
        x7 = -x2*x4*(x4 + 1)
        x86 = x24*x69*(x24 + 1)
        x87 = -x14*x23*(x23 + 1)
        x88 = -x14*x23 + x14*x87 + x2*x4 - x2*x7
        x89 = -x2*x4 + x2*x7 - x24*x88 - x69*x86
        x90 = x26*x71*(x26 + 1)
        x91 = beta*(-x13*c13 + x1*c13 + beta*(-x13*c14 + x1*c14))
        x92 = -x13*c1 - x26*x91 - x71*x90
        x93 = by_tail(x2, x89, x92)
        s12 += x22*weight
        s13 += x28*weight
        s14 += x34*weight
        s15 += x37*weight
        s16 += x40*weight
        s17 += x45*weight
        s18 += x50*weight
        s19 += x55*weight
        s20 += x60*weight
        s21 += x68*weight
        s22 += x73*weight
        s23 += x77*weight
        s24 += x81*weight
        s25 += x85*weight
        s26 += x93*weight

    c15 = c1*c11
    c16 = c15*s2
    c17 = c1*s8
    out[0] = total(s1 + s12)  # value
    out[1] = total(s13)  # d / d rate_lower
    out[2] = total(s14)  # d2 / d rate_lower d rate_lower
    out[3] = total(c16 + s15)  # d / d rate_upper
    out[4] = total(s16)  # d2 / d rate_upper d rate_lower
    out[5] = total(c1*(c2*c2)*phi*s2*(phi - 1) + c15*s3 + s17)  # d2 / d rate_upper d rate_upper
    out[6] = total(c17 + s18)  # d / d log_phi
    out[7] = total(s19)  # d2 / d log_phi d rate_lower
    out[8] = total(c1*s9 + c11*c17 + c16 + s20)  # d2 / d log_phi d rate_upper
    out[9] = total(c1*s10 + c1*s11 + c17 + s21)  # d2 / d log_phi d log_phi
    out[10] = total(s22 + s4)  # d / d log_beta
    out[11] = total(s23)  # d2 / d log_beta d rate_lower
    out[12] = total(-c16 + s24 + s5)  # d2 / d log_beta d rate_upper
    out[13] = total(-c17 + s25 + s6)  # d2 / d log_beta d log_phi
    out[14] = total(s26 - s4 + s7)  # d2 / d log_beta d log_beta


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
