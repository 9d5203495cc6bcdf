"""Profile likelihood: walk a readout out from its estimate, refitting all else as it goes."""

import math
from typing import Any

from altkit_lanes.jit import entry, inner

from .algebra import copy
from .blocks import own
from .fitting import load
from .layout import AT_LIMIT, CONVERGED, QUANTILE
from .newton import maximise
from .scaling import standardise_readout
from .search import look_along_last_shape
from .start import start

_ABSURD = 150.0  # a walk that is still inside at a time scale of e^150 has no bound to find
_FINISHED = 1e-4  # a Newton decrement, and so about twice what the log-likelihood could still gain


@inner
def _refit(value: float, distance: float, top: float, family: Any, blocks: Any, work: Any) -> float:
    """The root of the deviance with the last pin at `value`, `distance` beyond `work.inside`."""
    pin = blocks.pins[work.pins - 1]
    if pin.kind == QUANTILE:
        pin.log_time = value
    else:
        pin.value = value
    for i in range(family.size):
        work.theta[i] = work.inside[i] + distance * work.tangent[i]
    outcome = maximise(family, blocks, work)
    if outcome != CONVERGED:
        # Far out towards a limit the likelihood is too flat to lead back, so start afresh too.
        height, decrement = work.loglik, work.decrement
        copy(work.theta, work.spare, family.size)
        start(0, family, blocks, work)
        again = maximise(family, blocks, work)
        if work.loglik > height - _FINISHED:
            outcome, work.loglik = again, max(work.loglik, height)
        else:
            work.loglik, work.decrement = height, decrement
            copy(work.spare, work.theta, family.size)
    work.at_peak = outcome in (CONVERGED, AT_LIMIT)
    work.highest = max(work.highest, work.loglik)
    return math.sqrt(max(2.0 * (top - work.loglik), 0.0))


@inner
def _advance(distance: float, family: Any, work: Any) -> None:
    """Start the next refit from this one."""
    for i in range(family.size):
        work.tangent[i] = (work.theta[i] - work.inside[i]) / distance
        work.inside[i] = work.theta[i]


@inner
def _bound(
    estimate: float, se: float, z: float, top: float, family: Any, blocks: Any, work: Any
) -> float:
    """Where the root of the deviance reaches z; infinite if it never does, NaN if not found.

    `se` is signed for the side, and distances are counted in it. `work.inside` holds the
    maximum, and `work.tangent` the coefficients' first-order change over one `se`.
    """
    pace = 1e-300
    for i in range(family.size):
        pace = max(pace, abs(work.tangent[i]))
    near, near_root, far, last, last_root = 0.0, 0.0, math.inf, 0.0, 0.0
    trial, rise, levelling = min(z, 1.0 / pace), 0.0, False
    for _ in range(200):
        root = _refit(estimate + trial * se, trial - near, top, family, blocks, work)
        # A refit that stopped short proves that a value is inside, but never that it is outside.
        if not (root < z or work.at_peak or (work.decrement < _FINISHED and not levelling)):
            if levelling or trial - near < 1e-3 * trial:
                break
            trial = 0.5 * (near + trial)
            continue
        if abs(root - z) < 1e-7:
            height = work.loglik
            if family.flexible and work.at_peak:
                look_along_last_shape(family, blocks, work)
            if not work.loglik > height + _FINISHED:
                return estimate + trial * se
            # Another peak has become the higher one. Go on from there.
            root, far = math.sqrt(max(2.0 * (top - work.loglik), 0.0)), math.inf
            copy(work.theta, work.inside, family.size)
        secant = trial + (z - root) * (trial - last) / (root - last_root)
        last, last_root = trial, root
        if root > z:
            far = trial
        else:
            gain = abs(root - near_root)
            if far == math.inf and near > 0.0 and trial > 1.99 * near:
                # The distance has doubled. Has that added little, and less than the time before?
                levelling = gain < 0.2 * (z - root) and gain <= 0.75 * rise + 1e-7
                if levelling and gain < 0.002 * (z - root):
                    break
            _advance(trial - near, family, work)
            near, near_root, rise = trial, root, gain
        if far - near < 1e-9 * trial:
            if z - near_root < 1e-4:
                return estimate + near * se
            far = math.inf  # the deviance cannot jump, so the refit there had missed its maximum
        if near < secant < (2.0 * near if far == math.inf else far):
            trial = secant
        else:
            trial = 2.0 * near if far == math.inf else 0.5 * (near + far)
    for i in range(family.size):
        levelling |= not family.towards and abs(work.inside[i]) > _ABSURD
    return math.copysign(math.inf, se) if levelling and far == math.inf else math.nan


@entry
def profile_sets(
    rows: Any,
    histories: Any,
    families: Any,
    pins: Any,
    blocks: Any,
    works: Any,
    fits: Any,
    job: Any,
) -> None:
    """For each converged data set and target, fill `job.out` with the lower and upper bound.

    With `job.z` of 0, `job.out` holds distances in standard errors, in order away from the
    estimate, and gets the root of the deviance at each.
    """
    family, work = families[0], works[0]
    for index in range(len(fits.loglik)):
        if fits.verdict[index] != CONVERGED:
            continue
        load(rows, histories, index, family, pins, blocks, work)
        work.pins += 1
        work.highest = fits.loglik[index]
        for k in range(job.targets.shape[1]):
            estimate, top = job.estimate[index, k], fits.loglik[index]
            for side in range(2):
                se = job.se[index, k] if side else -job.se[index, k]
                if not abs(se) > 0.0:
                    continue
                pin = blocks.pins[work.pins - 1]
                standardise_readout(own(job.targets, index)[k], family, work, pin)
                for i in range(family.size):
                    work.inside[i] = fits.theta[index, i]
                    work.tangent[i] = job.covariance[index, k, i] / se
                out, near = job.out[index, k, side], 0.0
                if job.z:
                    out[0] = _bound(estimate, se, job.z, top, family, blocks, work)
                    continue
                for point in range(len(out)):
                    trial = out[point]
                    out[point] = _refit(
                        estimate + trial * se, trial - near, top, family, blocks, work
                    )
                    if not work.decrement < _FINISHED:
                        out[point] = math.nan
                    else:
                        _advance(trial - near, family, work)
                        near = trial
        job.highest[index] = work.highest
