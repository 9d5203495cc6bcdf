"""Draw data sets from a model: the one sampler, for studies and for the bootstrap."""

from collections.abc import Callable, Sequence
from copy import copy
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._engine import sampler
from altkit._engine.layout import Histories, Rows
from altkit._errors import InputError
from altkit._models.structure import Structure

from .arm import NEVER_ENDS, Arm
from .course import Course, Moving, needs_grid
from .histories import by_level, failures_in, last_seen, level_at
from .life import EARLIEST, Life, dead_on_arrival
from .slots import Slots
from .streams import Streams

_CERTAIN = 36.0  # a cumulative hazard that leaves no chance of survival that a double can hold


class Drawn(NamedTuple):
    """Tests as they were seen. A row's history is its arm, and a level is a step of an arm."""

    rows: Rows
    start: Floats  # by replicate and level
    failures: Floats
    cause: Ints | None  # each row's mode, where modes compete


class Sampler:
    """Tests of some arms. `rivals` are more modes of failure, each with its own model and theta.

    Room is kept only for as many failures as this theta makes possible, unless `roomy`. Then the
    random numbers do not depend on theta.
    """

    def __init__(
        self,
        structure: Structure,
        theta: Floats,
        arms: Sequence[Arm],
        rivals: Sequence[tuple[Structure, Floats]] = (),
        roomy: bool = False,
    ) -> None:
        self.arms, self.structures = arms, [structure, *(rival[0] for rival in rivals)]
        for arm in arms:
            if reason := arm.conflict(*self.structures):
                raise InputError(reason)
        self.designs = [np.concatenate([a.path.design(s) for a in arms]) for s in self.structures]
        self.first = np.cumsum([0, *(arm.path.steps for arm in arms)])
        # The compiled loop can itself follow one mode along flat steps that stretch time.
        self.direct = not rivals and all(
            arm.path.plain and (arm.path.steps == 1 or not structure.multiplies_hazard)
            for arm in arms
        )
        self.entry = np.array([arm.watch.entry for arm in arms])
        self.endless = np.array([arm.watch.horizon == inf for arm in arms])
        self.aim([theta, *(rival[1] for rival in rivals)])
        self.courses = [self._course(mode) for mode in range(len(self.structures))]
        most = [inf if roomy else self._most(number) for number in range(len(arms))]
        self.slots = Slots(arms, most, all_lives=not self.direct)
        self.rows, self.arm = self.slots.rows, self.slots.arm

    def at(self, *thetas: Floats) -> "Sampler":
        """A `roomy` sampler under other thetas, one for each mode."""
        other = copy(self)
        other.aim(thetas)
        return other

    def aim(self, thetas: Sequence[Floats]) -> None:
        """Work out all that depends on theta."""
        self.thetas, structure, heads = thetas, self.structures[0], self.first[:-1]
        self.survived = np.zeros((len(thetas), len(self.arms)))
        for number in np.flatnonzero(self.entry).tolist():
            self.survived[:, number] = [e.hazard(self.entry[number]) for e in self._lives(number)]
        if self.direct:
            eta, shapes = structure.local_values(thetas[0], self.designs[0])
            self.scale, self.shapes = np.exp(eta), [shape[heads] for shape in shapes]
            self.earliest = EARLIEST * self.scale[heads] * dead_on_arrival(structure, self.shapes)
            greatest = structure.family.greatest_hazard(self.shapes)
        else:
            self.lives = [self._lives(number) for number in range(len(self.arms))]
            self.earliest = np.array([max(e.earliest for e in lives) for lives in self.lives])
            greatest = np.array([sum(e.greatest_hazard for e in lives) for lives in self.lives])
        if (self.endless & (greatest < _CERTAIN)).any():
            raise InputError(NEVER_ENDS)

    def _lives(self, number: int) -> list[Life]:
        arm, modes = self.arms[number], zip(self.structures, self.thetas, strict=True)
        return [Life(structure, theta, arm.path, arm.watch.horizon) for structure, theta in modes]

    def _course(self, mode: int) -> Course:
        histories = Histories(self.first, np.zeros((1, self.first[-1])), self.designs[mode][None])
        moving = {
            number: Moving(arm.path, arm.watch.horizon)
            for number, arm in enumerate(self.arms)
            if needs_grid(self.structures[mode], arm.path)
        }
        return Course(self.structures[mode], histories, moving).around(self.thetas[mode])

    def _most(self, number: int) -> float:
        """The most failures that a large arm can have in its time, but for a chance below 1e-20."""
        arm, (low, high) = self.arms[number], self.first[number : number + 2]
        timed = not self.endless[number] and np.isinf(arm.until_failures).all()
        each_needs_a_row = arm.watch.least_time or arm.watch.dropouts
        if not (self.direct and timed and arm.units > 100) or each_needs_a_row:
            return inf
        exposure = np.diff(arm.until_time, prepend=0.0) @ (1 / self.scale[low:high])
        hazard = self.structures[0].family.hazard(exposure, [s[number] for s in self.shapes])
        mean = arm.units * -np.expm1(-hazard)
        return float(mean + 10 * np.sqrt(mean) + 40)  # by Bernstein's inequality

    @property
    def load(self) -> int:
        """The size of a replicate in rows, counting what long or moving paths add."""
        until = max(arm.watch.horizon for arm in self.arms)
        if until == inf:
            moving = {number for course in self.courses for number in course.moving}
            until = 10 * max((e.median for n in moving for e in self._lives(n)), default=0.0)
        levels = sum(course.size(self.rows, until) for course in self.courses)
        return max(self.rows * len(self.courses), self.slots.lives, levels // 2)

    def draw(self, seed: int, chunk: int, replicates: int) -> tuple[Rows, Histories, Floats]:
        """One chunk's data sets, as the engine takes them, and each one's failures by level."""
        return self.draw_modes(seed, chunk, replicates)[0]

    def draw_modes(
        self, seed: int, chunk: int, replicates: int
    ) -> list[tuple[Rows, Histories, Floats]]:
        """The same for each mode. In its data, the other modes' failures are survivors."""
        return self.lay_out(self.run(seed, chunk, replicates))

    def lay_out(
        self, drawn: Drawn, rewrite: Callable[[Rows], Rows] | None = None
    ) -> list[tuple[Rows, Histories, Floats]]:
        """Each mode's data sets as the engine takes them, after any `rewrite` of their rows."""
        found = []
        for mode, course in enumerate(self.courses):
            rows, failures = drawn.rows, drawn.failures
            if drawn.cause is not None:
                rows = rows._replace(status=rows.status * (drawn.cause == mode))
                failures = self._failures(rows, drawn.start)
            rows = rows if rewrite is None else rewrite(rows)
            found.append((*course.starting(drawn.start).lay_out(rows), failures))
        return found

    def run(self, seed: int, chunk: int, replicates: int, chunk_size: int | None = None) -> Drawn:
        """One chunk's tests, or with `chunk_size` those of some chunks from that one on."""
        streams, slots = Streams(seed, chunk, replicates, chunk_size or replicates), self.slots
        if self.direct:
            seen, cause = self._in_order(streams), None
        else:
            seen, cause = self._unit_by_unit(streams)
        time, count, upper = seen.time, seen.units, None
        if slots.inspected:
            upper = np.maximum(time, slots.upper)
        if self.earliest.any():
            earliest = self.earliest[self.arm]
            early = (time < earliest) & (slots.upper == 0)
            upper = np.where(early, earliest, time if upper is None else upper)
            time = np.where(early, earliest * (1 - slots.status), time)
        # A layout that all replicates share is sorted once.
        by_chance = slots.thinned or slots.inspected or slots.binomial
        if not by_chance and (seen.failures == seen.failures[0]).all():
            count = count[:1]
        entry = self.entry[self.arm][None] if self.entry.any() else None
        rows = Rows(time, slots.status[None], upper, count, entry, self.arm[None])
        if any(arm.watch.dropouts or arm.watch.gaps for arm in self.arms):
            rows = slots.unplanned(streams, rows)
        if any(moving.path.period < inf for moving in self.courses[0].moving.values()):
            return Drawn(rows, seen.start, self._failures(rows, seen.start), cause)
        return Drawn(rows, seen.start, seen.failures, cause)

    def _in_order(self, streams: Streams) -> sampler.Seen:
        slots, quantile = self.slots, self.structures[0].family.kernels.quantile.address
        luck = slots.luck(streams, streams.exponentials(slots.lives))
        columns = np.array([np.ones(slots.lives), *(s[slots.arm_of_life] for s in self.shapes)])
        shares = slots.shares(luck.removals) if slots.binomial else slots.set_shares
        law = sampler.Law(quantile, self.survived[0], shares, columns)
        return slots.watch(luck, law, self.scale, traced=False)

    def _unit_by_unit(self, streams: Streams) -> tuple[sampler.Seen, Ints | None]:
        """Give each unit a life under each mode, and watch the shortest.

        Lives depend on when the steps start, so each round settles one more switch at a failure.
        """
        slots, modes = self.slots, len(self.structures)
        gaps = streams.exponentials(modes, slots.lives).swapaxes(0, 1)
        luck = slots.luck(streams, np.zeros((streams.replicates, slots.lives)))
        cause = np.zeros(luck.lives.shape, np.int64)
        start = np.concatenate([arm.path.start for arm in self.arms])[None]
        for settled in range(max(arm.path.steps if arm.path.counted else 1 for arm in self.arms)):
            for number, arm in enumerate(self.arms):
                if settled and not arm.path.counted:
                    continue
                own = slice(*slots.records["lives"][number])
                steps = start[:, self.first[number] : self.first[number + 1]].copy()
                steps[:, settled + 1 :] = np.maximum(arm.path.start, steps)[:, settled + 1 :]
                hazards = self.survived[:, number, None, None] + gaps[..., own] / arm.watch.set_size
                lives = zip(self.lives[number], hazards, strict=True)
                times = np.array([life.time(hazard, steps) for life, hazard in lives])
                order = np.argsort(shortest := times.min(axis=0), axis=1)
                luck.lives[:, own] = np.take_along_axis(shortest, order, axis=1)
                cause[:, own] = np.take_along_axis(times.argmin(axis=0), order, axis=1)
            seen = slots.watch(luck, sampler.AS_GIVEN, None, traced=modes > 1)
            start = seen.start
        return seen, np.take_along_axis(cause, seen.life, axis=1) if modes > 1 else None

    def _failures(self, rows: Rows, start: Floats) -> Floats:
        """By replicate and level, from the rows themselves."""
        time, start = last_seen(rows).copy(), start.copy()
        for number, arm in enumerate(self.arms):
            if arm.path.period < inf:
                start[:, self.first[number] : self.first[number + 1]] = arm.path.start
                time[:, self.arm == number] = arm.path.phase(time[:, self.arm == number])[1]
        level = level_at(self.first, start, self.arm[None], time)
        return by_level(level, failures_in(rows), start.shape[1])
