"""How units are watched, and an arm: units that share a path and a watch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._models.structure import Structure

from .path import Path
from .unplanned import Dropouts, Gaps

NEVER_ENDS = "Some units may never fail, so this test might never end. Give it a time to end at."


class Withdrawal(NamedTuple):
    """Survivors taken off at a set time: `units` of them, or their `share`, rounded down.

    If fewer than `units` are left, all go.
    """

    time: float
    units: int = 0
    share: float = 0.0


@dataclass(frozen=True)
class Watch:
    """When units are seen, and when they are taken off. Times count from the start of the test.

    The test ends at `until_time` or at failure `until_failures`, whichever comes first, but not
    before `least_time` or failure `least_failures`. That covers every hybrid end. Whatever still
    runs then is a survivor. It also ends when no unit is left.

    removals: the survivors taken off at each failure (progressive type II). Their number sets
        `until_failures`. The last entry stands for all that are left at the end. If
        withdrawals have left fewer than an entry asks for, all go. Only the planner's need not
        be whole.
    chance: binomial removals. At each failure before `until_failures`, each survivor that is not
        needed to reach that many failures goes with this chance.
    adapt_at: a failure after this time brings no removals (Ng, Kundu and Chan, 2009).
    withdrawals: removals at set times, in order. Under inspections they fall on inspections, and
        are taken from the units that are found running.
    set_size: units run in sets, and a set leaves at its first failure. Failures, removals and
        withdrawals then count sets.
    inspections: failures are seen only at these times. The last one sets `until_time`.
    entry: the time at which the units, all still running, came under watch.
    dropouts, gaps: what only a test that is read off its data has. See `unplanned`.
    """

    until_time: float = inf
    until_failures: float = inf
    least_time: float = 0.0
    least_failures: int = 0
    removals: tuple[float, ...] = ()
    chance: float = 0.0
    adapt_at: float = inf
    withdrawals: tuple[Withdrawal, ...] = ()
    set_size: int = 1
    inspections: tuple[float, ...] = ()
    entry: float = 0.0
    dropouts: Dropouts | None = None
    gaps: Gaps | None = None

    def __post_init__(self) -> None:
        if self.removals:
            object.__setattr__(self, "until_failures", len(self.removals))
        if self.inspections:
            object.__setattr__(self, "until_time", self.inspections[-1])

    @property
    def progressive(self) -> bool:
        """Whether survivors may be taken off at a failure before the last."""
        return self.chance > 0 or any(self.removals[:-1])

    @property
    def counted(self) -> bool:
        """Whether the end may wait for a failure."""
        return self.until_failures < inf or self.least_failures > 0

    @property
    def horizon(self) -> float:
        """The time by which the test is sure to be over."""
        return inf if self.least_failures else max(self.until_time, self.least_time)


@dataclass(frozen=True, eq=False)
class Arm:
    """Units that go through one path under one watch. The planner's `units` need not be whole."""

    units: float
    path: Path
    watch: Watch = Watch()

    @property
    def sets(self) -> float:
        """How many can fail: the units, or their sets."""
        return self.units / self.watch.set_size

    @cached_property
    def until_time(self) -> Floats:
        """The time at which each step ends at the latest, by a change or by the test's end."""
        return np.minimum(np.append(self.path.start[1:], inf), self.watch.until_time)

    @cached_property
    def until_failures(self) -> Floats:
        """The failure at which each step ends at the latest."""
        return np.minimum(np.append(self.path.after[1:], inf), self.watch.until_failures)

    def conflict(self, *structures: Structure) -> str:
        """Why these features do not go together under some modes' models; empty if they do."""
        path, watch = self.path, self.watch
        for structure in structures:
            if path.steps > 1 or not path.plain:
                structure.require_changing_stress()
            if reason := path.conflict(structure):
                return reason
        if watch.horizon == inf and all(s.family.defective for s in structures):
            return NEVER_ENDS
        if watch.chance and watch.withdrawals:
            return "Binomial removals cannot be combined with withdrawals at set times."
        return self._against_inspections(structures) if watch.inspections else ""

    def _against_inspections(self, structures: Sequence[Structure]) -> str:
        path, watch = self.path, self.watch
        if watch.counted or path.counted:
            return (
                "Inspections do not show when a failure came, so no end, switch or removal can "
                "wait for one. Use times."
            )
        if {withdrawal.time for withdrawal in watch.withdrawals} - {*watch.inspections}:
            return "With inspections, units can be withdrawn only at an inspection."
        if watch.least_time > watch.until_time:
            return "With inspections, the test ends at the last one, and cannot go on beyond it."
        if watch.set_size > 1:
            return "Sets that end at their first failure cannot be combined with inspections."
        if len(structures) > 1:
            return "Failure modes cannot be combined with inspections, which hide which came first."
        changes = {*path.start[1:][path.start[1:] < watch.until_time].tolist()}
        if structures[0].multiplies_hazard and changes - {*watch.inspections}:
            return "Where stress acts on the hazard, each change of stress needs an inspection."
        return ""
