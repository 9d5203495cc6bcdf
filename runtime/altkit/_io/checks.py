"""Range checks that cost little on 40 rows and need no temporary array on millions."""

from math import inf

import numpy as np

from altkit._arrays import Floats
from altkit._io.table import Array, Table

from . import limits

_SLICE = 2**14


def extent(values: Array) -> tuple[float, float]:
    """The least and the greatest value; both are NaN if any value is."""
    if len(values) <= _SLICE:
        # A fraction of the overhead of min and max, but copies an array that is a strided view.
        return values.item(values.argmin()), values.item(values.argmax())
    return values.min(), values.max()


def check_finite(table: Table, index: int, values: Floats) -> float:
    """Returns the least value."""
    least, greatest = extent(values)
    if not -inf < least <= greatest < inf:
        table.refuse(np.isnan(values), index, "is where a number is needed. Fill it in.")
        table.refuse(np.isinf(values), index, "is infinite. Give a finite number.")
    return least


def check_times(table: Table, index: int, times: Floats) -> float:
    """Returns the least time."""
    least = check_finite(table, index, times)
    if least < 0:
        table.refuse(times < 0, index, "is negative. Times count from the start of the test.")
    return least


def check_counts(table: Table, index: int, counts: Floats) -> None:
    least, greatest = extent(counts)
    if not (least >= 0 and greatest <= limits.MAX_COUNT and _all_whole(counts)):
        check_finite(table, index, counts)
        table.refuse(
            (counts < 0) | (counts > limits.MAX_COUNT) | (counts != np.floor(counts)),
            index,
            f"is not a count. Give a whole number of units, from 0 to {limits.MAX_COUNT:.0e}.",
        )
    if greatest == 0:
        raise table.error(0, index, "is the count in every row, so there are no units.")


def _all_whole(values: Floats) -> bool:
    for start in range(0, len(values), _SLICE):
        part = values[start : start + _SLICE]
        if np.count_nonzero(np.floor(part) != part):
            return False
    return True
