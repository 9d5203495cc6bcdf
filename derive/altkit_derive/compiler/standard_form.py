"""Bring a statement into the one form that the kernels take: a time scale, and shapes.

A researcher may write exp(-lambda t^gamma), which hides the scale in lambda. The fit then runs
on the scale, where it does not depend on the unit of time, and lambda is reported from it.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import mpmath as mp
import sympy as sp

from altkit_derive.models import rewritings
from altkit_derive.models.numerical import evaluator, typical_values
from altkit_derive.models.statements import (
    POSITIVE,
    REAL,
    Bounds,
    DefinitionError,
    Distribution,
    NamedModel,
    c_star,
    natural,
    scale,
    unbounded,
)
from altkit_lanes.local_scalars import FIRST_SHAPE

from .time_scale import Inseparable, time_powers

ETA = sp.Symbol("eta", real=True)  # the log of the time scale


@dataclass(frozen=True)
class Reported:
    """A parameter as users see it. `value` is its unbounded form, in the local scalars."""

    name: str
    bounds: Bounds
    value: sp.Expr


@dataclass(frozen=True)
class Standard(rewritings.Life):
    """A distribution at time scale 1, how its parameters are reported, and where stress acts."""

    reported: list[Reported]
    acts_on: int = 0  # the local scalar
    bare: tuple[int, ...] = ()  # local scalars with no constant term
    added_intercept: bool = False

    def local_of(self, name: str) -> int:
        """The local scalar of a shape; for any other name, that of the time scale."""
        names = [symbol.name for symbol in self.shapes]
        return FIRST_SHAPE + names.index(name) if name in names else 0


@dataclass(frozen=True)
class StressTerm:
    """In a named model: the local scalar `local` gains `parameter`, unbounded, times g."""

    parameter: sp.Symbol
    local: int
    g: sp.Expr
    centred: bool


def free_symbol(index: int) -> sp.Symbol:
    """The unbounded form of a shape, by its position."""
    return sp.Symbol(f"free{index}", real=True)


def _as_written(shapes: dict[sp.Symbol, Bounds]) -> list[Reported]:
    return [Reported(s.name, b, free_symbol(i)) for i, (s, b) in enumerate(shapes.items())]


def _standard(
    distribution: Distribution, held: dict[sp.Symbol, sp.Expr], reported: list[Reported]
) -> Standard:
    """The statement with some parameters held, and the others as its shapes."""
    low, high = (end.subs(held) for end in distribution.support)
    shapes = {s: bounds for s, bounds in distribution.parameters.items() if s not in held}
    formula = distribution.formula.subs(held)
    return Standard(
        distribution, formula, distribution.is_survival, shapes, (low, high), sp.oo, reported
    )


def unscaled(distribution: Distribution) -> Standard:
    """The formula as written: every parameter is a shape, and the time scale has no intercept."""
    return replace(_standard(distribution, {}, _as_written(distribution.parameters)), bare=(0,))


@lru_cache(maxsize=64)
def standardise(distribution: Distribution) -> Standard:
    shapes, intercept = dict(distribution.parameters), distribution.intercept
    try:
        powers = time_powers(distribution)
    except Inseparable:
        return unscaled(distribution)
    if powers is None and not intercept:
        return unscaled(distribution)
    if powers is None or (intercept and {s: d for s, (d, _) in powers.items()} == {scale: 1}):
        held = {} if powers is None else {scale: sp.S.One}
        shapes = {s: bounds for s, bounds in shapes.items() if s not in held}
        reported = [Reported("intercept", REAL, ETA), *_as_written(shapes)]
        return replace(_standard(distribution, held, reported), added_intercept=powers is None)

    usable = [s for s, (_, added) in powers.items() if added or shapes[s] == POSITIVE]
    if not usable:
        return unscaled(distribution)
    pivot = min(usable, key=lambda s: (s != scale, not powers[s][0].is_number))
    fixed = {pivot: sp.Integer(not powers[pivot][1])}
    del shapes[pivot]
    values = fixed | {s: natural(free_symbol(i), b) for i, (s, b) in enumerate(shapes.items())}
    reported = []
    for symbol, bounds in distribution.parameters.items():
        power, added = powers.get(symbol, (sp.S.Zero, True))
        shift = power.xreplace(values) * ETA
        value = values[symbol] + shift if added else values[symbol] * sp.exp(shift)
        if symbol in powers:
            free = sp.expand_log(unbounded(value, bounds), force=True)
        else:
            free = free_symbol(list(shapes).index(symbol))
        reported.append(Reported(symbol.name, bounds, free))
    return _standard(distribution, fixed, reported)


def rewrite(
    distribution: Distribution, acts_on: str, threshold: bool, defective: bool, as_written: bool
) -> Standard:
    """The standard form under a model's options. The shapes that they add come last."""
    if acts_on == "location":
        standard = standardise(rewritings.with_common_sigma(distribution))
        location, sigma = standard.reported
        reported = [replace(location, name="intercept"), sigma]
        standard = replace(standard, reported=reported, acts_on=FIRST_SHAPE)
    else:
        standard = unscaled(distribution) if as_written else standardise(distribution)
    if threshold:
        if _reaches_below_zero(distribution):
            raise DefinitionError(
                f"{distribution.name} has a location of its own, from which a threshold could not "
                "be told apart. Use a distribution of positive lives, such as the weibull."
            )
        standard = _reporting_last(rewritings.with_threshold(standard))
    if acts_on == "hazard":
        local = FIRST_SHAPE + len(standard.shapes)
        standard = rewritings.with_hazard_divisor(standard)
        standard = replace(standard, acts_on=local, bare=(*standard.bare, local))
    return _reporting_last(rewritings.with_defective_fraction(standard)) if defective else standard


def _reporting_last(standard: Standard) -> Standard:
    return replace(standard, reported=[*standard.reported, _as_written(standard.shapes)[-1]])


def _reaches_below_zero(distribution: Distribution) -> bool:
    if distribution.support[0] != 0:
        return False
    survival = evaluator(distribution, distribution.survival)
    with mp.workdps(60):
        values = typical_values(distribution, 0)
        early, earlier = (1 - survival(mp.mpf(time), *values) for time in ("1e-100", "1e-200"))
        return bool(abs(earlier) > 1e-50 and abs(early - earlier) < 1e-20 * abs(earlier))


def split(model: NamedModel) -> tuple[list[Reported], list[StressTerm]]:
    """Split a named model into its parameters at zero stress and its linear stress terms."""
    bounds = {s: POSITIVE if s.is_positive else REAL for s in model.parameters}
    frees = {s: sp.Symbol(f"free_{s.name}", real=True) for s in model.parameters}
    values = {s: natural(frees[s], bounds[s]) for s in model.parameters}
    shapes = [s for s in model.distribution.parameters if s != scale]
    equations, terms = [], []
    for symbol, domain in model.distribution.parameters.items():
        local = 0 if symbol == scale else FIRST_SHAPE + shapes.index(symbol)
        whole = unbounded(model.where.get(symbol, symbol).xreplace(values), domain)
        whole = sp.expand(sp.expand_log(whole, force=True))
        stresses = whole.free_symbols - set(frees.values())
        baseline, effect = whole.as_independent(*stresses, as_Add=True) if stresses else (whole, 0)
        equations.append(baseline - (free_symbol(local - FIRST_SHAPE) if local else ETA))
        for parameter, free in frees.items():
            if (g := sp.diff(effect, free)) != 0:
                if g.has(*frees.values()):
                    raise DefinitionError(
                        f"{model.name}: stress must act linearly on log {symbol}."
                    )
                terms.append(StressTerm(parameter, local, g.subs(c_star, 1), g.has(c_star)))
    rest = [s for s in model.parameters if s not in [term.parameter for term in terms]]
    (solution,) = sp.solve(equations, [frees[s] for s in rest], dict=True)
    return [Reported(s.name, bounds[s], solution[frees[s]]) for s in rest], terms
