"""Take from cells what stands beside the number: a unit, or a mark for censoring."""

import re
from collections.abc import Callable
from datetime import time

import numpy as np

from altkit._arrays import Flags
from altkit._io.dates import duration_hours
from altkit._io.numerals import NO_NUMBER
from altkit._io.table import Cells, Column, Table
from altkit._io.units import header_unit, stress_unit_named, time_unit_in, time_unit_named

_WITH_UNIT = re.compile(r"([-+\u2212]?[.,]?\d[\d.,' \u00a0]*?(?:[eE][-+]?\d+)?)\s*([^\d\s.,'].*)")
_MARKED = re.compile(
    r"(?:(?P<before><=?|≤)|>=?|≥)\s*(?P<time>\d.*)|(?P<number>\d[^+]*?)\s*\+\s*(?P<unit>[^\W\d]*)"
)


def has_marks(column: Column) -> bool:
    """Whether some cell marks a survivor."""
    return any(not found["before"] for found in _marked(column).values())


def without_marks(table: Table, index: int) -> tuple[Column, Flags | None, Flags | None]:
    """A column of times; the rows such as `8064+` or `>8064`; and those such as `<24`."""
    cells = table.column(index)
    if not isinstance(cells, Cells) or not (marked := _marked(cells)):
        return cells, None, None
    values = list(cells.values)
    after, before = np.zeros((2, len(values)), np.bool_)
    examples = {}
    for code, found in marked.items():
        values[code] = found["time"] or f"{found['number']} {found['unit']}"
        (before if found["before"] else after)[code] = True
        examples["failed before that time" if found["before"] else "still running"] = found[0]
    for meaning, cell in examples.items():
        table.notes.append(f"In {table.headers[index]!r}, {cell!r} and the like mean {meaning}.")
    return Cells(cells.codes, values), after[cells.codes], before[cells.codes]


def bare_times(table: Table, index: int, column: Column | None = None) -> Column:
    """Without their unit, which is put in `table.cell_units`. Durations become hours."""
    cells = table.column(index) if column is None else column
    if not isinstance(cells, Cells) or cells.plain is not None:
        return cells
    stated = time_unit_in(table.headers[index]) or time_unit_in(table.unit_below(index))
    hours = list(map(duration_hours, cells.values))
    durations = {code: value for code, value in enumerate(hours) if value is not None}
    if not durations:
        return _without_units(table, index, cells, stated, time_unit_named)
    is_duration = cells.rows(value is not None for value in hours)
    table.refuse(
        ~is_duration & ~cells.rows(map(_is_neutral, cells.texts)),
        index,
        "is not a duration, as other cells of the column are. Write them all in one way.",
    )
    on_a_clock = (isinstance(cells.values[c], str | time) and h < 24 for c, h in durations.items())
    if not stated and all(on_a_clock):
        problem = "may be a time of day, or minutes and seconds. If it is hours and minutes on "
        table.refuse(is_duration, index, problem + "test, add (h) to the header.")
    table.cell_units[index] = "hours"
    table.notes.append(f"The durations in {table.headers[index]!r} were read as hours.")
    return Cells(cells.codes, [durations.get(code, cell) for code, cell in enumerate(cells.values)])


def bare_stresses(table: Table, index: int) -> Column:
    cells = table.column(index)
    if not isinstance(cells, Cells) or cells.plain is not None:
        return cells
    return _without_units(table, index, cells, header_unit(table, index), stress_unit_named)


def _marked(column: Column) -> dict[int, re.Match[str]]:
    if not isinstance(column, Cells) or column.plain is not None:
        return {}
    return {
        code: found for code, text in enumerate(column.texts) if (found := _MARKED.fullmatch(text))
    }


def _is_neutral(text: str) -> bool:
    """Whether a cell means the same in any unit of time."""
    return text == "0" or bool(NO_NUMBER.fullmatch(text))


def _without_units(
    table: Table, index: int, cells: Cells, stated: str, named: Callable[[str], str]
) -> Cells:
    """Cells may lack the unit only if the header states it. `named` knows the units' spellings."""
    values, units = list(cells.values), [""] * len(cells.values)
    for code, text in enumerate(cells.texts):
        if (found := _WITH_UNIT.fullmatch(text)) and (unit := named(found[2])):
            values[code], units[code] = found[1], unit
    if not any(units):
        return cells
    first = cells.codes[row := int(cells.rows(units).argmax())]
    unit = units[first]
    wrong = cells.rows(own not in (unit, "") for own in units)
    if not stated:
        wrong |= ~cells.rows(units) & cells.rows(map(_lacks_unit, cells.texts))
    problem = (
        f"is not in the unit of {cells.texts[first]!r} ({table.locate(row)}). Give every cell the "
        "same unit, or none."
    )
    table.refuse(wrong, index, problem)
    table.cell_units[index] = unit
    table.notes.append(f"In {table.headers[index]!r}, {unit!r} in the cells was taken as units.")
    return Cells(cells.codes, values)


def _lacks_unit(text: str) -> bool:
    return not _is_neutral(text) and text[-1].isdigit()
