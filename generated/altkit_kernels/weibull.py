# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, log_sev, odds, sev_slope
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, total

NAME = 'weibull'
FORMULA = 'S = exp(-(t/scale)**shape)'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = (
    ('shape', 0.0, inf, 0.0),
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
    shape = splat(local[12])  # exp(log_shape)

    s0 = s1 = s2 = s3 = s4 = s5 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = exp(x0)
        x2 = x1*weight
        s0 += weight
        s1 += x2
        s2 += log_t*weight
        s3 += u*weight
        s4 += x0*x2
        s5 += (x0*x0)*x2

    s6 = s7 = s8 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = shape*u
        x1 = exp(x0)
        x2 = x1*weight
        s6 += x2
        s7 += x0*x2
        s8 += (x0*x0)*x2

    c0 = -s3*shape
    c1 = -s0*shape + s1*shape + s6*shape
    c2 = -(shape*shape)
    out[0] = total(-c0 + log_shape*s0 - s1 - s2 - s6)  # value
    out[1] = total(c1)  # d / d eta
    out[2] = total(c2*s1 + c2*s6)  # d2 / d eta d eta
    out[6] = total(s0 + s3*shape - s4 - s7)  # d / d log_shape
    out[7] = total(c1 + s4*shape + s7*shape)  # d2 / d log_shape d eta
    out[9] = total(-c0 - s4 - s5 - s7 - s8)  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    log_shape = splat(local[2])
    shape = splat(local[12])  # exp(log_shape)
    rate = exp(-eta)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = exp(x0)
        x2 = (1/exposure)
        x3 = x1*weight
        x4 = (x2*x2)
        x5 = x4*weight
        x6 = x2*weight
        x7 = x0*x3
        x8 = x3*x4
        x9 = x2*x3
        x10 = (t*t)
        x11 = x2*x7
        s0 += weight
        s1 += x3
        s2 += x5
        s3 += x6
        s4 += u*weight
        s5 += x7
        s6 += (x0*x0)*x3
        s7 += x8
        s8 += x9
        s9 += x5*t
        s10 += x5*x10
        s11 += x6*t
        s12 += x11
        s13 += x8*t
        s14 += x8*x10
        s15 += x9*t
        s16 += x11*t

    s17 = s18 = s19 = s20 = s21 = s22 = s23 = s24 = s25 = s26 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x0 = shape*u
        x1 = exp(x0)
        x2 = (1/exposure)
        x3 = x1*weight
        x7 = x0*x3
        x12 = (x2*x2)*x3
        x9 = x2*x3
        x11 = x2*x7
        s17 += x3
        s18 += x7
        s19 += (x0*x0)*x3
        s20 += x12
        s21 += x9
        s22 += x11
        s23 += x12*t
        s24 += x12*(t*t)
        s25 += x9*t
        s26 += x11*t

    c0 = -shape + 1
    c1 = rate*s11
    c2 = rate*shape
    c3 = c2*s15
    c4 = c2*s25
    c5 = c3 + c4
    c6 = c0*(rate*rate)
    c7 = c6*shape
    c8 = s21*shape + s8*shape
    c9 = -c2*c0
    c10 = c0*shape
    out[0] = total(-c0*s4 + s0*(-eta + log_shape) - s1 - s17)  # value
    out[1] = total(c0*c1 + c5 - s0)  # d / d eta
    out[2] = total(-c0*c1 - c3 - c4 + c6*s10 + c7*s14 + c7*s24)  # d2 / d eta d eta
    out[3] = total(-c0*s3 - c8)  # d / d before
    out[4] = total(-c0*rate*s9 + c9*s13 + c9*s23)  # d2 / d before d eta
    out[5] = total(c0*s2 + c10*s20 + c10*s7)  # d2 / d before d before
    out[6] = total(s0 - s18 + s4*shape - s5)  # d / d log_shape
    out[7] = total(c2*s16 + c2*s26 - c1*shape + c5)  # d2 / d log_shape d eta
    out[8] = total(-c8 - s12*shape - s22*shape + s3*shape)  # d2 / d log_shape d before
    out[9] = total(-s18 - s19 + s4*shape - s5 - s6)  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = c1*shape
    c3 = log(rate_lower)
    c4 = (1/rate_lower)
    c5 = -c4*shape
    c6 = (c4*c4)*shape
    c7 = -(c4*c4)*(shape*shape)
    c8 = -(c1*c1)*shape
    c9 = (c1*c1)*(shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        x2 = sev_slope(x0)
        x3 = exp(x0)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x7 = x0*x2*(-x2 - x5 + 1)
        x8 = x2*weight
        x9 = x6*weight
        s0 += weight
        s1 += x1*weight
        s2 += x8
        s3 += x9
        s4 += x0*x8
        s5 += x0*x9
        s6 += x0*x7*weight

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = shape*u_upper
        x1 = log_sev(x0)
        u_lower = c3 + log_t
        x10 = shape*u_lower
        x11 = log_sev(x10)
        x12 = -x11 + x1 - 700
        x13 = x11 - x1
        x14 = log1mexp(x13)
        x15 = x1 + x14
        x16 = if_positive(x12, x1, x15)
        x17 = exp(x10)
        x3 = exp(x0)
        x18 = -x17 + x3 - 700
        x19 = x17 - x3
        x20 = log1mexp(x19)
        x21 = -x17 + x20
        x22 = if_positive(x18, -x17, x21)
        x23 = -x3 + 0.6931471805599453
        x24 = if_positive(x23, x16, x22)
        x25 = sev_slope(x10)
        x26 = odds(x13)
        x27 = x25*x26*c5
        x28 = if_positive(x12, 0, x27)
        x29 = odds(x19)
        x30 = x17*x29*c5 + x17*c5
        x31 = x17*c5
        x32 = if_positive(x18, x31, x30)
        x33 = if_positive(x23, x28, x32)
        x34 = -x10 + 7
        x35 = if_positive(x34, x17, 0)
        x36 = -x25*c5*(-x25 - x35 + 1)
        x37 = -x25*x26*c5*(x26 + 1)
        x38 = x25*x26*c6 + x25*x37*c5 + x26*x36*c5
        x39 = if_positive(x12, 0, x38)
        x40 = x17*c6 + x17*c7
        x41 = -x17*x29*c5*(x29 + 1)
        x42 = x17*x29*c6 + x17*x41*c5 - x17*c5*(x29*c5 + c5) + x17*c6
        x43 = if_positive(x18, x40, x42)
        x44 = if_positive(x23, x39, x43)
        x2 = sev_slope(x0)
        x45 = x2*x26*c2 + x2*c2
        x46 = x2*c2
        x47 = if_positive(x12, x46, x45)
        x48 = x3*x29*c2
        x49 = if_positive(x18, 0, x48)
        x50 = if_positive(x23, x47, x49)
        x51 = x2*x37*c2
        x52 = if_positive(x12, 0, x51)
        x53 = x3*x41*c2
        x54 = if_positive(x18, 0, x53)
        x55 = if_positive(x23, x52, x54)
        x4 = -x0 + 7
        x5 = if_positive(x4, x3, 0)
        x6 = x2*c2*(-x2 - x5 + 1)
        x56 = x2*c8 + x6*c2
        x57 = -x2*x26*c2*(x26 + 1)
        x58 = x2*x26*c8 + x2*x57*c2 + x2*c8 + x6*(x26*c2 + c2)
        x59 = if_positive(x12, x56, x58)
        x60 = -x3*x29*c2*(x29 + 1)
        x61 = x3*x29*c8 + x3*x29*c9 + x3*x60*c2
        x62 = if_positive(x18, 0, x61)
        x63 = if_positive(x23, x59, x62)
        x64 = x10*x25 - x0*x2
        x65 = x0*x2 - x26*x64
        x66 = x0*x2
        x67 = if_positive(x12, x66, x65)
        x68 = x10*x17 - x0*x3
        x69 = -x10*x17 - x29*x68
        x70 = -x10*x17
        x71 = if_positive(x18, x70, x69)
        x72 = if_positive(x23, x67, x71)
        x73 = x10*x36 - x25*c5
        x74 = -x26*x73 - x37*x64
        x75 = if_positive(x12, 0, x74)
        x76 = x10*x17*c5 + x17*c5
        x77 = x10*x17*c5 + x17*c5 + x29*x76 - x41*x68
        x78 = if_positive(x18, x76, x77)
        x79 = if_positive(x23, x75, x78)
        x80 = x0*x6 + x2*c2
        x81 = x0*x6 + x2*c2 + x26*x80 - x57*x64
        x82 = if_positive(x12, x80, x81)
        x83 = -x0*x3*c2 - x3*c2
        x84 = -x29*x83 - x60*x68
        x85 = if_positive(x18, 0, x84)
        x86 = if_positive(x23, x82, x85)
        x7 = x0*x2*(-x2 - x5 + 1)
        x87 = x0*x2 + x0*x7
        x88 = x26*x64*(x26 + 1)
        x89 = x10*x25*(-x25 - x35 + 1)
        x90 = x10*x25 + x10*x89 - x0*x2 - x0*x7
        x91 = x0*x2 + x0*x7 - x26*x90 - x64*x88
        x92 = if_positive(x12, x87, x91)
        x93 = -(x10*x10)*x17 - x10*x17
        x94 = x29*x68*(x29 + 1)
        x95 = (x10*x10)*x17 + x10*x17 - (x0*x0)*x3 - x0*x3
        x96 = -(x10*x10)*x17 - x10*x17 - x29*x95 - x68*x94
        x97 = if_positive(x18, x93, x96)
        x98 = if_positive(x23, x92, x97)
        s7 += x24*weight
        s8 += x33*weight
        s9 += x44*weight
        s10 += x50*weight
        s11 += x55*weight
        s12 += x63*weight
        s13 += x72*weight
        s14 += x79*weight
        s15 += x86*weight
        s16 += x98*weight

    c10 = c2*s2
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c10 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-(c1*c1)*s2*shape + c2*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(s13 + s4)  # d / d log_shape
    out[7] = total(s14)  # d2 / d log_shape d rate_lower
    out[8] = total(c10 + s15 + s5)  # d2 / d log_shape d rate_upper
    out[9] = total(s16 + s4 + s6)  # d2 / d log_shape d log_shape


@columns
def standardised(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        save(out, i, rows, shape*u)  # z


@columns
def curve(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The log survival and the log hazard, with their slopes, at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        shape = exp(log_shape)
        x0 = shape*u
        x1 = exp(x0)
        save(out, i, rows, -x1)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x1*shape)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, -x0*x1)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, x0 + log_shape - u)  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, shape - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, x0 + 1)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        x0 = log(hazard)
        shape = exp(log_shape)
        x1 = (1/shape)
        x2 = x0*x1
        x3 = exp(x2)
        save(out, i, rows, x3)  # exposure
