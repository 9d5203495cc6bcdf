"""Give each row its stress history: constant stress, a step profile, or a PALT's switch."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from altkit._engine.grouping import distinct
from altkit._engine.layout import Histories, Rows
from altkit._errors import InputError
from altkit._io.reading import match_groups
from altkit._io.records import Factor, LifeData, Profile
from altkit._models.model import ACCELERATED, Model
from altkit._models.structure import Levels, Structure


@dataclass(frozen=True)
class Schedule:
    """How the stress changed, if it did."""

    profile: Profile | None = None
    switch_after: Any = None
    switch_at: Any = None

    @property
    def palt(self) -> bool:
        return self.switch_after is not None or self.switch_at is not None

    def check(self, model: Model, has_profile: bool, single: bool = False) -> None:
        if has_profile + (self.switch_after is not None) + (self.switch_at is not None) > 1:
            raise InputError(
                "Give only one of a profile, a switch after failures and a switch time."
            )
        if model._named and self.palt != (ACCELERATED in model._numeric):
            if self.palt:
                raise InputError(f"{model.name} is not a PALT model, so it takes no switch.")
            raise InputError(
                f"{model.name} needs the switch: --switch-after FAILURES or --switch-at TIME "
                "(in Python, switch_after= or switch_at=)."
            )
        if self.palt and not model._named and (model._numeric or model._factors):
            raise InputError("A PALT has no stress column. For known stresses, give a profile.")
        if self.palt:
            name = "switch_at" if self.switch_after is None else "switch_after"
            given = np.asarray(getattr(self, name))
            numbers = given.dtype.kind in "iuf" and given.ndim <= (not single)
            if not numbers or (given.size == 1 and not self.valid.all()):
                wanted = "a time above 0" if name == "switch_at" else "a whole number, 1 or more"
                raise InputError(f"{name} must be {wanted}, and is {getattr(self, name)!r}.")

    @property
    def switches(self) -> Any:
        """One for all data sets, or one for each."""
        return np.ravel(self.switch_at if self.switch_after is None else self.switch_after)

    @property
    def valid(self) -> Any:
        whole = self.switch_after is None or self.switches == np.floor(self.switches)
        return (self.switches > 0) & (self.switches < inf) & whole

    def part(self, chosen: slice) -> "Schedule":
        own = self.switches if len(self.switches) == 1 else self.switches[chosen]
        return Schedule(None, *((None, own) if self.switch_after is None else (own, None)))


def label_order(label: str) -> tuple[float, str]:
    try:
        return float(label), label
    except ValueError:
        return inf, label


def coded(factors: Mapping[str, Factor], names: tuple[str, ...]) -> tuple[Levels, dict[str, Any]]:
    """The labels in use, sorted so that row order cannot change the baseline, and rows' codes."""
    levels, codes = [], {}
    for name in names:
        factor = factors[name]
        used = sorted(np.unique(factor.codes), key=lambda code: label_order(factor.labels[code]))
        rank = np.zeros(len(factor.labels))
        rank[used] = np.arange(len(used))
        levels.append((name, tuple(factor.labels[code] for code in used)))
        codes[name] = rank[factor.codes]
    return tuple(levels), codes


def constant(
    structure: Structure, stress: Mapping[str, Any]
) -> tuple[Any, Histories, dict[str, Any]]:
    """Each row's history, the histories, and each level's stresses, from 2-D stress columns."""
    if not stress:
        return None, Histories(np.arange(2), np.zeros((1, 1)), structure.design({}, (1, 1))), {}
    codes, firsts = distinct(list(stress.values()))
    levels = {
        name: column[0][firsts] if len(column) == 1 else np.take_along_axis(column, firsts, 1)
        for name, column in stress.items()
    }
    design, count = structure.design(levels, firsts.shape), firsts.shape[1]
    if not np.isfinite(design).all():
        codes[np.take_along_axis(~np.isfinite(design).all(axis=2), codes, 1)] = -1
    return codes, Histories(np.arange(count + 1), np.zeros((1, count)), design), levels


def stepped(structure: Structure, profile: Profile, stress: Mapping[str, Any]) -> Histories:
    check_steps_allowed(structure)
    levels = len(profile.start)
    design = structure.design(stress, (levels,))
    for row in np.flatnonzero(~np.isfinite(design).all(axis=1))[:1]:
        at = {name: column[row] for name, column in stress.items()}
        raise InputError(f"{profile.locate(row)}: {structure.complaint(at)}")
    groups = np.zeros(levels, int) if profile.group is None else profile.group.codes
    first = np.searchsorted(groups, np.arange(groups.max() + 2))
    return Histories(first, profile.start[None], design[None])


def check_steps_allowed(structure: Structure) -> None:
    if structure.shapes_follow_stress:
        raise InputError(
            f"In {structure.model}, stress acts on a shape. Exposure adds up over steps only when "
            "stress acts on the time scale alone, so this model needs constant stress."
        )


def switched(structure: Structure, rows: Rows, schedule: Schedule) -> Histories:
    """A PALT's two steps. Where the switching failure never came, the second never starts."""
    check_steps_allowed(structure)
    if schedule.switch_at is not None:
        times = np.ravel(schedule.switch_at).astype(float)
    else:
        times = failure_number(rows, np.reshape(schedule.switch_after, (-1, 1)))
    design = structure.design({ACCELERATED: np.array([[0.0, 1.0]])}, (1, 2))
    return Histories(np.array([0, 2]), np.column_stack([np.zeros(len(times)), times]), design)


def failure_number(rows: Rows, number: Any) -> Any:
    """The time of each data set's failure of this number, or infinity."""
    time = rows.time
    failed = np.ones_like(time[:1]) if rows.status is None else rows.status == 1
    units = failed if rows.count is None else failed * rows.count
    if not (time[:, 1:] >= time[:, :-1]).all():
        order = np.argsort(time, axis=1)
        time, units = np.take_along_axis(time, order, 1), np.take_along_axis(units, order, 1)
    reached = np.cumsum(units, axis=1) >= number
    found = np.take_along_axis(time, reached.argmax(axis=1)[:, None], 1)[:, 0]
    return np.where(reached[:, -1], found, inf)


def rows_of(data: LifeData) -> Rows:
    columns = (data.time, data.failed, data.upper, data.count, data.entry, None)
    return Rows(*(None if column is None else column[None] for column in columns))


def of_data(
    structure: Structure, data: LifeData, schedule: Schedule, stress: Mapping[str, Any]
) -> tuple[Rows, Histories, dict[str, Any]]:
    """One checked data set, with the stresses of each level."""
    rows = rows_of(data)
    if schedule.profile is not None:
        history = match_groups(data, schedule.profile)[None]
        return (
            rows._replace(history=history),
            stepped(structure, schedule.profile, stress),
            dict(stress),
        )
    if schedule.palt:
        if (
            schedule.switch_after is not None
            and data.upper is not None
            and (data.upper > data.time).any()
        ):
            raise InputError(
                f"{data.source}: inspections do not give the time of failure "
                f"{schedule.switch_after}. Give the time of the switch instead."
            )
        return rows, switched(structure, rows, schedule), {ACCELERATED: np.array([0.0, 1.0])}
    history, histories, levels = constant(structure, {n: c[None] for n, c in stress.items()})
    if history is not None and history.min() < 0:
        row = int(history.argmin())
        at = {name: column[row] for name, column in stress.items()}
        raise InputError(f"{data.locate(row)}: {structure.complaint(at)}")
    return rows._replace(history=history), histories, {n: c[0] for n, c in levels.items()}
