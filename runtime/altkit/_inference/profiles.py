"""Profile likelihood: walk a target out from its estimate, refitting all else as it goes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Records
from altkit._engine.layout import CONVERGED, ProfileJob
from altkit._targets.target import Target

from .constrained import offset, readouts
from .fitted import Measured, Solved, measure
from .surface import Surface

_SIDES = np.array([-1.0, 1.0])
_ABSURD = 700.0  # a walk that is still inside at e^700 has no bound to find


class Profiled(NamedTuple):
    ends: Floats  # data sets x targets x sides: infinite where open, and NaN where not found
    highest: Floats  # the greatest log-likelihood that each data set showed


def profile_bounds(parts: Sequence[Solved], targets: Sequence[Target], z: float) -> Profiled:
    """Where the root of the deviance reaches z, on the unbounded scale."""
    ends = np.empty((len(parts[0].fits.loglik), len(targets), 2))
    highest = _top(parts)
    for k, target in enumerate(targets):
        measured = measure(parts, [target])
        if (known := readouts(parts, target)) is None:
            found, height = _walk(parts, target, measured, z)
        else:
            out, height = _compiled(parts[0], target, known, measured, z, np.full(1, np.nan))
            found = out[..., 0] + offset(target)
        ends[:, k] = np.where(measured.se == 0, measured.value, found)
        highest = np.fmax(highest, height)
    return Profiled(ends, highest)


def deviance_roots(parts: Sequence[Solved], target: Target, distances: Floats) -> Floats:
    """For one data set: sides x distances. They count standard errors, and rise from near 0."""
    measured = measure(parts, [target])
    if (known := readouts(parts, target)) is not None:
        return _compiled(parts[0], target, known, measured, 0.0, distances)[0][0]
    theta = np.tile(np.hstack([part.thetas for part in parts]), (2, 1))
    roots = np.empty((2, len(distances)))
    for k, distance in enumerate(distances):
        values = measured.value[0] + _SIDES * distance * measured.se[0]
        held = Surface(parts, target, np.zeros(2, int), values).climb(theta)
        theta[held.found] = held.theta[held.found]
        roots[:, k] = np.where(held.found, _root(_top(parts), held.loglik), np.nan)
    return roots


def _top(parts: Sequence[Solved]) -> Floats:
    return np.sum([part.fits.loglik for part in parts], axis=0)


def _root(top: Floats, loglik: Floats) -> Floats:
    return np.sqrt(np.maximum(2 * (top - loglik), 0.0))


def _compiled(
    part: Solved, target: Target, known: Records, measured: Measured, z: float, distances: Floats
) -> tuple[Floats, Floats]:
    from altkit._engine.profile import profile_sets

    problem, fits = part.problem, part.fits
    out, highest = np.empty((len(fits.loglik), 1, 2, len(distances))), fits.loglik.copy()
    out[...] = distances
    covariance = np.ascontiguousarray(measured.slope @ fits.covariance)
    estimate, pins = measured.value - offset(target), np.ascontiguousarray(known[:, None])
    top = np.where(fits.verdict == CONVERGED, fits.loglik, np.nan)
    job = ProfileJob(
        top, fits.theta, pins, estimate, measured.se, covariance, float(z), out, highest
    )
    given = problem.arguments(problem.structure.readouts(problem.means()))
    profile_sets(*given, job)
    return out[:, 0], highest


def _walk(
    parts: Sequence[Solved], target: Target, measured: Measured, z: float
) -> tuple[Floats, Floats]:
    """Both sides of all data sets in step, by secants. Distances count standard errors."""
    top = _top(parts)
    sets = np.repeat(np.arange(len(top)), 2)
    estimate, se = measured.value[sets, 0], (measured.se * _SIDES).ravel()
    inside = np.hstack([part.thetas for part in parts])[sets]
    near, near_root, last, last_root, rise = np.zeros((5, len(sets)))
    far, ends, highest = np.full(len(sets), np.inf), np.full(len(sets), np.nan), top[sets]
    trial, levelling = np.minimum(z, 2 / np.maximum(np.abs(se), 1e-300)), np.zeros(len(sets), bool)
    converged = np.all([part.fits.verdict == CONVERGED for part in parts], axis=0)
    live = np.flatnonzero(converged[sets] & (np.abs(se) > 0))
    for _ in range(80):
        if not len(live):
            break
        values = estimate[live] + trial[live] * se[live]
        held = Surface(parts, target, sets[live], values).climb(inside[live])
        highest[live] = np.fmax(highest[live], held.loglik)
        root = _root(top[sets[live]], held.loglik)
        # A refit that stopped short proves that a value is inside, but never that it is outside.
        within, known = root < z, held.found | (root < z)
        met = known & (np.abs(root - z) < 1e-6)
        met |= (far[live] - near[live] < 1e-7 * trial[live]) & (np.abs(root - z) < 1e-2)
        ends[live[met]] = values[met]

        gain, short = root - near_root[live], z - root
        doubled = within & (far[live] == np.inf) & (trial[live] > 1.99 * near[live])
        doubled &= near[live] > 0
        slowing = (gain < 0.2 * short) & (gain <= 0.75 * rise[live] + 1e-7)
        levelling[live] = np.where(doubled, slowing, levelling[live] & ~(known & ~within))
        flat = levelling[live] & (~known | (doubled & (gain < 0.002 * short)))
        endless = ~met & (flat | (within & (np.abs(values) > _ABSURD)))
        ends[live[endless]] = np.copysign(np.inf, se[live[endless]])
        stuck = ~known & (trial[live] - near[live] < 1e-3 * trial[live])

        now = trial[live]
        with np.errstate(all="ignore"):
            secant = now + short * (now - last[live]) / (root - last_root[live])
        last[live[known]], last_root[live[known]] = now[known], root[known]
        far[live[known & ~within]] = now[known & ~within]
        on = live[within]
        near[on], near_root[on], rise[on] = now[within], root[within], gain[within]
        inside[on] = held.theta[within]
        limit = np.where(known, np.where(far[live] < np.inf, far[live], 2 * near[live]), now)
        fallback = np.where(known & (far[live] == np.inf), limit, (near[live] + limit) / 2)
        trial[live] = np.where(known & (near[live] < secant) & (secant < limit), secant, fallback)
        live = live[~(met | endless | stuck)]
    return ends.reshape(-1, 2), highest.reshape(-1, 2).max(axis=1)
