"""Read when each unit failed or was last seen: from times, from bounds or from dates."""

from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._io.checks import check_times
from altkit._io.options import column_option
from altkit._io.status import read_failed
from altkit._io.table import Table
from altkit._io.vocabulary import usual_kind

_AT_ZERO = "is a failure at time 0, which no life distribution allows. "


class Lives(NamedTuple):
    """These fields mean what they do in `LifeData`."""

    time: Floats
    failed: Flags
    upper: Floats | None


def stated_failures(table: Table, roles: dict[str, int]) -> Flags | None:
    failed = read_failed(table, roles["status"], "status") if "status" in roles else None
    if "censored" not in roles:
        return failed
    uncensored = read_failed(table, roles["censored"], "censored")
    if failed is not None:
        table.refuse(
            failed != uncensored,
            roles["censored"],
            f"contradicts column {table.headers[roles['status']]!r}. Mend the row, or leave one "
            f"column out with {column_option('censored', '')} or {column_option('status', '')}.",
        )
    return uncensored


def from_times(
    table: Table,
    index: int,
    time: Floats,
    failed: Flags | None,
    after: Flags | None,
    before: Flags | None,
) -> Lives:
    """`after` and `before` are the rows whose cells are marked, as in `8064+` and `<24`."""
    if failed is None:
        failed = np.ones(len(time), dtype=np.bool_) if after is None else ~after
        if failed.all():
            table.notes.append("There is no status column, so every unit counts as failed.")
    elif after is not None and before is not None:
        table.refuse(np.where(failed, after, before), index, "contradicts the row's status.")
    if check_times(table, index, time) == 0:
        advice = "If the unit failed before an inspection, use the columns lower and upper."
        table.refuse(failed & (time == 0), index, _AT_ZERO + advice)
    if before is None or not before.any():
        return Lives(time, failed, None)
    return Lives(np.where(before, 0.0, time), failed, time)


def from_bounds(
    table: Table, roles: dict[str, int], lower: Floats, upper: Floats, stated: Flags | None
) -> Lives:
    low, high = roles["lower"], roles["upper"]
    if stated is not None:
        # In Weibull++, a survivor's time is the end of its state.
        start, end = usual_kind(table.headers[low]), usual_kind(table.headers[high])
        ended = start == "last seen" or end == "state end"
        seen = ~stated & np.isfinite(upper) & (~(upper < lower) if ended else upper == lower)
        if seen.any():
            lower, upper = np.where(seen, upper, lower), np.where(seen, np.nan, upper)
            table.notes.append(f"Survivors were last seen at their {table.headers[high]!r}.")
    failed = np.isfinite(upper)
    if (no_lower := np.isnan(lower)).any():
        table.refuse(no_lower & ~failed, low, "leaves the row with no bound at all. Fill one in.")
        lower = np.where(no_lower, 0.0, lower)
        table.notes.append(
            f"Rows with no lower bound ({np.count_nonzero(no_lower):,}; the first is "
            f"{table.locate(int(no_lower.argmax()))}) were read as failed before the upper one."
        )
    check_times(table, low, lower)
    table.refuse(
        upper < lower,
        high,
        f"is below the lower bound in {table.headers[low]!r}. "
        "Mend the row; leave the upper bound empty for a unit that is still running.",
    )
    table.refuse(upper == 0, high, _AT_ZERO + "Give the time of the inspection that found it.")
    if stated is not None:
        _check_agreement(table, roles, stated, failed)
    if not (failed & (upper > lower)).any():
        return Lives(lower, failed, None)
    return Lives(lower, failed, upper if failed.all() else np.where(failed, upper, lower))


def _check_agreement(table: Table, roles: dict[str, int], stated: Flags, bounded: Flags) -> None:
    """The units that are `stated` to have failed must be those with an upper bound."""
    role = "status" if "status" in roles else "censored"
    advice = f"Mend the row, or go by the bounds alone with {column_option(role, '')}."
    if (bounded & ~stated).any():
        advice += (
            " If the columns are the ages at which units came under observation and left it, "
            f"give {column_option('entry', table.headers[roles['lower']])} and "
            f"{column_option('time', table.headers[roles['upper']])}."
        )
    for wrong, problem in (
        (stated & ~bounded, "says that the unit failed, but the row has no upper bound."),
        (bounded & ~stated, "says that the unit is still running, but it has an upper bound."),
    ):
        table.refuse(wrong, roles[role], f"{problem} {advice}")


def entered(table: Table, roles: dict[str, int], lives: Lives, entry: Floats) -> Lives:
    """A unit that was running at its entry, and had failed by an inspection, failed between."""
    time, failed, upper = lives
    check_times(table, roles["entry"], entry)
    # A unit may fail in the interval that starts at its entry, or be withdrawn at time 0.
    may_equal = ~failed if "lower" in roles else ~failed & (time == 0)
    if upper is not None:
        if (open_below := (time == 0) & (entry > 0) & (upper > entry)).any():
            time = np.where(open_below, entry, time)
            table.notes.append(
                "A unit that entered late and has no lower bound failed after entry."
            )
        may_equal |= upper > time
    header = next(table.headers[roles[r]] for r in ("time", "lower", "end_date") if r in roles)
    table.refuse(
        (entry > time) | ((entry == time) & ~may_equal),
        roles["entry"],
        f"is not before the time in {header!r}. Entry is the age at which the unit came under "
        f"observation; if the column means something else, give {column_option('entry', '')}.",
    )
    return Lives(time, failed, upper)
