# Written by `make generate` from derive/. Do not edit.
"""The kernels of one life distribution."""

from math import inf
from typing import Any

from altkit_kernels.functions import exp, log, log1mexp, odds
from altkit_kernels.jit import columns, sums
from altkit_kernels.lanes import WIDTH, load, save, splat, sqrt, total

NAME = 'rayleigh'
FORMULA = 'S = exp(-t**2/(2*scale**2))'
LOCATION = 0  # the local scalar that shifts log life
LIMIT = None  # module, the way the last shape runs, the local that runs with it
# name, low, high, a typical unbounded value
SHAPES: tuple[Any, ...] = ()
LINEAR_PAPER = False  # whether the standard variable is linear in time
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('intercept', -inf, inf, 0),
)


@sums
def first_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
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
def later_step(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """The same in a later step: t counts from its start, where the exposure was `before`."""
    eta = splat(local[0])
    before = splat(local[1])
    rate = exp(-eta)

    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = splat(0.0)
    for i in range(spans[0], spans[1], WIDTH):  # failures
        t = load(time, i, spans[1], time[spans[0]])
        weight = load(count, i, spans[1], 0.0)
        exposure = before + rate*t
        x0 = (1/exposure)
        u = log(exposure)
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
def inspected(local: Any, time: Any, log_time: Any, count: Any, spans: Any, out: Any) -> None:
    """Failures found at an inspection. Each end has its own mean rate since time zero."""
    rate_lower = splat(local[0])
    rate_upper = splat(local[1])
    c0 = log(rate_upper)
    c1 = (1/rate_upper)
    c2 = log(rate_lower)
    c3 = (1/rate_lower)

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

    s4 = s5 = s6 = s7 = s8 = s9 = s10 = splat(0.0)
    for i in range(spans[2], spans[3], WIDTH):  # failures between two
        log_t = load(log_time, i, spans[3], log_time[spans[2]])
        log_upper = load(time, i, spans[3], time[spans[2]])
        weight = load(count, i, spans[3], 0.0)
        u_lower = c2 + log_t
        x6 = exp(u_lower)
        u_upper = c0 + log_upper
        x0 = exp(u_upper)
        x7 = 0.5*(x6*x6) - 0.5*(x0*x0)
        x8 = log1mexp(x7)
        x9 = odds(x7)
        x10 = (x6*x6)*x9*c3*(x9 + 1)
        x11 = -(x0*x0)*x9*c1*(x9 + 1)
        x12 = (x6*x6)*weight
        x5 = (x0*x0)*weight
        s4 += x12
        s5 += x8*weight
        s6 += x9*x12
        s7 += x10*x12
        s8 += x9*x5
        s9 += x10*x5
        s10 += x11*x5

    c4 = (c3*c3)
    c5 = (c1*c1)
    out[0] = total(s1 - 0.5*s4 + s5)  # value
    out[1] = total(-c3*s4 - c3*s6)  # d / d rate_lower
    out[2] = total(-c3*s7 - c4*s4 - c4*s6)  # d2 / d rate_lower d rate_lower
    out[3] = total(c1*s2 + c1*s8)  # d / d rate_upper
    out[4] = total(c1*s9)  # d2 / d rate_upper d rate_lower
    out[5] = total(c1*s10 + c1*s3 + c5*s2 + c5*s8)  # d2 / d rate_upper d rate_upper


@columns
def standardised(given: Any, rows: int, stride: int, out: Any) -> None:
    """The standard variable at a log exposure u."""
    for i in range(0, rows, WIDTH):
        u = load(given, i, rows, 1.0)
        save(out, i, rows, u)  # z


@columns
def curve(given: Any, rows: int, stride: int, out: Any) -> None:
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
def quantile(given: Any, rows: int, stride: int, out: Any) -> None:
    """The exposure at a cumulative hazard."""
    for i in range(0, rows, WIDTH):
        hazard = load(given, i, rows, 1.0)
        x0 = sqrt(hazard)
        save(out, i, rows, 1.4142135623730951*x0)  # exposure
