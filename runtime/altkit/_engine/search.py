"""Look for the highest point: from several starts, at the model's limit, and past a peak."""

import math
from typing import Any

from altkit_lanes.jit import inner

from .algebra import copy
from .layout import AT_LIMIT, CONVERGED, FIRST_SHAPE, LINEAR, RUNAWAY, STUCK
from .newton import maximise
from .start import ATTEMPTS, scatter_start, start

_SAME = 1e-9  # two heights closer than this are the same maximum
_CLEARLY = 1e-6  # the margin for a climb that has not converged
_FEW_FAILURES = 60
_VAGUE = 0.2  # as the standard error of the last shape, unbounded
_WALK, _PACE = 10, 0.43  # on each side, in growing steps from 0.3 out to 9


@inner
def look_along_last_shape(family: Any, blocks: Any, work: Any) -> int:
    """From a maximum, walk the profile of the last shape both ways, and climb where it rises again.

    When the data say little of that shape, a peak often lies below another, or below an edge of
    the parameter space where the distribution gains a threshold.
    """
    size, top, pin = family.size, work.loglik, blocks.pins[work.pins]
    last, pin.kind = family.baseline[family.locals - 1], LINEAR
    copy(work.theta, work.peak, size)
    for i in range(size):
        pin.row[i] = 1.0 if i == last else 0.0
    work.pins += 1
    rival = -math.inf
    for way in (1.0, -1.0):
        copy(work.peak, work.theta, size)
        before = top
        for point in range(1, _WALK + 1):
            pin.value = work.peak[last] + way * (point * _PACE) ** 1.5
            maximise(family, blocks, work)
            if work.loglik > max(before + _CLEARLY, rival):
                rival = work.loglik
                copy(work.theta, work.spare, size)
            before = work.loglik
    work.pins -= 1
    outcome = STUCK
    if rival > -math.inf:
        copy(work.spare, work.theta, size)
        outcome = maximise(family, blocks, work)
    if not (rival > -math.inf and work.loglik > top + _CLEARLY):
        copy(work.peak, work.theta, size)
        outcome = maximise(family, blocks, work)
    work.culprit = last
    return outcome if outcome == CONVERGED else RUNAWAY


@inner
def _survey(family: Any, blocks: Any, work: Any) -> float:
    """The highest peak that the scattered starts lead to. `work.spare` gets its place.

    Other ends do not count, because a mixture can always climb by shrinking onto one failure.
    """
    highest = -math.inf
    for trial in range(family.trials):
        scatter_start(trial, family, blocks, work)
        if maximise(family, blocks, work) == CONVERGED and work.loglik > highest + _CLEARLY:
            highest = work.loglik
            copy(work.theta, work.spare, family.size)
    return highest


@inner
def _climb(attempt: int, family: Any, blocks: Any, work: Any) -> int:
    rival = _survey(family, blocks, work) if attempt == 0 else -math.inf
    start(attempt, family, blocks, work)
    outcome = maximise(family, blocks, work)
    if rival > work.loglik + _CLEARLY:
        copy(work.spare, work.theta, family.size)
        outcome = maximise(family, blocks, work)
    if outcome == CONVERGED and family.flexible:
        vague = not family.towards and work.pivot[family.size - 1] > _VAGUE**2
        several = family.locals > FIRST_SHAPE + 1
        if work.pins or (several and (vague or work.failures < _FEW_FAILURES)):
            return look_along_last_shape(family, blocks, work)
    return outcome


@inner
def search(families: Any, blocks: Any, work: Any) -> int:
    """Try starts until one converges at the greatest height seen, the limit's included."""
    height, verdict, culprit = -math.inf, STUCK, -1
    for attempt in range(ATTEMPTS if families[0].towards else 0):
        start(attempt, families[1], blocks, work)
        outcome = maximise(families[1], blocks, work)
        if outcome != STUCK and work.loglik > height - _SAME:
            height, culprit = work.loglik, work.culprit
            verdict = AT_LIMIT if outcome == CONVERGED else outcome
        if verdict == AT_LIMIT:
            break
    for attempt in range(ATTEMPTS):
        outcome = _climb(attempt, families[0], blocks, work)
        margin = _SAME + 1e-13 * abs(work.loglik)
        if outcome == CONVERGED:
            if work.loglik > height + (margin if verdict == AT_LIMIT else -margin):
                return CONVERGED
        elif work.loglik > height + (-margin if verdict == STUCK else _CLEARLY):
            height, culprit = work.loglik, work.culprit
            verdict = RUNAWAY if outcome == AT_LIMIT else outcome
    work.loglik, work.culprit = height, culprit
    return verdict
