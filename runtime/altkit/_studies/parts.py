"""The parts of a study, and their checks. Every message names its key."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import inf
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from altkit._errors import InputError, choices
from altkit._io.limits import MAX_COUNT, MAX_STEPS
from altkit._models import sources
from altkit._models.model import ACCELERATED, Model, as_model
from altkit._models.structure import Structure

ENDS = ("until_time", "until_failures")
CRITERIA = ("D", "quantile")

# A step maps each stress and each end to a value, or to a Range.
Step = Mapping[str, Any]


class Range(tuple[Any, Any]):
    """The (low, high) of a value that is left to the planner, and any value that it starts at."""

    start: Any = None

    def written(self) -> Any:
        return list(self) if self.start is None else {"start": self.start, "range": list(self)}


@dataclass(frozen=True)
class Group:
    name: str
    units: float
    min_share: float
    steps: tuple[Step, ...]

    def with_value(self, j: int, key: str, value: Any) -> "Group":
        return replace(
            self, steps=(*self.steps[:j], {**self.steps[j], key: value}, *self.steps[j + 1 :])
        )

    @property
    def counted(self) -> bool:
        """Whether a count of failures ends a step. If none does, information is linear in units."""
        return any("until_failures" in step for step in self.steps)

    @property
    def timed(self) -> bool:
        """Whether the clock alone ends every step."""
        return "until_time" in self.steps[-1] and not self.counted

    @property
    def at_start(self) -> "Group":
        """With each range that has a start replaced by it."""
        steps = ({key: start_of(value) for key, value in step.items()} for step in self.steps)
        return replace(self, steps=tuple(steps))

    @property
    def in_order(self) -> bool:
        """Whether the ends that are settled rise from step to step, within the units."""
        for end, beyond in zip(ENDS, (inf, self.units + 1), strict=True):
            values = [s[end] for s in self.steps if not isinstance(s.get(end, ()), tuple)]
            if any(early >= late for early, late in pairwise([*values, beyond])):
                return False
        return True


@dataclass(frozen=True)
class Goal:
    criterion: str
    p: float | None
    use: Mapping[str, Any] | None
    allocate: bool
    total_time: float | None


def table(given: Any, where: str, required: Sequence[str], optional: Sequence[str] = ()) -> Any:
    prefix = f"{where}." if where else ""
    if not isinstance(given, Mapping):
        raise InputError(
            f"{where} must be a table with the keys {', '.join([*required, *optional])}."
        )
    for key in given:
        if key not in (*required, *optional):
            raise InputError(
                f"{prefix}{key} is not a known key. {choices(key, [*required, *optional])}"
            )
    for key in required:
        if key not in given:
            raise InputError(f"{prefix}{key} is missing. Add it.")
    return given


def items(given: Any, where: str) -> list[tuple[str, Any]]:
    """A list's entries, each with its key. They count from 1."""
    if not isinstance(given, list | tuple) or not 0 < len(given) <= MAX_STEPS:
        raise InputError(f"{where} must be a list of 1 to {MAX_STEPS:,} tables.")
    return [(f"{where}[{number}]", item) for number, item in enumerate(given, 1)]


def _too_big(value: Any) -> bool:
    return isinstance(value, int) and abs(value) > sys.float_info.max


def floats_fit(given: Any, where: str) -> Any:
    """Refuse a table with an integer that is beyond any float, as TOML's can be."""
    for key, value in given.items() if isinstance(given, Mapping) else ():
        if _too_big(value):
            raise InputError(f"{where}.{key} is beyond the range of numbers.")
    return given


def number(value: Any, where: str, low: float, high: float = inf, whole: bool = False) -> Any:
    """A number strictly between two others, or a whole number that may equal them."""
    if isinstance(value, Real) and not isinstance(value, bool) and not _too_big(value):
        if whole and low <= float(value) <= min(high, MAX_COUNT) and not value % 1:
            return int(float(value))
        if not whole and low < float(value) < high:
            return float(value)
    if whole:
        wanted = f"a whole number from {low:g}" + (f" to {high:.15g}" if high < inf else " up")
    elif low == -inf:
        wanted = "a finite number"
    else:
        wanted = f"a number above {low:g}" + (f" and below {high:g}" if high < inf else "")
    raise InputError(f"{where} must be {wanted}, and is {value!r}.")


def model_of(given: Any, folder: Path) -> Model:
    """A model from its name or its table. Files of definitions are found beside the study."""

    def located(item: Any) -> Any:
        if isinstance(item, Mapping):
            return {key: located(value) for key, value in item.items()}
        return str(folder / item) if sources.is_reference(item) else item

    if isinstance(given, Mapping):
        table(given, "model", ["dist"], ["stress", "interactions", "shape_stress"])
        pairs = given.get("interactions", ())
        if not isinstance(pairs, list | tuple) or not all(map(_names_columns, pairs)):
            raise InputError('model.interactions must be a list of pairs, like [["a", "b"]].')
    try:
        return Model(**located(given)) if isinstance(given, Mapping) else as_model(located(given))
    except InputError as error:
        raise InputError(f"model: {error}") from None


def _names_columns(given: Any) -> bool:
    return isinstance(given, str | list | tuple) and all(isinstance(name, str) for name in given)


def label(value: Any, where: str) -> Any:
    """The name of a group, or of a level of a categorical stress."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, list | tuple):
        raise InputError(f"{where} must be one label, and cannot be a range.")
    if not isinstance(value, str | int | float) or value in (inf, -inf) or value != value:
        raise InputError(f"{where} must be text or a finite number, and is {value!r}.")
    return value


def start_of(value: Any) -> Any:
    return value.start if isinstance(value, Range) and value.start is not None else value


def ends_of(value: Any) -> tuple[Any, Any]:
    return value if isinstance(value, tuple) else (value, value)


def ranges(groups: Sequence[Group]) -> list[tuple[int, int, str]]:
    """The group, step and key of each value that is left to the planner."""
    return [
        (g, j, key)
        for g, group in enumerate(groups)
        for j, step in enumerate(group.steps)
        for key, value in step.items()
        if isinstance(value, Range)
    ]


def _choice(value: Any, where: str, check: Callable[[Any], Any]) -> Any:
    start = None
    if isinstance(value, Mapping):
        table(value, where, ["start", "range"])
        start, value = check(value["start"]), value["range"]
    elif not isinstance(value, list | tuple):
        return check(value)
    if not isinstance(value, list | tuple) or len(value) != 2 or check(value[0]) > check(value[1]):
        raise InputError(f"{where}: a range must be [low, high], and is {value!r}.")
    found = Range(map(check, value))
    if start is not None and not found[0] <= start <= found[1]:
        raise InputError(f"{where}.start is {start:g}, which is outside its range.")
    found.start = start
    return found[0] if found[0] == found[1] else found


def _step(given: Any, where: str, structure: Structure, units: int) -> dict[str, Any]:
    table(given, where, structure.stresses, ENDS)
    step = {}
    for name in structure.stresses:
        value, key = given[name], f"{where}.{name}"
        if name == ACCELERATED or name in structure.levels:
            step[name] = label(value, key)
        else:
            step[name] = _choice(value, key, partial(number, where=key, low=-inf))
    for side in (0, 1):
        structure.condition({name: ends_of(value)[side] for name, value in step.items()}, where)
    step |= {name: bool(step[name]) for name in step if name == ACCELERATED}
    if "until_time" in given:
        key = f"{where}.until_time"
        step["until_time"] = _choice(given["until_time"], key, lambda v: number(v, key, 0))
    if "until_failures" in given:
        key = f"{where}.until_failures"
        step["until_failures"] = _choice(
            given["until_failures"], key, lambda v: number(v, key, 1, whole=True)
        )
        if (most := ends_of(step["until_failures"])[1]) > units:
            raise InputError(f"{key} asks for {most} failures, of the group's {units} units.")
    return step


def group_of(given: Any, where: str, default_name: str, structure: Structure) -> Group:
    table(given, where, ["units", "steps"], ["name", "min_share"])
    units = number(given["units"], f"{where}.units", 0, whole=True)
    keyed = items(given["steps"], f"{where}.steps")
    steps = [_step(step, key, structure, units) for key, step in keyed]
    for (key, _), step in zip(keyed[:-1], steps, strict=False):
        if not any(end in step for end in ENDS):
            raise InputError(
                f"{key} needs until_time or until_failures, because a step follows it."
            )
    # A hybrid stop may be repeated in the steps before the last, where it holds in any case.
    for step, following in pairwise(steps):
        for end, other in (ENDS, ENDS[::-1]):
            if (
                other in step
                and step.get(end, ()) == following.get(end)
                and not isinstance(step[end], Range)
            ):
                del step[end]
    for end in ENDS:
        earliest = 0.0
        for (key, _), step in zip(keyed, steps, strict=True):
            if end in step:
                low, high = ends_of(step[end])
                if high <= earliest:
                    raise InputError(
                        f"{key}.{end} is out of order: it counts from the start of the test, so it "
                        f"must be above the {earliest:g} of an earlier step."
                    )
                earliest = max(low, earliest + (end == "until_failures"))
    share = given.get("min_share", 0)
    share = (
        0.0 if isinstance(share, Real) and share == 0 else number(share, f"{where}.min_share", 0, 1)
    )
    name = str(label(given.get("name", default_name), f"{where}.name"))
    group = Group(name, units, share, tuple(steps))
    if not group.at_start.in_order:
        raise InputError(f"{where}.steps: each `start` of an end must be above those before it.")
    return group


def goal_of(given: Any, structure: Structure) -> Goal:
    table(given, "goal", ["criterion"], ["p", "use", "allocate", "total_time"])
    criterion, allocate = given["criterion"], given.get("allocate", False)
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise InputError(f"goal.criterion is {criterion!r}. {choices(criterion, CRITERIA)}")
    if not isinstance(allocate, bool | np.bool_):
        raise InputError(f"goal.allocate must be true or false, and is {allocate!r}.")
    p = cap = None
    if criterion == "quantile" or "p" in given or "use" in given:
        if "p" not in given:
            raise InputError("goal.p is missing. Give the quantile's fraction failed, such as 0.1.")
        p = number(given["p"], "goal.p", 0, 1)
        structure.condition(floats_fit(given.get("use"), "goal.use"), "goal.use")
    if "total_time" in given:
        cap = number(given["total_time"], "goal.total_time", 0)
    return Goal(criterion, p, given.get("use"), bool(allocate), cap)
