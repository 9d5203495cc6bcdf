"""Check a table of lives and hand it over as `LifeData`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from altkit._arrays import Flags, Floats
from altkit._io.checks import check_counts, check_finite, check_times
from altkit._io.labels import in_use, read_factor
from altkit._io.numerals import read_numbers
from altkit._io.options import DEFAULTS, ReadOptions, column_option
from altkit._io.records import Factor, LifeData
from altkit._io.roles import DATA_NAMES, data_layout
from altkit._io.sources import open_table
from altkit._io.status import read_accelerated, read_failed, read_modes
from altkit._io.table import Table
from altkit._io.units import time_unit
from altkit._io.unused import unused_columns

_TIMES = ("time", "lower", "upper", "entry")
_AT_ZERO = "is a failure at time 0, which no life distribution allows. "


def read_life_data(
    data: object,
    *,
    stress: Sequence[str] = (),
    factors: Sequence[str] = (),
    optional: Sequence[str] = (),
    accelerated: bool = False,
    failure_mode: str | None = None,
    options: ReadOptions = DEFAULTS,
) -> LifeData:
    """Read a path, a data frame or a mapping of arrays. Arrays of float64 are shared, not copied.

    `stress` names columns of numbers, `factors` columns of labels, and `optional` columns of labels
    that may be absent. `accelerated` looks for the column of that name, and `failure_mode` names
    the column of causes.
    """
    asked = [*factors, *optional]
    factors = factors if failure_mode is None else [*factors, failure_mode]
    optional = [*optional, "accelerated"] if accelerated else optional
    table = open_table(data, "data", chain(DATA_NAMES, stress, factors, optional), options)
    layout = data_layout(table, options.columns, stress, factors, optional)
    roles = layout.roles
    numbers = read_numbers(table, layout.numeric, options.decimal)
    failed = _stated_failures(table, roles)
    upper = count = entry = None
    if "time" in roles:
        time = numbers[roles["time"]]
        if failed is None:
            failed = np.ones(len(time), dtype=np.bool_)
            table.notes.append("There is no status column, so every unit counts as failed.")
        if check_times(table, roles["time"], time) == 0:
            advice = "If the unit failed before an inspection, use the columns lower and upper."
            table.refuse(failed & (time == 0), roles["time"], _AT_ZERO + advice)
    else:
        time, upper, failed = _inspections(table, roles, numbers, failed)
    if "count" in roles:
        count = numbers[roles["count"]]
        check_counts(table, roles["count"], count)
    if "entry" in roles:
        entry = numbers[roles["entry"]]
        _check_entry(table, roles, entry, time, failed, upper)
    stresses = {}
    for name, index in layout.stress.items():
        stresses[name] = numbers[index]
        check_finite(table, index, numbers[index])
    at = layout.factors
    labels = {name: read_factor(table, at[name]) for name in asked if name in at}
    mode = groups = None
    if failure_mode is not None:
        mode = read_modes(
            table, at[failure_mode], failed if count is None else failed & (count > 0)
        )
    if accelerated and "accelerated" in at:
        groups = read_accelerated(table, at["accelerated"])
    columns = {role: table.headers[index] for role, index in roles.items()}
    notes = tuple(table.notes)
    return LifeData(
        table.source, time, failed, upper, count, entry, stresses, labels, columns, notes,
        table.locate, time_unit(table, (roles[role] for role in _TIMES if role in roles)),
        {}, groups, mode, unused_columns(table, layout.unused, failed),
    )  # fmt: skip


def take(data: LifeData, rows: ArrayLike) -> LifeData:
    """Some of the rows, by index or by mask. Labels that no longer occur are dropped."""
    rows = np.asarray(rows)
    kept = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows.astype(np.intp)

    def part(factor: Factor) -> Factor:
        return in_use(Factor(factor.codes[kept], factor.labels))

    return replace(
        data,
        time=data.time[kept],
        failed=data.failed[kept],
        upper=None if data.upper is None else data.upper[kept],
        count=None if data.count is None else data.count[kept],
        entry=None if data.entry is None else data.entry[kept],
        stress={name: values[kept] for name, values in data.stress.items()},
        factors={name: part(factor) for name, factor in data.factors.items()},
        accelerated=None if data.accelerated is None else data.accelerated[kept],
        mode=None if data.mode is None else part(data.mode),
        locate=partial(locate_through, data.locate, kept),
    )


def locate_through(locate: Callable[[int], str], rows: NDArray[np.intp], row: int) -> str:
    """`locate` for rows that have been picked or sorted."""
    return locate(int(rows[row]))


def _stated_failures(table: Table, roles: dict[str, int]) -> Flags | None:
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


def _inspections(
    table: Table, roles: dict[str, int], numbers: dict[int, Floats], stated: Flags | None
) -> tuple[Floats, Floats | None, Flags]:
    low, high = roles["lower"], roles["upper"]
    lower, upper = numbers[low], numbers[high]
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
        role = "status" if "status" in roles else "censored"
        advice = f"Mend the row, or go by the bounds alone with {column_option(role, '')}."
        for wrong, problem in (
            (stated & ~failed, "says that the unit failed, but the row has no upper bound."),
            (failed & ~stated, "says that the unit is still running, but it has an upper bound."),
        ):
            table.refuse(wrong, roles[role], f"{problem} {advice}")
    if not (failed & (upper > lower)).any():
        return lower, None, failed
    return lower, upper if failed.all() else np.where(failed, upper, lower), failed


def _check_entry(
    table: Table,
    roles: dict[str, int],
    entry: Floats,
    time: Floats,
    failed: Flags,
    upper: Floats | None,
) -> None:
    check_times(table, roles["entry"], entry)
    # A unit may fail in the interval that starts at its entry, or be withdrawn at time 0.
    may_equal = ~failed & (time == 0) if "time" in roles else ~failed
    if upper is not None:
        may_equal |= upper > time
    header = table.headers[roles.get("time", roles.get("lower", 0))]
    table.refuse(
        (entry > time) | ((entry == time) & ~may_equal),
        roles["entry"],
        f"is not before the time in {header!r}. Entry is the age at which the unit came under "
        f"observation; if the column means something else, give {column_option('entry', '')}.",
    )
