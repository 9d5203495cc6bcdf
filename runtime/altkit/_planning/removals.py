"""The best progressive removals, with all else as it is."""

from collections.abc import Iterator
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
_PAIRS = 40  # of moves, that are tried in one round
_NEARLY = 0.02  # the error that is allowed for in adding two effects


def with_scheme(groups: Groups, g: int, scheme: Scheme) -> Groups:
    return [*groups[:g], groups[g].with_removals(scheme), *groups[g + 1 :]]


def all_at(failure: int, scheme: Scheme) -> Scheme:
    return tuple(sum(scheme) if k == failure else 0 for k in range(len(scheme)))


def chosen(search: Search, groups: Groups) -> Groups:
    """One group at a time, until none changes."""
    several = sum(group.chooses_removals for group in groups) > 1
    judged, changed = partial(merit, search), True
    while changed:
        changed = False
        for g in (g for g, group in enumerate(groups) if group.chooses_removals):
            found = _best_for(search, groups, g)
            if better(judged(found), judged(groups)):
                groups, changed = found, several
    return groups


def _best_for(search: Search, groups: Groups, g: int) -> Groups:
    def judged(scheme: Scheme) -> tuple[float, bool, float]:
        return merit(search, with_scheme(groups, g, scheme))

    scheme = groups[g].watch.removals
    failures, removed = len(scheme), round(sum(scheme))
    if failures == 1 or not removed:
        return groups
    if max(removed, failures) <= ALL_TRIED and comb(removed + failures - 1, removed) <= ALL_TRIED:
        every = combinations_with_replacement(range(failures), removed)
        schemes = (tuple(np.bincount(each, minlength=failures).tolist()) for each in every)
        return with_scheme(groups, g, min(schemes, key=judged))
    places = np.unique(np.linspace(0, failures - 1, _PLACES).round().astype(int)).tolist()
    scheme, stride = min([scheme, *(all_at(k, scheme) for k in places)], key=judged), removed
    while stride:
        moves = list(_moves(scheme, places, stride))
        if stride == 1 and (search.cap is not None or search.floored):
            moves = list(dict.fromkeys(x for n in (1, 2, 3) for x in _moves(scheme, places, n)))
            moves += _pairs(search, [with_scheme(groups, g, x) for x in (scheme, *moves)], g)
        best = min(moves, key=judged, default=scheme)
        if better(judged(best), judged(scheme)):
            scheme = best
        else:
            stride //= 2
    return with_scheme(groups, g, scheme)


def _pairs(search: Search, tests: list[Groups], g: int) -> list[Scheme]:
    """At a limit, one move must pay for another. Their effects on the first test nearly add."""
    effects = np.array([(search.breach(test), search.merit(test)[1]) for test in tests])
    breach, loss = np.moveaxis(effects[:, None] + effects - effects[0], 2, 0)
    schemes = np.array([test[g].watch.removals for test in tests])
    hopeful = np.triu((breach < _NEARLY) & (loss < effects[0, 1] + _NEARLY))
    ones, others = np.nonzero(hopeful)
    order = np.argsort(loss[hopeful])
    both = schemes[ones[order]] + schemes[others[order]] - schemes[0]
    return list(dict.fromkeys(tuple(each.tolist()) for each in both if each.min() >= 0))[:_PAIRS]


def _moves(scheme: Scheme, places: list[int], stride: int) -> Iterator[Scheme]:
    for giver in np.flatnonzero(scheme).tolist():
        count = min(stride, scheme[giver])
        near = {giver + side * reach for side in (-1, 1) for reach in (1, 2, len(scheme) // 24)}
        for taker in sorted({*places, *near} - {giver}):
            if 0 <= taker < len(scheme):
                moved = list(scheme)
                moved[giver], moved[taker] = moved[giver] - count, moved[taker] + count
                yield tuple(moved)
