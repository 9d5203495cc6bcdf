"""Named columns of unchecked cells: what every kind of input is turned into first."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import NoneType

import numpy as np
from numpy.typing import NDArray

from altkit._arrays import Codes, Flags, Floats
from altkit._errors import InputError

from . import limits

_SAMPLE_ROWS = 2000
_IN_A_NUMBER = b"0123456789eE+-., "


class Cells:
    """Row i holds `values[codes[i]]`, so a cell that recurs is read once. None is an empty cell."""

    def __init__(self, codes: Codes, values: Sequence[object]) -> None:
        self.codes, self.values = codes, values

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> object:
        return self.values[self.codes[row]]

    def rows(self, picked: Iterable[object]) -> Flags:
        """The rows whose value is picked, from a truth for each value."""
        return np.fromiter(picked, np.bool_, len(self.values))[self.codes]

    def first_row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))

    @cached_property
    def texts(self) -> list[str]:
        return list(map(cell_text, self.values))

    @cached_property
    def characters(self) -> bytes:
        """The cells that are text, end to end: a quick way to see that none holds some sign."""
        return "".join(v for v in self.values if isinstance(v, str)).encode(errors="replace")

    @cached_property
    def plain(self) -> Floats | None:
        """Each row's number, if every cell is empty or a bare number, with either decimal mark."""
        try:
            return None if self.characters.translate(None, _IN_A_NUMBER) else self._floats()
        except ValueError:
            return None

    def _floats(self) -> Floats | None:
        if not set(map(type, self.values)) <= {str, float, int, NoneType}:
            return None
        cells = [v.replace(",", ".") or None if isinstance(v, str) else v for v in self.values]
        return np.array(cells, np.float64)[self.codes]


Array = NDArray[np.float64] | NDArray[np.int64] | Flags  # of any width
Column = Cells | Array


def cells_of(column: Column | Sequence[object]) -> Cells:
    if isinstance(column, Cells):
        return column
    if isinstance(column, np.ndarray):
        values = np.unique(column)
        return Cells(np.searchsorted(values, column).astype(np.int32), list(values))
    # Only text is merged: True equals 1, and not every object has a hash.
    code_of: dict[str | int, int] = {}
    codes = [
        code_of.setdefault(cell if isinstance(cell, str) else row, len(code_of))
        for row, cell in enumerate(column)
    ]
    distinct = [column[key] if isinstance(key, int) else key for key in code_of]
    return Cells(np.array(codes, np.int32), distinct)


@dataclass(slots=True)
class Table:
    source: str
    headers: tuple[str, ...]
    column: Callable[[int], Column]
    locate: Callable[[int], str]
    notes: list[str] = field(default_factory=list)
    units: tuple[str, ...] = ()  # the row of units, if there is one
    delimiter: str | None = None
    decimal: str | None = None  # set when the numbers are read
    cell_units: dict[int, str] = field(default_factory=dict)  # set as the columns are read
    warnings: list[str] = field(default_factory=list)

    def sample(self, index: int) -> list[str]:
        """Enough of a column's cells to tell what it holds."""
        try:
            column = self.column(index)
        except InputError:  # a mapping's extra entry need not be a column
            return []
        return [cell_text(column[row]) for row in sampled_rows(len(column))]

    def unit_below(self, index: int) -> str:
        """A column's cell in the row of units."""
        return self.units[index] if index < len(self.units) else ""

    def place(self, index: int) -> str:
        return f"{self.source}, column {self.headers[index]!r}"

    def error(self, row: int, column: int, problem: str) -> InputError:
        """An error about one cell. `problem` goes on from its value: "is negative. ..."."""
        text = cell_text(self.column(column)[row])
        value = repr(shorten(text)) if text else "an empty cell"
        place = f"{self.locate(row)}, column {self.headers[column]!r}"
        return InputError(f"{place}: {value} {problem}")

    def refuse(self, wrong: Flags, column: int, problem: str) -> None:
        """Raise an error about the first row that is `wrong`, if there is one."""
        if total := np.count_nonzero(wrong):
            more = f" The same holds for {total - 1:,} more of the rows." if total > 1 else ""
            raise self.error(int(wrong.argmax()), column, problem + more)


def sampled_rows(size: int) -> range:
    """The stride is odd, for rows that alternate between two groups."""
    return range(0, size, -(-size // _SAMPLE_ROWS) | 1)


def check_width(source: str, columns: int) -> None:
    if columns > limits.MAX_COLUMNS:
        raise InputError(
            f"{source} has {columns:,} columns, over the limit of {limits.MAX_COLUMNS:,}. "
            "Give each unit a row, and each thing that is known of it a column."
        )


def is_panic(error: BaseException) -> bool:
    """Calamine and Polars are written in Rust, whose panic is not an `Exception`."""
    return type(error).__name__ == "PanicException"


def cell_text(cell: object) -> str:
    """A cell as a spreadsheet shows it."""
    if isinstance(cell, float | np.floating):
        return "" if cell != cell else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell).strip()


def shorten(text: str, most: int = 80) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def listed(items: Iterable[object], most: int = 12) -> str:
    """The first few items, for a message."""
    shown = [repr(shorten(item) if isinstance(item, str) else item) for item in items]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more
