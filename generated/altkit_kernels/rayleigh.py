# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_lanes.functions import exp, if_positive, log, log1mexp, odds
from altkit_lanes.jit import Reals, Spans, columns, sums
from altkit_lanes.vector import WIDTH, load, save, splat, sqrt, total

NAME = 'rayleigh'
FORMULA = 'S = exp(-t**2/(2*scale**2))'
LOCATION = 0  # the local scalar that shifts log life
ACTS_ON = 0  # the local scalar that follows the stress
BARE: tuple[int, ...] = ()  # local scalars with no constant term
ADDED_INTERCEPT = False  # whether the formula has no time scale
ENTANGLED: tuple[str, ...] = ()  # parameters that share the time scale
LIMIT = None  # module, the way the last shape runs, the local that runs with it
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = ()
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
)


@sums
def first_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Exact failures and survivors whose stress has not changed."""
    eta = splat(local[0])
    rate = exp(-eta)

    s0 = s1 = s2 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        log_t = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = rate*t
        u = -eta + log_t
        s0 += weight
        s1 += (exposure*exposure)*weight
        s2 += u*weight

    s3 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = rate*t
        s3 += (exposure*exposure)*weight

    out[0] = total(-eta*s0 - 0.5*s1 + s2 - 0.5*s3)  # value
    out[1] = total(-2*s0 + s1 + s3)  # d / d eta
    out[2] = total(-2*s1 - 2*s3)  # d2 / d eta d eta


@sums
def later_step(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    rate = exp(-eta)

    for i in range(spans[0], spans[3], WIDTH):  # log exposures, in place of log times
        t = load(time, i, spans[3], time[spans[0]])
        exposure = before + rate*t
        u = log(exposure)
        save(log_time, i, spans[3], u)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        u = load(log_time, i, spans[1], log_time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        x1 = (x0*x0)*weight
        x2 = x0*weight
        x3 = exposure*weight
        x4 = (t*t)
        s0 += weight
        s1 += x1
        s2 += x2
        s3 += x3
        s4 += (exposure*exposure)*weight
        s5 += t*weight
        s6 += x4*weight
        s7 += u*weight
        s8 += x1*t
        s9 += x1*x4
        s10 += x2*t
        s11 += x3*t

    s12 = s13 = s14 = s15 = s16 = s17 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # survivors
        t = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        exposure = before + rate*t
        x3 = exposure*weight
        s12 += weight
        s13 += x3
        s14 += (exposure*exposure)*weight
        s15 += t*weight
        s16 += (t*t)*weight
        s17 += x3*t

    c0 = rate*s10
    c1 = rate*s11
    c2 = rate*s17
    c3 = -(rate*rate)
    out[0] = total(-eta*s0 - 0.5*s14 - 0.5*s4 + s7)  # value
    out[1] = total(-c0 + c1 + c2 - s0)  # d / d eta
    out[2] = total(c3*s16 + c3*s6 + c3*s9 + c0 - c1 - c2)  # d2 / d eta d eta
    out[3] = total(-s13 + s2 - s3)  # d / d before
    out[4] = total(rate*s15 + rate*s5 + rate*s8)  # d2 / d before d eta
    out[5] = total(-s0 - s1 - s12)  # d2 / d before d before


@sums
def inspected(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)
    c4 = -(c3*c3)
    c5 = -2*c3
    c6 = (c1*c1)
    c7 = 2*c1

    s0 = s1 = s2 = s3 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures before the first inspection
        log_upper = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = -0.5*(x0*x0)
        x2 = log1mexp(x1)
        x3 = odds(x1)
        x4 = -(x0*x0)*x3*c1*(x3 + 1)
        x5 = (x0*x0)*weight
        s0 += weight
        s1 += x2*weight
        s2 += x3*x5
        s3 += x4*x5

    s4 = s5 = s6 = s7 = s8 = s9 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x1 = -0.5*(x0*x0)
        x2 = log1mexp(x1)
        u_lower = c2 + log_t
        x6 = exp(u_lower)
        x7 = -0.5*(x6*x6)
        x8 = log1mexp(x7)
        x9 = -x8 + x2 - 700
        x10 = x8 - x2
        x11 = log1mexp(x10)
        x12 = x2 + x11
        x13 = if_positive(x9, x2, x12)
        x14 = -0.5*(x6*x6) + 0.5*(x0*x0) - 700
        x15 = 0.5*(x6*x6) - 0.5*(x0*x0)
        x16 = log1mexp(x15)
        x17 = -0.5*(x6*x6) + x16
        x18 = if_positive(x14, x7, x17)
        x19 = -0.5*(x0*x0) + 0.6931471805599453
        x20 = if_positive(x19, x13, x18)
        x21 = odds(x7)
        x22 = odds(x10)
        x23 = -(x6*x6)*x21*x22*c3
        x24 = if_positive(x9, 0, x23)
        x25 = odds(x15)
        x26 = -(x6*x6)*x25*c3 - (x6*x6)*c3
        x27 = -(x6*x6)*c3
        x28 = if_positive(x14, x27, x26)
        x29 = if_positive(x19, x24, x28)
        x30 = -(x6*x6)*x21*c3*(x21 + 1)
        x31 = (x6*x6)*x21*x22*c3*(x22 + 1)
        x32 = (x6*x6)*x21*x22*c4 - (x6*x6)*x21*x31*c3 - (x6*x6)*x22*x30*c3
        x33 = if_positive(x9, 0, x32)
        x34 = (x6*x6)*x25*c3*(x25 + 1)
        x35 = -(x6*x6)*x25*c4 - (x6*x6)*x34*c3 - (x6*x6)*c4 + x6*c3*(x6*x25*c5 + x6*c5)
        x36 = (x6*x6)*c4
        x37 = if_positive(x14, x36, x35)
        x38 = if_positive(x19, x33, x37)
        x3 = odds(x1)
        x39 = (x0*x0)*x3*x22*c1 + (x0*x0)*x3*c1
        x40 = (x0*x0)*x3*c1
        x41 = if_positive(x9, x40, x39)
        x42 = (x0*x0)*x25*c1
        x43 = if_positive(x14, 0, x42)
        x44 = if_positive(x19, x41, x43)
        x45 = (x0*x0)*x3*x31*c1
        x46 = if_positive(x9, 0, x45)
        x47 = (x0*x0)*x34*c1
        x48 = if_positive(x14, 0, x47)
        x49 = if_positive(x19, x46, x48)
        x4 = -(x0*x0)*x3*c1*(x3 + 1)
        x50 = (x0*x0)*x3*c6 + (x0*x0)*x4*c1
        x51 = -(x0*x0)*x3*x22*c1*(x22 + 1)
        x52 = -(x0*x0)*x3*x22*c6 + (x0*x0)*x3*x51*c1 - (x0*x0)*x3*c6 + x0*c1*(x0*x3*x22*c7 + x0*x3*c7) + x4*((x0*x0)*x22*c1 + (x0*x0)*c1)
        x53 = if_positive(x9, x50, x52)
        x54 = -(x0*x0)*x25*c1*(x25 + 1)
        x55 = (x0*x0)*x25*c6 + (x0*x0)*x54*c1
        x56 = if_positive(x14, 0, x55)
        x57 = if_positive(x19, x53, x56)
        s4 += x20*weight
        s5 += x29*weight
        s6 += x38*weight
        s7 += x44*weight
        s8 += x49*weight
        s9 += x57*weight

    out[0] = total(s1 + s4)  # value
    out[1] = total(s5)  # d / d rate_lower
    out[2] = total(s6)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s2 + s7)  # d / d rate_upper
    out[4] = total(s8)  # d2 / d rate_upper d rate_lower
    out[5] = total((c1*c1)*s2 + c1*s3 + s9)  # d2 / d rate_upper d rate_upper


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
        exposure = exp(u)
        x0 = (exposure*exposure)
        save(out, i, rows, -0.5*x0)  # log survival
        save(out, 1 * stride + i, 1 * stride + rows, -x0)  # d log survival / d u
        save(out, 2 * stride + i, 2 * stride + rows, u)  # log hazard
        save(out, 3 * stride + i, 3 * stride + rows, 1)  # d log hazard / d u


@columns
def quantile(given: Reals, rows: int, stride: int, out: Reals) -> None:
    """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        x0 = sqrt(hazard)
        save(out, i, rows, 1.4142135623730951*x0)  # exposure
