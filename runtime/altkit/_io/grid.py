"""Find the table among the rows of a text file or a sheet: title, header, units and data."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from altkit._errors import InputError
from altkit._io.headers import Wanted, bare_key, header_key
from altkit._io.table import Cells, Table, cell_text, cells_of, listed, shorten
from altkit._io.units import time_unit_in
from altkit._io.vocabulary import usual_kind

HEAD_ROWS = 200  # the header is looked for in these
Row = Sequence[object]

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?")
_TIME_UNIT = re.compile(r"[(\[]?(in )?[^\W\d_]+\.?[)\]]?", re.IGNORECASE)
_NEVER_DATA = re.compile(r"[-\u2013\u2014=]+|°\s?[CF]|[(\[]\D.*[)\]]")
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum(me)?|mean|average|avg|median|gesamt")


class Body(NamedTuple):
    """The rows below the header. They are counted from 0, with the blank ones."""

    columns: list[Cells]  # without the blank rows
    blank: list[int]
    short: list[int]  # rows that were filled up with empty cells


def find_header_row(head: Sequence[Row], wanted: Wanted) -> tuple[int, tuple[int, int]]:
    """The index of the header, how surely it names the times (0 to 2), and its known names.

    Where no row names the times, it is the first that is about as full as any.
    """
    rows = list(map(_filled, head))
    scores = [(0, 0) if wanted.wide else _score(cells, wanted) for cells in rows]
    top = max(range(len(rows)), key=lambda i: (sum(scores[i]), len(rows[i])), default=0)
    if rows and scores[top][0]:
        return top, scores[top]
    fullest = max(map(len, rows), default=0)
    top = next((i for i, cells in enumerate(rows) if _about_full(cells, fullest)), 0)
    if top and not wanted.wide and _has_number(rows[top]):
        above = rows[top - 1]
        if len(above) > 1 and not _has_number(above):  # a header with empty cells
            top -= 1
    return top, (0, 0)


def _about_full(cells: list[str], width: int) -> bool:
    """One cell may be empty, if that leaves two."""
    return len(cells) >= (width - 1 if width > 2 else width)


def _has_number(cells: list[str]) -> bool:
    return any(map(_NUMBER.fullmatch, cells))


def _score(cells: list[str], wanted: Wanted) -> tuple[int, int]:
    words = {cell for cell in cells if not _NUMBER.fullmatch(cell)}
    keys = {key(cell) for cell in words for key in (header_key, bare_key)}
    if keys & wanted.times:
        return 2, len(keys & (wanted.times | wanted.others))
    if _has_number(cells):
        return 0, 0
    kinds = set(map(usual_kind, words)) - {""}
    if any(needed <= kinds for needed in wanted.usual):
        return 1, len(kinds) + len(keys & wanted.others)
    return 0, 0


def grid_table(
    rows: Iterator[Row],
    source: str,
    wanted: Wanted,
    delimiter: str | None = None,
    quick_body: Callable[[int, int], Body | None] = lambda above, width: None,
) -> Table:
    """Rows with a `delimiter` hold text; without one, a sheet's values.

    `quick_body` may read the body in another way, given the rows above it and its width.
    """
    head = list(islice(rows, HEAD_ROWS))
    if not any(map(_filled, head)):
        raise InputError(f"{source} is empty. It needs a header and rows of data.")
    top, _ = find_header_row(head, wanted)
    headers = tuple(map(cell_text, head[top]))
    notes = _titles(head[:top], headers, source)

    first = next((i for i in range(top + 1, len(head)) if _filled(head[i])), top + 1)
    units: tuple[str, ...] = ()
    if first < len(head) and _is_units(head[first], headers, wanted):
        units = tuple(map(cell_text, head[first]))
        notes.append(f"Row {first + 1} was taken as units: {listed(_filled(units))}.")
        top = first

    above, width = top + 1, len(headers)
    body = quick_body(above, width)
    body = body or _body(chain(head[above:], rows), above, width, delimiter, source)
    if not (size := len(body.columns[0])):
        raise InputError(f"{source} has no rows of data below its header, {listed(headers)}.")
    gaps = [row - earlier for earlier, row in enumerate(body.blank)]  # the data above each blank
    if inside := [above + 1 + row for row in body.blank[: bisect_left(gaps, size)]]:
        notes.append(f"Blank rows were passed over: {listed(inside)}.")
    if short := [above + 1 + row for row in body.short]:
        notes.append(f"Cells missing at the end count as empty in rows {listed(short)}.")
    locate = partial(_locate, source, above + 1, gaps)
    table = Table(source, headers, body.columns.__getitem__, locate, notes, units, delimiter)
    _refuse_summary_row(table, body.columns)
    return table


def _locate(source: str, first_row: int, gaps: list[int], row: int) -> str:
    return f"{source}, row {first_row + row + bisect_right(gaps, row)}"


def _filled(row: Row) -> list[str]:
    return [text for cell in row if (text := cell_text(cell))]


def _titles(rows: Sequence[Row], headers: Sequence[str], source: str) -> list[str]:
    notes = []
    width = len(_filled(headers))
    for number, cells in enumerate(map(_filled, rows), start=1):
        text = shorten(" ".join(cells))
        numbers = sum(1 for cell in cells if _NUMBER.fullmatch(cell))
        if _about_full(cells, width) and (numbers > 1 or _NUMBER.fullmatch(cells[0])):
            raise InputError(
                f"{source}, row {number}: {text!r} looks like data, but is above the header "
                f"in row {len(rows) + 1}. Move it below the header."
            )
        if cells:
            notes.append(f"Row {number}, above the header, was passed over: {text!r}.")
    return notes


def _is_units(row: Row, headers: Sequence[str], wanted: Wanted) -> bool:
    """Strict, so that a spoilt first row of data is not mistaken for units."""
    cells = _filled(row)
    if any(_NUMBER.fullmatch(cell) or re.match("#[A-Z]", cell) for cell in cells):
        return False
    times = [
        cell_text(cell)
        for cell, header in zip(row, headers, strict=False)
        if wanted.wide
        or usual_kind(header)
        or {header_key(header), bare_key(header)} & wanted.times
    ]
    stated = any(_TIME_UNIT.fullmatch(cell) and time_unit_in(cell) for cell in times)
    return stated or all(map(_NEVER_DATA.fullmatch, cells))


def _body(rows: Iterator[Row], above: int, width: int, delimiter: str | None, source: str) -> Body:
    cells: list[object] = []  # row after row
    blank, short, first_width = [], [], 0
    for position, row in enumerate(rows):
        if not any(map(cell_text, row)):
            blank.append(position)
            continue
        first_width = first_width or len(row)
        if len(row) == width:
            cells += row
        elif advice := _misfit(row, width, first_width, delimiter):
            text = shorten(str(delimiter).join(map(str, row)))
            raise InputError(
                f"{source}, row {above + 1 + position}: {text!r} has {len(row)} cells, and the "
                f"header has {width}. {advice}"
            )
        elif len(row) > width:
            cells += row[:width]
        else:
            cells += [*row, *[""] * (width - len(row))]
            short.append(position)
    return Body([cells_of(cells[index::width]) for index in range(width)], blank, short)


def _misfit(row: Row, width: int, first_width: int, delimiter: str | None) -> str:
    """What to do about a row of another width, or "" if only empty cells at its end differ."""
    if len(row) < width and delimiter == " ":
        return "Where spaces separate the cells, write NA in an empty one."
    # In `1,579,` a stray comma has pushed an empty cell off the end.
    stray_comma = delimiter == "," and len(row) > width and len(row) != first_width
    if stray_comma or any(map(cell_text, row[width:])):
        return "Give every column a header, and put quotes round a cell with a separator."
    return ""


def _refuse_summary_row(table: Table, columns: list[Cells]) -> None:
    """A row of totals may hold numbers in every column that is read."""
    for index, cells in enumerate(columns):
        last = len(cells) - 1
        word = cell_text(cells[last])
        is_summary = _SUMMARY.fullmatch(word.casefold().rstrip(":"))
        if is_summary and cells.rows(text == word for text in cells.texts).sum() == 1:
            raise table.error(last, index, "marks a summary, which is not data. Delete the row.")
