"""The parametric bootstrap: run the same test again and again, under the fitted model.

The test's design is read from the data, for each stress history:

- With no survivors, it ran until all had failed.
- With all survivors at the last failure, it stopped at that number of failures.
- With all survivors at one later time, it stopped at that time.
- With survivors at several times, each keeps its own, and a failed unit draws one from those
  later than its failure (the conditional bootstrap of Davison and Hinkley, 1997).
- With inspections, these are repeated at every time that the data mention.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from altkit._engine.layout import Fits, Rows
from altkit._errors import InputError
from altkit._io.limits import MAX_REPLICATES, MAX_ROWS
from altkit._protocol.sampling import Arm, Sampler, stream
from altkit._workers import CHUNK_ROWS, on_threads, whole_number

from .observed import Observed
from .problem import Problem, coefficients
from .reasons import STATUS_NUMBER, STATUSES
from .targets import Target, measure


class _Withdrawals:
    """When each unit of some rows would have been taken off test, had it not failed."""

    def __init__(self, observed: Observed, rows: Any) -> None:
        data, count = observed.data, observed.count[rows]
        end, failed = observed.end[rows], data.failed[rows]
        self.times, which = np.unique(end[~failed], return_inverse=True)
        leaving = np.bincount(which, count[~failed], len(self.times))
        order = np.argsort(np.where(failed, np.nextafter(end, 0), end))
        ahead = np.r_[np.cumsum(count[order][::-1])[::-1], 0.0]
        at_risk = ahead[
            np.searchsorted(np.where(failed, np.nextafter(end, 0), end)[order], self.times)
        ]
        self.staying = np.r_[1.0, np.cumprod(1 - leaving / at_risk)]  # Kaplan-Meier

    def draw(self, end: Any, failed: Any, rng: np.random.Generator, replicates: int) -> Any:
        share = self.staying[np.searchsorted(self.times, end)] * (
            1 - rng.random((replicates, len(end)))
        )
        drawn = np.r_[self.times, inf][np.searchsorted(-self.staying[1:], -share)]
        return np.where(failed, np.maximum(drawn, end), end)


class Replay:
    def __init__(self, observed: Observed, theta: Any) -> None:
        if observed.totals[0] > MAX_ROWS:
            raise InputError(
                f"The bootstrap takes at most {MAX_ROWS:,} units. Use profile intervals."
            )
        self.observed, data = observed, observed.data
        live = np.flatnonzero((observed.count > 0) & (observed.end > 0))
        entry = np.zeros(len(data.time)) if data.entry is None else data.entry
        u, shapes = observed.log_exposure(theta, observed.history, entry)
        survived = np.where(entry > 0, observed.structure.family.hazard(np.exp(u), shapes), 0.0)

        histories = _split(live, observed.history)
        lone = [rows for rows in histories if observed.count[rows].sum() == 1]
        # Where each unit has its own stress, withdrawals can only be judged from all together.
        pooled = _Withdrawals(observed, np.concatenate(lone)) if lone else None
        arms, entries = [], []
        self.irregular: list[tuple[Any, _Withdrawals | None, Any]] = []
        for rows in histories:
            cohorts = _split(rows, entry)
            end = self._regular_end(rows, len(cohorts) == 1)
            law = None
            if observed.count[rows].sum() == 1:
                end, law = None, pooled
            elif end is None:
                law = _Withdrawals(observed, rows)
            for cohort in cohorts:
                arms.append(self._arm(cohort, end or (inf, inf), survived[cohort[0]]))
                entries.append(entry[cohort[0]])
                self.irregular.append((cohort, law, self._inspections(rows)))
        self.sampler = Sampler(observed.structure, theta, arms)
        self.entry = None if data.entry is None else np.array(entries)[self.sampler.arm][None]

    def _regular_end(self, rows: Any, together: bool) -> tuple[float, float] | None:
        """The time and the number of failures at which all of a history stopped, if it did."""
        observed = self.observed
        failed, end = observed.data.failed[rows], observed.end[rows]
        if failed.all():
            return inf, inf
        if (end[~failed] < end.max()).any():
            return None
        exact_at_end = failed & (observed.data.time[rows] == end.max())
        if together and exact_at_end.any():
            return inf, observed.count[rows] @ failed
        return end.max(), inf

    def _arm(self, rows: Any, end: tuple[float, float], survived: float) -> Arm:
        observed, history = self.observed, self.observed.history[rows[0]]
        low, high = observed.first[history : history + 2]
        until_time = np.r_[observed.start[low + 1 : high], end[0]]
        until_failures = np.r_[np.full(high - low - 1, inf), end[1]]
        if observed.schedule.switch_after is not None and observed.data.entry is None:
            until_time[0], until_failures[0] = inf, observed.schedule.switch_after
        units = observed.count[rows].sum()
        return Arm(units, observed.design[low:high], until_time, until_failures, survived)

    def _inspections(self, rows: Any) -> Any:
        """The times of a history's inspections, and which gaps between them hid failure times."""
        data = self.observed.data
        if data.upper is None or not (between := (data.upper > data.time)[rows]).any():
            return None
        lower, upper, exact = data.time[rows], data.upper[rows], data.failed[rows] & ~between
        times = np.unique(np.r_[0.0, lower[~exact], upper[~exact]])
        hidden = np.ones(len(times) + 1, bool)
        if exact.any():  # failures were watched for, but for the gaps that the data show
            hidden[:] = False
            for low, high in set(zip(lower[between], upper[between], strict=True)):
                hidden[np.searchsorted(times, low) + 1 : np.searchsorted(times, high) + 1] = True
        return times, hidden

    def draw(self, seed: int, chunk: int, replicates: int) -> Problem:
        rows, histories, _ = self.sampler.draw(seed, chunk, replicates)
        if any(law or grid for _, law, grid in self.irregular):
            rows = self._censored(rows, stream(seed, chunk, 1))
        return replace(
            self.observed.problem, rows=rows._replace(entry=self.entry), histories=histories
        )

    def _censored(self, rows: Rows, rng: np.random.Generator) -> Rows:
        """Apply withdrawals and inspections to the failure times."""
        observed, bounds = self.observed, self.sampler.groups.row
        time, status = rows.time, np.repeat(rows.status, len(rows.time), axis=0)
        upper = time.copy() if rows.upper is None else rows.upper
        for (cohort, law, grid), low, high in zip(
            self.irregular, bounds[:-1], bounds[1:] - 1, strict=True
        ):
            t, end, failed = time[:, low:high], upper[:, low:high], status[:, low:high]
            if law is not None:
                units = np.repeat(cohort, observed.count[cohort].astype(int))
                off = law.draw(observed.end[units], observed.data.failed[units], rng, len(t))
                off = rng.permuted(off, axis=1)
                failed[:] = end <= off
                t[:], end[:] = np.where(failed, t, off), np.minimum(end, off)
            if grid is not None:
                times, hidden = grid
                gap = np.maximum(np.searchsorted(times, end), 1)
                unseen = hidden[gap] & (failed == 1)
                t[:] = np.where(unseen, times[gap - 1], t)
                end[:] = np.where(unseen, times[np.minimum(gap, len(times) - 1)], end)
                failed[unseen & (gap == len(times))] = 0
            if self.entry is not None:
                np.maximum(t, self.entry[:, low:high], out=t)
        inspected = observed.data.upper is not None or rows.upper is not None
        return rows._replace(status=status, upper=upper if inspected else None)


def _split(rows: Any, key: Any) -> list[Any]:
    order = rows[np.argsort(key[rows], kind="stable")]
    return np.split(order, np.flatnonzero(np.diff(key[order])) + 1)


def bootstrap(
    observed: Observed,
    fits: Fits,
    targets: Sequence[Target],
    level: float,
    replicates: int,
    seed: int,
) -> tuple[Any, dict[str, Any], list[str]]:
    """Bootstrap-t bounds on the unbounded scale, the count of outcomes, and any warning."""
    replicates = whole_number(replicates, "replicates", int(2 / (1 - level)), MAX_REPLICATES // 100)
    seed, structure = whole_number(seed, "seed", 0), observed.structure
    replay = Replay(observed, coefficients(structure, fits)[0])
    fitted, size = measure(structure, fits, targets), max(1, CHUNK_ROWS // replay.sampler.rows)

    def work(chunk: int) -> tuple[Any, Any]:
        again = replay.draw(seed, chunk, min(size, replicates - chunk * size)).solve()
        found = measure(structure, again, targets)
        with np.errstate(all="ignore"):
            pivots = np.where(fitted.se > 0, (found.value - fitted.value) / found.se, 0.0)
        return pivots[again.verdict == 0], np.bincount(STATUS_NUMBER[again.verdict], minlength=4)

    pivots, counts = zip(*on_threads(work, -(-replicates // size), None), strict=True)
    outcomes = dict(zip(STATUSES, np.sum(counts, axis=0).tolist(), strict=True))
    bounds = np.full((len(targets), 2), np.nan)
    for k, column in enumerate(np.concatenate(pivots).T):
        if len(column := column[np.isfinite(column)]) >= int(2 / (1 - level)):
            tails = np.quantile(column, [(1 + level) / 2, (1 - level) / 2])
            bounds[k] = fitted.value[0, k] - tails * fitted.se[0, k]
    notes = []
    if lost := replicates - outcomes["converged"]:
        notes.append(
            f"{lost:,} of {replicates:,} bootstrap replicates gave no estimate, and are left out."
            + " That is enough to make the bounds too narrow; prefer profile intervals."
            * (lost > replicates * (1 - level) / 2)
        )
    return bounds, {"replicates": replicates, "seed": seed, "outcomes": outcomes}, notes
