"""The value of a formula at a point, with its integrals and series, in doubles or to many digits.

One walk over the formula serves both. An integral hands its integrand all its nodes at once, as
an array with one more axis, whose elements are doubles or mpmath numbers. What has no value is NaN.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, reduce
from itertools import pairwise
from math import asinh, ceil, log, pi
from operator import add, mul
from typing import Any, NamedTuple, TypeAlias

import mpmath as mp
import numpy as np
import sympy as sp

Value: TypeAlias = Any  # a double, an mpmath number, or an array of either

_MOST_POINTWISE = 3000  # values of a function that SymPy must find one by one
_FIRST_TERMS = 60  # of a series, before it is extrapolated


class Effort(NamedTuple):
    """How hard to work. No `digits` means doubles.

    A quadrature has `density` nodes to each unit of the double-exponential variable, and they
    come within 10^-reach of its ends.
    """

    digits: int = 0
    density: int = 12
    reach: int = 100


def evaluate(expr: sp.Expr, point: Mapping[sp.Basic, Value], effort: Effort) -> Value:
    """The value where symbols, or other parts, have these values. They may be given as text."""
    walk = _Walk(effort)
    with mp.workdps(effort.digits or 20), np.errstate(all="ignore"):
        found = walk.value(expr, {part: walk.number(value) for part, value in point.items()}, 0)
    return found[()] if isinstance(found, np.ndarray) else found


def depth(expr: sp.Basic) -> int:
    """How deeply the formula's integrals are nested."""
    integrals = expr.atoms(sp.Integral)
    return max((len(item.limits) + depth(item.function) for item in integrals), default=0)


class _Walk:
    def __init__(self, effort: Effort) -> None:
        self.effort, self.precise = effort, bool(effort.digits)

    def number(self, value: Value) -> Value:
        if isinstance(value, np.ndarray):
            return value
        number = mp.mpmathify(value)
        return number if self.precise else np.float64(np.nan if mp.im(number) else mp.re(number))

    def value(self, expr: sp.Expr, known: dict[sp.Basic, Value], axes: int) -> Value:
        """`known` gains every subexpression. `axes` counts the integrals that enclose this one."""
        if expr not in known:
            known[expr] = self._new_value(expr, known, axes)
        return known[expr]

    def _new_value(self, expr: sp.Expr, known: dict[sp.Basic, Value], axes: int) -> Value:
        if isinstance(expr, sp.Integral):
            return self._integral(expr, known, axes)
        if expr.is_Atom:
            return self.number(_by_sympy(expr, {}))
        if expr.is_Add or expr.is_Mul:
            parts = (self.value(argument, known, axes) for argument in expr.args)
            return reduce(add if expr.is_Add else mul, parts)
        if expr.is_Pow or (expr.is_Function and all(map(_is_scalar, expr.args))):
            arguments = [self.value(argument, known, axes) for argument in expr.args]
            function = (_in_mpmath if self.precise else _in_doubles)(expr.func, len(arguments))
            if function is not None:
                return function(*arguments)
        symbols = list(expr.free_symbols)
        columns = [known[symbol] for symbol in symbols]
        if np.broadcast(0, *columns).size > _MOST_POINTWISE:
            return self.number(mp.nan)
        found = np.frompyfunc(
            lambda _, *at: self.number(_pointwise(expr, dict(zip(symbols, at, strict=True)))),
            1 + len(columns),
            1,
        )(0, *columns)
        return found if self.precise else np.asarray(found, dtype=float)

    def _integral(self, expr: sp.Integral, known: dict[sp.Basic, Value], axes: int) -> Value:
        integrand, (variable, *limits) = peeled(expr)
        outside = {part: value for part, value in known.items() if not part.has(variable)}
        rank = max((np.ndim(known[symbol]) for symbol in expr.free_symbols), default=0)
        rank = max(rank, axes) if rank else 0

        def terms(start: Value, places: Value, weights: Value, width: Value) -> Value:
            shape = (-1,) + (1,) * rank
            at = {**outside, variable: places.reshape(shape) * width + start}
            return weights.reshape(shape) * self.value(integrand, at, rank + 1) * width

        def tail(start: Value, sign: int) -> Value:
            # A first look finds the size of the variable where the integrand has its mass.
            places, weights = _rule(self.effort._replace(density=4), finite=False)
            sizes = np.abs(self._finite(terms(start, places, weights, sign))[0])
            width = sign * places[np.argmax(sizes, axis=0)]
            return self._total(terms(start, *_rule(self.effort, finite=False), width))

        def piece(low: Value, high: Value) -> Value:
            if _is_infinite(low) and _is_infinite(high):
                return piece(low, self.number(0)) + piece(self.number(0), high)
            if _is_infinite(high):
                return tail(low, 1 if high > 0 else -1)
            if _is_infinite(low):
                return -piece(high, low)
            return self._total(terms(low, *_rule(self.effort, finite=True), high - low))

        ends = [self.value(limit, known, axes) for limit in limits]
        kinks = [self.value(kink, known, axes) for kink in _kinks(integrand, variable, expr)]
        if kinks and not rank:
            ends[1:1] = sorted(kink for kink in kinks if ends[0] < kink < ends[1])
        return reduce(add, (piece(low, high) for low, high in pairwise(ends)))

    def _finite(self, terms: Value) -> tuple[Value, Value]:
        """The terms with zero for each that has no value, and which those are."""
        lost = ~(_IS_FINITE(terms).astype(bool) if self.precise else np.isfinite(terms))
        return np.where(lost, 0, terms), lost

    def _total(self, terms: Value) -> Value:
        """Far out, a formula may overflow. That is harmless only where it had already died away."""
        terms, lost = self._finite(terms)
        sizes = np.abs(terms)
        beyond = np.pad(lost, [(1, 1)] + [(0, 0)] * (lost.ndim - 1), constant_values=True)
        last = np.where(beyond[:-2] | beyond[2:], sizes, 0).max(axis=0)
        settled = last <= sizes.sum(axis=0) * (1e-16 if self.precise else 1e-9)
        total = np.where(settled & ~lost.all(axis=0), terms.sum(axis=0), self.number(mp.nan))
        return total[()]


def peeled(expr: sp.Integral | sp.Sum | sp.Product) -> tuple[sp.Expr, sp.Tuple]:
    """What lies inside the outermost limits, and those limits."""
    *inner, outer = expr.limits
    return expr.func(expr.function, *inner) if inner else expr.function, outer


def _is_scalar(part: sp.Basic) -> bool:
    return isinstance(part, sp.Expr) and not isinstance(part, sp.Tuple)


def _is_infinite(end: Value) -> bool:
    return not np.ndim(end) and bool(abs(end) == np.inf)


def _kinks(integrand: sp.Expr, variable: sp.Symbol, integral: sp.Integral) -> set[sp.Symbol]:
    """The symbols that the variable is compared with, such as the time of a switch."""
    tests = (node for node in integrand.atoms(sp.Rel, sp.Min, sp.Max) if variable in node.args)
    return {side for node in tests for side in node.args} & integral.free_symbols


@cache
def _rule(effort: Effort, finite: bool) -> tuple[Value, Value]:
    """Takahasi and Mori's double-exponential nodes and weights, on (0, 1) or on (0, infinity)."""
    stretch = pi if finite else pi / 2
    last = ceil(asinh(effort.reach * log(10) / stretch) * effort.density)
    rows = []
    for k in range(-last, last + 1):
        u = mp.mpf(k) / effort.density
        odds, slope = mp.exp(stretch * mp.sinh(u)), stretch * mp.cosh(u) / effort.density
        place = odds / (1 + odds) if finite else odds
        rows.append((place, slope * (place / (1 + odds) if finite else place)))
    places, weights = np.array(rows, dtype=object if effort.digits else float).T
    return places, weights


def _exp(x: Value) -> Value:
    # mpmath's exponents have no bound, so exp(exp(1e100)) would fill the memory.
    if abs(x) < 1e15:
        return mp.exp(x)
    return mp.mpf(0) if mp.re(x) < 0 else mp.nan


def _power(base: Value, exponent: Value) -> Value:
    if not base:
        return base if mp.re(exponent) > 0 else mp.nan
    return mp.power(base, exponent) if abs(exponent) < 1e6 else _exp(exponent * mp.log(base))


_IS_FINITE = np.frompyfunc(mp.isfinite, 1, 1)
_MPMATH: dict[type, Callable[..., Value]] = {
    sp.Pow: _power,
    sp.exp: _exp,
    sp.log: mp.log,
    sp.atan: mp.atan,
    sp.tanh: mp.tanh,
    sp.erfc: lambda x: mp.erfc(x) if abs(x) < 1e7 else 1 - mp.sign(x),
    sp.erf: lambda x: mp.erf(x) if abs(x) < 1e7 else mp.sign(x),
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
}


@cache
def _in_mpmath(function: type, arity: int) -> Callable[..., Value]:
    symbols = sp.symbols(f"x:{arity}")

    def by_sympy(*at: Value) -> Value:
        if not all(abs(x) < 1e7 for x in at):
            return mp.nan
        return _by_sympy(function(*symbols), dict(zip(symbols, at, strict=True)))

    def guarded(*at: Value) -> Value:
        try:
            return mp.nan if any(map(mp.isnan, at)) else _MPMATH.get(function, by_sympy)(*at)
        except (ArithmeticError, ValueError, TypeError):
            return mp.nan

    return np.frompyfunc(guarded, arity, 1)


@cache
def _in_doubles(function: type, arity: int) -> Callable[..., Value] | None:
    """The function as NumPy or SciPy has it, if either does."""
    if function in (sp.Pow, sp.exp, sp.log):
        return {sp.Pow: np.power, sp.exp: np.exp, sp.log: np.log}[function]
    symbols = sp.symbols(f"x:{arity}")
    try:
        found = sp.lambdify(symbols, function(*symbols), ["scipy", "numpy"])
        return found if np.isrealobj(found(*np.full((arity, 2), 0.5))) else None
    except (NameError, NotImplementedError, TypeError, ValueError):
        return None


def _by_sympy(expr: sp.Expr, point: Mapping[sp.Symbol, Value]) -> Value:
    # A whole number stays whole, as the order of a polygamma function must.
    numbers = {s: sp.sympify(int(x) if mp.isint(x) else mp.mpmathify(x)) for s, x in point.items()}
    try:
        number = expr.xreplace(numbers).evalf(mp.mp.dps)
        return {sp.oo: mp.inf, -sp.oo: -mp.inf}.get(number) or mp.mpmathify(number)
    except (ArithmeticError, ValueError, TypeError, mp.libmp.NoConvergence):
        return mp.nan


def _pointwise(expr: sp.Expr, point: Mapping[sp.Symbol, Value]) -> Value:
    """What cannot take arrays: a series, a derivative that SymPy left undone, or a Piecewise."""

    def inside(part: sp.Expr, moved: Mapping[sp.Symbol, Value]) -> Value:
        return evaluate(part, {**point, **moved}, Effort(mp.mp.dps, 24, mp.mp.dps))

    if isinstance(expr, sp.Sum | sp.Product):
        term, (index, *limits) = peeled(expr)
        first, last = (inside(limit, {}) for limit in limits)
        if mp.isint(first) and mp.isint(last):
            terms = (inside(term, {index: j}) for j in range(int(first), int(last) + 1))
            return (mp.fsum if isinstance(expr, sp.Sum) else mp.fprod)(terms)
        if isinstance(expr, sp.Sum) and mp.isint(first) and last == mp.inf:
            return _series(lambda j: inside(term, {index: j}), int(first))
        return mp.nan
    if isinstance(expr, sp.Subs):
        places = zip(expr.variables, expr.point, strict=True)
        return inside(expr.expr, {variable: inside(at, {}) for variable, at in places})
    if isinstance(expr, sp.Derivative):
        variables, orders = zip(*expr.variable_count, strict=True)
        if not all(variable.is_Symbol for variable in variables):
            return mp.nan
        return mp.diff(
            lambda *at: inside(expr.expr, dict(zip(variables, at, strict=True))),
            [mp.mpmathify(point[variable]) for variable in variables],
            list(map(int, orders)),
        )
    return _by_sympy(expr, point)


def _series(term: Callable[[int], Value], first: int) -> Value:
    """Add the terms if they soon die away, and otherwise extrapolate."""
    steps = [term(j) for j in range(first, first + _FIRST_TERMS)]
    head = mp.fsum(steps)
    if mp.isnan(head) or max(map(abs, steps[-8:])) <= 1e-25 * abs(head):
        return head
    for method in ("richardson", "levin"):
        with mp.workdps(20), suppress(mp.libmp.NoConvergence, ArithmeticError, ValueError):
            rest = mp.nsum(term, [first + 3, mp.inf], method=method, strict=True)
            return mp.fsum(steps[:3]) + rest  # a first term of zero would upset Levin's method
    return mp.nan
