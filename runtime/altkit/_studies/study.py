"""One description of a test, for both planning and simulation."""

import codecs
import os
import tomllib
from collections.abc import Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Any

from altkit._errors import InputError, choices
from altkit._models.model import ACCELERATED
from altkit._models.structure import Structure, label_of, structure_of
from altkit._protocol.histories import check_steps_allowed, label_order
from altkit._protocol.sampling import Arm

from . import parts
from .parts import ENDS, Group, Range
from .spec import Mode, StudySpec
from .spec import apportion as apportion
from .spec import resized as resized

MAX_STUDY_BYTES = 16 * 2**20


class Study:
    """Groups of units, each going through steps of stress.

    The arguments mirror a study file. `groups` is a list like
    [{"units": 50, "steps": [{"temp_C": 120, "until_time": 183}]}], in which [low, high] leaves a
    value to the planner. So does {"start": value, "range": [low, high]}, which also says what to
    compare the best plan with. `fixed` names the parameters that the analysis will take as known.
    """

    def __init__(
        self,
        model: Any,
        values: Mapping[str, float],
        groups: Sequence[Mapping[str, Any]],
        goal: Mapping[str, Any] | None = None,
        fixed: Sequence[str] = (),
    ) -> None:
        self.model = parts.model_of(model, Path())
        keyed = parts.items(groups, "group")
        steps = [
            step
            for key, group in keyed
            for _, step in parts.items(
                parts.table(group, key, ["units", "steps"], ["name", "min_share"])["steps"],
                f"{key}.steps",
            )
            if isinstance(step, Mapping)
        ]
        palt = not self.model._named and any(ACCELERATED in step for step in steps)
        if palt and (self.model._numeric or self.model._factors):
            raise InputError(
                f"{ACCELERATED} belongs to a PALT, whose model has no stress. Drop one."
            )
        labels = {n: {label_of(s[n]) for s in steps if n in s} for n in self.model._factors}
        self._layout = (
            palt,
            tuple((n, tuple(sorted(s, key=label_order))) for n, s in labels.items()),
        )
        structure = self._structure
        if taken := set(structure.stresses) & set(ENDS):
            raise InputError(f"model.stress: {taken.pop()} is the end of a step. Rename it.")
        self._groups = tuple(
            parts.group_of(group, key, str(number), structure)
            for number, (key, group) in enumerate(keyed, 1)
        )
        self._values = structure.checked(parts.floats_fit(values, "values"), "values", whole=True)
        self._goal = None if goal is None else parts.goal_of(goal, structure)
        self._fixed = self._checked_fixed(fixed)
        self._check_whole()

    def _checked_fixed(self, fixed: Any) -> tuple[str, ...]:
        names = self._structure.names
        if not isinstance(fixed, list | tuple):
            raise InputError('fixed must be a list of parameters, like ["shape"].')
        for name in fixed:
            if name not in names:
                raise InputError(f"fixed: there is no parameter {name!r}. {choices(name, names)}")
        if set(fixed) == set(names):
            raise InputError("fixed names every parameter, which leaves nothing to estimate.")
        return tuple(name for name in names if name in fixed)

    def _check_whole(self) -> None:
        if not self._units:
            raise InputError("group.units is 0 in every group. Put some units on test.")
        names = set()
        for number, group in enumerate(self._groups, 1):
            if group.name in names:
                raise InputError(f"group[{number}].name: two groups are named {group.name!r}.")
            names.add(group.name)
            try:
                if len(group.steps) > 1:
                    check_steps_allowed(self._structure)
            except InputError as error:
                raise InputError(f"group[{number}].steps: {error}") from None
        if self._goal is None and (free := self._ranges):
            g, j, key = free[0]
            raise InputError(
                f"group[{g + 1}].steps[{j + 1}].{key} is a range, and there is no goal to choose "
                "it by. Add a [goal], or give one value."
            )
        floors = sum(group.min_share for group in self._groups)
        if floors and not (self._goal and self._goal.allocate):
            raise InputError("min_share needs goal.allocate = true.")
        if floors > 1 + 1e-12:
            raise InputError(f"The groups' min_share add up to {floors:g}, which is more than 1.")

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Study":
        """Read a study file, in TOML."""
        try:
            with open(os.path.expanduser(path), "rb") as file:
                content = file.read(MAX_STUDY_BYTES + 1)
            if len(content) > MAX_STUDY_BYTES:
                raise InputError(f"a study file may have at most {MAX_STUDY_BYTES // 2**20} MiB.")
            given = parts.table(
                _parse(content), "", ["model", "values", "group"], ["goal", "fixed"]
            )
            model = parts.model_of(given["model"], Path(path).expanduser().parent)
            return cls(
                model, given["values"], given["group"], given.get("goal"), given.get("fixed", ())
            )
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the path.") from None
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    @property
    def values(self) -> dict[str, float]:
        """The planning values, or the true ones."""
        return dict(self._values)

    @property
    def groups(self) -> list[dict[str, Any]]:
        """The groups, in the form that the constructor takes."""
        return [
            {
                "name": group.name,
                "units": group.units,
                "steps": [
                    {k: v.written() if isinstance(v, Range) else v for k, v in step.items()}
                    for step in group.steps
                ],
            }
            | ({"min_share": group.min_share} if group.min_share else {})
            for group in self._groups
        ]

    def __repr__(self) -> str:
        return f"<Study: {self.model}; {self._units:g} units in {len(self._groups)} groups>"

    @property
    def _structure(self) -> Structure:
        return structure_of(self.model, *self._layout)

    @property
    def _spec(self) -> StudySpec:
        mode = Mode("", self._structure, self._values, self._fixed)
        return StudySpec((mode,), self._groups, self._goal)

    @_spec.setter
    def _spec(self, spec: StudySpec) -> None:
        self.model, self._values, self._fixed = spec.structure.model, spec.values, spec.fixed
        self._layout = spec.structure.palt, tuple(spec.structure.levels.items())
        self._groups, self._goal = spec.groups, spec.goal

    @property
    def _units(self) -> Any:
        return sum(group.units for group in self._groups)

    @property
    def _ranges(self) -> list[tuple[int, int, str]]:
        return parts.ranges(self._groups)

    @property
    def _undecided(self) -> bool:
        return self._goal is not None and (self._goal.allocate or bool(self._ranges))

    def _changed(self, **parts: Any) -> "Study":
        study = copy(self)
        vars(study).update({f"_{name}": part for name, part in parts.items()})
        return study

    def _stress(self, steps: Sequence[parts.Step]) -> dict[str, Any]:
        return self._spec.stress(steps)

    def _arm(self, group: Group) -> Arm:
        return self._spec.arm(group)

    @property
    def _means(self) -> Any:
        return self._spec.means()

    @property
    def _theta(self) -> Any:
        return self._spec.theta

    def _decided(self, groups: Sequence[Group]) -> "Study":
        return study_of(self._spec.decided(groups))


def _parse(content: bytes) -> dict[str, Any]:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML in UTF-8: {error}.") from None


def as_study(study: Any) -> Study:
    if isinstance(study, str | os.PathLike):
        return Study.read(study)
    if not isinstance(study, Study):
        raise InputError(f"Expected a Study or the path of a study file, and got {study!r}.")
    return study


def spec_of_study(study: Study | str | os.PathLike[str]) -> StudySpec:
    return as_study(study)._spec


def study_of(spec: StudySpec) -> Study:
    study = Study.__new__(Study)
    study._spec = spec
    return study
