"""Tables from what is already in memory: mappings of arrays, and pandas and Polars frames."""

import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from altkit._errors import InputError
from altkit._io.table import Column, Table, cells_of, check_width, is_panic

from . import limits


def frame_table(data: Any, source: str, ragged: bool = False) -> Table:
    """Only if `ragged` may the columns differ in length."""
    if isinstance(data, Mapping):
        check_width(source, len(data))
        headers, columns = tuple(map(str, data)), list(data.values())
    elif _is_a(data, "pandas", "DataFrame") or _is_a(data, "polars", "DataFrame"):
        check_width(source, data.shape[1])
        headers = tuple(map(str, data.columns))
        columns = (
            [column for _, column in data.items()] if hasattr(type(data), "items") else [*data]
        )
    else:
        raise InputError(
            f"The {source} must be a path, a pandas or Polars data frame, or a mapping of column "
            f"names to arrays, not {type(data).__name__}."
        )
    rows, first = 0, ""
    converted: dict[int, Column] = {}

    # Columns are converted when asked for, so that those not in use may hold anything.
    def column(index: int) -> Column:
        nonlocal rows, first
        values = converted.get(index, columns[index])
        plain = type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiub"
        if not plain and index not in converted:
            values = converted[index] = _column(values, f"{source}, column {headers[index]!r}")
        if not rows or ragged:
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


def _column(values: Any, place: str) -> Column:
    try:
        if _is_a(values, "polars", "Series"):
            # NumPy has no type for some of Polars' numbers, such as Int128.
            values = values.cast(float) if "128" in str(values.dtype) else values
            values = values if values.dtype.is_numeric() else values.to_list()
        array = np.asarray(values)
    except BaseException as error:
        if not (isinstance(error, Exception) or is_panic(error)):
            raise
        array = None
    if array is None or array.ndim != 1:
        raise InputError(f"{place} must be a list or a flat array, with one value for each row.")
    if _is_a(values, "numpy.ma", "MaskedArray"):
        hidden = np.ma.getmaskarray(values)
        return cells_of([None if gone else cell for cell, gone in zip(array, hidden, strict=True)])
    if array.dtype.kind in "fiub":
        return array
    if _is_a(values, "pandas", "Series"):
        return cells_of(values.astype(object).where(values.notna(), None).tolist())
    if array.dtype.kind == "S":
        return cells_of(np.char.decode(array, "utf-8", "replace").tolist())
    # NumPy turns the numbers of a mixed list into text, or into durations.
    return cells_of(values if isinstance(values, list | tuple) else list(array))
