"""Take from cells what stands beside the number: a unit, or a mark for censoring."""

import re
from datetime import time

import numpy as np

from altkit._arrays import Flags
from altkit._io.dates import duration_hours
from altkit._io.numerals import NO_NUMBER
from altkit._io.table import Cells, Column, Table, cell_text
from altkit._io.units import header_unit, stress_unit_named, time_unit_in, time_unit_named

_WITH_UNIT = re.compile(r"([-+\u2212]?[.,]?\d[\d.,' \u00a0]*?(?:[eE][-+]?\d+)?)\s*([^\d\s.,'].*)")
_MARKED = re.compile(r"(?:(<=?|≤)|>=?|≥)\s*(\d.*)|(\d[^+]*?)\s*\+\s*([^\W\d]*)")


def has_marks(column: Column) -> bool:
    """Whether some cell marks a survivor."""
    marked = _marked(column) if isinstance(column, Cells) else {}
    return any(not found[1] for found in marked.values())


def without_marks(table: Table, index: int) -> tuple[Column, Flags | None, Flags | None]:
    """A column of times; the rows such as `8064+` or `>8064`; and those such as `<24`."""
    cells = table.column(index)
    if not isinstance(cells, Cells) or not (marked := _marked(cells)):
        return cells, None, None
    values = list(cells.values)
    after, before = np.zeros((2, len(values)), np.bool_)
    examples = {}
    for code, found in marked.items():
        values[code] = found[2] or f"{found[3]} {found[4]}"
        (before if found[1] else after)[code] = True
        examples["failed before that time" if found[1] else "still running"] = found[0]
    for meaning, cell in examples.items():
        table.notes.append(f"In {table.headers[index]!r}, {cell!r} and the like mean {meaning}.")
    return Cells(cells.codes, values), after[cells.codes], before[cells.codes]


def bare_times(table: Table, index: int, column: Column | None = None) -> Column:
    """Without their unit, which is put in `table.cell_units`. Durations become hours."""
    cells = table.column(index) if column is None else column
    if not isinstance(cells, Cells) or cells.plain is not None:
        return cells
    stated = time_unit_in(table.headers[index]) or time_unit_in("".join(table.units[index:][:1]))
    hours = list(map(duration_hours, cells.values))
    if all(value is None for value in hours):
        return _without_units(table, index, cells, stated, is_time=True)
    table.refuse(
        cells.rows(
            h is None and not _is_neutral(v) for h, v in zip(hours, cells.values, strict=True)
        ),
        index,
        "is not a duration, as other cells of the column are. Write them all in one way.",
    )
    on_a_clock = (
        isinstance(cell, str | time) and value < 24
        for value, cell in zip(hours, cells.values, strict=True)
        if value is not None
    )
    if not stated and all(on_a_clock):
        table.refuse(
            cells.rows(value is not None for value in hours),
            index,
            "may be a time of day, or minutes and seconds. If it is hours and minutes on test, "
            "add (h) to the header.",
        )
    table.cell_units[index] = "hours"
    table.notes.append(f"The durations in {table.headers[index]!r} were read as hours.")
    pairs = zip(hours, cells.values, strict=True)
    return Cells(cells.codes, [cell if value is None else value for value, cell in pairs])


def bare_stresses(table: Table, index: int) -> Column:
    cells = table.column(index)
    if not isinstance(cells, Cells) or cells.plain is not None:
        return cells
    return _without_units(table, index, cells, header_unit(table, index), is_time=False)


def _marked(cells: Cells) -> dict[int, re.Match[str]]:
    if cells.plain is not None:
        return {}
    return {
        code: found
        for code, cell in enumerate(cells.values)
        if isinstance(cell, str) and not cell.replace(".", "").isdigit()
        if (found := _MARKED.fullmatch(cell.strip()))
    }


def _is_neutral(cell: object) -> bool:
    """Whether a cell means the same in any unit of time."""
    return cell_text(cell) == "0" or bool(NO_NUMBER.fullmatch(cell_text(cell)))


def _without_units(table: Table, index: int, cells: Cells, stated: str, is_time: bool) -> Cells:
    """Cells may lack the unit only if the header states it."""
    named = time_unit_named if is_time else stress_unit_named
    values, units = list(cells.values), [""] * len(cells.values)
    for code, text in enumerate(cells.texts):
        if (found := _WITH_UNIT.fullmatch(text)) and (unit := named(found[2])):
            values[code], units[code] = found[1], unit
    if not any(units):
        return cells
    first = cells.codes[cells.rows(units).argmax()]
    unit, example = units[first], cell_text(cells.values[first])
    table.refuse(
        cells.rows(
            own != unit and (own or (not stated and _lacks_unit(cell)))
            for own, cell in zip(units, cells.values, strict=True)
        ),
        index,
        f"is not in the unit of {example!r}. Give every cell the same unit, or none.",
    )
    table.cell_units[index] = unit
    table.notes.append(f"In {table.headers[index]!r}, {unit!r} in the cells was taken as units.")
    return Cells(cells.codes, values)


def _lacks_unit(cell: object) -> bool:
    return not _is_neutral(cell) and cell_text(cell)[-1].isdigit()
