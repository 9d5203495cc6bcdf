"""One data set, read and laid out under one model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, isfinite
from typing import Any

import numpy as np

from altkit._arrays import Codes, Flags, Floats, Ints, Numbers
from altkit._engine.layout import Rows
from altkit._errors import InputError, NoEstimateError
from altkit._io.records import LifeData, Profile
from altkit._models.model import Model
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure
from altkit._protocol import histories, recorded
from altkit._protocol.changes import Changes
from altkit._protocol.course import Course
from altkit._protocol.exposure import Exposure
from altkit._protocol.histories import Stresses
from altkit._protocol.life import Life
from altkit._protocol.path import Path
from altkit._protocol.recorded import require_spacings

from .problem import Problem
from .refinement import problem_on, refined
from .spacings import spaced

LEVELS_LISTED = 200


@dataclass(frozen=True)
class Observed:
    """Rows, histories and levels are the test's as it was stated, but for those of `problem`."""

    data: LifeData
    changes: Changes
    course: Course
    rows: Rows
    stress: Stresses  # by level, at its start
    problem: Problem
    by_spacings: bool = False

    @classmethod
    def of(
        cls,
        data: LifeData,
        changes: Changes,
        model: Model,
        fixed: Mapping[str, float] | None,
        strict: bool = True,
    ) -> "Observed":
        """Unless `strict`, a switch that never came is left for the fit to report."""
        course, rows, stress = recorded.test_of(data, changes, model)
        if strict and changes.switched and course.histories.start[0, 1] == inf:
            failures = data.failed.sum() if data.count is None else data.count @ data.failed
            raise InputError(
                f"{data.source} has {failures:g} failures, so the switch cannot have come after "
                f"{changes.switch_after}. Check the number, and the status column."
            )
        held = {} if fixed is None else course.structure.checked(fixed, "fixed", whole=False)
        if course.moving:
            course = refined(course, rows, held)
        return cls(data, changes, course, rows, stress, problem_on(course, rows, held))

    def of_mode(self, code: int) -> "Observed":
        """Failures from other causes become survivors. They have counted towards any switch."""
        assert self.data.mode is not None
        data = replace(self.data, failed=self.data.failed & (self.data.mode.codes == code))
        return _relaid(replace(self, data=data, rows=self.rows._replace(status=data.failed[None])))

    def spaced(self) -> "Observed":
        """The same test, whose problem is that of the product of spacings."""
        require_spacings(self.rows, self.course)
        return _relaid(replace(self, by_spacings=True))

    def suited_to(self, theta: Floats) -> "Observed":
        """With ramps integrated finely enough for a theta that may be far from the estimate."""
        return _relaid(self, self.course.around(theta)) if self.course.approximate else self

    @property
    def fitted_rows(self) -> Rows:
        """The rows whose likelihood is to be greatest."""
        return spaced(self.rows) if self.by_spacings else self.rows

    def require_within_support(self) -> None:
        """Refuse a row that no values allow, where nothing that is free can move the support."""
        structure, family, fixed = self.structure, self.structure.family, self.problem.fixed
        scale_is_free = 0 in structure.constant and "intercept" not in fixed
        if not family.bounded or structure.stresses or scale_is_free:
            return
        ends, others = (np.array(family.support(list(family.typical + k))) for k in (0, 1))
        low, high = np.where(ends == others, ends, [0, np.inf]) * np.exp(fixed.get("intercept", 0))
        outside = (self.data.time > high) | (self.data.failed & (self.end < low))
        for row in np.flatnonzero(outside)[:1].tolist():
            raise InputError(
                f"{self.data.locate(row)}: under {structure.model.name}, units fail between "
                f"{low:g} and {high:g}, and this time lies outside. Check it, and the unit of time."
            )

    def verify(self, theta: Floats) -> None:
        """Raise NoEstimateError if the design is why theta is NaN, or its exposure is not right."""
        rows, course = self.fitted_rows, self.course
        if not all(map(isfinite, theta.tolist())):
            if (
                self.totals[1]
                and not self.problem.fixed
                and (reason := recorded.too_plain(self.data, course, rows))
            ):
                raise NoEstimateError("not_identifiable", reason)
        elif course.moving and not course.is_accurate(rows, self.problem.histories, theta):
            raise NoEstimateError(
                "not_converged",
                "At these values life shortens as the stress nears the edge of its relation's "
                "domain, so fast that the exposure of a ramp there cannot be integrated. Check "
                "the profile and its groups, or choose another relation.",
            )

    @property
    def profile(self) -> Profile | None:
        return self.changes.steps

    @property
    def structure(self) -> Structure:
        return self.course.structure

    @property
    def first(self) -> Ints:
        """Each history's first level, and then the number of levels."""
        return self.course.histories.first

    @property
    def start(self) -> Floats:
        return self.course.histories.start[0]

    @property
    def design(self) -> Floats:
        """By level. A ramp's row is that of its middle."""
        return self.course.histories.design[0]

    @property
    def stepped(self) -> bool:
        """Whether stress changed in time."""
        return self.course.stepped

    @property
    def history(self) -> Codes:
        """Each row's history."""
        known = self.rows.history
        return np.zeros(len(self.data.time), np.int32) if known is None else known[0]

    @property
    def count(self) -> Floats:
        return np.ones(len(self.data.time)) if self.data.count is None else self.data.count

    @property
    def end(self) -> Floats:
        """The last time at which each row's units may have been running."""
        return self.data.time if self.data.upper is None else self.data.upper

    @cached_property
    def totals(self) -> tuple[int, int]:
        """The units, and the failures."""
        count, failed = self.data.count, self.data.failed
        if count is None:
            return len(failed), int(np.count_nonzero(failed))
        return int(np.add.reduce(count)), int(count.dot(failed))

    def path(self, history: int) -> Path:
        """The stress that a history's units went through."""
        if history in self.course.moving:
            return self.course.moving[history].path
        own = slice(*self.first[history : history + 2])
        return Path({name: values[own] for name, values in self.stress.items()}, self.start[own])

    def level_at(self, history: Codes, time: Floats) -> Ints:
        """The level that a unit of this history is in at this time."""
        if not self.stepped:
            return np.asarray(history)
        history, time = np.broadcast_arrays(history, time)
        if self.course.moving:
            time = next(iter(self.course.moving.values())).path.phase(time)[1]
        flat = history.reshape(1, -1), time.reshape(1, -1)
        return histories.level_at(self.first, self.start[None], *flat).reshape(time.shape)

    def log_exposure(
        self, theta: Floats, history: Codes, time: Numbers
    ) -> tuple[Floats, list[Floats]]:
        """The log of the life used up by a time, and the shapes in force."""
        eta, shapes = self.structure.local_values(theta, self.design)
        history, time = np.broadcast_arrays(history, time)
        with np.errstate(divide="ignore"):
            u = np.array(np.log(time) - eta[self.first[history]])
            for number, own in self._changing(history):
                until = self.course.until(number)
                exposure = Exposure(self.structure, theta, self.path(number), until)
                u[own] = np.log(exposure.value(time[own]))
        level = self.level_at(history, time)
        return u, [shape[level] for shape in shapes]

    def hazard(self, theta: Floats, history: Codes, time: Numbers) -> Floats:
        """The cumulative hazard by a time."""
        u, shapes = self.log_exposure(theta, history, time)
        found = np.array(self.structure.family.hazard(np.exp(u), shapes))
        history, time = np.broadcast_arrays(history, time)
        for number, own in self._changing(history) if self.structure.multiplies_hazard else ():
            found[own] = Life(self.structure, theta, self.path(number)).hazard(time[own])
        return found

    def _changing(self, history: Codes) -> Iterator[tuple[int, Flags]]:
        for number in np.unique(history).tolist() if self.stepped else ():
            yield number, history == number

    def condition(self, level: int) -> dict[str, float | str]:
        """A level's stresses, as a user would give them. A ramp's are those of its middle."""
        found = {name: float(values[level]) for name, values in self._middles.items()}
        labels = {name: known[int(found[name])] for name, known in self.structure.levels.items()}
        grouped = {ACCELERATED: bool(found[ACCELERATED])} if self.structure.palt else {}
        return {**found, **labels, **grouped}

    @cached_property
    def _middles(self) -> Stresses:
        found = {name: values.astype(float) for name, values in self.stress.items()}
        for history, (path, until) in self.course.moving.items():
            for name, values in path.stress_in(*path.middles(until)).items():
                found[name][self.first[history] : self.first[history + 1]] = values
        return found

    @cached_property
    def stress_seen(self) -> Stresses:
        """Stresses that span those that units went through. All are within their domains."""
        reached, found = self.tally[0] > 0, []
        for history, (path, until) in self.course.moving.items():
            reached[self.first[history] : self.first[history + 1]] = False
            last = self.end.max(where=self.history == history, initial=0)
            found.append(path.extremes(self.structure, min(until, last)))
        return {
            name: np.concatenate([values[reached], *(each[name] for each in found)])
            for name, values in self.stress.items()
        }

    @cached_property
    def tested(self) -> Floats:
        """The rows of the design for `stress_seen`."""
        if not (self.course.moving and self.stress):
            return self.design[self.tally[0] > 0]
        return self.structure.design(self.stress_seen, next(iter(self.stress_seen.values())).shape)

    @cached_property
    def tally(self) -> tuple[Floats, Floats]:
        """For each level, the units that reached it and the failures found in it."""
        level, size = self.level_at(self.history, self.end), len(self.start)
        furthest = level
        if (period := self.changes.period) is not None:
            furthest = self.level_at(self.history, np.minimum(self.end, period))
        units = np.bincount(furthest, self.data.count, size).astype(float)
        if self.stepped:
            for low, high in zip(self.first[:-1], self.first[1:], strict=True):
                units[low:high] = np.cumsum(units[low:high][::-1])[::-1]
        return units, np.bincount(level, self.count * self.data.failed, size).astype(float)

    @property
    def order(self) -> Ints:
        """The levels in the order in which to show them."""
        if self.stepped or not self.stress:
            return np.arange(len(self.start))
        return np.lexsort(list(self.stress.values())[::-1])

    def description(self) -> dict[str, Any]:
        """What was read."""
        (units, failures), profile = self.tally, self.profile
        levels = []
        for level in self.order[:LEVELS_LISTED]:
            stress = self.condition(level)
            if profile is not None:
                stress |= {name: float(values[level]) for name, values in profile.stress.items()}
            row: dict[str, object] = {"stress": stress}
            if profile is not None and profile.group is not None:
                row["group"] = profile.group.labels[profile.group.codes[level]]
            if self.stepped:
                row["start"] = float(self.start[level]) if self.start[level] < inf else None
            levels.append(row | {"units": int(units[level]), "failures": int(failures[level])})
        moves = {"ramp": bool(self.changes.ramp), "period": self.changes.period}
        return {
            "source": self.data.source,
            "columns": self.data.columns | {name: name for name in self.data.stress},
            "notes": [*self.data.notes, *(profile.notes if profile else ()), *self.changes.notes],
            "rows": len(self.data.time),
            "units": self.totals[0],
            "failures": self.totals[1],
            "levels": levels,
            "levels_not_listed": len(self.start) - len(levels),
        } | {key: value for key, value in moves.items() if value}


def _relaid(observed: Observed, course: Course | None = None) -> Observed:
    """With the problem made anew: on a given course, or on one that suits the new estimate."""
    rows, fixed = observed.fitted_rows, observed.problem.fixed
    if course is None:
        course = (
            refined(observed.course, rows, fixed)
            if observed.course.approximate
            else observed.course
        )
    return replace(observed, course=course, problem=problem_on(course, rows, fixed))
