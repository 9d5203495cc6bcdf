# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_kernels.functions import exp, expit, log, log1mexp, odds, softplus
from altkit_kernels.jit import columns, sums
from altkit_kernels.lanes import WIDTH, load, save, splat, total

NAME = 'truncated_logistic'
FORMULA = 'S = (1 + exp(-location))/(exp(-location + t/scale) + 1)'
LOCATION = 0  # the local scalar that shifts log life
LIMIT = ('exponential', -1, None)  # module, the way the last shape runs, the local that runs with it
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('location', -inf, inf, 2.0),
)
LINEAR_PAPER = True  # whether the standard variable is linear in time
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('location', -inf, inf, 2),
)


@sums
def first_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    location = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = exposure - location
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
        s5 += x7
        s6 += x5*exposure
        s7 += x6*exposure
        s8 += x7*exposure
        s9 += x7*(exposure*exposure)

    s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x7 = x4*x5
        s10 += weight
        s11 += x1*weight
        s12 += x5
        s13 += x7
        s14 += x5*exposure
        s15 += x7*exposure
        s16 += x7*(exposure*exposure)

    c0 = softplus(-location)
    c1 = expit(-location)
    c2 = expit(location)
    c3 = c1*s0
    c4 = c1*s10
    out[0] = total(c0*s10 + s0*(c0 - eta) - s1 - s11 - s2)  # value
    out[1] = total(-s0 + s14 + s6 - s7)  # d / d eta
    out[2] = total(-s14 - s16 - s6 + s7 - 2*s9)  # d2 / d eta d eta
    out[6] = total(-c3 - c4 + s12 + s3 - s4)  # d / d location
    out[7] = total(-s15 - 2*s8)  # d2 / d location d eta
    out[9] = total(c2*c3 + c2*c4 - s13 - 2*s5)  # d2 / d location d location


@sums
def later_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    location = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = exposure - location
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
        s5 += x7
        s6 += x5*t
        s7 += x6*t
        s8 += x7*t
        s9 += x7*(t*t)

    s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = exposure - location
        x1 = softplus(x0)
        x3 = expit(x0)
        x4 = expit(-x0)
        x5 = x3*weight
        x7 = x4*x5
        s10 += weight
        s11 += x1*weight
        s12 += x5
        s13 += x7
        s14 += x5*t
        s15 += x7*t
        s16 += x7*(t*t)

    c0 = softplus(-location)
    c1 = expit(-location)
    c2 = expit(location)
    c3 = rate*s14 + rate*s6 - rate*s7
    c4 = -(rate*rate)
    c5 = rate*s15 + 2*rate*s8
    c6 = 2*s5
    c7 = c6 + s13
    c8 = c1*s0
    c9 = c1*s10
    out[0] = total(c0*s10 + s0*(c0 - eta) - s1 - s11 - s2)  # value
    out[1] = total(c3 - s0)  # d / d eta
    out[2] = total(c4*s16 + 2*c4*s9 - c3)  # d2 / d eta d eta
    out[3] = total(-s12 - s3 + s4)  # d / d before
    out[4] = total(c5)  # d2 / d before d eta
    out[5] = total(-c7)  # d2 / d before d before
    out[6] = total(-c8 - c9 + s12 + s3 - s4)  # d / d location
    out[7] = total(-c5)  # d2 / d location d eta
    out[8] = total(c7)  # d2 / d location d before
    out[9] = total(c2*c8 + c2*c9 - c6 - s13)  # d2 / d location d location


@sums
def inspected(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    location = splat(local[2])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = x0 - location
        x2 = softplus(x1)
        x3 = log1mexp(-x0)
        x4 = expit(x1)
        x5 = odds(-x0)
        x6 = -x0*x5*c1*(x5 + 1)
        x7 = expit(-x1)
        x8 = x0*weight
        x9 = x4*weight
        x10 = x4*x8
        x11 = x7*x9
        s0 += weight
        s1 += x8
        s2 += x2*weight
        s3 += x3*weight
        s4 += x9
        s5 += x10
        s6 += x5*x8
        s7 += x6*x8
        s8 += x11
        s9 += x7*x10
        s10 += (x0*x0)*x11

    s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = s27 = s28 = s29 = s30 = s31 = s32 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c2 + log_t
        x12 = exp(u_lower)
        x13 = x12 - location
        x14 = softplus(x13)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = x0 - location
        x2 = softplus(x1)
        x15 = x14 - x2
        x16 = log1mexp(x15)
        x17 = expit(x13)
        x18 = expit(-x13)
        x19 = odds(x15)
        x4 = expit(x1)
        x20 = x4 - x17
        x7 = expit(-x1)
        x21 = -x4*x7 + x17*x18
        x22 = x12*x17*x19*c3*(x19 + 1)
        x23 = -x0*x4*x19*c1*(x19 + 1)
        x24 = x19*x20*(x19 + 1)
        x25 = x17*weight
        x26 = x12*x25
        x27 = x18*x25
        x28 = x19*weight
        x29 = x20*weight
        x30 = x19*x26
        x31 = (x12*x12)*x27
        x32 = x0*x4
        x33 = x28*x32
        x34 = x32*weight
        s11 += weight
        s12 += x14*weight
        s13 += x16*weight
        s14 += x25
        s15 += x26
        s16 += x27
        s17 += x20*x28
        s18 += x21*x28
        s19 += x22*x29
        s20 += x23*x29
        s21 += x24*x29
        s22 += x30
        s23 += x18*x26
        s24 += x22*x26
        s25 += x31
        s26 += x33
        s27 += x22*x34
        s28 += x23*x34
        s29 += x18*x30
        s30 += x19*x31
        s31 += x7*x33
        s32 += (x0*x0)*x4*x7*x28

    c4 = softplus(-location)
    c5 = expit(-location)
    c6 = expit(location)
    c7 = (c3*c3)
    c8 = -(c1*c1)
    out[0] = total(c4*s11 - location*s0 + s1 - s12 + s13 - s2 + s3)  # value
    out[1] = total(-c3*s15 - c3*s22)  # d / d rate_lower
    out[2] = total(-c3*s24 - c7*s25 - c7*s30)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s1 + c1*s26 - c1*s5 + c1*s6)  # d / d rate_upper
    out[4] = total(c1*s27)  # d2 / d rate_upper d rate_lower
    out[5] = total(c1*s28 + c1*s7 + c8*s10 - c8*s32)  # d2 / d rate_upper d rate_upper
    out[6] = total(-c5*s11 - s0 + s14 - s17 + s4)  # d / d location
    out[7] = total(c3*s23 + c3*s29 - s19)  # d2 / d location d rate_lower
    out[8] = total(-c1*s31 + c1*s9 - s20)  # d2 / d location d rate_upper
    out[9] = total(c5*c6*s11 - s16 - s18 - s21 - s8)  # d2 / d location d location


@columns
def standardised(given: Any, rows: int, stride: int, out: Any) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        save(out, i, rows, exposure - location)  # z


@columns
def curve(given: Any, rows: int, stride: int, out: Any) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = exposure - location
        x1 = softplus(x0)
        x2 = softplus(-location)
        x3 = expit(x0)
        x4 = expit(-location)
        x5 = softplus(-x0)
        x6 = expit(-x0)
        save(out, i, rows, -x1 + x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x3*exposure)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x3 - x4)  # d log survival / d location
        save(out, 3 * stride + i, 3 * stride + rows, -x5)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x6*exposure)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x6)  # d log hazard / d location


@columns
def quantile(given: Any, rows: int, stride: int, out: Any) -> None:
    """The exposure at a cumulative hazard."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = softplus(-location)
        x1 = -x0 - hazard
        x2 = log1mexp(x1)
        save(out, i, rows, x0 + x2 + hazard + location)  # exposure
