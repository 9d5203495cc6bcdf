"""From the best plan in real numbers to the best test with whole units and failures."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import ceil, floor

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._studies.groups import FAILURES, Group
from altkit._studies.sizes import apportion, grain_of, with_whole_units

from .limits import SLACK, on_floors
from .search import Search
from .space import Groups

Merit = tuple[float, bool, float]


def merit(search: Search, groups: Sequence[Group]) -> Merit:
    """Lower is better: first keep within the limits, then identify the model, then the loss."""
    over, loss = search.merit(groups)
    return over, not search.precision.identifies(groups), loss


def better(one: Merit, other: Merit) -> bool:
    return (one[0], one[1], one[2] + 1e-11) < other


class Rounding:
    """Units are counted in grains, so that sets stay whole."""

    def __init__(self, search: Search, point: Floats) -> None:
        self.search, self.point = search, point
        self.counts = [each for each in search.settings if each.place.kind == FAILURES]
        self.smooth = [i for i, setting in enumerate(search.settings) if setting not in self.counts]
        self.grain = grain_of(search.written)
        self.grains, left = divmod(search.total, self.grain)
        wanted = search.floors * self.grains
        listed = (g.units for g in search.written if g.lists_removals)
        if search.allocate and (left or any(units % self.grain for units in listed)):
            raise InputError(
                f"goal.allocate moves units {self.grain} at a time, to keep every set whole. Make "
                "each group's units a multiple of that."
            )
        self.least = np.where(search.held, np.round(wanted), np.ceil(wanted - 1e-9))
        if self.least.sum() > self.grains:
            self.least = np.floor(wanted + 1e-9)

    def _merit(self, groups: Groups) -> Merit:
        return merit(self.search, groups)

    def _shared_out(self, groups: Groups) -> Groups:
        held, shares = self.search.held, self.point[self.search.size :]
        if held.any() and not held.all():
            rest = np.where(held, 0.0, shares + 1e-12)
            shares = self.least * held + rest / rest.sum() * (self.grains - self.least @ held)
            shares = shares / self.grains
        pairs = zip(groups, apportion(shares, self.grains, self.least), strict=True)
        return [with_whole_units(group, count * self.grain) for group, count in pairs]

    def run(self) -> Groups:
        """Round, then move units and failures, in ever smaller strides, while that helps."""
        search, ideal = self.search, self.search.groups(self.point)
        groups = self._whole(self._shared_out(ideal) if search.allocate else ideal)
        if self.counts and self.smooth:  # a count may pay for a time, so try it either way
            groups = self._polished(groups)
            for g, place in self.counts:
                count, other = groups[g].value(place), list(groups)
                if abs(off := ideal[g].value(place) - count) > 1e-6:
                    other[g] = other[g].with_value(place, count + (1 if off > 0 else -1))
                    groups = min(groups, self._polished(self._whole(other)), key=self._merit)
        elif search.breach(groups) > SLACK or on_floors(search.precision, ideal):
            groups = self._polished(groups)
        stride = ceil(self.grains / 1000)
        while stride:
            moves, now = [self._whole(x) for x in self._moves(groups, stride)], self._merit(groups)
            if now[:2] != (SLACK, False):
                moves = [self._polished(x) if search.breach(x) > SLACK else x for x in moves]
            best = min(moves, key=self._merit, default=groups)
            if better(self._merit(best), now):
                groups = best
            else:
                stride //= 2
        return groups

    def _moves(self, groups: Groups, stride: int) -> Iterator[Groups]:
        # Counts move in pairs too, since under a cap one can only rise if another falls.
        for size in (1, 2):
            for chosen in combinations(self.counts, size):
                for changes in product((stride, -stride), repeat=size):
                    moved = list(groups)
                    for (g, place), change in zip(chosen, changes, strict=True):
                        moved[g] = moved[g].with_value(place, moved[g].value(place) + change)
                    yield moved
        free = np.flatnonzero(~self.search.held).tolist() if self.search.allocate else []
        for giver, taker in permutations(free, 2):
            if groups[giver].units // self.grain - stride >= self.least[giver]:
                moved = list(groups)
                for g, change in (giver, -stride), (taker, stride):
                    moved[g] = with_whole_units(
                        groups[g], int(groups[g].units) + change * self.grain
                    )
                yield moved

    def _whole(self, groups: Groups) -> Groups:
        """With counts that are whole and in order."""
        groups = list(groups)
        for g, place in self.counts:
            low, high = groups[g].span(place)
            count = min(max(round(groups[g].value(place)), ceil(low)), floor(high))
            groups[g] = groups[g].with_value(place, count)
        return groups

    def _polished(self, groups: Groups) -> Groups:
        """With the times and stresses that are best for these units and counts."""
        if not self.smooth:
            return groups
        narrowed = [
            group._replace(
                ranges={p: each for p, each in group.ranges.items() if p.kind != FAILURES}
            )
            for group in groups
        ]
        rest = self.search.among(narrowed, allocate=False)
        used = np.array([group.units > 0 for group in groups])
        found = rest.groups(rest.refine(self.point[self.smooth], used))
        return [new._replace(ranges=old.ranges) for new, old in zip(found, groups, strict=True)]
