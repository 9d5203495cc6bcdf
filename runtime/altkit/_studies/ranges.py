"""Values that a study leaves to the planner: [low, high], or {start = 10, range = [2, 28]}."""

from collections.abc import Callable, Mapping

from altkit._errors import InputError

from . import keys
from .groups import ENDS, Group, Place, Range

Ranges = dict[Place, Range]
Check = Callable[[object, str], float]  # of a value and its key


def choice(given: object, where: str, check: Check, place: Place, ranges: Ranges) -> float:
    """A number. For a range, which is added to `ranges`, it is the number that stands for it."""
    start = None
    if isinstance(given, Mapping):
        keys.table(given, where, ["start", "range"])
        start, given = check(given["start"], where), given["range"]
    elif not isinstance(given, list | tuple):
        return check(given, where)
    pair = [check(end, where) for end in given] if isinstance(given, list | tuple) else []
    if len(pair) != 2 or pair[0] > pair[1]:
        raise InputError(f"{where}: a range must be [low, high], and is {given!r}.")
    low, high = pair
    if start is not None and not low <= start <= high:
        raise InputError(f"{where}.start is {start:g}, which is outside its range.")
    if low < high:
        ranges[place] = Range(low, high, start)
    if start is not None:
        return start
    return high if place.kind in ENDS or low == high else low / 2 + high / 2


def stated(group: Group, place: Place) -> object:
    """The way back from `choice`."""
    if place not in group.ranges:
        return group.value(place)
    low, high, start = group.ranges[place]
    return [low, high] if start is None else {"start": start, "range": [low, high]}
