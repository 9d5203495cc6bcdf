"""Stack a table that has a column of times for each stress level into one with a row a unit."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from altkit._arrays import Codes, Ints
from altkit._errors import InputError
from altkit._io.headers import header_key, header_words
from altkit._io.labels import label_number
from altkit._io.numerals import EMPTY
from altkit._io.options import OptionsNeeded, option
from altkit._io.table import Cells, Table, cells_of, listed
from altkit._io.units import require_one, stress_unit_named, time_unit_in, time_unit_named
from altkit._io.vocabulary import like_status, usual_kind

# A hyphen after a letter or a digit joins; it is no minus sign.
_LEVEL = re.compile(
    r"((?:(?<![^\s=:(\[@_])[-\u2212])?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+(?![\d.,]))?)[\s_]*"
    r"((?:[°º˚]\s?|deg\w*\s?|%\s?)?[a-zA-Zµμ℃℉]*(?:/[µμumc]?m\b)?)"
)
_NUMBERS_THE_ROWS = re.compile(
    r"|(unit|specimen|sample|item|device|serial|replicate|row|obs\w*)?(no|number|id)?|index|n|sn|rank"
    r"|unnamed0"
)
_UNITS_OF = {
    "temp|^t$": "°C|°F|K",
    "rh|humid": "%",
    "volt|^k?v$": "[kKm]?[Vv].*",
    "curr|amp": "m?A",
}


def refuse_if_wide(table: Table) -> None:
    headers = list(filter(None, table.headers))
    levels = [header for header in headers if _LEVEL.search(header)]
    if any(usual_kind(header) in ("time", "life") and header not in levels for header in headers):
        return
    numbers = [n for header in headers if (n := label_number(header.strip("<>+"))) is not None]
    in_order = len(set(numbers)) == len(headers) > 1 and sorted(numbers) in (numbers, numbers[::-1])
    if numbers and 2 * len(numbers) >= len(headers) and not in_order:
        raise InputError(
            f"{table.source} has no header: {listed(headers)} look like data. Put a row above "
            "them that names the columns, such as time,status."
        )
    if len(levels) >= max(2, len(headers) - 1):
        problem = f"the headers {listed(levels)} look like stress levels, each over its times."
        if in_order:
            problem += " If they are data, put a row of headers above them."
        raise OptionsNeeded.to_try(f"{table.source}: {problem}", ["--wide"], "wide=True")


def stacked(
    table: Table, stress: Sequence[str], factors: Sequence[str], optional: Sequence[str]
) -> Table:
    """The headers give the levels of `stress`; with none, they are a column of labels."""
    if len(others := sorted({*factors} - {*stress})) > (0 if stress else 1):
        raise InputError(
            f"{table.source}: with {option('wide')}, the headers cannot give {listed(others)} as "
            "well. Give each unit a row."
        )
    pairs = _pairs(table)
    times: list[object] = []
    flags: list[object] = []
    rows: list[Ints] = []
    owners: list[Codes] = []
    for time_at, status_at in pairs.items():
        cells = cells_of(table.column(time_at))
        filled = ~cells.rows(map(EMPTY.fullmatch, cells.texts))
        kept = np.flatnonzero(filled)
        if status_at is not None:
            status = cells_of(table.column(status_at))
            if len(status) != len(cells):
                raise table.error(0, status_at, "begins a column of another length than its times.")
            stray = ~filled & ~status.rows(map(EMPTY.fullmatch, status.texts))
            table.refuse(stray, status_at, "has no time beside it. Fill it in.")
            flags += [status.values[code] for code in status.codes[kept]]
        if gaps := int(kept.max(initial=-1)) + 1 - len(kept):
            table.notes.append(f"Empty cells ({gaps}) in {table.headers[time_at]!r} are no units.")
        times += [cells.values[code] for code in cells.codes[kept]]
        rows.append(kept)
        owners.append(np.full(len(kept), len(owners), np.int32))
    if not times:
        raise InputError(f"{table.source} has no times below its headers.")
    titles, owner = [table.headers[index] for index in pairs], np.concatenate(owners)
    levels = [_levels(table.source, title, stress) for title in titles] if stress else []
    columns = {_time_header(table, list(pairs)): cells_of(times)}
    if flags:
        first = table.headers[next(filter(None, pairs.values()))]
        columns[_stem(first)] = cells_of(flags)
    for position, name in enumerate(stress):
        columns[name] = Cells(owner, [level[position] for level in levels])
    if not stress:
        columns[others[0] if others else _label(table, optional)] = Cells(owner, titles)
    note = f"Each of the columns {listed(titles)} was read as the times at one level."
    locate = partial(_locate, table, titles, owner, np.concatenate(rows))
    column, notes = list(columns.values()).__getitem__, [*table.notes, note]
    return Table(table.source, tuple(columns), column, locate, notes, delimiter=table.delimiter)


def _label(table: Table, optional: Sequence[str]) -> str:
    if "accelerated" in optional and "accelerated" in map(str.casefold, table.headers):
        return "accelerated"
    return "group" if "group" in optional else "level"


def _locate(table: Table, titles: list[str], owner: Codes, rows: Ints, row: int) -> str:
    return f"{table.locate(int(rows[row]))}, under {titles[owner[row]]!r}"


def _pairs(table: Table) -> dict[int, int | None]:
    """Each column of times, and the status column that follows it, as in Minitab."""
    pairs: dict[int, int | None] = {}
    for index, header in enumerate(table.headers):
        follows_times = index - 1 in pairs and pairs[index - 1] is None
        if follows_times and like_status(_stem(header)) and not usual_kind(_stem(header)):
            pairs[index - 1] = index
            continue
        if not header and not any(table.sample(index)):
            continue
        if not pairs and _NUMBERS_THE_ROWS.fullmatch(header_key(header)):
            table.notes.append(f"Column {header or index + 1!r} only numbers the rows.")
        elif not header:
            raise InputError(f"{table.source}: column {index + 1} has no header. Give it a level.")
        else:
            pairs[index] = None
    if len({at and _stem(table.headers[at]).casefold() for at in pairs.values()}) > 1:
        raise InputError(
            f"{table.source}: the columns of times are not all followed by status columns of one "
            "name. Give each one, or mark the survivors as in 8064+."
        )
    return pairs


def _stem(header: str) -> str:
    """`Cens80` gives `Cens`."""
    return re.sub(r"[\W_]*\d.*", "", header)


def _time_header(table: Table, indices: list[int]) -> str:
    stated = {}
    for index in indices:
        header = table.headers[index]
        spelt = [time_unit_named(word) for word in header_words(header).split() if len(word) > 2]
        last = time_unit_in(header) if header.endswith((")", "]")) else ""
        for unit in (*spelt, last, time_unit_in(table.unit_below(index))):
            stated[unit] = table.place(index)
    require_one(stated)
    return next((f"time ({unit})" for unit in stated if unit), "time")


def _levels(source: str, header: str, names: Sequence[str]) -> list[str]:
    """The value of each stress, as a cell would hold it. Several are told by name or by unit."""
    found, end = [], 0
    for level in _LEVEL.finditer(header):
        before, end = header_key(re.sub(r"[=,;/&]", "", header[end : level.start()])), level.end()
        unit = stress_unit_named(level[2].strip())
        found.append((before, unit, f"{level[1]} {unit}".strip()))
    if len(found) == len(names) == 1:
        return [found[0][2]]
    picked = []
    for name in names:
        units = [unit for form, unit in _UNITS_OF.items() if re.search(form, header_words(name))]
        by_name = [level for level in found if level[0] == header_key(name)]
        by_unit = [level for level in found if any(re.fullmatch(u, level[1]) for u in units)]
        picked += by_name or by_unit
    if len(picked) != len(names) or len(set(picked)) != len(found):
        example = " ".join(f"{name}=85" for name in names)
        raise InputError(
            f"{source}: with {option('wide')}, the header {header!r} must give the level of "
            f"{listed(names)}, and no other number. Write it as {example!r}."
        )
    return [level[2] for level in picked]
