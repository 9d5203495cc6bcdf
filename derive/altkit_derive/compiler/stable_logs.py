"""Rewrite a textbook formula so that it holds far into both tails.

The rule is to stay on the log scale: a probability of 1e-400 has a harmless log, and so has one
of 1 - 1e-40.
"""

from functools import cache

import sympy as sp

from altkit_derive.models.statements import t

from . import primitives as f
from .cancellation import End, factored, without_zero_over_zero
from .signs import Signs

_UNDERFLOWING = (sp.exp, f.softplus, *f.LOG_CHANCES)
_INVERSES = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    f.expm1: f.log1p,
    f.log1p: f.expm1,
    f.log1mexp: f.log1mexp,
    f.log_minus: lambda y: -sp.exp(y),
    f.softplus: lambda y: y + f.log1mexp(-y),
    f.log_sev: lambda y: sp.log(-f.log1mexp(y)),
    f.log_ndtr: f.inverse_log_ndtr,
}


class Stabiliser:
    """Rewrites expressions in t, which runs between the two `ends`."""

    def __init__(self, sign: Signs, ends: tuple[sp.Expr, ...] = ()) -> None:
        self.sign = sign
        self.ends = [End(place, sign) for place in ends]
        self.value, self.log = cache(self._value), cache(self._log)
        self._tried: set[sp.Expr] = set()  # sums, each of which is rewritten at most once over

    def _value(self, expr: sp.Expr) -> sp.Expr:
        """The same value, with powers as exponentials and e^x - 1 as expm1."""
        if expr.is_Atom or expr.is_number:
            return expr
        if isinstance(expr, sp.log):
            (whole,) = expr.args
            end = self._end_at(whole, 1)
            return self._log_near_one(whole, end.gap(whole)) if end else self.log(whole)
        if isinstance(expr, sp.asin) and (end := self._end_at(expr.args[0], 1)):
            x, near = self.value(expr.args[0]), sp.pi / 2 + self.value(end.gap(expr))
            return f.if_positive(x - sp.S.Half, near, sp.asin(x))  # it is steep at 1
        if isinstance(expr, f.log_near_one):
            return self._log_near_one(*expr.args)
        if expr.is_Pow and not (2 * expr.exp).is_Integer:
            return sp.exp(self.log(expr), evaluate=False)
        if expr.is_Mul:
            expr = without_zero_over_zero(expr, self.sign, self.ends)
        if expr.is_Add and expr.as_independent(t)[0] != 0 and (end := self._end_at(expr, 0)):
            expr = end.gap(expr)
        expr = expr.func(*map(self.value, expr.args))
        if expr.is_Add:
            constant, rest = expr.as_coeff_Add()
            for term in sp.Add.make_args(rest) if constant else ():
                if isinstance(power := -term / constant, sp.exp):
                    return rest - term - constant * f.expm1(power.args[0])
        return expr

    def _log_near_one(self, whole: sp.Expr, gap: sp.Expr) -> sp.Expr:
        far = self.log(whole)
        if self.is_exact(far):
            return far
        if gap.is_Add and not self.sign(gap):  # its terms cancel again
            gap = self.product(whole - 1) or gap
        if self.sign(gap):
            near = (f.softplus if self.sign(gap) > 0 else self.complement)(self.log(gap))
        else:
            near = f.log1p(self.value(gap))
        return f.if_positive(far + sp.log(2), near, far) if self._end_at(whole, 0) else near

    def is_exact(self, log: sp.Expr) -> bool:
        """Whether the form of a log shows that it keeps its digits as it nears 0."""
        if log.is_Add and {*map(self.sign, log.args)} not in ({1}, {-1}):
            return False
        if log.is_Add or log.is_Mul:
            return all(self.is_exact(part) for part in log.args if part.has(t))
        return log == sp.log(t) or not isinstance(log, sp.log | f.logaddexp)

    def _log(self, expr: sp.Expr) -> sp.Expr:
        """The log of the size of an expression, which is positive unless its form shows not."""
        sign = self.sign(expr) or 1
        if expr.is_number:
            return sp.log(sign * expr)
        if isinstance(expr, sp.exp):
            return self.value(expr.args[0])
        if expr.is_Pow and (self.sign(expr.base) or not expr.exp.is_even):
            return self.value(expr.exp) * self.log(expr.base)
        if expr.is_Mul:
            return self._log_of_product(expr)
        if expr.is_Add:
            return self._log_of_sum(sign * expr)
        if isinstance(expr, f.expm1):
            x = self.value(expr.args[0])
            return self.complement(x) if sign < 0 else x + self.complement(-x)
        if isinstance(expr, sp.sin | sp.cos) and (better := self._uncancelled(expr)) != expr:
            return self.log(better)
        value = self.value(expr)
        if isinstance(value, (f.softplus, *f.LOG_CHANCES)):
            return f.log_minus(-self.sign(value) * value)
        if value.is_Mul and all(map(self.sign, value.args)):
            return self.log(value)
        return sp.log(sign * value)

    def _log_of_product(self, expr: sp.Expr) -> sp.Expr:
        factors = sp.Mul.make_args(without_zero_over_zero(expr, self.sign, self.ends))
        logs = [self.log(sp.Mul(*(factor for factor in factors if factor.is_number)))]
        logs += [self.log(x) for x in factors if self.sign(x) and not x.is_number]
        rest = sp.Mul(*(self.sign(factor) or factor for factor in factors))
        if isinstance(-rest, f.expm1):
            return sp.Add(*logs) + self.complement(self.value((-rest).args[0]))
        return sp.Add(*logs) + (sp.log(self.value(rest)) if rest.is_Mul else self.log(rest))

    def _log_of_sum(self, expr: sp.Expr) -> sp.Expr:
        if not all(map(self.sign, expr.args)):
            spread = sp.Add(*(sp.expand_mul(term, deep=False) for term in expr.args))
            if spread.is_Add and all(map(self.sign, spread.args)):
                expr = expr if self._end_at(expr, 0) else spread
        signs = set(map(self.sign, expr.args))
        if signs == {1}:
            first = min(expr.args, key=self._ease)
            one, rest = self.log(first), self.log(expr - first)
            return f.logaddexp(one, rest) if self._steep(first) else one + f.softplus(rest - one)
        found = None
        if 0 not in signs:
            gains = sp.Add(*(term for term in expr.args if self.sign(term) > 0))
            whole, loss = self.log(gains), self.log(gains - expr)
            found = whole + self.complement(loss - whole)
            if len(expr.args) == 2 and self.is_exact(loss - whole):
                return found
        if expr not in self._tried and (better := self._uncancelled(expr)) != expr:
            self._tried.add(expr)
            return self.log(better)
        return sp.log(self.value(expr)) if found is None else found

    def _end_at(self, expr: sp.Expr, limit: int) -> End | None:
        """An end of the support at which the expression has this limit."""
        return next((end for end in self.ends if expr.has(t) and end.limit(expr) == limit), None)

    def _uncancelled(self, expr: sp.Expr) -> sp.Expr:
        """A sum that vanishes at an end, as a product or else as its terms' gaps."""
        if (end := self._end_at(expr, 0)) is None:
            return expr
        product = self.product(expr) if expr.is_Add else None
        return end.gap(expr) if product is None else product

    def product(self, expr: sp.Expr) -> sp.Expr | None:
        """The expression in factors, unless one of those is a long sum that cancels."""
        found = factored(expr, self.sign)
        for base, _ in (factor.as_base_exp() for factor in sp.Mul.make_args(found)):
            if base.is_Add and len(base.args) > 2 and self._end_at(base, 0):
                return None
        return None if found.is_Add else found

    def _steep(self, term: sp.Expr) -> bool:
        """Whether a term is no power of time. Its log may be too large to add and take away."""
        return bool(sp.expand_mul(t * self.log(term).diff(t)).has(t))

    def _ease(self, term: sp.Expr) -> tuple[object, ...]:
        return self._steep(term), sp.count_ops(term), sp.default_sort_key(term)

    def complement(self, x: sp.Expr) -> sp.Expr:
        """log(1 - e^x). Where x itself may underflow, it goes by way of log(-x)."""
        found = f.log1mexp(x)
        if found.args == (x,) and x.is_Mul and self.sign(x) < 0:
            small = (isinstance(factor, _UNDERFLOWING) and factor.has(t) for factor in x.args)
            return f.log_sev(self.log(x)) if any(small) else found
        return found

    def solve(self, expr: sp.Expr, value: sp.Expr) -> sp.Expr | None:
        """Undo a monotone expression from the outside in, to t. None if it cannot be peeled."""
        while expr != t:
            if expr.is_Add or expr.is_Mul:
                free, rest = expr.as_independent(t, as_Add=expr.is_Add)
                if rest == expr:
                    return None
                expr, value = rest, value - free if expr.is_Add else value / free
            elif expr.is_Pow and self.sign(expr.base) > 0 and not expr.exp.has(t):
                expr, value = expr.base, sp.exp(sp.log(value) / expr.exp)
            elif expr.func in _INVERSES:
                expr, value = expr.args[0], _INVERSES[expr.func](value)
            else:
                return None
        return self.value(value)
