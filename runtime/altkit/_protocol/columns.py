"""Read many tests off a mapping of arrays. A bad row is left for the engine to find."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from altkit._arrays import Codes
from altkit._engine.layout import Histories, Rows
from altkit._errors import InputError
from altkit._io.records import Factor
from altkit._io.status import gives_no_cause
from altkit._models.design import label_of
from altkit._models.model import Model, spec_of
from altkit._models.spec import ACCELERATED
from altkit._models.structure import structure_of

from . import histories, recorded
from .changes import Changes, needs_acceleration
from .course import Course
from .histories import part_of

Column = NDArray[Any]  # of numbers or of labels, as the user gave it


@dataclass(frozen=True)
class Tests:
    """Data sets under one model."""

    sets: int
    course: Course
    rows: Rows
    changes: Changes
    causes: Factor | None = None  # the code is -1 but for failures
    mode: int | None = None  # the one cause that counts as failure

    @classmethod
    def under(
        cls, models: Sequence[Model], data: object, changes: Changes, cause: str | None
    ) -> dict[Model, "Tests"]:
        """The same data sets under each of some models. `cause` names a column of failure modes."""
        specs, constant = [spec_of(model) for model in models], changes.profile is None
        for spec in specs:
            changes.check(spec, single=False)
        labels = [name for spec in specs for name in spec.factors] if constant else ["group"]
        labels += [] if cause is None else [cause]
        numeric = [name for spec in specs for name in recorded.numeric_columns(spec) if constant]
        grouped = [ACCELERATED] if all(recorded.may_have_groups(s, changes) for s in specs) else []
        columns = _columns(data, [*dict.fromkeys([*numeric, *labels, *grouped])], labels)
        found = {m: cls._of(columns, m, changes.read(spec_of(m))) for m in models}
        if cause is None:
            return found
        if cause not in columns:
            raise InputError(f"The data have no column {cause!r}, which failure_mode names.")
        return {model: _with_causes(tests, columns[cause]) for model, tests in found.items()}

    @classmethod
    def _of(cls, columns: dict[str, Column], model: Model, changes: Changes) -> "Tests":
        profile = changes.steps
        rows, sets = _rows(columns), max(len(column) for column in columns.values())
        if profile is not None:
            course = recorded.profiled(model, profile)[0]
            rows = rows._replace(history=_groups(columns.get("group"), profile.group))
        elif changes.switched:
            _check_switches(changes, sets, rows)
            structure = structure_of(model, True, ())
            course = Course(structure, histories.switched(structure, np.zeros((1, 2))))
        else:
            grouped = ACCELERATED in columns and recorded.may_have_groups(spec_of(model), changes)
            course, history = _at_constant_stress(columns, model, grouped)
            rows = rows._replace(history=history)
        return cls(sets, course, rows, changes)

    def load(self, course: Course) -> int:
        """The size of a data set in rows, counting what its paths add."""
        rows = self.rows.time.shape[1]
        if not course.stepped:
            return rows
        until = np.fmax.reduce(self.rows.time, axis=None) if course.moving else 0.0
        levels = max(course.size(rows, until), 1000 * course.logged)
        return max(rows, 4 * levels if course.moving or course.structure.multiplies_hazard else 0)

    def part(self, chosen: slice, course: Course) -> tuple[Course, Rows, Changes]:
        """Some of the data sets, on this course or on one with grids."""
        rows, (first, start, design) = part_of(self.rows, chosen), course.histories
        changes = self.changes.part(chosen) if self.changes.switched else self.changes
        if changes.switched:
            start = histories.switch_starts(rows, changes)
        if self.causes is not None and rows.status is not None:
            codes = self.causes.codes if len(self.causes.codes) == 1 else self.causes.codes[chosen]
            rows = rows._replace(
                status=np.where((codes >= 0) & (codes != self.mode), 0, rows.status)
            )
        own = Histories(first, start, design if len(design) == 1 else design[chosen])
        return Course(course.structure, own, course.moving, course.grids), rows, changes


def _with_causes(tests: Tests, column: Column) -> Tests:
    """A failure with no cause gets a status that the engine refuses."""
    rows = tests.rows
    status = np.ones((1, column.shape[1])) if rows.status is None else rows.status
    failed = (status == 1) & (rows.count is None or rows.count != 0)
    if not failed.any():
        return tests
    found = _factor(column.astype(str) if column.dtype == object else column)
    known = failed & ~np.array([gives_no_cause(label) for label in found.labels])[found.codes]
    used, codes = np.unique(np.where(known, found.codes, -1), return_inverse=True)
    labels = tuple(found.labels[code] for code in used if code >= 0)
    if not labels:
        raise InputError("No failure has a cause, so there are no failure modes to fit.")
    if len(labels) > 1 and rows.upper is not None and (rows.upper > rows.time).any():
        raise InputError("Failure modes cannot be combined with inspections. Give failure times.")
    causes = Factor((codes - (used[0] < 0)).astype(np.int32), labels)
    rows = rows._replace(status=np.where(failed & ~known, np.nan, status))
    return replace(tests, rows=rows, causes=causes)


def _check_switches(changes: Changes, sets: int, rows: Rows) -> None:
    if (switches := len(changes.switches)) not in (1, sets):
        raise InputError(f"There are {sets} data sets and {switches} switches. Give one for each.")
    if changes.switch_after is not None and rows.upper is not None:
        raise InputError("With lower and upper, give the time of the switch: switch_at=.")


def _at_constant_stress(
    columns: dict[str, Column], model: Model, grouped: bool
) -> tuple[Course, Codes | None]:
    spec = spec_of(model)
    numeric = recorded.numeric_columns(spec)
    if missing := [name for name in (*numeric, *spec.factors) if name not in columns]:
        raise InputError(f"The data have no column {missing[0]!r}, which the model needs.")
    levels, codes = histories.coded({n: _factor(columns[n]) for n in spec.factors}, spec.factors)
    stress = {name: _shared(columns[name]) for name in numeric} | codes
    if grouped:
        flags = _shared(columns[ACCELERATED])
        stress[ACCELERATED] = np.where((flags == 0) | (flags == 1), flags, np.nan)
    elif spec.named and ACCELERATED in spec.numeric:
        raise InputError(needs_acceleration(spec))
    structure = structure_of(model, grouped, levels)
    history, found, _ = histories.constant(structure, stress)
    return Course(structure, found), history


def _columns(data: object, stresses: list[str], labels: list[str]) -> dict[str, Column]:
    """Every column as a 2-D array. Lists of unequal length are padded with rows of count 0."""
    if not isinstance(data, Mapping):
        raise InputError('fit_batch takes a mapping of arrays, like {"time": times, ...}.')
    known = ["time", "status", "count", "lower", "upper", "entry", *stresses]
    columns, lengths = {}, None
    for name, given in data.items():
        if name not in known:
            raise InputError(
                f"The model has no use for the column {name!r}. A batch takes these names only: "
                f"{', '.join(known)}."
            )
        listed = isinstance(given, list | tuple)
        if any(map(np.ma.is_masked, given if listed else [given])):
            raise InputError(f"{name!r} has masked cells. To leave rows out, give them count 0.")
        if listed and len({np.size(row) for row in given}) > 1:
            sizes = np.array([np.size(row) for row in given])
            if lengths is not None and not np.array_equal(sizes, lengths):
                raise InputError(f"The lists in {name!r} differ in length from the other columns'.")
            lengths, flat = sizes, np.concatenate(given)
            given = np.full((len(sizes), sizes.max()), flat[0])
            given[np.arange(sizes.max()) < sizes[:, None]] = flat
        array = np.asarray(given)
        if array.ndim not in (1, 2) or (name not in labels and array.dtype.kind not in "biuf"):
            raise InputError(f"{name!r} must be numbers: data sets x rows, or one row for all.")
        columns[name] = np.atleast_2d(array)
    shapes = {name: column.shape for name, column in columns.items()}
    sets, widths = ({shape[axis] for shape in shapes.values()} for axis in (0, 1))
    if len(sets - {1}) > 1 or len(widths) != 1 or 0 in sets | widths:
        raise InputError(f"The columns must be data sets x rows, and not empty. They are {shapes}.")
    if lengths is not None:
        columns["count"] = columns.get("count", 1) * (np.arange(lengths.max()) < lengths[:, None])
    return columns


def _rows(columns: dict[str, Column]) -> Rows:
    status, count, entry = (columns.get(name) for name in ("status", "count", "entry"))
    bounds = [name for name in ("time", "lower", "upper") if name in columns]
    if bounds == ["time"]:
        return Rows(columns["time"], status, None, count, entry, None)
    if bounds != ["lower", "upper"]:
        raise InputError("The data need either a column 'time', or both 'lower' and 'upper'.")
    lower = np.where(np.isnan(columns["lower"]), 0.0, columns["lower"])
    failed = columns["upper"] < np.inf
    sound = (failed | ~np.isnan(columns["lower"])) & (status is None or status == failed)
    upper = np.where(failed, columns["upper"], lower)
    return Rows(lower, np.where(sound, failed, np.nan), upper, count, entry, None)


def _shared(column: Column) -> Column:
    return column[:1] if (column == column[0]).all() else column


def _factor(column: Column) -> Factor:
    labels, codes = np.unique(_shared(column), return_inverse=True)
    return Factor(codes.astype(np.int32), tuple(map(label_of, labels.tolist())))


def _groups(column: Column | None, known: Factor | None) -> Codes | None:
    if known is None:
        return None
    if column is None:
        raise InputError("The profile has groups, so the data need a column 'group'.")
    found = _factor(column)
    numbers = [known.labels.index(label) if label in known.labels else -1 for label in found.labels]
    return np.array(numbers, np.int32)[found.codes]
