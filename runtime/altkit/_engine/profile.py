"""Profile likelihood: walk a readout out from its estimate, refitting all else as it goes."""

import math
from typing import Any

from altkit_kernels.jit import entry, inner

from .blocks import own
from .fitting import load
from .layout import CONVERGED, QUANTILE, STUCK
from .newton import maximise
from .scaling import standardise_readout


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
    if maximise(family, blocks, work) == STUCK:
        return math.nan
    return math.sqrt(max(2.0 * (top - work.loglik), 0.0))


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
    trial, rise = min(z, 1.0 / pace), 0.0
    for _ in range(200):
        root = _refit(estimate + trial * se, trial - near, top, family, blocks, work)
        if math.isnan(root):
            if trial - near < 1e-6 * trial:
                break
            trial = 0.5 * (near + trial)
            continue
        secant = trial + (z - root) * (trial - last) / (root - last_root)
        if abs(root - z) < 1e-7 or far - near < 1e-10 * trial:
            return estimate + trial * se
        last, last_root = trial, root
        if root > z:
            far = trial
        else:
            # Doubling the distance adds next to nothing, and less than before: it has levelled off.
            gain = abs(root - near_root)
            doubled = far == math.inf and near > 0.0 and trial > 1.99 * near
            if doubled and gain < 0.002 * (z - root) and gain <= 0.75 * rise + 1e-7:
                return math.copysign(math.inf, se)
            for i in range(family.size):
                work.tangent[i] = (work.theta[i] - work.inside[i]) / (trial - near)
                work.inside[i] = work.theta[i]
            near, near_root, rise = trial, root, gain
        if near < secant < min(far, 2.0 * near if far == math.inf else far):
            trial = secant
        else:
            trial = 2.0 * near if far == math.inf else 0.5 * (near + far)
    return math.nan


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
                    if not math.isnan(out[point]):
                        for i in range(family.size):
                            work.tangent[i] = (work.theta[i] - work.inside[i]) / (trial - near)
                            work.inside[i] = work.theta[i]
                        near = trial
