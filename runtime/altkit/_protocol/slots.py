"""Give everything that some arms can record a row of its own, the same in every replicate."""

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._engine import sampler
from altkit._engine.layout import Rows

from .arm import Arm
from .streams import Streams


class _Part(NamedTuple):
    """One arm's rows: failures, those that leave with them, visits, and the last survivors."""

    time: Floats
    upper: Floats
    status: Floats
    removals: Floats
    leaving: Floats


class Slots:
    """`most` is the most failures that each arm needs room for.

    With `all_lives`, every unit is given a life, whether it can be seen or not.
    """

    def __init__(self, arms: Sequence[Arm], most: Sequence[float], all_lives: bool) -> None:
        self.arms, self.records = arms, np.zeros(len(arms), sampler.Arm.dtype())
        self.visits: list[tuple[float, float, int, int, bool]] = []
        self.rows = self.lives = self.levels = 0
        parts = [self._add(a, limit, all_lives) for a, limit in enumerate(most)]
        self.time, self.upper, self.status, self.removals, leaving = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self.arm = np.repeat(np.arange(len(arms), dtype=np.int32), [len(p.time) for p in parts])
        sizes = np.diff(self.records["lives"]["first"], append=self.lives)
        self.arm_of_life = np.repeat(np.arange(len(arms)), sizes)
        self.thinned, self.inspected = (self.records[key].any() for key in ("thinned", "inspected"))
        self.binomial = [number for number, arm in enumerate(arms) if arm.watch.chance]
        # A period has no place in the compiled loop, which needs no steps to watch such an arm.
        start = [np.where(a.path.period < inf, inf, a.path.start) for a in arms]
        after = np.minimum(np.concatenate([arm.path.after for arm in arms]), sampler.NEVER)
        self.script = sampler.Script(
            arms=self.records,
            visits=np.array(self.visits, sampler.Visit.dtype()),
            start=np.concatenate(start),
            after=after.astype(np.int64),
            scale=np.ones(self.levels),
            leaving=leaving.astype(np.int64),
        )

    def _add(self, number: int, most: float, all_lives: bool) -> _Part:
        arm, row = self.arms[number], self.rows
        watch, sets = arm.watch, int(arm.sets)
        thinned = bool(watch.withdrawals) or (
            watch.progressive and (all_lives or watch.adapt_at < inf)
        )
        wanted = max(watch.until_failures, watch.least_failures) if not watch.least_time else inf
        possible = int(min(sets, most, wanted))
        lives = sets if all_lives else int(min(sets, most)) if thinned else possible
        room = 0 if watch.inspections else possible

        removals = np.zeros(room)
        removals[: len(watch.removals[:-1])] = watch.removals[:-1][:room]
        leaves = (removals > 0) | (watch.set_size > 1)
        leaves |= (watch.chance > 0) & (np.arange(room) < watch.until_failures - 1)
        visits = [(time, False, 0.0, 0) for time in watch.inspections]
        visits = sorted(visits + [(w.time, True, w.share, w.units) for w in watch.withdrawals])
        visited = room + int(leaves.sum())
        part = _Part(*np.zeros((5, visited + len(visits) + 1)))
        part.status[:room], part.removals[:room], part.leaving[:] = 1.0, removals, -1
        part.leaving[:room][leaves] = row + np.arange(room, visited)
        previous = watch.entry
        for place, (time, withdrawal, share, count) in enumerate(visits, visited):
            self.visits.append((time, share, count, row + place, not withdrawal))
            part.time[place] = time if withdrawal else previous
            if not withdrawal:
                part.status[place], part.upper[place], previous = 1.0, time, time

        overrun = watch.progressive and possible > watch.until_failures
        fields = {
            "sets": sets,
            "size": watch.set_size,
            "thinned": thinned,
            "inspected": bool(watch.inspections),
            "simple": not (all_lives or thinned or watch.inspections or overrun),
            "leaves": leaves.any(),
            "levels": (self.levels, self.levels + arm.path.steps),
            "lives": (self.lives, self.lives + lives),
            "visits": (len(self.visits) - len(visits), len(self.visits)),
            "row": row,
            "room": room,
            "last_row": row + len(part.time) - 1,
            "until_failures": min(watch.until_failures, sampler.NEVER),
            "least_failures": watch.least_failures,
            "until_time": watch.until_time,
            "least_time": watch.least_time,
            "adapt_at": watch.adapt_at,
        }
        self.records[number] = tuple(fields[name] for name in self.records.dtype.names or ())
        self.rows += len(part.time)
        self.levels += arm.path.steps
        self.lives += lives + 1  # without the spare one, a seed would give other tests
        return part

    def luck(self, streams: Streams, lives: Floats) -> sampler.Luck:
        """The lives, with whatever else the watches leave to chance.

        Each use has its own stream, so that a replicate does not depend on how many follow it.
        """
        keep, removals = np.empty(lives.shape if self.thinned else (1, 0)), self.removals[None]
        if self.thinned:
            for rng, some in streams.chunks(2):
                rng.random(out=keep[some])
        if self.binomial:
            removals = removals.repeat(len(lives), axis=0)
        for number in self.binomial:
            # Each spare unit waits a geometric number of failures for its turn to go.
            watch, record = self.arms[number].watch, self.records[number]
            turns = int(watch.until_failures) - 1
            odds = np.append(watch.chance * (1 - watch.chance) ** np.arange(turns), 0.0)
            for rng, some in streams.chunks(3, number):
                part = removals[some, record["row"] :][:, :turns]
                part[:] = rng.multinomial(record["sets"] - turns - 1, odds, len(part))[:, :-1]
        return sampler.Luck(lives, keep, removals)

    @cached_property
    def set_shares(self) -> Floats:
        return self.shares(self.removals[None])

    def shares(self, removals: Floats) -> Floats:
        """One over the units at risk before each life ends, by replicate if the removals differ."""
        at_risk = np.ones((len(removals), self.lives))
        for arm in self.records:
            first, stop = arm["lives"]
            gone = np.ones((len(removals), stop - first))
            if not (arm["thinned"] or arm["inspected"]):
                gone += removals[:, arm["row"] :][:, : stop - first]
            at_risk[:, first:stop] = arm["size"] * (arm["sets"] - np.cumsum(gone, axis=1) + gone)
        return 1 / np.maximum(at_risk, 1.0)

    def watch(
        self, luck: sampler.Luck, law: sampler.Law, scale: Floats | None, traced: bool
    ) -> sampler.Seen:
        """What is seen of some lives. With no `scale` for the levels, the lives are times."""
        replicates = len(luck.lives)
        time, count = np.empty((2, replicates, self.rows))
        life = np.zeros((replicates, self.rows * traced), np.int64)
        seen = sampler.Seen(time, count, life, *np.empty((2, replicates, self.levels)))
        script = self.script if scale is None else self.script._replace(scale=scale)
        sampler.watch(script, law, self.time, luck, seen, sampler.Run.new()[0])
        return seen

    def unplanned(self, streams: Streams, rows: Rows) -> Rows:
        """The rows that are left after the watches' dropouts and gaps."""
        status, count = (
            np.zeros_like(rows.time) + np.asarray(c) for c in (rows.status, rows.count)
        )
        time, upper = rows.time, rows.time.copy() if rows.upper is None else rows.upper
        for rng, some in streams.chunks(1):
            for arm, record in zip(self.arms, self.records, strict=True):
                watch, own = arm.watch, np.s_[some, record["row"] : record["row"] + record["room"]]
                if watch.dropouts:
                    off = np.minimum(watch.dropouts.draw(rng, len(time[own])), watch.until_time)
                    status[own] = failed = (upper[own] <= off) & (count[own] > 0)
                    time[own], upper[own] = (np.where(failed, t[own], off) for t in (time, upper))
                    count[own], count[some, record["last_row"]] = 1.0, 0.0
                if watch.gaps:
                    watch.gaps.hide(time[own], upper[own], status[own])
                np.maximum(time[own], watch.entry, out=time[own])
        inspected = rows.upper is not None or any(arm.watch.gaps for arm in self.arms)
        return rows._replace(status=status, count=count, upper=upper if inspected else None)
