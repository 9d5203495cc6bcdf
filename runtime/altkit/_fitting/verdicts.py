"""Sharpen the verdicts of the fits that found no estimate."""

import numpy as np

from altkit._arrays import Flags
from altkit._engine import layout
from altkit._engine.layout import Fits

from .problem import Problem, coefficients, to_scaled
from .reasons import MOST_EDGES, edges_code

_COMPANION = 0.2  # of the fastest parameter's pace, above which another runs with it


def refine(problem: Problem, fits: Fits) -> None:
    """Recognise data that all failed unseen, and say which parameters ran to which edges."""
    unsettled = ~np.isin(fits.verdict, [layout.CONVERGED, layout.BAD_ROW, layout.NO_FAILURES])
    fits.verdict[unsettled & _all_early(problem)] = layout.ALL_EARLY
    if not len(sets := np.flatnonzero(fits.verdict == layout.RUNAWAY)):
        return
    structure, ended = problem.structure, Fits._make(field[sets] for field in fits)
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
