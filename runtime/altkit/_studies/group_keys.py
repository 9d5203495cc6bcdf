"""From a study's [[group]] to a Group."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import inf

from altkit._errors import InputError
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure, stresses_of
from altkit._protocol.arm import Watch

from . import keys, watch_keys
from .groups import ENDS, FAILURES, RATE, STRESS, TIME, Group, Labels, Place, Quota, Step
from .ranges import Check, Ranges, choice

MIDWAY = "midway"
_CHECKS: dict[str, Check] = {
    TIME: partial(keys.number, low=0),
    FAILURES: partial(keys.whole, low=1),
}
REQUIRED = ("units",)
OPTIONAL = ("steps", "name", "share", "min_share", "min_failures", "period", *watch_keys.KEYS)


class _Steps:
    """Reads one group's steps, and gathers what they leave open."""

    def __init__(self, structures: Sequence[Structure], labels: Labels) -> None:
        self.stresses = stresses_of(structures)
        self.labels, self.palt = labels, any(each.palt for each in structures)
        self.ranges: Ranges = {}
        self.midway: list[Place] = []

    def read(self, item: object, where: str, j: int) -> Step:
        given = keys.table(item, where, self.stresses, ENDS)
        stress: dict[str, keys.Label] = {}
        rates = {}
        for name in self.stresses:
            value, key, place = given[name], f"{where}.{name}", Place(STRESS, j, name)
            if name == ACCELERATED and self.palt:
                if keys.label(value, key) not in (0, 1):
                    raise InputError(f"{where}: {name} must be true or false, and is {value!r}.")
                stress[name] = bool(value)
            elif name in self.labels:
                stress[name] = keys.label(value, key)
            elif isinstance(value, str) and value == MIDWAY:
                stress[name] = 0.0  # until its neighbours are known
                self.midway.append(place)
            elif isinstance(value, Mapping) and not value.keys() & {"start", "range"}:
                ramp = keys.table(value, key, ["from", "rate"])
                stress[name] = choice(ramp["from"], f"{key}.from", keys.number, place, self.ranges)
                place = Place(RATE, j, name)
                rates[name] = choice(ramp["rate"], f"{key}.rate", keys.number, place, self.ranges)
            else:
                stress[name] = choice(value, key, keys.number, place, self.ranges)
        ends = (
            choice(given[end], f"{where}.{end}", _CHECKS[end], Place(end, j), self.ranges)
            if end in given
            else inf
            for end in ENDS
        )
        return Step(stress, rates, *ends)


def group_of(
    item: object, where: str, default_name: str, structures: Sequence[Structure], labels: Labels
) -> Group:
    given = keys.table(item, where, REQUIRED, OPTIONAL)
    reader = _Steps(structures, labels)
    if reader.stresses:
        keys.table(given, where, ["steps"], [*REQUIRED, *OPTIONAL])
    listed = keys.items(given.get("steps", [{}]), f"{where}.steps")
    *steps, last = (reader.read(step, key, j) for j, (key, step) in enumerate(listed))
    group = Group(
        str(keys.label(given.get("name", default_name), f"{where}.name")),
        keys.whole(given["units"], f"{where}.units", 0),
        (*steps, Step(last.stress, last.rates)),
        keys.number(given["period"], f"{where}.period", 0) if "period" in given else inf,
        Watch(last.until_time, last.until_failures),
        _quota(given, where),
        reader.ranges,
        tuple(reader.midway),
    )
    group = _without_repeats(watch_keys.watched(group, given, where))
    _check_ends(group, where)
    return group


def _quota(given: keys.Table, where: str) -> Quota:
    def read(key: str, high: float) -> float:
        value = given.get(key, 0)
        unset = isinstance(value, int | float) and value == 0
        return 0.0 if unset else keys.number(value, f"{where}.{key}", 0, high)

    if "share" in given and "min_share" in given:
        raise InputError(f"{where}.share holds the share, so min_share has no use. Drop one.")
    share = keys.number(given["share"], f"{where}.share", 0, 1) if "share" in given else 0.0
    return Quota(read("min_share", 1), share, read("min_failures", inf))


def _without_repeats(group: Group) -> Group:
    """A hybrid stop may be repeated in the steps before the last, where it holds in any case."""
    steps = list(group.steps)
    for j, step in enumerate(group.steps[:-1]):
        if step.until_time == inf or step.until_failures == inf:
            continue
        for end in ENDS:
            here, following = Place(end, j), Place(end, j + 1)
            settled = here not in group.ranges and following not in group.ranges
            if settled and group.value(here) == group.value(following):
                steps[j] = step.with_value(here, inf)
                break
    return group._replace(steps=tuple(steps))


def _check_ends(group: Group, where: str) -> None:
    for j, step in enumerate(group.steps[:-1]):
        key = f"{where}.steps[{j + 1}]"
        if step.until_time == step.until_failures == inf:
            raise InputError(
                f"{key} needs until_time or until_failures, because a step follows it."
            )
        if group.period <= group.bounds(Place(TIME, j))[0] < inf:
            raise InputError(
                f"{key}.until_time must be below the period, {group.period:g}. The last step lasts "
                "to the end of each period, and its own until_time ends the test."
            )
    for place in group.ends(FAILURES):
        if (most := group.bounds(place)[1]) > group.sets:
            raise InputError(
                f"{where}.steps[{place.number + 1}].{FAILURES} asks for {most} failures, of the "
                f"group's {watch_keys.counted(group)}."
            )
    for end in ENDS:
        earliest = 0.0
        for place in group.ends(end):
            low, high = group.bounds(place)
            if high <= earliest:
                raise InputError(
                    f"{where}.steps[{place.number + 1}].{end} is out of order: it counts from the "
                    f"start of the test, so it must be above the {earliest:g} of an earlier step."
                )
            earliest = max(low, earliest + 1 if end == FAILURES else earliest)
    unstarted = [place for place, known in group.ranges.items() if known.start is None]
    if not group.in_order(but_for=unstarted):
        raise InputError(f"{where}.steps: each `start` of an end must be above those before it.")


def check_against(
    group: Group, where: str, structures: Sequence[Structure], labels: Labels
) -> None:
    """Refuse a group that the models cannot follow, wherever in its ranges it may end up."""
    ranged = any(place.kind in (STRESS, RATE) for place in group.ranges)
    for side, extreme in zip(("least", "most"), group.extremes(), strict=True):
        arm = extreme.arm(labels)
        with keys.under(f"{where}.steps"):
            conflict = arm.conflict(*structures)
        if conflict:
            raise InputError(f"{where}: {conflict}")
        for structure in structures:
            if fault := arm.path.fault(structure, until=arm.watch.horizon):
                ramp = ranged and extreme.steps[fault.step].rates
                when = f"with the group's ranges at their {side}, " if ramp else ""
                raise InputError(f"{where}.steps[{fault.step + 1}]: {when}{fault.message}")
        if not group.ranges:
            return
