"""Show by algebra that the difference of two formulas is zero."""

import sympy as sp

_MOST_TERMS = 400  # past this, multiplying out is too slow to be worth a proof


def is_zero(difference: sp.Expr) -> bool:
    """Try a proof, by multiplying out over one denominator. `simplify` can run without end."""
    if difference.has(sp.Integral, sp.Sum, sp.Derivative, sp.Float):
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
