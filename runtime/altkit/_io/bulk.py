"""Let pandas' parser read the body of a long text file.

It pads short rows and passes over blank ones without a word. So its result stands only for a
body in which every line is one full row; any other is left to the `csv` module.
"""

import csv
import io
import warnings
from typing import TYPE_CHECKING

import numpy as np

from altkit._arrays import Flags
from altkit._io.numerals import plain_numbers, shown_mark
from altkit._io.table import Cells, Column

if TYPE_CHECKING:
    import pandas as pd

LEAST_BYTES = 2**20  # below this, importing pandas takes longer than it saves
_LINES_SEEN = 400


def read_body(
    content: bytes, start: int, width: int, delimiter: str, decimal: str | None
) -> tuple[list[Column], str | None] | None:
    """The columns of the body at `start`, and the decimal mark if a number shows it."""
    end = len(content)
    while end > start and content[end - 1] in b"\r\n":
        end -= 1
    if end - start < LEAST_BYTES or not delimiter.isascii():
        return None
    sample = _sample(content, start, end, delimiter)
    if {*map(len, sample)} != {width}:
        return None
    quoted = content.find(b'"', start) >= 0
    marks = (
        {decimal}
        if decimal
        else {shown_mark(cell.strip()) for row in sample for cell in row} - {""}
    )
    shown = marks.pop() if len(marks) == 1 else None
    safe = not marks and (
        shown or (delimiter == "," and not quoted) or content.find(b".", start) < 0
    )
    mark = shown or "."
    # Measured numbers are parsed. Other cells stay text, to be read as those of a short file are.
    kinds = [
        _kind(cells, mark, bool(safe) and mark != delimiter) for cells in zip(*sample, strict=True)
    ]
    rows = _count(content, start, end, b"\n") + 1
    frame = _frame(content, start, delimiter, mark, kinds)
    if frame is None:
        return None
    columns = [_column(series) for _, series in frame.items()]
    inside = sum(_held(column, delimiter) for column in columns) if quoted else 0
    separators = _count(content, start, end, delimiter.encode()) - inside
    blank = np.ones(len(frame), np.bool_)
    for column in sorted(columns, key=lambda column: isinstance(column, Cells)):
        if blank.any():
            blank &= _empty(column)
    if len(frame) != rows or separators != rows * (width - 1) or blank.any():
        return None
    return columns, shown if "float64" in kinds else None


def _count(content: bytes, start: int, end: int, byte: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    view = np.frombuffer(content, np.uint8, end - start, start)
    return sum(
        int(np.count_nonzero(view[at : at + 2**18] == byte[0])) for at in range(0, len(view), 2**18)
    )


def _sample(content: bytes, start: int, end: int, delimiter: str) -> list[list[str]]:
    """Lines from all over the body, since it may be sorted."""
    stream, lines = io.BytesIO(content), []
    for position in range(start, end, (end - start) // _LINES_SEEN + 1):
        stream.seek(position - 1)
        stream.readline()
        lines.append(stream.readline().decode())
    try:
        return list(filter(None, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return []


def _kind(cells: tuple[str, ...], mark: str, parse: bool) -> str:
    if len(set(cells)) < len(cells) / 8:
        return "category"
    serial = any(cell[:1] == "0" and cell[1:2].isdigit() for cell in cells)
    return "float64" if parse and not serial and plain_numbers(cells, mark) else "object"


def _frame(
    content: bytes, start: int, delimiter: str, mark: str, kinds: list[str]
) -> "pd.DataFrame | None":
    import pandas as pd

    # Before 3.1, pandas rounds numbers correctly only on request.
    old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    texts = [kind.replace("float64", "object") for kind in kinds]
    # Looking for empty cells takes time, and a number may turn out to be text.
    for dtypes, empties in ((kinds, False), (kinds, True), (texts, False)):
        stream = io.BytesIO(content)
        stream.seek(start)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", pd.errors.ParserWarning)
                return pd.read_csv(
                    stream,
                    sep=delimiter,
                    decimal=mark,
                    header=None,
                    names=range(len(kinds)),
                    index_col=False,
                    dtype=dict(enumerate(dtypes)),
                    na_filter=empties,
                    na_values={at: [""] for at, kind in enumerate(dtypes) if kind == "float64"},
                    keep_default_na=False,
                    skipinitialspace=True,
                    **({"float_precision": "round_trip"} if old else {}),
                )
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            return None
        except ValueError:
            continue
    return None


def _column(series: "pd.Series") -> Column:
    if series.dtype == np.float64:
        return series.to_numpy()
    if series.dtype == "category":
        return Cells(series.cat.codes.to_numpy(np.int32), series.cat.categories.tolist())
    return Cells(np.arange(len(series), dtype=np.int32), series.tolist())


def _held(column: Column, delimiter: str) -> int:
    """The separators inside a column's quoted cells."""
    if not isinstance(column, Cells):
        return 0
    each = [str(cell).count(delimiter) for cell in column.values]
    return int(np.bincount(column.codes, minlength=len(each)) @ each)


def _empty(column: Column) -> Flags:
    if isinstance(column, Cells):
        return column.rows(not text for text in column.texts)
    return np.isnan(column)
