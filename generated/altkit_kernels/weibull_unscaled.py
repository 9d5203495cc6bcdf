# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_kernels.functions import exp, log, log1mexp, odds
from altkit_kernels.jit import columns, sums
from altkit_kernels.lanes import WIDTH, load, save, splat, total

NAME = 'weibull'
FORMULA = 'S = exp(-t**phi/beta)'
LOCATION = 3  # the local scalar that shifts log life
LIMIT = None  # module, the way the last shape runs, the local that runs with it
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('phi', 0.0, inf, 0.0),
    ('beta', 0.0, inf, 0.0),
)
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('phi', 0.0, inf, 2),
    ('beta', 0.0, inf, 3),
)


@sums
def first_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Exact failures and survivors whose stress has not changed."""
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    phi = exp(log_phi)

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
def inspected(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    phi = exp(log_phi)
    c0 = log(rate_upper)
    beta = exp(log_beta)
    c1 = (1/beta)
    c2 = (1/rate_upper)
    c3 = -c1*c2*phi
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = c1*c5*phi
    c7 = (c1*c1)
    c8 = -2*(c1*c1*c1)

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

    s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c4 + log_t
        x12 = phi*u_lower
        x13 = exp(x12)
        u_upper = c0 + log_upper
        x0 = phi*u_upper
        x1 = exp(x0)
        x14 = x13*c1 - x1*c1
        x15 = log1mexp(x14)
        x16 = odds(x14)
        x17 = x13*x16*c6*(x16 + 1)
        x18 = x1*x16*c3*(x16 + 1)
        x19 = x12*x13*c1 - x0*x1*c1
        x20 = x12*x13*c6 + x13*c6
        x21 = x0*x1*c3 + x1*c3
        x22 = (x12*x12)*x13*c1 + x12*x13*c1 - (x0*x0)*x1*c1 - x0*x1*c1
        x23 = beta*(-x13*c7 + x1*c7)
        x24 = beta*(-x13*c7 + x1*c7 + beta*(-x13*c8 + x1*c8))
        x25 = x16*x19*(x16 + 1)
        x26 = x16*x23*(x16 + 1)
        x27 = x13*weight
        x8 = x1*weight
        x28 = x16*weight
        x29 = x17*weight
        x30 = x18*weight
        x31 = x25*weight
        s12 += x27
        s13 += x15*weight
        s14 += x12*x27
        s15 += (x12*x12)*x27
        s16 += x16*x27
        s17 += x17*x27
        s18 += x16*x8
        s19 += x17*x8
        s20 += x18*x8
        s21 += x19*x28
        s22 += x20*x28
        s23 += x21*x28
        s24 += x22*x28
        s25 += x23*x28
        s26 += x24*x28
        s27 += x19*x29
        s28 += x23*x29
        s29 += x19*x30
        s30 += x23*x30
        s31 += x19*x31
        s32 += x23*x31
        s33 += x23*x26*weight

    c9 = c1*s12
    c10 = c5*phi
    c11 = c10*c9
    c12 = c1*c10
    c13 = c11 + c12*s16
    c14 = phi - 1
    c15 = -(c5*c5)*c14*phi
    c16 = c2*phi
    c17 = c1*c16
    c18 = c17*s2
    c19 = c17*s18 + c18
    c20 = c1*(c2*c2)*c14*phi
    c21 = c1*s14
    c22 = c1*s8
    c23 = c21 - c22
    c24 = c23 + s21
    c25 = c9 + s4
    out[0] = total(-c9 + s1 + s13)  # value
    out[1] = total(-c13)  # d / d rate_lower
    out[2] = total(c1*c15*s16 + c9*c15 - c12*s17)  # d2 / d rate_lower d rate_lower
    out[3] = total(c19)  # d / d rate_upper
    out[4] = total(c17*s19)  # d2 / d rate_upper d rate_lower
    out[5] = total(c17*s20 + c17*s3 + c20*s18 + c20*s2)  # d2 / d rate_upper d rate_upper
    out[6] = total(-c24)  # d / d log_phi
    out[7] = total(-c10*c21 - c11 - s22 - s27)  # d2 / d log_phi d rate_lower
    out[8] = total(c1*s9 + c16*c22 + c18 - s23 - s29)  # d2 / d log_phi d rate_upper
    out[9] = total(c1*s10 + c1*s11 - c1*s15 - c23 - s24 - s31)  # d2 / d log_phi d log_phi
    out[10] = total(c25 - s25)  # d / d log_beta
    out[11] = total(c13 - s28)  # d2 / d log_beta d rate_lower
    out[12] = total(-c19 - s30 + s5)  # d2 / d log_beta d rate_upper
    out[13] = total(c24 - s32 + s6)  # d2 / d log_beta d log_phi
    out[14] = total(-c25 - s26 - s33 + s7)  # d2 / d log_beta d log_beta


@columns
def standardised(given: Any, rows: int, stride: int, out: Any) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        phi = exp(log_phi)
        save(out, i, rows, phi*u)  # z


@columns
def curve(given: Any, rows: int, stride: int, out: Any) -> None:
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
def quantile(given: Any, rows: int, stride: int, out: Any) -> None:
    """The exposure at a cumulative hazard."""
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
