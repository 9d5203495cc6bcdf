"""The tests that differ from a plan in one choice."""

from math import ceil, floor
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._studies.groups import BY_RATIO, ENDS, FAILURES, INSPECT, TIME

from .criterion import Criterion
from .plan import PlanRecord
from .precision import Precision
from .removals import all_at, with_scheme
from .space import Groups, Space

POINTS = 81


class Sweep(NamedTuple):
    """The criterion at some `values` of a choice, and whether each test keeps the limits."""

    values: Floats
    criterion: Floats
    allowed: Flags
    chosen: float  # NaN if the plan is not among them
    best: float
    whole: bool
    by_ratio: bool


class Sweeps:
    def __init__(self, record: PlanRecord) -> None:
        self.criterion = Criterion(Precision(record.written))
        self.space = Space(self.criterion, record.written.groups, self.criterion.goal.allocate)
        pairs = zip(record.chosen.groups, record.written.groups, strict=True)
        self.groups = [chosen._replace(ranges=written.ranges) for chosen, written in pairs]

    def _sweep(self, values: Floats, tests: list[Groups], chosen: float, kind: str) -> Sweep:
        with np.errstate(all="ignore"):
            found = np.array([self.criterion.value(test) for test in tests])
            allowed = np.array([self.space.allows(test) for test in tests])
            best = self.criterion.value(self.groups)
        by_ratio = kind in BY_RATIO and values[-1] > 20 * values[0] > 0
        return Sweep(values, found, allowed, chosen, best, kind == FAILURES, by_ratio)

    def over_setting(self, number: int) -> Sweep:
        g, place = self.space.settings[number]
        group, kind = self.groups[g], place.kind
        chosen, (low, high) = group.value(place), group.span(place)
        # What comes later stays where the plan has it, and so does an inspection before the end.
        run = [place]
        if kind in ENDS:
            run = group.ends(kind)
        elif kind == INSPECT:
            run = group.inspections
        later = [group.value(each) for each in run[run.index(place) + 1 :]]
        high = min([high, *(end - 1 if kind == FAILURES else end * (1 - 1e-9) for end in later)])
        if place == group.stop(TIME) and len(group.watch.inspections) > 1:
            low = max(low, group.watch.inspections[-2] * (1 + 1e-9))
        if kind == FAILURES:
            values = np.linspace(ceil(low), floor(high), POINTS).round()
        else:
            by_ratio = kind in BY_RATIO and low > 0
            values = (np.geomspace if by_ratio else np.linspace)(low, high, POINTS)
        values, tests = np.union1d(values, chosen), []
        for value in values.tolist():
            test = [*self.groups[:g], group.with_value(place, value), *self.groups[g + 1 :]]
            tests.append(self.space.completed(test))
        return self._sweep(values, tests, chosen, kind)

    def over_share(self, g: int) -> Sweep:
        """The other groups keep their least or held shares, and split the rest as the plan does."""
        space, groups = self.space, self.groups
        shares = np.array([group.units for group in groups]) / space.total
        needed = [group._replace(ranges={}).fewest_units / space.total for group in groups]
        least = np.where(space.held, shares, np.minimum(np.maximum(space.floors, needed), shares))
        weights = np.where((np.arange(len(groups)) == g) | space.held, 0, shares - least + 1e-12)
        if space.held[g]:  # what it would gain, were it not held
            least[g] = min(needed[g], shares[g])
        most = 1 - least.sum() + least[g]
        movable = weights.any() and not (space.held[g] and groups[g].watch.removals)
        values = np.union1d(np.linspace(least[g], most, POINTS if movable else 0), shares[g])
        tests = []
        for value in values:
            split = least + max(most - value, 0) * weights / (weights.sum() or 1)
            split[g] = value
            pairs = zip(groups, (split * space.total).tolist(), strict=True)
            tests.append([group.with_units(units) for group, units in pairs])
        return self._sweep(values, tests, shares[g], "")

    def over_removals(self, g: int) -> Sweep:
        """The schemes that take all the spare units off at one failure."""
        scheme = self.groups[g].watch.removals
        at = np.flatnonzero(scheme) + 1.0
        values = np.linspace(1, len(scheme), POINTS).round()
        values = np.union1d(values, at)
        tests = [with_scheme(self.groups, g, all_at(int(k) - 1, scheme)) for k in values]
        return self._sweep(values, tests, at[0] if len(at) == 1 else np.nan, FAILURES)
