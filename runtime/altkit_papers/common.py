"""What several of the papers need: symbols for identities, and wording for findings."""

from collections.abc import Iterable
from math import isnan

import numpy as np
import sympy as sp
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# An estimate, its variance, and the chance gamma that defines an interval.
estimate, variance, gamma = sp.symbols("estimate variance gamma")
INTERVAL = {"estimate": (0.5, 3), "variance": (0.1, 1), "gamma": (0.01, 0.3)}


def normal_quantile(p: sp.Expr) -> sp.Expr:
    return sp.sqrt(2) * sp.erfinv(2 * p - 1)


def wald_limits(level: sp.Expr, logarithmic: bool = False) -> sp.Matrix:
    """The limits that leave equal tails of a normal estimate, or of its log."""
    centre = sp.log(estimate) if logarithmic else estimate
    se = centre.diff(estimate) * sp.sqrt(variance)
    ends = sp.Matrix([centre + se * normal_quantile((1 + side * level) / 2) for side in (-1, 1)])
    return ends.applyfunc(sp.exp) if logarithmic else ends


def symmetric(letter: str, size: int) -> sp.ImmutableMatrix:
    """A symmetric matrix of symbols, such as f11, f12 and so on."""
    return sp.ImmutableMatrix(
        size, size, lambda j, k: sp.Symbol(f"{letter}{min(j, k) + 1}{max(j, k) + 1}")
    )


def anywhere(*matrices: sp.ImmutableMatrix) -> dict[str, tuple[float, float]]:
    """Ranges for the entries of matrices, in an identity that must hold for any values."""
    return {symbol.name: (-2, 2) for matrix in matrices for symbol in matrix.free_symbols}


def span(values: Iterable[float], form: str = ".3g") -> str:
    """The least and the greatest of some numbers. Those from lost figures are left out."""
    known = [value for value in values if not isnan(value)]
    low, high = format(min(known), form), format(max(known), form)
    return low if low == high else f"{low} to {high}"


def share(flags: Iterable[object]) -> str:
    listed = list(map(bool, flags))
    return f"{sum(listed)} of {len(listed)}"
