"""Check a table of stress steps, and match its groups with the data's."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from altkit._errors import InputError, choices
from altkit._io.checks import check_finite, check_times
from altkit._io.headers import find_header
from altkit._io.labels import label_key, label_number, read_factor
from altkit._io.life_data import locate_through
from altkit._io.numerals import read_numbers
from altkit._io.options import DEFAULTS, ReadOptions, column_option
from altkit._io.records import Factor, Floats, LifeData, Profile
from altkit._io.roles import note_unused, require_header
from altkit._io.sources import open_table
from altkit._io.table import Table
from altkit._io.units import time_unit

from . import limits


def read_profile(
    profile: object,
    *,
    stress: Sequence[str],
    factors: Sequence[str] = (),
    options: ReadOptions = DEFAULTS,
) -> Profile:
    """Read a path, a data frame or a mapping of arrays, with a row for each step."""
    table = open_table(profile, "profile", ["group", *stress, *factors], options)
    try:
        start_at = require_header(
            table.headers,
            options.columns.get("start") or "start",
            f"Name the column of the steps' start times with {column_option('start')}. ",
        )
        group_at = _group_column(table.headers, options.columns.get("group", "group"))
        asked = {name: require_header(table.headers, name) for name in (*stress, *factors)}
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    if (steps := len(table.column(start_at))) > limits.MAX_STEPS:
        raise InputError(
            f"{table.source} has {steps:,} steps, over the limit of {limits.MAX_STEPS:,}. "
            "Merge steps of nearly equal stress."
        )
    numbers = read_numbers(table, [start_at, *(asked[name] for name in stress)], options.decimal)
    check_times(table, start_at, numbers[start_at])
    for name in stress:
        check_finite(table, asked[name], numbers[asked[name]])
    group = None if group_at is None else read_factor(table, group_at)
    order = _step_order(table, start_at, numbers[start_at], group)
    labels = {name: _reordered(read_factor(table, asked[name]), order) for name in factors}
    note_unused(table, sorted({*range(len(table.headers))} - {start_at, group_at, *asked.values()}))
    return Profile(
        source=table.source,
        start=numbers[start_at][order],
        stress={name: numbers[asked[name]][order] for name in stress},
        factors=labels,
        group=None if group is None else _reordered(group, order),
        notes=tuple(table.notes),
        locate=partial(locate_through, table.locate, order),
        time_unit=time_unit(table, [start_at]),
    )


def match_groups(data: LifeData, profile: Profile) -> NDArray[np.int32]:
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


def _group_column(headers: Sequence[str], chosen: str) -> int | None:
    """The header chosen for the data's groups serves here too, if it is there."""
    if not chosen:
        return None
    index = find_header(headers, chosen)
    return find_header(headers, "group") if index is None else index


def _reordered(factor: Factor, order: NDArray[np.intp]) -> Factor:
    return Factor(factor.codes[order], factor.labels)


def _step_order(table: Table, index: int, start: Floats, group: Factor | None) -> NDArray[np.intp]:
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
    table.refuse(
        repeated[unsort], index, f"is the start of another step too. Keep one of the two.{hint}"
    )
    if (~first & (np.diff(order, prepend=0) < 0)).any():
        table.notes.append("The steps were not in order, and were sorted by their start.")
    return order
