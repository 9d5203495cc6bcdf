"""Random points can miss a branch of a formula. Try each side where that can be done, or refuse."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .comparison import Case
from .likelihood import Likelihood

_BRANCHING = sp.Rel, sp.Max, sp.Min, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.Abs


def on_each_side(case: Case) -> list[Case]:
    """A case for each side of each number at which the formulas branch, as at |q| or alpha > 2."""
    cases = [case]
    for symbol, cut in filter(None, map(_cut, _branches(case))):
        cases = [side for whole in cases for side in _split(whole, symbol, cut)]
    return cases


def refuse_untried(
    cases: Sequence[Case], model: Likelihood, limited: Collection[sp.Symbol]
) -> None:
    """`limited` are the symbols whose ranges the user gave."""
    for node in dict.fromkeys(node for case in cases for node in _branches(case)):
        if found := _cut(node):
            symbol, cut = found
            low, high = model.ranges.get(symbol, (0, 0))
            tried = symbol in limited or low < cut < high or (cut == 0 and low < high)
        else:  # times are drawn on both sides of the switch
            times = (side.is_Symbol and side not in model.ranges for side in node.args)
            tried = isinstance(node, sp.Rel | sp.Max | sp.Min) and all(times)
        if not tried:
            raise DefinitionError(
                f"The formula branches at {node}, so the points at which it agrees may all lie on "
                "one side. Check each branch on its own."
            )


def _branches(case: Case) -> list[sp.Basic]:
    return sorted(sp.Tuple(case.formula, case.correct).atoms(*_BRANCHING), key=str)


def _cut(node: sp.Basic) -> tuple[sp.Symbol, float] | None:
    """The symbol and the number, if the branch compares one with the other."""
    if isinstance(node, sp.Abs | sp.sign) and node.args[0].is_Symbol:
        return node.args[0], 0.0
    if isinstance(node, sp.Rel) and not isinstance(node, sp.Eq | sp.Ne):
        symbol, number = sorted(node.args, key=lambda side: side.is_number)
        if symbol.is_Symbol and number.is_number:
            return symbol, float(number)
    return None


def _split(case: Case, symbol: sp.Symbol, cut: float) -> list[Case]:
    span = case.ranges.get(symbol)
    if not isinstance(span, tuple) or not span[0] < cut < span[1]:
        return [case]
    sides = (sorted((end, 0.9 * cut + 0.1 * end)) for end in span)
    return [replace(case, ranges={**case.ranges, symbol: (low, high)}) for low, high in sides]
