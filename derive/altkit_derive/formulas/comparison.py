"""Decide whether two formulas are one function: at random points, and then by algebra.

A gap counts only when working harder leaves it as it is. Rounding and the error of a quadrature
shrink, so neither can pass for a difference. A point that settles nothing gives no verdict.
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import mpmath as mp
import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .numerics import Effort, Value, depth, evaluate
from .points import Point, Ranges, draw
from .proof import is_zero

POINTS = 5
DIGITS = 30
FEWER_DIGITS = 12  # a Python float has already been rounded, and an integral or a series is slow
NESTED_DIGITS = 8  # an integral of an integral, which only doubles are quick enough for

_DOUBLES = [Effort(0, density) for density in (12, 32, 80)]
_EFFORTS = {  # by how deeply the integrals are nested
    0: [Effort(55), Effort(110), Effort(220)],
    1: [*_DOUBLES, Effort(60, 14, 45), Effort(120, 30, 100), Effort(220, 60, 200)],
    2: [Effort(0, 10, 30), Effort(0, 16, 45), Effort(0, 28, 60), Effort(0, 48, 100)],
    3: [Effort(0, 6, 14), Effort(0, 9, 16), Effort(0, 12, 18), Effort(0, 16, 20)],
}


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
        where = f"{unit}at {point or 'any point'}"
        return f"{where}, it gives {value}, and the correct value is {correct}"


@dataclass(frozen=True)
class Case:
    """Two formulas in plain symbols, and where to draw each symbol from.

    `sizes` are the counts of the one sample for which they were written out. A symbol in `given`
    is not drawn, but follows from those that are.
    """

    formula: sp.Expr
    correct: sp.Expr
    ranges: Ranges
    unit: str | None = None
    sizes: tuple[tuple[str, int], ...] = ()
    given: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)


def compare(cases: Sequence[Case]) -> str | Witness:
    """How the formulas were shown to agree in every case, or a point at which they do not."""
    both = sp.Tuple(*(side for case in cases for side in (case.formula, case.correct)))
    nesting = max(depth(both), both.has(sp.Sum, sp.Derivative, sp.meijerg))
    if nesting not in _EFFORTS:
        raise DefinitionError("Integrals nested more than three deep cannot be checked.")
    digits = FEWER_DIGITS if nesting or both.has(sp.Float) else DIGITS
    digits = NESTED_DIGITS if nesting > 1 else digits
    points = 2 if cases[0].sizes else POINTS
    if any(symbol.is_integer for symbol in both.free_symbols):
        points *= 4  # the levels of a factor must each come up
    for number, case in enumerate(cases):
        if witness := _find_witness(case, _EFFORTS[nesting], digits, points, number):
            return witness
    # A few samples of fixed sizes are no proof for all sizes, however exact the algebra.
    if all(not case.sizes and is_zero(case.formula - case.correct) for case in cases):
        return "symbolically"
    return f"to {digits} digits at {points * len(cases)} random points"


def _find_witness(
    case: Case, efforts: Sequence[Effort], digits: int, points: int, seed: int
) -> Witness | None:
    symbols = sp.Tuple(case.formula, case.correct, *case.given.values()).free_symbols
    source, agreed, not_real = random.Random(seed), 0, None
    for _ in range(20 * points if digits == DIGITS else 2 * points + 2):
        point = draw(source, symbols - set(case.given), case.ranges)
        with mp.workdps(max(effort.digits for effort in efforts) + 20):
            found = point is not None and _settle(case, point, efforts, mp.mpf(10) ** -digits)
        if isinstance(found, Witness):
            if found.value is not None:
                return found
            not_real = not_real or found
        elif found and (agreed := agreed + 1) == points:
            return not_real
    if not_real is None:
        raise DefinitionError(
            "There is no verdict: at most of the points tried, the formula or the true value could "
            "not be found precisely. Look for a division by zero, or an integral or a series that "
            "does not converge, and use ranges= to say where the formula should hold."
        )
    return not_real


def _settle(
    case: Case, point: Point, efforts: Sequence[Effort], tolerance: Value
) -> bool | Witness:
    """True if the two agree here, a witness if they do not, and False if that cannot be told."""
    doubles_only, before = not efforts[-1].digits, mp.nan
    for effort in efforts:
        given = {symbol: evaluate(expr, point, effort) for symbol, expr in case.given.items()}
        at = {**point, **given}
        value, correct = (
            mp.mpmathify(evaluate(side, at, effort)) for side in (case.formula, case.correct)
        )
        size, gap = max(abs(value), abs(correct)), value - correct
        if not mp.isfinite(gap) or abs(mp.im(correct)) > tolerance * size:
            continue
        if abs(gap) <= tolerance * size or _both_vanish(size, before, effort, doubles_only):
            return True
        trusted = abs(gap) > 100 * tolerance * size if doubles_only else effort.digits
        if trusted and abs(gap - before) < 1e-3 * abs(gap):
            if abs(gap) <= sum(
                _rounding(side, at, effort) for side in (case.formula, case.correct)
            ):
                return True
            if not 1e-300 < size < 1e300:
                return False
            shown = dict(case.sizes) | {s.name: float(mp.re(mp.mpf(x))) for s, x in at.items()}
            real = None if abs(mp.im(value)) > tolerance * size else float(mp.re(value))
            return Witness(shown, real, float(mp.re(correct)), case.unit)
        before = gap
    return False


def _both_vanish(size: Value, gap_before: Value, effort: Effort, doubles_only: bool) -> bool:
    """Whether both are zero but for noise, as between orthogonal parameters."""
    if doubles_only:
        return bool(size < 1e-13 and abs(gap_before) > 2 * size)
    return bool(effort.digits and size < 1e-20 and size < 1e-6 * abs(gap_before))


def _rounding(formula: sp.Expr, at: Mapping[sp.Symbol, Value], effort: Effort) -> Value:
    """How far the formula can have been moved by the rounding of the Python floats in it."""
    nudged = ({**at, x: mp.mpf(x) * (1 + mp.mpf(1e-14))} for x in formula.atoms(sp.Float))
    return sum(
        abs(evaluate(formula, point, effort) - evaluate(formula, at, effort)) for point in nudged
    )
