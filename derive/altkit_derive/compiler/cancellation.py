"""Rewrite sums that cancel. Each rewriting is an identity, and changes only the rounding.

A sum may vanish at an end of the support, as 1 - F does, and then its digits are in the terms'
distances from their limits. Or it may vanish at a parameter's value, where the formula is 0/0.
"""

from functools import cache

import sympy as sp

from altkit_derive.models.statements import t

from . import primitives as f
from .signs import Signs

_GAUSS = [(sp.Rational(4, 9), sp.S.Half)] + [
    (sp.Rational(5, 18), sp.S.Half + way * sp.sqrt(15) / 10) for way in (-1, 1)
]
# g(x + d) - g(x)
_STEPS = {
    sp.sin: lambda x, d: 2 * sp.cos(x + d / 2) * sp.sin(d / 2),
    sp.cos: lambda x, d: -2 * sp.sin(x + d / 2) * sp.sin(d / 2),
    sp.tan: lambda x, d: sp.sin(d) / (sp.cos(x) * sp.cos(x + d)),
    sp.atan: lambda x, d: sp.atan(d / (1 + x * (x + d))),  # if x and x + d have one sign
}


def _finite(value: sp.Expr) -> bool:
    return not value.has(sp.oo, -sp.oo, sp.nan, sp.zoo)


def _expm1(x: sp.Expr) -> sp.Expr:
    return x.args[1] if isinstance(x, f.log_near_one) else f.expm1(x)


class End:
    """What expressions do as t goes to one end of the support."""

    def __init__(self, place: sp.Expr, sign: Signs) -> None:
        self.place, self.sign = place, sign
        self.limit = cache(self._limit)

    def _limit(self, expr: sp.Expr) -> sp.Expr:
        """The limit, or NaN where the form of the expression does not show it."""
        if expr == t or not expr.has(t):
            return self.place if expr == t else expr
        if expr.is_Pow:
            return self._limit_of_power(expr)
        limits = [self.limit(arg) for arg in expr.args]
        if expr.is_Mul and not all(map(_finite, limits)):
            return self._limit_of_product(expr, limits)
        if expr.is_Add:
            total = sp.Add(*([x for x in limits if not _finite(x)] or limits))
            return sp.S.Zero if total.is_Add and sp.cancel(total) == 0 else total
        if sp.nan in limits:
            return sp.nan
        if isinstance(expr, f.Tail | f.log_ndtr):
            side, x = (expr.args[1], limits[expr.variate]) if len(limits) > 1 else (-1, limits[0])
            if not _finite(x):
                return -sp.oo if side * x > 0 else sp.S.Zero
            if limits == [0]:
                return -sp.log(2)
        if isinstance(expr, f.expm1):
            return sp.exp(limits[0]) - 1
        if isinstance(expr, sp.log | f.log_near_one):
            return -sp.oo if limits[0] == 0 else sp.log(limits[0])
        known = isinstance(expr, sp.exp | sp.atan) or all(map(_finite, limits))
        return found if known and not (found := expr.func(*limits)).has(sp.zoo) else sp.nan

    def _limit_of_power(self, expr: sp.Pow) -> sp.Expr:
        base, power = self.limit(expr.base), self.limit(expr.exp)
        if _finite(base) and _finite(power) and base != 0:
            return base**power
        if expr.exp.is_Integer:
            return self.sign(expr) * sp.oo if base == 0 and power < 0 else base**power
        return sp.exp(self.limit(expr.exp * sp.log(expr.base, evaluate=False)))

    def _limit_of_product(self, expr: sp.Mul, limits: list[sp.Expr]) -> sp.Expr:
        vanishing = [factor for factor, x in zip(expr.args, limits, strict=True) if x == 0]
        if vanishing and (leading := sp.Mul(*map(self._leading, expr.args))) != expr:
            return self.limit(sp.powsimp(leading))
        if any(isinstance(factor, sp.exp) for factor in vanishing):
            return sp.S.Zero  # a guess, on which no identity rests: an exponential beats a power
        if vanishing or sp.nan in limits:
            terms = sp.expand_mul(expr, deep=False)
            return self.limit(terms) if terms.is_Add else sp.nan
        return sp.Mul(*(self.sign(x) if _finite(x) else x for x in limits))

    def _leading(self, factor: sp.Expr) -> sp.Expr:
        """A power of a sum, with only the term that grows without end if there is one."""
        base, power = factor.as_base_exp()
        growing = [term for term in sp.Add.make_args(base) if not _finite(self.limit(term))]
        return growing[0] ** power if len(growing) == 1 and not power.has(t) else factor

    def _is_plain(self, expr: sp.Expr) -> bool:
        """Whether the limit comes from putting in the arguments' limits."""
        return all(_finite(self.limit(arg)) for arg in expr.args)

    def gap(self, expr: sp.Expr) -> sp.Expr:
        """The expression less its limit, which is finite, in a form that does not cancel."""
        if not expr.has(t):
            return sp.S.Zero
        limit, last = self.limit(expr), expr.args[-1] if expr.args else expr
        if expr.is_Add and self._is_plain(expr):
            return sp.Add(*map(self.gap, expr.args))
        if isinstance(expr, sp.atan) and not _finite(self.limit(last)):
            return -sp.atan(1 / last)
        if isinstance(expr, sp.asin) and self.limit(last) == 1:
            return -2 * sp.asin(sp.sqrt(-self.gap(last) / 2))
        if expr.func in _STEPS and (limit != 0 or self.limit(last) != 0):
            holds = self.sign(last) or not isinstance(expr, sp.atan)
            return _STEPS[expr.func](self.limit(last), self.gap(last)) if holds else expr - limit
        if limit == 0:
            return expr
        if not self._is_plain(expr):
            return factored(expr - limit, self.sign)
        if expr.is_Mul:
            return self._gap_of_product(expr)
        if isinstance(expr, sp.exp) and isinstance(last, f.log_ndtr) and limit != 1:
            plain = limit * f.expm1(last - self.limit(last))
            return self._normal_step(self.limit(last.args[0]), self.gap(last.args[0]), plain)
        if isinstance(expr, sp.exp) or (expr.is_Pow and self.sign(expr)):
            return limit * _expm1(self._log_ratio(expr))
        if isinstance(expr, sp.log):
            return self._log_ratio(last)
        return expr - limit

    def _gap_of_product(self, expr: sp.Mul) -> sp.Expr:
        constant, varying = expr.as_independent(t, as_Add=False)
        if not varying.is_Mul:
            return constant * self.gap(varying)
        if all(map(self.sign, varying.args)):
            return self.limit(expr) * _expm1(self._log_ratio(varying))
        one, rest = varying.as_two_terms()
        return constant * (self.gap(one) * rest + self.limit(one) * self.gap(rest))

    def _log_ratio(self, expr: sp.Expr) -> sp.Expr:
        """The log of an expression over its limit."""
        if isinstance(expr, sp.exp):
            return self.gap(expr.args[0])
        if expr.is_Mul and self._is_plain(expr):
            return sp.Add(*map(self._log_ratio, expr.args))
        if expr.is_Pow and expr.exp.has(t):
            return self.gap(expr.exp * sp.log(expr.base))
        if expr.is_Pow:
            return expr.exp * self._log_ratio(expr.base)
        limit = self.limit(expr)
        return f.log_near_one(expr / limit, self.gap(expr) / limit) if expr.has(t) else sp.S.Zero

    @staticmethod
    def _normal_step(x: sp.Expr, step: sp.Expr, plain: sp.Expr) -> sp.Expr:
        """Phi(x + step) - Phi(x). A short step integrates the density by Gauss's rule."""
        mean = sum(weight * sp.exp(-((x + node * step) ** 2) / 2) for weight, node in _GAUSS)
        return f.if_positive(
            step**2 - sp.Rational(1, 10**4), plain, step * mean / sp.sqrt(2 * sp.pi)
        )


def factored(expr: sp.Expr, sign: Signs) -> sp.Expr:
    """The expression factored as a rational function of its powers and function calls."""
    symbols: dict[sp.Expr, sp.Symbol] = {}

    def symbol(part: sp.Expr) -> sp.Symbol:
        return symbols.setdefault(part, sp.Symbol(f" {len(symbols):03d}"))

    def restored(plain: sp.Expr) -> sp.Expr:
        return plain.xreplace({name: part for part, name in symbols.items()})

    def rational(part: sp.Expr) -> sp.Expr:
        if part.is_Add or part.is_Mul:
            return part.func(*map(rational, part.args))
        base, power = part.as_base_exp()
        if part.is_Rational or power == 1:
            return part if part.is_Rational else symbol(part)
        if power.is_Integer and base != sp.E:
            return rational(base) ** power
        # Split the exponent, so that exp(-2 t) is seen to be the square of exp(-t).
        found = sp.S.One
        for term in sp.Add.make_args(restored(sp.expand(rational(power)))):
            count, rest = term.as_coeff_Mul()
            if base == sp.E and sign(rest) > 0:
                count, rest = -count, -rest  # a small exponential does not overflow
            root = base ** (rest / count.q)
            if abs(count.p) > 6:
                found *= symbol(base**term)
            else:
                found *= (rational(root) if root == base else symbol(root)) ** count.p
        return found

    plain = rational(expr)
    if len(symbols) > 12 or any(abs(power.exp) > 12 for power in plain.atoms(sp.Pow)):
        return expr  # it would take too long
    return restored(sp.factor(plain))


def without_zero_over_zero(product: sp.Expr, sign: Signs, ends: list[End]) -> sp.Expr:
    """Cancel a denominator that changes sign with a parameter, as in (a^G - 1) / (a - 1).

    e^x - 1 is x times a positive function that is smooth at 0, and log(1 + x) likewise.
    """

    def exprel(x: sp.Expr) -> sp.Expr:
        return sp.exp(f.log_exprel(0, x))

    def unfolded(expr: sp.Expr) -> sp.Expr:
        if expr.is_Mul:
            return sp.Mul(*map(unfolded, expr.args))
        if sign(expr):
            return expr
        if expr.is_Pow and expr.exp.is_Integer:
            return unfolded(expr.base) ** expr.exp
        if isinstance(expr, f.expm1):
            return unfolded(expr.args[0]) * exprel(expr.args[0])
        if isinstance(expr, f.log_near_one):
            return unfolded(expr.args[1]) / exprel(expr)
        if isinstance(expr, sp.log) and expr.args[0].is_Add:
            return unfolded(expr.args[0] - 1) / exprel(expr)
        if not expr.is_Add:
            return expr
        for end in ends if expr.has(t) else ():
            if end.limit(expr) == 0 and not (gap := end.gap(expr)).is_Add:
                return unfolded(gap)
        if sorted(map(sign, expr.args)) == [-1, 1]:
            loss, gain = sorted(expr.args, key=sign)
            x = sp.factor_terms(sp.expand_log(sp.log(gain) - sp.log(-loss), force=True))
            return -loss * (x if x.is_Add or x.has(sp.log) else unfolded(x)) * exprel(x)
        return expr

    def singular(expr: sp.Expr) -> bool:
        powers = (x.as_base_exp() for x in sp.Mul.make_args(expr) if not x.has(t))
        return any(power.is_Integer and power < 0 and not sign(base) for base, power in powers)

    return found if singular(product) and not singular(found := unfolded(product)) else product
