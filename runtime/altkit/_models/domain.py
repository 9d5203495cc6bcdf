"""A parameter's range, and the unbounded scale on which it is fitted and given Wald bounds."""

from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from altkit._arrays import Flags, Floats, Numbers

_Numbers = TypeVar("_Numbers", float, Floats)


class Domain(NamedTuple):
    low: float = -inf
    high: float = inf

    def holds(self, value: Numbers) -> bool | Flags:
        return (self.low < value) & (value < self.high)

    def natural(self, free: _Numbers) -> _Numbers:
        if self.high == inf:
            return free if self.low == -inf else self.low + np.exp(free)
        if self.low == -inf:
            return self.high - np.exp(-free)
        return self.low + (self.high - self.low) / (1 + np.exp(-free))

    def unbounded(self, value: _Numbers) -> _Numbers:
        if self == (-inf, inf):
            return value
        rise = np.log(value - self.low) if self.low > -inf else 0.0 * value
        return rise - np.log(self.high - value) if self.high < inf else rise

    def slope(self, value: Numbers) -> Numbers:
        """The derivative of `natural`, where it takes this value."""
        if self.high == inf:
            return 1.0 if self.low == -inf else value - self.low
        return 1 / (1 / (value - self.low) + 1 / (self.high - value))

    def bend(self, value: float) -> float:
        """The second derivative of `unbounded`."""
        return 1 / (self.high - value) ** 2 - 1 / (value - self.low) ** 2

    def __str__(self) -> str:
        if self.high == inf and -1e-300 < self.low < 0:
            return "0 or above"
        if self.high == inf:
            return "finite" if self.low == -inf else f"above {self.low:g}"
        if self.low == -inf:
            return f"below {self.high:g}"
        return f"between {self.low:g} and {self.high:g}"


REAL, POSITIVE = Domain(), Domain(0.0)
