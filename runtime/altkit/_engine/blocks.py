"""Sort one data set into blocks that share a level and a kind of observation."""

import math
from typing import Any, NamedTuple, TypeVar

from altkit._arrays import Codes, Floats, Ints
from altkit_lanes.functions import log
from altkit_lanes.jit import inlined, inner, pasted
from altkit_lanes.linking import linked
from altkit_lanes.memory import pointer, prefetch
from altkit_lanes.records import Record
from altkit_lanes.vector import (
    WIDTH,
    Lanes,
    any_of,
    first_of,
    floor,
    load,
    save,
    smaller,
    splat,
    total,
    where,
)

# The kinds of row, in the order of a level's spans.
FAILED, RUNNING, BEFORE_FIRST, BETWEEN = range(4)

# The columns of a level's tally. ROWS counts those of exact failures and survivors.
# From UNITS on they count a whole history, at its first level.
# SUM and SQUARES are of the failures' log times. EARLY counts the survivors that left before their
# mean, and STOPPED those of the last row.
REACHED, MAY_FAIL, ROWS, UNITS, FAILURES, SUM, SQUARES, EARLY, STOPPED, TALLIES = range(10)

Column = TypeVar("Column", Floats, Codes)


class Data(NamedTuple):
    """`Rows` and `Histories`, as the loop takes them: an absent column has no rows."""

    time: Floats
    status: Floats
    upper: Floats
    units: Floats
    entry: Floats
    history: Codes
    start: Floats
    design: Floats


class Totals(Record):
    units: float
    failures: float


class Blocks(NamedTuple):
    """One data set, sorted by level and kind."""

    first: Ints  # each history's first level, and then the number of levels
    start: Floats
    design: Floats  # centred and scaled
    spans: Ints  # (first, stop) for each level and kind, and then for the rows that are not used
    tally: Floats
    # Time in the step (or log upper end), log time (or log lower end), and count. In a later step
    # the kernel may write over the log times.
    rows: Floats
    keys: Codes
    exposure: Floats  # at each step's start, with derivatives; the step's rate is at [0, 1]
    totals: Totals


@pasted
def own(array: Any, index: int) -> Any:
    """A data set's part of an array, or the part that all share."""
    return array[smaller(index, len(array) - 1)]


@inlined
def level_at(start: Floats, low: int, high: int, time: float) -> int:
    """The step that holds a time. A failure at the moment of a change belongs to the old step."""
    size = high - low
    while size > 1:
        half = size >> 1
        low += half * (start[low + half] < time)
        size -= half
    return low


@inlined
def columns_of(blocks: Blocks) -> tuple[Floats, Floats, Floats]:
    rows, length = blocks.rows, blocks.rows.shape[1]
    return pointer(rows, 0), pointer(rows, length), pointer(rows, 2 * length)


@inlined
def _column(column: Column, index: int) -> Column:
    return pointer(column, smaller(index, len(column) - 1) * column.shape[1])


@inlined
def is_valid(time: Lanes, end: Lanes, entry: Lanes, failed: Lanes, units: Lanes) -> Lanes:
    sound = (entry >= 0.0) & (time >= entry) & (end >= time) & (end < math.inf)
    sound &= (failed == 0.0) | ((failed == 1.0) & (end > entry))
    return sound & (units > 0.0) & (units < math.inf) & (units == floor(units))


@inner
def _first_faulty(rows: Data, index: int) -> int:
    """The first row that is not valid, or -1."""
    length = rows.time.shape[1]
    for i in range(0, length, WIDTH):
        time = end = load(_column(rows.time, index), i, length, 1.0)
        failed = units = splat(1.0)
        entry = splat(0.0)
        if rows.status.shape[1]:
            failed = load(_column(rows.status, index), i, length, 1.0)
        if rows.units.shape[1]:
            units = load(_column(rows.units, index), i, length, 1.0)
        if rows.upper.shape[1]:
            end = load(_column(rows.upper, index), i, length, 1.0)
        if rows.entry.shape[1]:
            entry = load(_column(rows.entry, index), i, length, 0.0)
        faulty = ~is_valid(time, end, entry, failed, units) & (units != 0.0)
        if any_of(faulty):
            return i + first_of(faulty)
        prefetch(_column(rows.time, index + 1), i)
    return -1


@inner
def _classify(rows: Data, index: int, blocks: Blocks) -> int:
    """Give each row the key of its span, and size the spans. Return a row with no history, or -1.

    Whether a unit failed is a coin toss to the processor, so nothing here branches on it.
    """
    time, status = _column(rows.time, index), _column(rows.status, index)
    count, history = _column(rows.units, index), _column(rows.history, index)
    first, start = pointer(blocks.first, 0), pointer(blocks.start, 0)
    keys, spans, unused = pointer(blocks.keys, 0), pointer(blocks.spans, 0), len(blocks.spans) - 1
    has_status, has_count = rows.status.shape[1] > 0, rows.units.shape[1] > 0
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


@linked
def _classify_rarer(rows: Data, index: int, blocks: Blocks) -> None:
    """Move inspected rows to their own spans, and make room for late entries."""
    first, start, spans, tally = blocks.first, pointer(blocks.start, 0), blocks.spans, blocks.tally
    time, status = _column(rows.time, index), _column(rows.status, index)
    count, history = _column(rows.units, index), _column(rows.history, index)
    upper, entry = _column(rows.upper, index), _column(rows.entry, index)
    for i in range(rows.time.shape[1]):
        units = count[i] if rows.units.shape[1] else 1.0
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
def _scatter(rows: Data, index: int, blocks: Blocks) -> None:
    """Put each row in its span: a counting sort."""
    keys, spans, (ends, times, counts) = (
        pointer(blocks.keys, 0),
        pointer(blocks.spans, 0),
        columns_of(blocks),
    )
    time, upper = _column(rows.time, index), _column(rows.upper, index)
    count, has_count = _column(rows.units, index), rows.units.shape[1] > 0
    at = 0
    for key in range(len(blocks.spans)):
        size = spans[2 * key + 1]
        spans[2 * key] = spans[2 * key + 1] = at
        at += size
    for i in range(rows.time.shape[1]):
        cursor = 2 * keys[i] + 1
        at = spans[cursor]
        spans[cursor] = at + 1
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
def _merge_ties(
    ends: Floats, times: Floats, counts: Floats, first: int, stop: int, inspected: bool
) -> int:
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
def _finish_level(blocks: Blocks, head: int, level: int) -> None:
    """Put one level's times on the log scale, and tally its units and their log times."""
    tally, (ends, times, counts) = blocks.tally, columns_of(blocks)
    for kind in range(4):
        first, stop = blocks.spans[4 * level + kind, 0], blocks.spans[4 * level + kind, 1]
        if first == stop:
            continue
        if kind != FAILED:
            stop = _merge_ties(ends, times, counts, first, stop, kind != RUNNING)
            blocks.spans[4 * level + kind, 1] = stop
        units = sums = squares = early = splat(0.0)
        mean = tally[head, SUM] / tally[head, FAILURES]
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
            early += where((count > 0.0) & (y < mean), count, 0.0)
            sums += count * y
            squares += count * y * y
        found = total(units)
        tally[head, UNITS] += found
        if kind <= RUNNING:
            tally[level, REACHED] += found
            tally[level, ROWS] += stop - first
        if kind == FAILED:
            tally[level, MAY_FAIL] += found
        if kind != RUNNING:
            tally[head, FAILURES] += found
            tally[head, SUM] += total(sums)
            tally[head, SQUARES] += total(squares)
        elif level == head:
            tally[head, EARLY], tally[head, STOPPED] = total(early), counts[stop - 1]


@inner
def arrange(rows: Data, index: int, blocks: Blocks) -> int:
    """Fill `blocks` but for its design. Return the first row that is not valid, or -1."""
    first, tally, start, totals = blocks.first, blocks.tally, own(rows.start, index), blocks.totals
    for level in range(len(start)):
        blocks.start[level] = start[level]
        for column in range(TALLIES):
            tally[level, column] = 0.0
    faulty = _first_faulty(rows, index)
    if faulty < 0:
        faulty = _classify(rows, index, blocks)
    if faulty >= 0:
        return faulty
    if rows.upper.shape[1] + rows.entry.shape[1]:
        _classify_rarer(rows, index, blocks)
    _scatter(rows, index, blocks)
    totals.units = totals.failures = 0.0
    for h in range(len(first) - 1):
        reached = 0.0
        for level in range(first[h + 1] - 1, first[h] - 1, -1):
            _finish_level(blocks, first[h], level)
            reached += tally[level, REACHED]
            tally[level, REACHED] = reached
        totals.units += tally[first[h], UNITS]
        totals.failures += tally[first[h], FAILURES]
    return -1
