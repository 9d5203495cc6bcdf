"""Sharpen the verdicts of the fits that found no estimate."""

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._engine import layout
from altkit._engine.layout import Fits
from altkit._models import moments
from altkit._models.model import model_of
from altkit._models.structure import Structure, structure_of

from .landmarks import Landmarks
from .problem import Problem, coefficients, to_scaled
from .reasons import MOST_EDGES, edges_code

_COMPANION = 0.2  # of the fastest parameter's pace, above which another runs with it
_GATHERING = 8  # Newton steps


def refine(problem: Problem, fits: Fits) -> None:
    """Recognise data that all failed unseen, and say which parameters made for which edges."""
    unsettled = ~np.isin(fits.verdict, [layout.CONVERGED, layout.BAD_ROW, layout.NO_FAILURES])
    fits.verdict[unsettled & _all_early(problem)] = layout.ALL_EARLY
    structure = problem.structure
    if len(stuck := np.flatnonzero(fits.verdict == layout.STUCK)):
        reached = coefficients(structure, fits._replace(theta=fits.reached))[stuck]
        fits.verdict[stuck[_can_gather(problem.part(stuck), reached)]] = layout.RUNAWAY
    fits.culprit[(stopped := fits.verdict == layout.STUCK)] = 0
    moving = (fits.verdict == layout.RUNAWAY) | (stopped & np.isfinite(fits.loglik))
    if not len(sets := np.flatnonzero(moving)):
        return
    ended = Fits._make(field[sets] for field in fits)
    with np.errstate(all="ignore"):
        reached = coefficients(structure, ended._replace(theta=ended.reached))
        slopes = structure.unbounded(reached, problem.part(sets).means())[1]
        slopes = to_scaled(structure, ended, slopes)
        pace = (slopes @ ended.heading[..., None])[..., 0] / np.linalg.norm(slopes, axis=-1)
    pace = np.nan_to_num(pace) * [name not in problem.fixed for name in structure.names]
    order = np.argsort(-np.abs(pace), axis=1, kind="stable")[:, :MOST_EDGES]
    pace = np.take_along_axis(pace, order, axis=1)
    running = np.abs(pace) > _COMPANION * np.abs(pace[:, :1])
    fits.culprit[sets] = edges_code(order, np.sign(pace) * running)


def _all_early(problem: Problem) -> Flags:
    """Whether every unit was found failed when it was first inspected."""
    time, status, upper, count, entry, _ = problem.rows
    if upper is None:
        return np.zeros(1, bool)
    early = (upper > time) & (time <= (0.0 if entry is None else entry))
    early = early & (True if status is None else status == 1)
    return np.asarray((early | (False if count is None else count == 0)).all(axis=1))


@np.errstate(all="ignore")
def _can_gather(problem: Problem, theta: Floats) -> Flags:
    """Whether all who can fail may do so just when the failures did, whatever the survivors' times.

    The likelihood is then unbounded, but the survivors' terms overflow before a climb shows it.
    Newton's method looks from `theta` for coefficients that give all failures one exposure.
    """
    structure, rewriting = problem.structure, problem.structure.spec.rewriting
    plain = rewriting.acts_on == "time" and problem.rows.upper is None and not problem.fixed
    if not (rewriting.defective and plain and _concentrates(structure)):
        return np.zeros(problem.sets, bool)
    marks, theta = Landmarks(problem), np.nan_to_num(theta)[:, None]
    failed = marks.failures[:, None] > 0
    for _ in range(_GATHERING):
        miss, slope = marks.sloped(theta, marks.middle)
        miss, slope = np.where(failed, miss, 0.0), np.where(failed[..., None], slope, 0.0)
        inverse = np.linalg.pinv(np.nan_to_num(slope, posinf=0.0, neginf=0.0))
        theta = theta - (inverse @ miss[..., None])[..., 0]
    spread = np.where(failed, np.abs(np.log(marks.middle / marks.ends[0]))[:, None], 0.0)
    return np.asarray((np.abs(miss) + spread < 1e-10).all(axis=(1, 2)))


def _concentrates(structure: Structure) -> bool:
    """Whether the distribution, before any rewriting, can gather at one time."""
    spec = structure.spec
    while spec.ladder:
        spec = spec.plainer()
    plain = structure_of(model_of(spec), structure.palt, tuple(structure.levels.items()))
    return not plain.irregular and moments.starts(plain.family)[1]
