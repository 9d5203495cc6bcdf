"""A group's keys about how its units are watched: inspections, removals, withdrawals and sets."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import inf

from altkit._errors import InputError
from altkit._protocol.arm import Withdrawal
from altkit._shown import Document

from . import keys
from .groups import FAILURES, INSPECT, TIME, Group, Place
from .ranges import choice, stated
from .schemes import scheme_of

KEYS = ("inspect", "removals", "adapt_at", "withdraw", "set_size", "least_time", "least_failures")


def counted(group: Group) -> str:
    """What the group's failures are counted among."""
    return f"{group.sets:g} {'sets' if group.watch.set_size > 1 else 'units'}"


def watched(group: Group, given: keys.Table, where: str) -> Group:
    """With all of its watch. It comes with the ends that its last step gives."""

    def time(key: str, default: float) -> float:
        return keys.number(given[key], f"{where}.{key}", 0) if key in given else default

    size = keys.whole(given.get("set_size", 1), f"{where}.set_size", 1)
    if group.units % size:
        raise InputError(f"{where}.set_size is {size}, and {group.units} units make no whole sets.")
    least = given.get("least_failures", 0)
    watch = replace(
        group.watch,
        least_time=time("least_time", 0.0),
        least_failures=keys.whole(least, f"{where}.least_failures", 0, group.units // size),
        adapt_at=time("adapt_at", inf),
        set_size=size,
    )
    group = group._replace(watch=watch)
    if "removals" in given:
        group = _with_removals(group, given["removals"], f"{where}.removals")
    elif "adapt_at" in given:
        raise InputError(f"{where}.adapt_at stops the removals, and there are none. Add removals.")
    if "inspect" in given:
        group = _with_inspections(group, given["inspect"], f"{where}.inspect")
    if "withdraw" in given:
        group = _with_withdrawals(group, given["withdraw"], f"{where}.withdraw")
    _check_least(group, where)
    return group


def written_watch(group: Group) -> Document:
    """The way back from `watched`. A key that is not in use is empty, zero or infinite."""
    watch = group.watch
    removals: object = [int(count) for count in watch.removals]
    if watch.chance:
        removals = {"failures": watch.until_failures, "chance": watch.chance}
    elif group.chooses_removals:
        removals = {"failures": watch.until_failures}
    return {
        "inspect": [stated(group, place) for place in group.inspections],
        "removals": removals,
        "adapt_at": watch.adapt_at,
        "withdraw": [
            {"time": time, "share": share} if share else {"time": time, "units": units}
            for time, units, share in watch.withdrawals
        ],
        "set_size": watch.set_size if watch.set_size > 1 else 0,
        "least_time": watch.least_time,
        "least_failures": watch.least_failures,
    }


def _check_least(group: Group, where: str) -> None:
    for key, least, own, other in (
        ("least_time", group.watch.least_time, TIME, FAILURES),
        ("least_failures", group.watch.least_failures, FAILURES, TIME),
    ):
        if least and group.value(group.stop(other)) == inf:
            raise InputError(
                f"{where}.{key} puts off an end by {other}, and there is none. Add it."
            )
        if least >= (earliest := group.bounds(group.stop(own))[0]):
            raise InputError(f"{where}.{key} must be below the last step's {own}, {earliest:g}.")


def _with_removals(group: Group, given: object, where: str) -> Group:
    stated_end = group.bounds(group.stop(FAILURES))
    if isinstance(given, Mapping):
        keys.table(given, where, ["failures"], ["chance"])
        failures = keys.whole(given["failures"], f"{where}.failures", 1, min(group.sets, 10**5))
        if "chance" in given:
            chance = keys.number(given["chance"], f"{where}.chance", 0, 1)
            group = group._replace(
                watch=replace(group.watch, until_failures=failures, chance=chance)
            )
        else:
            removals = (0,) * (failures - 1) + (int(group.sets) - failures,)
            group = group.with_removals(removals)._replace(chooses_removals=True)
    else:
        removals = scheme_of(given, where)
        group, failures = group.with_removals(removals), len(removals)
        if failures + sum(removals) != group.sets:
            raise InputError(
                f"{where} do not add up: {failures} failures and {sum(removals)} removed make "
                f"{failures + sum(removals)}, and the group has {counted(group)}."
            )
    if stated_end not in ((inf, inf), (failures, failures)):
        raise InputError(
            f"{where} end the test at failure {failures}, and the last step has another "
            "until_failures. Drop that."
        )
    return group


def _with_inspections(group: Group, given: object, where: str) -> Group:
    """The end of the test is always an inspection: the last that is listed, or one after it."""
    listed, ranges, stop = keys.items(given, where, "times"), dict(group.ranges), group.stop(TIME)
    check, open_ended = partial(keys.number, low=0), group.value(stop) == inf
    places = [Place(INSPECT, k) for k in range(len(listed))]
    if open_ended:
        places[-1] = stop
    times = [
        choice(item, key, check, place, ranges)
        for (key, item), place in zip(listed, places, strict=True)
    ]
    repeats_end = times[-1] == group.value(stop) and not {stop, places[-1]} & ranges.keys()
    if not open_ended and not repeats_end:
        times.append(group.value(stop))
    group = group._replace(watch=replace(group.watch, inspections=tuple(times)), ranges=ranges)
    earliest = 0.0
    for k, place in enumerate(group.inspections):
        low, high = group.bounds(place)
        if high <= earliest and k == len(listed):
            raise InputError(
                f"{where} has a time of {earliest:g}, and the test ends at {high:g}. Drop the last "
                "step's until_time, or the inspections that are not before it."
            )
        if high <= earliest:
            raise InputError(
                f"{listed[k][0]} is out of order: it must be above the {earliest:g} of an earlier "
                "inspection."
            )
        earliest = max(earliest, low)
    return group


def _with_withdrawals(group: Group, given: object, where: str) -> Group:
    found: list[Withdrawal] = []
    end = max(group.bounds(group.stop(TIME))[0], group.watch.least_time)
    for key, item in keys.items(given, where):
        entry = keys.table(item, key, ["time"], ["units", "share"])
        time = keys.number(entry["time"], f"{key}.time", 0)
        if found and time <= found[-1].time:
            raise InputError(f"{key}.time is out of order: it must be above {found[-1].time:g}.")
        if time >= end and not group.watch.least_failures:
            raise InputError(f"{key}.time must be before the end of the test, at {end:g}.")
        settled = [group.value(place) for place in group.inspections if place not in group.ranges]
        if group.watch.inspections and time not in settled:
            raise InputError(f"{key}.time must be that of an inspection that is not a range.")
        if len(entry) != 2:
            raise InputError(f"{key} needs either units or share.")
        if "units" in entry:
            found.append(Withdrawal(time, units=keys.whole(entry["units"], f"{key}.units", 0)))
        else:
            found.append(Withdrawal(time, share=keys.number(entry["share"], f"{key}.share", 0, 1)))
    if (taken := sum(each.units for each in found)) > group.sets:
        raise InputError(
            f"{where} does not add up: it takes off {taken}, and the group has {counted(group)}."
        )
    return group._replace(watch=replace(group.watch, withdrawals=tuple(found)))
