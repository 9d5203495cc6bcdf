"""Columns of times must not state different units."""

import re
from collections.abc import Iterable

from altkit._errors import InputError
from altkit._io.table import Table

_SPELLINGS = {
    "milliseconds": "ms|msec|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "months?",
    "years": "y|yrs?|years?",
}
_STATED = re.compile(
    r"(?:^|[(\[_ ])(?:{})[)\].]*$".format("|".join(f"(?P<{u}>{s})" for u, s in _SPELLINGS.items())),
    re.IGNORECASE,
)


def time_unit(table: Table, indices: Iterable[int]) -> str:
    """The unit that these columns state, in their headers or in a row of units, if they do."""
    stated = {}
    for index in indices:
        for text in (table.headers[index], *table.units[index : index + 1]):
            if found := _STATED.search(text.strip()):
                stated[str(found.lastgroup)] = f"{table.source}, column {table.headers[index]!r}"
    require_one(stated)
    return next(iter(stated), "")


def require_one(stated: dict[str, str]) -> None:
    """`stated` maps each unit to the place that states it."""
    if len(places := [f"{place} is in {unit}" for unit, place in stated.items() if unit]) > 1:
        raise InputError(f"{places[0]}, and {places[1]}. Convert them to one unit of time.")
