"""The tests that a study allows, as points."""

from collections.abc import Sequence

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._errors import InputError
from altkit._studies.groups import BY_RATIO, ENDS, Group
from altkit._studies.midway import midways, placed
from altkit._studies.spec import settings_of

from .criterion import Criterion
from .limits import TOLERATED, overrun, shortfalls

Groups = list[Group]


class Space:
    """A point is a number in [0, 1] for each free setting, and then any shares of the groups."""

    def __init__(self, criterion: Criterion, written: Sequence[Group], allocate: bool) -> None:
        self.criterion, self.precision = criterion, criterion.precision
        self.written, self.allocate = tuple(written), allocate
        self.total, self.cap = criterion.spec.units, criterion.goal.total_time
        self.settings = settings_of(written)
        self.size = len(self.settings)
        self.ends = [i for i, (_, place) in enumerate(self.settings) if place.kind in ENDS]
        self.midways = midways(written, criterion.spec.structures)
        self.floored = any(group.quota.min_failures for group in written)
        # Whether the shares are chosen by information that is linear in them, and by that alone.
        self.linear = not self.floored and not any(group.counted for group in written)
        held = np.array([self._held_share(group) for group in written])
        self.held: Flags = held > 0
        needs = [max(g.fewest_units, g.quota.min_failures) / self.total for g in written]
        self.floors = np.maximum(np.maximum(held, needs), [g.quota.min_share for g in written])
        if allocate:
            self._check_floors(held)

    def _held_share(self, group: Group) -> float:
        """A list of removals accounts for every unit, so its group keeps those that it has."""
        return group.units / self.total if group.lists_removals else group.quota.share

    def _check_floors(self, held: Floats) -> None:
        for g in np.flatnonzero(self.held).tolist():
            group = self.written[g]
            if self.floors[g] > held[g] + 1e-12 or group.quota.share not in (0, held[g]):
                raise InputError(
                    f"group[{g + 1}].share does not give the group the units that its failures or "
                    "its removals need."
                )
        if self.floors.sum() > 1 + 1e-12:
            raise InputError(
                "min_share and until_failures together, with any share and min_failures, need more "
                "units than there are."
            )
        if self.held.all() and self.floors.sum() < 1 - 1e-9:
            raise InputError(
                f"Every group's share is held, and they add up to {self.floors.sum():g}. Drop one."
            )

    @property
    def stops(self) -> list[int]:
        """The settings that end a test, where a later end can only tell more."""
        return [
            i
            for i, (g, place) in enumerate(self.settings)
            if place in map(self.written[g].stop, ENDS) and not self.written[g].watch.inspections
        ]

    def group(self, g: int, point: Floats) -> Group:
        """Any midway stress is still that of the written study."""
        group = self.written[g]
        if self.allocate:
            group = group.with_units(float(point[self.size + g]) * self.total)
        for at, (owner, place) in zip(point.tolist(), self.settings, strict=False):
            if owner == g:
                low, high = group.span(place)
                by_ratio = place.kind in BY_RATIO and low > 0
                inside = low * (high / low) ** at if by_ratio else low + at * (high - low)
                group = group.with_value(place, high if at == 1 else inside)
        return group

    def groups(self, point: Floats) -> Groups:
        return self.completed([self.group(g, point) for g in range(len(self.written))])

    def completed(self, groups: Groups) -> Groups:
        return placed(groups, self.midways)

    def allows(self, groups: Sequence[Group]) -> bool:
        return self.breach(groups) <= TOLERATED

    def breach(self, groups: Sequence[Group]) -> float:
        """Above 0 if a test breaks a limit."""
        return max([overrun(self.precision, groups), *shortfalls(self.precision, groups).values()])
