# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, expm1, if_positive, log, log1mexp, log1p, odds
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'gompertz'
FORMULA = 'S = exp(-shape*(exp(t/scale) - 1))'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = ('exponential', 1, 0)  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('shape', 0.0, inf, -1.2039728043259361),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
    ('shape', 0.0, inf, 2),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    log_shape = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        x0 = expm1(exposure)
        x1 = exp(exposure)
        x2 = exposure*weight
        s0 += weight
        s1 += x0*weight
        s2 += x2
        s3 += x1*x2
        s4 += x1*(exposure*exposure)*weight

    s5 = s6 = s7 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        x0 = expm1(exposure)
        x1 = exp(exposure)
        x3 = x1*weight
        s5 += x0*weight
        s6 += x3*exposure
        s7 += x3*(exposure*exposure)

    shape = exp(log_shape)
    c0 = s1*shape
    c1 = s5*shape
    c2 = s3*shape
    c3 = s6*shape
    c4 = c2 + c3
    c5 = c0 + c1
    out[0] = total(-c0 - c1 + s0*(-eta + log_shape) + s2)  # value
    out[1] = total(c2 + c3 - s0 - s2)  # d / d eta
    out[2] = total(-c4 + s2 - s4*shape - s7*shape)  # d2 / d eta d eta
    out[6] = total(-c5 + s0)  # d / d log_shape
    out[7] = total(c4)  # d2 / d log_shape d eta
    out[9] = total(-c5)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = expm1(exposure)
        x1 = exp(exposure)
        x2 = x1*weight
        s0 += weight
        s1 += x0*weight
        s2 += x2
        s3 += exposure*weight
        s4 += t*weight
        s5 += x2*t
        s6 += x2*(t*t)

    s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = expm1(exposure)
        x1 = exp(exposure)
        x2 = x1*weight
        s7 += x0*weight
        s8 += x2
        s9 += x2*t
        s10 += x2*(t*t)

    shape = exp(log_shape)
    c0 = s1*shape
    c1 = s7*shape
    c2 = rate*s4
    c3 = rate*shape
    c4 = c3*s5
    c5 = c3*s9
    c6 = -(rate*rate)*shape
    c7 = c4 + c5
    c8 = s2*shape + s8*shape
    c9 = c0 + c1
    out[0] = total(-c0 - c1 + s0*(-eta + log_shape) + s3)  # value
    out[1] = total(-c2 + c4 + c5 - s0)  # d / d eta
    out[2] = total(c6*s10 + c6*s6 + c2 - c7)  # d2 / d eta d eta
    out[3] = total(-c8 + s0)  # d / d before
    out[4] = total(c7)  # d2 / d before d eta
    out[5] = total(-c8)  # d2 / d before d before
    out[6] = total(-c9 + s0)  # d / d log_shape
    out[7] = total(c7)  # d2 / d log_shape d eta
    out[8] = total(-c8)  # d2 / d log_shape d before
    out[9] = total(-c9)  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    shape = splat(local[12])  # exp(log_shape)
    c1 = (1/rate_upper)
    c2 = -c1*shape
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -c4*shape
    c6 = -(c4*c4)*shape
    c7 = (c1*c1)*shape

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = expm1(x0)
        x2 = -x1*shape
        x3 = log1mexp(x2)
        x4 = odds(x2)
        x5 = exp(x0)
        x6 = x0*x5*x4*c2*(x4 + 1)
        x7 = x2*x4*(x4 + 1)
        x8 = x2*weight
        x9 = x0*x5*weight
        s0 += weight
        s1 += x3*weight
        s2 += x4*x8
        s3 += x6*x8
        s4 += x7*x8
        s5 += x4*x9
        s6 += x6*x9
        s7 += (x0*x0)*x5*x4*weight

    s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = expm1(x0)
        x2 = -x1*shape
        x3 = log1mexp(x2)
        u_lower = c3 + log_t
        x10 = exp(u_lower)
        x11 = expm1(x10)
        x12 = -x11*shape
        x13 = log1mexp(x12)
        x14 = -x13 + x3 - 700
        x15 = x13 - x3
        x16 = log1mexp(x15)
        x17 = x3 + x16
        x18 = if_positive(x14, x3, x17)
        x19 = -x11*shape + x1*shape - 700
        x20 = x11*shape - x1*shape
        x21 = log1mexp(x20)
        x22 = -x11*shape + x21
        x23 = if_positive(x19, x12, x22)
        x24 = -x1*shape + 0.6931471805599453
        x25 = if_positive(x24, x18, x23)
        x26 = exp(x10)
        x27 = odds(x12)
        x28 = odds(x15)
        x29 = x10*x26*x27*x28*c5
        x30 = if_positive(x14, 0, x29)
        x31 = odds(x20)
        x32 = x10*x26*x31*c5 + x10*x26*c5
        x33 = x10*x26*c5
        x34 = if_positive(x19, x33, x32)
        x35 = if_positive(x24, x30, x34)
        x36 = x10*x26*x27*c5*(x27 + 1)
        x37 = -x10*x26*x27*x28*c5*(x28 + 1)
        x38 = (x10*x10)*x26*x27*x28*c6 + x10*x26*x27*x37*c5 + x10*x26*x28*x36*c5
        x39 = if_positive(x14, 0, x38)
        x40 = -x10*x26*x31*c5*(x31 + 1)
        x41 = -x10*x26*x31*c6 + x10*x26*x40*c5 + x10*x26*c4*(x10*x31*c5 + x10*c5) - x10*x26*c6 + x10*c4*(x26*x31*c5 + x26*c5)
        x42 = (x10*x10)*x26*c6
        x43 = if_positive(x19, x42, x41)
        x44 = if_positive(x24, x39, x43)
        x5 = exp(x0)
        x4 = odds(x2)
        x45 = -x0*x5*x4*x28*c2 - x0*x5*x4*c2
        x46 = -x0*x5*x4*c2
        x47 = if_positive(x14, x46, x45)
        x48 = -x0*x5*x31*c2
        x49 = if_positive(x19, 0, x48)
        x50 = if_positive(x24, x47, x49)
        x51 = -x0*x5*x4*x37*c2
        x52 = if_positive(x14, 0, x51)
        x53 = -x0*x5*x40*c2
        x54 = if_positive(x19, 0, x53)
        x55 = if_positive(x24, x52, x54)
        x6 = x0*x5*x4*c2*(x4 + 1)
        x56 = (x0*x0)*x5*x4*c7 - x0*x5*x6*c2
        x57 = x0*x5*x4*x28*c2*(x28 + 1)
        x58 = -x0*x5*x4*x28*c7 - x0*x5*x4*x57*c2 - x0*x5*x4*c7 + x0*x5*c1*(-x0*x4*x28*c2 - x0*x4*c2) + x0*c1*(-x5*x4*x28*c2 - x5*x4*c2) + x6*(-x0*x5*x28*c2 - x0*x5*c2)
        x59 = if_positive(x14, x56, x58)
        x60 = x0*x5*x31*c2*(x31 + 1)
        x61 = (x0*x0)*x5*x31*c7 - x0*x5*x60*c2
        x62 = if_positive(x19, 0, x61)
        x63 = if_positive(x24, x59, x62)
        x64 = -x12*x27 + x2*x4
        x65 = -x2*x4 - x28*x64
        x66 = -x2*x4
        x67 = if_positive(x14, x66, x65)
        x68 = shape*(x11 - x1)
        x69 = -x11*shape - x31*x68
        x70 = if_positive(x19, x12, x69)
        x71 = if_positive(x24, x67, x70)
        x72 = -x10*x26*x27*c5 - x12*x36
        x73 = -x28*x72 - x37*x64
        x74 = if_positive(x14, 0, x73)
        x75 = x10*x26*c5 + x31*x33 - x40*x68
        x76 = if_positive(x19, x33, x75)
        x77 = if_positive(x24, x74, x76)
        x78 = -x0*x5*x4*c2 - x2*x6
        x79 = -x0*x5*x4*c2 - x2*x6 + x28*x78 - x57*x64
        x80 = if_positive(x14, x78, x79)
        x81 = -x0*x5*x31*c2 - x60*x68
        x82 = if_positive(x19, 0, x81)
        x83 = if_positive(x24, x80, x82)
        x7 = x2*x4*(x4 + 1)
        x84 = -x2*x4 - x2*x7
        x85 = x28*x64*(x28 + 1)
        x86 = x12*x27*(x27 + 1)
        x87 = -x12*x27 - x12*x86 + x2*x4 + x2*x7
        x88 = -x2*x4 - x2*x7 - x28*x87 - x64*x85
        x89 = if_positive(x14, x84, x88)
        x90 = x31*x68*(x31 + 1)
        x91 = -x11*shape - x31*x68 - x68*x90
        x92 = if_positive(x19, x12, x91)
        x93 = if_positive(x24, x89, x92)
        s8 += x25*weight
        s9 += x35*weight
        s10 += x44*weight
        s11 += x50*weight
        s12 += x55*weight
        s13 += x63*weight
        s14 += x71*weight
        s15 += x77*weight
        s16 += x83*weight
        s17 += x93*weight

    c8 = -c2*s5
    out[0] = total(s1 + s8)  # value
    out[1] = total(s9)  # d / d rate_lower
    out[2] = total(s10)  # d2 / d rate_lower d rate_lower
    out[3] = total(c8 + s11)  # d / d rate_upper
    out[4] = total(s12)  # d2 / d rate_upper d rate_lower
    out[5] = total((c1*c1)*s7*shape - c2*s6 + s13)  # d2 / d rate_upper d rate_upper
    out[6] = total(s14 - s2)  # d / d log_shape
    out[7] = total(s15)  # d2 / d log_shape d rate_lower
    out[8] = total(c8 + s16 - s3)  # d2 / d log_shape d rate_upper
    out[9] = total(s17 - s2 - s4)  # d2 / d log_shape d log_shape


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        save(out, i, rows, u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        exposure = exp(u)
        x0 = expm1(exposure)
        shape = exp(log_shape)
        x1 = exp(exposure)
        x2 = -x0*shape
        save(out, i, rows, x2)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x1*exposure*shape)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x2)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, exposure + log_shape)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, exposure)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, 1)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = (1/shape)
        x1 = x0*hazard
        x2 = log1p(x1)
        save(out, i, rows, x2)  # exposure
