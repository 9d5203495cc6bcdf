"""Sort one data set into blocks that share a level and a kind of observation."""

import math
import sys
from typing import Any

from numba import njit

from altkit_lanes.functions import log
from altkit_lanes.jit import inlined, inner
from altkit_lanes.vector import WIDTH, any_of, first_of, floor, load, save, splat, total, where

from .layout import (
    BEFORE_FIRST,
    BETWEEN,
    FAILED,
    FAILURES,
    MAY_FAIL,
    REACHED,
    RUNNING,
    SQUARES,
    STOPPED,
    SUM,
    TALLIES,
    UNITS,
    pointer,
    prefetch,
)

_ZERO_TIME = -2
_LARGEST = sys.float_info.max
_PATIENCE = 3  # data sets on end that sort otherwise than the one before, until no more is tried


@njit(inline="always")  # a function without reference counts cannot return a view
def own(array: Any, index: int) -> Any:
    """A data set's part of an array, or the part that all share."""
    return array[min(index, len(array) - 1)]


@inlined
def level_at(start: Any, low: int, high: int, time: float) -> int:
    """The step that holds a time. A failure at the moment of a change belongs to the old step."""
    size = high - low
    while size > 1:
        half = size >> 1
        low += half * (start[low + half] < time)
        size -= half
    return low


@inlined
def columns_of(blocks: Any) -> tuple[Any, Any, Any]:
    rows, length = blocks.rows, blocks.rows.shape[1]
    return pointer(rows, 0), pointer(rows, length), pointer(rows, 2 * length)


@inlined
def _column(column: Any, index: int) -> Any:
    return pointer(column, min(index, len(column) - 1) * column.shape[1])


@inner
def _first_faulty(rows: Any, index: int) -> int:
    """The first row that is not valid, or -1; or, if all are and a time is 0, `_ZERO_TIME`."""
    length, verdict = rows.time.shape[1], -1
    for i in range(0, length, WIDTH):
        time = end = load(_column(rows.time, index), i, length, 1.0)
        failed = units = splat(1.0)
        entry = splat(0.0)
        if rows.status.shape[1]:
            failed = load(_column(rows.status, index), i, length, 1.0)
        if rows.count.shape[1]:
            units = load(_column(rows.count, index), i, length, 1.0)
        if rows.upper.shape[1]:
            end = load(_column(rows.upper, index), i, length, 1.0)
        if rows.entry.shape[1]:
            entry = load(_column(rows.entry, index), i, length, 0.0)
        sound = (entry >= 0.0) & (time >= entry) & (end >= time) & (end < math.inf)
        sound &= (failed == 0.0) | ((failed == 1.0) & (end > entry))
        sound &= (units > 0.0) & (units < math.inf) & (units == floor(units))
        if any_of(~(sound | (units == 0.0))):
            return i + first_of(~(sound | (units == 0.0)))
        prefetch(_column(rows.time, index + 1), i)
        if any_of(time == 0.0):
            verdict = _ZERO_TIME
    return verdict


@inner
def _classify(rows: Any, index: int, blocks: Any) -> int:
    """Give each row the key of its span, and size the spans. Return a row with no history, or -1.

    Whether a unit failed is a coin toss to the processor, so nothing here branches on it.
    """
    time, status = _column(rows.time, index), _column(rows.status, index)
    count, history = _column(rows.count, index), _column(rows.history, index)
    first, start = pointer(blocks.first, 0), pointer(blocks.start, 0)
    keys, spans, unused = pointer(blocks.keys, 0), pointer(blocks.spans, 0), len(blocks.spans) - 1
    has_status, has_count = rows.status.shape[1] > 0, rows.count.shape[1] > 0
    has_history = rows.history.shape[1] > 0
    for key in range(unused + 1):
        spans[2 * key + 1] = 0
    for i in range(rows.time.shape[1]):
        h = history[i] if has_history else 0
        present = count[i] != 0.0 if has_count else True
        if h < 0:
            if present:
                return i
            h = 0
        key = 4 * level_at(start, first[h], first[h + 1], time[i])
        key += (status[i] == 0.0) if has_status else False
        # A unit still running at time zero tells nothing.
        key += (unused - key) * (not (present & (time[i] > 0.0)))
        keys[i] = key
        spans[2 * key + 1] += 1
    return -1


@inner
def _classify_rarer(rows: Any, index: int, blocks: Any) -> None:
    """Move inspected rows to their own spans, and make room for late entries."""
    first, start, spans, tally = blocks.first, pointer(blocks.start, 0), blocks.spans, blocks.tally
    time, status = _column(rows.time, index), _column(rows.status, index)
    count, history = _column(rows.count, index), _column(rows.history, index)
    upper, entry = _column(rows.upper, index), _column(rows.entry, index)
    for i in range(rows.time.shape[1]):
        units = count[i] if rows.count.shape[1] else 1.0
        if units == 0.0:
            continue
        h = history[i] if rows.history.shape[1] else 0
        low, high = first[h], first[h + 1]
        if rows.entry.shape[1] and entry[i] > 0.0:
            spans[4 * level_at(start, low, high, entry[i]) + RUNNING, 1] += 1
        if rows.upper.shape[1] and upper[i] > time[i] and status[i] == 1.0:
            spans[blocks.keys[i], 1] -= 1
            blocks.keys[i] = key = 4 * low + (BETWEEN if time[i] > 0.0 else BEFORE_FIRST)
            spans[key, 1] += 1
            level = level_at(start, low, high, upper[i])
            tally[level, REACHED] += units
            tally[level, MAY_FAIL] += units
            while level > low and start[level] > time[i]:
                level -= 1
                tally[level, MAY_FAIL] += units


@inner
def _scatter(rows: Any, index: int, blocks: Any) -> None:
    """Put each row in its span, and leave its place as its key."""
    keys, spans, (ends, times, counts) = (
        pointer(blocks.keys, 0),
        pointer(blocks.spans, 0),
        columns_of(blocks),
    )
    time, upper = _column(rows.time, index), _column(rows.upper, index)
    count, has_count = _column(rows.count, index), rows.count.shape[1] > 0
    at = 0
    for key in range(len(blocks.spans)):
        size = spans[2 * key + 1]
        spans[2 * key] = spans[2 * key + 1] = at
        at += size
    for i in range(rows.time.shape[1]):
        cursor = 2 * keys[i] + 1
        at = spans[cursor]
        spans[cursor], keys[i] = at + 1, at
        times[at], counts[at] = time[i], count[i] if has_count else 1.0
        if rows.upper.shape[1]:
            ends[at] = upper[i]

    # Left truncation divides by the survival to entry: a survivor of negative weight.
    entry, history, first = _column(rows.entry, index), _column(rows.history, index), blocks.first
    for i in range(rows.entry.shape[1]):
        units, h = count[i] if has_count else 1.0, history[i] if rows.history.shape[1] else 0
        if units != 0.0 and entry[i] > 0.0:
            level = level_at(pointer(blocks.start, 0), first[h], first[h + 1], entry[i])
            cursor = 2 * (4 * level + RUNNING) + 1
            times[spans[cursor]], counts[spans[cursor]] = entry[i], -units
            spans[cursor] += 1


@inlined
def _merge_ties(ends: Any, times: Any, counts: Any, first: int, stop: int, inspected: bool) -> int:
    """Collapse neighbours that are alike into one row. Return the new stop."""
    last, count = first, counts[first]
    for i in range(first + 1, stop):
        if times[i] == times[last] and not (inspected and ends[i] != ends[last]):
            count += counts[i]
        else:
            counts[last], count = count, counts[i]
            last += 1
            ends[last], times[last] = ends[i], times[i]
    counts[last] = count
    return last + 1


@inner
def _finish_level(blocks: Any, head: int, level: int) -> None:
    """Put one level's times on the log scale, and tally its units and their log times."""
    tally, (ends, times, counts) = blocks.tally, columns_of(blocks)
    for kind in range(4):
        first, stop = blocks.spans[4 * level + kind, 0], blocks.spans[4 * level + kind, 1]
        if first == stop:
            continue
        if kind != FAILED:
            stop = _merge_ties(ends, times, counts, first, stop, kind != RUNNING)
            blocks.spans[4 * level + kind, 1] = stop
        units = sums = squares = splat(0.0)
        for i in range(first, stop, WIDTH):
            time, count = load(times, i, stop, 1.0), load(counts, i, stop, 0.0)
            y, end = log(time), time - blocks.start[level]
            save(times, i, stop, y)
            if kind >= BEFORE_FIRST:
                end = log(load(ends, i, stop, 1.0))
                width = where(y > end - 2.0, end - y, 2.0)
                y = end - 0.5 * width
                squares += count * width * width * (1.0 / 12.0)
            save(ends, i, stop, end)
            units += where(count > 0.0, count, 0.0)
            sums += count * y
            squares += count * y * y
        found = total(units)
        tally[head, UNITS] += found
        if kind <= RUNNING:
            tally[level, REACHED] += found
        if kind == FAILED:
            tally[level, MAY_FAIL] += found
        if kind != RUNNING:
            tally[head, FAILURES] += found
            tally[head, SUM] += total(sums)
            tally[head, SQUARES] += total(squares)
        elif stop == first + 1 and level == head:
            tally[head, STOPPED] = counts[first]


@inner
def _sort(rows: Any, index: int, blocks: Any, work: Any) -> int:
    """A counting sort. Return the first row that is not valid, or -1."""
    work.places_hold = False
    verdict = _first_faulty(rows, index)
    faulty = verdict if verdict >= 0 else _classify(rows, index, blocks)
    if faulty >= 0:
        return faulty
    rare = rows.upper.shape[1] + rows.entry.shape[1] > 0
    if rare:
        _classify_rarer(rows, index, blocks)
    _scatter(rows, index, blocks)
    shared = len(rows.status) == len(rows.count) == len(rows.history) == 1
    work.places_hold = shared and verdict != _ZERO_TIME and not rare and work.misfits < _PATIENCE
    return -1


@inner
def _refill(rows: Any, index: int, blocks: Any) -> bool:
    """Put the rows where the last data set's went. False if a time is then outside its step."""
    time, count, sound = _column(rows.time, index), _column(rows.count, index), True
    places, (_, times, counts) = pointer(blocks.keys, 0), columns_of(blocks)
    for i in range(0, rows.time.shape[1], WIDTH):
        prefetch(_column(rows.time, index + 1), i)
    for i in range(rows.time.shape[1]):
        times[places[i]], counts[places[i]] = time[i], count[i] if rows.count.shape[1] else 1.0
    first, start, spans = blocks.first, pointer(blocks.start, 0), pointer(blocks.spans, 0)
    for key in range(len(blocks.spans) - 1):
        spans[2 * key + 1] = spans[2 * key + 2]
    for h in range(len(first) - 1):
        for level in range(first[h], first[h + 1]):
            end = min(start[level + 1], _LARGEST) if level + 1 < first[h + 1] else _LARGEST
            stop = spans[8 * level + 8]
            for i in range(spans[8 * level], stop, WIDTH):
                some = load(times, i, stop, end)
                sound &= not any_of(~((some > start[level]) & (end >= some)))
    return sound


@inner
def arrange(rows: Any, histories: Any, index: int, blocks: Any, work: Any) -> int:
    """Fill `blocks` but for its design. Return the first row that is not valid, or -1."""
    first, tally, start = blocks.first, blocks.tally, own(histories.start, index)
    for level in range(len(start)):
        blocks.start[level] = start[level]
        for column in range(TALLIES):
            tally[level, column] = 0.0
    if work.places_hold and _refill(rows, index, blocks):
        work.misfits = 0
    else:
        work.misfits += work.places_hold
        faulty = _sort(rows, index, blocks, work)
        if faulty >= 0:
            return faulty
    work.units = work.failures = 0.0
    for h in range(len(first) - 1):
        reached = 0.0
        for level in range(first[h + 1] - 1, first[h] - 1, -1):
            _finish_level(blocks, first[h], level)
            reached += tally[level, REACHED]
            tally[level, REACHED] = reached
        work.units += tally[first[h], UNITS]
        work.failures += tally[first[h], FAILURES]
    return -1
