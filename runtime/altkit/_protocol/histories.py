"""Give each row its history, and each history its levels, under constant stress or a switch."""

from collections.abc import Mapping
from math import inf

import numpy as np

from altkit._arrays import Codes, Floats, Ints, Numbers
from altkit._engine.grouping import distinct
from altkit._engine.layout import Histories, Rows
from altkit._io.records import Factor, LifeData
from altkit._models.design import Levels
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure

from .changes import Changes

Stresses = dict[str, Floats]  # a factor is coded
BEFORE_AND_AFTER: Stresses = {ACCELERATED: np.array([0.0, 1.0])}


def label_order(label: str) -> tuple[float, str]:
    try:
        return float(label), label
    except ValueError:
        return inf, label


def coded(factors: Mapping[str, Factor], names: tuple[str, ...]) -> tuple[Levels, Stresses]:
    """The labels in use, sorted so that row order cannot change the baseline, and rows' codes."""
    levels, codes = [], {}
    for name in names:
        factor = factors[name]
        used = sorted(np.unique(factor.codes), key=lambda code: label_order(factor.labels[code]))
        rank = np.zeros(len(factor.labels))
        rank[used] = np.arange(len(used))
        levels.append((name, tuple(factor.labels[code] for code in used)))
        codes[name] = rank[factor.codes]
    return tuple(levels), codes


def constant(structure: Structure, stress: Stresses) -> tuple[Codes | None, Histories, Stresses]:
    """Each row's history, the histories, and each level's stresses, from 2-D stress columns.

    A row whose stress is out of its domain has the history -1.
    """
    if not stress:
        return None, Histories(np.arange(2), np.zeros((1, 1)), structure.design({}, (1, 1))), {}
    codes, firsts = distinct(list(stress.values()))
    levels = {
        name: column.take(firsts) if len(column) == 1 else np.take_along_axis(column, firsts, 1)
        for name, column in stress.items()
    }
    design, count = structure.design(levels, firsts.shape), firsts.shape[1]
    if np.count_nonzero(np.isfinite(design)) < design.size:
        codes[np.take_along_axis(~np.isfinite(design).all(axis=2), codes, 1)] = -1
    return codes, Histories(np.arange(count + 1), np.zeros((1, count)), design), levels


def switched(structure: Structure, start: Floats) -> Histories:
    """A PALT's two steps."""
    structure.require_changing_stress()
    return Histories(np.array([0, 2]), start, structure.design(BEFORE_AND_AFTER, (1, 2)))


def switch_starts(rows: Rows, changes: Changes) -> Floats:
    """When a PALT's steps start. Where the switching failure never came, the second never does."""
    times = changes.switches
    if changes.switch_after is not None:
        times = _failure_number(rows, times[:, None])
    return np.column_stack([np.zeros(len(times)), times])


def _failure_number(rows: Rows, number: Floats) -> Floats:
    """The time of each data set's failure of this number, or infinity."""
    time, units = rows.time, failures_in(rows)
    if not _in_order(time):
        order = np.argsort(time, axis=1)
        time, units = np.take_along_axis(time, order, 1), np.take_along_axis(units, order, 1)
    reached = np.cumsum(units, axis=1) >= number
    found = np.take_along_axis(time, reached.argmax(axis=1)[:, None], 1)[:, 0]
    return np.where(reached[:, -1], found, inf)


def _in_order(time: Floats) -> bool:
    """Whether every data set's times rise. As one run they compare three times as fast."""
    flat, rising = time.ravel(), np.empty(time.shape, bool)
    np.greater_equal(flat[1:], flat[:-1], out=rising.ravel()[:-1])
    rising[:, -1] = True
    return bool(rising.all())


def level_at(first: Ints, start: Floats, history: Ints | Codes, time: Floats) -> Ints:
    """The level that a history is in at a time. `start` and `time` are by data set."""
    level, size = first[history] + np.zeros(time.shape, np.int64), np.diff(first)[history]
    for _ in range(int(np.diff(first).max() - 1).bit_length()):
        half = size // 2
        level += half * (np.take_along_axis(start, level + half, axis=1) < time)
        size = size - half
    return level


def by_level(level: Ints, weights: Numbers, levels: int) -> Floats:
    """Each data set's sums of its rows' weights, by level."""
    keys = np.arange(len(level))[:, None] * levels + level
    sums = np.bincount(
        keys.ravel(), np.broadcast_to(weights, keys.shape).ravel(), len(keys) * levels
    )
    return sums.reshape(-1, levels).astype(float, copy=False)


def last_seen(rows: Rows) -> Floats:
    """The last time at which each row's units may have been running."""
    return rows.time if rows.upper is None else rows.upper


def failures_in(rows: Rows) -> Floats:
    """How many units of each row failed."""
    failed = np.ones_like(rows.time[:1]) if rows.status is None else 1.0 * (rows.status == 1)
    return failed if rows.count is None else failed * rows.count


def rows_of(data: LifeData, history: Codes | None = None) -> Rows:
    given = data.upper, data.count, data.entry
    upper, count, entry = [column if column is None else column[None] for column in given]
    return Rows(data.time[None], data.failed[None], upper, count, entry, history)


def part_of(rows: Rows, chosen: Ints | slice) -> Rows:
    """Some of the data sets."""
    return Rows._make(c if c is None or len(c) == 1 else c[chosen] for c in rows)
