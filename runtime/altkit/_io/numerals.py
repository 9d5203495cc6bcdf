"""Turn cells into numbers, with one decimal mark for the whole table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from altkit._arrays import Codes, Floats
from altkit._errors import InputError
from altkit._io.dates import looks_like_dates
from altkit._io.options import column_option, option
from altkit._io.table import Cells, Column, Table, cells_of

# Minitab writes * in an empty cell, and JMP a point or a bullet.
_EMPTY = r"|na|n/a|nan|<na>|null|none|[-*.•\u2013\u2014]"
_INFINITE = r"([-+]?)(?:inf|infinity|∞)"
EMPTY = re.compile(_EMPTY, re.IGNORECASE)
NO_NUMBER = re.compile(f"{_EMPTY}|{_INFINITE}", re.IGNORECASE)
_OTHER = {".": ",", ",": "."}
_NAME = {".": "point", ",": "comma"}
_GAPS = " '\u2019\u00a0\u2009\u202f"  # thousands separators that can mean nothing else
_TYPOGRAPHY = str.maketrans("\u2212\uff0d\uff0e", "--.")  # the minus sign, and full-width forms
_NO_GROUPS = {mark: str.maketrans(mark, ".", _OTHER[mark] + _GAPS) for mark in _OTHER}


def _number_pattern(mark: str) -> str:
    other = f"[{_OTHER[mark]}]"
    whole = (
        rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:[{_GAPS}]\d{{3}})+)"
        rf"|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}})"  # as in India: 12,34,567
    )
    return rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"


_NUMBER = {mark: re.compile(_number_pattern(mark)) for mark in _OTHER}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_UNGROUPED = re.compile(r"[-+]?\d{4}")
_PLAIN = {mark: f"0123456789eE+- {mark}".encode() for mark in _OTHER}


class _Written(NamedTuple):
    """A column's distinct cells: text, and the numbers that no decimal mark may change."""

    codes: Codes
    texts: list[str]  # empty where there is a number
    numbers: Floats  # NaN where there is text

    def row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


def read_numbers(
    table: Table, columns: Mapping[int, Column], decimal: str | None
) -> dict[int, Floats]:
    """The numbers in each of the columns, with NaN for an empty cell."""
    numbers, written = {}, {}
    for index, column in columns.items():
        if isinstance(column, np.ndarray) and column.dtype.kind != "b":
            numbers[index] = column.astype(np.float64, copy=False)
        else:
            written[index] = _written(cells_of(column))
    if written or table.decimal:
        table.decimal = decimal or _decimal_mark(table, written)
        for index, cells in written.items():
            parsed = _parse(table, index, cells, table.decimal)
            numbers[index] = np.where(np.isnan(cells.numbers), parsed, cells.numbers)[cells.codes]
    return numbers


def shown_mark(cell: str) -> str:
    """The decimal mark of a number that can be read in only one way, or ""."""
    if ("." not in cell and "," not in cell) or _EITHER.fullmatch(cell):
        return ""
    return next((mark for mark in _OTHER if _NUMBER[mark].fullmatch(cell)), "")


def _written(cells: Cells) -> _Written:
    kinds = set(map(type, cells.values))
    # To NumPy, a duration is a kind of integer.
    numeric = {kind for kind in kinds if issubclass(kind, Real | Decimal)} - {bool, np.timedelta64}
    texts = ["" if v is None or type(v) in numeric else str(v).strip() for v in cells.values]
    numbers = np.full(len(texts), np.nan)
    if numeric:
        numbers[:] = [value if type(value) in numeric else np.nan for value in cells.values]
    return _Written(cells.codes, texts, numbers)


def _doubtful(cells: _Written) -> Iterator[tuple[int, str]]:
    """Cells such as 1,579, with their codes."""
    pairs = enumerate(cells.texts)
    return ((code, cell) for code, cell in pairs if len(cell) < 9 and _EITHER.fullmatch(cell))


def _decimal_mark(table: Table, written: dict[int, _Written]) -> str:
    """The first number that can be read in only one way settles the mark for all."""
    shown = (shown_mark(cell) for cells in written.values() for cell in cells.texts)
    settled = table.decimal or next(filter(None, shown), "")
    guessed = False
    for index, cells in written.items():
        if settled:
            # Among 1200 and 1764, a lone 1,579 may as well be a slip of the decimal mark.
            slips = _OTHER[settled] in "".join(cells.texts) and any(
                map(_UNGROUPED.match, cells.texts)
            )
            refused = _OTHER[settled] * slips
        else:
            refused = ",." if _point_may_group(table, cells) else ","
        for code, cell in _doubtful(cells) if refused else ():
            if cell[-4] in refused:
                raise _ambiguous(table, index, cells.row(code), cell)
            guessed = not settled
    if guessed and table.delimiter != ",":
        table.notes.append("The point in numbers such as 1.234 was read as the decimal mark.")
    if settled == ",":
        table.notes.append("Numbers were read with a decimal comma.")
    return settled or "."


def _point_may_group(table: Table, cells: _Written) -> bool:
    """Whether 1.579 may be 1579: in a file with semicolons, or among values such as 408."""
    if table.delimiter in (",", ";"):
        return table.delimiter == ";"
    whole = any(cell.isdigit() and cell != "0" for cell in cells.texts)
    return whole or not np.isnan(cells.numbers).all()


def _ambiguous(table: Table, index: int, row: int, cell: str) -> InputError:
    mark = cell[-4]
    return table.error(
        row,
        index,
        f"may be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. Give {option('decimal')} "
        f"the decimal mark: '{_OTHER[mark]}' for the first reading, '{mark}' for the second.",
    )


def _parse(table: Table, index: int, cells: _Written, mark: str) -> Sequence[float]:
    if (plain := plain_numbers(cells.texts, mark)) is not None:
        return plain
    seen: dict[str, str] = {}
    values = [_parse_cell(cell, mark, seen) for cell in cells.texts]
    if None in values:
        row = int(np.array([value is None for value in values])[cells.codes].argmax())
        raise table.error(row, index, _problem(cells.texts[cells.codes[row]], mark))
    for meaning, cell in seen.items():
        table.notes.append(f"In {table.headers[index]!r}, {cell!r} was read as {meaning}.")
    return [value for value in values if value is not None]


def plain_numbers(cells: Sequence[str], mark: str) -> list[float] | None:
    """The quick way, where there are only bare numbers and empty cells."""
    if "".join(cells).encode(errors="replace").translate(None, _PLAIN[mark]):
        return None
    try:
        return [float(cell.replace(mark, ".") or "nan") for cell in cells]
    except ValueError:
        return None


def _parse_cell(cell: str, mark: str, seen: dict[str, str]) -> float | None:
    """`seen` gathers an example of each liberty that was taken."""
    number = cell.translate(_TYPOGRAPHY)
    if _NUMBER[mark].fullmatch(number):
        if _OTHER[mark] in cell:
            seen.setdefault("a number with a thousands separator", cell)
        return float(number.translate(_NO_GROUPS[mark]))
    if EMPTY.fullmatch(cell):
        if cell:
            seen.setdefault("empty", cell)
        return np.nan
    infinite = NO_NUMBER.fullmatch(number)
    return float(f"{infinite[1]}inf") if infinite and infinite[1] is not None else None


def _problem(cell: str, mark: str) -> str:
    if _NUMBER[_OTHER[mark]].fullmatch(cell):
        return (
            f"does not fit the decimal {_NAME[mark]} that the numbers are read with. "
            f"Use one decimal mark throughout; {option('decimal')} says which."
        )
    if cell.startswith("#") and cell.isupper():
        return "is a spreadsheet error. Mend the cell and save the file again."
    if _NUMBER[mark].fullmatch(cell.strip("<>+* ")):
        return (
            "has a mark that may mean censoring. Write the number alone; in a single column of "
            "times, 8064+ is a unit still running."
        )
    if looks_like_dates([cell]):
        return (
            "is not a number. For the hours between two dates, give "
            f"{column_option('start_date')} and {column_option('end_date')}."
        )
    return "is not a number. Write the number alone. A remark may stand above the header."
