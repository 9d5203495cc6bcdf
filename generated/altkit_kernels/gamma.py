# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, odds, root_step
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.special import item, log_gamma
from altkit_lanes.special_gamma import gamma_tail
from altkit_lanes.vector import WIDTH, any_of, load, save, splat, total

NAME = 'gamma'
FORMULA = 'F = lowergamma(shape, t/scale)/gamma(shape)'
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
    rate = exp(-eta)
    shape = splat(local[12])  # exp(log_shape)

    s0 = s1 = s2 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        u = -eta + log_t
        s0 += weight
        s1 += exposure*weight
        s2 += u*weight

    s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u = -eta + log_t
        x0 = gamma_tail(1, shape, u)
        x1 = item(x0, 0)
        x2 = item(x0, 3)
        x3 = item(x0, 5)
        x4 = item(x0, 1)
        x5 = item(x0, 4)
        x6 = item(x0, 2)
        s3 += x1*weight
        s4 += x2*weight
        s5 += x3*weight
        s6 += x4*weight
        s7 += x5*weight
        s8 += x6*weight

    c0 = log_gamma(shape)
    c1 = item(c0, 0)
    c2 = item(c0, 1)
    c3 = item(c0, 2)
    c4 = s0*shape
    c5 = s2*shape + s6*shape
    out[0] = total(-s0*(c1 + eta) - s1 + s2*(shape - 1) + s3)  # value
    out[1] = total(-c4 + s1 - s4)  # d / d eta
    out[2] = total(-s1 + s5)  # d2 / d eta d eta
    out[6] = total(-c2*c4 + c5)  # d / d log_shape
    out[7] = total(-c4 - s7*shape)  # d2 / d log_shape d eta
    out[9] = total(-c4*(c2 + c3*shape) + c5 + s8*(shape*shape))  # d2 / d log_shape d log_shape


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    rate = exp(-eta)
    shape = splat(local[12])  # exp(log_shape)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        x1 = (x0*x0)*weight
        x2 = x0*weight
        s0 += weight
        s1 += x1
        s2 += x2
        s3 += exposure*weight
        s4 += t*weight
        s5 += u*weight
        s6 += x1*t
        s7 += x1*(t*t)
        s8 += x2*t

    s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = s17 = s18 = s19 = s20 = s21 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        u = load(log_time, i, spans[3], log_time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x3 = gamma_tail(1, shape, u)
        x4 = item(x3, 0)
        x5 = item(x3, 1)
        x6 = item(x3, 2)
        x7 = item(x3, 3)
        x0 = (1/exposure)
        x8 = item(x3, 5)
        x9 = item(x3, 4)
        x10 = (x0*x0)
        x11 = x7*weight
        x12 = x10*x11
        x13 = x0*x11
        x14 = x8*x10*weight
        x15 = x9*x0*weight
        x16 = (t*t)
        s9 += x4*weight
        s10 += x5*weight
        s11 += x6*weight
        s12 += x12
        s13 += x13
        s14 += x14
        s15 += x15
        s16 += x12*t
        s17 += x12*x16
        s18 += x13*t
        s19 += x14*t
        s20 += x14*x16
        s21 += x15*t

    c0 = log_gamma(shape)
    c1 = item(c0, 0)
    c2 = item(c0, 1)
    c3 = item(c0, 2)
    c4 = shape - 1
    c5 = rate*s18 - rate*s4
    c6 = (rate*rate)
    c7 = rate*s8
    c8 = s0*shape
    c9 = s10*shape + s5*shape
    out[0] = total(c4*s5 - s0*(c1 + eta) - s3 + s9)  # value
    out[1] = total(-c4*rate*s8 - c5 - s0)  # d / d eta
    out[2] = total(-c4*c6*s7 + c4*c7 - c6*s17 + c6*s20 + c5)  # d2 / d eta d eta
    out[3] = total(c4*s2 - s0 + s13)  # d / d before
    out[4] = total(c4*rate*s6 + rate*s16 - rate*s19)  # d2 / d before d eta
    out[5] = total(-c4*s1 - s12 + s14)  # d2 / d before d before
    out[6] = total(-c2*c8 + c9)  # d / d log_shape
    out[7] = total(-c7*shape - rate*s21*shape)  # d2 / d log_shape d eta
    out[8] = total(s15*shape + s2*shape)  # d2 / d log_shape d before
    out[9] = total(-c8*(c2 + c3*shape) + c9 + s11*(shape*shape))  # d2 / d log_shape d log_shape


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    shape = splat(local[12])  # exp(log_shape)
    c0 = log(rate_upper)
    c1 = log(rate_lower)
    c2 = (1/rate_lower)
    c3 = (c2*c2)
    c4 = (1/rate_upper)
    c5 = (c4*c4)
    c6 = -c2*shape
    c7 = c4*shape
    c8 = (shape*shape)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = gamma_tail(-1, shape, u_upper)
        x1 = item(x0, 0)
        x2 = item(x0, 3)
        x3 = item(x0, 5)
        x4 = item(x0, 1)
        x5 = item(x0, 4)
        x6 = item(x0, 2)
        s0 += weight
        s1 += x1*weight
        s2 += x2*weight
        s3 += x3*weight
        s4 += x4*weight
        s5 += x5*weight
        s6 += x6*weight

    s7 = s8 = s9 = s10 = s11 = s12 = s13 = s14 = s15 = s16 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = gamma_tail(-1, shape, u_upper)
        x1 = item(x0, 0)
        u_lower = c1 + log_t
        x7 = gamma_tail(-1, shape, u_lower)
        x8 = item(x7, 0)
        x9 = -x8 + x1 - 700
        x10 = x8 - x1
        x11 = log1mexp(x10)
        x12 = x1 + x11
        x13 = if_positive(x9, x1, x12)
        x14 = gamma_tail(1, shape, u_lower)
        x15 = item(x14, 0)
        x16 = gamma_tail(1, shape, u_upper)
        x17 = item(x16, 0)
        x18 = x15 - x17 - 700
        x19 = -x15 + x17
        x20 = log1mexp(x19)
        x21 = x15 + x20
        x22 = if_positive(x18, x15, x21)
        x23 = x17 + 0.6931471805599453
        x24 = if_positive(x23, x13, x22)
        x25 = item(x7, 3)
        x26 = odds(x10)
        x27 = -x25*x26*c2
        x28 = if_positive(x9, 0, x27)
        x29 = item(x14, 3)
        x30 = odds(x19)
        x31 = x29*x30*c2 + x29*c2
        x32 = x29*c2
        x33 = if_positive(x18, x32, x31)
        x34 = if_positive(x23, x28, x33)
        x35 = item(x7, 5)
        x36 = x25*x26*c2*(x26 + 1)
        x37 = x25*x26*c3 - x25*x36*c2 - x26*x35*c3
        x38 = if_positive(x9, 0, x37)
        x39 = item(x14, 5)
        x40 = -x29*c3 + x39*c3
        x41 = -x29*x30*c2*(x30 + 1)
        x42 = -x29*x30*c3 + x29*x41*c2 - x29*c3 + x39*c2*(x30*c2 + c2)
        x43 = if_positive(x18, x40, x42)
        x44 = if_positive(x23, x38, x43)
        x2 = item(x0, 3)
        x45 = x2*x26*c4 + x2*c4
        x46 = x2*c4
        x47 = if_positive(x9, x46, x45)
        x48 = item(x16, 3)
        x49 = -x30*x48*c4
        x50 = if_positive(x18, 0, x49)
        x51 = if_positive(x23, x47, x50)
        x52 = x2*x36*c4
        x53 = if_positive(x9, 0, x52)
        x54 = -x41*x48*c4
        x55 = if_positive(x18, 0, x54)
        x56 = if_positive(x23, x53, x55)
        x3 = item(x0, 5)
        x57 = -x2*c5 + x3*c5
        x58 = -x2*x26*c4*(x26 + 1)
        x59 = -x2*x26*c5 + x2*x58*c4 - x2*c5 + x3*c4*(x26*c4 + c4)
        x60 = if_positive(x9, x57, x59)
        x61 = x30*x48*c4*(x30 + 1)
        x62 = item(x16, 5)
        x63 = x30*x48*c5 - x30*x62*c5 - x48*x61*c4
        x64 = if_positive(x18, 0, x63)
        x65 = if_positive(x23, x60, x64)
        x4 = item(x0, 1)
        x66 = item(x7, 1)
        x67 = -x4*shape + x66*shape
        x68 = x4*shape - x26*x67
        x69 = x4*shape
        x70 = if_positive(x9, x69, x68)
        x71 = item(x14, 1)
        x72 = item(x16, 1)
        x73 = -x71*shape + x72*shape
        x74 = -x30*x73 + x71*shape
        x75 = x71*shape
        x76 = if_positive(x18, x75, x74)
        x77 = if_positive(x23, x70, x76)
        x78 = item(x7, 4)
        x79 = x26*x78*c6 - x36*x67
        x80 = if_positive(x9, 0, x79)
        x81 = item(x14, 4)
        x82 = -x30*x81*c6 - x41*x73 - x81*c6
        x83 = -x81*c6
        x84 = if_positive(x18, x83, x82)
        x85 = if_positive(x23, x80, x84)
        x5 = item(x0, 4)
        x86 = x5*x26*c7 + x5*c7 - x58*x67
        x87 = x5*c7
        x88 = if_positive(x9, x87, x86)
        x89 = item(x16, 4)
        x90 = -x30*x89*c7 - x61*x73
        x91 = if_positive(x18, 0, x90)
        x92 = if_positive(x23, x88, x91)
        x6 = item(x0, 2)
        x93 = x4*shape + x6*c8
        x94 = x26*x67*(x26 + 1)
        x95 = item(x7, 2)
        x96 = -x6*c8 + x95*c8 + shape*(-x4 + x66)
        x97 = x4*shape + x6*c8 - x26*x96 - x67*x94
        x98 = if_positive(x9, x93, x97)
        x99 = item(x14, 2)
        x100 = x71*shape + x99*c8
        x101 = x30*x73*(x30 + 1)
        x102 = item(x16, 2)
        x103 = -x99*c8 + x102*c8 + shape*(-x71 + x72)
        x104 = -x30*x103 + x71*shape - x73*x101 + x99*c8
        x105 = if_positive(x18, x100, x104)
        x106 = if_positive(x23, x98, x105)
        s7 += x24*weight
        s8 += x34*weight
        s9 += x44*weight
        s10 += x51*weight
        s11 += x56*weight
        s12 += x65*weight
        s13 += x77*weight
        s14 += x85*weight
        s15 += x92*weight
        s16 += x106*weight

    c9 = s4*shape
    out[0] = total(s1 + s7)  # value
    out[1] = total(s8)  # d / d rate_lower
    out[2] = total(s9)  # d2 / d rate_lower d rate_lower
    out[3] = total(c4*s2 + s10)  # d / d rate_upper
    out[4] = total(s11)  # d2 / d rate_upper d rate_lower
    out[5] = total(-c5*s2 + c5*s3 + s12)  # d2 / d rate_upper d rate_upper
    out[6] = total(c9 + s13)  # d / d log_shape
    out[7] = total(s14)  # d2 / d log_shape d rate_lower
    out[8] = total(c4*s5*shape + s15)  # d2 / d log_shape d rate_upper
    out[9] = total(c9 + s16 + s6*(shape*shape))  # d2 / d log_shape d log_shape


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
        shape = exp(log_shape)
        x0 = gamma_tail(1, shape, u)
        x1 = item(x0, 0)
        x2 = item(x0, 3)
        x3 = item(x0, 1)
        x4 = log_gamma(shape)
        x5 = item(x4, 0)
        exposure = exp(u)
        x6 = item(x4, 1)
        x7 = x3*shape
        save(out, i, rows, x1)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, x2)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, x7)  # d log survival / d log_shape
        save(out, 3 * stride + i, 3 * stride + rows, -x1 - x5 - exposure + u*(shape - 1))  # log hazard
        save(out, 4 * stride + i, 4 * stride + rows, -x2 - exposure + shape - 1)  # d log hazard / d u
        save(out, 5 * stride + i, 5 * stride + rows, -x6*shape - x7 + shape*u)  # d log hazard / d log_shape


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        log_shape = load(given, 1 * stride + i, 1 * stride + rows, 1.0)
        u, low, high, moved = splat(0.0), splat(-700.0), splat(700.0), splat(1400.0)
        for turn in range(200):
            shape = exp(log_shape)
            x0 = gamma_tail(1, shape, u)
            x1 = item(x0, 0)
            x2 = item(x0, 3)
            moved = moved if turn < 60 else splat(0.0)  # then halvings alone, which must end
            u, low, high, moved = root_step(u, low, high, moved, hazard, x1, x2)
            if not any_of(moved > 2e-11):
                break
        exposure = exp(u)
        save(out, i, rows, exposure)
