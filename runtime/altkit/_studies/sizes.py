"""The same test with other numbers of units, or other removals."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, lcm

import numpy as np
from numpy.typing import ArrayLike

from altkit._errors import InputError

from .groups import FAILURES, Group


def apportion(shares: ArrayLike, total: int, least: ArrayLike = 0) -> list[int]:
    """Whole numbers that add up to the total, each at its floor or above, by largest remainder."""
    ideal, floors = np.asarray(shares, float) * total, np.asarray(least)
    units = np.maximum(np.floor(ideal + 1e-9), floors)
    while units.sum() != total:
        if units.sum() < total:
            units[np.argmax(ideal - units)] += 1
        else:
            units[np.argmax(np.where(units > floors, units - ideal, -inf))] -= 1
    return [int(count) for count in units]


def grain_of(groups: Sequence[Group]) -> int:
    """The fewest units that can move between groups and leave whole sets."""
    return lcm(*(group.watch.set_size for group in groups))


def fewest_grains(groups: Sequence[Group]) -> list[int]:
    """With which each group can go through all its steps."""
    return [max(len(group.ends(FAILURES)), 1 if group.units else 0) for group in groups]


def with_whole_units(group: Group, units: int) -> Group:
    """The counts of failures stay as they are."""
    group = group.with_units(units)
    if not (removals := group.watch.removals):
        return group
    shares = np.divide(removals, sum(removals) or 1)
    return group.with_removals(apportion(shares, int(group.sets) - len(removals)))


def resized(groups: Sequence[Group], total: int) -> list[Group]:
    """Counts of failures, removals and withdrawals keep their proportions."""
    before, grain = np.array([group.units for group in groups]), grain_of(groups)
    least = fewest_grains(groups)
    if total < (fewest := grain * sum(least)):
        raise InputError(f"{total} units are too few for this test, which needs {fewest}.")
    if total % grain:
        raise InputError(f"{total} units make no whole sets. Give a multiple of {grain}.")
    after = apportion(before / before.sum(), total // grain, least)
    return [_scaled(group, grain * count) for group, count in zip(groups, after, strict=True)]


def _scaled(group: Group, units: int) -> Group:
    def scale(count: float) -> int:
        return int(count * units / (group.units or 1) + 0.5)

    found, last, places = group._replace(units=units), 0, group.ends(FAILURES)
    for number, place in enumerate(places, 1):
        last = min(max(scale(group.value(place)), last + 1), int(found.sets) - len(places) + number)
        found = found.with_value(place, last)
    scheme = group.watch.removals
    watch = replace(
        found.watch,
        least_failures=scale(group.watch.least_failures),
        removals=_stretched(scheme, last, int(found.sets) - last) if scheme else (),
        withdrawals=tuple(w._replace(units=scale(w.units)) for w in group.watch.withdrawals),
    )
    return found._replace(watch=watch)


def _stretched(scheme: Sequence[float], failures: int, removed: int) -> tuple[int, ...]:
    """Removals at every failure stay so. Others stay bunched, as far through the test."""
    if all(scheme):
        running = np.cumsum([0, *scheme])
        edges = np.interp(np.linspace(0, len(scheme), failures + 1), range(len(running)), running)
        return tuple(np.diff(np.round(edges * removed / running[-1])).astype(int).tolist())
    places = np.linspace(failures - 1, 0, len(scheme))[::-1].round().astype(int)
    weights = np.bincount(places, scheme if any(scheme) else places == failures - 1, failures)
    return tuple(apportion(weights / weights.sum(), removed))


def with_scheme(group: Group, scheme: tuple[int, ...]) -> Group:
    """With these removals, and the units that they account for."""
    watch = replace(group.watch, removals=scheme, chance=0.0)
    units = (len(scheme) + sum(scheme)) * watch.set_size
    group = group._replace(units=units, watch=watch, chooses_removals=False)
    if not group.in_order() or watch.least_failures >= len(scheme):
        raise InputError(
            f"removals: they end the test at failure {len(scheme)}, and group {group.name} waits "
            "for that failure, or a later one, before its end."
        )
    return group
