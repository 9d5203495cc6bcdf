"""From a Group back to the form that a study file, and `Study`, take."""

from math import inf

from altkit._shown import Document

from .group_keys import MIDWAY
from .groups import ENDS, FAILURES, RATE, STRESS, TIME, Group, Place


def written(group: Group) -> Document:
    steps = [_step(group, j) for j in range(len(group.steps))]
    if group.inspect is not None and group.stop(TIME) in group.ranges:
        del steps[-1][TIME]  # it stands as the last inspection
    watch, quota = group.watch, group.quota
    optional = {
        "period": group.period,
        "inspect": [_value(group, place) for place in group.inspections],
        "removals": _removals(group),
        "adapt_at": watch.adapt_at,
        "withdraw": [
            {"time": time} | ({"share": share} if share else {"units": units})
            for time, units, share in watch.withdrawals
        ],
        "set_size": watch.set_size > 1 and watch.set_size,
        "least_time": watch.least_time,
        "least_failures": watch.least_failures,
        "share": quota.share,
        "min_share": quota.min_share,
        "min_failures": quota.min_failures,
    }
    stated = {key: value for key, value in optional.items() if value and value != inf}
    return {"name": group.name, "units": int(group.units), "steps": steps} | stated


def _removals(group: Group) -> object:
    failures = group.value(group.stop(FAILURES))
    if group.watch.chance:
        return {"failures": failures, "chance": group.watch.chance}
    return {"failures": failures} if group.chooses_removals else list(map(int, group.removals))


def _step(group: Group, j: int) -> Document:
    step, found = group.steps[j], {}
    for name, level in step.stress.items():
        place = Place(STRESS, j, name)
        value = _value(group, place) if isinstance(level, float) else level
        if name in step.rates:
            value = {"from": value, "rate": _value(group, Place(RATE, j, name))}
        found[name] = value
    return found | {end: _value(group, Place(end, j)) for end in ENDS if step.end(end) < inf}


def _value(group: Group, place: Place) -> object:
    if place in group.midway:
        return MIDWAY
    if place not in group.ranges:
        return group.value(place)
    low, high, start = group.ranges[place]
    return [low, high] if start is None else {"start": start, "range": [low, high]}
