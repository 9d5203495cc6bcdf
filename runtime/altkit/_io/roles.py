"""Decide which column plays which part."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from altkit._errors import InputError, choices
from altkit._io.headers import bare_key, find_header, header_key
from altkit._io.labels import label_number
from altkit._io.options import column_option
from altkit._io.status import status_form
from altkit._io.table import Table, cell_text, listed

# The headers whose meaning is certain, the usual one first.
_HEADERS = {
    "time": ("time",),
    "lower": ("lower",),
    "upper": ("upper",),
    "status": ("status", "failed", "is failed", "event"),
    "censored": ("censored", "is censored", "right censored", "suspended", "is suspended"),
    "count": ("count", "counts", "qty", "quantity"),
    "entry": ("entry",),
}
DATA_NAMES = tuple(name for names in _HEADERS.values() for name in names)
# `cens` is 1 for a failure in many R data sets and `censor` is 0 for one in JMP; `frequency` may
# be in hertz, and `n` a serial number. So these are asked about.
_LIKE_STATUS = re.compile(
    r"cens|zens|susp|status|surviv|runout|event|fail(ed|ures?|s)?(mode)?$|^(state|delta|d|dead|death"
    r"|died|alive|observed|outcome|result|indicator|flag|running|f/s|s/f|fs|fors|statefors)$"
)
_LIKE_COUNT = re.compile(
    r"count(?!ry|y|er)|qty|quantity|^(n|w|wt|num|number|freq|frequency|weights?|caseweights?"
    r"|units|multiplicity|replicates|anzahl|(n|no|num|number)(of)?(units|items|obs|fail\w*)"
    r"|samples|specimens|devices|pcs|(no|num|number)(of|in)\w+"
    r"|samplesize|units(failed|tested|ontest)|(failed|tested)units)$"
)


class Layout(NamedTuple):
    """Positions of columns. It is cached, so nothing may change it."""

    roles: dict[str, int]
    stress: dict[str, int]
    factors: dict[str, int]
    numeric: tuple[int, ...]
    unused: tuple[int, ...]
    notes: tuple[str, ...]


def data_layout(
    table: Table,
    chosen: Mapping[str, str],
    stress: Sequence[str],
    factors: Sequence[str],
    optional: Sequence[str],
) -> Layout:
    try:
        layout = _from_headers(
            table.headers, tuple(chosen.items()), tuple(stress), tuple(factors), tuple(optional)
        )
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    if layout.unused:
        layout = _with_unnamed_status(table, layout, chosen)
        if "count" not in layout.roles and "count" not in chosen:
            _refuse_unread_counts(table, layout.unused)
        note_unused(table, layout.unused)
    table.notes += layout.notes
    return layout


def require_header(headers: Sequence[str], name: str, advice: str = "") -> int:
    index = find_header(headers, name)
    if index is None:
        known = [header for header in headers if header]
        raise InputError(f"there is no column {name!r}. {advice}{choices(name, known[:40])}")
    return index


def note_unused(table: Table, unused: Iterable[int]) -> None:
    names = [
        table.headers[index] or f"column {index + 1} (no header)"
        for index in unused
        if table.headers[index] or any(map(cell_text, table.column(index)))
    ]
    if names:
        table.notes.append(f"Columns not used: {listed(names, most=40)}.")


@lru_cache(maxsize=128)
def _from_headers(
    headers: tuple[str, ...],
    choice: tuple[tuple[str, str], ...],
    stress: tuple[str, ...],
    factors: tuple[str, ...],
    optional: tuple[str, ...],
) -> Layout:
    chosen = dict(choice)
    stresses = {name: require_header(headers, name) for name in stress}
    labels = {}
    for name in (*factors, *optional):
        header = chosen.get(name, name) if name in ("group", "accelerated") else name
        if name in factors or (header and header != name):
            labels[name] = require_header(headers, header or name)
        elif header and (index := find_header(headers, header)) is not None:
            labels[name] = index
    asked = stresses | labels
    roles = _find_roles(headers, chosen, set(asked.values()))
    for name, index in stresses.items():
        if index in roles.values():
            raise InputError(f"column {name!r} describes the units' lives, so it is no stress.")
    used = {*roles.values(), *asked.values()}
    notes = [
        f"Column {headers[index]!r} was read as {name}."
        for name, index in (roles | asked).items()
        if header_key(headers[index]) != header_key(name) and name not in chosen
    ]
    unused = tuple(index for index in range(len(headers)) if index not in used)
    numeric = [index for role, index in roles.items() if role not in ("status", "censored")]
    numeric += stresses.values()
    if "group" in labels:
        roles["group"] = labels["group"]
    return Layout(roles, stresses, labels, tuple(numeric), unused, tuple(notes))


def _find_roles(
    headers: tuple[str, ...], chosen: dict[str, str], asked: set[int]
) -> dict[str, int]:
    roles = {role: require_header(headers, chosen[role]) for role in _HEADERS if chosen.get(role)}
    if len(set(roles.values())) < len(roles):
        raise InputError(f"one column cannot have two roles: {chosen}.")
    if "status" in roles and header_key(header := headers[roles["status"]]) == "censored":
        raise InputError(
            f"column {header!r} means the reverse of a status, and is read so without an option. "
            "If 1 in it does mean failed, rename it to status."
        )
    skipped = set(chosen)
    if chosen.get("lower") or chosen.get("upper"):
        skipped.add("time")
    elif chosen.get("time"):
        skipped |= {"lower", "upper"}
    for role, names in _HEADERS.items():
        for name in () if role in skipped else names:
            # What follows a status in brackets is no unit, and may reverse its meaning.
            index = find_header(headers, name, unit=role not in ("status", "censored"))
            taken = index in roles.values() or (name != role and index in asked)
            if index is not None and not taken:
                roles[role] = index
                break
    _check_time_roles(headers, roles)
    return {role: roles[role] for role in _HEADERS if role in roles}


def _check_time_roles(headers: tuple[str, ...], roles: dict[str, int]) -> None:
    found = {role: headers[roles[role]] for role in ("time", "lower", "upper") if role in roles}
    if not found:
        raise InputError(
            f"there is no column 'time', nor 'lower' and 'upper'. The headers are "
            f"{listed(filter(None, headers), most=40)}. Name the one with the times: "
            f"{column_option('time')}."
        )
    if "time" in found and len(found) > 1:
        raise InputError(
            f"columns {listed(found.values())} give both times and inspections. Read the times "
            f"with {column_option('time', found['time'])}, or the inspections with "
            f"{column_option('lower', found.get('lower', found['time']))}."
        )
    if "time" not in found and len(found) == 1:
        missing = "upper" if "lower" in found else "lower"
        raise InputError(
            f"there is a column {listed(found.values())} but no {missing!r}. "
            f"Name it with {column_option(missing)}."
        )


def _with_unnamed_status(table: Table, layout: Layout, chosen: Mapping[str, str]) -> Layout:
    """Before every unit is taken to have failed, look for censoring in the other columns."""
    if "time" not in layout.roles or {"status", "censored"} & {*chosen}:
        return layout
    if stated := [layout.roles[role] for role in ("status", "censored") if role in layout.roles]:
        _refuse_second_status(table, layout.unused, table.headers[stated[0]])
        return layout
    suspects = []
    for index in layout.unused:
        header = table.headers[index]
        named = _LIKE_STATUS.search(bare_key(header)) or _LIKE_STATUS.search(header_key(header))
        try:
            form = status_form(table.column(index))
        except InputError:  # a mapping's extra entry need not be a column
            form = None
        if named and form == "words":
            return layout._replace(
                roles=layout.roles | {"status": index},
                unused=tuple(other for other in layout.unused if other != index),
                notes=(*layout.notes, f"Column {header!r} was read as status."),
            )
        if named or form:
            suspects.append(header)
    if suspects:
        header = suspects[0]
        raise InputError(
            f"{table.source}: column {header!r} may say which units failed. If 1 or TRUE in it "
            f"means failed, give {column_option('status', header or 'HEADER')}; if it means still "
            f"running, give {column_option('censored', header or 'HEADER')}; if every unit "
            f"failed, give {column_option('status', '')}."
        )
    return layout


def _refuse_second_status(table: Table, unused: Iterable[int], status: str) -> None:
    for index in unused:
        header = table.headers[index]
        if re.search("cens|zens|susp", header_key(header)) and status_form(table.column(index)):
            raise InputError(
                f"{table.source}: both {status!r} and {header!r} may say which units failed. "
                f"Name the one to read with {column_option('status')}, where 1 is a failure, or "
                f"{column_option('censored')}, where 1 is a unit still running."
            )


def _refuse_unread_counts(table: Table, unused: Iterable[int]) -> None:
    for index in unused:
        header = table.headers[index]
        if _LIKE_COUNT.search(bare_key(header)) and any(
            label_number(cell_text(cell)) is not None for cell in table.column(index)
        ):
            raise InputError(
                f"{table.source}: column {header!r} may count the units in each row. If so, give "
                f"{column_option('count', header)}; if each row is one unit, give "
                f"{column_option('count', '')}."
            )
