"""Check a table of stress steps, and match its groups with the data's."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from numbers import Real

import numpy as np

from altkit._arrays import Codes, Floats, Ints
from altkit._errors import InputError, choices
from altkit._io.checks import check_finite, check_times
from altkit._io.headers import find_header
from altkit._io.labels import has_numbers, label_key, label_number, read_factor
from altkit._io.numerals import read_numbers
from altkit._io.options import DEFAULTS, ReadOptions, column_option, option
from altkit._io.quantities import bare_stresses, bare_times
from altkit._io.records import Factor, LifeData, Profile, take
from altkit._io.roles import note_unused, require_header
from altkit._io.sources import open_table
from altkit._io.status import read_accelerated
from altkit._io.table import Table
from altkit._io.units import stress_units, time_unit
from altkit._io.vocabulary import usual_kind

from . import limits


def read_profile(
    profile: object,
    *,
    stress: Sequence[str],
    factors: Sequence[str] = (),
    ramp: bool = False,
    period: float | None = None,
    options: ReadOptions = DEFAULTS,
) -> Profile:
    """Read a path, a data frame or a mapping of arrays, with a row for each step or point."""
    if period is not None and not (isinstance(period, Real) and 0 < period < inf):
        raise InputError(f"{option('period')} must be a positive time, not {period!r}.")
    table = open_table(profile, "profile", ["group", *stress, *factors], options)
    advice = f"Name the column of the steps' start times with {column_option('start')}. "
    usual = ("start", "time") if ramp else ("start",)  # a step's time may be its end
    start_at = _time_column(table, "start", options.columns.get("start", ""), usual, advice)
    group_at = _group_column(table, options.columns.get("group", "group"))
    found = _rows(table, start_at, group_at, stress, factors, options)
    order = _step_order(table, start_at, found.start, found.group, ramp)
    if period is not None:
        period = float(period)
        problem = f"is beyond the period, {period:g}. Give one period, or mend {option('period')}."
        table.refuse(found.start > period, start_at, problem)
        if not ramp and (found.start == period).any():
            table.notes.append("A step that starts at the end of the period is never reached.")
    return replace(take(found, order), notes=tuple(table.notes), ramp=ramp, period=period)


def read_duty_cycle(
    cycle: object,
    *,
    stress: Sequence[str],
    factors: Sequence[str] = (),
    options: ReadOptions = DEFAULTS,
) -> Profile:
    """Read steps that are given by their durations, and repeat for ever."""
    table = open_table(cycle, "duty cycle", [*stress, *factors], options)
    advice = "Give the time spent at each stress under that header. "
    index = _time_column(table, "duration", "", ("time",), advice)
    found = _rows(table, index, None, stress, factors, options)
    rising = len(found.start) > 1 and (np.diff(found.start) > 0).all()
    if rising and "duration" not in (header := table.headers[index]).casefold():
        raise InputError(
            f"{table.source}: column {header!r} only rises, so it may hold a clock's readings. "
            "Give the length of each step, under the header 'duration'."
        )
    if not found.start.any():
        raise table.error(0, index, "is the duration in every row, so the cycle takes no time.")
    found = take(found, np.flatnonzero(found.start))
    end = np.cumsum(found.start)
    return replace(found, start=np.append(0.0, end[:-1]), period=float(end[-1]))


def match_groups(data: LifeData, profile: Profile) -> Codes:
    """For each row of the data, the index of its group in `profile.group.labels`."""
    if profile.group is None:
        return np.zeros(len(data.time), dtype=np.int32)
    known = profile.group.labels
    group = data.factors.get("group")
    if group is None:
        raise InputError(
            f"{profile.source} has groups, but {data.source} has no column 'group'. "
            f"Add one, or name it with {column_option('group')}."
        )
    # 1.50 in a text file is 1.5 in a workbook. A number that two labels share matches neither.
    lookup: dict[str | float | None, int] = {}
    for code, label in enumerate(known):
        number = label_number(label)
        lookup[number] = -1 if number is None or number in lookup else code
        lookup[label_key(label)] = code
    recode = [
        lookup.get(label_key(label), lookup.get(label_number(label), -1)) for label in group.labels
    ]
    codes = np.array(recode, dtype=np.int32)[group.codes]
    if -1 in recode:
        row = int(codes.argmin())
        label = group.labels[group.codes[row]]
        raise InputError(
            f"{data.locate(row)}, column {data.columns.get('group', 'group')!r}: {label!r} is not "
            f"a group of {profile.source}. Add its steps there. {choices(label, known[:40])}"
        )
    return codes


@contextmanager
def _naming(table: Table) -> Iterator[None]:
    """Put the source before the message of any error about its headers."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None


def _time_column(table: Table, role: str, chosen: str, kinds: Sequence[str], advice: str) -> int:
    """`kinds` are the usual headers that can stand for the role."""
    usual = [index for index, header in enumerate(table.headers) if usual_kind(header) in kinds]
    with _naming(table):
        if chosen or len(usual) != 1 or find_header(table.headers, role) is not None:
            return require_header(table.headers, chosen or role, advice)
    table.notes.append(f"Column {table.headers[usual[0]]!r} was read as {role}.")
    return usual[0]


def _group_column(table: Table, chosen: str) -> int | None:
    """The header chosen for the data's groups serves here too, if it is there."""
    if not chosen:
        return None
    with _naming(table):
        index = find_header(table.headers, chosen)
        return find_header(table.headers, "group") if index is None else index


def _rows(
    table: Table,
    time_at: int,
    group_at: int | None,
    stress: Sequence[str],
    factors: Sequence[str],
    options: ReadOptions,
) -> Profile:
    """The checked cells, in the table's own order. `start` holds the column of times."""
    with _naming(table):
        at = {name: require_header(table.headers, name) for name in (*stress, *factors)}
    if (rows := len(table.column(time_at))) > limits.MAX_PROFILE_ROWS:
        raise InputError(
            f"{table.source} has {rows:,} steps, over the limit of {limits.MAX_PROFILE_ROWS:,}. "
            "Merge steps of nearly equal stress."
        )
    columns, flags = {time_at: bare_times(table, time_at)}, {}
    for name in stress:
        index = at[name]
        if name == "accelerated" and not has_numbers(table, index):
            flags[index] = np.array(read_accelerated(table, index), float)  # a PALT's, in words
        else:
            columns[index] = bare_stresses(table, index)
    numbers = read_numbers(table, columns, options.decimal) | flags
    check_times(table, time_at, numbers[time_at])
    for name in stress:
        check_finite(table, at[name], numbers[at[name]])
    group = None if group_at is None else read_factor(table, group_at)
    labels = {name: read_factor(table, at[name]) for name in factors}
    note_unused(table, sorted({*range(len(table.headers))} - {time_at, group_at, *at.values()}))
    return Profile(
        source=table.source,
        start=numbers[time_at],
        stress={name: numbers[at[name]] for name in stress},
        factors=labels,
        group=group,
        notes=tuple(table.notes),
        locate=table.locate,
        time_unit=time_unit(table, [time_at]),
        stress_units=stress_units(table, {name: at[name] for name in stress}),
    )


def _step_order(table: Table, index: int, start: Floats, group: Factor | None, ramp: bool) -> Ints:
    codes = np.zeros(len(start), dtype=np.int32) if group is None else group.codes
    order = np.lexsort((start, codes))
    first = np.diff(codes[order], prepend=-1) != 0
    repeated = ~first & (np.diff(start[order], prepend=0) == 0)
    unsort = np.argsort(order)
    if (late := (first & (start[order] != 0))[unsort]).any():
        whose = f" of group {group.labels[codes[late.argmax()]]!r}" if group else ""
        problem = f"starts the first step{whose}, which must start at 0. Add the earlier stress."
        table.refuse(late, index, problem)
    hint = "" if group else f" If there are groups, name their column: {column_option('group')}."
    shuffled = (~first & (np.diff(order, prepend=0) < 0)).any()
    if not ramp:
        problem = "is the start of another step too. Keep one of the two; for a jump between "
        problem += f"straight lines, give {option('ramp')}."
    elif shuffled:
        problem = "is a jump, among rows that are out of order. Sort the rows by their start."
    else:
        problem = "is the start of two other rows too. A jump has two: before it, and after."
        repeated[1:] &= repeated[:-1].copy()
    table.refuse(repeated[unsort], index, problem + hint)
    if shuffled:
        table.notes.append("The steps were not in order, and were sorted by their start.")
    return order
