"""Sort one data set into blocks that share a level and a kind of observation."""

import math
from typing import Any

from numba import njit

from altkit_kernels.functions import log
from altkit_kernels.jit import inlined, inner
from altkit_kernels.lanes import WIDTH, load, save, splat, total, where

from .layout import (
    BEFORE_FIRST,
    BETWEEN,
    FAILED,
    FAILURES,
    MAY_FAIL,
    REACHED,
    RUNNING,
    SQUARES,
    SUM,
    UNITS,
    pointer,
)


@njit(inline="always")  # a function without reference counts cannot return a view
def own(array: Any, index: int) -> Any:
    """A data set's part of an array, or the part that all share."""
    return array[min(index, len(array) - 1)]


@inlined
def level_at(start: Any, low: int, high: int, time: float) -> int:
    """The step that holds a time. A failure at the moment of a change belongs to the old step."""
    while high - low > 1:
        middle = (low + high) >> 1
        if start[middle] < time:
            low = middle
        else:
            high = middle
    return low


@inlined
def _place(blocks: Any, key: int, first: float, second: float, count: float) -> None:
    """Append a row to its span. Censored rows are mostly tied, and then merge."""
    spans, rows = blocks.spans, blocks.rows
    at = spans[key, 1]
    if at > spans[key, 0] and rows[1, at - 1] == second and rows[0, at - 1] == first:
        rows[2, at - 1] += count
    else:
        rows[0, at], rows[1, at], rows[2, at] = first, second, count
        spans[key, 1] = at + 1


@inner
def _sort(rows: Any, index: int, blocks: Any) -> int:
    """A counting sort. Return the first row that is not valid, or -1."""
    time, status, upper = own(rows.time, index), own(rows.status, index), own(rows.upper, index)
    count, entry = own(rows.count, index), own(rows.entry, index)
    history = own(rows.history, index)
    first, start, spans, tally = blocks.first, blocks.start, blocks.spans, blocks.tally

    for key in range(len(spans)):
        spans[key, 1] = 0
    for i in range(len(time)):
        units, t = count[i] if len(count) else 1.0, time[i]
        failed, end = status[i] if len(status) else 1.0, upper[i] if len(upper) else t
        entered, h = entry[i] if len(entry) else 0.0, history[i] if len(history) else 0
        blocks.keys[i] = -1
        if units == 0.0:
            continue
        sound = (entered >= 0.0) & (entered <= t) & (t <= end) & (end < math.inf) & (h >= 0)
        sound &= (units > 0.0) & (units < math.inf) & (units == float(int(units)))
        if not (sound & ((failed == 0.0) | ((failed == 1.0) & (end > entered)))):
            return i
        if end == 0.0:
            continue  # a unit still running at time zero tells nothing
        low, high = first[h], first[h + 1]
        if failed == 1.0 and end > t:
            key = 4 * low + (BETWEEN if t > 0.0 else BEFORE_FIRST)
            level = level_at(start, low, high, end)
            tally[level, REACHED] += units
            tally[level, MAY_FAIL] += units
            while level > low and start[level] > t:
                level -= 1
                tally[level, MAY_FAIL] += units
        else:
            key = 4 * level_at(start, low, high, t) + (FAILED if failed == 1.0 else RUNNING)
        blocks.keys[i] = key
        spans[key, 1] += 1
        if entered > 0.0:
            spans[4 * level_at(start, low, high, entered) + RUNNING, 1] += 1

    at = 0
    for key in range(len(spans)):
        size = spans[key, 1]
        spans[key, 0] = spans[key, 1] = at
        at += size
    for i in range(len(time)):
        key = blocks.keys[i]
        if key < 0:
            continue
        units, t = count[i] if len(count) else 1.0, time[i]
        _place(blocks, key, upper[i] if key & 2 else t - start[key >> 2], t, units)
        if len(entry) and entry[i] > 0.0:
            # Left truncation divides by the survival to entry: a survivor of negative weight.
            h = history[i] if len(history) else 0
            level = level_at(start, first[h], first[h + 1], entry[i])
            _place(blocks, 4 * level + RUNNING, entry[i] - start[level], entry[i], -units)
    return -1


@inner
def _take_logs(blocks: Any, head: int, level: int) -> None:
    """Put one level's times on the log scale, and tally its units and their log times."""
    rows, tally = blocks.rows, blocks.tally
    length = rows.shape[1]
    ends, times, counts = pointer(rows, 0), pointer(rows, length), pointer(rows, 2 * length)
    for kind in range(4):
        first, stop = blocks.spans[4 * level + kind, 0], blocks.spans[4 * level + kind, 1]
        if first == stop:
            continue
        units = sums = squares = splat(0.0)
        for i in range(first, stop, WIDTH):
            y, count = log(load(times, i, stop, 1.0)), load(counts, i, stop, 0.0)
            save(times, i, stop, y)
            if kind >= BEFORE_FIRST:
                end = log(load(ends, i, stop, 1.0))
                save(ends, i, stop, end)
                width = where(y > end - 2.0, end - y, 2.0)
                y = end - 0.5 * width
                squares += count * width * width * (1.0 / 12.0)
            units += where(count > 0.0, count, 0.0)
            sums += count * y
            squares += count * y * y
        found = total(units)
        tally[head, UNITS] += found
        if kind <= RUNNING:
            tally[level, REACHED] += found + 1e-9  # a span counts even if its weights cancel
        if kind == FAILED:
            tally[level, MAY_FAIL] += found
        if kind != RUNNING:
            tally[head, FAILURES] += found
            tally[head, SUM] += total(sums)
            tally[head, SQUARES] += total(squares)


@inner
def arrange(rows: Any, histories: Any, index: int, blocks: Any, work: Any) -> int:
    """Fill `blocks` but for its design. Return the first row that is not valid, or -1."""
    first, tally, start = blocks.first, blocks.tally, own(histories.start, index)
    for level in range(len(start)):
        blocks.start[level] = start[level]
        for column in range(6):
            tally[level, column] = 0.0
    faulty = _sort(rows, index, blocks)
    if faulty >= 0:
        return faulty
    work.units = 0.0
    for h in range(len(first) - 1):
        reached = 0.0
        for level in range(first[h + 1] - 1, first[h] - 1, -1):
            _take_logs(blocks, first[h], level)
            reached += tally[level, REACHED]
            tally[level, REACHED] = reached
        work.units += tally[first[h], UNITS]
    return -1


@inner
def standardise(design: Any, family: Any, blocks: Any, work: Any) -> None:
    """Centre and scale the design, so that a step of 1 means much the same in any coefficient."""
    tally, size = blocks.tally, family.size
    for i in range(size + 1):
        centre, unit = 0.0, 1.0
        if i < size and i != family.baseline[family.owner[i]]:
            weight = variance = 0.0
            for level in range(len(tally)):
                if tally[level, REACHED] > 0.0:
                    weight += tally[level, REACHED]
                    centre += tally[level, REACHED] * design[level, i]
            centre /= weight
            for level in range(len(tally)):
                if tally[level, REACHED] > 0.0:
                    variance += tally[level, REACHED] * (design[level, i] - centre) ** 2
            scatter = math.sqrt(variance / weight)
            unit = 1.0 / (scatter if scatter > 1e-12 * abs(centre) else max(abs(centre), 1.0))
        if i < size:
            work.centre[i], work.unit[i] = centre, unit
        for level in range(len(tally)):
            blocks.design[level, i] = (design[level, i] - centre) * unit


@inner
def standardise_readout(raw: Any, family: Any, work: Any, readout: Any) -> None:
    """Copy a readout into the centred and scaled coefficients."""
    readout.kind, readout.log_time, readout.value = raw.kind, raw.log_time, raw.value
    for i in range(family.size):
        constant = raw.row[family.baseline[family.owner[i]]]
        readout.row[i] = (raw.row[i] - work.centre[i] * constant) * work.unit[i]
    readout.row[family.size] = raw.row[family.size]
