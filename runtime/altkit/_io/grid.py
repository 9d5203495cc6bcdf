"""Find the table among the rows of a text file or a sheet: title, header, units and data."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice

import numpy as np

from altkit._arrays import Codes
from altkit._errors import InputError
from altkit._io.headers import Wanted, bare_key, header_key
from altkit._io.table import Cells, Coder, Column, Table, cell_text, cells_of, listed, shorten
from altkit._io.units import time_unit_in
from altkit._io.vocabulary import usual_kind

HEAD_ROWS = 200  # the header is looked for in these
_BLOCK_ROWS = 512  # few enough for a block's Python objects to stay in the processor's cache
Row = Sequence[object]
# From the rows above the body and its width, to its columns and their decimal mark, if it can.
BodyReader = Callable[[int, int], tuple[list[Column], str | None] | None]

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?")
_TIME_UNIT = re.compile(r"[(\[]?(in )?[^\W\d_]+\.?[)\]]?", re.IGNORECASE)
_NEVER_DATA = re.compile(r"[-\u2013\u2014=]+|°\s?[CF]|[(\[]\D.*[)\]]")
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum(me)?|mean|average|avg|median|gesamt")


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
    full = (i for i, cells in enumerate(rows) if len(cells) >= max(fullest - 1, min(fullest, 2)))
    top = next(full, 0)
    if top and not wanted.wide and any(map(_NUMBER.fullmatch, rows[top])):
        # That is data, below a header with empty cells.
        top -= len(rows[top - 1]) > 1 and not any(map(_NUMBER.fullmatch, rows[top - 1]))
    return top, (0, 0)


def _score(cells: list[str], wanted: Wanted) -> tuple[int, int]:
    words = {cell for cell in cells if not _NUMBER.fullmatch(cell)}
    keys = {key(cell) for cell in words for key in (header_key, bare_key)}
    if keys & wanted.times:
        return 2, len(keys & (wanted.times | wanted.others))
    if any(map(_NUMBER.fullmatch, cells)):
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
    read_body: BodyReader | None = None,
) -> Table:
    """Rows with a `delimiter` hold text; without one, a sheet's values."""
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

    body = _Body(source, len(headers), delimiter, first_row=top + 2)
    quick = read_body(top + 1, len(headers)) if read_body else None
    columns, decimal = quick or (body.read(chain(head[top + 1 :], rows)), None)
    if not len(columns[0]):
        raise InputError(f"{source} has no rows of data below its header, {listed(headers)}.")
    locate = partial(_locate, source, top + 2, body.blanks)
    notes += body.notes
    table = Table(source, headers, columns.__getitem__, locate, notes, units, delimiter, decimal)
    _refuse_summary_row(table, len(columns[0]) - 1)
    return table


def _locate(source: str, first_row: int, blanks: list[int], row: int) -> str:
    return f"{source}, row {first_row + row + bisect_right(blanks, row)}"


def _filled(row: Row) -> list[str]:
    return [text for cell in row if (text := cell_text(cell))]


def _titles(rows: Sequence[Row], headers: Sequence[str], source: str) -> list[str]:
    notes = []
    width = len(_filled(headers))
    for number, cells in enumerate(map(_filled, rows), start=1):
        text = shorten(" ".join(cells))
        numbers = sum(1 for cell in cells if _NUMBER.fullmatch(cell))
        full = len(cells) >= max(width - 1, min(width, 2))
        if full and (numbers > 1 or _NUMBER.fullmatch(cells[0])):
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


def _refuse_summary_row(table: Table, last: int) -> None:
    """A row of totals may hold numbers in every column that is read."""
    for index in range(len(table.headers)):
        column = table.column(index)
        word = cell_text(column[last])
        if _SUMMARY.fullmatch(word.casefold().rstrip(":")):
            cells = cells_of(column)
            if cells.rows(text == word for text in cells.texts).sum() == 1:
                problem = "marks a summary, which is not data. Delete the row."
                raise table.error(last, index, problem)


class _Body:
    """Collects the rows below the header into columns, and keeps track of the blank ones."""

    def __init__(self, source: str, width: int, delimiter: str | None, first_row: int) -> None:
        self.source, self.width, self.delimiter = source, width, delimiter
        self.first_row = first_row
        self.size = 0
        self.blanks: list[int] = []  # for each blank row, the rows of data before it
        self.short: list[int] = []
        self.first_width = 0

    def read(self, rows: Iterator[Row]) -> list[Column]:
        if not self.delimiter:
            columns = list(zip(*self._mended(list(rows)), strict=True)) or [()]
            return list(map(cells_of, columns))
        coders = [Coder() for _ in range(self.width)]
        parts: list[list[Codes]] = [[np.empty(0, np.int32)] for _ in coders]
        while block := list(islice(rows, _BLOCK_ROWS)):
            if set(map(len, block)) == {self.width} and all(map(any, block)):
                self.size += len(block)
                self.first_width = self.first_width or self.width
            else:
                block = list(self._mended(block))
            for coder, part, cells in zip(coders, parts, zip(*block, strict=True), strict=False):
                part.append(coder.codes(cells))
        return [Cells(np.concatenate(p), list(c)) for p, c in zip(parts, coders, strict=True)]

    @property
    def notes(self) -> list[str]:
        inside = [self.first_row + i + row for i, row in enumerate(self.blanks) if row < self.size]
        notes = [f"Blank rows were passed over: {listed(inside)}."] if inside else []
        if self.short:
            notes.append(f"Cells missing at the end count as empty in rows {listed(self.short)}.")
        return notes

    def _mended(self, block: list[Row]) -> Iterator[Row]:
        for row in block:
            if not any(map(cell_text, row)):
                self.blanks.append(self.size)
                continue
            self.first_width = self.first_width or len(row)
            yield row if len(row) == self.width else self._fitted(row)
            self.size += 1

    def _fitted(self, row: Row) -> Row:
        number = self.first_row + self.size + len(self.blanks)
        if len(row) < self.width:
            if self.delimiter != " ":
                self.short.append(number)
                return [*row, *[""] * (self.width - len(row))]
            advice = "Where spaces separate the cells, write NA in an empty one."
        else:
            # In `1,579,` a stray comma has pushed an empty cell off the end.
            stray_comma = self.delimiter == "," and len(row) != self.first_width
            if not stray_comma and not any(map(cell_text, row[self.width :])):
                return row[: self.width]
            advice = "Give every column a header, and put quotes round a cell with a separator."
        text = shorten(str(self.delimiter).join(map(str, row)))
        raise InputError(
            f"{self.source}, row {number}: {text!r} has "
            f"{len(row)} cells, and the header has {self.width}. {advice}"
        )
