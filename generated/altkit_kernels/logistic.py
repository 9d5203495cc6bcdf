# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expit, if_positive, log, log1mexp, odds, softplus
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'logistic'
FORMULA = 'S = 1/(exp((-1 + t/scale)/spread) + 1)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = True  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('spread', 0.0, inf, 0.0),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('spread', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = exposure*weight
        x5 = x2*weight
        x6 = x2*x4
        x7 = x3*x5
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += x0*x5
        s4 += x6
        s5 += (x0*x0)*x7
        s6 += x7*(exposure*exposure)
        s7 += x0*x3*x6

    s8 = s9 = s10 = s11 = s12 = s13 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x5 = x2*weight
        x8 = x0*x5
        x7 = x3*x5
        s8 += x1*weight
        s9 += x8
        s10 += x5*exposure
        s11 += (x0*x0)*x7
        s12 += x7*(exposure*exposure)
        s13 += x3*x8*exposure

    c1 = -c0*s2
    c2 = 2*c0
    c3 = c0*s10 + c2*s4 + c1
    c4 = -(c0*c0)
    c5 = c1 + 2*s3 + s9
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - 2*s1 - s8)  # value
    out[1] = total(c3 - s0)  # d / d eta
    out[2] = total(c4*s12 + 2*c4*s6 - c3)  # d2 / d eta d eta
    out[6] = total(c5 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(-c0*s13 - c2*s7 - c3)  # d2 / d log_spread d eta
    out[9] = total(-c0*s0 - c5 - s11 - 2*s5)  # d2 / d log_spread d log_spread


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_spread = splat(local[2])
    spread = splat(local[12])  # exp(log_spread)
    c0 = (1/spread)
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        x7 = x3*x5
        s0 += weight
        s1 += x1*weight
        s2 += x4
        s3 += exposure*weight
        s4 += t*weight
        s5 += x5
        s6 += x6
        s7 += x4*t
        s8 += x7
        s9 += (x0*x0)*x6
        s10 += x6*t
        s11 += x6*(t*t)
        s12 += x7*t

    s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = s22 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = c0*(exposure - 1)
        x1 = softplus(x0)
        x2 = expit(x0)
        x3 = expit(-x0)
        x4 = x2*weight
        x5 = x0*x4
        x6 = x3*x4
        x7 = x3*x5
        s13 += x1*weight
        s14 += x4
        s15 += x5
        s16 += x6
        s17 += x4*t
        s18 += x7
        s19 += (x0*x0)*x6
        s20 += x6*t
        s21 += x6*(t*t)
        s22 += x7*t

    c1 = -c0*s3
    c2 = -c0*rate
    c3 = -2*c2
    c4 = -c2*s17 + c2*s4 + c3*s7
    c5 = -(c0*c0)
    c6 = -c5*(rate*rate)
    c7 = c0*s0
    c8 = 2*c0
    c9 = c0*s14 + c8*s2 - c7
    c10 = -c5*rate
    c11 = c1 + s15 + 2*s5
    out[0] = total(-c1 - s0*(c0 + eta + log_spread) - 2*s1 - s13)  # value
    out[1] = total(c4 - s0)  # d / d eta
    out[2] = total(-c4 - 2*c6*s11 - c6*s21)  # d2 / d eta d eta
    out[3] = total(-c9)  # d / d before
    out[4] = total(2*c10*s10 + c10*s20)  # d2 / d before d eta
    out[5] = total(c5*s16 + 2*c5*s6)  # d2 / d before d before
    out[6] = total(c11 + s0*(c0 - 1))  # d / d log_spread
    out[7] = total(c2*s22 - c3*s12 - c4)  # d2 / d log_spread d eta
    out[8] = total(c0*s18 + c8*s8 + c9)  # d2 / d log_spread d before
    out[9] = total(-c7 - c11 - s19 - 2*s9)  # d2 / d log_spread d log_spread


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    spread = splat(local[12])  # exp(log_spread)
    c1 = (1/spread)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = -c1*c3
    c5 = (c1*c1)*(c3*c3)
    c6 = c1*(c3*c3)
    c7 = (1/rate_upper)
    c8 = c1*c7
    c9 = -c1*(c7*c7)
    c10 = -(c1*c1)*(c7*c7)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x2 = softplus(-x1)
        x3 = expit(-x1)
        x4 = expit(x1)
        x5 = x3*weight
        x6 = x0*x5
        x7 = x4*x5
        s0 += weight
        s1 += x2*weight
        s2 += x6
        s3 += x1*x5
        s4 += (x0*x0)*x7
        s5 += (x1*x1)*x7
        s6 += x1*x4*x6

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = c1*(x0 - 1)
        x8 = softplus(x1)
        x9 = -x8 + 0.6931471805599453
        x2 = softplus(-x1)
        u_lower = c2 + log_t
        x10 = exp(u_lower)
        x11 = c1*(x10 - 1)
        x12 = softplus(-x11)
        x13 = -x12 + x2
        x14 = log1mexp(x13)
        x15 = -x2 + x14
        x16 = softplus(x11)
        x17 = x16 - x8
        x18 = log1mexp(x17)
        x19 = -x16 + x18
        x20 = if_positive(x9, x15, x19)
        x21 = expit(x11)
        x22 = odds(x17)
        x23 = x10*x21*x22*c4 + x10*x21*c4
        x24 = expit(-x11)
        x25 = odds(x13)
        x26 = x10*x24*x25*c4
        x27 = if_positive(x9, x26, x23)
        x28 = -x10*x24*x25*c4*(x25 + 1)
        x29 = (x10*x10)*x24*x25*x21*c5 + x10*x24*x28*c4
        x30 = -x10*x21*x22*c4*(x22 + 1)
        x31 = -x10*x24*x21*c4*(x10*x22*c4 + x10*c4) + x10*x21*x22*c6 + x10*x21*x30*c4 + x10*x21*c6 + x10*c3*(x21*x22*c4 + x21*c4)
        x32 = if_positive(x9, x29, x31)
        x3 = expit(-x1)
        x33 = x0*x3*x25*c8 + x0*x3*c8
        x4 = expit(x1)
        x34 = x0*x4*x22*c8
        x35 = if_positive(x9, x33, x34)
        x36 = x0*x3*x28*c8
        x37 = x0*x4*x30*c8
        x38 = if_positive(x9, x36, x37)
        x39 = -x0*x3*x25*c8*(x25 + 1)
        x40 = -x0*x3*x4*c8*(x0*x25*c8 + x0*c8) + x0*x3*x25*c9 + x0*x3*x39*c8 + x0*x3*c9 + x0*c7*(x3*x25*c8 + x3*c8)
        x41 = -x0*x4*x22*c8*(x22 + 1)
        x42 = -(x0*x0)*x3*x4*x22*c10 + x0*x4*x41*c8
        x43 = if_positive(x9, x40, x42)
        x44 = -x11*x24 + x1*x3
        x45 = -x1*x3 - x25*x44
        x46 = -x11*x21 + x1*x4
        x47 = x11*x21 - x22*x46
        x48 = if_positive(x9, x45, x47)
        x49 = -x10*x11*x24*x21*c4 + x10*x24*c4
        x50 = -x25*x49 - x28*x44
        x51 = x10*x11*x24*x21*c4 + x10*x21*c4
        x52 = -x10*x11*x24*x21*c4 - x10*x21*c4 - x22*x51 - x30*x46
        x53 = if_positive(x9, x50, x52)
        x54 = -x0*x1*x3*x4*c8 + x0*x3*c8
        x55 = x0*x1*x3*x4*c8 - x0*x3*c8 - x25*x54 - x39*x44
        x56 = x0*x1*x3*x4*c8 + x0*x4*c8
        x57 = -x22*x56 - x41*x46
        x58 = if_positive(x9, x55, x57)
        x59 = x25*x44*(x25 + 1)
        x60 = -(x11*x11)*x24*x21 + x11*x24 + (x1*x1)*x3*x4 - x1*x3
        x61 = -(x1*x1)*x3*x4 + x1*x3 - x25*x60 - x44*x59
        x62 = x22*x46*(x22 + 1)
        x63 = (x11*x11)*x24*x21 + x11*x21 - (x1*x1)*x3*x4 - x1*x4
        x64 = -(x11*x11)*x24*x21 - x11*x21 - x22*x63 - x46*x62
        x65 = if_positive(x9, x61, x64)
        s7 += x20*weight
        s8 += x27*weight
        s9 += x32*weight
        s10 += x35*weight
        s11 += x38*weight
        s12 += x43*weight
        s13 += x48*weight
        s14 += x53*weight
        s15 += x58*weight
        s16 += x65*weight

    c11 = c8*s2
    out[0] = total(-s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c11 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*(c7*c7)*s4 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 - s3)  # d / d log_spread
    out[7] = total(s14)  # d2 / d log_spread d rate_lower
    out[8] = total(c8*s6 - c11 + s15)  # d2 / d log_spread d rate_upper
    out[9] = total(s16 + s3 - s5)  # d2 / d log_spread d log_spread


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        spread = exp(log_spread)
        x0 = (1/spread)
        exposure = exp(u)
        save(out, i, rows, x0*(exposure - 1))  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        spread = exp(log_spread)
        x0 = (1/spread)
        exposure = exp(u)
        x1 = x0*(exposure - 1)
        x2 = softplus(x1)
        x3 = expit(x1)
        x4 = x3*x0*exposure
        x5 = x0*(exposure - 1)
        save(out, i, rows, -x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x4)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x1*x3)  # d log survival / d log_spread
        save(out, 3 * stride + i, 3 * stride + rows, -x2 + x5 - log_spread)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, x0*exposure - x4)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x1*x3 - x5 - 1)  # d log hazard / d log_spread


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_spread = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log1mexp(-hazard)
        spread = exp(log_spread)
        save(out, i, rows, spread*(x0 + hazard) + 1)  # exposure
