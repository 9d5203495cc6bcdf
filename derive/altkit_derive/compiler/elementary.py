"""Bring the functions that a formula may hold down to exponentials of the primitives."""

from collections.abc import Callable
from itertools import combinations_with_replacement

import sympy as sp

from altkit_derive.models.functions import prentice_density, prentice_survival

from . import primitives as f

_HYPERBOLIC = [sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch]
_INVERSE_HYPERBOLIC = [sp.asinh, sp.acosh, sp.atanh]


def _erfc(x: sp.Expr) -> sp.Expr:
    return 2 * sp.exp(f.log_ndtr(-sp.sqrt(2) * x))


def _beta(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


def _beta_between(a: sp.Expr, b: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    def tail(side: int, x: sp.Expr) -> sp.Expr:
        if x in (0, 1):
            return sp.Integer((x == 1) == (side < 0))
        return sp.exp(f.beta_tail(0, side, a, b, sp.log(x) - sp.log(1 - x)))

    return tail(1, low) if high == 1 else tail(-1, high) - tail(-1, low)


def _prentice_density(w: sp.Expr, q: sp.Expr) -> sp.Expr:
    return sp.exp(-(w**2) * f.exp_rest(0, q * w) - f.prentice_rest(0, q)) / sp.sqrt(2 * sp.pi)


_FORMS: dict[type, Callable[..., sp.Expr]] = {
    sp.erfc: _erfc,
    sp.erf: lambda x: 1 - _erfc(x),
    sp.factorial: lambda n: sp.gamma(n + 1),
    sp.loggamma: lambda a: sp.log(sp.gamma(a)),
    sp.beta: _beta,
    sp.lowergamma: lambda a, x: sp.gamma(a) * sp.exp(f.gamma_tail(0, -1, a, sp.log(x))),
    sp.uppergamma: lambda a, x: sp.gamma(a) * sp.exp(f.gamma_tail(0, 1, a, sp.log(x))),
    sp.betainc: lambda a, b, low, high: _beta(a, b) * _beta_between(a, b, low, high),
    sp.betainc_regularized: _beta_between,
    prentice_survival: lambda w, q: sp.exp(f.prentice_tail(0, 1, w, q)),
    prentice_density: _prentice_density,
}


def _other_tail(*terms: sp.Expr) -> sp.Expr:
    """c - c Phi(x) as c Phi(-x). SymPy itself turns erfc(-x) into 2 - erfc(x)."""
    constant, rest = sp.Add(*terms).as_coeff_Add()
    if constant and isinstance(tail := -rest / constant, sp.exp):
        (log,) = tail.args
        if isinstance(log, f.log_ndtr | f.Tail):
            return constant * sp.exp(f.log1mexp(log))
    return constant + rest


def _by_recurrence(a: sp.Expr) -> sp.Expr:
    """Gamma(a + 1) as a Gamma(a), so that gammas cancel where they can."""
    whole, rest = a.as_coeff_Add()
    return sp.expand_func(sp.gamma(a)) if whole >= 1 and rest.is_positive else sp.gamma(a)


def _with_betas(*factors: sp.Expr) -> sp.Expr:
    """A product, with Gamma(a) Gamma(b) / Gamma(a + b) as one primitive, whose logs cancel less."""
    product = sp.Mul(*factors)
    powers = {x.args[0]: n for x, n in product.as_powers_dict().items() if x.func == sp.gamma}
    for a, b in combinations_with_replacement(powers, 2):
        if (n := -powers.get(a + b, 0)) and n * powers[a] > 0 and n * powers[b] > 0:
            return product / _beta(a, b) ** n * sp.exp(n * f.log_beta(0, a, b))
    return product


def elementary(formula: sp.Expr) -> sp.Expr:
    """The same value, in arithmetic, exp, log, the trigonometric functions and the primitives."""
    formula = formula.rewrite(_HYPERBOLIC, sp.exp).rewrite(_INVERSE_HYPERBOLIC, sp.log)
    formula = formula.replace(lambda x: x.func in _FORMS, lambda x: _FORMS[x.func](*x.args))
    formula = formula.replace(sp.Add, _other_tail)
    formula = formula.replace(sp.Mul, _with_betas).replace(sp.gamma, _by_recurrence)
    return formula.replace(
        sp.gamma, lambda a: sp.gamma(a) if a.is_number else sp.exp(f.log_gamma(0, a))
    )
