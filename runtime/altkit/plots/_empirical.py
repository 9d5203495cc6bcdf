"""Plotting positions: the fraction failed, estimated with no model.

The conventions are those of Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints

MOST_INTERVALS = 5000
_ROUNDS, _TOLERANCE = 3000, 1e-9
_NO_UNIT = 0.01  # fewer units than this are what the iteration has yet to take to zero


class Lives(NamedTuple):
    """Rows of units. Those that failed did so at `lower`, or after it and by a greater `upper`."""

    lower: Floats
    upper: Floats
    failed: Flags
    count: Floats  # type: ignore[assignment]
    entry: Floats

    def take(self, rows: Ints | Flags) -> "Lives":
        return Lives._make(np.asarray(column)[rows] for column in self)


class Positions(NamedTuple):
    time: Floats
    fraction: Floats
    notes: list[str]


def positions(lives: Lives, survival: Callable[[float], float]) -> Positions:
    """The middle of each Kaplan-Meier step, or Turnbull's estimate at the end of each interval.

    Data say nothing of ages at which no unit was watched, as before the first entry. `survival`
    gives the fraction alive where the watch begins, or begins again.
    """
    lives, notes = _fewer_intervals(lives)
    times, fractions = [np.empty(0)], [np.empty(0)]
    for stretch in _stretches(lives):
        if stretch.failed.any():
            time, alive = _alive(stretch)
            if (start := stretch.entry.min()) > 0:
                alive = alive * survival(start)
                notes.append("The fit gives the fraction that failed before entry.")
            times.append(time)
            fractions.append(1 - alive)
    time, fraction = np.concatenate(times), np.concatenate(fractions)
    drawn = (fraction > 0) & (fraction < 1)
    if (fraction == 1).any():
        notes.append("A point at 100% is off the scale.")
    return Positions(time[drawn], fraction[drawn], notes)


def _fewer_intervals(lives: Lives) -> tuple[Lives, list[str]]:
    """Let a sample stand for a mass of different intervals, over which the iteration is slow."""
    wide = np.flatnonzero(lives.upper > lives.lower)
    if len(np.unique(lives.lower[wide] + 1j * lives.upper[wide])) <= MOST_INTERVALS:
        return lives, []
    wide = wide[np.argsort(lives.upper[wide])]
    total = np.cumsum(lives.count[wide])
    share = total[-1] / MOST_INTERVALS
    picked = wide[np.searchsorted(total, share * (np.arange(MOST_INTERVALS) + 0.5))]
    kept = lives.take(np.r_[picked, np.flatnonzero(lives.upper <= lives.lower)])
    kept.count[:MOST_INTERVALS] = share
    return kept, [f"The points rest on a sample of {MOST_INTERVALS:,} of the intervals."]


def _stretches(lives: Lives) -> list[Lives]:
    """Split the rows at the ages that no unit was watched through."""
    if not lives.entry.any():
        return [lives]
    order = np.argsort(lives.entry, kind="stable")
    reach = np.maximum.accumulate(lives.upper[order])
    gaps = np.flatnonzero(lives.entry[order][1:] >= reach[:-1]) + 1
    return [lives.take(rows) for rows in np.split(order, gaps)]


def _alive(lives: Lives) -> tuple[Floats, Floats]:
    """The times at which to plot, and the fraction alive to plot there."""
    lower, upper, failed, count, entry = lives
    exact = failed & (lower == upper)
    after = np.where(exact, np.nextafter(lower, -np.inf), lower)
    # Failures go only where an interval's start is followed at once by an end (Turnbull 1976), or
    # by an entry (Frydman 1994). Each such cell is known by its end.
    ends = np.unique(np.r_[upper[failed], entry])
    ends = ends[np.diff(np.searchsorted(np.sort(after), ends), prepend=0) > 0]
    first, last, entered = (np.searchsorted(ends, x, "right") for x in (after, upper, entry))

    def tally(cells: Ints, rows: Flags | slice) -> Floats:
        return np.bincount(cells[rows], count[rows], len(ends) + 1)[:-1].astype(float)

    watched = np.cumsum(tally(entered, slice(None)) - tally(first, ~failed))
    spread = failed & (last > first + 1)
    failures = tally(first, failed & ~spread)
    if spread.any():
        spans, kind = np.unique(first[spread] + 1j * last[spread], return_inverse=True)
        bounds = spans.real.astype(int), spans.imag.astype(int)
        units = np.bincount(kind, count[spread]).astype(float)
        failures = _share_out(failures, watched, *bounds, units)
    alive = _survival(failures, watched, _NO_UNIT)
    plotted = np.where(np.isin(ends, upper[exact]), (alive[:-1] + alive[1:]) / 2, alive[1:])
    return ends[failures > _NO_UNIT], plotted[failures > _NO_UNIT]


def _survival(failures: Floats, watched: Floats, least: float = 0.0) -> Floats:
    """The product-limit estimate, before the first cell and after each."""
    left = watched - np.cumsum(failures)
    kept = np.where(left > least, left, 0.0) / np.maximum(left + failures, 1e-300)
    return np.cumprod(np.r_[1.0, np.where(failures > least, kept, 1.0)], dtype=float)


def _share_out(known: Floats, watched: Floats, first: Ints, last: Ints, count: Floats) -> Floats:
    """Each cell's failures, when some are known only to a run of cells: the EM algorithm.

    It works on the hazards, so that censoring and late entry need no iteration of their own.
    """
    size = len(known) + 1
    alive = np.linspace(1, 0.5, size)
    for _ in range(_ROUNDS):
        weight = count / np.maximum(alive[first] - alive[last], 1e-300)
        claims = np.cumsum(np.bincount(first, weight, size) - np.bincount(last, weight, size))
        failures = known - np.diff(alive) * np.maximum(claims[:-1], 0)
        before, alive = alive, _survival(failures, watched)
        if np.abs(alive - before).max() < _TOLERANCE:
            break
    return failures
