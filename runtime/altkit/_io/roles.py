"""Decide which column plays which part, from the options and from the headers that are certain."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from altkit._errors import InputError, choices
from altkit._io.headers import find_header, header_key
from altkit._io.options import column_option
from altkit._io.recognition import recognise
from altkit._io.table import Table, listed
from altkit._io.vocabulary import CERTAIN
from altkit._io.wide import refuse_if_wide

_DATES = ("start_date", "end_date")
_KINDS_OF_TIME = {"time": "times", "lower": "inspections", "upper": "inspections"}
_KINDS_OF_TIME |= dict.fromkeys(_DATES, "dates")


class Layout(NamedTuple):
    """Positions of columns. It is cached, so nothing may change it."""

    roles: dict[str, int]
    stress: dict[str, int]
    factors: dict[str, int]
    unused: tuple[int, ...]
    notes: tuple[str, ...]
    guessed: bool = False  # whether a column got its part from more than a certain header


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
        refuse_if_wide(table)
        raise InputError(f"{table.source}: {error}") from None
    if layout.unused or "time" not in layout.roles:
        roles = recognise(table, layout.roles, layout.unused, chosen)
        unused = tuple(index for index in layout.unused if index not in roles.values())
        layout = layout._replace(roles=roles, unused=unused, guessed=roles != layout.roles)
        note_unused(table, unused)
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
        if table.headers[index] or any(table.sample(index))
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
    if "group" in labels:
        roles["group"] = labels["group"]
    return Layout(roles, stresses, labels, unused, tuple(notes))


def _find_roles(
    headers: tuple[str, ...], chosen: dict[str, str], asked: set[int]
) -> dict[str, int]:
    order = (*_DATES, *CERTAIN)
    roles = {role: require_header(headers, chosen[role]) for role in order if chosen.get(role)}
    if len(set(roles.values())) < len(roles):
        raise InputError(f"one column cannot have two roles: {chosen}.")
    if "status" in roles and header_key(header := headers[roles["status"]]) == "censored":
        raise InputError(
            f"column {header!r} means the reverse of a status, and is read so without an option. "
            "If 1 in it does mean failed, rename it to status."
        )
    skipped = set(chosen)
    if roles.keys() & {"lower", "upper", *_DATES}:
        skipped.add("time")
    if roles.keys() & {"time", *_DATES}:
        skipped |= {"lower", "upper"}
    for role in (role for role in CERTAIN if role not in skipped):
        for name in CERTAIN[role]:
            # What follows a status in brackets is no unit, and may reverse its meaning.
            index = find_header(headers, name, unit=role not in ("status", "censored"))
            taken = index in roles.values() or (name != role and index in asked)
            if index is not None and not taken:
                roles[role] = index
                break
    _refuse_two_kinds_of_time({role: headers[index] for role, index in roles.items()})
    return {role: roles[role] for role in order if role in roles}


def _refuse_two_kinds_of_time(header_of: dict[str, str]) -> None:
    found: dict[str, str] = {}  # the first role of each kind
    for role, kind in _KINDS_OF_TIME.items():
        if role in header_of:
            found.setdefault(kind, role)
    if len(found) > 1:
        ways = (f"the {kind} with {column_option(r, header_of[r])}" for kind, r in found.items())
        raise InputError(
            f"columns {listed(header_of[role] for role in found.values())} give both "
            f"{' and '.join(found)}. Read {', or '.join(ways)}."
        )
