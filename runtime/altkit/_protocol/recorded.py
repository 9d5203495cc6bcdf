"""Read one data set and its histories, and refuse by row what cannot be."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from altkit._engine.layout import Rows
from altkit._errors import InputError
from altkit._io.reading import ReadOptions, match_groups, read_life_data
from altkit._io.records import LifeData, Profile
from altkit._io.units import require_one
from altkit._models.model import Model, spec_of
from altkit._models.spec import ACCELERATED, ModelSpec
from altkit._models.structure import structure_of

from . import histories
from .changes import Changes, needs_acceleration
from .course import Course
from .histories import Stresses
from .profiles import course_of
from .restarts import straddling


def numeric_columns(model: ModelSpec) -> list[str]:
    """The stresses that are read as numbers."""
    return [name for name in model.numeric if not (model.named and name == ACCELERATED)]


def may_have_groups(model: ModelSpec, changes: Changes) -> bool:
    """Whether a column `accelerated` would make a PALT in two groups."""
    named_as_stress = ACCELERATED in (*model.numeric, *model.factors)
    return changes.profile is None and not changes.switched and model.named == named_as_stress


def read_test(
    data: object,
    model: Model,
    changes: Changes,
    options: ReadOptions,
    also: Sequence[str] = (),
    failure_mode: str | None = None,
) -> tuple[LifeData, Changes]:
    """Read the profile, the columns that a model needs, and `also` some columns of labels."""
    spec = spec_of(model)
    changes.check(spec, single=True)
    changes = changes.read(spec, options)
    constant, numeric = changes.steps is None, numeric_columns(spec)
    found = read_life_data(
        data,
        stress=numeric if constant else (),
        factors=[*spec.factors, *also] if constant else also,
        optional=() if constant or "group" in also else ["group"],
        accelerated=not changes.switched and ACCELERATED not in (*also, *numeric, *spec.factors),
        failure_mode=failure_mode,
        options=options,
    )
    if changes.steps is not None:
        require_one({found.time_unit: found.source, changes.steps.time_unit: changes.steps.source})
    if found.accelerated is not None and constant and not spec.named and spec.relations:
        found = _beside_stresses(found, spec, named=ACCELERATED in options.columns)
    return found, changes


def _beside_stresses(data: LifeData, model: ModelSpec, named: bool) -> LifeData:
    """A column `accelerated` that only marks the higher stresses makes no PALT, unless `named`."""
    assert data.accelerated is not None
    in_use, alike = ~data.accelerated, data.accelerated.copy()
    for values in data.stress.values():
        low, high = values.min(where=in_use, initial=inf), values.max(where=in_use, initial=-inf)
        alike &= (low <= values) & (values <= high)
    for codes in (data.factors[name].codes for name in model.factors):
        alike &= np.isin(codes, codes[in_use])
    if named or alike.any():
        note = f"The column {ACCELERATED!r} was read as the two groups of a PALT."
        return replace(data, notes=(*data.notes, note))
    warning = (
        f"The stresses already tell the {ACCELERATED} units from the others, so that column was "
        f"not read as two groups. To give them a factor as well, name it: --column {ACCELERATED}="
        f"HEADER. To pass over it, give --column {ACCELERATED}=."
    )
    return replace(data, accelerated=None, warnings=(*data.warnings, warning))


def profiled(model: Model, profile: Profile) -> tuple[Course, Stresses]:
    """The course of a test under a profile, and its stresses by level."""
    levels, codes = histories.coded(profile.factors, spec_of(model).factors)
    stress = {name: profile.stress[name] for name in spec_of(model).numeric} | codes
    return course_of(structure_of(model, False, levels), profile, stress), stress


def test_of(data: LifeData, changes: Changes, model: Model) -> tuple[Course, Rows, Stresses]:
    """The course, the rows with their histories, and the stresses by level."""
    if changes.steps is not None:
        course, stress = profiled(model, changes.steps)
        rows = histories.rows_of(data, match_groups(data, changes.steps)[None])
        _refuse_groups(data, rows, "a profile")
    elif changes.switched:
        if changes.switch_after is not None and _has_intervals(data):
            raise InputError(
                f"{data.source}: inspections do not give the time of failure "
                f"{changes.switch_after}. Give the time of the switch instead."
            )
        structure, stress = structure_of(model, True, ()), histories.BEFORE_AND_AFTER
        start = histories.switch_starts(rows := histories.rows_of(data), changes)
        course = Course(structure, histories.switched(structure, start))
    else:
        return _at_constant_stress(data, model)
    for row in np.flatnonzero(course.outlasting(rows))[:1].tolist():
        raise InputError(
            f"{data.locate(row)}: the unit outlasts its profile, whose last stress is outside the "
            "relation's domain. Add the stress from then on."
        )
    multiplied = course.structure.multiplies_hazard
    for row in np.flatnonzero(multiplied and straddling(rows, course.histories))[:1].tolist():
        raise InputError(
            f"{data.locate(row)}: the stress changed between these two inspections. Where stress "
            "acts on the hazard, each change needs an inspection. Let stress act on time instead."
        )
    return course, rows, stress


def _at_constant_stress(data: LifeData, model: Model) -> tuple[Course, Rows, Stresses]:
    spec = spec_of(model)
    levels, codes = histories.coded(data.factors, spec.factors)
    stress = {name: data.stress[name] for name in numeric_columns(spec)} | codes
    grouped = data.accelerated is not None and may_have_groups(spec, Changes())
    if grouped:
        stress[ACCELERATED] = np.asarray(data.accelerated, float)
    elif spec.named and ACCELERATED in spec.numeric:
        raise InputError(needs_acceleration(spec))
    structure = structure_of(model, grouped, levels)
    history, found, by_level = histories.constant(
        structure, {n: c[None] for n, c in stress.items()}
    )
    if history is not None and history.item(row := history.argmin().item()) < 0:
        at = {name: column[row] for name, column in stress.items()}
        raise InputError(f"{data.locate(row)}: {structure.complaint(at)}")
    rows = histories.rows_of(data, history)
    if not grouped:
        _refuse_groups(data, rows, spec.name)
    by_level = {name: column[0] for name, column in by_level.items()}
    return Course(structure, found), rows, by_level


def _refuse_groups(data: LifeData, rows: Rows, other: str) -> None:
    """Where a PALT in two groups cannot be fitted, its groups must not be pooled either."""
    if data.accelerated is None:
        return
    history = np.zeros(len(data.time)) if rows.history is None else rows.history[0]
    if np.intersect1d(history[data.accelerated], history[~data.accelerated]).size:
        raise InputError(
            f"{data.source}: the column {ACCELERATED!r} makes a PALT in two groups, which cannot "
            f"be combined with {other}. To pool the groups, give --column {ACCELERATED}=."
        )


def _has_intervals(data: LifeData) -> bool:
    return data.upper is not None and bool((data.upper > data.time).any())


def require_spacings(rows: Rows, course: Course) -> None:
    """Refuse the tests that have no product of spacings."""
    if rows.upper is not None and (rows.upper > rows.time).any():
        other = "inspections"
    elif rows.entry is not None and rows.entry.any():
        other = "late entry"
    elif course.stepped and course.structure.multiplies_hazard:
        other = "changes of a stress that acts on the hazard"
    else:
        return
    raise InputError(
        f"The product of spacings cannot be combined with {other}. Use maximum likelihood."
    )


def too_plain(data: LifeData, course: Course, rows: Rows) -> str:
    """Why a test with no estimate could not have given one, if its design shows that."""
    groups = data.accelerated if course.structure.palt else None
    if groups is not None and groups.all() == groups.any():
        return (
            f"All units have {ACCELERATED} = {str(groups[0]).lower()}, and a PALT needs "
            f"both groups. For a plain fit, leave the column out with --column {ACCELERATED}=."
        )
    if course.lone_ramp(rows)[0]:
        return (
            "One ramp from zero cannot tell the effect of stress from the distribution's shape, "
            "since both set how fast the hazard rises. Test at two rates, or hold one of them with "
            "--fix (in Python, fixed=)."
        )
    return ""
