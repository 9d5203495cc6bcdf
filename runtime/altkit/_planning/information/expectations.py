"""What an arm is expected to give: information, failures and durations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import floor, inf
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from altkit._arrays import Floats
from altkit._models.structure import Structure
from altkit._protocol.arm import Arm

from . import steady
from .ageing import Mode, Unit
from .pieces import Piece, Walk, followed_by_its_mean, risk_from
from .quadrature import hazard_nodes, hazard_panels
from .risk import States, short_of
from .tally import Tally

_FEW_DEAD = 1e-4  # a chance of failing at time zero that spoils no result


class Expectation(NamedTuple):
    """Failures and durations are by step. The information has a block for each failure mode."""

    information: Floats
    failures: Floats
    by_mode: Floats  # the failures
    durations: Floats
    exact: bool  # at this number of units, and not only in large samples
    dead: float  # the share of units that have failed at time zero


class Expectations:
    """Under one model for each failure mode. Gradients are for each design times its basis."""

    def __init__(
        self, structures: Sequence[Structure], thetas: Sequence[Floats], bases: Sequence[Floats]
    ) -> None:
        self.modes = [Mode(*each) for each in zip(structures, thetas, bases, strict=True)]

    @np.errstate(all="ignore")
    def of_each(self, arms: Sequence[Arm]) -> list[Expectation]:
        """The steady arms go together. The others, and any whose integral fails, go one by one."""
        mode, *rivals = self.modes
        simple = not rivals and not mode.structure.family.bounded
        together = [arm for arm in arms if simple and steady.is_steady(arm)]
        found = {}
        if together:
            informations, chances = steady.of_one_unit(mode, together)
            for k in np.isfinite(informations.sum(axis=(1, 2))).nonzero()[0].tolist():
                arm = together[k]
                information, failures = arm.units * informations[k], arm.units * chances[k : k + 1]
                duration = np.array([arm.watch.until_time], float)
                found[arm] = Expectation(information, failures, failures, duration, True, 0.0)
        return [found.get(arm) or self.of(arm) for arm in arms]

    @np.errstate(all="ignore")
    def of(self, arm: Arm) -> Expectation:
        if (neighbours := _with_whole_counts(arm)) is not None:
            return _between(self.of(neighbours[0]), self.of(neighbours[1]), neighbours[2])
        watch, unit, tally = arm.watch, self._unit(arm), Tally(self.modes, arm.path)
        earliest = 0.0 if watch.entry else max(mode.earliest for mode in unit.modes)
        dead = unit.gained(earliest).item() if earliest else 0.0
        switch = _first_switch(arm)
        exact = switch == inf or (
            _one_plain_switch(arm)
            and 1 - short_of(min(switch, arm.sets), arm.sets, dead) < _FEW_DEAD
        )
        walk = Walk(arm, unit, large=not exact, stop=switch if exact else inf)
        looks = watch.inspections or (earliest,)
        unseen: list[Piece] = []
        piece = None
        for piece in walk.pieces(looks):
            if piece.start in looks and unseen:
                tally.unwatched(unseen)
                unseen = []
            if piece.start < looks[-1]:
                unseen.append(piece)
            else:
                tally.watched(piece)
        if unseen:
            tally.unwatched(unseen)
        if exact and switch < arm.sets and piece and (second := _after_switch(arm, piece, switch)):
            tally.watched(second)
        if _by_the_clock(arm) and arm.path.plain:
            tally.durations[-1] = max(watch.horizon - watch.entry - tally.durations[:-1].sum(), 0.0)
        # Units that are dead on arrival have no order, which removals, sets and modes would need.
        ordered = watch.progressive or watch.set_size > 1 or len(self.modes) > 1
        spoilt = followed_by_its_mean(arm) or (ordered and dead > _FEW_DEAD)
        return Expectation(
            information=block_diagonal(tally.information),
            failures=tally.failures.sum(axis=0),
            by_mode=tally.failures.sum(axis=1),
            durations=tally.durations,
            exact=bool(exact) and not spoilt,
            dead=float(-np.expm1(-dead / watch.set_size)),
        )

    def cut_short(self, arm: Arm) -> Iterator[tuple[int, float]]:
        """Later steps, each with the chance that the test stops before it starts.

        They go as far as the first switch at a failure, after which the exposure is random.
        """
        switch, times = _first_switch(arm), arm.until_time
        for step, time in enumerate(times[:-1].tolist(), start=1):
            if time == inf:
                return
            if switch < inf:
                yield step, self._running(arm, time, switch) if time == times[-1] else 0.0
                return
            counted = arm.watch.until_failures < inf
            yield step, 1 - self._running(arm, time, inf) if counted else 0.0

    def _unit(self, arm: Arm) -> Unit:
        modes = tuple(mode.on(arm.path, arm.watch.horizon) for mode in self.modes)
        return Unit(modes, arm.watch.set_size)

    @np.errstate(all="ignore")
    def _running(self, arm: Arm, time: float, stop: float) -> float:
        """The chance that a test lasts until a time, with fewer failures than `stop`."""
        walk = Walk(arm, self._unit(arm), stop=stop)
        *_, last = (piece for piece in walk.pieces((time,)) if piece.start < time)
        hazard = last.since + last.unit.gained(last.span)
        return 1.0 if last.timed and stop == inf else last.risk.running(hazard).item()


def _by_the_clock(arm: Arm) -> bool:
    return arm.watch.until_failures == inf and arm.watch.horizon < inf


def _first_switch(arm: Arm) -> float:
    """The first failure that may start a step, if the test can go on beyond it."""
    watch = arm.watch
    last = inf if watch.least_time else max(watch.until_failures, watch.least_failures)
    last = min(last, arm.sets) if watch.until_time == inf else last
    return float(arm.path.after[1]) if arm.path.counted and arm.path.after[1] < last else inf


def _one_plain_switch(arm: Arm) -> bool:
    """Whether the second step is a test of a known number of units, from a random start."""
    watch = arm.watch
    clocked = watch.withdrawals or watch.least_time or watch.least_failures or watch.adapt_at < inf
    two_steps = arm.path.steps == 2 and arm.path.start[1] >= watch.until_time
    return bool(two_steps and not clocked and not watch.chance)


def _after_switch(arm: Arm, first: Piece, switch: float) -> Piece | None:
    """The second step, with a row for each hazard at which the first may have ended."""
    watch, risk, since = arm.watch, first.risk, first.since
    end = since + first.unit.gained(first.span)
    edges = hazard_panels(np.minimum(end, risk.reach), risk.marks[None], not watch.progressive)
    hazard, weight = hazard_nodes(edges)
    chance = weight * risk.ending(hazard)
    chance *= (1 - risk.running(end)) / chance.sum()
    kept = (chance > 1e-16) & (hazard > since)
    if not kept.any():
        return None
    time = first.unit.when(hazard[kept][:, None] - since)
    left = arm.sets - switch - sum(watch.removals[: int(switch)])
    timed = _by_the_clock(arm)
    risk = risk_from(States.sure(switch, left), arm, watch.until_failures, timed, watch.progressive)
    span = np.maximum(first.span - time, 0.0)
    return Piece(
        first.unit.after(time, 1), 1, np.nan, span, risk, 0.0, timed, chance[kept][:, None]
    )


def _with_whole_counts(arm: Arm) -> tuple[Arm, Arm, float] | None:
    """Removals come at whole failures. For a count that the planner has relaxed, its neighbours."""
    if not arm.watch.progressive:
        return None
    counts = np.append(arm.path.after, arm.watch.until_failures)
    for at in np.flatnonzero(counts % 1 > 0)[:1].tolist():
        count, arms = counts[at], []
        for whole in (floor(count), floor(count) + 1):
            *after, end = np.where(counts == count, max(whole, 1), counts)
            path = replace(arm.path, after=np.array(after))
            watch = replace(arm.watch, until_failures=end)
            arms.append(Arm(arm.units, path, watch))
        return arms[0], arms[1], count % 1
    return None


def _between(low: Expectation, high: Expectation, share: float) -> Expectation:
    def mixed(one: Floats, other: Floats) -> Floats:
        return (1 - share) * one + share * other

    return low._replace(
        information=mixed(low.information, high.information),
        failures=mixed(low.failures, high.failures),
        by_mode=mixed(low.by_mode, high.by_mode),
        durations=mixed(low.durations, high.durations),
    )


def block_diagonal(blocks: Sequence[Floats]) -> Floats:
    """A block for each failure mode. SciPy takes as long over one as an integral does."""
    return blocks[0] if len(blocks) == 1 else block_diag(*blocks)
