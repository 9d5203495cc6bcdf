"""From the best plan in real numbers to the best test with whole units and failures."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, permutations, product
from math import ceil, floor
from typing import Any

import numpy as np

from altkit._errors import InputError
from altkit._studies.study import apportion

from .precision import Precision
from .search import SLACK, Groups, Search

_LOPSIDED = 1e-4
_BLEND = 0.01


def best(precision: Precision) -> tuple[Search, Any, Groups]:
    """The search, its best point, and the best test that can be run.

    The best test for a quantile may estimate little else: with two stresses, say, it can lie on
    one line through the use condition. A little of the D criterion then keeps it off that line.
    """
    first = _best(Search(precision))
    if not precision.by_quantile or not first[0].settings or _balance(*first) > _LOPSIDED:
        return first
    second = _best(Search(precision, _BLEND))
    return second if _balance(*second) > 30 * _balance(*first) else first


def _balance(search: Search, _: Any, groups: Groups) -> float:
    return search.precision.balance(sum(map(search.precision.information, groups)))


def _best(search: Search) -> tuple[Search, Any, Groups]:
    tests = [(point, search.groups(point)) for point in search.peaks()]
    if allowed := [point for point, groups in tests if search.overrun(groups) <= 1e-9]:
        tests = [(point, _Rounding(search, point).run()) for point in allowed]
    point, groups = min(tests, key=lambda pair: _merit(search, pair[1]))
    if search.overrun(groups) > 1e-9:
        raise InputError(
            f"goal.total_time is {search.goal.total_time:g}, and the shortest test found takes "
            f"{search.precision.duration(groups):g}. Raise it, or let the steps end sooner."
        )
    return search, point, groups


def _merit(search: Search, groups: Groups) -> tuple[float, bool, float]:
    """Lower is better: first keep within the cap, then identify the model, then the loss."""
    precision, (over, loss) = search.precision, search.merit(groups)
    return over, not precision.identifies(sum(map(precision.information, groups))), loss


class _Rounding:
    def __init__(self, search: Search, point: Any) -> None:
        self.search, self.point = search, point
        self.counts = [setting for setting in search.settings if setting[2] == "until_failures"]
        self.smooth = [i for i, setting in enumerate(search.settings) if setting not in self.counts]
        self.least = np.ceil(search.floors * search.total - 1e-9)
        if self.least.sum() > search.total:
            self.least = np.floor(search.floors * search.total + 1e-9)

    def run(self) -> Groups:
        """Round, then move units and failures, in ever smaller strides, while that helps."""
        search, groups = self.search, self.search.groups(self.point)
        if search.goal.allocate:
            units = apportion(self.point[search.size :], search.total, self.least)
            groups = [replace(group, units=n) for group, n in zip(groups, units, strict=True)]
        merit = partial(_merit, search)
        groups = self._whole(groups)
        if self.counts and self.smooth:  # a count may pay for a time, so try it either way
            groups = self._polished(groups)
            ideal = search.groups(self.point)
            for g, j, key in self.counts:
                count, other = groups[g].steps[j][key], list(groups)
                if abs(off := ideal[g].steps[j][key] - count) > 1e-6:
                    other[g] = other[g].with_value(j, key, count + (1 if off > 0 else -1))
                    groups = min(groups, self._polished(self._whole(other)), key=merit)
        elif search.overrun(groups) > SLACK:
            groups = self._polished(groups)
        stride = ceil(search.total / 1000)
        while stride:
            moves, now = [self._whole(x) for x in self._moves(groups, stride)], merit(groups)
            if now[:2] != (SLACK, False):
                moves = [self._polished(x) if search.overrun(x) > SLACK else x for x in moves]
            better = min(moves, key=merit, default=groups)
            over, singular, loss = merit(better)
            if (over, singular, loss + 1e-11) < now:
                groups = better
            else:
                stride //= 2
        return groups

    def _moves(self, groups: Groups, stride: int) -> Iterator[Groups]:
        # Counts move in pairs too, since under a cap one can only rise if another falls.
        for size in (1, 2):
            for chosen in combinations(self.counts, size):
                for changes in product((stride, -stride), repeat=size):
                    moved = list(groups)
                    for (g, j, key), change in zip(chosen, changes, strict=True):
                        moved[g] = moved[g].with_value(j, key, moved[g].steps[j][key] + change)
                    yield moved
        for giver, taker in permutations(range(len(groups) * self.search.goal.allocate), 2):
            if groups[giver].units - stride >= self.least[giver]:
                moved = list(groups)
                moved[giver] = replace(groups[giver], units=groups[giver].units - stride)
                moved[taker] = replace(groups[taker], units=groups[taker].units + stride)
                yield moved

    def _whole(self, groups: Groups) -> Groups:
        """With counts that are whole and in order."""
        search, groups = self.search, list(groups)
        for g, j, key in self.counts:
            low, high = search.span(groups[g], g, j, key)
            count = min(max(round(groups[g].steps[j][key]), ceil(low)), floor(high))
            groups[g] = groups[g].with_value(j, key, count)
        return groups

    def _polished(self, groups: Groups) -> Groups:
        """With the times and stresses that are best for these units and counts."""
        search, groups = self.search, list(groups)
        if not self.smooth:
            return groups
        for g, j, key in (search.settings[i] for i in self.smooth):
            groups[g] = groups[g].with_value(j, key, search.written[g].steps[j][key])
        rest = search.narrowed(groups)
        used = np.array([group.units > 0 for group in groups])
        return rest.groups(rest.refine(self.point[self.smooth], used))
