"""Rewrite a textbook formula so that it holds far into both tails.

The rule is to stay on the log scale: a probability of 1e-400 has a harmless log, and so has one
of 1 - 1e-40.
"""

import sympy as sp

from altkit_derive.models.statements import DefinitionError, t

from . import primitives as f

_PLAIN = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan)
_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
_INVERSE_HYPERBOLIC = (sp.asinh, sp.acosh, sp.atanh)
_ALLOWED = (*_PLAIN, *_HYPERBOLIC, *_INVERSE_HYPERBOLIC, sp.erf, sp.erfc)

_LOGS = {
    f.expit: lambda x: -f.softplus(-x),
    f.odds: lambda x: x - f.log1mexp(x),
    f.sev_slope: lambda z: z - sp.exp(z) - f.log_sev(z),
    f.mills: lambda x: -(x**2) / 2 - sp.log(2 * sp.pi) / 2 - f.log_ndtr(x),
    f.expm1: lambda x: x + f.log1mexp(-x),
}

_INVERSES = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    f.expm1: f.log1p,
    f.log1p: f.expm1,
    f.log1mexp: f.log1mexp,
    f.softplus: lambda y: y + f.log1mexp(-y),
    f.log_sev: lambda y: sp.log(-f.log1mexp(y)),
    f.log_ndtr: f.inverse_log_ndtr,
}


def elementary(owner: str, formula: sp.Expr) -> sp.Expr:
    """The formula in the functions that can be emitted, or an error naming one that cannot."""
    for node in sp.preorder_traversal(formula):
        arithmetic = node.is_Symbol or node.is_Add or node.is_Mul or node.is_Pow
        constant = node.is_number and node.is_real
        if not (arithmetic or constant or isinstance(node, _ALLOWED)):
            raise DefinitionError(
                f"{owner}: {node if node.is_Atom else node.func} cannot be compiled. A formula "
                f"may use powers and {', '.join(function.__name__ for function in _ALLOWED)}."
            )
    formula = formula.rewrite(list(_HYPERBOLIC), sp.exp).rewrite(list(_INVERSE_HYPERBOLIC), sp.log)

    def erfc(x: sp.Expr) -> sp.Expr:
        return 2 * sp.exp(f.log_ndtr(-sp.sqrt(2) * x))

    return formula.replace(sp.erfc, erfc).replace(sp.erf, lambda x: 1 - erfc(x))


def _sign(expr: sp.Expr) -> int:
    """1 or -1 where the form of the expression settles its sign, or else 0."""
    if isinstance(expr, sp.exp) or (expr.is_Pow and not expr.exp.is_Integer):
        return 1  # a real power has a positive base
    if expr.is_Pow:
        return _sign(expr.base) ** abs(int(expr.exp))
    if expr.is_Mul:
        return int(sp.prod(map(_sign, expr.args)))
    if expr.is_Add and len(signs := set(map(_sign, expr.args))) == 1:
        return signs.pop()
    return 1 if expr.is_positive else -1 if expr.is_negative else 0


def stable(expr: sp.Expr) -> sp.Expr:
    """The same value, with powers as exponentials and e^x - 1 as expm1."""
    if expr.is_Atom or expr.is_number:
        return expr
    if isinstance(expr, sp.log):
        return stable_log(expr.args[0])
    if expr.is_Pow and not (2 * expr.exp).is_Integer:
        return sp.exp(stable_log(expr), evaluate=False)
    expr = expr.func(*map(stable, expr.args))
    if expr.is_Add:
        constant, rest = expr.as_coeff_Add()
        for term in sp.Add.make_args(rest) if constant else ():
            if isinstance(power := -term / constant, sp.exp):
                return rest - term - constant * f.expm1(power.args[0])
    return expr


def stable_log(expr: sp.Expr) -> sp.Expr:
    """The log of an expression that is known to be positive."""
    if expr.is_number:
        return sp.log(expr)
    if isinstance(expr, sp.exp):
        return stable(expr.args[0])
    if expr.func in _LOGS:
        return _LOGS[expr.func](expr.args[0])
    if expr.is_Pow and (sign := _sign(expr.base) or int(not expr.exp.is_even)):
        return stable(expr.exp) * stable_log(sign * expr.base)
    if expr.is_Mul and (-expr).is_Mul:
        known = [factor for factor in expr.args if _sign(factor) and factor != -1]
        if known:
            rest = sp.Mul(*(_sign(factor) or factor for factor in expr.args))
            logs = (stable_log(_sign(factor) * factor) for factor in known)
            return sp.Add(*logs) + stable_log(rest)
    if expr.is_Add and all(map(_sign, expr.args)):
        gains = sp.Add(*(term for term in expr.args if _sign(term) > 0))
        if gains != expr:
            whole = stable_log(gains)
            return whole + f.log1mexp(stable_log(gains - expr) - whole)
        first = min(expr.args, key=lambda x: (_steep(x), sp.count_ops(x), sp.default_sort_key(x)))
        one, rest = stable_log(first), stable_log(expr - first)
        return f.logaddexp(one, rest) if _steep(first) else one + f.softplus(rest - one)
    return sp.log(stable(expr))


def _steep(term: sp.Expr) -> bool:
    """Whether a term is no power of time. Its log may be too large to add and take away again."""
    return bool(sp.expand_mul(t * stable_log(term).diff(t)).has(t))


def log_complement(probability: sp.Expr) -> sp.Expr:
    """log(1 - probability)"""
    log_probability = stable_log(probability)
    if not log_probability.is_Add:
        return f.log1mexp(log_probability)
    # A difference of logs loses the digits of a small complement, which a fraction may keep.
    above, below = sp.fraction(probability, exact=True)
    top = sp.expand_mul(below - above)
    if len(sp.Add.make_args(top)) <= 2 and below.has(t):
        return stable_log(top / below)
    return f.log1mexp(log_probability)


def solve_for(variable: sp.Symbol, expr: sp.Expr, value: sp.Expr) -> sp.Expr | None:
    """Undo a monotone expression from the outside in. None if it cannot be peeled."""
    while expr != variable:
        if expr.is_Add or expr.is_Mul:
            free, rest = expr.as_independent(variable, as_Add=expr.is_Add)
            if rest == expr:
                return None
            expr, value = rest, value - free if expr.is_Add else value / free
        elif expr.is_Pow and _sign(expr.base) > 0 and not expr.exp.has(variable):
            expr, value = expr.base, sp.exp(sp.log(value) / expr.exp)
        elif expr.func in _INVERSES:
            expr, value = expr.args[0], _INVERSES[expr.func](value)
        else:
            return None
    return stable(value)
