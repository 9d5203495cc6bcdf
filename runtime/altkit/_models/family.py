"""One distribution's kernels, called from NumPy."""

import ctypes
from functools import cache, cached_property
from typing import Any

import numpy as np

from altkit._engine import layout

from .sources import Source

_FLOATS = ctypes.POINTER(ctypes.c_double)
_first: Any = ctypes.c_double.from_buffer  # an array's first element, to pass by reference
_COLUMNS = ctypes.CFUNCTYPE(None, _FLOATS, ctypes.c_int64, ctypes.c_int64, _FLOATS)
_callable = cache(_COLUMNS)
_FRACTIONS = np.exp(-((np.arange(layout.DEPTHS) * layout.DEPTH_STEP) ** 2))


class Family:
    """The distribution of exposure at failure. Shapes are given on their unbounded scale."""

    def __init__(self, source: Source) -> None:
        self.kernels = source.module
        self.name: str = self.kernels.NAME
        self.shape_names = [shape[0] for shape in self.kernels.SHAPES]
        self.typical = np.array([shape[3] for shape in self.kernels.SHAPES])
        self.location: int = self.kernels.LOCATION

    def _apply(self, kernel: Any, outputs: int, first: Any, shapes: Any) -> Any:
        shape = np.broadcast(first, *shapes).shape
        given, out = np.empty((1 + len(shapes), *shape)), np.empty((outputs, *shape))
        for place, column in enumerate([first, *shapes]):
            given[place] = column
        if rows := given.size // len(given):
            _callable(kernel.address)(_first(given), rows, rows, _first(out))
        return out

    def exposure(self, hazard: Any, shapes: Any) -> Any:
        """The exposure at which the cumulative hazard takes a value."""
        return self._apply(self.kernels.quantile, 1, hazard, shapes)[0]

    def curves(self, log_exposure: Any, shapes: Any) -> tuple[Any, Any]:
        """Log survival and log hazard. Each has its value, then its slopes in the arguments."""
        out = self._apply(self.kernels.curve, 2 * len(shapes) + 4, log_exposure, shapes)
        return out[: len(out) // 2], out[len(out) // 2 :]

    def standardised(self, log_exposure: Any, shapes: Any) -> Any:
        """The variable that the formula is written in, such as (log t - mu) / sigma."""
        return self._apply(self.kernels.standardised, 1, log_exposure, shapes)[0]

    def hazard(self, exposure: Any, shapes: Any) -> Any:
        """The cumulative hazard at an exposure, from 0 to infinity inclusive."""
        within = np.minimum(np.maximum(exposure, 1e-300), 1e300)
        log_survival = self.curves(np.log(within), shapes)[0][0]
        beyond = np.isnan(log_survival) | (exposure == np.inf)
        return np.where(beyond, np.where(exposure > 1, np.inf, 0.0), -log_survival)

    def _moments(self, fraction: Any, shapes: Any) -> tuple[Any, Any]:
        """The mean and standard deviation of log exposure within the lowest fraction."""
        nodes, weights = np.polynomial.legendre.leggauss(24)
        # A smooth change of variable tames the logarithms at both ends.
        share, weights = np.sin(np.pi * (nodes + 1) / 4) ** 2, weights * np.cos(np.pi * nodes / 2)
        hazard = -np.log1p(-np.multiply.outer(fraction, share))
        y = np.log(self.exposure(hazard, [np.expand_dims(shape, -1) for shape in shapes]))
        # Only the distributions on the whole line have no log here; their bulk sets the start.
        weights = np.where(np.isnan(y) & (share < 0.1), 0.0, weights)
        y = np.where(weights > 0, y, 0.0)
        mean = (weights * y).sum(-1) / weights.sum(-1)
        return mean, np.sqrt((weights * (y - mean[..., None]) ** 2).sum(-1) / weights.sum(-1))

    def _varied(self, index: int, change: Any) -> list[Any]:
        return [value + change * (i == index) for i, value in enumerate(self.typical)]

    @cached_property
    def starts(self) -> tuple[int, bool, Any]:
        """Which shape sets the scatter (or -1), whether it can vanish, and the table of starts.

        By fraction failed and by scatter, the table holds that shape's value, the mean log
        exposure, the change in the location for each unit of log time, and the lead of the
        fraction's quantile over the mean. The mean and the lead are in units of the scatter.
        """
        wanted = layout.LEAST_SCATTER + layout.SCATTER_STEP * np.arange(layout.SCATTERS)
        table = np.zeros((layout.DEPTHS, layout.SCATTERS, 4))
        grid = np.linspace(-8, 8, 65)
        with np.errstate(all="ignore"):
            swings = [
                np.abs(
                    np.diff(np.log(self._moments(1.0, self._varied(i, np.array([-1, 0, 1])))[1]))
                )
                for i in range(len(self.typical))
            ]
            spread = int(np.argmax(np.nan_to_num(swings).max(axis=1))) if swings else -1
            shapes = self._varied(spread, np.sinh(grid))
            mean, scatter = self._moments(_FRACTIONS[:, None] * np.ones(len(grid)), shapes)
            gain, hazard = np.ones_like(mean), -np.log1p(-np.minimum(_FRACTIONS, 0.999))
            lead = np.log(self.exposure(hazard[:, None], shapes)) - mean
            if self.location:
                moved = [
                    s + (i == self.location - layout.FIRST_SHAPE) for i, s in enumerate(shapes)
                ]
                gain = 1 / (self._moments(_FRACTIONS[:, None], moved)[0] - mean)
            for row, log_scatter in enumerate(np.log(scatter)):
                run = _steep_run(log_scatter, grid)
                values = np.sinh(grid) + (self.typical[spread] if swings else 0)
                held = np.exp(np.clip(wanted, log_scatter[run[0]], log_scatter[run[-1]]))
                columns = values, mean[row] / scatter[row], gain[row], lead[row] / scatter[row]
                for what, column in enumerate(columns):
                    table[row, :, what] = np.interp(wanted, log_scatter[run], column[run])
                table[row, :, 1::2] *= (held / np.exp(wanted))[:, None]
            concentrates = bool((scatter[0] < 0.01 * scatter[0, len(grid) // 2]).any())
        return spread, concentrates, np.nan_to_num(table)

    @cached_property
    def trials(self) -> tuple[Any, Any]:
        """Shapes scattered about the typical ones, and their mean log exposures by fraction failed.

        They are more starts for a distribution with several shapes, which may be a mixture.
        """
        size = len(self.typical)
        count = 0 if self.kernels.LIMIT else min(8 * max(size - 1, 0), layout.MAX_TRIALS)
        # Multiples of square roots of primes fill a cube evenly, however many are taken.
        steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][:size])
        cube = (0.5 + np.outer(np.arange(1, count + 1), steps)) % 1
        shapes = self.typical + 4 * (cube - 0.5)
        with np.errstate(all="ignore"):
            means = self._moments(np.tile(_FRACTIONS, (count, 1)), list(shapes.T[:, :, None]))[0]
        return shapes, np.nan_to_num(means)


def _steep_run(log_scatter: Any, grid: Any) -> Any:
    """The longest stretch over which the scatter follows the shape, in order of rising scatter.

    It must come near the typical value: far from that, a formula may be all rounding error.
    """
    best = np.array([len(grid) // 2])
    for sign in (1, -1):
        slope = sign * np.diff(log_scatter) / np.diff(grid)
        steep = (
            (slope > 0.15) & (slope < np.inf) & (log_scatter[1:] > -25) & (log_scatter[:-1] > -25)
        )
        for run in np.split(np.arange(len(grid)), np.flatnonzero(~steep) + 1):
            if len(run) > len(best) and np.abs(np.sinh(grid[run])).min() < 5:
                best = run[::sign]
    return best


family_of = cache(Family)
