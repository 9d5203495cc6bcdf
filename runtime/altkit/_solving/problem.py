"""Hand data sets to the compiled loop."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from altkit._arrays import Flags, Floats, Ints, Records
from altkit._engine import fitting, layout
from altkit._engine.blocks import TALLIES, Blocks, Data, Totals
from altkit._engine.chain import Point
from altkit._engine.layout import Evaluated, Fits, Histories, Rows
from altkit._models.domain import REAL
from altkit._models.structure import Structure

from . import abreast
from .families import records_of


def _frozen(array: ArrayLike, dtype: DTypeLike = np.float64) -> Any:
    """The one array type that the loop is compiled for: contiguous, and not writable."""
    view = np.ascontiguousarray(array, dtype).view()
    view.setflags(write=False)
    return view


_ABSENT = _frozen(np.empty((1, 0)))
_ABSENT_CODES = _frozen(np.empty((1, 0)), np.int32)
_LARGEST_LOG = 690.0
_MANY = 200  # fits or evaluations. Fewer gain too little to wait for the lanes to be compiled.
_NO_PINS = np.empty((1, 0), layout.READOUT)


@dataclass(frozen=True)
class Problem:
    """Data sets under one model. The columns of `rows` are 2-D, or None where absent."""

    structure: Structure
    rows: Rows
    histories: Histories
    fixed: dict[str, float] = field(default_factory=dict)
    batch: bool = False  # whether these are part of many, and so go in lanes however few they are

    @property
    def sets(self) -> int:
        return self._count()

    def part(self, chosen: slice | Ints) -> "Problem":
        def cut(array: Any) -> Any:
            return array if array is None or len(array) == 1 else array[chosen]

        first, start, design = self.histories
        histories = Histories(first, cut(start), cut(design))
        return replace(self, rows=Rows(*map(cut, self.rows)), histories=histories)

    def means(self) -> Floats:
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

    def data(self) -> Data:
        (*numbers, history), (_, start, design) = self.rows, self.histories
        columns = [_ABSENT if column is None else _frozen(column) for column in numbers]
        codes = _ABSENT_CODES if history is None else _frozen(history, np.int32)
        return Data._make([*columns, codes, _frozen(start), _frozen(design)])

    @property
    def _steps(self) -> int:
        """The most steps in a history."""
        first, start, _ = self.histories
        return int(np.diff(first).max()) if start.shape[1] >= len(first) else 1

    def _in_lanes(self, count: int) -> bool:
        return count >= (1 if self.batch else _MANY)

    def families(self) -> Records:
        inspected = self.rows.upper is not None
        return records_of(self.structure, self._steps > 1, inspected, tuple(self.fixed))

    def _blocks(self) -> Blocks:
        length, (_, levels, width) = self.rows.time.shape[1], self.histories.design.shape
        return Blocks(
            first=_frozen(self.histories.first, np.int64),
            start=np.empty(levels),
            design=np.empty((levels, width)),
            spans=np.empty((4 * levels + 1, 2), np.int64),
            tally=np.empty((levels, TALLIES)),
            rows=np.empty((3, length if self.rows.entry is None else 2 * length)),
            keys=np.empty(length, np.int32),
            exposure=np.zeros((self._steps, width, width)),
            totals=Totals.new()[0],
        )

    def _pins(self, readouts: Records, more: Records | None = None) -> Records:
        """Those of the fixed parameters, and then `more`."""
        pins = _NO_PINS
        if self.fixed:
            held = [self.structure.names.index(name) for name in self.fixed]
            pins = np.ascontiguousarray(readouts[:, held])
            domains = [self.structure.parameters[k].domain for k in held]
            pins["value"] = [
                d.unbounded(v) for d, v in zip(domains, self.fixed.values(), strict=True)
            ]
        if more is None:
            return pins
        count = pins.shape[1]
        if count + more.shape[1] > self.structure.size:
            raise ValueError("There are more pins than coefficients.")
        both = np.empty((max(len(pins), len(more)), count + more.shape[1]), layout.READOUT)
        both[:, :count], both[:, count:] = pins, more
        return both

    def _count(self, *given: Floats | Records | None) -> int:
        """The number of data sets. Where one stands for all, it is that of the others."""
        arrays = *self.rows, self.histories.start, self.histories.design, *given
        lengths = {len(array) for array in arrays if array is not None} - {1}
        if len(lengths) > 1:
            raise ValueError(f"The numbers of data sets differ: {sorted(lengths)}.")
        return max(lengths, default=1)

    def arguments(
        self, readouts: Records
    ) -> tuple[Data, Records, Records, Blocks, Sequence[fitting.Space]]:
        """What a profile begins with."""
        space = fitting.Space.new()
        return self.data(), self.families(), self._pins(readouts), self._blocks(), space

    def climb(self, start: Floats | None, pins: Records | None) -> Fits:
        """The compiled part of `solver.solve`."""
        sets, size = self._count(start, pins), self.structure.size
        fits, readouts = _unfitted(sets, size), self.structure.readouts(self.means())
        start = _ABSENT if start is None else _frozen(start).reshape(-1, size)
        data, pins = self.data(), self._pins(readouts, pins)
        if self._in_lanes(sets) and abreast.suits(data) and not self.structure.irregular:
            fixed, first = tuple(self.fixed), _frozen(self.histories.first, np.int64)
            abreast.settle(self.structure, fixed, data, first, pins, start, readouts, fits)
        if np.count_nonzero(fits.verdict):
            families, blocks, space = self.families(), self._blocks(), fitting.Space.new()
            fitting.fit_sets(data, families, pins, blocks, space, start, readouts, fits)
        if np.count_nonzero(beyond := np.abs(fits.value) > _LARGEST_LOG):
            beyond &= [parameter.domain != REAL for parameter in self.structure.parameters]
            refuse(fits, beyond.sum(axis=1) > 0, layout.OUT_OF_RANGE, beyond.argmax(axis=1))
        for name in self.fixed:
            fits.se[:, self.structure.names.index(name)] = np.nan
        return fits

    def evaluate(self, theta: Floats, derivatives: bool = True) -> Evaluated:
        """The log-likelihood at coefficients, which are data sets x points x size."""
        sets, (_, points, size) = self._count(theta), theta.shape
        if size != self.structure.size:
            raise ValueError(f"The model has {self.structure.size} coefficients, not {size}.")
        shape = sets, points, *[size if derivatives else 0] * 2
        out = Evaluated(np.full(shape[:2], np.nan), np.empty(shape[:3]), np.empty(shape))
        data, first = self.data(), _frozen(self.histories.first, np.int64)
        if self._in_lanes(sets * points) and abreast.suits(data):
            abreast.evaluate(self.structure, data, first, theta, out)
        if np.isnan(out.loglik).any():  # in a lane, a row with no weight may be to blame
            families, blocks = self.families(), self._blocks()
            fitting.evaluate_sets(data, families, blocks, Point.new(), _frozen(theta), out)
        return out

    def derivatives(self, theta: Floats) -> tuple[float, Floats, Floats]:
        """The first data set's log-likelihood, score and information in the coefficients."""
        loglik, gradient, information = self.part(slice(1)).evaluate(theta[None, None])
        return float(loglik[0, 0]), gradient[0, 0], information[0, 0]


def _unfitted(sets: int, size: int) -> Fits:
    codes, vectors = np.empty((2, sets), np.int64), np.empty((7, sets, size))
    matrices = np.zeros((2, sets, size, size))
    codes.fill(-1)
    vectors[5:].fill(np.nan)
    return Fits(
        verdict=codes[0],
        culprit=codes[1],
        loglik=np.empty(sets),
        theta=vectors[0],
        centre=vectors[1],
        unit=vectors[2],
        covariance=matrices[0],
        value=vectors[3],
        se=vectors[4],
        slope=matrices[1],
        reached=vectors[5],
        heading=vectors[6],
    )


def refuse(fits: Fits, which: Flags, verdict: int, culprit: Ints | int = -1) -> None:
    """Take back the estimates of some data sets."""
    fits.verdict[which], fits.culprit[:] = verdict, np.where(which, culprit, fits.culprit)
    fits.theta[which] = fits.value[which] = fits.se[which] = np.nan


def coefficients(structure: Structure, fits: Fits) -> Floats:
    """The estimates on the design as it was given."""
    theta = fits.theta * fits.unit
    for i, (local, _, factors, *_) in enumerate(structure.columns):
        if factors and local in structure.constant:
            theta[:, structure.constant[local]] -= theta[:, i] * fits.centre[:, i]
    return theta


def to_scaled(structure: Structure, fits: Fits, gradient: Floats) -> Floats:
    """Gradients (data sets x targets x coefficients), moved to the centred and scaled design."""
    constants = [structure.constant.get(local, 0) for local in structure.owner]
    return (gradient - fits.centre[:, None] * gradient[..., constants]) * fits.unit[:, None]


def natural(structure: Structure, fits: Fits, fixed: dict[str, float]) -> tuple[Floats, Floats]:
    """Estimates and standard errors as users see them: data sets x parameters."""
    estimates, se = np.empty_like(fits.value), np.empty_like(fits.se)
    with np.errstate(over="ignore"):
        for k, (name, domain, *_) in enumerate(structure.parameters):
            estimates[:, k] = value = domain.natural(fits.value[:, k])
            se[:, k] = fits.se[:, k] * domain.slope(value)
            if name in fixed:
                estimates[fits.verdict == layout.CONVERGED, k] = fixed[name]
    return estimates, se
