"""The plain record inside a Study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._models.structure import Structure, label_of
from altkit._protocol.sampling import Arm

from . import parts
from .parts import ENDS, Goal, Group


@dataclass(frozen=True)
class Mode:
    """One way to fail. A study that names no modes has one, whose name is empty."""

    name: str
    structure: Structure
    values: Mapping[str, float]
    fixed: tuple[str, ...] = ()

    def title(self, parameter: str) -> str:
        """A parameter's name among those of all the modes."""
        return f"{self.name}.{parameter}" if self.name else parameter


@dataclass(frozen=True)
class StudySpec:
    """A checked study. Methods that take a mode need none when the study has only one."""

    modes: tuple[Mode, ...]
    groups: tuple[Group, ...]
    goal: Goal | None = None

    @property
    def mode(self) -> Mode:
        """The only mode."""
        if len(self.modes) > 1:
            raise InputError("This is not supported for a study with several [modes].")
        return self.modes[0]

    @property
    def structure(self) -> Structure:
        return self.mode.structure

    @property
    def values(self) -> dict[str, float]:
        """Every mode's values, by title."""
        return {m.title(name): value for m in self.modes for name, value in m.values.items()}

    @property
    def fixed(self) -> tuple[str, ...]:
        return tuple(mode.title(name) for mode in self.modes for name in mode.fixed)

    @property
    def units(self) -> int:
        return round(sum(group.units for group in self.groups))

    @property
    def ranges(self) -> list[tuple[int, int, str]]:
        return parts.ranges(self.groups)

    @property
    def undecided(self) -> bool:
        return self.goal is not None and (self.goal.allocate or bool(self.ranges))

    def stress(self, steps: Sequence[parts.Step], mode: Mode | None = None) -> dict[str, Floats]:
        """The stresses of some steps, as columns. A range stands for its start or its middle."""
        structure = (mode or self.mode).structure
        return {
            name: np.array(
                [
                    structure.levels[name].index(label_of(s[name]))
                    if name in structure.levels
                    else sum(parts.ends_of(parts.start_of(s[name]))) / 2
                    for s in steps
                ]
            )
            for name in structure.stresses
        }

    def arm(self, group: Group, mode: Mode | None = None) -> Arm:
        """A group, as the sampler and the expected information take it."""
        structure = (mode or self.mode).structure
        design = structure.design(self.stress(group.steps, mode), (len(group.steps),))
        times, failures = (
            [parts.ends_of(step.get(end, inf))[1] for step in group.steps] for end in ENDS
        )
        return Arm(group.units, design, times, failures)

    def arms(self, mode: Mode | None = None) -> list[Arm]:
        """Those of the groups that have units."""
        return [self.arm(group, mode) for group in self.groups if group.units]

    def means(self, mode: Mode | None = None) -> Floats:
        """The mean over units of each centred column."""
        if not (centred := (mode or self.mode).structure.centred):
            return np.empty(0)
        rows = [self.arm(group, mode).design[0, centred] for group in self.groups]
        return np.average(rows, 0, [group.units for group in self.groups])

    @property
    def thetas(self) -> list[Floats]:
        """Each mode's coefficients."""
        return [m.structure.coefficients(m.values, self.means(m)) for m in self.modes]

    @property
    def theta(self) -> Floats:
        """The modes' coefficients, end to end."""
        return np.concatenate(self.thetas)

    def with_values(self, values: Mapping[str, float]) -> "StudySpec":
        """With some values, given by title, replaced. They are not checked."""
        modes = (
            replace(m, values={name: values.get(m.title(name), v) for name, v in m.values.items()})
            for m in self.modes
        )
        return replace(self, modes=tuple(modes))

    def decided(self, groups: Sequence[Group]) -> "StudySpec":
        """The same life, tested in other groups. A centred parameter follows the new mean."""
        goal = self.goal and replace(self.goal, allocate=False)
        spec = replace(self, groups=tuple(replace(g, min_share=0.0) for g in groups), goal=goal)
        values = {}
        for mode, theta in zip(self.modes, self.thetas, strict=True):
            if mode.structure.centred:
                free = mode.structure.chain(theta, spec.means(mode))[0]
                pairs = zip(mode.structure.parameters, free, strict=True)
                values |= {mode.title(p.name): float(p.domain.natural(x)) for p, x in pairs}
        return spec.with_values(values)

    def resized(self, total: int) -> "StudySpec":
        """The same test with another number of units."""
        return replace(self, groups=tuple(resized(self.groups, total)))


def apportion(shares: ArrayLike, total: int, least: ArrayLike) -> list[int]:
    """Whole numbers that add up to the total, each at its floor or above, by largest remainder."""
    ideal = np.asarray(shares) * total
    units = np.maximum(np.floor(ideal + 1e-9), least)
    while units.sum() != total:
        if units.sum() < total:
            units[np.argmax(ideal - units)] += 1
        else:
            units[np.argmax(np.where(units > least, units - ideal, -inf))] -= 1
    return [int(count) for count in units]


def resized(groups: Sequence[Group], total: int) -> list[Group]:
    """The same test with another number of units. Counts of failures keep their proportion."""
    before = np.array([group.units for group in groups])
    least = [max(sum("until_failures" in s for s in g.steps), g.units > 0) for g in groups]
    if total < sum(least):
        raise InputError(f"{total} units are too few for this test, which needs {sum(least)}.")
    found = []
    for group, units in zip(groups, apportion(before / before.sum(), total, least), strict=True):
        steps, last = [dict(step) for step in group.steps], 0
        counted = [step for step in steps if "until_failures" in step]
        for later, step in zip(range(len(counted) - 1, -1, -1), counted, strict=True):
            scaled = int(step["until_failures"] * units / group.units + 0.5)
            step["until_failures"] = last = min(max(scaled, last + 1), units - later)
        found.append(replace(group, units=units, steps=tuple(steps)))
    return found
