"""The product of spacings (Cheng and Amin, 1983), as the likelihood of rewritten rows.

The m failures of a stress history become the m + 1 intervals between them. A tie takes the
density, and survivors keep their terms.
"""

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Floats
from altkit._engine.layout import Rows

_TIE = 1e-9  # a relative gap in which a difference of two probabilities has too few digits


def spaced(rows: Rows) -> Rows:
    """For any number of data sets. Rows that are not exact failures pass through unchanged."""
    shape = np.broadcast_shapes(*(column.shape for column in rows if column is not None))

    def whole(column: ArrayLike | None, default: Floats | float) -> Floats:
        return np.broadcast_to(np.asarray(default if column is None else column, float), shape)

    time, status, count = whole(rows.time, 0), whole(rows.status, 1), whole(rows.count, 1)
    upper, history = whole(rows.upper, time), whole(rows.history, 0)
    exact = (status == 1) & (upper == time) & (count > 0) & (time > 0)
    order = np.lexsort((time, history, ~exact))
    time, status, count, upper, history = (
        np.take_along_axis(column, order, 1) for column in (time, status, count, upper, history)
    )
    exact = np.take_along_axis(exact, order, 1)
    follows = np.zeros(shape, bool)
    follows[:, 1:] = exact[:, 1:] & (history[:, 1:] == history[:, :-1])
    before = np.where(follows, np.roll(time, 1, axis=1), 0.0)
    apart = exact & (time - before > _TIE * time)
    last = exact & ~np.roll(follows, -1, axis=1)

    def extra(failed: float, units: Floats) -> list[Floats]:
        """More rows at the failures' times, as few as the fullest data set needs."""
        kept = np.argsort(units == 0, axis=1, kind="stable")[:, : (units != 0).sum(axis=1).max()]
        columns = time, np.full(shape, failed), time, units, history
        return [np.take_along_axis(column, kept, 1) for column in columns]

    parts = zip(
        (np.where(apart, before, time), status, upper, np.where(apart, 1.0, count), history),
        extra(1.0, np.where(apart, count - 1, 0.0)),
        extra(0.0, last.astype(float)),
        strict=True,
    )
    time, status, upper, count, history = map(np.hstack, parts)
    return Rows(time, status, upper, count, None, history.astype(np.int32))
