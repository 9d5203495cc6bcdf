"""Fit a model with a bounded life, a defective fraction, or a time scale with no intercept."""

import numpy as np

from altkit._arrays import Flags, Floats, Ints, Records
from altkit._engine import layout
from altkit._engine.layout import Fits
from altkit._engine.search import CLEARLY

from .edges import maximise_on_edge, power_at_edge
from .guesses import Solver, guesses
from .problem import Problem, coefficients

_LEVEL = 1e-3  # the gain that a climb which has levelled off still promises

# How much a climb's end counts, before its height does.
_NOTHING, _UNBOUNDED, _SPIKE, _SUPREMUM = range(4)


def solve(problem: Problem, start: Floats | None, pins: Records | None, plainer: Solver) -> Fits:
    """Climb from `start`, and where that fails from each guess. The highest end wins.

    A climb that rises without bound does not count against a maximum: every threshold has one.
    """
    with np.errstate(all="ignore"):
        if start is None:
            return _search(problem, pins, plainer)
        fits = problem.climb(start, pins)
        if len(failed := np.flatnonzero(fits.verdict != layout.CONVERGED)):
            held = pins if pins is None or len(pins) == 1 else pins[failed]
            _take(fits, failed, _search(problem.part(failed), held, plainer))
        return fits


def _search(problem: Problem, pins: Records | None, plainer: Solver) -> Fits:
    best, standing, inside = None, np.zeros(1, int), np.full((1, 1), np.nan)
    pressed = np.zeros(1, bool)  # whether a climb was stopped by an edge of finite density
    for start in guesses(problem, plainer):
        fits = problem.climb(start, pins)
        rank, at_edge = _judge(problem, fits)
        inside, pressed = np.where((at_edge & ~pressed)[:, None], start, inside), pressed | at_edge
        if best is None:
            best, standing = fits, rank
        better = _beats(fits, rank, best, standing)
        _take(best, better, fits, better)
        standing = np.where(better, rank, standing)
    assert best is not None
    if pins is None and len(sets := np.flatnonzero(pressed)):
        old, new = (Fits._make(field[sets] for field in best) for _ in range(2))
        maximise_on_edge(problem.part(sets), inside[sets], new)
        ends = [new.verdict == layout.STUCK, new.verdict == layout.SPIKE_AT_EDGE]
        better = _beats(new, np.select(ends, [_NOTHING, _SPIKE], _SUPREMUM), old, standing[sets])
        _take(best, sets[better], new, better)
    return best


def _judge(problem: Problem, fits: Fits) -> tuple[Ints, Flags]:
    """How much each end counts, and whether an edge of finite density stopped it.

    An end at an edge of infinite density gets its own verdict.
    """
    structure = problem.structure
    rank = np.where(fits.verdict == layout.STUCK, _NOTHING, _SUPREMUM)
    at_edge = np.zeros(len(rank), bool)
    climbed = np.isin(fits.verdict, [layout.RUNAWAY, layout.RIDGE, layout.STUCK])
    if len(sets := np.flatnonzero(climbed & np.isfinite(fits.loglik))):
        part = problem.part(sets)
        reached, heading = (
            coefficients(structure, fits._replace(theta=theta))[sets]
            for theta in (fits.reached, fits.heading)
        )
        promise = np.abs((part.evaluate(reached[:, None]).gradient[:, 0] * heading).sum(axis=1))
        rank[sets] = np.where(promise < _LEVEL, rank[sets], np.minimum(rank[sets], _UNBOUNDED))
        if structure.family.bounded:
            power = power_at_edge(part, reached)
            spike, at_edge[sets] = sets[power < 0.99], power >= 0.99
            rank[at_edge], rank[spike], fits.verdict[spike] = _NOTHING, _SPIKE, layout.SPIKE_AT_EDGE
    return rank, at_edge


def _beats(new: Fits, rank: Ints, old: Fits, standing: Ints) -> Flags:
    # At one height, a maximum is preferred to a climb that did not settle.
    settled = (new.verdict == layout.CONVERGED) & (old.verdict != layout.CONVERGED)
    higher = new.loglik > old.loglik + np.where(settled, -1e-9, CLEARLY)
    return (rank > standing) | ((rank == standing) & higher)


def _take(
    into: Fits, where: Ints | Flags, source: Fits, chosen: Flags | slice = slice(None)
) -> None:
    for old, new in zip(into, source, strict=True):
        old[where] = new[chosen]
