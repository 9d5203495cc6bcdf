"""Hand data sets to the compiled loop."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from altkit._engine import fitting, layout
from altkit._engine.layout import Blocks, Fits, Histories, Rows
from altkit._models.domain import REAL
from altkit._models.family import Family, family_of
from altkit._models.sources import Source
from altkit._models.structure import Structure


def _frozen(array: Any, dtype: Any = np.float64) -> Any:
    """The one array type that the loop is compiled for: contiguous, and not writable."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


_ABSENT = _frozen(np.empty((1, 0)))
_ABSENT_CODES = _frozen(np.empty((1, 0)), np.int32)
_LARGEST_LOG = 690.0
_NO_PINS = np.empty((1, 0), layout.READOUT)


@dataclass(frozen=True)
class Problem:
    """Data sets under one model. The columns of `rows` are 2-D, or None where absent."""

    structure: Structure
    rows: Rows
    histories: Histories
    fixed: dict[str, float] = field(default_factory=dict)

    @property
    def sets(self) -> int:
        return max(len(column) for column in self.rows if column is not None)

    def part(self, chosen: slice) -> "Problem":
        def cut(array: Any) -> Any:
            return array if array is None or len(array) == 1 else array[chosen]

        first, start, design = self.histories
        histories = Histories(first, cut(start), cut(design))
        return replace(self, rows=Rows(*map(cut, self.rows)), histories=histories)

    def means(self) -> Any:
        """The mean over units of each centred column, by data set."""
        centred, (*_, count, _, history) = self.structure.centred, self.rows
        if not centred:
            return np.empty((1, 0))
        values = self.histories.design[:, :, centred]
        history = np.zeros((1, self.rows.time.shape[1]), int) if history is None else history
        by_row = np.take_along_axis(values, history[:, :, None], axis=1)
        if count is None:
            return by_row.mean(axis=1)
        with np.errstate(all="ignore"):
            total = np.where(count[:, :, None] > 0, by_row * count[:, :, None], 0.0).sum(axis=1)
            return total / count.sum(axis=1, keepdims=True)

    def arguments(self, readouts: Any) -> tuple[Any, ...]:
        """What every entry point of the loop begins with."""
        structure, (first, start, design) = self.structure, self.histories
        *numbers, history = self.rows
        columns = [_ABSENT if column is None else _frozen(column) for column in numbers]
        columns.append(_ABSENT_CODES if history is None else _frozen(history, np.int32))
        rows = Rows(*columns)
        histories = Histories(_frozen(first, np.int64), _frozen(start), _frozen(design))
        length, levels = rows.time.shape[1], start.shape[1]
        steps = int(np.diff(first).max()) if levels >= len(first) else 1
        families = _families(structure, steps > 1, self.rows.upper is not None, tuple(self.fixed))

        pins = _NO_PINS
        if self.fixed:
            held = [structure.names.index(name) for name in self.fixed]
            pins = np.ascontiguousarray(readouts[:, held])
            domains = [structure.parameters[k].domain for k in held]
            pins["value"] = [
                d.unbounded(v) for d, v in zip(domains, self.fixed.values(), strict=True)
            ]
        blocks = Blocks(
            first=histories.first,
            start=np.empty(levels),
            design=np.empty(design.shape[1:]),
            spans=np.empty((4 * levels + 1, 2), np.int64),
            tally=np.empty((levels, layout.TALLIES)),
            rows=np.empty((3, length if self.rows.entry is None else 2 * length)),
            keys=np.empty(length, np.int32),
            exposure=np.zeros((steps, structure.size + 1, structure.size + 1)),
            pins=np.empty(len(self.fixed) + 2, layout.READOUT),
        )
        works = np.empty(1, layout.WORK)
        works["places_hold"], works["misfits"], works["exponent"] = False, 0, np.nan
        return rows, histories, families, pins, blocks, works

    def solve(self) -> Fits:
        sets, size = self.sets, self.structure.size
        verdict, culprit = np.empty((2, sets), np.int64)
        theta, centre, unit, value, se = np.empty((5, sets, size))
        covariance, slope = np.zeros((2, sets, size, size))
        loglik = np.empty(sets)
        fits = Fits(verdict, culprit, loglik, theta, centre, unit, covariance, value, se, slope)
        readouts = self.structure.readouts(self.means())
        fitting.fit_sets(*self.arguments(readouts), readouts, fits)
        if np.fmax.reduce(np.abs(value), axis=None) > _LARGEST_LOG:
            logs = [parameter.domain != REAL for parameter in self.structure.parameters]
            beyond = (np.abs(value) > _LARGEST_LOG) & logs
            refuse(fits, beyond.any(axis=1), layout.OUT_OF_RANGE, beyond.argmax(axis=1))
        for name in self.fixed:
            se[:, self.structure.names.index(name)] = np.nan
        return fits

    def derivatives(self, theta: Any) -> tuple[float, Any, Any]:
        """The first data set's log-likelihood, score and information in the coefficients."""
        rows, histories, families, _, blocks, works = self.arguments(None)
        size = self.structure.size
        blocks.design[:], works["theta"][0, :size] = histories.design[0], theta
        loglik = fitting.derivatives(rows, histories, families, blocks, works)
        lower = np.tril(works["information"][0, :size, :size])
        return loglik, works["gradient"][0, :size].copy(), lower + np.tril(lower, -1).T


def refuse(fits: Fits, which: Any, verdict: int, culprit: Any = -1) -> None:
    """Take back the estimates of some data sets."""
    fits.verdict[which], fits.culprit[:] = verdict, np.where(which, culprit, fits.culprit)
    fits.theta[which] = fits.value[which] = fits.se[which] = np.nan


def limit_of(structure: Structure, fixed: tuple[str, ...]) -> Family | None:
    """The limiting distribution, unless a fixed parameter or a relation bars the way to it."""
    if structure.family.kernels.LIMIT is None or structure.columns[-1].factors:
        return None
    name, _, dragged = structure.family.kernels.LIMIT
    running = {structure.locals - 1} | ({dragged} - {None})
    for parameter in structure.parameters:
        if parameter.name in fixed and (parameter.local in running or parameter.curved is not None):
            return None
    return family_of(Source(name))


@lru_cache(maxsize=256)
def _families(structure: Structure, steps: bool, inspected: bool, fixed: tuple[str, ...]) -> Any:
    """The model's record and its limit's. Only the kernels that the data need are compiled."""
    records, limit = np.zeros(2, layout.FAMILY), limit_of(structure, fixed)
    for dropped, family in enumerate([structure.family, limit] if limit else [structure.family]):
        record, size = records[dropped], structure.size - dropped
        record["size"], record["locals"] = size, structure.locals - dropped
        record["owner"][:size] = structure.owner[:size]
        record["scale_size"] = (structure.owner == 0).sum()
        record["baseline"][list(structure.constant)] = list(structure.constant.values())
        record["first_step"] = family.kernels.first_step.address
        record["later_step"] = family.kernels.later_step.address if steps else 0
        record["inspected"] = family.kernels.inspected.address if inspected else 0
        spread, record["concentrates"], record["starts"] = family.starts
        record["spread"] = spread + layout.FIRST_SHAPE if spread >= 0 else 0
        record["flexible"] = family.kernels.LIMIT is not None or len(family.typical) > 1
        shapes, means = family.trials
        record["trials"], record["trial_means"][: len(means)] = len(means), means
        record["trial_shapes"][: len(shapes), layout.FIRST_SHAPE : record["locals"]] = shapes
        record["location"] = family.location
        record["typical"][layout.FIRST_SHAPE :][: len(family.typical)] = family.typical
    if hasattr(structure.chart, "curved"):
        records["curved"] = structure.chart.curved.address
    if limit:
        records[0]["towards"] = structure.family.kernels.LIMIT[1]
    return records


def coefficients(structure: Structure, fits: Fits) -> Any:
    """The estimates on the design as it was given."""
    theta = fits.theta * fits.unit
    for local, column in structure.constant.items():
        theta[:, column] -= (theta * fits.centre)[:, structure.owner == local].sum(axis=1)
    return theta


def to_scaled(structure: Structure, fits: Fits, gradient: Any) -> Any:
    """Gradients (data sets x targets x coefficients), moved to the centred and scaled design."""
    constants = [structure.constant[local] for local in structure.owner]
    return (gradient - fits.centre[:, None] * gradient[..., constants]) * fits.unit[:, None]


def natural(structure: Structure, fits: Fits, fixed: dict[str, float]) -> tuple[Any, Any]:
    """Estimates and standard errors as users see them: data sets x parameters."""
    estimates, se = np.empty_like(fits.value), np.empty_like(fits.se)
    with np.errstate(over="ignore"):
        for k, (name, domain, *_) in enumerate(structure.parameters):
            estimates[:, k] = value = domain.natural(fits.value[:, k])
            se[:, k] = fits.se[:, k] * domain.slope(value)
            if name in fixed:
                estimates[fits.verdict == layout.CONVERGED, k] = fixed[name]
    return estimates, se
