"""The best progressive removals, with all else as it is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from .rounding import better, merit
from .search import Search
from .space import Groups

Scheme = tuple[float, ...]

ALL_TRIED = 300  # schemes of one group; beyond that, they are searched
_PLACES = 12  # the failures, spread over the test, to which a move may take removals


def with_scheme(groups: Groups, g: int, scheme: Scheme) -> Groups:
    return [*groups[:g], replace(groups[g], removals=scheme), *groups[g + 1 :]]


def all_at(failure: int, scheme: Scheme) -> Scheme:
    return tuple(sum(scheme) * (k == failure) for k in range(len(scheme)))


def chosen(search: Search, groups: Groups) -> Groups:
    """One group at a time, until none changes."""
    judged, changed = partial(merit, search), True
    while changed:
        changed = False
        for g in (g for g, group in enumerate(groups) if group.chooses_removals):
            found = _best_for(search, groups, g)
            if better(judged(found), judged(groups)):
                groups, changed = found, sum(group.chooses_removals for group in groups) > 1
    return groups


def _best_for(search: Search, groups: Groups, g: int) -> Groups:
    def judged(scheme: Scheme) -> tuple[float, bool, float]:
        return merit(search, with_scheme(groups, g, scheme))

    scheme = groups[g].removals
    failures, removed = len(scheme), round(sum(scheme))
    if failures == 1 or not removed:
        return groups
    if max(removed, failures) <= ALL_TRIED >= comb(removed + failures - 1, removed):
        every = combinations_with_replacement(range(failures), removed)
        schemes = (tuple(np.bincount(each, minlength=failures).tolist()) for each in every)
        return with_scheme(groups, g, min(schemes, key=judged))
    # Without a limit, the best scheme nearly always takes all off at one failure.
    places = np.unique(np.linspace(0, failures - 1, _PLACES).round().astype(int)).tolist()
    scheme, stride = min([scheme, *(all_at(k, scheme) for k in places)], key=judged), removed
    while stride:
        best = min(_moves(scheme, places, stride), key=judged, default=scheme)
        if better(judged(best), judged(scheme)):
            scheme = best
        else:
            stride //= 2
    return with_scheme(groups, g, scheme)


def _moves(scheme: Scheme, places: list[int], stride: int) -> Iterator[Scheme]:
    for giver in np.flatnonzero(scheme).tolist():
        count = min(stride, scheme[giver])
        near = {giver + side * reach for side in (-1, 1) for reach in (1, 2, len(scheme) // 24)}
        for taker in sorted({*places, *near} - {giver}):
            if 0 <= taker < len(scheme):
                moved = list(scheme)
                moved[giver], moved[taker] = moved[giver] - count, moved[taker] + count
                yield tuple(moved)
