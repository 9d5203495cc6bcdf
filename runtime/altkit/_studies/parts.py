"""The parts of a study, and their checks. Every message names its key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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

# A step maps each stress and each end to a value, or to the (low, high) of the planner's choice.
Step = Mapping[str, Any]


@dataclass(frozen=True)
class Group:
    name: str
    units: float
    min_share: float
    steps: tuple[Step, ...]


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


def number(value: Any, where: str, low: float, high: float = inf, whole: bool = False) -> Any:
    """A number strictly between two others, or a whole number that may equal them."""
    if isinstance(value, Real) and not isinstance(value, bool):
        if whole and low <= float(value) <= min(high, MAX_COUNT) and not value % 1:
            return int(float(value))
        if not whole and low < float(value) < high:
            return float(value)
    if whole:
        wanted = f"a whole number from {low:g}" + (f" to {high:.15g}" if high < inf else " up")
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
        if not isinstance(given.get("interactions", ()), list | tuple):
            raise InputError('model.interactions must be a list of pairs, like [["a", "b"]].')
    try:
        return Model(**located(given)) if isinstance(given, Mapping) else as_model(located(given))
    except InputError as error:
        raise InputError(f"model: {error}") from None


def ends_of(value: Any) -> tuple[Any, Any]:
    return value if isinstance(value, tuple) else (value, value)


def _choice(value: Any, where: str, check: Any) -> Any:
    if not isinstance(value, list | tuple):
        return check(value)
    if len(value) != 2 or check(value[0]) > check(value[1]):
        raise InputError(f"{where} must be one value, or [low, high], and is {list(value)!r}.")
    low, high = map(check, value)
    return low if low == high else (low, high)


def _step(given: Any, where: str, structure: Structure, units: int) -> Step:
    table(given, where, structure.stresses, ENDS)
    step = {}
    for name in structure.stresses:
        value, key = given[name], f"{where}.{name}"
        if name == ACCELERATED or name in structure.levels:
            if isinstance(value, list | tuple):
                raise InputError(
                    f"{key} cannot be a range. Give each of its values a group or a step."
                )
            step[name] = value
        else:
            step[name] = _choice(value, key, lambda v, key=key: number(v, key, -inf))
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
        if ends_of(step["until_failures"])[1] > units:
            raise InputError(
                f"{key} is {given['until_failures']}: more than the group's {units} units."
            )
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
    share = 0.0 if share == 0 else number(share, f"{where}.min_share", 0, 1)
    return Group(str(given.get("name", default_name)), units, share, tuple(steps))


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
        structure.condition(given.get("use"), "goal.use")
    if "total_time" in given:
        cap = number(given["total_time"], "goal.total_time", 0)
    return Goal(criterion, p, given.get("use"), bool(allocate), cap)
