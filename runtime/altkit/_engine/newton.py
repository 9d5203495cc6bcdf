"""The one Newton-Raphson solver."""

import math
from typing import Any

from altkit_lanes.jit import inner

from .algebra import factorise, solve
from .layout import AT_LIMIT, CONVERGED, RIDGE, RUNAWAY, STUCK
from .likelihood import evaluate
from .pins import project, restore

# The Newton decrement is the squared distance to the maximum, in standard errors. The last step
# is taken without a new evaluation, so the estimate's own error is of this size.
TOLERANCE = 1e-12
MAX_ITERATIONS = 300
NEAR_LIMIT = 12.0  # at e^12 a shape differs from its limit by 6e-6
FAR = 10.0


@inner
def _value_at_theta(family: Any, blocks: Any, work: Any) -> float:
    if work.pins and not restore(family, blocks, work):
        return math.nan
    return evaluate(family, blocks, work)


@inner
def maximise(family: Any, blocks: Any, work: Any) -> int:
    """Climb from `work.theta`, and say how it ended. `work.loglik` is the height reached.

    A small decrement is not enough to converge: it also vanishes on a ridge, and on the way to a
    supremum at infinity. There the curvature keeps changing, so that must have settled too.
    """
    size, theta, step = family.size, work.theta, work.step
    work.loglik = _value_at_theta(family, blocks, work)
    if math.isnan(work.loglik):
        work.loglik, work.decrement = -math.inf, math.inf
        return STUCK
    for i in range(size):
        work.origin[i], work.last_pivot[i] = theta[i], 0.0
    flat = creeping = 0
    for _ in range(MAX_ITERATIONS):
        if work.pins:
            project(family, blocks, work)
        settled = factorise(work, size, 1e-14, False) < 0
        for i in range(size):
            step[i] = work.gradient[i]
            settled &= abs(work.pivot[i] - work.last_pivot[i]) < 0.01 * work.pivot[i]
            work.last_pivot[i] = work.pivot[i]
        solve(work, size)
        decrement = stride = softest = 0.0
        for i in range(size):
            decrement += work.gradient[i] * step[i]
            stride = max(stride, abs(step[i]) / max(2.0, 0.25 * abs(theta[i])))
            softest = max(softest, work.pivot[i])
            work.base[i] = theta[i]
        work.decrement = decrement

        # Beside a curved ridge, what is left of the gradient lends it about this much curvature.
        borrowed = math.sqrt(decrement * work.failures)
        if decrement < TOLERANCE and settled and stride < 1e-3 and borrowed * softest < 0.01:
            for i in range(size):
                theta[i] += step[i]
            work.loglik += 0.5 * decrement
            return CONVERGED
        last = size - 1
        near = family.towards * theta[last] > NEAR_LIMIT and family.towards * step[last] > 0.1
        if near and decrement < 1e-4:
            return AT_LIMIT
        creeping += TOLERANCE < decrement < 1e-3  # on a ridge, that takes only a few steps
        flat += decrement < TOLERANCE
        if flat > 4:
            break

        length, height = min(1.0, 1.0 / stride), math.nan
        floor = work.loglik - 1e-13 * (abs(work.loglik) + 10.0 * work.units)  # less its rounding
        for _ in range(25):
            for i in range(size):
                theta[i] = work.base[i] + length * step[i]
            height = _value_at_theta(family, blocks, work)
            if height >= floor + 1e-4 * length * decrement:
                break
            length *= 0.3
        if not height >= floor:
            for i in range(size):
                theta[i] = work.base[i]
            break
        work.loglik = height

    farthest = 0.0
    for i in range(size):
        if abs(theta[i] - work.origin[i]) >= farthest:
            farthest, work.culprit = abs(theta[i] - work.origin[i]), i
    if farthest > FAR or (work.decrement < 1e-7 and creeping > 6):
        return RUNAWAY
    return RIDGE if flat > 4 else STUCK
