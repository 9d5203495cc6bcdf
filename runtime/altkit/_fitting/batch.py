"""Fit many data sets at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from altkit._engine.layout import BAD_SWITCH, Rows
from altkit._errors import InputError
from altkit._io.reading import read_profile
from altkit._io.records import Factor
from altkit._models.model import ACCELERATED, as_model
from altkit._models.structure import Structure, label_of, structure_of
from altkit._protocol import histories
from altkit._workers import CHUNK_ROWS, on_threads, thread_count

from .problem import Problem, natural, refuse
from .reasons import STATUS_NUMBER, STATUSES, explain


@dataclass(frozen=True, eq=False)
class Batch:
    """The fits of many data sets. Those with no estimate hold NaN.

    `estimates` and `se` are data sets x parameters, in the order of `names`.
    """

    names: tuple[str, ...]
    estimates: Any = field(repr=False)
    se: Any = field(repr=False)
    loglik: Any = field(repr=False)
    _verdicts: Any = field(repr=False)  # each data set's verdict and culprit
    _structure: Structure = field(repr=False)
    _stepped: bool = field(repr=False)

    @cached_property
    def status(self) -> Any:
        """Each data set's status, as an array of strings."""
        return np.array(STATUSES)[STATUS_NUMBER[self._verdicts[0]]]

    def reason(self, index: int) -> str:
        """Why a data set has no estimate; empty if it has one."""
        verdict, culprit = self._verdicts[:, index].tolist()
        return explain(self._structure, verdict, culprit, self._stepped)


def fit_batch(
    data: Mapping[str, Any],
    model: Any,
    *,
    profile: Any = None,
    switch_after: Any = None,
    switch_at: Any = None,
    fixed: Mapping[str, float] | None = None,
    workers: int | None = None,
) -> Batch:
    """Fit each of many data sets, in compiled code on all cores.

    A column of `data` is data sets x rows, or one row that all share. Data sets of unequal
    length are lists of arrays, or are padded with rows of count 0. A switch is one value, or one
    for each data set. A data set with no estimate, or with a bad row, gets a status and raises
    nothing.
    """
    model = as_model(model)
    schedule = histories.Schedule(None, switch_after, switch_at)
    schedule.check(model, profile is not None)
    numeric = [name for name in model._numeric if name != ACCELERATED]
    stresses = [*numeric, *model._factors] if profile is None else ["group"]
    columns = _columns(data, stresses, labels=[*model._factors] if profile is None else ["group"])
    rows = _rows(columns)

    if profile is not None:
        steps = read_profile(profile, stress=numeric, factors=model._factors)
        levels, codes = histories.coded(steps.factors, model._factors)
        structure = structure_of(model, False, levels)
        design = histories.stepped(structure, steps, steps.stress | codes)
        rows = rows._replace(history=_groups(columns.get("group"), steps.group))
    else:
        if missing := [name for name in stresses if name not in columns]:
            raise InputError(f"The data have no column {missing[0]!r}, which the model needs.")
        factors = {name: _factor(columns[name]) for name in model._factors}
        levels, codes = histories.coded(factors, model._factors)
        structure = structure_of(model, schedule.palt, levels)
        stress = {name: _shared(columns[name]) for name in numeric} | codes
        if schedule.palt:  # each chunk finds its own switch times
            design = histories.switched(structure, rows, histories.Schedule(switch_at=np.inf))
        else:
            history, design, _ = histories.constant(structure, stress)
            rows = rows._replace(history=history)

    whole = Problem(structure, rows, design, structure.checked(fixed or {}, "fixed", whole=False))
    sets = max(len(column) for column in columns.values())
    switch = schedule.switches
    if len(switch) not in (1, sets):
        raise InputError(
            f"There are {sets} data sets and {len(switch)} switches. Give one for each."
        )
    if switch_after is not None and rows.upper is not None:
        raise InputError("With lower and upper, give the time of the switch: switch_at=.")
    # Chunks play no part in the results, so they are cut to give each thread an equal share.
    threads, total = thread_count(workers), sets * rows.time.shape[1]
    rounds = ceil(total / (4 * CHUNK_ROWS * threads))
    size = sets if total < CHUNK_ROWS // 4 else ceil(sets / (rounds * threads))
    estimates, se = np.empty((2, sets, structure.size))
    loglik, verdicts = np.empty(sets), np.empty((2, sets), np.int64)

    def work(chunk: int) -> None:
        chosen = slice(chunk * size, (chunk + 1) * size)
        problem = whole.part(chosen)
        if schedule.palt:
            own = schedule.part(chosen)
            problem = replace(problem, histories=histories.switched(structure, problem.rows, own))
        fits = problem.solve()
        if schedule.palt and not own.valid.all():
            refuse(fits, ~own.valid, BAD_SWITCH)
        estimates[chosen], se[chosen] = natural(structure, fits, whole.fixed)
        loglik[chosen] = np.where(fits.verdict == 0, fits.loglik, np.nan)
        verdicts[0, chosen], verdicts[1, chosen] = fits.verdict, fits.culprit

    for _ in on_threads(work, ceil(sets / size), workers):
        pass
    stepped = profile is not None
    return Batch(tuple(structure.names), estimates, se, loglik, verdicts, structure, stepped)


def _columns(data: Any, stresses: list[str], labels: list[str]) -> dict[str, Any]:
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


def _rows(columns: dict[str, Any]) -> Rows:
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


def _shared(column: Any) -> Any:
    return column[:1] if (column == column[0]).all() else column


def _factor(column: Any) -> Factor:
    labels, codes = np.unique(_shared(column), return_inverse=True)
    return Factor(codes.astype(np.int32), tuple(map(label_of, labels.tolist())))


def _groups(column: Any, known: Factor | None) -> Any:
    if known is None:
        return None
    if column is None:
        raise InputError("The profile has groups, so the data need a column 'group'.")
    found = _factor(column)
    numbers = [known.labels.index(label) if label in known.labels else -1 for label in found.labels]
    return np.array(numbers, np.int32)[found.codes]
