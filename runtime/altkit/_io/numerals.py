"""Turn cells into numbers, with one decimal mark for the whole table."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from numbers import Real

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.dates import looks_like_dates
from altkit._io.options import column_option, option
from altkit._io.table import Cells, Column, Table, cell_text, cells_of

# Minitab writes * in an empty cell, and JMP a point or a bullet.
_EMPTY = r"|na|n/a|nan|<na>|null|none|[-*.•\u2013\u2014]"
_INFINITE = r"[-+]?(?:inf|infinity|∞)"
EMPTY = re.compile(_EMPTY, re.IGNORECASE)
NO_NUMBER = re.compile(f"{_EMPTY}|{_INFINITE}", re.IGNORECASE | re.ASCII)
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


def read_numbers(
    table: Table, columns: Mapping[int, Column], decimal: str | None
) -> dict[int, Floats]:
    """The numbers in each of the columns, with NaN for an empty cell."""
    numbers, written = {}, {}
    for index, column in columns.items():
        if isinstance(column, np.ndarray) and column.dtype.kind != "b":
            numbers[index] = column.astype(np.float64, copy=False)
        else:
            written[index] = cells_of(column)
    if written:
        mark = table.decimal = decimal or _decimal_mark(table, written)
        numbers |= {index: _parse(table, index, cells, mark) for index, cells in written.items()}
    return numbers


def _decimal_mark(table: Table, written: dict[int, Cells]) -> str:
    """The first number that can be read in only one way settles the mark for all."""
    if table.delimiter == "," and not any(_holds(cells, ",") for cells in written.values()):
        return "."
    marked = {index: c for index, c in written.items() if _holds(c, ".") or _holds(c, ",")}
    shown = (_shown_mark(text) for cells in marked.values() for text in _strings(cells))
    settled = next(filter(None, shown), "")
    guessed = False
    for index, cells in marked.items():
        if not settled:
            refused = ",." if _point_may_group(table, cells) else ","
        elif _holds(cells, _OTHER[settled]) and any(map(_UNGROUPED.match, _strings(cells))):
            # Among 1200 and 1764, a lone 1,579 may as well be a slip of the decimal mark.
            refused = _OTHER[settled]
        else:
            continue
        for code, cell in enumerate(cells.values):
            if isinstance(cell, str) and _EITHER.fullmatch(text := cell.strip()):
                if text[-4] in refused:
                    raise _ambiguous(table, index, cells.first_row(code), text)
                guessed = not settled
    if guessed and table.delimiter != ",":
        table.notes.append("The point in numbers such as 1.234 was read as the decimal mark.")
    if settled == ",":
        table.notes.append("Numbers were read with a decimal comma.")
    return settled or "."


def _holds(cells: Cells, mark: str) -> bool:
    return mark.encode() in cells.characters


def _strings(cells: Cells) -> Iterator[str]:
    """The cells that are text. The first rows often settle a matter, and cost less than all."""
    for row in range(min(len(cells), 200)):
        if isinstance(cell := cells[row], str):
            yield cell.strip()
    yield from (cell.strip() for cell in cells.values if isinstance(cell, str))


def _shown_mark(text: str) -> str:
    """The decimal mark of a number that can be read in only one way, or ""."""
    if ("." not in text and "," not in text) or _EITHER.fullmatch(text):
        return ""
    return next((mark for mark in _OTHER if _NUMBER[mark].fullmatch(text)), "")


def _point_may_group(table: Table, cells: Cells) -> bool:
    """Whether 1.579 may be 1579: in a file with semicolons, or among values such as 408."""
    if table.delimiter in (",", ";"):
        return table.delimiter == ";"
    whole = any(text.isdigit() and text != "0" for text in _strings(cells))
    return whole or any(_is_number(cell) and cell == cell for cell in cells.values)


def _is_number(cell: object) -> bool:
    """To NumPy, a duration is a kind of integer."""
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool | np.timedelta64)


def _ambiguous(table: Table, index: int, row: int, cell: str) -> InputError:
    mark = cell[-4]
    return table.error(
        row,
        index,
        f"may be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. Give {option('decimal')} "
        f"the decimal mark: '{_OTHER[mark]}' for the first reading, '{mark}' for the second.",
    )


def _parse(table: Table, index: int, cells: Cells, mark: str) -> Floats:
    if cells.plain is not None and not _holds(cells, _OTHER[mark]):
        return cells.plain
    seen: dict[str, str] = {}
    numbers = [_parse_cell(cell, mark, seen) for cell in cells.values]
    if None in numbers:
        row = int(cells.rows(number is None for number in numbers).argmax())
        raise table.error(row, index, _problem(cell_text(cells[row]), mark))
    for meaning, cell in seen.items():
        table.notes.append(f"In {table.headers[index]!r}, {cell!r} was read as {meaning}.")
    return np.array(numbers, np.float64)[cells.codes]


def _parse_cell(cell: object, mark: str, seen: dict[str, str]) -> object:
    """A number, or None. `seen` gathers an example of each liberty that was taken."""
    if not isinstance(cell, str) and _is_number(cell):
        return cell
    text = cell_text(cell)
    number = text.translate(_TYPOGRAPHY)
    if _NUMBER[mark].fullmatch(number):
        if _OTHER[mark] in text:
            seen.setdefault("a number with a thousands separator", text)
        return float(number.translate(_NO_GROUPS[mark]))
    if EMPTY.fullmatch(text):
        if text:
            seen.setdefault("empty", text)
        return np.nan
    return float(number.replace("∞", "inf")) if NO_NUMBER.fullmatch(number) else None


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
