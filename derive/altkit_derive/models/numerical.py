"""A statement's values in mpmath, at typical parameters and at times that tell them apart."""

from collections.abc import Callable
from functools import lru_cache

import mpmath as mp
import sympy as sp

from .functions import IN_MPMATH, textbook
from .statements import Distribution, natural, t, unbounded

Values = list[mp.mpf]


def typical_values(distribution: Distribution, trial: int) -> Values:
    """Parameter values near the start, with no simple ratios between them."""
    values = []
    for index, (symbol, bounds) in enumerate(distribution.parameters.items()):
        start = distribution.start.get(symbol.name)
        centre = 0 if start is None else unbounded(sp.Float(start), bounds)
        shift = sp.sin(sp.Integer(1 + 7 * index + 3 * trial) ** 2) / 2
        values.append(mp.mpf(natural(centre + shift, bounds).evalf(mp.mp.dps)))
    return values


@lru_cache(maxsize=256)
def evaluator(distribution: Distribution, expr: sp.Expr) -> Callable[..., mp.mpf]:
    """The expression as an mpmath function of t and the parameters."""
    arguments = [t, *distribution.parameters]
    plain = [sp.Symbol(f"x{index}") for index in range(len(arguments))]
    body = textbook(expr).xreplace(dict(zip(arguments, plain, strict=True)))
    return sp.lambdify(plain, body, [IN_MPMATH, "mpmath"])


def slopes(distribution: Distribution) -> Callable[..., Values]:
    """The formula's derivatives in t and the parameters, as a function of those, to 70 digits.

    They are differences, because SymPy's derivative of an incomplete gamma is slow to evaluate.
    """
    formula, step = evaluator(distribution, distribution.formula), mp.ldexp(1, -250)

    def at(*point: mp.mpf) -> Values:
        with mp.workdps(170):
            here = formula(*point)
            return [
                (formula(*point[:i], x + step * x, *point[i + 1 :]) - here) / (step * x)
                for i, x in enumerate(point)
            ]

    return at


def ends(distribution: Distribution, values: Values) -> Values:
    """The support."""
    return [mp.mpf(evaluator(distribution, end)(0, *values)) for end in distribution.support]


def inside(low: mp.mpf, high: mp.mpf, x: mp.mpf) -> mp.mpf:
    """The time that runs from `low` to `high` as x runs from 0 to infinity."""
    least = mp.mpf(10) ** (15 - mp.mp.dps)  # any closer would be the end itself
    x = max(x, least) if low else x
    return low + x if high == mp.inf else low + (high - low) / (1 + max(1 / x, least))


def telling_times(distribution: Distribution, values: Values, count: int) -> Values:
    """Times spread over the distribution's mass. Far outside it, no parameter has any effect."""
    formula, times = evaluator(distribution, distribution.survival), []
    first, last = ends(distribution, values)

    def survival(x: mp.mpf) -> mp.mpf:
        return mp.re(formula(inside(first, last, x), *values))

    whole = survival(mp.mpf("1e-200"))
    for odds in mp.linspace(-5, 5, count):
        low, high = mp.mpf(-128), mp.mpf(128)
        for _ in range(22):
            middle = (low + high) / 2
            early = survival(mp.exp(middle)) > whole / (1 + mp.exp(odds))
            low, high = (middle, high) if early else (low, middle)
        times.append(inside(first, last, mp.exp(low)))
    return times
