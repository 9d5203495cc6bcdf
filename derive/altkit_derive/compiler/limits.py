"""A user's claim that a distribution tends to a built-in one. A verdict rests on it, so test it."""

from math import inf

import mpmath as mp
import sympy as sp

from altkit_derive.models import catalogue, validation
from altkit_derive.models.numerical import telling_times, typical_values
from altkit_derive.models.statements import DefinitionError, Distribution, Limit, natural, scale

from .standard_form import standardise

Claim = tuple[sp.Symbol | str, sp.Expr | float, str]
_FAR = 20  # on the unbounded scale


def declare_limit(distribution: Distribution, claim: Claim) -> None:
    """Give a new distribution its limit. The parameter that runs off becomes its last."""
    symbol, way, target = _parsed(distribution, claim)
    distribution.parameters[symbol] = distribution.parameters.pop(symbol)
    validation.check(distribution)
    standard = standardise(distribution)
    kept = [s.name for s in target.parameters if s != scale]
    if standard.bare or list(standard.shapes)[len(kept) :] != [symbol]:
        raise DefinitionError(
            f"{distribution.name}: to tend to the {target.name}, it must have a time scale, "
            f"{symbol.name}, and {len(kept)} more ({', '.join(kept) or 'none'}) in that order."
        )
    unit = Distribution(
        distribution.name,
        cdf=1 - standard.survival,
        parameters=standard.shapes,
        support=standard.support,
    )
    with mp.workdps(80):
        shapes = typical_values(unit, 0)[:-1]
        far = mp.mpf(natural(sp.Integer(way * _FAR), standard.shapes[symbol]).evalf(80))
        own = telling_times(unit, [*shapes, far], 5)
        theirs = telling_times(target, [mp.mpf(1), *shapes], 5)
        shifts = [mp.log(one / other) for one, other in zip(own, theirs, strict=True)]
    if max(shifts) - min(shifts) > 2e-3:
        same = f" with the same {' and '.join(kept)}" if kept else ""
        raise DefinitionError(
            f"{distribution.name} does not tend to the {target.name}{same} as {symbol.name} goes "
            f"to {claim[1]}. Check limit=, or leave it out."
        )
    dragging = scale.name if abs(shifts[0]) > 2e-3 else ""
    distribution.limit = Limit(target, symbol.name, way * inf, dragging)


def _parsed(distribution: Distribution, claim: Claim) -> tuple[sp.Symbol, int, Distribution]:
    symbols = {symbol.name: symbol for symbol in distribution.parameters}
    built_in = {item.name: item for item in catalogue.DISTRIBUTIONS}
    try:
        parameter, end, name = claim
        symbol = symbols[str(parameter)]
        return symbol, 2 * distribution.parameters[symbol].index(float(end)) - 1, built_in[name]
    except (KeyError, TypeError, ValueError):
        raise DefinitionError(
            f"{distribution.name}: limit is {claim!r}. Give a parameter, an end of its domain and "
            'the name of a built-in distribution, as in (alpha, sympy.oo, "weibull").'
        ) from None
