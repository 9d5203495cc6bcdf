"""The plain record inside a Study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._models.structure import Structure
from altkit._protocol.arm import Arm

from . import sizes
from .fitted import values_at
from .goal import Goal
from .groups import Group, Labels, Place, Quota
from .modes import Mode
from .schemes import scheme_of

if TYPE_CHECKING:
    from altkit._bayes.priors import Prior


class Setting(NamedTuple):
    """A value that is left to the planner."""

    group: int
    place: Place


def settings_of(groups: Sequence[Group]) -> list[Setting]:
    """In an order in which each one's span depends only on those before it."""
    return [Setting(g, place) for g, group in enumerate(groups) for place in group.ranges]


def centre(structure: Structure, groups: Sequence[Group]) -> Floats:
    """The mean over units of each centred column."""
    if not structure.centred:
        return np.empty(0)
    firsts = [{name: float(g.steps[0].stress[name]) for name in structure.stresses} for g in groups]
    rows = [structure.design(stress) for stress in firsts]
    return np.average(rows, 0, [group.units for group in groups])[structure.centred]


@dataclass(frozen=True)
class StudySpec:
    """A checked study. Parameters go by their titles, which under modes are like "bond.shape"."""

    modes: tuple[Mode, ...]
    groups: tuple[Group, ...]
    goal: Goal | None = None

    @property
    def structures(self) -> list[Structure]:
        return [mode.structure for mode in self.modes]

    @property
    def structure(self) -> Structure:
        """For a study of one mode."""
        if len(self.modes) > 1:
            raise InputError("This is not supported for a study with several [modes].")
        return self.modes[0].structure

    @property
    def description(self) -> str:
        """The model, in words."""
        models = ((mode.name, mode.structure.model) for mode in self.modes)
        return "; ".join(f"{name}: {model}" if name else str(model) for name, model in models)

    @property
    def labels(self) -> Labels:
        return {name: each for mode in self.modes for name, each in mode.structure.levels.items()}

    @property
    def values(self) -> dict[str, float]:
        return {m.title(name): value for m in self.modes for name, value in m.values.items()}

    @property
    def fixed(self) -> tuple[str, ...]:
        return tuple(mode.title(name) for mode in self.modes for name in mode.fixed)

    @property
    def priors(self) -> dict[str, "Prior"]:
        return {m.title(name): prior for m in self.modes for name, prior in m.priors.items()}

    @property
    def units(self) -> int:
        return round(sum(group.units for group in self.groups))

    @property
    def undecided(self) -> bool:
        left = any(group.ranges or group.chooses_removals for group in self.groups)
        return self.goal is not None and (self.goal.allocate or left)

    def arms(self) -> list[Arm]:
        """Those of the groups that have units."""
        return [group.arm(self.labels) for group in self.groups if group.units]

    def means(self, mode: Mode | None = None) -> Floats:
        return centre(mode.structure if mode else self.structure, self.groups)

    @property
    def thetas(self) -> list[Floats]:
        """Each mode's coefficients."""
        return [m.structure.coefficients(m.values, self.means(m)) for m in self.modes]

    @property
    def theta(self) -> Floats:
        """The modes' coefficients, end to end."""
        return np.concatenate(self.thetas)

    def with_values(self, values: object, where: str = "values") -> "StudySpec":
        """With some values replaced, and the others as they are."""
        if not isinstance(values, Mapping):
            raise InputError(f"{where} must map parameters to values: {', '.join(self.values)}.")
        known = self.values
        for name in values:
            if name not in known:
                raise InputError(f"{where}: there is no parameter {name!r}. {choices(name, known)}")
        modes = []
        for mode in self.modes:
            own = {name: values.get(mode.title(name), value) for name, value in mode.values.items()}
            key = f"{where}.{mode.name}" if mode.name else where
            modes.append(replace(mode, values=mode.structure.checked(own, key, whole=True)))
        return replace(self, modes=tuple(modes))

    def decided(self, groups: Sequence[Group]) -> "StudySpec":
        """The same life, tested in these groups. A centred parameter follows the new mean."""
        groups = tuple(
            group._replace(quota=Quota(), ranges={}, midway=(), chooses_removals=False)
            for group in groups
        )
        modes = tuple(
            replace(mode, values=values_at(mode.structure, theta, centre(mode.structure, groups)))
            if mode.structure.centred
            else mode
            for mode, theta in zip(self.modes, self.thetas, strict=True)
        )
        return StudySpec(modes, groups, self.goal and replace(self.goal, allocate=False))

    def resized(self, total: int) -> "StudySpec":
        """The same test with another number of units."""
        return replace(self, groups=tuple(sizes.resized(self.groups, total)))

    def with_removals(self, given: object) -> "StudySpec":
        """With one scheme for all groups that have units, or with some for groups by name.

        A group then has the units that its scheme accounts for.
        """
        names = [group.name for group in self.groups]
        if not isinstance(given, Mapping):
            given = {group.name: given for group in self.groups if group.units}
        groups = list(self.groups)
        for name, scheme in given.items():
            if str(name) not in names:
                raise InputError(f"removals: there is no group {name!r}. {choices(name, names)}")
            g = names.index(str(name))
            groups[g] = sizes.with_scheme(groups[g], scheme_of(scheme, "removals"))
            if conflict := groups[g].arm(self.labels).conflict(*self.structures):
                raise InputError(f"removals: {conflict}")
        return replace(self, groups=tuple(groups))
