"""Bring a statement into the one form that the kernels take: a time scale, and shapes.

A researcher may write exp(-lambda t^gamma), which hides the scale in lambda. The fit then runs
on the scale, where it does not depend on the unit of time, and lambda is reported from it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import inf

import mpmath as mp
import sympy as sp

from altkit_derive.models.statements import (
    Bounds,
    DefinitionError,
    Distribution,
    NamedModel,
    c_star,
    scale,
    t,
)
from altkit_derive.models.validation import (
    evaluator,
    natural,
    telling_times,
    typical_values,
    unbounded,
)

REAL, POSITIVE = (-inf, inf), (0.0, inf)
ETA = sp.Symbol("eta", real=True)  # the log of the time scale
FIRST_SHAPE = 2  # the local scalars are two that describe exposure, and then the shapes
MAX_LOCALS = 10


@dataclass(frozen=True)
class Reported:
    """A parameter as users see it. `value` is its unbounded form, in the local scalars."""

    name: str
    bounds: Bounds
    value: sp.Expr


@dataclass(frozen=True)
class Standard:
    """A distribution at time scale 1, and how its parameters are reported."""

    distribution: Distribution
    formula: sp.Expr
    shapes: dict[sp.Symbol, Bounds]
    reported: list[Reported]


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


def unscaled(distribution: Distribution) -> Standard:
    """Every parameter as a shape, for a model whose stress does not act on the time scale."""
    shapes = distribution.parameters
    return Standard(distribution, distribution.formula, shapes, _as_written(shapes))


def standardise(distribution: Distribution) -> Standard:
    shapes, formula = dict(distribution.parameters), distribution.formula
    powers = _time_powers(distribution)
    if powers is None or {s: d for s, (d, _) in powers.items()} == {scale: 1}:
        if powers is not None:
            formula = formula.subs(scale, 1)
            del shapes[scale]
        reported = [Reported("intercept", REAL, ETA), *_as_written(shapes)]
        return Standard(distribution, formula, shapes, reported)

    usable = [s for s, (_, added) in powers.items() if added or shapes[s] == POSITIVE]
    if not usable:
        raise _hidden_scale(distribution)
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
    return Standard(distribution, formula.subs(fixed), shapes, reported)


def _hidden_scale(distribution: Distribution) -> DefinitionError:
    return DefinitionError(
        f"{distribution.name}: the parameters hide a time scale that could not be singled out. "
        "Write the formula in t / scale, with a positive parameter named 'scale'."
    )


def _time_powers(distribution: Distribution) -> dict[sp.Symbol, tuple[sp.Expr, bool]] | None:
    """How the parameters follow a change in the unit of time, or None if they cannot.

    When times grow c-fold, a parameter with (d, False) grows c^d-fold, and one with (d, True)
    has d log c added. Parameters that stay are left out.
    """
    if not (symbols := list(distribution.parameters)):
        return None
    slopes = evaluator(
        distribution, sp.Tuple(*(distribution.formula.diff(s) for s in [t, *symbols]))
    )
    with mp.workdps(80):
        trials = [typical_values(distribution, trial) for trial in range(3)]
        flows = []
        for values in trials:
            times = telling_times(distribution, values, 2 * len(symbols) + 6)
            table = mp.matrix([list(slopes(time, *values)) for time in times])
            target = mp.matrix([-time * table[row, 0] for row, time in enumerate(times)])
            singular = mp.svd_r(table[:, 1:], compute_uv=False)
            if min(singular) < 1e-60 * max(singular):
                raise DefinitionError(
                    f"{distribution.name}: no data could tell {', '.join(map(str, symbols))} "
                    "apart, because some of them act only in combination. Merge those into one."
                )
            gram = table[:, 1:].T
            with mp.workdps(200):
                flow = mp.lu_solve(gram * gram.T, gram * target)
                if mp.norm(gram.T * flow - target) > 1e-50 * mp.norm(target):
                    return None
            flows.append(flow)

    slopes_of = {symbol: [flow[index] for flow in flows] for index, symbol in enumerate(symbols)}
    points = [dict(zip(symbols, values, strict=True)) for values in trials]
    still = [s for s in symbols if max(map(abs, slopes_of[s])) < 1e-25 * abs(points[0][s])]
    powers = {}
    for symbol in (symbol for symbol in symbols if symbol not in still):
        ways = [False, True] if distribution.parameters[symbol] == REAL else [False]
        for added, power in product(ways, _simple_powers(still)):
            guess, pairs = (
                power if added else power * symbol,
                zip(points, slopes_of[symbol], strict=True),
            )
            if all(abs(guess.xreplace(at) - slope) < 1e-12 * abs(slope) for at, slope in pairs):
                powers[symbol] = power, added
                break
        else:
            raise _hidden_scale(distribution)
    return powers


def _simple_powers(symbols: list[sp.Symbol]) -> Iterator[sp.Expr]:
    forms = [sp.S.One, *symbols, *(1 / s for s in symbols), *(s + 1 for s in symbols)]
    forms += [a * b for a, b in product(symbols, repeat=2)]
    sizes = [1, 2, sp.S.Half, 3, 4, 1 / sp.log(10), 1 / sp.log(2)]
    for form, size, sign in product(forms, sizes, [1, -1]):
        yield sign * size * form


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
