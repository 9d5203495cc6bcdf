"""Stresses that lie halfway between their neighbours, on their relation's scale."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from altkit._arrays import Numbers
from altkit._errors import InputError
from altkit._models.structure import Structure

from .groups import Group, Place

_Slot = tuple[int, Place]  # a group's number, and a place in it


class Midway(NamedTuple):
    """Several in a row are evenly spaced: each is then halfway between its neighbours."""

    slot: _Slot
    before: _Slot
    after: _Slot
    share: float
    scale: Callable[[Numbers], Numbers]


def midways(groups: Sequence[Group], structures: Sequence[Structure]) -> list[Midway]:
    """Neighbours are the same step of other groups; in a study of one group, its other steps."""
    found = []
    for g, group in enumerate(groups):
        for place in group.midway:
            if len(groups) == 1:
                row = [(0, place._replace(number=j)) for j in range(len(group.steps))]
            else:
                row = [
                    (k, place) for k, each in enumerate(groups) if place.number < len(each.steps)
                ]
            here = row.index((g, place))
            known = [i for i, (k, each) in enumerate(row) if each not in groups[k].midway]
            low = max((i for i in known if i < here), default=None)
            high = min((i for i in known if i > here), default=None)
            where = f"group[{g + 1}].steps[{place.number + 1}].{place.stress}"
            if low is None or high is None:
                raise InputError(f"{where} is midway, so it needs a group before it and one after.")
            if any(
                place.stress in groups[k].steps[at.number].rates for k, at in (row[low], row[high])
            ):
                raise InputError(f"{where} is midway, and its neighbour is a ramp. Give a number.")
            share, scale = (here - low) / (high - low), _scale(place.stress, structures)
            found.append(Midway(row[here], row[low], row[high], share, scale))
    return found


def _scale(stress: str, structures: Sequence[Structure]) -> Callable[[Numbers], Numbers]:
    factors = (pair for each in structures for column in each.columns for pair in column.factors)
    return next(g for name, g in factors if name == stress)


def placed(groups: Sequence[Group], rules: Sequence[Midway]) -> list[Group]:
    found = list(groups)
    for (g, place), before, after, share, scale in rules:
        low, high = (groups[k].value(each) for k, each in (before, after))
        found[g] = found[g].with_value(place, _between(low, high, share, scale))
    return found


def _between(low: float, high: float, share: float, scale: Callable[[Numbers], Numbers]) -> float:
    from scipy.optimize import brentq

    first, last = float(scale(low)), float(scale(high))
    wanted = first + share * (last - first)
    if not np.isfinite(wanted) or not min(first, last) < wanted < max(first, last):
        return low + share * (high - low)
    return float(brentq(lambda x: scale(x) - wanted, low, high, xtol=1e-300, disp=False))
