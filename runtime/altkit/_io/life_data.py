"""Check a table of lives and hand it over as `LifeData`."""

from collections.abc import Sequence
from itertools import chain

from altkit._arrays import Floats
from altkit._io.checks import check_counts, check_finite
from altkit._io.dates import hours_between
from altkit._io.labels import read_factor
from altkit._io.numerals import read_numbers
from altkit._io.options import DEFAULTS, ReadOptions
from altkit._io.quantities import bare_stresses, bare_times, without_marks
from altkit._io.records import LifeData
from altkit._io.roles import Layout, data_layout
from altkit._io.sources import open_table
from altkit._io.status import failed_by_cause, read_accelerated, read_modes
from altkit._io.table import Table
from altkit._io.units import stress_units, time_unit
from altkit._io.unused import unused_columns
from altkit._io.vocabulary import CERTAIN
from altkit._io.wide import stacked

from . import lives, readouts

_TIMES = ("time", "lower", "upper", "entry", "end_date")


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
    names = chain(*CERTAIN.values(), stress, factors, optional)
    table = open_table(data, "data", names, options)
    if options.wide:
        table = stacked(table, stress, factors, optional)
    layout = data_layout(table, options.columns, stress, factors, optional)
    roles, at = layout.roles, layout.factors
    cause_at = None if failure_mode is None else at[failure_mode]
    found, numbers = _lives(table, layout, cause_at, options)
    count, entry = (numbers.get(roles.get(role, -1)) for role in ("count", "entry"))
    if count is not None:
        check_counts(table, roles["count"], count)
    if entry is not None:
        found = lives.entered(table, roles, found, entry)
    time, failed, upper = found
    for index in layout.stress.values():
        check_finite(table, index, numbers[index])
    labels = {name: read_factor(table, at[name], failed=failed) for name in asked if name in at}
    mode = groups = None
    if cause_at is not None:
        mode = read_modes(table, cause_at, failed if count is None else failed & (count > 0))
    if accelerated and "accelerated" in at:
        groups = read_accelerated(table, at["accelerated"], "accelerated" in options.columns)
    return LifeData(
        source=table.source,
        time=time,
        failed=failed,
        upper=upper,
        count=count,
        entry=entry,
        stress={name: numbers[index] for name, index in layout.stress.items()},
        factors=labels,
        columns={role: table.headers[index] for role, index in roles.items()},
        notes=tuple(table.notes),
        warnings=tuple(table.warnings),
        locate=table.locate,
        options=options,
        time_unit=time_unit(table, (roles[role] for role in _TIMES if role in roles)),
        stress_units=stress_units(table, layout.stress),
        accelerated=groups,
        mode=mode,
        unused=unused_columns(table, layout.unused, failed) if layout.unused else (),
    )


def _lives(
    table: Table, layout: Layout, cause_at: int | None, options: ReadOptions
) -> tuple[lives.Lives, dict[int, Floats]]:
    """The lives, and every column of numbers, which share one decimal mark."""
    roles, columns = layout.roles, {}
    after = before = None
    for role, index in roles.items():
        if role == "time":
            times, after, before = without_marks(table, index)
            columns[index] = bare_times(table, index, times)
        elif role in ("lower", "upper", "entry"):
            columns[index] = bare_times(table, index)
        elif role == "count":
            columns[index] = table.column(index)
    columns |= {index: bare_stresses(table, index) for index in layout.stress.values()}
    numbers = read_numbers(table, columns, options.decimal)
    if {"status", "count"} <= roles.keys() and "status" not in options.columns:
        readouts.check_status(table, roles, numbers, layout.stress.values(), not layout.guessed)
    failed = lives.stated_failures(table, roles)
    if "lower" in roles:
        bounds = numbers[roles["lower"]], numbers[roles["upper"]]
        return lives.from_bounds(table, roles, *bounds, failed), numbers
    if failed is None and after is None and cause_at is not None:
        failed = failed_by_cause(table, cause_at)
        table.notes.append(f"With no status column, {table.headers[cause_at]!r} says who failed.")
    index = roles["time" if "time" in roles else "end_date"]
    if "time" not in roles:
        numbers[index] = hours_between(table, roles["start_date"], index)
        table.cell_units[index] = "hours"
    return lives.from_times(table, index, numbers[index], failed, after, before), numbers
