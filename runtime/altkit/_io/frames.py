"""Tables from what is already in memory: mappings of arrays, and pandas and Polars frames."""

import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from altkit._errors import InputError
from altkit._io.table import Table

from . import limits


def frame_table(data: Any, source: str) -> Table:
    if isinstance(data, Mapping):
        headers, columns = tuple(map(str, data)), list(data.values())
    elif _is_a(data, "pandas", "DataFrame"):
        headers, columns = tuple(map(str, data.columns)), [column for _, column in data.items()]
    elif _is_a(data, "polars", "DataFrame"):
        headers, columns = tuple(data.columns), data.get_columns()
    else:
        raise InputError(
            f"The {source} must be a path, a pandas or Polars data frame, or a mapping of column "
            f"names to arrays, not {type(data).__name__}."
        )
    rows, first = 0, ""

    # Columns are converted when asked for, so that those not in use may hold anything.
    def column(index: int) -> NDArray[Any]:
        nonlocal rows, first
        values = columns[index]
        if type(values) is not np.ndarray or values.ndim != 1 or values.dtype.kind not in "fiub":
            values = columns[index] = _array(values, f"{source}, column {headers[index]!r}")
        if not rows:
            rows, first = len(values), headers[index]
            if not 0 < rows <= limits.MAX_ROWS:
                raise InputError(
                    f"{source}, column {first!r} has {rows:,} rows. "
                    f"There must be from 1 to {limits.MAX_ROWS:,}."
                )
        elif len(values) != rows:
            raise InputError(
                f"{source}: column {headers[index]!r} has {len(values):,} rows and {first!r} has "
                f"{rows:,}. Give every column one value for each row."
            )
        return values

    return Table(source, headers, column, partial(_locate, source))


def _locate(source: str, row: int) -> str:
    return f"{source}, row {row + 1} (position {row})"


def _is_a(value: object, library: str, kind: str) -> bool:
    """Whoever made the value has imported its library, so there is no need to."""
    return isinstance(value, getattr(sys.modules.get(library), kind, ()))


def _array(values: Any, place: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        array = None
    if array is None or array.ndim != 1:
        raise InputError(f"{place} must be a list or a flat array, with one value for each row.")
    if array.dtype.kind in "mM":
        raise InputError(
            f"{place} holds dates or durations. Convert them to numbers, such as hours on test."
        )
    if _is_a(values, "numpy.ma", "MaskedArray"):
        return np.array(values.tolist(), dtype=object)
    if array.dtype.kind in "fiub":
        return array
    if _is_a(values, "pandas", "Series"):
        return values.to_numpy(dtype=object, na_value=None)
    if array.dtype.kind == "S":
        return np.char.decode(array, "utf-8", "replace").astype(object)
    # NumPy turns the numbers of a mixed list into text.
    return np.array(values if isinstance(values, list | tuple) else array, dtype=object)
