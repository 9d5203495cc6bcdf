"""Rewrite steps that multiply the hazard as constant stress.

Such a step leaves no trace on the next. So a unit that outlives a step is a survivor of it, and a
late entry to the next one.
"""

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Flags, Floats, Ints
from altkit._engine.layout import Histories, Rows

from .histories import by_level, last_seen, level_at


def straddling(rows: Rows, histories: Histories) -> Flags:
    """The failures between two inspections that have a change of stress between them."""
    if rows.upper is None:
        return np.zeros((1, 1), bool)
    return rows.time < _at(histories.start, _level(rows, histories, rows.upper))


def restarted(rows: Rows, histories: Histories) -> tuple[Rows, Histories]:
    """The rows as they end, then the units that outlive each level, then those that joined it.

    A row that is `straddling` cannot be so written, and the engine refuses it.
    """
    _, start, design = histories
    levels = start.shape[1]
    level = _level(rows, histories, last_seen(rows))
    entry = 0.0 if rows.entry is None else rows.entry
    count = np.broadcast_to(1.0 if rows.count is None else rows.count, level.shape)
    end = np.column_stack([start[:, 1:], np.zeros(len(start))])
    joined = _level(rows, histories, np.broadcast_to(entry, level.shape))
    late = (entry > 0) & (joined < level)

    joining, ending = (by_level(where, count, levels) for where in (joined + late, level))
    outlive = np.cumsum(joining - ending, axis=1)
    status = 1.0 if rows.status is None else rows.status
    own = level if rows.history is None else np.where(rows.history < 0, -1, level)
    upper = last_seen(rows)
    parts: list[tuple[ArrayLike, ...]] = [
        (rows.time, status, upper, count, np.maximum(entry, _at(start, level)), own),
        (end, 0.0, end, outlive, start, np.arange(levels)),
    ]
    if rows.entry is not None:
        left = _at(end, joined)
        parts.append((left, 0.0, left, count * late, entry, joined))
    whole = Rows(*map(np.hstack, zip(*(np.broadcast_arrays(*p) for p in parts), strict=True)))
    constant = Histories(np.arange(levels + 1), np.zeros((1, levels)), design)
    return whole._replace(upper=None if rows.upper is None else whole.upper), constant


def _level(rows: Rows, histories: Histories, time: Floats) -> Ints:
    history = np.zeros((1, 1), int) if rows.history is None else np.maximum(rows.history, 0)
    sets = max(len(column) for column in (*rows, histories.start) if column is not None)
    time = np.broadcast_to(time, (sets, time.shape[1]))
    return level_at(histories.first, histories.start, history, time)


def _at(values: Floats, level: Ints) -> Floats:
    return np.take_along_axis(values, level, axis=1)
