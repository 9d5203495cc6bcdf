"""Profile likelihood: walk a readout out from its estimate, refitting all else as it goes."""

import math
from collections.abc import Sequence

from altkit._arrays import Floats, Records
from altkit_lanes.jit import entry, inner
from altkit_lanes.linking import linked
from altkit_lanes.vector import larger, smaller

from .algebra import copy
from .blocks import Blocks, Data, own
from .chain import clear
from .fitting import Readouts, Space, Walk, load
from .layout import AT_LIMIT, CONVERGED, QUANTILE, Family, ProfileJob
from .newton import maximise
from .scaling import standardise_readout
from .search import look_along_last_shape
from .start import start

_ABSURD = 150.0  # a walk that is still inside at a time scale of e^150 has no bound to find
_FINISHED = 1e-4  # a Newton decrement, and so about twice what the log-likelihood could still gain


@inner
def _refit(
    value: float, distance: float, top: float, family: Family, blocks: Blocks, space: Space
) -> float:
    """The root of the deviance with the last pin at `value`, `distance` beyond `walk.inside`."""
    pins, climb, walk, spare = space.pins, space.climb, space.walk, space.peaks.spare
    pin = pins.held[pins.count - 1]
    if pin.kind == QUANTILE:
        pin.log_time = value
    else:
        pin.value = value
    for i in range(family.size):
        climb.point.theta[i] = walk.inside[i] + distance * walk.tangent[i]
    outcome = maximise(family, blocks, pins, climb)
    if outcome != CONVERGED:
        # Far out towards a limit the likelihood is too flat to lead back, so start afresh too.
        height, decrement = climb.loglik, climb.decrement
        copy(climb.point.theta, spare, family.size)
        start(0, family, blocks, pins, climb)
        again = maximise(family, blocks, pins, climb)
        if climb.loglik > height - _FINISHED:
            outcome, climb.loglik = again, larger(climb.loglik, height)
        else:
            climb.loglik, climb.decrement = height, decrement
            copy(spare, climb.point.theta, family.size)
    walk.at_peak = outcome in (CONVERGED, AT_LIMIT)
    walk.highest = larger(walk.highest, climb.loglik)
    return math.sqrt(larger(2.0 * (top - climb.loglik), 0.0))


@inner
def _advance(distance: float, family: Family, theta: Floats, walk: Walk) -> None:
    """Start the next refit from this one."""
    for i in range(family.size):
        walk.tangent[i] = (theta[i] - walk.inside[i]) / distance
        walk.inside[i] = theta[i]


@inner
def _bound(
    estimate: float, se: float, z: float, top: float, family: Family, blocks: Blocks, space: Space
) -> float:
    """Where the root of the deviance reaches z; infinite if it never does, NaN if not found.

    `se` is signed for the side, and distances are counted in it. `walk.inside` holds the
    maximum, and `walk.tangent` the coefficients' first-order change over one `se`.
    """
    pins, climb, walk, pace = space.pins, space.climb, space.walk, 1e-300
    for i in range(family.size):
        pace = larger(pace, abs(walk.tangent[i]))
    near, near_root, far, last, last_root = 0.0, 0.0, math.inf, 0.0, 0.0
    trial, rise, levelling = smaller(z, 1.0 / pace), 0.0, False
    for _ in range(200):
        root = _refit(estimate + trial * se, trial - near, top, family, blocks, space)
        # A refit that stopped short proves that a value is inside, but never that it is outside.
        if not (root < z or walk.at_peak or (climb.decrement < _FINISHED and not levelling)):
            if levelling or trial - near < 1e-3 * trial:
                break
            trial = 0.5 * (near + trial)
            continue
        if abs(root - z) < 1e-7:
            height = climb.loglik
            if family.flexible and walk.at_peak:
                look_along_last_shape(family, blocks, pins, climb, space.peaks)
            if not climb.loglik > height + _FINISHED:
                return estimate + trial * se
            # Another peak has become the higher one. Go on from there.
            root, far = math.sqrt(larger(2.0 * (top - climb.loglik), 0.0)), math.inf
            copy(climb.point.theta, walk.inside, family.size)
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
            _advance(trial - near, family, climb.point.theta, walk)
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
        levelling |= not family.towards and abs(walk.inside[i]) > _ABSURD
    return math.copysign(math.inf, se) if levelling and far == math.inf else math.nan


@linked
def _trace(
    estimate: float,
    se: float,
    out: Floats,
    top: float,
    family: Family,
    blocks: Blocks,
    space: Space,
) -> None:
    """As `_bound`, but replace each distance in `out` by the root of the deviance there."""
    near = 0.0
    for point in range(len(out)):
        trial = out[point]
        out[point] = _refit(estimate + trial * se, trial - near, top, family, blocks, space)
        if space.climb.decrement < _FINISHED:
            _advance(trial - near, family, space.climb.point.theta, space.walk)
            near = trial
        else:
            out[point] = math.nan


@entry
def profile_sets(
    data: Data,
    families: Records,
    held: Readouts,
    blocks: Blocks,
    spaces: Sequence[Space],
    job: ProfileJob,
) -> None:
    """For each converged data set and target, fill `job.out` with the lower and upper bound.

    With `job.z` of 0, `job.out` holds distances in standard errors, in order away from the
    estimate, and gets the root of the deviance at each.
    """
    family, space = families[0], spaces[0]
    pins, climb, walk = space.pins, space.climb, space.walk
    clear(climb.point.call)
    for index in range(len(job.top)):
        top = job.top[index]
        if math.isnan(top):
            continue
        load(data, index, family, held, blocks, space.scaling, pins)
        pins.count += 1
        walk.highest = top
        for k in range(job.targets.shape[1]):
            estimate = job.estimate[index, k]
            for side in range(2):
                se = job.se[index, k] if side else -job.se[index, k]
                if not abs(se) > 0.0:
                    continue
                pin = pins.held[pins.count - 1]
                standardise_readout(own(job.targets, index)[k], family, space.scaling, pin)
                for i in range(family.size):
                    walk.inside[i] = job.theta[index, i]
                    walk.tangent[i] = job.covariance[index, k, i] / se
                out = job.out[index, k, side]
                if job.z:
                    out[0] = _bound(estimate, se, job.z, top, family, blocks, space)
                else:
                    _trace(estimate, se, out, top, family, blocks, space)
        job.highest[index] = walk.highest
