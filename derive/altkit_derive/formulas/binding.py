"""Match a user's symbols with ours by name, so that their assumptions do not matter."""

from collections.abc import Collection, Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from altkit_derive.models.statements import DefinitionError

from .likelihood import as_typed, listed
from .numerics import peeled


def as_formula(expression: object) -> sp.Expr:
    if isinstance(expression, int | float):
        expression = sp.sympify(expression)
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise DefinitionError(f"The formula must be one SymPy expression, not {expression!r}.")
    return expression


def bind(
    formula: sp.Expr, plain: Collection[sp.Symbol], indexed: Collection[str], hint: str
) -> sp.Expr:
    """The formula in these plain symbols, and in indexed ones of these names."""

    def bound(node: sp.Basic, known: Mapping[str, sp.Symbol]) -> sp.Basic:
        if isinstance(node, sp.Sum | sp.Product | sp.Integral):
            inside, (variable, *limits) = peeled(node)
            if len(limits) != 2:
                raise DefinitionError(f"The integral over {variable} needs both of its limits.")
            kind = "real" if isinstance(node, sp.Integral) else "integer"
            own = sp.Dummy(variable.name, **{kind: True})
            inside = bound(inside, {**known, variable.name: own})
            return node.func(inside, (own, *(bound(limit, known) for limit in limits)))
        if isinstance(node, sp.Subs):
            own = {variable.name: sp.Dummy(variable.name, real=True) for variable in node.variables}
            places = [bound(place, known) for place in node.point]
            return sp.Subs(bound(node.expr, {**known, **own}), list(own.values()), places)
        if isinstance(node, sp.Derivative):
            counts = [(bound(variable, known), n) for variable, n in node.variable_count]
            return bound(node.expr, known).diff(*counts)
        if isinstance(node, sp.Indexed) and node.base.name in indexed and node.rank == 1:
            return sp.IndexedBase(node.base.name)[bound(node.indices[0], known)]
        if isinstance(node, sp.Symbol | sp.Idx) and node.name in known:
            return known[node.name]
        if isinstance(node, sp.Symbol | sp.Idx | sp.Indexed | AppliedUndef):
            allowed = listed([*plain, *(f"{name}[i]" for name in indexed)])
            raise DefinitionError(
                f"{str(node)!r} is unknown here. The formula may hold {allowed}. {hint}".strip()
            )
        return (
            node.func(*(bound(part, known) for part in node.args)) if node.args else as_typed(node)
        )

    return bound(formula, {symbol.name: symbol for symbol in plain})
