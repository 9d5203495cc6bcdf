# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import by_tail, exp, expit, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'truncated_logistic'
FORMULA = 'S = (1 + exp(-location))/(exp(-location + t/scale) + 1)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('exponential', -1, None)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = True  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('location', -inf, inf, 2.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('location', -inf, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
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
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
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
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    location = splat(local[2])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = softplus(-location)
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -(c4*c4)
    c6 = -(c1*c1)
    c7 = expit(-location)
    c8 = expit(location)
    c9 = c7*c8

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

    s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = x0 - location
        x2 = softplus(x1)
        x12 = c2 - x2
        x3 = log1mexp(-x0)
        u_lower = c3 + log_t
        x13 = exp(u_lower)
        x14 = x13 - location
        x15 = softplus(x14)
        x16 = log1mexp(-x13)
        x17 = x13 - x0 - x15 + x2 + x16 - x3
        x18 = log1mexp(x17)
        x19 = x0 - x2 + x3 + x18 - location
        x20 = x15 - x2
        x21 = log1mexp(x20)
        x22 = -x15 + c2 + x21
        x23 = by_tail(x12, x19, x22)
        x24 = expit(x14)
        x25 = odds(-x13)
        x26 = -x13*x24*c4 + x13*x25*c4 + x13*c4
        x27 = odds(x17)
        x28 = -x26*x27
        x29 = odds(x20)
        x30 = -x13*x24*x29*c4 - x13*x24*c4
        x31 = by_tail(x12, x28, x30)
        x32 = expit(-x14)
        x33 = -x13*x25*c4*(x25 + 1)
        x34 = (x13*x13)*x24*x32*c5 - x13*x24*c5 + x13*x25*c5 + x13*x33*c4 + x13*c4*(-x24*c4 + x25*c4 + c4) + x13*c5
        x35 = x26*x27*(x27 + 1)
        x36 = -x26*x35 - x27*x34
        x37 = x13*x24*x29*c4*(x29 + 1)
        x38 = x13*x24*x32*c4*(-x13*x29*c4 - x13*c4) - x13*x24*x29*c5 - x13*x24*x37*c4 - x13*x24*c5 + x13*c4*(-x24*x29*c4 - x24*c4)
        x39 = by_tail(x12, x36, x38)
        x4 = expit(x1)
        x5 = odds(-x0)
        x40 = x0*x4*c1 - x0*x5*c1 - x0*c1
        x41 = -x0*x4*c1 + x0*x5*c1 + x0*c1 - x27*x40
        x42 = x0*x4*x29*c1
        x43 = by_tail(x12, x41, x42)
        x44 = -x35*x40
        x45 = x0*x4*x37*c1
        x46 = by_tail(x12, x44, x45)
        x7 = expit(-x1)
        x6 = -x0*x5*c1*(x5 + 1)
        x47 = x27*x40*(x27 + 1)
        x48 = -(x0*x0)*x4*x7*c6 + x0*x4*c6 - x0*x5*c6 - x0*x6*c1 + x0*c1*(x4*c1 - x5*c1 - c1) - x0*c6
        x49 = (x0*x0)*x4*x7*c6 - x0*x4*c6 + x0*x5*c6 + x0*x6*c1 + x0*c1*(-x4*c1 + x5*c1 + c1) + x0*c6 - x27*x48 - x40*x47
        x50 = -x0*x4*x29*c1*(x29 + 1)
        x51 = -(x0*x0)*x4*x7*x29*c6 + x0*x4*x50*c1
        x52 = by_tail(x12, x49, x51)
        x53 = -x4 + x24
        x54 = x4 - x27*x53 - 1
        x55 = x24 + x53*x29 - c7
        x56 = by_tail(x12, x54, x55)
        x57 = -x13*x24*x27*x32*c4 - x35*x53
        x58 = x13*x24*x32*x29*c4 + x13*x24*x32*c4 + x53*x37
        x59 = by_tail(x12, x57, x58)
        x60 = x0*x4*x7*x27*c1 + x0*x4*x7*c1 - x47*x53
        x61 = -x0*x4*x7*x29*c1 + x53*x50
        x62 = by_tail(x12, x60, x61)
        x63 = x27*x53*(x27 + 1)
        x64 = x4*x7 - x24*x32
        x65 = -x4*x7 - x27*x64 - x53*x63
        x66 = -x53*x29*(x29 + 1)
        x67 = -x24*x32 + x53*x66 + x64*x29 + c9
        x68 = by_tail(x12, x65, x67)
        s11 += x23*weight
        s12 += x31*weight
        s13 += x39*weight
        s14 += x43*weight
        s15 += x46*weight
        s16 += x52*weight
        s17 += x56*weight
        s18 += x59*weight
        s19 += x62*weight
        s20 += x68*weight

    out[0] = total(-location*s0 + s1 + s11 - s2 + s3)  # value
    out[1] = total(s12)  # d / d rate_lower
    out[2] = total(s13)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s1 - c1*s5 + c1*s6 + s14)  # d / d rate_upper
    out[4] = total(s15)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*s10 + c1*s7 + s16)  # d2 / d rate_upper d rate_upper
    out[6] = total(-s0 + s17 + s4)  # d / d location
    out[7] = total(s18)  # d2 / d location d rate_lower
    out[8] = total(c1*s9 + s19)  # d2 / d location d rate_upper
    out[9] = total(s20 - s8)  # d2 / d location d location


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        save(out, i, rows, exposure - location)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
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
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        location = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = softplus(-location)
        x1 = -x0 - hazard
        x2 = log1mexp(x1)
        save(out, i, rows, x0 + x2 + hazard + location)  # exposure
