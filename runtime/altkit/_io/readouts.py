"""Tell a count and a status from readouts: the failures that were found among so many units.

`1000,77,1` under `Hours,Qty,Failed` may be 77 units that failed, or one failure among 77.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.headers import bare_key
from altkit._io.labels import has_numbers
from altkit._io.options import column_option
from altkit._io.table import Array, Cells, Table
from altkit._io.vocabulary import counts_failures, like_count

_LEAST_SAMPLE = 5  # counts below this are too often alike by chance
_REWRITE = (
    "write one row for the failures and one for the survivors, under lower, upper and count, as "
    "in 24,48,3 and 48,,74."
)


def check_headers(table: Table, roles: Mapping[str, int], free: Sequence[int]) -> None:
    """Refuse a column such as Failures beside one such as Sample size: neither is the count."""
    for failures in free:
        if not counts_failures(table.headers[failures]) or not has_numbers(table, failures):
            continue
        if "count" not in roles:
            for tested in free:
                if tested != failures and like_count(table.headers[tested]):
                    otherwise = f"If each row is one unit, give {column_option('count', '')}."
                    raise _refusal(table, failures, tested, otherwise)
        elif not roles.keys() & {"status", "censored"}:
            raise _refusal(table, failures, roles["count"])


def check_status(
    table: Table,
    roles: Mapping[str, int],
    numbers: Mapping[int, Floats],
    stress_at: Iterable[int],
    certain: bool,
) -> None:
    """Refuse numbers under Failed that are readouts, and note those that may be.

    Where no header was guessed, the table is `certain` to be in the documented layout. It is
    then read if it can be, with a warning.
    """
    status = table.headers[roles["status"]]
    if bare_key(status) not in ("fail", "failed", "failure"):
        return
    count, stress = numbers[roles["count"]], [numbers[index] for index in stress_at]
    time = numbers[roles["time"]] if "time" in roles else np.zeros(len(count))
    column = table.column(roles["status"])
    failures = column.plain if isinstance(column, Cells) else column
    if failures is None or failures.dtype == bool or not (failures <= count).all():
        return
    if failures.any() and (count[failures > 0] == 1).all():
        return  # each failure has a row of its own
    likely = _one_sample_is_followed(time, count, failures, stress)
    if failures.max() > 1 or (likely and not certain):
        raise _refusal(table, roles["status"], roles["count"])
    if likely or failures.any() or len(np.unique(time)) > 1:
        (table.warnings if likely else table.notes).append(
            f"{status!r} was read as the status of all the {table.headers[roles['count']]!r} units "
            f"in its row. If it counts the failures among them at a readout, {_REWRITE}"
        )


def _refusal(table: Table, failures: int, tested: int, otherwise: str = "") -> InputError:
    header = table.headers[failures]
    flag = column_option("status", header)
    otherwise = otherwise or f"If 1 means that all the row's units failed, give {flag}."
    return InputError(
        f"{table.source}: columns {header!r} and {table.headers[tested]!r} look like the failures "
        f"found among the units tested. If so, {_REWRITE} {otherwise}"
    )


def _one_sample_is_followed(
    time: Floats, count: Floats, failures: Array, stress: Sequence[Floats]
) -> bool:
    """Whether each readout has as many units as the one before, or those less its failures."""
    follows = np.diff(time) > 0
    if failures.any():  # lots that were read out together
        follows |= np.diff(time) == 0
    for values in stress:
        follows &= np.diff(values) == 0
    lost = -np.diff(count)
    carried_on = (lost == 0) | (lost == failures[:-1])
    return bool(count.min() >= _LEAST_SAMPLE and follows.sum() > 1 and carried_on[follows].all())
