"""The one Newton-Raphson solver."""

import math

from altkit_lanes.jit import inlined, inner
from altkit_lanes.linking import linked
from altkit_lanes.records import Record
from altkit_lanes.vector import larger, smaller

from .algebra import Factor, factorise, solve
from .blocks import Blocks
from .chain import Point
from .layout import AT_LIMIT, CONVERGED, RIDGE, RUNAWAY, STUCK, Family, Vector
from .likelihood import evaluate
from .pins import Pins, project, restore

# The Newton decrement is the squared distance to the maximum, in standard errors. The last step
# is taken without a new evaluation, so the estimate's own error is of this size.
TOLERANCE = 1e-12
MAX_ITERATIONS = 300
NEAR_LIMIT = 12.0  # at e^12 a shape differs from its limit by 6e-6
FAR = 10.0


class Climb(Record):
    point: Point
    factor: Factor  # of the information at the point
    loglik: float
    decrement: float
    culprit: int  # the coefficient that moved farthest, when the climb did not converge
    step: Vector
    origin: Vector  # theta when the climb began
    wake: Vector  # follows theta, some five steps behind
    base: Vector  # theta before this step
    last_pivot: Vector


@inner
def _value_at(point: Point, family: Family, blocks: Blocks, pins: Pins) -> float:
    if pins.count and not restore(pins, family, point):
        return math.nan
    return evaluate(family, blocks, point)


@inlined
def maximise(family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> int:
    """Climb from `climb.point`, and say how it ended. `climb.loglik` is the height reached."""
    return maximise_below(math.nan, family, blocks, pins, climb)


@linked
def maximise_below(limit: float, family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> int:
    """The same, but stop once the climb is sure to end at the model's limit, of this height.

    A small decrement is not enough to converge: it also vanishes on a ridge, and on the way to a
    supremum at infinity. There the curvature keeps changing, so that must have settled too.
    """
    size, point, factor, totals = family.size, climb.point, climb.factor, blocks.totals
    theta, step = point.theta, climb.step
    climb.loglik = _value_at(point, family, blocks, pins)
    if math.isnan(climb.loglik):
        climb.loglik, climb.decrement = -math.inf, math.inf
        return STUCK
    for i in range(size):
        climb.origin[i], climb.wake[i], climb.last_pivot[i] = theta[i], theta[i], 0.0
    flat = creeping = closing = 0
    for _ in range(MAX_ITERATIONS):
        if pins.count:
            project(pins, totals.units, family, point)
        settled = factorise(point.information, size, 1e-14, False, factor)
        for i in range(size):
            step[i] = point.gradient[i]
            settled &= abs(factor.pivot[i] - climb.last_pivot[i]) < 0.01 * factor.pivot[i]
            climb.last_pivot[i] = factor.pivot[i]
        solve(factor, size, step)
        decrement = stride = softest = 0.0
        for i in range(size):
            decrement += point.gradient[i] * step[i]
            stride = larger(stride, abs(step[i]) / larger(2.0, 0.25 * abs(theta[i])))
            softest = larger(softest, factor.pivot[i])
            climb.base[i] = theta[i]
            climb.wake[i] += 0.2 * (theta[i] - climb.wake[i])
        climb.decrement = decrement

        # Beside a curved ridge, what is left of the gradient lends it about this much curvature.
        borrowed = math.sqrt(decrement * totals.failures)
        if decrement < TOLERANCE and settled and stride < 1e-3 and borrowed * softest < 0.01:
            for i in range(size):
                theta[i] += step[i]
            climb.loglik += 0.5 * decrement
            return CONVERGED
        out, outwards = family.towards * theta[size - 1], family.towards * step[size - 1]
        if out > NEAR_LIMIT and outwards > 0.1 and decrement < 1e-4:
            return AT_LIMIT
        # Near a limit the height is c e^-x below it. Then the step is 1, and that is the decrement.
        lacking = abs(limit - climb.loglik - decrement)
        closing = closing + 1 if lacking < 0.1 * decrement and abs(outwards - 1.0) < 0.1 else 0
        if closing > 1:
            return AT_LIMIT
        creeping += TOLERANCE < decrement < 1e-3  # on a ridge, that takes only a few steps
        flat += decrement < TOLERANCE
        if flat > 4:
            break

        length, height = smaller(1.0, 1.0 / stride), math.nan
        rounding = 1e-13 * (abs(climb.loglik) + 10.0 * totals.units)
        # Large terms that cancel blur the height more. The last small steps need no proof from it.
        last_steps = decrement < 1e4 * rounding and stride < 1e-3
        floor = climb.loglik - (1e4 * rounding if last_steps else rounding)
        for _ in range(25):
            for i in range(size):
                theta[i] = climb.base[i] + length * step[i]
            height = _value_at(point, family, blocks, pins)
            if height >= floor + 1e-4 * length * decrement:
                break
            length *= 0.3
        if not height >= floor:
            for i in range(size):
                theta[i] = climb.base[i]
            break
        climb.loglik = height

    farthest = 0.0
    for i in range(size):
        if abs(theta[i] - climb.origin[i]) >= farthest:
            farthest, climb.culprit = abs(theta[i] - climb.origin[i]), i
    if farthest > FAR or (climb.decrement < 1e-7 and creeping > 6):
        return RUNAWAY
    return RIDGE if flat > 4 else STUCK
