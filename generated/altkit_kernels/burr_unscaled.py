# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_kernels.functions import exp, expit, log, log1mexp, odds, softplus
from altkit_kernels.jit import columns, sums
from altkit_kernels.lanes import WIDTH, load, save, splat, total

NAME = 'burr'
FORMULA = 'S = (1 + t**phi/beta)**(-alpha)'
LOCATION = 3  # the local scalar that shifts log life
LIMIT = ('weibull_unscaled', 1, 3)  # module, the way the last shape runs, the local that runs with it
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('phi', 0.0, inf, 0.0),
    ('beta', 0.0, inf, 0.0),
    ('alpha', 0.0, inf, 0.0),
)
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('phi', 0.0, inf, 2),
    ('beta', 0.0, inf, 3),
    ('alpha', 0.0, inf, 4),
)


@sums
def first_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Exact failures and survivors whose stress has not changed."""
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    log_alpha = splat(local[4])
    phi = exp(log_phi)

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
def inspected(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    log_phi = splat(local[2])
    log_beta = splat(local[3])
    log_alpha = splat(local[4])
    phi = exp(log_phi)
    c0 = log(rate_upper)
    alpha = exp(log_alpha)
    c1 = (1/rate_upper)
    c2 = -c1*alpha*phi
    c3 = -alpha*phi
    c4 = log(rate_lower)
    c5 = (1/rate_lower)
    c6 = c5*alpha*phi
    c7 = c5*alpha*(phi*phi)
    c8 = c1*alpha*(phi*phi)
    c9 = alpha*(phi*phi)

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

    s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = s33 = s34 = s35 = s36 = s37 = s38 = s39 = s40 = s41 = s42 = s43 = s44 = s45 = s46 = s47 = s48 = s49 = s50 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c4 + log_t
        x17 = -log_beta + phi*u_lower
        x18 = softplus(x17)
        u_upper = c0 + log_upper
        x0 = -log_beta + phi*u_upper
        x1 = softplus(x0)
        x19 = x18*alpha - x1*alpha
        x20 = log1mexp(x19)
        x21 = expit(x17)
        x5 = expit(x0)
        x22 = odds(x19)
        x23 = x21*x22*c6*(x22 + 1)
        x24 = x5*x22*c2*(x22 + 1)
        x25 = expit(-x17)
        x26 = x5*c3*u_upper - x21*c3*u_lower
        x27 = x21*x25*c7*u_lower + x21*c6
        x10 = expit(-x0)
        x28 = -x5*x10*c8*u_upper + x5*c2
        x29 = -x5*x10*c9*(u_upper*u_upper) + x21*x25*c9*(u_lower*u_lower) + phi*(-x5*alpha*u_upper + x21*alpha*u_lower)
        x30 = x5*alpha - x21*alpha
        x31 = -x5*x10*c3*u_upper + x21*x25*c3*u_lower
        x32 = -x5*x10*alpha + x21*x25*alpha
        x33 = alpha*(x18 - x1)
        x34 = x22*x26*(x22 + 1)
        x35 = x22*x30*(x22 + 1)
        x36 = x22*x33*(x22 + 1)
        x37 = x21*weight
        x12 = x5*weight
        x38 = x22*x12
        x39 = x22*x37
        x40 = x25*x37
        x41 = x22*weight
        x42 = x23*weight
        x43 = x24*weight
        x44 = x34*weight
        x45 = x35*weight
        s17 += x18*weight
        s18 += x20*weight
        s19 += x37
        s20 += x38
        s21 += x23*x12
        s22 += x24*x12
        s23 += x39
        s24 += x40
        s25 += x23*x37
        s26 += x37*u_lower
        s27 += x26*x41
        s28 += x27*x41
        s29 += x28*x41
        s30 += x29*x41
        s31 += x30*x41
        s32 += x31*x41
        s33 += x32*x41
        s34 += x33*x41
        s35 += x26*x42
        s36 += x30*x42
        s37 += x33*x42
        s38 += x26*x43
        s39 += x30*x43
        s40 += x33*x43
        s41 += x26*x44
        s42 += x30*x44
        s43 += x33*x44
        s44 += x30*x45
        s45 += x33*x45
        s46 += x33*x36*weight
        s47 += x10*x38
        s48 += x25*x39
        s49 += x40*u_lower
        s50 += x40*(u_lower*u_lower)

    c10 = alpha*s17
    c11 = c5*alpha*phi*s19
    c12 = -c3*c5*s23 + c11
    c13 = -c3*c5
    c14 = (c5*c5)
    c15 = (phi*phi)
    c16 = alpha*s24
    c17 = c15*alpha
    c18 = -c1*c3
    c19 = alpha*s7
    c20 = c1*phi
    c21 = c19*c20
    c22 = c18*s20 + c21
    c23 = alpha*s8
    c24 = (c1*c1)
    c25 = alpha*s11
    c26 = -c3*s26 - alpha*phi*s12
    c27 = c26 + s27
    c28 = c19 - alpha*s19 + s31
    c29 = c10 + s2 + s34
    out[0] = total(-c10 + s1 + s18)  # value
    out[1] = total(-c12)  # d / d rate_lower
    out[2] = total(-c13*s25 - c14*c15*c16 - c14*c17*s48 + c14*alpha*phi*s19 + c14*alpha*phi*s23)  # d2 / d rate_lower d rate_lower
    out[3] = total(c22)  # d / d rate_upper
    out[4] = total(c18*s21)  # d2 / d rate_upper d rate_lower
    out[5] = total(c3*c24*s20 + c15*c24*c25 + c17*c24*s47 + c18*s22 - c19*c24*phi + c20*c23)  # d2 / d rate_upper d rate_upper
    out[6] = total(-c27)  # d / d log_phi
    out[7] = total(-c5*c17*s49 - c11 - s28 - s35)  # d2 / d log_phi d rate_lower
    out[8] = total(c1*c17*s15 - c3*s13 + c21 - s29 - s38)  # d2 / d log_phi d rate_upper
    out[9] = total(c15*alpha*s16 - c17*s50 - c26 + alpha*phi*s14 - s30 - s41)  # d2 / d log_phi d log_phi
    out[10] = total(-c28)  # d / d log_beta
    out[11] = total(c5*c16*phi + c13*s48 - s36)  # d2 / d log_beta d rate_lower
    out[12] = total(-c18*s47 - c20*c25 - c23 - s39)  # d2 / d log_beta d rate_upper
    out[13] = total(c3*s15 + alpha*phi*s49 - alpha*s9 - s32 - s42)  # d2 / d log_beta d log_phi
    out[14] = total(-c16 - alpha*s10 + alpha*s11 - s33 - s44)  # d2 / d log_beta d log_beta
    out[15] = total(-c29)  # d / d log_alpha
    out[16] = total(-c12 - s37)  # d2 / d log_alpha d rate_lower
    out[17] = total(c22 - s3 - s40)  # d2 / d log_alpha d rate_upper
    out[18] = total(-c27 - s4 - s43)  # d2 / d log_alpha d log_phi
    out[19] = total(-c28 - s45 - s5)  # d2 / d log_alpha d log_beta
    out[20] = total(-c29 - s46 - s6)  # d2 / d log_alpha d log_alpha


@columns
def standardised(given: Any, rows: int, stride: int, out: Any) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_phi = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        log_beta = load(given, 2 * stride + i, 2 * stride + rows, 1.0)
        phi = exp(log_phi)
        save(out, i, rows, -log_beta + phi*u)  # z


@columns
def curve(given: Any, rows: int, stride: int, out: Any) -> None:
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
def quantile(given: Any, rows: int, stride: int, out: Any) -> None:
    """The exposure at a cumulative hazard."""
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
