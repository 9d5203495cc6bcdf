"""The sign of an expression over the parameters' domains and the support, by interval arithmetic.

SymPy's assumptions know that p is positive, but not that 1 - p or 1 - exp(-t) is.
"""

import math
from collections.abc import Callable, Mapping
from math import inf

import sympy as sp

from altkit_derive.models.statements import Bounds

from . import primitives as f

_ANY, _POSITIVE, _NEGATIVE = (-inf, inf), (0.0, inf), (-inf, 0.0)


def _exp(x: float) -> float:
    return math.exp(x) if x < 709 else inf


def _log(x: float) -> float:
    return math.log(x) if x > 0 else -inf


_RISING: dict[type, Callable[[float], float]] = {
    sp.exp: _exp,
    sp.log: _log,
    f.log_near_one: _log,
    sp.atan: math.atan,
    f.expm1: lambda x: _exp(x) - 1,
    f.log1p: lambda x: _log(1 + x),
    f.log_ndtr: lambda x: _log(math.erfc(-x / math.sqrt(2)) / 2),
}


def _product(one: Bounds, other: Bounds) -> Bounds:
    corners = [a * b if a and b else 0.0 for a in one for b in other]
    return min(corners), max(corners)


def _total(terms: list[float]) -> float:
    """A sum that is 0 when its terms cancel but for rounding."""
    total = sum(terms)
    return 0.0 if abs(total) < 1e-14 * max(map(abs, terms)) else total


class Signs:
    """`known` gives the ranges of the symbols, and of any expression that is known to have one."""

    def __init__(self, known: Mapping[sp.Expr, Bounds]) -> None:
        self._ranges = {-expr: (-high, -low) for expr, (low, high) in known.items()} | dict(known)

    def __call__(self, expr: sp.Expr) -> int:
        """1 or -1 where the form of the expression settles its sign, or else 0."""
        low, high = self.range(expr)
        return 1 if low >= 0 else -1 if high <= 0 else 0

    def range(self, expr: sp.Expr) -> Bounds:
        if expr not in self._ranges:
            self._ranges[expr] = self._find(expr)
        return self._ranges[expr]

    def _find(self, expr: sp.Expr) -> Bounds:
        if expr.is_number and (value := expr.evalf()).is_Number:
            return float(value), float(value)
        if expr.is_Add:
            lows, highs = zip(*map(self.range, expr.args), strict=True)
            return _total(list(lows)), _total(list(highs))
        if expr.is_Mul:
            found = 1.0, 1.0
            for factor in expr.args:
                found = _product(found, self.range(factor))
            return found
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        if rising := _RISING.get(expr.func):
            low, high = self.range(expr.args[0])
            return rising(low), rising(high)
        if isinstance(expr, sp.sin | sp.cos):
            return self._wave(expr)
        if isinstance(expr, f.Tail) or expr.is_negative:
            return _NEGATIVE
        return _POSITIVE if expr.is_positive else _ANY

    def _power(self, base: sp.Expr, power: sp.Expr) -> Bounds:
        low, high = self.range(base)
        if power.is_Integer and low < 0:  # any other power has a positive base
            if high > 0:
                return _POSITIVE if power.is_even else _ANY
            low, high = self._power(-base, power) if self(-base) > 0 else _POSITIVE
            return (low, high) if power.is_even else (-high, -low)
        low, high = _product((_log(low), _log(high)), self.range(power))
        return _exp(low), _exp(high)

    def _wave(self, expr: sp.Expr) -> Bounds:
        shift = math.pi / 2 if isinstance(expr, sp.cos) else 0.0
        low, high = (end + shift for end in self.range(expr.args[0]))
        return (0.0 if low > -1e-14 and high < math.pi + 1e-14 else -1.0), 1.0
