"""One distribution's kernels, called from NumPy."""

import ctypes
from collections.abc import Sequence
from functools import cache

import numpy as np

from altkit._arrays import Floats, Numbers

from .sources import Source

Shapes = Sequence[Numbers] | Floats

_FLOATS = ctypes.POINTER(ctypes.c_double)
_COLUMNS = ctypes.CFUNCTYPE(None, _FLOATS, ctypes.c_int64, ctypes.c_int64, _FLOATS)
_callable = cache(_COLUMNS)


class Family:
    """The distribution of exposure at failure. Shapes are given on their unbounded scale."""

    def __init__(self, source: Source) -> None:
        self.kernels = source.module
        self.own = bool(source.text) and not self.kernels.ACTS_ON  # a user's, of unknown habits
        self.name: str = self.kernels.NAME
        self.shape_names: list[str] = [shape[0] for shape in self.kernels.SHAPES]
        self.typical = np.array([shape[3] for shape in self.kernels.SHAPES])
        self.location: int = self.kernels.LOCATION
        low, high, greatest = self._extent(self.typical + 0.1)
        self.bounded = bool(low != 0 or high < np.inf)
        self.defective = bool(greatest < np.inf)

    def _apply(self, kernel: str, outputs: int, first: Numbers, shapes: Shapes) -> Floats:
        shape = np.broadcast(first, *shapes).shape
        given, out = np.empty((1 + len(shapes), *shape)), np.empty((outputs, *shape))
        for place, column in enumerate([first, *shapes]):
            given[place] = column
        if rows := given.size // len(given):
            start, end = map(ctypes.c_double.from_buffer, (given.data, out.data))
            _callable(getattr(self.kernels, kernel).address)(start, rows, rows, end)
        return out

    def exposure(self, hazard: Numbers, shapes: Shapes) -> Floats:
        """The exposure at which the cumulative hazard takes a value; infinite if it never does."""
        return self._apply("quantile", 1, hazard, shapes)[0]

    def curves(self, log_exposure: Numbers, shapes: Shapes) -> tuple[Floats, Floats]:
        """Log survival and log hazard. Each has its value, then its slopes in the arguments."""
        out = self._apply("curve", 2 * len(shapes) + 4, log_exposure, shapes)
        return out[: len(out) // 2], out[len(out) // 2 :]

    def standardised(self, log_exposure: Numbers, shapes: Shapes) -> Floats:
        """The variable that the formula is written in, such as (log t - mu) / sigma."""
        return self._apply("standardised", 1, log_exposure, shapes)[0]

    def hazard(self, exposure: Numbers, shapes: Shapes) -> Floats:
        """The cumulative hazard at an exposure, from 0 to infinity inclusive."""
        within = np.minimum(np.maximum(exposure, 1e-300), 1e300)
        found = -self.curves(np.log(within), shapes)[0][0]
        low, high, greatest = self._extent(shapes)
        if self.bounded:
            found = np.where(exposure <= low, 0.0, np.where(exposure >= high, greatest, found))
        beyond = np.isnan(found) | (exposure == np.inf)
        return np.where(beyond, np.where(exposure > 1, greatest, 0.0), found)

    def _extent(self, shapes: Shapes) -> tuple[Numbers, Numbers, Numbers]:
        if not hasattr(self.kernels, "extent"):
            return 0.0, np.inf, np.inf
        with np.errstate(all="ignore"):
            return self.kernels.extent(shapes)

    def support(self, shapes: Shapes) -> tuple[Numbers, Numbers]:
        """The least and the greatest exposure at which a unit can fail."""
        return self._extent(shapes)[:2]

    def greatest_hazard(self, shapes: Shapes) -> Numbers:
        """The cumulative hazard after all time: finite if some units cannot fail."""
        return self._extent(shapes)[2]

    def log_edge(self, shapes: Shapes, side: int, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
        """The log of one end of the support, and its slopes in the shapes, by a complex step."""
        step, ones = 1e-30, np.ones(shape)
        slopes = np.zeros((len(shapes), *shape))
        with np.errstate(all="ignore"):
            edge = ones * self.support(shapes)[side]
            for k in range(len(shapes) if self.bounded else 0):
                moved = [value + 1j * step * (i == k) for i, value in enumerate(shapes)]
                slopes[k] = np.imag(self.kernels.extent(moved)[side]) / step / edge
            return np.log(np.maximum(edge, 0.0)), slopes

    def edge_power(self, shapes: Shapes, side: int, shape: tuple[int, ...]) -> Floats:
        """k, where the probability within d of one end of the support falls as d^k."""
        edge, gaps = self.support(shapes)[side] * np.ones(shape), np.array([1e-8, 1e-10])
        with np.errstate(all="ignore"):
            inside = (np.log(edge) + (-gap if side else gap) for gap in gaps)
            far, near = (sum(part[0] for part in self.curves(u, shapes)) for u in inside)
            power = 1 + (far - near) / np.log(gaps[0] / gaps[1])
        return np.where(np.isnan(power), np.inf, power)


family_of = cache(Family)
