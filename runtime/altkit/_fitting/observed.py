"""One data set, read and laid out under one model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from altkit._errors import InputError
from altkit._io.reading import ReadOptions, read_life_data, read_profile
from altkit._io.records import LifeData
from altkit._io.units import require_one
from altkit._models.model import ACCELERATED, Model
from altkit._models.structure import Structure, structure_of
from altkit._protocol import histories
from altkit._protocol.changes import Changes
from altkit._protocol.histories import Schedule

from .problem import Problem

LEVELS_LISTED = 200


def read_test(
    data: object, model: Model, changes: Changes, options: ReadOptions, also: Sequence[str] = ()
) -> tuple[LifeData, Schedule]:
    changes.check(model, single=True)
    if changes.ramp or changes.period is not None:
        raise InputError("Ramps and periods cannot be fitted yet.")
    given = changes.profile, changes.switch_after, changes.switch_at
    return read(data, model, *given, options, also)


def read(
    data: Any,
    model: Model,
    profile: Any,
    switch_after: Any,
    switch_at: Any,
    options: ReadOptions,
    also: Sequence[str] = (),
) -> tuple[LifeData, Schedule]:
    """Read the columns that a model needs, and `also` some columns of labels."""
    Schedule(None, switch_after, switch_at).check(model, profile is not None, single=True)
    numeric, factors = [name for name in model._numeric if name != ACCELERATED], model._factors
    if profile is None:
        found = read_life_data(data, stress=numeric, factors=[*factors, *also], options=options)
        return found, Schedule(None, switch_after, switch_at)
    steps = read_profile(profile, stress=numeric, factors=factors, options=options)
    optional = [] if "group" in also else ["group"]
    found = read_life_data(data, factors=also, optional=optional, options=options)
    require_one({found.time_unit: found.source, steps.time_unit: steps.source})
    return found, Schedule(steps)


@dataclass(frozen=True)
class Observed:
    data: LifeData
    schedule: Schedule
    problem: Problem
    stress: dict[str, Any]  # by level; a categorical factor is coded

    @classmethod
    def of(
        cls,
        data: LifeData,
        schedule: Schedule,
        model: Model,
        fixed: Mapping[str, float] | None,
        strict: bool = True,
    ) -> "Observed":
        """Unless `strict`, a switch that never came is left for the fit to report."""
        source = schedule.profile or data
        levels, codes = histories.coded(source.factors, model._factors)
        structure = structure_of(model, schedule.palt, levels)
        stress = {name: source.stress[name] for name in model._numeric if name != ACCELERATED}
        rows, laid_out, by_level = histories.of_data(structure, data, schedule, stress | codes)
        if strict and schedule.palt and laid_out.start[0, 1] == np.inf:
            failures = data.failed.sum() if data.count is None else data.count @ data.failed
            raise InputError(
                f"{data.source} has {failures:g} failures, so the switch cannot have come after "
                f"{schedule.switch_after}. Check the number, and the status column."
            )
        held = {} if fixed is None else structure.checked(fixed, "fixed", whole=False)
        return cls(data, schedule, Problem(structure, rows, laid_out, held), by_level)

    @property
    def structure(self) -> Structure:
        return self.problem.structure

    @property
    def first(self) -> Any:
        """Each history's first level, and then the number of levels."""
        return self.problem.histories.first

    @property
    def start(self) -> Any:
        return self.problem.histories.start[0]

    @property
    def design(self) -> Any:
        return self.problem.histories.design[0]

    @property
    def stepped(self) -> bool:
        return len(self.start) >= len(self.first)

    @property
    def history(self) -> Any:
        """Each row's history."""
        known = self.problem.rows.history
        return np.zeros(len(self.data.time), np.int32) if known is None else known[0]

    @property
    def count(self) -> Any:
        return np.ones(len(self.data.time)) if self.data.count is None else self.data.count

    @property
    def end(self) -> Any:
        """The last time at which each row's units may have been running."""
        return self.data.time if self.data.upper is None else self.data.upper

    @cached_property
    def totals(self) -> tuple[int, int]:
        """The units, and the failures."""
        count, failed = self.data.count, self.data.failed
        if count is None:
            return len(failed), int(np.count_nonzero(failed))
        return int(count.sum()), int(count.sum(where=failed))

    def level_at(self, history: Any, time: Any) -> Any:
        """The level that a unit of this history is in at this time."""
        if not self.stepped:
            return history
        owner = np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))
        # Complex numbers sort by their real part and then by their imaginary part.
        after = np.searchsorted(owner + 1j * np.minimum(self.start, 1e308), history + 1j * time)
        return np.maximum(after - 1, self.first[history])

    def log_exposure(self, theta: Any, history: Any, time: Any) -> tuple[Any, list[Any]]:
        """The log of the life used up by a time, and the shapes in force."""
        eta, shapes = self.structure.local_values(theta, self.design)
        level, before = self.level_at(history, time), np.zeros(len(eta))
        if self.stepped:
            used = np.diff(self.start) * np.exp(-eta[:-1])
            for low, high in zip(self.first[:-1], self.first[1:], strict=True):
                before[low + 1 : high] = np.cumsum(used[low : high - 1])
        with np.errstate(divide="ignore"):
            u = np.logaddexp(np.log(before[level]), np.log(time - self.start[level]) - eta[level])
        return u, [shape[level] for shape in shapes]

    def condition(self, level: int) -> dict[str, Any]:
        """A level's stresses, as a user would give them."""
        found = {name: float(values[level]) for name, values in self.stress.items()}
        labels = {name: known[int(found[name])] for name, known in self.structure.levels.items()}
        return found | labels | ({ACCELERATED: bool(level)} if self.structure.palt else {})

    @cached_property
    def tally(self) -> tuple[Any, Any]:
        """For each level, the units that reached it and the failures found in it."""
        level, size = self.level_at(self.history, self.end), len(self.start)
        units = np.bincount(level, self.data.count, size).astype(float)
        if self.stepped:
            for low, high in zip(self.first[:-1], self.first[1:], strict=True):
                units[low:high] = np.cumsum(units[low:high][::-1])[::-1]
        return units, np.bincount(level, self.count * self.data.failed, size)

    @property
    def order(self) -> Any:
        """The levels in the order in which to show them."""
        if self.stepped or not self.stress:
            return np.arange(len(self.start))
        return np.lexsort(list(self.stress.values())[::-1])

    def description(self) -> dict[str, Any]:
        """What was read."""
        (units, failures), profile = self.tally, self.schedule.profile
        levels = []
        for level in self.order[:LEVELS_LISTED]:
            row: dict[str, Any] = {"stress": self.condition(level)}
            if profile is not None and profile.group is not None:
                row["group"] = profile.group.labels[profile.group.codes[level]]
            if self.stepped:
                row["start"] = float(self.start[level]) if self.start[level] < np.inf else None
            levels.append(row | {"units": int(units[level]), "failures": int(failures[level])})
        return {
            "source": self.data.source,
            "columns": self.data.columns | {name: name for name in self.data.stress},
            "notes": [*self.data.notes, *(profile.notes if profile else ())],
            "rows": len(self.data.time),
            "units": self.totals[0],
            "failures": self.totals[1],
            "levels": levels,
            "levels_not_listed": len(self.start) - len(levels),
        }
