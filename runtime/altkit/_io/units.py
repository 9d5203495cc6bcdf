"""The units that a table states: in a header, in a row of units, or in the cells."""

import re
from collections.abc import Iterable
from functools import lru_cache

from altkit._errors import InputError
from altkit._io.headers import bracketed
from altkit._io.table import Table

TIME_UNITS = {
    "nanoseconds": "ns",
    "microseconds": "[µμu]s",
    "milliseconds": "ms|msec|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?|std|stunden|heures",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "months?",
    "years": "y|yrs?|years?",
    "kilohours": "kh|khrs?|khours?|kilohours?",
    "cycles": "cycles?|cyc",
    "kilocycles": "kcycles?|kilocycles?",
    "megacycles": "mcycles?|megacycles?",
    "revolutions": "revs?|revolutions?",
    "km": "km|kilometers?|kilometres?",
    "miles": "miles?",
}
_ANY = "|".join(f"(?P<{unit}>{spellings})" for unit, spellings in TIME_UNITS.items())
_ALONE = re.compile(rf"(?:{_ANY})\.?", re.IGNORECASE)
_LAST = re.compile(rf"(?:^|[(\[_/, ])(?:{_ANY})[)\].]*$", re.IGNORECASE)
_FIRST = re.compile(rf"(?:{_ANY})[_ ]?(?:to|at|until|till|before|on|in)", re.IGNORECASE)
# In "1000 hours" the unit is not the hour, and in "F or S" there is none.
_NO_UNIT = re.compile(r"\d|thousand|million|hundred|\bf\s*(or|/)\s*s\W*$", re.IGNORECASE)
_TEMPERATURE = re.compile(r"(?:[°º˚]|(?i:deg(?:rees?)?)\.?)\s?([CFKcfk])|([CFK])")
_STRESS_UNIT = re.compile(
    r"%\s?(?:RH|rh)?|[mµμukMG]?(?:V|A|W|Pa|N|Hz|Nm|m)(?:/[µμumc]?m[²2]?)?"
    r"|(?i:k?v|volts?|k?v\s?[ad]c|amps?|[km]pa|psi|ksi|m?bar|atm|rpm|lbf?|lbs|kgf?|g|grms|ppm)"
)


def time_unit_named(text: str) -> str:
    """The unit of time that this text spells, if it does."""
    found = _ALONE.fullmatch(text)
    return str(found.lastgroup) if found else ""


def stress_unit_named(text: str) -> str:
    """Likewise for a stress. A temperature's unit has one spelling."""
    if found := _TEMPERATURE.fullmatch(text.replace("℃", "°C").replace("℉", "°F")):
        letter = (found[1] or found[2]).upper()
        return "K" if letter == "K" else f"°{letter}"
    if not _STRESS_UNIT.fullmatch(text):
        return ""
    return "%" if text.startswith("%") else text


@lru_cache(maxsize=256)
def time_unit_in(header: str) -> str:
    """The unit of `Time (h)`, `time_h` and `Hours to failure`."""
    last = _LAST.search(header.strip())
    if last and not _NO_UNIT.search(bracketed(header) or header.lstrip("0123456789")[-20:]):
        return str(last.lastgroup)
    first = None if bracketed(header) or _NO_UNIT.search(header) else _FIRST.match(header.strip())
    return str(first.lastgroup) if first and len(first[0]) > 4 else ""


def time_unit(table: Table, indices: Iterable[int]) -> str:
    """The unit that these columns state, if they do."""
    stated = {}
    for index in indices:
        texts = (table.headers[index], table.unit_below(index))
        for unit in (*map(time_unit_in, texts), table.cell_units.get(index)):
            if unit:
                stated[unit] = table.place(index)
    require_one(stated)
    return next(iter(stated), "")


def stress_units(table: Table, columns: dict[str, int]) -> dict[str, str]:
    found = {}
    for name, index in columns.items():
        stated = header_unit(table, index)
        in_cells = table.cell_units.get(index, stated)
        if stated and stated.casefold() != in_cells.casefold():
            raise InputError(
                f"{table.place(index)}: the header gives the unit {stated}, and the cells "
                f"{in_cells}. Mend one of them."
            )
        if in_cells:
            found[name] = in_cells
    return found


def header_unit(table: Table, index: int) -> str:
    """A stress's unit, from its header or the row of units."""
    text = bracketed(table.headers[index]) or table.unit_below(index).strip("()[]")
    return stress_unit_named(text) if text else ""


def require_one(stated: dict[str, str]) -> None:
    """`stated` maps each unit to the place that states it."""
    if len(places := [f"{place} is in {unit}" for unit, place in stated.items() if unit]) > 1:
        raise InputError(f"{places[0]}, and {places[1]}. Convert them to one unit of time.")
