"""Look for the highest point: from several starts, at the model's limit, and past a peak."""

import math

from altkit._arrays import Records
from altkit_lanes.jit import inner
from altkit_lanes.linking import linked
from altkit_lanes.records import Record
from altkit_lanes.vector import larger

from .algebra import copy
from .blocks import Blocks
from .layout import AT_LIMIT, CONVERGED, FIRST_SHAPE, LINEAR, RUNAWAY, STUCK, Family, Vector
from .newton import Climb, maximise, maximise_below
from .pins import Pins
from .start import ATTEMPTS, scatter_start, start

_SAME = 1e-9  # two heights closer than this are the same maximum
CLEARLY = 1e-6  # the margin for a climb that has not converged
_FAR_OUT = 2.2  # from a shape's typical value
_LEVEL = 0.1  # the Newton decrement of a climb that has levelled off
FEW_FAILURES = 60
_VAGUE = 0.2  # as the standard error of the last shape, unbounded
_WALK, _PACE = 10, 0.43  # on each side, in growing steps from 0.3 out to 9
_FURTHER, _NEAR = 5, 3.0  # more steps, out to 120, while the profile stays this near its top


class Peaks(Record):
    """The places that a search remembers."""

    peak: Vector
    spare: Vector
    reached: Vector  # with no estimate, where the highest climb ended
    heading: Vector  # and where it was going


@linked
def look_along_last_shape(
    family: Family, blocks: Blocks, pins: Pins, climb: Climb, peaks: Peaks
) -> int:
    """From a maximum, walk the profile of the last shape both ways, and climb where it rises again.

    When the data say little of that shape, a peak often lies below another, or below an edge of
    the parameter space where the distribution gains a threshold. With no known limit to say that
    the last shape is the one to doubt, the other shapes are walked too.
    """
    size, top, pin = family.size, climb.loglik, pins.held[pins.count]
    theta, pin.kind = climb.point.theta, LINEAR
    copy(theta, peaks.peak, size)
    pins.count += 1
    rival = -math.inf
    for local in range(family.locals - 1 if family.towards else FIRST_SHAPE, family.locals):
        column = family.baseline[local]
        for i in range(size):
            pin.row[i] = 1.0 if i == column else 0.0
        for way in (1.0, -1.0):
            copy(peaks.peak, theta, size)
            before = top
            for point in range(1, _WALK + _FURTHER + 1):
                if point > _WALK and (family.towards or not before > top - _NEAR):
                    break
                distance = (point * _PACE) ** 1.5 * 1.5 ** larger(point - _WALK, 0)
                pin.value = peaks.peak[column] + way * distance
                maximise(family, blocks, pins, climb)
                if climb.loglik > larger(before + CLEARLY, rival):
                    rival = climb.loglik
                    copy(theta, peaks.spare, size)
                before = climb.loglik
    pins.count -= 1
    outcome = STUCK
    if rival > -math.inf:
        copy(peaks.spare, theta, size)
        outcome = maximise(family, blocks, pins, climb)
    if not (rival > -math.inf and climb.loglik > top + CLEARLY):
        copy(peaks.peak, theta, size)
        outcome = maximise(family, blocks, pins, climb)
    if outcome == CONVERGED:
        return outcome
    copy(peaks.peak, climb.wake, size)
    return RUNAWAY


@linked
def _note_end(size: int, whole: int, climb: Climb, peaks: Peaks) -> None:
    """Remember where a climb that failed ended. A limit has fewer coefficients than the whole."""
    for i in range(whole):
        peaks.reached[i] = climb.point.theta[i] if i < size else 0.0
        peaks.heading[i] = climb.point.theta[i] - climb.wake[i] if i < size else 0.0


@inner
def _settle_far_out(family: Family, blocks: Blocks, pins: Pins, climb: Climb) -> None:
    """Hold a start's far shapes while the rest adapt, or the first steps would lead back."""
    for local in range(FIRST_SHAPE, family.locals):
        column, pin = family.baseline[local], pins.held[pins.count]
        pin.kind, pin.value = LINEAR, climb.point.theta[column]
        for i in range(family.size):
            pin.row[i] = 1.0 if i == column else 0.0
        pins.count += abs(pin.value - family.typical[local]) > _FAR_OUT
    if pins.count:
        maximise(family, blocks, pins, climb)
    pins.count = 0


@linked
def _survey(family: Family, blocks: Blocks, pins: Pins, climb: Climb, peaks: Peaks) -> float:
    """The greatest height that the scattered starts lead to. `peaks.spare` gets that start.

    A climb counts only if it levels off: a mixture can always rise by shrinking onto one failure.
    """
    highest = -math.inf
    for trial in range(family.trials):
        scatter_start(trial, family, blocks, pins, climb)
        if not pins.count:
            _settle_far_out(family, blocks, pins, climb)
        outcome = maximise(family, blocks, pins, climb)
        level = outcome == CONVERGED or (outcome == RUNAWAY and climb.decrement < _LEVEL)
        if level and climb.loglik > highest + CLEARLY:
            highest = climb.loglik
            copy(climb.origin, peaks.spare, family.size)
    return highest


@inner
def _climb(
    attempt: int,
    limit: float,
    family: Family,
    blocks: Blocks,
    pins: Pins,
    climb: Climb,
    peaks: Peaks,
) -> int:
    rival = -math.inf
    if attempt == 0 and family.trials:
        rival = _survey(family, blocks, pins, climb, peaks)
    start(attempt, family, blocks, pins, climb)
    outcome = maximise_below(limit, family, blocks, pins, climb)
    if rival > climb.loglik + CLEARLY:
        copy(peaks.spare, climb.point.theta, family.size)
        outcome = maximise(family, blocks, pins, climb)
    if outcome == CONVERGED and family.flexible:
        vague = not family.towards and climb.factor.pivot[family.size - 1] > _VAGUE * _VAGUE
        several = family.locals > FIRST_SHAPE + 1
        if pins.count or (several and (vague or blocks.totals.failures < FEW_FAILURES)):
            return look_along_last_shape(family, blocks, pins, climb, peaks)
    return outcome


@inner
def search(
    warm: bool, families: Records, blocks: Blocks, pins: Pins, climb: Climb, peaks: Peaks
) -> int:
    """Try starts until one converges at the greatest height seen, the limit's included.

    When `warm`, `climb.point` holds a start, and a peak that it leads to is enough.
    """
    size = families[0].size
    if warm or not families[0].self_starting:
        outcome = maximise(families[0], blocks, pins, climb)
        if outcome == CONVERGED:
            return outcome
        _note_end(size, size, climb, peaks)
        if not families[0].self_starting:
            return outcome
    height, verdict, culprit = -math.inf, STUCK, -1
    for attempt in range(ATTEMPTS if families[0].towards else 0):
        start(attempt, families[1], blocks, pins, climb)
        outcome = maximise(families[1], blocks, pins, climb)
        if outcome != STUCK and climb.loglik > height - _SAME:
            height, culprit = climb.loglik, climb.culprit
            verdict = AT_LIMIT if outcome == CONVERGED else outcome
            if verdict != AT_LIMIT:
                _note_end(families[1].size, size, climb, peaks)
        if verdict == AT_LIMIT:
            break
    for attempt in range(ATTEMPTS):
        limit = height if verdict == AT_LIMIT else math.nan
        outcome = _climb(attempt, limit, families[0], blocks, pins, climb, peaks)
        margin = _SAME + 1e-13 * abs(climb.loglik)
        if outcome == CONVERGED:
            if climb.loglik > height + (margin if verdict == AT_LIMIT else -margin):
                return CONVERGED
        elif climb.loglik > height + (-margin if verdict == STUCK else CLEARLY):
            height, culprit = climb.loglik, climb.culprit
            verdict = RUNAWAY if outcome == AT_LIMIT else outcome
            _note_end(size, size, climb, peaks)
    climb.loglik, climb.culprit = height, culprit
    return verdict
