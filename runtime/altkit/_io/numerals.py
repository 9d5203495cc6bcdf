"""Turn cells into numbers, with one decimal mark for the whole table."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.options import option
from altkit._io.table import BLOCK_ROWS, SEPARATOR, Column, Table, TextColumn

_EMPTY_WORDS = frozenset({"", "na", "n/a", "nan", "<na>", "null", "none", "-"})
_INFINITE = re.compile(r"([-+]?)(?:inf|infinity|∞)", re.IGNORECASE)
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
_UNGROUPED = re.compile(r"(?:^|\0)[-+]?\d{4}")
_PLAIN = {mark: f"0123456789eE+- {mark}{SEPARATOR}".encode() for mark in _OTHER}


def read_numbers(table: Table, indices: Sequence[int], decimal: str | None) -> dict[int, Floats]:
    """The numbers in each of the columns, with NaN for an empty cell."""
    numbers: dict[int, Floats] = {}
    texts: dict[int, TextColumn] = {}
    for index in indices:
        column = table.column(index)
        if isinstance(column, TextColumn):
            texts[index] = column
        elif column.dtype.kind in "fiu":
            numbers[index] = column.astype(np.float64, copy=False)
        else:
            numbers[index], text = _split_objects(column)
            if text is not None:
                texts[index] = text
    if texts:
        table.decimal = decimal or _decimal_mark(table, texts, numbers)
        for index, text in texts.items():
            parsed = _parse(table, index, text, table.decimal)
            typed = numbers.get(index)
            numbers[index] = parsed if typed is None else np.where(np.isnan(typed), parsed, typed)
    return numbers


def _split_objects(column: Column) -> tuple[Floats, TextColumn | None]:
    """The cells that are numbers already, which no decimal mark may change, and the others."""
    kinds = set(map(type, column))
    numeric = {kind for kind in kinds if issubclass(kind, Real | Decimal) and kind is not bool}
    cells = list(column)
    if kinds == numeric:
        return np.array(cells, dtype=np.float64), None
    text = TextColumn()
    for start in range(0, len(cells), BLOCK_ROWS):
        text.extend(
            [
                "" if cell is None or type(cell) in numeric else str(cell).replace(SEPARATOR, "?")
                for cell in cells[start : start + BLOCK_ROWS]
            ]
        )
    typed = [cell if type(cell) in numeric else np.nan for cell in cells]
    return np.array(typed, dtype=np.float64), text


def _marked_cells(text: TextColumn) -> Iterator[tuple[int, str]]:
    """The rows and the text of the cells that hold a point or a comma."""
    for start, block in zip(text.starts, text.blocks, strict=False):
        if "." in block or "," in block:
            for row, cell in enumerate(block.split(SEPARATOR), start):
                if "." in cell or "," in cell:
                    yield row, cell.strip()


def _decimal_mark(table: Table, texts: dict[int, TextColumn], typed: dict[int, Floats]) -> str:
    """The first number that can be read in only one way settles the mark for all."""
    doubts: dict[tuple[int, str], int] = {}  # column and mark -> first row like 1,579
    settled = None
    for index, text in texts.items():
        for row, cell in _marked_cells(text):
            if _EITHER.fullmatch(cell):
                doubts.setdefault((index, cell[-4]), row)
            elif marks := [mark for mark in _OTHER if _NUMBER[mark].fullmatch(cell)]:
                settled = settled or marks[0]
                break
    if settled is None:
        for (index, mark), row in doubts.items():
            if mark == "," or _point_may_group(table, texts[index], typed.get(index)):
                raise _ambiguous(table, index, row, texts[index])
        if doubts and table.delimiter != ",":
            table.notes.append("The point in numbers such as 1.234 was read as the decimal mark.")
        return "."
    for index, text in texts.items():
        # Among 1200 and 1764, a lone 1,579 may as well be a slip of the decimal mark.
        if any(_OTHER[settled] in block for block in text.blocks) and any(
            map(_UNGROUPED.search, text.blocks)
        ):
            for row, cell in _marked_cells(text):
                if _OTHER[settled] in cell and _EITHER.fullmatch(cell):
                    raise _ambiguous(table, index, row, text)
    if settled == ",":
        table.notes.append("Numbers were read with a decimal comma.")
    return settled


def _point_may_group(table: Table, text: TextColumn, typed: Floats | None) -> bool:
    """Whether 1.579 may be 1579: in a file with semicolons, or among values such as 408."""
    if table.delimiter in (",", ";"):
        return table.delimiter == ";"
    if typed is not None and not np.isnan(typed).all():
        return True
    return any(cell.strip().isdigit() and cell.strip() != "0" for cell in text)


def _ambiguous(table: Table, index: int, row: int, text: TextColumn) -> InputError:
    cell = text[row].strip()
    mark = cell[-4]
    return table.error(
        row,
        index,
        f"may be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. Give {option('decimal')} "
        f"the decimal mark: '{_OTHER[mark]}' for the first reading, '{mark}' for the second.",
    )


def _parse(table: Table, index: int, text: TextColumn, mark: str) -> Floats:
    numbers = np.empty(len(text))
    seen: dict[str, str] = {}
    for start, block in zip(text.starts, text.blocks, strict=False):
        values = _plain_block(block, mark)
        if values is None:
            values = []
            for row, cell in enumerate(block.split(SEPARATOR), start):
                value = _parse_cell(cell.strip(), mark, seen)
                if value is None:
                    raise table.error(row, index, _problem(cell.strip(), mark))
                values.append(value)
        numbers[start : start + len(values)] = values
    for meaning, cell in seen.items():
        table.notes.append(f"In {table.headers[index]!r}, {cell!r} was read as {meaning}.")
    return numbers


def _plain_block(block: str, mark: str) -> list[float] | None:
    """The quick way, where there are only bare numbers and empty cells."""
    if block.encode(errors="replace").translate(None, _PLAIN[mark]):
        return None
    cells = block.replace(mark, ".").split(SEPARATOR)
    try:
        return list(map(float, [cell or "nan" for cell in cells] if "" in cells else cells))
    except ValueError:
        return None


def _parse_cell(cell: str, mark: str, seen: dict[str, str]) -> float | None:
    """`seen` gathers an example of each liberty that was taken."""
    number = cell.translate(_TYPOGRAPHY)
    if _NUMBER[mark].fullmatch(number):
        if _OTHER[mark] in cell:
            seen.setdefault("a number with a thousands separator", cell)
        return float(number.translate(_NO_GROUPS[mark]))
    if cell.casefold() in _EMPTY_WORDS:
        if cell:
            seen.setdefault("empty", cell)
        return np.nan
    infinite = _INFINITE.fullmatch(number)
    return float(f"{infinite[1]}inf") if infinite else None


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
            "has a mark that may mean censoring. Write the number alone, and say which units are "
            "still running in a column called status (1 failed, 0 running)."
        )
    return "is not a number. Write the number alone, or delete the row if it is not data."
