"""Simulate tests.

The cumulative hazards at which n units fail are the order statistics of n standard exponentials,
whose gaps are independent (Renyi, 1953). So the failures come in order, and nothing is sorted.
"""

import math
from typing import Any, NamedTuple

from altkit_lanes.jit import entry, inner

from .layout import call, pointer


class Groups(NamedTuple):
    """Groups of units. Group g has the levels first[g] to first[g + 1], and those rows of `row`."""

    units: Any
    hazard: Any  # already survived on entering the test
    first: Any
    row: Any  # a row for each failure that can happen, and a last one for the survivors
    scale: Any  # by level, as are the two ends
    until_time: Any
    until_failures: Any


@inner
def _run_steps(groups: Any, g: int, exposure: Any, time: Any, start: Any, failures: Any) -> int:
    """Turn exposures into times until the last step ends. Return the row after the last failure."""
    base, room = groups.row[g], groups.row[g + 1] - 1
    row, now, used = base, 0.0, 0.0
    for level in range(groups.first[g], groups.first[g + 1]):
        scale, end = groups.scale[level], max(groups.until_time[level], now)
        last = min(base + groups.until_failures[level], room)
        start[level], before = now, row
        while row < last and now + (exposure[row] - used) * scale <= end:
            time[row] = now + (exposure[row] - used) * scale
            row += 1
        failures[level] = row - before
        if row - base >= groups.until_failures[level]:
            end = max(time[row - 1], now)
        used += (end - now) / scale
        now = end
    time[room] = now if now < math.inf else 0.0
    return row


@entry
def sample(
    groups: Any,
    quantile: int,
    draws: Any,
    columns: Any,
    time: Any,
    count: Any,
    start: Any,
    failures: Any,
) -> None:
    """Fill each replicate's rows. `draws` holds its exponential gaps, and is used up.

    `columns` has a place for the hazards, and then the shapes, by row.
    """
    rows = time.shape[1]
    for index in range(len(time)):
        for g in range(len(groups.units)):
            hazard, left = groups.hazard[g], float(groups.units[g])
            for row in range(groups.row[g], groups.row[g + 1] - 1):
                hazard += draws[index, row] / left
                columns[0, row] = hazard
                left -= 1.0
        call(quantile, (pointer(columns, 0), rows, rows, pointer(draws, index * rows)))
        for g in range(len(groups.units)):
            stop = _run_steps(groups, g, draws[index], time[index], start[index], failures[index])
            last = groups.row[g + 1] - 1
            for row in range(groups.row[g], stop):
                count[index, row] = 1.0
            for row in range(stop, last):
                time[index, row] = count[index, row] = 0.0
            count[index, last] = groups.units[g] - (stop - groups.row[g])
