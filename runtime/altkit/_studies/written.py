"""From a Group back to the form that a study file, and `Study`, take."""

from math import inf

from altkit._shown import Document

from .group_keys import MIDWAY
from .groups import ENDS, RATE, STRESS, TIME, Group, Place
from .ranges import stated
from .watch_keys import written_watch


def written(group: Group) -> Document:
    steps = [_step(group, j) for j in range(len(group.steps))]
    if group.watch.inspections and group.stop(TIME) in group.ranges:
        del steps[-1][TIME]  # it stands as the last inspection
    optional = {
        "period": group.period,
        **written_watch(group),
        "share": group.quota.share,
        "min_share": group.quota.min_share,
        "min_failures": group.quota.min_failures,
    }
    in_use = {key: value for key, value in optional.items() if value and value != inf}
    return {"name": group.name, "units": int(group.units), "steps": steps} | in_use


def _step(group: Group, j: int) -> Document:
    step = group.steps[j]
    found: Document = dict(step.stress)
    for name, level in step.stress.items():
        if (place := Place(STRESS, j, name)) in group.midway:
            found[name] = MIDWAY
        elif isinstance(level, float):
            found[name] = stated(group, place)
        if name in step.rates:
            found[name] = {"from": found[name], "rate": stated(group, Place(RATE, j, name))}
    return found | {end: stated(group, Place(end, j)) for end in ENDS if group.end(end, j) < inf}
