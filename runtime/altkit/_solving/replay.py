"""Run an observed test again and again, under some theta.

How the units were watched is read from the data, for each stress history:

- With no survivors, it ran until all had failed.
- With all survivors at the last failure, it stopped at that number of failures.
- With all survivors at one later time, it stopped at that time.
- With the earlier survivors all at failures, that many are removed at the same failures.
- With survivors at other times, each keeps its own, and a failed unit draws one from those
  later than its failure (the conditional bootstrap of Davison and Hinkley, 1997).
- With inspections, these are repeated at every time that its rows mention. If it had no failure
  to show them, it takes the other histories' times too.
- One-shot devices, which were all tried once, are each tried again at their own time.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints
from altkit._errors import InputError
from altkit._io.limits import MAX_ROWS
from altkit._protocol.arm import Arm, Watch
from altkit._protocol.path import Path
from altkit._protocol.sampling import Sampler
from altkit._protocol.unplanned import Dropouts, Gaps, Staying

from .observed import Observed
from .problem import Problem
from .spacings import spaced


class _Units(NamedTuple):
    """Some rows of the data. A unit has `failed` if it did so from any cause."""

    time: Floats
    end: Floats
    failed: Flags
    number: Floats

    def take(self, rows: Ints) -> "_Units":
        return _Units(self.time[rows], self.end[rows], self.failed[rows], self.number[rows])

    def inspections(self) -> Floats | None:
        """The times between which units failed, or None if any failure was seen as it came."""
        lower, upper = self.time[self.failed], self.end[self.failed]
        return np.union1d(lower, upper) if (lower < upper).all() else None

    def in_lots(self) -> bool:
        """Of units that failed unseen from the start: whether each was looked at only once.

        Failures before the first of several times, and none later, speak for inspections instead.
        """
        found = self.end[self.failed]
        return not (len(found) and found.max() == self.end.min() < self.end.max())

    def staying(self) -> Staying:
        return Staying.of(self.end, self.failed, self.number)

    def dropouts(self, staying: Staying) -> Dropouts:
        each = self.number.astype(int)
        return Dropouts(self.end.repeat(each), self.failed.repeat(each), staying)


class Replay:
    """`rivals` are the same test under its other modes of failure, each with its theta."""

    def __init__(
        self, observed: Observed, theta: Floats, rivals: Sequence[tuple[Observed, Floats]] = ()
    ) -> None:
        if observed.totals[0] > MAX_ROWS:
            raise InputError(
                f"The bootstrap takes at most {MAX_ROWS:,} units. Use profile intervals."
            )
        self.modes = [observed, *(rival[0] for rival in rivals)]
        self.thetas = [theta, *(rival[1] for rival in rivals)]
        self.arms: list[Arm] = []

        data, failed = observed.data, np.any([mode.data.failed for mode in self.modes], axis=0)
        # A switch waits for its failure again only if all the failures that counted are replayed.
        self.counted = observed.changes.switch_after is not None and data.entry is None
        self.counted &= data.mode is None or bool((failed == (data.mode.codes >= 0)).all())
        everyone = _Units(data.time, observed.end, failed, observed.count)
        history = np.unique([m.history for m in self.modes], axis=1, return_inverse=True)[1].ravel()
        groups = _split(np.flatnonzero((observed.count > 0) & (observed.end > 0)), history)
        lone = [rows for rows in groups if observed.count[rows].sum() == 1]
        # Where each unit has its own stress, withdrawals can only be judged from all together.
        pooled = everyone.take(np.concatenate(lone)).staying() if lone else None
        shared, entry = everyone.inspections(), 0.0 if data.entry is None else data.entry
        once = shared is not None and (data.time <= entry)[failed].all()
        for rows in groups:
            if once and everyone.take(rows).in_lots():
                for lot in _split(rows, everyone.end):
                    self._add(everyone, lot, None, np.empty(0))
            else:
                self._add(everyone, rows, pooled, shared)

    def _add(
        self, everyone: _Units, rows: Ints, pooled: Staying | None, shared: Floats | None
    ) -> None:
        """One history's arms: one for each time of entry."""
        observed, units = self.modes[0], everyone.take(rows)
        entry = observed.data.entry
        cohorts, path = [rows] if entry is None else _split(rows, entry), self._path(rows[0])
        watch, law = _regular_watch(units, together=len(cohorts) == 1), None
        if watch is None or units.number.sum() == 1:
            watch, law = Watch(), pooled if units.number.sum() == 1 else units.staying()
        # A test that might never end, or whose path does, stops by the time that this one did.
        until = observed.course.until(observed.history[rows[0]])
        if all(mode.structure.family.defective for mode in self.modes):
            until = observed.end.max() if pooled is law is not None else units.end.max()
        gaps = _gaps(units, path if observed.structure.multiplies_hazard else None, shared)
        watch = replace(watch, until_time=min(watch.until_time, until), gaps=gaps)
        for cohort in cohorts:
            entered = 0.0 if entry is None else entry[cohort[0]]
            dropouts = None if law is None else everyone.take(cohort).dropouts(law)
            own = replace(watch, entry=entered, dropouts=dropouts)
            self.arms.append(Arm(everyone.number[cohort].sum(), path, own))

    def _path(self, row: int) -> Path:
        """With the stresses of every mode's model."""
        path, *others = (mode.path(mode.history[row]) for mode in self.modes)
        for other in others:
            stress, rate = {**other.stress, **path.stress}, {**other.rate, **path.rate}
            path = replace(path, stress=stress, rate=rate)
        if not self.counted:
            return path
        return Path(path.stress, np.array([0, inf]), np.append(0, self.modes[0].changes.switches))

    def _sampler(self, roomy: bool) -> Sampler:
        first, *rivals = zip((mode.structure for mode in self.modes), self.thetas, strict=True)
        return Sampler(*first, self.arms, rivals, roomy)

    @cached_property
    def sampler(self) -> Sampler:
        return self._sampler(roomy=False)

    @cached_property
    def _roomy(self) -> Sampler:
        return self._sampler(roomy=True)

    @property
    def load(self) -> int:
        """The size of a replicate, in rows."""
        return self.sampler.load

    def at(self, *thetas: Floats) -> "Replay":
        """The same test under other thetas. All that this returns share their random numbers."""
        sampler, other = self._roomy.at(*thetas), copy(self)
        other.thetas, other.sampler = list(thetas), sampler
        return other

    def draw(self, seed: int, chunk: int, replicates: int) -> Problem:
        return self.draw_modes(seed, chunk, replicates)[0]

    def draw_modes(self, seed: int, chunk: int, replicates: int) -> list[Problem]:
        """Each mode's data sets, from the same tests."""
        drawn = self.sampler.run(seed, chunk, replicates)
        batch = not any(course.logged for course in self.sampler.courses)
        rewrite = spaced if self.modes[0].by_spacings else None
        return [
            replace(mode.problem, rows=rows, histories=histories, batch=batch)
            for mode, (rows, histories, _) in zip(
                self.modes, self.sampler.lay_out(drawn, rewrite), strict=True
            )
        ]


def _regular_watch(units: _Units, together: bool) -> Watch | None:
    """The watch of a history, if its survivors all left at failures or at the end."""
    time, end, failed, count = units
    exact, last = failed & (time == end), end.max()
    early = ~failed & (end < last)
    if failed.all():
        return Watch()
    counted = together and (exact & (end == last)).any()
    if not early.any():
        return Watch(until_failures=float(count @ failed)) if counted else Watch(until_time=last)
    if not (together and (exact == failed).all() and np.isin(end[early], end[failed]).all()):
        return None
    failures = np.sort(np.repeat(end[failed], count[failed].astype(int)))
    at = np.searchsorted(failures, end[early], "right") - 1
    most = len(failures) if counted else int(count[~early].sum())
    removals = tuple(np.bincount(at, count[early], most).astype(int).tolist())
    return Watch(until_time=inf if counted else last, removals=removals)


def _gaps(units: _Units, changing: Path | None, shared: Floats | None) -> Gaps | None:
    """A history's inspections, which include those `shared` if it has no failures of its own.

    No gap between them may hold a change of the `changing` path.
    """
    lower, upper, between = units.time, units.end, units.end > units.time
    exact, more = units.failed & ~between, np.zeros(1) if changing is None else changing.start
    if not between.any():
        if shared is None:
            return None
        more = np.append(more, shared)
    times = np.unique(np.r_[more[more < upper.max()], lower[~exact], upper[~exact]])
    hidden = np.ones(len(times) + 1, bool)
    if exact.any():  # failures were watched for, but for the gaps that the data show
        hidden[:] = False
        for low, high in set(zip(lower[between], upper[between], strict=True)):
            hidden[np.searchsorted(times, low) + 1 : np.searchsorted(times, high) + 1] = True
    return Gaps(times, hidden)


def _split(rows: Ints, key: Ints | Floats) -> list[Ints]:
    order = rows[np.argsort(key[rows], kind="stable")]
    return np.split(order, np.flatnonzero(np.diff(key[order])) + 1)
