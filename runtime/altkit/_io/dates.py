"""Turn dates and durations into hours."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from math import nan

import numpy as np

from altkit._arrays import Floats
from altkit._io.table import Cells, Table, cell_text, cells_of

Forms = tuple[str, ...]  # for strptime

_HOUR = timedelta(hours=1)
_DATE = re.compile(
    r"(?P<day>(?P<iso>\d{4}[-/.]\d\d?[-/.]\d\d?)"
    r"|(?P<first>\d\d?)[-/.](?P<second>\d\d?)(?:[-/.]\d{4}|[/.]\d\d)"
    r"|\d\d?[- /]?[a-z]{3,9}[- /]?(?:\d{4}|\d\d)|[a-z]{3,9}\.? \d\d?,? \d{4})"
    r"(?:(?:,? +|[T:])(?P<clock>\d\d?:.*))?",
    re.IGNORECASE,
)
# Not the parser of dateutil, which swaps a day and a month that do not fit the order asked for.
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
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
    order = _order(table, columns)
    moments = {index: _moments(table, index, cells, order) for index, cells in columns.items()}
    if any(moment.tzinfo for moment in moments[start] + moments[end]):
        problem = "has no time zone, and other dates have one. Give it for all, or for none."
        for index, cells in columns.items():
            table.refuse(cells.rows(not moment.tzinfo for moment in moments[index]), index, problem)
    seconds = {i: np.array(list(map(_seconds, moments[i])))[columns[i].codes] for i in columns}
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


def _order(table: Table, columns: dict[int, Cells]) -> Forms:
    """One date that can be read in only one way settles the order of day and month for all."""
    doubtful = None
    for index, cells in columns.items():
        for code, text in enumerate(cells.texts):
            if (found := _DATE.fullmatch(text)) and found["first"]:
                first, second = int(found["first"]), int(found["second"])
                if max(first, second) > 12:
                    words = "the day before the month" if first > 12 else "the month before the day"
                    table.notes.append(f"Dates were read with {words}, as {text!r} shows.")
                    return _DAY_FIRST if first > 12 else _MONTH_FIRST
                if first != second and not doubtful:
                    doubtful = cells.first_row(code), index
    if doubtful:
        problem = "has a day and a month that could be swapped. Write dates as 2025-01-31."
        raise table.error(*doubtful, problem)
    return _MONTH_FIRST


def _moments(table: Table, index: int, cells: Cells, order: Forms) -> list[datetime]:
    moments = [_moment(cell, order) for cell in cells.values]
    table.refuse(
        cells.rows(moment is None for moment in moments),
        index,
        "is not a date. Write it as 2025-01-31 or 2025-01-31 14:30. A unit that is still "
        "running ends on the date when it was last seen.",
    )
    return list(filter(None, moments))


def _moment(cell: object, order: Forms) -> datetime | None:
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[us]").item()
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if not (found := _DATE.fullmatch(cell_text(cell))):
        return None
    parts = re.findall(r"\d+|[a-zA-Z]+", found["day"])
    try:
        if found["iso"]:
            day = date(*map(int, parts))
        else:
            day = _strptime(" ".join(parts), order if found["first"] else _NAMED)
        return datetime.combine(day, _clock(found["clock"] or "00:00"))
    except ValueError:
        return None


def _clock(text: str) -> time:
    text = "".join(text.split())
    if text[-1] in "mM":
        return _strptime(text, _TWELVE_HOURS).time()
    return time.fromisoformat(f"0{text}" if text[1] == ":" else text)


def _strptime(text: str, forms: Forms) -> datetime:
    for form in forms[:-1]:
        with suppress(ValueError):
            return datetime.strptime(text, form)
    return datetime.strptime(text, forms[-1])
