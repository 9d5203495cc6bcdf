"""Decide whether two formulas are one function: by algebra, or else at random points."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath as mp
import sympy as sp

from altkit_derive.models.statements import Bounds, DefinitionError

from .trial_samples import Notation, Sizes

POINTS = 5
DIGITS = 30  # that must match; the arithmetic carries 25 more
FLOAT_DIGITS = 12  # a Python float in a formula has already been rounded
_MOST_TERMS = 400  # past this, multiplying out is too slow to be worth a proof
_SAMPLES = [(2, 3, 4), (1, 4, 6), (3, 5, 8)]
_ONE_UNIT = {"failed": (1, 1, 1), "failed_after": (0, 1, 1), "censored_after": (0, 0, 1)}


@dataclass(frozen=True)
class Witness:
    """A point at which two formulas differ. A value that is not a real number is None."""

    point: Mapping[str, float]
    value: float | None
    correct_value: float | None
    unit: str | None = None  # the kind of unit whose term differs, if one unit shows it

    def __str__(self) -> str:
        value, correct = (
            "no real number" if number is None else f"{number:.15g}"
            for number in (self.value, self.correct_value)
        )
        point = ", ".join(f"{name} = {number:.15g}" for name, number in self.point.items())
        unit = f"for one {self.unit} unit " if self.unit else ""
        return f"{unit}at {point}, it gives {value}, and the correct value is {correct}"


@dataclass(frozen=True)
class Case:
    """Two formulas in plain symbols, and where to draw each symbol from."""

    formula: sp.Expr
    correct: sp.Expr
    ranges: Mapping[sp.Symbol, Bounds]
    unit: str | None = None
    sizes: tuple[tuple[str, int], ...] = ()


def unit_ranges(notation: Notation, unit: str) -> dict[sp.Symbol, Bounds]:
    """The model's ranges, with the time on the right side of the switch for this unit."""
    model = notation.model
    switch = model.ranges[model.tau][1]
    late = {model.t: (1.05 * switch, 1.5 * switch)} if unit.endswith("_after") else {}
    return {**model.ranges, notation.t_c: (1.55 * switch, 1.9 * switch), **late}


def sample_cases(
    formula: sp.Expr, correct: sp.Expr, notation: Notation, censoring: bool = True
) -> Iterator[Case]:
    """Write two whole-sample formulas out for samples that can tell them apart."""
    model, constant = notation.model, notation.model.design == "constant"
    samples: Sequence[tuple[str | None, Sizes]]
    additive = notation.is_additive(formula - correct)
    if additive:
        units = {"failed": (1, 1, 1), "censored": (0, 0, 1)} if constant else _ONE_UNIT
        samples = [(unit, (n1, r, n)) for unit, (n1, r, n) in units.items() if censoring or r]
    else:
        samples = [(None, (n1, r, n if censoring else r)) for n1, r, n in _SAMPLES]
    for unit, sizes in samples:
        ranges, values = unit_ranges(notation, "failed"), {}
        for j in range(1, sizes[2] + 1):
            own = unit_ranges(notation, "failed" if j <= sizes[0] else "failed_after")
            for symbol in (model.t, *model.stresses):
                name = symbol.name if additive else f"{symbol.name}[{j}]"
                values[symbol.name, j] = value = sp.Symbol(name, **symbol.assumptions0)
                ranges[value] = own[symbol]
        try:
            pair = [notation.written_out(expr, sizes, values) for expr in (formula, correct)]
        except (KeyError, TypeError):
            raise DefinitionError(
                "Every index, and every limit of a sum, must be a whole number from 1 to n."
            ) from None
        counts = tuple(zip(map(str, notation.counts), sizes, strict=True))[constant:]
        yield Case(pair[0], pair[1], ranges, unit, () if additive else counts)


def compare(cases: Sequence[Case]) -> str | Witness:
    """How the formulas were shown to agree in every case, or a point at which they do not."""
    digits = FLOAT_DIGITS if any(case.formula.has(sp.Float) for case in cases) else DIGITS
    for case in cases:
        if witness := _find_witness(case, digits):
            return witness
    # A few samples of fixed sizes are no proof for all sizes, however exact the algebra.
    if all(not case.sizes and _is_zero(case.formula - case.correct) for case in cases):
        return "symbolically"
    return f"to {digits} digits at {POINTS * len(cases)} random points"


def _find_witness(case: Case, digits: int) -> Witness | None:
    symbols = sorted(case.formula.free_symbols | case.correct.free_symbols, key=str)
    draw = random.Random(0)
    agreed, not_real = 0, None
    with mp.workdps(DIGITS + 25):
        for _ in range(20 * POINTS):
            point = {symbol: _draw(draw, symbol, case.ranges) for symbol in symbols}
            known = {symbol: mp.mpf(text) for symbol, text in point.items()}
            correct = _real_value(case.correct, known)
            if correct is None:  # outside the distribution's support
                continue
            value = _real_value(case.formula, known)
            tolerance = mp.mpf(10) ** -digits
            if value is not None and mp.almosteq(value, correct, tolerance, tolerance / 100):
                agreed += 1
                if agreed == POINTS:
                    return not_real
                continue
            shown = dict(case.sizes) | {s.name: float(text) for s, text in point.items()}
            if value is not None:
                return Witness(shown, float(value), float(correct), case.unit)
            not_real = not_real or Witness(shown, None, float(correct), case.unit)
    if not_real is None:
        raise DefinitionError("The model has a real likelihood at too few of the points tried.")
    return not_real


def _draw(draw: random.Random, symbol: sp.Symbol, ranges: Mapping[sp.Symbol, Bounds]) -> str:
    """A short decimal, so that a reader can try the very same point. Never zero."""
    low, high = ranges[symbol]
    places = 0 if symbol.is_integer else 2 - int(mp.floor(mp.log10(high - low)))
    return f"{round(draw.uniform(low, high), places) or high:.15g}"


def _real_value(expr: sp.Expr, known: dict[sp.Basic, Any]) -> Any:
    try:
        value = evaluate(expr, known)
    except (ArithmeticError, ValueError):
        return None
    return mp.re(value) if mp.im(value) == 0 and abs(value) < 1e300 else None


def evaluate(expr: sp.Expr, known: dict[sp.Basic, Any]) -> Any:
    """The value in mpmath. `known` holds the symbols' values, and gains the subexpressions'."""
    if expr in known:
        return known[expr]
    if isinstance(expr, sp.Integral):
        integrand, (variable, *limits) = expr.args
        fixed = {key: value for key, value in known.items() if not key.has(variable)}
        value = mp.quad(
            lambda at: evaluate(integrand, {**fixed, variable: at}),
            [evaluate(limit, known) for limit in limits],
            method="gauss-legendre",
        )
    elif operation := _OPERATIONS.get(expr.func):
        value = operation(*(evaluate(argument, known) for argument in expr.args))
    else:
        floats = {symbol: sp.Float(known[symbol], mp.mp.dps) for symbol in expr.free_symbols}
        number = expr.xreplace(floats).evalf(mp.mp.dps)
        value = mp.mpmathify(number) if number.is_number and number.is_finite else mp.nan
    known[expr] = value
    return value


_OPERATIONS = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power,
    sp.exp: mp.exp,
    sp.log: mp.log,
    sp.erfc: mp.erfc,
}


def _is_zero(difference: sp.Expr) -> bool:
    """Try a proof, by multiplying out over one denominator. `simplify` can run without end."""
    if difference.has(sp.Integral, sp.Float):
        return False
    letters: dict[sp.Expr, sp.Symbol] = {}

    def lettered(node: sp.Expr) -> sp.Expr:
        if node.is_Add or node.is_Mul:
            return node.func(*map(lettered, node.args))
        if node.is_Atom:
            return node
        base, power = node.as_base_exp()
        if power.is_Integer and base not in (node, sp.E):
            return lettered(base) ** power
        if isinstance(node, sp.log) and (split := sp.expand_log(node)) != node:
            return lettered(split)
        if base == node:
            return letters.setdefault(node, sp.Dummy())
        parts = (part.as_coeff_Mul(rational=True) for part in sp.Add.make_args(sp.expand(power)))
        return sp.Mul(
            *(
                (lettered(base) if rest == 1 else letters.setdefault(base**rest, sp.Dummy())) ** by
                for by, rest in parts
            )
        )

    numerator = sp.together(lettered(sp.expand_power_base(difference))).as_numer_denom()[0]
    return _terms(numerator) <= _MOST_TERMS and bool(sp.expand(numerator) == 0)


def _terms(polynomial: sp.Expr) -> int:
    """How many terms multiplying out would give, before any cancel."""
    if polynomial.is_Add:
        return sum(map(_terms, polynomial.args))
    if polynomial.is_Mul:
        return int(sp.prod(map(_terms, polynomial.args)))
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return int(_terms(polynomial.base) ** abs(polynomial.exp))
    return 1
