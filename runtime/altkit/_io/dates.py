"""Turn dates and durations into hours."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from math import nan

import numpy as np

from altkit._arrays import Floats
from altkit._io.table import Cells, Table, cell_text, cells_of

_HOUR = timedelta(hours=1)
_DATE = re.compile(
    r"(?:(?P<iso>\d{4}[-/.]\d\d?[-/.]\d\d?)"
    r"|(?P<a>\d\d?)[-/.](?P<b>\d\d?)(?P<year>[-/.]\d{4}|[/.]\d\d)"
    r"|(?P<named>\d\d?[- /]?[a-z]{3,9}[- /]?(?:\d{4}|\d\d)|[a-z]{3,9}\.? \d\d?,? \d{4}))"
    r"(?:(?:,? +|[T:])(?P<clock>\d\d?:.*))?",
    re.IGNORECASE,
)
_NAMED = ("%d %b %Y", "%d %B %Y", "%d %b %y", "%d %B %y", "%b %d %Y", "%B %d %Y")
_TWELVE_HOURS = ("%I:%M%p", "%I:%M:%S%p")
_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


def looks_like_dates(cells: list[str]) -> bool:
    filled = list(filter(None, cells[:200]))
    return 2 * sum(bool(_DATE.fullmatch(cell)) for cell in filled) > len(filled)


def duration_hours(cell: object) -> float | None:
    """The hours in a duration, or in text such as `1764:30`. None for any other cell."""
    if isinstance(cell, np.timedelta64):
        if np.isnat(cell):
            return nan
        vague = np.datetime_data(cell.dtype)[0] in ("generic", "Y", "M")
        return None if vague else float(cell / np.timedelta64(1, "h"))
    if isinstance(cell, timedelta):
        return cell / _HOUR
    if found := _DURATION.fullmatch(cell_text(cell)):
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in found.groups("0"))
        return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) / 3600
    return None


def hours_between(table: Table, start: int, end: int) -> Floats:
    columns = {index: cells_of(table.column(index)) for index in (start, end)}
    day_first = _day_first(table, columns)
    seconds, zoned = {}, set()
    for index, cells in columns.items():
        moments = [_moment(cell, day_first) for cell in cells.values]
        table.refuse(
            cells.rows(moment is None for moment in moments),
            index,
            "is not a date. Write it as 2025-01-31 or 2025-01-31 14:30. A unit that is still "
            "running ends on the date when it was last seen.",
        )
        known = list(filter(None, moments))
        zoned |= {moment.tzinfo is not None for moment in known}
        if len(zoned) > 1:
            problem = "has no time zone, and other dates have one. Give it for all, or for none."
            for other, its_cells in columns.items():
                naive = (_moment(cell, day_first) for cell in its_cells.values)
                table.refuse(its_cells.rows(m and m.tzinfo is None for m in naive), other, problem)
        seconds[index] = np.array(list(map(_seconds, known)))[cells.codes]
    hours = (seconds[end] - seconds[start]) / 3600
    table.refuse(hours < 0, end, f"is before the date in {table.headers[start]!r}. Mend the row.")
    table.notes.append(
        f"Times are the hours from {table.headers[start]!r} to {table.headers[end]!r}."
    )
    return hours


def _seconds(moment: datetime) -> float:
    """Since 2000, in UTC if the zone is known."""
    since = moment.replace(tzinfo=None) - datetime(2000, 1, 1)
    return (since - (moment.utcoffset() or timedelta())).total_seconds()


def _day_first(table: Table, columns: dict[int, Cells]) -> bool:
    """One date that can be read in only one way settles the order for all."""
    first, doubtful = None, None
    for index, cells in columns.items():
        for code, cell in enumerate(cells.values):
            if isinstance(cell, str) and (found := _DATE.fullmatch(cell.strip())) and found["a"]:
                a, b = int(found["a"]), int(found["b"])
                if max(a, b) > 12 and first is None:
                    first = a > 12
                    order = "the day before the month" if first else "the month before the day"
                    table.notes.append(f"Dates were read with {order}, as {cell.strip()!r} shows.")
                elif a != b:
                    doubtful = doubtful or (int(np.argmax(cells.codes == code)), index)
    if first is None and doubtful:
        problem = "has a day and a month that could be swapped. Write dates as 2025-01-31."
        raise table.error(*doubtful, problem)
    return bool(first)


def _moment(cell: object, day_first: bool) -> datetime | None:
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[us]").item()
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if not (found := _DATE.fullmatch(cell_text(cell))):
        return None
    try:
        return datetime.combine(_day(found, day_first), _clock(found["clock"] or "00:00"))
    except ValueError:
        return None


def _day(found: re.Match[str], day_first: bool) -> date:
    if found["iso"]:
        return date(*map(int, re.split(r"\D", found["iso"])))
    if found["named"]:
        return _strptime(" ".join(re.findall(r"\d+|[a-zA-Z]+", found["named"])), _NAMED).date()
    day, month = (found["a"], found["b"]) if day_first else (found["b"], found["a"])
    year = found["year"][1:]
    return _strptime(f"{day} {month} {year}", ("%d %m %Y" if len(year) > 2 else "%d %m %y",)).date()


def _clock(text: str) -> time:
    text = "".join(text.split())
    if text[-1] in "mM":
        return _strptime(text, _TWELVE_HOURS).time()
    return time.fromisoformat(f"0{text}" if text[1] == ":" else text)


def _strptime(text: str, forms: tuple[str, ...]) -> datetime:
    for form in forms[:-1]:
        with suppress(ValueError):
            return datetime.strptime(text, form)
    return datetime.strptime(text, forms[-1])
