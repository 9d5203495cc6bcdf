"""Sort eight data sets into one set of blocks, each in its own lane.

A span is as long as its longest lane. The others are filled up with a row of their own that has no
weight, so a lane's sums are the same to the bit, whatever its neighbours.
"""

import math
from typing import NamedTuple

from altkit._arrays import Floats, Ints
from altkit_lanes.functions import log
from altkit_lanes.jit import inlined, inner
from altkit_lanes.linking import linked
from altkit_lanes.lockstep import gather, put, scatter
from altkit_lanes.memory import pointer, prefetch
from altkit_lanes.vector import WIDTH, Lanes, any_of, larger, smaller, splat, where

from .blocks import (
    EARLY,
    FAILED,
    FAILURES,
    MAY_FAIL,
    REACHED,
    ROWS,
    RUNNING,
    SQUARES,
    STOPPED,
    SUM,
    TALLIES,
    UNITS,
    Blocks,
    Column,
    Data,
    columns_of,
    is_valid,
)

LONGEST = 1024  # rows. A longer data set fills the lanes by itself.
# The columns of the staged rows. The units that failed, and those still running, come first.
_TIME, _HISTORY, STAGED = 2, 3, 4


class Group(NamedTuple):
    """The data sets from `first` to `first + last`. Any lanes after them repeat the last."""

    first: int
    last: int


@inlined
def group_at(first: int, sets: int) -> Group:
    return Group(first, smaller(sets - first, WIDTH) - 1)


@inner
def take(table: Floats, group: Group, place: int) -> Lanes:
    """One element of each data set's part of a table, or of the part that all share."""
    if len(table) == 1:
        return splat(pointer(table, place)[0])
    width = table.strides[0] >> 3
    return gather(pointer(table, group.first * width + place), width, group.last)


@inner
def give(table: Floats | Ints, group: Group, place: int, value: Lanes) -> None:
    width = table.strides[0] >> 3
    scatter(pointer(table, group.first * width + place), width, group.last, value)


@inlined
def _take_row(column: Column, group: Group, i: int, absent: float) -> Lanes:
    """As `take`, in a pass over the rows, during which the next group's are fetched."""
    length = column.shape[1]
    if len(column) == 1:
        return splat(pointer(column, i)[0] if length else absent)
    prefetch(pointer(column, group.first * length), WIDTH * (length + i))
    return gather(pointer(column, group.first * length + i), length, group.last)


@inner
def _stage_units(data: Data, group: Group, staged: Floats) -> None:
    """Turn all but the times into lanes. A row that is not valid gets NaN failures."""
    for i in range(data.time.shape[1]):
        failed, units = _take_row(data.status, group, i, 1.0), _take_row(data.units, group, i, 1.0)
        history, row = _take_row(data.history, group, i, 0.0), pointer(staged, STAGED * i)
        valid = is_valid(1.0, 1.0, 0.0, failed, units) & (history >= 0.0)
        row[FAILED] = where(valid, units * failed, where(units == 0.0, 0.0, math.nan))
        row[RUNNING], row[_HISTORY] = where(valid, units - units * failed, 0.0), history


@inner
def _stage_times(data: Data, group: Group, staged: Floats) -> Lanes:
    """Return whether each data set is valid, and short enough."""
    used = splat(0.0)
    for i in range(data.time.shape[1]):
        time, row = _take_row(data.time, group, i, 0.0), pointer(staged, STAGED * i)
        valid = where(time == 0.0, -row[FAILED], row[FAILED]) >= 0.0  # none fails at time zero
        valid &= (time >= 0.0) & (time < math.inf)
        used += where(row[FAILED] + row[RUNNING] != 0.0, where(valid, 1.0, math.inf), 0.0)
        row[_TIME] = time
    return used <= LONGEST


@inner
def _find_histories(data: Data, group: Group, blocks: Blocks) -> None:
    """For each history, `blocks.keys` gets the range of rows in which it occurs."""
    length, keys, history = data.time.shape[1], blocks.keys, data.history
    for h in range(len(blocks.first) - 1):
        keys[2 * h], keys[2 * h + 1] = length if history.shape[1] or h else 0, 0
    if not history.shape[1]:
        keys[1] = length
    for index in range(1 if len(history) == 1 else group.last + 1):
        for i in range(history.shape[1]):
            h = larger(history[smaller(group.first + index, len(history) - 1), i], 0)
            keys[2 * h], keys[2 * h + 1] = smaller(keys[2 * h], i), larger(keys[2 * h + 1], i + 1)


@inlined
def _inside(row: Floats, kind: int, h: int, begin: Lanes, end: Lanes) -> Lanes:
    """Whether a staged row has units of this kind and history, between two times."""
    return (row[kind] > 0.0) & (row[_HISTORY] == h) & (row[_TIME] > begin) & (row[_TIME] <= end)


@inner
def _fill_span(
    h: int, level: int, kind: int, at: int, sound: Lanes, staged: Floats, blocks: Blocks
) -> int:
    """Collect a level's rows of one kind from row `at` on, and tally them. Return the stop."""
    tally, head, (ends, times, counts) = blocks.tally, blocks.first[h], columns_of(blocks)
    begin = blocks.start[level]
    end = blocks.start[level + 1] if level + 1 < blocks.first[h + 1] else splat(math.inf)
    end = where(sound, end, 0.0)
    row, last, weight = splat(at - 1), splat(math.nan), splat(0.0)
    for i in range(blocks.keys[2 * h], blocks.keys[2 * h + 1]):
        given = pointer(staged, STAGED * i)
        time, units = given[_TIME], given[kind]
        if not any_of(units > 0.0):
            continue
        inside = _inside(given, kind, h, begin, end)
        if any_of(inside):
            untied = inside & (time != last)
            row += where(untied, 1.0, 0.0)
            weight = where(untied, units, weight + where(inside, units, 0.0))
            last = where(inside, time, last)
            put(times, larger(row, at), last)
            put(counts, larger(row, at), weight)

    # Even an empty span gets one row, so that no lane is filled up only for a neighbour's sake.
    # It has the time of a row of the other kind.
    for i in range(blocks.keys[2 * h], blocks.keys[2 * h + 1]):
        if not any_of(last != last):
            break
        given = pointer(staged, STAGED * i)
        other = (last != last) & _inside(given, RUNNING - kind, h, begin, end)
        last = where(other, given[_TIME], last)
    stop = at
    found = sums = squares = early = splat(0.0)
    mean = tally[head, SUM] / tally[head, FAILURES]
    while stop == at or any_of(row >= stop):
        time, count = where(row >= stop, times[stop], last), where(row >= stop, counts[stop], 0.0)
        y = log(where(time > 0.0, time, 1.0))
        ends[stop], times[stop], counts[stop] = time - begin, y, count
        found, sums, squares = found + count, sums + count * y, squares + count * y * y
        early += where(y < mean, count, 0.0)
        stop += 1
    blocks.spans[4 * level + kind, 0], blocks.spans[4 * level + kind, 1] = at, stop
    tally[level, ROWS] += row - (at - 1)
    tally[level, REACHED] += found
    tally[head, UNITS] += found
    if kind == FAILED:
        tally[level, MAY_FAIL] = found
        tally[head, FAILURES] += found
        tally[head, SUM] += sums
        tally[head, SQUARES] += squares
    elif level == head:
        tally[head, EARLY], tally[head, STOPPED] = early, weight
    return stop


@linked
def lay_out(data: Data, group: Group, staged: Floats, blocks: Blocks) -> bool:
    """Fill `blocks`, with the design as it is. Return the lanes whose data sets are in them."""
    first, tally, totals, width = blocks.first, blocks.tally, blocks.totals, blocks.design.shape[1]
    if len(data.status) + len(data.units) + len(data.history) > 3 or group.first == 0:
        _stage_units(data, group, staged)
    sound, at = _stage_times(data, group, staged), 0
    if len(data.history) > 1 or group.first == 0:
        _find_histories(data, group, blocks)
    for level in range(len(tally)):
        blocks.start[level] = take(data.start, group, level)
        for column in range(TALLIES):
            tally[level, column] = 0.0
    totals.units = totals.failures = 0.0
    for h in range(len(first) - 1):
        for level in range(first[h] + 1, first[h + 1]):  # no row may fall in two steps
            blocks.start[level] = larger(blocks.start[level - 1], blocks.start[level])
        reached = splat(0.0)
        for level in range(first[h + 1] - 1, first[h] - 1, -1):
            for kind in range(2):
                at = _fill_span(h, level, kind, at, sound, staged, blocks)
            reached += tally[level, REACHED]
            tally[level, REACHED] = reached
            for i in range(width):
                x = take(data.design, group, level * width + i)
                blocks.design[level, i] = where(reached > 0.0, x, 0.0)
        totals.units += tally[first[h], UNITS]
        totals.failures += tally[first[h], FAILURES]
    return sound
